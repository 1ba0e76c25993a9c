use super::{VALLEY, around_origin, rivers};
use std::collections::BTreeMap;
use worldloom_core::{Chunk, ChunkKey, Content, MaterialSlot, Mesh, Piece, Space, World};
use worldloom_tests::instances::{self, of};
use worldloom_tests::{ground, place, ray_height, recipe, world, world_with};

fn meshes_at(world: &World, level: u32, [x, z]: [f64; 2]) -> Chunk {
    let [x, z] = [x, z].map(|at| (at / f64::from(128 << level)).floor() as i64);
    world.generate([ChunkKey { level, x, z }], Content::MESHES).next().unwrap().unwrap()
}

fn water(chunk: &Chunk) -> Option<&Mesh> {
    chunk.pieces.iter().find_map(|piece| match piece {
        Piece::Mesh(mesh) if mesh.material_slot() == MaterialSlot::Water => Some(mesh),
        _ => None,
    })
}

/// The middles of pieces of river in `default`, with their widths.
fn river_places(world: &World, step: usize) -> Vec<([f64; 2], f32)> {
    let features = world.features(around_origin(9000.0)).unwrap();
    let pieces = rivers(&features).flat_map(|(points, widths)| points.windows(2).zip(widths));
    let middles =
        pieces.map(|(pair, &width)| ([0, 2].map(|axis| (pair[0][axis] + pair[1][axis]) / 2.0), width));
    let places: Vec<_> = middles.filter(|(_, width)| *width >= 4.0).step_by(step).collect();
    assert!(places.len() > 20);
    places
}

#[test]
fn the_edge_of_the_water_lies_in_its_banks() {
    let world = world("default");
    for (at, _) in river_places(&world, 70) {
        let chunk = meshes_at(&world, 0, at);
        let (water, mut uses) = (water(&chunk).unwrap(), BTreeMap::new());
        for &[a, b, c] in water.indices().as_chunks::<3>().0 {
            for [from, to] in [[a, b], [b, c], [c, a]] {
                *uses.entry([from.min(to), from.max(to)]).or_insert(0) += 1;
            }
        }
        let rim = uses.into_iter().filter(|(_, uses)| *uses == 1).flat_map(|(ends, _)| ends);
        let rim = rim.map(|vertex| place(water.origin(), water.positions()[vertex as usize]));
        let rim: Vec<_> = rim.filter(|[x, _, z]| x % 128.0 != 0.0 && z % 128.0 != 0.0).collect();
        for (vertex, height) in rim.iter().zip(world.heights(&rim).unwrap()) {
            assert!(vertex[1] <= f64::from(height) + 0.001, "it floats at {vertex:?}, over {height}");
        }
    }
}

#[test]
fn a_river_shows_at_every_level_until_it_is_too_narrow_to_see() {
    let world = world("default");
    let places = river_places(&world, 90);
    for level in 0..5 {
        let seen = places.iter().filter(|(_, width)| *width > 0.2 * (1 << level) as f32 + 1.0);
        let depths = seen.map(|&([x, z], _)| {
            let chunk = meshes_at(&world, level, [x, z]);
            Some(ray_height(water(&chunk)?, x, z)? - ray_height(ground(&chunk), x, z)?)
        });
        let is_shown: Vec<bool> = depths.map(|depth| depth.is_some_and(|depth| depth > 0.0)).collect();
        // A piece that crosses a chunk's border belongs to one side only.
        assert!(
            is_shown.iter().filter(|&&is| is).count() * 10 >= is_shown.len() * 9,
            "level {level}: {is_shown:?}"
        );
    }
}

#[test]
fn the_query_and_the_mesh_agree_on_level_and_flow_in_any_space() {
    let (world, unreal) =
        (world(VALLEY), world_with(&recipe(VALLEY), |options| options.space = Space::UNREAL));
    let features = world.features(around_origin(1000.0)).unwrap();
    let pieces: Vec<_> = rivers(&features).flat_map(|(points, _)| points.windows(2)).step_by(9).collect();
    assert!(pieces.len() > 10);
    for pair in pieces {
        let ([x, level, z], [next_x, _, next_z]) = (pair[0], pair[1]);
        let (surface, chunk) = (world.surface([x, 0.0, z]).unwrap(), meshes_at(&world, 0, [x, z]));
        let (found, [flow_x, _, flow_z]) =
            (f64::from(surface.water_level.unwrap()), surface.flow.map(f64::from));
        assert!(
            (found - level).abs() < 0.05
                && (ray_height(water(&chunk).unwrap(), x, z).unwrap() - found).abs() < 0.01
        );
        let ahead = (flow_x * (next_x - x) + flow_z * (next_z - z)) / (next_x - x).hypot(next_z - z);
        assert!(ahead > 0.7 * flow_x.hypot(flow_z) && ahead > 0.3);
        let uvs = water(&chunk).unwrap().uvs();
        assert!(uvs.iter().any(|&[u, v]| (f64::from(u) - flow_x).hypot(f64::from(v) - flow_z) < 0.3));

        let there = unreal.surface([100.0 * x, 100.0 * z, 0.0]).unwrap();
        assert!((f64::from(there.water_level.unwrap()) - 100.0 * found).abs() < 0.1);
        assert!((f64::from(there.flow[1]) - 100.0 * flow_z).abs() < 0.5 && there.flow[2] == 0.0);
    }
    let dry = world.surface([0.0, 0.0, 900.0]).unwrap();
    assert_eq!((dry.water_level, dry.flow), (None, [0.0; 3]));
}

#[test]
fn trees_keep_out_of_the_water_and_reeds_keep_to_it() {
    let world = world(&format!(
        "{VALLEY}
        scatter.trees = {{ assets = {{ conifer = 1 }}, spacing = 6 }}
        scatter.reeds = {{ assets = {{ reed = 1 }}, spacing = 2, allow_overlap = true, filters.water_distance = [0.1, 5] }}"
    ));
    let (all, features) =
        (instances::around_origin(&world, 250.0), world.features(around_origin(600.0)).unwrap());
    let to_shore = |[x, _, z]: [f64; 3]| {
        let joints = rivers(&features).flat_map(|(points, widths)| points.iter().zip(widths));
        joints
            .map(|(at, &width)| (at[0] - x).hypot(at[2] - z) - f64::from(width) / 2.0)
            .fold(f64::MAX, f64::min)
    };
    let (trees, reeds) = (of(&all, "conifer"), of(&all, "reed"));
    assert!(trees.len() > 300 && reeds.len() > 100);
    assert!(trees.iter().all(|tree| to_shore(tree.place) > -0.2));
    assert!(reeds.iter().all(|reed| (-0.2..6.5).contains(&to_shore(reed.place))));
}

#[test]
fn fresh_water_leaves_out_the_sea() {
    let world = world(VALLEY);
    let places = [[0.0, 0.0, 70.0], [3900.0, 0.0, 0.0]];
    let [any, fresh] =
        ["water_distance", "fresh_water_distance"].map(|field| world.field_values(field, &places).unwrap());
    assert!(fresh[0] == any[0] && (10.0..128.0).contains(&fresh[0]), "{fresh:?} {any:?}");
    assert!(any[1] == 0.0 && fresh[1] == 128.0, "{fresh:?} {any:?}");
}

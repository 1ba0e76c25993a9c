use worldloom_core::{Area, ChunkKey, Content, ErrorKind, MaterialSlot, Piece};
use worldloom_tests::{Random, chunk, ground, place, ray_height, world};

const EVERY_FEATURE: &str = include_str!("../../recipes/every-feature.toml");
/// The number of the default chunk that starts at 10⁹ m.
const FAR: i64 = 7_812_500;

#[test]
fn neighbours_share_their_edges_to_the_bit() {
    for world in ["default", "six-biomes", EVERY_FEATURE].map(world) {
        let corners = [
            (0, -1, -1),
            (0, 9, 5),
            (0, -8, 13),
            (0, 11, -20),
            (0, -17, -6),
            (0, FAR, -FAR),
            (0, -FAR, FAR),
            (4, -1, 2),
        ];
        for (level, x, z) in corners {
            let [here, east, south] =
                [(x, z), (x + 1, z), (x, z + 1)].map(|(x, z)| chunk(&world, level, x, z));
            let pairs = (0..65).flat_map(|along| {
                [(ground(&east), along * 65 + 64, along * 65), (ground(&south), 64 * 65 + along, along)]
            });
            for (other, ours, theirs) in pairs {
                let mesh = ground(&here);
                assert_eq!(
                    place(mesh.origin(), mesh.positions()[ours]),
                    place(other.origin(), other.positions()[theirs])
                );
                assert_eq!(mesh.normals()[ours].map(f32::to_bits), other.normals()[theirs].map(f32::to_bits));
                assert_eq!(
                    mesh.tangents()[ours].map(f32::to_bits),
                    other.tangents()[theirs].map(f32::to_bits)
                );
                assert_eq!(
                    (mesh.weights()[ours], mesh.colors()[ours]),
                    (other.weights()[theirs], other.colors()[theirs])
                );
                let repeats = [0, 1].map(|axis| mesh.uvs()[ours][axis] - other.uvs()[theirs][axis]);
                assert!(repeats.iter().all(|repeat| (repeat - repeat.round()).abs() < 1e-4), "{repeats:?}");
            }
        }
    }
}

#[test]
fn the_far_world_is_as_detailed_as_the_origin() {
    for kind in ["perlin", "simplex", "value", "cellular", "open_simplex", "super_simplex"] {
        let world = world(&format!(
            "noise.n = {{ kind = \"{kind}\", wavelength = 8, octaves = 3, warp = {{ amount = 1 }} }}\nland.height = \"n\"\nterrain.spacing = 0.25"
        ));
        // Second differences grow if places are rounded, and vanish if octaves are lost.
        let roughness = |first: i64| -> f32 {
            let chunks = (0..12).map(|step| chunk(&world, 0, first + step, -first));
            let bends = |heights: &[[f32; 3]]| (heights[0][1] - 2.0 * heights[1][1] + heights[2][1]).abs();
            chunks
                .map(|chunk| {
                    ground(&chunk)
                        .positions()
                        .chunks(65)
                        .flat_map(|row| row.windows(3).map(bends))
                        .sum::<f32>()
                })
                .sum()
        };
        let ratio = roughness(8 * FAR) / roughness(0);
        assert!((0.9..1.1).contains(&ratio), "{kind}: {ratio}");
    }
}

#[test]
fn vertices_follow_the_formula() {
    let chunk =
        chunk(&world("land.height = \"30 * sin(x / 40) + z * z / 200\"\nterrain.uv_size = 10"), 0, -1, 0);
    let mesh = ground(&chunk);
    for (at, &offset) in mesh.positions().iter().enumerate() {
        let [x, y, z] = place(mesh.origin(), offset).map(|part| part as f32);
        let (along_x, along_z) = (0.75 * (x / 40.0).cos(), z / 100.0);
        let unit = |parts: [f32; 3]| {
            parts.map(|part| part / parts.iter().map(|part| part * part).sum::<f32>().sqrt())
        };
        let is_near =
            |ours: &[f32], theirs: &[f32]| ours.iter().zip(theirs).all(|(a, b)| (a - b).abs() < 1e-3);
        assert!(is_near(&[y], &[30.0 * (x / 40.0).sin() + z * z / 200.0]));
        assert!(is_near(&mesh.normals()[at], &unit([-along_x, 1.0, -along_z])));
        assert!(is_near(&mesh.tangents()[at], &unit([1.0, along_x, 0.0])));
        assert!(is_near(&mesh.uvs()[at], &[x / 10.0 + 13.0, z / 10.0]));
        let steep = ((along_x.hypot(along_z).atan().to_degrees() - 30.0) / 10.0).clamp(0.0, 1.0);
        let (weights, rock) = (mesh.weights()[at], steep * steep * (3.0 - 2.0 * steep));
        assert!(
            (f32::from(weights[6]) - 255.0 * rock).abs() < 1.5 && weights[0] == 255 - weights[6],
            "{weights:?} for {rock}"
        );
        assert!((f32::from(mesh.colors()[at][1]) - (143.0 - 28.0 * rock)).abs() < 1.0);
    }
    let extreme = |pick: fn(f32, f32) -> f32| {
        [0, 1, 2].map(|axis| mesh.positions().iter().map(|at| at[axis]).reduce(pick).unwrap())
    };
    assert_eq!((mesh.bounds().min, mesh.bounds().max), (extreme(f32::min), extreme(f32::max)));
}

#[test]
fn queries_agree_with_the_mesh() {
    let (world, mut random) = (world("default"), Random(5));
    for (x, z) in [(0, 0), (-9, -4), (-FAR, FAR)] {
        let chunk = chunk(&world, 0, x, z);
        let mesh = ground(&chunk);
        let places: Vec<_> =
            (0..150).map(|_| mesh.origin().map(|corner| corner + random.between(0.0, 128.0))).collect();
        for ((&[x, _, z], height), surface) in
            places.iter().zip(world.heights(&places).unwrap()).zip(world.surfaces(&places).unwrap())
        {
            assert!((f64::from(height) - ray_height(mesh, x, z).unwrap()).abs() < 2e-4);
            assert_eq!([surface.height, world.height([x, 0.0, z]).unwrap()], [height; 2]);
        }
        let vertices: Vec<_> = mesh.positions().iter().map(|&offset| place(mesh.origin(), offset)).collect();
        for (at, surface) in world.surfaces(&vertices).unwrap().iter().enumerate() {
            assert_eq!(surface.height, mesh.positions()[at][1]);
            assert!((0..3).all(|axis| (surface.normal[axis] - mesh.normals()[at][axis]).abs() < 1e-5));
            assert!((0..8).all(|layer| {
                (255.0 * surface.material_weights[layer] - f32::from(mesh.weights()[at][layer])).abs() < 1.01
            }));
        }
    }
}

#[test]
fn flat_shading_keeps_the_surface_and_gives_each_face_its_normal() {
    let text = "noise.n = { wavelength = 30 }\nland.height = \"20 * n\"\n";
    let flat_world = world(&format!("{text}terrain.shading = \"flat\""));
    let (smooth, flat) = (chunk(&world(text), 0, 0, 0), chunk(&flat_world, 0, 0, 0));
    let (smooth, flat) = (ground(&smooth), ground(&flat));
    assert!(smooth.indices().iter().map(|&index| &smooth.positions()[index as usize]).eq(flat.positions()));
    for (corners, normals) in flat.positions().chunks(3).zip(flat.normals().chunks(3)).step_by(37) {
        let level = |corner: &[f32; 3]| {
            (0..3).map(|axis| (corner[axis] - corners[0][axis]) * normals[0][axis]).sum::<f32>()
        };
        assert!(
            normals[0] == normals[2]
                && normals[0][1] > 0.0
                && corners.iter().all(|corner| level(corner).abs() < 1e-4)
        );
        let middle = [0, 1, 2].map(|axis| corners.iter().map(|corner| f64::from(corner[axis]) / 3.0).sum());
        assert!(
            (0..3).all(
                |axis| (flat_world.surface(middle).unwrap().normal[axis] - normals[0][axis]).abs() < 1e-5
            )
        );
    }
}

#[test]
fn a_bounded_map_ends_at_its_edge_at_every_level() {
    let world = world("land.size = 300");
    for level in [0, 1, 5] {
        let chunks = world.generate(
            world.chunk_keys(Area { center: [0.0; 2], size: 5000.0 }, level).unwrap(),
            Content::MESHES,
        );
        let area = |chunk| {
            let bounds = ground(&chunk).bounds();
            (bounds.max[0] - bounds.min[0]) * (bounds.max[2] - bounds.min[2])
        };
        assert_eq!(chunks.map(Result::unwrap).map(area).sum::<f32>(), 300.0 * 300.0);
    }
    assert!(chunk(&world, 0, 2, 0).pieces.is_empty());
}

#[test]
fn holes_open_the_mesh_the_collider_and_the_scatter_alike() {
    let world = world(
        "terrain.holes = \"x > 20 && x < 40 && z < 60\"\nscatter.s = { assets = { bush = 1 }, spacing = 3.2 }",
    );
    let chunk = chunk(&world, 0, 0, 0);
    let [_, Piece::HeightMap(map), Piece::Points(points)] = &chunk.pieces[..] else {
        panic!("{:?}", chunk.pieces.len())
    };
    let is_hole = |x: f32, z: f32| (20.0..40.0).contains(&x) && z < 60.0;
    for (cell, &hole) in map.holes().iter().enumerate().step_by(7) {
        let [x, z] = [cell % 64, cell / 64].map(|at| 2.0 * at as f32 + 0.5);
        assert_eq!([hole == 1, ray_height(ground(&chunk), x.into(), z.into()).is_none()], [is_hole(x, z); 2]);
    }
    assert!(
        map.holes().len() == 4096
            && points.ids().len() > 700
            && !points.positions().iter().any(|at| is_hole(at[0], at[2]))
    );
}

#[test]
fn the_sea_covers_all_that_lies_below_it() {
    let world = world("land.height = \"x / 10\"\nland.sea_level = 5");
    let sea = |x| {
        chunk(&world, 0, x, 0)
            .pieces
            .into_iter()
            .find(|piece| matches!(piece, Piece::Mesh(mesh) if mesh.material_slot() == MaterialSlot::Water))
    };
    let Some(Piece::Mesh(shore)) = sea(0) else { panic!("no sea") };
    assert_eq!(
        [0.5, 49.9, 70.0].map(|x| ray_height(&shore, x, 33.0).map(f64::round)),
        [Some(5.0), Some(5.0), None]
    );
    assert!(sea(1).is_none());
}

#[test]
fn places_and_keys_out_of_range_are_refused() {
    let world = world("hills");
    for bad in [f64::NAN, f64::INFINITY, -3e9] {
        assert_eq!(world.height([bad, 0.0, 0.0]).unwrap_err().kind(), ErrorKind::Argument);
        assert!(world.chunk_keys(Area { center: [0.0; 2], size: bad }, 0).is_err());
    }
    let keys = [(17, 0), (0, i64::MIN), (16, i64::MAX)].map(|(level, x)| ChunkKey { level, x, z: 0 });
    assert!(world.generate(keys, Content::ALL).all(|chunk| chunk.unwrap_err().kind() == ErrorKind::Argument));
    assert!(world.height([2e9, 0.0, -2e9]).is_ok());
}

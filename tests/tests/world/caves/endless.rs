//! Systems of caves under the endless world.

use super::{Point, Triangle, all_triangles, check_passage, edges, first_hit, minus, near};
use worldloom_core::{Area, Content, Feature, MaterialSlot, Observer, Piece, World};
use worldloom_tests::{Random, host::Host, instances, place, recipe, world, world_with};

const HILLS: &str = include_str!("../../../recipes/every-cave.toml");

fn seeded(source: &str, seed: u64) -> World {
    let mut recipe = recipe(source);
    recipe.set_seed(seed);
    world_with(&recipe, |_| {})
}

/// The way through the nearest cave, and its loot.
fn nearest(world: &World, to: Point) -> [Vec<Point>; 2] {
    let entrance = world.nearest_cave(to, 20_000.0).unwrap().unwrap();
    let features =
        world.features(Area { center: [entrance.place[0], entrance.place[2]], size: 2.0 }).unwrap();
    let found = features.into_iter().find_map(|feature| match feature {
        Feature::Cave { id, points, loot, .. } if id == entrance.id => Some([points, loot]),
        _ => None,
    });
    found.unwrap()
}

fn pieces(world: &World, [x, _, z]: Point, size: f64, content: Content) -> Vec<Piece> {
    let keys = world.chunk_keys(Area { center: [x, z], size }, 0).unwrap();
    world.generate(keys, content).flat_map(|chunk| chunk.unwrap().pieces).collect()
}

fn rock(pieces: &[Piece]) -> Vec<Triangle> {
    all_triangles(pieces, |mesh| mesh.material_slot() == MaterialSlot::Cave)
}

/// Whichever diagonal an engine splits a cell along, these lie within centimetres.
fn ground_colliders(pieces: &[Piece]) -> Vec<Triangle> {
    let mut triangles = Vec::new();
    for map in
        pieces.iter().filter_map(|piece| if let Piece::HeightMap(map) = piece { Some(map) } else { None })
    {
        let cells = map.columns() - 1;
        for cell in
            (0..cells * (map.rows() - 1)).filter(|&cell| map.holes().get(cell).is_none_or(|&hole| hole == 0))
        {
            let [a, b, c, d] = [[0, 0], [0, 1], [1, 1], [1, 0]].map(|[x, z]| {
                let (x, z) = (cell % cells + x, cell / cells + z);
                place(
                    map.origin(),
                    [
                        x as f32 * map.spacing(),
                        map.heights()[z * map.columns() + x],
                        z as f32 * map.spacing(),
                    ],
                )
            });
            triangles.extend([[a, b, c], [a, c, d]]);
        }
    }
    triangles
}

fn solids(world: &World, around: Point, size: f64) -> [Vec<Triangle>; 2] {
    let (meshes, colliders) =
        (pieces(world, around, size, Content::MESHES), pieces(world, around, size, Content::COLLIDERS));
    let is_ground = |slot| matches!(slot, MaterialSlot::Cave | MaterialSlot::Terrain);
    [
        all_triangles(&meshes, |mesh| is_ground(mesh.material_slot())),
        [rock(&colliders), ground_colliders(&colliders)].concat(),
    ]
}

#[test]
fn the_way_from_the_surface_to_the_loot_can_be_walked() {
    let mut depths = Vec::new();
    for (source, seed, x) in
        (0..8).map(|seed| (HILLS, seed, if seed == 0 { 1e8 } else { 0.0 })).chain([("default", 1, 0.0)])
    {
        let world = seeded(source, seed);
        let [route, loot] = nearest(&world, [x, 0.0, 0.0]);
        let (mouth, last) = (route[0], route[route.len() - 1]);
        assert!((f64::from(world.height(mouth).unwrap()) - mouth[1]).abs() < 0.3 && loot.contains(&last));
        assert!(
            route.windows(2).map(|ends| minus(ends[1], ends[0])).all(|[x, y, z]| y.abs() < 0.45 * x.hypot(z))
        );
        let [meshes, colliders] = solids(&world, mouth, 500.0);
        for triangles in [&meshes, &colliders] {
            route.windows(2).for_each(|ends| check_passage(triangles, ends[0], ends[1], 0.35));
        }
        for &[x, y, z] in &loot {
            assert!((f64::from(world.cave_floor([x, y + 1.0, z]).unwrap().unwrap()) - y).abs() < 0.01);
            let (up, is_front) = first_hit(&meshes, [x, y + 0.5, z], [0.0, 1.0, 0.0]).unwrap();
            assert!(is_front && y + up + 2.0 < world.height([x, 0.0, z]).unwrap().into());
            assert_eq!(world.cave_floor([x, world.height([x, 0.0, z]).unwrap().into(), z]).unwrap(), None);
        }
        depths.push(mouth[1] - last[1]);
    }
    assert!(
        depths.iter().any(|&depth| depth < 20.0) && depths.iter().any(|&depth| depth > 35.0),
        "{depths:?}"
    );
}

#[test]
fn the_rock_is_closed_but_for_its_mouth_and_no_ray_finds_a_gap_there() {
    let mut random = Random(4);
    for (seed, spacing) in [(11, 2.0), (12, 2.0), (13, 2.0), (14, 1.0), (15, 4.0)] {
        let world = seeded(&format!("{HILLS}\nterrain.spacing = {spacing}"), seed);
        let [route, _] = nearest(&world, [0.0; 3]);
        let from_mouth = |at: Point| (at[0] - route[0][0]).hypot(at[2] - route[0][2]);
        let all = edges(&rock(&pieces(&world, route[0], 500.0, Content::MESHES)));
        let open = all
            .into_iter()
            .filter(|(_, [forth, back])| forth != back)
            .map(|([end, _], _)| end.map(f64::from_bits));
        for end in open.filter(|&end| from_mouth(end) < 200.0) {
            assert!(
                from_mouth(end) < 50.0 && end[1] < world.height(end).unwrap().into(),
                "seed {seed} is open at {end:?}"
            );
        }
        for triangles in solids(&world, route[0], 140.0).map(|all| near(&all, route[0], 60.0)) {
            for ray in 0..900 {
                let [x, y, z] = route[random.below(7)];
                let [aim_x, aim_z] = [x, z].map(|at| at + random.between(-12.0, 12.0));
                let aim = [aim_x, world.height([aim_x, 0.0, aim_z]).unwrap().into(), aim_z];
                let [eye_x, eye_z] = [aim_x, aim_z].map(|at| at + random.between(-9.0, 9.0));
                let is_over_rock =
                    world.field_values("cave_distance", &[[eye_x, 0.0, eye_z]]).unwrap()[0] < 15.0;
                let lift = if is_over_rock { 8.0 } else { 1.0 };
                let outside = [eye_x, f64::from(world.height([eye_x, 0.0, eye_z]).unwrap()) + lift, eye_z];
                let from = if ray % 3 == 0 { [x, y + 1.5, z] } else { outside };
                let way = minus(aim, from);
                let is_sound = first_hit(&triangles, from, way).map_or_else(
                    || {
                        let beyond = [0, 1, 2].map(|axis| from[axis] + 1.5 * way[axis]);
                        beyond[1] > f64::from(world.height(beyond).unwrap()) - 0.3
                    },
                    |(_, is_front)| is_front,
                );
                assert!(is_sound, "seed {seed}: from {from:?} to {aim:?}");
            }
        }
    }
}

#[test]
fn scatter_stands_on_floors_and_hangs_from_ceilings_and_no_tree_over_the_mouth() {
    let world = seeded(HILLS, 2);
    let [route, loot] = nearest(&world, [0.0; 3]);
    let all = instances::drawn(&world, &pieces(&world, route[0], 400.0, Content::POINTS | Content::DETAIL));
    let triangles = rock(&pieces(&world, route[0], 600.0, Content::MESHES));
    for (asset, up) in [("crystal", 1.0), ("stalagmite", -1.0), ("chest", 1.0)] {
        let found = instances::of(&all, asset);
        assert!(found.len() >= if asset == "chest" { loot.len() } else { 60 }, "{} of {asset}", found.len());
        for instance in found.iter().step_by(3) {
            let [x, y, z] = instance.place;
            let hit = first_hit(&near(&triangles, instance.place, 3.0), [x, y + up, z], [0.0, -up, 0.0]);
            assert!(
                hit.is_some_and(|(length, is_front)| is_front && (0.2..1.2).contains(&length)),
                "{instance:?}: {hit:?}"
            );
            assert!((instance.to_world([0.0, 1.0, 0.0])[1] - y) * up > 0.5);
        }
    }
    let to_mouth =
        |tree: &&instances::Instance| (tree.place[0] - route[1][0]).hypot(tree.place[2] - route[1][2]);
    assert!(
        (7.0..20.0).contains(&instances::of(&all, "broadleaf").iter().map(to_mouth).fold(f64::MAX, f64::min))
    );
}

#[test]
fn the_nearest_entrance_is_the_nearest_of_all() {
    let (hills, mut random) = (seeded(HILLS, 1), Random(5));
    let features = hills.features(Area { center: [0.0; 2], size: 6000.0 }).unwrap();
    let mouths: Vec<Point> = features.iter().map(|feature| feature.lines()[0][0]).collect();
    assert!(mouths.len() > 50, "{}", mouths.len());
    for at in random.places(40, 1500.0) {
        let distance = |mouth: &Point| (mouth[0] - at[0]).hypot(mouth[2] - at[2]);
        let best = *mouths.iter().min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap();
        assert_eq!(hills.nearest_cave(at, 5000.0).unwrap().unwrap().place, best);
        assert_eq!(hills.nearest_cave(at, distance(&best) - 1.0).unwrap(), None);
    }
    assert_eq!(world("caves.density = 0").nearest_cave([0.0; 3], 5000.0).unwrap(), None);
}

#[test]
fn caves_stream_only_near_observers_and_no_hole_is_ever_bare() {
    let (world, mut host) = (seeded(HILLS, 3), Host::default());
    let [route, _] = nearest(&world, [0.0; 3]);
    let ([x, y, z], is_rock) = (
        route[2],
        |piece: &Piece| matches!(piece, Piece::Mesh(mesh) if mesh.material_slot() == MaterialSlot::Cave),
    );
    let made: std::collections::BTreeSet<u64> =
        pieces(&world, route[0], 500.0, Content::MESHES).iter().map(Piece::digest).collect();
    for away in [900.0, 300.0, 100.0, 0.0, 400.0, 2000.0] {
        let mut observer = Observer::at([x + away, y, z]);
        (observer.terrain_range, observer.points_range, observer.collider_range) = (2500.0, 0.0, 0.0);
        world.set_observer(1, &observer).unwrap();
        while world.wait(std::time::Duration::from_secs(120)).unwrap() {
            let Some(event) = world.poll().unwrap() else { continue };
            let is_swap = matches!(event, worldloom_core::Event::Swap { .. });
            host.apply(event);
            let over = |piece: &&Piece| {
                let Piece::Mesh(mesh) = piece else { return false };
                let [low, high] =
                    [mesh.bounds().min, mesh.bounds().max].map(|corner| place(mesh.origin(), corner));
                (low[0]..high[0]).contains(&x) && (low[2]..high[2]).contains(&z)
            };
            let triangles = all_triangles(host.shown.values().filter(|_| is_swap).filter(over), |_| true);
            assert!(
                triangles.is_empty() || first_hit(&triangles, [x, 999.0, z], [0.0, -1.0, 0.0]).is_some(),
                "at {away} m"
            );
        }
        let shown: Vec<&Piece> = host.shown.values().filter(|piece| is_rock(piece)).collect();
        let own = shown.iter().filter(|piece| (piece.origin()[0] - x).hypot(piece.origin()[2] - z) < 190.0);
        let count = own.inspect(|piece| assert!(made.contains(&piece.digest()))).count();
        // Only the mouth is seen from afar.
        let expected = match away as u32 {
            0 => 12..99,
            100 => 1..99,
            300 | 400 => 0..10,
            _ => 0..1,
        };
        assert!(expected.contains(&count), "{count} pieces at {away} m");
    }
}

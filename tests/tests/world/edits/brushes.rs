use super::{WOODS, digests, edit_at_random};
use worldloom_core::{Brush, Edit, ErrorKind, Space, World};
use worldloom_tests::{Random, chunk, ground, place, recipe, world, world_with};

fn weight(brush: &Brush, [x, _, z]: [f64; 3]) -> f64 {
    let inside = brush.radius - (x - brush.center[0]).hypot(z - brush.center[2]);
    let share = (inside / (brush.radius * (1.0 - brush.hardness))).clamp(0.0, 1.0);
    brush.strength * share * share * (3.0 - 2.0 * share)
}

fn vertices(world: &World, level: u32, x: i64, z: i64) -> Vec<[f64; 3]> {
    let chunk = chunk(world, level, x, z);
    ground(&chunk).positions().iter().map(|&at| place(ground(&chunk).origin(), at)).collect()
}

#[test]
fn every_level_and_every_query_follows_the_formula() {
    for (seed, far) in [(1, 0i64), (2, -7_812_500)] {
        let (world, mut random) = (world("hills"), Random(seed));
        let keys = [(0, far, far), (0, far - 1, far), (2, far >> 2, far >> 2), (4, far >> 4, (far >> 4) - 1)];
        let mut expected = keys.map(|(level, x, z)| vertices(&world, level, x, z));
        for _ in 0..60 {
            let center = [0, 1, 2].map(|axis| {
                (random.between(-60.0, 60.0) * 4.0).round() / 4.0 + (far * 128 * (1 - axis % 2)) as f64
            });
            let (mut brush, metres) =
                (Brush::new(center, random.between(1.0, 70.0)), random.between(0.0, 5.0));
            (brush.hardness, brush.strength) = (random.between(0.0, 0.9), random.between(0.0, 1.0));
            let kind = random.below(3);
            world
                .edit([Edit::Raise(brush, metres), Edit::Lower(brush, metres), Edit::Flatten(brush)][kind])
                .unwrap();
            for vertex in expected.iter_mut().flatten() {
                vertex[1] += weight(&brush, *vertex) * [metres, -metres, center[1] - vertex[1]][kind];
            }
        }
        for ((level, x, z), expected) in keys.into_iter().zip(expected) {
            let (meshed, asked) = (vertices(&world, level, x, z), world.heights(&expected).unwrap());
            for ((meshed, asked), expected) in meshed.into_iter().zip(asked).zip(expected) {
                assert!(
                    (meshed[1] - expected[1]).abs() < 2e-3 && meshed[1] == f64::from(asked),
                    "{meshed:?} {expected:?}"
                );
            }
        }
    }
}

#[test]
fn smoothing_takes_out_bumps_and_keeps_a_slope() {
    let world = world("land.height = 'x / 4 + sin(x * 1.1) * sin(z * 0.9)'");
    let bumps = || {
        let places = Random(1).places(300, 6.0);
        let heights = world.heights(&places).unwrap();
        places
            .iter()
            .zip(heights)
            .map(|(at, height)| (f64::from(height) - at[0] / 4.0).abs())
            .fold(0.0, f64::max)
    };
    assert!(bumps() > 0.5);
    world.edit(Edit::Smooth(Brush::new([0.0; 3], 20.0))).unwrap();
    assert!(bumps() < 0.1, "{}", bumps());
}

#[test]
fn paint_covers_by_its_weight() {
    let (world, mut random) = (world(WOODS), Random(4));
    let places = vertices(&world, 0, 0, 0);
    let weights =
        || world.surfaces(&places).unwrap().into_iter().map(|at| at.material_weights.map(f64::from));
    let mut expected: Vec<_> = weights().collect();
    for _ in 0..8 {
        let mut brush =
            Brush::new([random.between(0.0, 128.0).round(), 0.0, random.between(0.0, 128.0).round()], 40.0);
        brush.strength = random.between(0.2, 1.0);
        let material = random.below(world.materials().len());
        world.edit(Edit::Paint(brush, material)).unwrap();
        for (&at, shares) in places.iter().zip(&mut expected) {
            shares.iter_mut().for_each(|share| *share *= 1.0 - weight(&brush, at));
            shares[material] += weight(&brush, at);
        }
    }
    let chunk = chunk(&world, 0, 0, 0);
    for ((asked, bytes), expected) in weights().zip(ground(&chunk).weights()).zip(expected) {
        assert_eq!(bytes.iter().copied().map(u32::from).sum::<u32>(), 255);
        for layer in 0..8 {
            assert!((asked[layer] - expected[layer]).abs() < 0.04, "{asked:?} {expected:?}");
            assert!((asked[layer] * 255.0 - f64::from(bytes[layer])).abs() <= 1.01);
        }
    }
    world.edit(Edit::Paint(Brush::new([0.0; 3], 9.0), 2)).unwrap();
    assert_eq!(
        world.field_values(&format!("material.{}", world.materials()[2].name), &[[1.0; 3]]).unwrap(),
        [1.0]
    );
}

#[test]
fn undoing_gives_back_each_earlier_world_to_the_bit() {
    let (world, mut random) = (world(WOODS), Random(5));
    let (generated, mut saves) = (digests(&world, 200.0), vec![world.save()]);
    for _ in 0..12 {
        let brush = Brush::new(random.places(1, 50.0)[0], 20.0);
        let add = Edit::Add { asset: 0, place: brush.center, rotation: [0.0, 0.0, 0.0, 1.0], scale: 1.0 };
        world.edit([Edit::Smooth(brush), Edit::Paint(brush, 1), add][random.below(3)]).unwrap();
        saves.push(world.save());
    }
    assert_ne!(digests(&world, 200.0), generated);
    world.edit(Edit::Clear).unwrap();
    assert_eq!(digests(&world, 200.0), generated);
    while world.undo() {
        assert_eq!(world.save(), saves.pop().unwrap());
    }
    assert!(saves.is_empty() && digests(&world, 200.0) == generated);
    (0..1200).for_each(|_| _ = world.edit(Edit::Raise(Brush::new([0.0; 3], 3.0), 0.01)).unwrap());
    assert_eq!(std::iter::from_fn(|| world.undo().then_some(())).count(), 1000);
}

#[test]
fn the_ground_holds_under_buildings_and_around_the_mouths_of_caves() {
    let world = world(
        "land.height = 'x / 5'\ncaves = {}\nmarkers.hut = { role = 'building', shape = 'area', points = [[0, 0, 0], [9, 0, 0], [9, 0, 7], [0, 0, 7]] }",
    );
    let mouth = world.nearest_cave([0.0; 3], 3000.0).unwrap().unwrap().place;
    for center in [[4.0, 0.0, 4.0], mouth] {
        let places = [0.0, 4.0, 60.0].map(|aside| [center[0] + aside, 0.0, center[2]]);
        let before = world.heights(&places).unwrap();
        world.edit(Edit::Lower(Brush::new(center, 150.0), 6.0)).unwrap();
        let after = world.heights(&places).unwrap();
        assert!(
            after[..2] == before[..2] && (before[2] - after[2] - 6.0).abs() < 1e-3,
            "{before:?} {after:?}"
        );
        world.undo();
    }
}

#[test]
fn an_edit_means_the_same_in_any_space() {
    let saves = [Space::GLTF, Space::UNREAL, Space::UNITY].map(|space| {
        let world = world_with(&recipe(WOODS), |options| options.space = space);
        let near = space.to_host([10.0, 0.0, -20.0]);
        let found = world.find_instance(near, 60.0, worldloom_core::Content::COLLIDERS).unwrap().unwrap();
        let to = space.to_host([3.0, 2.5, 7.0]);
        world.edit(Edit::Flatten(Brush::new(to, 9.0))).unwrap();
        world.edit(Edit::Move { id: found.id, near: found.place, destination: to, rotation: None }).unwrap();
        world.save()
    });
    assert!(saves[0] == saves[1] && saves[0] == saves[2]);
}

#[test]
fn bad_edits_are_named_and_change_nothing() {
    let world = world(WOODS);
    (0..9).for_each(|seed| edit_at_random(&world, &mut Random(seed), 50.0));
    let (save, brush, upright) = (world.save(), Brush::new([0.0; 3], 5.0), [0.0, 0.0, 0.0, 1.0]);
    let mut soft = brush;
    soft.hardness = -0.1;
    let add = |asset, place, rotation, scale| Edit::Add { asset, place, rotation, scale };
    for (edit, words) in [
        (Edit::Raise(brush, f64::NAN), "cannot move by NaN"),
        (Edit::Lower(brush, 1e9), "up to 10000"),
        (Edit::Smooth(Brush::new([0.0; 3], 257.0)), "radius cannot be 257: use 0 to 256"),
        (Edit::Smooth(Brush::new([3e9; 3], 1.0)), "no place in the world"),
        (Edit::Smooth(soft), "hardness"),
        (Edit::Flatten(Brush::new([0.0, f64::INFINITY, 0.0], 1.0)), "height cannot be inf"),
        (Edit::Paint(brush, 8), "no material 8"),
        (Edit::Remove { id: 7, near: [0.0; 3] }, "has the id 7"),
        (add(99, [0.0; 3], upright, 1.0), "no asset 99"),
        (add(0, [0.0; 3], [0.0; 4], 1.0), "no rotation"),
        (add(0, [0.0; 3], upright, 0.0), "scale cannot be 0"),
    ] {
        let error = world.edit(edit).unwrap_err();
        assert!(error.kind() == ErrorKind::Argument && error.to_string().contains(words), "{error}");
        assert_eq!(world.save(), save);
    }
}

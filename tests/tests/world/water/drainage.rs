use super::{VALLEY, around_origin, rivers, water_levels};
use std::collections::BTreeSet;
use worldloom_core::{Area, Feature, Recipe, World};
use worldloom_tests::{Random, map, recipe, world, world_with};

fn is_inside(rings: &[Vec<[f64; 2]>], [x, z]: [f64; 2]) -> bool {
    let crosses = |pair: &&[[f64; 2]]| {
        let [[ax, az], [bx, bz]] = [pair[0], pair[1]];
        (az > z) != (bz > z) && x < ax + (z - az) / (bz - az) * (bx - ax)
    };
    rings.iter().flat_map(|ring| ring.windows(2)).filter(crosses).count() % 2 == 1
}

/// Holds an area to what any drainage must be, and returns its kilometres of river and its lakes.
fn check(world: &World, area: Area) -> (f64, usize) {
    let features = world.features(area).unwrap();
    let is_within =
        |at: &[f64; 3]| (0..2).all(|axis| (at[2 * axis] - area.center[axis]).abs() < area.size / 2.0 - 20.0);
    let starts: BTreeSet<_> = rivers(&features).map(|(points, _)| points[0].map(f64::to_bits)).collect();
    let is_in_lake = |[x, _, z]: [f64; 3]| {
        features
            .iter()
            .any(|feature| matches!(feature, Feature::Lake { rings, .. } if is_inside(rings, [x, z])))
    };
    let mut length = 0.0;
    for (points, widths) in rivers(&features) {
        assert!(points.is_sorted_by(|a, b| a[1] >= b[1]), "it rises: {points:?}");
        assert!(widths.is_sorted_by(|a, b| *a <= b + 0.001), "it narrows: {widths:?}");
        length += points
            .windows(2)
            .map(|pair| (pair[0][0] - pair[1][0]).hypot(pair[0][2] - pair[1][2]))
            .sum::<f64>();
        let end = points[points.len() - 1];
        if is_within(&end) && !starts.contains(&end.map(f64::to_bits)) && !is_in_lake(end) {
            let level = water_levels(world, [[end[0], end[2]]])[0];
            assert!(level.is_some_and(|level| level.abs() < 0.05), "it ends at {end:?}, in {level:?}");
        }
        // A spring is narrower than the ground's triangles.
        let open: Vec<_> = points.iter().zip(widths).filter(|(_, width)| **width >= 4.0).step_by(5).collect();
        for ((at, _), level) in
            open.iter().zip(water_levels(world, open.iter().map(|(at, _)| [at[0], at[2]])))
        {
            // A stream that grazes a lower lake drops into it within one triangle.
            let around = [[3.0, 0.0], [-3.0, 0.0], [0.0, 3.0], [0.0, -3.0]];
            let is_by_a_lake = || around.iter().any(|[x, z]| is_in_lake([at[0] + x, 0.0, at[2] + z]));
            assert!(level.is_some() || is_by_a_lake(), "the bed is dry at {at:?}");
        }
    }
    let (mut lakes, mut random) = (0, Random(1));
    for feature in &features {
        let Feature::Lake { rings, level, .. } = feature else { continue };
        let mut corner = || rings[0][random.below(rings[0].len())];
        let chords =
            (0..60).map(|_| [corner(), corner()]).map(|[a, b]| [0, 1].map(|axis| (a[axis] + b[axis]) / 2.0));
        let is_open = |&[x, z]: &[f64; 2]| {
            [[9.0, 0.0], [-9.0, 0.0], [0.0, 9.0], [0.0, -9.0]]
                .iter()
                .all(|[dx, dz]| is_inside(rings, [x + dx, z + dz]))
        };
        let open: Vec<_> = chords.filter(is_open).collect();
        for (at, found) in open.iter().zip(water_levels(world, open.clone())) {
            assert!(
                found.is_some_and(|found| (found - level).abs() < 0.001),
                "{found:?} at {at:?} in a lake at {level}"
            );
        }
        lakes += usize::from(!open.is_empty());
    }
    (length / 1000.0, lakes)
}

fn check_default(seeds: std::ops::RangeInclusive<u64>, size: f64) {
    let mut all_lakes = 0;
    for seed in seeds {
        let mut recipe = recipe("default");
        recipe.set_seed(seed);
        let world = world_with(&recipe, |options| options.memory_bytes = 1 << 30);
        for center in [[0.0; 2], [1.9e9, -7.3e8]] {
            let (kilometres, lakes) = check(&world, Area { center, size });
            assert!(kilometres > size * size / 2e7, "only {kilometres} km of river with seed {seed}");
            all_lakes += lakes;
        }
    }
    assert!(all_lakes > 0);
}

#[test]
fn rivers_fall_and_end_in_water_and_lakes_are_level() {
    check_default(1..=1, 16_000.0);
    assert!(check(&world("island"), around_origin(16_000.0)).0 > 20.0);
}

#[test]
#[ignore = "it takes minutes: run it with `cargo test --test world -- --ignored`"]
fn they_do_over_twenty_seeds_and_fifty_kilometres() {
    check_default(1..=20, 50_000.0);
}

/// A seam would bend or break the ground along a whole row or column.
#[test]
fn no_row_or_column_of_the_ground_stands_out() {
    const PIXELS: usize = 1200;
    let world = world(
        "noise.n = { kind = 'simplex', wavelength = 1500, octaves = 4, twist = 37 }
        land.height = '150 * n'
        water = { cell = 48, catchment = 0.3, length = 2000, lake_size = 600, erosion.rounds = 3 }",
    );
    // It has three borders of tiles and one of windows along each axis.
    let heights = map(&world, "height", Area { center: [7000.0; 2], size: 19_000.0 }, PIXELS);
    for [along, across] in [[1, PIXELS], [PIXELS, 1]] {
        let bend = |at: usize| (heights[at - across] + heights[at + across] - 2.0 * heights[at]).abs();
        let line = |line: usize| (0..PIXELS).map(|step| bend(line * across + step * along)).sum::<f32>();
        let lines: Vec<f32> = (1..PIXELS - 1).map(line).collect();
        for around in lines.windows(25) {
            let share = around[12] / (around.iter().sum::<f32>() / 25.0);
            assert!((0.7..1.4).contains(&share), "{around:?}");
        }
    }
}

#[test]
fn a_valleys_river_follows_its_floor_and_widens_with_the_root_of_its_catchment() {
    let features = world(VALLEY).features(around_origin(8000.0)).unwrap();
    let trunk = rivers(&features).flat_map(|(points, widths)| points.iter().zip(widths));
    let trunk: Vec<_> = trunk.filter(|(at, width)| **width > 12.0 && at[0] < 2500.0).collect();
    assert!(trunk.len() > 300);
    let mut shares = Vec::new();
    for ([x, level, z], &width) in trunk {
        assert!(z.abs() < 50.0 && (level - ((3000.0 - x) / 100.0 - 1.2)).abs() < 2.5, "{x} {z} {level}");
        let square_kilometres = (x + 4000.0) * 8000.0 / 1e6;
        shares.push(f64::from(width) / (4.0 * square_kilometres.sqrt()));
    }
    // Water runs down the valley as it crosses to the river, so the river gets it a little later.
    shares.sort_by(f64::total_cmp);
    assert!(shares[shares.len() / 3] > 0.85 && shares[shares.len() - 1] < 1.02, "{shares:?}");
}

#[test]
fn rivers_wind_on_the_flat_and_not_on_a_slope() {
    let windings = ["1000", "5"].map(|run| {
        let text = VALLEY.replace("/ 100 + abs(z) / 20", &format!("/ {run} + abs(z)"));
        let features = world(&text).features(around_origin(4000.0)).unwrap();
        let steps = rivers(&features)
            .flat_map(|(points, _)| points.windows(2))
            .filter(|pair| pair[0][2].abs() < 45.0);
        let steps: Vec<_> = steps.map(|pair| [pair[1][0] - pair[0][0], pair[1][2] - pair[0][2]]).collect();
        steps.iter().map(|[x, z]| x.hypot(*z)).sum::<f64>() / steps.iter().map(|[x, _]| x).sum::<f64>()
    });
    assert!(windings[0] > 1.15 && windings[1] < 1.08, "{windings:?}");
}

#[test]
fn a_crater_fills_to_its_notch_and_spills_through_it() {
    let world = world(
        r#"
        fields.r = "sqrt(x * x + z * z)"
        land = { height = "100 - abs(r - 800) / 10 - 30 * max(1 - abs(z) / 200, 0) * smoothstep(300, 800, x)", size = 4000 }
        water = { cell = 25, bank = 1 }"#,
    );
    let features = world.features(around_origin(4000.0)).unwrap();
    let lakes: Vec<_> = features.iter().filter(|feature| matches!(feature, Feature::Lake { .. })).collect();
    let [Feature::Lake { rings, level, has_outlet: true, .. }] = lakes[..] else { panic!("{lakes:?}") };
    assert!((level - 69.0).abs() < 0.01);
    assert!(rings[0].iter().filter(|[x, _]| *x < 0.0).all(|[x, z]| (x.hypot(*z) - 500.0).abs() < 30.0));
    assert!(
        rivers(&features).any(|(points, _)| points.iter().any(|[x, _, z]| *x > 1500.0 && z.abs() < 30.0))
    );
}

#[test]
fn settings_that_would_take_too_long_are_refused() {
    let error = Recipe::from_text("\n[water]\ncell = 4\nlength = 100000").err().unwrap().to_string();
    assert!(error.contains(":2:") && error.contains("raise `cell`"), "{error}");
    assert!(world("default").features(around_origin(3e7)).unwrap_err().to_string().contains("too"));
}

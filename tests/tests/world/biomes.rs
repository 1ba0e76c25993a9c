use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use worldloom_core::{Area, HostField, World};
use worldloom_tests::{Random, chunk, recipe, world, world_with};

const FOUR: &str = "[biomes]\na.height = 10\nb.height = 20\nc.height = 40\nd.height = 80\n";

fn expect_weights(world: &World, tolerance: f64, formula: impl Fn(f64, f64) -> [f64; 4]) {
    let places = Random(1).places(1000, 100.0);
    let (weights, heights) =
        (world.biome_weights(&places).unwrap(), world.field_values("height", &places).unwrap());
    for ((&[x, _, z], weights), height) in places.iter().zip(weights.chunks(4)).zip(heights) {
        let expected = formula(x, z);
        assert!(
            weights.iter().zip(expected).all(|(&ours, theirs)| (f64::from(ours) - theirs).abs() < tolerance),
            "{x} {z}: {weights:?}"
        );
        let blended: f32 =
            weights.iter().zip([10.0, 20.0, 40.0, 80.0]).map(|(weight, height)| weight * height).sum();
        assert!((height - 5.0 - blended).abs() < 1e-4);
    }
}

#[test]
fn splits_share_out_their_weight_along_linear_bands() {
    let world = world(&format!(
        r#"land.height = 5
        {FOUR}[classifiers]
        top = {{ kind = "split", by = "x", threshold = 10, blend = 30, smooth = false, below = "left", above = "right" }}
        left = {{ kind = "split", by = "z", blend = 20, smooth = false, below = "a", above = "b" }}
        right = {{ kind = "split", by = "z", threshold = -40.001, blend = 0, below = "c", above = "d" }}"#
    ));
    expect_weights(&world, 1e-5, |x, z| {
        let (right, b, d) = (
            ((x + 20.0) / 60.0).clamp(0.0, 1.0),
            ((z + 20.0) / 40.0).clamp(0.0, 1.0),
            f64::from(u8::from(z > -40.001)),
        );
        [(1.0 - right) * (1.0 - b), (1.0 - right) * b, right * (1.0 - d), right * d]
    });
}

#[test]
fn a_table_weighs_cells_by_the_area_that_they_cover() {
    let world = world(&format!(
        r#"land.height = 5
        {FOUR}[classifiers.table]
        kind = "table"
        temperature = "x"
        precipitation = "z"
        temperature_edges = [-10, 15]
        precipitation_edges = [20]
        temperature_blend = 30
        precipitation_blend = 12
        cells = [["a", "b", "c"], ["d", "d", "a"]]"#
    ));
    expect_weights(&world, 0.02, |x, z| {
        let mut shares = [0.0; 4];
        for (column, row) in (0..10_000).map(|index| (f64::from(index % 100), f64::from(index / 100))) {
            let (temperature, precipitation) = (x + 0.6 * (column - 49.5), z + 0.24 * (row - 49.5));
            let column = usize::from(temperature > -10.0) + usize::from(temperature > 15.0);
            shares[[[0, 1, 2], [3, 3, 0]][usize::from(precipitation > 20.0)][column]] += 1e-4;
        }
        shares
    });
}

#[test]
fn any_number_of_biomes_sum_to_one_and_share_the_area() {
    for count in [1, 2, 5, 37] {
        let world = world(&(0..count).map(|index| format!("[biomes.b{index}]\n")).collect::<String>());
        let weights = world.biome_weights(&Random(2).places(20_000, 1e6)).unwrap();
        assert!(
            weights
                .chunks(count)
                .all(|at| (at.iter().sum::<f32>() - 1.0).abs() < 1e-5
                    && at.iter().all(|&weight| weight >= 0.0))
        );
        for biome in 0..count {
            let share = weights[biome..].iter().step_by(count).sum::<f32>() / 20_000.0 * count as f32;
            assert!((0.75..1.25).contains(&share), "biome {biome} of {count} has {share} times its share");
        }
    }
}

#[test]
fn a_biome_without_weight_is_not_evaluated() {
    let mut recipe = recipe(
        r#"host_fields.costly = {}
        biomes = { east = { height = "costly", slope_mask = "costly" }, west = {} }
        classifiers.top = { kind = "split", by = "x", blend = 50, below = "west", above = "east" }"#,
    );
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    recipe
        .set_host_field(
            "costly",
            HostField::new("", move |_, _, _| _ = counter.fetch_add(1, Ordering::Relaxed)),
        )
        .unwrap();
    let world = world_with(&recipe, |_| {});
    chunk(&world, 0, -2, 0);
    assert_eq!(calls.load(Ordering::Relaxed), 0);
    chunk(&world, 0, -1, 0);
    assert_eq!(calls.load(Ordering::Relaxed), 1);
}

#[test]
fn materials_blend_more_tightly_than_height_and_covers_lie_on_top() {
    let world = world(
        r##"biomes = { east = { lowland = "b" }, west = { lowland = "a" } }
        classifiers.top = { kind = "split", by = "x", blend = 40, smooth = false, below = "west", above = "east" }
        materials = [{ name = "a", color = "#000000" }, { name = "b", color = "#ffffff" }, { name = "c", color = "#ff0000", cover = "z / 8" }]"##,
    );
    assert_eq!(world.biome_weights(&[[10.0, 0.0, 0.0]]).unwrap(), [0.625, 0.375]);
    let weights = |x: f64, z: f64| world.surface([x, 0.0, z]).unwrap().material_weights[..3].to_vec();
    assert_eq!(
        [weights(10.0, 0.0), weights(0.0, 0.0), weights(0.0, 4.0)],
        [[0.0, 1.0, 0.0], [0.5, 0.5, 0.0], [0.25, 0.25, 0.5]]
    );
}

#[test]
fn the_default_world_is_mostly_land_and_starts_on_it() {
    for seed in 0..12 {
        let mut recipe = recipe("default");
        recipe.set_seed(seed);
        let world = world_with(&recipe, |_| {});
        let bands = world.map(&["land"], Area { center: [0.0; 2], size: 80_000.0 }, 64).unwrap();
        let land = bands.flat_map(|band| band.unwrap().concat()).filter(|&height| height > 0.0).count();
        assert!(land * 10 >= 64 * 64 * 6, "seed {seed}: {land} of 4096");
        assert!(
            world.height([0.0; 3]).unwrap() > 0.0 && world.find_spawn([0.0; 3], 500.0).unwrap().is_some(),
            "seed {seed}"
        );
    }
}

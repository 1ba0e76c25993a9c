//! The Whittaker classifier, and the detail that biomes take from elevation models.

use worldloom_core::{Area, Recipe, World, WorldOptions};
use worldloom_tests::{Random, map, world};

fn halves(settings: &str) -> String {
    format!(
        "biomes = {{ cold = {{}}, hot = {{ height = 1 }} }}
        [classifiers.all]
        kind = 'whittaker'
        temperature = 'x'
        precipitation = 0
        temperature_range = [-1, 1]
        cells = [['cold', 'hot']]
        {settings}"
    )
}

#[test]
fn a_weight_is_about_the_biomes_share_of_the_kernel() {
    for kernel in [16.0, 240.0, 5000.0] {
        let world = world(&halves(&format!("blend = {kernel}\ndistortion = 0")));
        for place in Random(3).places(200, 1.5 * kernel) {
            // The border lies between two nodes, which are a quarter of the kernel apart.
            let share = (place[0] / kernel + 0.5 + 0.125).clamp(0.0, 1.0);
            let weights = world.biome_weights(&[place]).unwrap();
            assert!((f64::from(weights[1]) - share).abs() < 0.08, "{weights:?} at {place:?}");
            assert!((weights[0] + weights[1] - 1.0).abs() < 1e-5);
        }
    }
}

#[test]
fn noise_moves_borders_and_the_surface_blends_more_narrowly() {
    let (world, area) = (world(&halves("distortion = 400")), Area { center: [0.0; 2], size: 4000.0 });
    let [hot, cold, height] =
        ["biome.hot", "biome.cold", "height"].map(|layer| map(&world, layer, area, 400));
    assert!(hot.iter().zip(&cold).all(|(hot, cold)| (hot + cold - 1.0).abs() < 1e-5));
    let borders = hot.chunks(400).map(|row| 2000.0 - 10.0 * row.iter().sum::<f32>());
    let [least, most] = [f32::min, f32::max].map(|pick| borders.clone().reduce(pick).unwrap());
    assert!(most - least > 100.0 && least > -450.0 && most < 450.0, "{least} to {most}");
    let mixed = |weights: &[f32]| weights.iter().filter(|&&weight| weight > 0.05 && weight < 0.95).count();
    assert!(mixed(&hot) > 400 && 3 * mixed(&hot) < mixed(&height));
}

#[test]
fn mistakes_in_a_table_or_a_model_name_their_fix() {
    for (text, expected) in [
        ("biomes.a = {}\nclassifiers.w.kind = 'whittaker'".into(), "add `[biomes.tundra]`, or name another"),
        (halves("rename.colt = 'hot'"), "did you mean `cold`"),
        (halves("rename.cold = 'hott'"), "did you mean `hot`"),
        (halves("").replace("]]", "], ['hot']]"), "write 2, as in the first row"),
        (halves("").replace("[['cold', 'hot']]", "[[]]"), "`cells` is empty"),
        ("biomes.a.dem.raster = 'jacksbro'".into(), "did you mean `jacksboro`"),
    ] {
        let made = Recipe::from_text(&text).and_then(|recipe| World::new(&recipe, WorldOptions::default()));
        let message = made.err().unwrap().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_models_detail_is_added_by_weight_and_scales_evenly() {
    let with = |dem: &str| {
        world(&halves("").replace("height = 1", &format!("dem = {{ raster = 'jacksboro', {dem} }}")))
    };
    let heights =
        |dem: &str, x: f64, size: f64| map(&with(dem), "height", Area { center: [x, 0.0], size }, 64);
    let (whole, small) =
        (heights("scale = 1", 4e8, 16_384.0), heights("scale = 0.25, strength = 2", 1e8, 4096.0));
    assert!(whole.iter().zip(&small).all(|(whole, small)| (whole - 2.0 * small).abs() < 0.01));
    let deviation = (whole.iter().map(|height| height * height).sum::<f32>() / 4096.0).sqrt();
    assert!((40.0..120.0).contains(&deviation), "{deviation}");
    assert!(heights("scale = 1", -5000.0, 4096.0).iter().all(|&height| height == 0.0));
    // No step where patches meet: the model's steepest slopes are near 40°.
    let line: Vec<[f64; 3]> =
        (0..20_000).map(|step| [1000.0 + 2.0 * f64::from(step), 0.0, f64::from(step)]).collect();
    assert!(with("scale = 1").heights(&line).unwrap().windows(2).all(|pair| (pair[0] - pair[1]).abs() < 2.5));
}

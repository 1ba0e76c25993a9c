//! Temperature, wind and rain against formulas.

use worldloom_core::{Area, Recipe, World, WorldOptions};
use worldloom_tests::{Random, map, world};

fn along_x(world: &World, layer: &str, xs: impl IntoIterator<Item = f64>) -> Vec<f64> {
    let places: Vec<[f64; 3]> = xs.into_iter().map(|x| [x, 0.0, 0.0]).collect();
    world.field_values(layer, &places).unwrap().into_iter().map(f64::from).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

#[test]
fn temperature_follows_corners_or_latitude_and_falls_with_height() {
    let corners = world(
        "land = { height = '0.1 * x', size = 8000, sea_level = 0 }\nclimate.temperature = [0, 10, 20, 50]",
    );
    let wave = world("climate.temperature = { equator = 30, pole = -10, distance = 3000, center = 500 }");
    for place @ [x, _, z] in Random(1).places(100, 4000.0) {
        let (u, v) = (x / 8000.0 + 0.5, z / 8000.0 + 0.5);
        let bilinear = 10.0 * u * (1.0 - v) + 20.0 * (1.0 - u) * v + 50.0 * u * v - 0.00065 * x.max(0.0);
        let cosine = 10.0 + 20.0 * ((z - 500.0) / 3000.0 * std::f64::consts::PI).cos();
        for (world, expected) in [(&corners, bilinear), (&wave, cosine)] {
            assert!(
                (f64::from(world.field_values("temperature", &[place]).unwrap()[0]) - expected).abs() < 1e-3
            );
        }
    }
}

#[test]
fn the_wind_carries_what_its_corners_give_it_downwind() {
    // Along z = 0 the wind runs along x, so a value arrives `carry` later. Ten steps reach 94% of that.
    for (wind, center) in
        [("[[4, 0], [12, 0], [4, 0], [12, 0]]", 0.0), ("['8 + (x - 640000) / 8000', 0]", 640_000.0)]
    {
        let world =
            world(&format!("climate = {{ wind = {wind}, airflow = {{ carry = 3000, disturbance = 0 }} }}"));
        for x in [-15_000.0, 0.0, 21_000.0] {
            let speed = along_x(&world, "wind_x", [center + x])[0];
            assert!((speed - (8.0 + (x - 0.944 * 3000.0) / 8000.0)).abs() < 0.005, "{speed} at {x}");
        }
    }
    let (world, places) = (world("seed = 3"), Random(2).places(300, 60_000.0));
    let [xs, zs] = ["wind_x", "wind_z"].map(|layer| world.field_values(layer, &places).unwrap());
    let widest = xs.iter().zip(&zs).map(|(x, z)| z.atan2(*x).to_degrees().abs()).fold(0.0, f32::max);
    assert!((4.0..25.0).contains(&widest), "it is disturbed by {widest}°");
}

#[test]
fn a_ridge_casts_a_rain_shadow_that_follows_the_wind() {
    for (half_width, land) in
        [(2000.0, "size = 16000"), (6000.0, "sea_level = -1"), (15_000.0, "sea_level = 1")]
    {
        for toward in [1.0, -1.0] {
            let world = world(&format!(
                "land = {{ height = '2000 * max(1 - abs(x) / {half_width}, 0)', {land} }}\nclimate.wind = [{}, 0]",
                8.0 * toward
            ));
            let slope =
                |side: f64| (0..50).map(move |step| side * half_width * (f64::from(step) + 0.5) / 50.0);
            let [windward, leeward] =
                [-toward, toward].map(|side| mean(&along_x(&world, "precipitation", slope(side))));
            println!("half-width {half_width} m, {land}: {windward:.0} and {leeward:.0} mm");
            assert!(windward > 3.0 * leeward && leeward > 100.0, "{windward} against {leeward}");
        }
    }
}

#[test]
fn air_takes_up_water_as_the_formulas_say() {
    for (evaporation, capacity) in [("exponential", 25.0 * 0.65f64.exp()), ("linear", 25.0 * 40.0 / 30.0)] {
        let world = world(&format!(
            "land = {{ height = 'x > 0 ? -1 : 0', sea_level = 0 }}
            [climate]
            temperature = 25
            airflow.disturbance = 0
            moisture = {{ land_humidity = 0.4, land_distance = 8000, evaporation = '{evaporation}', smoothing = 0 }}"
        ));
        for x in [-3000.0, 1000.0, 4000.0, 8000.0, 15_000.0] {
            let humidity = 1.0 - 0.6 * (-f64::max(x, 0.0) / 8000.0).exp();
            let [water, rain] = ["moisture", "rainfall"].map(|layer| along_x(&world, layer, [x])[0]);
            assert!((water / capacity - humidity).abs() < 0.015, "{water} mm at {x}");
            assert!(
                (rain / (60.0 * water * water / capacity) - 1.0).abs() < 0.001,
                "{rain} mm a year at {x}"
            );
        }
    }
}

#[test]
fn a_slope_gets_the_water_that_the_air_loses_on_it() {
    let world = world(
        "land.height = '1500 * smoothstep(-5000, 5000, x)'
        climate = { airflow.disturbance = 0, moisture = { land_humidity = 1, local_rain = 0, storms = 0.01 } }",
    );
    let fallen =
        20_000.0 * mean(&along_x(&world, "rainfall", (-200..200).map(|step| 50.0 * f64::from(step))));
    let lost = 25.0 * (1.0 - (-0.065f64 * 6.5 * 1.5).exp());
    assert!((fallen / (lost * 8.0 * 0.01 * 31_557_600.0) - 1.0).abs() < 0.02, "{fallen}");
}

#[test]
fn doubling_the_resolution_keeps_the_picture() {
    let [coarse, fine] = [125.0, 62.5].map(|cell| {
        let text = Recipe::from_preset("island")
            .unwrap()
            .text()
            .replace("moisture = {", &format!("moisture = {{ cell = {cell},"));
        let text = text.replace("airflow.dist", &format!("airflow.cell = {}\nairflow.dist", 4.0 * cell));
        map(&world(&text), "precipitation", Area { center: [0.0; 2], size: 16_000.0 }, 100)
    });
    let difference: f32 =
        coarse.iter().zip(&fine).map(|(a, b)| (a - b).abs()).sum::<f32>() / fine.iter().sum::<f32>();
    println!("they differ by {difference}");
    assert!(difference > 0.0 && difference < 0.03);
}

#[test]
fn grids_and_single_places_agree_whatever_the_cache_holds() {
    let area = Area { center: [-7e8, 3e4], size: 40_960.0 };
    let places: Vec<[f64; 3]> = (0..1600)
        .map(|index| {
            [
                -7e8 + 1024.0 * (f64::from(index % 40) - 19.5),
                0.0,
                3e4 + 1024.0 * (f64::from(index / 40) - 19.5),
            ]
        })
        .collect();
    let mut forgetful = WorldOptions::default();
    forgetful.memory_bytes = 1 << 20;
    let forgetful = World::new(&Recipe::from_preset("default").unwrap(), forgetful).unwrap();
    for layer in ["wind_z", "rainfall"] {
        assert_eq!(map(&world("default"), layer, area, 40), forgetful.field_values(layer, &places).unwrap());
    }
}

#[test]
fn a_flight_over_the_default_world_meets_several_biomes() {
    for seed in 0..8 {
        let mut recipe = Recipe::from_preset("default").unwrap();
        recipe.set_seed(seed);
        let world = World::new(&recipe, WorldOptions::default()).unwrap();
        // Three minutes over land at 100 m/s.
        let path = || (0..900).map(|step| 50.0 * f64::from(step));
        let mut steps = vec![0; world.biomes().len()];
        let passed = along_x(&world, "biome", path()).into_iter().zip(along_x(&world, "land", path()));
        passed
            .filter(|(_, height)| *height > 0.0)
            .take(360)
            .for_each(|(biome, _)| steps[biome as usize] += 1);
        assert!(steps.iter().filter(|&&count| count >= 5).count() >= 3, "seed {seed}: {steps:?}");
    }
}

#[test]
fn what_would_take_too_long_is_refused() {
    let error = |text| {
        Recipe::from_text(text).and_then(|recipe| World::new(&recipe, WorldOptions::default())).err().unwrap()
    };
    assert!(error("[climate.moisture]\ncell = 20").to_string().contains(":1:1: cells of 20 m need"));
    assert!(error("climate.airflow.cell = 1").to_string().contains("raise `cell`"));
    assert!(error("climate = { size = 100, airflow.cell = 3 }").to_string().contains("cells of only 3 m"));
    assert!(error("land.size = 100\nclimate.moisture.cell = 1").to_string().contains("`smoothing` spans"));
    let (world, continent) = (world("default"), Area { center: [0.0; 2], size: 1e8 });
    assert!(world.map(&["slope"], continent, 1024).err().unwrap().to_string().contains("use a smaller size"));
    assert!(world.map(&["land"], continent, 1024).is_ok());
}

#[test]
fn extreme_settings_give_finite_rain() {
    for text in [
        "land.size = 1",
        "land.size = 2e9\nclimate.wind = [0, 0]",
        "climate = { size = 1, temperature = '1e9 * sin(x)', wind = ['1 / (x - x)', 100] }",
        "land.size = 900\nclimate.moisture = { cell = 1e6, land_distance = 100, sea_distance = 100, spread = 10000 }",
        "land.size = 50\nclimate.moisture = { land_distance = 1e7, smoothing = 0, land_humidity = 'sqrt(x)' }",
    ] {
        let rain = along_x(&world(text), "rainfall", [-2e9, 0.3, 2e9]);
        assert!(rain.iter().all(|rain| (0.0..1e12).contains(rain)), "{text}: {rain:?}");
    }
}

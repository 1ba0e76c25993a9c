//! The time for one roof, and for one village with its roads, on one thread.

use std::hint::black_box;
use std::time::{Duration, Instant};
use worldloom_benches::{best_times, is_selected};
use worldloom_core::{Area, Recipe, World, WorldOptions, internals};

/// The footprints in `WORLDLOOM_DATA`, which is `../shared/data` unless it is set.
fn footprints() -> Vec<Vec<Vec<[f64; 2]>>> {
    let folder = std::env::var("WORLDLOOM_DATA")
        .unwrap_or(concat!(env!("CARGO_MANIFEST_DIR"), "/../../shared/data").into());
    let text = std::fs::read_to_string(format!("{folder}/footprints.geojson"))
        .expect("WORLDLOOM_DATA holds footprints.geojson");
    let document: serde_json::Value = serde_json::from_str(&text).unwrap();
    let rings = |feature: &serde_json::Value| {
        serde_json::from_value(feature["geometry"]["coordinates"].clone()).unwrap()
    };
    document["features"].as_array().unwrap().iter().map(rings).collect()
}

fn main() {
    if is_selected("roofs") {
        let time = |rings: &Vec<_>| {
            let roof = internals::roofer(rings);
            best_times(Duration::from_millis(10), || _ = black_box(roof()), || {})[0]
        };
        let mut seconds: Vec<f64> = footprints().iter().map(time).collect();
        seconds.sort_by(f64::total_cmp);
        for (name, share) in [("median", 50), ("p90", 90), ("max", 100)] {
            println!("roof_{name}_us {:.1}", 1e6 * seconds[(seconds.len() - 1) * share / 100]);
        }
    }
    if is_selected("villages") {
        let (area, mut options) = (Area { center: [0.0; 2], size: 15_000.0 }, WorldOptions::default());
        (options.threads, options.memory_bytes) = (1, 1 << 30);
        let text = Recipe::from_preset("default").unwrap().text().to_owned();
        let with =
            |settings: &str| Recipe::from_text(&text.replace("villages = \"villages\"", settings)).unwrap();
        let mut world = World::new(&with("villages = 0\nlinks = 0"), options).unwrap();
        world.map(&["height"], Area { size: 24_000.0, ..area }, 64).unwrap().for_each(drop);
        // The world keeps its water from recipe to recipe, so each run adds only what is new in it.
        let mut run = |settings: &str, kind: &str| {
            world.set_recipe(&with(settings)).unwrap();
            let start = Instant::now();
            let features = world.features(area).unwrap();
            let is_counted = |of: &&worldloom_core::Feature| {
                of.kind() == kind && (kind != "road" || of.lines()[0].len() > 100)
            };
            (start.elapsed().as_secs_f64(), features.iter().filter(is_counted).count() as f64)
        };
        let (water, _) = run("villages = 0\nlinks = 0", "");
        let ((alone, villages), (linked, roads)) = (run("links = 0", "village"), run("", "road"));
        println!("villages {villages}\nvillage_ms {:.1}", 1e3 * (alone - water) / villages);
        println!("roads {roads}\nroad_ms {:.1}", 1e3 * (linked - alone) / roads);
    }
}

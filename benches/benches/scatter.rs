//! Seconds on one thread to place a forest under cross-class rules, and how the cost grows with the area.

use std::hint::black_box;
use std::time::Duration;
use worldloom_benches::{best_times, is_selected};
use worldloom_core::{ChunkKey, Content, Piece, Recipe, World, WorldOptions, internals};

/// Four size classes on hills, with priorities, children, distances, shade, clusters and self-pruning.
const FOREST: &str = r#"
    noise.hills = { wavelength = 400, octaves = 5 }
    land.height = "60 * hills"

    [assets]
    oak = { shape = "broadleaf", bounds_scale = [0.15, 1, 0.15], keep_away = { rock = 4 }, children.c = { assets = { mushroom = 1 }, chance = 0.1, transform = "basic_secondaries" } }
    fir = { shape = "conifer", bounds_scale = [0.3, 1, 0.3], keep_away = { oak = 8 } }
    bush = { shape = "bush", self_prune = true, shade = [0, 0.5], keep_away = { fir = 3 } }
    fern = { shape = "fern", shade = [0.3, 1] }

    [scatter]
    trees = { assets = { oak = 2, fir = 1 }, size_class = "large", spacing = 7 }
    rocks = { assets = { rock = 3, log = 1 }, priority = -1, spacing = 20 }
    bushes = { assets = { bush = 1 }, size_class = "small", pattern = "random", spacing = 3, clusters = { radius = 8 } }
    ferns = { assets = { fern = 1 }, size_class = "tiny", spacing = 3 }
"#;

/// Returns a job that makes so many columns and rows of chunks, and counts their instances.
fn job(recipe: &Recipe, content: Content, [columns, rows]: [i64; 2]) -> impl FnMut() -> usize + use<> {
    let mut make = internals::chunk_maker(&World::new(recipe, WorldOptions::default()).unwrap());
    move || {
        let keys =
            (0..columns * rows).map(|index| ChunkKey { level: 0, x: index % columns, z: index / columns });
        let pieces = keys.flat_map(|key| black_box(make(key, content)).pieces);
        pieces.map(|piece| if let Piece::Points(points) = piece { points.ids().len() } else { 0 }).sum()
    }
}

fn main() {
    if is_selected("forest") {
        let forest = Recipe::from_text(FOREST).unwrap();
        let ([mut small, mut large], mut counts) =
            ([[20, 15], [60, 50]].map(|size| job(&forest, Content::POINTS, size)), [0; 2]);
        let [first, second] = &mut counts;
        let seconds = best_times(Duration::from_secs(8), || *first = small(), || *second = large());
        assert!(counts[0] >= 200_000, "only {} instances", counts[0]);
        println!("forest_instances {}\nforest_seconds {:.3}", counts[0], seconds[0]);
        println!("forest_ten_times_the_area {:.2}", seconds[1] / seconds[0]);
    }
    if is_selected("default") {
        let preset = Recipe::from_preset("default").unwrap();
        let ([mut plants, mut detail], mut counts) =
            ([Content::POINTS, Content::DETAIL].map(|of| job(&preset, of, [8, 8])), [0; 2]);
        let [first, second] = &mut counts;
        let seconds = best_times(Duration::from_secs(4), || *first = plants(), || *second = detail());
        println!("default_points_ms_per_chunk {:.2}", seconds[0] * 1e3 / 64.0);
        let mut world = World::new(&preset, WorldOptions::default()).unwrap();
        let [changing, _] = best_times(Duration::from_secs(1), || world.set_recipe(&preset).unwrap(), || {});
        println!("default_set_recipe_ms {:.2}", changing * 1e3);
        println!("default_detail_ns_per_instance {:.0}", seconds[1] * 1e9 / counts[1] as f64);
    }
}

//! What must change no bit: the instruction set, the host's floating-point mode, and the size of tiles.

use worldloom_core::{ChunkKey, Content, Piece, Surface, World, WorldOptions, internals};
use worldloom_tests::{recipe, world};

/// `tiny` passes through denormals.
const RECIPE: &str = r#"
    noise.a = { octaves = 3, wavelength = 50 }
    noise.b = { kind = "simplex", fractal = "ridged", octaves = 2, warp = { amount = 30 } }
    fields.tiny = "a * 1e-30 * 1e-10 * 1e30 * 1e10 + 1e-40 * 1e30 * 1e10"
    land.height = "20 * tiny + sin(9 * b) + pow(abs(a), 1.3) + curve(b, -1, 0, 0, 3, 1, 4) + floor(min(a, b))"
    climate.moisture = { sea_distance = 200, land_distance = 200, cell = 50 }
    biomes.only = { height = "rainfall / 100", dem = { raster = "jacksboro", scale = 0.1 } }
    water = { cell = 30, catchment = 0.01, length = 300, lake_size = 90, lake_depth = 0, erosion.rounds = 1 }
    scatter.s = { assets = { rock = 1, bush = 2 }, spacing = 3, align = 0.5 }"#;

fn results(world: &World) -> (Vec<u64>, Vec<Surface>) {
    let chunk = world.generate([ChunkKey { level: 0, x: -1, z: 3 }], Content::ALL).next().unwrap().unwrap();
    (
        chunk.pieces.iter().map(Piece::digest).collect(),
        world.surfaces(&[[1.5, 0.0, 2.5], [-70.0, 0.0, 9.0]]).unwrap(),
    )
}

#[test]
fn every_simd_level_gives_the_same_world() {
    let mut options = WorldOptions::default();
    options.vertex_arrays.colors = true;
    let all: Vec<_> = internals::at_every_simd_level(&recipe(RECIPE), &options).iter().map(results).collect();
    assert!(all.len() > 1);
    all.iter().enumerate().for_each(|(level, found)| assert_eq!(*found, all[0], "level {level}"));
}

#[test]
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
fn a_host_that_flushes_denormals_changes_no_bit() {
    let flushes = || std::hint::black_box(f32::MIN_POSITIVE) / std::hint::black_box(4.0) == 0.0;
    let expected = results(&world(RECIPE));
    internals::with_flushed_denormals(|| {
        assert_eq!(results(&world(RECIPE)), expected);
        assert!(flushes(), "the host's mode must be as it left it");
    });
}

/// A rectangle out of a square that reaches `half` to each side of the origin.
fn cut<T: Clone>(whole: &[T], half: i64, min: [i64; 2], max: [i64; 2]) -> Vec<T> {
    let row = |z| (min[0]..max[0]).map(move |x| whole[((z + half) * 2 * half + x + half) as usize].clone());
    (min[1]..max[1]).flat_map(row).collect()
}

#[test]
fn a_simulated_area_made_whole_equals_its_parts() {
    let stormy = "noise.n.wavelength = 900
        land = { height = '900 * n', sea_level = 0 }
        climate = { size = 2000, wind = ['20 * n', '5 * sin(x)'], moisture = { land_distance = 700, sea_distance = 500, cell = 80 } }";
    for world in ["default", "island", stormy].map(world) {
        let whole = internals::simulate(&world, [-40; 2], [40; 2]);
        assert!(whole.len() >= 3);
        for (min, max) in [([-10, 3], [-8, 5]), ([0, -15], [15, 0])] {
            let expected: Vec<_> = whole.iter().map(|channel| cut(channel, 40, min, max)).collect();
            assert!(internals::simulate(&world, min, max) == expected, "{min:?}");
        }
    }
}

#[test]
fn an_area_drained_whole_equals_its_parts() {
    let pitted = "noise.n = { wavelength = 5000, octaves = 5 }
        land.height = '200 * n + x / 300'
        water = { length = 2000, lake_size = 700 }";
    for world in ["default", pitted].map(world) {
        let whole = internals::drain(&world, [-120; 2], [120; 2]);
        let count = |kind| whole.iter().flatten().filter(|water| water.starts_with(kind)).count();
        assert!(count("river") > 500 && count("lake") > 2);
        for min in (0..16).map(|index| [index % 4, index / 4].map(|at| 60 * at - 120)) {
            let max = min.map(|at| at + 60);
            assert!(internals::drain(&world, min, max) == cut(&whole, 120, min, max), "{min:?}");
        }
    }
}

//! How many times faster Worldloom is than a peer, in one run. Stdout has a line `name ratio` for each
//! comparison, and stderr has the times behind it.

use noise::{MultiFractal, NoiseFn};
use quick_noise::simd::dispatch_simd;
use quick_noise::{BatchNoise, Fbm, Grid, Perlin, Simplex};
use std::hint::black_box;
use std::time::Duration;
use worldloom_benches::{best_times, is_selected, plain_climate, plain_mesher::PlainMesher};
use worldloom_core::{Area, ChunkKey, Content, Recipe, World, WorldOptions, internals};

const SIDE: usize = 512;
const OCTAVES: usize = 5;
const SECOND: Duration = Duration::from_secs(1);

fn main() {
    let rows = [
        ("perlin_vs_noise", perlin_vs_noise as fn() -> f64),
        ("perlin_vs_quick_noise", perlin_vs_quick_noise),
        ("simplex_vs_quick_noise", simplex_vs_quick_noise),
        ("chunk_vs_plain", || chunk_vs_plain("hills", 8, 1, Content::ALL)),
        ("default_chunk_vs_plain", || chunk_vs_plain("default", 20, 3, Content::MESHES)),
        ("poisson_vs_fast_poisson", poisson_vs_fast_poisson),
        ("climate_vs_plain", climate_vs_plain),
        ("refinement_8_vs_128", refinement_8_vs_128),
        ("two_threads", two_threads),
    ];
    for (name, measure) in rows.into_iter().filter(|(name, _)| is_selected(name)) {
        println!("{name} {:.2}", measure());
    }
}

fn ratio([ours, theirs]: [f64; 2], count: usize, item: &str) -> f64 {
    let nanoseconds = |seconds: f64| seconds * 1e9 / count as f64;
    eprintln!("  {:.2} against {:.2} ns per {item}", nanoseconds(ours), nanoseconds(theirs));
    theirs / ours
}

/// Both sides write to a warm buffer that starts on a cache line.
fn race_on_grid(simplex: bool, wavelength: f64, mut theirs: impl FnMut(&mut [f32])) -> f64 {
    let ours = internals::noise_grid(simplex, wavelength, OCTAVES as u32, SIDE as i64);
    let mut storage = [(); 2].map(|()| vec![0.0f32; SIDE * SIDE + 16]);
    let [our_grid, their_grid] = storage.each_mut().map(|buffer| {
        let start = buffer.as_ptr().align_offset(64);
        &mut buffer[start..start + SIDE * SIDE]
    });
    let times = best_times(SECOND, || ours(black_box(our_grid)), || theirs(black_box(their_grid)));
    assert!(
        [our_grid, their_grid]
            .iter()
            .all(|grid| grid[SIDE * SIDE - SIDE..].iter().any(|value| value.abs() > 0.01))
    );
    ratio(times, SIDE * SIDE, &format!("sample at a wavelength of {wavelength}"))
}

fn perlin_vs_noise() -> f64 {
    let noise = noise::Fbm::<noise::Perlin>::new(1)
        .set_octaves(OCTAVES)
        .set_frequency(1.0 / 250.0)
        .set_lacunarity(2.0);
    race_on_grid(false, 250.0, |grid| {
        for (index, value) in grid.iter_mut().enumerate() {
            *value = noise.get([(index % SIDE) as f64, (index / SIDE) as f64]) as f32;
        }
    })
}

// Run-time dispatch gives quick-noise the same instructions as we have.
#[dispatch_simd(A)]
fn quick_perlin(frequency: f32, out: &mut [f32]) {
    Grid::<2, A>::new(SIDE, SIDE).builder::<Fbm, Perlin>().octaves(OCTAVES).frequency(frequency).fill(out);
}

#[dispatch_simd(A)]
fn quick_simplex(frequency: f32, out: &mut [f32]) {
    let grid = Grid::<2, A>::new(SIDE, SIDE);
    BatchNoise::<2, Fbm, Simplex>::builder(grid.x_iter(), grid.y_iter())
        .octaves(OCTAVES)
        .frequency(frequency)
        .fill(out);
}

fn perlin_vs_quick_noise() -> f64 {
    let race =
        |wavelength: f64| race_on_grid(false, wavelength, |grid| quick_perlin(1.0 / wavelength as f32, grid));
    [250.0, 33.0, 16.0].map(race).iter().product::<f64>().cbrt()
}

fn simplex_vs_quick_noise() -> f64 {
    race_on_grid(true, 250.0, |grid| quick_simplex(1.0 / 250.0, grid))
}

fn world(preset: &str, threads: usize) -> World {
    let mut options = WorldOptions::default();
    options.threads = threads;
    World::new(&Recipe::from_preset(preset).unwrap(), options).unwrap()
}

fn keys(side: i64) -> impl Iterator<Item = ChunkKey> {
    (0..side * side).map(move |index| ChunkKey {
        level: 0,
        x: index % side - side / 2,
        z: index / side - side / 2,
    })
}

/// The mean over `side`² chunks that lie `apart` chunks apart. It takes hundreds to give caves their true share, since
/// those are rare and costly.
fn chunk_vs_plain(preset: &str, side: i64, apart: i64, content: Content) -> f64 {
    let (mut ours, mut plain) = (internals::chunk_maker(&world(preset, 1)), PlainMesher::new());
    let keys = || keys(side).map(|key| ChunkKey { x: key.x * apart, z: key.z * apart, ..key });
    // The coarse layers would use up the time for the race.
    keys().for_each(|key| drop(ours(key, content)));
    let times = best_times(
        2 * SECOND,
        || keys().for_each(|key| drop(black_box(ours(key, content)))),
        || keys().for_each(|key| _ = black_box(black_box(&mut plain).mesh([key.x, key.z]))),
    );
    ratio(times, (side * side) as usize, "chunk")
}

fn poisson_vs_fast_poisson() -> f64 {
    const RADIUS: f64 = 4.0;
    const AREA_SIDE: f64 = 2400.0;
    let (mut ours, mut theirs) = (0, 0);
    let peer = fast_poisson::Poisson2D::new().with_dimensions([AREA_SIDE; 2], RADIUS).with_seed(1);
    let times = best_times(
        SECOND,
        || ours = black_box(internals::poisson_points(AREA_SIDE, RADIUS)).len(),
        || theirs = black_box(peer.generate()).len(),
    );
    eprintln!("  {ours} points against {theirs}");
    assert!(ours >= 200_000 && ours * 5 >= theirs * 4, "the comparison needs 80% of the peer's density");
    ratio([times[0] / ours as f64, times[1] / theirs as f64], 1, "point")
}

/// From a recipe's text to a layer's pixels, on one worker, with nothing cached.
fn cold_map(text: &str, layer: &str, size: f64, pixels: usize) -> Vec<f32> {
    let mut options = WorldOptions::default();
    options.threads = 1;
    let world = World::new(&Recipe::from_text(text).unwrap(), options).unwrap();
    let bands = world.map(&[layer], Area { center: [0.0; 2], size }, pixels).unwrap();
    bands.flat_map(|band| band.unwrap().swap_remove(0)).collect()
}

fn climate_vs_plain() -> f64 {
    use plain_climate::{RECIPE, SIDE};
    let (mut ours, mut plain) = (Vec::new(), Vec::new());
    let times = best_times(
        2 * SECOND,
        || ours = cold_map(RECIPE, "precipitation", 64.0 * SIDE as f64, SIDE),
        || plain = plain_climate::precipitation(),
    );
    let difference =
        ours.iter().zip(&plain).map(|(a, b)| (a - b).abs()).sum::<f32>() / plain.iter().sum::<f32>();
    eprintln!("  {:.3} against {:.3} s, and they differ by {:.1}%", times[0], times[1], 100.0 * difference);
    assert!(difference < 0.03, "both must compute the same rain");
    times[1] / times[0]
}

/// The heights of `island` at 2048², with kernels of so many pixels. Above 1, the wide kernel is the faster.
fn refinement_8_vs_128() -> f64 {
    const SIZE: f64 = 16_000.0;
    let [narrow, wide] = [8.0, 128.0].map(|kernel| {
        let blend = format!("kind = \"whittaker\"\nblend = {}", kernel * SIZE / 2048.0);
        let text = Recipe::from_preset("island").unwrap().text().replace("kind = \"whittaker\"", &blend);
        move || drop(black_box(cold_map(&text, "height", SIZE, 2048)))
    });
    ratio(best_times(6 * SECOND, wide, narrow), 2048 * 2048, "pixel")
}

fn two_threads() -> f64 {
    let [two, one] = [2, 1].map(|threads| world("default", threads));
    let content = Content::MESHES | Content::POINTS | Content::COLLIDERS;
    let run =
        |world: &World| world.generate(keys(32), content).for_each(|chunk| drop(black_box(chunk.unwrap())));
    [&two, &one].into_iter().for_each(run);
    // With a shorter budget the slower side would get one turn, and the faster the best of five.
    ratio(best_times(5 * SECOND, || run(&two), || run(&one)), 1024, "chunk")
}

//! The automaton and the isosurface beside their peers, and the time for a dungeon.

use fast_surface_nets::{SurfaceNetsBuffer, ndshape::ConstShape3u32, surface_nets};
use noise::{MultiFractal, NoiseFn};
use std::hint::black_box;
use std::time::{Duration, Instant};
use worldloom_benches::{best_times, is_selected};
use worldloom_core::{Content, Recipe, World, WorldOptions, internals};

const SECOND: Duration = Duration::from_secs(1);

fn main() {
    let rows = [
        ("automaton_vs_plain", automaton_vs_plain as fn() -> f64),
        ("isosurface_vs_fast_surface_nets", isosurface_vs_fast_surface_nets),
        ("layout_150_ms", || dungeon_ms(|world| _ = black_box(internals::lay_out_dungeon(world)))),
        ("smooth_dungeon_ms", || dungeon_ms(|world| drop(black_box(world.dungeon_chunk(Content::ALL))))),
    ];
    for (name, measure) in rows.into_iter().filter(|(name, _)| is_selected(name)) {
        println!("{name} {:.2}", measure());
    }
}

/// A byte for each cell, with a border of rock so that no neighbour needs a test.
fn plain_automaton(side: usize, start: &[u8], steps: usize) -> Vec<u8> {
    let (width, mut cells, mut next) = (side + 2, start.to_vec(), start.to_vec());
    for _ in 0..steps {
        for row in 1..=side {
            for column in 1..=side {
                let mut around = 0;
                for (up, left) in [(0, 0), (0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1), (2, 2)] {
                    around += cells[(row + up - 1) * width + column + left - 1];
                }
                next[row * width + column] =
                    u8::from(around >= if cells[row * width + column] == 1 { 4 } else { 5 });
            }
        }
        std::mem::swap(&mut cells, &mut next);
    }
    cells
}

fn automaton_vs_plain() -> f64 {
    const STEPS: usize = 6;
    let side = black_box(1024);
    let is_rock: Vec<bool> = (0..(side * side) as u64)
        .map(|at| at.wrapping_pow(3).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 63 == 1)
        .collect();
    let (padded, mut bytes) =
        (|at: usize| (at / side + 1) * (side + 2) + at % side + 1, vec![1; (side + 2) * (side + 2)]);
    is_rock.iter().enumerate().for_each(|(at, &is_rock)| bytes[padded(at)] = is_rock.into());
    let (ours, plain) = (internals::automaton(side, &is_rock, STEPS), plain_automaton(side, &bytes, STEPS));
    assert!(ours(true).iter().enumerate().all(|(at, &is_rock)| plain[padded(at)] == u8::from(is_rock)));
    let [ours, plain] = best_times(
        SECOND,
        || drop(ours(false)),
        || drop(black_box(plain_automaton(side, black_box(&bytes), STEPS))),
    );
    eprintln!("  {:.3} against {:.3} ms for {STEPS} steps", 1e3 * ours, 1e3 * plain);
    plain / ours
}

/// Both give positions, gradients and indices, in buffers that they reuse.
fn isosurface_vs_fast_surface_nets() -> f64 {
    let noise = noise::Fbm::<noise::Perlin>::new(1).set_octaves(2).set_frequency(1.0 / 20.0);
    let place = |at: usize| [at % 66, at / 66 % 66, at / 66 / 66].map(|part| part as f64 + 0.37);
    let values: Vec<f32> = (0..66 * 66 * 66).map(|at| noise.get(place(at)) as f32 - 0.15).collect();
    let (mut ours, mut triangles, mut buffer) = (internals::isosurface(66), 0, SurfaceNetsBuffer::default());
    let [ours, theirs] = best_times(
        SECOND,
        || triangles = ours(black_box(&values)),
        || surface_nets(black_box(&values), &ConstShape3u32::<66, 66, 66> {}, [0; 3], [65; 3], &mut buffer),
    );
    eprintln!("  {:.3} against {:.3} ms for {triangles} triangles", 1e3 * ours, 1e3 * theirs);
    // They leave out different edges at the border.
    assert!(triangles.abs_diff(buffer.indices.len() / 3) < triangles / 100);
    theirs / ours
}

/// The median over the seeds of the preset, each in a new world.
fn dungeon_ms(job: impl Fn(&World)) -> f64 {
    let mut recipe = Recipe::from_preset("dungeon").unwrap();
    let time = |seed: u64| {
        recipe.set_seed(seed);
        let (world, start) = (World::new(&recipe, WorldOptions::default()).unwrap(), Instant::now());
        job(&world);
        1e3 * start.elapsed().as_secs_f64()
    };
    let mut times: Vec<f64> = (0..41).map(time).collect();
    *times.select_nth_unstable_by(20, f64::total_cmp).1
}

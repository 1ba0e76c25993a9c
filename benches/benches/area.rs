//! All of `default` at full detail over the usual area and over ten times as much, from cold, beside the time
//! that it takes to write as many bytes. It prints a line `name value` for each figure.

use std::hint::black_box;
use std::time::Instant;
use worldloom_benches::megabytes;
use worldloom_core::{Area, Content, Recipe, World, WorldOptions, internals};

const USUAL_SIZE: f64 = 2048.0;

/// The seconds that it takes to fill so many bytes, in a warm buffer that is as large as a chunk's.
fn write_floor(bytes: usize, chunks: usize) -> f64 {
    let (mut buffer, start) = (vec![1u8; bytes / chunks], Instant::now());
    (0..chunks).for_each(|chunk| black_box(&mut buffer).fill(chunk as u8));
    start.elapsed().as_secs_f64()
}

fn run(name: &str, size: f64, content: Content) {
    let mut options = WorldOptions::default();
    options.threads = 1;
    let start = Instant::now();
    let world = World::new(&Recipe::from_preset("default").unwrap(), options).unwrap();
    let keys = world.chunk_keys(Area { center: [0.0; 2], size }, 0).unwrap();
    let sizes: Vec<usize> =
        world.generate(keys, content).map(|chunk| internals::byte_size(&chunk.unwrap())).collect();
    let (seconds, bytes, chunks) = (start.elapsed().as_secs_f64(), sizes.iter().sum(), sizes.len());
    println!("{name}_chunks {chunks}\n{name}_megabytes {:.0}", bytes as f64 / 1e6);
    println!("{name}_seconds {seconds:.2}\n{name}_floor_seconds {:.4}", write_floor(bytes, chunks));
    println!("{name}_peak_resident_megabytes {}", megabytes("VmHWM"));
}

fn main() {
    let without_detail = Content::MESHES | Content::POINTS | Content::COLLIDERS;
    for (name, content) in [("plain", without_detail), ("detail", Content::ALL)] {
        run(name, USUAL_SIZE, content);
        run(&format!("{name}_tenfold"), USUAL_SIZE * 10f64.sqrt(), content);
    }
}

//! Streaming `default` as a game would: how soon there is ground, what a poll costs, and how memory behaves
//! over a long flight. It prints a line `name value` for each figure.

use std::time::{Duration, Instant};
use worldloom_benches::megabytes;
use worldloom_core::{Content, Observer, Recipe, World, WorldOptions};

const FRAME: Duration = Duration::from_micros(16_667);
const FLIGHT_METRES: f64 = 100_000.0;
/// Ten times a fast flight, so that the benchmark takes under two minutes and the workers stay busy.
const SPEED: f64 = 1000.0;

/// Polls until there is no event, and records the microseconds of each poll.
fn drain(world: &World, polls: &mut Vec<f32>) {
    loop {
        let start = Instant::now();
        let event = world.poll().unwrap();
        polls.push(start.elapsed().as_secs_f32() * 1e6);
        if event.is_none() {
            return;
        }
    }
}

fn main() {
    let (start, mut polls) = (Instant::now(), Vec::new());
    let world = World::new(&Recipe::from_preset("default").unwrap(), WorldOptions::default()).unwrap();
    let mut observer = Observer::at([0.0; 3]);
    world.set_observer(1, &observer).unwrap();
    let mut frames_until = |is_done: &dyn Fn() -> bool| {
        while !is_done() {
            std::thread::sleep(FRAME);
            drain(&world, &mut polls);
        }
        start.elapsed().as_secs_f64()
    };
    let first_ground =
        frames_until(&|| world.is_ready([0.0; 3], 0.0, Content::MESHES | Content::COLLIDERS).unwrap());
    let full_view = frames_until(&|| world.statistics().settled);
    println!(
        "first_ground_seconds {first_ground:.3}\nthen_full_4km_view_seconds {:.3}",
        full_view - first_ground
    );

    observer.velocity = [0.8 * SPEED, 0.0, 0.6 * SPEED];
    let (frames, mut frames_without_ground) = ((FLIGHT_METRES / SPEED / FRAME.as_secs_f64()) as usize, 0);
    for frame in 1..=frames {
        observer.place = observer.velocity.map(|speed| speed * frame as f64 * FRAME.as_secs_f64());
        world.set_observer(1, &observer).unwrap();
        std::thread::sleep(FRAME);
        drain(&world, &mut polls);
        frames_without_ground +=
            usize::from(!world.is_ready(observer.place, 0.0, Content::MESHES | Content::COLLIDERS).unwrap());
        if frame % (frames / 5) == 0 {
            println!("resident_megabytes_at_{}km {}", frame / (frames / 5) * 20, megabytes("VmRSS"));
        }
    }
    polls.sort_by(f32::total_cmp);
    println!("frames_without_ground {frames_without_ground}");
    println!("poll_median_microseconds {:.2}", polls[polls.len() / 2]);
    println!("poll_p99_microseconds {:.2}", polls[polls.len() * 99 / 100]);
}

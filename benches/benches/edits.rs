//! What an edit costs as edits add up, and what the disk cache saves. It prints a line `name value` for each figure.

use std::path::Path;
use std::time::{Duration, Instant};
use worldloom_core::{Brush, Content, Edit, Mismatch, Observer, Recipe, World, WorldOptions};

fn has_ground(world: &World, place: [f64; 3], radius: f64) -> bool {
    world.is_ready(place, radius, Content::MESHES | Content::COLLIDERS).unwrap()
}

fn start(cache: Option<&Path>) -> World {
    let mut options = WorldOptions::default();
    options.cache_folder = cache.map(Into::into);
    let world = World::new(&Recipe::from_preset("default").unwrap(), options).unwrap();
    world.set_observer(1, &Observer::at([0.0; 3])).unwrap();
    world
}

fn stream_until(world: &World, is_done: impl Fn() -> bool) {
    while !is_done() {
        world.wait(Duration::from_millis(1)).unwrap();
        world.poll().unwrap();
    }
}

fn milliseconds<T>(work: impl FnOnce() -> T) -> (f64, T) {
    let (start, outcome) = (Instant::now(), work());
    (start.elapsed().as_secs_f64() * 1e3, outcome)
}

fn print_spread(name: &str, mut times: Vec<f64>) {
    times.sort_by(f64::total_cmp);
    println!(
        "{name}_median_ms {:.3}\n{name}_p95_ms {:.3}",
        times[times.len() / 2],
        times[times.len() * 95 / 100]
    );
}

/// Evenly spread over a square around the origin.
fn place(index: usize, side: f64) -> [f64; 3] {
    let [x, z] = [0.754_877_666, 0.569_840_291].map(|step| ((index as f64 * step).fract() - 0.5) * side);
    [x, 0.0, z]
}

/// Every kind in turn. The ground moves a little, so that the view stays what it was.
fn any_edit(world: &World, index: usize) -> Edit {
    let near = place(index, 2000.0);
    let on_ground = [near[0], world.height(near).unwrap().into(), near[2]];
    let brush = Brush::new(on_ground, 5.0);
    let found = index
        .is_multiple_of(8)
        .then(|| world.find_instance(on_ground, 9.0, Content::POINTS).unwrap())
        .flatten();
    match (found, index % 8) {
        (Some(found), _) => Edit::Remove { id: found.id, near: found.place },
        (_, 1) => Edit::Add {
            asset: index % world.assets().len(),
            place: on_ground,
            rotation: [0.0, 0.0, 0.0, 1.0],
            scale: 1.0,
        },
        (_, 2 | 3) => Edit::Paint(brush, index % 5),
        (_, 4) => Edit::Flatten(brush),
        (_, 5) => Edit::Smooth(brush),
        (_, 6) => Edit::Lower(brush, 0.5),
        _ => Edit::Raise(brush, 0.5),
    }
}

fn delays(stored: usize) {
    let world = start(None);
    let settle = || stream_until(&world, || world.statistics().settled);
    world.remove_observer(1);
    (0..stored).for_each(|index| _ = world.edit(any_edit(&world, index)).unwrap());
    world.set_observer(1, &Observer::at([0.0; 3])).unwrap();
    let mut times: [Vec<f64>; 4] = Default::default();
    for index in 0..100 {
        settle();
        let center = place(index, 60.0);
        let (call, _) = milliseconds(|| world.edit(Edit::Raise(Brush::new(center, 5.0), 0.5)).unwrap());
        let (chunk, ()) = milliseconds(|| stream_until(&world, || has_ground(&world, center, 5.0)));
        let (rest, ()) = milliseconds(settle);
        let (removal, _) = milliseconds(|| {
            let found = world.find_instance(place(index, 900.0), 30.0, Content::POINTS).unwrap();
            found.map(|found| world.edit(Edit::Remove { id: found.id, near: found.place }).unwrap())
        });
        times
            .iter_mut()
            .zip([call, call + chunk, call + chunk + rest, removal])
            .for_each(|(all, time)| all.push(time));
    }
    for (name, times) in ["call", "new_chunk", "settled", "find_and_remove"].into_iter().zip(times) {
        print_spread(&format!("with_{stored}_{name}"), times);
    }
    let (saving, save) = milliseconds(|| world.save());
    let (loading, ()) = milliseconds(|| world.load(&save, Mismatch::Refuse).unwrap());
    println!(
        "with_{stored}_save_bytes {}\nwith_{stored}_save_ms {saving:.2}\nwith_{stored}_load_ms {loading:.2}",
        save.len()
    );
}

fn starts() {
    let mut best = [[f64::MAX; 2]; 2];
    for _ in 0..3 {
        let folder = tempfile::tempdir().unwrap();
        for best in &mut best {
            let (made, world) = milliseconds(|| start(Some(folder.path())));
            let (ground, ()) = milliseconds(|| stream_until(&world, || has_ground(&world, [0.0; 3], 0.0)));
            let (view, ()) = milliseconds(|| stream_until(&world, || world.statistics().settled));
            *best = [best[0].min(made + ground), best[1].min(made + ground + view)];
        }
    }
    for (index, name) in ["first_ground", "full_4km_view"].into_iter().enumerate() {
        let [cold, warm] = best.map(|times| times[index]);
        println!(
            "cold_{name}_ms {cold:.0}\nwarm_{name}_ms {warm:.0}\nwarm_vs_cold_{name} {:.2}",
            cold / warm
        );
    }
}

fn main() {
    starts();
    [100, 100_000].into_iter().for_each(delays);
}

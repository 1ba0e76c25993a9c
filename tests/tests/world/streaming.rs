use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use worldloom_core::{
    ChunkKey, Content, ErrorKind, Event, HostField, Log, LogLevel, Observer, Piece, Space, World,
};
use worldloom_tests::host::Host;
use worldloom_tests::{Random, chunk, ground, recipe, terrain, world, world_with};

/// Rough at every scale, so that no two levels agree by chance.
pub const CRAGS: &str =
    "noise.n = { wavelength = 900, octaves = 8, gain = 0.6 }\nland.height = \"300 * n\"\n";

pub fn observer(position: [f64; 3], terrain: f64, points: f64, colliders: f64) -> Observer {
    let mut observer = Observer::at(position);
    (observer.terrain_range, observer.points_range, observer.collider_range) = (terrain, points, colliders);
    observer
}

pub fn tracking_host() -> Host {
    let mut host = Host::default();
    host.tracks_ground = true;
    host
}

fn is_collider(piece: &Piece) -> bool {
    matches!(piece, Piece::HeightMap(_) | Piece::PointColliders(_))
}

#[test]
fn random_paths_keep_the_ground_whole_after_every_frame() {
    for seed in 0..4 {
        let mut random = Random(seed);
        let world = world_with(&recipe(CRAGS), |options| {
            (options.threads, options.lod_factor) = (1 + seed as usize % 3, [0.5, 1.0][seed as usize % 2]);
            (options.space, options.memory_bytes) =
                ([Space::GLTF, Space::GODOT][seed as usize / 2], [1 << 20, 64 << 20][seed as usize / 2]);
        });
        let (start, mut host) = ([0.0, 1e9, -5e4, 0.0][seed as usize], tracking_host());
        let mut observers = [20_000.0, 700.0].map(|range| observer([start, 0.0, -start], range, 0.0, 0.0));
        // Places that have been covered, and in range ever since. A place in range is not given up.
        let probes: Vec<_> =
            random.places(150, 6000.0).iter().map(|at| [at[0] + start, at[2] - start]).collect();
        let mut covered = BTreeSet::new();
        for _ in 0..250 {
            for (id, observer) in observers.iter_mut().enumerate() {
                let jumps = random.below(30) == 0;
                for (axis, center) in [(0, start), (2, -start)] {
                    observer.velocity[axis] = 0.9 * observer.velocity[axis] + random.between(-60.0, 60.0);
                    observer.place[axis] += observer.velocity[axis] / 4.0;
                    if jumps {
                        observer.place[axis] = center + random.between(-5000.0, 5000.0);
                    }
                }
                world.set_observer(id as u64, observer).unwrap();
            }
            world.wait(Duration::from_millis(20)).unwrap();
            host.frame(&world, [1, 1, 2, 5, 30, 200][random.below(6)]);
            host.check_ground();
            for (index, &[x, z]) in probes.iter().enumerate() {
                assert!((observers[0].place[0] - x).hypot(observers[0].place[2] - z) < 20_000.0);
                assert!(
                    host.chunk_at(x, z).is_some() || !covered.contains(&index),
                    "a hole opened at {x}, {z}"
                );
                covered.extend(host.chunk_at(x, z).map(|_| index));
            }
        }
        host.settle(&world);
        host.check_ground();
        assert!(probes.iter().all(|&[x, z]| host.chunk_at(x, z).is_some()));
        assert!(observers.iter().all(|at| host.chunk_at(at.place[0], at.place[2]) == Some(128.0)));
        (0..2).for_each(|id| world.remove_observer(id));
        host.settle(&world);
        assert!(host.shown.is_empty());
    }
}

#[test]
fn seams_close_any_pairing_of_levels() {
    // A coarse view from high above, and beside the border of its chunks an observer who wants one fine chunk.
    for altitude in (0..9).map(|doublings| 800.0 * f64::from(1 << doublings)) {
        let (world, mut host) =
            (world_with(&recipe(CRAGS), |options| options.lod_factor = 0.5), tracking_host());
        world.set_observer(0, &observer([0.0, altitude, 0.0], 1e5, 0.0, 0.0)).unwrap();
        world.set_observer(1, &observer([40.0, -1e3, 1000.0], 1.0, 0.0, 0.0)).unwrap();
        host.settle(&world);
        host.check_ground();
        assert_eq!(host.chunk_at(40.0, 1000.0), Some(128.0));
        assert!(host.chunk_at(-20.0, 1000.0).unwrap() >= altitude / 4.0);
    }
}

#[test]
fn a_change_of_level_moves_the_ground_by_little_on_screen() {
    let (world, mut angles) = (world("default"), Vec::new());
    for (level, x, z) in (1..8).flat_map(|level| [(level, -1, -1), (level, 1, 0), (level, -3, 2)]) {
        let (coarse, fine) = (chunk(&world, level, x, z), chunk(&world, level - 1, 2 * x, 2 * z));
        for (column, row) in (0..64 * 64).map(|index| (index % 64, index / 64)) {
            let height = |column: usize, row: usize| ground(&coarse).positions()[row * 65 + column][1];
            let before = (height(column / 2, row.div_ceil(2)) + height(column.div_ceil(2), row / 2)) / 2.0;
            angles.push(
                f64::from(ground(&fine).positions()[row * 65 + column][1] - before).abs()
                    / (1.5 * world.chunk_size(level)),
            );
        }
    }
    angles.sort_by(f64::total_cmp);
    // On 1,080 rows over 70°.
    let pixels = |share: f64| angles[(share * (angles.len() - 1) as f64) as usize] * 884.0;
    assert!(pixels(0.99) < 3.0 && pixels(1.0) < 12.0, "{} and {} pixels", pixels(0.99), pixels(1.0));
}

#[test]
fn the_ground_under_an_observer_comes_first_and_the_rest_by_distance() {
    let world = world_with(&recipe("default"), |options| options.threads = 1);
    world.set_observer(0, &Observer::at([300.0, 0.0, -200.0])).unwrap();
    let mut pieces = Vec::new();
    while world.wait(Duration::from_secs(60)).unwrap() {
        pieces.extend(
            world
                .poll()
                .unwrap()
                .and_then(|event| if let Event::Add(_, piece) = event { Some(piece) } else { None }),
        );
    }
    assert!(
        matches!(&pieces[..2], [Piece::HeightMap(_), Piece::Mesh(_)])
            && pieces[..2].iter().all(|piece| piece.origin() == [256.0, 0.0, -256.0])
    );
    let sizes: Vec<f32> = pieces
        .iter()
        .filter_map(terrain)
        .filter(|mesh| mesh.level().is_some())
        .map(|mesh| mesh.bounds().max[0])
        .collect();
    assert!(
        sizes.len() > 100
            && (1..sizes.len()).all(|at| sizes[..at].iter().all(|&earlier| earlier <= 2.0 * sizes[at]))
    );
}

#[test]
fn the_world_is_fetched_ahead_along_the_velocity() {
    let (world, mut host, mut runner) =
        (world("hills"), Host::default(), observer([64.0, 0.0, 64.0], 0.0, 0.0, 10.0));
    runner.velocity = [0.0, 0.0, -200.0];
    world.set_observer(0, &runner).unwrap();
    host.settle(&world);
    let is_ready = |z: f64| world.is_ready([64.0, 0.0, z], 0.0, Content::COLLIDERS).unwrap();
    assert_eq!([-330.0, -200.0, -50.0, 64.0, 200.0].map(is_ready), [true, true, true, true, false]);
}

#[test]
fn pacing_across_a_border_rebuilds_nothing() {
    let (world, mut host, mut added) = (world("default"), Host::default(), Vec::new());
    for step in 0..8 {
        // A chunk's border, and the distance at which chunks of two levels split.
        world
            .set_observer(0, &observer([384.0 + [-8.0, 8.0][step % 2], 0.0, 0.0], 1500.0, 600.0, 48.0))
            .unwrap();
        host.settle(&world);
        added.push(host.added.len());
    }
    assert!(added[1] > added[0] && added[7] == added[1], "{added:?}");
}

#[test]
fn a_server_gets_the_colliders_of_its_clients_and_nothing_else() {
    let [client, server] = [(1000.0, 1000.0), (0.0, 0.0)].map(|(terrain, points)| {
        let (world, mut host) = (world("default"), Host::default());
        for (id, position) in [[0.0; 3], [900.0, 0.0, 700.0], [-1e9, 0.0, 5e8]].into_iter().enumerate() {
            world.set_observer(id as u64, &observer(position, terrain, points, 100.0)).unwrap();
        }
        host.settle(&world);
        host
    });
    assert_eq!(server.digests(|_| true), client.digests(is_collider));
    let requested = world("default")
        .generate([ChunkKey { level: 0, x: 7, z: 5 }], Content::COLLIDERS)
        .next()
        .unwrap()
        .unwrap()
        .pieces;
    assert!(
        requested.len() > 1
            && requested.iter().all(|piece| server.digests(|_| true).contains(&piece.digest()))
    );
}

#[test]
fn streamed_points_equal_requested_ones() {
    let (world, mut host) = (world("default"), Host::default());
    world.set_observer(0, &observer([800.0, 0.0, 700.0], 0.0, 300.0, 0.0)).unwrap();
    host.settle(&world);
    let instances = |pieces: &mut dyn Iterator<Item = &Piece>| -> BTreeSet<_> {
        let batches =
            pieces.filter_map(|piece| if let Piece::Points(points) = piece { Some(points) } else { None });
        let all = batches.flat_map(|of| {
            of.ids()
                .iter()
                .zip(of.positions())
                .map(|(&id, &at)| (id, worldloom_tests::place(of.origin(), at)))
        });
        all.filter(|(_, at)| (768.0..896.0).contains(&at[0]) && (640.0..768.0).contains(&at[2]))
            .map(|(id, at)| (id, at.map(f64::to_bits)))
            .collect()
    };
    let streamed = instances(&mut host.shown.values());
    let requested = world
        .generate([worldloom_core::ChunkKey { level: 0, x: 6, z: 5 }], Content::POINTS)
        .next()
        .unwrap()
        .unwrap();
    assert!(streamed.len() > 10 && streamed.is_superset(&instances(&mut requested.pieces.iter())));
    assert!(world.is_ready([800.0, 0.0, 700.0], 200.0, Content::POINTS).unwrap());
}

/// Waits until the workers have stopped for want of a host that polls.
fn wait_for_back_pressure(world: &World) {
    world.wait(Duration::from_secs(60)).unwrap();
    let mut finished = u64::MAX;
    while std::mem::replace(&mut finished, world.statistics().finished_jobs) != finished {
        std::thread::sleep(Duration::from_millis(300));
    }
}

#[test]
fn a_host_that_does_not_poll_stops_the_work_and_a_jump_cancels_it() {
    let (world, mut host) =
        (world_with(&recipe(CRAGS), |options| options.memory_bytes = 8 << 20), Host::default());
    world.set_observer(0, &observer([0.0; 3], 16_000.0, 0.0, 0.0)).unwrap();
    wait_for_back_pressure(&world);
    let stalled = world.statistics();
    assert!(stalled.buffer_bytes < 9 << 20 && stalled.pending_jobs > 200 && !stalled.settled, "{stalled:?}");
    world.set_observer(0, &observer([1e6, 0.0, 0.0], 100.0, 0.0, 0.0)).unwrap();
    host.settle(&world);
    let after = world.statistics();
    assert!(after.cancelled_jobs > 200 && after.finished_jobs < 60, "{after:?}");
}

#[test]
fn readiness_and_loaded_heights_follow_what_the_host_has_polled() {
    let (world, mut host, here) = (world("default"), Host::default(), [10.3, 0.0, -70.7]);
    world.set_observer(0, &observer(here, 2000.0, 0.0, 48.0)).unwrap();
    wait_for_back_pressure(&world);
    assert!(
        !world.is_ready(here, 0.0, Content::MESHES).unwrap() && world.loaded_height(here).unwrap().is_none()
    );
    host.settle(&world);
    assert!(
        world.is_ready(here, 48.0, Content::COLLIDERS).unwrap()
            && world.is_ready(here, 1400.0, Content::MESHES).unwrap()
    );
    assert!(
        !world.is_ready(here, 400.0, Content::COLLIDERS).unwrap()
            && !world.is_ready(here, 0.0, Content::ALL).unwrap()
    );
    for place in Random(1).places(200, 150.0) {
        assert_eq!(world.loaded_height(place).unwrap(), Some(world.height(place).unwrap()));
    }
    assert_eq!(world.loaded_height([1500.0, 0.0, 0.0]).unwrap(), None);
}

#[test]
fn a_panic_on_a_worker_becomes_the_error_of_that_world_alone() {
    // This unwinds like a panic, without printing a backtrace.
    let fail_on_chunks = |xs: &[f64], _: &[f64], _: &mut [f32]| {
        if xs.len() > 1 {
            std::panic::resume_unwind(Box::new("out of cheese"));
        }
    };
    let mut doomed = recipe("host_fields.f = {}\nland.height = \"f\"");
    doomed.set_host_field("f", HostField::new("", fail_on_chunks)).unwrap();
    let levels = Arc::new(Mutex::new(Vec::new()));
    let log = levels.clone();
    let (doomed, healthy) = (
        world_with(&doomed, |options| {
            options.log = Log::new(move |level, _| log.lock().unwrap().push(level))
        }),
        world("hills"),
    );
    [&doomed, &healthy]
        .iter()
        .for_each(|world| world.set_observer(0, &observer([0.0; 3], 300.0, 0.0, 0.0)).unwrap());
    let error = doomed.wait(Duration::from_secs(60)).unwrap_err();
    assert!(error.kind() == ErrorKind::Failed && error.to_string().contains("out of cheese"));
    assert!(
        doomed.poll().is_err()
            && doomed.height([0.0; 3]).is_err()
            && levels.lock().unwrap().contains(&LogLevel::Error)
    );
    assert!(doomed.generate([ChunkKey { level: 0, x: 0, z: 0 }], Content::ALL).all(|chunk| chunk.is_err()));
    Host::default().settle(&healthy);
}

#[test]
fn bad_observers_are_refused() {
    let (world, mut too_fast) = (world("hills"), Observer::at([0.0; 3]));
    too_fast.velocity[1] = f64::INFINITY;
    for bad in [
        Observer::at([f64::NAN; 3]),
        Observer::at([3e9, 0.0, 0.0]),
        observer([0.0; 3], -1.0, 0.0, 0.0),
        too_fast,
    ] {
        assert_eq!(world.set_observer(0, &bad).unwrap_err().kind(), ErrorKind::Argument);
    }
    assert!(world.statistics().settled);
}

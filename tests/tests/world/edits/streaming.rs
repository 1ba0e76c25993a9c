use super::{WOODS, edit_at_random};
use crate::streaming::{observer, tracking_host};
use std::collections::BTreeSet;
use std::sync::mpsc;
use std::thread;
use std::time::Duration;
use worldloom_core::{Brush, Content, Edit, Event, HostField, Mismatch, Piece, Recipe, World};
use worldloom_tests::host::Host;
use worldloom_tests::{Random, recipe, terrain, world_with};

fn streaming(recipe: &Recipe, threads: usize) -> World {
    let world = world_with(recipe, |options| (options.lod_factor, options.threads) = (0.7, threads));
    world.set_observer(0, &observer([30.0, -1e3, 40.0], 1500.0, 700.0, 100.0)).unwrap();
    world
}

fn from_save(save: &[u8]) -> BTreeSet<u64> {
    let (world, mut host) =
        (streaming(&Recipe::from_save(save, |_| panic!("it has no files")).unwrap(), 2), Host::default());
    world.load(save, Mismatch::Refuse).unwrap();
    host.settle(&world);
    host.digests(|_| true)
}

fn storm(source: &str, seed: u64, rounds: usize, reach: f64) {
    let (world, mut host, mut random) =
        (streaming(&recipe(source), 1 + seed as usize % 3), tracking_host(), Random(seed));
    let (mut scenes, is_runner) = (BTreeSet::new(), world.has_runner());
    host.tracks_ground = !is_runner;
    for round in 1..=rounds {
        edit_at_random(&world, &mut random, [reach / 8.0, reach][round % 2]);
        for _ in 0..random.below(14) {
            world.wait(Duration::from_secs(60)).unwrap();
            let Some(event) = world.poll().unwrap() else { continue };
            let is_swap = matches!(event, Event::Swap { .. });
            host.apply(event);
            if is_swap {
                host.check_ground();
            }
        }
        if round % (rounds / 3) == 0 {
            host.settle(&world);
            assert!(host.digests(|_| true) == from_save(&world.save()), "seed {seed}, round {round}");
            assert!(scenes.insert(host.digests(|_| true)));
        }
    }
}

#[test]
fn after_a_storm_of_edits_the_scene_is_that_of_a_fresh_world_with_the_save() {
    (0..3).for_each(|seed| storm(WOODS, seed, 450, 600.0));
    storm("runner", 3, 90, 60.0);
}

#[test]
fn the_same_holds_with_every_layer_on() {
    storm("default", 1, 120, 300.0);
}

/// An edit that stays in a margin would slip through a storm, whose next edit mends it.
#[test]
fn each_single_edit_near_a_border_leaves_nothing_stale() {
    let (world, mut host, mut random) = (streaming(&recipe(WOODS), 2), Host::default(), Random(6));
    for _ in 0..16 {
        let [x, z] = [[0.0, 0.0], [128.0, 0.0], [256.0, 256.0], [0.0, 64.0]][random.below(4)];
        let center = [x + random.between(-12.0, 12.0), 0.0, z + random.between(-12.0, 12.0)];
        world.edit(Edit::Raise(Brush::new(center, random.between(2.0, 6.0)), 3.0)).unwrap();
        host.settle(&world);
        assert!(host.digests(|_| true) == from_save(&world.save()), "{center:?}");
    }
}

#[test]
fn only_what_an_edit_touches_is_sent_again() {
    let (world, mut host) = (streaming(&recipe(WOODS), 2), Host::default());
    host.settle(&world);
    let mut news = |edit: Edit| {
        let (known, jobs) = (*host.added.last_key_value().unwrap().0, world.statistics().finished_jobs);
        world.edit(edit).unwrap();
        host.settle(&world);
        assert!(world.statistics().finished_jobs - jobs < 16, "{edit:?}");
        let name = |piece: &Piece| match piece {
            Piece::Points(points) => world.assets()[points.asset()].name().to_owned(),
            Piece::PointColliders(points) => format!("solid {}", world.assets()[points.asset()].name()),
            Piece::HeightMap(_) => "height map".into(),
            _ => format!("{:?}", terrain(piece).map(|mesh| mesh.level())),
        };
        let names: BTreeSet<String> = host.shown.range(known + 1..).map(|(_, piece)| name(piece)).collect();
        (host.shown.range(known + 1..).count(), Vec::from_iter(names))
    };
    let tree = world.find_instance([70.0, 0.0, 90.0], 60.0, Content::COLLIDERS).unwrap().unwrap();
    let name = world.assets()[tree.asset].name();
    assert_eq!(
        news(Edit::Remove { id: tree.id, near: tree.place }),
        (2, vec![name.into(), format!("solid {name}")])
    );
    assert_eq!(news(Edit::Paint(Brush::new([60.0, 0.0, 80.0], 5.0), 2)), (1, vec!["Some(Some(0))".into()]));
    let (count, names) = news(Edit::Raise(Brush::new([48.0, 0.0, 80.0], 5.0), 1.0));
    assert!(
        count < 9
            && ["Some(Some(0))", "grass", "height map"].iter().all(|&name| names.contains(&name.into())),
        "{names:?}"
    );
    assert_eq!(news(Edit::Raise(Brush::new([1e5, 0.0, 0.0], 50.0), 1.0)).0, 0);
}

#[test]
fn only_ground_that_has_moved_stops_being_ready() {
    let (world, mut host) = (streaming(&recipe(WOODS), 2), Host::default());
    host.settle(&world);
    let tree = world.find_instance([30.0, 0.0, 90.0], 60.0, Content::COLLIDERS).unwrap().unwrap();
    let (mound, is_ready) =
        ([100.0, 0.0, 20.0], |place, content| world.is_ready(place, 2.0, content).unwrap());
    world.edit(Edit::Remove { id: tree.id, near: tree.place }).unwrap();
    world.edit(Edit::Raise(Brush::new(mound, 5.0), 1.0)).unwrap();
    assert!(is_ready(tree.place, Content::COLLIDERS) && !is_ready(tree.place, Content::POINTS));
    assert!(!is_ready(mound, Content::COLLIDERS) && world.loaded_height(mound).unwrap().is_none());
    host.settle(&world);
    assert!(
        is_ready(mound, Content::COLLIDERS | Content::POINTS)
            && world.loaded_height(mound).unwrap() == world.height(mound).ok()
    );
    // This reaches into chunks that the edit has left alone.
    assert!(world.is_ready([100.0, 0.0, 60.0], 45.0, Content::COLLIDERS | Content::MESHES).unwrap());
}

#[test]
fn the_ground_moves_under_a_brush_that_is_faster_than_the_workers() {
    let mut slow = recipe("host_fields.slow = {}\nland = { height = 'slow', size = 100 }");
    let (started, has_started) = mpsc::sync_channel(0);
    let own_thread = thread::current().id();
    // Each job waits until the test has made the next edit.
    let field = HostField::new("1", move |_, _, values| {
        if thread::current().id() != own_thread {
            _ = started.send(()).and_then(|()| started.send(()));
        }
        values.fill(0.0);
    });
    slow.set_host_field("slow", field).unwrap();
    let world = world_with(&slow, |options| options.threads = 1);
    world.set_observer(0, &observer([20.0, 0.0, 20.0], 0.0, 0.0, 1.0)).unwrap();
    let has_arrived = (0..50).any(|_| {
        has_started.recv().unwrap();
        world.edit(Edit::Raise(Brush::new([20.0, 0.0, 20.0], 5.0), 0.1)).unwrap();
        has_started.recv().unwrap();
        world.poll().unwrap().is_some()
    });
    drop(has_started);
    assert!(has_arrived);
}

#[test]
fn a_long_rail_follows_a_post_beyond_its_tile() {
    let fence = "fences.wood.spacing = 50\n[markers.long]\nrole = 'fence'\nshape = 'path'\n";
    let (world, mut host) =
        (streaming(&recipe(&format!("{fence}points = [[-5, 0, 9], [45, 0, 9]]")), 2), Host::default());
    host.settle(&world);
    world.edit(Edit::Raise(Brush::new([45.0, 0.0, 9.0], 4.0), 3.0)).unwrap();
    host.settle(&world);
    assert!(host.digests(|_| true) == from_save(&world.save()));
}

#[test]
fn what_was_put_on_the_ground_stays_on_it_under_another_recipe() {
    let at_height = |height: f64| recipe(&format!("land.height = {height}\nassets.a.shape = 'rock'"));
    let (mut world, mut host) = (streaming(&at_height(1.0), 2), Host::default());
    world
        .edit(Edit::Add { asset: 0, place: [9.0, 1.5, 9.0], rotation: [0.0, 0.0, 0.0, 1.0], scale: 1.0 })
        .unwrap();
    host.settle(&world);
    world.set_recipe(&at_height(30.0)).unwrap();
    host.settle(&world);
    let height = |piece: &Piece| match piece {
        Piece::Points(points) | Piece::PointColliders(points) => {
            Some(points.origin()[1] + f64::from(points.positions()[0][1]))
        }
        _ => None,
    };
    assert_eq!(Vec::from_iter(host.shown.values().filter_map(height)), [30.5; 2]);
}

#[test]
fn edits_outlast_a_change_of_recipe() {
    let mut world =
        world_with(&recipe("land.height = 1\nassets.a.shape = 'rock'\nassets.b.shape = 'bush'"), |_| {});
    world.edit(Edit::Raise(Brush::new([0.0; 3], 20.0), 4.0)).unwrap();
    let add = |asset| Edit::Add { asset, place: [1.0, 5.0, 1.0], rotation: [0.0, 0.0, 0.0, 1.0], scale: 1.0 };
    let [_, bush] = [0, 1].map(|asset| world.edit(add(asset)).unwrap());
    world.set_recipe(&recipe("land.height = 2\nterrain.spacing = 0.75\nassets.b.shape = 'bush'")).unwrap();
    assert_eq!(world.heights(&[[0.75, 0.0, 1.5], [30.0; 3]]).unwrap(), [6.0, 2.0]);
    assert_eq!(
        worldloom_tests::instances::around_origin(&world, 9.0).into_keys().collect::<Vec<_>>(),
        [bush.unwrap()]
    );
}

use crate::streaming::observer;
use std::time::Duration;
use worldloom_core::{Event, Piece};
use worldloom_tests::host::Host;
use worldloom_tests::instances::{around_origin, drawn};
use worldloom_tests::{chunk, ground, place, recipe, world, world_with};

const FOREST: &str = "scatter.rocks = { assets = { rock = 1 }, spacing = 40, priority = -1, range = 50 }
    scatter.trees = { assets = { conifer = 1 }, spacing = 9, near_range = 60, range = 900 }";

#[test]
fn a_forest_thins_out_smoothly_and_no_tree_in_sight_is_ever_missing() {
    let (world, mut host) = (world(FOREST), Host::default());
    let all = around_origin(&world, 1536.0);
    let keys = world.chunk_keys(worldloom_core::Area { center: [0.0; 2], size: 1536.0 }, 0).unwrap();
    let pieces: Vec<_> = world
        .generate(keys, worldloom_core::Content::POINTS)
        .flat_map(|chunk| chunk.unwrap().pieces)
        .collect();
    let batches = || {
        pieces.iter().filter_map(|piece| if let Piece::Points(points) = piece { Some(points) } else { None })
    };
    let trees = || {
        batches()
            .filter(|points| points.asset() == 0)
            .flat_map(|points| points.ids().iter().zip(points.ranges()))
    };
    let seen_from =
        |away: f32| trees().filter(|(_, range)| **range > away).count() as f32 / trees().count() as f32;
    for (away, share) in
        [(119.0, 1.0), (160.0, 0.75), (240.0, 0.5), (480.0, 0.25), (765.0, 0.08), (900.0, 0.0)]
    {
        assert!((seen_from(away) - share).abs() < 0.02, "{} at {away} m", seen_from(away));
    }
    for x in [0.0, 45.0, 300.0] {
        let before: Vec<u64> = drawn(&world, host.shown.values()).into_keys().collect();
        let in_sight =
            |id: &u64, range: f32| (all[id].place[0] - x).hypot(all[id].place[2]) < f64::from(range);
        let staying: Vec<u64> = trees()
            .filter(|(id, range)| in_sight(id, **range) && before.binary_search(id).is_ok())
            .map(|(&id, _)| id)
            .collect();
        world.set_observer(0, &observer([x, 0.0, 0.0], 0.0, 2000.0, 0.0)).unwrap();
        while world.wait(Duration::from_secs(60)).unwrap() {
            let Some(event) = world.poll().unwrap() else { continue };
            let is_swap = matches!(&event, Event::Swap { hide, .. } if !hide.is_empty());
            host.apply(event);
            if is_swap {
                let shown = drawn(&world, host.shown.values());
                assert!(staying.iter().all(|id| shown.contains_key(id)));
            }
        }
        let shown = drawn(&world, host.shown.values());
        assert!(
            trees()
                .filter(|(id, range)| in_sight(id, **range))
                .all(|(id, _)| shown.get(id) == Some(&all[id]))
        );
        for piece in host.shown.values() {
            let Piece::Points(points) = piece else { continue };
            let mut distances = points
                .positions()
                .iter()
                .map(|&at| place(points.origin(), at))
                .map(|at| (at[0] - x).hypot(at[2]));
            assert!(distances.all(|away| if points.is_simple() { away > 60.0 } else { away < 200.0 }));
        }
    }
}

#[test]
fn crowns_tint_the_terrain_where_the_forest_is() {
    let text = "assets.fir = { shape = 'conifer', canopy = 2, color = '#006400' }
        scatter.s = { assets = { fir = 1 }, pattern = 'grid', spacing = 8, scale = [1, 1], density = 'x > 0', near_range = 200 }";
    let world = world_with(&recipe(text), |options| options.vertex_arrays.canopy = true);
    let [forest, open, far] = [(0, 1), (0, -2), (4, 1)].map(|(level, x)| chunk(&world, level, x, 0));
    // The crowns cover 4π of each 64 m², and hide 1.6 times that.
    assert!(
        ground(&forest).canopy().iter().all(|&of| of == [0, 74, 0, 80])
            && ground(&open).canopy().iter().all(|of| of[3] == 0)
    );
    assert!(
        ground(&forest).colors()[0] == ground(&open).colors()[0]
            && ground(&far).colors()[0][0] < ground(&open).colors()[0][0] - 20
    );
}

#[test]
fn detail_exists_only_near_observers_on_the_ground() {
    let (world, mut host) = (
        world("scatter.s = { assets = { grass = 1 }, spacing = 1, detail = true, range = 40 }"),
        Host::default(),
    );
    for (height, is_there) in [(2.0, true), (300.0, false)] {
        world.set_observer(0, &observer([500.0, height, 0.0], 1000.0, 1000.0, 0.0)).unwrap();
        host.settle(&world);
        let grass = drawn(&world, host.shown.values());
        assert!(
            (grass.len() > 2500) == is_there
                && grass.values().all(|of| is_there && (of.place[0] - 500.0).hypot(of.place[2]) < 70.0)
        );
    }
}

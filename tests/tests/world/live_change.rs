use crate::streaming::{CRAGS, observer, tracking_host};
use std::time::Duration;
use worldloom_core::{Piece, Recipe, World};
use worldloom_tests::host::Host;
use worldloom_tests::{Random, recipe, terrain, world_with};

fn streaming(recipe: &Recipe) -> World {
    let world = world_with(recipe, |options| options.lod_factor = 0.7);
    world.set_observer(0, &observer([30.0, -1e3, 40.0], 900.0, 300.0, 48.0)).unwrap();
    world
}

fn settled(recipe: &Recipe) -> Host {
    let mut host = Host::default();
    host.settle(&streaming(recipe));
    host
}

/// Seams join the old ground to the new while one replaces the other, so they belong to neither.
fn is_seam(piece: &Piece) -> bool {
    terrain(piece).is_some_and(|mesh| mesh.level().is_none())
}

#[test]
fn no_stale_piece_arrives_and_the_ground_stays_whole() {
    let versions = [0, 1, 2].map(|seed| {
        recipe(&format!("seed = {seed}\n{CRAGS}scatter.s = {{ assets = {{ rock = 1 }}, spacing = 20 }}"))
    });
    let expected = versions.each_ref().map(|version| settled(version).digests(|_| true));
    let (mut world, mut host, mut random) = (streaming(&versions[0]), tracking_host(), Random(1));
    host.settle(&world);
    for round in 0..40 {
        let version = random.below(3);
        world.set_recipe(&versions[version]).unwrap();
        for _ in 0..random.below(150) {
            world.wait(Duration::from_secs(60)).unwrap();
            let Some(event) = world.poll().unwrap() else { continue };
            if let worldloom_core::Event::Add(_, piece) = &event {
                assert!(is_seam(piece) || expected[version].contains(&piece.digest()), "a stale piece");
            }
            let is_swap = matches!(event, worldloom_core::Event::Swap { .. });
            host.apply(event);
            if is_swap {
                host.check_ground();
                assert!([-600.0, 0.0, 600.0].iter().all(|&at| host.chunk_at(at, -at).is_some()));
            }
        }
        if round % 10 == 9 {
            host.settle(&world);
            assert_eq!(host.digests(|_| true), expected[version]);
        }
    }
}

#[test]
fn only_the_layers_that_changed_are_rebuilt() {
    let base = format!(
        "{CRAGS}scatter.trees = {{ assets = {{ conifer = 1 }}, slope = [0, 90] }}\nscatter.low = {{ assets = {{ bush = 1 }} }}\n"
    );
    let kind = |piece: &Piece| match piece {
        Piece::Mesh(_) => "mesh".to_owned(),
        Piece::HeightMap(_) => "height map".to_owned(),
        Piece::Points(points) => format!("points {}", points.asset()),
        _ => "point colliders".to_owned(),
    };
    let edits: [(String, &[&str]); 5] = [
        (format!("# A comment moves every line.\nfields.unused = 1\n{base}"), &[]),
        (base.replace("bush = 1 }", "bush = 1 }, density = 0.5"), &["points 0"]),
        (base.clone() + "biomes.ground.lowland = \"sand\"", &["mesh"]),
        (base.replace("300", "200"), &["height map", "mesh", "point colliders", "points 0", "points 1"]),
        (
            base.clone() + "terrain.spacing = 3",
            &["height map", "mesh", "point colliders", "points 0", "points 1"],
        ),
    ];
    for (text, expected) in edits {
        let (mut world, mut host) = (streaming(&recipe(&base)), Host::default());
        host.settle(&world);
        let first_new = host.added.len() as u64 + 1;
        world.set_recipe(&recipe(&text)).unwrap();
        host.settle(&world);
        let rebuilt: std::collections::BTreeSet<String> =
            host.shown.range(first_new..).map(|(_, piece)| kind(piece)).collect();
        assert!(rebuilt.iter().eq(expected), "{rebuilt:?} after\n{text}");
        assert!(settled(&recipe(&text)).digests(|piece| !is_seam(piece)).is_subset(&host.digests(|_| true)));
    }
}

#[test]
fn a_bad_recipe_leaves_the_world_as_it_was() {
    let (mut world, mut host) = (streaming(&recipe(CRAGS)), Host::default());
    world.wait(Duration::from_secs(60)).unwrap();
    assert!(world.set_recipe(&recipe("host_fields.missing = {}")).is_err());
    host.settle(&world);
    assert_eq!(host.digests(|_| true), settled(&recipe(CRAGS)).digests(|_| true));
}

#[test]
fn a_new_seed_keeps_old_instances_until_their_successors_come() {
    let mut recipe = recipe("scatter.s = { assets = { bush = 1 }, range = 200 }");
    let (mut world, mut host) = (streaming(&recipe), Host::default());
    let instances = |host: &Host| -> usize {
        host.shown
            .values()
            .map(|piece| if let Piece::Points(points) = piece { points.ids().len() } else { 0 })
            .sum()
    };
    host.settle(&world);
    let before = instances(&host);
    recipe.set_seed(1);
    world.set_recipe(&recipe).unwrap();
    while world.wait(Duration::from_secs(60)).unwrap() {
        host.frame(&world, 1);
        assert!(instances(&host) * 10 > before * 9);
    }
}

#[test]
fn a_new_layout_clears_the_scene_in_one_swap_however_often_it_is_set() {
    let strip = |length: u32| format!("runner = {{ sections = 3, section_length = {length} }}");
    let layouts = ["terrain.spacing = 3".into(), strip(64), strip(96), "seed = 0".into()];
    let (mut world, mut host) = (streaming(&recipe("seed = 0")), Host::default());
    for text in layouts {
        host.settle(&world);
        let shown = host.shown.len();
        (0..2).for_each(|_| world.set_recipe(&recipe(&text)).unwrap());
        while host.frame(&world, 1) == 0 {}
        assert!(shown > 0 && host.shown.is_empty(), "{text}");
    }
}

use super::{EVERY_SCATTER, scattered};
use crate::streaming::observer;
use worldloom_core::Area;
use worldloom_tests::host::Host;
use worldloom_tests::instances::{Instance, Instances, around_origin, drawn, of};
use worldloom_tests::world;

fn within(mut all: Instances, low: f64, high: f64) -> Instances {
    all.retain(|_, of| [of.place[0], of.place[2]].iter().all(|at| (low..high).contains(at)));
    all
}

#[test]
fn an_area_made_whole_equals_it_in_tiles_of_any_size() {
    let streamed = |cell: f64, range: f64| {
        let mut table: toml::Table = toml::from_str(EVERY_SCATTER).unwrap();
        for (_, rule) in table["scatter"].as_table_mut().unwrap().iter_mut() {
            rule.as_table_mut()
                .unwrap()
                .extend([("tile_size".into(), cell.into()), ("range".into(), range.into())]);
        }
        let (world, mut host) = (world(&table.to_string()), Host::default());
        world.set_observer(0, &observer([75.0, -1e3, 75.0], 0.0, range, 0.0)).unwrap();
        host.settle(&world);
        within(drawn(&world, host.shown.values()), 0.0, 150.0)
    };
    let whole = streamed(300.0, 110.0);
    let kinds: std::collections::BTreeSet<&str> = whole.values().map(|of| of.asset.as_str()).collect();
    assert!(whole.len() > 1000 && kinds.len() >= 12, "{} of {kinds:?}", whole.len());
    for cell in [7.3, 32.0, 61.0] {
        assert!(streamed(cell, 110.0) == whole, "tiles of {cell} m");
    }
    assert!(within(scattered(EVERY_SCATTER, 300.0), 0.0, 150.0) == whole, "chunks");
}

#[test]
fn nothing_overlaps_what_it_must_yield_to() {
    let forbidden = |text: &str| {
        let world = world(text);
        let all = around_origin(&world, 512.0);
        let rank = |of: &Instance| {
            let ranks = [
                &["boulder"][..],
                &["tree", "sapling", "cactus"],
                &["plank"],
                &["fern"],
                &["toadstool", "grass", "flower"],
            ];
            ranks.iter().position(|assets| assets.contains(&of.asset.as_str()))
        };
        let mut ranked: Vec<_> = all.values().filter_map(|of| Some((of, rank(of)?))).collect();
        ranked.sort_by(|a, b| a.0.place[0].total_cmp(&b.0.place[0]));
        let (mut clashes, mut across_borders) = (0, 0);
        for (index, &(a, first)) in ranked.iter().enumerate() {
            let near = ranked[index + 1..].iter().take_while(|b| b.0.place[0] - a.place[0] < 12.0);
            for &(b, second) in near.filter(|b| a.distance(b.0) < 12.0) {
                let is_pruned = a.asset == b.asset && ["plank", "sapling"].contains(&a.asset.as_str());
                // The saplings of the marker's trees belong to another rule than the others.
                let is_marked = is_pruned
                    && a.asset == "sapling"
                    && [1.0, 127.5].iter().any(|x| (a.place[0] - x).hypot(a.place[2]) < 20.0);
                let is_clash = (first != second || is_pruned && !is_marked) && a.overlaps(b, &world);
                clashes += usize::from(is_clash);
                across_borders +=
                    usize::from(is_clash && (a.place[0] / 128.0).floor() != (b.place[0] / 128.0).floor());
            }
        }
        let trees = of(&all, "tree");
        assert!(of(&all, "cactus").iter().all(|cactus| cactus.nearest(&trees) >= 6.0));
        (clashes, across_borders)
    };
    assert_eq!(forbidden(EVERY_SCATTER), (0, 0));
    let (clashes, across_borders) = forbidden(
        &EVERY_SCATTER.replace("size_class = \"tiny\"\n", "size_class = \"tiny\"\nallow_overlap = true\n"),
    );
    assert!(clashes > 500 && across_borders > 3, "the check sees {clashes} and {across_borders}");
}

#[test]
fn an_unrelated_asset_or_a_distant_exclusion_changes_nothing() {
    let before = scattered(EVERY_SCATTER, 256.0);
    let additions = r#"far = { role = "exclusion", shape = "box", center = [400, 0, 0], size = [100, 100, 100] }
        [assets.acorn]
        shape = "rock"
        [scatter.acorns]
        assets = { acorn = 1 }
        priority = 5"#;
    let mut after = scattered(&format!("{EVERY_SCATTER}{additions}"), 256.0);
    assert!(of(&after, "acorn").len() > 100);
    after.retain(|_, of| of.asset != "acorn");
    assert!(after == before);
}

#[test]
fn the_report_accounts_for_every_instance() {
    let world = world(&EVERY_SCATTER.replace(", camp = 1", "").replace("offset = [0.1, 0, 0], ", ""));
    let steps = world.scatter_report(Area { center: [0.0; 2], size: 300.0 }).unwrap();
    let stages = || steps.chunk_by(|a, b| a.stage == b.stage);
    assert!(stages().all(|stage| stage[0].before == 0 && stage.windows(2).all(|pair| pair[0].after == pair[1].before)));
    let placed: u64 = stages().map(|stage| stage[stage.len() - 1].after).sum();
    assert_eq!(placed as usize, within(around_origin(&world, 300.0), -150.0, 150.0).len());
    for name in [
        "biome",
        "density",
        "clusters",
        "water",
        "exclusion",
        "priority",
        "parent",
        "distance",
        "self-pruning",
    ] {
        assert!(
            steps.iter().any(|step| step.step == name && step.after < step.before),
            "{name} removes nothing"
        );
    }
}

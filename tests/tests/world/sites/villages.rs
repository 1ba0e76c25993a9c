//! Generated villages and the roads between them, by brute force over their features.

use super::{Place, Road, apart, flat, heights, is_within, pieces, roads, to_segment};
use worldloom_core::{Area, Content, Feature, Piece, World};
use worldloom_tests::host::Host;
use worldloom_tests::instances::{self, Instance, Instances};
use worldloom_tests::{Random, recipe, world, world_with};

/// Hills, lakes, rivers and a sea, without the cost of erosion.
const COUNTRY: &str = r#"
    noise.hills = { kind = "simplex", wavelength = 2600, octaves = 5, gain = 0.45 }
    land = { height = "50 + 75 * hills - x / 90", sea_level = 0 }
    water = { length = 1500, lake_size = 500 }
    sites.spacing = 1500
    roads.dirt = { fenced = 0.3, grade = 0.14 }
    scatter.trees = { assets = { broadleaf = 1 }, spacing = 7 }
"#;
/// As in `default`.
const GRADE: f64 = 0.14;

fn seeded(source: &str, seed: u64) -> World {
    let mut recipe = recipe(source);
    recipe.set_seed(seed);
    world_with(&recipe, |_| {})
}

/// Every rail starts at a socket of one post and ends at the same socket of another. Returns their number.
pub(super) fn check_fences(world: &World, all: &Instances, is_inner: impl Fn(&Instance) -> bool) -> usize {
    let (posts, rails) = (instances::of(all, "post"), instances::of(all, "rail"));
    for (post, ground) in
        posts.iter().zip(heights(world, posts.iter().map(|post| [post.place[0], post.place[2]])))
    {
        assert!(
            (post.place[1] - ground).abs() < 1e-3 && post.rotation[0] == 0.0 && post.rotation[2] == 0.0,
            "{post:?}"
        );
    }
    let socket = |end: [f64; 3]| {
        let mut near = posts.iter().filter(|post| (post.place[0] - end[0]).abs() < 0.01);
        near.find_map(|post| {
            [0.45, 0.92].into_iter().find(|&up| {
                (0..3).map(|axis| (post.to_world([0.0, up, 0.0])[axis] - end[axis]).powi(2)).sum::<f64>()
                    < 1e-6
            })
        })
    };
    for rail in rails.iter().filter(|rail| is_inner(rail)) {
        let [start, end] = [0.0, 1.0].map(|along| socket(rail.to_world([along, 0.0, 0.0])));
        assert!(start.is_some() && start == end, "{rail:?}");
    }
    rails.len()
}

fn check_streets_connect(roads: &[Road<'_>], village: u64) {
    let mut left: Vec<&Road<'_>> = roads.iter().filter(|road| road.village == Some(village)).collect();
    let ends = |road: &Road<'_>| [road.points[0], road.points[road.points.len() - 1]];
    let mut reached = ends(left.pop().unwrap()).to_vec();
    while let Some(next) = left.iter().position(|road| ends(road).iter().any(|end| reached.contains(end))) {
        reached.extend(ends(left.swap_remove(next)));
    }
    assert!(left.is_empty(), "a street at {:?} is cut off", left[0].points[0]);
}

fn check_houses(world: &World, features: &[Feature], roads: &[Road<'_>]) -> Vec<Vec<Vec<Place>>> {
    let mut houses: Vec<Vec<Vec<Place>>> = Vec::new();
    for feature in features {
        let Feature::Building { rings, level, door, .. } = feature else { continue };
        let along = |ends: &[Place]| {
            [0.0, 0.2, 0.4, 0.6, 0.8]
                .map(|share| [0, 1].map(|axis| ends[0][axis] + (ends[1][axis] - ends[0][axis]) * share))
        };
        let walls: Vec<Place> = rings.iter().flat_map(|ring| ring.windows(2)).flat_map(along).collect();
        for (surface, at) in world
            .surfaces(&walls.iter().map(|&[x, z]| [x, 0.0, z]).collect::<Vec<_>>())
            .unwrap()
            .iter()
            .zip(&walls)
        {
            // The foundation rises 0.35 m above the level, and reaches 2.5 m below it.
            assert!(
                (-0.6..0.3).contains(&(surface.height - level)) && surface.water_level.is_none(),
                "a wall at {at:?}, level {level}, meets {surface:?}"
            );
        }
        let near: Vec<&Road<'_>> = roads.iter().filter(|road| road.distance(*door) < 50.0).collect();
        let to_road = |at: Place| near.iter().map(|road| road.distance(at)).fold(f64::MAX, f64::min);
        assert!(walls.iter().all(|&at| to_road(at) > 1.0) && to_road(*door) < 9.0, "the house at {door:?}");
        assert!(rings[0].windows(2).any(|ends| to_segment(ends[0], ends[1], *door) < 1e-6));
        let overlaps = |other: &Vec<Vec<Place>>| {
            walls.iter().any(|&at| is_within(other, at)) || is_within(rings, other[0][0])
        };
        assert!(
            !houses.iter().filter(|other| apart(other[0][0], *door) < 60.0).any(overlaps),
            "the house at {door:?} overlaps another"
        );
        houses.push(rings.clone());
    }
    houses
}

/// Returns the numbers of villages, houses, links and bridges.
fn check_world(world: &World, size: f64) -> [usize; 4] {
    let features = world.features(Area { center: [0.0; 2], size: size + 800.0 }).unwrap();
    let roads = roads(&features);
    for road in &roads {
        assert!(
            road.steepest() <= if road.village.is_some() { 1.5 * GRADE } else { GRADE },
            "a grade of {}",
            road.steepest()
        );
        assert!(road.points.windows(2).all(|ends| apart(flat(ends[0]), flat(ends[1])) <= 4.001));
        let (misfit, at) = road.misfit(world);
        assert!(misfit < 0.3, "the ground is {misfit} m off the road at {at:?}");
        let on_land =
            road.points.iter().zip(road.bridges).filter(|of| !of.1).map(|(&[x, _, z], _)| [x, 0.0, z]);
        assert!(
            world
                .surfaces(&on_land.collect::<Vec<_>>())
                .unwrap()
                .iter()
                .all(|surface| surface.water_level.is_none())
        );
    }
    let is_inner = |at: Place| at.iter().all(|part| part.abs() < size / 2.0);
    let inner: Vec<Feature> = features
        .iter()
        .filter(|feature| is_inner([0, 2].map(|axis| feature.lines()[0][0][axis])))
        .cloned()
        .collect();
    let (houses, mut villages) = (check_houses(world, &inner, &roads), 0);
    for feature in &inner {
        let &Feature::Village { id, center, .. } = feature else { continue };
        check_streets_connect(&roads, id);
        villages += 1;
        if villages > 2 {
            continue;
        }
        let all = instances::drawn(world, &pieces(world, flat(center), 500.0, Content::POINTS));
        check_fences(world, &all, |rail| apart([rail.place[0], rail.place[2]], flat(center)) < 240.0);
        let near: Vec<&Road<'_>> = roads
            .iter()
            .filter(|road| road.points.iter().any(|&at| apart(flat(at), flat(center)) < 600.0))
            .collect();
        let built = ["post", "rail", "window", "door", "beam"];
        for plant in all.values().filter(|of| !built.contains(&of.asset.as_str())) {
            let at = [plant.place[0], plant.place[2]];
            assert!(
                near.iter().all(|road| road.distance(at) > 0.0)
                    && !houses.iter().any(|rings| is_within(rings, at)),
                "{plant:?}"
            );
        }
    }
    let links: Vec<&Road<'_>> = roads.iter().filter(|road| road.village.is_none()).collect();
    let bridges =
        roads.iter().flat_map(|road| road.bridges.windows(2)).filter(|pair| pair == &[false, true]).count();
    [villages, houses.len(), links.len(), bridges]
}

#[test]
fn villages_and_roads_are_sound_over_20_seeds() {
    let counts = (0..20).map(|seed| check_world(&seeded(COUNTRY, seed), 3000.0));
    let [villages, houses, links, bridges] =
        counts.fold([0; 4], |sums, counts| [0, 1, 2, 3].map(|at| sums[at] + counts[at]));
    assert!(
        villages > 50 && houses > 20 * villages && links > villages && bridges > 30,
        "{:?}",
        [villages, houses, links, bridges]
    );
}

#[test]
#[ignore = "it takes minutes: run it after a change to the sites or to the preset"]
fn the_default_world_is_sound_over_20_seeds() {
    let mut near = 0;
    for seed in 1..=20 {
        let world = seeded("default", seed);
        let (counts, places) = (check_world(&world, 9000.0), Random(seed).places(200, 9000.0));
        let land: Vec<_> = places.iter().filter(|&&at| world.height(at).unwrap() > 0.0).collect();
        let share = 100
            * land.iter().filter(|&&&at| world.nearest_village(at, 3000.0).unwrap().is_some()).count()
            / land.len();
        println!(
            "seed {seed}: {counts:?} villages, houses, links and bridges; {share}% of the land is near a village"
        );
        near += share;
    }
    assert!(near / 20 > 75);
}

#[test]
fn the_default_world_has_sound_villages() {
    let [villages, _, links, _] = check_world(&world("default"), 5000.0);
    assert!(villages >= 3 && links >= 3, "{villages} villages and {links} links");
}

#[test]
fn the_nearest_village_is_the_nearest_of_all() {
    let world = world(COUNTRY);
    let features = world.features(Area { center: [0.0; 2], size: 9000.0 }).unwrap();
    let all: Vec<_> = features
        .iter()
        .filter_map(|of| {
            if let Feature::Village { id, center, .. } = of { Some((*id, flat(*center))) } else { None }
        })
        .collect();
    for place in Random(3).places(200, 2500.0) {
        let away = |village: &&(u64, Place)| apart(village.1, [place[0], place[2]]);
        let expected = all.iter().filter(|of| away(of) <= 900.0).min_by(|a, b| away(a).total_cmp(&away(b)));
        assert_eq!(
            world.nearest_village(place, 900.0).unwrap().map(|found| found.id),
            expected.map(|of| of.0)
        );
    }
    assert!(all.len() > 10 && world.nearest_village([0.0; 3], f64::NAN).is_err());
}

#[test]
fn roads_climb_a_steep_slope_in_switchbacks_between_anchors() {
    let world = world(
        r#"land.height = "0.3 * clamp(x - 450, 0, 600)"
        sites = { spacing = 1500, villages = 0, anchors = 1, links = 1 }"#,
    );
    let features = world.features(Area { center: [750.0, 0.0], size: 1500.0 }).unwrap();
    let roads = roads(&features);
    let climbs = |road: &&Road<'_>| (road.points[0][1] - road.points[road.points.len() - 1][1]).abs() > 179.0;
    let road = roads.iter().find(climbs).expect("a road climbs the slope");
    let on_slope: Vec<f64> =
        road.points.iter().filter(|at| (450.0..1050.0).contains(&at[0])).map(|at| at[2]).collect();
    let turns = on_slope.windows(3).filter(|z| (z[1] - z[0]) * (z[2] - z[1]) < 0.0).count();
    assert!(turns >= 1 && on_slope.len() as f64 * 4.0 > 1300.0 && road.steepest() <= 0.12, "{turns} turns");
    assert!(road.misfit(&world).0 < 0.3 && features.iter().all(|feature| feature.kind() == "road"));
}

#[test]
fn what_is_streamed_is_what_chunks_hold_with_any_memory() {
    let world = world_with(&recipe(COUNTRY), |options| options.memory_bytes = 1 << 20);
    let (center, mut host) =
        (world.nearest_village([0.0; 3], 5000.0).unwrap().unwrap().center, Host::default());
    let mut observer = worldloom_core::Observer::at(center);
    (observer.terrain_range, observer.points_range) = (300.0, 300.0);
    world.set_observer(1, &observer).unwrap();
    host.settle(&world);
    assert!(world.is_ready(center, 40.0, Content::ALL).unwrap());
    let (streamed, fresh) = (instances::drawn(&world, host.shown.values()), self::world(COUNTRY));
    let made = pieces(&fresh, [center[0], center[2]], 40.0, Content::ALL);
    let expected = instances::drawn(&fresh, &made);
    for (id, instance) in
        expected.iter().filter(|(_, of)| apart([of.place[0], of.place[2]], [center[0], center[2]]) < 100.0)
    {
        assert!(
            streamed[id].distance(instance) < 1e-3 && streamed[id].place[1] == instance.place[1],
            "{instance:?}"
        );
    }
    let colliders =
        host.digests(|piece| matches!(piece, Piece::MeshCollider(mesh) if mesh.indices().len() <= 3000));
    let solid: Vec<&Piece> = made.iter().filter(|piece| matches!(piece, Piece::MeshCollider(_))).collect();
    assert!(!solid.is_empty() && solid.iter().all(|piece| colliders.contains(&piece.digest())));
    assert!(["cobble", "door", "rail"].iter().all(|asset| !instances::of(&expected, asset).is_empty()));
}

#[test]
fn the_default_world_starts_on_dry_land_near_a_village() {
    let mut recipe = recipe("default");
    for seed in 1..=10 {
        recipe.set_seed(seed);
        let world = world_with(&recipe, |_| {});
        let spawn = world.find_spawn([0.0; 3], 150.0).unwrap().unwrap();
        assert!(world.surface(spawn).unwrap().water_level.is_none(), "seed {seed}");
        assert!(world.nearest_village(spawn, 600.0).unwrap().is_some(), "seed {seed}");
    }
}

/// The search climbs this hill in a spiral.
#[test]
fn a_road_does_not_cross_itself() {
    let world = seeded(include_str!("../../../releases/0.1.0/default.toml"), 16);
    let features = world.features(Area { center: [-2643.0, 1608.0], size: 1500.0 }).unwrap();
    let roads = roads(&features);
    assert!(!roads.is_empty());
    for road in roads {
        assert!(road.misfit(&world).0 < 0.3, "{:?}", road.misfit(&world));
    }
}

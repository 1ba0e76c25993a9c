//! Roads, fences, buildings and villages from markers.

use super::villages::check_fences;
use super::{apart, flat, heights, pieces, roads};
use worldloom_core::{
    Area, Content, Feature, Marker, MarkerRole, MarkerShape, MaterialSlot, Observer, Piece, Recipe, Space,
    World, WorldOptions,
};
use worldloom_tests::host::Host;
use worldloom_tests::{instances, place, recipe, world, world_with};

const HILLS: &str = "noise.hills = { wavelength = 300, octaves = 4 }\nland.height = '25 * hills'\n";

fn marker(role: MarkerRole, target: &str, shape: MarkerShape, points: &[[f64; 2]]) -> Marker {
    let mut marker = Marker::new(role, target, shape);
    marker.points = points.iter().map(|&[x, z]| [x, 0.0, z]).collect();
    marker
}

fn with_markers(text: &str, markers: &[Marker]) -> Recipe {
    let mut recipe = recipe(text);
    markers
        .iter()
        .enumerate()
        .for_each(|(index, marker)| recipe.set_marker(&format!("m{index}"), marker, &Space::GLTF).unwrap());
    recipe
}

fn road(kind: &str, points: &[[f64; 2]]) -> Marker {
    marker(MarkerRole::Road, kind, MarkerShape::Path, points)
}

#[test]
fn crossing_roads_join_and_each_has_its_surface() {
    let lines = [
        ("asphalt", [[-200.0, -20.0], [10.0, 30.0], [200.0, 0.0]]),
        ("cobbles", [[-60.0, -150.0], [-50.0, 0.0], [-70.0, 150.0]]),
    ];
    let others = [
        ("tiles", [[60.0, -150.0], [50.0, 0.0], [70.0, 150.0]]),
        ("", [[-200.0, 90.0], [0.0, 100.0], [200.0, 90.0]]),
    ];
    let markers: Vec<Marker> = lines.iter().chain(&others).map(|(kind, points)| road(kind, points)).collect();
    let world = world_with(&with_markers(HILLS, &markers), |_| {});
    let features = world.features(Area { center: [0.0; 2], size: 500.0 }).unwrap();
    let roads = roads(&features);
    for (road, grade) in roads.iter().zip([0.1, 0.12, 0.2, 0.12]) {
        assert!(
            road.steepest() <= grade && road.misfit(&world).0 < 0.3,
            "{} and {:?}",
            road.steepest(),
            road.misfit(&world)
        );
    }
    let on_dirt = world.surfaces(&[[0.0, 0.0, 100.0], [0.0, 0.0, 110.0]]).unwrap();
    assert!(on_dirt[0].material_weights[3] > 0.95 && on_dirt[1].material_weights[3] == 0.0);

    let made = pieces(&world, [0.0; 2], 500.0, Content::ALL);
    let all = instances::drawn(&world, &made);
    for (asset, road, least) in [("cobble", 1, 9000), ("slab", 2, 225)] {
        let stones = instances::of(&all, asset);
        let grounds = heights(&world, stones.iter().map(|of| [of.place[0], of.place[2]]));
        assert!(stones.len() > least, "{} of {asset}", stones.len());
        for (stone, ground) in stones.iter().zip(grounds) {
            let at = [stone.place[0], stone.place[2]];
            assert!(
                roads[road].distance(at) < 0.1
                    && roads[0].distance(at) > 0.0
                    && (stone.place[1] - ground).abs() < 0.01,
                "{stone:?}"
            );
        }
    }
    // The asphalt lies just above the ground, and its v is the way along it in widths, across all chunks.
    let ribbons =
        made.iter().filter_map(|piece| if let Piece::Mesh(mesh) = piece { Some(mesh) } else { None });
    let mut vertices = Vec::new();
    for mesh in ribbons.filter(|mesh| mesh.material_slot() == MaterialSlot::Road) {
        vertices
            .extend(mesh.positions().iter().zip(mesh.uvs()).map(|(&at, &uv)| (place(mesh.origin(), at), uv)));
    }
    let grounds = heights(&world, vertices.iter().map(|(at, _)| [at[0], at[2]]));
    assert!(vertices.iter().zip(grounds).all(|((at, _), ground)| (0.04..0.45).contains(&(at[1] - ground))));
    vertices.retain(|(_, uv)| uv[0] == 0.0);
    vertices.sort_by(|a, b| a.1[1].total_cmp(&b.1[1]));
    let step = |pair: &[([f64; 3], [f32; 2])]| {
        (
            apart([pair[0].0[0], pair[0].0[2]], [pair[1].0[0], pair[1].0[2]]),
            6.0 * f64::from(pair[1].1[1] - pair[0].1[1]),
        )
    };
    assert!(
        vertices.len() > 400
            && vertices
                .windows(2)
                .map(step)
                .all(|(metres, by_uv)| (metres - by_uv).abs() <= 0.1 * metres + 1e-3 && metres < 2.3)
    );
}

#[test]
fn rails_meet_their_sockets_on_cliffs_and_far_away() {
    for offset in [0.0, 1e9] {
        let corners = [[0.0, 0.0], [90.0, 10.0], [60.0, 70.0], [-20.0, 50.0]]
            .map(|corner| corner.map(|at| at + offset));
        let fence = marker(MarkerRole::Fence, "", MarkerShape::Area, &corners);
        let world = world_with(&with_markers(&HILLS.replace("25", "400"), &[fence]), |_| {});
        let all = instances::drawn(&world, &pieces(&world, [offset; 2], 300.0, Content::POINTS));
        let rails = check_fences(&world, &all, |_| true);
        assert!(rails > 200 && rails == 2 * instances::of(&all, "post").len());
    }
}

#[test]
fn a_building_with_a_courtyard_is_levelled_and_faces_its_road() {
    let run = [
        [0.0, 0.0],
        [30.0, 0.0],
        [30.0, 24.0],
        [0.0, 24.0],
        [0.0, 0.0],
        [8.0, 8.0],
        [22.0, 8.0],
        [22.0, 16.0],
        [8.0, 16.0],
    ];
    let markers =
        [marker(MarkerRole::Building, "", MarkerShape::Area, &run), road("", &[[44.0, -50.0], [44.0, 70.0]])];
    let world = world_with(&with_markers(HILLS, &markers), |_| {});
    let features = world.features(Area { center: [0.0; 2], size: 20.0 }).unwrap();
    let [Feature::Building { rings, level, door, .. }] = &features[..] else { panic!("{features:?}") };
    assert!(rings.len() == 2 && (door[0] - 30.0).abs() < 1e-9);
    assert!(heights(&world, run).iter().all(|ground| (ground - f64::from(*level)).abs() < 0.05));
    let spawn = world.find_spawn([4.0, 0.0, 12.0], 100.0).unwrap().unwrap();
    assert!(world.field_values("building_distance", &[spawn]).unwrap()[0] > 1.0);

    let bow = marker(
        MarkerRole::Building,
        "",
        MarkerShape::Area,
        &[[0.0, 0.0], [9.0, 9.0], [9.0, 0.0], [0.0, 9.0]],
    );
    let error = recipe(HILLS).set_marker("barn", &bow, &Space::GLTF).unwrap_err().to_string();
    assert!(error.contains("`barn`") && error.contains("intersects itself at 4.50, 4.50"), "{error}");
}

#[test]
fn a_placed_village_takes_its_squares_roads() {
    let text = "sites = { spacing = 1200, links = 1 }\nmarkers.home = { role = 'village', shape = 'points', points = [[100, 0, -50]] }";
    let world = world(text);
    let village = world.nearest_village([0.0; 3], 600.0).unwrap().unwrap();
    assert!(apart([village.center[0], village.center[2]], [100.0, -50.0]) < 40.0);
    let features = world.features(Area { center: [100.0, -50.0], size: 400.0 }).unwrap();
    let (streets, links): (Vec<_>, Vec<_>) =
        roads(&features).into_iter().partition(|road| road.village == Some(village.id));
    let joins = |end: &[f64; 3]| streets.iter().any(|street| street.distance(flat(*end)) < -2.0);
    assert!(
        links.len() == 4
            && links.iter().all(|link| joins(&link.points[0]) || joins(&link.points[link.points.len() - 1]))
    );
}

#[test]
fn moving_a_marker_rebuilds_what_it_changes_and_without_a_network_no_more() {
    for (sites, is_local) in [("", true), ("sites.spacing = 1000", false)] {
        let at = |z: f64| {
            with_markers(
                &format!("{}{sites}\nscatter.s.assets.bush = 1", HILLS.replace("25", "8")),
                &[road("asphalt", &[[-300.0, z], [300.0, z]])],
            )
        };
        let settled = |world: &World, host: &mut Host| {
            let mut observer = Observer::at([0.0; 3]);
            (observer.terrain_range, observer.points_range) = (1500.0, 900.0);
            world.set_observer(1, &observer).unwrap();
            host.settle(world);
        };
        let (mut world, mut host, mut fresh) =
            (world_with(&at(20.0), |_| {}), Host::default(), Host::default());
        settled(&world, &mut host);
        let before = host.added.len();
        world.set_recipe(&at(-30.0)).unwrap();
        settled(&world, &mut host);
        settled(&world_with(&at(-30.0), |_| {}), &mut fresh);
        assert_eq!(host.digests(|_| true), fresh.digests(|_| true));
        assert!(
            !is_local || host.added.len() - before < before / 3,
            "{} of {before}",
            host.added.len() - before
        );
    }
}

#[test]
fn mistakes_are_refused_by_name() {
    for (text, words) in [
        ("sites.road = 'asfalt'", "did you mean `asphalt`"),
        ("sites.spacing = 600", "too small for their villages"),
        ("villages.v.buildings = { hous = 1 }", "did you mean `house`"),
        ("villages.v.suitability = 'road_distance'", "not known yet"),
        ("roads.r.material = 'tar'", "unknown material"),
        ("sites = {}\nfences.f.post = 'pole'", "unknown asset"),
        ("buildings.b.wall_colors = []", "no colour"),
        ("markers.m = { role = 'road', shape = 'path', points = [[0, 0, 0], [0, 9, 0]] }", "length or width"),
        (
            "markers.m = { role = 'fence', target = 'wod', shape = 'path', points = [[0, 0, 0], [9, 0, 0]] }",
            "did you mean `wood`",
        ),
    ] {
        let error = Recipe::from_text(text)
            .and_then(|recipe| World::new(&recipe, WorldOptions::default()))
            .err()
            .unwrap();
        assert!(error.to_string().contains(words) && error.line_and_column().is_some(), "{error}");
    }
}

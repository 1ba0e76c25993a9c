use super::scattered;
use worldloom_core::{AssetKind, ColliderShape, Quality, Recipe, Season, Space};
use worldloom_tests::instances::{around_origin, of};
use worldloom_tests::{Random, recipe, world, world_with};

#[test]
fn poses_and_assemblies_put_each_mesh_in_its_place() {
    let all = scattered(
        "assets.leg = { offset = [0, 1, 0], scale = [1, 3, 1] }
        assets.pair = { parts = [{ asset = 'leg', offset = [2, 0, 0] }, { asset = 'leg', offset = [-2, 0, 0], scale = 0.5 }] }
        assets.table = { rotation = [0, 90, 0], parts = [{ asset = 'pair' }, { asset = 'rock', offset = [0, 5, 0] }] }
        assets.fixed = { force_scale = true, scale = [2, 2, 2] }
        markers.a = { role = 'custom', target = 'table', shape = 'points', points = [[10, 0, 1]], scales = [2] }
        markers.b = { role = 'custom', target = 'fixed', shape = 'points', points = [[0, 0, 0]], scales = [7] }",
        256.0,
    );
    let mut found: Vec<_> = all
        .values()
        .map(|of| (of.asset.as_str(), of.place.map(|at| at.round() as i32), of.scale[1] as i32))
        .collect();
    found.sort();
    assert_eq!(
        found,
        [("fixed", [0, 0, 0], 2), ("leg", [10, 1, 5], 3), ("leg", [10, 2, -3], 6), ("rock", [10, 10, 1], 2)]
    );
}

#[test]
fn isolating_hides_the_others_and_disabling_hands_their_points_on() {
    let with = |setting: &str| {
        let rules = "scatter.big = { assets = { rock = 1, a = 1 }, priority = -1 }\nscatter.low = { assets = { b = 1 }, spacing = 2 }";
        scattered(
            &format!(
                "{rules}\nassets.a = {{ {} }}\nassets.b = {{ {} }}",
                setting.replace("isolate = true", ""),
                setting.replace("enabled = false", "")
            ),
            256.0,
        )
    };
    let (all, isolated, disabled) = (with(""), with("isolate = true"), with("enabled = false"));
    assert!(isolated.len() > 1000 && isolated.values().eq(of(&all, "b")));
    assert!(
        of(&disabled, "a").is_empty()
            && of(&disabled, "rock").len() == of(&all, "a").len() + of(&all, "rock").len()
    );
}

#[test]
fn options_reach_the_host_in_its_units() {
    let text = "[assets.hut]
        actor = true
        bounds = [[-1, 0, -2], [1, 3, 2]]
        bounds_scale = [0.5, 1, 1]
        collider.shape = 'box'
        render = { material = 'thatch', cast_shadow = false, quality = 'high', cull_distance = [20, 30] }
        [assets.ghost]
        render.collision = false
        [scatter.s]
        assets = { hut = 1 }";
    let world = world_with(&recipe(text), |options| options.space = Space::UNREAL);
    let [ghost, hut] = world.assets() else { panic!("two assets") };
    let (render, collider) = (hut.render(), hut.collider().unwrap());
    assert!(
        hut.kind() == AssetKind::Actor
            && ghost.collider().is_none()
            && hut.bounds().max == [50.0, 200.0, 300.0]
    );
    assert!(collider.shape == ColliderShape::Box && collider.bounds.min == [-100.0, -200.0, 0.0]);
    assert!(render.material == "thatch" && !render.cast_shadow && render.quality == Quality::High);
    let chunk = worldloom_tests::chunk(&world, 0, 0, 0);
    let worldloom_core::Piece::Points(points) = &chunk.pieces[2] else { panic!("no points") };
    assert!(
        render.cull_distance == Some([2000.0, 3000.0])
            && points.ranges().iter().all(|range| (2000.0..=3000.0).contains(range))
    );
}

#[test]
fn seasons_and_distance_have_meshes_of_their_own() {
    let world = world(
        "assets.oak = { shape = 'broadleaf', seasons.spring = { shape = 'conifer', color = '#0000ff' } }",
    );
    let oak = &world.assets()[0];
    let [spring, summer, autumn, winter] =
        [Season::Spring, Season::Summer, Season::Autumn, Season::Winter].map(|of| oak.mesh_in(of, false));
    let sums = [spring, summer, autumn]
        .map(|mesh| [0, 1, 2].map(|part| mesh.colors().iter().map(|of| u32::from(of[part])).sum::<u32>()));
    assert_eq!(sums.map(|sum| (0..3).max_by_key(|&part| sum[part]).unwrap()), [2, 1, 0]);
    assert!(autumn.positions() == summer.positions() && winter.positions() != summer.positions());
    let simple = oak.mesh_in(Season::Summer, true);
    assert!(
        simple.indices().len() * 4 < summer.indices().len() && (simple.bounds().max[1] - 10.0).abs() < 1e-4
    );
}

/// A square of 2 m at a height of 1 m, facing up, under a node that doubles it and a node that moves it.
fn table_top() -> (String, Vec<u8>) {
    let corners = [[-1.0f32, 1.0, -1.0], [-1.0, 1.0, 1.0], [1.0, 1.0, -1.0], [1.0, 1.0, 1.0]];
    let json = serde_json::json!({
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "translation": [3, 0, 0], "children": [1] }, { "scale": [2, 2, 2], "mesh": 0 }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 }, "mode": 5 }] }],
        "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 4, "type": "VEC3" }],
        "bufferViews": [{ "buffer": 0, "byteLength": 48 }],
        "buffers": [{ "uri": "table%20top.bin", "byteLength": 48 }],
    });
    (json.to_string(), corners.as_flattened().iter().flat_map(|part| part.to_le_bytes()).collect())
}

fn with_table(json: &[u8], rest: &str) -> worldloom_core::Result<Recipe> {
    Recipe::from_bytes(
        "recipe",
        format!("assets.table.path = 'props/table.gltf'\n{rest}").as_bytes(),
        |path| match path {
            "props/table.gltf" => Ok(json.to_vec()),
            "props/table top.bin" => Ok(table_top().1),
            _ => Err(std::io::ErrorKind::NotFound.into()),
        },
    )
}

#[test]
fn detail_grows_on_a_gltf_mesh_within_its_limits() {
    let grown = |host: &str, limits: &str| {
        let rules = format!(
            "scatter.big = {{ assets = {{ {host} = 1 }}, spacing = 40, scale = [1, 1], priority = -1 }}
            scatter.low = {{ assets = {{ moss = 1 }}, source = 'meshes', hosts = ['{host}'], spacing = 0.4, {limits} }}"
        );
        let world = world_with(&with_table(table_top().0.as_bytes(), &rules).unwrap(), |_| {});
        let all = around_origin(&world, 256.0);
        let (hosts, moss) = (of(&all, host), of(&all, "moss"));
        assert!(moss.iter().all(|tuft| tuft.nearest(&moss) > 0.39 || host == "box"));
        let on_host = |tuft: &&worldloom_tests::instances::Instance| {
            Some(hosts.iter().find(|of| of.distance(tuft) < 8.0)?.to_local(tuft.place))
        };
        (moss.iter().filter_map(on_host).collect::<Vec<_>>(), hosts.len())
    };
    let (places, tables) = grown("table", "");
    assert!(
        places.len() > 40 * tables
            && places
                .iter()
                .all(|&[x, y, z]| (x - 3.0).abs() < 2.01 && (y - 2.0).abs() < 1e-4 && z.abs() < 2.01)
    );
    let (tops, sides) =
        (grown("box", "slope = [0, 10]").0, grown("box", "slope = [80, 90], host_height = [0.2, 0.6]").0);
    assert!(tops.len() > 20 && tops.iter().all(|at| (at[1] - 1.0).abs() < 1e-3), "{tops:?}");
    assert!(
        sides.len() > 20
            && sides
                .iter()
                .all(|at| (0.2..=0.6).contains(&at[1]) && (at[0].abs().max(at[2].abs()) - 0.5).abs() < 0.01)
    );
}

#[test]
fn damaged_meshes_are_refused_or_harmless() {
    let (original, mut random, mut refused) = (table_top().0, Random(5), 0);
    let cycle = original.replace("\"children\":[1]", "\"children\":[0,0]");
    assert!(with_table(cycle.as_bytes(), "").unwrap_err().to_string().contains("contain each other"));
    let numbers: Vec<usize> = original.match_indices(char::is_numeric).map(|(at, _)| at).collect();
    for _ in 0..400 {
        let (mut text, at) = (original.clone(), numbers[random.below(numbers.len())]);
        text.replace_range(at..=at, ["0", "7", "-1", "1e39", "4294967295", "null", "[]"][random.below(7)]);
        match with_table(text.as_bytes(), "scatter.s = { assets = { table = 1 }, spacing = 30 }") {
            Ok(recipe) => assert!(
                around_origin(&world_with(&recipe, |_| {}), 1.0).values().all(|of| of.place[1].is_finite())
            ),
            Err(_) => refused += 1,
        }
    }
    assert!((100..380).contains(&refused), "{refused}");
}

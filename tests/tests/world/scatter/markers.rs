use super::{EVERY_SCATTER, scattered};
use crate::streaming::observer;
use worldloom_core::{Marker, MarkerRole, MarkerShape, Piece, Recipe, Space};
use worldloom_tests::host::Host;
use worldloom_tests::instances::{Instance, around_origin, of};
use worldloom_tests::{chunk, ground, recipe, terrain, world, world_with};

const THREE_BIOMES: &str = "
    biomes = { plain = {}, red = { color = '#ff0000', lowland = 'dirt' }, blue = { color = '#0000ff', lowland = 'snow' } }
    classifiers.all = { kind = 'patches', of = ['plain'] }
    [scatter.s]
    spacing = 2
    lists = [
      { biomes = ['plain'], assets = { grass = 1 } },
      { biomes = ['red'], assets = { cactus = 1 } },
      { biomes = ['blue'], assets = { conifer = 1 } },
    ]
    [markers]\n";

#[test]
fn biomes_are_painted_by_priority_and_stack_by_height() {
    let world = world(&format!(
        "{THREE_BIOMES}a = {{ role = 'biome', target = 'red', shape = 'area', smooth = false, points = [[0, 0, 0], [100, 0, 0], [0, 0, 100]], heights = [-5, 5] }}
        b = {{ role = 'biome', target = 'blue', shape = 'sphere', size = [60, 60, 60], priority = -1 }}
        c = {{ role = 'biome', target = 'blue', shape = 'box', center = [0, 50, 0], size = [500, 20, 500] }}
        deck = {{ role = 'scatter', target = 's', shape = 'triangles', points = [[30, 50, 30], [30, 50, 70], [70, 50, 30], [30, 50, 70], [70, 50, 70], [70, 50, 30]] }}"
    ));
    let all = around_origin(&world, 256.0);
    for Instance { asset, place: [x, y, z], .. } in all.values() {
        let is_red = *x > 0.0 && *z > 0.0 && x + z < 100.0;
        let expected = if *y == 50.0 || x.hypot(*z) <= 30.0 {
            "conifer"
        } else if is_red {
            "cactus"
        } else {
            "grass"
        };
        assert!(asset == expected || *x == 0.0 || *z == 0.0 || x + z == 100.0, "{asset} at {x}, {y}, {z}");
    }
    let under_deck = |of: &&Instance| [0, 2].iter().all(|&axis| (30.0..70.0).contains(&of.place[axis]));
    let [above, below] =
        [50.0, 0.0].map(|y| all.values().filter(under_deck).filter(|of| of.place[1] == y).count());
    assert!(above > 200 && above == below, "{above} and {below}");
    let (surface, chunk) = (world.surface([40.0, 0.0, 10.0]).unwrap(), chunk(&world, 0, 0, 0));
    assert!(
        world.biomes()[surface.biome].name == "red" && world.materials()[surface.material].name == "dirt"
    );
    assert_eq!(ground(&chunk).weights()[5 * 65 + 20][surface.material], 255);
}

#[test]
fn a_blend_dithers_the_border_within_its_range() {
    let all = scattered(
        &format!(
            "{THREE_BIOMES}a = {{ role = 'biome', target = 'red', shape = 'box', center = [500, 0, 0], size = [1000, 1000, 2000], blend = 20 }}"
        ),
        512.0,
    );
    let share = |low: f64| {
        let band: Vec<_> = all.values().filter(|of| (low..low + 5.0).contains(&of.place[0])).collect();
        band.iter().filter(|of| of.asset == "cactus").count() as f64 / band.len() as f64
    };
    let shares = [-25.0, -10.0, -2.5, 5.0, 20.0].map(share);
    assert!(
        shares[0] == 0.0
            && shares[4] == 1.0
            && shares.is_sorted_by(|a, b| a < b)
            && (0.3..0.7).contains(&shares[2]),
        "{shares:?}"
    );
}

#[test]
fn an_image_paints_each_biome_by_its_colour() {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, 2, 2);
    encoder.set_color(png::ColorType::Rgba);
    encoder
        .write_header()
        .unwrap()
        .write_image_data(
            [[250, 4, 0, 255], [0, 0, 255, 255], [255, 0, 0, 0], [9, 99, 199, 255]].as_flattened(),
        )
        .unwrap();
    let text = format!(
        "{THREE_BIOMES}map = {{ role = 'biome', shape = 'image', path = 'map.png', size = [200, 0, 100] }}"
    );
    let world =
        world_with(&Recipe::from_bytes("recipe", text.as_bytes(), |_| Ok(bytes.clone())).unwrap(), |_| {});
    for Instance { asset, place: [x, _, z], .. } in around_origin(&world, 256.0).values() {
        let is_top_row = (-50.0..0.0).contains(z) && (-100.0..100.0).contains(x);
        assert_eq!(
            asset,
            if !is_top_row {
                "grass"
            } else if *x < 0.0 {
                "cactus"
            } else {
                "conifer"
            }
        );
    }
}

#[test]
fn exclusions_remove_what_touches_them_and_little_else() {
    let rules = "assets.box.bounds = [[-0.5, 0, -0.5], [0.5, 1, 0.5]]
        scatter.s = { assets = { box = 1 }, spacing = 1.5, scale = [1, 1] }
        scatter.t = { assets = { bush = 1 }, bypass_exclusions = true }\n";
    let before = scattered(rules, 256.0);
    type Distance<'a> = &'a dyn Fn(f64, f64) -> f64;
    let cases: [(&str, Distance); 6] = [
        ("shape = 'sphere', size = [100, 4, 100]", &|x, z| x.hypot(z) - 50.0),
        ("shape = 'cylinder', size = [40, 9, 40]", &|x, z| x.hypot(z) - 20.0),
        ("shape = 'box', size = [80, 9, 20], rotation = [0, 90, 0]", &|x, z| {
            (x.abs() - 10.0).max(z.abs() - 40.0)
        }),
        ("shape = 'path', width = 6, points = [[-200, 0, -200], [200, 0, 200]]", &|x, z| {
            (x - z).abs() / 2f64.sqrt() - 3.0
        }),
        ("shape = 'area', smooth = false, points = [[0, 0, -900], [900, 0, 0], [0, 0, 900]]", &|x, _| -x),
        ("shape = 'box', center = [0, 7, 0], size = [99, 10, 99]", &|_, _| 9.0),
    ];
    for (shape, distance) in cases {
        let after = scattered(&format!("{rules}markers.m = {{ role = 'exclusion', {shape} }}"), 256.0);
        for (id, of) in &before {
            let away = if of.asset == "bush" { 9.0 } else { distance(of.place[0], of.place[2]) };
            assert!(
                (0.5..0.9).contains(&away) || after.get(id) == (away > 0.5).then_some(of),
                "{shape}: {of:?}"
            );
        }
    }
}

#[test]
fn splines_give_points_along_them_and_inside() {
    let circle: Vec<[f64; 3]> = (0..12)
        .map(|at| f64::from(at * 30).to_radians())
        .map(|at| [100.0 * at.cos(), 0.0, 100.0 * at.sin()])
        .collect();
    let with = |shape: &str| {
        let marker = format!(
            "markers.m = {{ role = 'scatter', target = 's', closed = true, points = {circle:?}, shape = '{shape}' }}"
        );
        scattered(
            &format!(
                "{marker}\nscatter.s = {{ source = 'markers', assets = {{ box = 1 }}, pattern = 'grid', spacing = 4 }}"
            ),
            256.0,
        )
    };
    let (along, inside) = (with("path"), with("area"));
    let posts = of(&along, "box");
    assert_eq!(posts.len(), 157);
    for post in &posts {
        let ([x, _, z], ahead) = (post.place, post.to_world([1.0 / post.scale[0], 0.0, 0.0]));
        assert!((x.hypot(z) - 100.0).abs() < 0.1 && (post.nearest(&posts) - 4.0).abs() < 0.02);
        assert!((x * ahead[2] - z * ahead[0]) / 100.0 > 0.999, "it looks along the circle");
    }
    assert!(
        (1930..2000).contains(&inside.len())
            && inside.values().all(|of| of.place[0].hypot(of.place[2]) < 100.1)
    );
}

#[test]
fn typed_specific_and_custom_points_enter_at_their_own_steps() {
    let all = scattered(
        &format!(
            "assets.hut = {{ bounds = [[-9, 0, -9], [9, 4, 9]], children.c = {{ assets = {{ flower = 1 }} }} }}
            {THREE_BIOMES}red = {{ role = 'biome', target = 'red', shape = 'box', center = [60, 0, 0], size = [20, 20, 20] }}
            typed = {{ role = 'scatter', target = 's', shape = 'points', points = [[60.5, 9, 0.5], [90.5, 9, 0.5]] }}
            specific = {{ role = 'asset', target = 'hut', shape = 'points', points = [[0, 9, 60]] }}
            custom = {{ role = 'custom', target = 'hut', shape = 'points', points = [[0, 0.25, -60]], on_ground = false }}"
        ),
        256.0,
    );
    let at = |place: [f64; 3]| {
        all.values()
            .filter(|of| of.place == place)
            .map(|of| of.asset.as_str())
            .collect::<std::collections::BTreeSet<_>>()
    };
    assert_eq!([at([60.5, 0.0, 0.5]), at([90.5, 0.0, 0.5])], [["cactus"].into(), ["grass"].into()]);
    assert_eq!([at([0.0, 0.0, 60.0]), at([0.0, 0.25, -60.0])], [["flower", "hut"].into(), ["hut"].into()]);
    let grass_in = |z: f64| {
        of(&all, "grass").iter().filter(|of| of.place[0].abs().max((of.place[2] - z).abs()) < 9.0).count()
    };
    assert!(grass_in(60.0) == 0 && grass_in(-60.0) > 30);
}

#[test]
fn a_hosts_marker_is_the_same_in_every_space() {
    let rules = "scatter.s = { assets = { box = 1 }, spacing = 3 }\n";
    let in_text = "markers.m = { role = 'exclusion', shape = 'box', center = [20, 0, -30], size = [90, 8, 20], rotation = [0, 60, 0] }
        markers.t = { role = 'scatter', target = 's', shape = 'triangles', points = [[0, 9, 0], [0, 9, 50], [50, 9, 0]] }";
    let expected = scattered(&format!("{rules}{in_text}"), 256.0);
    let (sine, cosine) = 30f64.to_radians().sin_cos();
    let spaces = [
        (Space::GODOT, [0.0, sine, 0.0, cosine], [90.0, 8.0, 20.0], [0, 2, 1]),
        (Space::UNITY, [0.0, -sine, 0.0, cosine], [90.0, 8.0, 20.0], [0, 2, 1]),
        (Space::UNREAL, [0.0, 0.0, -sine, cosine], [9000.0, 2000.0, 800.0], [0, 1, 2]),
    ];
    for (space, rotation, size, order) in spaces {
        let (mut recipe, mut volume) =
            (recipe(rules), Marker::new(MarkerRole::Exclusion, "", MarkerShape::Box));
        (volume.center, volume.rotation, volume.size) = (space.to_host([20.0, 0.0, -30.0]), rotation, size);
        let mut deck = Marker::new(MarkerRole::Scatter, "s", MarkerShape::Triangles);
        deck.points =
            order.map(|at| space.to_host([[0.0, 9.0, 0.0], [0.0, 9.0, 50.0], [50.0, 9.0, 0.0]][at])).into();
        recipe.set_marker("m", &volume, &space).and_then(|()| recipe.set_marker("t", &deck, &space)).unwrap();
        volume.size[0] = f64::NAN;
        assert!(recipe.set_marker("m", &volume, &space).unwrap_err().to_string().contains("`size`"));
        assert!(around_origin(&world_with(&recipe, |_| {}), 256.0) == expected, "{space:?}");
    }
}

#[test]
fn moving_a_marker_regenerates_only_what_it_touches() {
    let stream = |recipe: &Recipe| {
        let (world, mut host) = (world_with(recipe, |_| {}), Host::default());
        world.set_observer(0, &observer([0.0, -1e3, 0.0], 500.0, 450.0, 200.0)).unwrap();
        host.settle(&world);
        (world, host)
    };
    let mut recipe = recipe(
        &EVERY_SCATTER
            .replace("spacing = ", "tile_size = 64, spacing = ")
            .replace("tile_size = 64, spacing = 2.5", "spacing = 2.5\nrange = 150"),
    );
    let (mut world, mut host) = stream(&recipe);
    let digests =
        |host: &Host| host.digests(|piece| terrain(piece).is_none_or(|mesh| mesh.level().is_some()));
    let unmarked = digests(&host);
    let roles = [
        (MarkerRole::Biome, "heath", MarkerShape::Sphere),
        (MarkerRole::Exclusion, "", MarkerShape::Box),
        (MarkerRole::Asset, "boulder", MarkerShape::Points),
    ];
    for (role, target, shape) in roles {
        for x in [Some(-60.0), Some(-30.0), None] {
            let (mut marker, first_new) = (Marker::new(role, target, shape), host.added.len() as u64 + 1);
            (marker.center, marker.size, marker.points) =
                ([x.unwrap_or(0.0), 0.0, -25.0], [30.0, 300.0, 30.0], vec![[0.0; 3]]);
            if x.is_some() {
                recipe.set_marker("m", &marker, &Space::GLTF).unwrap()
            } else {
                recipe.remove_marker("m")
            }
            world.set_recipe(&recipe).unwrap();
            host.settle(&world);
            assert_eq!(digests(&host), x.map_or(unmarked.clone(), |_| digests(&stream(&recipe).1)));
            let rebuilt: Vec<&Piece> = host.shown.range(first_new..).map(|(_, piece)| piece).collect();
            assert!(
                !rebuilt.is_empty() && rebuilt.len() * 3 < host.shown.len(),
                "{role:?}: {} of {}",
                rebuilt.len(),
                host.shown.len()
            );
            let far = rebuilt.iter().filter(|piece| {
                matches!(piece, Piece::Points(of) if world.assets()[of.asset()].name() != "boulder")
                    && piece.origin()[0].abs() > 380.0
            });
            assert_eq!(far.map(|piece| piece.origin()).collect::<Vec<_>>(), [[0.0; 3]; 0], "{role:?}");
            assert_eq!(rebuilt.iter().any(|piece| terrain(piece).is_some()), role == MarkerRole::Biome);
        }
    }
}

#[test]
fn a_tilted_volume_removes_all_that_pierces_it() {
    let all = scattered(
        "assets.pole.bounds = [[-0.1, 0, -0.1], [0.1, 30, 0.1]]
        scatter.s = { assets = { pole = 1 }, spacing = 2 }
        markers.m = { role = 'exclusion', shape = 'box', center = [0, 15, 0], size = [40, 1, 40], rotation = [0, 0, 20] }",
        256.0,
    );
    let within =
        |reach: f64| all.values().filter(|of| of.place[0].abs().max(of.place[2].abs()) < reach).count();
    assert!(within(18.5) == 0 && within(23.0) > 30);
}

//! The bits that every machine must give. CI runs this on x86-64, ARM64 and Windows.

use std::fmt::Write;
use worldloom_core::{
    Area, Brush, ChunkKey, Content, Edit, Marker, MarkerRole, MarkerShape, Mismatch, Piece, Recipe, Space,
    World,
};
use worldloom_tests::{Random, chunk, ground, map, recipe, world, world_with};

const EVERY_FEATURE: &str = include_str!("../recipes/every-feature.toml");

/// FNV-1a, which owes nothing to the code under test.
fn fold(values: impl IntoIterator<Item = u64>) -> String {
    let step = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01B3);
    format!("{:016x}", values.into_iter().flat_map(u64::to_le_bytes).fold(0xCBF2_9CE4_8422_2325, step))
}

/// Nine of full detail, one more coarse, and two far away.
fn keys() -> Vec<ChunkKey> {
    let near = (0..9).map(|index| (0, index % 3 * 7 - 7, index / 3 * 7 - 7));
    near.chain([(3, -1, 0), (0, 7_812_500, -7_812_500), (7, 2, -3)])
        .map(|(level, x, z)| ChunkKey { level, x, z })
        .collect()
}

fn digests(world: &World, keys: Vec<ChunkKey>, content: Content) -> Vec<u64> {
    let mut chunks: Vec<_> = world.generate(keys, content).map(Result::unwrap).collect();
    chunks.sort_by_key(|chunk| chunk.key);
    chunks.iter().flat_map(|chunk| &chunk.pieces).map(Piece::digest).collect()
}

/// A line per layer, so that a mismatch names the first one that differs.
fn hashes(world: &World, keys: &[ChunkKey]) -> String {
    let of_map = |layers: &[&str]| {
        let bands = world.map(layers, Area { center: [100.0, -300.0], size: 2400.0 }, 48).unwrap();
        fold(bands.flat_map(|band| band.unwrap().concat()).map(|value| value.to_bits().into()))
    };
    let places = Random(1).places(200, 1200.0);
    let surfaces = world.surfaces(&places).unwrap();
    let numbers =
        surfaces.iter().flat_map(|at| [at.height].into_iter().chain(at.normal).chain(at.material_weights));
    let models = world
        .assets()
        .iter()
        .flat_map(|asset| asset.mesh().positions().iter().chain(asset.mesh().normals()).flatten());
    let layers = [
        ("land", of_map(&["land"])),
        ("climate", of_map(&["temperature", "precipitation"])),
        (
            "biomes",
            fold(world.biome_weights(&places).unwrap().iter().map(|weight| (weight + 0.0).to_bits().into())),
        ),
        ("water", of_map(&["relief", "sediment", "water_distance", "water_depth", "flow_x", "flow_z"])),
        ("ground", of_map(&["height", "slope", "curvature"])),
        ("meshes", fold(digests(world, keys.to_vec(), Content::MESHES))),
        ("assets", fold(models.map(|part| part.to_bits().into()))),
        ("scatter", fold(digests(world, keys.to_vec(), Content::POINTS))),
        ("detail", fold(digests(world, keys[8..].to_vec(), Content::DETAIL))),
        ("colliders", fold(digests(world, keys.to_vec(), Content::COLLIDERS))),
        ("queries", fold(numbers.map(|number| number.to_bits().into()))),
    ];
    layers.map(|(layer, hash)| format!("{layer} {hash}\n")).concat()
}

#[test]
fn presets_keep_their_bits() {
    for name in Recipe::preset_names() {
        insta::assert_snapshot!(name, hashes(&world(name), &keys()[..10]));
    }
}

#[test]
fn the_eroded_world_keeps_its_bits_far_away() {
    insta::assert_snapshot!(
        "default-far-away",
        fold(digests(&world("default"), keys().split_off(10), Content::ALL))
    );
}

#[test]
fn every_feature_keeps_its_bits() {
    insta::assert_snapshot!("every-feature", hashes(&world(EVERY_FEATURE), &keys()));
    let foreign = map(&world(EVERY_FEATURE), "foreign", Area { center: [0.0; 2], size: 900.0 }, 48);
    insta::assert_snapshot!("foreign-noise", fold(foreign.iter().map(|value| value.to_bits().into())));
    let flat = recipe(&EVERY_FEATURE.replace("[terrain]", "[terrain]\nshading = \"flat\""));
    insta::assert_snapshot!(
        "every-feature-flat-in-unreal",
        hashes(&world_with(&flat, |options| options.space = Space::UNREAL), &keys()[..9])
    );
}

#[test]
fn every_step_of_scatter_keeps_its_bits() {
    let world = world_with(&recipe(include_str!("../recipes/every-scatter.toml")), |options| {
        options.vertex_arrays.canopy = true
    });
    let markers: Vec<_> =
        (0..4).map(|index| ChunkKey { level: 0, x: index % 2 - 1, z: index / 2 - 1 }).collect();
    insta::assert_snapshot!(
        "every-scatter",
        hashes(&world, &keys()) + "markers " + &fold(digests(&world, markers, Content::ALL))
    );
}

#[test]
fn all_that_is_built_keeps_its_bits() {
    let world = world(include_str!("../recipes/every-site.toml"));
    let keys: Vec<_> = world.chunk_keys(Area { center: [0.0; 2], size: 500.0 }, 0).unwrap().collect();
    let features = world.features(Area { center: [0.0; 2], size: 1000.0 }).unwrap();
    let places = features.iter().flat_map(|feature| feature.lines()).flatten().flatten();
    let kinds =
        ["road", "building", "village"].map(|kind| features.iter().filter(|of| of.kind() == kind).count());
    let contents = [Content::MESHES, Content::POINTS, Content::DETAIL, Content::COLLIDERS];
    let pieces = contents.map(|content| fold(digests(&world, keys.clone(), content)));
    insta::assert_snapshot!(
        "every-site",
        format!("{kinds:?}\nplans {}\npieces {pieces:?}", fold(places.map(f64::to_bits)))
    );
}

#[test]
fn caves_keep_their_bits() {
    let dungeons =
        [("automaton", "smooth"), ("walk", "blocks"), ("noise", "instances")].map(|(method, output)| {
            let world = world(&format!(
                "dungeon = {{ grid_size = [70, 40], method = '{method}', output = '{output}' }}"
            ));
            format!(
                "{method} {}\n",
                fold(world.dungeon_chunk(Content::ALL).unwrap().pieces.iter().map(|piece| piece.digest()))
            )
        });
    let world = world(include_str!("../recipes/every-cave.toml"));
    let [x, _, z] = world.nearest_cave([0.0; 3], 2000.0).unwrap().unwrap().place;
    let keys: Vec<_> = world.chunk_keys(Area { center: [x, z], size: 200.0 }, 0).unwrap().collect();
    insta::assert_snapshot!(
        "every-cave",
        dungeons.concat() + "endless " + &fold(digests(&world, keys, Content::ALL))
    );
}

#[test]
fn threads_and_order_change_nothing() {
    let with_threads = |threads| world_with(&recipe("default"), |options| options.threads = threads);
    let keys = || keys()[6..11].to_vec();
    let expected = digests(&with_threads(1), keys(), Content::ALL);
    for threads in [1, 2, 8] {
        let (mut random, mut shuffled) = (Random(threads as u64), keys());
        (1..shuffled.len()).for_each(|index| shuffled.swap(index, random.below(index + 1)));
        assert_eq!(digests(&with_threads(threads), shuffled, Content::ALL), expected);
    }
}

/// The numbers themselves, so that a reviewer can see how a change moves them.
#[test]
fn buffers_in_plain_numbers() {
    let world = world("default");
    let (chunk, mut text) = (chunk(&world, 0, -1, 2), String::new());
    let mesh = ground(&chunk);
    writeln!(text, "origin {:?}\n{:?}\nindices {:?}", mesh.origin(), mesh.bounds(), &mesh.indices()[..12])
        .unwrap();
    for at in [0, 1, 64, 2112, 4224] {
        writeln!(text, "vertex {at}: {:?}\n  normal {:?}", mesh.positions()[at], mesh.normals()[at]).unwrap();
        writeln!(text, "  tangent {:?}\n  uv {:?}", mesh.tangents()[at], mesh.uvs()[at]).unwrap();
        writeln!(text, "  weights {:?}\n  color {:?}", mesh.weights()[at], mesh.colors()[at]).unwrap();
    }
    for piece in &chunk.pieces {
        match piece {
            Piece::HeightMap(map) => {
                writeln!(text, "heights {} x {}: {:?}", map.columns(), map.rows(), &map.heights()[..3])
                    .unwrap()
            }
            Piece::Points(points) => {
                let (name, id) = (world.assets()[points.asset()].name(), points.ids()[0]);
                writeln!(text, "{} x {name}, first {id} at {:?}", points.ids().len(), points.positions()[0])
                    .unwrap();
                writeln!(text, "  rotation {:?} scale {:?}", points.rotations()[0], points.scales()[0])
                    .unwrap();
            }
            _ => {}
        }
    }
    insta::assert_snapshot!(text);
}

/// The file never changes: it stands for what players have stored.
#[test]
fn a_save_of_version_1_keeps_its_world_and_edits_keep_their_bits() {
    let save = include_bytes!("../releases/0.1.0/game.loomsave");
    let mut recipe = recipe(include_str!("../recipes/every-edit.toml"));
    recipe.set_parameter("tilt", 0.05).unwrap();
    let mut clearing = Marker::new(MarkerRole::Exclusion, "woods", MarkerShape::Area);
    (clearing.points, clearing.heights) =
        (vec![[60.0, 0.0, 60.0], [120.0, 0.0, 60.0], [90.0, 0.0, 120.0]], Some([-90.0, 90.0]));
    recipe.set_marker("clearing", &clearing, &Space::GLTF).unwrap();
    let replayed = world_with(&recipe, |_| {});
    let brush = |x: f64| Brush::new([x, 3.0, 0.3 * x], 14.5);
    let [first, second] = [20.0, -40.0]
        .map(|x| replayed.find_instance([x, 0.0, 9.0], 40.0, Content::COLLIDERS).unwrap().unwrap());
    let rotation = [0.1, 0.7, 0.0, 0.6];
    for edit in [
        Edit::Raise(brush(0.0), 4.0),
        Edit::Lower(brush(17.0), 2.5),
        Edit::Flatten(brush(-20.0)),
        Edit::Smooth(brush(-7.0)),
        Edit::Paint(brush(5.0), 2),
        Edit::Paint(brush(12.0), 1),
        Edit::Remove { id: first.id, near: first.place },
        Edit::Move {
            id: second.id,
            near: second.place,
            destination: [-20.0, 3.0, -6.0],
            rotation: Some(rotation),
        },
        Edit::Add { asset: 1, place: [4.0, 30.0, 4.0], rotation, scale: 1.25 },
    ] {
        replayed.edit(edit).unwrap();
    }
    let loaded = world_with(&Recipe::from_save(save, |_| panic!("it has no files")).unwrap(), |_| {});
    loaded.load(save, Mismatch::Refuse).unwrap();
    let keys = [(0, 0, 0), (0, -1, -1), (0, -1, 0), (2, 0, 0)].map(|(level, x, z)| ChunkKey { level, x, z });
    let [loaded, replayed] = [loaded, replayed].map(|world| fold(digests(&world, keys.into(), Content::ALL)));
    assert_eq!(loaded, replayed);
    insta::assert_snapshot!("save-version-1", loaded);
}

use serde_json::Value;
use worldloom_core::{ErrorKind, Piece, Recipe, World, WorldOptions};
use worldloom_tests::{Random, chunk, recipe, world, world_with};

fn digests(recipe: &Recipe) -> Vec<u64> {
    chunk(&world_with(recipe, |_| {}), 0, 1, -2).pieces.iter().map(Piece::digest).collect()
}

#[test]
fn errors_name_the_place_the_cause_and_the_fix() {
    let split = "[biomes.a]\n[biomes.b]\n[classifiers]\n";
    let mistakes = [
        "[land]\nhieght = 3",
        "[lnad]",
        " ",
        "seed = 1.5",
        "[noise]\nhills = {}\n[land]\nheight = \"6 * hils\"",
        "[land]\nheight = \"\"\"\n1 +\n  smothstep(0, 1, x)\"\"\"",
        "[land]\nheight = \"clamp(x, 1)\"",
        "[land]\nheight = \"2 x\"",
        "[land]\nheight = \"(1 + x\"",
        "[land]\nheight = \"1 / 0\"",
        "[land]\nheight = \"0 < x < 1\"",
        "[land]\nheight = \"slope\"",
        "[land]\nheight = hills",
        "[land]\nsize = 1e300",
        "[land]\nsea_level = nan",
        "[land]\nheight = inf",
        "[noise]\na = { kind = \"perln\" }",
        "[noise]\na = { octaves = 2.5 }",
        "[noise]\na = { wavelength = 0 }",
        "[noise]\na = { wavelength = \"big\" }",
        "[noise]\na = {}\n[fields]\na = 1",
        "[noise]\n\"my hills\" = {}",
        "[fields]\na = \"b + 1\"\nb = \"2 * c\"\nc = \"a\"",
        "[parameters]\np = { default = 5, min = 0, max = 1 }",
        "[rasters]\nr = { path = \"gone.tif\", cell = 1 }",
        "[rasters]\nr = { cell = 1 }",
        "format = 2\nnew_table = 1",
        "seed = 1\nseed = 2",
        "[biomes.a]\nlowland = \"gras\"",
        &format!("{split}s = {{ kind = \"split\", by = \"x\", below = \"a\", above = \"bb\" }}"),
        &format!("{split}s = {{ kind = \"split\", by = \"x\", below = \"a\", above = \"s\" }}"),
        &format!(
            "{split}s = {{ kind = \"patches\", of = [\"a\"] }}\nt = {{ kind = \"patches\", of = [\"b\"] }}"
        ),
        &format!(
            "{split}t = {{ kind = \"table\", temperature_edges = [1], precipitation_edges = [], cells = [[\"a\"]] }}"
        ),
        "[scatter.s]\nassets = { conifre = 1 }",
        "[scatter.s]\nassets = { rock = 1 }\nslope = [40, 10]",
        "[terrain]\nspacing = 100\n[scatter.s]\nassets = { rock = 1 }\nspacing = 0.1",
        "scatter.s = { assets = { rock = 1 }, spacing = 0.3, range = 2000 }",
        "scatter.s = { assets = { rock = 1 }, transform = \"basic_secondary\" }",
        "scatter.s = { assets = { rock = 1 }, filters = { wetness = [0, 1] } }",
        "scatter.s = { lists = [{ assets = { rock = 1 }, subtypes = [\"flat\"] }] }",
        "scatter.a.assets = { rock = 1 }\nscatter.b = { assets = { moss = 1 }, source = \"meshes\", hosts = [\"rock\"] }",
        "biomes.a.highland_mask = \"shade\"",
        "assets.a.parts = [{ asset = \"a\" }]",
        "assets.a.bounds = [[1, 0, 0], [0, 1, 1]]",
        "markers.m = { role = \"biome\", target = \"grund\", shape = \"box\", size = [1, 1, 1] }",
        "markers.m = { role = \"exclusion\", shape = \"path\", points = [[0, 0, 0], [1, 0, 0]] }",
        "markers.m = { role = \"asset\", target = \"rock\", shape = \"box\" }",
        "[runner]\nwidth = 9000",
        "runner.sections = 1000\nscatter.s = { assets = { rock = 1 }, spacing = 0.5 }",
        "{\n  \"land\": { \"height\": \"2 * zz\" }\n}",
        "{\n  \"land\": { \"size\": true }\n}",
        "{\n  \"seed\": 1,\n}",
        "{ \"seed\": 1, \"seed\": 2 }",
    ];
    let explain = |text: &str| {
        let error = Recipe::from_text(text).expect_err(text);
        assert!(error.kind() == ErrorKind::Recipe && error.line_and_column().is_some());
        format!("{error}\n\n")
    };
    insta::assert_snapshot!(mistakes.map(explain).concat());
}

#[test]
fn absurd_recipes_get_short_refusals() {
    let height = |text: String| format!("[land]\nheight = \"{text}\"");
    let chain: String = (0..900).map(|index| format!("f{index} = \"f{} + 1\"\n", index + 1)).collect();
    let cases = [
        (height("(".repeat(100_000)), "nests more than"),
        (height("-".repeat(100_000) + "x"), "nests more than"),
        (height("x".to_owned() + &"^x".repeat(100_000)), "nests more than"),
        (height("x".to_owned() + &" + x".repeat(100_000)), "in a row"),
        (height("y".repeat(1_000_000)), "unknown name"),
        (format!("[fields]\n{chain}f900 = 1"), "refer to each other"),
        (format!("seed = {}", "[".repeat(100_000)), "recurs"),
        (format!("{} = 1", "a.".repeat(100_000) + "a"), "recurs"),
        (format!("{{\"seed\": {}{}}}", "[".repeat(100_000), "]".repeat(100_000)), "nest more than"),
        ((0..2000).map(|index| format!("[biomes.b{index}]\n")).collect(), "2000 entries"),
        (" ".repeat(5 << 20), "at most 4 MiB"),
    ];
    for (text, cause) in cases {
        let message = Recipe::from_text(&text).expect_err(cause).to_string();
        assert!(message.contains(cause) && message.len() < 900, "{message}");
    }
}

#[test]
fn shared_fields_do_not_multiply_the_work() {
    let doublings: String =
        (0..60).map(|index| format!("f{index} = \"(f{0} + f{0}) / 2\"\n", index + 1)).collect();
    let world = world(&format!("[fields]\n{doublings}f60 = \"x\"\n[land]\nheight = \"f0\""));
    assert_eq!(world.height([6.0, 0.0, 0.0]).unwrap(), 6.0);
}

#[test]
fn damaged_recipes_never_panic() {
    let originals = [
        &include_bytes!("../../recipes/every-feature.toml")[..],
        include_bytes!("../../recipes/every-scatter.toml"),
    ];
    let (mut accepted, mut random) = (0, Random(3));
    for original in originals.into_iter().cycle().take(600) {
        let (mut bytes, at) = (original.to_vec(), random.below(original.len()));
        match random.below(3) {
            0 => bytes[at] = b"0919-.e\"[]{}(),=\n\\\xC3"[random.below(19)],
            1 => drop(bytes.drain(at..original.len().min(at + random.below(12)))),
            _ => bytes.truncate(at),
        }
        if let Ok(recipe) = Recipe::from_bytes("damaged", &bytes, |_| unreachable!()) {
            let world = world_with(&recipe, |_| {});
            assert!(
                world.surface([3.0, 0.0, 4.0]).unwrap().height.is_finite()
                    && !chunk(&world, 0, 0, 0).pieces.is_empty()
            );
            accepted += 1;
        }
    }
    assert!((50..550).contains(&accepted), "{accepted} of 600 were accepted");
}

#[test]
fn encodings_line_endings_and_json_give_the_same_world() {
    let original = recipe("default");
    let (text, windows) = (original.text(), original.text().replace('\n', "\r\n"));
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let variants = [
        format!("\u{FEFF}{windows}").into_bytes(),
        utf16(&format!("\u{FEFF}{windows}"), u16::to_le_bytes),
        utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        text.replace("seed = 1", "seed = 1.0").into_bytes(),
        // This also sorts the keys, which must not matter either.
        serde_json::to_vec_pretty(&toml::from_str::<toml::Table>(text).unwrap()).unwrap(),
    ];
    for bytes in variants {
        assert_eq!(
            digests(&Recipe::from_bytes("variant", &bytes, |_| unreachable!()).unwrap()),
            digests(&original)
        );
    }
    let legacy = Recipe::from_bytes("legacy", b"seed = 1\n# 20 \xB0C", |_| unreachable!()).unwrap_err();
    assert_eq!(legacy.line_and_column(), Some((2, 6)));
}

#[test]
fn backslashes_in_paths_reach_the_loader_as_slashes() {
    let toml = [r#""maps\terrain.tif""#, r#""maps\\terrain.tif""#, r"'maps\terrain.tif'"];
    let toml = toml.map(|path| format!("[rasters]\nr = {{ path = {path}, cell = 1 }}"));
    let json = [r"maps\terrain.tif", r"maps\/\u0074errain.tif"]
        .map(|path| format!(r#"{{"rasters": {{"r": {{"path": "{path}", "cell": 1}}}}}}"#));
    for text in toml.iter().chain(&json) {
        let mut asked = String::new();
        let load = |path: &str| {
            asked = path.into();
            Err(std::io::ErrorKind::NotFound.into())
        };
        assert!(Recipe::from_bytes("recipe", text.as_bytes(), load).is_err());
        assert_eq!(asked, "maps/terrain.tif", "{text}");
    }
}

#[test]
fn a_field_named_like_a_path_keeps_its_escapes() {
    let world = world(r#"{"fields": {"footpath": "1 # one\n + 10", "path": "footpath # two\n + 0.5"}}"#);
    assert_eq!(world.field_values("path", &[[0.0; 3]]).unwrap(), [11.5]);
}

#[test]
fn parameters_reach_fields_and_numeric_settings() {
    let text = |size: &str| {
        format!("[noise]\nn = {{ wavelength = \"2 * {size}\" }}\n[land]\nheight = \"{size} * n\"")
    };
    let mut adjustable =
        recipe(&format!("parameters.size = {{ default = 10, min = 0, max = 50 }}\n{}", text("size")));
    assert_eq!(digests(&adjustable), digests(&recipe(&text("10"))));
    adjustable.set_parameter("size", 30.0).unwrap();
    for (name, value, cause) in
        [("size", 51.0, "from 0 to 50"), ("size", f64::NAN, "NaN"), ("sise", 1.0, "did you mean `size`")]
    {
        assert!(adjustable.set_parameter(name, value).unwrap_err().to_string().contains(cause));
    }
    assert_eq!(digests(&adjustable), digests(&recipe(&text("30"))));
    adjustable.set_parameter("size", 0.0).unwrap();
    assert_eq!(
        World::new(&adjustable, WorldOptions::default()).err().unwrap().line_and_column(),
        Some((3, 20))
    );
}

#[test]
fn every_setting_is_described() {
    fn visit(schema: &Value, count: &mut usize) {
        let is_number = schema["type"]
            .as_array()
            .is_some_and(|types| types.iter().any(|of| of == "number" || of == "integer"));
        assert!(!is_number || schema["x-unit"].is_string(), "no unit: {schema}");
        assert!(
            !is_number || schema["x-field"] == true || schema["maximum"].is_number(),
            "no range: {schema}"
        );
        for (key, setting) in schema["properties"].as_object().into_iter().flatten() {
            assert!(
                setting["description"].as_str().is_some_and(|text| text.ends_with('.')),
                "{key} has no description"
            );
            assert!(
                setting.get("default").is_some()
                    || schema["required"].as_array().unwrap().contains(&key.as_str().into())
            );
            *count += 1;
            visit(setting, count);
        }
        let forms = schema["oneOf"].as_array().into_iter().flatten();
        forms
            .chain(schema.get("items"))
            .chain(schema.get("additionalProperties"))
            .for_each(|inner| visit(inner, count));
    }
    let mut count = 0;
    visit(&serde_json::from_str(&Recipe::schema()).unwrap(), &mut count);
    assert!(count > 80, "only {count} settings were found");
}

#[test]
fn the_recipes_in_the_manual_are_valid() {
    let pages = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let text: String = pages
        .chain([concat!(env!("CARGO_MANIFEST_DIR"), "/../README.md").into()])
        .filter(|path| path.is_file())
        .map(|path| std::fs::read_to_string(path).unwrap())
        .collect();
    let blocks = text.split("```toml\n").skip(1).map(|rest| rest.split("```").next().unwrap());
    let chunks: Vec<_> = blocks.map(|block| chunk(&world(block), 0, 0, 0)).collect();
    assert!(chunks.len() >= 3 && chunks.iter().all(|chunk| !chunk.pieces.is_empty()));
}

//! The command line, run as a user runs it.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};
use tempfile::tempdir;

fn command(folder: &Path, line: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_worldloom"));
    command.current_dir(folder).args(line.split(' '));
    command
}

fn stdout(Output { status, stdout, stderr }: Output) -> String {
    assert!(status.success(), "{}", String::from_utf8_lossy(&stderr));
    String::from_utf8(stdout).unwrap()
}

fn run(folder: &Path, line: &str) -> String {
    stdout(command(folder, line).output().unwrap())
}

fn png_size(path: &Path) -> (u32, u32) {
    png::Decoder::new(std::io::Cursor::new(fs::read(path).unwrap())).read_info().unwrap().info().size()
}

#[test]
fn the_hash_depends_on_the_world_and_not_on_how_it_is_made() {
    let folder = tempdir().unwrap();
    let hash = |flags: &str, simd: &str| {
        stdout(
            command(folder.path(), &format!("hash --size 500 --center -300,-900 {flags}"))
                .env("WORLDLOOM_SIMD", simd)
                .output()
                .unwrap(),
        )
    };
    let expected = hash("--threads 1", "");
    assert_eq!(expected.trim().len(), 16);
    for (flags, simd) in
        [("--threads 2", "avx2"), ("--threads 8", "baseline"), ("default --seed 1 --set mountains=1", "")]
    {
        assert_eq!(hash(flags, simd), expected);
    }
    assert_ne!(hash("--seed -1", ""), expected);
    let [before, after] = ["--layers", "--layers --set trees=0"].map(|flags| hash(flags, ""));
    let changed: Vec<&str> = before
        .lines()
        .zip(after.lines())
        .filter(|(a, b)| a != b)
        .map(|(a, _)| a.split(' ').next().unwrap())
        .collect();
    assert_eq!(changed, ["scatter", "colliders"]);
}

#[test]
fn init_gives_each_presets_world() {
    let folder = tempdir().unwrap();
    for preset in worldloom_core::Recipe::preset_names() {
        fs::write(folder.path().join("mine.toml"), run(folder.path(), &format!("init {preset}"))).unwrap();
        assert_eq!(run(folder.path(), "check mine.toml"), "mine.toml is valid\n");
        assert_eq!(
            run(folder.path(), "hash mine.toml --size 200"),
            run(folder.path(), &format!("hash {preset} --size 200"))
        );
    }
    assert!(serde_json::from_str::<serde_json::Value>(&run(folder.path(), "schema")).unwrap()["properties"]["land"].is_object());
}

#[test]
fn a_tif_holds_the_values_at_pixel_centres_and_reads_back_as_a_raster() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("a.toml"), "fields.f = \"x + 1000 * z\"").unwrap();
    run(folder.path(), "map a.toml --layer f --center -40,10 --size 140 --pixels 70 --out maps/f.TIF");
    fs::write(
        folder.path().join("maps/b.toml"),
        "rasters.f = { path = \"f.TIF\", cell = 2 }\nland.height = \"f\"",
    )
    .unwrap();
    run(folder.path(), "map maps/b.toml --size 140 --pixels 70 --out g.tif");
    for file in ["maps/f.TIF", "g.tif"] {
        let image = tiff::decoder::Decoder::new(fs::File::open(folder.path().join(file)).unwrap())
            .unwrap()
            .read_image();
        let Ok(tiff::decoder::DecodingResult::F32(values)) = image else { panic!("{file} is not float32") };
        assert!(
            values
                .into_iter()
                .eq((0..4900).map(|at| (2 * (at % 70) - 109 + 1000 * (2 * (at / 70) - 59)) as f32))
        );
    }
    for layer in ["shaded", "height", "biome", "temperature", "wind", "precipitation", "material"] {
        run(folder.path(), &format!("map --layer {layer} --pixels 400 --size 300"));
        assert!(matches!(png_size(&folder.path().join("map.png")), (500.., 400)));
    }
}

#[test]
fn the_scatter_report_ends_in_the_number_of_points() {
    let folder = tempdir().unwrap();
    fs::write(
        folder.path().join("r.toml"),
        "scatter.shrubs = { assets.bush = 1, spacing = 6, density = 0.5 }",
    )
    .unwrap();
    run(folder.path(), "points r.toml --size 256");
    let count = fs::read_to_string(folder.path().join("points.csv")).unwrap().lines().count() - 1;
    let report = run(folder.path(), "scatter r.toml --size 256");
    assert!(count > 200 && report.contains("shrubs") && report.contains("density"), "{report}");
    assert!(
        report.lines().last().unwrap().split_whitespace().any(|word| word == count.to_string()),
        "{report}"
    );
}

#[test]
fn features_are_geojson_with_rivers_that_run_downstream() {
    let folder = tempdir().unwrap();
    run(folder.path(), "features --size 5000");
    let text = fs::read(folder.path().join("features.geojson")).unwrap();
    let document: serde_json::Value = serde_json::from_slice(&text).unwrap();
    let rivers =
        document["features"].as_array().unwrap().iter().filter(|of| of["properties"]["kind"] == "river");
    let lines: Vec<_> = rivers.map(|river| river["geometry"]["coordinates"].as_array().unwrap()).collect();
    assert!(lines.len() > 3);
    assert!(
        lines.iter().all(|line| line.iter().map(|at| at[2].as_f64().unwrap()).is_sorted_by(|a, b| a >= b))
    );
}

#[test]
fn points_and_the_glb_hold_the_same_instances() {
    let folder = tempdir().unwrap();
    run(folder.path(), "points --center 768,-1e9 six-biomes --size 512 --no-detail");
    run(folder.path(), "generate --center 768,-1e9 six-biomes --size 512 --out here");
    let csv = fs::read_to_string(folder.path().join("points.csv")).unwrap();
    assert!(csv.starts_with("id,asset,x,y,z,") && png_size(&folder.path().join("here/map.png")).1 == 1024);
    let glb = fs::read(folder.path().join("here/world.glb")).unwrap();
    let word = |at: usize| u32::from_le_bytes(glb[at..at + 4].try_into().unwrap()) as usize;
    let document: serde_json::Value = serde_json::from_slice(&glb[20..20 + word(12)]).unwrap();
    let mut total = 0;
    for node in document["nodes"].as_array().unwrap() {
        let Some(accessor) =
            node["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"].as_u64()
        else {
            continue;
        };
        let count = csv.matches(&format!(",{},", node["name"].as_str().unwrap())).count();
        assert_eq!(document["accessors"][accessor as usize]["count"], count);
        total += count;
    }
    assert!(word(8) == glb.len() && total > 50 && total == csv.lines().count() - 1);

    run(folder.path(), "points --center 768,-1e9 six-biomes --size 300 --no-detail --out part.csv");
    let is_inside = |line: &&str| {
        let cells: Vec<f64> = line.split(',').skip(2).map(|cell| cell.parse().unwrap()).collect();
        (618.0..918.0).contains(&cells[0]) && (-150.0..150.0).contains(&(cells[2] + 1e9))
    };
    assert!(
        fs::read_to_string(folder.path().join("part.csv"))
            .unwrap()
            .lines()
            .skip(1)
            .eq(csv.lines().skip(1).filter(is_inside))
    );
}

#[test]
fn bad_input_exits_with_2_and_leaves_old_files_whole() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("bad.toml"), "[land]\nheight = \"1 +\"").unwrap();
    fs::write(folder.path().join("points.csv"), "old").unwrap();
    fs::write(folder.path().join("island.toml"), "land.size = 100").unwrap();
    let cases = [
        ("check bad.toml", "bad.toml:2:14"),
        ("hash island.toml --center 9000,0", "off the map"),
        ("check gone.toml", "cannot read"),
        ("generate defualt", "did you mean `default`"),
        ("hash --set mountain=1", "did you mean `mountains`"),
        ("hash --set mountains=9", "from 0 to 2"),
        ("hash --center 1", "comma"),
        ("hash --size -5", "size above 0"),
        ("hash --size nan", "size above 0"),
        ("hash --threads 9999", "at most 256"),
        ("points --size 1e9", "chunks"),
        ("map --layer hieght", "did you mean `height`"),
        ("map --pixels 0", "pixels"),
        ("map --pixels 900000 --out a.tif", "pixels"),
        ("map --out a.jpg", ".png or .tif"),
        ("map --size 9 --pixels 9 --out bad.toml/a.png", "cannot write"),
    ];
    for (line, words) in cases {
        let Output { status, stdout, stderr } = command(folder.path(), line).output().unwrap();
        let message = String::from_utf8_lossy(&stderr);
        assert!(
            status.code() == Some(2) && stdout.is_empty() && message.contains(words),
            "{line}: {message}"
        );
    }
    assert_eq!(fs::read_to_string(folder.path().join("points.csv")).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
#[cfg(unix)]
fn a_link_is_written_through_and_only_when_the_file_is_whole() {
    let folder = tempdir().unwrap();
    let real = folder.path().join("real.csv");
    fs::write(&real, "old").unwrap();
    std::os::unix::fs::symlink(&real, folder.path().join("link.csv")).unwrap();
    assert!(!command(folder.path(), "points --size 1e9 --out link.csv").output().unwrap().status.success());
    assert_eq!(fs::read_to_string(&real).unwrap(), "old");
    run(folder.path(), "points --size 9 --out link.csv");
    assert!(fs::read_to_string(&real).unwrap().starts_with("id,"));
    assert!(run(folder.path(), "points --size 9 --out /dev/stdout").starts_with("id,"));
}

#[test]
fn buildings_are_made_from_the_features_of_a_village() {
    let folder = tempdir().unwrap();
    fs::write(
        folder.path().join("flat.toml"),
        "markers.v = { role = 'village', shape = 'points', points = [[0, 0, 0]] }",
    )
    .unwrap();
    run(folder.path(), "features flat.toml --out f.geojson");
    let houses =
        fs::read_to_string(folder.path().join("f.geojson")).unwrap().matches(r#""kind":"building""#).count();
    run(folder.path(), "building f.geojson --roof gabled --storeys 2 --out b.glb");
    let glb = String::from_utf8_lossy(&fs::read(folder.path().join("b.glb")).unwrap()).into_owned();
    let has_node = |index: usize| glb.contains(&format!(r#"{{"name":"{index}","mesh""#));
    assert!(houses > 20 && has_node(houses - 1) && !has_node(houses) && glb.contains(r#""name":"roof""#));
    for (text, flags, words) in [
        ("{}", "", "`type`"),
        (r#"{"type": "Polygon", "coordinates": [[1, 2]]}"#, "", "polygon 0 is no list of rings"),
        (r#"{"type": "Point"}"#, "", "has no polygons"),
        ("[", "", "is no GeoJSON"),
        ("[", " --pitch 90", "the pitch cannot be 90"),
    ] {
        fs::write(folder.path().join("bad.geojson"), text).unwrap();
        let output = command(folder.path(), &format!("building bad.geojson{flags}")).output().unwrap();
        assert!(
            output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(words),
            "{output:?}"
        );
    }
}

#[test]
fn cave_writes_a_model_a_picture_and_the_cells() {
    let folder = tempdir().unwrap();
    let read = |name: &str| fs::read(folder.path().join(name)).unwrap();
    run(folder.path(), "cave");
    let cells = String::from_utf8(read("out/cave.txt")).unwrap();
    assert!(
        cells.lines().all(|row| row.len() == 150 && row.starts_with('#')) && cells.matches('$').count() == 8
    );
    assert!(
        read("out/cave.png").starts_with(b"\x89PNG")
            && String::from_utf8_lossy(&read("out/cave.glb")).contains("chest")
    );

    fs::write(folder.path().join("free.toml"), "dungeon = { seed_lock = false, output = 'blocks' }").unwrap();
    let said =
        String::from_utf8(command(folder.path(), "cave free.toml --out a").output().unwrap().stderr).unwrap();
    run(folder.path(), &format!("cave free.toml --out b --seed {}", said.split_whitespace().last().unwrap()));
    assert!(read("a/cave.glb") == read("b/cave.glb"));
    let refused = command(folder.path(), "cave hills").output().unwrap();
    assert!(
        refused.status.code() == Some(2)
            && String::from_utf8_lossy(&refused.stderr).contains("has no dungeon")
    );
}

#[test]
fn a_save_brings_its_recipe_and_a_mismatch_is_named() {
    let folder = tempdir().unwrap();
    fs::write(
        folder.path().join("game.loomsave"),
        include_bytes!("../../tests/releases/0.1.0/game.loomsave"),
    )
    .unwrap();
    fs::write(folder.path().join("world.toml"), include_str!("../../tests/recipes/every-edit.toml")).unwrap();
    let hash = |flags: &str| run(folder.path(), &format!("hash --size 100 {flags}"));
    let edited = hash("--edits game.loomsave");
    assert_ne!(edited, hash("world.toml --set tilt=0.05"));
    // The save has a marker that the file lacks.
    assert_ne!(
        hash("world.toml --set tilt=0.05"),
        hash("world.toml --set tilt=0.05 --edits game.loomsave --accept-mismatch")
    );
    for (flags, words) in [
        (
            "--edits game.loomsave --seed 4",
            "game.loomsave: the save belongs to another world, as it has the seed 3",
        ),
        ("--edits game.loomsave hills", "the recipe's text differs"),
        ("--edits world.toml", "damaged"),
        ("--edits none", "none: there is no such file"),
    ] {
        let output = command(folder.path(), &format!("hash {flags}")).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(output.status.code() == Some(2) && message.contains(words), "{message}");
    }
}

#[test]
fn processes_share_a_cache() {
    let (folder, line) = (tempdir().unwrap(), "hash --size 100 --threads 1 --cache tiles");
    let start = || command(folder.path(), line).stdout(std::process::Stdio::piped()).spawn().unwrap();
    let [first, second] = [start(), start()].map(|child| stdout(child.wait_with_output().unwrap()));
    let count = || folder.path().join("tiles").read_dir().unwrap().count();
    let (cold, warm) = (count(), run(folder.path(), line));
    assert!(cold > 2 && count() == cold, "each process must name a tile alike");
    assert!([first, second, warm].iter().all(|hash| *hash == run(folder.path(), "hash --size 100")));
}

#[test]
fn the_commands_in_the_manual_work_on_the_recipe_of_the_readme() {
    let blocks = |page: &'static str, language: &str| -> Vec<&str> {
        page.split(&format!("```{language}\n"))
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap())
            .collect()
    };
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("world.toml"), blocks(include_str!("../../README.md"), "toml")[0]).unwrap();
    let pages = [include_str!("../../docs/determinism.md"), include_str!("../../docs/rasters.md")];
    let lines: Vec<&str> = pages.iter().flat_map(|page| blocks(page, "sh")).flat_map(str::lines).collect();
    assert!(lines.len() >= 4);
    for line in lines {
        let arguments = line.strip_prefix("worldloom ").unwrap().split(['>', '|', '#']).next().unwrap();
        run(folder.path(), arguments.trim());
    }
}

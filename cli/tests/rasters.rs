//! `export` and `inspect`, run as a user runs them.

use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fs;
use std::path::Path;
use std::process::{Command, Output};
use tempfile::{TempDir, tempdir};
use worldloom_core::{Recipe, World, WorldOptions};

const RECIPE: &str = "noise.n = { wavelength = 90, octaves = 3 }\nland.height = '40 * n + x / 10'";

fn folder() -> TempDir {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("w.toml"), RECIPE).unwrap();
    folder
}

fn attempt(folder: &Path, line: &str) -> (Option<i32>, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_worldloom"));
    let Output { status, stdout, stderr } =
        command.current_dir(folder).args(line.split(' ')).output().unwrap();
    (status.code(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

/// Its stdout and stderr.
fn run(folder: &Path, line: &str) -> (String, String) {
    let (status, stdout, stderr) = attempt(folder, line);
    assert_eq!(status, Some(0), "{line}: {stderr}");
    (stdout, stderr)
}

fn contents(folder: &Path) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap())).collect()
}

fn world(recipe: Recipe) -> World {
    World::new(&recipe, WorldOptions::default()).unwrap()
}

#[test]
fn each_format_reads_back_as_the_terrains_vertices() {
    let folder = folder();
    let places: Vec<[f64; 3]> =
        (0..71 * 71).map(|at| [f64::from(at % 71 * 2 - 170), 0.0, f64::from(at / 71 * 2 - 30)]).collect();
    let expected = world(Recipe::from_text(RECIPE).unwrap()).heights(&places).unwrap();
    for format in ["png", "r16", "exr", "tif"] {
        run(
            folder.path(),
            &format!("export w.toml --center -100,40 --size 140 --format {format} --no-weights"),
        );
        let sidecar: Value =
            serde_json::from_slice(&contents(&folder.path().join("export"))["export.json"]).unwrap();
        let Value::Object(key) = &sidecar else { panic!("{sidecar}") };
        let text = format!(
            "rasters.r = {{ path = {}, cell = {}, scale = {}, offset = {}, center = [-100, 40] }}",
            key["height"], key["spacing"], key["scale"], key["offset"]
        );
        fs::write(folder.path().join("export/back.toml"), text).unwrap();
        let back = world(Recipe::from_file(folder.path().join("export/back.toml")).unwrap());
        let step = if key["unreal"].is_null() { 0.0 } else { key["scale"].as_f64().unwrap() as f32 };
        let heights = back.field_values("r", &places).unwrap();
        assert!(
            step < 0.002 && heights.iter().zip(&expected).all(|(a, b)| (a - b).abs() <= 0.51 * step),
            "{format}"
        );
    }
}

#[test]
fn tiles_are_cuts_of_the_whole_with_or_without_shared_edges() {
    let folder = folder();
    let export = |flags: &str, out: &str| {
        let area = "--center 1e9,-0.3 --size 100.1 --format r16 --range 99000,101000 --no-weights";
        fs::write(folder.path().join("w.toml"), "noise.n.wavelength = 9\nland.height = '99500 + 400 * n'")
            .unwrap();
        run(folder.path(), &format!("export w.toml {area} {flags} --out {out}"));
        contents(&folder.path().join(out))
    };
    let whole = &export("--pixels 91", "whole")["height.r16"];
    assert!(whole.chunks(2).any(|sample| sample != &whole[..2]));
    for (flags, pixels) in [("--pixels 31", 31), ("--pixels 30 --no-overlap", 30)] {
        let tiles = export(&format!("--tiles 3 {flags}"), "tiles");
        for (x, y) in (0..9).map(|tile| (tile % 3, tile / 3)) {
            let rows = whole.chunks(2 * 91).skip(30 * y).take(pixels);
            let cut: Vec<u8> = rows.flat_map(|row| row[60 * x..][..2 * pixels].to_vec()).collect();
            assert!(tiles[&format!("height_x{x}_y{y}.r16")] == cut, "{flags}: {x}, {y}");
        }
    }
}

#[test]
fn shards_share_out_the_files_of_an_unsharded_run() {
    let folder = folder();
    // The last is too large to be measured whole.
    for flags in ["--pixels 20", "--pixels 20 --format exr", "--pixels 700 --format r16 --no-weights"] {
        let out = tempdir().unwrap();
        let export = |more: &str, name: &str| {
            let recipe = folder.path().join("w.toml");
            fs::copy(recipe, out.path().join("w.toml")).unwrap();
            run(out.path(), &format!("export w.toml --size 900 --tiles 3 {flags} {more} --out {name}"));
            contents(&out.path().join(name))
        };
        let (whole, mut shared) = (export("--threads 2", "whole"), BTreeMap::new());
        for (shard, threads) in [(2, 1), (1, 3)] {
            let files = export(&format!("--shard {shard}/2 --threads {threads}"), &format!("part{shard}"));
            assert!(
                files.len() >= 4
                    && files.into_iter().all(|(name, bytes)| shared.insert(name, bytes).is_none())
            );
        }
        assert!(shared == whole, "{flags}");
    }
}

#[test]
fn a_peak_is_never_cut_off_in_silence() {
    let folder = folder();
    assert!(run(folder.path(), "export w.toml --size 200 --range 0,1").1.contains("clamped"));
    let before = contents(&folder.path().join("export"));
    // The survey takes every second vertex, and so misses this wall.
    fs::write(folder.path().join("wall.toml"), "land.height = 'x == -4094 ? 500 : 0'").unwrap();
    let (status, _, message) = attempt(folder.path(), "export wall.toml --size 8192");
    assert!(status == Some(2) && message.contains("500 m") && message.contains("--range"), "{message}");
    assert!(contents(&folder.path().join("export")) == before);
}

#[test]
fn inspect_gives_stored_values_and_check_gives_warnings() {
    let folder = folder();
    fs::write(folder.path().join("a.ASC"), "ncols 2\nnrows 2\ncellsize 5\n16777217 -9999\n-32768 1\n")
        .unwrap();
    let summary: Value =
        serde_json::from_str(&run(folder.path(), "inspect a.ASC --json --nodata -32768").0).unwrap();
    let expected = json!({
        "width": 2, "height": 2, "min": 1.0, "max": 16777217.0, "mean": 8388609.0, "nodata_count": 2, "cell": [5.0, 5.0],
    });
    assert_eq!(summary, expected);
    fs::write(folder.path().join("a.raw"), [0, 1, 0, 2, 0, 3]).unwrap();
    assert!(run(folder.path(), "inspect a.raw --width 3 --byte-order little").0.contains("max     768\n"));
    run(folder.path(), "export w.toml --size 20");
    fs::write(folder.path().join("b.toml"), "rasters.r = { path = 'export/weight_rock.png', cell = 1 }")
        .unwrap();
    assert!(run(folder.path(), "check b.toml").1.contains("terracing"));
}

#[test]
fn bad_input_exits_with_2_and_writes_nothing() {
    let folder = folder();
    let cases = [
        ("inspect gone.tif", "cannot read `gone.tif`"),
        ("inspect w.toml", "no format"),
        ("inspect .", "not a file"),
        ("export --size 1e6", "--tiles"),
        ("export --size -1", "size above 0"),
        ("export --pixels 1", "--pixels"),
        ("export --size 1 --pixels 999", "1/256 m"),
        ("export --tiles 0", "--tiles"),
        ("export --shard 0/2", "from 1 to N"),
        ("export --shard 3/2", "from 1 to N"),
        ("export --range 5,5", "lower height first"),
        ("export --format exr --range 0,1", "plain metres"),
        ("export --size 20 --out w.toml/here", "cannot write"),
    ];
    for (line, words) in cases {
        let (status, stdout, message) = attempt(folder.path(), line);
        assert!(status == Some(2) && stdout.is_empty() && message.contains(words), "{line}: {message}");
    }
    assert_eq!(contents(folder.path()).len(), 1);
}

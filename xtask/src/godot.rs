//! Tests the packaged addon in real Godot, in a project made for the purpose.
//!
//! `GODOT` names the editor. `GODOT_TEMPLATE` names a release export template, if Godot's own are not
//! installed, and `GODOT_GAME_RUNNER` is a command to put before an exported game.

use crate::files::{copy_tree, replace_folder};
use crate::package::{godot_addon, target};
use crate::root;
use anyhow::{Context, Result, bail, ensure};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

const TIME_LIMIT: Duration = Duration::from_secs(150);
/// A bare machine has no vertical sync and no certificates, and Jolt's own jobs pile up when unthrottled
/// frames share two cores.
const MACHINE_COMPLAINTS: [&str; 3] = ["V-Sync", "X509Certificate", "Jolt Physics job system"];
const HEADLESS: [&str; 3] = ["--headless", "--fixed-fps", "60"];

#[derive(Clone, Copy)]
enum Mode {
    /// With this physics engine.
    Headless(&'static str),
    RealTime,
    /// With this rendering method.
    Rendered(&'static str),
    Exported,
    Editor,
}

/// Each names a script in `godot-ext/tests/cases`.
const CASES: &[(&str, Mode)] = &[
    ("node", Mode::Headless("GodotPhysics3D")),
    ("scatter", Mode::Headless("Jolt Physics")),
    ("water", Mode::Headless("Jolt Physics")),
    ("roads", Mode::Headless("Jolt Physics")),
    ("caves", Mode::Headless("Jolt Physics")),
    ("caves", Mode::Headless("GodotPhysics3D")),
    ("scripts", Mode::Headless("GodotPhysics3D")),
    ("recipes", Mode::Headless("GodotPhysics3D")),
    ("physics", Mode::Headless("GodotPhysics3D")),
    ("physics", Mode::Headless("Jolt Physics")),
    ("navigation", Mode::Headless("GodotPhysics3D")),
    ("life_cycle", Mode::Headless("Jolt Physics")),
    ("demo", Mode::Headless("Jolt Physics")),
    ("edits", Mode::Headless("GodotPhysics3D")),
    ("felling", Mode::Headless("Jolt Physics")),
    ("manual", Mode::Headless("Jolt Physics")),
    ("own_recipe", Mode::Exported),
    ("editor", Mode::Editor),
    ("rendering", Mode::Rendered("gl_compatibility")),
    ("rendering", Mode::Rendered("forward_plus")),
    ("flight", Mode::RealTime),
];

struct Project {
    folder: PathBuf,
}

pub fn test(filter: &[&str]) -> Result<()> {
    let cases: Vec<_> = CASES.iter().filter(|(name, _)| filter.is_empty() || filter.contains(name)).collect();
    ensure!(!cases.is_empty(), "no case is named {filter:?}");
    let (project, mut failed) = (Project::create()?, 0);
    for &(name, mode) in &cases {
        let start = Instant::now();
        let outcome = project.run(name, *mode);
        let detail = if let Mode::Headless(detail) | Mode::Rendered(detail) = mode { detail } else { "" };
        println!(
            "{} {name} {detail} ({:.0?})",
            if outcome.is_ok() { "ok" } else { "FAILED" },
            start.elapsed()
        );
        failed += usize::from(outcome.inspect_err(|error| println!("{error:#}")).is_err());
    }
    println!("godot: {} passed, {failed} failed", cases.len() - failed);
    ensure!(failed == 0, "the project is in {}", project.folder.display());
    Ok(())
}

impl Project {
    fn create() -> Result<Self> {
        let project = Self { folder: target().join("godot-tests/project") };
        let folder = &project.folder;
        replace_folder(folder)?;
        copy_tree(&root().join("godot-ext/demo/scenes"), &folder.join("scenes"))?;
        copy_tree(&root().join("godot-ext/tests"), folder)?;
        copy_tree(&godot_addon(), &folder.join("addons/worldloom"))?;
        write_ramp(&folder.join("worlds/rasters/ramp.png"))?;
        let page = fs::read_to_string(root().join("docs/godot.md"))?;
        let samples: String =
            page.split("```gdscript").skip(1).filter_map(|rest| rest.split("```").next()).collect();
        fs::write(folder.join("manual.gd"), format!("extends Node3D\n{samples}"))?;
        let template = std::env::var("GODOT_TEMPLATE").unwrap_or_default();
        let presets = fs::read_to_string(folder.join("export_presets.cfg"))?;
        fs::write(folder.join("export_presets.cfg"), presets.replace("TEMPLATE", &template))?;
        // Godot 4.6 crashes if it meets an extension for the first time during `--import`.
        fs::create_dir(folder.join(".godot"))?;
        fs::write(
            folder.join(".godot/extension_list.cfg"),
            "res://addons/worldloom/worldloom.gdextension\n",
        )?;
        project.watch(project.godot(false).args(["--headless", "--import"]))?;
        Ok(project)
    }

    fn godot(&self, needs_display: bool) -> Command {
        let godot = std::env::var("GODOT").unwrap_or("godot".into());
        let is_virtual = needs_display && cfg!(target_os = "linux") && std::env::var_os("DISPLAY").is_none();
        let mut command = Command::new(if is_virtual { "xvfb-run" } else { &godot });
        command
            .args(if is_virtual { vec!["-a", &godot] } else { Vec::new() })
            .arg("--path")
            .arg(&self.folder);
        command
    }

    fn run(&self, name: &str, mode: Mode) -> Result<()> {
        let engine = if let Mode::Headless(engine) = mode { engine } else { "DEFAULT" };
        fs::write(self.folder.join("override.cfg"), format!("[physics]\n3d/physics_engine=\"{engine}\"\n"))?;
        let mut command = if let Mode::Exported = mode {
            self.export()?
        } else {
            self.godot(matches!(mode, Mode::Rendered(_)))
        };
        match mode {
            Mode::Headless(_) | Mode::Exported => command.args(HEADLESS),
            Mode::RealTime => command.args(["--headless", "--max-fps", "60"]),
            Mode::Rendered(method) => command.args(["--rendering-method", method, "--resolution", "480x270"]),
            Mode::Editor => command.args(["--headless", "--editor", "res://cases/editor.tscn"]),
        };
        let output = self.watch(command.args(["--", name]))?;
        ensure!(output.lines().any(|line| line == "PASSED"), "it ended without passing:\n{output}");
        output
            .lines()
            .filter_map(|line| line.strip_prefix("FIGURE "))
            .for_each(|figure| println!("  {figure}"));
        // Each of these quits a little later than the one before.
        if name == "life_cycle" {
            for frames in 1..=50 {
                self.watch(self.godot(false).args(HEADLESS).args([
                    "--quit-after",
                    &frames.to_string(),
                    "res://cases/busy.tscn",
                ]))?;
            }
        }
        Ok(())
    }

    /// Returns the command that runs the game from a folder that holds nothing else.
    fn export(&self) -> Result<Command> {
        let game = self.folder.with_file_name("game").join("game.x86_64");
        replace_folder(game.parent().expect("it was just joined"))?;
        self.watch(self.godot(false).args(["--headless", "--export-release", "Linux"]).arg(&game))?;
        let runner = std::env::var("GODOT_GAME_RUNNER").unwrap_or_default();
        let mut words = runner.split_whitespace().map(PathBuf::from).chain([game.clone()]);
        let mut command = Command::new(words.next().expect("the game is there"));
        command.args(words).current_dir(game.parent().expect("it was just joined"));
        Ok(command)
    }

    /// Fails on a crash, a hang, a leak report, or any error or warning that the case has not announced
    /// with a line `EXPECT words`.
    fn watch(&self, command: &mut Command) -> Result<String> {
        let path = self.folder.with_file_name("output.txt");
        let log = fs::File::create(&path)?;
        command.stdin(Stdio::null()).stdout(log.try_clone()?).stderr(log);
        let (mut child, start) =
            (command.spawn().with_context(|| format!("cannot run {command:?}: set GODOT"))?, Instant::now());
        // A script that breaks never quits.
        let is_broken = || fs::read_to_string(&path).is_ok_and(|output| output.contains("SCRIPT ERROR"));
        while child.try_wait()?.is_none() && start.elapsed() < TIME_LIMIT && !is_broken() {
            std::thread::sleep(Duration::from_millis(20));
        }
        child.kill()?;
        let (status, output) = (child.wait()?, String::from_utf8_lossy(&fs::read(path)?).into_owned());
        let expected: Vec<&str> = output.lines().filter_map(|line| line.strip_prefix("EXPECT ")).collect();
        let is_complaint =
            |line: &&str| ["ERROR", "WARNING", "leaked"].iter().any(|word| line.contains(word));
        let is_ours = |line: &&str| !MACHINE_COMPLAINTS.iter().any(|words| line.contains(words));
        let complaints: Vec<&str> = output.lines().filter(is_complaint).filter(is_ours).collect();
        let as_announced = complaints.len() == expected.len()
            && complaints.iter().zip(expected).all(|(line, words)| line.contains(words));
        if !status.success() || !as_announced {
            bail!(
                "{status}\n{}",
                output.lines().filter(|line| !line.contains('\x1b')).take(30).collect::<Vec<_>>().join("\n")
            );
        }
        Ok(output)
    }
}

/// A 16-bit PNG of 65 × 65 samples that rises by 257 a column. Godot's own importer would cut it to 8 bits.
fn write_ramp(path: &Path) -> Result<()> {
    fs::create_dir_all(path.parent().expect("it names a file"))?;
    let mut encoder = png::Encoder::new(fs::File::create(path)?, 65, 65);
    encoder.set_depth(png::BitDepth::Sixteen);
    let samples: Vec<u8> =
        (0..65 * 65u16).flat_map(|index| (index % 65 * 257 + index / 65).to_be_bytes()).collect();
    Ok(encoder.write_header()?.write_image_data(&samples)?)
}

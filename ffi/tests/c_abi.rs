//! The ABI as C and C++ programs see it. These need GCC or Clang, as `cc` and `c++` or in `CC` and `CXX`.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX, EXE_SUFFIX};
use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

const HEADER: &str = include_str!("../../include/worldloom.h");

fn library() -> PathBuf {
    std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}worldloom_ffi{DLL_SUFFIX}"))
}

fn output(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("cannot run {command:?}: {error}"));
    assert!(
        output.status.success(),
        "{command:?}: {}\n{}",
        output.status,
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap().replace('\r', "")
}

/// Compiles a program as strictly as a studio might, runs it, and returns what it prints.
fn run(source: impl AsRef<Path>, arguments: &[&str]) -> String {
    let source = source.as_ref();
    let (variable, default, flags): (_, _, &[&str]) = match source.extension().unwrap() == "c" {
        true => ("CC", "cc", &["-std=c99"]),
        false => ("CXX", "c++", &["-std=c++17", "-fno-exceptions", "-fno-rtti", "-pthread"]),
    };
    let program = Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join(format!("{}{EXE_SUFFIX}", source.file_stem().unwrap().display()));
    let mut compiler = Command::new(std::env::var_os(variable).unwrap_or(default.into()));
    compiler.args(flags).args(["-Wall", "-Wextra", "-pedantic", "-Werror", "-I../include", "-o"]);
    output(compiler.arg(&program).arg(source).arg(library()));
    output(Command::new(program).args(arguments))
}

fn run_generated(name: &str, body: &str) -> String {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(
        &path,
        format!("#include <stdio.h>\n#include \"worldloom.h\"\nint main(void) {{\n{body}}}\n"),
    )
    .unwrap();
    run(path, &[])
}

fn code_lines(header: &str) -> impl Iterator<Item = &str> {
    header.lines().map(str::trim).filter(|line| !line.starts_with("//"))
}

/// Each function's name and its parameters' declarations.
fn functions(header: &str) -> Vec<(String, Vec<String>)> {
    let code = code_lines(header).collect::<Vec<_>>().join(" ");
    let declaration = |text: &str| {
        let (name, rest) = text.split_once('(').unwrap();
        let parameters =
            rest.split_once(')').unwrap().0.split(',').map(|parameter| parameter.trim().to_owned());
        (format!("loom_{name}"), parameters.filter(|parameter| parameter != "void").collect())
    };
    code.split("loom_").skip(1).map(declaration).collect()
}

#[test]
fn the_c_example_is_short_and_reads_the_buffers() {
    assert!(include_str!("../examples/chunks.c").lines().count() < 60);
    let world = worldloom_core::World::new(
        &worldloom_core::Recipe::from_preset("default").unwrap(),
        Default::default(),
    )
    .unwrap();
    let (printed, height) = (run("examples/chunks.c", &[]), world.height([0.0; 3]).unwrap());
    assert!(
        printed.contains(&format!("mesh at 0 0: 8192 triangles, first vertex at height {height:.2}")),
        "{printed}"
    );
    assert!(
        printed.contains(" x ") && printed.ends_with(&format!("height at 0 0: {height:.2}\n")),
        "{printed}"
    );
}

#[test]
fn the_cpp_example_streams_a_flight() {
    let printed = run("examples/flight.cpp", &["60"]);
    let numbers: Vec<u64> = printed.split(' ').filter_map(|word| word.parse().ok()).collect();
    assert!(matches!(numbers[..], [100, 500_000..5_000_000, 1000..1_000_000]), "{printed}");
}

#[test]
fn the_cpp_header_works_beside_engine_macros() {
    assert_eq!(run("tests/programs/wrapper.cpp", &[]), "");
}

#[test]
fn wrong_arguments_get_a_status() {
    assert_eq!(run("tests/programs/misuse.c", &[]), "");
}

#[test]
fn random_calls_keep_the_scene_whole() {
    assert_eq!(run("tests/programs/random_calls.c", &["0", "6"]), "");
}

#[test]
fn the_pinning_example_prints_the_digests_that_rust_gives() {
    use worldloom_core::{Area, Content, Recipe, World};
    let path = "../tests/recipes/every-feature.toml";
    let world = World::new(&Recipe::from_file(path).unwrap(), Default::default()).unwrap();
    let keys = world.chunk_keys(Area { center: [0.0; 2], size: 1.0 }, 0).unwrap();
    let mut expected = String::new();
    for chunk in world.generate(keys, Content::ALL).map(Result::unwrap) {
        for piece in &chunk.pieces {
            writeln!(expected, "{} {} {:016x}", chunk.key.x, chunk.key.z, piece.digest()).unwrap();
        }
    }
    assert!(expected.lines().count() > 8);
    assert_eq!(run("examples/pin.c", &[path]), expected);
}

/// Beside its own header, a program stands for an old binary. Alone, it is compiled against today's.
#[test]
fn the_program_of_every_release_prints_what_it_did() {
    let (mut count, scratch) = (0, Path::new(env!("CARGO_TARGET_TMPDIR")));
    for release in std::fs::read_dir("../tests/releases").unwrap().map(|entry| entry.unwrap().path()) {
        let [source, header, expected] = ["program.c", "worldloom.h", "program.txt"]
            .map(|name| std::fs::read_to_string(release.join(name)).unwrap());
        functions(&header)
            .iter()
            .for_each(|(name, _)| assert!(source.contains(&format!("{name}(")), "{name}"));
        std::fs::write(scratch.join("alone.c"), source).unwrap();
        let arguments = [release.join("runner.toml"), scratch.join("program.loomsave")];
        for program in [release.join("program.c"), scratch.join("alone.c")] {
            let arguments = arguments.each_ref().map(|path| path.to_str().unwrap());
            assert_eq!(run(&program, &arguments), expected, "{program:?} of {release:?}");
        }
        count += 1;
    }
    assert!(count > 0);
}

#[test]
fn the_cpp_in_the_manual_fills_a_scene() {
    let page = include_str!("../../docs/c-api.md");
    let sample = page.split("```cpp\n").nth(1).unwrap().split("```").next().unwrap();
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("manual.cpp");
    std::fs::write(&path, sample).unwrap();
    let printed = run(path, &[]);
    assert!(printed.contains("8192 triangles"), "{printed}");
}

/// A member that a later release put there would be read from an old program's padding.
#[test]
fn option_structs_end_without_padding() {
    let (mut body, mut count) = (String::new(), 0);
    let code = code_lines(HEADER).collect::<String>();
    for text in code.split("uint32_t struct_size;").skip(1) {
        let (members, name) = text.split_once(";} ").unwrap();
        let (name, last) = (name.split(';').next().unwrap(), members.rsplit([' ', '*']).next().unwrap());
        let last = last.split('[').next().unwrap();
        let end = format!("offsetof({name}, {last}) + sizeof((({name} *)0)->{last})");
        writeln!(body, "printf(\"%d\", (int)(sizeof({name}) - ({end})));").unwrap();
        count += 1;
    }
    assert!(count >= 4);
    assert_eq!(run_generated("padding.c", &body), "0".repeat(count));
}

#[test]
fn every_function_survives_null_and_zero() {
    let (mut body, mut expected) = (String::new(), String::new());
    for (name, parameters) in functions(HEADER).into_iter().filter(|(name, _)| name != "loom_last_error") {
        writeln!(body, "printf(\"{name} %d\\n\", (int){name}({}));", vec!["0"; parameters.len()].join(", "))
            .unwrap();
        let status = if name.ends_with("_free") {
            0
        } else if name == "loom_check_version" {
            -4
        } else {
            -1
        };
        writeln!(expected, "{name} {status}").unwrap();
    }
    assert!(expected.lines().count() > 30);
    assert_eq!(run_generated("nulls.c", &body), expected);
}

/// A change here breaks programs, unless it only adds members at the end of a struct that may grow.
#[test]
#[cfg(target_pointer_width = "64")]
fn struct_layouts_and_constants_stay_as_they_are() {
    let (mut body, mut inside) = (String::new(), None);
    for line in code_lines(HEADER) {
        let words: Vec<&str> = line
            .split([' ', '*', ';', '['])
            .filter(|word| !word.is_empty() && !word.ends_with(']'))
            .collect();
        match (inside, &words[..]) {
            (_, ["#define", name, _]) => writeln!(body, "printf(\"{name} = %d\\n\", {name});").unwrap(),
            (None, ["typedef", "struct", name, "{"]) => {
                writeln!(body, "printf(\"{name}: %d bytes\\n\", (int)sizeof({name}));").unwrap();
                inside = Some(*name);
            }
            (Some(_), ["}", ..]) => inside = None,
            (Some(name), [.., member]) => {
                writeln!(body, "printf(\"  %3d {line}\\n\", (int)offsetof({name}, {member}));").unwrap()
            }
            _ => {}
        }
    }
    insta::assert_snapshot!(run_generated("layout.c", &body));
}

#[test]
#[cfg(target_os = "linux")]
fn the_exports_are_the_declarations() {
    let symbols = output(Command::new("nm").args(["--dynamic", "--defined-only"]).arg(library()));
    let mut exported: Vec<&str> = symbols.lines().filter_map(|line| line.split(' ').nth(2)).collect();
    let mut declared: Vec<String> = functions(HEADER).into_iter().map(|(name, _)| name).collect();
    exported.sort_unstable();
    declared.sort_unstable();
    assert_eq!(exported, declared);
}

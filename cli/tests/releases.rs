//! What users stored and typed with each release still gives what it gave. The fixtures never change.

use std::fs;
use std::process::Command;

#[test]
fn the_commands_of_every_release_print_what_they_did() {
    let releases = fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/releases")).unwrap();
    let mut commands = 0;
    for release in releases.map(|entry| entry.unwrap().path()) {
        let folder = tempfile::tempdir().unwrap();
        for file in fs::read_dir(&release).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
        }
        let transcript = fs::read_to_string(release.join("commands.txt")).unwrap();
        for entry in transcript.split("$ worldloom ").skip(1) {
            let (line, expected) = entry.split_once('\n').unwrap();
            let mut command = Command::new(env!("CARGO_BIN_EXE_worldloom"));
            let output = command.current_dir(&folder).args(line.split(' ')).output().unwrap();
            assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
            let printed = String::from_utf8(output.stdout).unwrap();
            // A later release may print more.
            for wanted in expected.lines() {
                assert!(
                    printed.lines().any(|found| found == wanted),
                    "{release:?}: `{line}` lacks `{wanted}`:\n{printed}"
                );
            }
            commands += 1;
        }
    }
    assert!(commands >= 20);
}

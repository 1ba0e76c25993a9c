//! The core's imports point down its layers.

use std::fs;
use std::path::Path;

fn source_of(path: &Path) -> String {
    match path.is_dir() {
        true => fs::read_dir(path).unwrap().map(|entry| source_of(&entry.unwrap().path())).collect(),
        false => {
            let text = fs::read_to_string(path).unwrap_or_default();
            text.lines().filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
        }
    }
}

#[test]
fn each_module_imports_only_from_those_before_it() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../core/src");
    let list = fs::read_to_string(folder.join("lib.rs")).unwrap();
    let modules: Vec<&str> =
        list.lines().filter_map(|line| line.strip_prefix("mod ")?.strip_suffix(';')).collect();
    assert!(modules.len() > 20);
    for (index, module) in modules.iter().enumerate() {
        let source = source_of(&folder.join(module)) + &source_of(&folder.join(format!("{module}.rs")));
        assert!(!source.is_empty(), "{module} has no source");
        for path in source.split("crate::").skip(1) {
            let paths = path
                .strip_prefix('{')
                .map_or(vec![path], |group| group.split(';').next().unwrap().split(", ").collect());
            for first in
                paths.iter().filter_map(|path| path.split(|c: char| !c.is_alphanumeric() && c != '_').next())
            {
                assert!(
                    !modules[index + 1..].contains(&first),
                    "`{module}` imports from `{first}`, which lies above it"
                );
            }
        }
    }
}

//! Each layer of the core uses only its own row and those above it.

use std::{fs, path::Path};

const LAYERS: [&[&str]; 5] = [
    &["model", "support"],
    &["engines"],
    &["sequences"],
    &["criteria"],
    &["search", "rules", "payments", "proofs", "census"],
];

fn row_of(module: &str) -> Option<usize> {
    LAYERS.iter().position(|row| row.contains(&module))
}

/// The first name of each path that leaves its layer, from a file at this depth below `src`.
fn modules_used(source: &str, depth: usize) -> Vec<&str> {
    let root = "super::".repeat(depth);
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let mut used = Vec::new();
    for path in source.split("crate::").skip(1).chain(source.split(&root).skip(1)) {
        let end = if path.starts_with('{') { path.find(';') } else { path.find(|c| !is_name(c)) };
        let names = path[..end.unwrap_or(0)].split(['{', ',']).map(str::trim);
        used.extend(names.filter_map(|name| name.split(|c| !is_name(c)).next()));
    }
    used
}

fn check(folder: &Path, depth: usize, row: usize) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            check(&path, depth + 1, row);
            continue;
        }
        let source = fs::read_to_string(&path).unwrap();
        for used in modules_used(&source, depth + usize::from(!path.ends_with("mod.rs"))) {
            assert!(row_of(used).is_none_or(|other| other <= row), "{path:?} uses {used}");
        }
    }
}

#[test]
fn imports_point_one_way() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for path in fs::read_dir(source).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        if name != "lib.rs" {
            check(&path, 1, row_of(name).unwrap_or_else(|| panic!("{name} is in no layer")));
        }
    }
}

#[test]
fn every_form_of_import_is_seen() {
    let source = "use crate::{Budget, rules::nash}; crate::search::f(); use super::super::census;";
    assert_eq!(modules_used(source, 2), ["", "Budget", "rules", "search", "census"]);
}

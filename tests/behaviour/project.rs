//! The source keeps to its layers, and the docs keep up with the source.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

/// From the bottom up. `cli` is a crate of its own, so it can use only what is public.
const LAYERS: [&str; 7] = ["base", "model", "container", "format", "carriage", "render", "job"];

fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: PathBuf| match path.is_dir() {
        true => sources(&path),
        false => vec![(path.clone(), fs::read_to_string(path).unwrap())],
    };
    paths.flat_map(read).collect()
}

/// The names that follow each `prefix`.
fn names_after<'a>(source: &'a str, prefix: &'a str) -> impl Iterator<Item = &'a str> {
    source
        .split(prefix)
        .skip(1)
        .filter_map(|rest| rest.split(|c: char| !c.is_alphanumeric()).next())
}

#[test]
fn a_layer_uses_only_those_below_it() {
    for (height, layer) in LAYERS.iter().enumerate() {
        for (path, source) in sources(&Path::new("src").join(layer)) {
            for used in names_after(&source, "crate::") {
                assert!(LAYERS[..=height].contains(&used), "{} uses {used}", path.display());
                assert!((*layer, used) != ("container", "model"), "{} knows cues", path.display());
            }
        }
    }
}

#[test]
fn no_format_uses_another() {
    let entries = fs::read_dir("src/format").unwrap().map(|entry| entry.unwrap().path());
    let formats: Vec<_> = entries.filter(|path| path.is_dir()).collect();
    assert!(formats.len() > 1);
    for format in &formats {
        for (path, source) in sources(format) {
            for used in names_after(&source, "format::").chain(names_after(&source, "super::")) {
                let is_other = |other: &PathBuf| other != format && other.ends_with(used);
                assert!(
                    used.is_empty() || !formats.iter().any(is_other),
                    "{} uses {used}",
                    path.display()
                );
            }
        }
    }
}

#[test]
fn the_docs_list_exactly_the_codes_of_the_source() {
    let sources = sources(Path::new("src"));
    let shipped = sources.iter().filter_map(|(_, source)| source.split("#[cfg(test)]\nmod").next());
    let rules = shipped.flat_map(|source| source.split(": Rule =").skip(1));
    let defined: BTreeSet<_> = rules.filter_map(|rule| rule.split('"').nth(1)).collect();
    let docs = fs::read_to_string("docs/messages.md").unwrap();
    let listed = docs.lines().filter_map(|line| line.strip_prefix("| `")?.split('`').next());
    assert_eq!(listed.collect::<BTreeSet<_>>(), defined);
}

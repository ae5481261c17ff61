//! The source keeps to its layers, and the docs keep up with the source.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use cuebox::{Effect, Rule};

use crate::current::assert_current;
use crate::support::between;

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

/// The page has prose, and then a table for each topic.
fn assert_lists(page: &str, heads: &[&str], row: impl Fn(&Rule) -> Option<Vec<String>>) {
    let found = fs::read_to_string(page).unwrap();
    let (mut expected, mut topic) = (found.split("\n## ").next().unwrap().to_owned(), "");
    for (rule, cells) in cuebox::rules().filter_map(|rule| Some((rule, row(rule)?))) {
        if std::mem::replace(&mut topic, rule.topic) != rule.topic {
            expected += &format!(
                "\n## {topic}\n\n| Code | {} |\n|---{}|\n",
                heads.join(" | "),
                "|---".repeat(heads.len())
            );
        }
        expected += &format!("| `{}` | {} |\n", rule.code, cells.join(" | "));
    }
    assert_current(page, &expected);
}

#[test]
fn the_docs_list_the_rules_of_the_source() {
    assert_lists("docs/rules.md", &["Severity", "Meaning", "Rests on"], |rule| {
        Some(vec![
            format!("{:?}", rule.severity).to_lowercase(),
            rule.meaning.into(),
            rule.clause?.into(),
        ])
    });
    assert_lists("docs/messages.md", &["Level", "Meaning"], |rule| {
        let level = if rule.effect == Effect::Loss { "warning" } else { "note" };
        (rule.effect != Effect::Harmless).then(|| vec![level.into(), rule.meaning.into()])
    });
}

#[test]
fn each_rule_of_the_source_is_in_the_catalogue_once() {
    let files = sources(Path::new("src")).into_iter().filter(|own| own.0.ends_with("rules.rs"));
    let codes =
        |source: &str| Vec::from_iter(between(source, "(\"", "\"").into_iter().map(str::to_owned));
    let mut defined: Vec<_> = files.flat_map(|own| codes(&own.1)).collect();
    defined.sort();
    assert_eq!(Vec::from_iter(BTreeSet::from_iter(cuebox::rules().map(|rule| rule.code))), defined);
}

#[test]
fn the_conformance_page_names_only_tests_and_rules_that_there_are() {
    let page = fs::read_to_string("docs/conformance.md").unwrap();
    let tests = page.split('`').skip(1).step_by(2).filter_map(|own| own.split_once("::"));
    assert!(tests.clone().count() > 50);
    for (file, test) in tests {
        let folder = if file.starts_with("conformance") { "tests" } else { "tests/behaviour" };
        let source = fs::read_to_string(format!("{folder}/{file}.rs")).unwrap();
        assert!(source.contains(&format!("fn {test}(")), "{file}::{test}");
    }
    let is_code = |own: &&str| own.contains('-') && !own.starts_with('-') && !own.contains(' ');
    for code in page.split('`').skip(1).step_by(2).filter(is_code) {
        assert!(cuebox::rules().any(|rule| rule.code == code), "{code}");
    }
}

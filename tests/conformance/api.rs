//! The public API, as rustdoc shows it, against the record of it.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use crate::current::assert_current;
use crate::support::list;

/// Those that come with the compiler, and that nobody relies on.
const LEFT_OUT: [&str; 5] = [
    "Freeze for",
    "Unpin for",
    "UnwindSafe for",
    "StructuralPartialEq for",
    "Result<T, E = Error> {",
];

fn without_markup(html: &str) -> String {
    let text =
        String::from_iter(html.split('<').map(|part| part.split_once('>').map_or("", |own| own.1)));
    htmlize::unescape(text).replace('ⓘ', "").split_whitespace().collect::<Vec<_>>().join(" ")
}

/// The declaration of an item, and its methods and traits.
fn declarations(page: &str) -> Vec<String> {
    let own = page.split("id=\"blanket-implementations\"").next().unwrap();
    let whole = own
        .split("<pre class=\"rust item-decl\"")
        .skip(1)
        .filter_map(|rest| rest.split_once("</pre>"));
    // A long declaration has a toggle in it.
    let whole =
        whole.map(|own| match (own.0.split_once("<summary"), own.0.split_once("</summary>")) {
            (Some((before, _)), Some((_, after))) => [before, after].concat(),
            _ => own.0.to_owned(),
        });
    let headers = own
        .split("class=\"code-header\"")
        .skip(1)
        .map(|rest| without_markup(rest.split("</h").next().unwrap()));
    let is_promise = |line: &String| {
        line.starts_with("pub ") || line.starts_with("type ") || line.contains(" for ")
    };
    // So that a move in the source changes nothing.
    let members = BTreeSet::from_iter(headers.filter(is_promise));
    let all = whole.map(|own| without_markup(&own)).chain(members);
    all.filter(|line| !LEFT_OUT.iter().any(|own| line.contains(own))).collect()
}

fn record(folder: &Path, module: &str, text: &mut String) {
    for path in list(folder) {
        let name = path.file_name().unwrap().to_str().unwrap();
        if path.is_dir() {
            record(&path, &format!("{module}::{name}"), text);
        } else if let [_, item, "html"] = name.split('.').collect::<Vec<_>>()[..] {
            // The page of a private module only leads to the public one.
            let lines = declarations(&fs::read_to_string(&path).unwrap());
            if !lines.is_empty() {
                *text += &format!("{module}::{item}\n    {}\n", lines.join("\n    "));
            }
        }
    }
}

#[test]
fn the_public_api_is_the_recorded_one() {
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    let pages = target.join("doc/cuebox");
    let _ = fs::remove_dir_all(&pages);
    let mut cargo = Command::new(env!("CARGO"));
    assert!(
        cargo
            .args(["doc", "--no-deps", "--quiet", "--target-dir"])
            .arg(target)
            .status()
            .unwrap()
            .success()
    );
    let mut text = String::new();
    record(&pages, "cuebox", &mut text);
    assert_current("tests/released/api.txt", &text);
}

//! For each rule of `check`, a file that breaks it and one that just keeps it.

use std::cell::RefCell;
use std::collections::BTreeSet;

use cuebox::{CheckOptions, Finding, Rule, Severity};

use crate::boxes::Bytes;
use crate::folder::Folder;

mod cinema;
mod mp4;
mod packages;
mod streams;
mod text;
mod tracks;

/// One of the two files of a case, in a folder that is then checked.
pub(crate) struct Twin {
    pub(crate) folder: Folder,
    is_broken: bool,
    /// What is checked, and how.
    target: RefCell<(&'static str, CheckOptions)>,
}

impl Twin {
    pub(crate) fn new(is_broken: bool) -> Self {
        Self { folder: Folder::new(), is_broken, target: RefCell::default() }
    }

    fn pick<T>(&self, broken: T, kept: T) -> T {
        if self.is_broken { broken } else { kept }
    }

    /// Chooses at each `«broken¦kept»`.
    fn fill(&self, template: &str) -> String {
        let choose = |part: &str| match part.split_once('»') {
            Some((choice, rest)) => {
                let (broken, kept) = choice.split_once('¦').unwrap();
                [self.pick(broken, kept), rest].concat()
            }
            None => part.to_owned(),
        };
        template.split('«').map(choose).collect()
    }

    /// `text`, with each of some parts replaced by a template.
    fn edit(&self, text: &str, edits: &[(&str, &str)]) -> String {
        edits.iter().fold(text.to_owned(), |text, (from, to)| {
            assert!(text.contains(from), "{from} is not in {text}");
            text.replacen(from, &self.fill(to), 1)
        })
    }

    fn write(&self, name: &str, template: &str) {
        self.folder.write(name, self.fill(template));
    }

    /// Changes a file, if this is the broken one.
    fn spoil(&self, name: &str, from: impl AsRef<[u8]>, to: impl AsRef<[u8]>) {
        let to = self.pick(to.as_ref(), from.as_ref());
        self.folder.write(name, patched(&self.folder.bytes(name), from.as_ref(), to));
    }

    /// Names what to check, in place of the whole folder.
    fn name(&self, name: &'static str) {
        self.target.borrow_mut().0 = name;
    }

    fn adjust(&self, change: impl FnOnce(&mut CheckOptions)) {
        change(&mut self.target.borrow_mut().1);
    }

    fn findings(&self, rule: &Rule) -> Vec<Finding> {
        let (name, mut options) = self.target.take();
        options.profiles.extend(rule.profile);
        let all = cuebox::check([self.folder.path(name)], &options)
            .unwrap_or_else(|error| panic!("{}: {error}", rule.code));
        assert!(all.iter().all(|own| own.error.is_none()), "{}: {all:?}", rule.code);
        all.iter().flat_map(|own| &own.findings).cloned().collect()
    }
}

fn patched(bytes: &[u8], from: &[u8], to: &[u8]) -> Bytes {
    let at = bytes.windows(from.len()).position(|own| own == from);
    let at = at.unwrap_or_else(|| panic!("{} is not there", from.escape_ascii()));
    [&bytes[..at], to, &bytes[at + from.len()..]].concat()
}

#[derive(Default)]
struct Trial {
    tried: BTreeSet<&'static str>,
    failures: Vec<String>,
}

impl Trial {
    /// The file that keeps the rule must have no error at all.
    fn case(&mut self, code: &'static str, write: impl Fn(&Twin)) {
        let rule =
            cuebox::rules().find(|rule| rule.code == code).unwrap_or_else(|| panic!("{code}"));
        self.tried.insert(code);
        for twin in [true, false].map(Twin::new) {
            write(&twin);
            let findings = twin.findings(rule);
            let is_found = findings.iter().any(|own| own.code() == code);
            let has_error = findings.iter().any(|own| own.severity() == Severity::Error);
            if twin.pick(!is_found, is_found || has_error) {
                let found: Vec<_> =
                    findings.iter().map(|own| (own.code(), own.message())).collect();
                self.failures.push(format!("{code}, {}: {found:?}", twin.pick("broken", "kept")));
            }
        }
    }
}

#[test]
fn every_rule_has_a_file_that_breaks_it_and_one_that_keeps_it() {
    let mut trial = Trial::default();
    for cases in
        [text::cases, mp4::cases, tracks::cases, streams::cases, cinema::cases, packages::cases]
    {
        cases(&mut trial);
    }
    assert!(trial.failures.is_empty(), "{}", trial.failures.join("\n"));
    let rules = cuebox::rules().filter(|rule| rule.remedy.is_some()).map(|rule| rule.code);
    assert_eq!(Vec::from_iter(rules.filter(|code| !trial.tried.contains(code))), [""; 0]);
}

//! `check` on other people's files, and against the schemas of cinema.

use std::fs;
use std::path::Path;
use std::process::Command;

use cuebox::{CheckOptions, Checked, Severity};

use crate::cinema::EVERY_PART;
use crate::peer::Scratch;
use crate::support::*;

fn error_codes(checked: &Checked) -> Vec<&'static str> {
    assert!(checked.error.is_none(), "{checked:?}");
    let errors = checked.findings.iter().filter(|own| own.severity() == Severity::Error);
    let mut codes: Vec<_> = errors.map(cuebox::Finding::code).collect();
    codes.sort_unstable();
    codes
}

/// How many things there are in a folder of the corpus, and each that fails as `name: codes`.
fn failures(folder: &str) -> (usize, Vec<String>) {
    let mut options = CheckOptions::default();
    options.read.keys = fs::read_to_string(shared("corpus/cinema/ecl/ECL30-test-keys.tsv"))
        .unwrap()
        .parse()
        .unwrap();
    let all = cuebox::check([shared(&format!("corpus/{folder}"))], &options).unwrap();
    let describe = |own: &Checked| {
        let (name, codes) = (own.inputs.last()?.file_name()?.display(), error_codes(own));
        (!codes.is_empty()).then(|| format!("{name}: {}", codes.join(" ")))
    };
    (all.len(), all.iter().filter_map(describe).collect())
}

#[test]
fn the_imsc_tests_have_no_error() {
    assert_eq!(failures("imsc1"), (277, Vec::new()));
}

/// `FILES.tsv` describes all but those of the documents and settings, which can be read in the files.
#[test]
fn the_faults_of_other_makers_tracks_are_found() {
    let expected = [
        "imsc1_img_2.m4s: track-handler track-media-header",
        "wvtt_hearing_impaired_init.cmft: track-data-reference",
        "ttml-in-mp4.mp4: ttml-no-language",
        "webvtt-in-mp4.mp4: track-media-header",
        "multi_vttc.mp4: webvtt-bad-setting",
        "stpp_combined.mp4: stpp-bad-entry",
        "ttml-segment.mp4: ttml-bad-reference",
        "ttml-segment-multiple-mdat.mp4: file-broken mp4-bad-index mp4-outside-data ttml-bad-reference",
        "ttml-segment-multiple-sample.mp4: mp4-bad-index ttml-bad-reference",
        "vtt-segment-multi-payload.mp4: file-broken",
    ];
    assert_eq!(failures("mp4"), (25, expected.map(String::from).into()));
}

#[test]
fn cinema_packages_fail_only_for_the_media_that_they_lack() {
    let expected = ["ECL30: dcp-missing-file", "ECL33: dcp-missing-file"];
    assert_eq!(failures("cinema/ecl"), (3, expected.map(String::from).into()));
}

fn is_valid(path: &Path, text: &str) -> bool {
    let edition =
        ["2007", "2010", "2014"].into_iter().find(|own| text.contains(&format!("428-7/{own}")));
    let schema = edition.map_or("DCSubtitle".into(), |year| format!("DCDMSubtitle-{year}"));
    let mut xmllint = Command::new("xmllint");
    xmllint
        .env("XML_CATALOG_FILES", shared("corpus/cinema/xsd/catalog.xml"))
        .args(["--nonet", "--noout", "--schema"]);
    xmllint
        .arg(shared(&format!("corpus/cinema/xsd/{schema}.xsd")))
        .arg(path)
        .output()
        .unwrap()
        .status
        .success()
}

/// The documents of the corpus, and ours with each line in turn left out, doubled, or given odd values.
#[test]
fn our_verdict_on_the_cinema_schemas_is_that_of_xmllint() {
    let Some(scratch) = Scratch::with(&["xmllint"]) else { return };
    let paths = list(&shared("corpus/cinema/libdcp"))
        .into_iter()
        .filter(|own| own.extension().is_some_and(|own| own == "xml"));
    let mut documents: Vec<_> = paths.map(|path| fs::read_to_string(path).unwrap()).collect();
    for year in ["2007", "2010", "2014"] {
        let whole = EVERY_PART.replace("2014/DCST", &format!("{year}/DCST"));
        documents.push(whole.clone());
        for line in whole.lines().skip(2).filter(|_| year == "2014") {
            let values = line
                .match_indices("=\"")
                .map(|(at, _)| format!("{}=\"-9{}", &line[..at], &line[at + 2..]));
            let changed =
                values.chain([String::new(), line.repeat(2), line.replacen('>', ">x", 1)]);
            documents.extend(changed.map(|own| whole.replacen(line, &own, 1)));
        }
    }
    let (path, mut valid, mut differences) = (scratch.path("a.xml"), 0, Vec::new());
    for text in &documents {
        scratch.write("a.xml", text);
        let codes = error_codes(&cuebox::check([&path], &CheckOptions::default()).unwrap()[0]);
        let is_refused = codes
            .iter()
            .any(|own| ["cinema-schema", "file-broken", "cinema-unknown-font"].contains(own));
        if is_refused == is_valid(&path, text) {
            let changed = text.lines().zip(EVERY_PART.lines()).find(|own| own.0 != own.1);
            differences.push(format!("{codes:?} at {changed:?}"));
        }
        valid += usize::from(!is_refused);
    }
    assert!(differences.is_empty(), "{}", differences.join("\n"));
    assert!(valid > 20 && documents.len() > valid + 50, "{valid} of {}", documents.len());
}

//! The fuzzer. `CUEBOX_TARGET` names the parser; see `docs/testing.md`.

#![no_main]

use std::sync::LazyLock;

use cuebox_fuzz::{TARGETS, Target};
use libfuzzer_sys::{Corpus, fuzz_target};

static TARGET: LazyLock<&Target> = LazyLock::new(|| {
    let name = std::env::var("CUEBOX_TARGET").unwrap_or_default();
    TARGETS.iter().find(|target| target.name == name).expect("CUEBOX_TARGET should name a target")
});

fuzz_target!(|data: &[u8]| -> Corpus {
    if TARGET.run(data) { Corpus::Keep } else { Corpus::Reject }
});

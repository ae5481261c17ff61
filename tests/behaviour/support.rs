//! Conversions in memory.

use cuebox::{Conversion, ConvertOptions, Findings, Format, Input, Output, Result};
use proptest::test_runner::{Config as ProptestConfig, RngSeed};

pub(crate) struct Converted {
    pub(crate) bytes: Vec<u8>,
    pub(crate) conversion: Conversion,
}

impl Converted {
    pub(crate) fn text(&self) -> &str {
        str::from_utf8(&self.bytes).unwrap()
    }

    pub(crate) fn found(&self) -> Vec<String> {
        found(&self.conversion.findings)
    }
}

/// The findings that bear on the result, as `code` or `code:line,line`.
pub(crate) fn found(findings: &Findings) -> Vec<String> {
    let shown = findings.iter().filter(|finding| finding.effect() != cuebox::Effect::Harmless);
    let describe = |finding: &cuebox::Finding| {
        let lines = finding.places().iter().filter_map(|place| place.line);
        let lines: Vec<_> = lines.map(|line| line.to_string()).collect();
        format!("{}:{}", finding.code(), lines.join(",")).trim_end_matches(':').to_owned()
    };
    shown.map(describe).collect()
}

pub(crate) fn try_convert(
    inputs: &[&[u8]],
    to: Format,
    adjust: impl FnOnce(&mut ConvertOptions),
) -> Result<Converted> {
    let mut options = ConvertOptions::default();
    options.to = Some(to);
    adjust(&mut options);
    let open = |(index, bytes)| Input::from_reader(format!("input{index}"), bytes).unwrap();
    let inputs = inputs.iter().copied().enumerate().map(open);
    let mut bytes = Vec::new();
    let conversion = cuebox::convert(inputs, Output::Writer(&mut bytes), &options)?;
    Ok(Converted { bytes, conversion })
}

pub(crate) fn convert_with(
    input: impl AsRef<[u8]>,
    to: Format,
    adjust: impl FnOnce(&mut ConvertOptions),
) -> Converted {
    try_convert(&[input.as_ref()], to, adjust).unwrap()
}

pub(crate) fn convert(input: impl AsRef<[u8]>, to: Format) -> Converted {
    convert_with(input, to, |_| {})
}

/// A WebVTT file with these blocks, as cuebox lays one out.
pub(crate) fn webvtt(blocks: &[&str]) -> String {
    format!("WEBVTT\n\n{}\n", blocks.join("\n\n"))
}

/// The cues of any input, each as `start..end text` in milliseconds.
pub(crate) fn cues(input: impl AsRef<[u8]>) -> Vec<String> {
    let converted = convert(input, Format::WebVtt);
    let document = cuebox::webvtt::Document::parse(converted.text(), &mut Findings::new()).unwrap();
    let describe = |cue: cuebox::webvtt::Cue<'_>| {
        format!("{}..{} {}", cue.start.to_millis(), cue.end.to_millis(), cue.text)
    };
    document.cues().map(describe).collect()
}

/// The seed is fixed, so every run tries the same cases.
pub(crate) fn config() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(14_496);
    ProptestConfig { cases: 1000, rng_seed, failure_persistence: None, ..Default::default() }
}

/// A TTML document. `root` are more attributes; the body starts on line 2.
pub(crate) fn ttml(root: &str, head: &str, body: &str) -> String {
    format!(
        "<tt xmlns=\"http://www.w3.org/ns/ttml\" xmlns:tts=\"http://www.w3.org/ns/ttml#styling\" \
         xmlns:ttp=\"http://www.w3.org/ns/ttml#parameter\" {root}><head>{head}</head>\n\
         <body>{body}</body></tt>"
    )
}

/// The same, with one plain `div`.
pub(crate) fn ttml_div(content: &str) -> String {
    ttml("", "", &format!("<div>{content}</div>"))
}

/// The parts of `text` that lie between an `open` and the next `close`.
pub(crate) fn between<'a>(text: &'a str, open: &str, close: &str) -> Vec<&'a str> {
    text.split(open).skip(1).map(|rest| rest.split(close).next().unwrap()).collect()
}

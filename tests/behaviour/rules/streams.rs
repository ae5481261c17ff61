//! Manifests against their segments.

use cuebox::Format;

use super::{Trial, Twin};

const CUES: &str = "WEBVTT\n\n00:00.500 --> 00:03.000\nAcross\n\n00:04.000 --> 00:06.000\nLast\n";

/// Three French segments of two seconds, in `out`.
fn cut(twin: &Twin, to: Format) {
    twin.folder.segment(CUES, to, |options| options.labels.language = "fr".parse().ok());
}

/// The first file there whose name has this end.
fn file(twin: &Twin, end: &str) -> String {
    let names = twin.folder.list("out");
    format!(
        "out/{}",
        names.iter().find(|own| own.ends_with(end)).unwrap_or_else(|| panic!("{names:?}"))
    )
}

pub(super) fn cases(trial: &mut Trial) {
    for (code, to, end, from, into) in [
        ("manifest-times", Format::Wvtt, ".mpd", "d=\"2000\"", "d=\"2011\""),
        ("manifest-times", Format::Stpp, "fr.m3u8", "#EXTINF:2.000", "#EXTINF:1.499"),
        ("manifest-codecs", Format::Wvtt, ".mpd", "\"wvtt\"", "\"stpp\""),
        ("manifest-codecs", Format::Stpp, ".mpd", "im1t", "im1i"),
        ("manifest-language", Format::Wvtt, ".mpd", "\"fr\"", "\"de\""),
        ("hls-target-duration", Format::WebVtt, "fr.m3u8", "#EXTINF:2.000", "#EXTINF:2.500"),
        ("hls-target-duration", Format::WebVtt, "fr.m3u8", "#EXT-X-TARGETDURATION", "#"),
        ("hls-no-timestamp-map", Format::WebVtt, "1.vtt", "X-TIMESTAMP-MAP", "\nNOTE "),
        ("hls-cue-not-repeated", Format::WebVtt, "2.vtt", "Across", "Another"),
    ] {
        trial.case(code, |twin| {
            cut(twin, to);
            twin.spoil(&file(twin, end), from, into);
        });
    }
    trial.case("segment-missing", |twin| {
        cut(twin, Format::Wvtt);
        twin.pick(Some("2.m4s"), None)
            .into_iter()
            .for_each(|end| twin.folder.remove(&file(twin, end)));
    });
    trial.case("hls-format", |twin| {
        cut(twin, twin.pick(Format::Wvtt, Format::Stpp));
        let [init, first] = [".mp4", "1.m4s"].map(|end| file(twin, end));
        twin.write(
            "a.m3u8",
            &format!(
                "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MAP:URI=\"{init}\"\n#EXTINF:2,\n{first}\n"
            ),
        );
    });
}

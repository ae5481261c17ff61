//! Other programs read what cuebox writes, and cuebox reads what they write.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

use cuebox::{ConvertOptions, Output};
use serde_json::{Value, json};
use tempfile::TempDir;

use crate::support::*;

/// Overlaps, a nested cue, inner timestamps, and cues that cross the edges of 2-second segments.
const SOURCE: &str = "WEBVTT

one
00:00:01.000 --> 00:00:04.500 line:0 align:left
<v Ann>Café <00:00:02.500>&amp; 港

NOTE A comment.

00:00:03.000 --> 00:00:07.000 align:right
<i>Two
lines</i>

00:00:03.500 --> 00:00:04.000 align:left
Nested

00:00:09.250 --> 00:00:10.000 align:left
Last
";

/// A program on `PATH`, and a scratch folder that holds [`SOURCE`] as `source.vtt`.
struct Peer {
    program: &'static str,
    scratch: TempDir,
}

impl Peer {
    /// In CI a missing peer is a failure, except for MP4Box, which no registry has.
    fn find(program: &'static str) -> Option<Self> {
        if Command::new(program).arg("-version").output().is_err() {
            assert!(env::var_os("CI").is_none() || program == "MP4Box", "{program} is not on PATH");
            // Unlike `eprintln`, this is not captured by the test harness.
            writeln!(io::stderr(), "SKIPPED: {program} is not on PATH").unwrap();
            return None;
        }
        let peer = Self { program, scratch: TempDir::new().unwrap() };
        fs::write(peer.path("source.vtt"), SOURCE).unwrap();
        Some(peer)
    }

    fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    fn run_with(&self, arguments: &[&str]) -> String {
        let output =
            Command::new(self.program).args(arguments).current_dir(&self.scratch).output().unwrap();
        assert!(
            output.status.success(),
            "{arguments:?}: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }

    fn run(&self, arguments: &str) -> String {
        self.run_with(&arguments.split(' ').collect::<Vec<_>>())
    }

    /// Writes `ours.mp4`.
    fn write_ours(&self, fragment_duration: Option<&str>) {
        let mut options = ConvertOptions::default();
        options.fragment_duration = fragment_duration.map(|time| time.parse().unwrap());
        (options.language, options.name) = ("fr-CA".parse().ok(), Some("VF".into()));
        cuebox::convert([self.path("source.vtt")], Output::File(&self.path("ours.mp4")), &options)
            .unwrap();
    }

    fn cues_in(&self, name: &str) -> Vec<String> {
        cues(&to_webvtt(&[self.path(name)], |_| {}).unwrap())
    }

    fn cues_in_stream(&self, init: &str) -> Vec<String> {
        let mut inputs = list(self.scratch.path());
        inputs.retain(|path| path.extension().is_some_and(|extension| extension == "m4s"));
        assert!(inputs.len() >= 4, "{inputs:?}");
        inputs.insert(0, self.path(init));
        cues(&to_webvtt(&inputs, |_| {}).unwrap())
    }
}

#[test]
fn we_read_what_mp4box_writes() {
    let Some(peer) = Peer::find("MP4Box") else { return };
    peer.run("-add source.vtt -new plain.mp4");
    assert_eq!(to_webvtt(&[peer.path("plain.mp4")], |_| {}).unwrap(), SOURCE);
    peer.run("-frag 2000 plain.mp4 -out fragmented.mp4");
    assert_eq!(peer.cues_in("fragmented.mp4"), cues(SOURCE));
    peer.run("-dash 2000 -segment-name part plain.mp4 -out stream.mpd");
    assert_eq!(peer.cues_in_stream("partinit.mp4"), cues(SOURCE));

    peer.run("-add source.vtt:delay=60000 -new delayed.mp4");
    assert_eq!(peer.cues_in("delayed.mp4"), cues(&SOURCE.replace("00:00:", "00:01:")));
}

#[test]
fn mp4box_reads_what_we_write() {
    let Some(peer) = Peer::find("MP4Box") else { return };
    for fragment_duration in [None, Some("2")] {
        peer.write_ours(fragment_duration);
        peer.run("-raw 1:output=theirs.vtt ours.mp4");
        assert_eq!(cues(&fs::read_to_string(peer.path("theirs.vtt")).unwrap()), cues(SOURCE));
    }
}

#[test]
fn our_cues_survive_being_cut_into_segments_by_mp4box() {
    let Some(peer) = Peer::find("MP4Box") else { return };
    peer.write_ours(None);
    peer.run("-dash 2000 -segment-name part ours.mp4 -out stream.mpd");
    assert_eq!(peer.cues_in_stream("partinit.mp4"), cues(SOURCE));
}

#[test]
fn we_read_what_shaka_packager_writes() {
    let Some(peer) = Peer::find("packager") else { return };
    let stream = "--segment_duration 2 in=source.vtt,stream=text,format=vtt+mp4";
    peer.run(&format!("{stream},output=single.mp4"));
    assert_eq!(peer.cues_in("single.mp4"), cues(SOURCE));
    peer.run(&format!("{stream},init_segment=init.mp4,segment_template=$Number$.m4s"));
    assert_eq!(peer.cues_in_stream("init.mp4"), cues(SOURCE));
}

#[test]
fn mp4box_js_reads_what_we_write() {
    let Some(peer) = Peer::find("node") else { return };
    let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/conformance/node/read-wvtt.mjs");
    for (fragment_duration, edges) in [
        (None, &[0, 1000, 3000, 3500, 4000, 4500, 7000, 9250, 10_000][..]),
        (Some("2"), &[0, 1000, 2000, 3000, 3500, 4000, 4500, 6000, 7000, 8000, 9250, 10_000]),
    ] {
        peer.write_ours(fragment_duration);
        let source = parse(SOURCE);
        let sample = |edge: &[i64]| {
            let shown = source
                .cues()
                .filter(|cue| (cue.start.to_millis()..cue.end.to_millis()).contains(&edge[0]));
            let cues: Value = shown.map(|cue| json!([cue.id, cue.settings, cue.text])).collect();
            json!({ "start": edge[0], "end": edge[1], "cues": cues })
        };
        let expected = json!({
            "codec": "wvtt", "language": "fr-CA", "timescale": 1000,
            "samples": edges.windows(2).map(sample).collect::<Value>(),
        });
        let read = peer.run_with(&[script.to_str().unwrap(), "ours.mp4"]);
        assert_eq!(serde_json::from_str::<Value>(&read).unwrap(), expected);
    }
}

#[test]
fn ffprobe_sees_our_track_and_its_samples() {
    let Some(peer) = Peer::find("ffprobe") else { return };
    peer.write_ours(None);
    let entries = "stream=codec_tag_string,duration:stream_tags=language:packet=pts";
    let printed = peer.run(&format!("-v error -show_entries {entries} -of csv=p=0 ours.mp4"));
    let expected = "0 1000 3000 3500 4000 4500 7000 9250 wvtt,10.000000,fra";
    assert_eq!(printed.split_whitespace().collect::<Vec<_>>().join(" "), expected);
}

#[test]
fn ffmpeg_reads_the_times_styles_and_placement_of_our_srt() {
    let Some(peer) = Peer::find("ffmpeg") else { return };
    let source = "WEBVTT\n\n00:01.250 --> 00:02.000 line:0\n<i>a</i> <c.red>b</c> &amp; c";
    fs::write(peer.path("styled.vtt"), source).unwrap();
    let srt = peer.path("ours.srt");
    cuebox::convert([peer.path("styled.vtt")], Output::File(&srt), &ConvertOptions::default())
        .unwrap();
    let ass = peer.run("-v error -i ours.srt -f ass -");
    let dialogue = r"0:00:01.25,0:00:02.00,Default,,0,0,0,,{\an8}{\i1}a{\i0} {\c&HFF&}b{\c} & c";
    assert!(ass.contains(dialogue), "{ass}");
}

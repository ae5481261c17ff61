//! The shapes that `--json` prints. `docs/json.md` promises them to users.

use std::path::{Path, PathBuf};

use cuebox::mp4::{BoxNode, Edit, Track};
use cuebox::{
    AddedTrack, Changes, Error, Finding, Findings, Format, Info, InfoOptions, Link, Place, Preview,
    Rendering, SampleInfo, Segmented, Time, TrackInfo,
};
use serde_json::{Map, Value, json};

use crate::cinema_json;
use crate::console::shown;
use crate::convert::Outcome;

pub(crate) fn conversion(outcome: &Outcome<'_>) -> Value {
    let done = outcome.result.as_ref().ok();
    let fields = json!({
        "inputs": paths(outcome.inputs),
        "track": outcome.track,
        "output": outcome.output.to_string_lossy(),
        "from": done.map(|done| done.from.name()),
        "to": done.map(|done| done.to.name()),
        "cues": done.map(|done| done.cues),
        "resources": done.map(|done| paths(&done.resources)),
        "key_id": done.and_then(|done| done.key_id.as_ref()),
    });
    with_outcome(fields, outcome.result.as_ref().map(|done| &done.findings))
}

pub(crate) fn changes(output: &Path, result: &cuebox::Result<Changes>) -> Value {
    let describe = |added: &AddedTrack| {
        let mut described = TrackInfo::default();
        (described.track, described.cue_count) = (Some(added.track.clone()), Some(added.cues));
        json!({
            "input": added.input.to_string_lossy(),
            "track": track(&described, &InfoOptions::default()),
            "findings": findings(&added.findings),
        })
    };
    let fields = json!({
        "output": output.to_string_lossy(),
        "added": result.iter().flat_map(|changes| &changes.added).map(describe).collect::<Value>(),
    });
    with_outcome(fields, result.as_ref().map(|done| &done.findings))
}

pub(crate) fn segmented(folder: &Path, to: Format, result: &cuebox::Result<Segmented>) -> Value {
    let done = result.as_ref().ok();
    let fields = json!({
        "dir": folder.to_string_lossy(),
        "from": done.map(|done| done.from.name()),
        "to": to.name(),
        "codecs": done.and_then(|done| done.codecs.as_deref()),
        "cues": done.map(|done| done.cues),
        "segments": done.map(|done| done.segments),
        "duration": done.map(|done| done.duration.to_seconds()),
        "manifests": done.map(|done| paths(&done.manifests)),
    });
    with_outcome(fields, result.as_ref().map(|done| &done.findings))
}

pub(crate) fn rendering(output: &Path, result: &cuebox::Result<Rendering>) -> Value {
    let done = result.as_ref().ok();
    let link = |Link { url, alt, origin: (x, y), size: (width, height), .. }: &Link| json!({ "url": url, "alt": alt, "x": x, "y": y, "width": width, "height": height });
    let fields = json!({
        "output": output.to_string_lossy(),
        "from": done.map(|done| done.from.name()),
        "width": done.map(|done| done.size.0),
        "height": done.map(|done| done.size.1),
        "frames": done.map(|done| done.frames),
        "links": done.iter().flat_map(|done| &done.links).map(link).collect::<Value>(),
    });
    with_outcome(fields, result.as_ref().map(|done| &done.findings))
}

pub(crate) fn preview(output: &Path, result: &cuebox::Result<Preview>) -> Value {
    let done = result.as_ref().ok();
    let fields = json!({
        "output": output.to_string_lossy(),
        "from": done.map(|done| done.from.name()),
        "cues": done.map(|done| done.cues),
    });
    with_outcome(fields, result.as_ref().map(|done| &done.findings))
}

/// Ends the fields of a job with what it noticed, and why it failed.
pub(crate) fn with_outcome(mut fields: Value, outcome: Result<&Findings, &Error>) -> Value {
    fields["findings"] = findings(outcome.unwrap_or_else(Error::findings));
    fields["error"] = outcome.err().map(error).into();
    fields
}

pub(crate) fn info(file: &Path, info: &Info, options: &InfoOptions) -> Value {
    json!({
        "file": file.to_string_lossy(),
        "format": info.kind,
        "fragmented": info.fragmented,
        "tracks": info.tracks.iter().map(|described| track(described, options)).collect::<Value>(),
        "compositions": info.compositions.iter().map(cinema_json::composition).collect::<Value>(),
        "boxes": options.boxes.then(|| boxes(&info.boxes)),
        "findings": findings(&info.findings),
        "error": null,
    })
}

pub(crate) fn error(error: &Error) -> Value {
    json!({
        "kind": word(error.kind()),
        "message": error.message(),
        "place": place(error.place()),
        "hint": error.hint(),
    })
}

fn track(described: &TrackInfo, options: &InfoOptions) -> Value {
    let track = described.track.as_ref();
    let samples =
        |track| described.samples.iter().map(|info| sample(info, track)).collect::<Value>();
    json!({
        "id": track.map(|track| track.id),
        "handler": track.map(|track| track.handler.to_string()),
        "codec": track.and_then(|track| track.entries.first()).map(|entry| entry.kind.to_string()),
        "codecs": described.codecs,
        "format": described.format.map(Format::name),
        "dialect": described.dialect.map(|dialect| dialect.to_string()),
        "language": track.map(|track| track.language.tag()),
        "language_code": track.map(|track| track.language.code()),
        "name": track.and_then(|track| track.name.as_deref()),
        "default": track.map(|track| track.enabled),
        "forced": track.map(|track| track.forced),
        "sdh": track.map(|track| track.sdh),
        "chapters": track.map(|track| track.chapters),
        "alternate_group": track.map(|track| track.alternate_group),
        "width": track.map(|track| track.size.0),
        "height": track.map(|track| track.size.1),
        "timescale": track.map(|track| track.timescale.get()),
        "duration": described.duration.map(Time::to_seconds),
        "edits": track.map(|track| track.edits.iter().map(edit).collect::<Value>()),
        "cue_count": described.cue_count,
        "sample_count": described.sample_count,
        "segment_count": described.segment_count,
        "cinema": described.cinema.as_ref().map(cinema_json::document),
        "samples": track.filter(|_| options.samples).map(samples),
    })
}

fn edit(edit: &Edit) -> Value {
    json!({
        "duration": edit.duration.to_seconds(),
        "media_time": edit.media_time.map(Time::to_seconds),
        "rate": f64::from(edit.rate) / 65_536.0,
    })
}

fn sample(info: &SampleInfo, track: &Track) -> Value {
    let parts = info.parts.iter().map(|part| {
        let fields = part.fields.iter().map(|(name, value)| (*name, value.as_str()));
        [("type", part.kind.as_str())].into_iter().chain(fields).collect::<Value>()
    });
    json!({
        "start": Time::new(info.sample.start, track.timescale).to_seconds(),
        "duration": Time::new(info.sample.duration.into(), track.timescale).to_seconds(),
        "offset": info.sample.offset,
        "size": info.sample.size,
        "description": info.sample.entry + 1,
        "parts": parts.collect::<Value>(),
    })
}

fn boxes(nodes: &[BoxNode]) -> Value {
    let describe = |node: &BoxNode| {
        json!({
            "type": node.kind().to_string(),
            "offset": node.offset(),
            "size": node.size(),
            "children": boxes(node.children()),
        })
    };
    nodes.iter().map(describe).collect()
}

pub(crate) fn findings(findings: &Findings) -> Value {
    shown(findings).map(finding).collect()
}

pub(crate) fn finding(finding: &Finding) -> Value {
    let occurrence = |(own, message): (&Place, &str)| {
        let mut described = place(own);
        described["message"] = message.into();
        described
    };
    json!({
        "code": finding.code(),
        "effect": word(finding.effect()),
        "severity": word(finding.severity()),
        "clause": finding.rule().clause,
        "remedy": finding.rule().remedy,
        "message": finding.message(),
        "count": finding.count(),
        "places": finding.occurrences().map(occurrence).collect::<Value>(),
    })
}

pub(crate) fn paths(paths: &[PathBuf]) -> Value {
    paths.iter().map(|path| path.to_string_lossy()).collect()
}

/// Only the parts that are known.
fn place(place: &Place) -> Value {
    let parts = [
        ("file", json!(place.file.as_deref().map(Path::to_string_lossy))),
        ("line", json!(place.line)),
        ("column", json!(place.column)),
        ("source_line", json!(place.source_line)),
        ("track", json!(place.track)),
        ("sample", json!(place.sample)),
        ("time", json!(place.time.map(Time::to_seconds))),
        ("box", json!(place.box_path)),
        ("offset", json!(place.offset)),
    ];
    let known = parts.into_iter().filter(|(_, value)| !value.is_null());
    known.map(|(name, value)| (name.to_owned(), value)).collect::<Map<_, _>>().into()
}

/// The name of a variant, in lower case.
pub(crate) fn word(variant: impl std::fmt::Debug) -> String {
    format!("{variant:?}").to_lowercase()
}

//! The shapes that `--json` prints for digital cinema.

use std::path::Path;

use cuebox::Language;
use cuebox::dcp::{Blank, CinemaInfo, CompositionInfo, NewTrack, ReelInfo, ReelTrack, Revision};
use serde_json::{Value, json};

use crate::json::{paths, with_outcome};

pub(crate) fn blank(result: &cuebox::Result<Blank>) -> Value {
    let done = result.as_ref().ok();
    let fields = json!({
        "output": done.map(|done| done.output.to_string_lossy()),
        "resources": done.map(|done| paths(&done.resources)),
        "key_id": done.and_then(|done| done.key_id.as_ref()),
    });
    with_outcome(fields, result.as_ref().map(|done| &done.findings))
}

pub(crate) fn revision(folder: &Path, result: &cuebox::Result<Revision>) -> Value {
    let done = result.as_ref().ok();
    let track = |own: &NewTrack| json!({ "reel": own.reel, "kind": own.kind, "path": own.path.to_string_lossy(), "cues": own.cues });
    let fields = json!({
        "dir": folder.to_string_lossy(),
        "id": done.map(|done| &done.id),
        "title": done.map(|done| &done.title),
        "tracks": done.map(|done| done.tracks.iter().map(track).collect::<Value>()),
        "key_id": done.and_then(|done| done.key_id.as_ref()),
    });
    with_outcome(fields, result.as_ref().map(|done| &done.findings))
}

pub(crate) fn document(info: &CinemaInfo) -> Value {
    let header = &info.header;
    json!({
        "standard": header.standard.to_string(),
        "id": info.id,
        "title": header.title,
        "reel": header.reel,
        "language": header.language.as_ref().map(Language::tag),
        "rate": header.rate.to_string(),
        "display_type": header.display_type,
        "fonts": info.fonts,
        "images": info.images,
        "asset_id": info.asset_id,
        "key_id": info.key_id,
        "frames": info.frames,
    })
}

pub(crate) fn composition(info: &CompositionInfo) -> Value {
    let track = |own: &ReelTrack| {
        let language = own.language.as_ref().map(Language::tag);
        json!({ "kind": own.kind, "id": own.id, "language": language, "encrypted": own.encrypted, "path": own.path })
    };
    let reel = |own: &ReelInfo| {
        let tracks: Value = own.tracks.iter().map(|own| own.as_ref().map(track)).collect();
        json!({ "rate": own.rate.to_string(), "frames": own.frames, "tracks": tracks })
    };
    let reels: Value = info.reels.iter().map(reel).collect();
    json!({ "id": info.id, "title": info.title, "interop": info.interop, "encrypted": info.encrypted, "reels": reels })
}

//! The playlists of HLS (RFC 8216).

mod add;
mod read;
mod tag;
mod write;

pub(crate) use add::Parent;
pub(super) use read::read;
pub(crate) use read::{is_finished, media_playlist};
pub(crate) use write::{END, entry, head, multivariant, playlist};

const SIGNATURE: &str = "#EXTM3U";
/// Together they mark subtitles for the deaf and hard of hearing.
const SDH_CHARACTERISTICS: [&str; 2] = [
    "public.accessibility.transcribes-spoken-dialog",
    "public.accessibility.describes-music-and-sound",
];

pub(super) fn recognizes(text: &str) -> bool {
    text.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}').starts_with(SIGNATURE)
}

//! Files of tracks, samples and bytes. Nothing here knows what a cue is.

pub(crate) mod dcp;
pub(crate) mod manifest;
pub mod mp4;
pub(crate) mod mpeg_ts;
pub(crate) mod mxf;

/// The unsigned number in up to eight bytes, the highest first.
fn big_endian(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

/// What MP4 and the manifests alike call the roles of a track.
const ROLE_SCHEME: &str = "urn:mpeg:dash:role:2011";
/// Its value 2 is "for the hard of hearing".
const PURPOSE_SCHEME: &str = "urn:tva:metadata:cs:AudioPurposeCS:2007";
/// Apple's players label a track as for the deaf and hard of hearing if it has both.
const SDH_CHARACTERISTICS: [&str; 2] = [
    "public.accessibility.transcribes-spoken-dialog",
    "public.accessibility.describes-music-and-sound",
];

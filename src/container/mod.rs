//! Files of tracks, samples and bytes. Nothing here knows what a cue is.

pub(crate) mod dcp;
pub(crate) mod manifest;
pub mod mp4;
pub(crate) mod mpeg_ts;
pub(crate) mod mxf;

//! Files of tracks, samples and bytes. Nothing here knows what a cue is.

pub mod mp4;

//! What users see, through the public library and the binary. Needs nothing but Rust.

mod boxes;
mod cli;
mod edit_lists;
mod movies;
mod mp4_errors;
mod mp4_reading;
mod mp4_writing;
mod project;
mod properties;
mod srt;
mod stpp_export;
mod stpp_import;
mod stpp_resources;
mod support;
mod ttml_properties;
mod ttml_reading;
mod ttml_writing;
mod tx3g;
mod tx3g_properties;
mod webvtt;
mod wvtt_export;
mod wvtt_import;

//! Digital Cinema Packages: blank reels (SMPTE RP 428-22), and subtitles for whole compositions.

mod blank;
mod package;
mod revise;
pub(super) mod rules;
mod survey;
mod version;

pub use blank::{Blank, BlankOptions, BlankStyle, blank};
pub(super) use package::Package;
pub use revise::{NewTrack, PackageOptions, Revision, add, fill};
pub use survey::{CinemaInfo, CompositionInfo, ReelInfo, ReelTrack};
pub(super) use survey::{survey, text_tracks};

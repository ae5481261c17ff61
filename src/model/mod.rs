//! The cues that all formats have in common. A change of format passes through here.

mod cue;
pub(crate) mod join;
pub(crate) mod nesting;
mod placement;
pub(crate) mod split;
mod style;
pub(crate) mod timing;

pub(crate) use cue::in_showing_order;
pub use cue::{Cue, Span};
pub use placement::{Column, Placement, Row};
pub use style::{Color, Style};

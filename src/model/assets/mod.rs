//! The fonts and images that we make.

use crate::base::finding::{Effect, Rule};

mod blank_font;
mod image;
mod subset;

pub(crate) use blank_font::blank_font;
#[cfg(feature = "render")]
pub(crate) use image::decode_png;
pub(crate) use image::{is_whole_png, png_size, transparent_png};
pub(crate) use subset::Font;

pub(crate) static MISSING_GLYPH: Rule = Rule::info("font-lacks-character", Effect::Loss);

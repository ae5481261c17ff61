//! The fonts and images that we make.

mod blank_font;
mod image;
mod subset;

pub(crate) use blank_font::blank_font;
pub(crate) use image::{is_whole_png, png_size, transparent_png};
pub(crate) use subset::Font;

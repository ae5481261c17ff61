//! `render`, `preview` and `convert --images`: subtitles as pictures.

mod frames;
mod images;
mod open;
mod preview;

pub use frames::{FrameOutput, Frames, Rendering, render, render_frames};
pub use open::{DrawOptions, RenderOptions, Renderer};
pub use preview::{Preview, preview};

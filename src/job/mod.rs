//! What users do, one job to a file, and what the jobs share.

mod batch;
mod convert;
mod formats;
mod info;
mod input;
mod load;
mod movie_files;
mod rules;

pub use batch::{BatchItem, convert_each};
pub use convert::{Conversion, ConvertOptions, Output, convert};
pub use formats::Format;
pub use info::{Info, InfoOptions, SampleInfo, TrackInfo, info};
pub use input::Input;
pub use load::ReadOptions;

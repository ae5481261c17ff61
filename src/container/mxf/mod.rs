//! The timed text track files of digital cinema (SMPTE ST 429-5), plain or encrypted (ST 429-6).

use std::sync::Arc;

use crate::base::identity::Uuid;
use crate::base::rate::Rate;

mod cipher;
mod keys;
mod klv;
mod labels;
mod metadata;
mod read;
mod write;

pub(crate) use keys::Key;
pub use keys::Keys;
pub(crate) use read::{Reader, recognizes};
pub(crate) use write::write;

/// What a track file says in the clear.
#[derive(Clone, Debug)]
pub(crate) struct Description {
    /// The id by which a package knows the file.
    pub(crate) asset_id: Uuid,
    pub(crate) document_id: Uuid,
    pub(crate) namespace: String,
    pub(crate) rate: Rate,
    /// In edit units.
    pub(crate) duration: u64,
    pub(crate) key_id: Option<Uuid>,
}

pub(crate) struct Contents {
    pub(crate) document: Vec<u8>,
    /// The fonts and images, by their ids.
    pub(crate) resources: Vec<(Uuid, Arc<[u8]>)>,
}

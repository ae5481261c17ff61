//! The files that an input refers to, which may lie only in certain folders.

use std::fs::Metadata;
use std::path::{Component, Path, PathBuf, Prefix};

/// A file or a folder that is there.
pub(crate) struct Referred {
    /// With no link and no `..` in it.
    pub(crate) real: PathBuf,
    pub(crate) metadata: Metadata,
}

impl Referred {
    /// `path` is what an input in `folder` says.
    pub(crate) fn find(folder: &Path, path: &Path) -> Option<Self> {
        // On Windows, just to look for `\\host\share` would reach the network.
        if let Some(Component::Prefix(prefix)) = path.components().next()
            && !matches!(prefix.kind(), Prefix::Disk(_))
        {
            return None;
        }
        let path = Path::new(".").join(folder).join(path);
        Some(Self { metadata: path.metadata().ok()?, real: path.canonicalize().ok()? })
    }

    pub(crate) fn is_within(&self, folder: &Path) -> bool {
        folder.canonicalize().is_ok_and(|folder| self.real.starts_with(folder))
    }
}

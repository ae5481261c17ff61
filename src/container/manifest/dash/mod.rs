//! The Media Presentation Description of DASH (ISO/IEC 23009-1).

use crate::base::xml;
use crate::container::{PURPOSE_SCHEME, ROLE_SCHEME};

mod add;
mod addressing;
mod periods;
mod read;
mod template;
mod write;

pub(crate) use add::Parent;
pub(super) use read::read;
pub(crate) use write::manifest;

const NAMESPACE: &str = "urn:mpeg:dash:schema:mpd:2011";

pub(super) fn recognizes(text: &str) -> bool {
    xml::has_root(text, "MPD")
}

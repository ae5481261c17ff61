//! The Media Presentation Description of DASH (ISO/IEC 23009-1).

use crate::base::xml;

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
const ROLE_SCHEME: &str = "urn:mpeg:dash:role:2011";
/// Its value 2 is "for the hard of hearing".
const PURPOSE_SCHEME: &str = "urn:tva:metadata:cs:AudioPurposeCS:2007";

pub(super) fn recognizes(text: &str) -> bool {
    xml::root_name(text).is_some_and(|name| name.rsplit(':').next() == Some("MPD"))
}

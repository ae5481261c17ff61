//! The values that hold for a whole document.

use super::standard::Standard;
use crate::base::language::Language;
use crate::base::rate::Rate;

/// Interop names its language in free text, which is mostly one of these.
const LANGUAGES: &str = "arabic:ar bulgarian:bg catalan:ca chinese:zh croatian:hr czech:cs danish:da deutsch:de \
    dutch:nl english:en estonian:et finnish:fi français:fr french:fr german:de greek:el hebrew:he hindi:hi \
    hungarian:hu icelandic:is indonesian:id italian:it japanese:ja korean:ko latvian:lv lithuanian:lt \
    norwegian:no persian:fa polish:pl portuguese:pt romanian:ro russian:ru serbian:sr slovak:sk slovenian:sl \
    spanish:es swedish:sv thai:th turkish:tr ukrainian:uk vietnamese:vi";

/// What a document says of itself.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The specification that it follows.
    pub standard: Standard,
    /// The title of the film.
    pub title: String,
    /// Its language, if it names one that is known.
    pub language: Option<Language>,
    /// The number of its reel, from 1.
    pub reel: Option<u32>,
    /// Its edit rate. Interop has none, and gets the default.
    pub rate: Rate,
    /// Such as `MainSubtitle` or `ClosedCaption`.
    pub display_type: Option<String>,
    /// That of a document that was read, where it is not the edit rate rounded.
    pub(crate) time_code_rate: Option<i64>,
    /// What an Interop document calls its language.
    pub(super) language_name: Option<String>,
    pub(super) annotation: Option<String>,
    /// The `language` of the title and of the annotation, and the `scope` of the display type.
    pub(super) qualifiers: [Option<String>; 3],
    pub(super) picture_resolution: Option<String>,
}

impl Header {
    /// The values that RP 428-22, 4 wants equal in all reels.
    pub(crate) fn globals(&self) -> Self {
        Self { reel: None, annotation: None, ..self.clone() }
    }

    /// As the document had it, unless the language has been changed.
    pub(super) fn interop_language(&self) -> &str {
        let own = self.language_name.as_deref().filter(|own| parse_language(own) == self.language);
        own.or(self.language.as_ref().map(Language::tag)).unwrap_or("Unknown")
    }

    pub(crate) fn set_caption(&mut self, is_caption: bool) {
        self.display_type = Some(if is_caption { "ClosedCaption" } else { "MainSubtitle" }.into());
    }
}

pub(super) fn parse_language(text: &str) -> Option<Language> {
    let name = text.to_lowercase();
    let mut pairs = LANGUAGES.split_ascii_whitespace().filter_map(|pair| pair.split_once(':'));
    let language = pairs.find(|(own, _)| *own == name).map_or(text, |(_, code)| code).parse().ok();
    language.filter(|language| *language != Language::default())
}

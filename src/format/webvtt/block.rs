//! The blocks of a file, as views of a document's text.

use std::borrow::Cow;

use super::cue_text::CueText;
use super::settings::Settings;
use super::timestamp::USUAL_HOUR_DIGITS;
use crate::base::time::Time;
use crate::model::timing::Timing;

/// A run of lines between blank lines. All but a cue are given whole, keyword included.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Block<'a> {
    /// A cue.
    Cue(Cue<'a>),
    /// A `NOTE` comment.
    Note(&'a str),
    /// A `STYLE` sheet ahead of the first cue.
    Style(&'a str),
    /// A `REGION` definition ahead of the first cue.
    Region(&'a str),
    /// Anything else, which players skip.
    Ignored(&'a str),
}

impl<'a> Block<'a> {
    /// The cue, if the block is one.
    pub(crate) fn as_cue(self) -> Option<Cue<'a>> {
        if let Self::Cue(cue) = self { Some(cue) } else { None }
    }

    /// The lines of the block, unless it is a cue.
    pub(crate) fn as_text(self) -> Option<&'a str> {
        match self {
            Self::Cue(_) => None,
            Self::Note(text) | Self::Style(text) | Self::Region(text) | Self::Ignored(text) => {
                Some(text)
            }
        }
    }

    /// As [`Self::as_text`], for a block that no longer has a cue above it. A style or a region
    /// that had no effect there becomes a comment, so that it has none here.
    pub(crate) fn as_leading_text(self) -> Option<Cow<'a, str>> {
        match self {
            Self::Ignored(text) if matches!(keyword(text), "STYLE" | "REGION") => {
                Some(format!("NOTE {text}").into())
            }
            _ => self.as_text().map(Cow::from),
        }
    }
}

/// The first line of a block, which tells a style or a region.
pub(super) fn keyword(block: &str) -> &str {
    block.lines().next().unwrap_or_default().trim_ascii_end()
}

/// A cue, with its identifier, settings and text as they were written.
#[derive(Clone, Copy, Debug)]
pub struct Cue<'a> {
    /// The line above the times; empty if there is none.
    pub id: &'a str,
    /// When it appears.
    pub start: Time,
    /// When it disappears.
    pub end: Time,
    /// What follows the times, such as `line:0 align:left`.
    pub settings: &'a str,
    /// The text, with its tags and character references.
    pub text: &'a str,
    pub(super) hour_digits: [u8; 2],
    pub(super) line: Option<u32>,
}

impl<'a> Cue<'a> {
    /// A cue with no identifier and no settings.
    pub fn new(start: Time, end: Time, text: &'a str) -> Self {
        let hour_digits = [USUAL_HOUR_DIGITS; 2];
        Self { id: "", start, end, settings: "", text, hour_digits, line: None }
    }

    /// What the settings mean.
    pub fn parse_settings(&self) -> Settings<'a> {
        Settings::parse(self.settings)
    }

    /// What the text means.
    pub fn parse_text(&self) -> CueText<'a> {
        CueText::new(self.text)
    }

    /// For a cue whose line would mean nothing where it goes.
    pub(crate) fn without_line(self) -> Self {
        Self { line: None, ..self }
    }

    pub(crate) fn timing(&self) -> Timing {
        Timing { start: self.start, end: self.end, line: self.line }
    }
}

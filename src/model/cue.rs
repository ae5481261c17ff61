//! A cue: styled text, in a place, for a time.

use std::borrow::Cow;

use super::timing::Timing;
use super::{Placement, Style};
use crate::base::finding::Findings;
use crate::base::time::Time;

/// Text shown from one time until another.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Cue<'a> {
    /// When it appears.
    pub start: Time,
    /// When it disappears.
    pub end: Time,
    /// Where it stands on the screen.
    pub placement: Placement,
    /// Its text, in reading order.
    pub spans: Vec<Span<'a>>,
    /// The line of the file that it was read from, for messages.
    pub line: Option<u32>,
}

/// A run of text in one style.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Span<'a> {
    /// Plain text, in which a line feed breaks the line.
    pub text: Cow<'a, str>,
    /// How it looks.
    pub style: Style,
    /// When it is reached, as in karaoke, if that is later than the text before it.
    pub reveal: Option<Time>,
}

impl<'a> Cue<'a> {
    /// A cue with no text, at the bottom centre.
    pub fn new(start: Time, end: Time) -> Self {
        Self { start, end, placement: Placement::default(), spans: Vec::new(), line: None }
    }

    /// Appends text, as part of the last span if that has the same style.
    pub fn push(&mut self, text: impl Into<Cow<'a, str>>, style: Style) {
        self.push_revealed(text, style, None);
    }

    /// As [`Self::push`], for text that may have a time of its own.
    #[inline]
    pub fn push_revealed(
        &mut self,
        text: impl Into<Cow<'a, str>>,
        style: Style,
        reveal: Option<Time>,
    ) {
        let text = text.into();
        match self.spans.last_mut() {
            _ if text.is_empty() => {}
            Some(last) if last.style == style && reveal.is_none() => {
                last.text.to_mut().push_str(&text);
            }
            // Most cues have one span, and need no room for more.
            None => self.spans = vec![Span { text, style, reveal }],
            _ => self.spans.push(Span { text, style, reveal }),
        }
    }

    /// The text without its styles.
    pub fn text(&self) -> String {
        self.spans.iter().map(|span| &*span.text).collect()
    }

    pub(crate) fn timing(&self) -> Timing {
        Timing { start: self.start, end: self.end, line: self.line }
    }
}

/// The cues that are ever on screen, by start and then in the order given.
pub(crate) fn in_showing_order<'a, 'text>(
    cues: &'a [Cue<'text>],
    findings: &mut Findings,
) -> Vec<&'a Cue<'text>> {
    let mut shown: Vec<_> =
        cues.iter().filter(|cue| cue.timing().can_be_carried(findings)).collect();
    shown.sort_by_key(|cue| cue.start);
    shown
}

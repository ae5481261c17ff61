//! Gathers the text of a paragraph, with white space handled as `xml:space` asks (8.2.10).

use crate::base::time::Time;
use crate::model::{Cue, Ruby, Style};

pub(super) struct Lines<'a> {
    pub(super) cue: Cue<'a>,
    /// Spaces and line breaks wait for the words after them, since they count only between words.
    space: Option<(Style, Option<Time>)>,
    breaks: Vec<Style>,
    /// When the next text is reached, and when the last was.
    reveal: Option<Time>,
    reached: Time,
}

impl<'a> Lines<'a> {
    pub(super) fn new(cue: Cue<'a>) -> Self {
        Self { reached: cue.start, cue, space: None, breaks: Vec::new(), reveal: None }
    }

    pub(super) fn reveal_at(&mut self, time: Time) {
        if time > self.reached {
            (self.reveal, self.reached) = (Some(time), time);
        }
    }

    pub(super) fn push_break(&mut self, style: Style) {
        self.drop_space();
        if !self.cue.spans.is_empty() {
            self.breaks.push(style);
        }
    }

    pub(super) fn push_preserved(&mut self, text: &'a str, style: Style) {
        for (index, line) in text.split('\n').enumerate() {
            if index > 0 {
                self.push_break(style);
            }
            self.push_words(line, style);
        }
    }

    pub(super) fn push_collapsed(&mut self, mut text: &'a str, style: Style) {
        while !text.is_empty() {
            let words = text.trim_ascii_start();
            if words.len() < text.len() && self.space.is_none() && self.takes_space() {
                self.space = Some((style, self.reveal.take()));
            }
            let (run, rest) = words.split_at(regular_length(words.as_bytes()));
            self.push_words(run, style);
            text = rest;
        }
    }

    fn takes_space(&self) -> bool {
        self.breaks.is_empty()
            && self.cue.spans.last().is_some_and(|last| !last.text.ends_with(' '))
    }

    fn drop_space(&mut self) {
        self.reveal = self.reveal.or(self.space.take().and_then(|space| space.1));
    }

    fn push_words(&mut self, words: &'a str, style: Style) {
        if words.is_empty() {
            return;
        }
        // An annotation is a line of its own.
        let is_annotation = |style: Style| style.ruby == Some(Ruby::Annotation);
        let follows_one = self.cue.spans.last().is_some_and(|last| is_annotation(last.style));
        if self
            .space
            .is_some_and(|(own, _)| is_annotation(own) && !(follows_one && is_annotation(style)))
        {
            self.drop_space();
        }
        self.breaks.drain(..).for_each(|style| self.cue.push("\n", style));
        if let Some((style, reveal)) = self.space.take() {
            self.cue.push_revealed(" ", style, reveal);
        }
        self.cue.push_revealed(words, style, self.reveal.take());
    }
}

/// The length of the words at the start of `text` that have just one space between them.
fn regular_length(text: &[u8]) -> usize {
    let is_regular = |at: usize| {
        !text[at].is_ascii_whitespace()
            || (text[at] == b' '
                && text.get(at + 1).is_some_and(|next| !next.is_ascii_whitespace()))
    };
    (0..text.len()).find(|&at| !is_regular(at)).unwrap_or(text.len())
}

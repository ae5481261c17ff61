//! Text that arrives a little at a time, decoded into whole lines.

use encoding_rs::{Decoder, Encoding, UTF_8};

use super::code_page::{guess, report_guess};
use super::{decode_as, is_mostly_utf8, report_invalid, unmarked_utf16};
use crate::base::finding::Findings;
use crate::base::text::normalize;

/// Enough to tell UTF-16 with no byte-order mark, and less than any cue.
const HEAD_BYTES: usize = 16;
/// How much text in a code page is kept to tell which one it is.
const SAMPLE_BYTES: usize = 16 * 1024;

pub(crate) struct LineDecoder {
    chosen: Option<&'static Encoding>,
    has_begun: bool,
    /// There is none while the text passes for UTF-8, or its code page is being guessed.
    decoder: Option<Decoder>,
    sample: Vec<u8>,
    bytes: Vec<u8>,
    /// The start of a line that `decoder` has given.
    text: String,
}

impl LineDecoder {
    pub(crate) fn new(chosen: Option<&'static Encoding>) -> Self {
        let (has_begun, decoder, sample, bytes, text) = Default::default();
        Self { chosen, has_begun, decoder, sample, bytes, text }
    }

    /// How much waits for the end of its line.
    pub(crate) fn held(&self) -> usize {
        self.bytes.len() + self.text.len()
    }

    /// The lines that `bytes` complete, with line feeds. No bytes mean the end of the text.
    pub(crate) fn push(&mut self, bytes: &[u8], findings: &mut Findings) -> String {
        let is_last = bytes.is_empty();
        self.bytes.extend(bytes);
        if !self.has_begun && (is_last || self.bytes.len() >= HEAD_BYTES) {
            let marked = Encoding::for_bom(&self.bytes).map(|(encoding, _)| encoding);
            let known = marked.or(self.chosen).or_else(|| unmarked_utf16(&self.bytes));
            (self.decoder, self.has_begun) = (known.map(Encoding::new_decoder), true);
        }
        let whole = |bytes: &[u8]| if is_last { bytes.len() } else { whole_lines(bytes) };
        let lines = match &mut self.decoder {
            _ if !self.has_begun => String::new(),
            Some(decoder) => {
                self.text.reserve(decoder.max_utf8_buffer_length(self.bytes.len()).unwrap_or(0));
                let (.., had_errors) =
                    decoder.decode_to_string(&self.bytes, &mut self.text, is_last);
                if had_errors {
                    report_invalid(&self.text, decoder.encoding().name(), findings);
                }
                self.bytes.clear();
                self.text.drain(..whole(self.text.as_bytes())).collect()
            }
            None => {
                let lines = self.bytes.drain(..whole(&self.bytes)).collect();
                String::from_utf8(lines)
                    .unwrap_or_else(|error| self.decode_invalid(error.as_bytes(), findings))
            }
        };
        normalize(lines)
    }

    fn decode_invalid(&mut self, lines: &[u8], findings: &mut Findings) -> String {
        let lines = || lines.split_inclusive(|&byte| byte == b'\n');
        let legacy: Vec<u8> =
            lines().filter(|line| !is_mostly_utf8(line)).flatten().copied().collect();
        if !legacy.is_empty() {
            if self.sample.len() < SAMPLE_BYTES {
                self.sample.extend(legacy);
                self.chosen = Some(guess(&self.sample));
            }
            report_guess(self.chosen.unwrap_or(UTF_8), findings);
        }
        let encoding = |line| self.chosen.filter(|_| !is_mostly_utf8(line)).unwrap_or(UTF_8);
        lines().map(|line| decode_as(line, encoding(line), findings)).collect()
    }
}

/// The length of the lines that have ended. A last CR may yet be followed by its LF.
fn whole_lines(bytes: &[u8]) -> usize {
    let settled = bytes.strip_suffix(b"\r").unwrap_or(bytes);
    memchr::memrchr2(b'\n', b'\r', settled).map_or(0, |at| at + 1)
}

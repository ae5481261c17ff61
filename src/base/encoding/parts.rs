//! Finds where files in different encodings were joined.

use encoding_rs::{Encoding, UTF_16LE};
use memchr::memmem;

use super::{UTF8_MARK, unmarked_utf16};

/// Each is searched for to the end of the file, so the rest is one part.
const MOST_PARTS: usize = 64;
/// Every kind of subtitles has one of these. As UTF-16 they are letters that no language pairs.
const SIGNS: [&[u8]; 4] = [b" --> ", b"WEBVTT", b"<?xml ", b" xmlns="];

/// Each part of a file, and its byte order if it is UTF-16.
pub(super) fn split(mut bytes: &[u8]) -> Vec<(&[u8], Option<&'static Encoding>)> {
    let mut parts = Vec::new();
    while !bytes.is_empty() {
        let narrow = &bytes[..wide_start(bytes).unwrap_or(bytes.len())];
        let marked = Encoding::for_bom(bytes).map(|own| own.0);
        let wide = match marked {
            Some(encoding) => Some(encoding).filter(|own| !own.is_ascii_compatible()),
            None => unmarked_utf16(&bytes[..bytes.len().min(narrow.len() + 64)])
                .filter(|_| first_sign(narrow).is_none()),
        };
        let length = match wide {
            _ if parts.len() + 1 == MOST_PARTS => None,
            Some(encoding) => wide_end(bytes, encoding),
            None => narrow_end(narrow),
        };
        let part;
        (part, bytes) = bytes.split_at(length.filter(|&own| own > 0).unwrap_or(bytes.len()));
        parts.push((part, wide));
    }
    parts
}

fn first_sign(bytes: &[u8]) -> Option<usize> {
    SIGNS.iter().filter_map(|sign| memmem::find(bytes, sign)).min()
}

/// Where the first run of ASCII in UTF-16 starts, or the mark before it.
fn wide_start(bytes: &[u8]) -> Option<usize> {
    let is_run = |&at: &usize| matches!(bytes[at..], [0, 1..=255, 0, 1..=255, 0, ..]);
    let zero = memchr::memchr_iter(0, bytes).find(is_run)?;
    Some(match bytes[..zero] {
        [.., 0xFF, 0xFE, _] => zero - 3,
        [.., 0xFE, 0xFF] => zero - 2,
        [] | [.., b'\n' | 0] => zero,
        _ => zero - 1,
    })
}

/// At the next byte-order mark or XML declaration, either of which names its own encoding.
fn narrow_end(bytes: &[u8]) -> Option<usize> {
    let declaration = memmem::find_iter(bytes, "<?xml ").find(|&at| bytes[..at].contains(&b'<'));
    let mark = memmem::find_iter(bytes, UTF8_MARK).find(|&at| at > 0);
    declaration.into_iter().chain(mark).min().or(Some(bytes.len()))
}

fn wide_end(bytes: &[u8], encoding: &'static Encoding) -> Option<usize> {
    let read = if encoding == UTF_16LE { u16::from_le_bytes } else { u16::from_be_bytes };
    let units = |end: usize| bytes[..end].as_chunks().0.iter().map(move |&unit| read(unit));
    let other_order = units(bytes.len()).position(|unit| unit == 0xFFFE).map(|at| 2 * at);
    let narrow = first_sign(&bytes[..other_order.unwrap_or(bytes.len())]).and_then(|sign| {
        let mark = memmem::rfind(&bytes[..sign], UTF8_MARK)
            .filter(|at| at % 2 == 0 && !bytes[*at..sign].contains(&0));
        mark.or_else(|| Some(2 * units(sign).rposition(|unit| unit < 0x100)? + 2))
    });
    narrow.or(other_order)
}

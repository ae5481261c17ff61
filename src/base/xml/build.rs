//! From text to a [`Tree`]. A DTD is skipped, so no entity is expanded and nothing is loaded.

use std::ops::Range;

use quick_xml::Reader;
use quick_xml::errors::{Error as TokenError, SyntaxError};
use quick_xml::events::attributes::AttrError;
use quick_xml::events::{BytesStart, Event};

use super::names::Vocabulary;
use super::prolog::{declared_encoding, is_padding};
use super::scopes::Scopes;
use super::syntax::{Decoder, Fault, check_characters, check_declaration, check_name};
use super::tree::{Content, NodeId, Stored, Tree};
use crate::base::buffer::Buffer;
use crate::base::error::{Error, Result};
use crate::base::limits::{MAX_NAMESPACE_BYTES, MAX_XML_ATTRIBUTES, MAX_XML_DEPTH};
use crate::base::place::Place;
use crate::base::text::excerpt;

impl<V: Vocabulary> Tree<V> {
    /// Elements nest only so deep that a walk over them may recurse.
    pub(crate) fn parse(text: String) -> Result<Self> {
        Self::parse_noting(text, |_, _| {})
    }

    /// Tells `note` where in `text` each element lies.
    pub(super) fn parse_noting(
        mut text: String,
        note: impl FnMut(NodeId, Range<usize>),
    ) -> Result<Self> {
        let start = text.len() - text.trim_start_matches(is_padding).len();
        let mut builder = Builder::new(&text, note);
        builder.read(start).map_err(|fault| fault.into_error(&text))?;
        if builder.open.len() > MAX_XML_DEPTH {
            let message = format!("elements nest more than {MAX_XML_DEPTH} deep");
            return Err(Error::limit(message).at(Place::at_line(builder.counted.1)));
        }
        let Builder { mut tree, decoder, has_doctype, .. } = builder;
        let Decoder { decoded, has_surrogates, .. } = decoder;
        let is_utf8 = declared_encoding(&text.as_bytes()[start..])
            .is_none_or(|name| name.eq_ignore_ascii_case("utf-8"));
        let is_sound = !has_doctype && !has_surrogates && tree.assumed_prefixes.is_empty();
        tree.verbatim = (is_utf8 && is_sound).then(|| (start..text.len()).into());
        text.reserve_exact(decoded.len());
        tree.text = Buffer::new(text + &decoded)?;
        Ok(tree)
    }
}

struct Builder<'a, V: Vocabulary, Note> {
    tree: Tree<V>,
    text: &'a str,
    decoder: Decoder<'a>,
    scopes: Scopes<'a>,
    open: Vec<Open<'a>>,
    /// The name and the value of each attribute of the present tag.
    attributes: Vec<(Range<usize>, Range<usize>)>,
    /// By the meaning of an attribute's name, where the last tag that has it ends.
    last_used: Vec<usize>,
    has_root: bool,
    has_doctype: bool,
    /// An offset in `text`, and its line.
    counted: (usize, u32),
    note: Note,
}

struct Open<'a> {
    node: NodeId,
    name: &'a str,
    start: usize,
    scope: usize,
}

impl<'a, V: Vocabulary, Note: FnMut(NodeId, Range<usize>)> Builder<'a, V, Note> {
    fn new(text: &'a str, note: Note) -> Self {
        let (scopes, open, attributes, last_used, has_root, has_doctype) = Default::default();
        let (tree, decoder, counted) = (Tree::new(), Decoder::new(text), (0, 1));
        Self {
            tree,
            text,
            decoder,
            scopes,
            open,
            attributes,
            last_used,
            has_root,
            has_doctype,
            counted,
            note,
        }
    }

    /// Stops early if elements nest too deep.
    fn read(&mut self, first: usize) -> Result<(), Fault> {
        check_characters(self.text)?;
        let mut reader = Reader::from_str(&self.text[first..]);
        let config = reader.config_mut();
        (config.allow_dangling_amp, config.allow_unmatched_ends) = (true, true);
        (config.check_comments, config.check_end_names) = (true, false);
        // Where the last markup ends, and the last event.
        let (mut text_start, mut end) = (first, first);
        while self.open.len() <= MAX_XML_DEPTH {
            let event = reader.read_event();
            let event =
                event.map_err(|own| token_fault(&own, first + reader.error_position() as usize))?;
            let start = std::mem::replace(&mut end, first + reader.buffer_position() as usize);
            if matches!(event, Event::Text(_) | Event::GeneralRef(_) | Event::CData(_)) {
                continue;
            }
            self.add_text(std::mem::replace(&mut text_start, end)..start)?;
            match event {
                Event::Start(tag) => self.start_element(&tag, start..end)?,
                Event::Empty(tag) => {
                    self.start_element(&tag, start..end)?;
                    self.end_element(tag.name().0, start..end)?;
                }
                Event::End(tag) => self.end_element(tag.name().0, start..end)?,
                Event::Comment(_) => _ = self.add(Content::Remark((start..end).into()), start),
                Event::PI(own) if !own.target().eq_ignore_ascii_case("xml") => {
                    check_name(own.target(), start + 2)?;
                    self.add(Content::Remark((start..end).into()), start);
                }
                Event::Decl(own) if start == first => check_declaration(&own, start)?,
                Event::DocType(_) if !self.has_root => self.has_doctype = true,
                Event::Eof if self.has_root && self.open.is_empty() => break,
                Event::Eof => {
                    return Err(Fault::new(self.text.trim_end().len(), "the root is not closed")
                        .with_hint(CUT_SHORT));
                }
                _ if self.has_root => return Err(another_document(start)),
                _ => return Err(Fault::new(start, "the declaration is not at the start")),
            }
        }
        Ok(())
    }

    fn add(&mut self, content: Content, offset: usize) -> NodeId {
        let passed = &self.text.as_bytes()[self.counted.0..offset];
        let line_ends = passed.iter().filter(|&&byte| byte == b'\n').count();
        self.counted = (offset, self.counted.1 + line_ends as u32);
        let node = self.tree.add(content, self.counted.1);
        self.tree.append(self.open.last().map_or(NodeId::DOCUMENT, |parent| parent.node), node);
        node
    }

    fn add_text(&mut self, range: Range<usize>) -> Result<(), Fault> {
        if self.open.is_empty() {
            let stray = self.text[range.clone()].trim_start_matches(is_padding);
            if !stray.is_empty() {
                let message = format_args!("{} stands outside the root", excerpt(stray));
                return Err(Fault::new(range.end - stray.len(), message));
            }
        } else if !range.is_empty() {
            let decoded = self.decoder.decode(range.clone(), false)?;
            self.add(Content::Text(decoded.into()), range.start);
        }
        Ok(())
    }

    /// Where a part of the text lies, which the tokenizer has lent out.
    fn locate(&self, part: &str) -> Range<usize> {
        let start = part.as_ptr().addr() - self.text.as_ptr().addr();
        start..start + part.len()
    }

    fn start_element(&mut self, tag: &BytesStart<'_>, extent: Range<usize>) -> Result<(), Fault> {
        if self.open.is_empty() && std::mem::replace(&mut self.has_root, true) {
            return Err(another_document(extent.start));
        }
        let (text, start, scope) = (self.text, extent.start, self.scopes.mark());
        let name = &text[start + 1..start + 1 + tag.name().0.len()];
        self.read_attributes(tag, start)
            .map_err(|fault| check_name(name, start + 1).err().unwrap_or(fault))?;
        let names = &mut self.tree.names;
        let id = self.scopes.resolve((name, start + 1), false, names)?.id;
        let first = self.tree.attributes.len() as u32;
        for (key, value) in self.attributes.drain(..) {
            let own = self.scopes.resolve((&text[key.clone()], key.start), true, names)?;
            let meaning = own.meaning as usize;
            self.last_used.resize(self.last_used.len().max(meaning + 1), 0);
            if std::mem::replace(&mut self.last_used[meaning], extent.end) == extent.end {
                let message = format_args!("{} is there twice", excerpt(&text[key.clone()]));
                return Err(Fault::new(key.start, message));
            }
            self.tree.attributes.push(Stored { name: own.id, value: value.into() });
        }
        let attributes = first..self.tree.attributes.len() as u32;
        let node = self.add(Content::Element { name: id, attributes }, start);
        for prefix in self.scopes.assumed.drain(..) {
            self.tree.assumed_prefixes.push((prefix.to_owned(), node));
        }
        self.open.push(Open { node, name, start, scope });
        Ok(())
    }

    /// Declares the namespaces, which bear on the names before them too, and gathers the rest.
    fn read_attributes(&mut self, tag: &BytesStart<'_>, start: usize) -> Result<(), Fault> {
        let mut declared = Vec::new();
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| attribute_fault(&error, start + 1))?;
            let key = self.locate(attribute.key.0);
            if !self.text.as_bytes()[key.start - 1].is_ascii_whitespace() {
                return Err(Fault::new(key.start, "no space parts two attributes"));
            }
            let value = self.decoder.decode(self.locate(&attribute.value), true)?;
            let name = &self.text[key.clone()];
            let Some(prefix) = name.strip_prefix("xmlns:").or((name == "xmlns").then_some(""))
            else {
                if self.attributes.len() == MAX_XML_ATTRIBUTES {
                    return Err(Fault::new(
                        key.start,
                        format_args!("a tag has over {MAX_XML_ATTRIBUTES} attributes"),
                    ));
                }
                self.attributes.push((key, value));
                continue;
            };
            check_name(name, key.start)?;
            let namespace = self.decoder.get(value);
            let is_unbound = !prefix.is_empty() && namespace.is_empty();
            if is_unbound || prefix == "xmlns" || namespace.len() > MAX_NAMESPACE_BYTES {
                return Err(Fault::new(key.start, "that cannot be a namespace"));
            } else if !["", "xml"].contains(&prefix) {
                self.tree.names.bind(prefix, namespace);
            }
            self.scopes.declare(prefix, namespace);
            declared.push((prefix, key.start));
        }
        declared.sort_unstable();
        match declared.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            Some(pair) => Err(Fault::new(pair[1].1, "a prefix is declared twice")),
            None => Ok(()),
        }
    }

    fn end_element(&mut self, name: &str, tag: Range<usize>) -> Result<(), Fault> {
        let Some(open) = self.open.pop_if(|open| open.name == name) else {
            let expected = self.open.last().map_or("no element".into(), |own| excerpt(own.name));
            let message = format_args!("{} is closed where {expected} is open", excerpt(name));
            return Err(Fault::new(tag.start, message));
        };
        self.scopes.leave(open.scope);
        (self.note)(open.node, open.start..tag.end);
        Ok(())
    }
}

const CUT_SHORT: &str = "the text may be cut short";

fn another_document(offset: usize) -> Fault {
    Fault::new(offset, "another document starts here").with_hint("if files were joined, part them")
}

fn token_fault(error: &TokenError, offset: usize) -> Fault {
    match error {
        TokenError::Syntax(own @ SyntaxError::InvalidBangMarkup) => Fault::new(offset, own),
        TokenError::Syntax(unclosed) => Fault::new(offset, unclosed).with_hint(CUT_SHORT),
        TokenError::IllFormed(own) => Fault::new(offset, own),
        other => Fault::new(offset, other),
    }
}

/// `offset` is that of the element's name.
fn attribute_fault(error: &AttrError, offset: usize) -> Fault {
    use AttrError::{Duplicated, ExpectedEq, ExpectedQuote, ExpectedValue, UnquotedValue};
    let (ExpectedEq(at)
    | ExpectedValue(at)
    | UnquotedValue(at)
    | ExpectedQuote(at, _)
    | Duplicated(at, _)) = error;
    Fault::new(offset + at, "an attribute is not written as name=\"value\"")
}

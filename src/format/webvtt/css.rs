//! The part of `STYLE` blocks that other formats can express (8.2), and the default classes (5).

use super::cue_text::{Element, ElementKind};
use crate::base::limits::MAX_STYLE_RULES;
use crate::model::{Color, Style};

/// Each names a colour of text and, after `bg_`, of background.
pub(super) const DEFAULT_COLORS: [(&str, Color); 8] = [
    ("white", Color::rgb(255, 255, 255)),
    ("lime", Color::rgb(0, 255, 0)),
    ("cyan", Color::rgb(0, 255, 255)),
    ("red", Color::rgb(255, 0, 0)),
    ("yellow", Color::rgb(255, 255, 0)),
    ("magenta", Color::rgb(255, 0, 255)),
    ("blue", Color::rgb(0, 0, 255)),
    ("black", Color::rgb(0, 0, 0)),
];

/// The rules of all sheets, weakest first.
#[derive(Default)]
pub(super) struct Sheet(Vec<(Selector, Vec<Declaration>)>);

/// `::cue`, or `::cue(...)` around a tag, an id, classes and a voice, each optional.
#[derive(Default)]
struct Selector {
    kind: Option<ElementKind>,
    id: Option<String>,
    classes: Vec<String>,
    voice: Option<String>,
}

#[derive(Clone, Copy)]
enum Declaration {
    Color(Color),
    Background(Color),
    Bold(bool),
    Italic(bool),
    Decoration { underline: bool, strikethrough: bool },
}

impl Sheet {
    /// Takes in a style sheet, and calls `skipped` with each part that it cannot use.
    pub(super) fn add(&mut self, css: &str, mut skipped: impl FnMut(&str)) {
        let css = without_comments(css);
        let mut rest = css.as_str();
        while let Some((prelude, body, after)) = next_rule(rest) {
            rest = after;
            // Statements such as `@import` end in a semicolon, ahead of the selectors.
            let (statements, selectors) = prelude.rsplit_once(';').unwrap_or(("", prelude));
            if !statements.is_empty() {
                skipped(statements.trim());
            }
            let mut declarations = Vec::new();
            for text in body.split(';').map(str::trim).filter(|text| !text.is_empty()) {
                Declaration::parse(text).map_or_else(|| skipped(text), |d| declarations.push(d));
            }
            for text in selectors.split(',').map(str::trim) {
                match Selector::parse(text).filter(|_| self.0.len() < MAX_STYLE_RULES) {
                    Some(selector) => self.0.push((selector, declarations.clone())),
                    None => skipped(text),
                }
            }
        }
        self.0.sort_by_key(|(selector, _)| selector.specificity());
    }

    /// The style of a whole cue.
    pub(super) fn style_cue(&self, id: &str) -> Style {
        self.cascade(Style::default(), |selector| {
            !selector.needs_element() && selector.id.as_ref().is_none_or(|own| own == id)
        })
    }

    /// The style inside `element`, given the style around it.
    pub(super) fn style_element(&self, element: &Element<'_>, mut style: Style) -> Style {
        style.bold |= element.kind == ElementKind::Bold;
        style.italic |= element.kind == ElementKind::Italic;
        style.underline |= element.kind == ElementKind::Underline;
        element.classes().filter_map(default_class).for_each(|hint| hint.apply(&mut style));
        self.cascade(style, |selector| selector.matches(element))
    }

    /// Whether `class` means anything in this document.
    pub(super) fn defines(&self, class: &str) -> bool {
        let mut named = self.0.iter().flat_map(|(selector, _)| &selector.classes);
        default_class(class).is_some() || named.any(|name| name == class)
    }

    fn cascade(&self, mut style: Style, matches: impl Fn(&Selector) -> bool) -> Style {
        for (_, declarations) in self.0.iter().filter(|(selector, _)| matches(selector)) {
            declarations.iter().for_each(|declaration| declaration.apply(&mut style));
        }
        style
    }
}

fn default_class(class: &str) -> Option<Declaration> {
    let color = |name| DEFAULT_COLORS.iter().find(|entry| entry.0 == name).map(|entry| entry.1);
    match class.strip_prefix("bg_") {
        Some(name) => color(name).map(Declaration::Background),
        None => color(class).map(Declaration::Color),
    }
}

fn without_comments(mut css: &str) -> String {
    let mut kept = String::new();
    while let Some((before, comment)) = css.split_once("/*") {
        kept.push_str(before);
        css = comment.split_once("*/").map_or("", |(_, after)| after);
    }
    kept + css
}

/// The text before the next pair of braces, within it, and after it.
fn next_rule(css: &str) -> Option<(&str, &str, &str)> {
    let (prelude, rest) = css.split_once('{')?;
    let mut depth = 1;
    let close = rest.find(|c| {
        depth += i32::from(c == '{') - i32::from(c == '}');
        depth == 0
    });
    Some(close.map_or((prelude, rest, ""), |at| (prelude, &rest[..at], &rest[at + 1..])))
}

/// The identifier that `text` starts with, its escapes resolved, and the rest.
fn identifier(text: &str) -> (String, &str) {
    let (mut name, mut rest) = (String::new(), text);
    loop {
        let mut chars = rest.chars();
        match chars.next() {
            Some(c) if c.is_alphanumeric() || matches!(c, '-' | '_') => name.push(c),
            Some('\\') => {
                let escape = chars.as_str();
                let digits = escape.bytes().take(6).take_while(u8::is_ascii_hexdigit).count();
                let (hex, after) = escape.split_at(digits);
                if let Ok(code) = u32::from_str_radix(hex, 16) {
                    name.extend(char::from_u32(code));
                    chars = after.strip_prefix(' ').unwrap_or(after).chars();
                } else {
                    name.extend(chars.next());
                }
            }
            _ => return (name, rest),
        }
        rest = chars.as_str();
    }
}

impl Selector {
    fn parse(text: &str) -> Option<Self> {
        let argument = text.strip_prefix("video").unwrap_or(text).strip_prefix("::cue")?;
        let mut selector = Self::default();
        if argument.is_empty() {
            return Some(selector);
        }
        let (tag, mut rest) = identifier(argument.strip_prefix('(')?.strip_suffix(')')?.trim());
        if !tag.is_empty() {
            selector.kind = Some(ElementKind::from_tag_name(&tag)?);
        }
        while !rest.is_empty() {
            if let Some(attribute) = rest.strip_prefix("[voice=") {
                let (value, after) = attribute.split_once(']')?;
                selector.voice = Some(value.trim_matches(['"', '\'']).to_owned());
                rest = after;
                continue;
            }
            let (name, after) = identifier(rest.strip_prefix(['.', '#'])?);
            if rest.starts_with('#') {
                selector.id = Some(name);
            } else {
                selector.classes.push(name);
            }
            rest = after;
        }
        Some(selector)
    }

    fn specificity(&self) -> (bool, usize, bool) {
        let attributes = self.classes.len() + usize::from(self.voice.is_some());
        (self.id.is_some(), attributes, self.kind.is_some())
    }

    fn needs_element(&self) -> bool {
        self.kind.is_some() || self.voice.is_some() || !self.classes.is_empty()
    }

    fn matches(&self, element: &Element<'_>) -> bool {
        let is_voice = |name| element.kind == ElementKind::Voice && element.annotation == name;
        self.needs_element()
            && self.id.is_none()
            && self.kind.is_none_or(|kind| kind == element.kind)
            && self.voice.as_deref().is_none_or(is_voice)
            && self.classes.iter().all(|class| element.classes().any(|own| own == class))
    }
}

impl Declaration {
    fn parse(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let (property, value) = text.split_once(':')?;
        let value = value.trim_end_matches("!important").trim();
        Some(match (property.trim(), value) {
            ("color", _) => Self::Color(Color::parse(value)?),
            ("background" | "background-color", _) => Self::Background(Color::parse(value)?),
            ("font-style", "italic" | "oblique") => Self::Italic(true),
            ("font-style", "normal") => Self::Italic(false),
            ("font-weight", "bold" | "bolder") => Self::Bold(true),
            ("font-weight", "normal" | "lighter") => Self::Bold(false),
            ("font-weight", _) => Self::Bold(value.parse::<u16>().ok()? >= 600),
            ("text-decoration" | "text-decoration-line", _) => {
                let has = |line| value.split_ascii_whitespace().any(|word| word == line);
                let (underline, strikethrough) = (has("underline"), has("line-through"));
                let is_known = underline || strikethrough || value == "none";
                is_known.then_some(Self::Decoration { underline, strikethrough })?
            }
            _ => return None,
        })
    }

    fn apply(self, style: &mut Style) {
        match self {
            Self::Color(color) => style.color = Some(color),
            Self::Background(color) => style.background = Some(color).filter(|c| c.alpha > 0),
            Self::Bold(bold) => style.bold = bold,
            Self::Italic(italic) => style.italic = italic,
            // An element adds to the lines that are drawn through its parents.
            Self::Decoration { underline, strikethrough } => {
                style.underline |= underline;
                style.strikethrough |= strikethrough;
            }
        }
    }
}

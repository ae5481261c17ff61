//! Another's MPD, into which an adaptation set is put while all its own text stays as it is.

use std::collections::HashSet;
use std::ops::Range;

use super::NAMESPACE;
use super::periods::{TimedPeriod, is_live, periods};
use super::write::{Setting, adaptation_set};
use crate::base::error::{Error, Result};
use crate::base::time::Time;
use crate::base::xml::{self, Element, Tag};
use crate::container::manifest::Offer;

pub(crate) struct Parent {
    text: String,
    openings: Vec<Opening>,
    set_ids: HashSet<u32>,
    representation_ids: HashSet<String>,
    /// From the start of its first period to the end of its last.
    pub(crate) duration: Option<Time>,
}

/// The place after the last adaptation set of a period.
struct Opening {
    offset: usize,
    /// What precedes each line.
    margin: String,
    has_prefix: bool,
    base: String,
    millis: Range<i64>,
}

impl Parent {
    pub(crate) fn new(text: String) -> Result<Self> {
        let mut parent = xml::read(&text, |mpd| {
            if is_live(mpd) {
                return Err(Error::unsupported("the manifest is live, so a copy would go stale")
                    .with_hint("have its packager list the track, as cuebox's own manifest does"));
            }
            let periods = periods(mpd)?;
            let zero = periods.first().map_or(Time::ZERO, |first| first.start);
            let sets = periods.iter().flat_map(|own| own.element.children_named("AdaptationSet"));
            let representations = sets.clone().flat_map(|set| set.children_named("Representation"));
            let opening = |period| Opening::new(&text, period, zero).transpose();
            Ok(Self {
                text: String::new(),
                openings: periods.iter().filter_map(opening).collect::<Result<_>>()?,
                set_ids: sets.filter_map(|set| set.attribute("id")?.parse().ok()).collect(),
                representation_ids: representations
                    .filter_map(|own| own.attribute("id"))
                    .map(str::to_owned)
                    .collect(),
                duration: periods.last().and_then(|last| last.end).map(|end| end - zero),
            })
        })?;
        let last = parent.openings.last_mut();
        last.ok_or_else(|| Error::malformed("the manifest has no adaptation set"))?.millis.end =
            i64::MAX;
        Ok(Self { text, ..parent })
    }

    /// The text with the track in each period. `folder` gives the URL of the segments' folder,
    /// relative to the base that it is given.
    pub(crate) fn with(&self, offer: &Offer, mut folder: impl FnMut(&str) -> String) -> String {
        let set_id = (0..).find(|id| !self.set_ids.contains(id)).unwrap_or_default();
        let mut names =
            [offer.stem.clone()].into_iter().chain((2..).map(|n| format!("{}-{n}", offer.stem)));
        let representation_id =
            &names.find(|id| !self.representation_ids.contains(id)).unwrap_or_default();
        let (mut text, mut copied) = (String::new(), 0);
        for opening in self.openings.iter().filter(|own| own.millis.start < offer.timeline.end) {
            let tag = Tag::new("AdaptationSet")
                .with_optional("xmlns", opening.has_prefix.then_some(NAMESPACE));
            let (tag, folder, millis) =
                (tag.with("id", set_id), &folder(&opening.base), opening.millis.clone());
            text += &self.text[copied..opening.offset];
            for line in adaptation_set(offer, Setting { tag, representation_id, folder, millis }) {
                text.extend([&*opening.margin, &line]);
            }
            copied = opening.offset;
        }
        text + &self.text[copied..]
    }
}

impl Opening {
    /// `None` for a period with no media.
    fn new(text: &str, period: &TimedPeriod<'_>, zero: Time) -> Result<Option<Self>> {
        let Some(last) = period.element.children_named("AdaptationSet").last() else {
            return Ok(None);
        };
        let range = written_range(last, text)?;
        let before = &text[..range.start];
        let margin = &before[before.trim_ascii_end().len()..];
        let indent = margin.rsplit('\n').next().unwrap_or_default();
        let line_end = if text.contains("\r\n") { "\r\n" } else { "\n" };
        let end = period.end.map_or(i64::MAX, |end| (end - zero).to_millis());
        Ok(Some(Self {
            offset: range.end,
            margin: format!("{line_end}{indent}"),
            has_prefix: !text[range].starts_with("<AdaptationSet"),
            base: period.base.clone(),
            millis: (period.start - zero).to_millis()..end,
        }))
    }
}

fn written_range(element: Element<'_>, text: &str) -> Result<Range<usize>> {
    element
        .range_in(text)
        .ok_or_else(|| element.error("the manifest must be plain XML, with no DTD"))
}

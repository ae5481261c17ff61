//! What a document shows, with the nesting of its fonts resolved.

use std::collections::VecDeque;
use std::sync::Arc;

use super::standard::Attribute;
use crate::base::time::Time;
use crate::model::timing::Timing;

/// The attributes of one table that are stated, with their values as SMPTE has them.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Values {
    table: &'static [Attribute],
    stated: Arc<[Option<Arc<str>>]>,
}

impl Values {
    pub(super) fn new(table: &'static [Attribute]) -> Self {
        Self { table, stated: vec![None; table.len()].into() }
    }

    /// Tells whether the table has such an attribute.
    pub(super) fn set(&mut self, name: &str, value: &str) -> bool {
        let Some(index) = self.table.iter().position(|own| own.is_named(name)) else {
            return false;
        };
        Arc::make_mut(&mut self.stated)[index] = Some(self.table[index].read(value).into());
        true
    }

    pub(super) fn with(mut self, name: &str, value: &str) -> Self {
        self.set(name, value);
        self
    }

    /// Its default if it is not stated.
    pub(super) fn get(&self, name: &str) -> &str {
        let found = self.table.iter().zip(&*self.stated).find(|(own, _)| own.name == name);
        found.map_or("", |(own, value)| value.as_deref().unwrap_or(own.default))
    }

    pub(super) fn number(&self, name: &str) -> f32 {
        self.get(name).parse().ok().filter(|number: &f32| number.is_finite()).unwrap_or(0.0)
    }

    pub(super) fn stated(&self) -> impl Iterator<Item = (&'static Attribute, &str)> {
        self.table
            .iter()
            .zip(&*self.stated)
            .filter_map(|(own, value)| Some((own, value.as_deref()?)))
    }

    /// Those that `other` states alike.
    pub(super) fn shared_with(self, other: &Self) -> Self {
        if self.stated == other.stated {
            return self;
        }
        let shared = self
            .stated
            .iter()
            .zip(&*other.stated)
            .map(|(own, other)| own.clone().filter(|_| own == other));
        Self { stated: shared.collect(), ..self }
    }

    /// What must be stated inside `outer` to come to these.
    pub(super) fn within(&self, outer: &Self) -> Self {
        let needed = |(index, attribute): (usize, &Attribute)| match (
            &self.stated[index],
            &outer.stated[index],
        ) {
            (own, outer) if own == outer => None,
            (None, _) => Some(attribute.default.into()).filter(|_| !attribute.default.is_empty()),
            (own, _) => own.clone(),
        };
        Self { table: self.table, stated: self.table.iter().enumerate().map(needed).collect() }
    }
}

/// The values that were used last. A document has few different ones, so they are held once.
#[derive(Default)]
pub(super) struct Recent(VecDeque<Values>);

impl Recent {
    const MOST: usize = 16;

    fn share(&mut self, values: &mut Values) {
        match self.0.iter().find(|own| own.stated == values.stated) {
            Some(known) => values.stated = Arc::clone(&known.stated),
            None => {
                self.0.truncate(Self::MOST - 1);
                self.0.push_front(values.clone());
            }
        }
    }

    /// The same subtitle in less memory.
    pub(super) fn compact(&mut self, mut subtitle: Subtitle) -> Subtitle {
        subtitle.items.shrink_to_fit();
        for item in &mut subtitle.items {
            item.runs.shrink_to_fit();
            self.share(&mut item.position);
            item.runs.iter_mut().for_each(|run| self.share(&mut run.font));
        }
        subtitle
    }
}

#[derive(Clone, Debug)]
pub(super) struct Subtitle {
    /// From the start of the reel.
    pub(super) timing: Timing,
    pub(super) spot: Option<String>,
    /// Up and down. `None` leaves it to the standard's default.
    pub(super) fades: [Option<Time>; 2],
    /// The id and the text of each `LoadVariableZ`.
    pub(super) depths: Vec<(String, String)>,
    pub(super) items: Vec<Item>,
}

/// A line of text, or an image.
#[derive(Clone, Debug)]
pub(super) struct Item {
    pub(super) position: Values,
    /// A line may have none.
    pub(super) runs: Vec<Run>,
    /// What the document calls it, if it is an image.
    pub(super) image: Option<String>,
}

#[derive(Clone, Debug)]
pub(super) struct Run {
    pub(super) font: Values,
    pub(super) text: String,
    pub(super) kind: Kind,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Plain,
    /// The run's text is the base of this annotation.
    Ruby(String, Values),
    Space(Values),
    /// Letters that stay across in vertical text.
    HGroup,
    Rotate(Values),
}

impl Subtitle {
    pub(super) fn new(timing: Timing, items: Vec<Item>) -> Self {
        Self { timing, spot: None, fades: [Some(Time::ZERO); 2], depths: Vec::new(), items }
    }

    pub(super) fn runs(&self) -> impl Iterator<Item = &Run> {
        self.items.iter().flat_map(|item| &item.runs)
    }
}

impl Run {
    pub(super) fn characters(&self) -> impl Iterator<Item = char> {
        let annotation = if let Kind::Ruby(annotation, _) = &self.kind { annotation } else { "" };
        self.text.chars().chain(annotation.chars())
    }
}

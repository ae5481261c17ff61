//! What readers and writers notice and carry on past.

use std::fmt::Display;

use super::limits::MAX_PLACES;
use super::place::Place;

/// How far the input departs from its standard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// It breaks a "shall".
    Error,
    /// It breaks a "should", or common practice.
    Warning,
    /// The input is not at fault.
    Info,
}

/// What a finding means for the result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effect {
    /// The result lacks something that the input had.
    Loss,
    /// Nothing is lost, but the result rests on a guess or may surprise.
    Notice,
    /// The result is unaffected.
    Harmless,
}

/// A kind of finding. Each layer lists its own in a `rules` module.
#[derive(Debug)]
pub(crate) struct Rule {
    code: &'static str,
    severity: Severity,
    effect: Effect,
    clause: Option<&'static str>,
}

impl Rule {
    /// The input breaks a "shall" of `clause`.
    pub(crate) const fn error(code: &'static str, effect: Effect, clause: &'static str) -> Self {
        Self { code, severity: Severity::Error, effect, clause: Some(clause) }
    }

    /// The input is doubtful, with no clause to cite.
    pub(crate) const fn warning(code: &'static str, effect: Effect) -> Self {
        Self { code, severity: Severity::Warning, effect, clause: None }
    }

    /// The input is sound; the finding is about the job.
    pub(crate) const fn info(code: &'static str, effect: Effect) -> Self {
        Self { code, severity: Severity::Info, effect, clause: None }
    }
}

/// All the occurrences of one kind of fault or loss.
#[derive(Clone, Debug)]
pub struct Finding {
    rule: &'static Rule,
    message: String,
    count: usize,
    places: Vec<Place>,
}

impl Finding {
    /// The stable name of this kind of finding, such as `cue-no-length`.
    pub fn code(&self) -> &'static str {
        self.rule.code
    }

    /// How far the input departs from its standard.
    pub fn severity(&self) -> Severity {
        self.rule.severity
    }

    /// What it means for the result.
    pub fn effect(&self) -> Effect {
        self.rule.effect
    }

    /// The clause that the input breaks, if there is one.
    pub fn clause(&self) -> Option<&'static str> {
        self.rule.clause
    }

    /// A description of the first occurrence.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// How often it occurred.
    pub fn count(&self) -> usize {
        self.count
    }

    /// Where it occurred: at least one place, and at most the first hundred.
    pub fn places(&self) -> &[Place] {
        &self.places
    }
}

/// The findings of a job, one for each kind, in the order in which they first occurred.
#[derive(Clone, Debug, Default)]
pub struct Findings(Vec<Finding>);

impl Findings {
    /// An empty collection.
    pub fn new() -> Self {
        Self::default()
    }

    /// Each kind of finding.
    pub fn iter(&self) -> std::slice::Iter<'_, Finding> {
        self.0.iter()
    }

    /// Whether the result lacks something that the input had.
    pub fn has_loss(&self) -> bool {
        self.iter().any(|finding| finding.effect() == Effect::Loss)
    }

    pub(crate) fn has(&self, rule: &Rule) -> bool {
        self.iter().any(|finding| finding.code() == rule.code)
    }

    /// `message` is only formatted for the first occurrence of its rule.
    #[cold]
    pub(crate) fn report(&mut self, rule: &'static Rule, place: Place, message: impl Display) {
        let Some(known) = self.0.iter_mut().find(|finding| finding.code() == rule.code) else {
            let message = message.to_string();
            return self.0.push(Finding { rule, message, count: 1, places: vec![place] });
        };
        known.count += 1;
        if known.places.len() < MAX_PLACES && known.places.last() != Some(&place) {
            known.places.push(place);
        }
    }

    /// The same, with what their places leave open taken from `outer`.
    pub(crate) fn within(mut self, outer: &Place) -> Self {
        for place in self.0.iter_mut().flat_map(|finding| &mut finding.places) {
            *place = std::mem::take(place).within(outer.clone());
        }
        self
    }

    /// The same, for a text of which they were found in a part.
    pub(crate) fn moving_lines(mut self, moved: impl Fn(u32) -> Option<u32>) -> Self {
        for place in self.0.iter_mut().flat_map(|finding| &mut finding.places) {
            place.line = place.line.and_then(&moved);
        }
        self
    }

    #[cfg(feature = "render")]
    pub(crate) fn without(mut self, rules: &[&Rule]) -> Self {
        self.0.retain(|finding| rules.iter().all(|rule| rule.code != finding.code()));
        self
    }

    /// Takes in findings that were gathered apart.
    pub(crate) fn merge(&mut self, others: Self) {
        for other in others.0 {
            match self.0.iter_mut().find(|finding| finding.code() == other.code()) {
                None => self.0.push(other),
                Some(known) => {
                    known.count += other.count;
                    known.places.extend(other.places);
                    known.places.truncate(MAX_PLACES);
                }
            }
        }
    }

    #[cfg(test)]
    pub(crate) fn codes(&self) -> Vec<&'static str> {
        self.iter().map(Finding::code).collect()
    }
}

impl<'a> IntoIterator for &'a Findings {
    type Item = &'a Finding;
    type IntoIter = std::slice::Iter<'a, Finding>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn repeats_fold_into_one_finding() {
        static RULE: Rule = Rule::info("example", Effect::Loss);
        let mut findings = Findings::new();
        for line in 1..=250 {
            findings.report(&RULE, Place::at_line(line), line);
        }
        let [finding] = findings.iter().as_slice() else { panic!("{findings:?}") };
        assert_eq!((finding.message(), finding.count(), finding.places().len()), ("1", 250, 100));
    }
}

//! From TTML to the common model: a cue for each state that a paragraph goes through.

use super::document::Document;
use super::property::{Property, PropertySet};
use super::rules::NEVER_SHOWN;
use super::shown::{Flow, Stage};
use super::timeline::Interval;
use super::values::is_among;
use super::vocabulary::{Key, Kind};
use crate::base::finding::{Findings, Rule};
use crate::base::limits::MAX_CHANGING_BYTES;
use crate::base::text::excerpt;
use crate::base::time::Time;
use crate::base::xml::NodeId;
use crate::format::rules;
use crate::model::Cue;

/// The role of a paragraph whose timed spans stand for the times inside one cue.
pub(super) const KARAOKE: &str = "x-karaoke";
/// What a look at one node counts for, against [`MAX_CHANGING_BYTES`].
const NODE_COST: u64 = 8;

impl Document {
    /// What is shown, and when: a cue for each region of each paragraph, and a new one whenever
    /// that changes. Reports what the model cannot hold.
    pub fn to_model(&self, findings: &mut Findings) -> Vec<Cue<'_>> {
        let stage = Stage::new(&self.tree, &self.timeline);
        let end = self.end(findings);
        let mut mapper =
            Mapper { stage, end, budget: MAX_CHANGING_BYTES, cues: Vec::new(), findings };
        mapper.report_unmapped(self.tree.root());
        for block in self.tree.blocks() {
            if self.tree.is(block, Kind::P) {
                mapper.paragraph(block);
            }
        }
        mapper.cues
    }
}

struct Mapper<'a, 'f> {
    stage: Stage<'a>,
    /// Of content that has none.
    end: Time,
    budget: u64,
    cues: Vec<Cue<'a>>,
    findings: &'f mut Findings,
}

impl Mapper<'_, '_> {
    fn paragraph(&mut self, paragraph: NodeId) {
        let Stage { tree, timeline, .. } = self.stage;
        let Some(content) = timeline.of_content(tree, paragraph) else { return };
        let reveals =
            tree.attribute(paragraph, Key::Role).is_some_and(|roles| is_among(KARAOKE, roles));
        let whole = if reveals { timeline.of_presence(tree, paragraph) } else { content };
        let whole = whole.within(Interval::new(Time::ZERO, self.end));
        let (regions, cues_before) = (self.stage.regions(paragraph), self.cues.len());
        let cost = self.cost(paragraph);
        let mut lost = PropertySet::default();
        for (index, &region) in regions.iter().enumerate() {
            let whole = region.map_or(whole, |region| whole.within(timeline.of(region)));
            let mut flow = Flow { paragraph, region, reveals };
            if index > 0 && !self.spend(cost) {
                self.report(&rules::LOST_EFFECT, paragraph, "a region of so intricate a paragraph");
                break;
            }
            let mut changes = if reveals { Vec::new() } else { self.changes(flow, whole) };
            if !self.spend(changes.len() as u64 * cost) {
                self.report(
                    &rules::LOST_EFFECT,
                    paragraph,
                    "the timing inside so intricate a paragraph",
                );
                (flow.reveals, changes) = (true, Vec::new());
            }
            self.follow(flow, whole, changes, &mut lost);
        }
        if self.cues.len() == cues_before {
            let why = if regions.is_empty() { "is in no region, so it is" } else { "is" };
            let message = format_args!("the paragraph {why} never shown, and was left out");
            self.findings.report(&NEVER_SHOWN, timeline.place(tree, paragraph), message);
        }
        for property in lost.iter() {
            let is_font = matches!(property, Property::FONT_FAMILY | Property::FONT_SIZE);
            let rule = if is_font { &rules::LOST_FONT } else { &rules::LOST_STYLE };
            self.report(rule, paragraph, format_args!("the style {}", property.name()));
        }
    }

    fn follow(&mut self, flow: Flow, whole: Interval, changes: Vec<Time>, lost: &mut PropertySet) {
        let (first, mut begin) = (self.cues.len(), whole.begin);
        for end in changes.into_iter().chain((!whole.is_empty()).then_some(whole.end)) {
            let interval = Interval::new(std::mem::replace(&mut begin, end), end);
            let Some((cue, lacks)) = self.stage.show(flow, interval) else { continue };
            lost.add(lacks);
            match self.cues[first..].last_mut() {
                Some(last) if last.end == cue.start && looks_alike(last, &cue) => {
                    last.end = cue.end;
                }
                _ => self.cues.push(cue),
            }
        }
    }

    /// The times inside `whole` at which anything that bears on the paragraph begins or ends.
    fn changes(&self, flow: Flow, whole: Interval) -> Vec<Time> {
        let Stage { tree, timeline, sheet, .. } = &self.stage;
        let above = tree.ancestors(flow.paragraph).skip(1).chain(flow.region);
        let sets = above.flat_map(|node| sheet.sets(node)).copied();
        let intervals = tree.descendants(flow.paragraph).chain(sets).map(|node| timeline.of(node));
        let edges = intervals.flat_map(|interval| [interval.begin, interval.end]);
        let mut changes: Vec<_> =
            edges.filter(|&time| whole.begin < time && time < whole.end).collect();
        changes.sort_unstable();
        changes.dedup();
        changes
    }

    /// Of working out one state of a paragraph.
    fn cost(&self, paragraph: NodeId) -> u64 {
        let Stage { tree, sheet, .. } = &self.stage;
        let bytes = |node| NODE_COST + tree.text(node).map_or(0, str::len) as u64;
        let sets: usize = tree.ancestors(paragraph).map(|node| sheet.sets(node).len()).sum();
        tree.descendants(paragraph).map(bytes).sum::<u64>() + sets as u64
    }

    fn spend(&mut self, cost: u64) -> bool {
        self.budget.checked_sub(cost).map(|rest| self.budget = rest).is_some()
    }

    /// Reports all that is not text or style.
    fn report_unmapped(&mut self, node: NodeId) {
        let tree = self.stage.tree;
        match tree.kind(node) {
            _ if tree.is_picture(node) => self.report(&rules::LOST_IMAGE, node, "an image"),
            Some(Kind::Audio | Kind::Animate) => {
                self.report(&rules::LOST_EFFECT, node, "sound or animation");
            }
            Some(
                Kind::Styling
                | Kind::Layout
                | Kind::Resources
                | Kind::Standard
                | Kind::Profile
                | Kind::Data,
            ) => return,
            _ if tree.is_words(node) => self.report_words(node),
            _ if tree.is_timed(node) => self.report_attributes(node),
            _ => {}
        }
        tree.children(node).for_each(|child| self.report_unmapped(child));
    }

    /// Words that are not in a paragraph, or are in some metadata there.
    fn report_words(&mut self, node: NodeId) {
        let tree = self.stage.tree;
        let above = || tree.ancestors(node).skip(1);
        if above().take_while(|&up| tree.is_timed(up)).any(|up| tree.is(up, Kind::P)) {
            return;
        }
        let is_in_head = above().any(|up| tree.is(up, Kind::Head));
        let rule = if is_in_head { &rules::LOST_HEADER } else { &rules::LOST_COMMENT };
        let words = excerpt(tree.text(node).unwrap_or_default().trim_ascii());
        self.report(rule, node, format_args!("{words} is in no cue, and"));
    }

    fn report_attributes(&mut self, node: NodeId) {
        let tree = self.stage.tree;
        for attribute in tree.attributes(node) {
            let (rule, what) = match attribute.key {
                Some(Key::Agent) => (&rules::LOST_VOICE, "agent"),
                // That of a larger part is the language of the whole, or one that it is silent on.
                Some(Key::Lang) if tree.is(node, Kind::Span) => (&rules::LOST_LANGUAGE, "language"),
                // One that ends in a number only counts the paragraphs.
                Some(Key::Id)
                    if tree.is(node, Kind::P)
                        && !attribute.value.ends_with(|c: char| c.is_ascii_digit()) =>
                {
                    (&rules::LOST_IDENTIFIER, "identifier")
                }
                _ => continue,
            };
            self.report(rule, node, format_args!("the {what} {}", excerpt(attribute.value)));
        }
    }

    fn report(&mut self, rule: &'static Rule, node: NodeId, what: impl std::fmt::Display) {
        let Stage { tree, timeline, .. } = self.stage;
        self.findings.report(rule, timeline.place(tree, node), format_args!("{what} was left out"));
    }
}

fn looks_alike(a: &Cue<'_>, b: &Cue<'_>) -> bool {
    (&a.spans, a.placement, a.area, a.direction, a.forced)
        == (&b.spans, b.placement, b.area, b.direction, b.forced)
}

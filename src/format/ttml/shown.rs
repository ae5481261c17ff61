//! What a paragraph shows in a region at one time (11.3.1.3).

use super::computed::Computed;
use super::layout::Screen;
use super::lines::Lines;
use super::property::PropertySet;
use super::sheet::{self, Sheet};
use super::timeline::{Interval, Timeline};
use super::vocabulary::{Key, Kind, Tree};
use crate::base::finding::Findings;
use crate::base::time::Time;
use crate::base::xml::NodeId;
use crate::model::bidi::RIGHT_TO_LEFT_MARK;
use crate::model::{Cue, Ruby};

/// `None` is the default region.
pub(super) type Region = Option<NodeId>;

pub(super) struct Stage<'a> {
    pub(super) tree: &'a Tree,
    pub(super) timeline: &'a Timeline,
    pub(super) sheet: Sheet<'a>,
    screen: Screen,
    /// The document has regions, but no paragraph is in any.
    has_idle_layout: bool,
}

/// A paragraph in one region.
#[derive(Clone, Copy)]
pub(super) struct Flow {
    pub(super) paragraph: NodeId,
    pub(super) region: Region,
    /// Spans that have yet to begin are taken in too, each with its time.
    pub(super) reveals: bool,
}

impl<'a> Stage<'a> {
    pub(super) fn new(tree: &'a Tree, timeline: &'a Timeline, paragraphs: &[NodeId]) -> Self {
        let sheet = Sheet::new(tree, &mut Findings::new());
        let has_idle_layout = sheet.definitions.first_region.is_some()
            && !paragraphs.iter().any(|&paragraph| sheet.definitions.has_region(tree, paragraph));
        Self { tree, timeline, sheet, screen: Screen::of(tree), has_idle_layout }
    }

    /// Why a paragraph is shown that TTML would prune. Common tools write such files.
    pub(super) fn departure(&self, paragraph: NodeId) -> Option<&'static str> {
        let is_at_odds = |node| {
            let around =
                || self.sheet.definitions.region_around(self.tree, self.tree.parent(node)?);
            self.region_of(node).is_some_and(|own| around().is_some_and(|around| around != own))
        };
        if self.tree.ancestors(paragraph).chain(self.tree.descendants(paragraph)).any(is_at_odds) {
            return Some(
                "an element and its parent name different regions; each was shown in its own",
            );
        }
        self.has_idle_layout.then_some("no paragraph names a region, so all were shown without one")
    }

    fn region_of(&self, node: NodeId) -> Option<NodeId> {
        self.sheet.definitions.region_of(self.tree, node)
    }

    /// The regions that any of a paragraph is in.
    pub(super) fn regions(&self, paragraph: NodeId) -> Vec<Region> {
        let around = self.sheet.definitions.region_around(self.tree, paragraph);
        let has_default = self.has_idle_layout || self.sheet.definitions.first_region.is_none();
        let named = self.tree.descendants(paragraph).filter_map(|node| self.region_of(node));
        let own = (around.is_some() || has_default).then_some(around);
        let mut regions: Vec<_> = named.map(Some).chain(own).collect();
        regions.sort_unstable();
        regions.dedup();
        regions
    }

    fn walk(&self, flow: Flow, interval: Interval) -> Walk<'a, '_> {
        Walk {
            stage: self,
            flow,
            now: interval.begin,
            lines: Lines::new(Cue::new(interval.begin, interval.end)),
            lost: PropertySet::default(),
            has_unforced: false,
        }
    }

    /// The left and top of a picture, in percent. `None` if it is not shown then.
    pub(super) fn origin_of(&self, picture: NodeId, now: Time) -> Option<(f32, f32)> {
        let flow =
            Flow { paragraph: picture, region: *self.regions(picture).first()?, reveals: false };
        let context = self.walk(flow, Interval::new(now, now)).enter_from_region(picture)?;
        Some(self.screen.origin_and_extent(&context.computed.frame).0)
    }

    /// The cue that is shown from the start of `interval`, and the styles that it lacks.
    pub(super) fn show(&self, flow: Flow, interval: Interval) -> Option<(Cue<'a>, PropertySet)> {
        let mut walk = self.walk(flow, interval);
        let paragraph = walk.enter_from_region(flow.paragraph)?;
        walk.children(flow.paragraph, &paragraph);

        let Walk { lines: Lines { mut cue, .. }, lost, has_unforced, .. } = walk;
        cue.spans.iter().find(|span| !span.text.trim_ascii().is_empty())?;
        let frame = paragraph.computed.frame;
        (cue.placement, cue.area, cue.direction) = self.screen.place(&frame);
        (cue.forced, cue.line) = (!has_unforced, self.tree.line(flow.paragraph));
        if frame.is_right_to_left && !cue.is_right_to_left() && cue.has_right_to_left_text() {
            cue.spans[0].text.to_mut().insert(0, RIGHT_TO_LEFT_MARK);
        }
        Some((cue, lost))
    }
}

/// What an element hands down to its children.
#[derive(Clone, Copy)]
struct Context<'a> {
    computed: Computed<'a>,
    /// Whether the nearest region that it or an element above it names is this one.
    is_associated: bool,
}

struct Walk<'a, 's> {
    stage: &'s Stage<'a>,
    flow: Flow,
    now: Time,
    lines: Lines<'a>,
    lost: PropertySet,
    has_unforced: bool,
}

impl<'a> Walk<'a, '_> {
    fn enter_from_region(&self, node: NodeId) -> Option<Context<'a>> {
        let Stage { tree, timeline, sheet, .. } = self.stage;
        if let Some(parent) = tree.parent(node).filter(|_| node != tree.root()) {
            let mut context = self.enter(node, &self.enter_from_region(parent)?)?;
            // The font of the whole is a default, as a player has its own.
            if tree.is(node, Kind::Body) {
                context.computed.lost.remove_fonts();
            }
            // 10.2.31: a `div` or a `p` may give its region another place.
            sheet::inline(tree, node)
                .for_each(|(key, value)| context.computed.frame.set(key, value));
            return Some(context);
        }
        let mut computed = match self.flow.region {
            Some(region) if !timeline.of(region).contains(self.now) => return None,
            Some(region) => Computed::of_region(&sheet.specified_at(region, timeline, self.now)),
            None => Computed::of_region(sheet.of_default_region()),
        };
        computed.preserves_space = tree.attribute(node, Key::Space) == Some("preserve");
        Some(Context { computed, is_associated: self.flow.region.is_none() })
    }

    /// `None` if the element is pruned.
    fn enter(&self, node: NodeId, parent: &Context<'a>) -> Option<Context<'a>> {
        let Stage { tree, timeline, sheet, .. } = self.stage;
        let region = self.is_active(node).then(|| self.stage.region_of(node))?;
        let mut computed = parent.computed.of_child(&sheet.specified_at(node, timeline, self.now));
        if let Some(space) = tree.attribute(node, Key::Space) {
            computed.preserves_space = space == "preserve";
        }
        let is_associated = region.map_or(parent.is_associated, |_| region == self.flow.region);
        (!computed.is_removed).then_some(Context { computed, is_associated })
    }

    fn is_active(&self, node: NodeId) -> bool {
        let own = self.stage.timeline.of(node);
        if self.flow.reveals { !own.is_empty() } else { own.contains(self.now) }
    }

    /// The inline elements in `node` that are not pruned.
    fn entered(&self, node: NodeId, context: &Context<'a>) -> Vec<(NodeId, Context<'a>)> {
        let spans = self.stage.tree.children_of_kind(node, Kind::Span);
        spans.filter_map(|span| Some((span, self.enter(span, context)?))).collect()
    }

    fn children(&mut self, node: NodeId, context: &Context<'a>) {
        let tree = self.stage.tree;
        for child in tree.children(node) {
            if let Some(text) = tree.text(child) {
                self.text(child, text, context);
            } else if let Some(kind @ (Kind::Span | Kind::P | Kind::Br)) = tree.kind(child)
                && let Some(inner) = self.enter(child, context)
            {
                match (kind, inner.computed.ruby) {
                    (Kind::Br, _) if inner.is_associated => {
                        self.lines.push_break(inner.computed.text_style());
                    }
                    (_, Some("container")) => self.ruby(child, &inner),
                    _ => self.children(child, &inner),
                }
            }
        }
    }

    fn text(&mut self, node: NodeId, text: &'a str, context: &Context<'a>) {
        let Context { computed, is_associated } = context;
        if !is_associated || !self.is_active(node) {
            return;
        }
        if computed.is_hidden {
            // It still takes up room, and so keeps its neighbours apart.
            return self.lines.push_collapsed(" ", computed.text_style());
        }
        if self.stage.tree.is_words(node) {
            self.lost.add(computed.lost);
            self.has_unforced |= !computed.is_forced;
        }
        if self.flow.reveals {
            self.lines.reveal_at(self.stage.timeline.of(node).begin);
        }
        match computed.preserves_space {
            true => self.lines.push_preserved(text, computed.text_style()),
            false => self.lines.push_collapsed(text, computed.text_style()),
        }
    }

    /// 10.2.35. Bases and annotations pair off if they are as many, and else go as two wholes.
    fn ruby(&mut self, container: NodeId, context: &Context<'a>) {
        let (mut bases, mut annotations) = (Vec::new(), Vec::new());
        for (node, inner) in self.entered(container, context) {
            match inner.computed.ruby {
                Some("baseContainer") => bases.extend(self.entered(node, &inner)),
                Some("textContainer") => annotations.extend(self.entered(node, &inner)),
                Some("text" | "delimiter") => annotations.push((node, inner)),
                _ => bases.push((node, inner)),
            }
        }
        annotations.retain(|(_, inner)| inner.computed.ruby != Some("delimiter"));
        let is_paired = bases.len() == annotations.len();
        for pair in 0..if is_paired { bases.len() } else { 1 } {
            for (parts, role) in [(&bases, Ruby::Base), (&annotations, Ruby::Annotation)] {
                for &(node, mut inner) in if is_paired { &parts[pair..=pair] } else { parts } {
                    inner.computed.style.ruby = Some(role);
                    self.children(node, &inner);
                }
            }
            self.lines.cue.end_ruby();
        }
    }
}

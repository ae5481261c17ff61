//! The shapes of glyphs, and how much of each pixel they cover. Both are made once.

use std::collections::HashMap;

use skrifa::instance::Size;
use skrifa::outline::OutlinePen;
use skrifa::{GlyphId, MetadataProvider};
use tiny_skia::{FillRule, LineJoin, Mask, Path, PathBuilder, Stroke, Transform};

use super::fonts::{FaceId, Fonts};
use super::geometry::{Pixels, round};

/// A glyph may start at any of this many places in the width of a pixel.
pub(super) const PHASES: i32 = 4;
/// The slope of letters that stand for an italic font.
const SLANT: f32 = 0.21;
/// A glyph that reaches further from its origin is a fault of its font, and is cut there.
const FURTHEST_EMS: f32 = 3.0;
const MOST_KEPT_BYTES: u64 = 64 << 20;

/// A glyph as it is drawn. Its numbers are the bits of floats, which can be hashed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Form {
    pub(super) face: FaceId,
    pub(super) glyph: u32,
    pub(super) size: u32,
    pub(super) stretch: u32,
    pub(super) is_slanted: bool,
    /// A quarter turn to the right.
    pub(super) is_turned: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct OutlineId(pub(super) u32);

#[derive(Default)]
pub(super) struct Outlines {
    ids: HashMap<Form, Option<OutlineId>>,
    /// In pixels, with the furthest that each may reach.
    pub(super) paths: Vec<(Path, f32)>,
    coverages: HashMap<(OutlineId, i32, u32), Option<Mask>>,
    kept_bytes: u64,
}

impl Outlines {
    /// `None` if it has no ink.
    pub(super) fn of(&mut self, form: Form, fonts: &Fonts) -> Option<OutlineId> {
        *self.ids.entry(form).or_insert_with(|| {
            self.paths.push((trace(form, fonts)?, f32::from_bits(form.size) * FURTHEST_EMS));
            Some(OutlineId(self.paths.len() as u32 - 1))
        })
    }

    /// From its origin, in any phase, when it is `swell` thicker on each side.
    pub(super) fn bounds(&self, id: OutlineId, swell: f32) -> Pixels {
        let (path, furthest) = &self.paths[id.0 as usize];
        let (own, margin) = (path.bounds(), swell + 1.5);
        let edge = |at: f32, outward: f32| round(at.clamp(-furthest, *furthest) + outward * margin);
        let (left, top) = (edge(own.left(), -1.0), edge(own.top(), -1.0));
        Pixels { left, top, right: edge(own.right(), 1.0), bottom: edge(own.bottom(), 1.0) }
    }

    /// Of the pixels within its bounds.
    pub(super) fn coverage(&mut self, id: OutlineId, phase: i32, swell: f32) -> Option<&Mask> {
        if self.kept_bytes > MOST_KEPT_BYTES {
            (self.coverages, self.kept_bytes) = Default::default();
        }
        let (bounds, path) = (self.bounds(id, swell), &self.paths[id.0 as usize].0);
        let rasterize = || {
            self.kept_bytes += bounds.area();
            let mut mask = Mask::new(bounds.size().0, bounds.size().1)?;
            let x = phase as f32 / PHASES as f32 - bounds.left as f32;
            let moved = Transform::from_translate(x, -bounds.top as f32);
            let pen =
                Stroke { width: 2.0 * swell, line_join: LineJoin::Round, ..Stroke::default() };
            let rim = (swell > 0.0).then(|| path.stroke(&pen, 1.0)).flatten();
            for path in rim.iter().chain([path]) {
                mask.fill_path(path, FillRule::Winding, true, moved);
            }
            Some(mask)
        };
        self.coverages.entry((id, phase, swell.to_bits())).or_insert_with(rasterize).as_ref()
    }
}

fn trace(form: Form, fonts: &Fonts) -> Option<Path> {
    let (face, mut pen) = (&fonts[form.face], Pen(PathBuilder::new()));
    let glyph = face.tables()?.outline_glyphs().get(GlyphId::new(form.glyph))?;
    glyph.draw(Size::unscaled(), &mut pen).ok()?;
    let scale = f32::from_bits(form.size) / face.units_per_em;
    let slant = if form.is_slanted { SLANT * scale } else { 0.0 };
    let upright =
        Transform::from_row(scale * f32::from_bits(form.stretch), 0.0, slant, -scale, 0.0, 0.0);
    let turn = Transform::from_row(0.0, 1.0, -1.0, 0.0, 0.0, 0.0);
    pen.0.finish()?.transform(if form.is_turned { upright.post_concat(turn) } else { upright })
}

struct Pen(PathBuilder);

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}

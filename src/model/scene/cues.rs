//! The scene of common cues, which leave fonts and sizes to the player.

use super::{BLACK, Company, Content, Ink, Lettering, Panel, Rect, Scene, Size, Text};
use crate::model::{Area, Color, Cue, Direction, Ruby};

/// The share of the screen's height that WebVTT gives its font.
const FONT_SIZE: f32 = 0.05;
/// From the edges of the screen to a cue in one of the nine places, in percent.
const MARGIN: f32 = 5.0;

/// What sets plain text off from the picture.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum House {
    Outlined,
    /// As WebVTT has it, with no margin.
    Boxed,
}

impl Rect {
    /// Where a cue goes that is given no area.
    pub(crate) fn within_margins(screen: Size) -> Self {
        let inner = 100.0 - 2.0 * MARGIN;
        Self::of_percents((MARGIN, MARGIN), (inner, inner), screen)
    }
}

impl Scene {
    pub(crate) fn of_cues(panels: impl Iterator<Item = Panel>, size: Size) -> Self {
        let mut panels: Vec<_> = panels.filter(|own| own.timing.start < own.timing.end).collect();
        panels.sort_by_key(|own| own.timing.start);
        Self { size, panels, fonts: Vec::new() }
    }
}

impl Panel {
    pub(crate) fn of_cue(cue: &Cue<'_>, screen: Size, house: House) -> Self {
        let frame = match (cue.area, house) {
            (Some(area), _) => {
                Rect::of_percents((area.left, area.top), (area.width, area.height), screen)
            }
            (None, House::Outlined) => Rect::within_margins(screen),
            (None, House::Boxed) => Rect::new((0.0, 0.0), screen),
        };
        let mut text = text(cue, &Lettering::new("".into(), screen.1 * FONT_SIZE), house);
        // Settings count in lines of this height.
        text.line_height =
            (house == House::Boxed).then(|| (screen.1 * Area::LINE_HEIGHT / 100.0).floor());
        Self { company: Company::Apart, ..Self::new(cue.timing(), frame, Content::Text(text)) }
    }
}

fn text(cue: &Cue<'_>, plain: &Lettering, house: House) -> Text {
    let mut text = Text::default();
    text.anchor = cue.area.map_or(cue.placement, |area| area.anchor);
    (text.direction, text.wraps) = (cue.direction, true);
    for span in &cue.spans {
        let (mut lettering, mut ink) =
            (plain.clone().styled(span.style), Ink::new(span.style, Color::WHITE));
        if span.style.ruby == Some(Ruby::Annotation) {
            lettering.size /= 2.0;
        }
        match house {
            House::Outlined => {
                let color = Color { alpha: ink.color.alpha, ..BLACK };
                ink.outline = Some((lettering.size / 18.0, color));
            }
            House::Boxed => ink.background = ink.background.or(Some(Color { alpha: 204, ..BLACK })),
        }
        if let Some(annotation) = text.push_as(span.style.ruby, &span.text, lettering, ink) {
            // It is on the right of a column, whichever way they follow.
            annotation.is_after = cue.direction == Direction::VerticalGrowingRight;
        }
    }
    text
}

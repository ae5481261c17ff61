//! The scene of common cues, which leave fonts and sizes to the player.

use super::{BLACK, Company, Content, Ink, Lettering, Panel, Rect, Scene, Size, Text, WHITE};
use crate::model::{Color, Cue, Ruby};

/// The share of the screen's height that WebVTT gives its font.
const FONT_SIZE: f32 = 0.05;
/// From the edges of the screen to a cue in one of the nine places, in percent.
const MARGIN: f32 = 5.0;

/// What sets plain text off from the picture.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum House {
    Outlined,
    /// As WebVTT has it.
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
    pub(crate) fn of_cues(cues: &[&Cue<'_>], size: Size, house: House) -> Self {
        let plain = Lettering::new("".into(), size.1 * FONT_SIZE);
        let panel = |cue: &&Cue<'_>| {
            let frame = cue.area.map_or(Rect::within_margins(size), |area| {
                Rect::of_percents((area.left, area.top), (area.width, area.height), size)
            });
            let content = Content::Text(text(cue, &plain, house));
            Panel { company: Company::Apart, ..Panel::new(cue.timing(), frame, content) }
        };
        Self { size, panels: cues.iter().map(panel).collect(), fonts: Vec::new() }
    }
}

fn text(cue: &Cue<'_>, plain: &Lettering, house: House) -> Text {
    let mut text = Text::default();
    text.anchor = cue.area.map_or(cue.placement, |area| area.anchor);
    (text.direction, text.wraps) = (cue.direction, true);
    for span in &cue.spans {
        let (mut lettering, mut ink) =
            (plain.clone().styled(span.style), Ink::new(span.style, WHITE));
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
        text.push_as(span.style.ruby, &span.text, lettering, ink);
    }
    text
}

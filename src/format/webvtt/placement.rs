//! Between cue settings and the nine places of the model.

use super::region::Region;
use super::settings::{Align, Line, PositionAlign, Settings};
use crate::model::{Column, Placement, Row};

/// The height of a line in percent of the video, near enough: the font is 5% (7.4).
const LINE_HEIGHT: f64 = 5.33;

/// The settings that put a cue at `placement`.
pub(super) fn to_settings(placement: Placement) -> String {
    let line = match placement.row {
        Row::Top => "line:0",
        Row::Middle => "line:50%",
        Row::Bottom => "",
    };
    let align = match placement.column {
        Column::Left => " align:left",
        Column::Center => "",
        Column::Right => " align:right",
    };
    [line, align].concat()
}

/// The place nearest to where the settings put a cue, and whether it is just that place.
pub(super) fn nearest(settings: &Settings<'_>, region: Option<&Region<'_>>) -> (Placement, bool) {
    let share = match settings.align {
        Align::Start | Align::Left => 0.0,
        Align::Center => 0.5,
        Align::End | Align::Right => 1.0,
    };
    let (x, y) = match region {
        Some(region) => anchor_in_region(region, share),
        None => (anchor_across(settings, share), anchor_down(settings)),
    };
    let row = third(y, [Row::Top, Row::Middle, Row::Bottom]);
    let column = third(x, [Column::Left, Column::Center, Column::Right]);
    let is_exact = region.is_none()
        && settings.size == 100.0
        && x == share * 100.0
        && [0.0, 50.0, 100.0].contains(&y);
    (Placement::new(row, column), is_exact)
}

fn third<T: Copy>(percent: f64, choices: [T; 3]) -> T {
    choices[usize::from(percent > 100.0 / 3.0) + usize::from(percent > 200.0 / 3.0)]
}

/// Where the lines align, which is `share` of the way across the cue box (7.2).
fn anchor_across(settings: &Settings<'_>, share: f64) -> f64 {
    let position = settings.position.unwrap_or(share * 100.0);
    let (edge, room) = match settings.position_align {
        Some(PositionAlign::LineLeft) => (0.0, 100.0 - position),
        Some(PositionAlign::Center) => (0.5, 2.0 * position.min(100.0 - position)),
        Some(PositionAlign::LineRight) => (1.0, position),
        None => return position,
    };
    position + (share - edge) * settings.size.min(room)
}

fn anchor_down(settings: &Settings<'_>) -> f64 {
    match settings.line {
        None => 100.0,
        Some(Line::Percent(percent)) => percent,
        Some(Line::Number(lines)) if lines < 0.0 => 100.0 + (lines + 1.0) * LINE_HEIGHT,
        Some(Line::Number(lines)) => lines * LINE_HEIGHT,
    }
}

/// Cues enter a region at its foot.
fn anchor_in_region(region: &Region<'_>, share: f64) -> (f64, f64) {
    let height = f64::from(region.lines) * LINE_HEIGHT;
    let (x, y) = region.viewport_anchor;
    (
        x + (share - region.anchor.0 / 100.0) * region.width,
        y + (1.0 - region.anchor.1 / 100.0) * height,
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_of_the_nine_places_comes_back_exactly() {
        for row in [Row::Top, Row::Middle, Row::Bottom] {
            for column in [Column::Left, Column::Center, Column::Right] {
                let placement = Placement::new(row, column);
                let settings = to_settings(placement);
                assert_eq!(nearest(&Settings::parse(&settings), None), (placement, true));
            }
        }
    }

    #[test]
    fn other_settings_go_to_the_nearest_place() {
        for (settings, row, column) in [
            ("line:10%", Row::Top, Column::Center),
            ("line:2", Row::Top, Column::Center),
            ("line:-3", Row::Bottom, Column::Center),
            ("line:15", Row::Bottom, Column::Center),
            ("position:10%,line-left size:80%", Row::Bottom, Column::Center),
            ("line:45% position:85%", Row::Middle, Column::Right),
        ] {
            let found = nearest(&Settings::parse(settings), None);
            assert_eq!(found, (Placement::new(row, column), false), "{settings}");
        }
    }

    #[test]
    fn a_region_places_its_cues() {
        let region = Region::parse("width:40% regionanchor:0%,0% viewportanchor:5%,5%");
        let found = nearest(&Settings::parse(""), Some(&region));
        assert_eq!(found, (Placement::new(Row::Top, Column::Left), false));
    }
}

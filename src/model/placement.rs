//! Where a cue stands.

/// One of nine places on the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Placement {
    /// How high.
    pub row: Row,
    /// Which side, and so how the lines align.
    pub column: Column,
}

impl Placement {
    /// The place where `row` and `column` meet.
    pub const fn new(row: Row, column: Column) -> Self {
        Self { row, column }
    }

    /// The place `across` and `down` the screen, which are in percent.
    pub(crate) fn at(across: f32, down: f32) -> Self {
        let third =
            |percent| usize::from(percent > 100.0 / 3.0) + usize::from(percent > 200.0 / 3.0);
        Self::new(
            [Row::Top, Row::Middle, Row::Bottom][third(down)],
            [Column::Left, Column::Center, Column::Right][third(across)],
        )
    }

    /// How far across and down it is, from 0 to 1.
    pub(crate) fn shares(self) -> (f32, f32) {
        (f32::from(self.column as u8) / 2.0, f32::from(self.row as u8) / 2.0)
    }
}

/// A part of the screen in which a cue is laid out. Lengths are in percent of the screen.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Area {
    /// From the left of the screen.
    pub left: f32,
    /// From the top of the screen.
    pub top: f32,
    /// Its width.
    pub width: f32,
    /// Its height.
    pub height: f32,
    /// Where in it the text stands.
    pub anchor: Placement,
    /// Only a margin tells it from one of the nine places, so to take that place loses nothing.
    pub(crate) is_usual: bool,
}

impl Area {
    /// The height of a line, near enough: the font of WebVTT is 5% of the screen.
    pub(crate) const LINE_HEIGHT: f32 = 5.33;

    /// The part of a rectangle that is on the screen.
    pub fn new((left, top): (f32, f32), (width, height): (f32, f32), anchor: Placement) -> Self {
        // In hundredths, so that the formats write it in few digits.
        let edge = |percent: f32| f32::from((percent * 100.0).round() as u16).min(10_000.0);
        let on_screen = |start: f32, length: f32| {
            (edge(start) / 100.0, (edge(start + length) - edge(start)).max(0.0) / 100.0)
        };
        let ((left, width), (top, height)) = (on_screen(left, width), on_screen(top, height));
        Self { left, top, width, height, anchor, is_usual: false }
    }

    /// The point that the text is aligned to.
    pub(crate) fn anchor_point(&self) -> (f32, f32) {
        let (across, down) = self.anchor.shares();
        let hundredths = |percent: f32| (percent * 100.0).round() / 100.0;
        (hundredths(self.left + across * self.width), hundredths(self.top + down * self.height))
    }

    /// Whether its text stands by the edges that it is aligned to, or in the middle.
    pub(crate) fn is_by_its_edges(&self) -> bool {
        /// In percent.
        const WIDEST_MARGIN: f32 = 20.0;
        let is_near = |percent: f32, share: f32| {
            (percent - share * 100.0).abs() <= if share == 0.5 { 2.0 } else { WIDEST_MARGIN }
        };
        let (point, shares) = (self.anchor_point(), self.anchor.shares());
        is_near(point.0, shares.0) && is_near(point.1, shares.1)
    }

    pub(crate) fn nearest_place(&self) -> Placement {
        let (across, down) = self.anchor_point();
        Placement::at(across, down)
    }
}

/// How lines follow each other. Within a line, the first letter sets the direction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// Lines run across.
    #[default]
    Horizontal,
    /// Lines run down, and each is left of the last.
    VerticalGrowingLeft,
    /// Lines run down, and each is right of the last.
    VerticalGrowingRight,
}

/// The height of a cue on the screen.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Row {
    /// Against the top.
    Top,
    /// Half way up.
    Middle,
    /// Against the bottom.
    #[default]
    Bottom,
}

/// The side of the screen that a cue keeps to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Column {
    /// Against the left.
    Left,
    /// In the centre.
    #[default]
    Center,
    /// Against the right.
    Right,
}

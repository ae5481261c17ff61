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

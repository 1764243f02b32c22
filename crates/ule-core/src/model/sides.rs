//! The two ends of a range that a timer carries along.

use serde::{Deserialize, Serialize};

/// Set-up checks take late data and an early clock, and hold checks the reverse.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
pub enum Side {
    Early,
    #[default]
    Late,
}

impl Side {
    pub const BOTH: [Self; 2] = [Self::Early, Self::Late];

    pub fn other(self) -> Self {
        if self == Self::Late { Self::Early } else { Self::Late }
    }

    /// A time multiplied by this is greater where it is worse.
    pub fn sign(self) -> f64 {
        if self == Self::Late { 1.0 } else { -1.0 }
    }

    pub fn worse(self, one: f64, other: f64) -> f64 {
        if self == Self::Late { one.max(other) } else { one.min(other) }
    }
}

/// One value for each side.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct Sides<T> {
    pub early: T,
    pub late: T,
}

impl<T> Sides<T> {
    pub fn new(mut of: impl FnMut(Side) -> T) -> Self {
        Self { early: of(Side::Early), late: of(Side::Late) }
    }
}

impl<T: Copy> Sides<T> {
    pub fn both(value: T) -> Self {
        Self { early: value, late: value }
    }
}

impl<T> std::ops::Index<Side> for Sides<T> {
    type Output = T;

    fn index(&self, side: Side) -> &T {
        if side == Side::Late { &self.late } else { &self.early }
    }
}

impl<T> std::ops::IndexMut<Side> for Sides<T> {
    fn index_mut(&mut self, side: Side) -> &mut T {
        if side == Side::Late { &mut self.late } else { &mut self.early }
    }
}

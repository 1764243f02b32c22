//! Early and late, which SDC calls min and max: the ends of the range that a timer carries along.

use serde::{Deserialize, Serialize};

/// Setup checks take late data and an early clock, and hold checks the reverse.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default, Serialize, Deserialize)]
pub enum EarlyLate {
    Early,
    #[default]
    Late,
}

impl EarlyLate {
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

/// One value for early signals, and one for late ones.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct EarlyAndLate<T> {
    pub early: T,
    pub late: T,
}

impl<T> EarlyAndLate<T> {
    pub fn new(mut of: impl FnMut(EarlyLate) -> T) -> Self {
        Self { early: of(EarlyLate::Early), late: of(EarlyLate::Late) }
    }
}

impl<T: Copy> EarlyAndLate<T> {
    pub fn both(value: T) -> Self {
        Self { early: value, late: value }
    }
}

impl<T> std::ops::Index<EarlyLate> for EarlyAndLate<T> {
    type Output = T;

    fn index(&self, early_late: EarlyLate) -> &T {
        if early_late == EarlyLate::Late { &self.late } else { &self.early }
    }
}

impl<T> std::ops::IndexMut<EarlyLate> for EarlyAndLate<T> {
    fn index_mut(&mut self, early_late: EarlyLate) -> &mut T {
        if early_late == EarlyLate::Late { &mut self.late } else { &mut self.early }
    }
}

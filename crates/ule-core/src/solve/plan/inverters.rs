//! Which inverters a plan may add.

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
pub enum Inverters {
    /// In pairs between one gate and the next, so that every gate sees the logic it saw before.
    #[default]
    Pairs,
    Any,
    None,
}

impl Inverters {
    /// How many are added at a time.
    pub(super) fn step(self) -> usize {
        if self == Self::Pairs { 2 } else { 1 }
    }
}

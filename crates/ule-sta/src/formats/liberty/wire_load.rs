//! A wire-load model: a library's guess at a wire that has not been routed, from its fan-out.

use super::scaling::operating_conditions;
use super::syntax::{Group, number, words};
use serde::{Deserialize, Serialize};
use ule_core::model::limits::NON_NEGATIVE;

/// Where a wire's resistance is taken to be.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum TreeShape {
    /// It has none.
    Best,
    /// Each sink has an equal branch.
    Balanced,
    /// All of it comes before all the capacitance.
    Worst,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct WireLoad {
    pub name: String,
    pub shape: TreeShape,
    /// For each unit of length.
    kohm: f64,
    ff: f64,
    /// Sinks and length, fewest first. Each sink beyond these adds `slope`.
    lengths: Vec<(f64, f64)>,
    slope: f64,
}

impl WireLoad {
    /// The one that the library names as its default.
    pub(super) fn of(library: &Group, unit_kohm: f64, unit_ff: f64) -> Option<Self> {
        let name = library.get("default_wire_load")?;
        let group = library.all("wire_load").find(|group| group.name() == name)?;
        let sound = |value: &f64| (0.0..=NON_NEGATIVE.most).contains(value);
        let figure = |key: &str| group.number(key).ok().flatten().filter(sound).unwrap_or(0.0);
        let pair = |value: &str| {
            let mut numbers = words(value).map(|word| number(word).ok().filter(sound));
            numbers.next()?.zip(numbers.next()?)
        };
        let mut lengths: Vec<_> = group.each("fanout_length").filter_map(pair).collect();
        lengths.sort_by(|a, b| a.0.total_cmp(&b.0));
        let conditions = operating_conditions(library);
        let shape = match conditions.and_then(|conditions| conditions.get("tree_type")) {
            Some("best_case_tree") => TreeShape::Best,
            Some("worst_case_tree") => TreeShape::Worst,
            _ => TreeShape::Balanced,
        };
        let kohm = figure("resistance") * unit_kohm;
        let ff = figure("capacitance") * unit_ff;
        Some(Self { name: name.into(), shape, kohm, ff, lengths, slope: figure("slope") })
    }

    /// The whole wire's resistance in kΩ, and its capacitance in fF.
    pub(crate) fn for_sinks(&self, count: usize) -> (f64, f64) {
        let count = count as f64;
        let after = self.lengths.partition_point(|(sinks, _)| *sinks <= count);
        let length = match (self.lengths.get(after.wrapping_sub(1)), self.lengths.get(after)) {
            (Some(from), Some(to)) => from.1 + (to.1 - from.1) * (count - from.0) / (to.0 - from.0),
            (from, to) => {
                from.or(to).map_or(0.0, |end| end.1 + (count - end.0) * self.slope).max(0.0)
            }
        };
        (length * self.kohm, length * self.ff)
    }
}

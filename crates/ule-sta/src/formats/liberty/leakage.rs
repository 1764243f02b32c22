//! A cell's leakage power, averaged over its states.

use super::context::Context;
use super::syntax::{Group, words};
use std::collections::BTreeMap;
use ule_core::formats::number::rounded;
use ule_core::model::limits::NON_NEGATIVE;

pub(super) fn unit_nw(library: &Group) -> Option<f64> {
    let unit: String = words(library.get("leakage_power_unit")?).collect();
    let (count, symbol) = unit.split_at(unit.find(char::is_alphabetic)?);
    let symbols = [("w", 1e9), ("mw", 1e6), ("uw", 1e3), ("nw", 1.0), ("pw", 1e-3), ("fw", 1e-6)];
    let (_, scale) = symbols.into_iter().find(|(known, _)| symbol.eq_ignore_ascii_case(known))?;
    Some(count.parse::<f64>().ok()? * scale)
}

/// None if the library does not give it, or gives it in no unit that we know.
pub(super) fn of_cell(cell: &Group, context: &Context) -> Option<f64> {
    let stated = |group: &Group, key: &str| group.number(key).ok().flatten();
    // A state has an entry for each supply pin.
    let mut by_state = BTreeMap::<Option<&str>, f64>::new();
    for entry in cell.all("leakage_power") {
        *by_state.entry(entry.get("when")).or_default() += stated(entry, "value")?;
    }
    let mean =
        (!by_state.is_empty()).then(|| by_state.values().sum::<f64>() / by_state.len() as f64);
    let leakage = stated(cell, "cell_leakage_power")
        .or(by_state.get(&None).copied())
        .or(mean)
        .or(stated(context.library, "default_cell_leakage_power"))?;
    Some(rounded(leakage * context.leakage_unit_nw?, 6))
        .filter(|nw| (0.0..=NON_NEGATIVE.most).contains(nw))
}

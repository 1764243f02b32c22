//! The clock network of a netlist whose clocks are not declared: the fan-in cone of its registers'
//! clock pins.
//!
//! The cone has a clock gate's enable in it too, and its two users tell that from the clock by
//! different rules of our own. A circuit needs one source and one edge for each register, so it
//! chooses an input at each gate. A block needs only the ports at which to start one clock, which
//! its timer then carries forward.

use std::collections::BTreeSet;

/// The drivers of the clock pins, and all that lead to those. `drivers_before` gives the drivers of
/// a cell's inputs; it gives none for a cell that a clock does not pass through.
pub(crate) fn trace<Driver: Copy + Ord, Before: IntoIterator<Item = Driver>>(
    mut waiting: Vec<Driver>,
    drivers_before: impl Fn(Driver) -> Before,
) -> BTreeSet<Driver> {
    let mut network = BTreeSet::new();
    while let Some(driver) = waiting.pop() {
        if network.insert(driver) {
            waiting.extend(drivers_before(driver));
        }
    }
    network
}

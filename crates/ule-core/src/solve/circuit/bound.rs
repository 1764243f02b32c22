//! A proven lower bound on a circuit's delay.
//!
//! A unit of flow over the paths weighs each gate's delay, and the weighted sum is a mean of path
//! delays: never more than the longest. Its least value over all sizes is thus a bound, but sizes
//! are only ever near that least value. So each term t·e^v, with v a change of log sizes, is
//! replaced by the tangent s·t·(1 + v − ln s), which lies below it for any s > 0. Going from the
//! outputs back, s is chosen for the terms that grow with each gate so that its v cancels, or can
//! only add. What is left is a constant below the sum at any sizes.
//!
//! The first step is weak Lagrangian duality. The tangents are our own; they are nearest to the
//! dual of a geometric program, in Duffin, Peterson and Zener, "Geometric Programming" (1967).

use crate::delay::network::{Network, Pin};
use crate::model::NetId;

/// The weighted sum, while its terms are replaced by their tangents.
struct Tangents<'a> {
    network: &'a Network,
    flows: &'a [f64],
    /// For each tap: what a femtofarad there adds to the sum, through a forked wire or the budget.
    tap_prices_kohm: &'a [f64],
    sizes: &'a [f64],
    /// Each net's load, with each sink's pin scaled by that sink's s.
    scaled_loads_ff: Vec<f64>,
}

impl Tangents<'_> {
    /// The terms that grow with a gate: its pins, charged through their drivers and wires.
    fn rising_ps(&self, gate: NetId) -> f64 {
        let cost_of = |pin: &Pin| {
            let driver = &self.network.links[pin.net];
            let upstream_kohm = driver.unit_kohm / self.sizes[pin.net] + driver.wire_kohm;
            (self.flows[pin.net] * upstream_kohm * driver.branching + self.tap_prices_kohm[pin.tap])
                * pin.unit_cin_ff
        };
        self.sizes[gate] * self.network.pins_of(gate).iter().map(cost_of).sum::<f64>()
    }

    /// The terms that shrink as it grows: its own resistance times its load.
    fn falling_ps(&self, gate: NetId) -> f64 {
        let link = &self.network.links[gate];
        self.flows[gate] * link.unit_kohm / self.sizes[gate]
            * link.load_ff(self.scaled_loads_ff[gate].max(0.0))
    }

    /// Takes one gate's size out of the sum. Gives what that adds to the constant, which is never
    /// above zero.
    fn eliminate(&mut self, gate: NetId) -> f64 {
        let link = &self.network.links[gate];
        let size = self.sizes[gate];
        let rising_ps = self.rising_ps(gate);
        let falling_ps = self.falling_ps(gate);

        // At a limit, the only change that is allowed already adds to the sum.
        let is_held_up = size <= link.min_size && rising_ps >= falling_ps;
        let is_held_down = size >= link.max_size && rising_ps <= falling_ps;
        if is_held_up || is_held_down {
            return 0.0;
        }
        // Nothing grows with it, so the sum is least at its greatest size.
        if rising_ps == 0.0 {
            return -falling_ps * (link.max_size / size).ln();
        }
        // With this s the rising terms have the slope of the falling ones, and v cancels.
        let scale = falling_ps / rising_ps;
        for pin in self.network.pins_of(gate) {
            self.scaled_loads_ff[pin.net] += (scale - 1.0) * pin.unit_cin_ff * size;
        }
        falling_ps * (1.0 - scale.max(f64::MIN_POSITIVE).ln()) - rising_ps
    }
}

/// `weighted_ps` is the weighted sum at `sizes`, and `loads_ff` are the nets' loads there.
pub(super) fn lower_bound_ps(
    network: &Network,
    flows: &[f64],
    tap_prices_kohm: &[f64],
    sizes: &[f64],
    loads_ff: &[f64],
    weighted_ps: f64,
) -> f64 {
    let mut tangents =
        Tangents { network, flows, tap_prices_kohm, sizes, scaled_loads_ff: loads_ff.to_vec() };
    let free_gates = network.nets().rev().filter(|&net| network.links[net].is_free());
    free_gates.fold(weighted_ps, |bound_ps, gate| bound_ps + tangents.eliminate(gate))
}

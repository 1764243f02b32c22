//! What a block is asked to do: its clocks, its surroundings, its timing exceptions and its design
//! rules. Times are in ps.

use super::ids::{CellId, ClockId, InstanceId, NetId, PinId};
use std::collections::{BTreeMap, BTreeSet};
use ule_core::model::{EarlyAndLate, EarlyLate, Edge, Edges};

/// A value that may be given for each edge, early and late.
pub type Given<T = f64> = EarlyAndLate<Edges<Option<T>>>;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClockEdge {
    pub clock: ClockId,
    pub edge: Edge,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Latency {
    /// Before the clock's own pin.
    pub source_ps: Given,
    /// From there to the registers, while the clock is ideal.
    pub network_ps: Given,
}

#[derive(Debug, Clone, Default)]
pub struct Clock {
    pub name: String,
    pub period_ps: f64,
    pub edges_ps: Edges<f64>,
    /// None for a virtual clock.
    pub pins: Vec<PinId>,
    /// For a generated clock: the clock that it is made from, and the edge of that which makes each
    /// of its own.
    pub master: Option<(ClockId, Edges<Edge>)>,
    /// Its network is timed. An ideal clock has the latency and the slew that it is given.
    pub is_propagated: bool,
    pub latency: Latency,
    pub slew_ps: Given,
    /// Late for setup, and early for hold.
    pub uncertainty_ps: EarlyAndLate<f64>,
    pub most_slew_ps: Option<f64>,
}

/// When a port's signal comes, or how long it is needed for outside.
#[derive(Debug, Clone, Default)]
pub struct PortDelay {
    pub clock: Option<ClockEdge>,
    pub delay_ps: Given,
    pub includes_source: bool,
    pub includes_network: bool,
}

#[derive(Debug, Clone, Copy)]
pub enum Source {
    Slew(f64),
    Resistor {
        kohm: f64,
    },
    /// With the places of its pins, where they are named, and the slew at its input.
    Cell {
        cell: CellId,
        from: Option<usize>,
        to: Option<usize>,
        slews_ps: Edges<f64>,
    },
}

#[derive(Debug, Clone, Default)]
pub struct PortConstraints {
    pub delays: Vec<PortDelay>,
    pub source: Given<Source>,
    pub pin_load_ff: Given,
    pub wire_load_ff: Given,
}

/// Where a path starts, passes or ends.
#[derive(Debug, Clone, Default)]
pub struct Points {
    pub pins: BTreeSet<PinId>,
    pub clocks: Vec<ClockId>,
    pub edge: Option<Edge>,
}

impl Points {
    pub(crate) fn has_pin(&self, pin: PinId, edge: Edge) -> bool {
        self.edge.is_none_or(|wanted| wanted == edge) && self.pins.contains(&pin)
    }

    pub(crate) fn has_clock(&self, clock: Option<ClockEdge>) -> bool {
        clock.is_some_and(|ClockEdge { clock, edge }| {
            self.edge.is_none_or(|wanted| wanted == edge) && self.clocks.contains(&clock)
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Rule {
    /// Its cycles are those of the capturing clock, or else of the launching one.
    Multicycle {
        cycles: f64,
        counts_at_end: bool,
    },
    Delay {
        limit_ps: f64,
    },
    False,
}

#[derive(Debug, Clone)]
pub struct Exception {
    pub rule: Rule,
    /// Late for setup, and early for hold. None is both.
    pub early_late: Option<EarlyLate>,
    pub from: Option<Points>,
    pub through: Vec<Points>,
    pub to: Option<Points>,
    /// Of the data at the path's end.
    pub end_edge: Option<Edge>,
}

/// A design rule: `max_transition`, `max_capacitance` or `max_fanout`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Limit {
    Slew,
    Load,
    Fanout,
}

/// What delays are multiplied by.
#[derive(Debug, Clone, Copy)]
pub struct Derate {
    pub cells: EarlyAndLate<f64>,
    pub wires: EarlyAndLate<f64>,
}

impl Default for Derate {
    fn default() -> Self {
        Self { cells: EarlyAndLate::both(1.0), wires: EarlyAndLate::both(1.0) }
    }
}

#[derive(Debug, Clone, Default)]
pub struct Constraints {
    pub clocks: Vec<Clock>,
    /// For one clock, or for any that passes.
    pub pin_latencies: BTreeMap<(PinId, Option<ClockId>), Latency>,
    pub propagated_pins: BTreeSet<PinId>,
    pub clock_stops: BTreeSet<(PinId, Option<ClockId>)>,
    /// From a launching edge to a capturing one.
    pub uncertainties_ps: BTreeMap<(ClockEdge, ClockEdge), EarlyAndLate<Option<f64>>>,
    /// No path is timed between two groups of one set, or between a set's only group and the other
    /// clocks.
    pub clock_groups: Vec<Vec<Vec<ClockId>>>,
    pub gating_margins_ps: EarlyAndLate<f64>,
    /// By port.
    pub port_constraints: Vec<PortConstraints>,
    pub net_loads_ff: BTreeMap<NetId, f64>,
    pub exceptions: Vec<Exception>,
    pub levels: BTreeMap<PinId, bool>,
    pub disabled_pins: BTreeSet<PinId>,
    pub disabled_arcs: BTreeSet<(PinId, PinId)>,
    pub clock_derate: Derate,
    pub data_derate: Derate,
    /// For the cells of single instances: on clocks, and on data.
    pub instance_derates: BTreeMap<InstanceId, [EarlyAndLate<Option<f64>>; 2]>,
    pub check_derate: EarlyAndLate<Option<f64>>,
    /// On one pin, or on all.
    pub limits: BTreeMap<(Limit, Option<PinId>), f64>,
    /// What a repair must leave alone.
    pub kept_instances: BTreeSet<InstanceId>,
    pub kept_nets: BTreeSet<NetId>,
    pub barred_cells: BTreeSet<CellId>,
}

impl Constraints {
    pub(crate) fn are_in_unrelated_groups(&self, one: ClockId, other: ClockId) -> bool {
        let are_parted_by = |groups: &Vec<Vec<ClockId>>| {
            let [one, other] =
                [one, other].map(|clock| groups.iter().position(|group| group.contains(&clock)));
            one != other && (groups.len() == 1 || (one.is_some() && other.is_some()))
        };
        one != other && self.clock_groups.iter().any(are_parted_by)
    }

    /// From a launching edge to the first capturing edge after it, at their closest; and to the
    /// last that is not after it.
    pub(crate) fn separation_ps(
        &self,
        launch: Option<ClockEdge>,
        capture: ClockEdge,
    ) -> EarlyAndLate<f64> {
        /// Two edges this close are at one time. A femtosecond is above the rounding of any period,
        /// and below what an SDC could mean.
        const SAME_PS: f64 = 1e-3;
        let period_ps = self.clocks[capture.clock].period_ps;
        let time_ps = |edge: ClockEdge| self.clocks[edge.clock].edges_ps[edge.edge];
        // What has no clock starts at zero, and has a whole period more than that.
        let Some(launch) = launch else {
            return EarlyAndLate { early: time_ps(capture), late: time_ps(capture) + period_ps };
        };
        // Euclid's algorithm: the edges' distances repeat with the periods' greatest common
        // divisor.
        let (mut step_ps, mut rest_ps) = (period_ps, self.clocks[launch.clock].period_ps);
        while rest_ps > SAME_PS {
            (step_ps, rest_ps) = (rest_ps, (step_ps - rest_ps * (step_ps / rest_ps).round()).abs());
        }
        let gap_ps = (time_ps(capture) - time_ps(launch)).rem_euclid(step_ps);
        let late = if gap_ps > SAME_PS { gap_ps } else { step_ps };
        EarlyAndLate { late, early: late - step_ps }
    }
}

//! A library cell that drives a resistive wire: the load that it feels, and what the wire does to its edge.

use crate::model::cells::{Thresholds, Transition};
use crate::model::rc_tree::Admittance;

// These three are tuned against OpenSTA's default wire model. docs/accuracy.md says how far they hold.
/// How soon a slower ramp takes a wire's delay from a step's up to Elmore's.
const RAMP_WEIGHT: f64 = 4.0;
/// A wire's slew over that of a single pole.
const TAIL: f64 = 1.3;
/// The part of the shielded load that still slows the driver's edge.
const HIDDEN_IN_SLEW: f64 = 0.85;
/// They are checked up to this ratio of a wire's Elmore delay to its driver's ramp.
const MOST_WIRE_OVER_RAMP: f64 = 0.3;

/// What a driver sees, and how long the far end takes.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct PiModel {
    pub total_ff: f64,
    /// The part of it that lies behind resistance, and that part's time constant: O'Brien and Savarino's π model.
    hidden_ff: f64,
    hidden_ps: f64,
    pub elmore_ps: f64,
}

/// One edge through a cell and along its wire. Slews are in the cell's own measure.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Drive {
    pub cell_ps: f64,
    pub wire_ps: f64,
    pub near_slew_ps: f64,
    pub far_slew_ps: f64,
}

impl Drive {
    pub fn delay_ps(self) -> f64 {
        self.cell_ps + self.wire_ps
    }
}

impl PiModel {
    /// The capacitor, resistor and capacitor that have the same three terms of admittance.
    pub fn new(Admittance { y1, y2, y3 }: Admittance, elmore_ps: f64) -> Self {
        let (hidden_ff, hidden_ps) = if y3 > 0.0 { (y2 * y2 / y3, y3 / y2) } else { (0.0, 0.0) };
        Self { total_ff: y1, hidden_ff, hidden_ps, elmore_ps }
    }

    /// A line that ends in a capacitor.
    pub fn of_line(line_kohm: f64, line_ff: f64, end_ff: f64) -> Self {
        Self::new(
            Admittance::of_capacitor(end_ff).behind_line(line_kohm, line_ff),
            line_kohm * (line_ff / 2.0 + end_ff),
        )
    }

    /// With more capacitance at the driver.
    pub fn with_near(self, near_ff: f64) -> Self {
        Self { total_ff: self.total_ff + near_ff, ..self }
    }

    /// As its driver feels it, if branches that are not drawn hide this much of it. They hide half at most.
    pub fn shielded(self, shielded_ff: f64) -> Self {
        let felt = 1.0 - shielded_ff / self.total_ff.max(2.0 * shielded_ff).max(f64::MIN_POSITIVE);
        Self { total_ff: felt * self.total_ff, hidden_ff: felt * self.hidden_ff, ..self }
    }

    /// Whether the wire is too slow beside its driver's edge for the constants above to hold.
    pub fn is_beyond_model(&self, transition: &Transition, slew_ps: f64, thresholds: Thresholds) -> bool {
        self.elmore_ps > MOST_WIRE_OVER_RAMP * thresholds.ramp_ps(transition.slew.at(slew_ps, self.total_ff)).max(0.0)
    }

    pub fn driven(&self, transition: &Transition, slew_ps: f64, thresholds: Thresholds) -> Drive {
        let output_slew_ps = |load_ff: f64| transition.slew.at(slew_ps, load_ff).max(0.0);
        if self.hidden_ps == 0.0 {
            let near_slew_ps = output_slew_ps(self.total_ff);
            let cell_ps = transition.delay.at(slew_ps, self.total_ff);
            return Drive { cell_ps, wire_ps: 0.0, near_slew_ps, far_slew_ps: near_slew_ps };
        }
        let ramp_ps = |load_ff: f64| thresholds.ramp_ps(output_slew_ps(load_ff)).max(1e-9);
        // The effective load is what a ramp has charged by its end.
        let mut load_ff = self.total_ff;
        for _ in 0..3 {
            let lag = self.hidden_ps / ramp_ps(load_ff);
            load_ff = self.total_ff + self.hidden_ff * lag * (-1.0 / lag).exp_m1();
        }
        // A wire delays a slow ramp by its Elmore delay, and a step by ln 2 of that.
        let steepness = self.elmore_ps / (self.elmore_ps + RAMP_WEIGHT * ramp_ps(load_ff));
        let wire_ps = self.elmore_ps * (1.0 - (1.0 - std::f64::consts::LN_2) * steepness);
        let Thresholds { lower, upper, derate, .. } = thresholds;
        let wire_slew_ps = TAIL * self.elmore_ps * ((1.0 - lower) / (1.0 - upper).max(0.01)).ln() / derate;
        let near_slew_ps = output_slew_ps(load_ff + HIDDEN_IN_SLEW * (self.total_ff - load_ff));
        Drive {
            cell_ps: transition.delay.at(slew_ps, load_ff),
            wire_ps,
            near_slew_ps,
            far_slew_ps: near_slew_ps.hypot(wire_slew_ps),
        }
    }
}

/// By what share of each limit a net is past it. Zero is within the limit.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Excess {
    /// Its driver's `max_capacitance`.
    pub load: f64,
    /// The `max_transition` of its driver or of a reader.
    pub slew: f64,
}

fn share_past(value: f64, limit: Option<f64>) -> f64 {
    limit.map_or(0.0, |most| (value / most - 1.0).max(0.0))
}

impl Excess {
    pub fn of_load(load_ff: f64, most_ff: Option<f64>) -> Self {
        Self { load: share_past(load_ff, most_ff), slew: 0.0 }
    }

    pub fn worst(self, other: Self) -> Self {
        Self { load: self.load.max(other.load), slew: self.slew.max(other.slew) }
    }

    pub fn note_slew(&mut self, slew_ps: f64, most_ps: Option<f64>) {
        self.slew = self.slew.max(share_past(slew_ps, most_ps));
    }

    pub fn total(self) -> f64 {
        self.load + self.slew
    }

    /// How much further past its limits it is than it was.
    pub fn over(self, before: Self) -> f64 {
        (self.load - before.load).max(0.0) + (self.slew - before.slew).max(0.0)
    }
}

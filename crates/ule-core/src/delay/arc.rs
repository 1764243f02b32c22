//! What a delay model is asked about one timing arc, and what it answers.

use super::ceff::Excess;
use super::load::Load;
use super::pin::GatePin;
use crate::model::Technology;
use crate::model::cells::Thresholds;
use crate::model::fit::{Edge, Edges, Fit, GateFit};

/// How fast a net switches.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Slews {
    /// For each edge, the slowest that any arc makes it. They are from 10% to 90%, unless a cell
    /// drives the net.
    pub times_ps: Edges<f64>,
    /// How that cell's library measures them.
    pub thresholds: Option<Thresholds>,
    /// A path's own input is a straight ramp, with no tail.
    pub is_ramp: bool,
}

/// One edge at a gate's input.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Signal {
    pub edge: Edge,
    pub slew_ps: f64,
    pub is_ramp: bool,
}

/// One edge at one input of a gate, making one edge at one tap of its net: the arc's far end.
#[derive(Clone, Copy)]
pub struct Arc<'a> {
    pub technology: &'a Technology,
    pub pin: &'a GatePin,
    /// The gate's size x.
    pub size: f64,
    pub load: &'a Load,
    /// At the input.
    pub slews: &'a Slews,
    pub from: Edge,
    pub to: Edge,
}

/// From 50% at the input to 50% at the far end.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct ArcDelay {
    /// −∞ for an arc that carries no arrival, but still has a say in the slew.
    pub delay_ps: f64,
    /// At the far end.
    pub slew_ps: f64,
    /// How far it takes the net past a cell's limits.
    pub excess: Excess,
}

impl ArcDelay {
    pub fn new(delay_ps: f64, slew_ps: f64) -> Self {
        Self { delay_ps, slew_ps, excess: Excess::default() }
    }
}

impl Arc<'_> {
    /// The edge at the transistors that switch. Where an XOR does not invert, that is the edge of
    /// the input's other rail.
    pub fn input(&self) -> Signal {
        let edge = self.to.inverted();
        Signal { edge, slew_ps: self.slews.times_ps[edge], is_ramp: self.slews.is_ramp }
    }

    /// The technology's fit, and this pin's part of it. Only a model that needs a fit may ask.
    pub fn fit(&self) -> (&Fit, &GateFit) {
        self.technology
            .fit
            .as_deref()
            .zip(self.pin.fitted(self.technology))
            .expect("the gate was checked for a fit")
    }

    pub fn time_constants(&self) -> TimeConstants {
        // A circuit gives all of a gate's pins one resistance, but each was fitted with its own.
        let fitted = self.pin.fitted(self.technology);
        let unit_kohm = fitted.map_or(self.pin.unit_kohm, |fit| {
            fit.g * self.technology.tau_ps() / self.pin.unit_cin_ff
        });
        let kohm = unit_kohm / self.size;
        TimeConstants {
            effort_ps: kohm * self.load.total_ff,
            gate_effort_ps: kohm * self.load.gates_ff,
            wire_ps: self.load.elmore_ps,
            gate_wire_ps: self.load.gates_elmore_ps,
            parasitic_ps: self.pin.parasitic_ps,
            fanout: self.load.total_ff / (self.pin.unit_cin_ff * self.size),
        }
    }
}

/// The products of resistance and capacitance in one stage.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TimeConstants {
    /// The gate's resistance times all of its load, and the part of that which is the next gates'.
    pub effort_ps: f64,
    pub gate_effort_ps: f64,
    /// The wire's Elmore delay, and the part of that which is the next gates'.
    pub wire_ps: f64,
    pub gate_wire_ps: f64,
    pub parasitic_ps: f64,
    /// All the load over the gate's own Cin.
    pub fanout: f64,
}

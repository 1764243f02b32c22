//! What a picosecond of delay or of slew, and a femtofarad of load, cost at each pin, under the
//! weights.
//!
//! This is ULE's balance, weighted: a pin's capacitance is charged through its driver and the wire
//! before it.

use super::weights::Weights;
use crate::block::constraints::Limit;
use crate::block::ids::{NetId, PinId};
use crate::block::slopes::slopes;
use crate::block::timer::{ArcKind, Timer};
use ule_core::model::{Edge, Edges, RcTree};

/// A register's setup time grows by about this share of its data's slew.
const SETUP_PER_SLEW: f64 = 0.25;
/// A sink's slew grows by about this share of the Elmore delay that is added before it.
pub(super) const SLEW_PER_ELMORE: f64 = 0.7;

#[derive(Debug, Clone, Default)]
pub(super) struct PinPrices {
    pub delay: Edges<f64>,
    /// As an endpoint alone.
    pub end: Edges<f64>,
    pub slew: Edges<f64>,
    /// For a sink, the part of its load's price that is due to the wire's resistance.
    pub wire: Edges<f64>,
    /// For a driver, that of the delay of each step to it.
    pub steps: Vec<f64>,
}

/// How a net's driver answers more load. It is kept up as cells are chosen, before the timer has
/// seen them.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Drive {
    /// The price of its delay for each fF.
    pub delay_price: Edges<f64>,
    pub slew_kohm: Edges<f64>,
    pub slew_price: Edges<f64>,
    pub slew_ps: Edges<f64>,
    pub load_ff: f64,
    /// The greatest share of a limit on slew at any of its pins.
    pub slew_share: f64,
    pub most_load_ff: Option<f64>,
}

impl Drive {
    pub(crate) fn load_price(&self, edge: Edge) -> f64 {
        self.delay_price[edge] + self.slew_price[edge] * self.slew_kohm[edge]
    }

    pub(crate) fn with_more(mut self, more_ff: f64) -> Self {
        let before_ps = self.slew_ps.most();
        self.slew_ps = Edges::new(|edge| {
            (self.slew_ps[edge] + self.slew_kohm[edge] * more_ff).max(0.1 * self.slew_ps[edge])
        });
        self.slew_share *= if before_ps > 0.0 { self.slew_ps.most() / before_ps } else { 1.0 };
        self.load_ff += more_ff;
        self
    }

    pub(crate) fn load_share(&self) -> f64 {
        self.most_load_ff.map_or(0.0, |most_ff| self.load_ff / most_ff)
    }
}

pub(super) struct Prices {
    pub pins: Vec<PinPrices>,
    pub nets: Vec<Drive>,
}

impl Prices {
    pub fn new(timer: &Timer, weights: &Weights, order: &[PinId]) -> Self {
        let block = timer.block();
        let mut own = Self {
            pins: vec![PinPrices::default(); block.pins.len()],
            nets: vec![Drive::default(); block.nets.len()],
        };
        for (end, weight) in timer.endpoints.iter().zip(weights.of_ends()) {
            let share = if block.pins[end.pin].instance.is_some() { SETUP_PER_SLEW } else { 0.0 };
            own.pins[end.pin] = PinPrices {
                delay: weight,
                end: weight,
                slew: Edges::new(|edge| share * weight[edge]),
                ..PinPrices::default()
            };
        }
        for &pin in order.iter().rev() {
            let flows = weights.split(timer, pin, own.pins[pin].delay);
            if block.pins[pin].is_driver {
                own.pins[pin].steps = flows;
                own.pass_through_cell(timer, pin);
                continue;
            }
            for (step, flow) in timer.pins[pin].steps.iter().zip(flows) {
                let edge = step.to_edge;
                let share = timer.pins[step.from].slews_ps.late[edge] / step.slew_ps.late.max(1e-9);
                own.pins[step.from].delay[edge] += flow;
                own.pins[step.from].slew[edge] += own.pins[pin].slew[edge] * share.min(1.0);
            }
        }
        own
    }

    fn pass_through_cell(&mut self, timer: &Timer, driver: PinId) {
        let timing = &timer.pins[driver];
        let mut drive = Drive {
            slew_price: self.pins[driver].slew,
            slew_ps: timing.slews_ps.late,
            load_ff: timing.load_ff.most(),
            ..Drive::default()
        };
        let mut has_set_slew = Edges::<bool>::default();
        for (index, step) in timing.steps.iter().enumerate() {
            let (flow, edge) = (self.pins[driver].steps[index], step.to_edge);
            let slopes = slopes(timer, driver, step);
            let sets_slew = step.slew_ps.late == drive.slew_ps[edge]
                && !std::mem::replace(&mut has_set_slew[edge], true);
            drive.delay_price[edge] += flow * slopes.delay_kohm;
            if sets_slew {
                drive.slew_kohm[edge] = slopes.slew_kohm;
            }
            if step.kind == ArcKind::Logic {
                let before = &mut self.pins[step.from];
                before.delay[step.from_edge] += flow;
                before.slew[step.from_edge] += flow * slopes.delay_by_slew
                    + if sets_slew { drive.slew_price[edge] * slopes.slew_by_slew } else { 0.0 };
            }
        }
        let Some(net) = timer.block().pins[driver].net else { return };
        let pins = timer.block().sinks_of(driver).iter().map(|tap| tap.pin).chain([driver]);
        drive.slew_share =
            pins.map(|pin| timer.share_of_limit(pin, Limit::Slew)).fold(0.0, f64::max);
        drive.most_load_ff = timer.limit(driver, Limit::Load);
        self.nets[net] = drive;
        self.price_wire(timer, net);
    }

    /// What more Elmore delay to a sink costs.
    pub fn of_elmore(&self, sink: PinId, edge: Edge) -> f64 {
        self.pins[sink].delay[edge] + SLEW_PER_ELMORE * self.pins[sink].slew[edge]
    }

    /// A load at one sink delays each other by the resistance that the two share. That is Elmore's
    /// sum, with prices.
    fn price_wire(&mut self, timer: &Timer, net: NetId) {
        let sinks = &timer.block().nets[net].sinks;
        let wiring = timer.graph.wiring(net);
        for edge in Edge::BOTH {
            let prices = wiring
                .nodes
                .iter()
                .zip(sinks)
                .map(|(&node, tap)| (node, self.of_elmore(tap.pin, edge)));
            let sums = RcTree::elmore_of_ps(&wiring.tree, prices);
            wiring
                .nodes
                .iter()
                .zip(sinks)
                .for_each(|(&node, tap)| self.pins[tap.pin].wire[edge] = sums[node]);
        }
    }
}

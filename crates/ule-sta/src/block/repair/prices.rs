//! The sensitivities of the Lagrangian L = Σ λ·delay, which we call *prices*: what one more ps of
//! delay or of slew, or one more fF of load, adds to L at each pin.
//!
//! One pass in reverse topological order finds them all, by the chain rule through the slopes of
//! the NLDM tables. Flach and others (2014) carry slew sensitivities back in a like way. The price
//! of a load is ULE's balance, weighted: a pin's capacitance is charged through its driver and
//! through the wire before it.

use super::TINY;
use super::multipliers::Multipliers;
use crate::block::constraints::Limit;
use crate::block::ids::{NetId, PinId};
use crate::block::slopes::slopes;
use crate::block::timer::{ArcKind, Timer};
use ule_core::model::{Edge, Edges, RcTree};

/// A register's setup time is taken to grow by this share of its data's slew. It is one rough
/// figure for all libraries. At zero, the last gate of a path would have no reason to be sharp.
const SETUP_PER_SLEW: f64 = 0.25;
/// A sink's slew is taken to grow by this share of the Elmore delay that is added before it. The
/// true slope runs from 0, where the driver sets the slew, to about 2, where the wire does.
const SLEW_SLOPE_PER_ELMORE: f64 = 0.7;
/// Shedding load leaves a driver at least this share of its slew. The estimate is a straight line,
/// which could otherwise pass zero.
const LEAST_SLEW_SHARE: f64 = 0.1;

#[derive(Debug, Clone, Default)]
pub(super) struct PinPrices {
    /// The flow of multipliers through the pin.
    pub delay: Edges<f64>,
    /// The part of that which ends here.
    pub endpoint: Edges<f64>,
    pub slew: Edges<f64>,
    /// For a sink, the part of its load's price that is due to the wire's resistance.
    pub wire: Edges<f64>,
    /// For a driver, the multiplier of each arc to it.
    pub arcs: Vec<f64>,
}

/// A linear model of how a net's driver answers more load. It is kept up as cells are chosen,
/// before the timer has seen them.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Drive {
    /// What each fF costs through the driver's delay.
    pub delay_price: Edges<f64>,
    /// The slope of its slew: a kΩ is a ps for each fF.
    pub slew_kohm: Edges<f64>,
    pub slew_price: Edges<f64>,
    pub slew_ps: Edges<f64>,
    pub load_ff: f64,
    /// The greatest share of max slew at any of the net's pins.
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
            let slew_ps = self.slew_ps[edge];
            (slew_ps + self.slew_kohm[edge] * more_ff).max(LEAST_SLEW_SHARE * slew_ps)
        });
        self.slew_share *= if before_ps > 0.0 { self.slew_ps.most() / before_ps } else { 1.0 };
        self.load_ff += more_ff;
        self
    }

    /// Of max capacitance.
    pub(crate) fn load_share(&self) -> f64 {
        self.most_load_ff.map_or(0.0, |most_ff| self.load_ff / most_ff)
    }

    /// Of max slew or of max capacitance, whichever is nearer.
    pub(crate) fn worst_share(&self) -> f64 {
        self.slew_share.max(self.load_share())
    }
}

pub(super) struct Prices {
    pub pins: Vec<PinPrices>,
    pub nets: Vec<Drive>,
}

impl Prices {
    /// `order` is topological.
    pub fn new(timer: &Timer, multipliers: &Multipliers, order: &[PinId]) -> Self {
        let block = timer.block();
        let mut prices = Self {
            pins: vec![PinPrices::default(); block.pins.len()],
            nets: vec![Drive::default(); block.nets.len()],
        };
        for (endpoint, multiplier) in timer.endpoints.iter().zip(multipliers.of_endpoints()) {
            let is_port = block.pins[endpoint.pin].instance.is_none();
            let setup_per_slew = if is_port { 0.0 } else { SETUP_PER_SLEW };
            prices.pins[endpoint.pin] = PinPrices {
                delay: multiplier,
                endpoint: multiplier,
                slew: Edges::new(|edge| setup_per_slew * multiplier[edge]),
                ..PinPrices::default()
            };
        }
        for &pin in order.iter().rev() {
            let flows = multipliers.of_arcs(timer, pin, prices.pins[pin].delay);
            if block.pins[pin].is_driver {
                prices.pins[pin].arcs = flows;
                prices.pass_through_cell(timer, pin);
            } else {
                prices.pass_through_wire(timer, pin, flows);
            }
        }
        prices
    }

    /// From a sink to its drivers. With far² = near² + wire², ∂far/∂near is near/far.
    fn pass_through_wire(&mut self, timer: &Timer, sink: PinId, flows: Vec<f64>) {
        for (arc, flow) in timer.pins[sink].arcs.iter().zip(flows) {
            let edge = arc.to_edge;
            let slope = timer.pins[arc.from].slews_ps.late[edge] / arc.slew_ps.late.max(TINY);
            self.pins[arc.from].delay[edge] += flow;
            self.pins[arc.from].slew[edge] += self.pins[sink].slew[edge] * slope.min(1.0);
        }
    }

    /// From a driver to its cell's inputs. It also gives the driver's net its `Drive`.
    fn pass_through_cell(&mut self, timer: &Timer, driver: PinId) {
        let timing = &timer.pins[driver];
        let mut drive = Drive {
            slew_price: self.pins[driver].slew,
            slew_ps: timing.slews_ps.late,
            load_ff: timing.load_ff.most(),
            ..Drive::default()
        };
        // A pin's slew is that of its worst arc, so only that one bears the slew's price.
        let mut has_set_slew = Edges::<bool>::default();
        for (index, arc) in timing.arcs.iter().enumerate() {
            let flow = self.pins[driver].arcs[index];
            let edge = arc.to_edge;
            let slopes = slopes(timer, driver, arc);
            let sets_slew = arc.slew_ps.late == drive.slew_ps[edge] && !has_set_slew[edge];
            drive.delay_price[edge] += flow * slopes.delay_kohm;
            if sets_slew {
                has_set_slew[edge] = true;
                drive.slew_kohm[edge] = slopes.slew_kohm;
            }
            if arc.kind == ArcKind::Logic {
                let by_slew =
                    if sets_slew { drive.slew_price[edge] * slopes.slew_by_slew } else { 0.0 };
                let input = &mut self.pins[arc.from];
                input.delay[arc.from_edge] += flow;
                input.slew[arc.from_edge] += flow * slopes.delay_by_slew + by_slew;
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
        self.pins[sink].delay[edge] + SLEW_SLOPE_PER_ELMORE * self.pins[sink].slew[edge]
    }

    /// A load at one sink delays each other by the resistance that the two share. That is Elmore's
    /// sum, with prices in place of capacitances.
    fn price_wire(&mut self, timer: &Timer, net: NetId) {
        let wiring = timer.graph.wiring(net);
        let sinks = || wiring.nodes.iter().zip(&timer.block().nets[net].sinks);
        for edge in Edge::BOTH {
            let prices = sinks().map(|(&node, tap)| (node, self.of_elmore(tap.pin, edge)));
            let sums = RcTree::elmore_of_ps(&wiring.tree, prices);
            for (&node, tap) in sinks() {
                self.pins[tap.pin].wire[edge] = sums[node];
            }
        }
    }
}

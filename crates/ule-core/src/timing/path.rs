//! A path as a timing graph. Its first net is its input, and then comes each stage's.

use super::graph::{Driver, Graph, Input, Net};
use super::ids::TapId;
use super::signals::{NEVER, Signals};
use crate::delay::arc::{Signal, TimeConstants};
use crate::delay::load::Wiring;
use crate::delay::network::driver_stage;
use crate::delay::pin::GatePin;
use crate::delay::{Link, Model, Needs};
use crate::error::{Error, Result};
use crate::model::fit::{Edge, Edges};
use crate::model::{Design, NetId};

/// A path's domains are the two edges of its input.
pub(super) const DOMAINS: usize = 2;

/// The net that a stage drives.
pub fn net_of(stage: usize) -> NetId {
    NetId::new(stage + 1)
}

/// One stage's timing arc, with its delay: from 50% at a gate's input to 50% at its wire's far end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct TimedArc {
    pub delay_ps: f64,
    pub output: Signal,
}

/// The timed arcs along a path, by the edge at its input.
pub type Timing = Edges<Vec<TimedArc>>;

impl Timing {
    pub fn delays_ps(&self) -> Edges<f64> {
        Edges::new(|edge| self[edge].iter().map(|arc| arc.delay_ps).sum())
    }
}

impl Signal {
    pub fn input(design: &Design, edge: Edge) -> Self {
        Self { edge, slew_ps: design.slew_ps(), is_ramp: true }
    }

    /// At the far end of an inverting stage.
    pub fn inverted(self, slew_ps: f64) -> Self {
        Self { edge: self.edge.inverted(), slew_ps, is_ramp: false }
    }
}

impl Signals {
    /// On a path: the arrivals here that one edge at its input makes.
    pub(crate) fn after(&self, input: Edge) -> Edges<f64> {
        self.arrivals_ps[input as usize]
    }

    /// On a path: the delay so far, by the edge at its input. It is −∞ for an edge that does not
    /// get through.
    pub fn delays_ps(&self) -> Edges<f64> {
        Edges::new(|input| self.after(input).most())
    }

    pub(super) fn at_input_of(design: &Design, model: Model) -> Self {
        // Only the tables are held to a report, and so to the wire that it shows before the first
        // cell.
        let origin = design.origin.as_ref().filter(|_| model == Model::TABLES);
        let mut signals =
            Self::on_a_path(origin.map_or(0.0, |origin| origin.input_wire_ps), design.slew_ps());
        signals.slews.is_ramp = true;
        signals
    }

    /// Before a path's first inversion.
    pub(super) fn on_a_path(arrival_ps: f64, slew_ps: f64) -> Self {
        let mut signals = Self::never();
        for edge in Edge::BOTH {
            signals.arrivals_ps[edge as usize][edge] = arrival_ps;
            signals.slews.times_ps[edge] = slew_ps;
        }
        signals
    }
}

impl Graph {
    /// An error says what the model lacks for this path.
    pub fn of_path(design: &Design, model: Model, sizes: &[f64]) -> Result<Self> {
        let technology = &design.technology;
        model.check_technology(technology)?;
        let source = Driver::Ideal(Signals::at_input_of(design, model).into());
        let mut nets = vec![Net {
            driver: source,
            wiring: Wiring::new(&driver_stage(1.0), technology),
            domain: 0,
        }];
        for (index, stage) in design.stages.iter().enumerate() {
            let size = sizes.get(index).copied().unwrap_or(1.0);
            let link = Link::new(stage, technology);
            if index == 0 && stage.gate.is_resistance() && model.needs() == Needs::Fit {
                let driver = Driver::Follower {
                    kohm: link.unit_kohm / size,
                    input_slew_ps: design.slew_ps(),
                };
                nets.push(Net { driver, wiring: Wiring::new(stage, technology), domain: 0 });
                continue;
            }
            model
                .check_gate(&stage.gate, stage.pin, technology)
                .map_err(|error| error.in_stage(index))?;
            let pin = GatePin::new(&link, &stage.gate, stage.pin, technology);
            let pin = pin.with_edges(&stage.gate, stage.pin, technology);
            let input =
                Input { from: Some(TapId::first(NetId::new(index))), pin, is_repeat: false };
            let driver = Driver::Gate { inputs: vec![input], size };
            nets.push(Net { driver, wiring: Wiring::new(stage, technology), domain: 0 });
        }
        let end = net_of(design.stages.len() - 1);
        nets[end].wiring.taps[0].output_ff = design.load_ff;
        nets[end].wiring.taps[0].output_slew_limit_ps =
            design.origin.as_ref().and_then(|origin| origin.max_end_slew_ps);
        let graph = Self::new(model, technology, nets, DOMAINS);
        if model == Model::TABLES && graph.signals(end).path_delay_ps(design) == NEVER {
            return Err(Error::new(
                "the cells' tables carry no edge from the path's input to its end",
            ));
        }
        Ok(graph)
    }

    /// A path's products of resistance and capacitance, stage by stage.
    pub fn time_constants(&self) -> impl Iterator<Item = TimeConstants> {
        self.nets().filter_map(|net| Some(self.arcs(net).next()?.time_constants()))
    }

    /// A path's arcs: each delay is the growth of the latest arrival. An edge that does not get
    /// through is given as the other.
    pub fn timed_arcs(&self) -> Timing {
        let delays_ps =
            self.nets().last().map_or_else(Edges::default, |end| self.signals(end).delays_ps());
        Edges::new(|input| {
            self.timed_arcs_after(if delays_ps[input] == NEVER { input.inverted() } else { input })
        })
    }

    fn timed_arcs_after(&self, input: Edge) -> Vec<TimedArc> {
        let mut arcs = Vec::with_capacity(self.nets().len());
        let mut before_ps = 0.0;
        for signals in self.nets().skip(1).map(|net| self.signals(net)) {
            let edge = signals.after(input).later();
            let arrival_ps = signals.after(input)[edge];
            let output = Signal { edge, slew_ps: signals.slews.times_ps[edge], is_ramp: false };
            arcs.push(TimedArc { delay_ps: arrival_ps - before_ps, output });
            before_ps = arrival_ps;
        }
        arcs
    }
}

impl Signals {
    /// On a path: the delay so far, for the edge that its design names, or else for the slower one.
    pub fn path_delay_ps(&self, design: &Design) -> f64 {
        design.input_edge.map_or(self.delays_ps().most(), |edge| self.delays_ps()[edge])
    }
}

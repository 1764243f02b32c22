//! Delay from a library's tables, with slew and edges.
//!
//! As in static timing analysis, a node has one slew for each edge: the worst that any arc gives it. Where several
//! arcs apply, the slowest counts.

use super::Link;
use super::timing::{Signal, Step, Timing};
use crate::error::{Error, Result, quoted};
use crate::model::Design;
use crate::model::cells::{CellGate, Member, Thresholds, Transition};
use crate::model::fit::{Edge, Edges};

const NEVER: f64 = f64::NEG_INFINITY;
// These three are tuned against OpenSTA's default wire model, on four libraries.
/// How soon a slower ramp takes a wire's delay from a step's up to Elmore's.
const RAMP_WEIGHT: f64 = 4.0;
/// A wire's slew over that of a single pole.
const TAIL: f64 = 1.3;
/// The part of the shielded load that still slows the driver's edge.
const HIDDEN_IN_SLEW: f64 = 0.85;

/// What a driver sees, and how long the far end takes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Net {
    pub total_ff: f64,
    /// The part of it that lies behind resistance, and that part's time constant: O'Brien and Savarino's π model.
    hidden_ff: f64,
    hidden_ps: f64,
    elmore_ps: f64,
}

impl Net {
    pub fn new(link: &Link, next_ff: f64) -> Self {
        // The second and third moments of the admittance of a distributed line that ends in a capacitor.
        let (r, c, end) = (link.wire_kohm, link.wire_ff, link.end_ff(next_ff));
        let second = r * (c * c / 3.0 + c * end + end * end);
        let third =
            r * r * (2.0 * c.powi(3) / 15.0 + 2.0 * c * c * end / 3.0 + 4.0 * c * end * end / 3.0 + end.powi(3));
        let (hidden_ff, hidden_ps) = if third > 0.0 { (second * second / third, third / second) } else { (0.0, 0.0) };
        Self { total_ff: link.load_ff(next_ff), hidden_ff, hidden_ps, elmore_ps: link.wire_delay_ps(next_ff) }
    }

    /// The delay to the far end, and the slew there.
    pub fn driven(&self, transition: &Transition, slew_ps: f64, thresholds: Thresholds) -> (f64, f64) {
        let output_slew_ps = |load_ff: f64| transition.slew.at(slew_ps, load_ff).max(0.0);
        if self.hidden_ps == 0.0 {
            return (transition.delay.at(slew_ps, self.total_ff), output_slew_ps(self.total_ff));
        }
        let Thresholds { lower, upper, derate } = thresholds;
        let ramp_ps = |load_ff: f64| (output_slew_ps(load_ff) * derate / (upper - lower)).max(1e-9);
        // The effective load is what a ramp has charged by its end.
        let mut load_ff = self.total_ff;
        for _ in 0..3 {
            let lag = self.hidden_ps / ramp_ps(load_ff);
            load_ff = self.total_ff + self.hidden_ff * lag * (-1.0 / lag).exp_m1();
        }
        // A wire delays a slow ramp by its Elmore delay, and a step by ln 2 of that.
        let (ramp_ps, elmore_ps) = (ramp_ps(load_ff), self.elmore_ps);
        let wire_ps =
            elmore_ps * (1.0 - (1.0 - std::f64::consts::LN_2) * elmore_ps / (elmore_ps + RAMP_WEIGHT * ramp_ps));
        let wire_slew_ps = TAIL * elmore_ps * ((1.0 - lower) / (1.0 - upper).max(0.01)).ln() / derate;
        let near_slew_ps = output_slew_ps(load_ff + HIDDEN_IN_SLEW * (self.total_ff - load_ff));
        (transition.delay.at(slew_ps, load_ff) + wire_ps, near_slew_ps.hypot(wire_slew_ps))
    }
}

/// The signals at one node.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Front {
    /// By the edge at the path's input, and then by the edge here.
    pub arrivals_ps: Edges<Edges<f64>>,
    pub slews_ps: Edges<f64>,
}

impl Front {
    pub fn delays_ps(&self) -> Edges<f64> {
        Edges::new(|edge| self.arrivals_ps[edge].most())
    }
}

/// A path of cells, to be timed with any members of their families.
pub(crate) struct CellPath<'a> {
    pub design: &'a Design,
    pub gates: Vec<&'a CellGate>,
    links: Vec<Link>,
}

impl<'a> CellPath<'a> {
    pub fn new(design: &'a Design) -> Result<Self> {
        let cell = |(index, stage): (usize, &'a crate::model::Stage)| {
            stage.gate.cell().ok_or_else(|| {
                Error::new(format!(
                    "{} is not a library cell, and no library gives one for it",
                    quoted(&stage.gate.label())
                ))
                .in_stage(index)
            })
        };
        let path = Self {
            design,
            gates: design.stages.iter().enumerate().map(cell).collect::<Result<_>>()?,
            links: super::Chain::new(design).links,
        };
        let delays_ps = path.delays_ps(&path.members());
        match design.input_edge.map_or(delays_ps.most(), |edge| delays_ps[edge]) {
            NEVER => Err(Error::new("the cells' tables carry no edge from the path's input to its end")),
            _ => Ok(path),
        }
    }

    pub fn members(&self) -> Vec<usize> {
        self.gates.iter().map(|gate| gate.member).collect()
    }

    pub fn cell(&self, stage: usize, member: usize) -> &'a Member {
        &self.gates[stage].family.members[member]
    }

    pub fn start(&self) -> Front {
        let slew_ps = self.design.slew_ps();
        Front {
            arrivals_ps: Edges::new(|input| Edges::new(|here| if input == here { 0.0 } else { NEVER })),
            slews_ps: Edges::new(|_| slew_ps),
        }
    }

    /// A stage's net for each edge on it. `next` is the member that the next stage has, if there is such a stage.
    pub fn nets(&self, stage: usize, next: Option<usize>) -> Edges<Net> {
        Edges::new(|edge| {
            Net::new(
                &self.links[stage],
                next.map_or(self.design.load_ff, |next| self.cell(stage + 1, next).cin_ff[edge]),
            )
        })
    }

    pub fn advance(&self, stage: usize, member: usize, nets: &Edges<Net>, input: &Front) -> Front {
        let gate = self.gates[stage];
        let mut output = Front { arrivals_ps: Edges::new(|_| Edges::new(|_| NEVER)), slews_ps: Edges::default() };
        for transition in &self.cell(stage, member).transitions {
            let (from, to) = (transition.from, transition.to);
            let (delay_ps, slew_ps) = nets[to].driven(transition, input.slews_ps[from], gate.family.thresholds);
            output.slews_ps[to] = output.slews_ps[to].max(slew_ps);
            for edge in Edge::BOTH.into_iter().filter(|_| gate.inverts.is_none_or(|inverts| inverts == (from != to))) {
                output.arrivals_ps[edge][to] =
                    output.arrivals_ps[edge][to].max(input.arrivals_ps[edge][from] + delay_ps);
            }
        }
        output
    }

    /// The signals at the far end of each stage.
    pub fn fronts(&self, members: &[usize]) -> impl Iterator<Item = Front> {
        members.iter().enumerate().scan(self.start(), move |front, (stage, &member)| {
            *front = self.advance(stage, member, &self.nets(stage, members.get(stage + 1).copied()), front);
            Some(*front)
        })
    }

    /// −∞ for an edge that does not get through.
    pub fn delays_ps(&self, members: &[usize]) -> Edges<f64> {
        self.fronts(members).last().unwrap_or(self.start()).delays_ps()
    }

    /// For the edge that the design names, or else the slower one.
    pub fn delay_ps(&self, members: &[usize]) -> f64 {
        let delays_ps = self.delays_ps(members);
        self.design.input_edge.map_or(delays_ps.most(), |edge| delays_ps[edge])
    }

    /// Each step is the growth of the latest arrival. An edge that does not get through is given as the other.
    pub fn timing(&self) -> Timing {
        let (members, delays_ps) = (self.members(), self.delays_ps(&self.members()));
        Edges::new(|input| {
            let input = if delays_ps[input] == NEVER { input.inverted() } else { input };
            let step = |arrival_ps: &mut f64, front: Front| {
                let here = front.arrivals_ps[input];
                let edge = if here.rise >= here.fall { Edge::Rise } else { Edge::Fall };
                let output = Signal { edge, slew_ps: front.slews_ps[edge], is_ramp: false };
                Some(Step { delay_ps: here[edge] - std::mem::replace(arrival_ps, here[edge]), output })
            };
            self.fronts(&members).scan(0.0, step).collect()
        })
    }

    /// By how much of its `max_capacitance` a cell is overloaded.
    pub fn overload(&self, stage: usize, member: usize, nets: &Edges<Net>) -> f64 {
        self.cell(stage, member)
            .max_load_ff
            .map_or(0.0, |most_ff| (nets.rise.total_ff.max(nets.fall.total_ff) / most_ff - 1.0).max(0.0))
    }
}

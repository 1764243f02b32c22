//! A path's delay from a library's tables, with slew and edges.
//!
//! As in static timing analysis, a node has one slew for each edge: the worst that any arc gives it. Where several
//! arcs apply, the slowest counts.

use super::Link;
use super::timing::{Signal, Step, Timing};
use super::wired::{Drive, Excess, Net};
use crate::error::{Error, Result, quoted};
use crate::model::Design;
use crate::model::cells::{CellGate, Member, Thresholds};
use crate::model::fit::{Edge, Edges};

const NEVER: f64 = f64::NEG_INFINITY;

/// The signals at a cell's input, or at the path's end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Front {
    /// By the edge at the path's input, and then by the edge here.
    pub arrivals_ps: Edges<Edges<f64>>,
    /// In the measure of the cell that they enter.
    pub slews_ps: Edges<f64>,
    /// Of the net that brings them.
    pub excess: Excess,
}

impl Front {
    pub fn delays_ps(&self) -> Edges<f64> {
        Edges::new(|edge| self.arrivals_ps[edge].most())
    }
}

/// What a stage drives, whichever cell the stage has.
pub(crate) struct Load {
    /// For each edge on it, without the driver's own pin.
    pub nets: Edges<Net>,
    /// Those of the next cell, if there is one.
    thresholds: Option<Thresholds>,
    max_slew_ps: Option<f64>,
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
        match path.delay_ps(&path.members()) {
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
        let wire_ps = self.design.origin.as_ref().map_or(0.0, |origin| origin.input_wire_ps);
        Front {
            arrivals_ps: Edges::new(|input| Edges::new(|here| if input == here { wire_ps } else { NEVER })),
            slews_ps: Edges::new(|_| self.design.slew_ps()),
            excess: Excess::default(),
        }
    }

    /// `next` is the member that the next stage has, if there is such a stage.
    pub fn load(&self, stage: usize, next: Option<usize>) -> Load {
        let reader = next.map(|next| self.cell(stage + 1, next));
        let next_ff = |edge: Edge| reader.map_or(self.design.load_ff, |reader| reader.cin_ff[edge]);
        let end_limit_ps = self.design.origin.as_ref().and_then(|origin| origin.max_end_slew_ps);
        Load {
            nets: Edges::new(|edge| Net::new(&self.links[stage], next_ff(edge))),
            thresholds: next.map(|next| self.gates[stage + 1].family.thresholds_of(next)),
            max_slew_ps: reader.map_or(end_limit_ps, |reader| reader.max_input_slew_ps),
        }
    }

    /// A stage's net for each edge on it, with these members.
    pub fn nets(&self, stage: usize, members: &[usize]) -> Edges<Net> {
        let load = self.load(stage, members.get(stage + 1).copied());
        Edges::new(|edge| load.nets[edge].with_near(self.cell(stage, members[stage]).cout_ff[edge]))
    }

    pub fn advance(&self, stage: usize, member: usize, load: &Load, input: &Front) -> Front {
        let gate = self.gates[stage];
        let cell = self.cell(stage, member);
        let thresholds = gate.family.thresholds_of(member);
        let mut output = Front {
            arrivals_ps: Edges::new(|_| Edges::new(|_| NEVER)),
            slews_ps: Edges::default(),
            excess: Excess::default(),
        };
        for transition in &cell.transitions {
            let (from, to) = (transition.from, transition.to);
            let net = load.nets[to].with_near(cell.cout_ff[to]);
            let drive = net.shielded(gate.shielded_ff).driven(transition, input.slews_ps[from], thresholds);
            let (later_ps, slew_ps) = thresholds.seen_by(load.thresholds.unwrap_or(thresholds), to, drive.far_slew_ps);
            output.slews_ps[to] = output.slews_ps[to].max(slew_ps);
            let worst = 1.0 + gate.more_slew;
            output.excess.note_driver(cell, &net, Drive { near_slew_ps: worst * drive.near_slew_ps, ..drive });
            output.excess.note_slew(worst * slew_ps, load.max_slew_ps);
            if gate.inverts.is_some_and(|inverts| inverts != (from != to)) {
                continue;
            }
            for edge in Edge::BOTH {
                let arrival_ps = input.arrivals_ps[edge][from] + drive.delay_ps() + later_ps;
                output.arrivals_ps[edge][to] = output.arrivals_ps[edge][to].max(arrival_ps);
            }
        }
        output
    }

    /// The signals at the far end of each stage.
    pub fn fronts(&self, members: &[usize]) -> impl Iterator<Item = Front> {
        members.iter().enumerate().scan(self.start(), move |front, (stage, &member)| {
            *front = self.advance(stage, member, &self.load(stage, members.get(stage + 1).copied()), front);
            Some(*front)
        })
    }

    /// −∞ for an edge that does not get through.
    pub fn delays_ps(&self, members: &[usize]) -> Edges<f64> {
        self.fronts(members).last().unwrap_or(self.start()).delays_ps()
    }

    /// For the edge that the design names, or else the slower one.
    pub fn latest_ps(&self, front: &Front) -> f64 {
        let delays_ps = front.delays_ps();
        self.design.input_edge.map_or(delays_ps.most(), |edge| delays_ps[edge])
    }

    pub fn delay_ps(&self, members: &[usize]) -> f64 {
        self.latest_ps(&self.fronts(members).last().unwrap_or(self.start()))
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
}

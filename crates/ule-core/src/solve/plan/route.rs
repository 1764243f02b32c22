//! A path as gates on a route.
//!
//! The route is cut into sections of one kind of wire. A section starts at a gate that cannot move:
//! the first, one that is fixed in place, or the driver of a new layer. Its other gates share its
//! wire as they like. A load at a gate moves with that gate; a far load and a branch stay at the
//! input of the drawn gate that they were in front of.

use crate::delay::{Chain, Link};
use crate::model::{Design, Gate, Rc, Stage, Technology, Wire};
use std::ops::Range;

pub(super) struct Section {
    pub wire: Option<Wire>,
    pub rc: Rc,
    /// The drawn stages in it.
    pub stages: Range<usize>,
}

pub(super) struct Route<'a> {
    pub design: &'a Design,
    /// The drawn stages.
    pub chain: Chain,
    pub sections: Vec<Section>,
    pub inverter: Link,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Placed {
    /// The drawn stage; None for an added inverter.
    pub origin: Option<usize>,
    pub section: usize,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Entry {
    pub gate: Placed,
    pub size: f64,
    /// Of its section's wire, which it drives.
    pub share: f64,
}

/// Gates in order, each with its size and its share of its section's wire.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Placement {
    pub gates: Vec<Placed>,
    pub sizes: Vec<f64>,
    pub shares: Vec<f64>,
    pub chain: Chain,
}

pub(super) fn free_inverter(design: &Design) -> Link {
    Link::new(&Stage::new(Gate::INVERTER), &design.technology)
}

impl Section {
    /// Takes in the next stage, if its wire is of the same kind.
    fn try_to_extend(&mut self, wire: Option<Wire>, technology: &Technology) -> bool {
        self.wire = match (self.wire, wire) {
            (Some(so_far), Some(wire)) if so_far.joined(wire).is_none() => return false,
            (Some(so_far), Some(wire)) => so_far.joined(wire),
            (so_far, wire) => so_far.or(wire),
        };
        self.rc = technology.wire_rc(self.wire);
        self.stages.end += 1;
        true
    }

    fn share_of(&self, stage: &Stage) -> f64 {
        stage.wire.zip(self.wire).map_or(0.0, |(part, whole)| part.extent() / whole.extent())
    }
}

impl<'a> Route<'a> {
    /// The route, and the gates on it as drawn. `also_fixed` holds more stages in place.
    pub fn new(
        design: &'a Design,
        sizes: &[f64],
        also_fixed: impl Fn(usize) -> bool,
    ) -> (Self, Placement) {
        let technology = &design.technology;
        let mut sections: Vec<Section> = Vec::new();
        for (index, stage) in design.stages.iter().enumerate() {
            let wire = stage.wire.filter(|wire| wire.extent() > 0.0);
            let is_fixed = stage.is_fixed_in_place || also_fixed(index);
            if is_fixed
                || !sections.last_mut().is_some_and(|last| last.try_to_extend(wire, technology))
            {
                sections.push(Section {
                    wire,
                    rc: technology.wire_rc(wire),
                    stages: index..index + 1,
                });
            }
        }
        let mut entries = Vec::new();
        for (number, section) in sections.iter().enumerate() {
            for stage in section.stages.clone() {
                let gate = Placed { origin: Some(stage), section: number };
                entries.push(Entry {
                    gate,
                    size: sizes[stage],
                    share: section.share_of(&design.stages[stage]),
                });
            }
        }
        let route =
            Self { design, chain: Chain::new(design), sections, inverter: free_inverter(design) };
        let drawn = route.place(&entries);
        (route, drawn)
    }

    pub(crate) fn link_of(&self, gate: Placed) -> Link {
        gate.origin.map_or(self.inverter, |stage| self.chain.links[stage])
    }

    pub fn place(&self, entries: &[Entry]) -> Placement {
        let gates: Vec<_> = entries.iter().map(|entry| entry.gate).collect();
        let mut links = Vec::with_capacity(gates.len());
        for ((&gate, far_end), entry) in far_ends(&gates).zip(entries) {
            let mut link = self.link_of(gate);
            link.far_ff = far_end.map_or(0.0, |stage| self.chain.links[stage].far_ff);
            link.branching = far_end.map_or(1.0, |stage| self.chain.links[stage].branching);
            link.set_wire(self.sections[gate.section].rc, entry.share);
            links.push(link);
        }
        Placement {
            gates,
            sizes: entries.iter().map(|entry| entry.size).collect(),
            shares: entries.iter().map(|entry| entry.share).collect(),
            chain: Chain { links, load_ff: self.chain.load_ff },
        }
    }

    pub fn design_of(&self, placement: &Placement) -> Design {
        let drawn = &self.design.stages;
        let stage = |((gate, far_end), &share): ((&Placed, Option<usize>), &f64)| Stage {
            wire: self.sections[gate.section]
                .wire
                .filter(|_| share > 0.0)
                .map(|wire| wire.scaled(share)),
            far_load_ff: far_end.map_or(0.0, |stage| drawn[stage].far_load_ff),
            branching: far_end.map_or(1.0, |stage| drawn[stage].branching),
            ..gate.origin.map_or_else(|| Stage::new(Gate::INVERTER), |stage| drawn[stage].clone())
        };
        Design {
            stages: far_ends(&placement.gates).zip(&placement.shares).map(stage).collect(),
            ..self.design.clone()
        }
    }
}

/// Each gate, with the drawn stage whose far load and branching it drives, if any.
fn far_ends(gates: &[Placed]) -> impl Iterator<Item = (&Placed, Option<usize>)> {
    let mut last_drawn = None;
    gates.iter().enumerate().map(move |(index, gate)| {
        last_drawn = gate.origin.or(last_drawn);
        (gate, last_drawn.filter(|_| gates.get(index + 1).is_none_or(|next| next.origin.is_some())))
    })
}

impl Placement {
    pub fn delay_ps(&self) -> f64 {
        self.chain.delay_ps(&self.sizes)
    }

    pub fn entries(&self) -> impl Iterator<Item = Entry> {
        (0..self.gates.len()).map(|index| Entry {
            gate: self.gates[index],
            size: self.sizes[index],
            share: self.shares[index],
        })
    }
}

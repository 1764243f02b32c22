//! A path as gates on a route.
//!
//! The route is cut into sections of one kind of wire. A section starts at a gate that cannot move: the first, one
//! that is fixed in place, or the driver of a new layer. Its other gates share its wire as they like. A load at a
//! gate moves with that gate; a far load and a branch stay at the input of the drawn gate that they were in front of.

use crate::delay::{Chain, Link};
use crate::model::{Design, Gate, Rc, Stage, Wire};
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

/// A gate, its size and its share.
pub(super) type Entry = (Placed, f64, f64);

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

impl<'a> Route<'a> {
    /// The route, and the gates on it as drawn. `also_fixed` holds more stages in place.
    pub fn new(design: &'a Design, sizes: &[f64], also_fixed: impl Fn(usize) -> bool) -> (Self, Placement) {
        let mut sections: Vec<Section> = Vec::new();
        for (index, stage) in design.stages.iter().enumerate() {
            let wire = stage.wire.filter(|wire| wire.extent() > 0.0);
            let open = sections.last().filter(|_| !stage.is_fixed_in_place && !also_fixed(index));
            let joined = open.and_then(|open| match (open.wire, wire) {
                (Some(so_far), Some(wire)) => so_far.joined(wire).map(Some),
                (so_far, wire) => Some(so_far.or(wire)),
            });
            let (wire, start) =
                joined.and_then(|joined| Some((joined, sections.pop()?.stages.start))).unwrap_or((wire, index));
            sections.push(Section { wire, rc: design.technology.wire_rc(wire), stages: start..index + 1 });
        }
        let route = Self { design, chain: Chain::new(design), sections, inverter: free_inverter(design) };
        let gates = route.sections.iter().enumerate().flat_map(|(section, Section { wire, stages, .. })| {
            let share = move |stage: usize| Some(design.stages[stage].wire?.extent() / wire.as_ref()?.extent());
            stages
                .clone()
                .map(move |stage| (Placed { origin: Some(stage), section }, sizes[stage], share(stage).unwrap_or(0.0)))
        });
        let drawn = route.place(gates);
        (route, drawn)
    }

    pub fn place(&self, gates: impl IntoIterator<Item = Entry>) -> Placement {
        let (gates, sizes, shares): (Vec<Placed>, Vec<f64>, Vec<f64>) = gates.into_iter().collect();
        let link = |(gate, far_end): (&Placed, Option<usize>), &share: &f64| {
            let mut link = gate.origin.map_or(self.inverter, |stage| self.chain.links[stage]);
            (link.far_ff, link.branching) =
                far_end.map_or((0.0, 1.0), |stage| (self.chain.links[stage].far_ff, self.chain.links[stage].branching));
            link.set_wire(self.sections[gate.section].rc, share);
            link
        };
        let links = far_ends(&gates).zip(&shares).map(|(gate, share)| link(gate, share)).collect();
        Placement { chain: Chain { links, load_ff: self.chain.load_ff }, gates, sizes, shares }
    }

    pub fn design_of(&self, placement: &Placement) -> Design {
        let drawn = &self.design.stages;
        let stage = |((gate, far_end), &share): ((&Placed, Option<usize>), &f64)| Stage {
            wire: self.sections[gate.section].wire.filter(|_| share > 0.0).map(|wire| wire.scaled(share)),
            far_load_ff: far_end.map_or(0.0, |stage| drawn[stage].far_load_ff),
            branching: far_end.map_or(1.0, |stage| drawn[stage].branching),
            ..gate.origin.map_or_else(|| Stage::new(Gate::INVERTER), |stage| drawn[stage].clone())
        };
        Design { stages: far_ends(&placement.gates).zip(&placement.shares).map(stage).collect(), ..self.design.clone() }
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
        (0..self.gates.len()).map(|index| (self.gates[index], self.sizes[index], self.shares[index]))
    }
}

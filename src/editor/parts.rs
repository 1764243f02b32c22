//! The pieces on the palette, and the edit that adds each to a stage.

use super::{Edit, Parameter, Place};
use crate::formats::number::rounded;
use crate::model::{Design, Effort, Gate, Rc, Topology, Wire};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Piece {
    /// A standard gate's name.
    Gate(&'static str),
    Custom,
    Wire,
    SideLoad,
    Branch,
}

pub(crate) const PALETTE: [(&str, Piece); 11] = [
    ("INV", Piece::Gate("inv")),
    ("NAND", Piece::Gate("nand2")),
    ("NOR", Piece::Gate("nor2")),
    ("XOR", Piece::Gate("xor2")),
    ("MUX", Piece::Gate("mux2")),
    ("AOI", Piece::Gate("aoi21")),
    ("OAI", Piece::Gate("oai21")),
    ("Custom", Piece::Custom),
    ("Wire", Piece::Wire),
    ("Side load", Piece::SideLoad),
    ("Branch", Piece::Branch),
];

const USUAL_GATES: &str = "inv nand2 nand3 nand4 nor2 nor3 nor4 xor2 xnor2 mux2 mux4 aoi21 aoi22 aoi211 aoi221 aoi222 \
                           oai21 oai22 oai211 oai221 oai222";

/// The types that a gate is offered: its family's cells, the usual gates, its own, and a custom gate like it.
pub(crate) fn gate_choices(design: &Design, stage: usize) -> Vec<(String, Gate)> {
    let own = &design.stages[stage].gate;
    let family = own
        .cell()
        .into_iter()
        .flat_map(|gate| gate.family.offered().map(|member| Gate::Cell(gate.with_member(member))));
    let mut gates: Vec<Gate> =
        family.chain(USUAL_GATES.split(' ').flat_map(Topology::parse).map(Gate::Standard)).collect();
    if !gates.contains(own) {
        gates.push(own.clone());
    }
    if !matches!(own, Gate::Custom { .. }) {
        gates.push(Gate::Custom { name: "Custom".into(), effort: design.technology.effort(own) });
    }
    gates.into_iter().map(|gate| (gate.label(), gate)).collect()
}

impl Piece {
    pub fn gate(self) -> Option<Gate> {
        match self {
            Self::Gate(name) => Topology::parse(name).ok().map(Gate::Standard),
            Self::Custom => Some(Gate::Custom { name: "Custom".into(), effort: Effort { g: 1.5, p: 2.0 } }),
            _ => None,
        }
    }

    /// A gate goes after the stage. Anything else goes on it, and adds to what is there.
    pub fn add_to(self, design: &Design, index: usize, at_gate: bool) -> Edit {
        let stage = &design.stages[index];
        let technology = &design.technology;
        let load_ff = rounded(10.0 * technology.c0_ff, 1);
        match (self.gate(), self) {
            (Some(gate), _) => Edit::Insert(Place::Before(index + 1), gate),
            (_, Self::Wire) => {
                let wire = stage.wire.filter(|&wire| technology.wire_rc(Some(wire)) != Rc::default());
                Edit::SetWire(index, Some(wire.map_or_else(|| Self::new_wire(design), |wire| wire.scaled(2.0))))
            }
            (_, Self::SideLoad) if at_gate => Edit::Set(Parameter::NearLoad(index), Some(stage.near_load_ff + load_ff)),
            (_, Self::SideLoad) => Edit::Set(Parameter::FarLoad(index), Some(stage.far_load_ff + load_ff)),
            _ => Edit::Set(Parameter::Branching(index), Some(stage.branching + 1.0)),
        }
    }

    /// 100 µm; or, in a technology with no layers, R0/10 and 10·C0.
    pub fn new_wire(design: &Design) -> Wire {
        let lumped = Rc { r_ohm: design.technology.r0_ohm / 10.0, c_ff: design.technology.c0_ff * 10.0 };
        design.usual_layer().map_or(Wire::Lumped(lumped), |layer| Wire::Routed { length_um: 100.0, layer })
    }
}

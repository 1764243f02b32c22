//! The pieces on the palette, and the edit that adds each to a stage.

use super::{Edit, Parameter, Part, PieceValue, Place, Selection, WireValue};
use ule_core::error::{Error, Result};
use ule_core::formats::function;
use ule_core::formats::number::rounded;
use ule_core::model::{Design, Effort, Gate, Rc, Topology, Wire, WirePiece};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Piece {
    /// A standard gate's name.
    Gate(&'static str),
    Function,
    Custom,
    Wire,
    Stub,
    SideLoad,
    Branch,
}

pub const PALETTE: [(&str, Piece); 11] = [
    ("INV", Piece::Gate("inv")),
    ("NAND", Piece::Gate("nand2")),
    ("NOR", Piece::Gate("nor2")),
    ("XOR", Piece::Gate("xor2")),
    ("MUX", Piece::Gate("mux2")),
    ("AOI", Piece::Gate("aoi21")),
    ("Function", Piece::Function),
    ("Wire", Piece::Wire),
    ("Stub", Piece::Stub),
    ("Side load", Piece::SideLoad),
    ("Branch", Piece::Branch),
];

const USUAL_GATES: &str = "inv nand2 nand3 nand4 nor2 nor3 nor4 xor2 xnor2 mux2 mux4 aoi21 aoi22 aoi211 aoi221 aoi222 \
                           oai21 oai22 oai211 oai221 oai222";

/// The types that a gate is offered: its family's cells, the usual gates, a driver for the first,
/// its own, and a custom gate like it.
pub fn gate_choices(design: &Design, stage: usize) -> Vec<(String, Gate)> {
    let present = &design.stages[stage].gate;
    let family = present
        .cell()
        .into_iter()
        .flat_map(|gate| gate.family.offered().map(|member| Gate::Cell(gate.with_member(member))));
    let mut gates: Vec<Gate> = family
        .chain(USUAL_GATES.split(' ').flat_map(Topology::parse).map(Gate::Standard))
        .collect();
    gates.extend([Gate::driver(), Gate::Source].into_iter().filter(|_| stage == 0));
    if !gates.contains(present) {
        gates.push(present.clone());
    }
    if !matches!(present, Gate::Custom { .. }) {
        gates.push(Gate::Custom {
            name: "Custom".into(),
            effort: design.technology.input(present, design.stages[stage].pin).0,
        });
    }
    gates.into_iter().map(|gate| (gate.label(), gate)).collect()
}

impl Piece {
    pub fn meaning(self) -> &'static str {
        match self {
            Self::Gate("inv") => "Add an inverter",
            Self::Gate("mux2") => "Add an inverting multiplexer",
            Self::Gate("aoi21") => "Add an AND-OR-invert gate",
            Self::Function => "Add a gate by its Boolean function, and see its transistors",
            Self::Gate(_) => "Add this gate, with two inputs",
            Self::Custom => "Add a gate that is given by its logical effort and parasitic delay",
            Self::Wire => "Add a wire after the gate",
            Self::Stub => {
                "Add a side wire, with its load, to the wire or to the selected piece of it"
            }
            Self::SideLoad => "Add a fixed capacitance beside the path",
            Self::Branch => "Make the gate drive one more copy of what follows",
        }
    }

    pub fn gate(self) -> Option<Gate> {
        match self {
            Self::Gate(name) => Topology::parse(name).ok().map(Gate::Standard),
            Self::Function => {
                function::read("NOT(AB + C)", false).ok().map(|gate| Gate::Built(gate.into()))
            }
            Self::Custom => {
                Some(Gate::Custom { name: "Custom".into(), effort: Effort { g: 1.5, p: 2.0 } })
            }
            _ => None,
        }
    }

    /// A gate goes after the stage. A load or a branch adds to what is there, and a wire that is
    /// there stays as it is.
    pub fn add_to(self, design: &Design, index: usize, at_gate: bool) -> Edit {
        let stage = &design.stages[index];
        let load_ff = Self::new_load_ff(design);
        match (self.gate(), self) {
            (Some(gate), _) => Edit::Insert(Place::Before(index + 1), gate),
            (_, Self::Stub) => Self::stub(design, index, None),
            (_, Self::Wire) if stage.tree.is_some() => Self::lengthen(design, index, None),
            (_, Self::Wire) => {
                let wire = stage.wire.filter(|wire| wire.extent() > 0.0);
                Edit::SetWire(index, Some(wire.unwrap_or_else(|| Self::new_wire(design))))
            }
            (_, Self::SideLoad) if at_gate => {
                Edit::Set(Parameter::NearLoad(index), Some(stage.near_load_ff + load_ff))
            }
            (_, Self::SideLoad) => {
                Edit::Set(Parameter::FarLoad(index), Some(stage.far_load_ff + load_ff))
            }
            _ => Edit::Set(Parameter::Branching(index), Some(stage.branching + 1.0)),
        }
    }

    /// For a click or a key. A wire goes to the first gate from the selected one on that has none.
    pub(crate) fn add_near(
        self,
        design: &Design,
        selection: Selection,
        at_gate: bool,
    ) -> Result<Edit> {
        let selected = selection.stage;
        match (self, selection.part, &design.stages[selected].tree) {
            (Self::Stub, Part::Piece(piece), _) => {
                return Ok(Self::stub(design, selected, Some(piece)));
            }
            (Self::Wire, Part::Piece(piece), _) => {
                return Ok(Self::lengthen(design, selected, Some(piece)));
            }
            (Self::Wire, _, Some(_)) => return Ok(Self::lengthen(design, selected, None)),
            (Self::SideLoad, Part::Piece(piece), Some(tree)) => {
                let load =
                    Parameter::Piece(PieceValue { stage: selected, piece, value: WireValue::Load });
                return Ok(Edit::Set(
                    load,
                    Some(tree.pieces[piece].load_ff + Self::new_load_ff(design)),
                ));
            }
            _ => {}
        }
        let is_bare =
            |&stage: &usize| design.stages[stage].wires().all(|wire| wire.extent() == 0.0);
        let stage = if self == Self::Wire {
            (selected..design.stages.len()).find(is_bare)
        } else {
            Some(selected)
        };
        let taken = || {
            Error::new(format!(
                "gate {} has its wire already; click the wire's value to change it",
                selected + 1
            ))
        };
        Ok(self.add_to(design, stage.ok_or_else(taken)?, at_gate))
    }

    fn new_load_ff(design: &Design) -> f64 {
        rounded(10.0 * design.technology.c0_ff, 1)
    }

    /// From the middle of a piece, or else of the one that ends at the next gate. With no wire it
    /// starts at the gate.
    pub(crate) fn stub(design: &Design, stage: usize, piece: Option<usize>) -> Edit {
        let mut tree = design.stages[stage].wire_tree();
        let piece = piece.or(tree.next()).unwrap_or(0);
        let WirePiece { from, wire, .. } = tree.pieces[piece];
        let added = if wire.extent() > 0.0 {
            tree.halve(piece);
            tree.add(Some(piece), wire.scaled(0.5), Self::new_load_ff(design))
        } else {
            tree.add(from, Self::new_wire(design), Self::new_load_ff(design))
        };
        Edit::SetTree(stage, tree, added)
    }

    /// One more piece from the end of a piece, or else of the one that ends at the next gate, which
    /// moves on with it.
    pub(crate) fn lengthen(design: &Design, stage: usize, piece: Option<usize>) -> Edit {
        let mut tree = design.stages[stage].wire_tree();
        let piece = piece.or(tree.next()).unwrap_or(0);
        let wire = Some(tree.pieces[piece].wire)
            .filter(|wire| wire.extent() > 0.0)
            .unwrap_or_else(|| Self::new_wire(design));
        let added = tree.add(Some(piece), wire, 0.0);
        if tree.next() == Some(piece) {
            tree.set_next(added);
        }
        Edit::SetTree(stage, tree, added)
    }

    /// 100 µm; or, in a technology with no layers, R0/10 and 10·C0.
    pub fn new_wire(design: &Design) -> Wire {
        let lumped =
            Rc { r_ohm: design.technology.r0_ohm / 10.0, c_ff: design.technology.c0_ff * 10.0 };
        design.usual_layer().map_or(Wire::Lumped(lumped), |layer| Wire::routed(100.0, layer))
    }
}

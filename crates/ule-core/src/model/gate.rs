//! What a stage's gate can be: a standard gate, one that is built from its own transistors, one
//! that is given by its g and p, or a library cell.

use super::built::{Basis, BuiltGate};
use super::cells::{CellGate, short_name};
use super::limits;
use super::limits::{NON_NEGATIVE, RATIO};
use super::topology::{Effort, Topology};
use crate::error::Result;
use std::sync::Arc;

const DRIVER: &str = "Driver";

#[derive(Debug, Clone, PartialEq)]
pub enum Gate {
    Standard(Topology),
    Built(Arc<BuiltGate>),
    Custom {
        name: String,
        effort: Effort,
    },
    Cell(CellGate),
    /// A voltage that no load slows. It can only start a path.
    Source,
}

impl Gate {
    pub const INVERTER: Self = Self::Standard(Topology::Inv);

    /// A bare resistance, as a book puts at the start of a wire.
    pub fn driver() -> Self {
        Self::Custom { name: DRIVER.into(), effort: Effort { g: 1.0, p: 0.0 } }
    }

    pub(crate) fn input_driver() -> Self {
        Self::Custom { name: "input".into(), effort: Effort { g: 1.0, p: 0.0 } }
    }

    /// An ideal source is a driver with no resistance.
    pub fn is_driver(&self) -> bool {
        *self == Self::Source
            || matches!(self, Self::Custom { name, effort } if name == DRIVER && effort.p == 0.0)
    }

    /// A driver, or what drives a circuit's input. It does not invert.
    pub fn is_resistance(&self) -> bool {
        self.is_driver() || *self == Self::input_driver()
    }

    /// The name that people see: `NAND3`.
    pub fn label(&self) -> String {
        match self {
            Self::Standard(topology) => topology.name().to_ascii_uppercase(),
            Self::Built(gate) => gate.label(),
            Self::Source => "Source".into(),
            Self::Custom { name, .. } => name.clone(),
            Self::Cell(gate) => short_name(&gate.cell().name).into(),
        }
    }

    pub fn topology(&self) -> Option<Topology> {
        match self {
            Self::Standard(topology) => Some(*topology),
            _ => None,
        }
    }

    /// Its transistors, if they are known, and which of their inputs a stage's `pin` means.
    pub fn built(&self, pin: u8) -> Option<(Arc<BuiltGate>, u8)> {
        match self {
            Self::Standard(topology) => Some((
                BuiltGate::standard(*topology).into(),
                topology.networks().slowest_input + pin,
            )),
            Self::Built(gate) => Some((gate.clone(), pin)),
            _ => None,
        }
    }

    /// The other way round. A standard gate that has not been changed stays one, and so keeps its
    /// fit to SPICE.
    pub fn of_built(built: BuiltGate, input: u8) -> (Self, u8) {
        if let Basis::Standard(topology) = built.basis
            && let standard = BuiltGate::standard(topology)
            && (BuiltGate { has_given_networks: false, ..built.clone() }) == standard
            && let Some(pin) = input.checked_sub(topology.networks().slowest_input)
            && pin < Self::Standard(topology).stacked_pins()
        {
            return (Self::Standard(topology), pin);
        }
        (Self::Built(built.into()), input)
    }

    pub fn cell_mut(&mut self) -> Option<&mut CellGate> {
        if let Self::Cell(gate) = self { Some(gate) } else { None }
    }

    pub fn cell(&self) -> Option<&CellGate> {
        match self {
            Self::Cell(gate) => Some(gate),
            _ => None,
        }
    }

    /// How many inputs can be chosen as the switching one.
    pub fn stacked_pins(&self) -> u8 {
        match self {
            Self::Standard(Topology::Nand(inputs) | Topology::Nor(inputs)) => *inputs,
            Self::Built(gate) => gate.inputs.len() as u8,
            _ => 1,
        }
    }

    pub fn validate(&self) -> Result<()> {
        let Self::Custom { name, effort } = self else { return Ok(()) };
        limits::check_name("name", name)?;
        RATIO.check("g", effort.g)?;
        NON_NEGATIVE.check("p", effort.p)
    }
}

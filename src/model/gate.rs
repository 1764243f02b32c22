//! What a stage's gate can be: a standard gate, one that is given by its g and p, or a library cell.

use super::cells::{CellGate, short_name};
use super::limits::{self, NON_NEGATIVE, RATIO};
use super::topology::{Effort, Topology};
use crate::error::Result;

const DRIVER: &str = "Driver";

#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Gate {
    Standard(Topology),
    Custom { name: String, effort: Effort },
    Cell(CellGate),
}

impl Gate {
    pub const INVERTER: Self = Self::Standard(Topology::Inv);

    /// A bare resistance, as a book puts at the start of a wire.
    pub fn driver() -> Self {
        Self::Custom { name: DRIVER.into(), effort: Effort { g: 1.0, p: 0.0 } }
    }

    pub fn is_driver(&self) -> bool {
        matches!(self, Self::Custom { name, effort } if name == DRIVER && effort.p == 0.0)
    }

    /// The name that people see: `NAND3`.
    pub fn label(&self) -> String {
        match self {
            Self::Standard(topology) => topology.name().to_ascii_uppercase(),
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

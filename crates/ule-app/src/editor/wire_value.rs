//! The single numbers of a wire, and of a piece of one that forks.

use serde::{Deserialize, Serialize};
use ule_core::formats::units::Quantity;
use ule_core::model::{Design, Technology, Wire, WirePiece};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum WireValue {
    Length,
    Width,
    Resistance,
    Capacitance,
    /// At a piece's far end.
    Load,
}

impl WireValue {
    pub const ALL: [Self; 5] =
        [Self::Length, Self::Width, Self::Resistance, Self::Capacitance, Self::Load];

    pub fn name(self) -> &'static str {
        match self {
            Self::Length => "length",
            Self::Width => "width",
            Self::Resistance => "resistance",
            Self::Capacitance => "capacitance",
            Self::Load => "load",
        }
    }

    pub fn quantity(self) -> Quantity {
        match self {
            Self::Length | Self::Width => Quantity::Length,
            Self::Resistance => Quantity::Resistance,
            Self::Capacitance | Self::Load => Quantity::Capacitance,
        }
    }

    /// None for a value that this kind of wire is not given by.
    pub(super) fn of(self, wire: Wire, technology: &Technology) -> Option<f64> {
        match (self, wire) {
            (Self::Length, Wire::Routed { length_um, .. }) => Some(length_um),
            (Self::Width, Wire::Routed { layer, width_um, .. }) => {
                width_um.or(Some(technology.layers[layer].geometry()?.width_um))
            }
            (Self::Resistance, Wire::Lumped(rc)) => Some(rc.r_ohm),
            (Self::Capacitance, Wire::Lumped(rc)) => Some(rc.c_ff),
            _ => None,
        }
    }

    /// Giving an R or a C makes it a wire that is given by those.
    pub(super) fn set(
        self,
        wire: Wire,
        value: Option<f64>,
        technology: &Technology,
    ) -> Option<Wire> {
        let mut rc = technology.wire_rc(Some(wire));
        match (self, wire) {
            (Self::Length, Wire::Routed { .. }) => return Some(wire.with_length(value?)),
            (Self::Width, Wire::Routed { length_um, layer, .. }) => {
                return Some(Wire::Routed { length_um, layer, width_um: value });
            }
            (Self::Resistance, _) => rc.r_ohm = value?,
            (Self::Capacitance, _) => rc.c_ff = value?,
            _ => return None,
        }
        Some(Wire::Lumped(rc))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct PieceValue {
    pub stage: usize,
    pub piece: usize,
    pub value: WireValue,
}

impl PieceValue {
    pub(super) fn get(self, design: &Design) -> Option<f64> {
        let piece = design.stages.get(self.stage)?.tree.as_ref()?.pieces.get(self.piece)?;
        if self.value == WireValue::Load {
            Some(piece.load_ff)
        } else {
            self.value.of(piece.wire, &design.technology)
        }
    }

    pub(super) fn set(self, design: &mut Design, value: Option<f64>) -> Option<()> {
        let WirePiece { wire, load_ff, .. } =
            design.stages.get_mut(self.stage)?.tree.as_mut()?.pieces.get_mut(self.piece)?;
        match self.value {
            WireValue::Load => *load_ff = value.unwrap_or(0.0),
            of_wire => *wire = of_wire.set(*wire, value, &design.technology)?,
        }
        Some(())
    }
}

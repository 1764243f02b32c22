//! The numbers by which a layer's geometry is given.

use serde::{Deserialize, Serialize};
use ule_core::formats::units::Quantity;
use ule_core::model::Geometry;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Dimension {
    Sheet,
    Width,
    Area,
    Fringe,
}

impl Dimension {
    pub const ALL: [Self; 4] = [Self::Sheet, Self::Width, Self::Area, Self::Fringe];

    pub fn label(self) -> &'static str {
        match self {
            Self::Sheet => "Sheet R",
            Self::Width => "Usual width",
            Self::Area => "Area C",
            Self::Fringe => "Fringe, each edge",
        }
    }

    pub fn quantity(self) -> Quantity {
        match self {
            Self::Sheet => Quantity::SheetResistance,
            Self::Width => Quantity::Length,
            Self::Area => Quantity::CapacitancePerArea,
            Self::Fringe => Quantity::CapacitancePerLength,
        }
    }

    pub(super) fn of(self, geometry: &mut Geometry) -> &mut f64 {
        match self {
            Self::Sheet => &mut geometry.ohm_per_square,
            Self::Width => &mut geometry.width_um,
            Self::Area => &mut geometry.area_ff_per_um2,
            Self::Fringe => &mut geometry.fringe_ff_per_um,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct LayerValue {
    pub layer: usize,
    pub dimension: Dimension,
}

//! A layer of wiring: its resistance and capacitance for each length, given or worked out from its
//! geometry.

use super::Rc;
use super::limits::{NON_NEGATIVE, POSITIVE};
use crate::error::Result;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Geometry {
    pub ohm_per_square: f64,
    /// Of a wire that has no width of its own.
    pub width_um: f64,
    pub area_ff_per_um2: f64,
    /// On each of a wire's two edges.
    pub fringe_ff_per_um: f64,
}

impl Geometry {
    /// For each µm: R□/w, and C_area·w + 2·C_fringe.
    fn per_um(self, width_um: f64) -> Rc {
        Rc {
            r_ohm: self.ohm_per_square / width_um,
            c_ff: self.area_ff_per_um2 * width_um + 2.0 * self.fringe_ff_per_um,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Parasitics {
    /// For each µm.
    PerLength(Rc),
    Geometry(Geometry),
}

#[derive(Debug, Clone, PartialEq)]
pub struct Layer {
    pub name: String,
    pub parasitics: Parasitics,
}

impl Layer {
    pub fn new(name: impl Into<String>, r_ohm_per_um: f64, c_ff_per_um: f64) -> Self {
        Self {
            name: name.into(),
            parasitics: Parasitics::PerLength(Rc { r_ohm: r_ohm_per_um, c_ff: c_ff_per_um }),
        }
    }

    pub fn geometry(&self) -> Option<Geometry> {
        if let Parasitics::Geometry(geometry) = self.parasitics { Some(geometry) } else { None }
    }

    /// For each µm of a wire with this width, or else with the layer's own.
    pub fn per_um(&self, width_um: Option<f64>) -> Rc {
        match self.parasitics {
            Parasitics::PerLength(rc) => rc,
            Parasitics::Geometry(geometry) => {
                geometry.per_um(width_um.unwrap_or(geometry.width_um))
            }
        }
    }

    /// Its own, or else one with the same R and C, for people to change: 1 µm wide, with half of
    /// its C from the fringes.
    pub fn as_geometry(&self) -> Geometry {
        let Rc { r_ohm, c_ff } = self.per_um(None);
        let alike = Geometry {
            ohm_per_square: r_ohm,
            width_um: 1.0,
            area_ff_per_um2: c_ff / 2.0,
            fringe_ff_per_um: c_ff / 4.0,
        };
        self.geometry().unwrap_or(alike)
    }

    pub(super) fn validate(&self) -> Result<()> {
        if let Some(geometry) = self.geometry() {
            NON_NEGATIVE.check("ohm_per_square", geometry.ohm_per_square)?;
            POSITIVE.check("width_um", geometry.width_um)?;
            NON_NEGATIVE.check("area_ff_per_um2", geometry.area_ff_per_um2)?;
            NON_NEGATIVE.check("fringe_ff_per_um", geometry.fringe_ff_per_um)?;
        }
        NON_NEGATIVE.check("r_ohm_per_um", self.per_um(None).r_ohm)?;
        NON_NEGATIVE.check("c_ff_per_um", self.per_um(None).c_ff)
    }
}

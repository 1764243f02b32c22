//! A stage: a gate and the wire after it.

use super::limits::{BRANCHING, NON_NEGATIVE, POSITIVE, SIZE};
use super::{Gate, Technology};
use crate::error::{Error, Result};

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Rc {
    pub r_ohm: f64,
    pub c_ff: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Wire {
    /// `layer` indexes the technology's layers.
    Routed {
        length_um: f64,
        layer: usize,
    },
    Lumped(Rc),
}

impl Wire {
    pub fn scaled(self, factor: f64) -> Self {
        match self {
            Self::Routed { length_um, layer } => Self::Routed { length_um: length_um * factor, layer },
            Self::Lumped(rc) => Self::Lumped(Rc { r_ohm: rc.r_ohm * factor, c_ff: rc.c_ff * factor }),
        }
    }

    /// With its length; or, if it has none, with the length that keeps its capacitance.
    pub fn on_layer(self, layer: usize, technology: &Technology) -> Self {
        let by_capacitance = technology.wire_rc(Some(self)).c_ff / technology.layers[layer].c_ff_per_um;
        let length_um = self.length_um().unwrap_or(if by_capacitance.is_finite() { by_capacitance } else { 0.0 });
        Self::Routed { length_um, layer }
    }

    pub fn length_um(self) -> Option<f64> {
        match self {
            Self::Routed { length_um, .. } => Some(length_um),
            Self::Lumped(_) => None,
        }
    }

    pub fn layer(self) -> Option<usize> {
        match self {
            Self::Routed { layer, .. } => Some(layer),
            Self::Lumped(_) => None,
        }
    }

    fn validate(self, technology: &Technology) -> Result<()> {
        match self {
            Self::Routed { layer, .. } if layer >= technology.layers.len() => {
                Err(Error::at("layer", "is not one of the technology's"))
            }
            Self::Routed { length_um, .. } => NON_NEGATIVE.check("length_um", length_um),
            Self::Lumped(rc) => NON_NEGATIVE.check("r_ohm", rc.r_ohm).and(NON_NEGATIVE.check("c_ff", rc.c_ff)),
        }
    }
}

/// A pin keeps the form it was given in: a pinned Cin stays when the gate's type changes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum PinnedSize {
    Size(f64),
    CinFf(f64),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Stage {
    pub gate: Gate,
    pub pinned: Option<PinnedSize>,
    pub min_size: Option<f64>,
    pub max_size: Option<f64>,
    pub wire: Option<Wire>,
    pub near_load_ff: f64,
    pub far_load_ff: f64,
    pub branching: f64,
}

impl Stage {
    /// A free gate with nothing after it.
    pub fn new(gate: Gate) -> Self {
        Self {
            gate,
            pinned: None,
            min_size: None,
            max_size: None,
            wire: None,
            near_load_ff: 0.0,
            far_load_ff: 0.0,
            branching: 1.0,
        }
    }

    pub fn pinned_size(&self, technology: &Technology) -> Option<f64> {
        self.pinned.map(|pinned| match pinned {
            PinnedSize::Size(size) => size,
            PinnedSize::CinFf(cin_ff) => cin_ff / technology.unit_cin_ff(&self.gate),
        })
    }

    /// The least and greatest size it may take. A pin overrides the limits.
    pub fn size_range(&self, technology: &Technology) -> (f64, f64) {
        self.pinned_size(technology).map_or_else(
            || (self.min_size.unwrap_or(technology.min_size).max(SIZE.least), self.max_size.unwrap_or(SIZE.most)),
            |size| (size, size),
        )
    }

    /// Adds `gate` at `fraction` of the way along this stage's wire, and returns its stage.
    /// What hung at the wire's far end stays there.
    pub fn split(&mut self, gate: Gate, fraction: f64) -> Self {
        let part = |share: f64| self.wire.filter(|_| share > 0.0).map(|wire| wire.scaled(share));
        let rest = Self {
            wire: part(1.0 - fraction),
            far_load_ff: self.far_load_ff,
            branching: self.branching,
            ..Self::new(gate)
        };
        (self.wire, self.far_load_ff, self.branching) = (part(fraction), 0.0, 1.0);
        rest
    }

    pub fn length_um(&self) -> f64 {
        self.wire.and_then(Wire::length_um).unwrap_or(0.0)
    }

    pub fn validate(&self, technology: &Technology) -> Result<()> {
        self.gate.validate().map_err(|e| e.within("gate"))?;
        match self.pinned {
            Some(PinnedSize::Size(size)) => SIZE.check("size", size)?,
            Some(PinnedSize::CinFf(cin_ff)) => POSITIVE.check("cin_ff", cin_ff)?,
            None => {}
        }
        self.validate_limits(technology)?;
        if let Some(wire) = self.wire {
            wire.validate(technology).map_err(|e| e.within("wire"))?;
        }
        NON_NEGATIVE.check("near_load_ff", self.near_load_ff)?;
        NON_NEGATIVE.check("far_load_ff", self.far_load_ff)?;
        BRANCHING.check("branching", self.branching)
    }

    fn validate_limits(&self, technology: &Technology) -> Result<()> {
        self.min_size.map_or(Ok(()), |least| NON_NEGATIVE.check("min_size", least))?;
        let Some(most) = self.max_size else { return Ok(()) };
        POSITIVE.check("max_size", most)?;
        let cause = match self.min_size {
            Some(least) if least > most => format!("the limits cross: min_size {least} is above max_size {most}"),
            None if self.pinned.is_none() && technology.min_size > most => {
                format!("the limits cross: the technology's min_size {} is above max_size {most}", technology.min_size)
            }
            _ => return Ok(()),
        };
        Err(Error::new(cause))
    }
}

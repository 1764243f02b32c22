//! A process: its unit inverter, its wire layers, and the presets.

use super::built::{BuiltGate, Figures};
use super::fit::{Edge, Edges, Fit, GateFit};
use super::limits::{MAX_LAYERS, NON_NEGATIVE, POSITIVE, RATIO};
use super::{Effort, Gate, Layer, Rc, Wire, limits};
use crate::error::{Error, Result, quoted};
use std::sync::Arc;

/// An ideal source's resistance, over R0. It is lost in rounding beside any other, and still safe
/// to divide by.
const SOURCE_EFFORT: f64 = 1e-30;

#[derive(Debug, Clone, PartialEq)]
pub struct Technology {
    /// Output resistance of the unit inverter.
    pub r0_ohm: f64,
    /// Input capacitance of the unit inverter.
    pub c0_ff: f64,
    /// Of the unit inverter's NMOS, if gates were given for each µm of width.
    pub unit_width_um: Option<f64>,
    pub p_inv: f64,
    /// The unit inverter's PMOS width over its NMOS's.
    pub pn_ratio: f64,
    /// How much stronger an NMOS is than a PMOS of the same width. Without one it is the P/N ratio,
    /// so both edges are alike.
    pub mobility_ratio: Option<f64>,
    pub vdd_v: f64,
    pub min_size: f64,
    pub layers: Vec<Layer>,
    pub fit: Option<Arc<Fit>>,
    /// Thresholds to use in place of the fitted ones: the NMOS's for a rising input.
    pub vt_v: Edges<Option<f64>>,
}

impl Technology {
    /// τ = 1 ps and C0 = 1 fF, so that figures read as in a textbook.
    pub fn textbook() -> Self {
        Self {
            r0_ohm: 1000.0,
            c0_ff: 1.0,
            unit_width_um: None,
            p_inv: 1.0,
            pn_ratio: 2.0,
            mobility_ratio: None,
            vdd_v: 1.0,
            min_size: 0.0,
            layers: Vec::new(),
            fit: None,
            vt_v: Edges::default(),
        }
    }

    /// From the caption of Fig. 5 in Morgenshtein et al., "Unified Logical Effort".
    pub fn ule_65nm() -> Self {
        let layers = vec![Layer::new("intermediate", 1.0, 0.15), Layer::new("global", 0.04, 0.23)];
        Self { r0_ohm: 8800.0, c0_ff: 0.74, min_size: 1.0, layers, ..Self::textbook() }
    }

    /// Whether capacitance is counted as in a textbook: in transistor width, with no real unit.
    pub fn has_textbook_scale(&self) -> bool {
        self.c0_ff == 1.0 && self.fit.is_none() && self.unit_width_um.is_none()
    }

    /// The unit inverter's whole width of gate: its NMOS and its PMOS.
    pub fn inverter_width_um(&self) -> Option<f64> {
        Some(self.unit_width_um? * (1.0 + self.pn_ratio))
    }

    /// τ = R0·C0.
    pub fn tau_ps(&self) -> f64 {
        self.r0_ohm * self.c0_ff / 1000.0
    }

    /// The delay of an inverter that drives four like it.
    pub fn fo4_ps(&self) -> f64 {
        (4.0 + self.p_inv) * self.tau_ps()
    }

    pub fn fitted(&self, gate: &Gate, pin: u8) -> Option<&GateFit> {
        let fit = self.fit.as_ref()?;
        Some(&fit.gates[fit.position(gate.topology()?, pin)?])
    }

    /// One input's effort, and its capacitance at size 1: g·C0, unless the gate has been measured.
    pub fn input(&self, gate: &Gate, pin: u8) -> (Effort, f64) {
        let effort = match (gate, self.fit.as_ref().zip(self.fitted(gate, pin))) {
            (_, Some((fit, gate))) => {
                return (
                    Effort { g: gate.g, p: gate.p * (self.p_inv / fit.p_inv) },
                    gate.cin * self.c0_ff,
                );
            }
            (Gate::Standard(topology), None) => topology.effort(self.pn_ratio, self.p_inv),
            (Gate::Built(gate), None) => {
                let figures = gate.figures(self);
                let effort = figures.effort(pin);
                return (
                    Effort { p: effort.p * self.p_inv, ..effort },
                    figures.cin(pin) * self.c0_ff,
                );
            }
            (Gate::Source, None) => return (Effort { g: SOURCE_EFFORT, p: 0.0 }, self.c0_ff),
            (Gate::Custom { effort, .. }, None) => *effort,
            (Gate::Cell(gate), None) => {
                let line = gate.family.line_of(gate.member);
                Effort {
                    g: line.slope_ps / self.tau_ps(),
                    p: line.intercept_ps.max(0.0) / self.tau_ps(),
                }
            }
        };
        (effort, effort.g * self.c0_ff)
    }

    pub fn mobility(&self) -> f64 {
        self.mobility_ratio.unwrap_or(self.pn_ratio)
    }

    /// One input's effort for one edge at the output. A dynamic gate has only its fall, and a
    /// custom one only its mean.
    pub fn edge_effort(&self, gate: &Gate, pin: u8, edge: Edge) -> Effort {
        let mean = self.input(gate, pin).0;
        match (gate, self.fitted(gate, pin)) {
            (_, Some(fit)) => {
                let edge_fit = &fit.edges[edge.inverted()];
                Effort { g: edge_fit.g, p: edge_fit.p.max(0.0) * mean.p / fit.p }
            }
            (Gate::Built(gate), None) => gate
                .figures(self)
                .edge_effort(pin, edge)
                .map_or(mean, |effort| Effort { p: effort.p * self.p_inv, ..effort }),
            (Gate::Standard(_), None) => {
                let resistances = Edges { rise: self.mobility() / self.pn_ratio, fall: 1.0 };
                let share = resistances[edge] / resistances.mean();
                Effort { g: mean.g * share, p: mean.p * share }
            }
            _ => mean,
        }
    }

    pub fn effort(&self, gate: &Gate) -> Effort {
        self.input(gate, 0).0
    }

    /// The threshold of the transistor that an input edge turns on, if the technology has one.
    pub fn threshold_v(&self, edge: Edge) -> Option<f64> {
        self.fit.as_ref().map(|fit| self.vt_v[edge].unwrap_or(fit.transistors[edge].vt_v))
    }

    /// Transistor width at size 1, over a unit inverter's. A custom gate counts as having one
    /// input.
    pub(crate) fn unit_area(&self, gate: &Gate) -> f64 {
        match gate {
            Gate::Standard(topology) => topology.area(self.pn_ratio),
            Gate::Built(gate) => gate.figures(self).area(),
            _ => self.effort(gate).g,
        }
    }

    /// The index of a layer, whatever the letter case of its name.
    pub fn find_layer(&self, name: &str) -> Result<usize> {
        self.layers
            .iter()
            .position(|layer| layer.name.eq_ignore_ascii_case(name.trim()))
            .ok_or_else(|| {
                let names: Vec<_> = self.layers.iter().map(|layer| quoted(&layer.name)).collect();
                let advice = match names.is_empty() {
                    true => "the technology has no layers, so give the wire as r_ohm and c_ff"
                        .to_owned(),
                    false => format!("the technology has {}", names.join(", ")),
                };
                Error::new(format!("unknown layer {}; {advice}", quoted(name)))
            })
    }

    pub fn wire_rc(&self, wire: Option<Wire>) -> Rc {
        match wire {
            None => Rc::default(),
            Some(Wire::Lumped(rc)) => rc,
            Some(Wire::Routed { length_um, layer, width_um }) => {
                let per_um = self.layers[layer].per_um(width_um);
                Rc { r_ohm: per_um.r_ohm * length_um, c_ff: per_um.c_ff * length_um }
            }
        }
    }

    pub fn validate(&self) -> Result<()> {
        POSITIVE.check("r0_ohm", self.r0_ohm)?;
        POSITIVE.check("c0_ff", self.c0_ff)?;
        POSITIVE.check("unit_width_um", self.unit_width_um.unwrap_or(1.0))?;
        NON_NEGATIVE.check("p_inv", self.p_inv)?;
        RATIO.check("pn_ratio", self.pn_ratio)?;
        RATIO.check("mobility_ratio", self.mobility())?;
        RATIO.check("vdd_v", self.vdd_v)?;
        NON_NEGATIVE.check("min_size", self.min_size)?;
        NON_NEGATIVE.check("vtn_v", self.vt_v.rise.unwrap_or(0.0))?;
        NON_NEGATIVE.check("vtp_v", self.vt_v.fall.unwrap_or(0.0))?;
        if self.layers.len() > MAX_LAYERS {
            return Err(Error::at("layers", format!("there can be at most {MAX_LAYERS} layers")));
        }
        (0..self.layers.len()).try_for_each(|index| {
            self.validate_layer(index)
                .map_err(|e| e.within(format!("layer {}", quoted(&self.layers[index].name))))
        })
    }

    fn validate_layer(&self, index: usize) -> Result<()> {
        let layer = &self.layers[index];
        limits::check_name("name", &layer.name)?;
        if layer.name.is_empty() {
            return Err(Error::bad_value("name", "not be empty"));
        }
        if self.find_layer(&layer.name)? != index {
            return Err(Error::bad_value("name", "differ from the other layers' names"));
        }
        layer.validate()
    }
}

impl BuiltGate {
    pub fn figures(&self, technology: &Technology) -> Arc<Figures> {
        self.figures_at([technology.pn_ratio, technology.mobility()])
    }

    pub fn validate(&self, technology: &Technology) -> Result<()> {
        self.validate_at([technology.pn_ratio, technology.mobility()])
    }
}

impl Wire {
    /// With its length; or, if it has none, with the length that keeps its capacitance.
    pub fn on_layer(self, layer: usize, technology: &Technology) -> Self {
        let by_capacitance =
            technology.wire_rc(Some(self)).c_ff / technology.layers[layer].per_um(None).c_ff;
        let length_um = self.length_um().unwrap_or(if by_capacitance.is_finite() {
            by_capacitance
        } else {
            0.0
        });
        let width_um = self.width_um().filter(|_| technology.layers[layer].geometry().is_some());
        Self::Routed { length_um, layer, width_um }
    }

    pub(super) fn validate(self, technology: &Technology) -> Result<()> {
        match self {
            Self::Routed { layer, .. } if layer >= technology.layers.len() => {
                Err(Error::at("layer", "is not one of the technology's"))
            }
            Self::Routed { layer, width_um: Some(_), .. }
                if technology.layers[layer].geometry().is_none() =>
            {
                let name = quoted(&technology.layers[layer].name);
                Err(Error::at(
                    "width_um",
                    format!("needs a layer that is given by its geometry, and {name} is not"),
                ))
            }
            Self::Routed { length_um, width_um, .. } => NON_NEGATIVE
                .check("length_um", length_um)
                .and(POSITIVE.check("width_um", width_um.unwrap_or(1.0))),
            Self::Lumped(rc) => {
                NON_NEGATIVE.check("r_ohm", rc.r_ohm).and(NON_NEGATIVE.check("c_ff", rc.c_ff))
            }
        }
    }
}

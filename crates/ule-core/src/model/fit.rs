//! What calibration against SPICE adds to a technology.

use super::Topology;
use super::limits::{NON_NEGATIVE, POSITIVE, RATIO, Range};
use crate::error::{Error, Result, quoted};
use serde::{Deserialize, Serialize};

/// A fitted weight is of the order of 1. This only keeps a damaged file's sums finite.
const COEFFICIENT: Range = Range { least: -1e6, most: 1e6 };
/// Far more than a calibration fits. A pin's fit is looked for one by one.
const MOST_GATES: usize = 500;

#[derive(
    Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Default, Serialize, Deserialize,
)]
pub enum Edge {
    #[default]
    Rise,
    Fall,
}

impl Edge {
    pub const BOTH: [Self; 2] = [Self::Rise, Self::Fall];

    pub fn inverted(self) -> Self {
        if self == Self::Rise { Self::Fall } else { Self::Rise }
    }

    pub fn name(self) -> &'static str {
        if self == Self::Rise { "rise" } else { "fall" }
    }
}

/// One value for each edge.
#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct Edges<T> {
    pub rise: T,
    pub fall: T,
}

impl<T> Edges<T> {
    pub fn new(mut of: impl FnMut(Edge) -> T) -> Self {
        Self { rise: of(Edge::Rise), fall: of(Edge::Fall) }
    }
}

impl Edges<f64> {
    pub fn mean(self) -> f64 {
        (self.rise + self.fall) / 2.0
    }

    pub fn most(self) -> f64 {
        self.rise.max(self.fall)
    }

    /// The edge that has the greater value.
    pub(crate) fn later(self) -> Edge {
        if self.rise >= self.fall { Edge::Rise } else { Edge::Fall }
    }
}

impl<T> std::ops::Index<Edge> for Edges<T> {
    type Output = T;

    fn index(&self, edge: Edge) -> &T {
        if edge == Edge::Rise { &self.rise } else { &self.fall }
    }
}

impl<T> std::ops::IndexMut<Edge> for Edges<T> {
    fn index_mut(&mut self, edge: Edge) -> &mut T {
        if edge == Edge::Rise { &mut self.rise } else { &mut self.fall }
    }
}

/// The unit inverter's transistors, and the names of their models.
#[derive(Debug, Clone, PartialEq)]
pub struct Devices {
    pub length_nm: f64,
    pub nmos_width_nm: f64,
    pub nmos: String,
    pub pmos: String,
    pub temperature_c: f64,
    /// The `.lib` section of the card.
    pub section: Option<String>,
}

impl Default for Devices {
    fn default() -> Self {
        Self {
            length_nm: 65.0,
            nmos_width_nm: 130.0,
            nmos: "nmos".into(),
            pmos: "pmos".into(),
            temperature_c: 27.0,
            section: None,
        }
    }
}

impl Devices {
    pub fn validate(&self) -> Result<()> {
        Range { least: 1.0, most: 1e5 }.check("length_nm", self.length_nm)?;
        Range { least: 1.0, most: 1e6 }.check("nmos_width_nm", self.nmos_width_nm)?;
        Range { least: -273.0, most: 500.0 }.check("temperature_c", self.temperature_c)?;
        let is_name = |name: &str| {
            (1..=100).contains(&name.len())
                && name.bytes().all(|c| c.is_ascii_alphanumeric() || b"_.-".contains(&c))
        };
        let section = self.section.iter().map(|section| ("section", section));
        match [("nmos", &self.nmos), ("pmos", &self.pmos)]
            .into_iter()
            .chain(section)
            .find(|(_, name)| !is_name(name))
        {
            Some((key, name)) => {
                Err(Error::at(key, format!("{} is not a SPICE name", quoted(name))))
            }
            None => Ok(()),
        }
    }
}

/// I = k·(V − Vt)^α for one of the unit inverter's transistors. This is the alpha-power law of
/// Sakurai and Newton (IEEE J. Solid-State Circuits, 1990).
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct AlphaPower {
    pub vt_v: f64,
    pub alpha: f64,
    pub k_ma: f64,
    pub r_squared: f64,
}

/// Weights on the terms that `delay::models::xle` lists, for the delay and for the slew.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Weights<Terms> {
    pub delay: Terms,
    pub slew: Terms,
}

impl Weights<[f64; 2]> {
    pub fn add(&mut self, share: f64, other: Self) {
        for term in 0..2 {
            self.delay[term] += share * other.delay[term];
            self.slew[term] += share * other.slew[term];
        }
    }
}

/// A gate as an equivalent inverter.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct PhysicalFit {
    /// DW: the unit transistor's current over that of the gate at size 1.
    pub stack: f64,
    /// C_diff/Cin.
    pub diffusion: f64,
    /// C_M/Cin, the Meyer coefficient.
    pub coupling: f64,
    /// Added to Vt/Vdd in the delay's slope term, for the opposing transistor's pull.
    pub offset: f64,
}

/// One edge at one input of a gate.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct EdgeFit {
    pub g: f64,
    pub p: f64,
    pub xle: Weights<[f64; 5]>,
    /// How this input's capacitance acts on the stage before it.
    pub as_load: Weights<[f64; 2]>,
    pub physical: PhysicalFit,
    /// Mean errors of the fitted stages, as shares of their time scale.
    pub xle_error: f64,
    pub physical_error: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct GateFit {
    pub gate: Topology,
    /// From 1, next to the output.
    pub pin: u8,
    /// Cin/C0 at size 1.
    pub cin: f64,
    pub g: f64,
    pub p: f64,
    pub r_squared: f64,
    /// By the edge at the input.
    pub edges: Edges<EdgeFit>,
}

/// The greatest values that the fit saw, in τ.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct FittedRange {
    pub slew: f64,
    pub effort: f64,
    pub wire: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Fit {
    /// The command that made it.
    pub command: String,
    pub devices: Devices,
    pub vdd_v: f64,
    pub pn_ratio: f64,
    pub r0_ohm: f64,
    pub c0_ff: f64,
    pub p_inv: f64,
    /// The transistor that an input edge turns on: NMOS for a rise.
    pub transistors: Edges<AlphaPower>,
    /// XLE's terms that all gates share.
    pub shared: Edges<Weights<[f64; 6]>>,
    pub range: FittedRange,
    pub gates: Vec<GateFit>,
}

impl Fit {
    /// `pin` counts from 0. An XNOR is an XOR with its other input inverted.
    pub fn position(&self, topology: Topology, pin: u8) -> Option<usize> {
        let topology = if topology == Topology::Xnor { Topology::Xor } else { topology };
        self.gates.iter().position(|fit| fit.gate == topology && fit.pin == pin + 1)
    }

    pub fn validate(&self) -> Result<()> {
        self.devices.validate().map_err(|e| e.within("devices"))?;
        [("vdd_v", self.vdd_v), ("pn_ratio", self.pn_ratio), ("p_inv", self.p_inv)]
            .into_iter()
            .try_for_each(|(key, value)| RATIO.check(key, value))?;
        for edge in Edge::BOTH {
            let transistor = self.transistors[edge];
            let shared = self.shared[edge];
            NON_NEGATIVE.check("vt_v", transistor.vt_v)?;
            // The law's α is from 1 to 2, and this leaves a fit room on both sides.
            Range { least: 0.5, most: 3.0 }.check("alpha", transistor.alpha)?;
            POSITIVE.check("k_ma", transistor.k_ma)?;
            shared
                .delay
                .iter()
                .chain(&shared.slew)
                .try_for_each(|&weight| COEFFICIENT.check("shared", weight))?;
        }
        if self.gates.len() > MOST_GATES {
            return Err(Error::at("gates", format!("there can be at most {MOST_GATES}")));
        }
        self.gates.iter().try_for_each(|gate| {
            gate.validate().map_err(|e| e.within(format!("{} pin {}", gate.gate.name(), gate.pin)))
        })
    }
}

impl GateFit {
    fn validate(&self) -> Result<()> {
        RATIO.check("cin", self.cin)?;
        RATIO.check("g", self.g)?;
        NON_NEGATIVE.check("p", self.p)?;
        Edge::BOTH.into_iter().try_for_each(|edge| {
            let EdgeFit { xle, as_load, physical, .. } = self.edges[edge];
            RATIO.check("stack", physical.stack)?;
            NON_NEGATIVE.check("diffusion", physical.diffusion)?;
            NON_NEGATIVE.check("coupling", physical.coupling)?;
            let weights =
                [&xle.delay[..], &xle.slew, &as_load.delay, &as_load.slew, &[physical.offset]]
                    .concat();
            weights.into_iter().try_for_each(|weight| COEFFICIENT.check("a weight", weight))
        })
    }
}

//! How often a design's nodes switch.

use super::built::Style;
use super::limits::{ACTIVITY, POSITIVE, PROBABILITY};
use super::transistors::Network;
use super::{Gate, Stage, Topology};
use crate::error::Result;

/// Of an input being 1, where none is given.
pub const EVEN: f64 = 0.5;

/// What an activity factor α counts in each cycle.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Counted {
    /// So that the power is α·C·V²·f.
    #[default]
    Rises,
    /// So that it is half of that.
    Transitions,
}

impl Counted {
    pub const ALL: [Self; 2] = [Self::Rises, Self::Transitions];

    pub fn label(self) -> &'static str {
        if self == Self::Rises { "rises: αCV²f" } else { "both edges: ½αCV²f" }
    }

    pub fn per_rise(self) -> f64 {
        if self == Self::Rises { 1.0 } else { 2.0 }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Switching {
    pub frequency_mhz: Option<f64>,
    /// That a path's input is 1; in a circuit, for each input that has none of its own.
    pub input_probability: Option<f64>,
    /// For each node that has none of its own. Without it, they are worked out from the
    /// probabilities.
    pub activity: Option<f64>,
    pub counted: Counted,
}

impl Switching {
    pub fn validate(self) -> Result<()> {
        self.frequency_mhz
            .map_or(Ok(()), |frequency_mhz| POSITIVE.check("frequency_mhz", frequency_mhz))?;
        PROBABILITY.check("input_probability", self.input_probability.unwrap_or(EVEN))?;
        ACTIVITY.check("activity", self.activity.unwrap_or(0.0))
    }

    /// The rises in each cycle that are given for a gate, if any are.
    pub(crate) fn given_rises(self, stage: &Stage) -> Option<f64> {
        stage.activity.or(self.activity).map(|activity| activity / self.counted.per_rise())
    }
}

impl Gate {
    pub(crate) fn is_precharged(&self) -> bool {
        matches!(self, Self::Built(gate) if matches!(gate.style, Style::Dynamic | Style::Footed))
    }
}

/// What a gate computes.
pub enum Logic {
    /// Its output is 0 when this conducts. Its inputs are numbered as the network's are.
    PullDown(Network),
    /// It inverts one of this many inputs. Any after those select them.
    Multiplexer(usize),
    Follows,
    Unknown,
}

impl Logic {
    pub fn of(gate: &Gate) -> Self {
        let topology = match gate {
            Gate::Built(built) => built.topology(),
            other => other.topology(),
        };
        match (topology, gate.built(0)) {
            (Some(Topology::Mux(data)), _) => Self::Multiplexer(data.into()),
            (_, Some((built, _))) => Self::PullDown(built.networks.fall.clone()),
            _ if gate.is_driver() => Self::Follows,
            _ => Self::Unknown,
        }
    }

    /// The probability that its output is 1, from those of independent inputs.
    pub(crate) fn high(&self, inputs: &[f64]) -> f64 {
        match self {
            Self::PullDown(network) => 1.0 - conducting(network, inputs),
            Self::Multiplexer(data) => {
                let weight = |input: usize| inputs.get(data + input).copied().unwrap_or(EVEN);
                let total: f64 = (0..*data).map(weight).sum();
                let low: f64 = (0..*data).map(|input| weight(input) * inputs[input]).sum();
                if total > 0.0 { 1.0 - low / total } else { EVEN }
            }
            Self::Follows => inputs[0],
            Self::Unknown => EVEN,
        }
    }
}

/// The probability that a network conducts. Two transistors on one input are not independent, so
/// each such input is taken at both of its levels: Shannon's expansion.
fn conducting(network: &Network, inputs: &[f64]) -> f64 {
    let mut is_seen = vec![false; inputs.len()];
    let mut open = network
        .transistors()
        .into_iter()
        .map(|transistor| usize::from(transistor.control.input))
        .filter(|&input| inputs[input].fract() != 0.0);
    let Some(repeated) = open.find(|&input| std::mem::replace(&mut is_seen[input], true)) else {
        return independent(network, inputs);
    };
    let at = |level: f64| {
        let mut held = inputs.to_vec();
        held[repeated] = level;
        conducting(network, &held)
    };
    inputs[repeated] * at(1.0) + (1.0 - inputs[repeated]) * at(0.0)
}

fn independent(network: &Network, inputs: &[f64]) -> f64 {
    match network {
        Network::Transistor(control) if control.is_complement => {
            1.0 - inputs[usize::from(control.input)]
        }
        Network::Transistor(control) => inputs[usize::from(control.input)],
        Network::Series(parts) => parts.iter().map(|part| independent(part, inputs)).product(),
        Network::Parallel(parts) => {
            1.0 - parts.iter().map(|part| 1.0 - independent(part, inputs)).product::<f64>()
        }
    }
}

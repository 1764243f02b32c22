//! A gate that is built from its own transistors: any function, in any style, with any widths and
//! order.
//!
//! Anything here that is kept for both networks is kept by the edge that it makes at the output:
//! the pull-up's by the rise, and the pull-down's by the fall.

mod figures;
mod order;
pub(crate) mod truth;
mod widths;

use super::Topology;
use super::fit::{Edge, Edges};
use super::limits::RATIO;
use super::transistors::{Control, Network};
use crate::error::{Error, Result};
pub use figures::Figures;
use std::sync::{Arc, Mutex};
pub use widths::WidthRule;

/// A function is checked on its whole truth table, which doubles with each input.
pub const MAX_INPUTS: usize = 16;
/// In each network of a gate that is given by its function. It is far more than a real stage has,
/// and stops nested XORs, each of which doubles its operands.
pub(crate) const MAX_TRANSISTORS: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Style {
    /// A pull-up that is the pull-down's complement
    #[default]
    Static,
    /// One PMOS that is always on, with a third of the unit current
    PseudoNmos,
    /// One clocked PMOS of width 1, which precharges the output
    Dynamic,
    /// Dynamic, with a clocked NMOS below the pull-down
    Footed,
}

impl Style {
    pub const ALL: [Self; 4] = [Self::Static, Self::PseudoNmos, Self::Dynamic, Self::Footed];

    pub fn label(self) -> &'static str {
        match self {
            Self::Static => "static",
            Self::PseudoNmos => "pseudo-nMOS",
            Self::Dynamic => "dynamic",
            Self::Footed => "footed dynamic",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Skew {
    /// Favours the rising output: the NMOS are half as wide
    Hi,
    /// Favours the falling output: the PMOS are half as wide
    Lo,
}

impl Skew {
    pub fn label(self) -> &'static str {
        if self == Self::Hi { "HI-skew" } else { "LO-skew" }
    }
}

/// What a gate was made from.
#[derive(Debug, Clone, PartialEq)]
pub enum Basis {
    Standard(Topology),
    /// As it was typed.
    Function(String),
}

#[derive(Debug, Clone, PartialEq)]
pub struct BuiltGate {
    pub basis: Basis,
    pub inputs: Vec<String>,
    /// Of the static gate. Another style has its own pull-up.
    pub networks: Edges<Network>,
    /// Whether those were given, and not worked out from the basis.
    pub has_given_networks: bool,
    pub style: Style,
    pub skew: Option<Skew>,
    pub rule: WidthRule,
    /// Widths that were given, in unit NMOS widths, for the first transistors of
    /// [`Self::whole_networks`].
    pub widths: Edges<Vec<Option<f64>>>,
    /// The other widths make up for those that were given, so that the drive stays as it was.
    pub keeps_drive: bool,
    pub cache: Cache,
}

/// The figures are asked for at every edit, so they are kept, with the two ratios that they are
/// for.
#[derive(Debug, Default)]
pub struct Cache(Mutex<Option<([f64; 2], Arc<Figures>)>>);

/// A copy is made to be changed, so it starts empty.
impl Clone for Cache {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl PartialEq for Cache {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl BuiltGate {
    fn new(basis: Basis, inputs: Vec<String>, networks: Edges<Network>) -> Self {
        Self {
            basis,
            inputs,
            networks,
            has_given_networks: false,
            style: Style::Static,
            skew: None,
            rule: WidthRule::default(),
            widths: Edges::default(),
            keeps_drive: false,
            cache: Cache::default(),
        }
    }

    /// A static gate, with each stack in the order that gives the least p.
    pub(crate) fn of_function(text: String, inputs: Vec<String>, pull_down: &Network) -> Self {
        let networks = Edges {
            rise: order::for_least_p(&pull_down.dual()),
            fall: order::for_least_p(pull_down),
        };
        Self::new(Basis::Function(text), inputs, networks)
    }

    pub fn standard(topology: Topology) -> Self {
        let networks = topology.networks();
        let networks =
            Edges { rise: networks.pull_up.simplified(), fall: networks.pull_down.simplified() };
        Self::new(Basis::Standard(topology), topology.input_names(), networks)
    }

    /// With one network in another form. An error gives inputs for which it does not do what the
    /// old one does.
    pub fn with_network(&self, edge: Edge, network: Network) -> Result<Self> {
        if self.inputs.len() > MAX_INPUTS {
            return Err(Error::new("a network can be given only for a gate of at most 16 inputs"));
        }
        if let Some(row) =
            truth::first_difference(&self.networks[edge], &network, self.inputs.len())
        {
            // A PMOS is on when its gate is low.
            let level = |input: usize| (row >> input & 1 == 1) == (edge == Edge::Fall);
            let levels = self
                .inputs
                .iter()
                .enumerate()
                .map(|(input, name)| format!("{name} = {}", u8::from(level(input))));
            let levels = levels.collect::<Vec<_>>().join(", ");
            let conducts = network
                .conducts(&|control| (row >> control.input & 1 == 1) != control.is_complement);
            let fault =
                if conducts { "conducts, but should not" } else { "should conduct, but does not" };
            return Err(Error::new(format!("with {levels}, this network {fault}")));
        }
        let mut gate = Self { has_given_networks: true, ..self.clone() };
        gate.networks[edge] = network;
        gate.widths[edge].clear();
        Ok(gate)
    }

    pub fn with_style(&self, style: Style) -> Self {
        Self {
            style,
            skew: self.skew.filter(|_| style == Style::Static),
            widths: Edges::default(),
            ..self.clone()
        }
    }

    /// None gives the transistor its usual width again.
    pub fn with_width(&self, edge: Edge, transistor: usize, width: Option<f64>) -> Self {
        // A function's widths mean nothing without the order of its networks.
        let mut gate = Self {
            has_given_networks: self.has_given_networks || self.topology().is_none(),
            ..self.clone()
        };
        let widths = &mut gate.widths[edge];
        widths.resize(widths.len().max(transistor + 1), None);
        widths[transistor] = width;
        while widths.pop_if(|width| width.is_none()).is_some() {}
        gate
    }

    /// With a transistor, or the group that it is in, one place nearer the output. None if it is
    /// there already.
    pub fn with_raised(&self, edge: Edge, transistor: usize) -> Option<Self> {
        let mut gate = Self { has_given_networks: true, ..self.clone() };
        let can_reorder =
            (edge == Edge::Fall || self.style == Style::Static) && self.inputs.len() <= MAX_INPUTS;
        let (moved, by) =
            order::raise(&mut gate.networks[edge], transistor).filter(|_| can_reorder)?;
        let widths = &mut gate.widths[edge];
        widths.resize(widths.len().max(moved.end), None);
        widths[moved].rotate_left(by);
        while widths.pop_if(|width| width.is_none()).is_some() {}
        Some(gate)
    }

    /// With the transistors that its style adds.
    pub fn whole_networks(&self) -> Edges<Network> {
        let pull_down = self.networks.fall.clone();
        let clocked = Network::Transistor(Control::CLOCK);
        match self.style {
            Style::Static => self.networks.clone(),
            Style::PseudoNmos => {
                Edges { rise: Network::Transistor(Control::GROUND), fall: pull_down }
            }
            Style::Dynamic => Edges { rise: clocked, fall: pull_down },
            Style::Footed => {
                Edges { rise: clocked.clone(), fall: Network::Series(vec![pull_down, clocked]) }
            }
        }
    }

    /// At a P/N ratio and a mobility ratio.
    pub(super) fn figures_at(&self, ratios: [f64; 2]) -> Arc<Figures> {
        let mut cache = self.cache.0.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
        cache.take_if(|(cached_ratios, _)| *cached_ratios != ratios);
        cache
            .get_or_insert_with(|| (ratios, Arc::new(Figures::new(self, ratios[0], ratios[1]))))
            .1
            .clone()
    }

    /// A self-dual function, such as a majority, can have the same network on both sides.
    pub fn could_be_mirrored(&self) -> bool {
        let Edges { rise, fall } = &self.networks;
        let is_plain =
            self.style == Style::Static && self.topology().is_none() && !self.has_given_networks;
        is_plain && rise != fall && truth::first_difference(rise, fall, self.inputs.len()).is_none()
    }

    pub fn has_complements(&self) -> bool {
        Edge::BOTH.iter().any(|&edge| {
            self.networks[edge]
                .transistors()
                .iter()
                .any(|transistor| transistor.control.is_complement)
        })
    }

    /// What is on a transistor's gate terminal.
    pub fn name_of(&self, control: Control) -> String {
        match control {
            Control::CLOCK => "clk".into(),
            Control::GROUND => "GND".into(),
            _ => {
                self.inputs[usize::from(control.input)].clone()
                    + if control.is_complement { "′" } else { "" }
            }
        }
    }

    pub fn topology(&self) -> Option<Topology> {
        if let Basis::Standard(topology) = self.basis { Some(topology) } else { None }
    }

    /// The inputs' numbers in the order of their names, shorter ones first.
    pub fn input_order(&self) -> Vec<u8> {
        let key =
            |input: u8| (self.inputs[usize::from(input)].len(), &self.inputs[usize::from(input)]);
        let mut order: Vec<u8> = Vec::new();
        for input in 0..self.inputs.len() as u8 {
            order.insert(order.partition_point(|&other| key(other) < key(input)), input);
        }
        order
    }

    pub fn label(&self) -> String {
        match &self.basis {
            Basis::Standard(topology) => topology.name().to_ascii_uppercase(),
            Basis::Function(text) => text.clone(),
        }
    }

    pub(super) fn validate_at(&self, ratios: [f64; 2]) -> Result<()> {
        if self.skew.is_some() && self.style != Style::Static {
            return Err(Error::at("skew", "is only for a static gate"));
        }
        for (edge, key) in [(Edge::Fall, "nmos_widths"), (Edge::Rise, "pmos_widths")] {
            if self.widths[edge].is_empty() {
                continue;
            }
            let count = self.whole_networks()[edge].count();
            if self.widths[edge].len() > count {
                return Err(Error::at(
                    key,
                    format!("has more widths than the network's {count} transistors"),
                ));
            }
            self.widths[edge].iter().flatten().try_for_each(|&width| RATIO.check(key, width))?;
        }
        self.figures_at(ratios).check()
    }
}

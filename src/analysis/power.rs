//! Switching power: α·C·V²·f at each gate's output.

use super::Analysis;
use crate::delay::Link;
use crate::delay::activity::{self, Activity};
use crate::delay::network::Network;
use crate::model::circuit::Circuit;
use crate::model::switching::{Logic, Switching};
use crate::model::{Stage, Technology};

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct NodePower {
    pub name: String,
    pub gate: String,
    /// None where its activity is given.
    pub high: Option<f64>,
    /// As the design counts it.
    pub activity: f64,
    pub load_ff: f64,
    /// For each cycle.
    pub energy_fj: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Power {
    pub nodes: Vec<NodePower>,
    pub switching: Switching,
    /// The gates whose logic is not known, so that their outputs were taken to be 1 half of the time.
    pub guessed: Vec<String>,
    /// False if signals that meet again were taken to be independent.
    pub is_exact: bool,
}

impl Power {
    fn new(switching: Switching, is_exact: bool) -> Self {
        Self { nodes: Vec::new(), switching, guessed: Vec::new(), is_exact }
    }

    fn add(&mut self, name: String, stage: &Stage, activity: Activity, load_ff: f64, technology: &Technology) {
        let is_given = stage.activity.or(self.switching.activity).is_some();
        if !is_given && matches!(Logic::of(&stage.gate), Logic::Unknown) {
            self.guessed.push(name.clone());
        }
        self.nodes.push(NodePower {
            name,
            gate: stage.gate.label(),
            high: (!is_given).then_some(activity.high),
            activity: activity.rises * self.switching.counted.per_rise(),
            load_ff,
            energy_fj: activity.rises * load_ff * technology.vdd_v.powi(2),
        });
    }

    /// At ULE's sizes.
    pub fn of_path(analysis: &Analysis) -> Self {
        let Analysis { design, chain, ule_sizes, .. } = analysis;
        let mut power = Self::new(design.switching, true);
        for (index, (stage, activity)) in design.stages.iter().zip(activity::of_path(design)).enumerate() {
            let load_ff = switched_ff(&chain.links[index], ule_sizes[index], chain.next_cin_ff(ule_sizes, index));
            power.add((index + 1).to_string(), stage, activity, load_ff, &design.technology);
        }
        power
    }

    /// At its own sizes.
    pub fn of_circuit(circuit: &Circuit, network: &Network) -> Self {
        let sizes = circuit.sizes();
        let loads_ff = network.loads_ff(&sizes);
        let (activities, is_exact) = activity::of_circuit(circuit);
        let mut power = Self::new(circuit.switching, is_exact);
        for ((net, gate), activity) in circuit.numbered_gates().zip(activities) {
            let load_ff = switched_ff(&network.links[net], sizes[net], loads_ff[net]);
            power.add(gate.name().into(), &gate.stage, activity, load_ff, &circuit.technology);
        }
        power
    }

    /// For each cycle.
    pub fn energy_fj(&self) -> f64 {
        self.nodes.iter().map(|node| node.energy_fj).sum()
    }

    /// Of this energy in each cycle. A femtojoule at a megahertz is a nanowatt.
    pub fn power_uw(&self, energy_fj: f64) -> Option<f64> {
        Some(energy_fj * self.switching.frequency_mhz? / 1000.0)
    }
}

fn switched_ff(link: &Link, size: f64, next_ff: f64) -> f64 {
    link.unit_diffusion_ff() * size + link.load_ff(next_ff)
}

//! Switching power, α·C·Vdd²·f at each gate's output of a path or a circuit, with its headline, its
//! table and what was assumed. The Power tab and `ule power` show them, and `ule circuit` a
//! circuit's.

use crate::analysis::Analysis;
use ule_core::delay::activity::Activity;
use ule_core::delay::{Link, Network, activity};
use ule_core::error::listed;
use ule_core::formats::rich::literal;
use ule_core::formats::units::{Quantity, Units};
use ule_core::formats::{Cell, Table, heading};
use ule_core::model::{Circuit, Counted, Logic, Stage, Switching, Technology};

#[derive(Debug, Clone, PartialEq)]
pub struct NodePower {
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
pub struct Power {
    pub nodes: Vec<NodePower>,
    pub switching: Switching,
    /// The gates whose logic is not known, so that their outputs were taken to be 1 half of the
    /// time.
    pub guessed: Vec<String>,
    /// False if signals that meet again were taken to be independent.
    pub is_exact: bool,
}

impl Power {
    fn new(switching: Switching, is_exact: bool) -> Self {
        Self { nodes: Vec::new(), switching, guessed: Vec::new(), is_exact }
    }

    fn add(
        &mut self,
        name: String,
        stage: &Stage,
        activity: Activity,
        load_ff: f64,
        technology: &Technology,
    ) {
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
        for (index, (stage, activity)) in
            design.stages.iter().zip(activity::of_path(design)).enumerate()
        {
            let load_ff = switched_ff(
                &chain.links[index],
                ule_sizes[index],
                chain.next_cin_ff(ule_sizes, index),
            );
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

/// As many as the longest path has. The total counts every gate, and the table's title quotes this.
const MOST_ROWS: usize = 10_000;

impl Power {
    /// In rich text.
    pub fn headline(&self, units: &Units) -> String {
        let energy = units.figure(Quantity::Energy, self.energy_fj());
        match self.power_uw(self.energy_fj()).zip(self.switching.frequency_mhz) {
            Some((power_uw, frequency_mhz)) => {
                format!(
                    "The switching power is **{}**: {energy} in each cycle, at {}.",
                    units.figure(Quantity::Power, power_uw),
                    units.short(Quantity::Frequency, frequency_mhz)
                )
            }
            None => format!(
                "Switching takes **{energy}** in each cycle. Give a frequency for the power."
            ),
        }
    }

    pub fn table(&self, units: &Units) -> Table {
        let capacitance = units.absolute().capacitance();
        let (quantity, name) = if self.switching.frequency_mhz.is_some() {
            (Quantity::Power, "power")
        } else {
            (Quantity::Energy, "energy")
        };
        let cost = |energy_fj: f64| self.power_uw(energy_fj).unwrap_or(energy_fj);
        let unit = units.unit_for(quantity, cost(self.energy_fj()));
        let row = |node: &NodePower| {
            vec![
                Cell::text(&node.name),
                Cell::text(&node.gate),
                node.high.map_or(Cell::Empty, Cell::Value),
                Cell::Value(node.activity),
                Cell::Figure(capacitance.of(node.load_ff)),
                Cell::Figure(unit.of(cost(node.energy_fj))),
            ]
        };
        let title = if self.nodes.len() > MOST_ROWS {
            "The first 10,000 gates’ outputs"
        } else {
            "Each gate’s output"
        };
        Table::new(
            title,
            ["node", "gate", "chance of 1", "α", &heading("C", capacitance), &heading(name, unit)],
        )
        .with_rows(self.nodes.iter().take(MOST_ROWS).map(row))
    }

    /// What was assumed, in rich text.
    pub fn notes(&self) -> Vec<String> {
        let rule = match self.switching.counted {
            Counted::Rises => {
                "α counts rises in each cycle. A node that is 1 with probability P has α = P(1 − P), or 1 − P if it is precharged."
            }
            Counted::Transitions => {
                "α counts both edges in each cycle. A node that is 1 with probability P has α = 2P(1 − P), or 2(1 − P) if it is precharged."
            }
        };
        let mut notes = vec![
            rule.to_owned(),
            "Glitches, leakage, static current, and the charging of the inputs and of any clock are left out.".into(),
        ];
        if !self.guessed.is_empty() {
            notes.push(format!(
                "The logic of these gates is not known, so each is taken to be 1 half of the time: {}.",
                literal(&listed(&self.guessed))
            ));
        }
        if !self.is_exact {
            notes.push("The circuit is too large to try every input, so signals that part and meet again are taken to be independent.".into());
        }
        notes
    }
}

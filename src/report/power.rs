//! Each node's switching power, and the whole design's.

use crate::analysis::power::{NodePower, Power};
use crate::error::listed;
use crate::formats::rich::literal;
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::{Quantity, Units};
use crate::model::switching::Counted;

const MOST_ROWS: usize = 10_000;

impl Counted {
    pub const ALL: [Self; 2] = [Self::Rises, Self::Transitions];

    pub fn label(self) -> &'static str {
        if self == Self::Rises { "rises: αCV²f" } else { "both edges: ½αCV²f" }
    }
}

impl Power {
    /// In rich text.
    pub fn headline(&self, units: &Units) -> String {
        let energy = units.figure(Quantity::Energy, self.energy_fj());
        match self.power_uw(self.energy_fj()).zip(self.switching.frequency_mhz) {
            Some((power_uw, frequency_mhz)) => format!(
                "The switching power is **{}**: {energy} in each cycle, at {}.",
                units.figure(Quantity::Power, power_uw),
                units.short(Quantity::Frequency, frequency_mhz)
            ),
            None => format!("Switching takes **{energy}** in each cycle. Give a frequency for the power."),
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
        let title =
            if self.nodes.len() > MOST_ROWS { "The first 10,000 gates’ outputs" } else { "Each gate’s output" };
        Table::new(title, ["node", "gate", "chance of 1", "α", &heading("C", capacitance), &heading(name, unit)])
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

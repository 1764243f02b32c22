//! Elmore's sum for one stage, as it is written out.

use crate::analysis::elmore::{Convention, StageCircuit, Term};
use crate::formats::number::trimmed;
use crate::formats::table::{Cell, Table};
use crate::formats::units::{Quantity, Units};

impl Convention {
    pub const ALL: [Self; 2] = [Self::Elmore, Self::Halfway];

    pub fn label(self) -> &'static str {
        if self == Self::Elmore { "Elmore: RC and RC/2" } else { "50%: 0.69 RC and 0.38 RC" }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Elmore => "Each resistance on the way charges all that lies beyond it, and half of its own wire.",
            Self::Halfway => {
                "A gate’s effective resistance gives its 50% delay as it is. Sizes are always found by Elmore’s sum."
            }
        }
    }
}

impl Term {
    /// Such as `750 Ω × (300 fF/2 + 1 fF)`.
    pub fn product(self, units: &Units) -> String {
        let (for_beyond, for_own) = self.factors;
        let scaled = |factor: f64, c_ff: f64| match factor {
            1.0 => units.load(c_ff),
            0.5 => format!("{}/2", units.load(c_ff)),
            _ => format!("{} × {}", trimmed(factor, 2), units.load(c_ff)),
        };
        let charged = match (self.own.c_ff > 0.0, self.beyond_ff > 0.0) {
            (true, true) => format!("({} + {})", scaled(for_own, self.own.c_ff), scaled(for_beyond, self.beyond_ff)),
            (true, false) => scaled(for_own, self.own.c_ff),
            (false, _) => scaled(for_beyond, self.beyond_ff),
        };
        format!("{} × {charged}", units.short(Quantity::Resistance, self.own.r_ohm))
    }
}

impl StageCircuit {
    pub fn table(&self, convention: Convention, units: &Units) -> Table {
        let pieces = &self.tree.pieces;
        let row = |(index, delay_ps): (usize, f64)| {
            let line = self.lines[index];
            vec![
                Cell::text(&pieces[index].to),
                Cell::text(pieces[index].from.map_or("the gate", |from| &pieces[from].to)),
                Cell::Text(units.short(Quantity::Resistance, line.r_ohm)),
                Cell::Text(units.load(line.c_ff)),
                Cell::Text(units.load(pieces[index].load_ff)),
                Cell::Text(units.delay(delay_ps)),
            ]
        };
        Table::new("Each piece of the wire", ["to", "from", "R", "C", "load", "delay"])
            .with_rows(self.delays_ps(convention).into_iter().enumerate().map(row))
    }
}

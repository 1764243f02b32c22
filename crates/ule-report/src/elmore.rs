//! One stage in ohms and farads: its Elmore delay to any point of its wire, term by term, and the
//! words and the table for that. The Working tab and `ule elmore` show them.

use crate::analysis::Analysis;
use ule_core::formats::number::trimmed;
use ule_core::formats::units::{Quantity, Units};
use ule_core::formats::{Cell, Table};
use ule_core::model::{Point, Rc, WireTree};

/// What a resistance times a capacitance counts for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Convention {
    /// RC, and RC/2 for a wire's own capacitance. Sizing always uses this.
    #[default]
    Elmore,
    /// The time to half of the swing: ln 2 of RC, and 0.38 RC for a wire's own.
    Halfway,
}

impl Convention {
    /// For a capacitance beyond a resistance, and for one that is spread along it. A distributed
    /// line reaches 50% in 0.38·RC: Bakoglu, *Circuits, Interconnections and Packaging for VLSI*
    /// (1990).
    pub(crate) fn factors(self) -> (f64, f64) {
        if self == Self::Elmore { (1.0, 0.5) } else { (std::f64::consts::LN_2, 0.38) }
    }
}

/// One resistance, and what it charges.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Term {
    /// The piece, or None for the gate.
    pub resistor: Point,
    /// With the capacitance that is spread along it.
    pub line: Rc,
    pub beyond_ff: f64,
    /// For `beyond_ff`, and for the line's capacitance.
    pub factors: (f64, f64),
}

impl Term {
    pub fn delay_ps(self) -> f64 {
        self.line.r_ohm / 1000.0
            * (self.factors.0 * self.beyond_ff + self.factors.1 * self.line.c_ff)
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct StageCircuit {
    /// Its loads include the next gates.
    pub tree: WireTree,
    /// For each piece.
    pub lines: Vec<Rc>,
    /// Zero for an ideal source.
    pub gate_ohm: f64,
    /// The gate's own diffusion, and the side load at its output.
    pub at_gate_ff: f64,
    /// A real gate's resistance is an effective one, which gives its 50% delay as it is.
    is_bare_resistor: bool,
    /// All that lies past each piece, and then past the gate.
    beyond_ff: Vec<f64>,
}

impl StageCircuit {
    /// At ULE's sizes.
    pub fn new(analysis: &Analysis, index: usize) -> Self {
        let Analysis { design, chain, ule_sizes, .. } = analysis;
        let stage = &design.stages[index];
        let link = &chain.links[index];
        let mut tree = stage.wire_tree();
        let next = tree.next().unwrap_or(0);
        tree.pieces[next].load_ff +=
            stage.far_load_ff + stage.branching * chain.next_cin_ff(ule_sizes, index);
        let lines: Vec<_> =
            tree.pieces.iter().map(|piece| design.technology.wire_rc(Some(piece.wire))).collect();
        let at_gate_ff = stage.near_load_ff + link.unit_diffusion_ff() * ule_sizes[index];
        let mut beyond_ff: Vec<_> =
            tree.pieces.iter().map(|piece| piece.load_ff).chain([at_gate_ff]).collect();
        for (index, piece) in tree.pieces.iter().enumerate().rev() {
            beyond_ff[piece.from.unwrap_or(lines.len())] += beyond_ff[index] + lines[index].c_ff;
        }
        let gate_ohm = if index == 0 && design.has_source() {
            0.0
        } else {
            1000.0 * link.unit_kohm / ule_sizes[index]
        };
        Self {
            tree,
            lines,
            gate_ohm,
            at_gate_ff,
            is_bare_resistor: stage.gate.is_driver(),
            beyond_ff,
        }
    }

    fn term(&self, resistor: Point, convention: Convention) -> Term {
        let is_effective = resistor.is_none() && !self.is_bare_resistor;
        Term {
            resistor,
            line: resistor
                .map_or(Rc { r_ohm: self.gate_ohm, c_ff: 0.0 }, |piece| self.lines[piece]),
            beyond_ff: self.beyond_ff[resistor.unwrap_or(self.lines.len())],
            factors: if is_effective { Convention::Elmore } else { convention }.factors(),
        }
    }

    /// One for each resistance on the way to a point, from the gate on.
    pub fn terms(&self, to: Point, convention: Convention) -> Vec<Term> {
        let resistors = self.tree.way_back(to).map(Some).chain([None]);
        let mut terms: Vec<_> = resistors
            .map(|resistor| self.term(resistor, convention))
            .filter(|term| term.line.r_ohm > 0.0)
            .collect();
        terms.reverse();
        terms
    }

    /// To each piece's far end.
    pub fn delays_ps(&self, convention: Convention) -> Vec<f64> {
        let gate_ps = self.term(None, convention).delay_ps();
        let mut delays_ps = Vec::with_capacity(self.lines.len());
        for (index, piece) in self.tree.pieces.iter().enumerate() {
            delays_ps.push(
                piece.from.map_or(gate_ps, |from| delays_ps[from])
                    + self.term(Some(index), convention).delay_ps(),
            );
        }
        delays_ps
    }
}

impl Convention {
    pub const ALL: [Self; 2] = [Self::Elmore, Self::Halfway];

    pub fn label(self) -> &'static str {
        if self == Self::Elmore { "Elmore: RC and RC/2" } else { "50%: 0.69 RC and 0.38 RC" }
    }

    pub fn meaning(self) -> &'static str {
        match self {
            Self::Elmore => {
                "Each resistance on the way charges all that lies beyond it, and half of its own wire."
            }
            Self::Halfway => {
                "A gate’s effective resistance gives its 50% delay as it is. Sizes are always found by Elmore’s sum."
            }
        }
    }
}

impl Term {
    /// Such as `750 Ω × (300 fF/2 + 1 fF)`.
    pub fn product(self, units: &Units) -> String {
        let (for_beyond, for_line) = self.factors;
        let scaled = |factor: f64, c_ff: f64| match factor {
            1.0 => units.load(c_ff),
            0.5 => format!("{}/2", units.load(c_ff)),
            _ => format!("{} × {}", trimmed(factor, 2), units.load(c_ff)),
        };
        let charged = match (self.line.c_ff > 0.0, self.beyond_ff > 0.0) {
            (true, true) => format!(
                "({} + {})",
                scaled(for_line, self.line.c_ff),
                scaled(for_beyond, self.beyond_ff)
            ),
            (true, false) => scaled(for_line, self.line.c_ff),
            (false, _) => scaled(for_beyond, self.beyond_ff),
        };
        format!("{} × {charged}", units.short(Quantity::Resistance, self.line.r_ohm))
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

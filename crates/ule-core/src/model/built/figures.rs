//! What follows from a built gate's transistors: their widths, and each input's g and p for each
//! edge.
//!
//! Widths are in those of the unit NMOS, and resistances in its resistance. With the mobility ratio
//! μ, a PMOS of width w has the resistance μ/w. Capacitance is width, so a delay is a width times a
//! resistance, and g and p are such delays over the unit inverter's. The method is that of
//! Sutherland, Sproull and Harris, *Logical Effort* (1999).

use super::widths::worst_way;
use super::{BuiltGate, Skew, Style, widths};
use crate::error::{Error, Result};
use crate::model::Effort;
use crate::model::fit::{Edge, Edges};
use crate::model::transistors::{Network, OUTPUT_NODE, Transistor};

/// A pseudo-nMOS gate's load has this share of the unit current. Its pull-down has as much more, to
/// overcome it. The share is the textbook's (Weste and Harris, *CMOS VLSI Design*), so that g and p
/// are too.
const LOAD_CURRENT: f64 = 1.0 / 3.0;
/// The same book's. Precharge is not on the critical path, so its PMOS is small.
const PRECHARGE_WIDTH: f64 = 1.0;

#[derive(Debug, Clone, PartialEq)]
pub struct Input {
    /// On it, and on its complement.
    pub widths: Edges<f64>,
    /// Of the worst way through it. A dynamic gate's inputs make no rise.
    pub resistances: Edges<Option<f64>>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Figures {
    pub networks: Edges<Network>,
    pub transistors: Edges<Vec<Transistor>>,
    pub widths: Edges<Vec<f64>>,
    pub inputs: Vec<Input>,
    /// The unit inverter's whole width, and its resistance as the mean of both edges.
    pub inverter_width: f64,
    pub inverter_resistance: f64,
    pub mobility: f64,
    /// False if its drive was to be kept, and cannot be.
    has_drive: bool,
}

/// The resistance that a network may have, counting each transistor as an NMOS.
fn allowed(gate: &BuiltGate, edge: Edge, pn_ratio: f64, mobility: f64) -> f64 {
    match (edge, gate.style, gate.skew) {
        (Edge::Fall, Style::PseudoNmos, _) => 1.0 / (1.0 + LOAD_CURRENT),
        (Edge::Fall, _, Some(Skew::Hi)) => 2.0,
        (Edge::Fall, ..) => 1.0,
        (Edge::Rise, Style::Static, Some(Skew::Lo)) => 2.0 / pn_ratio,
        (Edge::Rise, Style::Static, _) => 1.0 / pn_ratio,
        (Edge::Rise, Style::PseudoNmos, _) => 1.0 / (mobility * LOAD_CURRENT),
        (Edge::Rise, ..) => 1.0 / PRECHARGE_WIDTH,
    }
}

impl Figures {
    pub(super) fn new(gate: &BuiltGate, pn_ratio: f64, mobility: f64) -> Self {
        let networks = gate.whole_networks();
        let mut has_drive = true;
        let widths = Edges::new(|edge| {
            let allowed = allowed(gate, edge, pn_ratio, mobility);
            let mut given = gate.widths[edge].clone();
            given.resize(networks[edge].count(), None);
            let makes_up = gate.keeps_drive && !gate.widths[edge].is_empty();
            let filled =
                makes_up.then(|| widths::filled(&networks[edge], allowed, &given)).flatten();
            has_drive &= makes_up == filled.is_some();
            filled.unwrap_or_else(|| {
                let usual = widths::usual(&networks[edge], allowed, gate.rule);
                usual.into_iter().zip(given).map(|(usual, given)| given.unwrap_or(usual)).collect()
            })
        });
        let mut figures = Self {
            transistors: Edges::new(|edge| networks[edge].transistors()),
            networks,
            widths,
            inputs: Vec::new(),
            inverter_width: 1.0 + pn_ratio,
            inverter_resistance: (1.0 + mobility / pn_ratio) / 2.0,
            mobility,
            has_drive,
        };
        figures.inputs =
            (0..gate.inputs.len() as u8).map(|input| figures.input(input, gate.style)).collect();
        figures
    }

    fn input(&self, input: u8, style: Style) -> Input {
        let on_input = |edge: Edge| {
            (0..self.widths[edge].len())
                .filter(move |&number| self.transistors[edge][number].control.input == input)
        };
        let worst = |edge: Edge| {
            let widths = &self.widths[edge];
            let through = |transistor| {
                widths::resistance(&worst_way(&self.networks[edge], 0, widths, transistor), widths)
            };
            on_input(edge).map(Some).map(through).reduce(f64::max).unwrap_or_else(|| through(None))
        };
        let up = self.mobility * worst(Edge::Rise);
        let down = worst(Edge::Fall);
        let resistances = match style {
            Style::Static => Edges { rise: Some(up), fall: Some(down) },
            Style::PseudoNmos => {
                Edges { rise: Some(up), fall: Some(1.0 / (1.0 / down - 1.0 / up)) }
            }
            Style::Dynamic | Style::Footed => Edges { rise: None, fall: Some(down) },
        };
        Input {
            widths: Edges::new(|edge| {
                on_input(edge).map(|number| self.widths[edge][number]).sum::<f64>() + 0.0
            }),
            resistances,
        }
    }

    pub(super) fn check(&self) -> Result<()> {
        let falls = |input: &Input| {
            input.resistances.fall.is_some_and(|resistance| (0.0..1e9).contains(&resistance))
        };
        if !self.has_drive {
            Err(Error::new("those widths alone are too weak for the others to make up the drive"))
        } else if !self.inputs.iter().all(falls) {
            Err(Error::new(
                "the PMOS is as strong as the pull-down, so the output would never fall",
            ))
        } else {
            Ok(())
        }
    }

    /// The widths of the transistors whose drains are on the output, the PMOS first.
    pub fn on_output(&self) -> impl Iterator<Item = f64> {
        let all = Edge::BOTH
            .into_iter()
            .flat_map(|edge| self.transistors[edge].iter().zip(&self.widths[edge]));
        all.filter(|(transistor, _)| transistor.drain == OUTPUT_NODE).map(|(_, width)| *width)
    }

    /// Over the unit inverter's.
    pub fn cin(&self, input: u8) -> f64 {
        let widths = self.inputs[usize::from(input)].widths;
        (widths.rise + widths.fall) / self.inverter_width
    }

    /// In unit inverters.
    pub fn area(&self) -> f64 {
        self.widths.rise.iter().chain(&self.widths.fall).sum::<f64>() / self.inverter_width
    }

    /// For one edge at the output, with p in those of an inverter. None if the input does not make
    /// that edge.
    pub fn edge_effort(&self, input: u8, edge: Edge) -> Option<Effort> {
        let resistance =
            self.inputs[usize::from(input)].resistances[edge]? / self.inverter_resistance;
        Some(Effort {
            g: self.cin(input) * resistance,
            p: self.on_output().sum::<f64>() / self.inverter_width * resistance,
        })
    }

    /// The mean of the edges that the input makes.
    pub fn effort(&self, input: u8) -> Effort {
        let edges: Vec<_> =
            Edge::BOTH.into_iter().filter_map(|edge| self.edge_effort(input, edge)).collect();
        let mean =
            |part: fn(&Effort) -> f64| edges.iter().map(part).sum::<f64>() / edges.len() as f64;
        Effort { g: mean(|effort| effort.g), p: mean(|effort| effort.p) }
    }

    /// The first of those with the greatest g.
    pub fn slowest_input(&self) -> u8 {
        let slower = |slowest: u8, next: u8| {
            if self.effort(next).g > self.effort(slowest).g + 1e-9 { next } else { slowest }
        };
        (0..self.inputs.len() as u8).reduce(slower).unwrap_or(0)
    }
}

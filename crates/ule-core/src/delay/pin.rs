//! One input of a gate, as a delay model sees it.

use super::Link;
use crate::model::cells::{CellGate, Family, Member, Thresholds};
use crate::model::fit::{Edges, GateFit};
use crate::model::{Effort, Gate, Technology};
use std::sync::Arc;

/// One input of a gate, at size 1.
#[derive(Debug, Clone, PartialEq)]
pub struct GatePin {
    /// The gate's output resistance. At size x it is this over x.
    pub unit_kohm: f64,
    /// This input's capacitance. At size x it is this times x.
    pub unit_cin_ff: f64,
    /// τ·p.
    pub parasitic_ps: f64,
    /// By the edge at the output: g and p over their means. They are 1 unless a path's gate favours
    /// an edge.
    pub edge_shares: Edges<Effort>,
    /// Either edge here can make either edge at the output, as in an XOR whose other input is not
    /// known.
    pub is_binate: bool,
    /// Its place among the technology's fitted gates, if it has one.
    pub fit: Option<usize>,
    pub cell: Option<CellPin>,
}

/// What a library cell's tables need of [`CellGate`].
#[derive(Debug, Clone, PartialEq)]
pub struct CellPin {
    pub family: Arc<Family>,
    pub member: usize,
    pub inverts: Option<bool>,
    pub shielded_ff: f64,
    pub more_slew: f64,
}

impl CellPin {
    fn new(gate: &CellGate) -> Self {
        let CellGate { member, inverts, shielded_ff, more_slew, .. } = *gate;
        Self { family: gate.family.clone(), member, inverts, shielded_ff, more_slew }
    }

    pub fn cell(&self) -> &Member {
        &self.family.members[self.member]
    }

    pub fn thresholds(&self) -> Thresholds {
        self.family.thresholds_of(self.member)
    }
}

impl GatePin {
    /// `position` counts a NAND's or a NOR's inputs from the output. One that was not fitted takes
    /// the first one's fit.
    pub fn new(link: &Link, gate: &Gate, position: u8, technology: &Technology) -> Self {
        let fitted = technology.fit.as_ref().zip(gate.topology());
        Self {
            unit_kohm: link.unit_kohm,
            unit_cin_ff: link.unit_cin_ff,
            parasitic_ps: link.parasitic_ps,
            edge_shares: Edges::new(|_| Effort { g: 1.0, p: 1.0 }),
            is_binate: false,
            fit: fitted.and_then(|(fit, topology)| {
                fit.position(topology, position).or(fit.position(topology, 0))
            }),
            cell: gate.cell().map(CellPin::new),
        }
    }

    /// On a path. A fitted gate keeps its mean, since the fitted models have its edges.
    pub(crate) fn with_edges(self, gate: &Gate, position: u8, technology: &Technology) -> Self {
        let mean = technology.input(gate, position).0;
        let share = |edge| {
            let effort = technology.edge_effort(gate, position, edge);
            Effort { g: effort.g / mean.g, p: if mean.p > 0.0 { effort.p / mean.p } else { 1.0 } }
        };
        if self.fit.is_some() || self.cell.is_some() {
            self
        } else {
            Self { edge_shares: Edges::new(share), ..self }
        }
    }

    pub fn fitted<'a>(&self, technology: &'a Technology) -> Option<&'a GateFit> {
        Some(&technology.fit.as_ref()?.gates[self.fit?])
    }
}

//! τ, g and p by the straight-line method: delay against fan-out, in the middle of a chain of like gates.
//!
//! Every gate in a chain bears the same effort, so the one that is measured sees the slew that it would give.
//! The same with capacitors for loads gives the gate's resistance, and so the capacitance that its input amounts to.

use crate::error::{Error, Result};
use crate::model::fit::{Edge, Edges};
use crate::model::{Design, Gate, PinnedSize, Stage, Technology, Topology};
use crate::solve::regression::Line;
use crate::timing::path::Timing;

const FANOUTS: [f64; 5] = [2.0, 3.0, 4.0, 6.0, 8.0];
/// In rough multiples of the gate's Cin.
const CAPACITORS: [f64; 2] = [2.0, 6.0];
pub(super) const RUNS: usize = FANOUTS.len() + CAPACITORS.len();
const MEASURED: usize = 2;

pub(super) struct Lines {
    /// Delay in ps against fan-out, for each input edge and for their mean.
    pub edges: Edges<Line>,
    pub mean: Line,
    pub cin_ff: f64,
}

pub(super) fn chains(rough: &Technology, topology: Topology, pin: u8) -> [Design; RUNS] {
    let stage = Stage { pin, ..Stage::new(Gate::Standard(topology)) };
    let cin_ff = stage.unit_cin_ff(rough);
    std::array::from_fn(|run| {
        let (fanout, near_load_ff) =
            FANOUTS.get(run).map_or_else(|| (1.0, cin_ff * CAPACITORS[run - FANOUTS.len()]), |&fanout| (fanout, 0.0));
        let sized = |index| Stage { pinned: Some(PinnedSize::Size(fanout.powi(index))), near_load_ff, ..stage.clone() };
        Design::new(rough.clone(), (0..5).map(sized).collect(), cin_ff * fanout.powi(5))
    })
}

pub(super) fn fit(chains: &[Design], timings: &[Timing]) -> Result<Lines> {
    let line = |runs: std::ops::Range<usize>, x: &dyn Fn(usize) -> f64, edges: &[Edge]| {
        let delay_ps = |run: usize| {
            edges.iter().map(|&edge| timings[run][edge][MEASURED].delay_ps).sum::<f64>() / edges.len() as f64
        };
        let line =
            Line::through(&runs.map(|run| (x(run), delay_ps(run))).collect::<Vec<_>>()).filter(|line| line.slope > 0.0);
        line.ok_or_else(|| {
            Error::new(format!("the delay of {} does not rise with its load", chains[0].stages[0].gate.label()))
        })
    };
    let against_fanout = |edges: &[Edge]| line(0..FANOUTS.len(), &|run| FANOUTS[run], edges);
    let mean = against_fanout(&Edge::BOTH)?;
    let resistance = line(FANOUTS.len()..RUNS, &|run| chains[run].stages[0].near_load_ff, &Edge::BOTH)?;
    let edges = Edges { rise: against_fanout(&[Edge::Rise])?, fall: against_fanout(&[Edge::Fall])? };
    Ok(Lines { edges, mean, cin_ff: mean.slope / resistance.slope })
}

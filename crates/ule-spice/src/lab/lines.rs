//! τ, g and p by the straight-line method: delay against fan-out, in the middle of a chain of like
//! gates. It is the calibration of Sutherland, Sproull and Harris, Logical Effort, 1999, chapter 5.
//!
//! Every gate in a chain bears the same effort, so the one that is measured sees the slew that it
//! would give. The same with capacitors for loads gives the gate's resistance, and so the
//! capacitance that its input amounts to.

use ule_core::error::{Error, Result};
use ule_core::model::{Design, Edge, Edges, Gate, PinnedSize, Stage, Technology, Topology};
use ule_core::solve::Line;
use ule_core::timing::Timing;

/// They lie about the best stage effort, which is near 4, so the line is truest where it is used.
const FANOUTS: [f64; 5] = [2.0, 3.0, 4.0, 6.0, 8.0];
/// In rough multiples of the gate's Cin, and within the range of `FANOUTS`. A slope needs only two.
const CAPACITORS: [f64; 2] = [2.0, 6.0];
pub(super) const RUNS: usize = FANOUTS.len() + CAPACITORS.len();
/// Two gates shape the measured one's input. Two load it, so that its load switches as a real one
/// does.
const CHAIN_GATES: i32 = 5;
const MEASURED: usize = 2;

pub struct Lines {
    pub gate: Topology,
    pub pin: u8,
    /// What `mean` was fitted to.
    pub points: Vec<(f64, f64)>,
    /// Delay in ps against fan-out, for each input edge and for their mean.
    pub edges: Edges<Line>,
    pub mean: Line,
    pub cin_ff: f64,
}

pub(super) fn chains(rough: &Technology, topology: Topology, pin: u8) -> [Design; RUNS] {
    let stage = Stage { pin, ..Stage::new(Gate::Standard(topology)) };
    let cin_ff = stage.unit_cin_ff(rough);
    std::array::from_fn(|run| {
        // The runs with capacitors come last, and their gates are all alike.
        let fanout = FANOUTS.get(run).copied().unwrap_or(1.0);
        let near_load_ff =
            run.checked_sub(FANOUTS.len()).map_or(0.0, |index| cin_ff * CAPACITORS[index]);
        let sized = |index| Stage {
            pinned: Some(PinnedSize::Size(fanout.powi(index))),
            near_load_ff,
            ..stage.clone()
        };
        Design::new(
            rough.clone(),
            (0..CHAIN_GATES).map(sized).collect(),
            cin_ff * fanout.powi(CHAIN_GATES),
        )
    })
}

pub(super) fn fit(
    (gate, pin): (Topology, u8),
    chains: &[Design],
    timings: &[Timing],
) -> Result<Lines> {
    let (with_gates, with_capacitors) = timings.split_at(FANOUTS.len());
    let capacitors_ff: Vec<_> =
        chains[FANOUTS.len()..].iter().map(|chain| chain.stages[0].near_load_ff).collect();
    let lines = || {
        let mean = rising_line(&FANOUTS, with_gates, &Edge::BOTH)?;
        let rise = rising_line(&FANOUTS, with_gates, &[Edge::Rise])?;
        let fall = rising_line(&FANOUTS, with_gates, &[Edge::Fall])?;
        let kohm = rising_line(&capacitors_ff, with_capacitors, &Edge::BOTH)?.slope;
        let points = points(&FANOUTS, with_gates, &Edge::BOTH);
        Some(Lines {
            gate,
            pin,
            points,
            edges: Edges { rise, fall },
            mean,
            cin_ff: mean.slope / kohm,
        })
    };
    let gate = Gate::Standard(gate).label();
    lines().ok_or_else(|| Error::new(format!("the delay of {gate} does not rise with its load")))
}

/// The measured gate's delay, as the mean of some input edges, against each run's load.
fn points(loads: &[f64], timings: &[Timing], edges: &[Edge]) -> Vec<(f64, f64)> {
    let delay_ps = |timing: &Timing| {
        edges.iter().map(|&edge| timing[edge][MEASURED].delay_ps).sum::<f64>() / edges.len() as f64
    };
    loads.iter().copied().zip(timings.iter().map(delay_ps)).collect()
}

fn rising_line(loads: &[f64], timings: &[Timing], edges: &[Edge]) -> Option<Line> {
    Line::through(&points(loads, timings, edges)).filter(|line| line.slope > 0.0)
}

//! Buffers on the long wires of a path of cells: one wire at a time, slowest first, while they
//! help.
//!
//! This greedy search is our own. The nearest known method is van Ginneken's buffer insertion
//! (ISCAS 1990), which is exact for Elmore delays; here every trial is timed by the NLDM tables.

use super::cells::{Chooser, MAX_STAGES, Rules, SharedNets, with_members};
use crate::delay::Chain;
use crate::error::Result;
use crate::model::cells::CellGate;
use crate::model::{Design, Gate};
use crate::timing::cell_path::CellPath;

/// Each wire that is tried costs several searches of the whole path. This bounds the time, by
/// judgement.
const MOST_WIRES: usize = 24;
/// On one wire. Each count is a search of its own, so this too only bounds the time.
const MOST_BUFFERS: usize = 40;
/// A wire is tried if it has more than this many times a buffer's input capacitance. A judgement:
/// a buffer on a lighter one hides hardly more load than it adds.
const LEAST_WIRE_LOAD: f64 = 2.0;
/// Trials need only tell one arrangement from another. The winner's cells are chosen again with the
/// full beam.
const TRIAL_BEAM: usize = 2;

/// Where the search for buffers met its limits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct BufferLimits {
    /// Long wires that were not tried.
    pub untried_wires: usize,
    /// Wires on which the last buffer that was allowed still helped.
    pub full_wires: usize,
}

/// `design` already has its best cells. `drawn` is as for [`Chooser::new`].
pub fn add_buffers(
    design: &Design,
    drawn: &CellPath,
    buffer: &CellGate,
    rules: Rules,
    progress: &dyn Fn(f64),
) -> Result<(Design, BufferLimits)> {
    let chain = Chain::new(design);
    let sizes = design.size().ule.sizes();
    let mut wires: Vec<_> = (0..sizes.len())
        .filter(|&stage| chain.links[stage].wire_ff > LEAST_WIRE_LOAD * buffer.cell().cin_ff.mean())
        .collect();
    // A buffer on a clock net would skew it, and one on a shared or forked net may lie before the
    // other sinks.
    wires.retain(|&index| {
        let stage = &design.stages[index];
        let is_kept = stage
            .gate
            .cell()
            .is_some_and(|gate| gate.role.is_some() && rules.freedom.keeps(gate).is_some());
        !(is_kept
            || stage.tree.is_some()
            || rules.shared_nets == SharedNets::Spare && stage.may_have_other_sinks())
    });
    wires.sort_by(|&a, &b| {
        chain.stage_delay_ps(&sizes, b).total_cmp(&chain.stage_delay_ps(&sizes, a))
    });
    let mut limits =
        BufferLimits { untried_wires: wires.len().saturating_sub(MOST_WIRES), full_wires: 0 };
    wires.truncate(MOST_WIRES);
    let judged = |design: &Design| {
        let chooser = Chooser::new(design, drawn, rules)?;
        let (members, _) = chooser.best(&[&chooser.path.members()], TRIAL_BEAM);
        Ok((chooser.cost(&members), with_members(design, &members)))
    };
    let mut best = judged(design)?;
    for index in 0..wires.len() {
        progress(index as f64 / wires.len() as f64);
        let base = best.1.clone();
        let stage = wires[index];
        let most_buffers = (MAX_STAGES - base.stages.len()).min(MOST_BUFFERS);
        // With a buffer at the driver as well, a weak gate never meets the wire.
        for is_at_driver in [false, true] {
            let mut last_cost = f64::INFINITY;
            for count in 1..=most_buffers {
                let trial = judged(&buffered(&base, stage, buffer, count, is_at_driver))?;
                if last_cost <= trial.0 {
                    break;
                }
                last_cost = trial.0;
                if trial.0 < best.0 {
                    best = trial;
                }
            }
        }
        let added = best.1.stages.len() - base.stages.len();
        if added == most_buffers {
            limits.full_wires += 1;
        }
        for wire in wires.iter_mut().filter(|wire| **wire > stage) {
            *wire += added;
        }
    }
    Ok((best.1, limits))
}

fn buffered(
    design: &Design,
    stage: usize,
    buffer: &CellGate,
    count: usize,
    is_at_driver: bool,
) -> Design {
    let mut design = design.clone();
    for added in 0..count {
        let fraction =
            if is_at_driver && added == 0 { 0.0 } else { 1.0 / (count + 1 - added) as f64 };
        let rest = design.stages[stage + added].split(Gate::Cell(buffer.clone()), fraction);
        design.stages.insert(stage + added + 1, rest);
    }
    design
}

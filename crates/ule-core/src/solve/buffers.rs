//! Buffers on the long wires of a path of cells: one wire at a time, slowest first, while they
//! help.

use super::cells::{Chooser, MAX_STAGES, Rules, SharedNets, with_members};
use crate::delay::Chain;
use crate::error::Result;
use crate::model::cells::CellGate;
use crate::model::{Design, Gate};
use crate::timing::cell_path::CellPath;

const MOST_WIRES: usize = 24;
/// Trials need only tell one arrangement from another.
const TRIAL_BEAM: usize = 2;

/// `design` already has its best cells. `drawn` is as for [`Chooser::new`].
pub fn add_buffers(
    design: &Design,
    drawn: &CellPath,
    buffer: &CellGate,
    rules: Rules,
    progress: &dyn Fn(f64),
) -> Result<Design> {
    let chain = Chain::new(design);
    let sizes = design.size().ule.sizes();
    let mut wires: Vec<_> = (0..sizes.len())
        .filter(|&stage| chain.links[stage].wire_ff > 2.0 * buffer.cell().cin_ff.mean())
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
        // With a buffer at the driver as well, a weak gate never meets the wire.
        for is_at_driver in [false, true] {
            let mut last_cost = f64::INFINITY;
            for count in 1..=(MAX_STAGES - base.stages.len()).min(40) {
                let trial = judged(&buffered(&base, stage, buffer, count, is_at_driver))?;
                if std::mem::replace(&mut last_cost, trial.0) <= trial.0 {
                    break;
                }
                best = if trial.0 < best.0 { trial } else { best };
            }
        }
        let added = best.1.stages.len() - base.stages.len();
        for wire in wires.iter_mut().filter(|wire| **wire > stage) {
            *wire += added;
        }
    }
    Ok(best.1)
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

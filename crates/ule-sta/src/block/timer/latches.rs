//! Data that comes while a latch is open goes straight through it, and so starts the next paths
//! late.

use super::state::{ArcKind, TimingArc};
use super::{Due, Timer};
use crate::block::ids::PinId;
use ule_core::model::{EarlyLate, Edges};

impl Timer {
    /// `enters_ps` is when data enters at this pin, if that is after the latch has opened. Marks
    /// the outputs that move.
    pub(super) fn pass_through_latch(&mut self, data: PinId, enters_ps: Edges<Option<f64>>) {
        let block = &self.graph.block;
        let Some((instance, place)) = block.place(data) else { return };
        let cell = &block.kind(instance).cell;
        let leaves_ps = |output: PinId| {
            let (loads, mut latest_ps) =
                (self.graph.late_loads(output), Edges::<Option<f64>>::default());
            let launch = self.pins[output].steps.iter().find(|step| step.kind == ArcKind::Launch);
            let derate =
                launch.map_or(1.0, |step: &TimingArc| self.derate(step, EarlyLate::Late, false));
            let arcs = cell
                .arcs
                .iter()
                .filter(|arc| arc.from == place && block.pin_at(instance, arc.to) == output);
            for own in arcs.flat_map(|arc| &arc.transitions) {
                let delay_ps = loads[own.to]
                    .output(own, self.pins[data].slews_ps.late[own.from], cell.thresholds)
                    .cell_ps;
                let time_ps = enters_ps[own.from].map(|enters_ps| enters_ps + derate * delay_ps);
                latest_ps[own.to] =
                    [latest_ps[own.to], time_ps].into_iter().flatten().reduce(f64::max);
            }
            latest_ps
        };
        let is_fed = |output: &PinId| {
            cell.arcs
                .iter()
                .any(|arc| arc.from == place && block.pin_at(instance, arc.to) == *output)
        };
        let outputs: Vec<_> = block
            .outputs_of(instance)
            .filter(is_fed)
            .map(|output| (output, leaves_ps(output)))
            .collect();
        for (output, times_ps) in outputs {
            if self.through_latches_ps.insert(output, times_ps).unwrap_or_default() != times_ps {
                self.mark(output, Due::Arrivals);
            }
        }
    }
}

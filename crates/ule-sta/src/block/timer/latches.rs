//! Time borrowing: data that comes while a latch is open goes straight through it, and so starts
//! the next paths late.
//!
//! The times at which data leaves the latches are found by iterating until none moves, as in
//! Szymanski and Shenoy, "Verifying clock schedules", ICCAD 1992.

use super::state::ArcKind;
use super::{Due, Timer};
use crate::block::ids::PinId;
use ule_core::model::{EarlyLate, Edges};

/// A latch's output, and when data that has borrowed time leaves it.
type Departure = (PinId, Edges<Option<f64>>);

impl Timer {
    /// `enters_ps` is when data enters at this pin, if that is after the latch has opened.
    pub(super) fn moved_latch_outputs(
        &self,
        data: PinId,
        enters_ps: Edges<Option<f64>>,
    ) -> Vec<Departure> {
        let block = &self.graph.block;
        let Some((instance, place)) = block.place(data) else { return Vec::new() };
        let cell = &block.kind(instance).cell;
        let arcs_to = |output: PinId| {
            cell.arcs
                .iter()
                .filter(move |arc| arc.from == place && block.pin_at(instance, arc.to) == output)
        };
        let leaves_ps = |output: PinId| {
            let loads = self.graph.late_loads(output);
            let launch = self.pins[output].arcs.iter().find(|arc| arc.kind == ArcKind::Launch);
            let derate = launch.map_or(1.0, |arc| self.derate(arc, EarlyLate::Late, false));
            let mut latest_ps = Edges::<Option<f64>>::default();
            for transition in arcs_to(output).flat_map(|arc| &arc.transitions) {
                let (from, to) = (transition.from, transition.to);
                let slew_ps = self.pins[data].slews_ps.late[from];
                let delay_ps = loads[to].output(transition, slew_ps, cell.thresholds).cell_ps;
                let time_ps = enters_ps[from].map(|enters_ps| enters_ps + derate * delay_ps);
                latest_ps[to] = [latest_ps[to], time_ps].into_iter().flatten().reduce(f64::max);
            }
            latest_ps
        };
        let mut moved = Vec::new();
        for output in block.outputs_of(instance).filter(|&output| arcs_to(output).next().is_some())
        {
            let times_ps = leaves_ps(output);
            if self.through_latches_ps.get(&output).copied().unwrap_or_default() != times_ps {
                moved.push((output, times_ps));
            }
        }
        moved
    }

    pub(super) fn pass_through_latch(&mut self, moved: Vec<Departure>) {
        for (output, times_ps) in moved {
            self.through_latches_ps.insert(output, times_ps);
            self.mark(output, Due::Arrivals);
        }
    }
}

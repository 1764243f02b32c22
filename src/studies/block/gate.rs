//! The selected gate: each cell that it could have, timed on the whole block, and why one is better.

use super::session::{BlockSession, Trials};
use super::task::GateView;
use super::why::why;
use crate::block::ids::InstanceId;
use crate::block::paths::PathPoint;
use crate::block::timer::Totals;
use crate::formats::number::{rounded, signed};
use crate::formats::table::{Cell, Table};
use crate::model::Side;
use crate::model::cells::short_name;
use crate::report::block::slack_cell;

/// Pins timed in one job, at about a microsecond each. More cells are tried in the next job, so a click never waits long.
const MOST_VISITS: usize = 12_000;

impl BlockSession {
    /// `visits_before` is the timer's count when the job began.
    pub(super) fn gate_view(
        &mut self,
        id: InstanceId,
        path: &[PathPoint],
        side: Side,
        visits_before: usize,
    ) -> GateView {
        let timer = &mut self.open.timer;
        let (name, own, given) = (
            timer.block().instances[id].name.clone(),
            timer.block().instances[id].cell,
            timer.block().instances[id].given,
        );
        let others =
            || self.changes.iter().flat_map(|changes| changes.iter()).filter(|change| change.instance() != name);
        if self.trials.gate != name || !others().eq(&self.trials.others) {
            self.trials =
                Trials { gate: name.clone(), others: others().cloned().collect(), totals: vec![(own, timer.totals())] };
        }
        let mut cells = timer.block().kind(id).sizes.clone();
        for cell in [own].into_iter().chain(given) {
            cells.extend((!cells.contains(&cell)).then_some(cell));
        }
        let trials = &mut self.trials.totals;
        for &cell in &cells {
            let has_time = timer.visits == visits_before
                || timer.visits - visits_before < MOST_VISITS.saturating_sub(timer.pins.len() / 8);
            if has_time && trials.iter().all(|(tried, _)| *tried != cell) {
                timer.set_cell(id, cell);
                timer.update();
                trials.push((cell, timer.totals()));
            }
        }
        timer.set_cell(id, own);
        timer.update();

        let block = timer.block();
        let row = |cell: &_| {
            let totals = trials.iter().find(|(tried, _)| tried == cell).map(|(_, totals)| totals);
            let slack =
                |of: &dyn Fn(&Totals) -> Option<f64>| totals.map_or(Cell::text("…"), |own| slack_cell(of(own)));
            let name = Cell::Button(
                short_name(block.cell_name(*cell)).into(),
                cells.iter().position(|own| own == cell).unwrap_or(0),
            );
            let area = Cell::Value(rounded(block.cells.types[*cell].cell.area, 3));
            vec![name, slack(&|own| own.worst_ps[side]), slack(&|own| Some(own.negative_ps[side])), area]
        };
        let harms_hold = |totals: &Totals| totals.negative_ps.early < timer.totals().negative_ps.early - 0.05;
        let harmful = trials.iter().filter(|(_, totals)| side == Side::Late && harms_hold(totals));
        let harmful = harmful.map(|(cell, totals)| {
            let slack = signed(totals.worst_ps.early.unwrap_or(0.0));
            format!(
                " With {}, hold fails by more: {slack} ps at worst.",
                crate::formats::rich::literal(short_name(block.cell_name(*cell)))
            )
        });
        let title = if side == Side::Late { "Slack with each cell, in ps" } else { "Hold slack with each cell, in ps" };
        GateView {
            table: Table::new(title, ["cell", "worst", "total", "area"]).with_rows(cells.iter().map(row)),
            own: cells.iter().position(|cell| *cell == own).unwrap_or(0),
            is_unfinished: cells.iter().any(|cell| trials.iter().all(|(tried, _)| tried != cell)),
            cells: cells.iter().map(|&cell| block.cell_name(cell).into()).collect(),
            why: why(timer, id, path) + &harmful.take(2).collect::<String>(),
            name,
        }
    }
}

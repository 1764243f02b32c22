//! The selected gate: each cell that it could have, timed on the whole block.
//!
//! One cell may re-time most of a large block. So the work is done in slices, a job for each, and a
//! click never waits long.

use super::request::GateView;
use ule_core::formats::number::{rounded, signed};
use ule_core::formats::rich::literal;
use ule_core::formats::{Cell, Table};
use ule_core::model::{EarlyAndLate, EarlyLate, short_name};
use ule_report::block::slack_cell;
use ule_sta::block::changes::Change;
use ule_sta::block::{CellId, InstanceId, PinId, Timer, TimingSummary};

/// Hold that is worse by less than this is not remarked on: it is as good as rounding.
const NOTICED_PS: f64 = 0.05;

/// The block's figures with one cell.
#[derive(Clone, Copy)]
struct Outcome {
    summary: TimingSummary,
    /// At the end of the path on show.
    endpoint_ps: EarlyAndLate<Option<f64>>,
}

impl Outcome {
    fn of(timer: &Timer, endpoint: Option<PinId>) -> Self {
        Self {
            summary: timer.summary(),
            endpoint_ps: EarlyAndLate::new(|early_late| {
                timer.endpoint_at(endpoint?)?.slack_ps(early_late)
            }),
        }
    }
}

pub(super) struct Trials {
    id: InstanceId,
    name: String,
    /// Of the path on show.
    endpoint: Option<PinId>,
    /// The changes to all the other gates, for which these hold.
    others: Vec<Change>,
    /// Each cell, and the block's figures with it once they are known.
    cells: Vec<(CellId, Option<Outcome>)>,
    /// The place of the cell that it has.
    current: usize,
    /// The timer has been left with another cell, or part way through an update.
    is_under_way: bool,
}

impl Trials {
    /// Keeps what the `last` ones found, as far as it still holds.
    pub fn new(
        timer: &Timer,
        id: InstanceId,
        endpoint: Option<PinId>,
        changes: &[Change],
        last: Option<Self>,
    ) -> Self {
        let instance = &timer.block().instances[id];
        let others: Vec<_> =
            changes.iter().filter(|change| change.instance() != instance.name).cloned().collect();
        let known = last.filter(|last| {
            last.name == instance.name && last.endpoint == endpoint && last.others == others
        });
        let known = known.map_or(Vec::new(), |last| last.cells);
        let mut cells = timer.block().kind(id).sizes.clone();
        for cell in [instance.cell].into_iter().chain(instance.given) {
            if !cells.contains(&cell) {
                cells.push(cell);
            }
        }
        let outcome = |cell: CellId| match cell == instance.cell {
            true => Some(Outcome::of(timer, endpoint)),
            false => {
                known.iter().find(|(tried, _)| *tried == cell).and_then(|(_, outcome)| *outcome)
            }
        };
        Self {
            id,
            name: instance.name.clone(),
            endpoint,
            others,
            current: cells.iter().position(|cell| *cell == instance.cell).unwrap_or(0),
            cells: cells.into_iter().map(|cell| (cell, outcome(cell))).collect(),
            is_under_way: false,
        }
    }

    /// Tries cells until the timer's count of visits gets to `last_visit`, and at the end puts the
    /// gate's own back.
    pub fn go_on(&mut self, timer: &mut Timer, last_visit: usize) {
        for (cell, outcome) in self.cells.iter_mut().filter(|(_, outcome)| outcome.is_none()) {
            if timer.visits >= last_visit {
                return;
            }
            self.is_under_way = true;
            timer.set_cell(self.id, *cell);
            *outcome = timer.update_until(last_visit).then(|| Outcome::of(timer, self.endpoint));
            if outcome.is_none() {
                return;
            }
        }
        timer.set_cell(self.id, self.cells[self.current].0);
        self.is_under_way = !timer.update_until(last_visit);
    }

    /// Gives the gate its own cell again, at the timer's next update.
    pub fn break_off(&mut self, timer: &mut Timer) {
        if std::mem::take(&mut self.is_under_way) {
            timer.set_cell(self.id, self.cells[self.current].0);
        }
    }

    pub fn is_unfinished(&self) -> bool {
        self.is_under_way || self.cells.iter().any(|(_, outcome)| outcome.is_none())
    }

    /// `why` is what to say of the cell that it has.
    pub fn view(&self, timer: &Timer, early_late: EarlyLate, why: &str) -> GateView {
        let block = timer.block();
        let row = |(place, (cell, outcome)): (usize, &(CellId, Option<Outcome>))| {
            let slack = |of: &dyn Fn(Outcome) -> Option<f64>| {
                outcome.map_or(Cell::text("…"), |outcome| slack_cell(of(outcome)))
            };
            let name = Cell::Button(short_name(block.cell_name(*cell)).into(), place);
            let area = Cell::Value(rounded(block.cells.types[*cell].cell.area, 3));
            let [worst, total] = [
                slack(&|outcome| outcome.summary.wns_ps[early_late]),
                slack(&|outcome| Some(outcome.summary.tns_ps[early_late])),
            ];
            vec![name, slack(&|outcome| outcome.endpoint_ps[early_late]), worst, total, area]
        };
        let current_hold_ps =
            self.cells[self.current].1.map_or(0.0, |outcome| outcome.summary.tns_ps.early);
        let harm = |(cell, outcome): &(CellId, Option<Outcome>)| {
            let summary = outcome.map(|outcome| outcome.summary).filter(|summary| {
                early_late == EarlyLate::Late && summary.tns_ps.early < current_hold_ps - NOTICED_PS
            })?;
            let (name, slack) =
                (short_name(block.cell_name(*cell)), signed(summary.wns_ps.early.unwrap_or(0.0)));
            Some(format!(" With {}, hold fails by more: {slack} ps at worst.", literal(name)))
        };
        let title = if early_late == EarlyLate::Late {
            "Slack with each cell, in ps"
        } else {
            "Hold slack with each cell, in ps"
        };
        GateView {
            name: self.name.clone(),
            table: Table::new(title, ["cell", "path", "WNS", "TNS", "area"])
                .with_rows(self.cells.iter().enumerate().map(row)),
            cells: self.cells.iter().map(|(cell, _)| block.cell_name(*cell).into()).collect(),
            current: self.current,
            why: why.to_owned() + &self.cells.iter().filter_map(harm).take(2).collect::<String>(),
        }
    }
}

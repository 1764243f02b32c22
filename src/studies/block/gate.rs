//! The selected gate: each cell that it could have, timed on the whole block, and why one is better.

use super::session::{BlockSession, Trials};
use super::task::GateView;
use crate::block::ids::InstanceId;
use crate::block::path_design::hops;
use crate::block::paths::PathPoint;
use crate::block::slopes::slopes;
use crate::block::timer::{StepKind, Timer};
use crate::formats::number::{figure, percent, rounded, signed};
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
            let slack = |of: &dyn Fn(&crate::block::timer::Totals) -> Option<f64>| {
                totals.map_or(Cell::text("…"), |own| slack_cell(of(own)))
            };
            let name = Cell::Button(
                short_name(block.cell_name(*cell)).into(),
                cells.iter().position(|own| own == cell).unwrap_or(0),
            );
            let area = Cell::Value(rounded(block.cells.types[*cell].cell.area, 3));
            vec![name, slack(&|own| own.worst_ps[side]), slack(&|own| Some(own.negative_ps[side])), area]
        };
        let harms_hold =
            |totals: &crate::block::timer::Totals| totals.negative_ps.early < timer.totals().negative_ps.early - 0.05;
        let harmful = trials.iter().filter(|(_, totals)| side == Side::Late && harms_hold(totals));
        let harmful = harmful.map(|(cell, totals)| {
            let slack = signed(totals.worst_ps.early.unwrap_or(0.0));
            format!(
                " With {}, hold fails by more: {slack} ps at worst.",
                crate::formats::rich::literal(short_name(block.cell_name(*cell)))
            )
        });
        GateView {
            table: Table::new("Slack with each cell, in ps", ["cell", "worst", "total", "area"])
                .with_rows(cells.iter().map(row)),
            own: cells.iter().position(|cell| *cell == own).unwrap_or(0),
            is_unfinished: cells.iter().any(|cell| trials.iter().all(|(tried, _)| tried != cell)),
            cells: cells.iter().map(|&cell| block.cell_name(cell).into()).collect(),
            why: why(timer, id, path) + &harmful.take(2).collect::<String>(),
            name,
        }
    }
}

/// ULE's balance for the path on show, or else for the gate's latest signal.
fn why(timer: &Timer, id: InstanceId, path: &[PathPoint]) -> String {
    let block = timer.block();
    let on_path = hops(path).map(|hop| *hop.output).find(|point| block.pins[point.pin].instance == Some(id));
    let latest = || {
        let arrivals =
            block.outputs_of(id).flat_map(|pin| timer.pins[pin].arrivals.iter().map(move |arrival| (pin, *arrival)));
        let (pin, arrival) = arrivals.max_by(|a, b| a.1.time_ps.total_cmp(&b.1.time_ps))?;
        timer.path_to(pin, arrival).pop()
    };
    let Some((output, step)) = on_path.or_else(latest).and_then(|point| Some((point.pin, point.step?))) else {
        return "No timed path goes through it.".into();
    };
    let load_ff = timer.pins[output].load_ff[step.to_edge];
    let wire_ff = block.pins[output].net.map_or(0.0, |net| timer.graph.wiring(net).tree.total_ff());
    let driving_ps = slopes(timer, output, &step).delay_kohm * step.effective_ff;
    let driving = format!(
        "Its resistance costs **{} ps** driving its load, of which its wire is {}.",
        figure(driving_ps),
        percent(wire_ff / load_ff.max(1e-9))
    );
    let clock = if timer.carries_clock(output) {
        " It carries a clock, so a change moves every register after it."
    } else {
        ""
    };
    if step.kind == StepKind::Launch {
        return format!("{driving} A larger register drives that faster, and loads the clock about the same.{clock}");
    }
    let before_kohm = block.pins[step.from].net.map_or(0.0, |net| {
        let (wiring, net) = (timer.graph.wiring(net), &block.nets[net]);
        let node = net.readers.iter().position(|tap| tap.pin == step.from).map(|place| wiring.nodes[place]);
        let steps = net.drivers.iter().flat_map(|tap| timer.pins[tap.pin].steps.iter().map(|own| (tap.pin, own)));
        let kohms =
            steps.filter(|(_, own)| own.to_edge == step.from_edge).map(|(pin, own)| slopes(timer, pin, own).delay_kohm);
        kohms.fold(0.0, f64::max) + node.map_or(0.0, |node| wiring.tree.kohm_to(node))
    });
    let loading_ps = before_kohm * timer.graph.pin_load_ff(step.from, Side::Late, step.from_edge);
    // A cell x times as large has 1/x of the one cost, and x times the other.
    let advice = match (driving_ps / loading_ps.max(1e-9)).sqrt() {
        ratio if ratio > 20.0 => "so a larger cell helps this path".into(),
        ratio if ratio > 1.2 => format!("so a cell about {} times as large would suit this path", rounded(ratio, 2)),
        ratio if ratio < 0.83 => "so a smaller cell would suit this path".into(),
        _ => "so its size suits this path".into(),
    };
    format!(
        "Its input capacitance costs the stage before it **{} ps**. {driving} By ULE the two should be equal, {advice}.{clock}",
        figure(loading_ps)
    )
}

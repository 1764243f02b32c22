//! A circuit's sizes, its worst paths and its clusters, in words and tables.

use crate::analysis::circuit::SizedCircuit;
use crate::analysis::spreads::Spread;
use crate::formats::number::{percent, signed_percent};
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::Units;
use crate::model::circuit::Circuit;
use crate::solve::circuit::Milestone;
use crate::timing::circuit::TimedCircuit;
use crate::timing::slack::End;

pub(crate) const STRUCTURAL: &str = "Slack is counted from the worst path. Paths are structural: one that no input can exercise, such as a carry-skip adder’s ripple through every bit, still counts.";

impl SizedCircuit {
    pub fn table(&self, units: &Units) -> Table {
        let time = units.time();
        let least_ps = self.optimum.result.delay_ps.max(f64::MIN_POSITIVE);
        let mapped = self.mapped().map(|_| ("real cells", self.best.by_plain_ule()));
        let rows = [
            ("as given", self.given.by_plain_ule()),
            ("critical-path loop", self.looped.result),
            ("global optimum", self.optimum.result),
        ]
        .into_iter()
        .chain(mapped);
        let row = |(name, result): (&str, Milestone)| {
            vec![
                Cell::text(name),
                Cell::Figure(time.of(result.delay_ps)),
                Cell::Text(signed_percent(result.delay_ps / least_ps - 1.0)),
                Cell::Figure(result.area),
            ]
        };
        Table::new("Sizes, timed by plain ULE", ["sizes", &heading("delay", time), "excess", "area"])
            .with_rows(rows.map(row))
    }

    /// In rich text.
    pub fn notes(&self, units: &Units) -> Vec<String> {
        let Milestone { delay_ps, lower_bound_ps, .. } = self.optimum.result;
        let gap = percent(if delay_ps > 0.0 { 1.0 - lower_bound_ps / delay_ps } else { 0.0 });
        let with_slew = self.with_slew().map(|(model, [before, after])| {
            let change = |from: f64, to: f64| format!("from **{}** to **{}**", units.delay(from), units.delay(to));
            let period = match before.period_ps > before.delay_ps || after.period_ps > after.delay_ps {
                true => format!(", and the shortest clock period {}", change(before.period_ps, after.period_ps)),
                false => String::new(),
            };
            format!("By {}, the delay goes {}{period}.", model.label(), change(before.delay_ps, after.delay_ps))
        });
        [format!(
            "No sizes can beat **{}** by plain ULE: the proven bound is {gap} below the optimum found.",
            units.delay(lower_bound_ps)
        )]
        .into_iter()
        .chain(with_slew)
        .collect()
    }
}

/// Two sums of the same delays differ in their last digits, which would show as a slack of 1e-13.
pub(crate) fn without_rounding_noise(time_ps: f64) -> f64 {
    if time_ps.abs() < 1e-7 { 0.0 } else { time_ps }
}

/// Least slack first, without the ends that are tied to a constant.
pub(crate) fn worst_ends(circuit: &Circuit, timed: &TimedCircuit) -> impl Iterator<Item = End> {
    timed.worst_ends().into_iter().filter(|end| !circuit.is_constant(end.net))
}

/// The paths with the least slack, one to each end.
pub(crate) fn worst_paths(circuit: &Circuit, timed: &TimedCircuit, count: usize, units: &Units) -> Table {
    let ends: Vec<_> = worst_ends(circuit, timed).take(count).collect();
    let time = |value_ps: f64| {
        if value_ps.is_finite() { Cell::Figure(units.time().of(without_rounding_noise(value_ps))) } else { Cell::Empty }
    };
    let row = |&end: &End| {
        let route = timed.route_to(end);
        vec![
            Cell::text(circuit.net_name(route[0].0)),
            Cell::text(circuit.end_name(end.net)),
            Cell::Count(route.iter().filter(|(net, _)| circuit.gate(*net).is_some()).count()),
            time(end.delay_ps),
            time(end.slack_ps),
        ]
    };
    let headings = ["from", "to", "gates", &heading("delay", units.time()), &heading("slack", units.time())];
    let mut table = Table::new("Worst paths", headings).with_rows(ends.iter().map(row));
    if ends.iter().any(|end| end.is_half_cycle) {
        table.insert_column(
            4,
            "cycle",
            ends.iter().map(|end| Cell::text(if end.is_half_cycle { "half" } else { "whole" })),
        );
    }
    table
}

pub(crate) fn spread_table(spreads: &[Spread], units: &Units) -> Table {
    let row = |spread: &Spread| {
        let beta = Cell::Text(spread.beta.map_or("not spread".into(), |beta| beta.to_string()));
        vec![
            beta,
            Cell::Count(spread.segments),
            Cell::Figure(spread.wire),
            Cell::Figure(units.time().of(spread.delay_ps)),
        ]
    };
    Table::new("Spreading the clusters", ["β", "segments", "wire (L)", &heading("delay", units.time())])
        .with_rows(spreads.iter().map(row))
}

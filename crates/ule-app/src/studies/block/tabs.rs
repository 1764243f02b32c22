//! What each of a block's tabs shows.

use super::session::BlockSession;
use crate::charts::{Axis, Chart, Ink, Series, Stroke};
use crate::editor::settings::{BlockSettings, BlockTab};
use crate::handles::BlockSource;
use crate::studies::{Download, Sheet};
use ule_core::formats::number::{counted, figure, percent, rounded, signed};
use ule_core::formats::{Cell, Table};
use ule_core::model::EarlyLate;
use ule_report::block::{
    NOT_MODELLED, ROUTE_AGAIN, figures_table, path_table, ranked_endpoints, slack_cell, wire_share,
};
use ule_sta::block::{Figures, Found, PinId, Timer, example};

/// Enough bars to show a shape, and few enough to tell apart on a phone.
const BINS: f64 = 24.0;
/// Each is traced again after every change, so more would slow a click.
pub(super) const PATHS_LISTED: usize = 40;
/// It is a judgement: more rows would slow the page, and only the worst are read.
const VIOLATIONS_LISTED: usize = 400;

/// The worst path to this endpoint, if one is checked.
pub(super) fn worst_to(timer: &Timer, endpoint: PinId, early_late: EarlyLate) -> Option<Found> {
    Some(Found {
        endpoint,
        check: timer.endpoint_at(endpoint)?.worst[early_late]?,
        path: timer.worst_path(endpoint, early_late),
    })
}

/// The worst paths, or the worst through what is searched for.
pub(super) fn listed_paths(
    timer: &Timer,
    BlockSettings { search, early_late, .. }: &BlockSettings,
) -> Vec<Found> {
    match search.trim() {
        "" => ranked_endpoints(timer, *early_late)
            .into_iter()
            .take(PATHS_LISTED)
            .filter_map(|(endpoint, _)| worst_to(timer, endpoint.pin, *early_late))
            .collect(),
        text => timer.paths_through(timer.block().pins_like(text), *early_late, PATHS_LISTED),
    }
}

/// How a path's slack follows from its arrival time and its required time.
fn slack_in_words(Found { check, path, .. }: &Found, early_late: EarlyLate) -> Option<String> {
    let (arrival_ps, slack_ps) = (path.last()?.time_ps, check.slack_ps);
    let (when, required_ps) = if early_late == EarlyLate::Late {
        ("by", arrival_ps + slack_ps)
    } else {
        ("no sooner than", arrival_ps - slack_ps)
    };
    Some(format!(
        "The signal arrives at {} ps. Its {} check wants it {when} {} ps, the required time, so its slack is {} ps.",
        figure(arrival_ps),
        check.kind.check_name(early_late),
        figure(required_ps),
        signed(slack_ps)
    ))
}

fn histogram(timer: &Timer, early_late: EarlyLate) -> Option<Chart> {
    let slacks_ps: Vec<_> =
        timer.endpoints.iter().filter_map(|endpoint| endpoint.slack_ps(early_late)).collect();
    let (least_ps, most_ps) =
        (slacks_ps.iter().copied().reduce(f64::min)?, slacks_ps.iter().copied().reduce(f64::max)?);
    let width_ps = rounded(((most_ps - least_ps) / BINS).max(1.0), 1);
    let [first, last] = [least_ps, most_ps].map(|slack_ps| (slack_ps / width_ps).floor());
    let mut counts = vec![0.0; (last - first) as usize + 1];
    for slack_ps in &slacks_ps {
        counts[((slack_ps / width_ps).floor() - first) as usize] += 1.0;
    }
    let bars = |name: &str, ink, fails: bool| {
        let bins = counts.iter().enumerate().map(|(place, &count)| (first + place as f64, count));
        Series::new(
            name,
            ink,
            bins.filter(|(bin, _)| (*bin < 0.0) == fails)
                .map(|(bin, count)| ((bin + 0.5) * width_ps, count)),
        )
        .stroked(Stroke::Bars { width: width_ps })
    };
    let mut series = vec![bars("fail", Ink::Trial, true), bars("meet", Ink::Teal, false)];
    series.retain(|series| !series.points.is_empty());
    let x = Axis::linear("slack", "ps", (first - 0.5) * width_ps, (last + 1.5) * width_ps);
    let y = Axis::linear(
        "endpoints",
        "",
        0.0,
        (1.1 * counts.iter().copied().fold(0.0, f64::max)).max(4.0),
    )
    .with_ticks(crate::charts::Ticks::Whole);
    let failing = slacks_ps.iter().filter(|slack_ps| **slack_ps < 0.0).count();
    let summary = format!("Of {}, {failing} fail.", counted(slacks_ps.len(), "endpoint"));
    Some(Chart::new("Endpoints by slack", x, y, series).with_legend().summarised(summary))
}

impl BlockSession {
    fn paths_table(
        &self,
        paths: &[Found],
        BlockSettings { search, early_late, .. }: &BlockSettings,
    ) -> Table {
        let timer = &self.open.timer;
        let is_search = !search.trim().is_empty();
        let has_changes =
            !is_search && self.changes.as_ref().is_some_and(|changes| !changes.is_empty());
        let row = |(row, Found { endpoint, check, path }): (usize, &Found)| {
            let share = Cell::Text(percent(rounded(wire_share(timer, path), 2)));
            let was = has_changes.then(|| {
                slack_cell(
                    self.given_slacks_ps
                        [timer.endpoints.partition_point(|other| other.pin < *endpoint)]
                        [*early_late],
                )
            });
            let first = [
                Cell::Button(timer.block().pin_name(*endpoint), row),
                Cell::text(check.kind.check_name(*early_late)),
                share,
            ];
            first.into_iter().chain(was).chain([Cell::Signed(check.slack_ps)]).collect()
        };
        let headings = ["endpoint", "check", "in wires"]
            .into_iter()
            .chain(has_changes.then_some("was (ps)"))
            .chain(["slack (ps)"]);
        Table::new(if is_search { "Worst paths through it" } else { "Worst paths" }, headings)
            .with_lesser(&["check"])
            .with_rows(paths.iter().enumerate().map(row))
    }

    fn violations_table(&self) -> Table {
        let timer = &self.open.timer;
        let mut violations: Vec<_> = timer.violations().collect();
        violations.sort_by(|a, b| b.2.total_cmp(&a.2));
        let row = |(pin, limit, share): (PinId, ule_sta::block::Limit, f64)| {
            let value = timer.measure(pin, limit);
            let rule = format!("{}{}", limit.rule_name(), [" (ps)", " (fF)", ""][limit as usize]);
            vec![
                Cell::Text(timer.block().pin_name(pin)),
                Cell::Text(rule),
                Cell::Figure(value),
                Cell::Value(rounded(value / share, 6)),
            ]
        };
        Table::new("Design-rule violations, the worst first", ["pin", "rule", "value", "limit"])
            .with_rows(violations.into_iter().take(VIOLATIONS_LISTED).map(row))
    }

    fn constraints_sheet(&self) -> Sheet {
        let timer = &self.open.timer;
        let clock = |clock: &ule_sta::block::Clock| {
            let pins =
                ule_core::error::listed(clock.pins.iter().map(|&pin| timer.block().pin_name(pin)));
            let kind = if clock.pins.is_empty() {
                "virtual"
            } else if clock.is_propagated {
                "propagated"
            } else {
                "ideal"
            };
            vec![
                Cell::text(&clock.name),
                Cell::Text(pins),
                Cell::text(kind),
                Cell::Value(rounded(clock.period_ps, 7)),
            ]
        };
        let clocks = Table::new("Clocks", ["name", "at", "kind", "period (ps)"])
            .with_rows(timer.graph.constraints.clocks.iter().map(clock));
        let skipped = self.open.skipped.iter().map(|skip| {
            vec![Cell::Count(skip.line), Cell::text(&skip.command), Cell::text(&skip.cause)]
        });
        let skipped =
            Table::new("Constraints that were not applied as written", ["line", "command", "why"])
                .with_rows(skipped);
        let download = |(name, bytes): (String, Vec<u8>)| Download {
            extension: name.rsplit('.').next().unwrap_or_default().into(),
            label: format!("Download {name}"),
            text: String::from_utf8_lossy(&bytes).into(),
        };
        Sheet {
            tables: [skipped, clocks].into_iter().filter(|table| !table.rows.is_empty()).collect(),
            warnings: self.warnings.clone(),
            notes: vec![NOT_MODELLED.into()],
            downloads: (self.source == BlockSource::Example)
                .then(|| example::files(1))
                .into_iter()
                .flatten()
                .map(download)
                .collect(),
            ..Sheet::default()
        }
    }

    pub(super) fn tab_sheet(
        &self,
        settings: &BlockSettings,
        paths: &[Found],
        shown: Option<&Found>,
        now: Figures,
    ) -> Sheet {
        let timer = &self.open.timer;
        let of_table = |table: Table, note: &str| Sheet {
            tables: vec![table],
            notes: vec![note.into()],
            ..Sheet::default()
        };
        match settings.tab {
            BlockTab::Timing => Sheet {
                charts: histogram(timer, settings.early_late).into_iter().collect(),
                tables: vec![self.paths_table(paths, settings)],
                ..Sheet::default()
            },
            BlockTab::Path => Sheet {
                verdict: shown.and_then(|shown| slack_in_words(shown, settings.early_late)),
                ..of_table(
                    path_table(timer, shown.map_or(&[], |found| &found.path), settings.early_late),
                    "Times are from the launching edge, at the clock’s source.",
                )
            },
            BlockTab::DesignRules if now.violations == [0; 3] => Sheet {
verdict: Some("There is no design-rule violation: every pin is within its max slew, max capacitance and max fan-out.".into()),
                ..Sheet::default()
            },
            BlockTab::DesignRules => of_table(
                self.violations_table(),
"A design rule is a limit on a pin’s slew, capacitance or fan-out. A repair with buffers fixes max slew and max capacitance where some cell can, but not in the clock network, nor where that would make timing fail by more. It does not fix max fan-out.",
            ),
            BlockTab::Repair => {
                of_table(figures_table(&[("as given", self.given), ("now", now)]), ROUTE_AGAIN)
            }
            BlockTab::Constraints => self.constraints_sheet(),
        }
    }
}

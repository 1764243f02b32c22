//! A block's timing, in words and tables.

use ule_core::formats::number::{counted, figure, percent, rounded, signed, signed_percent};
use ule_core::formats::{Cell, Table};
use ule_core::model::{EarlyLate, short_name};
use ule_sta::block::changes::Change;
use ule_sta::block::{ArcKind, Endpoint, Figures, OpenBlock, PathPoint, Timer, slopes};

pub const NOT_MODELLED: &str = "Crosstalk is not modelled: coupling capacitors are grounded. Only this library’s corner is timed.";
pub const ROUTE_AGAIN: &str =
    "The changed block must be placed and routed again, and timed with its new wires.";

pub fn slack_cell(slack_ps: Option<f64>) -> Cell {
    slack_ps.map_or(Cell::Empty, Cell::Signed)
}

/// `goes from −5.0 ps to +2.0 ps`.
pub fn slack_change(before_ps: f64, after_ps: f64) -> String {
    match [before_ps, after_ps].map(signed) {
        [before, after] if before == after => format!("stays at {after} ps"),
        [before, after] => format!("goes from {before} ps to {after} ps"),
    }
}

/// `after` is None if the repair changed nothing.
pub fn repair_outcome(before: &Figures, after: Option<&Figures>) -> String {
    let worst_ps = |figures: &Figures| figures.summary.wns_ps.late.unwrap_or(0.0);
    let outcome = match after {
        None if worst_ps(before) >= 0.0 => "Timing is met, and nothing was changed.".into(),
        None => "No change was found that helps.".into(),
        Some(after) => {
            format!(
                "WNS, the worst slack, {}, and the area changes by {}.",
                slack_change(worst_ps(before), worst_ps(after)),
                signed_percent(after.area / before.area.max(f64::MIN_POSITIVE) - 1.0)
            )
        }
    };
    let unfixed = match after.unwrap_or(before).violations.iter().sum() {
        0 => String::new(),
        count => {
            format!(
                " It could not fix {}: see Design rules.",
                counted(count, "design-rule violation")
            )
        }
    };
    outcome + &unfixed + &after.map_or(String::new(), |_| format!(" {ROUTE_AGAIN}"))
}

fn power(power_nw: f64) -> String {
    match power_nw {
        1e6.. => format!("{} mW", figure(power_nw / 1e6)),
        1e3.. => format!("{} µW", figure(power_nw / 1e3)),
        _ => format!("{} nW", figure(power_nw)),
    }
}

/// One figure of a block as it now is, beside what it was.
pub struct Headline {
    pub name: &'static str,
    pub value: String,
    /// Until there is a change, it says in plain words what the figure is.
    pub was: String,
    pub is_met: Option<bool>,
}

pub fn headlines(given: &Figures, now: &Figures) -> Vec<Headline> {
    type Words = fn(&Figures) -> (String, Option<bool>);
    fn slack(slack_ps: Option<f64>) -> (String, Option<bool>) {
        (
            slack_ps.map_or("none".into(), |slack_ps| format!("{} ps", signed(slack_ps))),
            slack_ps.map(|slack_ps| slack_ps >= 0.0),
        )
    }
    const AREA: &str = "Area";
    const ALL: [(&str, &str, Words); 6] = [
        ("Setup WNS", "worst slack", |figures| slack(figures.summary.wns_ps.late)),
        ("Setup TNS", "total negative slack", |figures| slack(Some(figures.summary.tns_ps.late))),
        ("Hold WNS", "worst hold slack", |figures| slack(figures.summary.wns_ps.early)),
        ("Design rules", "limits on pins", |figures| {
            let count: usize = figures.violations.iter().sum();
            (format!("{count} violated"), Some(count == 0))
        }),
        (AREA, "library units", |figures| (figure(figures.area), None)),
        ("Leakage", "", |figures| (figures.leakage_nw.map_or("unknown".into(), power), None)),
    ];
    let headline = |(name, meaning, of): (&'static str, &str, Words)| {
        let (value, is_met) = of(now);
        let (before, _) = of(given);
        let was = match name {
            _ if given == now => meaning.into(),
            AREA if given.area != now.area => signed_percent(now.area / given.area - 1.0),
            _ if before == value => "unchanged".into(),
            _ => format!("was {before}"),
        };
        Headline { name, value, was, is_met }
    };
    ALL.map(headline).into()
}

/// A column for each state.
pub fn figures_table(states: &[(&str, Figures)]) -> Table {
    type Row = (&'static str, fn(&Figures) -> Cell);
    const ROWS: [Row; 11] = [
        ("WNS: worst setup slack (ps)", |figures| slack_cell(figures.summary.wns_ps.late)),
        ("TNS: total negative slack (ps)", |figures| slack_cell(Some(figures.summary.tns_ps.late))),
        ("endpoints that fail setup", |figures| Cell::Count(figures.summary.failing.late)),
        ("hold WNS: worst hold slack (ps)", |figures| slack_cell(figures.summary.wns_ps.early)),
        ("endpoints that fail hold", |figures| Cell::Count(figures.summary.failing.early)),
        ("pins over max slew", |figures| Cell::Count(figures.violations[0])),
        ("pins over max capacitance", |figures| Cell::Count(figures.violations[1])),
        ("pins over max fan-out", |figures| Cell::Count(figures.violations[2])),
        ("cells", |figures| Cell::Count(figures.cells)),
        ("area, in the library’s unit", |figures| Cell::Figure(rounded(figures.area, 6))),
        ("leakage (nW)", |figures| figures.leakage_nw.map_or(Cell::Empty, Cell::Figure)),
    ];
    let row = |(name, of): Row| {
        [Cell::text(name)]
            .into_iter()
            .chain(states.iter().map(|(_, figures)| of(figures)))
            .collect()
    };
    Table::new(
        "The whole block",
        ["figure"].into_iter().chain(states.iter().map(|(name, _)| *name)),
    )
    .with_rows(ROWS.map(row))
}

/// Those that have a setup check, if late, or a hold check, if early. The worst comes first.
pub fn ranked_endpoints(timer: &Timer, early_late: EarlyLate) -> Vec<(&Endpoint, f64)> {
    let mut endpoints: Vec<_> = timer
        .endpoints
        .iter()
        .filter_map(|endpoint| Some((endpoint, endpoint.slack_ps(early_late)?)))
        .collect();
    endpoints.sort_by(|a, b| a.1.total_cmp(&b.1));
    endpoints
}

/// The share of a path's delay that its wires cause: their own delay, and their part of each
/// driver's load.
pub fn wire_share(timer: &Timer, path: &[PathPoint]) -> f64 {
    let (mut wires_ps, mut all_ps) = (0.0, 0.0);
    for (point, arc) in path.iter().filter_map(|point| Some((point, point.arc?))) {
        all_ps += arc.delay_ps.late;
        wires_ps += match arc.kind {
            ArcKind::Wire => arc.delay_ps.late,
            _ => timer.block().pins[point.pin].net.map_or(0.0, |net| {
                let wire_ff = timer.graph.wiring(net).tree.total_ff().min(arc.ceff_ff);
                slopes(timer, point.pin, &arc).delay_kohm * wire_ff
            }),
        };
    }
    if all_ps > 0.0 { (wires_ps / all_ps).clamp(0.0, 1.0) } else { 0.0 }
}

pub fn worst_endpoints_table(timer: &Timer, early_late: EarlyLate, count: usize) -> Table {
    let block = timer.block();
    let row = |(endpoint, slack_ps): (&Endpoint, f64)| {
        let path = timer.worst_path(endpoint.pin, early_late);
        let check =
            endpoint.worst[early_late].map_or("", |check| check.kind.check_name(early_late));
        let start = path.first().map_or(String::new(), |point| block.pin_name(point.pin));
        let texts =
            [block.pin_name(endpoint.pin), start, check.into(), percent(wire_share(timer, &path))];
        texts.into_iter().map(Cell::Text).chain([slack_cell(Some(slack_ps))]).collect()
    };
    Table::new("Worst paths", ["endpoint", "from", "check", "in wires", "slack (ps)"])
        .with_rows(ranked_endpoints(timer, early_late).into_iter().take(count).map(row))
}

pub fn path_table(timer: &Timer, path: &[PathPoint], early_late: EarlyLate) -> Table {
    let block = timer.block();
    let row = |(index, point): (usize, &PathPoint)| {
        let cell = block.pins[point.pin]
            .instance
            .map_or("port", |id| short_name(&block.kind(id).cell.name));
        let timing = &timer.pins[point.pin];
        let load = if block.pins[point.pin].is_driver {
            Cell::Figure(timing.load_ff[point.edge])
        } else {
            Cell::Empty
        };
        let delay = index
            .checked_sub(1)
            .map_or(Cell::Empty, |before| Cell::Figure(point.time_ps - path[before].time_ps));
        let texts =
            [block.pin_name(point.pin), cell.into(), point.edge.name().into()].map(Cell::Text);
        texts
            .into_iter()
            .chain([
                load,
                Cell::Figure(timing.slews_ps[early_late][point.edge]),
                delay,
                Cell::Figure(point.time_ps),
            ])
            .collect()
    };
    Table::new(
        "The path",
        ["pin", "cell", "edge", "load (fF)", "slew (ps)", "delay (ps)", "arrival (ps)"],
    )
    .with_lesser(&["cell"])
    .with_rows(path.iter().enumerate().map(row))
}

/// `nor2_2 → nor2_4`.
pub fn change_in_words(change: &Change) -> String {
    match change {
        Change::Swap { was, cell, .. } => format!("{} → {}", short_name(was), short_name(cell)),
        Change::Buffer { cell, sinks, .. } => match &sinks[..] {
            [only] => format!("new {} before {only}", short_name(cell)),
            [first, rest @ ..] => {
                format!("new {} before {first} and {} more", short_name(cell), rest.len())
            }
            [] => format!("new {}", short_name(cell)),
        },
    }
}

/// All that someone who opens its exported ECO should know.
pub fn remarks(open: &OpenBlock, before: &Figures) -> Vec<String> {
    let words = |figures: &Figures| {
        figures
            .summary
            .wns_ps
            .late
            .map_or("none".into(), |slack_ps| format!("{} ps", signed(slack_ps)))
    };
    let result = format!(
        "WNS, the worst slack, goes from {} to {}.",
        words(before),
        words(&Figures::of(&open.timer))
    );
    let skipped = open
        .skipped
        .iter()
        .map(|skip| format!("Line {} of the SDC, {}: {}.", skip.line, skip.command, skip.cause));
    [result, ROUTE_AGAIN.into(), NOT_MODELLED.into()]
        .into_iter()
        .chain(open.warnings().into_iter().map(|warning| warning.text))
        .chain(skipped)
        .collect()
}

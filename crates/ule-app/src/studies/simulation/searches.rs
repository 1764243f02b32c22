//! LE and ULE against a search that the simulator drives: the ULE paper's Fig. 8 and Table I.

use super::setup::{Setup, check_size};
use crate::charts::{Axis, Chart, Ink, Series, Stroke, Ticks};
use crate::editor::settings::Swept;
use crate::studies::Sheet;
use crate::studies::curves::{profile, size_profiles};
use ule_core::error::{Error, Result};
use ule_core::formats::number::{figure, percent, rounded};
use ule_core::formats::{Cell, Table, heading};
use ule_core::model::{Design, PinnedSize};
use ule_core::warning::{Warning, WarningKind};
use ule_report::analysis::Analysis;
use ule_spice::{Found, search, usual_runs};

/// It bounds the wait, which grows as the square: more simulations, and each of a longer path.
const MOST_FREE_GATES: usize = 24;
/// Half a decade apart, from wires that hardly count to wires that set the delay.
const LENGTHS_UM: [f64; 5] = [10.0, 30.0, 100.0, 300.0, 1000.0];
/// The same span, about a path's given wires.
const SCALES: [f64; 5] = [0.03, 0.1, 0.3, 1.0, 3.0];
/// ULE is run over and over for this long, since a browser's clock is coarse.
const TIMED_FOR_MS: f64 = 30.0;
/// Between two looks at the clock, so that looking is not what is timed.
const SOLVES_PER_LOOK: usize = 50;
const METHOD: &str = "The search starts from ULE’s sizes, nudges each gate up and down in ngspice, and moves them all, until a round gains under 0.1%.";

/// One path, sized in all three ways.
struct Race {
    le_ps: f64,
    ule_ps: f64,
    found: Found,
    runs: usize,
    ule_ms: f64,
    search_ms: f64,
}

fn check(design: &Design) -> Result<()> {
    check_size(design)?;
    match design.stages.iter().filter(|stage| stage.pinned.is_none()).count() {
        0 => Err(Error::new("every size is pinned, so there is nothing to search for")),
        1..=MOST_FREE_GATES => Ok(()),
        count => Err(Error::new(format!(
            "the search takes at most {MOST_FREE_GATES} free gates, and this path has {count}"
        ))),
    }
}

impl Race {
    fn new(setup: &Setup, design: &Design) -> Result<Self> {
        let started_ms = setup.lab.now_ms();
        let mut sizing = design.size();
        let mut solves = 1.0;
        while setup.lab.now_ms() - started_ms < TIMED_FOR_MS {
            for _ in 0..SOLVES_PER_LOOK {
                sizing = std::hint::black_box(design).size();
                solves += 1.0;
            }
        }
        let ule_ms = (setup.lab.now_ms() - started_ms) / solves;
        let le_ps = setup.delay_ps(design, &sizing.le.sizes())?;
        let started_ms = setup.lab.now_ms();
        let runs_before = setup.runs();
        let found = search(design, &sizing.ule.sizes(), &|sizes| setup.delay_ps(design, sizes))?;
        let search_ms = setup.lab.now_ms() - started_ms;
        Ok(Self {
            le_ps,
            ule_ps: found.delays_ps[0],
            found,
            runs: setup.runs() - runs_before,
            ule_ms,
            search_ms,
        })
    }

    /// Of ULE's delay over the search's.
    fn excess(&self) -> f64 {
        self.ule_ps / self.found.delay_ps() - 1.0
    }
}

fn warnings<'a>(setup: &Setup, mut races: impl Iterator<Item = &'a Race>) -> Vec<Warning> {
    let unsettled = races.any(|race| !race.found.has_settled);
    let unsettled = unsettled.then(|| {
        WarningKind::NotConverged
            .saying("The search was still gaining when it stopped, so better sizes may exist.")
    });
    setup.mismatch().into_iter().chain(unsettled).collect()
}

/// Races each design, and shows the sheet as it grows.
fn raced(
    setup: &Setup,
    designs: Vec<(f64, Design)>,
    sheet: impl Fn(&[(f64, Race)]) -> Sheet,
) -> Result<Sheet> {
    setup.foresee(designs.iter().map(|(_, design)| usual_runs(design)).sum());
    let mut races = Vec::new();
    for (value, design) in designs {
        races.push((value, Race::new(setup, &design)?));
        (setup.inputs.preview)(&|| sheet(&races));
    }
    let notes = vec![format!("{} {METHOD}", setup.footnote())];
    Ok(Sheet {
        warnings: warnings(setup, races.iter().map(|(_, race)| race)),
        notes,
        ..sheet(&races)
    })
}

fn worst_excess(races: &[(f64, Race)]) -> String {
    percent(races.iter().map(|(_, race)| race.excess()).fold(0.0, f64::max))
}

pub(super) fn on_the_path(setup: &Setup) -> Result<Sheet> {
    let units = &setup.context.units;
    let analysis = Analysis::new(setup.design().clone().released());
    let design = &*analysis.design;
    check(design)?;
    setup.foresee(usual_runs(design));
    let race = Race::new(setup, design)?;
    let verdict = format!(
        "ULE’s sizes are {} slower than the best that {} simulations found. The search took {} s, and ULE {} µs.",
        percent(race.excess()),
        race.runs,
        figure(race.search_ms / 1000.0),
        figure(1000.0 * race.ule_ms),
    );
    let series = vec![
        profile("ULE", Ink::Ule, analysis.ule_sizes.iter().copied()),
        profile("LE", Ink::Le, analysis.le_sizes.iter().copied()),
        profile("the search", Ink::Trial, race.found.sizes.iter().copied()),
    ];
    let row = |name: &str, delay_ps: f64, button: Cell| {
        vec![Cell::text(name), Cell::Figure(units.time().of(delay_ps)), button]
    };
    let table =
        Table::new("Simulated delay", ["sizes by", &heading("delay", units.time()), "apply"])
            .with_rows([
                row("LE", race.le_ps, Cell::Empty),
                row("ULE", race.ule_ps, Cell::Empty),
                row("the search", race.found.delay_ps(), Cell::Button("Apply".into(), 0)),
            ]);
    Ok(Sheet {
        charts: vec![
            size_profiles("Sizes along the path", &analysis, series)
                .with_legend()
                .summarised(&verdict),
        ],
        tables: vec![table],
        offers: vec![design.clone().pinned_at(&race.found.sizes, PinnedSize::Applied)],
        verdict: Some(verdict),
        notes: vec![format!("{} {METHOD}", setup.footnote())],
        warnings: warnings(setup, [&race].into_iter()),
        ..Sheet::default()
    })
}

pub(super) fn by_wire_length(setup: &Setup) -> Result<Sheet> {
    let time = setup.context.units.time();
    let design = setup.design().clone().released();
    check(&design)?;
    let (swept, values, unit) = match Swept::choices(&design, 0).first() {
        Some(Swept::EqualWires) => (Swept::EqualWires, LENGTHS_UM, "µm"),
        Some(Swept::WireScale) => (Swept::WireScale, SCALES, ""),
        _ => return Err(Error::new("this path has no wires, and its technology has no layers")),
    };
    let x = Axis::log(&swept.name(), unit, values[0] / 1.3, values[4] * 1.3);
    let sheet = |races: &[(f64, Race)]| {
        let line = |name: &str, ink, of: fn(&Race) -> f64| {
            Series::new(name, ink, races.iter().map(|(value, race)| (*value, time.of(of(race)))))
                .dotted()
        };
        let series = vec![
            line("LE", Ink::Le, |race| race.le_ps),
            line("ULE", Ink::Ule, |race| race.ule_ps),
            line("the search", Ink::Trial, |race| race.found.delay_ps()).stroked(Stroke::None),
        ];
        let le_excess = races
            .iter()
            .map(|(_, race)| race.le_ps / race.found.delay_ps() - 1.0)
            .fold(0.0, f64::max);
        let verdict = format!(
            "ULE’s sizes are at most {} slower than the search’s, and LE’s up to {}.",
            worst_excess(races),
            percent(le_excess)
        );
        let row = |(value, race): &(f64, Race)| {
            let delays = [race.le_ps, race.ule_ps, race.found.delay_ps()]
                .map(|delay_ps| Cell::Figure(time.of(delay_ps)));
            [Cell::Value(*value)]
                .into_iter()
                .chain(delays)
                .chain([Cell::Figure(race.search_ms / 1000.0)])
                .collect()
        };
        let first = if unit.is_empty() { "scale" } else { "wire (µm)" };
        let table = Table::new(
            &format!("Delay in {}", time.symbol),
            [first, "LE", "ULE", "search", "it took (s)"],
        );
        let y = Axis::over("delay", time.symbol, &series);
        Sheet {
            charts: vec![
                Chart::new("Simulated delay after sizing", x.clone(), y, series)
                    .with_legend()
                    .summarised(&verdict),
            ],
            tables: vec![table.with_rows(races.iter().map(row))],
            verdict: Some(verdict),
            ..Sheet::default()
        }
    };
    let designs = values.into_iter().map(|value| Ok((value, swept.apply(&design, value)?)));
    raced(setup, designs.collect::<Result<_>>()?, sheet)
}

/// The path's first quarter, its first half, and so on, each with the path's load.
pub(super) fn by_path_length(setup: &Setup) -> Result<Sheet> {
    let whole = setup.design().clone().released();
    check(&whole)?;
    let count = whole.stages.len();
    let mut lengths: Vec<_> = (1..=4).map(|quarters| (count * quarters).div_ceil(4)).collect();
    lengths.dedup();
    let part = |length: usize| {
        (length as f64, Design { stages: whole.stages[..length].to_vec(), ..whole.clone() })
    };
    let sheet = |races: &[(f64, Race)]| {
        let line = |name: &str, ink, of: fn(&Race) -> f64| {
            Series::new(name, ink, races.iter().map(|(gates, race)| (*gates, of(race)))).dotted()
        };
        let series = vec![
            line("ULE", Ink::Ule, |race| race.ule_ms),
            line("the search", Ink::Trial, |race| race.search_ms),
        ];
        let ratio = races
            .iter()
            .map(|(_, race)| race.search_ms / race.ule_ms)
            .fold(f64::INFINITY, f64::min);
        let verdict = format!(
            "ULE is at least {} thousand times as quick as the search, and its sizes are at most {} slower.",
            (ratio / 1000.0).floor(),
            worst_excess(races)
        );
        let row = |(gates, race): &(f64, Race)| {
            let times = [1000.0 * race.ule_ms, race.search_ms / 1000.0].map(Cell::Figure);
            [Cell::Value(*gates)]
                .into_iter()
                .chain(times)
                .chain([Cell::Count(race.runs), Cell::Value(rounded(100.0 * race.excess(), 2))])
                .collect()
        };
        let table = Table::new(
            "Time to size the path",
            ["gates", "ULE (µs)", "search (s)", "runs", "ULE’s loss (%)"],
        );
        let x = Axis::linear("gates", "", 0.0, count as f64 + 1.0).with_ticks(Ticks::Whole);
        let y = Axis::over("time to size it", "ms", &series);
        Sheet {
            charts: vec![
                Chart::new("Run time against the path’s length", x, y, series)
                    .with_legend()
                    .summarised(&verdict),
            ],
            tables: vec![table.with_rows(races.iter().map(row))],
            verdict: Some(verdict),
            ..Sheet::default()
        }
    };
    raced(
        setup,
        lengths.into_iter().map(part).filter(|(_, design)| check(design).is_ok()).collect(),
        sheet,
    )
}

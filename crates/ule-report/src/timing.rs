//! A path or a circuit timed by one delay model, and a path's summary, table of stages and
//! warnings. The Models tab and `ule time` show a path; the Circuit workspace and `ule circuit`
//! start from an [`OpenCircuit`].

use crate::fitted::SizeSpread;
use crate::{fitted, tables};
use ule_core::delay::{Chain, Model, Needs, Network, Route};
use ule_core::error::Result;
use ule_core::formats::units::Units;
use ule_core::formats::{Cell, Table, heading};
use ule_core::model::{Circuit, Design, Edge};
use ule_core::timing::{Graph, TimedCircuit, Timing};
use ule_core::warning::Warning;

pub struct TimedPath<'a> {
    pub design: &'a Design,
    pub graph: Graph,
    /// Only for a fitted model.
    pub spread: Option<SizeSpread>,
}

impl<'a> TimedPath<'a> {
    /// A model of cells takes them as they are, and not at `sizes`.
    pub fn new(design: &'a Design, model: Model, sizes: &[f64]) -> Result<Self> {
        let graph = Graph::of_path(design, model, sizes)?;
        let spread = (model.needs() == Needs::Fit)
            .then(|| SizeSpread::new(&design.technology, &Chain::new(design), sizes, 0));
        Ok(Self { design, graph, spread })
    }
}

/// A circuit at its own sizes, timed by its best model.
pub struct OpenCircuit {
    pub circuit: Circuit,
    pub network: Network,
    pub timed: TimedCircuit,
    /// Only for a fitted model: the critical path, and its sizes beside ULE's.
    pub spread: Option<(Route, SizeSpread)>,
}

impl OpenCircuit {
    pub fn new(circuit: Circuit) -> Self {
        let network = Network::new(&circuit);
        let timed = TimedCircuit::new(&circuit, &network);
        let spread = (timed.graph.model().needs() == Needs::Fit).then(|| {
            let route = timed.critical_route();
            let sizes = circuit.sizes();
            let on_route: Vec<_> = route.iter().map(|&(net, _)| sizes[net]).collect();
            let spread =
                SizeSpread::new(&circuit.technology, &network.chain(&route, &sizes), &on_route, 1);
            (route, spread)
        });
        Self { circuit, network, timed, spread }
    }
}

pub fn summary(timing: &Timing, units: &Units) -> String {
    let delays_ps = timing.delays_ps();
    format!(
        "**{}** for a rising input and **{}** for a falling one",
        units.delay(delays_ps.rise),
        units.delay(delays_ps.fall)
    )
}

/// Each stage's delay and far-end slew, for a rising and a falling input to the path.
pub fn timing_table(design: &Design, timing: &Timing, model: Model, units: &Units) -> Table {
    let time = units.time();
    let columns = if model.about().has_slew { 2 } else { 1 };
    let of_edge =
        |name: &str| [heading(name, time), heading("slew", time)].into_iter().take(columns);
    let headings = ["stage".into(), "gate".into()]
        .into_iter()
        .chain(of_edge("rising"))
        .chain(of_edge("falling"));
    let row = |(index, stage): (usize, &ule_core::model::Stage)| {
        let steps = Edge::BOTH.map(|edge| timing[edge][index]).into_iter();
        let times_ps =
            steps.flat_map(|step| [step.delay_ps, step.output.slew_ps].into_iter().take(columns));
        let figures = times_ps.map(|time_ps| Cell::Figure(time.of(time_ps)));
        [Cell::Count(index + 1), Cell::Text(stage.gate.label())]
            .into_iter()
            .chain(figures)
            .collect()
    };
    Table::new(&format!("Stages by {}", model.label()), headings)
        .with_rows(design.stages.iter().enumerate().map(row))
}

/// Where the path lies outside what its model was made for.
pub fn warnings(path: &TimedPath, units: &Units) -> Vec<Warning> {
    let TimedPath { design, graph, spread } = path;
    match spread {
        Some(spread) => [
            fitted::technology_doubts(&design.technology, graph.model()),
            fitted::range_doubts(
                &design.technology,
                graph,
                &|net| format!("Stage {}", net.number()),
                units,
            ),
            fitted::shape_doubts(*spread, &format!("Stage {}", spread.link + 1)),
        ]
        .concat(),
        None if graph.model().needs() == Needs::Cells => tables::warnings(design, graph, units),
        None => Vec::new(),
    }
}

//! A circuit before and after each way to size it.

use crate::spreads::Spread;
use crate::timing::OpenCircuit;
use ule_core::delay::{Model, Network};
use ule_core::error::Result;
use ule_core::formats::number::{percent, signed_percent};
use ule_core::formats::units::Units;
use ule_core::formats::{Cell, Table, heading};
use ule_core::model::freedom::Freedom;
use ule_core::model::{Circuit, Input, PinnedSize};
use ule_core::solve::Ending;
use ule_core::solve::circuit::{CriticalLoop, Milestone, Outcome, lagrangian, mapping};
use ule_core::timing::{Endpoint, TimedCircuit, Times, best_model};
use ule_sta::library::Library;

/// The delay is flat near its least: a size that is off by a share e costs about e². So sizes that
/// are good to three digits need about this gap.
const CLOSE_TOLERANCE: f64 = 1e-7;
/// Up to here a circuit is sized that closely. A judgement: it covers what is drawn by hand, and
/// all the optimiser's rounds on so few gates are still quick.
const FEW_GATES: usize = 40;
/// Far above the rounding error of a sum of delays, and far below any time that is shown.
const NOISE_PS: f64 = 1e-7;

pub struct SizedCircuit {
    pub given: OpenCircuit,
    pub freedom: Freedom,
    /// With the gates free that the methods may change.
    pub free: Circuit,
    pub looped: Outcome,
    pub optimum: Outcome,
    /// With real cells near the optimum if it is a netlist of cells, or else at the optimum.
    pub best: OpenCircuit,
    /// Of the search for those cells.
    pub search_ending: Option<Ending>,
}

impl OpenCircuit {
    pub fn by_plain_ule(&self) -> Milestone {
        let sizes = self.circuit.sizes();
        Milestone {
            delay_ps: self.network.delay_ps(&sizes),
            area: self.network.area(&sizes),
            lower_bound_ps: 0.0,
        }
    }
}

/// With the sizes that suggestions chose set free, and with the cells that advice leaves alone
/// pinned.
pub fn freed(circuit: &Circuit, freedom: Freedom) -> Circuit {
    let mut free = circuit.clone().released();
    for gate in &mut free.gates {
        if gate.stage.gate.cell().is_some_and(|cell| freedom.keeps(cell).is_some()) {
            gate.stage.pinned = gate.stage.cell_size(&free.technology).map(PinnedSize::Size);
        }
    }
    free
}

/// With each free gate at the optimum, and how the search for that ended.
pub fn at_best_sizes(circuit: &Circuit) -> (OpenCircuit, Ending) {
    let free = circuit.clone().released();
    let optimum = lagrangian::optimum(
        &Network::new(&free),
        &free.sizes(),
        tolerance_for_sizes(&free),
        &mut |_| {},
    );
    (OpenCircuit::new(free.pinned_at(&optimum.sizes, PinnedSize::Applied)), optimum.ending)
}

/// The tolerance for a circuit whose sizes are shown or asked for, and not only its delay.
fn tolerance_for_sizes(circuit: &Circuit) -> f64 {
    if circuit.gates.len() <= FEW_GATES { CLOSE_TOLERANCE } else { lagrangian::TOLERANCE }
}

impl SizedCircuit {
    /// `watch` sees the loop's history so far, and the optimum's.
    pub fn new(
        mut circuit: Circuit,
        library: Option<&Library>,
        freedom: Freedom,
        watch: &dyn Fn(&[Milestone], &[Milestone]),
    ) -> Result<Self> {
        if freedom.hold {
            let gates = circuit.gates.iter_mut();
            Library::free_delay_cells(
                library,
                gates.flat_map(|gate| {
                    gate.stage.gate.cell_mut().into_iter().chain(&mut gate.cell_arcs)
                }),
            )?;
        }
        let mut start = circuit.sizes();
        let model = best_model(&circuit);
        let free = freed(&circuit, freedom);
        free.fit_to_budget(&mut start);
        let network = Network::new(&free);
        let looped =
            CriticalLoop::new(&free, &network, &start).run(&mut |history| watch(history, &[]));
        let watch = &mut |history: &[Milestone]| watch(&looped.history, history);
        let tolerance = match free.inputs.iter().any(Input::is_ideal) {
            true => tolerance_for_sizes(&free),
            false => lagrangian::TOLERANCE,
        };
        let optimum = lagrangian::optimum(&network, &start, tolerance, watch);
        let (best, search_ending) = if model == Model::TABLES {
            let (mapped, ending) =
                mapping::to_cells(&circuit.clone().released(), &optimum.sizes, freedom);
            (mapped, Some(ending))
        } else {
            (free.clone().pinned_at(&optimum.sizes, PinnedSize::Applied), None)
        };
        let given = OpenCircuit::new(circuit);
        Ok(Self {
            given,
            freedom,
            free,
            looped,
            optimum,
            best: OpenCircuit::new(best),
            search_ending,
        })
    }

    /// For a netlist of cells: real ones, near the optimum.
    pub fn mapped(&self) -> Option<&Circuit> {
        self.search_ending.map(|_| &self.best.circuit)
    }

    /// The model with slew that the circuit has data for, with its times as given and at the end.
    pub fn with_slew(&self) -> Option<(Model, [Times; 2])> {
        let model = self.given.timed.graph.model();
        model.about().has_slew.then(|| (model, [self.given.timed.times(), self.best.timed.times()]))
    }
}

pub const STRUCTURAL: &str = "Slack is counted from the worst path. Paths are structural: one that no input can exercise, such as a carry-skip adder’s ripple through every bit, still counts.";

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
        Table::new(
            "Sizes, timed by plain ULE",
            ["sizes", &heading("delay", time), "excess", "area"],
        )
        .with_rows(rows.map(row))
    }

    /// In rich text.
    pub fn notes(&self, units: &Units) -> Vec<String> {
        let Milestone { delay_ps, lower_bound_ps, .. } = self.optimum.result;
        let gap = percent(if delay_ps > 0.0 { 1.0 - lower_bound_ps / delay_ps } else { 0.0 });
        let with_slew = self.with_slew().map(|(model, [before, after])| {
            let change = |from: f64, to: f64| {
                format!("from **{}** to **{}**", units.delay(from), units.delay(to))
            };
            let period =
                match before.period_ps > before.delay_ps || after.period_ps > after.delay_ps {
                    true => format!(
                        ", and the shortest clock period {}",
                        change(before.period_ps, after.period_ps)
                    ),
                    false => String::new(),
                };
            format!(
                "By {}, the delay goes {}{period}.",
                model.label(),
                change(before.delay_ps, after.delay_ps)
            )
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
pub fn without_rounding_noise(time_ps: f64) -> f64 {
    if time_ps.abs() < NOISE_PS { 0.0 } else { time_ps }
}

/// Least slack first, without the endpoints that are tied to a constant.
pub fn worst_endpoints(circuit: &Circuit, timed: &TimedCircuit) -> impl Iterator<Item = Endpoint> {
    timed.worst_endpoints().into_iter().filter(|end| !circuit.is_constant(end.net))
}

/// The paths with the least slack, one to each endpoint.
pub fn worst_paths(circuit: &Circuit, timed: &TimedCircuit, count: usize, units: &Units) -> Table {
    let ends: Vec<_> = worst_endpoints(circuit, timed).take(count).collect();
    let time = |value_ps: f64| {
        if value_ps.is_finite() {
            Cell::Figure(units.time().of(without_rounding_noise(value_ps)))
        } else {
            Cell::Empty
        }
    };
    let row = |&end: &Endpoint| {
        let route = timed.route_to(end);
        vec![
            Cell::text(circuit.net_name(route[0].0)),
            Cell::text(circuit.end_name(end.net)),
            Cell::Count(route.iter().filter(|(net, _)| circuit.gate(*net).is_some()).count()),
            time(end.delay_ps),
            time(end.slack_ps),
        ]
    };
    let headings =
        ["from", "to", "gates", &heading("delay", units.time()), &heading("slack", units.time())];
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

pub fn spread_table(spreads: &[Spread], units: &Units) -> Table {
    let row = |spread: &Spread| {
        let beta = Cell::Text(spread.beta.map_or("not spread".into(), |beta| beta.to_string()));
        vec![
            beta,
            Cell::Count(spread.segments),
            Cell::Figure(spread.wire),
            Cell::Figure(units.time().of(spread.delay_ps)),
        ]
    };
    Table::new(
        "Spreading the clusters",
        ["β", "segments", "wire (L)", &heading("delay", units.time())],
    )
    .with_rows(spreads.iter().map(row))
}

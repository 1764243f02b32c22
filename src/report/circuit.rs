//! A circuit before and after each way to size it, its worst paths, and its clusters.

use crate::delay::network::Network;
use crate::delay::slack::{End, Slacks, best_model};
use crate::delay::timing::Model;
use crate::error::{Error, Result};
use crate::formats::number::{percent, signed_percent};
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::Units;
use crate::library::Library;
use crate::model::circuit::Circuit;
use crate::model::freedom::Freedom;
use crate::model::limits::POSITIVE;
use crate::model::{PinnedSize, Wire};
use crate::solve::circuit::clusters::{Clusters, merged, total_wire};
use crate::solve::circuit::{Milestone, Outcome, critical_loop, lagrangian, mapping};

pub(crate) const STRUCTURAL: &str = "Slack is counted from the worst path. Paths are structural: one that no input can exercise, such as a carry-skip adder’s ripple through every bit, still counts.";
const MOST_BETAS: usize = 12;
const MOST_CLUSTERS: usize = 5000;

pub(crate) struct Sized {
    pub given_circuit: Circuit,
    pub freedom: Freedom,
    /// With the gates free that the methods may change.
    pub free: Circuit,
    pub given: Milestone,
    pub looped: Outcome,
    pub optimum: Outcome,
    /// For a netlist of cells: real ones, near the optimum.
    pub mapped: Option<Circuit>,
    /// The model with slew that the circuit has data for, with its times as given and at the end.
    pub with_slew: Option<(Model, [Times; 2])>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Times {
    /// The longest path.
    pub delay_ps: f64,
    /// The shortest clock period.
    pub period_ps: f64,
}

fn by_plain_ule(circuit: &Circuit) -> Milestone {
    let (network, sizes) = (Network::new(circuit), circuit.sizes());
    Milestone { delay_ps: network.delay_ps(&sizes), area: network.area(&sizes), lower_bound_ps: 0.0 }
}

fn by_best_model(circuit: &Circuit) -> Times {
    let network = Network::new(circuit);
    let Slacks { delay_ps, period_ps, .. } = Slacks::of(circuit, &network, &circuit.sizes());
    Times { delay_ps, period_ps }
}

/// With the sizes that suggestions chose set free, and with the cells that advice leaves alone pinned.
pub(crate) fn freed(circuit: &Circuit, freedom: Freedom) -> Circuit {
    let mut free = circuit.clone().released();
    for gate in &mut free.gates {
        if gate.stage.gate.cell().is_some_and(|cell| freedom.keeps(cell).is_some()) {
            gate.stage.pinned = gate.stage.cell_size(&free.technology).map(PinnedSize::Size);
        }
    }
    free
}

impl Sized {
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
                gates.flat_map(|gate| gate.stage.gate.cell_mut().into_iter().chain(&mut gate.ways)),
            )?;
        }
        let (start, model) = (circuit.sizes(), best_model(&circuit));
        let free = freed(&circuit, freedom);
        let network = Network::new(&free);
        let looped = critical_loop::run(&network, &start, &mut |history| watch(history, &[]));
        let optimum = lagrangian::optimum(&network, &start, lagrangian::TOLERANCE, &mut |history| {
            watch(&looped.history, history)
        });
        let mapped =
            (model == Model::Tables).then(|| mapping::to_cells(&circuit.clone().released(), &optimum.sizes, freedom));
        let given = by_plain_ule(&circuit);
        let mut sized = Self { given_circuit: circuit, freedom, free, given, looped, optimum, mapped, with_slew: None };
        if model != Model::Ule {
            sized.with_slew =
                Some((model, [&sized.given_circuit, &sized.best(PinnedSize::Applied)].map(by_best_model)));
        }
        Ok(sized)
    }

    /// The real cells if there are any, or else the optimum.
    pub fn best(&self, pin: fn(f64) -> PinnedSize) -> Circuit {
        self.mapped.clone().unwrap_or_else(|| self.free.clone().pinned_at(&self.optimum.sizes, pin))
    }

    pub fn table(&self, units: &Units) -> Table {
        let (time, least_ps) = (units.time(), self.optimum.result.delay_ps.max(f64::MIN_POSITIVE));
        let mapped = self.mapped.as_ref().map(|mapped| ("real cells", by_plain_ule(mapped)));
        let rows = [
            ("as given", self.given),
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
        let with_slew = self.with_slew.map(|(model, [before, after])| {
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

/// The paths with the least slack, one to each end; and those ends.
pub(crate) fn worst_paths(circuit: &Circuit, slacks: &Slacks, count: usize, units: &Units) -> (Table, Vec<End>) {
    let ends: Vec<_> =
        slacks.worst_ends().into_iter().filter(|end| !circuit.is_constant(end.net)).take(count).collect();
    let time = |value_ps: f64| if value_ps.is_finite() { Cell::Figure(units.time().of(value_ps)) } else { Cell::Empty };
    let row = |&end: &End| {
        let route = slacks.route_to(end);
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
    (table, ends)
}

/// One way to lay a block's clusters along its length.
pub(crate) struct Spread {
    /// None has every gate at the inputs.
    pub beta: Option<usize>,
    pub segments: usize,
    /// In lengths of the block.
    pub wire: f64,
    /// With the best sizes for it.
    pub delay_ps: f64,
}

/// The wires after each cluster, and a sweep of β for a block of this length on the first layer.
pub(crate) fn spreads(circuit: &Circuit, length_um: f64, progress: &dyn Fn(f64)) -> Result<(Vec<usize>, Vec<Spread>)> {
    POSITIVE.check("the block's length", length_um)?;
    let (network, start) = (Network::new(&freed(circuit, Freedom::default())), circuit.sizes());
    let clusters = Clusters::new(&network);
    let counts = &clusters.counts;
    if circuit.technology.layers.is_empty() || counts.len() > MOST_CLUSTERS {
        return Err(Error::new("spreading needs a technology with wire layers, and at most 5,000 levels of logic"));
    }
    let block = circuit.technology.wire_rc(Some(Wire::Routed { length_um, layer: 0 }));
    let greatest = counts.windows(2).map(|pair| pair[0].abs_diff(pair[1])).max().unwrap_or(0);
    let betas = (0..MOST_BETAS)
        .map(|step| ((greatest + 1) as f64).powf(step as f64 / (MOST_BETAS - 1) as f64).round() as usize - 1);
    let mut layouts: Vec<_> = betas.map(|beta| (Some(beta), merged(counts, beta))).collect();
    layouts.dedup_by(|a, b| a.1 == b.1);
    layouts.insert(0, (None, vec![counts.len() - 1]));
    let spread = |(index, (beta, segments)): (usize, &(Option<usize>, Vec<usize>))| {
        progress(index as f64 / layouts.len() as f64);
        let delay_ps =
            lagrangian::optimum(&clusters.wired(&network, segments, block), &start, 5e-3, &mut |_| {}).result.delay_ps;
        Spread { beta: *beta, segments: segments.len(), wire: total_wire(counts, segments), delay_ps }
    };
    Ok((counts.clone(), layouts.iter().enumerate().map(spread).collect()))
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

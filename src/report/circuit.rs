//! A circuit before and after each way to size it, its worst paths, and its clusters.

use crate::delay::network::Network;
use crate::delay::slack::{Slacks, best_model};
use crate::delay::timing::Model;
use crate::error::{Error, Result};
use crate::formats::number::{percent, signed_percent};
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::Units;
use crate::model::circuit::Circuit;
use crate::model::limits::POSITIVE;
use crate::model::{PinnedSize, Wire};
use crate::solve::circuit::clusters::{Clusters, merged, total_wire};
use crate::solve::circuit::{Milestone, Outcome, critical_loop, lagrangian, mapping};

pub(crate) const STRUCTURAL: &str = "Paths are structural: one that no input can exercise, such as a carry-skip adder’s ripple through every bit, still counts.";
const MOST_BETAS: usize = 12;
const MOST_CLUSTERS: usize = 5000;

pub(crate) struct Sized {
    /// With the gates free that the methods may change.
    pub free: Circuit,
    pub given: Milestone,
    pub looped: Outcome,
    pub optimum: Outcome,
    /// For a netlist of cells: real ones, near the optimum.
    pub mapped: Option<Circuit>,
    /// The model with slew that the circuit has data for, with its delay as given and at the end.
    pub with_slew: Option<(Model, [f64; 2])>,
}

fn measure(circuit: &Circuit) -> (Milestone, f64) {
    let (network, sizes) = (Network::new(circuit), circuit.sizes());
    let plain = Milestone { delay_ps: network.delay_ps(&sizes), area: network.area(&sizes), lower_bound_ps: 0.0 };
    (
        plain,
        if best_model(circuit) == Model::Ule { plain.delay_ps } else { Slacks::of(circuit, &network, &sizes).delay_ps },
    )
}

impl Sized {
    /// `watch` sees the loop's history so far, and the optimum's.
    pub fn new(circuit: Circuit, watch: &dyn Fn(&[Milestone], &[Milestone])) -> Self {
        let ((given, given_ps), start, model) = (measure(&circuit), circuit.sizes(), best_model(&circuit));
        let free = circuit.released();
        let network = Network::new(&free);
        let looped = critical_loop::run(&network, &start, &mut |history| watch(history, &[]));
        let optimum = lagrangian::optimum(&network, &start, lagrangian::TOLERANCE, &mut |history| {
            watch(&looped.history, history)
        });
        let mapped = (model == Model::Tables).then(|| mapping::to_cells(&free, &optimum.sizes));
        let mut sized = Self { free, given, looped, optimum, mapped, with_slew: None };
        sized.with_slew =
            (model != Model::Ule).then(|| (model, [given_ps, measure(&sized.best(PinnedSize::Applied)).1]));
        sized
    }

    /// The real cells if there are any, or else the optimum.
    pub fn best(&self, pin: fn(f64) -> PinnedSize) -> Circuit {
        self.mapped.clone().unwrap_or_else(|| self.free.clone().pinned_at(&self.optimum.sizes, pin))
    }

    pub fn table(&self, units: &Units) -> Table {
        let (time, least_ps) = (units.time(), self.optimum.result.delay_ps.max(f64::MIN_POSITIVE));
        let mapped = self.mapped.as_ref().map(|mapped| ("real cells", measure(mapped).0));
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
            format!(
                "By {}, the delay goes from **{}** to **{}**.",
                model.label(),
                units.delay(before),
                units.delay(after)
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

/// The longest path to each of the latest outputs, and those outputs' nets.
pub(crate) fn worst_paths(circuit: &Circuit, slacks: &Slacks, count: usize, units: &Units) -> (Table, Vec<usize>) {
    let (ends, time): (Vec<_>, _) = (slacks.worst_ends().into_iter().take(count).collect(), units.time());
    let row = |&end: &usize| {
        let (route, arrival_ps) = (slacks.route_to(end), slacks.arrival_ps(end).max(0.0));
        let port = circuit.outputs.iter().find(|output| output.net == end).and_then(|output| output.port.as_deref());
        let names = [circuit.net_name(route[0].0), port.unwrap_or(circuit.net_name(end))].map(Cell::text);
        let gates = Cell::Count(route.iter().filter(|(net, _)| circuit.gate(*net).is_some()).count());
        names
            .into_iter()
            .chain([gates, Cell::Figure(time.of(arrival_ps)), Cell::Figure(time.of(slacks.delay_ps - arrival_ps))])
            .collect()
    };
    (
        Table::new("Worst paths", ["from", "to", "gates", &heading("delay", time), &heading("slack", time)])
            .with_rows(ends.iter().map(row)),
        ends,
    )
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
    let (network, start) = (Network::new(&circuit.clone().released()), circuit.sizes());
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

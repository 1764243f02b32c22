//! What to doubt about a circuit's timing, and about the changes to its cells.

use super::advice::{Advice, HOLD_UNCHECKED, Totals};
use super::circuit::Sized;
use super::fitted::{self, TimedGate};
use super::tables::{self, TimedCell};
use crate::delay::cell_timer::CellTimer;
use crate::delay::network::Network;
use crate::delay::slack::{Slacks, best_model};
use crate::delay::timing::Model;
use crate::delay::xle_arcs::XleArcs;
use crate::formats::number::counted;
use crate::formats::text::listed;
use crate::formats::units::Units;
use crate::model::PinnedSize;
use crate::model::circuit::Circuit;
use crate::model::fit::Edges;
use crate::model::freedom::{Freedom, Kept};
use std::collections::BTreeSet;

/// About the circuit as it is sized, under its best model.
pub(crate) fn timing_warnings(circuit: &Circuit, network: &Network, slacks: &Slacks, units: &Units) -> Vec<String> {
    match best_model(circuit) {
        Model::Tables => [clock_warnings(circuit, slacks, units), table_warnings(circuit, network)].concat(),
        Model::Xle => xle_warnings(circuit, network, slacks, units),
        _ => Vec::new(),
    }
}

fn clock_warnings(circuit: &Circuit, slacks: &Slacks, units: &Units) -> Vec<String> {
    let clocks: BTreeSet<_> = circuit.clock_edges().into_iter().map(|clock| &clock.name).collect();
    let mut warnings = Vec::new();
    if !clocks.is_empty() || circuit.gates.iter().any(|gate| gate.stage.is_clocked()) {
        let which = if clocks.is_empty() { String::new() } else { format!(" (from {})", listed(clocks)) };
        warnings.push(format!(
            "The netlist has clocks{which} that no constraints describe. Every clock is taken as ideal, with one period, and the ports as having no delay, so the real critical path may be another."
        ));
    }
    let halves = slacks.worst_ends().into_iter().filter(|end| end.is_half_cycle && !circuit.is_constant(end.net));
    let halves = listed(halves.map(|end| circuit.end_name(end.net)));
    if !halves.is_empty() {
        warnings.push(format!(
            "The paths to these ends run between opposite clock edges, so they have half a cycle: {halves}. The shortest period is {}. Sizing shortens the longest path, and only keeps these from slowing.",
            units.delay(slacks.period_ps)
        ));
    }
    warnings
}

fn table_warnings(circuit: &Circuit, network: &Network) -> Vec<String> {
    let timer = CellTimer::new(circuit, network);
    let timed = |(net, node): (usize, &'_ crate::model::circuit::Node<usize>)| {
        let gate = circuit.gate(net)?.stage.gate.cell()?;
        let slowest_ps = |edge| node.inputs.iter().map(|&read| timer.timed[read].slews_ps[edge]).fold(0.0, f64::max);
        Some(TimedCell {
            name: format!("Cell {}", gate.instance.as_deref().unwrap_or(node.name())),
            gate,
            input_slews_ps: Edges::new(slowest_ps),
            nets: timer.timed[net].nets,
            excess: timer.timed[net].excess,
        })
    };
    tables::doubts(&(circuit.inputs.len()..).zip(&circuit.gates).filter_map(timed).collect::<Vec<_>>())
}

fn xle_warnings(circuit: &Circuit, network: &Network, slacks: &Slacks, units: &Units) -> Vec<String> {
    let (technology, sizes) = (&circuit.technology, circuit.sizes());
    let arcs = XleArcs::new(circuit, network, &sizes);
    let name = |net: usize| format!("Gate {}", circuit.net_name(net));
    let timed = |net: usize| {
        let input_slew_ps = network.pins_of(net).iter().map(|pin| slacks.slews_ps[pin.net].most()).fold(0.0, f64::max);
        Some(TimedGate { name: name(net), input_slew_ps, loading: arcs.loading(net, 0)? })
    };
    let gates: Vec<_> = (0..network.len()).filter_map(timed).collect();
    let route = slacks.critical_route();
    let route_sizes: Vec<_> = route.iter().map(|&(net, _)| sizes[net]).collect();
    let chain = network.chain(&route, &sizes);
    [
        fitted::technology_doubts(technology, Model::Xle),
        fitted::range_doubts(technology, &gates, units),
        fitted::shape_doubts(technology, &chain, &route_sizes, 1, &|stage| name(route[stage].0)),
    ]
    .concat()
}

/// Names the cells on the critical path that advice leaves alone.
fn name_kept_cells(circuit: &Circuit, slacks: &Slacks, freedom: Freedom, advice: &mut Advice) {
    let end = slacks.worst_ends()[0];
    let mut kept = Vec::new();
    let mut before_ps = 0.0;
    for (net, _) in slacks.route_to(end) {
        let delay_ps = slacks.arrival_ps(net) - std::mem::replace(&mut before_ps, slacks.arrival_ps(net));
        let Some(gate) = circuit.gate(net).and_then(|node| node.stage.gate.cell()) else { continue };
        let name = gate.instance.clone().unwrap_or_else(|| circuit.net_name(net).into());
        kept.extend(freedom.keeps(gate).map(|why| (why, gate, name, delay_ps / end.delay_ps.max(1e-9))));
    }
    advice.name_kept_cells(&kept, "the critical path");
    let count_of = |kind: Kept| circuit.instances().filter(|gate| freedom.keeps(gate) == Some(kind)).count();
    let counts = Kept::ALL.into_iter().map(|kind| (kind, count_of(kind))).filter(|(_, count)| *count > 0);
    let counts = listed(counts.map(|(kind, count)| format!("{} ({})", kind.words(count), counted(count, "cell"))));
    advice.notes.extend((!counts.is_empty()).then(|| format!("Left alone: {counts}.")));
}

impl Sized {
    pub fn advice(&self, units: &Units) -> Advice {
        let best = self.best(PinnedSize::Applied);
        let network = Network::new(&best);
        let slacks = Slacks::of(&best, &network, &best.sizes());
        let mut advice = Advice { warnings: timing_warnings(&best, &network, &slacks, units), ..Advice::default() };
        if best_model(&best) == Model::Xle {
            let given = &self.given_circuit;
            let network = Network::new(given);
            let mut before = timing_warnings(given, &network, &Slacks::of(given, &network, &given.sizes()), units);
            before.retain(|warning| !advice.warnings.contains(warning));
            advice.warnings.extend(before.into_iter().map(|warning| format!("With the sizes as given: {warning}")));
        }
        if self.mapped.is_some() {
            self.advise_on_cells(&best, &slacks, &mut advice);
        }
        advice.notes.extend(best.notes.iter().cloned());
        advice
    }

    fn advise_on_cells(&self, best: &Circuit, slacks: &Slacks, advice: &mut Advice) {
        let changes = best.instances().filter(|gate| gate.is_changed()).count();
        let change = Totals::of(best.instances()).change_from(Totals::of(self.given_circuit.instances()));
        advice.notes.push(format!("{} changed. {change}", counted(changes, "cell")));
        name_kept_cells(best, slacks, self.freedom, advice);
        let registers = best.instances().filter(|gate| gate.is_changed() && gate.family.is_clocked);
        let registers = listed(registers.filter_map(|gate| gate.instance.as_deref()));
        if !registers.is_empty() {
            advice.warnings.push(format!(
                "The set-up and hold times of these registers change with their cells: {registers}. Only a rough figure for set-up was weighed."
            ));
        }
        if changes > 0 {
            advice.warnings.push(
                "A netlist does not tell its real wires, or when its ports switch. Time the whole design before you keep the changes."
                    .into(),
            );
            advice.warnings.push(HOLD_UNCHECKED.into());
        }
    }
}

//! What to doubt about a circuit's timing, and about the changes to its cells.

use crate::advice::{Advice, HOLD_UNCHECKED, kept_in_words};
use crate::cells::Totals;
use crate::circuit::SizedCircuit;
use crate::timing::OpenCircuit;
use crate::{ending, fitted, tables};
use std::collections::BTreeSet;
use ule_core::delay::{Model, Needs};
use ule_core::error::listed;
use ule_core::formats::number::counted;
use ule_core::formats::units::Units;
use ule_core::model::freedom::{Freedom, Kept};
use ule_core::model::{Circuit, NetId, Node};
use ule_core::timing::TimedCircuit;
use ule_core::warning::{Warning, WarningKind};

/// About the circuit as it is sized, under its best model.
pub fn timing_warnings(open: &OpenCircuit, units: &Units) -> Vec<Warning> {
    let OpenCircuit { circuit, timed, spread, .. } = open;
    let name = |net: NetId| format!("Gate {}", circuit.net_name(net));
    let of_model = match spread {
        Some((route, spread)) => [
            fitted::technology_doubts(&circuit.technology, timed.graph.model()),
            fitted::range_doubts(&circuit.technology, &timed.graph, &name, units),
            fitted::shape_doubts(*spread, &name(route[spread.link].0)),
        ]
        .concat(),
        None if timed.graph.model().needs() == Needs::Cells => {
            [clock_warnings(circuit, timed, units), table_warnings(circuit, timed)].concat()
        }
        None => Vec::from_iter(why_plain_ule(circuit)),
    };
    of_model.into_iter().chain(wiring_warnings(circuit)).collect()
}

/// Names the first gate that keeps a circuit from the better model that its other gates or its
/// technology have data for.
fn why_plain_ule(circuit: &Circuit) -> Option<Warning> {
    let has_a_cell = circuit.gates.iter().any(|gate| gate.stage.gate.cell().is_some());
    let model = if has_a_cell { Model::TABLES } else { Model::XLE };
    model.check_technology(&circuit.technology).ok()?;
    circuit.gates.iter().find_map(|gate| {
        let lack = model.check_gate(&gate.stage.gate, 0, &circuit.technology).err()?;
        Some(WarningKind::Caveat.saying(format!(
            "The whole circuit is timed by plain ULE, which ignores slew, and not by {}, because of gate {}: {lack}.",
            model.label(),
            gate.name()
        )))
    })
}

/// What had to be assumed where a net is read.
pub fn wiring_warnings(circuit: &Circuit) -> Vec<Warning> {
    let unplaced =
        listed(circuit.unplaced_sinks().iter().map(|(sink, net)| format!("{sink} on {net}")));
    let is_held = |gate: &&Node<NetId>| {
        circuit.reads_only_ideal_inputs(gate)
            && (gate.stage.pinned.is_none() || gate.stage.is_applied())
    };
    let held = listed(circuit.gates.iter().filter(is_held).map(Node::name));
    let unplaced = (!unplaced.is_empty()).then(|| {
        WarningKind::Assumed.saying(format!("No piece of the forked wire ends at these sinks, so each is taken to be at its driver: {unplaced}."))
    });
    let held = (!held.is_empty())
        .then(|| WarningKind::Assumed.saying(format!("These gates read only ideal inputs, so they would grow without end, and are left as they are: {held}. Give each a size, or give its input a driver or the budget.")));
    unplaced.into_iter().chain(held).collect()
}

fn clock_warnings(circuit: &Circuit, timed: &TimedCircuit, units: &Units) -> Vec<Warning> {
    let clocks: BTreeSet<_> = circuit.clock_edges().into_iter().map(|clock| &clock.name).collect();
    let mut warnings = Vec::new();
    if !clocks.is_empty() || circuit.gates.iter().any(|gate| gate.stage.is_clocked()) {
        let which =
            if clocks.is_empty() { String::new() } else { format!(" (from {})", listed(clocks)) };
        warnings.push(WarningKind::Assumed.saying(format!(
            "The netlist has clocks{which} that no constraints describe. Every clock is taken as ideal, with one period, and the ports as having no delay, so the real critical path may be another."
        )));
    }
    if timed.clocking.are_clocks_merged {
        warnings.push(WarningKind::Assumed.saying(format!(
            "The netlist has {}, too many to time apart, so all rising edges are one domain and all falling edges another. A change may slow one clock’s paths, up to the longest path of another clock.",
            counted(circuit.clock_edges().len(), "clock edge")
        )));
    }
    let halves = timed
        .worst_endpoints()
        .into_iter()
        .filter(|end| end.is_half_cycle && !circuit.is_constant(end.net));
    let halves = listed(halves.map(|end| circuit.end_name(end.net)));
    if !halves.is_empty() {
        warnings.push(WarningKind::Caveat.saying(format!(
            "The paths to these endpoints run between opposite clock edges, so they have half a cycle: {halves}. The shortest period is {}. Sizing shortens the longest path, and only keeps these from slowing.",
            units.delay(timed.times().period_ps)
        )));
    }
    warnings
}

fn table_warnings(circuit: &Circuit, timed: &TimedCircuit) -> Vec<Warning> {
    let instance = |net: NetId| circuit.gate(net)?.instance();
    tables::doubts(&timed.graph, &|net| {
        format!("Cell {}", instance(net).unwrap_or(circuit.net_name(net)))
    })
}

/// Names the cells on the critical path that advice leaves alone.
fn name_kept_cells(circuit: &Circuit, timed: &TimedCircuit, freedom: Freedom, advice: &mut Advice) {
    let end = timed.worst_endpoints()[0];
    let mut kept = Vec::new();
    let mut before_ps = 0.0;
    for (net, _) in timed.route_to(end) {
        let delay_ps = timed.arrival_ps(net) - before_ps;
        before_ps = timed.arrival_ps(net);
        let Some(gate) = circuit.cell(net) else { continue };
        let name = gate.instance.clone().unwrap_or_else(|| circuit.net_name(net).into());
        if let Some(why) = freedom.keeps(gate) {
            kept.push((why, gate, name, delay_ps / end.delay_ps.max(1e-9)));
        }
    }
    advice.name_kept_cells(&kept, "the critical path");
    let count_of =
        |kind: Kept| circuit.instances().filter(|gate| freedom.keeps(gate) == Some(kind)).count();
    let counts =
        Kept::ALL.into_iter().map(|kind| (kind, count_of(kind))).filter(|(_, count)| *count > 0);
    let counts = listed(counts.map(|(kind, count)| {
        format!("{} ({})", kept_in_words(kind, count), counted(count, "cell"))
    }));
    if !counts.is_empty() {
        advice.notes.push(format!("Left alone: {counts}."));
    }
}

impl SizedCircuit {
    pub fn advice(&self, units: &Units) -> Advice {
        let OpenCircuit { circuit: best, timed, .. } = &self.best;
        let mut advice = Advice { warnings: self.unfinished(), ..Advice::default() };
        advice.warnings.extend(timing_warnings(&self.best, units));
        if timed.graph.model().needs() == Needs::Fit {
            let mut before = timing_warnings(&self.given, units);
            before.retain(|warning| !advice.warnings.contains(warning));
            advice.warnings.extend(
                before.into_iter().map(|warning| {
                    warning.kind.saying(format!("With the sizes as given: {warning}"))
                }),
            );
        }
        if self.mapped().is_some() {
            self.advise_on_cells(best, timed, &mut advice);
        }
        advice.notes.extend(best.notes.iter().cloned());
        advice
    }

    /// The critical-path loop is only there to be compared with, and often stalls, so it is not
    /// warned of.
    fn unfinished(&self) -> Vec<Warning> {
        let optimiser = ending::of_optimum(self.optimum.ending);
        let search = self.search_ending.and_then(|search| {
            ending::warning(search, "The search for cells", "gained in its last pass")
        });
        optimiser.into_iter().chain(search).collect()
    }

    fn advise_on_cells(&self, best: &Circuit, timed: &TimedCircuit, advice: &mut Advice) {
        let changes = best.instances().filter(|gate| gate.is_changed()).count();
        let change =
            Totals::of(best.instances()).change_from(Totals::of(self.given.circuit.instances()));
        advice.notes.push(format!("{} changed. {change}", counted(changes, "cell")));
        name_kept_cells(best, timed, self.freedom, advice);
        let registers = best.instances().filter(|gate| gate.is_changed() && gate.family.is_clocked);
        let registers = listed(registers.filter_map(|gate| gate.instance.as_deref()));
        if !registers.is_empty() {
            advice.warnings.push(WarningKind::NotTimed.saying(format!("The setup and hold times of these registers change with their cells: {registers}. Only a rough figure for setup was weighed.")));
        }
        if changes > 0 {
            advice.warnings.push(WarningKind::NotTimed.saying("A netlist does not tell its real wires, or when its ports switch. Time the whole design before you keep the changes."));
            advice.warnings.push(WarningKind::NotTimed.saying(HOLD_UNCHECKED));
        }
    }
}

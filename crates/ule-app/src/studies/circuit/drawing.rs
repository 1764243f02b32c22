//! The circuit's drawing, and the sentences under it.

use crate::drawing::Diagram;
use crate::studies::sheet::Sheet;
use ule_core::delay::Needs;
use ule_core::error::quoted;
use ule_core::formats::number::{counted, figure, size};
use ule_core::formats::rich::literal;
use ule_core::formats::units::Units;
use ule_core::model::{Circuit, Input, NetId};
use ule_core::solve::Ending;
use ule_core::timing::{Slacks, Times};
use ule_report::circuit::without_rounding_noise;
use ule_report::circuit_advice::{timing_warnings, wiring_warnings};
use ule_report::ending;
use ule_report::timing::OpenCircuit;

/// `ending` is that of the search for its sizes, if they have just been found.
pub(super) fn draw(
    open: &OpenCircuit,
    ending: Option<Ending>,
    selected: Option<&str>,
    units: &Units,
) -> (Sheet, Diagram) {
    let slacks = Slacks::new(&open.timed);
    let net = selected.and_then(|name| open.circuit.net_called(name));
    let mut notes = headline(open, slacks.times, units);
    notes.extend(selected.map(|name| match net {
        Some(net) => about_net(&open.circuit, &slacks, net, units),
        None => format!("There is no net called {}.", literal(&quoted(name))),
    }));
    let route = net.map(|net| slacks.route_through(net));
    let diagram = Diagram::new(&open.circuit, &open.network, &slacks, route.as_ref(), units);
    let unfinished = ending.and_then(ending::of_optimum);
    let sheet = Sheet {
        notes,
        warnings: wiring_warnings(&open.circuit).into_iter().chain(unfinished).collect(),
        ..Sheet::default()
    };
    (sheet, diagram)
}

fn headline(open: &OpenCircuit, times: Times, units: &Units) -> Vec<String> {
    let OpenCircuit { circuit, network, timed, .. } = open;
    let model = timed.graph.model();
    let delay = units.delay(times.delay_ps);
    let gates = counted(circuit.gates.len(), "gate");
    let area = figure(network.area(&circuit.sizes()));
    let mut notes = vec![format!(
        "**{delay}** at the sizes shown, timed by {}, for {gates} with an area of {area}.",
        model.label()
    )];
    if times.period_ps > times.delay_ps {
        let period = units.delay(times.period_ps);
        notes
            .push(format!("Some paths have half a cycle, so the shortest period is **{period}**."));
    } else if model.needs() == Needs::Fit && !timing_warnings(open, units).is_empty() {
        notes.push("**Out of range:** see Timing.".into());
    }
    notes
}

fn about_net(circuit: &Circuit, slacks: &Slacks, net: NetId, units: &Units) -> String {
    let name = literal(circuit.net_name(net));
    let kind = literal(&circuit.gate(net).map_or("input".into(), |gate| gate.stage.gate.label()));
    let size = if circuit.inputs.get(net.number()).is_some_and(Input::is_ideal) {
        "with no driver".into()
    } else {
        size(circuit.sizes()[net])
    };
    let arrival = units.delay(without_rounding_noise(slacks.timed.arrival_ps(net).max(0.0)));
    let slack = match slacks.slack_ps(net) {
        slack_ps if slack_ps.is_finite() => {
            format!("has {} of slack", units.delay(without_rounding_noise(slack_ps)))
        }
        _ => "reaches no output".into(),
    };
    format!("**{name}**, {kind} {size}, arrives at {arrival} and {slack}.")
}

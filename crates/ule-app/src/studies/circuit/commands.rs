//! What changes a circuit, or takes a path from it.

use super::CircuitReply;
use crate::editor::StoredCircuit;
use ule_core::delay::Network;
use ule_core::error::{Error, Result};
use ule_core::formats::number::counted;
use ule_core::formats::units::Units;
use ule_core::model::{Circuit, Design, PinnedSize};
use ule_core::solve::circuit::CriticalLoop;
use ule_core::timing::Slacks;
use ule_report::circuit::worst_endpoints;
use ule_report::timing::OpenCircuit;
use ule_sta::netlist::paths;

/// The path in a row of the worst ones, or else the worst through the selected net.
pub(super) fn open_path(
    open: &OpenCircuit,
    row: Option<usize>,
    selected: Option<&str>,
    keeps_sizes: bool,
) -> Result<Design> {
    let OpenCircuit { circuit, network, timed, .. } = open;
    let in_row =
        row.and_then(|row| worst_endpoints(circuit, timed).nth(row)).map(|end| timed.route_to(end));
    let through_selected =
        || Some(Slacks::new(timed).route_through(circuit.net_called(selected?)?));
    let route =
        in_row.or_else(through_selected).ok_or_else(|| Error::new("select a gate first"))?;
    let mut design = paths::design_of(circuit, network, &route)?;
    if keeps_sizes {
        let all = circuit.sizes();
        let sizes: Vec<_> =
            route[route.len() - design.stages.len()..].iter().map(|&(net, _)| all[net]).collect();
        design = design.pinned_at(&sizes, PinnedSize::Applied);
    }
    Ok(design)
}

/// The path was sized alone, so other paths may have become slower.
pub(super) fn write_back(open: &OpenCircuit, design: &Design, units: &Units) -> CircuitReply {
    let mut circuit = open.circuit.clone();
    let gates = counted(paths::write_back(&mut circuit, design), "gate");
    let written = OpenCircuit::new(circuit);
    let [before_ps, after_ps] = [open, &written].map(|circuit| circuit.timed.times().delay_ps);
    let change =
        format!("The circuit goes from {} to {}", units.delay(before_ps), units.delay(after_ps));
    let warning = if after_ps > before_ps * (1.0 + 1e-6) {
        ": other paths are now slower. Undo takes it back"
    } else {
        ""
    };
    changed(&written.circuit, format!("Wrote the sizes of {gates} back. {change}{warning}."))
}

/// One round of the critical-path loop.
pub(super) fn step(circuit: &Circuit, units: &Units) -> CircuitReply {
    let free = circuit.clone().released();
    let network = Network::new(&free);
    let mut critical_loop = CriticalLoop::new(&free, &network, &circuit.sizes());
    let before = units.delay(critical_loop.timed.times().delay_ps);
    let route = critical_loop.round();
    let after = units.delay(critical_loop.timed.times().delay_ps);
    let from = free.net_name(route[0].0);
    let to = free.net_name(route[route.len() - 1].0);
    let next = if critical_loop.timed.critical_route() == route {
        "That path is still critical, so the loop ends here."
    } else {
        "Another path is now critical."
    };
    let message = format!(
        "Sized the path from {from} to {to}. By plain ULE the circuit goes from {before} to {after}. {next}"
    );
    changed(&free.clone().pinned_at(&critical_loop.sizes, PinnedSize::Applied), message)
}

fn changed(circuit: &Circuit, message: String) -> CircuitReply {
    CircuitReply::Resized(StoredCircuit::of(circuit), message)
}

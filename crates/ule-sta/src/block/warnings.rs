//! What could make a block's figures wrong.

use super::OpenBlock;
use super::design::Port;
use super::ids::PinId;
use super::timer::{Doubt, MOST_LATCH_PASSES, Timer};
use std::collections::BTreeSet;
use ule_core::delay::SLOW_WIRE_DOUBT;
use ule_core::error::listed;
use ule_core::formats::number::{counted, figure};
use ule_core::warning::{Warning, WarningKind};

impl OpenBlock {
    /// What could make its figures wrong, in sentences. The constraints that were skipped are not
    /// among them. It times nothing, so it may be asked for after each change.
    pub fn warnings(&self) -> Vec<Warning> {
        let timer = &self.timer;
        let block = timer.block();
        let mut warnings = Vec::new();
        if timer.endpoints.iter().all(|endpoint| endpoint.worst.late.is_none()) {
            let words = "No path is constrained, so there is no slack to show.";
            warnings.push(WarningKind::NotTimed.saying(words));
        }
        warnings.extend_from_slice(&self.notes);
        let mut list = |kind: WarningKind, names: Vec<String>, what: &str, words: &str| {
            if !names.is_empty() {
                let count = counted(names.len(), what);
                warnings.push(kind.saying(format!("{words} ({count}): {}.", listed(names))));
            }
        };

        let words = "No clock reaches these, so their paths are not timed";
        list(WarningKind::NotTimed, unclocked_registers(timer), "register", words);

        let ports = block.ports.iter().filter(|port| is_unconstrained(timer, port));
        let words = "These have no input or output delay, so their paths to and from registers are not timed";
        list(WarningKind::NotTimed, ports.map(|port| port.name.clone()).collect(), "port", words);

        let latches = timer.unsettled_latches.iter().map(|&pin| block.pin_name(pin));
        let words = format!(
            "These latches were still borrowing more after {MOST_LATCH_PASSES} passes, so slacks may be too high. A loop of latches through them is probably slower than its clock, and fails"
        );
        list(WarningKind::NotConverged, latches.collect(), "pin", &words);

        let words = "These latches borrow time, which is counted in the delay to their outputs";
        list(WarningKind::Caveat, borrowers(timer), "pin", words);

        let words = "These violate a design rule, but a repair gives them no buffer, since the SDC keeps them, gives their load, or names them at a module’s port";
        list(WarningKind::Violation, kept_nets_in_violation(timer), "net", words);

        let waived = timer
            .endpoints
            .iter()
            .filter(|endpoint| endpoint.worst.early.is_some_and(|check| check.is_waived))
            .map(|endpoint| block.pin_name(endpoint.pin));
        let words = "These enables may change while their gate passes the clock. As in OpenSTA, their hold is checked a period earlier, and so passes";
        list(WarningKind::Caveat, waived.collect(), "pin", words);

        let loops = timer
            .graph
            .loop_arcs
            .iter()
            .map(|&(from, to)| format!("{} to {}", block.pin_name(from), block.pin_name(to)));
        let words = "These close loops of logic, and are not timed";
        list(WarningKind::NotTimed, loops.collect(), "arc", words);

        let drivers = |wanted: Doubt| {
            let doubted = timer.doubts.iter().filter(|(_, doubt)| *doubt == wanted);
            doubted.map(|&(pin, _)| block.pin_name(pin)).collect()
        };
        let words = "These have a load or an input slew beyond the end of their cells’ NLDM delay tables, which are continued in a straight line";
        list(WarningKind::OutOfRange, drivers(Doubt::BeyondTable), "driver", words);
        let words = format!("Each of these {SLOW_WIRE_DOUBT}");
        list(WarningKind::OutOfRange, drivers(Doubt::SlowWire), "driver", &words);
        let words = "The search for Ceff, the load that a cell feels through its wire, did not converge for these. They are timed with their whole load";
        list(WarningKind::NotConverged, drivers(Doubt::CeffNotConverged), "driver", words);
        warnings
    }
}

fn unclocked_registers(timer: &Timer) -> Vec<String> {
    let block = timer.block();
    let is_unclocked = |pin: PinId| {
        block.library_pin(pin).is_some_and(|library_pin| library_pin.is_clock)
            && !timer.is_clocked(pin)
    };
    let registers = block
        .instance_ids()
        .filter(|&id| block.kind(id).is_register() && block.pins_of(id).any(is_unclocked));
    registers.map(|id| block.instances[id].name.clone()).collect()
}

fn is_unconstrained(timer: &Timer, port: &Port) -> bool {
    let block = timer.block();
    let constraints = &timer.graph.constraints;
    let has_cells = block.pins[port.pin].net.is_some_and(|net| {
        !block.nets[net].sinks.is_empty() && !block.nets[net].drivers.is_empty()
    });
    let is_two_way = block.ports_by_name[&port.name].len() > 1;
    let mut named_by_exceptions = constraints
        .exceptions
        .iter()
        .flat_map(|exception| exception.from.iter().chain(&exception.to));
    constraints.port_constraints[port.pin].delays.is_empty()
        && has_cells
        && !is_two_way
        && !timer.carries_clock(port.pin)
        && !timer.graph.is_untimed(port.pin)
        && !named_by_exceptions.any(|points| points.pins.contains(&port.pin))
}

fn borrowers(timer: &Timer) -> Vec<String> {
    let mut names = Vec::new();
    for endpoint in &timer.endpoints {
        if let Some(check) = endpoint.worst.late.filter(|check| check.borrowed_ps > 0.0) {
            let pin = timer.block().pin_name(endpoint.pin);
            names.push(format!("{pin} by {} ps", figure(check.borrowed_ps)));
        }
    }
    names
}

fn kept_nets_in_violation(timer: &Timer) -> Vec<String> {
    let block = timer.block();
    let nets = timer.violations().filter_map(|(pin, ..)| block.whole_net(pin));
    let kept: BTreeSet<_> =
        nets.filter(|net| timer.graph.constraints.kept_nets.contains(net)).collect();
    kept.into_iter().map(|net| block.labels[net].name.clone()).collect()
}

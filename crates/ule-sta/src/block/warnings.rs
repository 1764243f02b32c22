//! What could make a block's figures wrong.

use super::OpenBlock;
use std::collections::BTreeSet;
use ule_core::error::listed;
use ule_core::formats::number::{counted, figure};
use ule_core::warning::{Warning, WarningKind};

impl OpenBlock {
    /// What could make its figures wrong, in sentences. The constraints that were skipped are not
    /// among them.
    pub fn warnings(&self) -> Vec<Warning> {
        let (timer, block) = (&self.timer, self.timer.block());
        let mut warnings = self.notes.clone();
        let mut list = |kind: WarningKind, names: Vec<String>, what: &str, words: &str| {
            warnings.extend((!names.is_empty()).then(|| {
                kind.saying(format!("{words} ({}): {}.", counted(names.len(), what), listed(names)))
            }));
        };
        let is_unclocked = |pin: &crate::block::ids::PinId| {
            block.library_pin(*pin).is_some_and(|own| own.is_clock) && !timer.is_clocked(*pin)
        };
        let registers = block.instance_ids().filter(|&id| {
            block.kind(id).is_register() && block.pins_of(id).any(|pin| is_unclocked(&pin))
        });
        list(
            WarningKind::NotTimed,
            registers.map(|id| block.instances[id].name.clone()).collect(),
            "register",
            "No clock reaches these, so their paths are not timed",
        );
        let constraints = &timer.graph.constraints;
        let is_open = |port: &&crate::block::design::Port| {
            let has_cells = block.pins[port.pin].net.is_some_and(|net| {
                !block.nets[net].sinks.is_empty() && !block.nets[net].drivers.is_empty()
            });
            let is_limited = constraints
                .exceptions
                .iter()
                .flat_map(|own| own.from.iter().chain(&own.to))
                .any(|own| own.pins.contains(&port.pin));
            let is_two_way = block
                .ports
                .get((port.pin.index() + usize::from(port.is_input) * 2).wrapping_sub(1))
                .is_some_and(|twin| twin.name == port.name);
            constraints.surroundings[port.pin].delays.is_empty()
                && has_cells
                && !is_two_way
                && !timer.carries_clock(port.pin)
                && !timer.graph.is_quiet(port.pin)
                && !is_limited
        };
        list(
            WarningKind::NotTimed,
            block.ports.iter().filter(is_open).map(|port| port.name.clone()).collect(),
            "port",
            "These have no input or output delay, so their paths to and from registers are not timed",
        );
        let borrowers = timer.endpoints.iter().filter_map(|end| {
            let borrowed_ps = Some(end.worst.late?.borrowed_ps).filter(|own| *own > 0.0)?;
            Some(format!("{} by {} ps", block.pin_name(end.pin), figure(borrowed_ps)))
        });
        list(
            WarningKind::Caveat,
            borrowers.collect(),
            "pin",
            "These latches borrow time, which is counted in the delay to their outputs",
        );
        let violating_nets = timer.violations().filter_map(|(pin, ..)| block.whole_net(pin));
        let kept: BTreeSet<_> =
            violating_nets.filter(|net| constraints.kept_nets.contains(net)).collect();
        let words = "These are past a limit, but a repair gives them no buffer, since the SDC keeps them, gives their load, or names them at a module’s port";
        list(
            WarningKind::Violation,
            kept.into_iter().map(|net| block.labels[net].name.clone()).collect(),
            "net",
            words,
        );
        let let_off = timer
            .endpoints
            .iter()
            .filter(|end| end.worst.early.is_some_and(|verdict| verdict.is_let_off));
        let words = "These enables may change while their gate passes the clock. As in OpenSTA, their hold is checked a period earlier, and so passes";
        list(
            WarningKind::Caveat,
            let_off.map(|end| block.pin_name(end.pin)).collect(),
            "pin",
            words,
        );
        let loops = timer
            .graph
            .loop_arcs
            .iter()
            .map(|&(from, to)| format!("{} to {}", block.pin_name(from), block.pin_name(to)));
        list(
            WarningKind::NotTimed,
            loops.collect(),
            "arc",
            "These close loops of logic, and are not timed",
        );
        if timer.endpoints.iter().all(|end| end.worst.late.is_none()) {
            warnings.insert(
                0,
                WarningKind::NotTimed
                    .saying("No path is constrained, so there is no slack to show."),
            );
        }
        warnings
    }
}

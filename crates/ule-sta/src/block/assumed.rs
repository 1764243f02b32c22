//! The constraints of a block that has no SDC.

use super::constraints::{Clock, ClockEdge, Constraints, PortConstraints, PortDelay};
use super::design::Block;
use super::ids::{ClockId, PinId};
use crate::clock_network;
use ule_core::error::{Result, listed};
use ule_core::formats::number::short;
use ule_core::model::limits::Range;
use ule_core::model::{EarlyAndLate, Edge, Edges};

/// From 1 ps to 1 s, which is wider than any real clock: it only catches a slip.
const PERIOD_PS: Range = Range { least: 1.0, most: 1e12 };

/// The ports that lead to registers' clock pins. One that gets there through only buffers and
/// inverters is surely a clock, so any others are taken to be enables.
fn clock_ports(block: &Block) -> Vec<PinId> {
    let drivers = |pin: PinId| block.drivers_of(pin).iter().map(|tap| tap.pin);
    let is_clock = |&pin: &PinId| block.library_pin(pin).is_some_and(|pin| pin.is_clock);
    let search = |passes_gates: bool| {
        let drivers_before = |driver: PinId| {
            let Some((instance, place)) = block.place(driver) else { return Vec::new() };
            let kind = block.kind(instance);
            let passes = passes_gates || kind.cell.pins.len() == 2;
            let arcs = kind.arcs_to[place].iter().map(|&arc| &kind.cell.arcs[arc]);
            arcs.filter(|arc| passes && arc.clock_edge.is_none())
                .flat_map(|arc| drivers(block.pin_at(instance, arc.from)))
                .collect()
        };
        let start = block.pin_ids().filter(is_clock).flat_map(drivers).collect();
        let network = clock_network::trace(start, drivers_before);
        network.into_iter().filter(|&pin| block.pins[pin].instance.is_none()).collect::<Vec<_>>()
    };
    Some(search(false)).filter(|ports| !ports.is_empty()).unwrap_or_else(|| search(true))
}

/// Gives what is assumed too, in a sentence.
pub(super) fn constraints(block: &Block, period_ps: f64) -> Result<(Constraints, String)> {
    PERIOD_PS.check("the period", period_ps)?;
    let pins = clock_ports(block);
    let delay = PortDelay {
        clock: Some(ClockEdge { clock: ClockId::new(0), edge: Edge::Rise }),
        delay_ps: EarlyAndLate { early: Edges::default(), late: Edges::new(|_| Some(0.0)) },
        ..PortDelay::default()
    };
    let delays = |port: PinId| Vec::from_iter((!pins.contains(&port)).then(|| delay.clone()));
    let port_constraints = block
        .ports
        .iter()
        .map(|port| PortConstraints { delays: delays(port.pin), ..PortConstraints::default() })
        .collect();
    let names = listed(pins.iter().map(|&pin| block.pin_name(pin)));
    let words = format!(
        "With no SDC, an ideal clock of {} ps is assumed{}{names}. Inputs come at its edge, and unloaded outputs are due by the next.",
        short(period_ps),
        if names.is_empty() { "" } else { " at " }
    );
    let clock = Clock {
        name: "clock".into(),
        period_ps,
        edges_ps: Edges { rise: 0.0, fall: period_ps / 2.0 },
        pins,
        ..Clock::default()
    };
    Ok((Constraints { clocks: vec![clock], port_constraints, ..Constraints::default() }, words))
}

//! What drives each net of a flat netlist, and what the circuit calls that net.

use super::flatten::Flat;
use super::scope::{CONSTANTS, FlatNet, HIGH, UNKNOWN};
use crate::formats::escape::bare;
use crate::formats::verilog::module::Direction;
use std::collections::HashSet;
use ule_core::error::{Error, Result, quoted};
use ule_core::formats::text::line_at;

/// A cell's place in the netlist, and a pin's place in the cell.
pub(super) type CellPin = (usize, usize);

#[derive(Clone, Default)]
pub(super) struct Drivers {
    /// More than one only if all are tri-state.
    pub cells: Vec<CellPin>,
    /// An input, a black box's output or a constant. With cells too, it is a pad's outside.
    pub outside: Option<FlatNet>,
    /// A port or a black box may drive it, or may only read it.
    pub either_way: Option<FlatNet>,
    /// The names in the circuit of what the cells drive, and of what comes from outside.
    pub name: String,
    pub outside_name: String,
}

/// By each set's root.
pub(super) fn find(flat: &Flat, roots: &[FlatNet]) -> Result<Vec<Drivers>> {
    let mut all = vec![Drivers::default(); roots.len()];
    for (index, placed) in flat.cells.iter().enumerate() {
        for (place, (pin, net)) in placed.cell.pins.iter().zip(&placed.nets).enumerate() {
            if let Some(net) = net.filter(|&net| pin.is_output && net > HIGH) {
                all[roots[net]].cells.push((index, place));
            }
        }
    }
    let inward = flat.ports.iter().map(|port| (port, Direction::Input));
    let inward = inward.chain(flat.black_box_pins.iter().map(|pin| (pin, Direction::Output)));
    for (port, driving) in inward.filter(|(port, _)| port.net > HIGH) {
        let drivers = &mut all[roots[port.net]];
        if port.direction == Direction::Inout {
            drivers.either_way.get_or_insert(port.net);
        } else if port.direction == driving {
            // Black boxes may well share a bus.
            let is_shared =
                drivers.outside.replace(port.net).is_some() && driving == Direction::Input;
            if is_shared || !are_tri_state(flat, &drivers.cells) {
                return Err(two_drivers(flat, port.net, &drivers.cells));
            }
        }
    }
    for &(net, level) in flat.nets.ties.iter().chain(&CONSTANTS.map(|level| (level, level))) {
        let drivers = &mut all[roots[net]];
        if !are_tri_state(flat, &drivers.cells) {
            return Err(two_drivers(flat, net, &drivers.cells));
        }
        if drivers.cells.is_empty() {
            drivers.outside = Some(level);
        }
    }
    for drivers in &mut all {
        if are_tri_state(flat, &drivers.cells) {
            drivers.outside = drivers.outside.or(drivers.either_way);
        } else if let [first, _, ..] = drivers.cells[..] {
            return Err(two_drivers(flat, net_at(flat, first), &drivers.cells));
        }
    }
    name_nets(flat, &mut all);
    Ok(all)
}

fn net_at(flat: &Flat, (cell, pin): CellPin) -> FlatNet {
    flat.cells[cell].nets[pin].unwrap_or(UNKNOWN)
}

/// True of none at all.
fn are_tri_state(flat: &Flat, cells: &[CellPin]) -> bool {
    cells
        .iter()
        .map(|&(cell, pin)| &flat.cells[cell].cell.pins[pin])
        .all(|pin| pin.three_state.is_some() || pin.is_inout)
}

fn two_drivers(flat: &Flat, net: FlatNet, cells: &[CellPin]) -> Error {
    let net = cells.first().map_or(net, |&first| net_at(flat, first));
    let names: Vec<_> =
        cells.iter().take(2).map(|&(cell, _)| quoted(&flat.cells[cell].name)).collect();
    let among = if names.is_empty() {
        String::new()
    } else {
        format!(", among them {}", names.join(" and "))
    };
    let net = quoted(&flat.nets.names[net]);
    let line = cells
        .get(1)
        .or(cells.first())
        .map(|&(cell, _)| line_at(flat.text, flat.cells[cell].offset));
    let cause =
        format!("these nets have two drivers: {net}{among}; only tri-state cells can share a net");
    Error::at(line.unwrap_or_default(), cause)
}

/// A net is called what its driver calls it. An escaped name drops its backslash, unless a bus has
/// a bit of that name.
fn name_nets(flat: &Flat, all: &mut [Drivers]) {
    let mut taken = HashSet::new();
    for is_escaped in [false, true] {
        for drivers in all.iter_mut() {
            let inside = drivers.cells.first().map(|&first| net_at(flat, first));
            for (net, name) in
                [(inside, &mut drivers.name), (drivers.outside, &mut drivers.outside_name)]
            {
                let Some(net) = net else { continue };
                let given = &flat.nets.names[net];
                if net <= HIGH {
                    name.clone_from(given);
                } else if given.starts_with('\\') == is_escaped {
                    let plain = [bare(given).to_owned(), given.clone()];
                    let mut choices = plain
                        .into_iter()
                        .chain((2..).map(|count: usize| format!("{given}~{count}")));
                    *name = choices.find(|choice| taken.insert(choice.clone())).unwrap_or_default();
                }
            }
        }
    }
}

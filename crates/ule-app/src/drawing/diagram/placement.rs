//! A cell of a grid for each of a circuit's gates and inputs.
//!
//! Columns are logic levels, and rows come from one sweep of the barycentre method: Sugiyama,
//! Tagawa and Toda, "Methods for Visual Understanding of Hierarchical System Structures" (IEEE
//! Trans. Systems, Man, and Cybernetics, 1981).

use std::collections::{BTreeMap, BTreeSet};
use ule_core::delay::Network;
use ule_core::model::{Circuit, Drive, NetId};
use ule_core::solve::circuit::levels;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Cell {
    pub column: usize,
    pub row: usize,
}

/// For each net. A side input, which is ideal and has one sink, has none: it is only a name at its
/// pin.
pub(super) fn cells(circuit: &Circuit, network: &Network) -> Vec<Option<Cell>> {
    let fanouts = circuit.fanouts();
    let mut sinks = vec![Vec::new(); network.net_count()];
    let mut is_side = vec![false; network.net_count()];
    for gate in network.nets() {
        for (place, pin) in network.pins_of(gate).iter().enumerate() {
            sinks[pin.net].push((gate, place));
            let starts_gate = place == 0
                && circuit.gate(gate).is_some_and(|node| circuit.reads_only_ideal_inputs(node));
            is_side[pin.net] = circuit.drive(pin.net) == Some(Drive::Ideal)
                && fanouts[pin.net] == 1
                && !starts_gate;
        }
    }
    // Each goes just before its first sink, which keeps the wires short.
    let mut columns = levels(network);
    for net in network.nets().rev() {
        columns[net] =
            sinks[net].iter().map(|&(gate, _)| columns[gate] - 1).min().unwrap_or(columns[net]);
    }
    let mut cells: Vec<Option<Cell>> = vec![None; network.net_count()];
    let mut by_column: BTreeMap<usize, Vec<NetId>> = BTreeMap::new();
    for net in network.nets().filter(|&net| !is_side[net]) {
        by_column.entry(columns[net]).or_default().push(net);
    }
    let height = by_column.values().map(Vec::len).max().unwrap_or(0);
    for (&column, nets) in by_column.iter().rev() {
        // Level with its sinks, and in the order of their pins. What nothing reads goes below the
        // rest.
        let wanted = |&net: &NetId| {
            let rows: Vec<_> = sinks[net]
                .iter()
                .filter_map(|&(gate, pin)| {
                    // A pin's place only breaks ties, so it adds under half a row.
                    Some(cells[gate]?.row as f64 + 0.01 * pin.min(40) as f64)
                })
                .collect();
            ((!rows.is_empty()).then(|| rows.iter().sum::<f64>() / rows.len() as f64), net)
        };
        let mut rows: Vec<_> = nets.iter().map(wanted).collect();
        rows.sort_by(|a, b| a.0.unwrap_or(f64::MAX).total_cmp(&b.0.unwrap_or(f64::MAX)));
        let mut first_free = 0;
        for (index, &(wanted, net)) in rows.iter().enumerate() {
            let row =
                (wanted.unwrap_or(0.0) as usize).min(height - (rows.len() - index)).max(first_free);
            first_free = row + 1;
            cells[net] = Some(Cell { column, row });
        }
    }
    move_placed_gates(circuit, &mut cells);
    cells
}

/// Only those gates move, and any that they land on.
fn move_placed_gates(circuit: &Circuit, cells: &mut [Option<Cell>]) {
    let mut taken = BTreeSet::new();
    let mut is_settled = vec![false; cells.len()];
    for (net, gate) in circuit.numbered_gates() {
        if let Some([column, row]) = gate.place {
            cells[net] = Some(take(&mut taken, Cell { column: column.into(), row: row.into() }));
            is_settled[net] = true;
        }
    }
    let displaced: Vec<_> = cells
        .iter_mut()
        .zip(is_settled)
        .filter(|(_, is_settled)| !is_settled)
        .filter_map(|(cell, _)| cell.as_mut().filter(|cell| !taken.insert(**cell)))
        .collect();
    for cell in displaced {
        *cell = take(&mut taken, *cell);
    }
}

/// That cell, or the first free one below it.
fn take(taken: &mut BTreeSet<Cell>, mut cell: Cell) -> Cell {
    while !taken.insert(cell) {
        cell.row += 1;
    }
    cell
}

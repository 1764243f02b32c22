//! A flat netlist as constant propagation sees it: each set of joined nets is a node.

use super::drivers::Drivers;
use super::flatten::Flat;
use super::scope::{FlatNet, HIGH, LOW};
use crate::constant_propagation::{Constants, Netlist};
use crate::formats::liberty::Cell;
use std::collections::BTreeMap;

pub(super) struct Wiring<'a> {
    flat: &'a Flat<'a>,
    roots: &'a [FlatNet],
    /// By each set's root: the cells on it, but for registers.
    cells_at: Vec<Vec<usize>>,
}

/// From ties and tie cells, through logic but not through registers.
pub(super) fn propagate<'a>(
    flat: &'a Flat,
    roots: &'a [FlatNet],
    drivers: &[Drivers],
) -> (Wiring<'a>, Constants<Wiring<'a>>) {
    let logic = || flat.cells.iter().enumerate().filter(|(_, placed)| placed.cell.state.is_empty());
    let mut wiring = Wiring { flat, roots, cells_at: vec![Vec::new(); roots.len()] };
    for (index, placed) in logic() {
        for &net in placed.nets.iter().flatten() {
            wiring.cells_at[roots[net]].push(index);
        }
    }
    let tied = drivers.iter().enumerate().filter_map(|(root, net)| match net.outside {
        Some(level @ (LOW | HIGH)) if net.cells.is_empty() => Some((root, level == HIGH)),
        _ => None,
    });
    let tie_cells = logic()
        .filter(|(_, placed)| placed.cell.pins.iter().all(|pin| pin.is_output))
        .map(|(index, _)| index);
    let constants =
        Constants::propagate(&wiring, roots.len(), tied.collect(), tie_cells, &BTreeMap::new());
    (wiring, constants)
}

impl<'a> Netlist for Wiring<'a> {
    type Instance = usize;
    type CellKey = &'a str;

    fn cell(&self, instance: usize) -> (&'a str, &Cell) {
        let cell = self.flat.cells[instance].cell;
        (&cell.name, cell)
    }

    fn nodes(&self, instance: usize) -> impl Iterator<Item = Option<usize>> {
        self.flat.cells[instance].nets.iter().map(|net| net.map(|net| self.roots[net]))
    }

    /// A tri-state or two-way pin may share its net, so it does not settle it.
    fn held_by(&self, instance: usize, output: usize) -> Option<usize> {
        let placed = &self.flat.cells[instance];
        let pin = &placed.cell.pins[output];
        let net = placed.nets[output].filter(|&net| net > HIGH)?;
        (pin.three_state.is_none() && !pin.is_inout).then(|| self.roots[net])
    }

    fn wired_from(&self, _: usize) -> impl Iterator<Item = usize> {
        std::iter::empty()
    }

    fn sinks(&self, node: usize) -> impl Iterator<Item = usize> {
        self.cells_at[node].iter().copied()
    }
}

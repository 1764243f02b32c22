//! The nets that constants hold at one level, and the paths that those block.

use super::drivers::{CellPin, Drivers};
use super::flatten::Flat;
use super::scope::{FlatNet, HIGH, LOW};
use crate::formats::liberty::{Cell, Truth};
use std::collections::{HashMap, HashSet};

/// What some pins' levels leave of one output.
#[derive(Clone, Default)]
struct Outcome {
    level: Option<bool>,
    /// The pins that cannot make it switch.
    blocked: Vec<usize>,
}

pub(super) struct Levels {
    /// By each set's root.
    of_nets: Vec<Option<bool>>,
    /// An output, and the place of a pin of its cell that cannot make it switch.
    blocked: HashSet<(CellPin, usize)>,
}

/// The rows of a truth table that agree with the pins' levels.
fn open_rows(truth: &Truth, cell: &Cell, levels: &[Option<bool>]) -> Vec<usize> {
    let level = |name: &String| levels[cell.pins.iter().position(|pin| pin.name == *name)?];
    let known: Vec<_> = truth.variables.iter().map(level).collect();
    let agrees = |row: &usize| {
        known.iter().enumerate().all(|(bit, level)| *level != Some(row >> bit & 1 == 0))
    };
    (0..truth.rows.len()).filter(agrees).collect()
}

fn outcome(cell: &Cell, output: usize, levels: &[Option<bool>]) -> Outcome {
    let pin = &cell.pins[output];
    let [function, release] =
        [&pin.function, &pin.three_state].map(|text| Truth::parse(text.as_deref()?).ok());
    let is_off = release
        .as_ref()
        .is_some_and(|truth| open_rows(truth, cell, levels).iter().all(|&row| truth.rows[row]));
    let rows = function.as_ref().map(|truth| (truth, open_rows(truth, cell, levels)));
    let has_no_effect = |name: &String| {
        let Some((truth, rows)) = &rows else { return false };
        let bit = truth.variables.iter().position(|variable| variable == name);
        !release.as_ref().is_some_and(|release| release.variables.contains(name))
            && bit.is_some_and(|bit| {
                rows.iter().all(|&row| truth.rows[row] == truth.rows[row ^ 1 << bit])
            })
    };
    let is_blocked =
        |&place: &usize| is_off || levels[place].is_some() || has_no_effect(&cell.pins[place].name);
    let level = rows.as_ref().filter(|_| pin.three_state.is_none() && !pin.is_inout).and_then(
        |(truth, rows)| {
            let first = truth.rows[*rows.first()?];
            rows.iter().all(|&row| truth.rows[row] == first).then_some(first)
        },
    );
    Outcome { level, blocked: (0..cell.pins.len()).filter(is_blocked).collect() }
}

impl Levels {
    /// Constants pass through logic, but not through a register.
    pub fn new(flat: &Flat, roots: &[FlatNet], drivers: &[Drivers]) -> Self {
        let tied = |net: &Drivers| net.outside.filter(|_| net.cells.is_empty());
        let level = |net| tied(net).filter(|net| [LOW, HIGH].contains(net)).map(|net| net == HIGH);
        let mut all =
            Self { of_nets: drivers.iter().map(level).collect(), blocked: HashSet::new() };
        let mut sinks = vec![Vec::new(); roots.len()];
        let mut waiting = Vec::new();
        for (index, placed) in
            flat.cells.iter().enumerate().filter(|(_, placed)| placed.cell.state.is_empty())
        {
            for &net in placed.nets.iter().flatten() {
                sinks[roots[net]].push(index);
            }
            let is_tie_cell = placed.cell.pins.iter().all(|pin| pin.is_output);
            if is_tie_cell
                || placed.nets.iter().flatten().any(|&net| all.of_nets[roots[net]].is_some())
            {
                waiting.push(index);
            }
        }
        let mut known = HashMap::new();
        while let Some(index) = waiting.pop() {
            let cell = flat.cells[index].cell;
            let nets = &flat.cells[index].nets;
            let levels: Vec<_> = nets.iter().map(|net| all.of_nets[roots[(*net)?]]).collect();
            for (place, net) in
                nets.iter().enumerate().filter(|(place, _)| cell.pins[*place].is_output)
            {
                let Some(root) = net.filter(|&net| net > HIGH).map(|net| roots[net]) else {
                    continue;
                };
                let key = (&cell.name, place, levels.clone());
                let found = known.entry(key).or_insert_with(|| outcome(cell, place, &levels));
                all.blocked.extend(found.blocked.iter().map(|&pin| ((index, place), pin)));
                if found.level.is_some() && all.of_nets[root].is_none() {
                    all.of_nets[root] = found.level;
                    waiting.append(&mut sinks[root]);
                }
            }
        }
        all
    }

    pub fn is_constant(&self, root: FlatNet) -> bool {
        self.of_nets[root].is_some()
    }

    pub(crate) fn blocks(&self, output: CellPin, pin: usize) -> bool {
        self.blocked.contains(&(output, pin))
    }
}

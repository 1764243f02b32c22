//! Constant propagation: the pins that ties and case analysis hold at one level, and the timing
//! arcs that they block. It serves both a circuit and a block.
//!
//! It is three-valued logic simulation with a worklist. Each function is tried over every row of
//! its truth table that the known levels allow, so `A | !A` is high whatever `A` is.

use crate::formats::liberty::{Cell, Pin, TimingArc, Truth};
use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::hash::Hash;
use std::rc::Rc;

/// None for a pin that can switch.
type Level = Option<bool>;

/// What constants spread through. A *node* has one level: it is a net in a circuit, and a pin in a
/// block, where case analysis can hold one pin of a net alone.
pub(crate) trait Netlist {
    type Instance: Copy;
    /// Tells one library cell from another.
    type CellKey: Eq + Hash;

    fn cell(&self, instance: Self::Instance) -> (Self::CellKey, &Cell);
    /// By pin of the cell. None for one that is not connected.
    fn nodes(&self, instance: Self::Instance) -> impl Iterator<Item = Option<usize>>;
    /// The node that takes an output's level, if any does.
    fn held_by(&self, instance: Self::Instance, output: usize) -> Option<usize>;
    /// The nodes that a wire gives this one's level.
    fn wired_from(&self, node: usize) -> impl Iterator<Item = usize>;
    /// The instances whose outputs may follow from this node's level.
    fn sinks(&self, node: usize) -> impl Iterator<Item = Self::Instance>;
}

pub(crate) struct Constants<N: Netlist> {
    /// By node. One that is added later has none.
    levels: Vec<Level>,
    effects: RefCell<Effects<N::CellKey>>,
}

/// Instances of one cell with the same levels share an effect.
type Effects<CellKey> = HashMap<(CellKey, Vec<Level>), Rc<Effect>>;

impl<N: Netlist> Constants<N> {
    /// `found` has the nodes that are tied. Case analysis overrides whatever else reaches a node.
    pub fn propagate(
        netlist: &N,
        node_count: usize,
        mut found: Vec<(usize, bool)>,
        tie_cells: impl Iterator<Item = N::Instance>,
        case_analysis: &BTreeMap<usize, bool>,
    ) -> Self {
        let mut constants = Self { levels: vec![None; node_count], effects: RefCell::default() };
        for instance in tie_cells {
            constants.add_outputs(netlist, instance, &mut found);
        }
        found.extend(case_analysis.iter().map(|(&node, &level)| (node, level)));
        while let Some((node, level)) = found.pop() {
            if constants.levels[node].is_some() {
                continue;
            }
            let level = case_analysis.get(&node).copied().unwrap_or(level);
            constants.levels[node] = Some(level);
            found.extend(netlist.wired_from(node).map(|other| (other, level)));
            for instance in netlist.sinks(node) {
                constants.add_outputs(netlist, instance, &mut found);
            }
        }
        constants
    }

    fn add_outputs(&self, netlist: &N, instance: N::Instance, found: &mut Vec<(usize, bool)>) {
        for (place, output) in self.effect_at(netlist, instance).outputs.iter().enumerate() {
            found.extend(
                output.level.and_then(|level| Some((netlist.held_by(instance, place)?, level))),
            );
        }
    }

    pub fn is_constant(&self, node: usize) -> bool {
        self.levels.get(node).is_some_and(Option::is_some)
    }

    /// None if every pin of the instance can switch.
    pub fn effect(&self, netlist: &N, instance: N::Instance) -> Option<Rc<Effect>> {
        let has_constant = netlist.nodes(instance).flatten().any(|node| self.is_constant(node));
        has_constant.then(|| self.effect_at(netlist, instance))
    }

    fn effect_at(&self, netlist: &N, instance: N::Instance) -> Rc<Effect> {
        let (key, cell) = netlist.cell(instance);
        let levels = netlist.nodes(instance).map(|node| *self.levels.get(node?)?).collect();
        let mut effects = self.effects.borrow_mut();
        let effect = effects.entry((key, levels));
        effect.or_insert_with_key(|(_, levels)| HeldCell { cell, levels }.effect().into()).clone()
    }
}

/// Which edges get along an arc.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Passing {
    None,
    Only { inverts: bool },
    All,
}

/// What constant inputs do to a cell.
pub(crate) struct Effect {
    /// By pin. An input's is empty.
    outputs: Vec<Output>,
    pub arcs: Vec<Passing>,
    pub has_checks: Vec<bool>,
}

#[derive(Default)]
struct Output {
    level: Level,
    /// It has let go of its net.
    is_off: bool,
    /// The pins in its function that can no longer change it.
    masked: Vec<usize>,
}

impl Effect {
    /// Whether a pin cannot make an output switch, by the output's functions alone. A circuit asks
    /// this, and not `arcs`, since it keeps all the `when` arcs of a pin as one.
    pub(crate) fn blocks(&self, pin: usize, output: usize) -> bool {
        self.outputs[output].is_off || self.outputs[output].masked.contains(&pin)
    }
}

/// A cell, with the level of each of its pins.
struct HeldCell<'a> {
    cell: &'a Cell,
    levels: &'a [Level],
}

fn parsed(function: &Option<String>) -> Option<Truth> {
    Truth::parse(function.as_deref()?).ok()
}

impl HeldCell<'_> {
    fn place_of(&self, name: &str) -> Option<usize> {
        self.cell.pins.iter().position(|pin| pin.name == name)
    }

    /// The results in those of some rows that agree with the pins' levels.
    fn results(&self, truth: &Truth, rows: impl Iterator<Item = usize>) -> Vec<bool> {
        let known: Vec<_> =
            truth.variables.iter().map(|name| self.levels[self.place_of(name)?]).collect();
        let agrees = |row: &usize| {
            known.iter().enumerate().all(|(bit, level)| *level != Some(row >> bit & 1 == 0))
        };
        rows.filter(agrees).map(|row| truth.rows[row]).collect()
    }

    /// None unless the levels settle it.
    fn value(&self, function: &Option<String>) -> Level {
        let truth = parsed(function)?;
        let results = self.results(&truth, 0..truth.rows.len());
        results.first().copied().filter(|first| !results.contains(&!first))
    }

    /// From one of a function's variables to its result.
    fn passing(&self, truth: &Truth, input: &str) -> Passing {
        let inversions = self.results(truth, truth.sensitive_rows(input));
        match (inversions.contains(&true), inversions.contains(&false)) {
            (false, false) => Passing::None,
            (true, true) => Passing::All,
            (inverts, _) => Passing::Only { inverts },
        }
    }

    fn output(&self, pin: &Pin) -> Output {
        let is_released = self.value(&pin.three_state);
        let drives = pin.three_state.is_none() || is_released == Some(false);
        let enables = parsed(&pin.three_state).map_or(Vec::new(), |truth| truth.variables);
        let masked = parsed(&pin.function).map_or(Vec::new(), |truth| {
            let is_masked = |name: &&String| {
                !enables.contains(name) && self.passing(&truth, name) == Passing::None
            };
            truth
                .variables
                .iter()
                .filter(is_masked)
                .filter_map(|name| self.place_of(name))
                .collect()
        });
        Output {
            level: self.value(&pin.function).filter(|_| drives),
            is_off: is_released == Some(true),
            masked,
        }
    }

    fn effect(&self) -> Effect {
        let Cell { pins, arcs, checks, .. } = self.cell;
        let output = |pin: &Pin| if pin.is_output { self.output(pin) } else { Output::default() };
        let outputs: Vec<_> = pins.iter().map(output).collect();
        let conditions: Vec<_> = arcs.iter().map(|arc| self.value(&arc.when)).collect();
        let passing = |(arc, condition): (&TimingArc, &Level)| {
            // An arc with no `when` is the default, which gives way to one whose `when` holds.
            let replaces = |(other, holds): (&TimingArc, &Level)| {
                *holds == Some(true) && (other.from, other.to) == (arc.from, arc.to)
            };
            if *condition == Some(false)
                || (arc.when.is_none() && arcs.iter().zip(&conditions).any(replaces))
                || (!arc.is_three_state && outputs[arc.to].is_off)
            {
                return Passing::None;
            }
            let input = &pins[arc.from].name;
            let is_logic = arc.clock_edge.is_none() && !arc.is_three_state;
            parsed(&pins[arc.to].function)
                .filter(|truth| is_logic && truth.variables.contains(input))
                .map_or(Passing::All, |truth| self.passing(&truth, input))
        };
        Effect {
            arcs: arcs.iter().zip(&conditions).map(passing).collect(),
            has_checks: checks.iter().map(|check| self.value(&check.when) != Some(false)).collect(),
            outputs,
        }
    }
}

//! Pins that never switch, and the arcs that they block.

use crate::block::cells::CellType;
use crate::block::constraints::Constraints;
use crate::block::design::Block;
use crate::block::ids::{CellId, InstanceId, PinId};
use crate::formats::liberty::Truth;
use std::collections::HashMap;
use std::rc::Rc;

/// Which edges get along an arc.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Passing {
    None,
    Only { inverts: bool },
    All,
}

/// What constant inputs do to a cell.
pub(super) struct Effect {
    /// By pin.
    outputs: Vec<Option<bool>>,
    pub arcs: Vec<Passing>,
    pub has_checks: Vec<bool>,
}

/// A function, and its rows that agree with the pins' levels.
fn possible_rows(
    function: &str,
    kind: &CellType,
    levels: &[Option<bool>],
) -> Option<(Truth, Vec<bool>)> {
    let truth = Truth::parse(function).ok()?;
    let known: Vec<_> = truth.variables.iter().map(|name| levels[kind.place_of(name)?]).collect();
    let agrees = |row: usize| {
        known
            .iter()
            .enumerate()
            .all(|(bit, level)| level.is_none_or(|level| level == (row >> bit & 1 == 1)))
    };
    let are_possible = (0..truth.rows.len()).map(agrees).collect();
    Some((truth, are_possible))
}

/// None unless the levels settle it.
fn value(function: &Option<String>, kind: &CellType, levels: &[Option<bool>]) -> Option<bool> {
    let (truth, are_possible) = possible_rows(function.as_deref()?, kind, levels)?;
    let mut values = truth
        .rows
        .iter()
        .zip(are_possible)
        .filter(|(_, is_possible)| *is_possible)
        .map(|(value, _)| *value);
    values.next().filter(|&first| values.all(|other| other == first))
}

impl Effect {
    fn new(kind: &CellType, levels: &[Option<bool>]) -> Self {
        let cell = &kind.cell;
        let value = |function: &Option<String>| value(function, kind, levels);
        let drives = |pin: &crate::formats::liberty::Pin| {
            pin.three_state.is_none() || value(&pin.three_state) == Some(false)
        };
        let conditions: Vec<_> = cell.arcs.iter().map(|arc| value(&arc.when)).collect();
        let passing = |(arc, condition): (&crate::formats::liberty::TimingArc, &Option<bool>)| {
            let is_twin = |other: &crate::formats::liberty::TimingArc| {
                (other.from, other.to) == (arc.from, arc.to)
            };
            let gives_way = arc.when.is_none()
                && cell
                    .arcs
                    .iter()
                    .zip(&conditions)
                    .any(|(other, holds)| *holds == Some(true) && is_twin(other));
            let output = &cell.pins[arc.to];
            if *condition == Some(false)
                || gives_way
                || (!arc.is_three_state && value(&output.three_state) == Some(true))
            {
                return Passing::None;
            }
            let input = &cell.pins[arc.from].name;
            let function = output
                .function
                .as_deref()
                .filter(|_| arc.clock_edge.is_none() && !arc.is_three_state);
            let rows = function.and_then(|function| possible_rows(function, kind, levels));
            let Some((truth, are_possible)) =
                rows.filter(|(truth, _)| truth.variables.contains(input))
            else {
                return Passing::All;
            };
            let mut inversions = truth
                .sensitive_rows(input)
                .filter(|&row| are_possible[row])
                .map(|row| truth.rows[row]);
            match inversions.next() {
                None => Passing::None,
                Some(inverts) if inversions.all(|other| other == inverts) => {
                    Passing::Only { inverts }
                }
                Some(_) => Passing::All,
            }
        };
        Self {
            outputs: cell
                .pins
                .iter()
                .map(|pin| value(&pin.function).filter(|_| pin.is_output && drives(pin)))
                .collect(),
            arcs: cell.arcs.iter().zip(&conditions).map(passing).collect(),
            has_checks: cell.checks.iter().map(|check| value(&check.when) != Some(false)).collect(),
        }
    }
}

type Effects = HashMap<(CellId, Vec<Option<bool>>), Rc<Effect>>;

pub(super) struct Levels {
    /// By pin. A pin that has been added has none.
    levels: Vec<Option<bool>>,
    effects: std::cell::RefCell<Effects>,
}

impl Levels {
    /// From ties, tie cells and case analysis, through logic but not through registers.
    pub fn new(block: &Block, constraints: &Constraints) -> Self {
        let mut own = Self { levels: vec![None; block.pins.len()], effects: Default::default() };
        let mut found: Vec<(PinId, bool)> = Vec::new();
        for net in block.net_ids() {
            found.extend(
                block.nets[net]
                    .sinks
                    .iter()
                    .filter_map(|tap| Some((tap.pin, block.labels[net].level?))),
            );
        }
        for instance in block.instance_ids().filter(|&own| block.kind(own).cell.arcs.is_empty()) {
            found.extend(own.settled_outputs(block, instance));
        }
        found.extend(constraints.levels.iter().map(|(&pin, &level)| (pin, level)));
        while let Some((pin, level)) = found.pop() {
            if own.levels[pin].is_some() {
                continue;
            }
            let level = constraints.levels.get(&pin).copied().unwrap_or(level);
            own.levels[pin] = Some(level);
            if block.drivers_of(pin).len() == 1 {
                found.extend(block.sinks_of(pin).iter().map(|tap| (tap.pin, level)));
            }
            if let Some(instance) = block.pins[pin].instance.filter(|_| !block.pins[pin].is_driver)
            {
                found.extend(own.settled_outputs(block, instance));
            }
        }
        own
    }

    fn settled_outputs(&self, block: &Block, instance: InstanceId) -> Vec<(PinId, bool)> {
        let effect = self.effect_at(block, instance);
        block
            .pins_of(instance)
            .zip(&effect.outputs)
            .filter_map(|(pin, level)| Some((pin, (*level)?)))
            .collect()
    }

    pub fn of(&self, pin: PinId) -> Option<bool> {
        self.levels.get(pin.index()).copied().flatten()
    }

    /// None if every pin of the instance can switch.
    pub(crate) fn effect(&self, block: &Block, instance: InstanceId) -> Option<Rc<Effect>> {
        block
            .pins_of(instance)
            .any(|pin| self.of(pin).is_some())
            .then(|| self.effect_at(block, instance))
    }

    fn effect_at(&self, block: &Block, instance: InstanceId) -> Rc<Effect> {
        let key = (
            block.instances[instance].cell,
            block.pins_of(instance).map(|pin| self.of(pin)).collect(),
        );
        let mut effects = self.effects.borrow_mut();
        effects
            .entry(key)
            .or_insert_with_key(|(_, levels)| Effect::new(block.kind(instance), levels).into())
            .clone()
    }
}

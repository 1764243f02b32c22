//! Timing exceptions. As in OpenSTA, a *tag* keeps apart the paths that are checked differently:
//! by their clocks, and by the exceptions that they may be on.

use super::state::TagId;
use crate::block::constraints::{ClockEdge, Exception, Rule};
use crate::block::ids::PinId;
use std::collections::HashMap;
use ule_core::model::{EarlyLate, Edge};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Signal {
    Clock,
    /// A clock that has gone through a register, on its way to a generated clock's pin.
    Divided,
    Data,
    /// Data from an input, where its clock's source latency has a range. As in OpenSTA, it gets no
    /// CRPR credit for that.
    Outside,
    /// From an input with no delay, or a register with no clock. Only an output, or a limit on its
    /// delay, checks it.
    Unclocked,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Tag {
    pub signal: Signal,
    /// None for an input delay that names no clock.
    pub clock: Option<ClockEdge>,
    pub is_propagated: bool,
    /// The last pin on a clock's way that has a latency of its own.
    pub latency_pin: Option<PinId>,
}

impl Tag {
    pub(crate) fn is_clock(self) -> bool {
        matches!(self.signal, Signal::Clock | Signal::Divided)
    }
}

/// Each exception that a path has begun, with how many of its `-through` lists it has passed.
type Progress = Vec<(usize, usize)>;

#[derive(Default)]
pub(super) struct Tags {
    tags: Vec<(Tag, Progress)>,
    ids: HashMap<(Tag, Progress), TagId>,
}

impl Tags {
    pub fn id(&mut self, tag: Tag, progress: Progress) -> TagId {
        *self.ids.entry((tag, progress)).or_insert_with_key(|key| {
            self.tags.push(key.clone());
            TagId(self.tags.len() as u32 - 1)
        })
    }

    pub fn tag(&self, id: TagId) -> Tag {
        self.tags[id.0 as usize].0
    }

    pub fn progress(&self, id: TagId) -> &[(usize, usize)] {
        &self.tags[id.0 as usize].1
    }
}

/// The exceptions, by the pins that they name.
#[derive(Default)]
pub(super) struct Exceptions {
    starting: HashMap<PinId, Vec<usize>>,
    /// Each with the number of the list that has the pin.
    passing: HashMap<PinId, Progress>,
    /// Of those that no pin on the way need begin: those that end at a pin, and those that may end
    /// anywhere.
    ending: HashMap<PinId, Vec<usize>>,
    general: Vec<usize>,
}

/// What the exceptions make of one path's check.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct MatchedExceptions {
    pub rule: Option<Rule>,
    /// For hold, the multicycle of the setup check, which moves it too.
    pub setup_cycles: Option<Rule>,
}

/// Of two that apply, the greater holds: by its kind, and then by how closely it names the path.
/// That is SDC's order of precedence, and the tests hold it to OpenSTA's.
fn priority(exception: &Exception) -> impl Ord + use<> {
    let kind = match exception.rule {
        Rule::Multicycle { .. } => 0,
        Rule::Delay { .. } => 1,
        Rule::False => 2,
    };
    let [from, to] = [&exception.from, &exception.to]
        .map(|points| points.as_ref().map(|points| !points.pins.is_empty()));
    (
        kind,
        from == Some(true),
        to == Some(true),
        !exception.through.is_empty(),
        from.is_some(),
        to.is_some(),
    )
}

impl Exceptions {
    pub fn new(all: &[Exception]) -> Self {
        let mut by_pin = Self::default();
        for (index, exception) in all.iter().enumerate() {
            for &pin in exception.from.iter().flat_map(|from| &from.pins) {
                by_pin.starting.entry(pin).or_default().push(index);
            }
            for (list, through) in exception.through.iter().enumerate() {
                for &pin in &through.pins {
                    by_pin.passing.entry(pin).or_default().push((index, list));
                }
            }
            if exception.through.is_empty()
                && exception.from.as_ref().is_none_or(|from| !from.clocks.is_empty())
            {
                match exception.to.as_ref().filter(|to| to.clocks.is_empty()) {
                    Some(to) => {
                        for &pin in &to.pins {
                            by_pin.ending.entry(pin).or_default().push(index);
                        }
                    }
                    None => by_pin.general.push(index),
                }
            }
        }
        by_pin
    }

    pub fn is_passed_at(&self, pin: PinId) -> bool {
        !self.passing.is_empty() && self.passing.contains_key(&pin)
    }

    /// None if the path is false wherever it ends.
    fn unless_false(all: &[Exception], mut progress: Progress) -> Option<Progress> {
        let is_false = |&(index, passed): &(usize, usize)| {
            let Exception { rule, early_late, through, to, end_edge, .. } = &all[index];
            *rule == Rule::False
                && early_late.is_none()
                && to.is_none()
                && end_edge.is_none()
                && passed == through.len()
        };
        progress.sort_unstable();
        progress.dedup();
        (!progress.iter().any(is_false)).then_some(progress)
    }

    /// For a path that starts at a port, or at a register's clock and its output.
    pub fn start(&self, all: &[Exception], pins: &[(PinId, Edge)]) -> Option<Progress> {
        let begun = pins.iter().flat_map(|&(pin, edge)| {
            let named = self.starting.get(&pin).into_iter().flatten().copied();
            named.filter(move |&index| {
                all[index].from.as_ref().is_some_and(|from| from.has_pin(pin, edge))
            })
        });
        Self::unless_false(all, begun.map(|index| (index, 0)).collect())
    }

    pub fn pass(
        &self,
        all: &[Exception],
        tags: &mut Tags,
        id: TagId,
        pin: PinId,
        edge: Edge,
    ) -> Option<TagId> {
        let (tag, before) = (tags.tag(id), tags.progress(id));
        let mut progress = before.to_vec();
        for &(index, list) in
            self.passing.get(&pin).into_iter().flatten().filter(|_| !tag.is_clock())
        {
            let exception = &all[index];
            let known = before.iter().position(|(begun, _)| *begun == index);
            let may_begin = exception.from.as_ref().is_none_or(|from| from.has_clock(tag.clock));
            if known.map(|place| before[place].1).or(may_begin.then_some(0)) == Some(list)
                && exception.through[list].has_pin(pin, edge)
            {
                match known {
                    Some(place) => progress[place].1 += 1,
                    None => progress.push((index, 1)),
                }
            }
        }
        Self::unless_false(all, progress).map(|progress| tags.id(tag, progress))
    }

    /// For a path with this tag that ends with this edge at this pin.
    pub fn matched(
        &self,
        all: &[Exception],
        tags: &Tags,
        id: TagId,
        (pin, edge): (PinId, Edge),
        capture: Option<ClockEdge>,
        early_late: EarlyLate,
    ) -> MatchedExceptions {
        if all.is_empty() {
            return MatchedExceptions::default();
        }
        let clock = tags.tag(id).clock;
        let complete = tags
            .progress(id)
            .iter()
            .filter(|&&(index, passed)| passed == all[index].through.len())
            .map(|(index, _)| index);
        let unbegun = self.ending.get(&pin).into_iter().flatten().chain(&self.general);
        let unbegun = unbegun
            .filter(|&&index| all[index].from.as_ref().is_none_or(|from| from.has_clock(clock)));
        let ends_here = |index: &&usize| {
            let Exception { to, end_edge, .. } = &all[**index];
            end_edge.is_none_or(|wanted| wanted == edge)
                && to.as_ref().is_none_or(|to| to.has_pin(pin, edge) || to.has_clock(capture))
        };
        let applying = complete.chain(unbegun).filter(ends_here);
        let first = |is_meant: &dyn Fn(&Exception) -> bool| {
            applying
                .clone()
                .filter(|&&index| is_meant(&all[index]))
                .max_by_key(|&&index| (priority(&all[index]), index))
                .map(|&index| all[index].rule)
        };
        MatchedExceptions {
            rule: first(&|exception| exception.early_late.is_none_or(|only| only == early_late)),
            setup_cycles: first(&|exception| {
                early_late == EarlyLate::Early
                    && exception.early_late == Some(EarlyLate::Late)
                    && matches!(exception.rule, Rule::Multicycle { .. })
            }),
        }
    }
}

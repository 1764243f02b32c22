//! The best library cell for each stage.
//!
//! Going from the input, all that matters downstream about the cells so far is the arrivals and
//! slews that they leave at the next cell. A choice that is no better in any of these than another
//! is dropped, so the search is exact for tables that rise with slew, as long as the choices that
//! are left fit in the beam.
//!
//! This is dynamic programming with dominance pruning, as in van Ginneken's buffer insertion (ISCAS
//! 1990), but run forwards, with slews, and cut to a beam.

use super::ending::{Ending, Status};
use super::tilos;
use crate::error::{Error, Result};
use crate::model::cells::CellGate;
use crate::model::fit::{Edge, Edges};
use crate::model::freedom::Freedom;
use crate::model::{Design, PinnedSize};
use crate::timing::Signals;
use crate::timing::cell_path::CellPath;
use std::collections::BTreeSet;

/// Far more than any real path has. TILOS, which runs beside the search, takes time as its square.
pub const MAX_STAGES: usize = 500;
/// The labels that are kept for each cell of each stage. A judgement: the time grows with it, and a
/// narrower beam is likelier to lose the best cells.
pub const BEAM: usize = 24;
/// Table look-ups, which bound the time: the beam narrows on a long path of large families. It is a
/// count, so that a result does not depend on the machine.
const MOST_WORK: usize = 1_500_000;
/// The cost of a design-rule violation by the limit's whole value. At a millisecond, it outweighs
/// any delay.
const FAULT_PS: f64 = 1e9;
/// A new violation, or a worse one, costs this many times an old one, so that none is made to fix
/// another. Any large figure would do.
const NEW_FAULT_WEIGHT: f64 = 1e3;
/// The paths into a flip-flop are unseen. To be changed, it must gain this share of the path, and
/// any growth in setup time. The share is a judgement of what is worth that risk.
const LAUNCH_GAIN: f64 = 0.01;
/// Roughly the part of a slew that turns into delay in the next cell. It only ranks the labels, so
/// it matters only when the beam is full.
const SLEW_TO_DELAY: f64 = 0.25;

/// What the choice must keep to.
#[derive(Debug, Clone, Copy, PartialEq, Default, serde::Serialize, serde::Deserialize)]
pub struct Rules {
    pub freedom: Freedom,
    pub shared_nets: SharedNets,
}

/// What to do about a net whose other sinks' paths are not in view.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
pub enum SharedNets {
    /// On a path that fails, a change must gain more time than such nets lose
    #[default]
    Weigh,
    /// No such net may switch later than it did
    Spare,
    /// Take the fastest cells for this path alone
    Ignore,
}

impl Rules {
    /// Where the report shows no failure, the other sinks are taken to have time to spare too.
    pub fn shared_nets_of(self, design: &Design) -> SharedNets {
        let fails = design
            .origin
            .as_ref()
            .and_then(|origin| origin.slack)
            .is_some_and(|slack| !slack.is_met);
        if self.shared_nets == SharedNets::Weigh && !fails {
            SharedNets::Ignore
        } else {
            self.shared_nets
        }
    }
}

pub struct Chooser<'a> {
    pub path: CellPath<'a>,
    rules: Rules,
    /// For each stage, the members that it may have, weakest first.
    options: Vec<Vec<usize>>,
    /// An edge that the design does not name counts only once it would be slower than it was.
    allowance_ps: Edges<f64>,
}

#[derive(Clone, Copy)]
struct Label {
    signals: Signals,
    faults: f64,
    area: f64,
    /// The option and the label that the stage before had.
    from: (usize, usize),
}

/// A label's faults, four arrivals and two slews. Less is better in each.
type Figures = [f64; 7];

fn dominates(rival: &Figures, figures: &Figures) -> bool {
    rival.iter().zip(figures).all(|(rival, figure)| rival <= figure)
}

impl Label {
    fn figures(&self) -> Figures {
        let [rise, fall] = Edge::BOTH.map(|edge| self.signals.after(edge));
        let slews_ps = self.signals.slews.times_ps;
        [self.faults, rise.rise, rise.fall, fall.rise, fall.fall, slews_ps.rise, slews_ps.fall]
    }
}

/// The members that a stage may have.
fn options(design: &Design, index: usize, gate: &CellGate, freedom: Freedom) -> Vec<usize> {
    let stage = &design.stages[index];
    // The first cell's input is a load that the path does not pay for, unless it is a clock pin.
    let is_free = stage.pinned.is_none() || (stage.is_clocked() && stage.is_applied());
    if !is_free || freedom.keeps(gate).is_some() {
        return vec![gate.member];
    }
    let sizes = stage.min_size.unwrap_or(0.0)..=stage.max_size.unwrap_or(f64::INFINITY);
    let edges = |member: usize| {
        let transitions = &gate.family.members[member].transitions;
        transitions.iter().fold(0, |set, t| set | 1 << (2 * t.from as u8 + t.to as u8))
    };
    let suits = |&member: &usize| {
        sizes.contains(&gate.family.size_of(member, design.technology.r0_ohm))
            && edges(member) & edges(gate.member) == edges(gate.member)
            && (freedom.clock
                || !gate.family.is_clocked
                || gate.spares_clock(&gate.family.members[member]))
    };
    // A cell that is not offered may still stay where a design already has it.
    let standing = gate.was.is_some().then_some(gate.member);
    let options: BTreeSet<_> =
        gate.replacements(freedom.vt).chain(standing).filter(suits).collect();
    if options.is_empty() { vec![gate.member] } else { options.into_iter().collect() }
}

/// The design with each cell that advice leaves alone pinned, for the methods that know only sizes.
pub fn with_kept_cells_pinned(design: &Design, freedom: Freedom) -> Design {
    let mut pinned = design.clone();
    for stage in &mut pinned.stages {
        if stage.gate.cell().is_some_and(|gate| freedom.keeps(gate).is_some()) {
            stage.pinned = stage.cell_size(&design.technology).map(PinnedSize::Size);
        }
    }
    pinned
}

impl<'a> Chooser<'a> {
    /// `drawn` is the design whose delays set the allowance.
    pub fn new(design: &'a Design, drawn: &CellPath, rules: Rules) -> Result<Self> {
        if design.stages.len() > MAX_STAGES {
            return Err(Error::new(format!("cells are chosen for at most {MAX_STAGES} stages")));
        }
        let path = CellPath::new(design)?;
        let delays_ps = drawn.end().delays_ps();
        let named_ps = drawn.delay_ps();
        Ok(Self {
            rules,
            options: path
                .gates
                .iter()
                .enumerate()
                .map(|(index, gate)| options(design, index, gate, rules.freedom))
                .collect(),
            allowance_ps: Edges::new(|edge| (delays_ps[edge] - named_ps).max(0.0)),
            path,
        })
    }

    /// How far the net after a stage is from keeping to the limits and the rules. Zero if it does.
    fn faults(&self, stage: usize, member: usize, signals: &Signals) -> f64 {
        let given = self.path.signals(stage);
        let mut new = signals.excess.over(given.excess);
        // A toll is a fault so slight that a gain of as many ps outweighs it.
        let mut toll_ps = 0.0;
        if self.path.design.stages[stage].may_have_other_sinks() {
            let later_ps = Edges::new(|edge| signals.delays_ps()[edge] - given.delays_ps()[edge])
                .most()
                .max(0.0);
            match self.rules.shared_nets_of(self.path.design) {
                SharedNets::Weigh => toll_ps += later_ps,
                SharedNets::Spare => new += later_ps / given.delays_ps().most().max(1e-9),
                SharedNets::Ignore => {}
            }
        }
        let gate = self.path.gates[stage];
        if gate.family.is_clocked && member != gate.original() {
            toll_ps += LAUNCH_GAIN * self.path.delay_ps().max(0.0);
            toll_ps += gate.more_setup_ps(member);
        }
        signals.excess.total() + NEW_FAULT_WEIGHT * new + toll_ps / FAULT_PS
    }

    fn score(&self, signals: &Signals, faults: f64) -> f64 {
        Edges::new(|edge: Edge| signals.delays_ps()[edge] - self.allowance_ps[edge]).most()
            + FAULT_PS * faults
    }

    pub(crate) fn cost(&self, members: &[usize]) -> f64 {
        let mut last = *self.path.start();
        let mut faults = 0.0;
        for (stage, signals) in self.path.signals_with(members).enumerate() {
            faults += self.faults(stage, members[stage], &signals);
            last = signals;
        }
        self.score(&last, faults)
    }

    /// The cells nearest to the continuous optimum.
    pub fn rounded(&self) -> Vec<usize> {
        let design = self.path.design;
        let r0_ohm = self.path.design.technology.r0_ohm;
        let nearest = |((options, gate), size): ((&Vec<usize>, &&CellGate), f64)| {
            gate.family.nearest(options.iter().copied(), size, r0_ohm).unwrap_or(gate.member)
        };
        let sizes = with_kept_cells_pinned(design, self.rules.freedom).size().ule.sizes();
        self.options.iter().zip(&self.path.gates).zip(sizes).map(nearest).collect()
    }

    pub fn tilos(&self) -> Vec<usize> {
        let members = |taken: &[usize]| {
            self.options
                .iter()
                .zip(taken)
                .map(|(options, &taken)| options[taken])
                .collect::<Vec<_>>()
        };
        members(&tilos::on_choices(
            &self.options.iter().map(Vec::len).collect::<Vec<_>>(),
            |taken| self.cost(&members(taken)),
        ))
    }

    /// Never worse than a rival that the stages may have. Of equals, the earliest rival wins.
    /// It is out of steps if the beam dropped a label that no kept one dominates, since that might
    /// have led to faster cells. The residual is the share of such labels that was dropped.
    pub fn best(&self, rivals: &[&[usize]], beam: usize) -> (Vec<usize>, Ending) {
        let is_allowed = |members: &&[usize]| {
            members.iter().zip(&self.options).all(|(member, options)| options.contains(member))
        };
        let (searched, ending) = self.search(self.beam(beam));
        let all = rivals.iter().copied().filter(is_allowed).chain([&searched[..]]);
        (
            all.min_by(|a, b| self.cost(a).total_cmp(&self.cost(b))).unwrap_or(&searched).to_vec(),
            ending,
        )
    }

    /// The beam that a search has: `widest`, unless the limit on work narrows it.
    pub fn beam(&self, widest: usize) -> usize {
        let pairs: usize = self.options.windows(2).map(|pair| pair[0].len() * pair[1].len()).sum();
        widest.min(MOST_WORK / pairs.max(1)).max(1)
    }

    fn search(&self, beam: usize) -> (Vec<usize>, Ending) {
        let first = Label { signals: *self.path.start(), faults: 0.0, area: 0.0, from: (0, 0) };
        // By stage, then by its option: the labels at its input.
        let mut labels = vec![vec![vec![first]; self.options[0].len()]];
        let mut worth_keeping = 0;
        let mut dropped = 0;
        for stage in 0..self.options.len() {
            let nexts = self
                .options
                .get(stage + 1)
                .map_or(vec![None], |options| options.iter().copied().map(Some).collect());
            let mut reached = Vec::new();
            for next in nexts {
                let (kept, overflow) = self.extend(stage, &labels[stage], next, beam);
                worth_keeping += kept.len() + overflow;
                dropped += overflow;
                reached.push(kept);
            }
            labels.push(reached);
        }
        let status = if dropped > 0 { Status::OutOfSteps } else { Status::Converged };
        let ending = Ending {
            status,
            steps: self.options.len(),
            residual: dropped as f64 / worth_keeping as f64,
        };
        (self.trace_back(&labels), ending)
    }

    /// The members that led to the best label at the path's end.
    fn trace_back(&self, labels: &[Vec<Vec<Label>>]) -> Vec<usize> {
        let mut members = vec![0; self.options.len()];
        let mut option = 0;
        let mut label = 0;
        for stage in (0..members.len()).rev() {
            (option, label) = labels[stage + 1][option][label].from;
            members[stage] = self.options[stage][option];
        }
        members
    }

    /// The labels worth keeping at the input of `next`, best first; and how many more would have
    /// been kept but for the beam, since none of those dominates them.
    fn extend(
        &self,
        stage: usize,
        labels: &[Vec<Label>],
        next: Option<usize>,
        beam: usize,
    ) -> (Vec<Label>, usize) {
        let load = self.path.load(stage, next);
        let mut found = Vec::new();
        for (option, (&member, labels)) in self.options[stage].iter().zip(labels).enumerate() {
            for (index, label) in labels.iter().enumerate() {
                let signals = self.path.output(stage, member, &load, &label.signals);
                found.push(Label {
                    signals,
                    faults: label.faults + self.faults(stage, member, &signals),
                    area: label.area + self.path.cell(stage, member).area,
                    from: (option, index),
                });
            }
        }
        let promise = |label: &Label| {
            self.score(&label.signals, label.faults)
                + if next.is_some() {
                    SLEW_TO_DELAY * label.signals.slews.times_ps.mean()
                } else {
                    0.0
                }
        };
        found.sort_by(|a, b| promise(a).total_cmp(&promise(b)).then(a.area.total_cmp(&b.area)));
        // At the path's end the order is that of the cost itself, so the first label wins.
        if next.is_none() {
            found.truncate(1);
        }
        let mut kept = Vec::new();
        let mut kept_figures = Vec::new();
        let mut overflow = 0;
        for label in found {
            let figures = label.figures();
            if kept_figures.iter().any(|rival| dominates(rival, &figures)) {
                continue;
            }
            if kept.len() < beam {
                kept.push(label);
                kept_figures.push(figures);
            } else {
                overflow += 1;
            }
        }
        (kept, overflow)
    }
}

pub fn with_members(design: &Design, members: &[usize]) -> Design {
    let mut design = design.clone();
    for (stage, &member) in design.stages.iter_mut().zip(members) {
        stage.set_member(member, &design.technology);
    }
    design
}

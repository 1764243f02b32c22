//! The best library cell for each stage.
//!
//! Going from the input, all that matters downstream about the cells so far is the arrivals and slews that they leave
//! at the next cell. A choice that is no better in any of these than another is dropped, so the search is exact for
//! tables that rise with slew, as long as the choices that are left fit in the beam.

use super::tilos;
use crate::delay::tables::{CellPath, Front};
use crate::error::{Error, Result};
use crate::model::fit::{Edge, Edges};
use crate::model::{Design, Gate};

pub(crate) const MAX_STAGES: usize = 500;
pub(crate) const BEAM: usize = 24;
/// Table look-ups, which bound the time: the beam narrows on a long path of large families.
const MOST_WORK: usize = 1_500_000;
/// The cost of being past `max_capacitance` by its whole value, which outweighs any delay.
const OVERLOAD_PS: f64 = 1e9;

pub(crate) struct Chooser<'a> {
    pub path: CellPath<'a>,
    /// For each stage, the members that it may have, weakest first.
    options: Vec<Vec<usize>>,
    /// An edge that the design does not name counts only once it would be slower than it was.
    allowance_ps: Edges<f64>,
}

#[derive(Clone, Copy)]
struct Label {
    front: Front,
    overload: f64,
    area: f64,
    /// The option and the label that the stage before had.
    from: (usize, usize),
}

impl Label {
    fn figures(&self) -> [f64; 7] {
        let Front { arrivals_ps: Edges { rise, fall }, slews_ps } = self.front;
        [self.overload, rise.rise, rise.fall, fall.rise, fall.fall, slews_ps.rise, slews_ps.fall]
    }
}

impl<'a> Chooser<'a> {
    /// The first cell and pinned ones stay. `drawn` is the design whose delays set the allowance.
    pub fn new(design: &'a Design, drawn: &CellPath) -> Result<Self> {
        if design.stages.len() > MAX_STAGES {
            return Err(Error::new(format!("cells are chosen for at most {MAX_STAGES} stages")));
        }
        let path = CellPath::new(design)?;
        let options = design.stages.iter().zip(&path.gates).map(|(stage, gate)| {
            let sizes = stage.min_size.unwrap_or(0.0)..=stage.max_size.unwrap_or(f64::INFINITY);
            let edges = |member: usize| {
                gate.family.members[member]
                    .transitions
                    .iter()
                    .fold(0, |set, t| set | 1 << (2 * t.from as u8 + t.to as u8))
            };
            let suits = |&member: &usize| {
                sizes.contains(&gate.family.size_of(member, design.technology.r0_ohm))
                    && edges(member) & edges(gate.member) == edges(gate.member)
            };
            let options: Vec<_> = gate.family.offered().filter(suits).filter(|_| stage.pinned.is_none()).collect();
            if options.is_empty() { vec![gate.member] } else { options }
        });
        let (delays_ps, named_ps) = (drawn.delays_ps(&drawn.members()), drawn.delay_ps(&drawn.members()));
        Ok(Self {
            options: options.collect(),
            allowance_ps: Edges::new(|edge| (delays_ps[edge] - named_ps).max(0.0)),
            path,
        })
    }

    fn score(&self, front: &Front, overload: f64) -> f64 {
        Edges::new(|edge: Edge| front.delays_ps()[edge] - self.allowance_ps[edge]).most() + OVERLOAD_PS * overload
    }

    pub fn cost(&self, members: &[usize]) -> f64 {
        let overload = |stage: usize| {
            self.path.overload(stage, members[stage], &self.path.nets(stage, members.get(stage + 1).copied()))
        };
        self.score(
            &self.path.fronts(members).last().unwrap_or(self.path.start()),
            (0..members.len()).map(overload).sum(),
        )
    }

    /// The cells nearest to the continuous optimum.
    pub fn rounded(&self) -> Vec<usize> {
        let (design, r0_ohm) = (self.path.design, self.path.design.technology.r0_ohm);
        let nearest = |((options, gate), size): ((&Vec<usize>, &&crate::model::cells::CellGate), f64)| {
            gate.family.nearest(options.iter().copied(), size, r0_ohm).unwrap_or(gate.member)
        };
        self.options.iter().zip(&self.path.gates).zip(design.size().ule.sizes()).map(nearest).collect()
    }

    pub fn tilos(&self) -> Vec<usize> {
        let members = |taken: &[usize]| {
            self.options.iter().zip(taken).map(|(options, &taken)| options[taken]).collect::<Vec<_>>()
        };
        members(&tilos::on_choices(&self.options.iter().map(Vec::len).collect::<Vec<_>>(), |taken| {
            self.cost(&members(taken))
        }))
    }

    /// Never worse than a rival that the stages may have. Of equals, the earliest rival wins.
    pub fn best(&self, rivals: &[&[usize]], beam: usize) -> Vec<usize> {
        let is_allowed =
            |members: &&[usize]| members.iter().zip(&self.options).all(|(member, options)| options.contains(member));
        let searched = self.search(beam);
        let all = rivals.iter().copied().filter(is_allowed).chain([&searched[..]]);
        all.min_by(|a, b| self.cost(a).total_cmp(&self.cost(b))).unwrap_or(&searched).to_vec()
    }

    fn search(&self, beam: usize) -> Vec<usize> {
        let pairs: usize = self.options.windows(2).map(|pair| pair[0].len() * pair[1].len()).sum();
        let beam = beam.min(MOST_WORK / pairs.max(1)).max(1);
        let first = Label { front: self.path.start(), overload: 0.0, area: 0.0, from: (0, 0) };
        // By stage, then by its option: the labels at its input.
        let mut labels = vec![vec![vec![first]; self.options[0].len()]];
        for stage in 0..self.options.len() {
            let nexts =
                self.options.get(stage + 1).map_or(vec![None], |options| options.iter().copied().map(Some).collect());
            let reached = nexts.into_iter().map(|next| self.extend(stage, &labels[stage], next, beam)).collect();
            labels.push(reached);
        }
        let mut at = (0, 0);
        let mut members: Vec<_> = (0..self.options.len())
            .rev()
            .map(|stage| {
                at = labels[stage + 1][at.0][at.1].from;
                self.options[stage][at.0]
            })
            .collect();
        members.reverse();
        members
    }

    /// The labels worth keeping at the input of `next`, best first.
    fn extend(&self, stage: usize, labels: &[Vec<Label>], next: Option<usize>, beam: usize) -> Vec<Label> {
        let nets = self.path.nets(stage, next);
        let mut found = Vec::new();
        for (option, (&member, labels)) in self.options[stage].iter().zip(labels).enumerate() {
            let (overload, area) = (self.path.overload(stage, member, &nets), self.path.cell(stage, member).area);
            found.extend(labels.iter().enumerate().map(|(index, label)| Label {
                front: self.path.advance(stage, member, &nets, &label.front),
                overload: label.overload + overload,
                area: label.area + area,
                from: (option, index),
            }));
        }
        // Part of a slew turns into delay in the next cell.
        let promise = |label: &Label| {
            self.score(&label.front, label.overload)
                + if next.is_some() { 0.25 * label.front.slews_ps.mean() } else { 0.0 }
        };
        found.sort_by(|a, b| promise(a).total_cmp(&promise(b)).then(a.area.total_cmp(&b.area)));
        let mut kept: Vec<Label> = Vec::new();
        for label in found {
            if kept.len() < beam
                && !kept
                    .iter()
                    .any(|other| other.figures().iter().zip(label.figures()).all(|(other, own)| *other <= own))
            {
                kept.push(label);
            }
        }
        kept
    }
}

pub(crate) fn with_members(design: &Design, members: &[usize]) -> Design {
    let mut design = design.clone();
    for (stage, &member) in design.stages.iter_mut().zip(members) {
        if let Gate::Cell(gate) = &mut stage.gate {
            gate.member = member;
        }
    }
    design
}

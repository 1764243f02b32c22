//! Library cells as a path needs them: one way through each cell of a family. These types are also the `cells` key's
//! file format.

use super::Topology;
use super::fit::{Edge, Edges};
use super::limits::{self, NON_NEGATIVE, POSITIVE, Range};
use crate::error::{Error, Result, quoted};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

pub(crate) const MAX_TABLE_POINTS: usize = 10_000;
const TIME: Range = Range { least: -1e12, most: 1e12 };
/// A line that explains less of the delay than this fits badly.
pub(crate) const GOOD_FIT: f64 = 0.95;

/// A time in ps against input slew and load. An axis that the time does not depend on has one entry.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Lookup {
    pub slews_ps: Vec<f64>,
    pub loads_ff: Vec<f64>,
    /// A row for each slew.
    pub values_ps: Vec<f64>,
}

impl Lookup {
    /// Bilinear, and continued in a straight line beyond the table.
    pub fn at(&self, slew_ps: f64, load_ff: f64) -> f64 {
        let between = |axis: &[f64], value: f64| {
            let above = axis.partition_point(|&entry| entry < value).max(1).min(axis.len() - 1);
            let below = above.saturating_sub(1);
            (below, above, if above == below { 0.0 } else { (value - axis[below]) / (axis[above] - axis[below]) })
        };
        let ((top, bottom, down), (left, right, across)) =
            (between(&self.slews_ps, slew_ps), between(&self.loads_ff, load_ff));
        let in_row = |row: usize| {
            let row = &self.values_ps[row * self.loads_ff.len()..];
            row[left] + across * (row[right] - row[left])
        };
        in_row(top) + down * (in_row(bottom) - in_row(top))
    }

    pub fn validate(&self) -> Result<()> {
        let (rows, columns) = (self.slews_ps.len(), self.loads_ff.len());
        if self.values_ps.len() != rows * columns || !(1..=MAX_TABLE_POINTS).contains(&self.values_ps.len()) {
            return Err(Error::new(format!(
                "a table has {} values for {rows} slews and {columns} loads",
                self.values_ps.len()
            )));
        }
        if ![&self.slews_ps, &self.loads_ff].iter().all(|axis| axis.is_sorted_by(|a, b| a + 1e-9 < *b)) {
            return Err(Error::new("a table's index does not rise"));
        }
        self.values_ps
            .iter()
            .chain(&self.slews_ps)
            .chain(&self.loads_ff)
            .try_for_each(|&value| TIME.check("a table's entry", value))
    }
}

/// How one input edge makes one output edge. For a flip-flop, both name the edge at its output.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Transition {
    pub from: Edge,
    pub to: Edge,
    pub delay: Lookup,
    pub slew: Lookup,
}

/// A slew of 1 in the tables takes `derate` to go from `lower` to `upper`, which are shares of the supply.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Thresholds {
    pub lower: f64,
    pub upper: f64,
    pub derate: f64,
}

impl Thresholds {
    pub fn validate(self) -> Result<()> {
        let is_sound = 0.0 <= self.lower
            && self.lower + 0.01 < self.upper
            && self.upper <= 1.0
            && (0.01..=100.0).contains(&self.derate);
        if is_sound {
            Ok(())
        } else {
            Err(Error::new("the slew thresholds must rise within 0 to 100%, with a derating above zero"))
        }
    }
}

/// Delay against fan-out: the slope is g·τ and the intercept is p·τ.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct EffortLine {
    pub slope_ps: f64,
    pub intercept_ps: f64,
    pub r_squared: f64,
}

impl EffortLine {
    /// False for a cell that is built otherwise than its family, such as an inverter of three stages.
    pub fn is_like(self, other: Self) -> bool {
        (1.0 / 1.4..=1.4).contains(&(self.slope_ps / other.slope_ps))
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Member {
    pub name: String,
    pub area: f64,
    pub cin_ff: Edges<f64>,
    pub max_load_ff: Option<f64>,
    /// False for `dont_use`.
    pub is_offered: bool,
    pub line: EffortLine,
    pub transitions: Vec<Transition>,
}

impl Member {
    /// Its resistance in kΩ, which orders a family by strength.
    pub fn kohm(&self) -> f64 {
        self.line.slope_ps / self.cin_ff.mean()
    }
}

/// Cells with the same pins and the same logic, from one input to one output. The weakest comes first.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Family {
    pub input: String,
    pub output: String,
    /// The standard gate with its logic, or with the complement of it.
    pub shape: Option<Topology>,
    pub is_complement: bool,
    pub is_clocked: bool,
    pub has_two_stages: bool,
    /// The other inputs, each with the level at which this way is slowest. None where the level decides the polarity.
    pub ties: Vec<(String, Option<bool>)>,
    pub thresholds: Thresholds,
    pub line: EffortLine,
    pub members: Vec<Member>,
}

impl Family {
    /// Whether one line serves for all its sizes.
    pub fn scales(&self) -> bool {
        !self.has_two_stages && self.line.r_squared >= GOOD_FIT
    }

    pub fn line_of(&self, member: usize) -> EffortLine {
        let own = self.members[member].line;
        if self.scales() && own.is_like(self.line) { self.line } else { own }
    }

    /// A member's size x: it drives like x unit inverters of resistance `r0_ohm`.
    pub fn size_of(&self, member: usize, r0_ohm: f64) -> f64 {
        r0_ohm / 1000.0 * self.members[member].cin_ff.mean() / self.line_of(member).slope_ps
    }

    pub fn offered(&self) -> impl Iterator<Item = usize> {
        (0..self.members.len()).filter(|&member| self.members[member].is_offered)
    }

    /// Of these members, the one whose size is nearest on a logarithmic scale.
    pub fn nearest(&self, members: impl Iterator<Item = usize>, size: f64, r0_ohm: f64) -> Option<usize> {
        let distance = |member: &usize| (self.size_of(*member, r0_ohm) / size).ln().abs();
        members.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    pub fn validate(&self) -> Result<()> {
        let check_line = |line: EffortLine| {
            POSITIVE.check("slope_ps", line.slope_ps).and(TIME.check("intercept_ps", line.intercept_ps))
        };
        let check_member = |member: &Member| {
            limits::check_name("name", &member.name)?;
            NON_NEGATIVE.check("area", member.area)?;
            POSITIVE.check("cin_ff", member.cin_ff.rise).and(POSITIVE.check("cin_ff", member.cin_ff.fall))?;
            member.max_load_ff.map_or(Ok(()), |most| POSITIVE.check("max_load_ff", most))?;
            check_line(member.line)?;
            member
                .transitions
                .iter()
                .try_for_each(|transition| transition.delay.validate().and(transition.slew.validate()))
        };
        self.thresholds.validate().and(check_line(self.line))?;
        self.members.iter().try_for_each(|member| check_member(member).map_err(|e| e.within(quoted(&member.name))))
    }
}

/// A stage's cell.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct CellGate {
    pub family: Arc<Family>,
    pub member: usize,
    pub instance: Option<String>,
    /// The cell that the instance had when it was imported.
    pub was: Option<String>,
    /// Settles the polarity of a gate such as an XOR, which can go either way.
    pub inverts: Option<bool>,
}

impl CellGate {
    pub fn new(family: Arc<Family>, member: usize) -> Self {
        Self { family, member, instance: None, was: None, inverts: None }
    }

    pub fn cell(&self) -> &Member {
        &self.family.members[self.member]
    }

    pub fn with_member(&self, member: usize) -> Self {
        Self { member, ..self.clone() }
    }
}

/// Without its library's prefix or suffix: `nand2_1`, `INVx2`.
pub(crate) fn short_name(cell: &str) -> &str {
    let name = cell.rsplit_once("__").map_or(cell, |(_, name)| name);
    Some(name.split("_ASAP7").next().unwrap_or(name)).filter(|name| !name.is_empty()).unwrap_or(cell)
}

/// Where an imported path came from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Origin {
    pub reported_delay_ps: f64,
    /// By the tables, with the cells that the report had.
    pub imported_delay_ps: f64,
    /// What the report did not tell, and what was assumed.
    pub notes: Vec<String>,
}

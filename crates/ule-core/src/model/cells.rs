//! Library cells as a path needs them: one arc, from an input to an output, of each cell of a
//! family.

use super::fit::{Edge, Edges};
use super::limits::{NON_NEGATIVE, POSITIVE, Range};
pub use super::thresholds::Thresholds;
use super::{Topology, limits};
use crate::error::{Error, Result, quoted};
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// 100 by 100, where a library's tables are seldom over 10 by 10.
pub const MAX_TABLE_POINTS: usize = 10_000;
/// A second either way. A table's delay may be negative.
const TIME: Range = Range { least: -1e12, most: 1e12 };
/// A line whose R² is less than this fits badly. It is a judgement: if it is higher, more families
/// are sized cell by cell; if lower, one line stands for cells that it does not describe.
pub const GOOD_FIT: f64 = 0.95;

/// An NLDM table: a time in ps against input slew and load. An axis that the time does not depend
/// on has one entry.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Lookup {
    pub slews_ps: Vec<f64>,
    pub loads_ff: Vec<f64>,
    /// A row for each slew.
    pub values_ps: Vec<f64>,
}

impl Lookup {
    /// Bilinear, and continued in a straight line beyond the table.
    #[inline]
    pub fn at(&self, slew_ps: f64, load_ff: f64) -> f64 {
        let between = |axis: &[f64], value: f64| {
            // An axis is short, and counting has no branch to mispredict.
            let above =
                axis.iter().filter(|&&entry| entry < value).count().max(1).min(axis.len() - 1);
            let below = above.saturating_sub(1);
            (
                below,
                above,
                if above == below {
                    0.0
                } else {
                    (value - axis[below]) / (axis[above] - axis[below])
                },
            )
        };
        let ((top, bottom, down), (left, right, across)) =
            (between(&self.slews_ps, slew_ps), between(&self.loads_ff, load_ff));
        let in_row = |row: usize| {
            let row = &self.values_ps[row * self.loads_ff.len()..];
            row[left] + across * (row[right] - row[left])
        };
        in_row(top) + down * (in_row(bottom) - in_row(top))
    }

    /// What stands in for a table that a library lacks.
    pub fn zero() -> Self {
        Self { slews_ps: vec![0.0], loads_ff: vec![0.0], values_ps: vec![0.0] }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.values_ps == [0.0]
    }

    /// Whether a look-up would fall past the end of an axis.
    pub fn is_beyond(&self, slew_ps: f64, load_ff: f64) -> bool {
        let is_past = |axis: &[f64], value: f64| axis.len() > 1 && value > axis[axis.len() - 1];
        is_past(&self.slews_ps, slew_ps) || is_past(&self.loads_ff, load_ff)
    }

    pub fn validate(&self) -> Result<()> {
        let rows = self.slews_ps.len();
        let columns = self.loads_ff.len();
        if self.values_ps.len() != rows * columns
            || !(1..=MAX_TABLE_POINTS).contains(&self.values_ps.len())
        {
            return Err(Error::new(format!(
                "a table has {} values for {rows} slews and {columns} loads",
                self.values_ps.len()
            )));
        }
        if ![&self.slews_ps, &self.loads_ff]
            .iter()
            .all(|axis| axis.is_sorted_by(|a, b| a + 1e-9 < *b))
        {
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
pub struct Transition {
    pub from: Edge,
    pub to: Edge,
    pub delay: Lookup,
    pub slew: Lookup,
}

/// Delay against fan-out: the slope is g·τ and the intercept is p·τ.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct EffortLine {
    pub slope_ps: f64,
    pub intercept_ps: f64,
    pub r_squared: f64,
}

impl EffortLine {
    /// False for a cell that is built otherwise than its family, such as an inverter of three
    /// stages.
    pub fn is_like(self, other: Self) -> bool {
        /// A judgement, between the scatter of like cells' slopes and the effect of an inner stage.
        const MOST_RATIO: f64 = 1.4;
        (1.0 / MOST_RATIO..=MOST_RATIO).contains(&(self.slope_ps / other.slope_ps))
    }
}

#[derive(Debug, Clone, PartialEq)]
pub struct Member {
    pub name: String,
    pub area: f64,
    pub cin_ff: Edges<f64>,
    pub max_load_ff: Option<f64>,
    /// False for `dont_use`.
    pub is_offered: bool,
    pub line: EffortLine,
    pub transitions: Vec<Transition>,
    /// The output pin's own capacitance, which the tables count as load.
    pub cout_ff: Edges<f64>,
    pub max_input_slew_ps: Option<f64>,
    pub max_output_slew_ps: Option<f64>,
    pub leakage_nw: Option<f64>,
    /// Its threshold voltage (Vt) class, such as `LVT`. Given only in a family that has several.
    pub vt: Option<String>,
    /// Given only where they are not its family's.
    pub thresholds: Option<Thresholds>,
    /// A register's longest setup time, with fast edges.
    pub setup_ps: f64,
    /// It is made to be slow, to meet a hold time.
    pub is_delay_cell: bool,
}

impl Member {
    /// Its resistance in kΩ, which orders a family by strength.
    pub fn kohm(&self) -> f64 {
        self.line.slope_ps / self.cin_ff.mean()
    }
}

/// Cells with the same pins and the same logic, from one input to one output. The weakest comes
/// first.
#[derive(Debug, Clone, PartialEq)]
pub struct Family {
    pub input: String,
    pub output: String,
    /// The standard gate with its logic, or with the complement of it.
    pub shape: Option<Topology>,
    pub is_complement: bool,
    pub is_clocked: bool,
    pub has_two_stages: bool,
    /// The other inputs, each with the level at which this arc is slowest. None where the level
    /// decides the polarity.
    pub ties: Vec<(String, Option<bool>)>,
    pub other_outputs: Vec<String>,
    /// The pins of each bus, leftmost first.
    pub buses: Vec<Vec<String>>,
    pub thresholds: Thresholds,
    pub line: EffortLine,
    pub members: Vec<Member>,
}

impl Family {
    /// Whether one line serves for all its sizes.
    pub(crate) fn scales(&self) -> bool {
        !self.has_two_stages && self.line.r_squared >= GOOD_FIT
    }

    pub fn line_of(&self, member: usize) -> EffortLine {
        let line = self.members[member].line;
        if self.scales() && line.is_like(self.line) { self.line } else { line }
    }

    /// A member's size x: it drives like x unit inverters of resistance `r0_ohm`.
    pub fn size_of(&self, member: usize, r0_ohm: f64) -> f64 {
        r0_ohm / 1000.0 * self.members[member].cin_ff.mean() / self.line_of(member).slope_ps
    }

    pub(crate) fn thresholds_of(&self, member: usize) -> Thresholds {
        self.members[member].thresholds.unwrap_or(self.thresholds)
    }

    pub fn offered(&self) -> impl Iterator<Item = usize> {
        (0..self.members.len()).filter(|&member| self.members[member].is_offered)
    }

    /// Of these members, the one whose size is nearest on a logarithmic scale.
    pub fn nearest(
        &self,
        members: impl Iterator<Item = usize>,
        size: f64,
        r0_ohm: f64,
    ) -> Option<usize> {
        let distance = |member: &usize| (self.size_of(*member, r0_ohm) / size).ln().abs();
        members.min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }

    pub fn validate(&self) -> Result<()> {
        let check_line = |line: EffortLine| {
            POSITIVE
                .check("slope_ps", line.slope_ps)
                .and(TIME.check("intercept_ps", line.intercept_ps))
        };
        let check_member = |member: &Member| {
            limits::check_name("name", &member.name)?;
            NON_NEGATIVE.check("area", member.area)?;
            POSITIVE
                .check("cin_ff", member.cin_ff.rise)
                .and(POSITIVE.check("cin_ff", member.cin_ff.fall))?;
            member.max_load_ff.map_or(Ok(()), |most| POSITIVE.check("max_load_ff", most))?;
            NON_NEGATIVE
                .check("cout_ff", member.cout_ff.rise)
                .and(NON_NEGATIVE.check("cout_ff", member.cout_ff.fall))?;
            for most_ps in
                [member.max_input_slew_ps, member.max_output_slew_ps].into_iter().flatten()
            {
                POSITIVE.check("a limit on slew", most_ps)?;
            }
            member
                .leakage_nw
                .map_or(Ok(()), |leakage_nw| NON_NEGATIVE.check("leakage_nw", leakage_nw))?;
            TIME.check("setup_ps", member.setup_ps)?;
            member.thresholds.map_or(Ok(()), Thresholds::validate)?;
            check_line(member.line)?;
            member.transitions.iter().try_for_each(|transition| {
                transition.delay.validate().and(transition.slew.validate())
            })
        };
        self.thresholds.validate().and(check_line(self.line))?;
        self.members
            .iter()
            .try_for_each(|member| check_member(member).map_err(|e| e.within(quoted(&member.name))))
    }
}

/// A stage's cell.
#[derive(Debug, Clone, PartialEq)]
pub struct CellGate {
    pub family: Arc<Family>,
    pub member: usize,
    pub instance: Option<String>,
    /// The cell that the instance had when it was imported.
    pub was: Option<String>,
    /// Settles the polarity of a gate such as an XOR, which can go either way.
    pub inverts: Option<bool>,
    /// Why its design needs it as it is, where that was seen on import.
    pub role: Option<Role>,
    /// The name of the net that it drives, where it came from a report.
    pub net: Option<String>,
    /// How many sinks that net has in the whole design, if that is known.
    pub fanout: Option<usize>,
    /// The part of that net's capacitance that a report shows it not to feel, beyond what its one
    /// wire hides.
    pub shielded_ff: f64,
    /// The share by which a report shows its slew to be slower than this arc makes it, as when
    /// another input sets it.
    pub more_slew: f64,
}

/// A job that a cell has in its design, which a faster or smaller one might fail at.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It can reach a clock pin.
    Clock,
    /// It is on a hold path that has little to spare.
    Hold,
}

impl CellGate {
    pub fn new(family: Arc<Family>, member: usize) -> Self {
        Self {
            family,
            member,
            instance: None,
            was: None,
            inverts: None,
            role: None,
            net: None,
            fanout: None,
            shielded_ff: 0.0,
            more_slew: 0.0,
        }
    }

    pub fn cell(&self) -> &Member {
        &self.family.members[self.member]
    }

    pub fn thresholds(&self) -> Thresholds {
        self.family.thresholds_of(self.member)
    }

    /// The members that may take its place, weakest first.
    pub fn replacements(&self, any_vt: bool) -> impl Iterator<Item = usize> {
        self.family
            .offered()
            .filter(move |&member| any_vt || self.family.members[member].vt == self.cell().vt)
    }

    /// Whether another member's pin would be about as light on a clock net as its own.
    pub(crate) fn spares_clock(&self, other: &Member) -> bool {
        /// A judgement of how much a flip-flop's clock pin differs from size to size. With more,
        /// advice would load a clock tree that it does not time.
        const GROWTH: f64 = 1.1;
        other.cin_ff.mean() <= GROWTH * self.cell().cin_ff.mean()
    }

    /// How much longer a register's setup time would be with another member, than with the one that
    /// it came with.
    pub(crate) fn more_setup_ps(&self, member: usize) -> f64 {
        let members = &self.family.members;
        if self.was.as_ref() == Some(&members[member].name) {
            return 0.0;
        }
        (members[member].setup_ps - members[self.original()].setup_ps).max(0.0)
    }

    /// Whether it has another cell than it was imported with.
    pub fn is_changed(&self) -> bool {
        self.was.as_ref().is_some_and(|was| *was != self.cell().name)
    }

    /// The cell that it had when it was imported, if that is in its family, and else its own.
    pub fn original(&self) -> usize {
        let was = |member: &Member| Some(&member.name) == self.was.as_ref();
        self.family.members.iter().position(was).unwrap_or(self.member)
    }

    pub fn with_member(&self, member: usize) -> Self {
        Self { member, ..self.clone() }
    }
}

/// `A[3]` as `A` and 3.
pub fn bus_bit(pin: &str) -> Option<(&str, usize)> {
    let (bus, index) = pin.strip_suffix(']')?.rsplit_once('[')?;
    Some((bus, index.parse().ok()?))
}

/// Without its library's prefix or suffix: `nand2_1`, `INVx2`.
pub fn short_name(cell: &str) -> &str {
    let name = cell.rsplit_once("__").map_or(cell, |(_, name)| name);
    Some(name.split("_ASAP7").next().unwrap_or(name))
        .filter(|name| !name.is_empty())
        .unwrap_or(cell)
}

/// Where an imported path came from.
#[derive(Debug, Clone, PartialEq)]
pub struct Origin {
    pub reported_delay_ps: f64,
    /// By the tables, with the cells that the report had.
    pub imported_delay_ps: f64,
    /// What the report did not tell, and what was assumed.
    pub notes: Vec<String>,
    pub slack: Option<ReportedSlack>,
    /// The delay of the wire from an input port to the first cell.
    pub input_wire_ps: f64,
    /// The `max_transition` of the pin at which the path ends.
    pub max_end_slew_ps: Option<f64>,
    /// The report had neither loads nor input pins, so a wire's resistance could not be told from a
    /// heavy load.
    pub hides_wires: bool,
    /// What a latch at its end lends it.
    pub borrowed_ps: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct ReportedSlack {
    pub slack_ps: f64,
    /// The report's own verdict: a slack that is printed as zero may be either.
    pub is_met: bool,
    pub is_hold: bool,
}

impl Origin {
    pub fn validate(&self) -> Result<()> {
        NON_NEGATIVE.check("input_wire_ps", self.input_wire_ps)?;
        NON_NEGATIVE.check("borrowed_ps", self.borrowed_ps)?;
        self.max_end_slew_ps.map_or(Ok(()), |most_ps| POSITIVE.check("max_end_slew_ps", most_ps))
    }
}

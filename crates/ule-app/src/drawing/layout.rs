//! Where each part of a path lies, in the drawing's own units.
//!
//! Every gate has a slot of the same width whatever its size, so a wire's handle follows the
//! pointer exactly while the gates around it grow and shrink.

use super::forked_wire::TreeLayout;
use crate::editor::{Field, Part, Selection};
use ule_core::model::{Design, Stage, Technology, Wire};

/// Unless a wire's branches need more.
pub const HEIGHT: f64 = 216.0;
/// The y of the signal's line.
pub(super) const AXIS: f64 = 96.0;
pub(super) const GATE_SLOT: f64 = 104.0;
pub(super) const HUNG_SLOT: f64 = 40.0;
const MARGIN: f64 = 34.0;
const END_SLOT: f64 = 68.0;
const SHORTEST_WIRE: f64 = 34.0;
/// A wire is drawn this much longer for each factor of e in its length.
const WIDTH_PER_E: f64 = 24.0;
/// Below about this length the drawing is linear, so that a wire can shrink to nothing.
const KNEE_UM: f64 = 12.0;
/// Small labels are better than a hidden load, down to this magnification.
const LEAST_WHOLE_ZOOM: f64 = 0.58;
/// What a wire given as R and C counts as, for each C0 of it. It is about the length of the 65 nm
/// preset's intermediate wire that has one C0.
const UM_PER_C0: f64 = 5.0;

/// The length that a wire is drawn for.
pub(super) fn drawn_length_um(wire: Wire, technology: &Technology) -> f64 {
    match wire {
        Wire::Routed { length_um, .. } => length_um,
        Wire::Lumped(rc) => {
            UM_PER_C0 * (rc.c_ff / technology.c0_ff).max(rc.r_ohm / technology.r0_ohm)
        }
    }
}

pub(super) fn wire_width(length_um: f64) -> f64 {
    SHORTEST_WIRE + WIDTH_PER_E * (length_um / KNEE_UM).ln_1p()
}

pub(super) fn wire_length_um(width: f64) -> f64 {
    (KNEE_UM * ((width - SHORTEST_WIRE) / WIDTH_PER_E).exp_m1()).max(0.0)
}

/// The x of each part of a stage. A part that the stage lacks takes no room.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct Slot {
    pub start: f64,
    pub gate: f64,
    pub near_load: Option<f64>,
    pub wire_start: f64,
    /// The handle, which a stage with no wire has too.
    pub wire_end: f64,
    /// A wire that forks has no handle.
    pub is_forked: bool,
    pub tree: Option<Box<TreeLayout>>,
    pub far_load: Option<f64>,
    pub branch: Option<f64>,
    pub end: f64,
}

impl Slot {
    fn new(start: f64, stage: &Stage, technology: &Technology) -> Self {
        let mut x = start + GATE_SLOT;
        let hang = |x: &mut f64, is_there: bool| {
            is_there.then(|| {
                *x += HUNG_SLOT;
                *x - HUNG_SLOT / 2.0
            })
        };
        let near_load = hang(&mut x, stage.near_load_ff > 0.0);
        let wire_start = x + 4.0;
        let is_forked = stage.tree.is_some();
        let tree = stage
            .tree
            .as_ref()
            .and_then(|tree| TreeLayout::new(tree, (wire_start, AXIS)).map(Box::new));
        let plain = stage.wire.map_or(if is_forked { GATE_SLOT } else { 6.0 }, |wire| {
            wire_width(drawn_length_um(wire, technology))
        });
        let wire_end = wire_start + tree.as_ref().map_or(plain, |tree| tree.width());
        x = wire_end + 8.0;
        let far_load = hang(&mut x, stage.far_load_ff > 0.0);
        let branch = hang(&mut x, stage.branching > 1.0);
        Self {
            start,
            gate: start + GATE_SLOT / 2.0 - 3.0,
            near_load,
            wire_start,
            wire_end,
            is_forked,
            tree,
            far_load,
            branch,
            end: x,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Hit {
    Part(Selection),
    Handle(usize),
    /// The load at the path's end.
    Load,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Layout {
    pub(super) slots: Vec<Slot>,
    pub(super) load: f64,
    pub width: f64,
    pub height: f64,
}

impl Layout {
    pub fn new(design: &Design) -> Self {
        let mut x = MARGIN;
        let mut next = |stage| {
            let slot = Slot::new(x, stage, &design.technology);
            x = slot.end;
            slot
        };
        let slots: Vec<_> = design.stages.iter().map(&mut next).collect();
        let height = slots
            .iter()
            .flat_map(|slot| &slot.tree)
            .map(|tree| tree.bottom())
            .fold(HEIGHT, f64::max);
        // The labels of two loads side by side need more room than their symbols.
        x += if slots.last().is_some_and(|slot| slot.far_load.is_some() && slot.branch.is_none()) {
            18.0
        } else {
            0.0
        };
        Self { slots, load: x + 22.0, width: x + END_SLOT, height }
    }

    /// The stage at an x, or the nearest.
    pub(crate) fn stage_at(&self, x: f64) -> usize {
        self.slots.partition_point(|slot| slot.end <= x).min(self.slots.len() - 1)
    }

    /// The middle of the baseline of a value's text. None if the drawing has no such value.
    pub fn place(&self, field: Field) -> Option<(f64, f64)> {
        let slot = self.slots.get(field.stage().unwrap_or(0))?;
        let wire = (slot.wire_start + slot.wire_end) / 2.0;
        Some(match field {
            Field::Gate(_) => (slot.gate + 3.0, 29.0),
            Field::Size(_) => (slot.gate + 3.0, 178.0),
            Field::NearLoad(_) => (slot.near_load?, AXIS + 57.0),
            Field::Wire(_) => (wire, AXIS - 15.0),
            Field::WireResistance(_) => (wire, AXIS + 25.0),
            Field::Piece(at) => slot.tree.as_ref()?.place(at.piece, at.value)?,
            Field::FarLoad(_) => (slot.far_load?, AXIS + 57.0),
            Field::Branching(_) => (slot.branch?, AXIS - 49.0),
            Field::Load => (self.load, AXIS + 57.0),
        })
    }

    /// The x range of a stage.
    pub fn span(&self, stage: usize) -> Option<(f64, f64)> {
        self.slots.get(stage).map(|slot| (slot.start, slot.end))
    }

    /// The left edge and the width of each row, if the drawing is cut between stages to fit a
    /// width.
    pub(crate) fn rows(&self, most: f64) -> Vec<(f64, f64)> {
        let mut edges = vec![0.0];
        for (index, slot) in self.slots.iter().enumerate() {
            let end = if index + 1 == self.slots.len() { self.width } else { slot.end };
            if index > 0 && end - edges[edges.len() - 1] > most {
                edges.push(slot.start);
            }
        }
        edges.push(self.width);
        edges.windows(2).map(|pair| (pair[0], pair[1] - pair[0])).collect()
    }

    /// `reach` is how far from a handle still counts: more for a finger than for a mouse.
    pub fn hit(&self, (x, y): (f64, f64), reach: f64) -> Option<Hit> {
        let stage = self.stage_at(x);
        let at_handle = |&stage: &usize| {
            !self.slots[stage].is_forked
                && (x - self.slots[stage].wire_end).hypot(y - AXIS) <= reach
        };
        if let Some(stage) = [stage, stage.saturating_sub(1)].into_iter().find(at_handle) {
            return Some(Hit::Handle(stage));
        }
        let slot = &self.slots[stage];
        let hangs_at = |place: Option<f64>| {
            place.is_some_and(|at| (x - at).abs() <= HUNG_SLOT / 2.0 && (y - AXIS).abs() < 75.0)
        };
        let part =
            if (slot.start..slot.start + GATE_SLOT).contains(&x) && (0.0..HEIGHT).contains(&y) {
                Part::Gate
            } else if let Some(piece) = slot.tree.as_ref().and_then(|tree| tree.piece_at((x, y))) {
                Part::Piece(piece)
            } else if hangs_at(slot.near_load) {
                Part::NearLoad
            } else if hangs_at(slot.far_load) {
                Part::FarLoad
            } else if hangs_at(slot.branch) {
                Part::Branch
            } else if (slot.wire_start..=slot.wire_end).contains(&x) && (y - AXIS).abs() < 34.0 {
                Part::Wire
            } else {
                return hangs_at(Some(self.load)).then_some(Hit::Load);
            };
        Some(Hit::Part(Selection { stage, part }))
    }

    /// The magnification at which the whole path fits a box.
    pub fn fitting_zoom(&self, (width, height): (f64, f64)) -> f64 {
        (width / self.width).min(height / self.height)
    }

    /// The same, but never so small that labels cannot be read: a longer path scrolls.
    pub fn natural_zoom(&self, size: (f64, f64)) -> f64 {
        let whole = self.fitting_zoom(size);
        if whole >= LEAST_WHOLE_ZOOM {
            whole
        } else {
            (0.7 * size.1 / self.height).max(0.74).min(size.1 / self.height)
        }
    }
}

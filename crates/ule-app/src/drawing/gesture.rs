//! What a drag means. Each is judged against the drawing as it was when the drag began.

use super::layout::{GATE_SLOT, Hit, Layout, drawn_length_um, wire_length_um, wire_width};
use crate::editor::{Edit, Part, Piece, Place, Selection};
use std::sync::Arc;
use ule_core::formats::number::rounded;
use ule_core::model::{Design, Rc, Wire};
use ule_core::solve::Slide;

/// The edit that letting go here would make.
#[derive(Debug, Clone, PartialEq)]
pub struct Outcome {
    pub edit: Edit,
    /// Where to show it landing. Without a marker, the edit itself is shown at once.
    pub marker: Option<f64>,
}

#[derive(Debug, Clone)]
pub struct Drag {
    design: Arc<Design>,
    layout: Arc<Layout>,
    stage: usize,
    is_handle: bool,
    start_x: f64,
}

impl Drag {
    /// None if what was hit cannot be dragged.
    pub fn begin(design: Arc<Design>, layout: Arc<Layout>, hit: Hit, start_x: f64) -> Option<Self> {
        let (stage, is_handle) = match hit {
            Hit::Handle(stage) => (stage, true),
            Hit::Part(selection) if selection.part == Part::Gate => (selection.stage, false),
            _ => return None,
        };
        Some(Self { design, layout, stage, is_handle, start_x })
    }

    pub fn to(&self, x: f64) -> Option<Outcome> {
        if self.is_handle { Some(self.stretch(x - self.start_x)) } else { self.move_gate(x) }
    }

    fn stretch(&self, distance: f64) -> Outcome {
        let slot = &self.layout.slots[self.stage];
        let technology = &self.design.technology;
        let length = |wire| drawn_length_um(wire, technology);
        let wire = self.design.stages[self.stage]
            .wire
            .filter(|&wire| wire.layer().is_some() || length(wire) > 0.0);
        let width = slot.wire_end - slot.wire_start + distance;
        // Length is exponential in the drag, so it stops at a metre.
        let length_um = wire_length_um(width).min(1e6);
        let wire = match wire.unwrap_or_else(|| Piece::new_wire(&self.design)) {
            _ if width <= wire_width(0.0) => None,
            routed @ Wire::Routed { .. } => Some(routed.with_length(rounded(length_um, 2))),
            lumped @ Wire::Lumped(rc) => {
                let scaled = |value: f64| rounded(value * length_um / length(lumped), 3);
                Some(Wire::Lumped(Rc { r_ohm: scaled(rc.r_ohm), c_ff: scaled(rc.c_ff) }))
            }
        };
        Outcome { edit: Edit::SetWire(self.stage, wire), marker: None }
    }

    /// Between its neighbours a gate slides along its wire. Past one, it changes places.
    fn move_gate(&self, x: f64) -> Option<Outcome> {
        let slots = &self.layout.slots;
        let from = self.stage;
        let passed = slots.partition_point(|slot| slot.gate < x);
        let (to, marker) = match passed {
            _ if passed > from + 1 => (passed - 1, slots[passed - 1].end),
            _ if passed < from => (passed, slots[passed].start),
            _ => return self.slide(x - self.start_x),
        };
        Some(Outcome { edit: Edit::Move { from, to }, marker: Some(marker) })
    }

    /// Wires are not drawn to scale, so the way to each neighbour stands for all the wire on that
    /// side.
    fn slide(&self, distance: f64) -> Option<Outcome> {
        let now = Slide::new(&self.design, self.stage).ok()?.share;
        let slots = &self.layout.slots;
        let (end, neighbour) = match distance < 0.0 {
            true => (0.0, slots[self.stage - 1].gate),
            false => (1.0, slots.get(self.stage + 1).map_or(self.layout.load, |next| next.gate)),
        };
        let way = (distance.abs() / ((neighbour - slots[self.stage].gate).abs() - GATE_SLOT * 0.4))
            .min(1.0);
        Some(Outcome {
            edit: Edit::Slide(self.stage, ((now + (end - now) * way) * 200.0).round() / 200.0),
            marker: None,
        })
    }
}

/// A gate dropped on a gate replaces it, and one dropped on a wire cuts it. None if the point is
/// off the drawing.
pub fn drop_piece(
    design: &Design,
    layout: &Layout,
    piece: Piece,
    (x, y): (f64, f64),
) -> Option<Outcome> {
    if !(0.0..=layout.height).contains(&y) {
        return None;
    }
    let stage = layout.stage_at(x);
    let slot = &layout.slots[stage];
    let along = (x - slot.wire_start) / (slot.wire_end - slot.wire_start);
    let has_wire = design.stages[stage].has_wire();
    let on_piece = slot.tree.as_ref().and_then(|tree| tree.piece_at((x, y)));
    let (edit, marker) = match piece.gate() {
        Some(gate) if (x - slot.gate).abs() < GATE_SLOT * 0.28 => {
            (Edit::Retype(stage, gate), slot.gate)
        }
        Some(gate) if x < slot.gate => (Edit::Insert(Place::Before(stage), gate), slot.start),
        Some(gate) if has_wire && along < 0.95 => {
            let fraction = (along.max(0.0) * 10.0).round() / 10.0;
            (
                Edit::Insert(Place::Along { stage, fraction }, gate),
                slot.wire_start + fraction * (slot.wire_end - slot.wire_start),
            )
        }
        Some(gate) => (Edit::Insert(Place::Before(stage + 1), gate), slot.end),
        None if on_piece.is_some() => (
            piece
                .add_near(design, Selection { stage, part: Part::Piece(on_piece?) }, false)
                .ok()?,
            x,
        ),
        None => {
            let at_gate = piece == Piece::SideLoad && along < 0.5;
            (
                piece.add_to(design, stage, at_gate),
                if at_gate { slot.wire_start } else { slot.wire_end },
            )
        }
    };
    Some(Outcome { edit, marker: Some(marker) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::drawing::layout::AXIS;
    use crate::editor::Parameter;
    use ule_core::model::Gate;
    use ule_core::samples::sketch;

    fn dragged(design: &Design, from: f64, to: f64) -> Design {
        let layout = Arc::new(Layout::new(design));
        let drag = Drag::begin(
            design.clone().into(),
            layout.clone(),
            layout.hit((from, AXIS), 10.0).unwrap(),
            from,
        )
        .unwrap();
        drag.to(to).unwrap().edit.apply(design).unwrap()
    }

    #[test]
    fn a_handle_follows_the_pointer_and_can_remove_and_remake_its_wire() {
        let handle = |design: &Design| Layout::new(design).slots[1].wire_end;
        let start = handle(&sketch());
        let longer = dragged(&sketch(), start, start + 40.0);
        assert!(
            longer.stages[1].length_um() > 400.0 && (handle(&longer) - start - 40.0).abs() < 1.5
        );
        let bare = dragged(&sketch(), start, 0.0);
        assert_eq!(bare.stages[1].wire, None);
        assert_eq!(dragged(&bare, handle(&bare), start).stages[1].length_um(), 400.0);
    }

    #[test]
    fn a_gate_dragged_past_others_changes_places() {
        let slots = Layout::new(&sketch()).slots;
        let labels = |design: Design| {
            design.stages.iter().map(|stage| stage.gate.label()).collect::<Vec<_>>().join(" ")
        };
        assert_eq!(
            labels(dragged(&sketch(), slots[1].gate, slots[3].gate + 9.0)),
            "INV NOR2 INV NAND2 NAND3"
        );
        assert_eq!(labels(dragged(&sketch(), slots[4].gate, 0.0)), "NAND3 INV NAND2 NOR2 INV");
    }

    #[test]
    fn a_dropped_piece_does_what_its_place_says() {
        let (design, layout) = (sketch(), Layout::new(&sketch()));
        let (slot, inverter) = (&layout.slots[1], Piece::Gate("inv"));
        let edit = |piece, x| drop_piece(&design, &layout, piece, (x, AXIS)).unwrap().edit;
        assert_eq!(edit(inverter, slot.gate), Edit::Retype(1, Gate::INVERTER));
        let middle = Place::Along { stage: 1, fraction: 0.5 };
        assert_eq!(
            edit(inverter, (slot.wire_start + slot.wire_end) / 2.0),
            Edit::Insert(middle, Gate::INVERTER)
        );
        assert_eq!(edit(inverter, layout.width), Edit::Insert(Place::Before(5), Gate::INVERTER));
        assert_eq!(edit(Piece::SideLoad, slot.gate), Edit::Set(Parameter::NearLoad(1), Some(7.0)));
        assert_eq!(
            edit(Piece::SideLoad, slot.wire_end),
            Edit::Set(Parameter::FarLoad(1), Some(7.0))
        );
        assert_eq!(drop_piece(&design, &layout, inverter, (slot.gate, -30.0)), None);
    }
}

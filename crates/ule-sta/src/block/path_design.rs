//! One path of a block as a design, for the tools that work on a path.

use super::ids::PinId;
use super::paths::PathPoint;
use super::timer::{ArcKind, Timer};
use crate::library::Library;
use ule_core::error::{Error, Result, quoted};
use ule_core::formats::number::rounded;
use ule_core::formats::text::shortened;
use ule_core::model::limits::MAX_NAME_CHARS;
use ule_core::model::{CellGate, Design, EarlyLate, Edge, Gate, PinnedSize, Rc, Role, Stage, Wire};

/// Enough that rounding moves no delay by more than 0.01%, and few enough to read in a field.
const DIGITS: usize = 5;
/// A capacitor below this share of its net is left by rounding, and is not worth drawing.
const SPECK: f64 = 1e-3;
/// A path needs some load, and an output may have none. This is too small to add any delay.
const LEAST_LOAD_FF: f64 = 0.001;

/// A cell on a path: where the path enters it and leaves it, and where it goes next.
#[derive(Clone, Copy)]
pub struct Hop<'a> {
    pub input: &'a PathPoint,
    pub output: &'a PathPoint,
    pub next: &'a PathPoint,
}

pub fn hops(path: &[PathPoint]) -> impl Iterator<Item = Hop<'_>> {
    let is_cell = |points: &&[PathPoint]| {
        points[1].arc.is_some_and(|arc| [ArcKind::Logic, ArcKind::Launch].contains(&arc.kind))
    };
    path.windows(3).filter(is_cell).map(|points| Hop {
        input: &points[0],
        output: &points[1],
        next: &points[2],
    })
}

impl Timer {
    /// One line, with a capacitor at each end, that has the net's load and its Elmore delay to the
    /// next pin.
    fn load_stage(&self, stage: &mut Stage, driver: PinId, next: PinId, edge: Edge) {
        let Some(net) = self.block().pins[driver].net else { return };
        let (wiring, sinks) = (self.graph.wiring(net), &self.block().nets[net].sinks);
        let pin_ff = |pin: PinId| self.graph.pin_load_ff(pin, EarlyLate::Late, edge);
        let others = || {
            wiring
                .nodes
                .iter()
                .zip(sinks)
                .filter(|(_, tap)| tap.pin != next)
                .map(|(&node, tap)| (node, pin_ff(tap.pin)))
        };
        let wire_ff = wiring.tree.total_ff();
        let beside_ff = wire_ff + others().map(|(_, load_ff)| load_ff).sum::<f64>();
        let node = sinks.iter().position(|tap| tap.pin == next).map(|place| wiring.nodes[place]);
        let Some((node, kohm)) =
            node.map(|node| (node, wiring.tree.kohm_to(node))).filter(|(_, kohm)| *kohm > 0.0)
        else {
            stage.near_load_ff = rounded(beside_ff, DIGITS);
            return;
        };
        let at_end_ff =
            ((wiring.tree.elmore_ps()[node] + wiring.tree.elmore_of_ps(others())[node]) / kohm)
                .min(beside_ff);
        let line_ff = wire_ff.min(2.0 * at_end_ff).min(2.0 * (beside_ff - at_end_ff));
        stage.wire = Some(Wire::Lumped(Rc {
            r_ohm: rounded(1000.0 * kohm, DIGITS),
            c_ff: rounded(line_ff, DIGITS),
        }));
        let whole =
            |load_ff: f64| if load_ff > SPECK * beside_ff { rounded(load_ff, DIGITS) } else { 0.0 };
        (stage.far_load_ff, stage.near_load_ff) =
            (whole(at_end_ff - line_ff / 2.0), whole(beside_ff - at_end_ff - line_ff / 2.0));
    }

    fn stage_of(&self, hop: Hop, library: &Library) -> Result<Stage> {
        let block = self.block();
        let lacking = || {
            Error::new(format!(
                "the cell at {} cannot be put on a path",
                quoted(&block.pin_name(hop.output.pin))
            ))
        };
        let id = block.pins[hop.output.pin].instance.ok_or_else(lacking)?;
        let name = &block.kind(id).cell.name;
        let [from, to] =
            [hop.input, hop.output].map(|point| block.library_pin(point.pin).map(|pin| &pin.name));
        let gates = library.cell(name).map_or(&[][..], |(_, gates)| gates);
        let gate = gates
            .iter()
            .find(|gate| (Some(&gate.family.input), Some(&gate.family.output)) == (from, to))
            .ok_or_else(lacking)?;
        let transitions = &gate.cell().transitions;
        let goes_both_ways = transitions.iter().any(|transition| transition.from == transition.to)
            && transitions.iter().any(|transition| transition.from != transition.to);
        let mut stage = Stage::new(Gate::Cell(CellGate {
            instance: Some(block.instances[id].name.clone()),
            was: Some(name.clone()),
            inverts: goes_both_ways.then_some(hop.input.edge != hop.output.edge),
            role: self.carries_clock(hop.output.pin).then_some(Role::Clock),
            net: block.pins[hop.output.pin].net.map(|net| block.labels[net].name.clone()),
            fanout: Some(block.sinks_of(hop.output.pin).len()),
            ..gate.clone()
        }));
        self.load_stage(&mut stage, hop.output.pin, hop.next.pin, hop.output.edge);
        Ok(stage)
    }

    pub fn design_of(&self, path: &[PathPoint], library: &Library) -> Result<Design> {
        let mut stages =
            hops(path).map(|hop| self.stage_of(hop, library)).collect::<Result<Vec<_>>>()?;
        let (first, end) = hops(path)
            .next()
            .zip(path.last())
            .ok_or_else(|| Error::new("this path has no cells"))?;
        let is_clocked = stages[0].is_clocked();
        if !is_clocked {
            stages[0].pinned = stages[0].cell_size(&library.technology).map(PinnedSize::Size);
        }
        let slews_ps = if is_clocked {
            self.clock_slews_ps(first.input.pin)
        } else {
            self.pins[first.input.pin].slews_ps
        };
        let load_ff = rounded(self.graph.pin_load_ff(end.pin, EarlyLate::Late, end.edge), DIGITS)
            .max(LEAST_LOAD_FF);
        let [from, to] = [&path[0], end].map(|point| self.block().pin_name(point.pin));
        Design {
            name: shortened(&format!("{from} to {to}"), MAX_NAME_CHARS),
            input_slew_ps: Some(rounded(slews_ps.late[first.input.edge], DIGITS)),
            input_edge: Some(if is_clocked { first.output.edge } else { first.input.edge }),
            ..Design::new(library.technology.clone(), stages, load_ff)
        }
        .validated()
    }
}

//! The values after `wire`: a length, an R and a C, or a length with what makes its layer. And a
//! stage's wires together.

use crate::error::{Error, Result};
use crate::formats::quantity;
use crate::formats::units::{Quantity, Units};
use crate::model::wire_tree::{Point, WireTree};
use crate::model::{Geometry, Layer, Parasitics, Rc, Stage, Technology, Wire};

/// What a value measures, by its unit. One with none is a length.
pub(super) fn quantity_of(value: &str) -> Quantity {
    let lower = crate::formats::text::lowered(value);
    if ["/sq", "/square", "/□"].iter().any(|unit| lower.ends_with(unit)) {
        return Quantity::SheetResistance;
    }
    if ["m2", "m²", "m^2"].iter().any(|unit| lower.ends_with(unit)) {
        return Quantity::CapacitancePerArea;
    }
    let per_length =
        lower.rsplit_once('/').filter(|(_, below)| below.ends_with('m') && below.len() <= 3);
    let above = per_length.map_or(&*lower, |(above, _)| above);
    let ends_with = |units: &[&str]| units.iter().any(|unit| above.ends_with(unit));
    match (
        ends_with(&["ohm", "ohms", "ω", "k", "r0", "r₀"]),
        ends_with(&["f", "c", "c0", "c₀"]),
        per_length,
    ) {
        (true, _, None) => Quantity::Resistance,
        (true, _, Some(_)) => Quantity::ResistancePerLength,
        (_, true, None) => Quantity::Capacitance,
        (_, true, Some(_)) => Quantity::CapacitancePerLength,
        _ => Quantity::Length,
    }
}

/// A length goes on `layer`, unless the values describe a layer of their own, which then joins the
/// technology.
pub(super) fn read(
    values: &[&str],
    layer: Option<usize>,
    technology: &mut Technology,
) -> Result<Wire> {
    let units = Units::natural(technology);
    let mut found: Vec<(Quantity, f64)> = Vec::new();
    for value in values {
        let quantity = quantity_of(value);
        found.push((quantity, quantity::parse(value, quantity, &units)?));
    }
    found.sort_by_key(|(quantity, _)| *quantity as u8);
    use Quantity::*;
    let name = format!("metal{}", technology.layers.len() + 1);
    let mut on_new_layer = |length_um: f64, parasitics: Parasitics| {
        technology.layers.push(Layer { name: name.clone(), parasitics });
        Ok(Wire::routed(length_um, technology.layers.len() - 1))
    };
    match (&found[..], layer) {
        (&[(Length, length_um)], Some(layer)) => Ok(Wire::routed(length_um, layer)),
        (&[(Length, length_um), (Length, width_um)], Some(layer)) => {
            Ok(Wire::Routed { length_um, layer, width_um: Some(width_um) })
        }
        (&[(Length, length_um), (ResistancePerLength, r_ohm), (CapacitancePerLength, c_ff)], _) => {
            on_new_layer(length_um, Parasitics::PerLength(Rc { r_ohm, c_ff }))
        }
        (
            &[
                (Length, length_um),
                (Length, width_um),
                (CapacitancePerLength, fringe_ff_per_um),
                (SheetResistance, ohm_per_square),
                (CapacitancePerArea, area_ff_per_um2),
            ],
            _,
        ) => on_new_layer(
            length_um,
            Parasitics::Geometry(Geometry {
                ohm_per_square,
                width_um,
                area_ff_per_um2,
                fringe_ff_per_um,
            }),
        ),
        (&[(Capacitance, c_ff)], _) => Ok(Wire::Lumped(Rc { r_ohm: 0.0, c_ff })),
        (&[(Resistance, r_ohm)], _) => Ok(Wire::Lumped(Rc { r_ohm, c_ff: 0.0 })),
        (&[(Capacitance, c_ff), (Resistance, r_ohm)], _) => Ok(Wire::Lumped(Rc { r_ohm, c_ff })),
        _ => Err(Error::new(
            "write it as in “wire 750 ohm 300 fF”, “wire 1.5 mm 0.5 ohm/um 0.2 fF/um” or “wire 1 mm, 2 um wide, 0.1 ohm/sq, 30 aF/um2, 40 aF/um”",
        )),
    }
}

/// What has been typed after a gate.
#[derive(Default)]
pub(super) struct Wiring {
    tree: WireTree,
    /// The point that the text has reached.
    at: Point,
    /// Where each open bracket forked.
    forks: Vec<Point>,
}

impl Wiring {
    pub fn extend(&mut self, wire: Wire) {
        self.at = Some(self.tree.add(self.at, wire, 0.0));
    }

    /// False if the text is still at the gate.
    pub fn load(&mut self, load_ff: f64) -> bool {
        self.at.map(|piece| self.tree.pieces[piece].load_ff += load_ff).is_some()
    }

    pub(crate) fn fork(&mut self) {
        self.forks.push(self.at);
    }

    pub(crate) fn go_back(&mut self) -> Result<()> {
        self.at = self.forks.pop().ok_or_else(|| Error::new("there is a ] with no [ before it"))?;
        Ok(())
    }

    /// The path goes on from the point that was reached.
    pub(crate) fn give_to(mut self, stage: &mut Stage) -> Result<()> {
        if !self.forks.is_empty() {
            return Err(Error::new(
                "a [ must be closed before the next gate: only wires and loads can be on a branch",
            ));
        }
        if !self.tree.pieces.is_empty() {
            let end =
                self.at.unwrap_or_else(|| self.tree.add(None, Wire::Lumped(Rc::default()), 0.0));
            self.tree.set_next(end);
            stage.set_wire_tree(self.tree);
        }
        Ok(())
    }
}

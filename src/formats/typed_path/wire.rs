//! The values after `wire`: a length, an R and a C, or a length with R and C for each length.

use crate::error::{Error, Result};
use crate::formats::quantity;
use crate::formats::units::{Quantity, Units};
use crate::model::{Layer, Rc, Technology, Wire};

/// What a value measures, by its unit. One with none is a length.
pub(super) fn quantity_of(value: &str) -> Quantity {
    let lower = value.to_lowercase();
    let per_length = lower.rsplit_once('/').filter(|(_, below)| below.ends_with('m') && below.len() <= 3);
    let above = per_length.map_or(&*lower, |(above, _)| above);
    let ends_with = |units: &[&str]| units.iter().any(|unit| above.ends_with(unit));
    match (ends_with(&["ohm", "ohms", "ω", "k", "r0", "r₀"]), ends_with(&["f", "c", "c0", "c₀"]), per_length) {
        (true, _, None) => Quantity::Resistance,
        (true, _, Some(_)) => Quantity::ResistancePerLength,
        (_, true, None) => Quantity::Capacitance,
        (_, true, Some(_)) => Quantity::CapacitancePerLength,
        _ => Quantity::Length,
    }
}

/// A length goes on `layer`, unless the values describe a layer of their own, which then joins the technology.
pub(super) fn read(values: &[&str], layer: Option<usize>, technology: &mut Technology) -> Result<Wire> {
    let units = Units::natural(technology);
    let mut found: Vec<(Quantity, f64)> = Vec::new();
    for value in values {
        let quantity = quantity_of(value);
        found.push((quantity, quantity::parse(value, quantity, &units)?));
    }
    found.sort_by_key(|(quantity, _)| *quantity as u8);
    use Quantity::{Capacitance, CapacitancePerLength, Length, Resistance, ResistancePerLength};
    match (&found[..], layer) {
        (&[(Length, length_um)], Some(layer)) => Ok(Wire::Routed { length_um, layer }),
        (&[(Length, length_um), (ResistancePerLength, r_ohm_per_um), (CapacitancePerLength, c_ff_per_um)], _) => {
            let name = format!("metal{}", technology.layers.len() + 1);
            technology.layers.push(Layer { name, r_ohm_per_um, c_ff_per_um });
            Ok(Wire::Routed { length_um, layer: technology.layers.len() - 1 })
        }
        (&[(Capacitance, c_ff)], _) => Ok(Wire::Lumped(Rc { r_ohm: 0.0, c_ff })),
        (&[(Resistance, r_ohm)], _) => Ok(Wire::Lumped(Rc { r_ohm, c_ff: 0.0 })),
        (&[(Capacitance, c_ff), (Resistance, r_ohm)], _) => Ok(Wire::Lumped(Rc { r_ohm, c_ff })),
        _ => Err(Error::new("write it as in “wire 750 ohm 300 fF” or “wire 1.5 mm 0.5 ohm/um 0.2 fF/um”")),
    }
}

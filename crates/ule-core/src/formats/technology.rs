//! A technology in JSON: a preset's name, or an object.

use super::json::{write_number, write_object};
use super::{json, presets, technology_object, v1};
use crate::error::{Error, Result, quoted};
use crate::model::fit::Fit;
use crate::model::{Parasitics, Technology};
use serde_json::Value;
use std::sync::Arc;

pub fn read(value: &Value) -> Result<Technology> {
    match value {
        Value::String(name) => presets::by_name(name),
        Value::Object(_) => technology_object::read(value, read_fit),
        _ => Err(json::wrong_type("a preset's name or an object", value)),
    }
}

/// In full, or by the name of the preset that has it.
fn read_fit(value: &Value) -> Result<Arc<Fit>> {
    if let Value::String(name) = value {
        return presets::by_name(name)?
            .fit
            .ok_or_else(|| Error::new(format!("{} is not fitted to SPICE", quoted(name))));
    }
    technology_object::read_fit(value)
}

fn write_fit(fit: &Fit) -> Value {
    let preset = presets::fitted().find(|(.., known)| *known == fit);
    preset.map_or_else(|| v1::write::<v1::Fit, _>(fit), |(preset, ..)| preset.name.into())
}

pub fn write(technology: &Technology) -> Value {
    presets::matching(technology)
        .map_or_else(|| write_with(technology, write_fit), |preset| preset.name.into())
}

/// With no preset's name in it.
pub fn write_in_full(technology: &Technology) -> Value {
    write_with(technology, v1::write::<v1::Fit, _>)
}

fn write_with(technology: &Technology, write_fit: fn(&Fit) -> Value) -> Value {
    let number = |value: f64| Some(write_number(value));
    let layers = technology.layers.iter().map(|layer| {
        let entries = match layer.parasitics {
            Parasitics::PerLength(rc) => {
                vec![("r_ohm_per_um", number(rc.r_ohm)), ("c_ff_per_um", number(rc.c_ff))]
            }
            Parasitics::Geometry(geometry) => vec![
                ("ohm_per_square", number(geometry.ohm_per_square)),
                ("width_um", number(geometry.width_um)),
                ("area_ff_per_um2", number(geometry.area_ff_per_um2)),
                ("fringe_ff_per_um", number(geometry.fringe_ff_per_um)),
            ],
        };
        (layer.name.as_str(), write_object(entries))
    });
    write_object([
        ("r0_ohm", number(technology.r0_ohm)),
        ("c0_ff", number(technology.c0_ff)),
        ("unit_width_um", technology.unit_width_um.and_then(number)),
        ("p_inv", number(technology.p_inv)),
        ("pn_ratio", number(technology.pn_ratio)),
        ("mobility_ratio", technology.mobility_ratio.and_then(number)),
        ("vdd_v", number(technology.vdd_v)),
        ("min_size", number(technology.min_size)),
        ("layers", Some(layers.collect())),
        ("vtn_v", technology.vt_v.rise.and_then(number)),
        ("vtp_v", technology.vt_v.fall.and_then(number)),
        ("fit", technology.fit.as_deref().map(write_fit)),
    ])
}

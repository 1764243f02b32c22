//! A technology in JSON: a preset's name, or an object.

use super::json::{self, Object, number, write_number, write_object};
use super::{presets, v1};
use crate::error::{Error, Result, quoted};
use crate::model::fit::{Edges, Fit};
use crate::model::{Layer, Technology};

use serde_json::Value;
use std::sync::Arc;

const KEYS: &[&str] = &["r0_ohm", "c0_ff", "p_inv", "pn_ratio", "vdd_v", "min_size", "layers", "fit", "vtn_v", "vtp_v"];

pub(crate) fn read(value: &Value) -> Result<Technology> {
    let object = match value {
        Value::String(name) => return presets::by_name(name),
        Value::Object(_) => Object::new(value, KEYS)?,
        _ => return Err(json::wrong_type("a preset's name or an object", value)),
    };
    let default = Technology::textbook();
    let technology = Technology {
        r0_ohm: object.required("r0_ohm", number)?,
        c0_ff: object.required("c0_ff", number)?,
        p_inv: object.number_or("p_inv", default.p_inv)?,
        pn_ratio: object.number_or("pn_ratio", default.pn_ratio)?,
        vdd_v: object.number_or("vdd_v", default.vdd_v)?,
        min_size: object.number_or("min_size", default.min_size)?,
        layers: object.optional("layers", read_layers)?.unwrap_or_default(),
        fit: object.optional("fit", read_fit)?,
        vt_v: Edges { rise: object.optional("vtn_v", number)?, fall: object.optional("vtp_v", number)? },
    };
    technology.validate()?;
    Ok(technology)
}

/// In full, or by the name of the preset that has it.
fn read_fit(value: &Value) -> Result<Arc<Fit>> {
    if let Value::String(name) = value {
        return presets::by_name(name)?
            .fit
            .ok_or_else(|| Error::new(format!("{} is not fitted to SPICE", quoted(name))));
    }
    let fit = v1::read::<v1::Fit, Fit>(value)?;
    fit.validate().map(|()| fit.into())
}

fn write_fit(fit: &Fit) -> Value {
    let preset = presets::PRESETS.iter().find(|preset| preset.technology().fit.as_deref() == Some(fit));
    preset.map_or_else(|| v1::write::<v1::Fit, _>(fit), |preset| preset.name.into())
}

fn read_layers(value: &Value) -> Result<Vec<Layer>> {
    let read = |name: &str, value| {
        let object = Object::new(value, &["r_ohm_per_um", "c_ff_per_um"])?;
        Ok(Layer {
            name: name.trim().to_owned(),
            r_ohm_per_um: object.required("r_ohm_per_um", number)?,
            c_ff_per_um: object.required("c_ff_per_um", number)?,
        })
    };
    let named = |(name, value): (&String, _)| read(name, value).map_err(|e: Error| e.within(quoted(name)));
    json::map(value)?.iter().map(named).collect()
}

pub(crate) fn write(technology: &Technology) -> Value {
    presets::matching(technology).map_or_else(|| write_with(technology, write_fit), |preset| preset.name.into())
}

/// With no preset's name in it.
pub(crate) fn write_in_full(technology: &Technology) -> Value {
    write_with(technology, v1::write::<v1::Fit, _>)
}

fn write_with(technology: &Technology, write_fit: fn(&Fit) -> Value) -> Value {
    let number = |value: f64| Some(write_number(value));
    let layers = technology.layers.iter().map(|layer| {
        let entries = [("r_ohm_per_um", number(layer.r_ohm_per_um)), ("c_ff_per_um", number(layer.c_ff_per_um))];
        (layer.name.as_str(), write_object(entries))
    });
    write_object([
        ("r0_ohm", number(technology.r0_ohm)),
        ("c0_ff", number(technology.c0_ff)),
        ("p_inv", number(technology.p_inv)),
        ("pn_ratio", number(technology.pn_ratio)),
        ("vdd_v", number(technology.vdd_v)),
        ("min_size", number(technology.min_size)),
        ("layers", Some(layers.collect())),
        ("vtn_v", technology.vt_v.rise.and_then(number)),
        ("vtp_v", technology.vt_v.fall.and_then(number)),
        ("fit", technology.fit.as_deref().map(write_fit)),
    ])
}

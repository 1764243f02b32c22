//! A technology that is given in full, as a preset's own file is.

use super::json::{Object, number};
use super::{json, v1};
use crate::error::{Error, Result, quoted};
use crate::model::fit::{Edges, Fit};
use crate::model::limits::POSITIVE;
use crate::model::{Geometry, Layer, Parasitics, Technology};
use serde_json::Value;
use std::sync::Arc;

const KEYS: &[&str] = &[
    "r0_ohm",
    "c0_ff",
    "r_ohm_um",
    "c_ff_per_um",
    "unit_width_um",
    "p_inv",
    "pn_ratio",
    "mobility_ratio",
    "vdd_v",
    "min_size",
    "layers",
    "fit",
    "vtn_v",
    "vtp_v",
];

pub(super) fn read(value: &Value, read_fit: fn(&Value) -> Result<Arc<Fit>>) -> Result<Technology> {
    let object = Object::new(value, KEYS)?;
    let default = Technology::textbook();
    let pn_ratio = object.number_or("pn_ratio", default.pn_ratio)?;
    let is_per_width = object.has("r_ohm_um") || object.has("c_ff_per_um");
    let unit_width_um = object.optional("unit_width_um", number)?.or(is_per_width.then_some(1.0));
    let width_um = unit_width_um.unwrap_or(1.0);
    POSITIVE.check("unit_width_um", width_um)?;
    let either = |key: &str, per_width_key: &str, scale: f64| match object
        .optional(per_width_key, number)?
    {
        Some(_) if object.has(key) => {
            Err(Error::new(format!("give {key} or {per_width_key}, not both")))
        }
        Some(value) => POSITIVE.check(per_width_key, value).map(|()| value * scale),
        None => object.required(key, number),
    };
    let technology = Technology {
        r0_ohm: either("r0_ohm", "r_ohm_um", 1.0 / width_um)?,
        c0_ff: either("c0_ff", "c_ff_per_um", width_um * (1.0 + pn_ratio))?,
        unit_width_um,
        p_inv: object.number_or("p_inv", default.p_inv)?,
        pn_ratio,
        mobility_ratio: object.optional("mobility_ratio", number)?,
        vdd_v: object.number_or("vdd_v", default.vdd_v)?,
        min_size: object.number_or("min_size", default.min_size)?,
        layers: object.optional("layers", read_layers)?.unwrap_or_default(),
        fit: object.optional("fit", read_fit)?,
        vt_v: Edges {
            rise: object.optional("vtn_v", number)?,
            fall: object.optional("vtp_v", number)?,
        },
    };
    technology.validate()?;
    Ok(technology)
}

pub(super) fn read_fit(value: &Value) -> Result<Arc<Fit>> {
    let fit = v1::read::<v1::Fit, Fit>(value)?;
    fit.validate().map(|()| fit.into())
}

fn read_layers(value: &Value) -> Result<Vec<Layer>> {
    let named = |(name, value): (&String, _)| {
        read_layer(name.trim(), value).map_err(|e| e.within(quoted(name)))
    };
    json::map(value)?.iter().map(named).collect()
}

fn read_layer(name: &str, value: &Value) -> Result<Layer> {
    const GEOMETRY: [&str; 4] =
        ["ohm_per_square", "width_um", "area_ff_per_um2", "fringe_ff_per_um"];
    if GEOMETRY.iter().all(|key| value.get(key).is_none()) {
        let object = Object::new(value, &["r_ohm_per_um", "c_ff_per_um"])?;
        return Ok(Layer::new(
            name,
            object.required("r_ohm_per_um", number)?,
            object.required("c_ff_per_um", number)?,
        ));
    }
    let object = Object::new(value, &GEOMETRY)?;
    let geometry = Geometry {
        ohm_per_square: object.required("ohm_per_square", number)?,
        width_um: object.required("width_um", number)?,
        area_ff_per_um2: object.required("area_ff_per_um2", number)?,
        fringe_ff_per_um: object.required("fringe_ff_per_um", number)?,
    };
    Ok(Layer { name: name.into(), parasitics: Parasitics::Geometry(geometry) })
}

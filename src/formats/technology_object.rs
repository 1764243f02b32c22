//! A technology that is given in full, as a preset's own file is.

use super::json::{self, Object, number};
use super::v1;
use crate::error::{Error, Result, quoted};
use crate::model::fit::{Edges, Fit};
use crate::model::{Layer, Technology};
use serde_json::Value;
use std::sync::Arc;

const KEYS: &[&str] =
    &["r0_ohm", "c0_ff", "p_inv", "pn_ratio", "mobility_ratio", "vdd_v", "min_size", "layers", "fit", "vtn_v", "vtp_v"];

pub(super) fn read(value: &Value, read_fit: fn(&Value) -> Result<Arc<Fit>>) -> Result<Technology> {
    let object = Object::new(value, KEYS)?;
    let default = Technology::textbook();
    let technology = Technology {
        r0_ohm: object.required("r0_ohm", number)?,
        c0_ff: object.required("c0_ff", number)?,
        p_inv: object.number_or("p_inv", default.p_inv)?,
        pn_ratio: object.number_or("pn_ratio", default.pn_ratio)?,
        mobility_ratio: object.optional("mobility_ratio", number)?,
        vdd_v: object.number_or("vdd_v", default.vdd_v)?,
        min_size: object.number_or("min_size", default.min_size)?,
        layers: object.optional("layers", read_layers)?.unwrap_or_default(),
        fit: object.optional("fit", read_fit)?,
        vt_v: Edges { rise: object.optional("vtn_v", number)?, fall: object.optional("vtp_v", number)? },
    };
    technology.validate()?;
    Ok(technology)
}

pub(super) fn read_fit(value: &Value) -> Result<Arc<Fit>> {
    let fit = v1::read::<v1::Fit, Fit>(value)?;
    fit.validate().map(|()| fit.into())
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

//! The keys of a path or a circuit that say how often it switches.

use super::json;
use super::json::{Object, number, write_number};
use crate::error::Result;
use crate::model::switching::{Counted, Switching};
use serde_json::Value;

pub(super) const KEYS: &[&str] =
    &["frequency_mhz", "input_probability", "activity", "activity_counts"];
const COUNTED: [(&str, Counted); 2] =
    [("rises", Counted::Rises), ("transitions", Counted::Transitions)];

pub(super) fn read(object: &Object) -> Result<Switching> {
    Ok(Switching {
        frequency_mhz: object.optional("frequency_mhz", number)?,
        input_probability: object.optional("input_probability", number)?,
        activity: object.optional("activity", number)?,
        counted: object
            .optional("activity_counts", |name| json::choice(name, &COUNTED))?
            .unwrap_or_default(),
    })
}

pub(super) fn entries(switching: Switching) -> [(&'static str, Option<Value>); 4] {
    [
        ("frequency_mhz", switching.frequency_mhz.map(write_number)),
        ("input_probability", switching.input_probability.map(write_number)),
        ("activity", switching.activity.map(write_number)),
        ("activity_counts", json::name_of(switching.counted, &COUNTED[1..])),
    ]
}

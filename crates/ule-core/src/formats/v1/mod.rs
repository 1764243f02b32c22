//! Version 1's stored shapes, apart from the internal types, so that those can change without
//! breaking a file or a link.
//!
//! Nothing here is renamed or removed. A new key needs a default. The outer keys of a path, a
//! circuit and a technology are read by hand instead, in their own modules, so that an error can
//! name its place.

mod cells;
mod fit;
pub(crate) mod frozen;

use super::json;
use crate::error::Result;
use crate::frozen_enum;
use crate::model::fit as model;
pub use cells::{ClockEdge, Family, Origin, Role};
pub use fit::Fit;
use frozen::Frozen;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// Reads a value that is stored in this shape.
pub fn read<Shape: Frozen<T> + DeserializeOwned, T>(value: &Value) -> Result<T> {
    json::typed(value).map(Shape::thaw)
}

pub fn write<Shape: Frozen<T> + Serialize, T>(value: &T) -> Value {
    serde_json::json!(Shape::freeze(value))
}

frozen_enum! {
    enum Edge for model::Edge {
        "rise" => Rise,
        "fall" => Fall,
    }
}

#[derive(Serialize, Deserialize, PartialEq, Default)]
#[serde(deny_unknown_fields)]
pub struct Edges<Shape> {
    rise: Shape,
    fall: Shape,
}

impl<T, Shape: Frozen<T>> Frozen<model::Edges<T>> for Edges<Shape> {
    fn freeze(value: &model::Edges<T>) -> Self {
        Self { rise: Shape::freeze(&value.rise), fall: Shape::freeze(&value.fall) }
    }

    fn thaw(self) -> model::Edges<T> {
        model::Edges { rise: self.rise.thaw(), fall: self.fall.thaw() }
    }
}

//! Design files.

use super::cells::Catalogue;
use super::json::{Object, number, string, write_number, write_object};
use super::{built_gate, cells, json, switching, technology, v1, wire};
use crate::error::{Error, Result, quoted};
use crate::model::cells::Family;
use crate::model::fit::Edge;
use crate::model::{Design, Effort, Gate, OutputEdge, PinnedSize, Stage, Technology, Topology};
use serde_json::Value;
use std::sync::Arc;

const VERSION: u64 = 1;
const KEYS: &[&str] = &[
    "version",
    "name",
    "technology",
    "stages",
    "load_ff",
    "input_slew_ps",
    "input_edge",
    "output_edge",
    "origin",
    "cells",
];
const OUTPUT_EDGES: [(&str, OutputEdge); 4] = [
    ("mean", OutputEdge::Mean),
    ("rise", OutputEdge::One(Edge::Rise)),
    ("fall", OutputEdge::One(Edge::Fall)),
    ("slower", OutputEdge::Slower),
];
pub(super) const STAGE_KEYS: &[&str] = &[
    "name",
    "gate",
    "pin",
    "size",
    "cin_ff",
    "min_size",
    "max_size",
    "wire",
    "near_load_ff",
    "far_load_ff",
    "branching",
    "fixed_place",
    "applied",
    "activity",
    "side_probabilities",
];

impl Design {
    /// Reads a design file.
    ///
    /// # Errors
    /// If the text is not JSON or not a valid design. The message names the place and the cause.
    pub fn from_json(text: &str) -> Result<Self> {
        read(&json::parse(text)?)
    }

    /// Writes a design file that [`Design::from_json`] reads back as the same design.
    pub fn to_json(&self) -> String {
        json::layout(&write(self))
    }
}

impl serde::Serialize for Design {
    fn serialize<S: serde::Serializer>(
        &self,
        serializer: S,
    ) -> std::result::Result<S::Ok, S::Error> {
        write(self).serialize(serializer)
    }
}

impl<'de> serde::Deserialize<'de> for Design {
    fn deserialize<D: serde::Deserializer<'de>>(
        deserializer: D,
    ) -> std::result::Result<Self, D::Error> {
        read(&Value::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}

pub fn read(value: &Value) -> Result<Design> {
    read_with(value, None)
}

/// A library supplies cells, and the technology if the design names none.
pub fn read_with(value: &Value, library: Option<Cells>) -> Result<Design> {
    json::map(value).map_err(|e| e.within("the design"))?;
    json::check_version(value, VERSION)?;
    let keys = [KEYS, switching::KEYS].concat();
    let object = Object::new(value, &keys)?;
    let (technology, in_file) = read_setting(&object, value, library)?;
    let catalogue = Catalogue::new(library.map(|(families, _)| families), &in_file);
    let stages = object.required("stages", json::list)?;
    Design::check_stage_count(stages.len())?;
    let read_one = |(index, stage)| {
        Object::new(stage, STAGE_KEYS)
            .and_then(|stage| read_stage(&stage, &technology, &catalogue))
            .map_err(|e| e.in_stage(index))
    };
    let stages = stages.iter().enumerate().map(read_one).collect::<Result<_>>()?;
    let name = object.optional("name", string)?.unwrap_or_default().to_owned();
    let input_slew_ps = object.optional("input_slew_ps", number)?;
    let input_edge = object.optional("input_edge", v1::read::<v1::Edge, _>)?;
    let origin = object.optional("origin", v1::read::<v1::Origin, _>)?;
    Design {
        name,
        input_slew_ps,
        input_edge,
        switching: switching::read(&object)?,
        output_edge: object
            .optional("output_edge", |name| json::choice(name, &OUTPUT_EDGES))?
            .unwrap_or_default(),
        origin,
        ..Design::new(technology, stages, object.required("load_ff", number)?)
    }
    .validated()
}

/// A library's families, and its technology.
pub type Cells<'a> = (&'a [Arc<Family>], &'a Technology);

/// A file's technology, and the cells that it holds itself.
pub(super) fn read_setting(
    object: &Object,
    value: &Value,
    library: Option<Cells>,
) -> Result<(Technology, Vec<Arc<Family>>)> {
    let technology = match library {
        Some((_, technology)) if !object.has("technology") => technology.clone(),
        _ => object
            .required("technology", technology::read)
            .map_err(|error| cells::explain_missing_technology(value, error))?,
    };
    let in_file = object.optional("cells", cells::read_families)?.unwrap_or_default();
    Ok((technology, in_file))
}

pub(super) fn read_stage(
    object: &Object,
    technology: &Technology,
    catalogue: &Catalogue,
) -> Result<Stage> {
    let pinned = match (object.optional("size", number)?, object.optional("cin_ff", number)?) {
        (Some(_), Some(_)) => return Err(Error::new("give size or cin_ff, not both")),
        (Some(size), _) if object.optional("applied", json::flag)? == Some(true) => {
            Some(PinnedSize::Applied(size))
        }
        (size, cin_ff) => size.map(PinnedSize::Size).or(cin_ff.map(PinnedSize::CinFf)),
    };
    let (gate, input) = object.required("gate", |gate| read_gate(gate, technology, catalogue))?;
    if input.is_some() && object.has("pin") {
        return Err(Error::at(
            "pin",
            "is not for a gate with a function; name its input inside the gate",
        ));
    }
    let (wire, tree) =
        object.optional("wire", |value| wire::read(value, technology))?.unwrap_or_default();
    let numbers = |value| json::list(value)?.iter().map(number).collect();
    Ok(Stage {
        name: object.optional("name", string)?.map(|name| name.trim().to_owned()),
        gate,
        pin: object.optional("pin", read_pin)?.or(input).unwrap_or(0),
        pinned,
        min_size: object.optional("min_size", number)?,
        max_size: object.optional("max_size", number)?,
        wire,
        tree,
        activity: object.optional("activity", number)?,
        side_probabilities: object.optional("side_probabilities", numbers)?.unwrap_or_default(),
        near_load_ff: object.number_or("near_load_ff", 0.0)?,
        far_load_ff: object.number_or("far_load_ff", 0.0)?,
        branching: object.number_or("branching", 1.0)?,
        is_fixed_in_place: object.optional("fixed_place", json::flag)?.unwrap_or(false),
    })
}

/// Files count pins from 1.
fn read_pin(value: &Value) -> Result<u8> {
    let pin = value.as_u64().and_then(|pin| u8::try_from(pin).ok()?.checked_sub(1));
    pin.ok_or_else(|| json::wrong_type("an input's number, from 1 next to the output", value))
}

/// With its switching input, if it names that itself.
fn read_gate(
    value: &Value,
    technology: &Technology,
    catalogue: &Catalogue,
) -> Result<(Gate, Option<u8>)> {
    match built_gate::is_meant(value) {
        true => built_gate::read(value, technology)
            .map(|(gate, input)| (Gate::Built(gate.into()), Some(input))),
        false => read_plain_gate(value, catalogue).map(|gate| (gate, None)),
    }
}

fn read_plain_gate(value: &Value, catalogue: &Catalogue) -> Result<Gate> {
    let object = match value {
        Value::String(name) if name.trim().eq_ignore_ascii_case("source") => {
            return Ok(Gate::Source);
        }
        Value::String(text) if text.contains(['!', '~', '&', '|', '+', '\'']) => {
            return Err(Error::new(format!(
                "a function is given as {{\"function\": {}}}",
                quoted(text)
            )));
        }
        Value::String(name) => return Topology::parse(name).map(Gate::Standard),
        Value::Object(keys) if keys.contains_key("cell") => {
            return catalogue.read_gate(value).map(Gate::Cell);
        }
        Value::Object(_) => Object::new(value, &["name", "g", "p"])?,
        _ => {
            return Err(json::wrong_type(
                "a gate's name, or an object with a function, with g and p, or with cell and pin",
                value,
            ));
        }
    };
    Ok(Gate::Custom {
        name: object.optional("name", string)?.unwrap_or("custom").to_owned(),
        effort: Effort { g: object.required("g", number)?, p: object.required("p", number)? },
    })
}

pub fn write(design: &Design) -> Value {
    let stages = design.stages.iter().map(|stage| write_stage(stage, &design.technology));
    let entries = [
        ("version", Some(VERSION.into())),
        ("name", (!design.name.is_empty()).then(|| design.name.as_str().into())),
        ("technology", Some(technology::write(&design.technology))),
        ("stages", Some(stages.collect())),
        ("load_ff", Some(write_number(design.load_ff))),
        ("input_slew_ps", design.input_slew_ps.map(write_number)),
        ("input_edge", design.input_edge.as_ref().map(v1::write::<v1::Edge, _>)),
        ("output_edge", json::name_of(design.output_edge, &OUTPUT_EDGES[1..])),
        ("origin", design.origin.as_ref().map(v1::write::<v1::Origin, _>)),
        (
            "cells",
            cells::write_families(design.stages.iter().filter_map(|stage| stage.gate.cell())),
        ),
    ];
    write_object(entries.into_iter().chain(switching::entries(design.switching)))
}

pub(super) fn write_stage(stage: &Stage, technology: &Technology) -> Value {
    let unless = |default: f64, value: f64| (value != default).then(|| write_number(value));
    let pinned = match stage.pinned {
        Some(PinnedSize::Size(size) | PinnedSize::Applied(size)) => {
            ("size", Some(write_number(size)))
        }
        Some(PinnedSize::CinFf(cin_ff)) => ("cin_ff", Some(write_number(cin_ff))),
        None => ("size", None),
    };
    write_object([
        ("name", stage.name.as_deref().map(Value::from)),
        ("gate", Some(write_gate(&stage.gate, stage.pin))),
        (
            "pin",
            (stage.pin > 0 && !matches!(stage.gate, Gate::Built(_)))
                .then(|| (stage.pin + 1).into()),
        ),
        pinned,
        ("min_size", stage.min_size.map(write_number)),
        ("max_size", stage.max_size.map(write_number)),
        ("wire", wire::write(stage, technology)),
        ("near_load_ff", unless(0.0, stage.near_load_ff)),
        ("far_load_ff", unless(0.0, stage.far_load_ff)),
        ("branching", unless(1.0, stage.branching)),
        ("fixed_place", stage.is_fixed_in_place.then_some(Value::Bool(true))),
        ("activity", stage.activity.map(write_number)),
        (
            "side_probabilities",
            (!stage.side_probabilities.is_empty())
                .then(|| stage.side_probabilities.iter().copied().map(write_number).collect()),
        ),
        ("applied", stage.is_applied().then_some(Value::Bool(true))),
    ])
}

pub fn write_gate(gate: &Gate, pin: u8) -> Value {
    match gate {
        Gate::Built(gate) => built_gate::write(gate, pin),
        Gate::Standard(topology) => topology.name().into(),
        Gate::Source => "source".into(),
        Gate::Cell(gate) => cells::write_gate(gate),
        Gate::Custom { name, effort } => {
            serde_json::json!({"name": name, "g": write_number(effort.g), "p": write_number(effort.p)})
        }
    }
}

//! Library cells in design files.

use super::json::{Object, string, write_object};
use super::{json, v1};
use crate::error::{Error, Result, quoted};
use crate::model::cells::{CellGate, Family};
use crate::model::limits::NON_NEGATIVE;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::sync::Arc;

/// Each arc through each cell, by the cell's name. A library's cells come before a file's own
/// copies.
#[derive(Default)]
pub(super) struct Catalogue<'a> {
    cell_arcs: BTreeMap<&'a str, Vec<(&'a Arc<Family>, usize)>>,
    has_library: bool,
}

impl<'a> Catalogue<'a> {
    pub fn new(library: Option<&'a [Arc<Family>]>, in_file: &'a [Arc<Family>]) -> Self {
        let mut cell_arcs = BTreeMap::<_, Vec<_>>::new();
        for family in library.unwrap_or_default().iter().chain(in_file) {
            for (index, member) in family.members.iter().enumerate() {
                cell_arcs.entry(&*member.name).or_default().push((family, index));
            }
        }
        Self { cell_arcs, has_library: library.is_some() }
    }

    /// The same cell and output, from another input.
    pub fn arc_from(&self, gate: &CellGate, pin: &str) -> Result<CellGate> {
        self.read_gate(&json!({"cell": gate.cell().name, "pin": pin, "output": gate.family.output}))
    }

    pub fn read_gate(&self, value: &Value) -> Result<CellGate> {
        let object = Object::new(
            value,
            &[
                "cell",
                "pin",
                "output",
                "instance",
                "was",
                "inverts",
                "role",
                "net",
                "fanout",
                "shielded_ff",
                "more_slew",
            ],
        )?;
        let name = object.required("cell", string)?.trim();
        let pin = object.optional("pin", string)?;
        let output = object.optional("output", string)?;
        let advice = if self.has_library {
            "the library has no such cell with delay tables"
        } else {
            "give its Liberty library"
        };
        let cell_arcs = self
            .cell_arcs
            .get(name)
            .ok_or_else(|| Error::new(format!("unknown cell {}; {advice}", quoted(name))))?;
        let is_meant = |family: &Family| {
            pin.is_none_or(|pin| pin.trim() == family.input)
                && output.is_none_or(|output| output.trim() == family.output)
        };
        let &(family, member) =
            cell_arcs.iter().find(|(family, _)| is_meant(family)).ok_or_else(|| {
                let known: Vec<_> = cell_arcs
                    .iter()
                    .take(12)
                    .map(|(family, _)| {
                        format!("{} to {}", quoted(&family.input), quoted(&family.output))
                    })
                    .collect();
                Error::new(format!(
                    "{} has no delay from pin {}; it has {}",
                    quoted(name),
                    quoted(pin.unwrap_or_default()),
                    known.join(", ")
                ))
            })?;
        let text = |key: &str| object.optional(key, |value| string(value).map(str::to_owned));
        let amount = |key: &str| {
            object
                .number_or(key, 0.0)
                .and_then(|value| NON_NEGATIVE.check(key, value).map(|()| value))
        };
        Ok(CellGate {
            instance: text("instance")?,
            was: text("was")?,
            inverts: object.optional("inverts", json::flag)?,
            role: object.optional("role", v1::read::<v1::Role, _>)?,
            net: text("net")?,
            fanout: object.optional("fanout", json::typed)?,
            shielded_ff: amount("shielded_ff")?,
            more_slew: amount("more_slew")?,
            ..CellGate::new(family.clone(), member)
        })
    }
}

pub(super) fn explain_missing_technology(design: &Value, error: Error) -> Error {
    let names_cells = design["stages"]
        .as_array()
        .is_some_and(|stages| stages.iter().any(|stage| stage["gate"].get("cell").is_some()));
    if names_cells && design.get("technology").is_none() {
        Error::at("technology", "is missing; give the Liberty library that its cells come from")
    } else {
        error
    }
}

pub(super) fn read_families(value: &Value) -> Result<Vec<Arc<Family>>> {
    let read = |family| {
        v1::read::<v1::Family, Family>(family)
            .and_then(|family| family.validate().map(|()| family.into()))
    };
    json::list(value)?.iter().map(read).collect()
}

pub(super) fn write_gate(gate: &CellGate) -> Value {
    write_object([
        ("cell", Some(json!(gate.cell().name))),
        ("pin", Some(json!(gate.family.input))),
        ("output", Some(json!(gate.family.output))),
        ("instance", gate.instance.as_deref().map(Value::from)),
        ("was", gate.was.as_deref().map(Value::from)),
        ("inverts", gate.inverts.map(Value::from)),
        ("role", gate.role.as_ref().map(v1::write::<v1::Role, _>)),
        ("net", gate.net.as_deref().map(Value::from)),
        ("fanout", gate.fanout.map(Value::from)),
        ("shielded_ff", (gate.shielded_ff > 0.0).then(|| gate.shielded_ff.into())),
        ("more_slew", (gate.more_slew > 0.0).then(|| gate.more_slew.into())),
    ])
}

/// Only the families on the path, and only the pins that it takes through them.
pub(super) fn write_families<'a>(gates: impl Iterator<Item = &'a CellGate>) -> Option<Value> {
    let mut families: Vec<&Arc<Family>> = Vec::new();
    for gate in gates {
        if !families.iter().any(|&known| Arc::ptr_eq(known, &gate.family) || *known == gate.family)
        {
            families.push(&gate.family);
        }
    }
    (!families.is_empty()).then(|| {
        families.into_iter().map(|family| v1::write::<v1::Family, Family>(family)).collect()
    })
}

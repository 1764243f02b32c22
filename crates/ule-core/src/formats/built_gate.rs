//! A built gate in a file: `{"function": "!(A&B | C)", "input": "A"}`.

use super::json::{Object, string, write_number, write_object};
use super::{function, json};
use crate::error::{Error, Result, listed, quoted};
use crate::model::built::{Basis, BuiltGate, Skew, Style, WidthRule};
use crate::model::fit::Edge;
use crate::model::{Technology, Topology};
use serde_json::Value;

const KEYS: &[&str] = &[
    "function",
    "standard",
    "input",
    "complemented_inputs",
    "style",
    "skew",
    "pull_down",
    "pull_up",
    "width_rule",
    "nmos_widths",
    "pmos_widths",
    "keep_drive",
];
const STYLES: [(&str, Style); 4] = [
    ("static", Style::Static),
    ("pseudo-nmos", Style::PseudoNmos),
    ("dynamic", Style::Dynamic),
    ("footed", Style::Footed),
];
const SKEWS: [(&str, Skew); 2] = [("hi", Skew::Hi), ("lo", Skew::Lo)];
const RULES: [(&str, WidthRule); 2] =
    [("longest", WidthRule::Longest), ("levels", WidthRule::Levels)];
/// The keys of each network, and of its widths.
const HALVES: [(Edge, &str, &str); 2] =
    [(Edge::Fall, "pull_down", "nmos_widths"), (Edge::Rise, "pull_up", "pmos_widths")];

pub(super) fn is_meant(value: &Value) -> bool {
    ["function", "standard", "pull_down"].iter().any(|key| value.get(key).is_some())
}

/// With its switching input: the slowest, if the file names none.
pub(super) fn read(value: &Value, technology: &Technology) -> Result<(BuiltGate, u8)> {
    let object = Object::new(value, KEYS)?;
    let may_use_complements = object.optional("complemented_inputs", json::flag)?.unwrap_or(false);
    let mut gate = match (object.has("function"), object.has("standard")) {
        (true, true) => return Err(Error::new("give function or standard, not both")),
        (true, false) => object
            .required("function", |text| function::read(string(text)?, may_use_complements))?,
        (false, true) => {
            BuiltGate::standard(object.required("standard", |name| Topology::parse(string(name)?))?)
        }
        (false, false) => object.required("pull_down", |text| {
            function::read(&format!("!({})", string(text)?), may_use_complements)
        })?,
    };
    for (edge, network_key, widths_key) in HALVES {
        if let Some(rewired) = object
            .optional(network_key, |text| function::with_network(&gate, edge, string(text)?))?
        {
            gate = rewired;
        } else if let (Basis::Function(text), true) = (&gate.basis, object.has(widths_key)) {
            // Widths go by the order of the text, so the stacks keep that order.
            let (_, pull_down) = function::as_written(text, may_use_complements)?;
            gate = gate.with_network(
                edge,
                if edge == Edge::Fall { pull_down } else { pull_down.dual() },
            )?;
        }
        gate.widths[edge] = object.optional(widths_key, read_widths)?.unwrap_or_default();
    }
    gate.style = object.optional("style", |name| json::choice(name, &STYLES))?.unwrap_or_default();
    if gate.style != Style::Static && object.has("pull_up") && !object.has("pull_down") {
        return Err(Error::at(
            "pull_up",
            "is only for a static gate; the other styles have one PMOS",
        ));
    }
    gate.skew = object.optional("skew", |name| json::choice(name, &SKEWS))?;
    gate.rule =
        object.optional("width_rule", |name| json::choice(name, &RULES))?.unwrap_or_default();
    gate.keeps_drive = object.optional("keep_drive", json::flag)?.unwrap_or(false);
    gate.validate(technology)?;
    let named = object.optional("input", |name| {
        let name = string(name)?.trim();
        let unknown =
            || Error::new(format!("{} is not one of {}", quoted(name), listed(&gate.inputs)));
        gate.inputs.iter().position(|input| input == name).ok_or_else(unknown)
    })?;
    let input = named.map_or_else(|| gate.figures(technology).slowest_input(), |input| input as u8);
    Ok((gate, input))
}

fn read_widths(value: &Value) -> Result<Vec<Option<f64>>> {
    json::list(value)?
        .iter()
        .map(|width| (!width.is_null()).then(|| json::number(width)).transpose())
        .collect()
}

pub(super) fn write(gate: &BuiltGate, input: u8) -> Value {
    let basis = match &gate.basis {
        Basis::Standard(topology) => ("standard", Some(topology.name().into())),
        Basis::Function(text) => ("function", Some(text.as_str().into())),
    };
    let needs_complements = matches!(gate.basis, Basis::Function(_)) && gate.has_complements();
    let halves = HALVES.into_iter().flat_map(|(edge, network_key, widths_key)| {
        let network = gate
            .has_given_networks
            .then(|| function::network_text(gate, &gate.networks[edge]).into());
        let widths = gate.widths[edge].iter().map(|width| width.map_or(Value::Null, write_number));
        [
            (network_key, network),
            (widths_key, (!gate.widths[edge].is_empty()).then(|| widths.collect())),
        ]
    });
    let entries = [
        basis,
        ("input", Some(gate.inputs[usize::from(input)].as_str().into())),
        ("complemented_inputs", needs_complements.then_some(true.into())),
        ("style", json::name_of(gate.style, &STYLES[1..])),
        ("skew", gate.skew.and_then(|skew| json::name_of(skew, &SKEWS))),
        ("width_rule", json::name_of(gate.rule, &RULES[1..])),
        ("keep_drive", gate.keeps_drive.then_some(true.into())),
    ];
    write_object(entries.into_iter().chain(halves))
}

//! Circuit files.

use super::cells::Catalogue;
use super::design::{Cells, STAGE_KEYS, read_setting, read_stage, write_stage};
use super::json::{Object, number, string, write_number, write_object};
use super::{cells, json, switching, technology, v1};
use crate::error::{Error, Result, quoted};
use crate::model::NetId;
use crate::model::cells::CellGate;
use crate::model::circuit::{Circuit, Draft, Drive, Input, Node, Output, check_gate_count};
use serde_json::{Value, json};

/// Room for the largest circuit, with its cells' tables and with any indentation.
pub const MAX_BYTES: usize = 256 << 20;
const VERSION: u64 = 1;
const KEYS: &[&str] =
    &["version", "name", "technology", "inputs", "gates", "outputs", "budget_ff", "notes", "cells"];
const DRIVES: [(&str, Drive); 2] = [("ideal", Drive::Ideal), ("budget", Drive::Budgeted)];

fn name(value: &Value) -> Result<String> {
    string(value).map(|name| name.trim().to_owned())
}

fn names(value: &Value) -> Result<Vec<String>> {
    json::list(value)?.iter().map(name).collect()
}

/// Reads a list of objects, and names a faulty one by its name or its number.
fn each<T>(
    file: &Object,
    kind: &str,
    keys: &[&str],
    read: impl Fn(&Object) -> Result<T>,
) -> Result<Vec<T>> {
    let items = file.required(&format!("{kind}s"), json::list)?;
    check_gate_count(items.len())?;
    let one = |(index, item): (usize, &Value)| {
        let place = || {
            format!(
                "{kind} {}",
                item["name"].as_str().map_or_else(|| (index + 1).to_string(), quoted)
            )
        };
        Object::new(item, keys).and_then(|item| read(&item)).map_err(|e| e.within(place()))
    };
    items.iter().enumerate().map(one).collect()
}

fn read_input(input: &Object) -> Result<Input> {
    let name = input.required("name", name)?;
    let drive = match input.optional("source", |value| json::choice(value, &DRIVES))? {
        Some(_) if input.has("driver_size") => {
            return Err(Error::new("give driver_size or source, not both"));
        }
        Some(drive) => drive,
        None => Drive::Inverter(input.required("driver_size", number)?),
    };
    Ok(Input { name, drive, probability: input.optional("probability", number)? })
}

fn write_input(input: &Input) -> Value {
    write_object([
        ("name", Some(json!(input.name))),
        ("driver_size", (!input.is_ideal()).then(|| write_number(input.driver_size()))),
        ("source", json::name_of(input.drive, &DRIVES)),
        ("probability", input.probability.map(write_number)),
    ])
}

fn read_place(value: &Value) -> Result<[u16; 2]> {
    let whole = |value: &Value| {
        value
            .as_f64()
            .filter(|number| f64::from(*number as u16) == *number)
            .map(|number| number as u16)
    };
    let place = if let [column, row] = &json::list(value)?[..] {
        whole(column).zip(whole(row))
    } else {
        None
    };
    place
        .map(<[u16; 2]>::from)
        .ok_or_else(|| json::wrong_type("a column and a row, each from 0 to 65535", value))
}

pub fn read(value: &Value, library: Option<Cells>) -> Result<Circuit> {
    json::map(value).map_err(|e| e.within("the circuit"))?;
    if value.get("stages").is_some() {
        return Err(Error::new("this is a path, not a circuit; use ule size"));
    }
    json::check_version(value, VERSION)?;
    let keys = [KEYS, switching::KEYS].concat();
    let file = Object::new(value, &keys)?;
    let (technology, in_file) = read_setting(&file, value, library)?;
    let catalogue = Catalogue::new(library.map(|(families, _)| families), &in_file);
    let inputs =
        each(&file, "input", &["name", "driver_size", "source", "probability"], read_input)?;
    let gates = each(
        &file,
        "gate",
        &[STAGE_KEYS, &["inputs", "pins", "clock", "place"]].concat(),
        |gate| {
            gate.required("name", name)?;
            let stage = read_stage(gate, &technology, &catalogue)?;
            let inputs = gate.required("inputs", names)?;
            let cell_arcs = match (stage.gate.cell(), gate.optional("pins", json::list)?) {
                (Some(cell), Some(pins)) => {
                    let cell_arc = |pin: &Value| match pin {
                        Value::Object(_) => catalogue.read_gate(pin),
                        _ => catalogue.arc_from(cell, &name(pin)?),
                    };
                    pins.iter()
                        .map(cell_arc)
                        .collect::<Result<_>>()
                        .map_err(|e| e.within("pins"))?
                }
                (Some(cell), None) if inputs.len() <= 1 => inputs
                    .iter()
                    .map(|_| catalogue.arc_from(cell, &cell.family.input))
                    .collect::<Result<_>>()?,
                (Some(_), None) => {
                    return Err(Error::at(
                        "pins",
                        "is missing; name the cell's pin for each input",
                    ));
                }
                (None, Some(_)) => return Err(Error::at("pins", "is only for a library cell")),
                (None, None) => Vec::new(),
            };
            Ok(Node {
                stage,
                inputs,
                cell_arcs,
                place: gate.optional("place", read_place)?,
                clock: gate.optional("clock", v1::read::<v1::ClockEdge, _>)?,
            })
        },
    )?;
    let outputs =
        each(&file, "output", &["name", "load_ff", "port", "clock", "max_slew_ps"], |output| {
            Ok(Output {
                net: output.required("name", name)?,
                load_ff: output.required("load_ff", number)?,
                port: output.optional("port", name)?,
                clock: output.optional("clock", v1::read::<v1::ClockEdge, _>)?,
                max_slew_ps: output.optional("max_slew_ps", number)?,
            })
        })?;
    let name = file.optional("name", name)?.unwrap_or_default();
    let notes = file.optional("notes", names)?.unwrap_or_default();
    let budget_ff = file.optional("budget_ff", number)?;
    Draft {
        name,
        technology,
        inputs,
        gates,
        outputs,
        budget_ff,
        switching: switching::read(&file)?,
        notes,
    }
    .link()
}

pub fn write(circuit: &Circuit) -> Value {
    let gate = |gate: &Node<NetId>| {
        let mut value = write_stage(&gate.stage, &circuit.technology);
        value["inputs"] = gate.inputs.iter().map(|&net| circuit.net_name(net)).collect();
        if !gate.cell_arcs.is_empty() {
            let pin = |cell_arc: &CellGate| {
                if cell_arc.instance.is_some() {
                    cells::write_gate(cell_arc)
                } else {
                    json!(cell_arc.family.input)
                }
            };
            value["pins"] = gate.cell_arcs.iter().map(pin).collect();
        }
        if let Some(clock) = &gate.clock {
            value["clock"] = v1::write::<v1::ClockEdge, _>(clock);
        }
        if let Some(place) = gate.place {
            value["place"] = json!(place);
        }
        value
    };
    let output = |output: &Output<NetId>| {
        write_object([
            ("name", Some(json!(circuit.net_name(output.net)))),
            ("load_ff", Some(write_number(output.load_ff))),
            ("port", output.port.as_deref().map(Value::from)),
            ("clock", output.clock.as_ref().map(v1::write::<v1::ClockEdge, _>)),
            ("max_slew_ps", output.max_slew_ps.map(write_number)),
        ])
    };
    let entries = [
        ("version", Some(VERSION.into())),
        ("name", (!circuit.name.is_empty()).then(|| json!(circuit.name))),
        ("technology", Some(technology::write(&circuit.technology))),
        ("inputs", Some(circuit.inputs.iter().map(write_input).collect())),
        ("budget_ff", circuit.budget_ff.map(write_number)),
        ("gates", Some(circuit.gates.iter().map(gate).collect())),
        ("outputs", Some(circuit.outputs.iter().map(output).collect())),
        ("notes", (!circuit.notes.is_empty()).then(|| json!(circuit.notes))),
        (
            "cells",
            cells::write_families(
                circuit
                    .gates
                    .iter()
                    .flat_map(|gate| gate.stage.gate.cell().into_iter().chain(&gate.cell_arcs)),
            ),
        ),
    ];
    write_object(entries.into_iter().chain(switching::entries(circuit.switching)))
}

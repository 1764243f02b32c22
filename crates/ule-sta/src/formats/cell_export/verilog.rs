//! A path of cells as a Verilog module. It is made from nothing, where a block's Verilog is an edit
//! of the netlist that was read, so the two share only their spelling.

use super::names::{INPUT, Names, OUTPUT, unbroken};
use crate::formats::escape;
use crate::formats::verilog::joined;
use std::collections::BTreeMap;
use ule_core::model::{Family, bus_bit};
use ule_core::timing::CellPath;

fn escaped(name: &str) -> String {
    escape::verilog(&unbroken(name))
}

/// Each port with its pins, leftmost bit first. A family that does not list a bus has its highest
/// bit first.
fn ports<'a>(family: &'a Family, pins: &[&'a str]) -> Vec<(&'a str, Vec<&'a str>)> {
    let mut ports = Vec::<(&str, Vec<&str>)>::new();
    for &pin in pins {
        let port = bus_bit(pin).map_or(pin, |(bus, _)| bus);
        if ports.iter().any(|(known, _)| *known == port) {
            continue;
        }
        let mut bits: Vec<_> = pins
            .iter()
            .copied()
            .filter(|other| bus_bit(other).is_some_and(|(bus, _)| bus == port))
            .collect();
        bits.sort_by_key(|bit| std::cmp::Reverse(bus_bit(bit)));
        if let Some(bus) = family.buses.iter().find(|bus| bus.iter().any(|bit| bit == pin)) {
            bits = bus.iter().map(String::as_str).collect();
        }
        ports.push((port, if bits.is_empty() { vec![pin] } else { bits }));
    }
    ports
}

/// Side inputs are tied, or are ports where their level would decide the polarity. Every name is
/// escaped.
pub fn verilog(path: &CellPath) -> String {
    let mut names = Names::new(path);
    let mut inputs = vec![INPUT.to_owned()];
    let mut wires = names.nets[1..path.gates.len()].to_vec();
    let mut body = String::new();
    for (stage, gate) in path.gates.iter().enumerate() {
        let family = &gate.family;
        let mut nets = vec![
            (&*family.input, names.nets[stage].clone()),
            (&*family.output, names.nets[stage + 1].clone()),
        ];
        for (pin, level) in &family.ties {
            if level.is_none() {
                inputs.push(names.unused(format!("path_side{}", inputs.len())));
            }
            nets.push((
                pin,
                level.map_or_else(
                    || inputs[inputs.len() - 1].clone(),
                    |level| format!("1'b{}", u8::from(level)),
                ),
            ));
        }
        let pins: Vec<_> = nets.iter().map(|(pin, _)| *pin).collect();
        let nets: BTreeMap<_, _> = nets.into_iter().collect();
        let mut connections = Vec::new();
        for (port, bits) in ports(family, &pins) {
            let mut net_on = |bit: &&str| {
                nets.get(bit).cloned().unwrap_or_else(|| {
                    wires.push(names.unused(format!("path_open{}", wires.len() + 1)));
                    wires[wires.len() - 1].clone()
                })
            };
            let bits: Vec<_> = bits.iter().map(&mut net_on).collect();
            connections.push(format!(".{}({})", escaped(port), joined(&bits)));
        }
        let cell = escaped(&gate.cell().name);
        let instance = escaped(&names.instances[stage]);
        body += &format!("  {cell} {instance} ({});\n", connections.join(", "));
    }
    let inputs = inputs.join(", ");
    let wires: String = wires.iter().map(|wire| format!("  wire {wire};\n")).collect();
    format!(
        "module path ({inputs}, {OUTPUT});\n  input {inputs};\n  output {OUTPUT};\n{wires}{body}endmodule\n"
    )
}

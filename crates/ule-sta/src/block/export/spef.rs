//! A changed block's wires as SPEF. Coupling capacitors go to ground.

use crate::block::design::{Block, Wire};
use crate::block::ids::{NetId, PinId};
use std::collections::HashMap;
use std::fmt::Write;
use ule_core::formats::number::trimmed;
use ule_core::model::{NodeId, bus_bit};

/// Two pins cannot be one node, so this joins them.
const LEAST_KOHM: f64 = 1e-6;

fn escaped(name: &str) -> String {
    name.chars()
        .flat_map(|c| (!c.is_alphanumeric() && c != '_').then_some('\\').into_iter().chain([c]))
        .collect()
}

/// The brackets of a bus's bit are not part of a name.
fn escaped_bit(name: &str) -> String {
    bus_bit(name).map_or_else(|| escaped(name), |(bus, index)| format!("{}[{index}]", escaped(bus)))
}

fn path(block: &Block, name: &str) -> String {
    block.levels_of(name).into_iter().map(escaped).collect::<Vec<_>>().join("/")
}

fn pin_name(block: &Block, pin: PinId) -> String {
    match block.pins[pin].instance.zip(block.library_pin(pin)) {
        Some((instance, own)) => {
            format!("{}:{}", path(block, &block.instances[instance].name), escaped_bit(&own.name))
        }
        None => escaped_bit(&block.ports[pin].name),
    }
}

pub fn spef(block: &Block) -> String {
    let mut text = format!(
        "*SPEF \"IEEE 1481-1999\"\n*DESIGN \"{}\"\n*DATE \"\"\n*VENDOR \"\"\n*PROGRAM \"ULE Workbench\"\n*VERSION \"1\"\n\
         *DESIGN_FLOW \"PIN_CAP NONE\"\n*DIVIDER /\n*DELIMITER :\n*BUS_DELIMITER [ ]\n*T_UNIT 1 PS\n*C_UNIT 1 FF\n*R_UNIT 1 OHM\n*L_UNIT 1 HENRY\n\
         \n// The wires as they were routed, cut where buffers go. Coupling capacitors are grounded.\n",
        block.name.replace(['"', '\\'], "_")
    );
    for whole in block.net_ids() {
        let Some(name) = &block.labels[whole].spef_name else { continue };
        // A star would start an index into the name map.
        let name = if name.starts_with('*') { format!("\\{name}") } else { name.clone() };
        write_net(&mut text, block, block.named_part(whole), &name);
        for wire in block.new_wires(whole) {
            write_net(
                &mut text,
                block,
                wire.net,
                &path(block, &format!("{}{}", wire.prefix, wire.name)),
            );
        }
    }
    text
}

fn write_net(text: &mut String, block: &Block, net: NetId, name: &str) {
    let Some(Wire { tree, early_shares: (ohms, farads), loops }) = &block.nets[net].wire else {
        return;
    };
    let value = |late: f64, share: f64| match (trimmed(late * share, 7), trimmed(late, 7)) {
        (early, late) if early != late => format!("{early}:{late}:{late}"),
        (_, late) => late,
    };
    *text += &format!("\n*D_NET {name} {}\n*CONN\n", value(tree.total_ff(), *farads));
    let mut names: Vec<_> =
        (1..=tree.nodes().len()).map(|number| format!("{name}:{number}")).collect();
    let mut has_pin = vec![false; names.len()];
    let mut joins: HashMap<String, NodeId> = HashMap::new();
    let mut resistors = Vec::new();
    for tap in block.taps(net) {
        let pin = pin_name(block, tap.pin);
        if joins.insert(pin.clone(), tap.node).is_some() {
            continue;
        }
        let is_port = block.pins[tap.pin].instance.is_none();
        let direction = if block.pins[tap.pin].is_driver == is_port { 'I' } else { 'O' };
        *text += &format!("*{} {pin} {direction}\n", if is_port { 'P' } else { 'I' });
        if std::mem::replace(&mut has_pin[tap.node], true) {
            resistors.push((names[tap.node].clone(), pin, LEAST_KOHM));
        } else {
            names[tap.node] = pin;
        }
    }
    *text += "*CAP\n";
    for (number, (id, node)) in tree.nodes().enumerate() {
        _ = writeln!(text, "{} {} {}", number + 1, names[id], value(node.load_ff, *farads));
    }
    let branches = tree
        .nodes()
        .skip(1)
        .map(|(id, node)| (node.parent(), id, node.line_kohm))
        .chain(loops.iter().copied());
    resistors.extend(
        branches.map(|(one, other, kohm)| (names[one].clone(), names[other].clone(), kohm)),
    );
    *text += if resistors.is_empty() { "" } else { "*RES\n" };
    for (number, (one, other, kohm)) in resistors.into_iter().enumerate() {
        _ = writeln!(
            text,
            "{} {one} {other} {}",
            number + 1,
            value(1000.0 * kohm.max(LEAST_KOHM), *ohms)
        );
    }
    *text += "*END\n";
}

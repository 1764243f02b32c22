//! A changed block's wires as SPEF. Coupling capacitors go to ground.

use crate::block::design::{Block, Wire};
use crate::block::ids::{NetId, PinId};
use crate::formats::escape;
use crate::formats::spef::write::{Connection, Net, header, ohms};
use std::collections::HashSet;
use ule_core::formats::number::trimmed;

fn path(block: &Block, name: &str) -> String {
    block.levels_of(name).into_iter().map(escape::spef).collect::<Vec<_>>().join("/")
}

fn connection(block: &Block, pin: PinId) -> Connection {
    let instance = block.pins[pin].instance;
    let name = match instance.zip(block.library_pin(pin)) {
        Some((id, library_pin)) => {
            let instance = path(block, &block.instances[id].name);
            format!("{instance}:{}", escape::spef_bit(&library_pin.name))
        }
        None => escape::spef_bit(&block.ports[pin].name),
    };
    Connection { name, is_port: instance.is_none(), is_driver: block.pins[pin].is_driver }
}

pub fn spef(block: &Block) -> String {
    let mut text = header(1999, &block.name);
    text += "\n// The wires as they were routed, cut where buffers go. \
             Coupling capacitors are grounded.\n";
    for whole in block.net_ids() {
        let Some(name) = &block.labels[whole].spef_name else { continue };
        // A star would start an index into the name map.
        let name = if name.starts_with('*') { format!("\\{name}") } else { name.clone() };
        write_net(&mut text, block, block.named_part(whole), &name);
        for wire in block.new_wires(whole) {
            let name = path(block, &format!("{}{}", wire.prefix, wire.name));
            write_net(&mut text, block, wire.net, &name);
        }
    }
    text
}

fn write_net(text: &mut String, block: &Block, id: NetId, name: &str) {
    let Some(Wire { tree, early_shares, loops }) = &block.nets[id].wire else { return };
    let value = |late: f64, share: f64| match (trimmed(late * share, 7), trimmed(late, 7)) {
        (early, late) if early != late => format!("{early}:{late}:{late}"),
        (_, late) => late,
    };
    let resistance = |kohm: f64| value(ohms(kohm), early_shares.0);
    let capacitance = |load_ff: f64| value(load_ff, early_shares.1);
    let mut nodes: Vec<_> =
        (1..=tree.nodes().len()).map(|number| format!("{name}:{number}")).collect();
    let mut has_pin = vec![false; nodes.len()];
    let mut listed = HashSet::new();
    let mut net = Net::default();
    for tap in block.taps(id) {
        let pin = connection(block, tap.pin);
        // A port that goes both ways is two pins of one name.
        if !listed.insert(pin.name.clone()) {
            continue;
        }
        if std::mem::replace(&mut has_pin[tap.node], true) {
            net.resistors.push([nodes[tap.node].clone(), pin.name.clone(), resistance(0.0)]);
        } else {
            nodes[tap.node] = pin.name.clone();
        }
        net.connections.push(pin);
    }
    for (at, node) in tree.nodes() {
        net.capacitors.push([nodes[at].clone(), capacitance(node.load_ff)]);
    }
    let branches = tree.nodes().skip(1).map(|(at, node)| (node.parent(), at, node.line_kohm));
    for (one, other, kohm) in branches.chain(loops.iter().copied()) {
        net.resistors.push([nodes[one].clone(), nodes[other].clone(), resistance(kohm)]);
    }
    net.write(text, name, &capacitance(tree.total_ff()));
}

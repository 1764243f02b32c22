//! A changed block as Verilog, with the netlist's own hierarchy.

use super::names::NewWire;
use crate::block::design::Block;
use crate::block::ids::{InstanceId, NetId, PinId};
use crate::formats::escape::{bare, spelled};
use crate::formats::verilog::joined;
use crate::netlist::verilog::outline::{ModuleCopy, Outline, Placed};
use std::collections::{BTreeSet, HashMap};
use ule_core::formats::text::one_line;
use ule_core::model::bus_bit;

struct Editor<'a> {
    block: &'a Block,
    copies: Vec<ModuleCopy>,
    /// By an instance's name in the whole design: the copy that holds it, and its place there.
    places: HashMap<String, (usize, usize)>,
}

/// `outline` is that of the netlist which the block was read from.
pub fn verilog(block: &Block, outline: Outline, remarks: &[String]) -> String {
    let mut places = HashMap::new();
    for (index, copy) in outline.copies.iter().enumerate() {
        let name = |placed: &Placed| format!("{}{}", copy.prefix, bare(placed.name.trim_end()));
        places.extend(
            copy.instances.iter().enumerate().map(|(place, placed)| (name(placed), (index, place))),
        );
    }
    let mut editor = Editor { block, copies: outline.copies, places };
    for id in block.swapped() {
        editor.placed(id).kind = spelled(&block.kind(id).cell.name);
    }
    for &whole in block.buffered.keys() {
        editor.add_buffers(whole);
    }
    let mut text: String =
        remarks.iter().map(|remark| format!("// {}\n", one_line(remark))).collect();
    text.extend(outline.black_boxes.values().map(|stub| format!("\n(* blackbox *)\n{stub}\n")));
    text + &written(editor.copies, outline.black_boxes.into_keys().collect())
}

impl Editor<'_> {
    fn placed(&mut self, instance: InstanceId) -> &mut Placed {
        let (copy, place) = self.places[&self.block.instances[instance].name];
        &mut self.copies[copy].instances[place]
    }

    /// The module's instance that a prefix names.
    fn holder(&mut self, prefix: &str) -> Option<&mut Placed> {
        let &(copy, place) = self.places.get(prefix.strip_suffix('/')?)?;
        Some(&mut self.copies[copy].instances[place])
    }

    fn copy_at(&mut self, prefix: &str) -> usize {
        self.holder(prefix).and_then(|placed| placed.inner).unwrap_or(0)
    }

    /// What a cell's pin is joined to.
    fn bit(&mut self, pin: PinId) -> Option<&mut String> {
        let block = self.block;
        let (instance, place) = block.place(pin)?;
        let library_pin = &block.kind(instance).cell.pins[place];
        let port = bus_bit(&library_pin.name).map_or(library_pin.name.as_str(), |(bus, _)| bus);
        let from_low = block.kind(instance).bits_from_low[place];
        let is_named = |name: &Option<String>, wanted: &str| {
            name.as_ref().is_some_and(|name| bare(name.trim_end()) == wanted)
        };
        let mut connections = self.placed(instance).connections.iter_mut();
        let (name, bits) = connections
            .find(|(name, _)| is_named(name, &library_pin.name) || is_named(name, port))?;
        let from_low = if is_named(name, &library_pin.name) { 0 } else { from_low };
        bits.iter_mut().nth_back(from_low)
    }

    fn add_buffers(&mut self, whole: NetId) {
        let block = self.block;
        let buffered = &block.buffered[&whole];
        let prefix = block.buffer_prefix(whole);
        let given = buffered.given.drivers.iter().chain(&buffered.given.sinks);
        let port = given.clone().find_map(|tap| block.ports.get(tap.pin.index()));
        let name = match port {
            Some(port) => port.spelled.clone(),
            None => self.bit(buffered.given.drivers[0].pin).cloned().unwrap_or_default(),
        };
        let copy = self.copy_at(prefix);
        for id in buffered.buffers.iter().map(|buffer| buffer.instance) {
            let cell = &block.kind(id).cell;
            let instance = &block.instances[id].name;
            let connections = cell
                .pins
                .iter()
                .map(|pin| (Some(spelled(&pin.name)), vec![name.clone()]))
                .collect();
            self.places.insert(instance.clone(), (copy, self.copies[copy].instances.len()));
            let placed = Placed {
                kind: spelled(&cell.name),
                parameters: String::new(),
                name: instance[prefix.len()..].into(),
                connections,
                inner: None,
            };
            self.copies[copy].instances.push(placed);
        }
        for wire in block.new_wires(whole) {
            self.add_wire(&wire);
        }
    }

    /// It gets a new port of its own name in each module that it must go into.
    fn add_wire(&mut self, wire: &NewWire) {
        let block = self.block;
        let copy = self.copy_at(wire.prefix);
        self.copies[copy].declarations.push(format!("wire {}", wire.name));
        let mut entered = BTreeSet::new();
        // The driver comes first, so each module that holds it gets an output.
        for pin in block.taps(wire.net).map(|tap| tap.pin) {
            if let Some(bit) = self.bit(pin) {
                bit.clone_from(&wire.name);
            }
            let mut prefix = block.prefix_at(pin);
            while prefix.len() > wire.prefix.len() && entered.insert(prefix) {
                if let Some(holder) = self.holder(prefix) {
                    let is_by_name = holder.connections.iter().all(|(port, _)| port.is_some());
                    holder
                        .connections
                        .push((is_by_name.then(|| wire.name.clone()), vec![wire.name.clone()]));
                }
                let copy = self.copy_at(prefix);
                self.copies[copy].ports.push(wire.name.clone());
                let direction = if block.pins[pin].is_driver { "output" } else { "input" };
                self.copies[copy].declarations.push(format!("{direction} {}", wire.name));
                prefix = block.prefix_of(&prefix[..prefix.len() - 1]);
            }
        }
    }
}

/// Copies of a module that are still alike stay one module.
fn written(copies: Vec<ModuleCopy>, mut taken: BTreeSet<String>) -> String {
    let mut names = vec![String::new(); copies.len()];
    let mut known = HashMap::<(String, String), String>::new();
    let mut text = String::new();
    taken.extend(copies.iter().map(|copy| copy.name.clone()));
    let mut written = BTreeSet::new();
    for (index, copy) in copies.iter().enumerate().rev() {
        let name = known.entry((copy.name.clone(), body(copy, &names))).or_insert_with_key(
            |(name, body)| {
                let mut others = (1..).map(|number| format!("{name}_{number}"));
                let name = if written.insert(name.clone()) {
                    name.clone()
                } else {
                    others.find(|other| taken.insert(other.clone())).unwrap_or_default()
                };
                text += &format!("\nmodule {} {body}endmodule\n", spelled(&name));
                spelled(&name)
            },
        );
        names[index].clone_from(name);
    }
    text
}

/// `names` are those that the copies inside it were written under.
fn body(copy: &ModuleCopy, names: &[String]) -> String {
    let mut text = format!("({});\n", copy.ports.join(",\n    "));
    text.extend(
        copy.declarations.iter().chain(&copy.assigns).map(|statement| format!("  {statement};\n")),
    );
    for placed in &copy.instances {
        let is_by_name = placed.connections.iter().all(|(port, _)| port.is_some());
        let connection = |(port, bits): &(Option<String>, Vec<String>)| match port
            .as_ref()
            .filter(|_| is_by_name)
        {
            Some(port) => format!(".{port}({})", joined(bits)),
            None => joined(bits),
        };
        let kind = placed.inner.map_or(&placed.kind, |inner| &names[inner]);
        let connections: Vec<_> = placed.connections.iter().map(connection).collect();
        text += &format!(
            "  {kind} {}{} ({});\n",
            placed.parameters,
            placed.name,
            connections.join(", ")
        );
    }
    text
}

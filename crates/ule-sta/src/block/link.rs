//! A block from a Verilog netlist.

use super::cells::Cells;
use super::design::{Block, Instance, Net, NetLabel, Pin, Port, Tap};
use super::ids::{InstanceId, NetId, PinId};
use crate::formats::escape::bare;
use crate::formats::verilog::module::Direction;
use crate::library::Library;
use crate::netlist::verilog;
use crate::netlist::verilog::{Flat, HIGH, LOW, VerilogOptions};
use std::collections::BTreeSet;
use ule_core::error::{Error, Result, listed, quoted};
use ule_core::formats::text::line_at;
use ule_core::model::RcTree;

/// Gives what was assumed or left out too, in sentences.
pub(super) fn read(
    text: &str,
    library: &Library,
    options: &VerilogOptions,
) -> Result<(Block, Vec<String>)> {
    verilog::with_flat(text, library, options, |name, mut flat, mut notes| {
        let mut block = Block {
            name: bare(name).into(),
            cells: Cells::new(library).into(),
            instances: Vec::with_capacity(flat.cells.len()),
            ports: Vec::new(),
            pins: Vec::new(),
            nets: Vec::new(),
            labels: Vec::new(),
            buffered: Default::default(),
            spare_buffers: Vec::new(),
            instances_by_name: Default::default(),
            ports_by_name: Default::default(),
            nets_by_name: Default::default(),
            modules: flat.modules.drain(..).collect(),
            module_pins: Vec::new(),
        };
        let nets = block.add_nets(&mut flat);
        block.add_ports(&flat, &nets);
        block.add_instances(&mut flat, &nets)?;
        notes.extend(remarks(&block, &flat, library));
        Ok((block, notes))
    })
}

impl Block {
    /// Gives the block's net for each of the netlist's.
    fn add_nets(&mut self, flat: &mut Flat) -> Vec<NetId> {
        let roots = flat.nets.roots();
        let mut of_roots = vec![NetId::new(0); roots.len()];
        for root in (0..roots.len()).filter(|&net| roots[net] == net) {
            of_roots[root] = self.add_net(bare(&flat.nets.names[root]).into());
        }
        let nets: Vec<_> = roots.iter().map(|&root| of_roots[root]).collect();
        for &(net, constant) in flat.nets.ties.iter().chain(&[(LOW, LOW), (HIGH, HIGH)]) {
            self.labels[nets[net]].level =
                [LOW, HIGH].contains(&constant).then_some(constant == HIGH);
        }
        for pin in &flat.black_box_pins {
            self.labels[nets[pin.net]].is_open_ended = true;
        }
        self.nets_by_name = flat
            .nets
            .names
            .iter()
            .zip(&nets)
            .map(|(name, &net)| (bare(name).into(), net))
            .collect();
        let module_pins = flat.module_pins.drain(..);
        self.module_pins = module_pins
            .map(|pin| (pin.name, nets[pin.net], pin.direction == Direction::Output))
            .collect();
        nets
    }

    pub(super) fn add_net(&mut self, name: String) -> NetId {
        let net = NetId::new(self.nets.len());
        self.nets.push(Net::default());
        self.labels.push(NetLabel {
            name,
            spef_name: None,
            level: None,
            is_open_ended: false,
            whole: net,
        });
        net
    }

    pub(super) fn add_pin(&mut self, pin: Pin) -> PinId {
        let id = PinId::new(self.pins.len());
        if let Some(net) = pin.net.map(|net| &mut self.nets[net]) {
            (if pin.is_driver { &mut net.drivers } else { &mut net.sinks })
                .push(Tap { pin: id, node: RcTree::ROOT });
        }
        self.pins.push(pin);
        id
    }

    fn add_ports(&mut self, flat: &Flat, nets: &[NetId]) {
        for port in &flat.ports {
            let name = bare(&port.name);
            let lacks = |is_input: bool| {
                port.direction == if is_input { Direction::Output } else { Direction::Input }
            };
            for is_input in [true, false].into_iter().filter(|&is_input| !lacks(is_input)) {
                let pin = self.add_pin(Pin {
                    instance: None,
                    net: Some(nets[port.net]),
                    is_driver: is_input,
                });
                self.ports.push(Port {
                    name: name.into(),
                    spelled: port.spelled.clone(),
                    is_input,
                    pin,
                });
                self.ports_by_name.entry(name.into()).or_default().push(pin);
            }
        }
    }

    fn add_instances(&mut self, flat: &mut Flat, nets: &[NetId]) -> Result<()> {
        let cells = self.cells.clone();
        for placed in flat.cells.drain(..) {
            let Some(cell) = cells.called(&placed.cell.name) else { continue };
            let id = InstanceId::new(self.instances.len());
            if self.instances_by_name.insert(placed.name.clone(), id).is_some() {
                let cause = format!("two instances are called {}", quoted(&placed.name));
                return Err(Error::at(line_at(flat.text, placed.offset), cause));
            }
            let first_pin = PinId::new(self.pins.len());
            let mut order: Vec<_> = placed.cell.pins.iter().zip(&placed.nets).collect();
            order.sort_by_key(|(pin, _)| &pin.name);
            for (pin, net) in order {
                self.add_pin(Pin {
                    instance: Some(id),
                    net: net.map(|net| nets[net]),
                    is_driver: pin.is_output,
                });
            }
            self.instances.push(Instance {
                name: placed.name,
                cell,
                given: Some(cell),
                first_pin,
                is_removed: false,
            });
        }
        Ok(())
    }
}

fn remarks(block: &Block, flat: &Flat, library: &Library) -> Vec<String> {
    let mut notes = Vec::new();
    let mut list = |what: &str, names: String| {
        if !names.is_empty() {
            notes.push(format!("{what}: {names}."));
        }
    };
    list(
        "No path is timed into or out of these black boxes, and their pins add no load",
        listed(&flat.black_boxes),
    );
    let cell_drivers = |net: &NetId| {
        block.nets[*net].drivers.iter().filter(|tap| block.pins[tap.pin].instance.is_some()).count()
    };
    let shared =
        block.net_ids().filter(|net| cell_drivers(net) > 1).map(|net| &block.labels[net].name);
    list(
        "Several cells drive each of these nets, and each is timed as if it drove the net alone",
        listed(shared),
    );
    let used: BTreeSet<_> = block.instances.iter().map(|instance| instance.cell).collect();
    let used = || used.iter().map(|&cell| &block.cells.types[cell].cell);
    let is_two_way = |cell: &&crate::formats::liberty::Cell| {
        cell.pins.iter().any(|pin| pin.is_inout && pin.is_output)
    };
    list(
        "The two-way pins of these cells are timed only as outputs",
        listed(used().filter(is_two_way).map(|cell| &cell.name)),
    );
    let names: BTreeSet<_> = used().map(|cell| &cell.name).collect();
    let flawed = library.liberty.unused.iter().filter(|(cell, _)| names.contains(cell));
    list(
        "The library has faults in these cells",
        listed(flawed.map(|(cell, reason)| format!("{cell} ({reason})"))),
    );
    list(
        "Pins with no names were taken in the library's order, for these cells",
        listed(&flat.positional),
    );
    notes
}

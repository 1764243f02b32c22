//! A hierarchy of modules as one list of cells, with every bus taken apart into its bits.

use super::scope::{Bit, FlatNet, NetTable, Scope, UNKNOWN, indices, width};
use crate::formats::escape::{bare, spelled};
use crate::formats::liberty::Cell;
use crate::formats::verilog::constant::Parameters;
use crate::formats::verilog::module::{Direction, Instance, Module, Nets};
use crate::formats::verilog::syntax::{MAX_INSTANCES, too_many_instances};
use crate::library::Library;
use std::collections::{BTreeSet, HashMap};
use ule_core::error::{Error, Result, listed, quoted};
use ule_core::formats::text::line_at;

/// Of modules within modules. Far deeper than a real design, and shallow enough for the stack: it
/// stops a module that contains itself.
pub(super) const MAX_LEVELS: usize = 64;
/// How many of these count as one bit against the netlist's limit. They are rough guesses at what
/// each costs beside a named net, so that many copies of a large module or cell cannot be free.
const DECLARATIONS_PER_BIT: usize = 4;
const PINS_PER_BIT: usize = 8;

pub struct PlacedCell<'a> {
    /// Where it is in the file.
    pub offset: usize,
    pub name: String,
    pub cell: &'a Cell,
    /// On each of its pins.
    pub nets: Vec<Option<FlatNet>>,
}

/// One bit of a port of a module, or of a black box.
pub struct Port {
    pub name: String,
    /// As Verilog has it, for a port of the top module.
    pub spelled: String,
    pub direction: Direction,
    pub net: FlatNet,
}

pub struct Flat<'a> {
    pub text: &'a str,
    pub nets: NetTable,
    pub ports: Vec<Port>,
    pub cells: Vec<PlacedCell<'a>>,
    pub black_boxes: Vec<String>,
    pub black_box_pins: Vec<Port>,
    /// The instances of modules, and their ports.
    pub modules: Vec<String>,
    pub module_pins: Vec<Port>,
    /// Modules' inputs that are left open.
    pub open_inputs: Vec<FlatNet>,
    /// Instances of unknown cells that have no pins but supplies.
    pub set_aside: usize,
    /// The cells whose pins were taken in the library's order.
    pub positional: BTreeSet<&'a str>,
}

fn is_supply(pin: &str) -> bool {
    let pin = pin.to_ascii_uppercase();
    ["VDD", "VSS", "VCC", "GND", "VPWR", "VGND", "VPB", "VNB", "VNW", "VPW"]
        .iter()
        .any(|supply| pin.starts_with(supply))
}

/// A stub gives way to the module itself, wherever the two lie.
pub(super) fn by_name<'a>(modules: &'a [Module]) -> HashMap<&'a str, &'a Module<'a>> {
    let (stubs, full): (Vec<_>, Vec<_>) = modules.iter().partition(|module| module.is_black_box());
    stubs.into_iter().chain(full).map(|module| (module.name, module)).collect()
}

/// What an instance puts on one port. In an array, the instances share it or each takes a slice.
struct Connection<'a> {
    port: Option<&'a str>,
    nets: Vec<FlatNet>,
}

/// One instance of an array, or one alone.
struct Element {
    name: String,
    place: usize,
    count: usize,
}

impl Element {
    /// Its nets for a port of this width, highest bit first.
    fn share<'n>(&self, connection: &'n Connection, width: usize) -> Result<&'n [FlatNet]> {
        let nets = &connection.nets;
        if self.count == 1 || nets.len() == width || nets.len() <= 1 {
            Ok(nets)
        } else if nets.len() == width * self.count {
            Ok(&nets[self.place * width..][..width])
        } else {
            Err(Error::new(format!(
                "{} bits do not fit {} instances of a port of {width}",
                nets.len(),
                self.count
            )))
        }
    }
}

struct Flattener<'a> {
    library: &'a Library,
    modules: HashMap<&'a str, &'a Module<'a>>,
    unknown: BTreeSet<&'a str>,
    instances: usize,
    flat: Flat<'a>,
}

pub(super) fn flatten<'a>(
    text: &'a str,
    modules: &'a [Module],
    top: &'a Module,
    library: &'a Library,
) -> Result<Flat<'a>> {
    let flat = Flat {
        text,
        nets: NetTable::new(),
        ports: Vec::new(),
        cells: Vec::new(),
        black_boxes: Vec::new(),
        black_box_pins: Vec::new(),
        modules: Vec::new(),
        module_pins: Vec::new(),
        open_inputs: Vec::new(),
        set_aside: 0,
        positional: BTreeSet::new(),
    };
    let modules = by_name(modules);
    let mut flattener =
        Flattener { library, modules, unknown: BTreeSet::new(), instances: 0, flat };
    flattener.top(top)?;
    if !flattener.unknown.is_empty() {
        return Err(Error::new(format!(
            "the library lacks these cells: {}; give their library, or declare each as a module with only its ports",
            listed(flattener.unknown.into_iter().map(quoted))
        )));
    }
    Ok(flattener.flat)
}

impl<'a> Flattener<'a> {
    fn at(&self, offset: usize) -> impl Fn(Error) -> Error + use<'a> {
        let text = self.flat.text;
        move |error| error.within(line_at(text, offset))
    }

    fn scope(
        &mut self,
        module: &Module<'a>,
        prefix: String,
        given: &Parameters<'a>,
    ) -> Result<Scope<'a>> {
        self.flat.nets.spend(
            (module.declarations.len() + module.parameters.len()) / DECLARATIONS_PER_BIT,
            prefix.len(),
        )?;
        Scope::new(module, prefix, given).map_err(|(offset, error)| self.at(offset)(error))
    }

    fn top(&mut self, module: &'a Module) -> Result<()> {
        module.fault.clone().map_or(Ok(()), Err)?;
        let mut scope = self.scope(module, String::new(), &Parameters::new())?;
        for declaration in &module.declarations {
            let Some(direction) = declaration.direction else { continue };
            let nets = scope.nets(&Nets::Named(declaration.name, None), &mut self.flat.nets);
            for net in nets.map_err(self.at(declaration.offset))? {
                let name = self.flat.nets.names[net].clone();
                let spelled = spelled(declaration.name)
                    + name.strip_prefix(declaration.name).unwrap_or_default();
                self.flat.ports.push(Port { name, spelled, direction, net });
            }
        }
        self.body(module, &mut scope, 0)
    }

    fn body(&mut self, module: &'a Module, scope: &mut Scope<'a>, level: usize) -> Result<()> {
        for assign in &module.assigns {
            let targets =
                scope.nets(&assign.target, &mut self.flat.nets).map_err(self.at(assign.offset))?;
            let sources =
                scope.nets(&assign.source, &mut self.flat.nets).map_err(self.at(assign.offset))?;
            // Bits line up at the low end, and any that are lacking are constants. A supply or a
            // `'1` fills them with ones.
            let sources = sources.into_iter().rev().chain(std::iter::repeat(UNKNOWN));
            for (target, source) in targets.into_iter().rev().zip(sources) {
                self.flat.nets.join(target, source);
            }
        }
        for instance in &module.instances {
            self.instance(instance, module, scope, level)?;
        }
        Ok(())
    }

    fn instance(
        &mut self,
        instance: &'a Instance,
        parent: &'a Module,
        scope: &mut Scope<'a>,
        level: usize,
    ) -> Result<()> {
        let text = self.flat.text;
        let name = format!("{}{}", scope.prefix, bare(instance.name));
        let here = |error: Error| {
            error.within(format!("{}, instance {}", line_at(text, instance.offset), quoted(&name)))
        };
        let cell = self.library.cell(instance.kind).map(|(cell, _)| cell);
        let module = self.modules.get(instance.kind).copied();
        let connections = self.connections(instance, cell, module, scope).map_err(here)?;
        for element in self.elements(instance, &name, scope).map_err(here)? {
            match (cell, module) {
                (Some(cell), _) => {
                    self.cell(cell, instance.offset, element, &connections).map_err(here)?
                }
                (None, Some(module)) => {
                    if level >= MAX_LEVELS {
                        return Err(here(Error::new(
                            "modules are nested deeper than the limit of 64; does one contain itself?",
                        )));
                    }
                    if !module.is_black_box() {
                        module.fault.clone().map_or(Ok(()), Err)?;
                    }
                    let given = given_parameters(instance, module, parent, scope).map_err(here)?;
                    let mut inner = self.scope(module, format!("{}/", element.name), &given)?;
                    self.bind(module, &mut inner, &element, &connections).map_err(here)?;
                    if !module.is_black_box() {
                        self.body(module, &mut inner, level + 1)?;
                        self.flat.modules.push(element.name);
                    }
                }
                _ if connections.iter().all(|connection| {
                    connection.nets.is_empty() || connection.port.is_some_and(is_supply)
                }) =>
                {
                    self.flat.set_aside += 1;
                }
                _ => _ = self.unknown.insert(instance.kind),
            }
        }
        Ok(())
    }

    fn elements(&mut self, instance: &Instance, name: &str, scope: &Scope) -> Result<Vec<Element>> {
        let range = instance.array.as_deref().map(|range| scope.range(range)).transpose()?;
        let count = range.map_or(1, width);
        self.instances = self.instances.saturating_add(count);
        if self.instances > MAX_INSTANCES {
            return Err(too_many_instances());
        }
        self.flat.nets.spend(count, name.len())?;
        let Some(range) = range else {
            return Ok(vec![Element { name: name.into(), place: 0, count }]);
        };
        let element = |(place, index)| Element { name: format!("{name}[{index}]"), place, count };
        Ok(indices(range).enumerate().map(element).collect())
    }

    /// With the names of the ports that are given by their places, where those are known.
    fn connections(
        &mut self,
        instance: &'a Instance,
        cell: Option<&'a Cell>,
        module: Option<&'a Module>,
        scope: &mut Scope<'a>,
    ) -> Result<Vec<Connection<'a>>> {
        let is_positional =
            instance.connections.iter().any(|(name, nets)| name.is_none() && nets.is_some());
        let order: Vec<_> = match (module, cell) {
            _ if !is_positional && !instance.has_wildcard => Vec::new(),
            (Some(module), _) => module.ports.iter().map(|(name, _)| *name).collect(),
            (None, Some(cell)) => {
                if is_positional {
                    self.flat.positional.insert(&cell.name);
                }
                cell.ports().into_iter().map(Some).collect()
            }
            (None, None) => Vec::new(),
        };
        let mut connections = Vec::new();
        for (place, (name, nets)) in instance.connections.iter().enumerate() {
            let nets = nets
                .as_ref()
                .map_or(Ok(Vec::new()), |nets| scope.nets(nets, &mut self.flat.nets))?;
            if name.is_none()
                && !nets.is_empty()
                && place >= order.len()
                && (cell.is_some() || module.is_some())
            {
                return Err(Error::new(format!(
                    "it has more connections than the {} ports of {}",
                    order.len(),
                    quoted(instance.kind)
                )));
            }
            connections
                .push(Connection { port: name.or(order.get(place).copied().flatten()), nets });
        }
        for name in order.into_iter().flatten().filter(|_| instance.has_wildcard) {
            if connections.iter().all(|connection| connection.port != Some(name)) {
                connections.push(Connection {
                    port: Some(name),
                    nets: scope.nets(&Nets::Named(name, None), &mut self.flat.nets)?,
                });
            }
        }
        Ok(connections)
    }

    fn cell(
        &mut self,
        cell: &'a Cell,
        offset: usize,
        element: Element,
        connections: &[Connection],
    ) -> Result<()> {
        self.flat.nets.spend(cell.pins.len() / PINS_PER_BIT, 0)?;
        let mut nets = vec![None; cell.pins.len()];
        for connection in connections.iter().filter(|connection| !connection.nets.is_empty()) {
            let name = bare(connection.port.unwrap_or_default());
            let places = cell.port_bits(name);
            if places.is_empty() {
                if is_supply(name) || cell.supplies.iter().any(|supply| supply == name) {
                    continue;
                }
                return Err(Error::new(format!(
                    "{} has no pin {}",
                    quoted(&cell.name),
                    quoted(name)
                )));
            }
            for (place, &net) in
                places.iter().rev().zip(element.share(connection, places.len())?.iter().rev())
            {
                nets[*place] = Some(net);
            }
        }
        self.flat.cells.push(PlacedCell { offset, name: element.name, cell, nets });
        Ok(())
    }

    /// Joins a module's ports to the nets outside it.
    fn bind(
        &mut self,
        module: &'a Module,
        inner: &mut Scope<'a>,
        element: &Element,
        connections: &[Connection],
    ) -> Result<()> {
        let ports: BTreeSet<_> = module.ports.iter().filter_map(|(name, _)| *name).collect();
        let named: HashMap<_, _> = connections
            .iter()
            .filter_map(|connection| Some((connection.port?, connection)))
            .collect();
        if let Some(stray) = connections
            .iter()
            .filter_map(|connection| connection.port)
            .find(|name| !ports.contains(name) && !is_supply(name))
        {
            return Err(Error::new(format!(
                "{} has no port {}",
                quoted(module.name),
                quoted(stray)
            )));
        }
        let pins_before = self.flat.black_box_pins.len();
        for (place, (name, nets)) in module.ports.iter().enumerate() {
            let Some(nets) = nets else { continue };
            let connection = name.map_or(
                connections.get(place).filter(|connection| connection.port.is_none()),
                |name| named.get(name).copied(),
            );
            let bits = inner.bits(nets, &mut self.flat.nets)?;
            let direction = inner.direction(nets).unwrap_or(Direction::Inout);
            let outside = connection
                .map_or(Ok(&[][..]), |connection| element.share(connection, bits.len()))?;
            for (from_low, bit) in bits.into_iter().rev().enumerate() {
                let net = outside.len().checked_sub(from_low + 1).map(|place| outside[place]);
                let padding =
                    (direction == Direction::Input && !outside.is_empty()).then_some(UNKNOWN);
                match (net.or(padding), bit) {
                    (Some(net), Bit::Named(pin)) if module.is_black_box() => {
                        let name = format!("{}/{}", element.name, bare(&pin));
                        self.flat.black_box_pins.extend((!is_supply(&pin)).then_some(Port {
                            name,
                            spelled: String::new(),
                            direction,
                            net,
                        }));
                    }
                    (Some(net), bit) => {
                        if let Bit::Named(pin) = &bit {
                            let name = format!("{}/{}", element.name, bare(pin));
                            self.flat.module_pins.push(Port {
                                name,
                                spelled: String::new(),
                                direction,
                                net,
                            });
                        }
                        inner.bind(bit, net, &mut self.flat.nets);
                    }
                    (None, bit) if direction == Direction::Input => {
                        let net = inner.net(bit, &mut self.flat.nets);
                        self.flat.open_inputs.push(net);
                    }
                    (None, _) => {}
                }
            }
        }
        if self.flat.black_box_pins.len() > pins_before {
            self.flat.black_boxes.push(element.name.clone());
        } else if module.is_black_box() {
            self.flat.set_aside += 1;
        }
        Ok(())
    }
}

/// What an instance's `#( )` and its parent's `defparam`s set.
pub(super) fn given_parameters<'a>(
    instance: &Instance<'a>,
    module: &Module<'a>,
    parent: &Module<'a>,
    scope: &Scope,
) -> Result<Parameters<'a>> {
    let open: Vec<_> = module
        .parameters
        .iter()
        .filter(|parameter| !parameter.is_local)
        .map(|parameter| parameter.name)
        .collect();
    let listed = instance
        .parameters
        .iter()
        .enumerate()
        .map(|(place, (name, value))| (name.or(open.get(place).copied()), value));
    let settings = parent
        .settings
        .iter()
        .filter(|(target, ..)| *target == instance.name)
        .map(|(_, name, value)| (Some(*name), value));
    let mut given = Parameters::new();
    for (name, value) in
        listed.chain(settings).filter(|(_, value)| !value.is_empty() && **value != ["(", ")"])
    {
        match name.filter(|name| open.contains(name)) {
            Some(name) => _ = given.insert(name, scope.number(value).ok()),
            None if module.is_black_box() => {}
            None => {
                let which = name.map_or("for each value".into(), quoted);
                return Err(Error::new(format!(
                    "{} has no parameter {which}",
                    quoted(module.name)
                )));
            }
        }
    }
    Ok(given)
}

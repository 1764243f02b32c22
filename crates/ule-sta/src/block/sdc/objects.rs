//! The things that constraints name, and how a name or a pattern finds them.

use super::reader::Reader;
use crate::block::design::{Net, Tap};
use crate::block::ids::{CellId, ClockId, InstanceId, NetId, PinId};
use crate::formats::tcl;
use ule_core::error::{Error, Result, quoted};
use ule_core::model::bus_bit;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Clock,
    Port,
    Pin,
    /// A port of a module's instance.
    ModulePin,
    Instance,
    Module,
    Net,
    Cell,
    Design,
}

const KINDS: [(Kind, &str); 9] = [
    (Kind::Clock, "clock"),
    (Kind::Port, "port"),
    (Kind::Pin, "pin"),
    (Kind::ModulePin, "module_pin"),
    (Kind::Instance, "cell"),
    (Kind::Module, "module"),
    (Kind::Net, "net"),
    (Kind::Cell, "lib_cell"),
    (Kind::Design, "design"),
];

/// In a script it is a word such as `pin#12`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Object {
    pub kind: Kind,
    pub index: usize,
}

impl Object {
    pub(crate) fn word(self) -> String {
        format!("{}#{}", KINDS[self.kind as usize].1, self.index)
    }

    pub(crate) fn pin(self) -> Option<PinId> {
        [Kind::Port, Kind::Pin].contains(&self.kind).then(|| PinId::new(self.index))
    }

    pub(crate) fn clock(self) -> Option<ClockId> {
        (self.kind == Kind::Clock).then(|| ClockId::new(self.index))
    }

    pub(crate) fn net(self) -> Option<NetId> {
        (self.kind == Kind::Net).then(|| NetId::new(self.index))
    }
}

impl Reader<'_> {
    fn count(&self, kind: Kind) -> usize {
        let block = self.block;
        match kind {
            Kind::Clock => self.constraints.clocks.len(),
            Kind::Port => block.ports.len(),
            Kind::Pin => block.pins.len(),
            Kind::ModulePin => block.module_pins.len(),
            Kind::Instance => block.instances.len(),
            Kind::Module => block.modules.len(),
            Kind::Net => block.nets.len(),
            Kind::Cell => block.cells.types.len(),
            Kind::Design => 1,
        }
    }

    pub fn name_of(&self, Object { kind, index }: Object) -> String {
        let block = self.block;
        match kind {
            Kind::Clock => self.constraints.clocks[index].name.clone(),
            Kind::Port | Kind::Pin => block.pin_name(PinId::new(index)),
            Kind::ModulePin => block.module_pins[index].0.clone(),
            Kind::Instance => block.instances[index].name.clone(),
            Kind::Module => block.modules.iter().nth(index).cloned().unwrap_or_default(),
            Kind::Net => block.labels[index].name.clone(),
            Kind::Cell => block.cells.types[index].cell.name.clone(),
            Kind::Design => block.name.clone(),
        }
    }

    fn object(&self, word: &str) -> Option<Object> {
        let (name, index) = word.split_once('#')?;
        let (kind, _) = KINDS.into_iter().find(|(_, known)| *known == name)?;
        index
            .parse()
            .ok()
            .filter(|&index| index < self.count(kind))
            .map(|index| Object { kind, index })
    }

    /// What a list holds. A name is looked for as each of `kinds` in turn, and one that is not
    /// found is noted.
    pub fn find(
        &mut self,
        list: &str,
        kinds: &[Kind],
        is_hierarchical: bool,
    ) -> Result<Vec<Object>> {
        let mut found = Vec::new();
        // Lists may hold lists, and their braces part nothing that spaces do not.
        for word in list
            .split(|c: char| c.is_whitespace() || "{}\"".contains(c))
            .filter(|word| !["", "\\"].contains(word))
        {
            if let Some(object) = self.object(word) {
                found.push(object);
                continue;
            }
            let pattern = word.replace('\\', "");
            let known = found.len();
            for &kind in kinds {
                let is_alike = [Kind::ModulePin, Kind::Module].contains(&kind);
                if found.len() == known || is_alike {
                    found.extend(
                        self.matching(kind, &pattern, is_hierarchical)
                            .into_iter()
                            .map(|index| Object { kind, index }),
                    );
                }
            }
            if found.len() == known {
                self.note(format!("nothing matches {}", quoted(&pattern)));
            }
            if self.steps > tcl::MAX_STEPS {
                break;
            }
        }
        match found.iter().find(|object| !kinds.contains(&object.kind)) {
            Some(&stray) => Err(Error::new(format!(
                "it is not understood for a {}, such as {}",
                KINDS[stray.kind as usize].1.replace('_', " "),
                quoted(&self.name_of(stray))
            ))),
            None => Ok(found),
        }
    }

    /// As `find`, but an error if there are none.
    pub(crate) fn objects(&mut self, list: &str, kinds: &[Kind]) -> Result<Vec<Object>> {
        let found = Some(self.find(list, kinds, false)?).filter(|found| !found.is_empty());
        found.ok_or_else(|| Error::new("one of its lists is empty, so it is left out"))
    }

    pub(crate) fn clocks(&mut self, list: &str) -> Result<Vec<ClockId>> {
        Ok(self.objects(list, &[Kind::Clock])?.into_iter().filter_map(Object::clock).collect())
    }

    /// Ports and cells' pins. A net stands for its driver.
    pub fn pins(&mut self, list: &str) -> Result<Vec<PinId>> {
        let objects = self.objects(list, &[Kind::Port, Kind::Pin, Kind::ModulePin, Kind::Net])?;
        Ok(objects.into_iter().flat_map(|object| self.pins_of(object)).collect())
    }

    /// A module's output stands for its driver, and its input for the pins inside that read it.
    pub fn pins_of(&mut self, object: Object) -> Vec<PinId> {
        let block = self.block;
        let (net, module) = match object.kind {
            Kind::Net => (NetId::new(object.index), None),
            Kind::ModulePin => {
                let (name, net, is_output) = &block.module_pins[object.index];
                (*net, (!is_output).then(|| block.prefix_of(name)))
            }
            _ => return object.pin().into_iter().collect(),
        };
        // Within one module, a net's name stays before all its buffers. Otherwise one could take
        // pins away from the name.
        let Net { drivers, sinks, .. } = &block.nets[net];
        let module_of = |tap: &Tap| {
            block.pins[tap.pin].instance.map(|id| block.prefix_of(&block.instances[id].name))
        };
        let home = drivers.first().map(|tap| module_of(tap).unwrap_or(""));
        self.steps += sinks.len();
        if object.kind != Kind::Net || sinks.iter().any(|tap| module_of(tap) != home) {
            self.constraints.kept_nets.insert(net);
        }
        let Some(module) = module else {
            return block.nets[net].drivers.iter().map(|tap| tap.pin).collect();
        };
        self.steps += block.nets[net].sinks.len();
        let is_inside = |pin: &PinId| {
            block.pins[*pin].instance.is_some_and(|id| block.instances[id].name.starts_with(module))
        };
        block.nets[net].sinks.iter().map(|tap| tap.pin).filter(is_inside).collect()
    }

    /// A module's instance stands for every cell in it, and the design for all.
    pub(crate) fn instances_of(&mut self, object: Object) -> Vec<InstanceId> {
        let prefix = match object.kind {
            Kind::Instance => return vec![InstanceId::new(object.index)],
            Kind::Module => self.name_of(object) + "/",
            Kind::Design | Kind::Cell => String::new(),
            _ => return Vec::new(),
        };
        let instances = &self.block.instances;
        self.steps += instances.len();
        let is_of_cell = |id: &InstanceId| {
            object.kind != Kind::Cell || instances[*id].cell == CellId::new(object.index)
        };
        self.block
            .instance_ids()
            .filter(|&id| instances[id].name.starts_with(&prefix))
            .filter(is_of_cell)
            .collect()
    }

    /// A star stays within one level of the hierarchy. With `is_hierarchical`, a pattern may start
    /// at any level.
    fn matching(&mut self, kind: Kind, pattern: &str, is_hierarchical: bool) -> Vec<usize> {
        let block = self.block;
        let is_exact =
            !pattern.contains(['*', '?']) && (!is_hierarchical || block.modules.is_empty());
        let fits_path = |pattern: &str, name: &str| match is_hierarchical {
            true => {
                tcl::matches(pattern, name)
                    || tcl::matches(pattern, &name[block.prefix_of(name).len()..])
            }
            false => {
                tcl::matches(pattern, name)
                    && block.levels_of(name).len() <= 1 + pattern.matches('/').count()
            }
        };
        // A bus's name stands for all its bits.
        let fits_bit = |pattern: &str, name: &str| {
            tcl::matches(pattern, name)
                || bus_bit(name).is_some_and(|(bus, _)| tcl::matches(pattern, bus))
        };
        let mut scan = |count: usize, fits: &dyn Fn(usize) -> bool| -> Vec<usize> {
            // The script's budget is in rough steps: a short comparison is a small part of one.
            self.steps += (count / 8).saturating_mul(1 + pattern.len() / 64) + 1;
            (0..count).filter(|&index| fits(index)).collect()
        };
        match kind {
            Kind::Port if is_exact && block.ports_by_name.contains_key(pattern) => {
                block.ports_by_name[pattern].iter().map(|pin| pin.index()).collect()
            }
            Kind::Port => {
                scan(block.ports.len(), &|index| fits_bit(pattern, &block.ports[index].name))
            }
            Kind::Instance if is_exact => {
                block.instance_called(pattern).iter().map(|id| id.index()).collect()
            }
            Kind::Instance => scan(block.instances.len(), &|index| {
                fits_path(pattern, &block.instances[index].name)
            }),
            Kind::Pin => {
                let everywhere = (is_hierarchical || pattern == "*").then_some(("*", pattern));
                let Some((owner, pin)) = pattern.rsplit_once('/').or(everywhere) else {
                    return Vec::new();
                };
                let owners = self
                    .matching(Kind::Instance, owner, is_hierarchical)
                    .into_iter()
                    .map(InstanceId::new);
                let fits = |id: &PinId| {
                    block
                        .library_pin(*id)
                        .is_some_and(|library_pin| fits_bit(pin, &library_pin.name))
                };
                let pins: Vec<_> = owners.flat_map(|owner| block.pins_of(owner)).collect();
                self.steps += pins.len();
                pins.into_iter().filter(fits).map(PinId::index).collect()
            }
            Kind::ModulePin if is_exact && block.pin_called(pattern).is_some() => Vec::new(),
            Kind::ModulePin => scan(block.module_pins.len(), &|index| {
                let name = &block.module_pins[index].0;
                let inner = block.prefix_of(block.prefix_of(name).trim_end_matches('/')).len();
                let fits = |name: &str| {
                    fits_bit(pattern, name)
                        && name.matches('/').count() <= pattern.matches('/').count()
                };
                fits(name) || (is_hierarchical && fits(&name[inner..]))
            }),
            Kind::Module => {
                let names: Vec<_> = block.modules.iter().collect();
                scan(names.len(), &|index| fits_path(pattern, names[index]))
            }
            Kind::Net if is_exact && block.nets_by_name.contains_key(pattern) => {
                vec![block.nets_by_name[pattern].index()]
            }
            Kind::Net => {
                self.steps += block.nets_by_name.len();
                let fits = |name: &str| {
                    fits_path(pattern, name)
                        || bus_bit(name).is_some_and(|(bus, _)| fits_path(pattern, bus))
                };
                let nets = block
                    .nets_by_name
                    .iter()
                    .filter(|(name, _)| fits(name))
                    .map(|(_, net)| net.index());
                nets.collect::<std::collections::BTreeSet<_>>().into_iter().collect()
            }
            Kind::Clock | Kind::Cell | Kind::Design => {
                // A library cell's name may have its library's before it.
                let pattern = pattern
                    .rsplit_once('/')
                    .filter(|_| kind == Kind::Cell)
                    .map_or(pattern, |(_, cell)| cell);
                self.steps += self.count(kind);
                (0..self.count(kind))
                    .filter(|&index| tcl::matches(pattern, &self.name_of(Object { kind, index })))
                    .collect()
            }
        }
    }
}

//! The commands that give a list of things, or one thing's property.

use super::objects::{Kind, Object};
use super::options::Options;
use super::reader::Reader;
use crate::block::ids::{InstanceId, PinId};
use crate::formats::liberty::CheckKind;
use crate::formats::tcl;
use ule_core::error::{Error, Result, quoted};

const ANY: [Kind; 9] = [
    Kind::Port,
    Kind::Pin,
    Kind::ModulePin,
    Kind::Instance,
    Kind::Module,
    Kind::Net,
    Kind::Clock,
    Kind::Cell,
    Kind::Design,
];

fn list(objects: impl IntoIterator<Item = Object>) -> String {
    tcl::joined(objects.into_iter().map(Object::word))
}

impl Reader<'_> {
    /// None if it is not such a command.
    pub(super) fn query(&mut self, name: &str, words: &[&str]) -> Option<Result<String>> {
        Some(match name.trim_end_matches('s') {
            "get_port" => self.get(words, &[Kind::Port]),
            "get_pin" => self.get(words, &[Kind::Pin, Kind::ModulePin]),
            "get_cell" => self.get(words, &[Kind::Instance, Kind::Module]),
            "get_net" => self.get(words, &[Kind::Net]),
            "get_clock" | "all_clock" => self.get(words, &[Kind::Clock]),
            "get_lib_cell" => self.get(words, &[Kind::Cell]),
            "get_design" => self.get(words, &[Kind::Design]),
            "current_design" => Ok(list([Object { kind: Kind::Design, index: 0 }])),
            "all_input" => self.ports(words, true),
            "all_output" => self.ports(words, false),
            "all_register" => self.registers(words),
            "get_name" | "get_full_name" | "get_object_name" if words.len() == 1 => {
                self.properties(words[0], if name == "get_name" { "name" } else { "full_name" })
            }
            "get_property" | "get_attribute" if words.len() == 2 => {
                self.properties(words[0], words[1])
            }
            "filter_collection" if words.len() == 2 => self
                .find(words[0], &ANY, false)
                .and_then(|found| self.filtered(found, words[1]))
                .map(list),
            _ => return None,
        })
    }

    fn get(&mut self, words: &[&str], kinds: &[Kind]) -> Result<String> {
        let options = Options::new(words, "hierarchical exact leaf filter= of_objects= hsc=")?;
        let known = self.skipped.len();
        let mut found = match options.get("of_objects") {
            Some(others) => self
                .find(others, &ANY, false)?
                .into_iter()
                .flat_map(|object| self.related(object, kinds[0]))
                .collect(),
            None if options.rest.is_empty() => {
                self.find("*", kinds, options.has("hierarchical"))?
            }
            None => self.find(&options.rest.join(" "), kinds, options.has("hierarchical"))?,
        };
        if options.has("quiet") {
            self.skipped.truncate(known);
        }
        if let Some(filter) = options.get("filter") {
            found = self.filtered(found, filter)?;
        }
        Ok(list(found))
    }

    fn pin_object(&self, pin: PinId) -> Object {
        Object {
            kind: if self.block.pins[pin].instance.is_some() { Kind::Pin } else { Kind::Port },
            index: pin.index(),
        }
    }

    /// Those of a kind that are joined to an object.
    fn related(&self, object: Object, kind: Kind) -> Vec<Object> {
        let block = self.block;
        let pins: Vec<_> = match (object.kind, object.net()) {
            (Kind::Instance, _) => block.pins_of(InstanceId::new(object.index)).collect(),
            (_, Some(net)) => block.nets[net]
                .drivers
                .iter()
                .chain(&block.nets[net].sinks)
                .map(|tap| tap.pin)
                .collect(),
            _ => object.pin().into_iter().collect(),
        };
        let of_pin = |pin: PinId| {
            let instance = block.pins[pin].instance;
            let index = match kind {
                Kind::Instance => instance?.index(),
                Kind::Cell => block.instances[instance?].cell.index(),
                Kind::Net => block.pins[pin].net?.index(),
                Kind::Clock => {
                    self.constraints.clocks.iter().position(|clock| clock.pins.contains(&pin))?
                }
                _ => return Some(self.pin_object(pin)).filter(|object| object.kind == kind),
            };
            Some(Object { kind, index })
        };
        let mut related: Vec<_> = pins.into_iter().filter_map(of_pin).collect();
        related.dedup();
        related
    }

    fn ports(&mut self, words: &[&str], are_inputs: bool) -> Result<String> {
        let spares_clocks = Options::new(words, "no_clocks")?.has("no_clocks");
        let is_clock =
            |pin: PinId| self.constraints.clocks.iter().any(|clock| clock.pins.contains(&pin));
        let ports = self.block.ports.iter().filter(|port| port.is_input == are_inputs);
        self.steps += self.block.ports.len() * (1 + self.constraints.clocks.len() / 8);
        Ok(list(
            ports
                .filter(|port| !(spares_clocks && is_clock(port.pin)))
                .map(|port| self.pin_object(port.pin)),
        ))
    }

    fn registers(&mut self, words: &[&str]) -> Result<String> {
        let options = Options::new(
            words,
            "cells data_pins clock_pins async_pins output_pins edge_triggered level_sensitive",
        )?;
        if words.contains(&"-clock") {
            return Err(Error::new("its option \"-clock\" is not understood"));
        }
        let block = self.block;
        self.steps += block.instances.len();
        let are_latches = options.either(["level_sensitive", "edge_triggered"], [true, false]);
        let mut found = Vec::new();
        for instance in block.instance_ids() {
            let kind = block.kind(instance);
            if !kind.is_register() || are_latches.is_some_and(|wanted| wanted != kind.is_latch) {
                continue;
            }
            let known = found.len();
            for (place, pin) in kind.cell.pins.iter().enumerate() {
                let has_check = |wanted| {
                    kind.cell.checks.iter().any(|check| check.data == place && check.kind == wanted)
                };
                let roles = [
                    ("data_pins", has_check(CheckKind::Setup)),
                    ("async_pins", has_check(CheckKind::Recovery)),
                    ("clock_pins", pin.is_clock),
                    ("output_pins", pin.is_output),
                ];
                if roles.into_iter().any(|(role, applies)| applies && options.has(role)) {
                    found.push(self.pin_object(block.pin_at(instance, place)));
                }
            }
            if found.len() == known
                && !options.named.iter().any(|(name, _)| name.ends_with("_pins"))
            {
                found.push(Object { kind: Kind::Instance, index: instance.index() });
            }
        }
        Ok(list(found))
    }

    fn properties(&mut self, objects: &str, property: &str) -> Result<String> {
        let found = self
            .find(objects, &ANY, false)?
            .into_iter()
            .map(|object| self.property(object, property));
        let values = found.collect::<Result<Vec<_>>>()?;
        Ok(if let [only] = &values[..] { only.clone() } else { tcl::joined(values) })
    }

    fn property(&self, object: Object, property: &str) -> Result<String> {
        let block = self.block;
        let instance =
            (object.kind == Kind::Instance).then(|| block.kind(InstanceId::new(object.index)));
        let library_pin = object.pin().and_then(|pin| block.library_pin(pin));
        let value = match property {
            "name" | "lib_pin_name" => {
                let name = library_pin.map_or_else(|| self.name_of(object), |pin| pin.name.clone());
                Some(name[block.prefix_of(&name).len()..].into())
            }
            "full_name" => Some(self.name_of(object)),
            "ref_name" | "liberty_cell" => {
                Some(instance.map_or(String::new(), |kind| kind.cell.name.clone()))
            }
            "is_sequential" => Some(instance.is_some_and(|kind| kind.is_register()).to_string()),
            "is_hierarchical" => {
                Some([Kind::Module, Kind::ModulePin].contains(&object.kind).to_string())
            }
            "direction" | "pin_direction" | "port_direction" => {
                let of_pin =
                    object.pin().map(|pin| block.pins[pin].is_driver == library_pin.is_some());
                let is_output =
                    of_pin
                        .or((object.kind == Kind::ModulePin)
                            .then(|| block.module_pins[object.index].2));
                is_output.map(|is_output| if is_output { "output" } else { "input" }.into())
            }
            "period" => object.clock().map(|clock| {
                format!("{:?}", self.constraints.clocks[clock].period_ps / self.unit_ps)
            }),
            _ => None,
        };
        value.ok_or_else(|| {
            Error::new(format!("the property {} is not understood", quoted(property)))
        })
    }

    /// Comparisons such as `name =~ a*`, joined by `&&` and `||`, with no brackets.
    fn filtered(&mut self, objects: Vec<Object>, filter: &str) -> Result<Vec<Object>> {
        self.steps = self.steps.saturating_add(objects.len().saturating_mul(1 + filter.len() / 8));
        if filter.contains('(') || self.steps > tcl::MAX_STEPS {
            return Err(Error::new(format!("the filter {} is not understood", quoted(filter))));
        }
        let holds = |object: Object, test: &str| {
            let found = ["==", "=~", "!=", "!~"]
                .into_iter()
                .find_map(|sign| Some((sign, test.split_once(sign)?)));
            let (sign, (property, wanted)) = found.unwrap_or(("==", (test, "true")));
            let value = self.property(object, property.trim().trim_start_matches('@'))?;
            let wanted = match wanted.trim().trim_matches('"') {
                "in" if property.contains("direction") => "input",
                "out" if property.contains("direction") => "output",
                wanted => wanted,
            };
            let fits =
                if sign.ends_with('~') { tcl::matches(wanted, &value) } else { wanted == value };
            Ok::<_, Error>(fits != sign.starts_with('!'))
        };
        let mut kept = Vec::new();
        for object in objects {
            let all_hold = |tests: &str| {
                tests
                    .split("&&")
                    .try_fold(true, |all, test| Ok::<_, Error>(all & holds(object, test)?))
            };
            if filter
                .split("||")
                .try_fold(false, |any, tests| Ok::<_, Error>(any | all_hold(tests)?))?
            {
                kept.push(object);
            }
        }
        Ok(kept)
    }
}

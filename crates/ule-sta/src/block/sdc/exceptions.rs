//! The commands that change how some paths are timed, or take them out.

use super::objects::{Kind, Object};
use super::options::{Options, number};
use super::reader::Reader;
use crate::block::constraints::{Exception, Points, Rule};
use crate::block::ids::PinId;
use ule_core::error::{Error, Result, listed, quoted};
use ule_core::model::{EarlyLate, Edge};

/// It bounds a script that makes them in a loop. It is a judgement: far more than people write.
const MAX_EXCEPTIONS: usize = 100_000;
const PATH_OPTIONS: &str = "setup hold rise fall start end from= rise_from= fall_from= through= rise_through= fall_through= to= rise_to= fall_to=";

#[derive(Clone, Copy, PartialEq)]
enum Role {
    From,
    Through,
    To,
}

impl Reader<'_> {
    /// None if it is not such a command.
    pub(super) fn exception_command(&mut self, name: &str, words: &[&str]) -> Option<Result<()>> {
        Some(match name {
            "set_false_path" | "set_multicycle_path" | "set_max_delay" | "set_min_delay" => {
                self.add_exception(name, words)
            }
            "set_case_analysis" => Options::new(words, "").and_then(|options| {
                let [value, list] = options.words("a level and its pins")?;
                let level = ["0", "zero", "1", "one"].iter().position(|word| *word == value);
                let level = level.ok_or_else(|| {
                    Error::new(format!("the level {} is not understood", quoted(value)))
                })?;
                self.set_level(list, level >= 2)
            }),
            "set_logic_zero" | "set_logic_one" => {
                self.set_level(&words.join(" "), name.ends_with("one"))
            }
            "set_disable_timing" => self.disable(words),
            _ => return None,
        })
    }

    fn set_level(&mut self, list: &str, level: bool) -> Result<()> {
        let pins = self.pins(list)?;
        self.constraints.levels.extend(pins.into_iter().map(|pin| (pin, level)));
        Ok(())
    }

    fn add_exception(&mut self, name: &str, words: &[&str]) -> Result<()> {
        let options = Options::new(words, PATH_OPTIONS)?;
        let value = |unit: f64| number(options.words::<1>("one number")?[0], unit);
        let (rule, early_late) = match name {
            "set_false_path" => {
                options.words::<0>("nothing").map(|_| (Rule::False, options.early_late()))?
            }
            "set_max_delay" => {
                (Rule::Delay { limit_ps: value(self.unit_ps)? }, Some(EarlyLate::Late))
            }
            "set_min_delay" => {
                (Rule::Delay { limit_ps: value(self.unit_ps)? }, Some(EarlyLate::Early))
            }
            _ => {
                let early_late = options.early_late().unwrap_or(EarlyLate::Late);
                let counts_at_end = options
                    .either(["end", "start"], [true, false])
                    .unwrap_or(early_late == EarlyLate::Late);
                (Rule::Multicycle { cycles: value(1.0)?, counts_at_end }, Some(early_late))
            }
        };
        let mut exception = Exception {
            rule,
            early_late,
            from: None,
            through: Vec::new(),
            to: None,
            end_edge: options.edge(),
        };
        for &(option, list) in &options.named {
            let edge = Edge::BOTH.into_iter().find(|edge| option.starts_with(edge.name()));
            match option.rsplit('_').next() {
                Some("from") => exception.from = Some(self.points(list, Role::From, edge)?),
                Some("through") => {
                    exception.through.push(self.points(list, Role::Through, edge)?)
                }
                Some("to") => exception.to = Some(self.points(list, Role::To, edge)?),
                _ => {}
            }
        }
        if exception.from.is_none() && exception.through.is_empty() && exception.to.is_none() {
            return Err(Error::new("it needs -from, -through or -to"));
        }
        if self.constraints.exceptions.len() >= MAX_EXCEPTIONS {
            return Err(Error::new("there are more than the limit of 100,000 exceptions"));
        }
        self.constraints.exceptions.push(exception);
        Ok(())
    }

    /// Whether a path can start, or end, at a pin.
    fn suits(&self, pin: PinId, role: Role) -> bool {
        let is_driver = self.block.pins[pin].is_driver;
        let Some((instance, place)) = self.block.place(pin) else {
            return role == Role::Through || is_driver == (role == Role::From);
        };
        let cell = &self.block.kind(instance).cell;
        match role {
            Role::From => cell
                .arcs
                .iter()
                .any(|arc| arc.clock_edge.is_some() && [arc.from, arc.to].contains(&place)),
            Role::Through => true,
            // Any input of a gate may turn out to gate a clock.
            Role::To => !is_driver,
        }
    }

    fn points(&mut self, list: &str, role: Role, edge: Option<Edge>) -> Result<Points> {
        let kinds: &[_] = match role {
            Role::Through => &[Kind::Port, Kind::Pin, Kind::ModulePin, Kind::Instance, Kind::Net],
            _ => &[Kind::Clock, Kind::Port, Kind::Pin, Kind::Instance, Kind::Module],
        };
        let block = self.block;
        let objects = self.objects(list, kinds)?;
        let mut points = Points {
            clocks: objects.iter().filter_map(|object| object.clock()).collect(),
            edge,
            ..Points::default()
        };
        let mut strays = Vec::new();
        for object in objects {
            let (suited, others): (Vec<_>, Vec<_>) =
                self.pins_of(object).into_iter().partition(|&pin| self.suits(pin, role));
            points.pins.extend(suited);
            strays.extend(others.into_iter().map(|pin| block.pin_name(pin)));
            let pins =
                self.instances_of(object).into_iter().flat_map(|instance| block.pins_of(instance));
            points.pins.extend(pins.filter(|&pin| {
                self.suits(pin, role) && block.pins[pin].is_driver == (role == Role::Through)
            }));
        }
        if !strays.is_empty() {
            self.note(format!(
                "no path {} at these: {}",
                if role == Role::From { "starts" } else { "ends" },
                listed(strays)
            ));
        }
        Ok(points)
    }

    fn disable(&mut self, words: &[&str]) -> Result<()> {
        let options = Options::new(words, "from= to=")?;
        let block = self.block;
        let objects: Vec<Object> = self.objects(
            options.words::<1>("its cells or pins")?[0],
            &[Kind::Port, Kind::Pin, Kind::Instance, Kind::Cell],
        )?;
        for object in objects {
            self.constraints.disabled_pins.extend(object.pin());
            for instance in self.instances_of(object) {
                let cell = &block.kind(instance).cell;
                let is_meant = |option: &str, place: usize| {
                    options.get(option).is_none_or(|name| name == cell.pins[place].name)
                };
                // A check is an arc from its clock.
                let checks = cell.checks.iter().map(|check| (check.clock, check.data));
                let arcs = cell
                    .arcs
                    .iter()
                    .map(|arc| (arc.from, arc.to))
                    .chain(checks.filter(|_| !options.named.is_empty()));
                let arcs = arcs.filter(|&(from, to)| is_meant("from", from) && is_meant("to", to));
                self.constraints.disabled_arcs.extend(
                    arcs.map(|(from, to)| {
                        (block.pin_at(instance, from), block.pin_at(instance, to))
                    }),
                );
                self.steps += cell.arcs.len();
                // A library cell's name would no longer cover it.
                if object.kind == Kind::Cell {
                    self.constraints.kept_instances.insert(instance);
                }
            }
        }
        Ok(())
    }
}

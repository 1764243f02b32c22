//! The commands that describe what lies outside the ports.

use super::objects::Kind;
use super::options::{Options, not_negative, number};
use super::reader::Reader;
use crate::block::constraints::{ClockEdge, PortDelay, Source};
use crate::block::ids::PinId;
use ule_core::error::{Error, Result, listed, quoted};
use ule_core::model::{Edge, Edges};

impl Reader<'_> {
    /// None if it is not such a command.
    pub(super) fn port_command(&mut self, name: &str, words: &[&str]) -> Option<Result<()>> {
        Some(match name {
            "set_input_delay" => self.set_delay(words, true),
            "set_output_delay" => self.set_delay(words, false),
            "set_input_transition" => self.set_source(words, self.unit_ps, Source::Slew),
            "set_drive" => self.set_source(words, self.unit_kohm, |kohm| Source::Resistor { kohm }),
            "set_driving_cell" => self.set_driving_cell(words),
            "set_load" => self.set_load(words),
            _ => return None,
        })
    }

    /// Those that face the other way are noted.
    fn facing(&mut self, list: &str, are_inputs: bool) -> Result<Vec<PinId>> {
        let block = self.block;
        let pins = self.objects(list, &[Kind::Port])?.into_iter().filter_map(|object| object.pin());
        let (facing, others): (Vec<_>, Vec<_>) =
            pins.partition(|&pin| block.ports[pin].is_input == are_inputs);
        let names = others
            .iter()
            .map(|&pin| &block.ports[pin].name)
            .filter(|name| block.ports_by_name[*name].len() == 1);
        let names = listed(names);
        if !names.is_empty() {
            self.note(format!(
                "these are not {}: {names}",
                if are_inputs { "inputs" } else { "outputs" }
            ));
        }
        Ok(facing)
    }

    fn set_delay(&mut self, words: &[&str], are_inputs: bool) -> Result<()> {
        let known = "clock= clock_fall rise fall min max add_delay source_latency_included network_latency_included";
        let options = Options::new(words, known)?;
        let [value, list] = options.words("a time and its ports")?;
        let delay_ps = number(value, self.unit_ps)?;
        let edge = if options.has("clock_fall") { Edge::Fall } else { Edge::Rise };
        let clock = options.get("clock").map(|list| self.clocks(list)).transpose()?;
        let clock = clock.map(|clocks| ClockEdge { clock: clocks[0], edge });
        for port in self.facing(list, are_inputs)? {
            let delays = &mut self.constraints.port_constraints[port].delays;
            delays.retain(|delay| delay.clock == clock || options.has("add_delay"));
            let place =
                delays.iter().position(|delay| delay.clock == clock).unwrap_or(delays.len());
            delays.resize(delays.len().max(place + 1), PortDelay { clock, ..PortDelay::default() });
            let delay = &mut delays[place];
            let before_ps = delay.delay_ps;
            options.set(&mut delay.delay_ps, delay_ps);
            // An added delay for the same edge keeps the worse of the two.
            for early_late in options.early_lates().filter(|_| options.has("add_delay")) {
                for edge in Edge::BOTH {
                    let both = [before_ps[early_late][edge], delay.delay_ps[early_late][edge]];
                    delay.delay_ps[early_late][edge] = both
                        .into_iter()
                        .flatten()
                        .reduce(|one, other| early_late.worse(one, other));
                }
            }
            delay.includes_source = options.has("source_latency_included");
            delay.includes_network = options.has("network_latency_included");
        }
        Ok(())
    }

    fn set_source(&mut self, words: &[&str], unit: f64, source: fn(f64) -> Source) -> Result<()> {
        let options = Options::new(words, "rise fall min max")?;
        let [value, list] = options.words("a value and its ports")?;
        let source = source(not_negative(value, unit)?);
        for port in self.facing(list, true)? {
            options.set(&mut self.constraints.port_constraints[port].source, source);
        }
        Ok(())
    }

    fn set_driving_cell(&mut self, words: &[&str]) -> Result<()> {
        let known = "lib_cell= cell= library= pin= from_pin= input_transition_rise= input_transition_fall= rise fall min max no_design_rule dont_scale";
        let options = Options::new(words, known)?;
        let name = options
            .get("lib_cell")
            .or(options.get("cell"))
            .ok_or_else(|| Error::new("it needs -lib_cell"))?;
        let cell = crate::block::ids::CellId::new(self.objects(name, &[Kind::Cell])?[0].index);
        let kind = &self.block.cells.types[cell];
        let place = |option: &str| {
            let lacking = |pin: &str| {
                Error::new(format!("{} has no pin {}", quoted(&kind.cell.name), quoted(pin)))
            };
            options
                .get(option)
                .map(|pin| kind.place_of(pin).ok_or_else(|| lacking(pin)))
                .transpose()
        };
        let slew_ps = |option: &str| not_negative(options.get(option).unwrap_or("0"), self.unit_ps);
        let slews_ps = Edges {
            rise: slew_ps("input_transition_rise")?,
            fall: slew_ps("input_transition_fall")?,
        };
        let source = Source::Cell { cell, from: place("from_pin")?, to: place("pin")?, slews_ps };
        for port in self.facing(options.words::<1>("its ports")?[0], true)? {
            options.set(&mut self.constraints.port_constraints[port].source, source);
        }
        Ok(())
    }

    fn set_load(&mut self, words: &[&str]) -> Result<()> {
        let options = Options::new(words, "pin_load wire_load rise fall min max")?;
        let [value, list] = options.words("a capacitance and its ports")?;
        let load_ff = not_negative(value, self.unit_ff)?;
        for object in self.objects(list, &[Kind::Port, Kind::Net])? {
            if let Some(port) =
                object.pin().map(|port| &mut self.constraints.port_constraints[port])
            {
                options.set(
                    if options.has("wire_load") {
                        &mut port.wire_load_ff
                    } else {
                        &mut port.pin_load_ff
                    },
                    load_ff,
                );
            }
            if let Some(net) = object.net() {
                let known_ff = self.constraints.net_loads_ff.entry(net).or_insert(load_ff);
                *known_ff = if options.has("min") { *known_ff } else { load_ff };
                self.constraints.kept_nets.insert(net);
            }
        }
        Ok(())
    }
}

//! The commands that set units, derates and design rules, and say what a repair must leave alone.

use super::objects::Kind;
use super::options::{Options, not_negative, number};
use super::reader::Reader;
use crate::block::constraints::Limit;
use crate::block::ids::CellId;
use ule_core::error::{Error, Result, quoted};

/// These shape only reports and other tools' work.
const HARMLESS: [&str; 6] = [
    "group_path",
    "set_hierarchy_separator",
    "set_max_area",
    "set_max_leakage_power",
    "set_max_dynamic_power",
    "set_wire_load_mode",
];

/// `1.0ns`, or `pF` alone, as so many of the unit that `exponent` gives a power of ten for.
fn unit(word: &str, symbol: &str, exponent: i32) -> Result<f64> {
    let word = word.trim().to_ascii_lowercase();
    let (count, name) =
        word.split_at(word.find(|c: char| c.is_alphabetic() && c != 'e').unwrap_or(0));
    let prefixes = [("f", -15), ("p", -12), ("n", -9), ("u", -6), ("m", -3), ("", 0), ("k", 3)];
    let prefix = prefixes.into_iter().find(|(prefix, _)| name.strip_prefix(prefix) == Some(symbol));
    let count = if count.is_empty() { 1.0 } else { number(count, 1.0)? };
    let found =
        prefix.filter(|_| count > 0.0).map(|(_, power)| count * 10f64.powi(power - exponent));
    found.ok_or_else(|| Error::new(format!("the unit {} is not understood", quoted(&word))))
}

impl Reader<'_> {
    /// None if it is not such a command.
    pub(super) fn setting_command(&mut self, name: &str, words: &[&str]) -> Option<Result<()>> {
        Some(match name {
            "set_units" | "set_cmd_units" => self.set_units(words),
            "set_timing_derate" => self.set_derate(words),
            "set_max_transition" => self.set_limit(words, Limit::Slew, self.unit_ps),
            "set_max_capacitance" => self.set_limit(words, Limit::Load, self.unit_ff),
            "set_max_fanout" => self.set_limit(words, Limit::Fanout, 1.0),
            "set_dont_touch" | "set_dont_use" => self.keep(words, name == "set_dont_use"),
            "set_operating_conditions" => {
                Options::new(words, "analysis_type=").and_then(|options| {
                    let is_ours = options.rest.is_empty()
                        && options.get("analysis_type") == Some("on_chip_variation");
                    is_ours.then_some(()).ok_or_else(|| {
                        Error::new(
                            "only the library’s own conditions are timed, with on-chip variation",
                        )
                    })
                })
            }
            _ if HARMLESS.contains(&name) => Ok(()),
            _ => return None,
        })
    }

    fn set_units(&mut self, words: &[&str]) -> Result<()> {
        let options = Options::new(
            words,
            "time= capacitance= resistance= voltage= current= power= distance=",
        )?;
        self.unit_ps = options.get("time").map_or(Ok(self.unit_ps), |word| unit(word, "s", -12))?;
        self.unit_ff =
            options.get("capacitance").map_or(Ok(self.unit_ff), |word| unit(word, "f", -15))?;
        self.unit_kohm =
            options.get("resistance").map_or(Ok(self.unit_kohm), |word| unit(word, "ohm", 3))?;
        Ok(())
    }

    fn set_derate(&mut self, words: &[&str]) -> Result<()> {
        let options = Options::new(words, "early late clock data cell_delay net_delay cell_check")?;
        let factor = number(options.rest.first().unwrap_or(&""), 1.0)?;
        // Real derates are near 1, so one outside this range is a mistake.
        if !(0.01..=100.0).contains(&factor) {
            return Err(Error::new("its factor must be from 0.01 to 100"));
        }
        let names_none = |names: &[&str]| !names.iter().any(|name| options.has(name));
        let is_for_all = names_none(&["cell_delay", "net_delay", "cell_check"]);
        let objects = options
            .rest
            .get(1)
            .map(|list| self.objects(list, &[Kind::Design, Kind::Instance, Kind::Module]));
        if let Some(objects) = objects
            .transpose()?
            .filter(|objects| objects.iter().all(|object| object.kind != Kind::Design))
        {
            if !names_none(&["net_delay", "cell_check"]) {
                return Err(Error::new(
                    "for single instances, only their cells' delays can be derated",
                ));
            }
            let instances: Vec<_> =
                objects.into_iter().flat_map(|object| self.instances_of(object)).collect();
            for instance in instances {
                let derates = self.constraints.instance_derates.entry(instance).or_default();
                let meant = derates
                    .iter_mut()
                    .zip(["clock", "data"])
                    .filter(|(_, name)| options.has(name) || names_none(&["clock", "data"]));
                for (factors, _) in meant {
                    for early_late in options.early_lates() {
                        factors[early_late] = Some(factor);
                    }
                }
            }
            return Ok(());
        }
        let constraints = &mut self.constraints;
        for early_late in options.early_lates() {
            for (name, derate) in
                [("clock", &mut constraints.clock_derate), ("data", &mut constraints.data_derate)]
            {
                let is_meant = options.has(name) || names_none(&["clock", "data"]);
                for (part, factors) in
                    [("cell_delay", &mut derate.cells), ("net_delay", &mut derate.wires)]
                {
                    if is_meant && (is_for_all || options.has(part)) {
                        factors[early_late] = factor;
                    }
                }
            }
            if options.has("cell_check") {
                constraints.check_derate[early_late] = Some(factor);
            }
        }
        Ok(())
    }

    fn set_limit(&mut self, words: &[&str], limit: Limit, unit: f64) -> Result<()> {
        let [value, list] = Options::new(words, "")?.words("a limit and what it is for")?;
        let most = Some(not_negative(value, unit)?)
            .filter(|most| *most > 0.0)
            .ok_or_else(|| Error::new("its limit is zero"))?;
        let kinds = [Kind::Design, Kind::Port, Kind::Pin, Kind::Clock];
        for object in self.objects(list, &kinds[..if limit == Limit::Slew { 4 } else { 3 }])? {
            match object.clock() {
                Some(clock) => self.constraints.clocks[clock].most_slew_ps = Some(most),
                None => _ = self.constraints.limits.insert((limit, object.pin()), most),
            }
        }
        Ok(())
    }

    fn keep(&mut self, words: &[&str], bars_cells: bool) -> Result<()> {
        let [list] =
            Options::new(words.strip_suffix(&["true"]).unwrap_or(words), "")?.words("one list")?;
        let kinds = [Kind::Instance, Kind::Module, Kind::Net, Kind::Cell, Kind::Design];
        for object in self.objects(list, if bars_cells { &[Kind::Cell] } else { &kinds })? {
            let instances = if bars_cells { Vec::new() } else { self.instances_of(object) };
            // The nets inside a module that is kept are kept too.
            let inside = instances
                .iter()
                .filter(|_| object.kind != Kind::Instance && object.kind != Kind::Cell);
            let nets = inside
                .flat_map(|&id| self.block.pins_of(id))
                .filter_map(|pin| self.block.pins[pin].net);
            self.constraints.kept_nets.extend(nets.chain(object.net()));
            self.constraints.kept_instances.extend(instances);
            if bars_cells {
                self.constraints.barred_cells.insert(CellId::new(object.index));
            }
        }
        Ok(())
    }
}

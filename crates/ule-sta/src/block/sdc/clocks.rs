//! The commands that make clocks, and that describe them.

use super::objects::Kind;
use super::options::{Options, not_negative, number};
use super::reader::{Reader, Recipe, Shape};
use crate::block::constraints::{Clock, ClockEdge};
use crate::block::ids::{ClockId, PinId};
use crate::formats::tcl;
use std::collections::BTreeSet;
use ule_core::error::{Error, Result, quoted};
use ule_core::model::{Edge, Edges};

/// It bounds the work on pairs of clocks. It is a judgement: well beyond what one block has.
const MAX_CLOCKS: usize = 256;
/// No circuit is this fast, so a shorter period is a mistake of units.
const LEAST_PERIOD_PS: f64 = 1.0;
/// It keeps a chain of dividers from overflowing.
const MOST_PERIOD_PS: f64 = 1e18;
/// Of a generated clock's factors and its edges' numbers. It keeps the count of edges exact.
const MOST_FACTOR: f64 = 1e6;
/// What comparing one set of clock groups with another is charged to the script's budget. It is a
/// rough count of the clocks in a large set.
const STEPS_PER_GROUPS: usize = 64;
const CLOCK_OR_PIN: [Kind; 4] = [Kind::Clock, Kind::Port, Kind::Pin, Kind::ModulePin];

fn numbers(list: &str, unit: f64) -> Result<Vec<f64>> {
    tcl::split(list)?.iter().map(|word| number(word, unit)).collect()
}

impl Reader<'_> {
    /// None if it is not such a command.
    pub(super) fn clock_command(&mut self, name: &str, words: &[&str]) -> Option<Result<()>> {
        Some(match name {
            "create_clock" => self.create_clock(words),
            "create_generated_clock" => self.create_generated_clock(words),
            "set_propagated_clock" => self.propagate(words),
            "set_clock_latency" => self.set_latency(words),
            "set_clock_transition" => self.set_clock_slew(words),
            "set_clock_uncertainty" => self.set_uncertainty(words),
            "set_clock_groups" => self.set_groups(words),
            "set_clock_sense" | "set_sense" => self.stop_clocks(words),
            "set_clock_gating_check" => Options::new(words, "setup= hold=").and_then(|options| {
                let named = options.rest.first().map(|list| self.clocks(list)).transpose();
                let covers_all = |clocks: Vec<ClockId>| {
                    BTreeSet::from_iter(clocks).len() == self.constraints.clocks.len()
                };
                if !named.is_ok_and(|clocks| clocks.is_none_or(covers_all)) {
                    return Err(Error::new("it is understood only for all the clocks at once"));
                }
                let [early, late] = ["hold", "setup"]
                    .map(|name| options.get(name).map(|word| number(word, self.unit_ps)));
                let margins_ps = &mut self.constraints.gating_margins_ps;
                margins_ps.early = early.unwrap_or(Ok(margins_ps.early))?;
                margins_ps.late = late.unwrap_or(Ok(margins_ps.late))?;
                Ok(())
            }),
            _ => return None,
        })
    }

    /// It takes the place of a clock of the same name; and without `-add`, of any other on its
    /// pins.
    fn define(&mut self, options: &Options, mut clock: Clock) -> Result<ClockId> {
        let block = self.block;
        clock.pins =
            if options.rest.is_empty() { Vec::new() } else { self.pins(&options.rest.join(" "))? };
        // A port that goes both ways brings a clock in.
        let is_twin = |pin: &PinId| {
            block.pins[*pin].instance.is_none()
                && !block.pins[*pin].is_driver
                && block.ports_by_name[&block.ports[*pin].name].len() > 1
        };
        clock.pins.retain(|pin| !is_twin(pin));
        let name = options
            .get("name")
            .map(str::to_owned)
            .or(clock.pins.first().map(|&pin| block.pin_name(pin)));
        clock.name = name.ok_or_else(|| Error::new("it needs a name or a pin"))?;
        let clocks = &mut self.constraints.clocks;
        let id = ClockId::new(
            clocks.iter().position(|other| other.name == clock.name).unwrap_or(clocks.len()),
        );
        if id.index() >= MAX_CLOCKS {
            return Err(Error::new(format!(
                "there are more than the limit of {MAX_CLOCKS} clocks"
            )));
        }
        let taken: BTreeSet<_> = clock.pins.iter().filter(|_| !options.has("add")).collect();
        for other in clocks.iter_mut() {
            other.pins.retain(|pin| !taken.contains(pin));
        }
        self.steps += clocks.iter().map(|other| other.pins.len()).sum::<usize>();
        clocks.resize(clocks.len().max(id.index() + 1), Clock::default());
        clocks[id] = clock;
        self.recipes.retain(|recipe| recipe.clock != id);
        Ok(id)
    }

    fn create_clock(&mut self, words: &[&str]) -> Result<()> {
        let options = Options::new(words, "name= period= waveform= add")?;
        let period_ps = number(
            options.get("period").ok_or_else(|| Error::new("it needs -period"))?,
            self.unit_ps,
        )?;
        if period_ps < LEAST_PERIOD_PS {
            return Err(Error::new("its period is below 1 ps"));
        }
        let edges_ps = match options
            .get("waveform")
            .map(|list| numbers(list, self.unit_ps))
            .transpose()?
            .as_deref()
        {
            None => Edges { rise: 0.0, fall: period_ps / 2.0 },
            Some(&[rise, fall]) if rise < fall && fall < rise + period_ps => Edges { rise, fall },
            Some(_) => {
                return Err(Error::new(
                    "its waveform must be one rise and then one fall, within a period",
                ));
            }
        };
        self.define(&options, Clock { period_ps, edges_ps, ..Clock::default() }).map(drop)
    }

    fn create_generated_clock(&mut self, words: &[&str]) -> Result<()> {
        let known = "name= source= master_clock= divide_by= multiply_by= duty_cycle= edges= edge_shift= invert combinational add";
        let options = Options::new(words, known)?;
        let source =
            self.pins(options.get("source").ok_or_else(|| Error::new("it needs -source"))?)?;
        let source =
            *source.first().ok_or_else(|| Error::new("nothing drives or reads its source"))?;
        let master = options
            .get("master_clock")
            .map(|list| self.clocks(list))
            .transpose()?
            .map(|clocks| clocks[0]);
        let factor =
            |name: &str| match options.get(name).map(|word| number(word, 1.0)).transpose()? {
                Some(factor) if !(1.0..=MOST_FACTOR).contains(&factor) => {
                    Err(Error::new(format!("-{name} must be from 1 to 1,000,000")))
                }
                factor => Ok(factor.unwrap_or(1.0)),
            };
        let duty = options.get("duty_cycle").map(|word| number(word, 0.01)).transpose()?;
        let shape =
            match options.get("edges").map(|list| numbers(list, 1.0)).transpose()?.as_deref() {
                None => Shape::Scaled(
                    factor("divide_by")? / factor("multiply_by")?,
                    duty.filter(|duty| 0.0 < *duty && *duty < 1.0),
                ),
                Some(edges @ [first, _, last])
                    if *first >= 1.0 && *last < MOST_FACTOR && edges.is_sorted() =>
                {
                    let shifts_ps =
                        numbers(options.get("edge_shift").unwrap_or_default(), self.unit_ps)?;
                    Shape::Edges([0, 1, 2].map(|at| {
                        (edges[at] as usize - 1, shifts_ps.get(at).copied().unwrap_or(0.0))
                    }))
                }
                Some(_) => {
                    return Err(Error::new("-edges must be three edges in order, counted from 1"));
                }
            };
        options.words::<1>("its pins")?;
        let clock = self.define(&options, Clock::default())?;
        self.recipes.push(Recipe {
            line: self.line,
            clock,
            source,
            master,
            shape,
            inverts: options.has("invert"),
        });
        Ok(())
    }

    /// Once every clock is known. A generated clock whose master is not found is taken off its
    /// pins.
    pub(super) fn make_generated_clocks(&mut self) {
        self.command = "create_generated_clock".into();
        let mut waiting = Vec::new();
        for mut recipe in std::mem::take(&mut self.recipes) {
            self.line = recipe.line;
            if recipe.master.is_none() {
                let found = self.clocks_reaching(recipe.source, recipe.clock);
                recipe.master = found.first().copied();
                if let Some(&first) = found.first().filter(|_| found.len() > 1) {
                    let name = quoted(&self.constraints.clocks[first].name);
                    self.note(format!(
                        "several clocks reach its source, and {name} is taken; give -master_clock"
                    ));
                }
            }
            waiting.push(recipe);
        }
        let clocks = &mut self.constraints.clocks;
        while let Some(place) = waiting
            .iter()
            .position(|recipe| recipe.master.is_some_and(|master| clocks[master].period_ps > 0.0))
        {
            let recipe = waiting.remove(place);
            if let Some(master) = recipe.master {
                generate(clocks, master, &recipe);
            }
        }
        for recipe in waiting {
            self.line = recipe.line;
            self.note("no clock reaches its source, so it is left out");
            let clock = &mut self.constraints.clocks[recipe.clock];
            (clock.pins, clock.period_ps) = (Vec::new(), LEAST_PERIOD_PS);
        }
    }

    /// In the order that they were made.
    fn clocks_reaching(&self, source: PinId, but: ClockId) -> Vec<ClockId> {
        let block = self.block;
        let (mut found, mut seen, mut pins) = (BTreeSet::new(), BTreeSet::new(), vec![source]);
        while let Some(pin) = pins.pop() {
            let clocks = self
                .constraints
                .clocks
                .iter()
                .enumerate()
                .filter(|(_, clock)| clock.pins.contains(&pin));
            let here: Vec<_> = clocks
                .map(|(index, _)| ClockId::new(index))
                .filter(|&clock| clock != but)
                .collect();
            found.extend(&here);
            if !here.is_empty() || !seen.insert(pin) {
                continue;
            }
            match block.place(pin).filter(|_| block.pins[pin].is_driver) {
                Some((instance, place)) => {
                    let kind = block.kind(instance);
                    let arcs = kind.arcs_to[place].iter().map(|&arc| &kind.cell.arcs[arc]);
                    pins.extend(
                        arcs.filter(|arc| arc.clock_edge.is_none())
                            .map(|arc| block.pin_at(instance, arc.from)),
                    );
                }
                None => pins.extend(block.drivers_of(pin).iter().map(|tap| tap.pin)),
            }
        }
        found.into_iter().collect()
    }

    fn propagate(&mut self, words: &[&str]) -> Result<()> {
        let [list] = Options::new(words, "")?.words("its clocks")?;
        for object in self.objects(list, &CLOCK_OR_PIN)? {
            if let Some(clock) = object.clock() {
                self.constraints.clocks[clock].is_propagated = true;
            }
            let pins = self.pins_of(object);
            self.constraints.propagated_pins.extend(pins);
        }
        Ok(())
    }

    fn set_latency(&mut self, words: &[&str]) -> Result<()> {
        let options = Options::new(words, "source rise fall min max early late clock=")?;
        let [value, list] = options.words("a time and its clocks")?;
        let latency_ps = number(value, self.unit_ps)?;
        // Late signals are timed at the slow corner, and early ones at the fast corner.
        if (options.has("early") && options.has("max") && !options.has("min"))
            || (options.has("late") && options.has("min") && !options.has("max"))
        {
            return Ok(());
        }
        let only = options.get("clock").map(|list| self.clocks(list)).transpose()?;
        let only = only.map_or(vec![None], |clocks| clocks.into_iter().map(Some).collect());
        for object in self.objects(list, &CLOCK_OR_PIN)? {
            let set = |latency: &mut crate::block::constraints::Latency| {
                options.set(
                    if options.has("source") {
                        &mut latency.source_ps
                    } else {
                        &mut latency.network_ps
                    },
                    latency_ps,
                );
            };
            if let Some(clock) = object.clock().map(|clock| &mut self.constraints.clocks[clock]) {
                set(&mut clock.latency);
                // As in other timers, a latency for the network makes the clock ideal again.
                clock.is_propagated &= options.has("source");
            }
            for pin in self.pins_of(object) {
                for &clock in &only {
                    set(self.constraints.pin_latencies.entry((pin, clock)).or_default());
                }
                self.steps += only.len();
            }
        }
        Ok(())
    }

    fn set_clock_slew(&mut self, words: &[&str]) -> Result<()> {
        let options = Options::new(words, "rise fall min max")?;
        let [value, list] = options.words("a time and its clocks")?;
        let slew_ps = not_negative(value, self.unit_ps)?;
        for clock in self.clocks(list)? {
            options.set(&mut self.constraints.clocks[clock].slew_ps, slew_ps);
        }
        Ok(())
    }

    fn set_uncertainty(&mut self, words: &[&str]) -> Result<()> {
        let options = Options::new(
            words,
            "setup hold from= rise_from= fall_from= to= rise_to= fall_to= rise fall",
        )?;
        let uncertainty_ps = number(options.rest.first().unwrap_or(&""), self.unit_ps)?;
        let mut ends = [Vec::new(), Vec::new()];
        for &(name, list) in
            options.named.iter().filter(|(name, _)| name.ends_with("from") || name.ends_with("to"))
        {
            let is_to = name.ends_with("to");
            let only = Edge::BOTH
                .into_iter()
                .find(|edge| name.starts_with(edge.name()))
                .or(options.edge().filter(|_| is_to));
            for clock in BTreeSet::from_iter(self.clocks(list)?) {
                let edges =
                    Edge::BOTH.into_iter().filter(|edge| only.is_none_or(|only| only == *edge));
                ends[usize::from(is_to)].extend(edges.map(|edge| ClockEdge { clock, edge }));
            }
        }
        if ends.iter().any(Vec::is_empty) {
            let [_, list] = options.words("a time and its clocks, or both -from and -to")?;
            for object in self.objects(list, &[Kind::Clock, Kind::Port])? {
                let clocks = self.constraints.clocks.iter_mut().enumerate();
                let is_meant = |index: usize, clock: &Clock| {
                    object.pin().map_or(index == object.index, |pin| clock.pins.contains(&pin))
                };
                for (_, clock) in clocks.filter(|(index, clock)| is_meant(*index, clock)) {
                    for early_late in options.early_lates() {
                        clock.uncertainty_ps[early_late] = uncertainty_ps;
                    }
                }
            }
        }
        self.steps += ends[0].len() * ends[1].len();
        for pair in ends[0].iter().flat_map(|from| ends[1].iter().map(|to| (*from, *to))) {
            let between_ps = self.constraints.uncertainties_ps.entry(pair).or_default();
            for early_late in options.early_lates() {
                between_ps[early_late] = Some(uncertainty_ps);
            }
        }
        Ok(())
    }

    fn set_groups(&mut self, words: &[&str]) -> Result<()> {
        let options = Options::new(
            words,
            "name= group= logically_exclusive physically_exclusive asynchronous exclusive allow_paths",
        )?;
        options.words::<0>("nothing")?;
        let lists = options.named.iter().filter(|(name, _)| *name == "group");
        let group = |(_, list): &(&str, &str)| {
            Ok(self
                .find(list, &[Kind::Clock], false)?
                .iter()
                .filter_map(|object| object.clock())
                .collect())
        };
        let groups = lists.map(group).collect::<Result<_>>()?;
        if !options.has("allow_paths") && !self.constraints.clock_groups.contains(&groups) {
            self.steps += STEPS_PER_GROUPS * self.constraints.clock_groups.len();
            self.constraints.clock_groups.push(groups);
        }
        Ok(())
    }

    fn stop_clocks(&mut self, words: &[&str]) -> Result<()> {
        let options = Options::new(words, "stop_propagation clocks= type=")?;
        if !options.has("stop_propagation")
            || options.get("type").is_some_and(|kind| kind != "clock")
        {
            return Err(Error::new("only -stop_propagation of a clock is understood"));
        }
        let only = options.get("clocks").map(|list| self.clocks(list)).transpose()?;
        let only = only.map_or(vec![None], |clocks| clocks.into_iter().map(Some).collect());
        for pin in self.pins(options.words::<1>("its pins")?[0])? {
            self.constraints.clock_stops.extend(only.iter().map(|&clock| (pin, clock)));
            self.steps += only.len();
        }
        Ok(())
    }
}

fn generate(clocks: &mut [Clock], master: ClockId, recipe: &Recipe) {
    let Clock { period_ps, edges_ps, .. } = clocks[master.index()];
    let edge_of = |count: usize| Edge::BOTH[count % 2];
    let time_ps = |(count, shift_ps): (usize, f64)| {
        edges_ps[edge_of(count)] + (count / 2) as f64 * period_ps + shift_ps
    };
    let (times_ps, causes) = match recipe.shape {
        Shape::Edges(edges) => (edges.map(time_ps), [edges[0].0, edges[1].0]),
        // A divider counts the master's edges.
        Shape::Scaled(factor, None) if factor.fract() == 0.0 => (
            [0, factor as usize, 2 * factor as usize].map(|count| time_ps((count, 0.0))),
            [0, factor as usize],
        ),
        Shape::Scaled(factor, duty) => {
            let high_ps = duty.map_or(edges_ps.fall - edges_ps.rise, |duty| duty * period_ps);
            ([0.0, high_ps, period_ps].map(|after_ps| (edges_ps.rise + after_ps) * factor), [0, 1])
        }
    };
    let first = usize::from(recipe.inverts);
    let clock = &mut clocks[recipe.clock.index()];
    clock.period_ps = (times_ps[2] - times_ps[0]).clamp(LEAST_PERIOD_PS, MOST_PERIOD_PS);
    clock.edges_ps = Edges { rise: times_ps[first], fall: times_ps[first + 1] };
    clock.master =
        Some((master, Edges { rise: edge_of(causes[first]), fall: edge_of(causes[1 - first]) }));
}

//! One cell: its pins, with buses as their bits, and its delay arcs.

use super::syntax::{Group, words};
use super::{Cell, Context, Pin, TimingArc, Truth, tables};
use crate::error::{Error, Result, quoted};
use crate::model::cells::{Lookup, Transition};
use crate::model::fit::{Edge, Edges};
use crate::model::limits::{self, NON_NEGATIVE};

const MAX_PINS: usize = 2048;
const MAX_ARCS: usize = 4096;
const PURPOSES: [(&str, &str); 6] = [
    ("clock_gating_integrated_cell", "a clock gate"),
    ("is_level_shifter", "a level shifter"),
    ("is_isolation_cell", "an isolation cell"),
    ("always_on", "an always-on cell"),
    ("switch_cell_type", "a power switch"),
    ("pad_cell", "a pad"),
];

/// A pin with the groups that describe it: its own, and then its bus's.
struct Declared<'a> {
    name: String,
    groups: Vec<&'a Group<'a>>,
    /// Its bus, and its place there.
    bus: Option<(&'a str, usize)>,
}

impl<'a> Declared<'a> {
    fn get(&self, key: &str) -> Option<&'a str> {
        self.groups.iter().find_map(|group| group.get(key))
    }
}

/// `A[1:0]` as `A[1]` and `A[0]`.
fn bits(name: &str) -> Vec<String> {
    let range = || {
        let (base, range) = name.strip_suffix(']')?.rsplit_once('[')?;
        let (from, to) = range
            .split_once(':')
            .and_then(|(from, to)| Some((from.parse::<usize>().ok()?, to.parse::<usize>().ok()?)))?;
        Some(
            (0..=from.abs_diff(to).min(MAX_PINS))
                .map(|step| format!("{base}[{}]", if from < to { from + step } else { from - step }))
                .collect(),
        )
    };
    range().unwrap_or_else(|| vec![name.into()])
}

fn bus_bits(bus: &Group, cell: &Group, context: &Context) -> Result<Vec<String>> {
    if let Some(members) = bus.get("members") {
        return Ok(words(members).map(str::to_owned).collect());
    }
    let Some(kind) =
        cell.all("type").chain(context.library.all("type")).find(|kind| Some(kind.name()) == bus.get("bus_type"))
    else {
        return Ok(bus.all("pin").flat_map(|pin| words(pin.head)).flat_map(bits).take(MAX_PINS + 1).collect());
    };
    let last = kind.number("bit_width")?.unwrap_or(1.0) - 1.0;
    Ok(bits(&format!(
        "{}[{}:{}]",
        bus.name(),
        kind.number("bit_from")?.unwrap_or(0.0),
        kind.number("bit_to")?.unwrap_or(last)
    )))
}

fn declared_pins<'a>(cell: &'a Group<'a>, context: &Context) -> Result<Vec<Declared<'a>>> {
    let mut pins = Vec::new();
    for group in &cell.groups {
        match group.kind {
            "pin" => pins.extend(words(group.head).flat_map(bits).take(MAX_PINS + 1).map(|name| Declared {
                name,
                groups: vec![group],
                bus: None,
            })),
            "bus" | "bundle" => {
                let inner: Vec<_> = group
                    .all("pin")
                    .flat_map(|pin| words(pin.head).flat_map(bits).map(move |name| (name, pin)))
                    .take(MAX_PINS)
                    .collect();
                pins.extend(bus_bits(group, cell, context)?.into_iter().take(MAX_PINS + 1).enumerate().map(
                    |(place, name)| {
                        let own = inner.iter().filter(|(bit, _)| *bit == name).map(|(_, pin)| *pin);
                        Declared { groups: own.chain([group]).collect(), name, bus: Some((group.name(), place)) }
                    },
                ));
            }
            _ => {}
        }
        if pins.len() > MAX_PINS {
            return Err(Error::new(format!("it has more than the limit of {MAX_PINS} pins")));
        }
    }
    pins.retain(|pin| pin.get("direction") != Some("internal"));
    Ok(pins)
}

fn read_pin(pin: &Declared, all: &[Declared], context: &Context) -> Result<Pin> {
    let load_ff = |key: &str, value: Option<&str>| {
        let value = value.map(super::syntax::number).transpose().map_err(|e| e.within(key))?;
        value
            .map(|value| {
                NON_NEGATIVE
                    .check(key, value)
                    .map(|()| crate::formats::number::rounded(value * context.load_unit_ff, 9))
            })
            .transpose()
    };
    let is_output = pin.get("direction") == Some("output")
        || (pin.get("direction") != Some("input") && pin.get("function").is_some());
    let both = pin.get("capacitance").or(context.library.get(if is_output {
        "default_output_pin_cap"
    } else {
        "default_input_pin_cap"
    }));
    let [rise, fall] =
        ["rise_capacitance", "fall_capacitance"].map(|key| load_ff("capacitance", pin.get(key).or(both)));
    let (rise, fall) = (rise?, fall?);
    let cin_ff = Edges { rise: rise.or(fall).unwrap_or(0.0), fall: fall.or(rise).unwrap_or(0.0) };
    let max_load_ff =
        load_ff("max_capacitance", pin.get("max_capacitance").or(context.library.get("default_max_capacitance")))?
            .filter(|&most| most > 1e-6);
    // In a bus's function, another bus stands for its bit in the same place.
    let bit_of =
        |word: &str| all.iter().find(|other| pin.bus.zip(other.bus).is_some_and(|(own, other)| other == (word, own.1)));
    let function = pin.get("function").map(|function| {
        let is_in_name = |c: char| c.is_alphanumeric() || "_[]".contains(c);
        let part = |part: &str| {
            let word = part.trim_end_matches(|c| !is_in_name(c));
            bit_of(word).map_or_else(|| part.to_owned(), |bit| bit.name.clone() + &part[word.len()..])
        };
        if pin.bus.is_some() {
            function.split_inclusive(|c| !is_in_name(c)).map(part).collect()
        } else {
            function.to_owned()
        }
    });
    Ok(Pin { name: pin.name.clone(), is_output, cin_ff, max_load_ff, function })
}

/// `note` is told of each part that cannot be used.
pub(super) fn read(group: &Group, context: &Context, note: &mut impl FnMut(String)) -> Result<Cell> {
    limits::check_name("its name", group.name())?;
    let declared = declared_pins(group, context)?;
    let pins = declared
        .iter()
        .map(|pin| read_pin(pin, &declared, context).map_err(|e| e.within(format!("pin {}", quoted(&pin.name)))))
        .collect::<Result<Vec<_>>>()?;
    let mut arcs = Vec::new();
    for (to, pin) in declared.iter().enumerate().filter(|(to, _)| pins[*to].is_output) {
        for timing in pin.groups.iter().flat_map(|group| group.all("timing")) {
            match read_arcs(timing, to, &declared, &pins, context) {
                Ok(found) => arcs.extend(found),
                Err(error) => note(format!("an arc to {} is left out: {error}", quoted(&pin.name))),
            }
            if arcs.len() > MAX_ARCS {
                return Err(Error::new(format!("it has more than the limit of {MAX_ARCS} arcs")));
            }
        }
    }
    let storage = group
        .groups
        .iter()
        .filter(|group| ["ff", "ff_bank", "latch", "latch_bank", "statetable"].contains(&group.kind));
    let state = storage.flat_map(|storage| {
        let keys = ["clocked_on", "next_state", "enable", "data_in", "clear", "preset", "table"];
        let attributes = keys.into_iter().filter_map(|key| Some((key.to_owned(), storage.get(key)?.to_owned())));
        [(storage.kind.to_owned(), "1".to_owned())].into_iter().chain(attributes)
    });
    let purpose = PURPOSES
        .iter()
        .find(|(key, _)| group.get(key).is_some_and(|value| value != "false"))
        .map(|(_, purpose)| (*purpose).into());
    Ok(Cell {
        name: group.name().into(),
        area: group.number("area")?.unwrap_or(0.0).clamp(0.0, NON_NEGATIVE.most),
        is_dont_use: group.is("dont_use"),
        purpose,
        footprint: group.get("cell_footprint").unwrap_or_default().into(),
        supplies: group
            .all("pg_pin")
            .filter(|pin| !pin.get("pg_type").unwrap_or_default().contains("well"))
            .map(|pin| pin.name().into())
            .collect(),
        state: state.collect(),
        thresholds: context.thresholds,
        pins,
        arcs,
    })
}

fn read_arcs(
    timing: &Group,
    to: usize,
    declared: &[Declared],
    pins: &[Pin],
    context: &Context,
) -> Result<Vec<TimingArc>> {
    let kind = timing.get("timing_type").unwrap_or("combinational");
    let is_clocked = kind.ends_with("ing_edge");
    if !is_clocked
        && !["combinational", "three_state_enable", "clear", "preset"].iter().any(|known| kind.starts_with(known))
    {
        return Ok(Vec::new());
    }
    let table = |kind: &'static str| {
        timing.all(kind).next().map(|table| tables::read(table, context).map_err(|e| e.within(kind))).transpose()
    };
    let mut outputs = Vec::new();
    for (edge, delay, slew) in
        [(Edge::Rise, "cell_rise", "rise_transition"), (Edge::Fall, "cell_fall", "fall_transition")]
    {
        if let Some(delay) = table(delay)? {
            outputs.push((
                edge,
                delay,
                table(slew)?.unwrap_or(Lookup { slews_ps: vec![0.0], loads_ff: vec![0.0], values_ps: vec![0.0] }),
            ));
        }
    }
    if outputs.is_empty() {
        return Err(Error::new("it has no cell_rise or cell_fall table"));
    }
    let arc = |from: usize| {
        let inverts = match timing.get("timing_sense") {
            Some("positive_unate") => Some(false),
            Some("negative_unate") => Some(true),
            Some(_) => None,
            None => {
                pins[to].function.as_deref().and_then(|function| Truth::parse(function).ok()?.inverts(&pins[from].name))
            }
        };
        let causes = |input: Edge, output: Edge| match inverts {
            _ if is_clocked => input == output,
            Some(inverts) if kind.starts_with("three_state") => (input == Edge::Fall) == inverts,
            _ => inverts.is_none_or(|inverts| inverts == (input != output)),
        };
        let transitions = outputs.iter().flat_map(|(to, delay, slew)| {
            Edge::BOTH.into_iter().filter(|&from| causes(from, *to)).map(|from| Transition {
                from,
                to: *to,
                delay: delay.clone(),
                slew: slew.clone(),
            })
        });
        TimingArc {
            from,
            to,
            is_clocked,
            when: timing.get("when").map(str::to_owned),
            transitions: transitions.collect(),
        }
    };
    Ok(related_pins(timing, to, declared, pins)?.into_iter().map(arc).collect())
}

fn related_pins(timing: &Group, to: usize, declared: &[Declared], pins: &[Pin]) -> Result<Vec<usize>> {
    let Some(names) = timing.get("related_pin").or(timing.get("related_bus_pins")) else {
        let inputs: Vec<_> = (0..pins.len()).filter(|&pin| !pins[pin].is_output).collect();
        return if inputs.len() == 1 { Ok(inputs) } else { Err(Error::new("it has no related_pin")) };
    };
    // From one bus to another, related_pin goes bit by bit and related_bus_pins from every bit.
    let place = declared[to].bus.map(|(_, place)| place).filter(|_| timing.get("related_pin").is_some());
    let mut related = Vec::new();
    for name in words(names).flat_map(bits).take(MAX_PINS) {
        let is_meant = |pin: &Declared| {
            pin.name == name || pin.bus.is_some_and(|(bus, own)| bus == name && place.is_none_or(|place| place == own))
        };
        let known = related.len();
        related.extend((0..pins.len()).filter(|&pin| is_meant(&declared[pin])));
        if related.len() == known || related.len() > MAX_PINS {
            return Err(Error::new(format!("its related_pin {} is not a pin of the cell", quoted(&name))));
        }
    }
    Ok(related)
}

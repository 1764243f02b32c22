//! One cell: its pins, with buses as their bits, and its timing arcs.

use super::context::Context;
use super::scaling::Factors;
use super::syntax::{Group, words};
use super::{Cell, Pin, TimingArc, Truth, checks, leakage, tables};
use std::collections::BTreeSet;
use ule_core::error::{Error, Result, quoted};
use ule_core::model::limits::NON_NEGATIVE;
use ule_core::model::{EarlyAndLate, EarlyLate, Edge, Edges, Lookup, Transition, limits};

/// Of one cell. They are judgements, which leave room for a wide memory. Matching pins is
/// quadratic, and a bus's range could otherwise ask for any number.
const MAX_PINS: usize = 2048;
const MAX_ARCS: usize = 4096;
const PURPOSES: [(&str, &str); 7] = [
    ("clock_gating_integrated_cell", "a clock gate"),
    ("is_level_shifter", "a level shifter"),
    ("is_isolation_cell", "an isolation cell"),
    ("always_on", "an always-on cell"),
    ("switch_cell_type", "a power switch"),
    ("pad_cell", "a pad"),
    ("dont_touch", "marked dont_touch"),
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
        let (from, to) = range.split_once(':').and_then(|(from, to)| {
            Some((from.parse::<usize>().ok()?, to.parse::<usize>().ok()?))
        })?;
        Some(
            (0..=from.abs_diff(to).min(MAX_PINS))
                .map(|step| {
                    format!("{base}[{}]", if from < to { from + step } else { from - step })
                })
                .collect(),
        )
    };
    range().unwrap_or_else(|| vec![name.into()])
}

fn bus_bits(bus: &Group, cell: &Group, context: &Context) -> Result<Vec<String>> {
    if let Some(members) = bus.get("members") {
        return Ok(words(members).map(str::to_owned).collect());
    }
    let Some(kind) = cell
        .all("type")
        .chain(context.library.all("type"))
        .find(|kind| Some(kind.name()) == bus.get("bus_type"))
    else {
        return Ok(bus
            .all("pin")
            .flat_map(|pin| words(pin.head))
            .flat_map(bits)
            .take(MAX_PINS + 1)
            .collect());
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
            "pin" => pins.extend(
                words(group.head).flat_map(bits).take(MAX_PINS + 1).map(|name| Declared {
                    name,
                    groups: vec![group],
                    bus: None,
                }),
            ),
            "bus" | "bundle" => {
                let inner: Vec<_> = group
                    .all("pin")
                    .flat_map(|pin| words(pin.head).flat_map(bits).map(move |name| (name, pin)))
                    .take(MAX_PINS)
                    .collect();
                pins.extend(
                    bus_bits(group, cell, context)?.into_iter().take(MAX_PINS + 1).enumerate().map(
                        |(place, name)| {
                            let bit_groups =
                                inner.iter().filter(|(bit, _)| *bit == name).map(|(_, pin)| *pin);
                            Declared {
                                groups: bit_groups.chain([group]).collect(),
                                name,
                                bus: Some((group.name(), place)),
                            }
                        },
                    ),
                );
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

/// A pin's figure in our units.
fn figure(key: &str, value: Option<&str>, unit: f64) -> Result<Option<f64>> {
    let Some(value) = value else { return Ok(None) };
    let value = super::syntax::number(value).map_err(|e| e.within(key))?;
    NON_NEGATIVE.check(key, value)?;
    Ok(Some(ule_core::formats::number::rounded(value * unit, 9)))
}

fn read_pin(pin: &Declared, all: &[Declared], context: &Context) -> Result<Pin> {
    let is_inout = pin.get("direction") == Some("inout");
    let mut timings = pin.groups.iter().flat_map(|group| group.all("timing"));
    let is_driven = pin.get("function").is_some()
        || timings
            .any(|timing| timing.all("cell_rise").chain(timing.all("cell_fall")).next().is_some());
    let is_output = pin.get("direction") == Some("output")
        || (pin.get("direction") != Some("input") && is_driven);
    let default_key = match (is_inout, is_output) {
        (true, _) => "default_inout_pin_cap",
        (false, true) => "default_output_pin_cap",
        (false, false) => "default_input_pin_cap",
    };
    let both = pin.get("capacitance").or(context.library.get(default_key));
    let rise = figure("capacitance", pin.get("rise_capacitance").or(both), context.load_unit_ff)?;
    let fall = figure("capacitance", pin.get("fall_capacitance").or(both), context.load_unit_ff)?;
    let cin_ff = Edges { rise: rise.or(fall).unwrap_or(0.0), fall: fall.or(rise).unwrap_or(0.0) };
    let bound_ff = |side: EarlyLate, edge: Edge| {
        let range = pin.get(if edge == Edge::Rise {
            "rise_capacitance_range"
        } else {
            "fall_capacitance_range"
        });
        let bound = range.and_then(|range| words(range).nth(usize::from(side == EarlyLate::Late)));
        figure("capacitance", bound, context.load_unit_ff).ok().flatten().unwrap_or(cin_ff[edge])
    };
    let fanout_load = pin.get("fanout_load").or(context.library.get("default_fanout_load"));
    // A limit of zero is no limit.
    let limit = |key: &str, unit: f64| {
        let value = pin.get(key).or(context.library.get(&format!("default_{key}")));
        figure(key, value, unit)
            .map(|most| most.filter(|most| (1e-6..=NON_NEGATIVE.most).contains(most)))
    };
    // In a bus's function, another bus stands for its bit in the same place.
    let bit_of = |word: &str| {
        all.iter().find(|other| {
            pin.bus.zip(other.bus).is_some_and(|((_, place), other)| other == (word, place))
        })
    };
    let function = pin.get("function").map(|function| {
        let is_in_name = |c: char| c.is_alphanumeric() || "_[]".contains(c);
        let part = |part: &str| {
            let word = part.trim_end_matches(|c| !is_in_name(c));
            bit_of(word)
                .map_or_else(|| part.to_owned(), |bit| bit.name.clone() + &part[word.len()..])
        };
        if pin.bus.is_some() {
            function.split_inclusive(|c| !is_in_name(c)).map(part).collect()
        } else {
            function.to_owned()
        }
    });
    Ok(Pin {
        name: pin.name.clone(),
        is_output,
        is_inout,
        is_clock: pin
            .groups
            .iter()
            .any(|group| group.is("clock") || group.is("clock_gate_clock_pin")),
        is_in_bus: pin.get("bus_type").is_some(),
        cin_ff,
        cin_range_ff: EarlyAndLate::new(|side| Edges::new(|edge| bound_ff(side, edge))),
        fanout_load: figure("fanout_load", fanout_load, 1.0).ok().flatten().unwrap_or(1.0),
        max_fanout: limit("max_fanout", 1.0).ok().flatten(),
        max_load_ff: limit("max_capacitance", context.load_unit_ff)?,
        max_slew_ps: limit("max_transition", context.time_unit_ps)?,
        function,
        three_state: pin.get("three_state").map(str::to_owned),
    })
}

fn setups<'a>(declared: &'a [Declared]) -> impl Iterator<Item = &'a Group<'a>> {
    let timings = declared.iter().flat_map(|pin| &pin.groups).flat_map(|group| group.all("timing"));
    timings
        .filter(|timing| timing.get("timing_type").is_some_and(|kind| kind.starts_with("setup_")))
}

/// The first entry of a table is for the fastest edges. It serves only to compare a register's
/// sizes.
fn longest_setup_ps(declared: &[Declared], context: &Context) -> f64 {
    let tables = setups(declared)
        .flat_map(|timing| timing.all("rise_constraint").chain(timing.all("fall_constraint")));
    let firsts =
        tables.filter_map(|table| super::syntax::number(words(table.get("values")?).next()?).ok());
    ule_core::formats::number::rounded(
        firsts.reduce(f64::max).unwrap_or(0.0) * context.time_unit_ps,
        6,
    )
}

/// Not every library marks its clock pins, but a clock pin launches an output, or has a setup time
/// against it.
fn mark_clock_pins(
    pins: &mut [Pin],
    declared: &[Declared],
    arcs: &[TimingArc],
    state: &[(String, String)],
) {
    let mut clocks: BTreeSet<String> = setups(declared)
        .filter_map(|timing| timing.get("related_pin"))
        .flat_map(words)
        .map(str::to_owned)
        .collect();
    clocks.extend(
        arcs.iter().filter(|arc| arc.clock_edge.is_some()).map(|arc| pins[arc.from].name.clone()),
    );
    for (_, function) in state.iter().filter(|(key, _)| key == "clocked_on" || key == "enable") {
        clocks.extend(Truth::parse(function).into_iter().flat_map(|truth| truth.variables));
    }
    for pin in pins.iter_mut().filter(|pin| !pin.is_output) {
        pin.is_clock |= clocks.contains(&pin.name);
    }
}

/// The threshold voltage (Vt) that the library states, or else the one in the cell's or the
/// library's name.
fn vt(cell: &Group, library: &Group) -> Option<String> {
    // A mark comes before those that it ends with.
    const MARKS: [&str; 12] =
        ["ULVT", "SLVT", "ELVT", "UHVT", "EHVT", "LVT", "HVT", "RVT", "SVT", "VTL", "VTG", "VTH"];
    let stated =
        cell.get("threshold_voltage_group").or(library.get("default_threshold_voltage_group"));
    let marked =
        |name: &str| MARKS.into_iter().find(|mark| name.to_ascii_uppercase().contains(mark));
    // ASAP7 ends a cell's name with its Vt. SkyWater starts it with the library's, and those
    // differ in height too.
    let asap7 = cell.name().rsplit_once("_75t_").map(|(_, suffix)| suffix);
    let prefix = cell.name().split_once("__").map(|(prefix, _)| prefix);
    stated
        .or(marked(cell.name()))
        .or(asap7)
        .or(marked(library.name()))
        .or(prefix)
        .map(str::to_ascii_uppercase)
}

/// `note` is told of each part that cannot be used.
pub(super) fn read(
    group: &Group,
    context: &Context,
    note: &mut impl FnMut(String),
) -> Result<Cell> {
    limits::check_name("its name", group.name())?;
    let declared = declared_pins(group, context)?;
    let factors = context.corner.factors(group, context.library)?;
    let mut pins = declared
        .iter()
        .map(|pin| {
            read_pin(pin, &declared, context)
                .map_err(|e| e.within(format!("pin {}", quoted(&pin.name))))
        })
        .collect::<Result<Vec<_>>>()?;
    let mut arcs = Vec::new();
    for (to, pin) in declared.iter().enumerate().filter(|(to, _)| pins[*to].is_output) {
        for timing in pin.groups.iter().flat_map(|group| group.all("timing")) {
            match read_arcs(timing, to, &declared, &pins, context, &factors) {
                Ok(found) => arcs.extend(found),
                Err(error) => note(format!("an arc to {} is left out: {error}", quoted(&pin.name))),
            }
            if arcs.len() > MAX_ARCS {
                return Err(Error::new(format!("it has more than the limit of {MAX_ARCS} arcs")));
            }
        }
    }
    let mut checks = Vec::new();
    for (data, pin) in declared.iter().enumerate() {
        let timings = pin.groups.iter().flat_map(|group| group.all("timing"));
        for timing in timings.filter(|timing| checks::kind_of(timing).is_some()) {
            let clocks = related_pins(timing, data, &declared, &pins);
            match clocks.and_then(|clocks| checks::read(timing, data, clocks, context)) {
                Ok(found) => checks.extend(found),
                Err(error) => {
                    note(format!("a check at {} is left out: {error}", quoted(&pin.name)))
                }
            }
            if checks.len() > MAX_ARCS {
                return Err(Error::new(format!("it has more than the limit of {MAX_ARCS} checks")));
            }
        }
    }
    if arcs.iter().any(|arc| {
        arc.transitions.iter().any(|transition| transition.slew.is_zero())
            && pins[arc.to].three_state.is_none()
    }) {
        note(
            "it lacks a rise_transition or fall_transition table, so that slew is taken as zero"
                .into(),
        );
    }
    let storage = group.groups.iter().filter(|group| {
        ["ff", "ff_bank", "latch", "latch_bank", "statetable"].contains(&group.kind)
    });
    let state = storage.flat_map(|storage| {
        let keys = ["clocked_on", "next_state", "enable", "data_in", "clear", "preset", "table"];
        let attributes =
            keys.into_iter().filter_map(|key| Some((key.to_owned(), storage.get(key)?.to_owned())));
        [(storage.kind.to_owned(), "1".to_owned())].into_iter().chain(attributes)
    });
    let state: Vec<_> = state.collect();
    mark_clock_pins(&mut pins, &declared, &arcs, &state);
    let purpose = PURPOSES
        .iter()
        .find(|(key, _)| group.get(key).is_some_and(|value| value != "false"))
        .map(|(_, purpose)| (*purpose).into());
    Ok(Cell {
        name: group.name().into(),
        area: group.number("area")?.unwrap_or(0.0).clamp(0.0, NON_NEGATIVE.most),
        leakage_nw: leakage::of_cell(group, context).map(|leakage_nw| leakage_nw * factors.leakage),
        setup_ps: longest_setup_ps(&declared, context),
        vt: vt(group, context.library),
        is_dont_use: group.is("dont_use"),
        purpose,
        footprint: group.get("cell_footprint").unwrap_or_default().into(),
        supplies: group
            .all("pg_pin")
            .filter(|pin| !pin.get("pg_type").unwrap_or_default().contains("well"))
            .map(|pin| pin.name().into())
            .collect(),
        state,
        thresholds: context.thresholds,
        pins,
        arcs,
        checks,
    })
}

/// Whether an arc's input must fall to make its output rise; None if either edge can.
fn inverts(timing: &Group, kind: &str, from: &Pin, to: &Pin) -> Option<bool> {
    let inverts =
        |function: &Option<String>| Truth::parse(function.as_deref()?).ok()?.inverts(&from.name);
    match timing.get("timing_sense") {
        Some("positive_unate") => Some(false),
        Some("negative_unate") => Some(true),
        Some(_) => None,
        // The output lets go as its three_state rises, and drives as that falls.
        None if kind.starts_with("three_state_disable") => inverts(&to.three_state),
        None if kind.starts_with("three_state_enable") => {
            inverts(&to.three_state).map(|inverts| !inverts)
        }
        None => inverts(&to.function),
    }
}

fn read_arcs(
    timing: &Group,
    to: usize,
    declared: &[Declared],
    pins: &[Pin],
    context: &Context,
    factors: &Factors,
) -> Result<Vec<TimingArc>> {
    let kind = timing.get("timing_type").unwrap_or("combinational");
    let clock_edge = match kind {
        "rising_edge" => Some(Edge::Rise),
        "falling_edge" => Some(Edge::Fall),
        _ => None,
    };
    if clock_edge.is_none()
        && !["combinational", "three_state", "clear", "preset"]
            .iter()
            .any(|known| kind.starts_with(known))
    {
        return Ok(Vec::new());
    }
    let table = |kind: &'static str| {
        let read = |table| {
            tables::read(table, context, factors.of_table(kind)).map_err(|e| e.within(kind))
        };
        timing.all(kind).next().map(read).transpose()
    };
    let mut outputs = Vec::new();
    for (edge, delay, slew) in
        [(Edge::Rise, "cell_rise", "rise_transition"), (Edge::Fall, "cell_fall", "fall_transition")]
    {
        if let Some(delay) = table(delay)? {
            outputs.push((edge, delay, table(slew)?.unwrap_or_else(Lookup::zero)));
        }
    }
    if outputs.is_empty() {
        return Err(Error::new("it has no cell_rise or cell_fall table"));
    }
    let arc = |from: usize| {
        let inverts = inverts(timing, kind, &pins[from], &pins[to]);
        let causes = |input: Edge, output: Edge| match inverts {
            _ if clock_edge.is_some() => input == output,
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
            clock_edge,
            is_reset: ["clear", "preset"].contains(&kind),
            is_three_state: kind.starts_with("three_state"),
            when: timing.get("when").map(str::to_owned),
            transitions: transitions.collect(),
        }
    };
    Ok(related_pins(timing, to, declared, pins)?.into_iter().map(arc).collect())
}

fn related_pins(
    timing: &Group,
    to: usize,
    declared: &[Declared],
    pins: &[Pin],
) -> Result<Vec<usize>> {
    let Some(names) = timing.get("related_pin").or(timing.get("related_bus_pins")) else {
        let inputs: Vec<_> = (0..pins.len()).filter(|&pin| !pins[pin].is_output).collect();
        return if inputs.len() == 1 {
            Ok(inputs)
        } else {
            Err(Error::new("it has no related_pin"))
        };
    };
    // From one bus to another, related_pin goes bit by bit and related_bus_pins from every bit.
    let place =
        declared[to].bus.map(|(_, place)| place).filter(|_| timing.get("related_pin").is_some());
    let mut related = Vec::new();
    for name in words(names).flat_map(bits).take(MAX_PINS) {
        let is_meant = |pin: &Declared| {
            pin.name == name
                || pin
                    .bus
                    .is_some_and(|(bus, bit)| bus == name && place.is_none_or(|place| place == bit))
        };
        let known = related.len();
        related.extend((0..pins.len()).filter(|&pin| is_meant(&declared[pin])));
        if related.len() == known || related.len() > MAX_PINS {
            return Err(Error::new(format!(
                "its related_pin {} is not a pin of the cell",
                quoted(&name)
            )));
        }
    }
    Ok(related)
}

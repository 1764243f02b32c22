//! Liberty libraries: their cells' pins, functions and delay tables, in ps and fF.
//!
//! The tables are those of the non-linear delay model (NLDM): delay and output slew, by input slew
//! and load. Current-source models (CCS, ECSM) are not read.

mod cell;
mod checks;
mod contents;
mod context;
mod include;
mod leakage;
mod logic;
mod scaling;
mod syntax;
mod tables;
mod wire_load;

pub use contents::{Cell, CheckKind, Liberty, Pin, TimingArc};
use context::Context;
pub use include::MAX_BYTES;
pub use logic::Truth;
use std::collections::BTreeSet;
use syntax::{Group, words};
use ule_core::error::{Error, Result, quoted};
use ule_core::formats::source::Location;
use ule_core::formats::units::{Quantity, Units};
use ule_core::formats::{quantity, source, text};
use ule_core::model::{Edges, Technology, Thresholds};
pub use wire_load::{TreeShape, WireLoad};

/// A rough share of the time to read a library. It only paces the progress bar.
const PARSING_SHARE: f64 = 0.7;

/// `location` is for the files that it includes.
pub fn read(bytes: &[u8], location: Location, progress: &dyn Fn(f64)) -> Result<Liberty> {
    let bytes = source::unpacked(bytes, MAX_BYTES)?;
    let text = text::decode(&bytes)?;
    if !text.contains("library") {
        return Err(Error::new("this is not a Liberty library: it has no library group"));
    }
    let text = include::expanded(&text, location)?;
    let groups = syntax::parse(&text, &|share| progress(PARSING_SHARE * share))?;
    let mut whole = Liberty::default();
    for library in groups.iter().filter(|group| group.kind == "library") {
        whole.extend(
            read_library(library, progress)
                .map_err(|e| e.within(text::line_at(&text, library.offset)))?,
        );
    }
    match groups.iter().find(|group| group.kind != "library") {
        Some(stray) => Err(Error::at(
            text::line_at(&text, stray.offset),
            format!("this {} is outside the library; there is a }} too many before it", stray.kind),
        )),
        None if whole.names.is_empty() => {
            Err(Error::new("this is not a Liberty library: it has no library group"))
        }
        None => Ok(whole),
    }
}

fn read_library(library: &Group, progress: &dyn Fn(f64)) -> Result<Liberty> {
    if let Some(model) = library.get("delay_model").filter(|model| *model != "table_lookup") {
        return Err(Error::new(format!(
            "its delay_model is {}; only table_lookup is read",
            quoted(model)
        )));
    }
    let unit = |key: &str, default: &str, quantity| {
        let text: String = words(library.get(key).unwrap_or(default)).collect();
        let value =
            quantity::parse(&text, quantity, &Units::natural(&Technology::textbook()).absolute())
                .map_err(|e| e.within(key))?;
        ule_core::model::limits::POSITIVE.check(key, value).map(|()| value)
    };
    let share = |key: &str, default: f64| {
        let [rise, fall] = ["rise", "fall"]
            .map(|edge| library.number(&format!("slew_{key}_threshold_pct_{edge}")));
        Ok::<_, Error>((rise?.unwrap_or(default) + fall?.unwrap_or(default)) / 200.0)
    };
    let levels = |side: &str| {
        let [rise, fall] =
            ["rise", "fall"].map(|edge| library.number(&format!("{side}_threshold_pct_{edge}")));
        Ok::<_, Error>(Edges {
            rise: rise?.unwrap_or(50.0) / 100.0,
            fall: fall?.unwrap_or(50.0) / 100.0,
        })
    };
    // The defaults, 50%, 20% and 80%, are Liberty's.
    let thresholds = Thresholds {
        input: levels("input")?,
        output: levels("output")?,
        lower: share("lower", 20.0)?,
        upper: share("upper", 80.0)?,
        derate: library.number("slew_derate_from_library")?.unwrap_or(1.0),
    };
    thresholds.validate()?;
    let time_unit_ps = unit("time_unit", "1ns", Quantity::Time)?;
    let load_unit_ff = unit("capacitive_load_unit", "1pf", Quantity::Capacitance)?;
    let templates =
        library.all("lu_table_template").map(|template| (template.name(), template)).collect();
    let leakage_unit_nw = leakage::unit_nw(library);
    let corner = scaling::Corner::of(library)?;
    let context = Context {
        time_unit_ps,
        load_unit_ff,
        leakage_unit_nw,
        thresholds,
        corner,
        library,
        templates,
    };
    let vdd_v = library
        .number("nom_voltage")
        .ok()
        .flatten()
        .zip(unit("voltage_unit", "1V", Quantity::Voltage).ok())
        .map(|(volts, unit)| volts * unit);
    let mut read = Liberty {
        names: vec![library.name().into()],
        vdd_v,
        time_unit_ps,
        load_unit_ff,
        ..Liberty::default()
    };
    read.resistance_unit_kohm =
        unit("pulling_resistance_unit", "1kohm", Quantity::Resistance).unwrap_or(1e3) / 1e3;
    read.wire_load = WireLoad::of(library, read.resistance_unit_kohm, load_unit_ff);
    read.notes = corner.notes(library);
    let mut seen = BTreeSet::new();
    for (index, group) in
        library.groups.iter().enumerate().filter(|(_, group)| group.kind == "cell")
    {
        let share = index as f64 / library.groups.len() as f64;
        progress(PARSING_SHARE + (1.0 - PARSING_SHARE) * share);
        let mut note = |reason: String| read.unused.push((group.name().into(), reason));
        match cell::read(group, &context, &mut note) {
            Ok(_) if !seen.insert(group.name()) => {
                note("it is defined twice, and the first is used".into())
            }
            Ok(cell) => read.cells.push(cell),
            Err(error) => note(error.to_string()),
        }
    }
    Ok(read)
}

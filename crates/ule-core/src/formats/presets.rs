//! The technologies that a file can give by name. A released preset's numbers never change.

use super::{json, technology_object};
use crate::error::{Error, Result, quoted};
use crate::model::Technology;
use crate::model::fit::Fit;
use std::sync::LazyLock;

pub struct Preset {
    pub name: &'static str,
    pub label: &'static str,
    technology: LazyLock<Technology>,
}

/// A preset whose numbers are in `presets/`. Each file there is the output of the command that it
/// names. sky130 and gf180 have their metal layers added.
macro_rules! fitted {
    ($name:literal, $label:literal) => {
        Preset::new($name, $label, || {
            parse(include_str!(concat!("../../presets/", $name, ".json")))
        })
    };
}

pub static PRESETS: [Preset; 11] = [
    Preset::new("textbook", "Textbook", Technology::textbook),
    Preset::new("ule-65nm", "65 nm", Technology::ule_65nm),
    fitted!("sky130", "sky130"),
    fitted!("gf180", "gf180"),
    fitted!("ptm-180nm", "PTM 180"),
    fitted!("ptm-130nm", "PTM 130"),
    fitted!("ptm-90nm", "PTM 90"),
    fitted!("ptm-65nm", "PTM 65"),
    fitted!("ptm-45nm", "PTM 45"),
    fitted!("ptm-32nm", "PTM 32"),
    fitted!("ptm-22nm", "PTM 22"),
];

fn parse(file: &str) -> Technology {
    let read = |value| technology_object::read(&value, technology_object::read_fit);
    json::parse(file).and_then(read).expect("the presets are tested")
}

impl Preset {
    const fn new(name: &'static str, label: &'static str, make: fn() -> Technology) -> Self {
        Self { name, label, technology: LazyLock::new(make) }
    }
}

/// Those that were fitted to a real process, each with its technology and its fit.
pub fn fitted() -> impl Iterator<Item = (&'static Preset, &'static Technology, &'static Fit)> {
    PRESETS
        .iter()
        .filter_map(|preset| Some((preset, &*preset.technology, preset.technology.fit.as_deref()?)))
}

pub fn by_name(name: &str) -> Result<Technology> {
    let preset = PRESETS.iter().find(|preset| preset.name.eq_ignore_ascii_case(name.trim()));
    let preset = preset.ok_or_else(|| {
        let names: Vec<_> = PRESETS.iter().map(|preset| preset.name).collect();
        Error::new(format!(
            "unknown technology {}; the presets are {}",
            quoted(name),
            names.join(", ")
        ))
    })?;
    Ok(preset.technology.clone())
}

/// The preset with exactly these numbers.
pub fn matching(technology: &Technology) -> Option<&'static Preset> {
    // Only the first two have no fit, so the others need not be parsed for such a technology.
    let candidates = if technology.fit.is_some() { &PRESETS[..] } else { &PRESETS[..2] };
    candidates.iter().find(|preset| *preset.technology == *technology)
}

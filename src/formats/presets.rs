//! The technologies that a file can give by name. A released preset's numbers never change.

use super::{json, technology_object};
use crate::error::{Error, Result, quoted};
use crate::model::Technology;
use std::sync::LazyLock;

pub(crate) struct Preset {
    pub name: &'static str,
    pub label: &'static str,
    technology: LazyLock<Technology>,
}

/// Each file in `presets/` is the output of the command that it names.
macro_rules! calibrated {
    ($name:literal, $label:literal) => {
        Preset {
            name: $name,
            label: $label,
            technology: LazyLock::new(|| parse(include_str!(concat!("../../presets/", $name, ".json")))),
        }
    };
}

pub(crate) static PRESETS: [Preset; 6] = [
    Preset { name: "textbook", label: "Textbook", technology: LazyLock::new(Technology::textbook) },
    Preset { name: "ule-65nm", label: "65 nm", technology: LazyLock::new(Technology::ule_65nm) },
    calibrated!("ptm-180nm", "PTM 180"),
    calibrated!("ptm-130nm", "PTM 130"),
    calibrated!("ptm-65nm", "PTM 65"),
    calibrated!("ptm-45nm", "PTM 45"),
];

fn parse(file: &str) -> Technology {
    let read = |value| technology_object::read(&value, technology_object::read_fit);
    json::parse(file).and_then(read).expect("the presets are tested")
}

impl Preset {
    pub fn technology(&self) -> &Technology {
        &self.technology
    }
}

pub(crate) fn by_name(name: &str) -> Result<Technology> {
    let preset = PRESETS.iter().find(|preset| preset.name.eq_ignore_ascii_case(name.trim()));
    preset.map(|preset| preset.technology().clone()).ok_or_else(|| {
        let names: Vec<_> = PRESETS.iter().map(|preset| preset.name).collect();
        Error::new(format!("unknown technology {}; the presets are {}", quoted(name), names.join(", ")))
    })
}

/// The preset with exactly these numbers.
pub(crate) fn matching(technology: &Technology) -> Option<&'static Preset> {
    let candidates = if technology.fit.is_some() { &PRESETS[..] } else { &PRESETS[..2] };
    candidates.iter().find(|preset| preset.technology() == technology)
}

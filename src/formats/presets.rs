//! The technologies that a file can give by name. A released preset's numbers never change.

use crate::error::{Error, Result, quoted};
use crate::model::Technology;

pub(crate) struct Preset {
    pub name: &'static str,
    pub label: &'static str,
    pub make: fn() -> Technology,
}

pub(crate) const PRESETS: &[Preset] = &[
    Preset { name: "textbook", label: "Textbook", make: Technology::textbook },
    Preset { name: "ule-65nm", label: "65 nm", make: Technology::ule_65nm },
];

pub(crate) fn by_name(name: &str) -> Result<Technology> {
    let preset = PRESETS.iter().find(|preset| preset.name.eq_ignore_ascii_case(name.trim()));
    preset.map(|preset| (preset.make)()).ok_or_else(|| {
        let names: Vec<_> = PRESETS.iter().map(|preset| preset.name).collect();
        Error::new(format!("unknown technology {}; the presets are {}", quoted(name), names.join(", ")))
    })
}

/// The preset with exactly these numbers.
pub(crate) fn matching(technology: &Technology) -> Option<&'static Preset> {
    PRESETS.iter().find(|preset| (preset.make)() == *technology)
}

//! The technologies that a file can give by name. A released preset's numbers never change.

use super::{json, technology_object};
use crate::error::{Error, Result, quoted};
use crate::model::Technology;
use crate::model::fit::Fit;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

/// The first part of the page's module lacks the fitted presets. It sets this while it runs alone.
pub(crate) static FITTED_ARE_ABSENT: AtomicBool = AtomicBool::new(false);
/// Set when one of them has been asked for in vain, so that the page can fetch the rest and try again.
pub(crate) static FITTED_WERE_MISSED: AtomicBool = AtomicBool::new(false);

pub(crate) struct Preset {
    pub name: &'static str,
    pub label: &'static str,
    technology: OnceLock<Technology>,
}

macro_rules! presets {
    ($($name:literal $label:literal,)*) => {
        pub(crate) static PRESETS: [Preset; [$($name),*].len() + 2] =
            [Preset::new("textbook", "Textbook"), Preset::new("ule-65nm", "65 nm"), $(Preset::new($name, $label)),*];

        /// `scripts/first-part.mjs` cuts what has this name.
        mod later {
            #[inline(never)]
            pub(super) fn only_in_whole(name: &str) -> Option<super::Technology> {
                let file = match name {
                    $($name => include_str!(concat!("../../presets/", $name, ".json")),)*
                    _ => return None,
                };
                Some(super::parse(file))
            }
        }
    };
}

// Each file in `presets/` is the output of the command that it names. sky130 and gf180 have their metal layers added.
presets! {
    "sky130" "sky130",
    "gf180" "gf180",
    "ptm-180nm" "PTM 180",
    "ptm-130nm" "PTM 130",
    "ptm-90nm" "PTM 90",
    "ptm-65nm" "PTM 65",
    "ptm-45nm" "PTM 45",
    "ptm-32nm" "PTM 32",
    "ptm-22nm" "PTM 22",
}

fn parse(file: &str) -> Technology {
    let read = |value| technology_object::read(&value, technology_object::read_fit);
    json::parse(file).and_then(read).expect("the presets are tested")
}

impl Preset {
    const fn new(name: &'static str, label: &'static str) -> Self {
        Self { name, label, technology: OnceLock::new() }
    }

    /// None for a fitted one while those are absent.
    fn technology(&self) -> Option<&Technology> {
        Some(match self.name {
            "textbook" => self.technology.get_or_init(Technology::textbook),
            "ule-65nm" => self.technology.get_or_init(Technology::ule_65nm),
            _ if FITTED_ARE_ABSENT.load(Ordering::Relaxed) => return None,
            name => self.technology.get_or_init(|| later::only_in_whole(name).expect("each has a file")),
        })
    }
}

/// Those that were fitted to a real process, each with its technology and its fit.
pub(crate) fn fitted() -> impl Iterator<Item = (&'static Preset, &'static Technology, &'static Fit)> {
    PRESETS.iter().filter_map(|preset| Some((preset, preset.technology()?, preset.technology()?.fit.as_deref()?)))
}

pub(crate) fn by_name(name: &str) -> Result<Technology> {
    let preset = PRESETS.iter().find(|preset| preset.name.eq_ignore_ascii_case(name.trim()));
    let preset = preset.ok_or_else(|| {
        let names: Vec<_> = PRESETS.iter().map(|preset| preset.name).collect();
        Error::new(format!("unknown technology {}; the presets are {}", quoted(name), names.join(", ")))
    })?;
    preset.technology().cloned().ok_or_else(|| {
        FITTED_WERE_MISSED.store(true, Ordering::Relaxed);
        Error::new(format!("{} has not been loaded yet", preset.label))
    })
}

/// The preset with exactly these numbers.
pub(crate) fn matching(technology: &Technology) -> Option<&'static Preset> {
    let candidates = if technology.fit.is_some() { &PRESETS[..] } else { &PRESETS[..2] };
    candidates.iter().find(|preset| preset.technology() == Some(technology))
}

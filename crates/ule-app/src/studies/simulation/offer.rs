//! Whether a design has real transistors, and the process to offer if it has none.

use crate::editor::Edit;
use ule_core::error::{Error, Result};
use ule_core::formats::presets;
use ule_core::formats::presets::Preset;
use ule_core::formats::units::{UnitSystem, Units};
use ule_core::model::{Design, Fit, PinnedSize, Stage, Technology, Wire};

#[derive(Debug, Clone, PartialEq)]
pub enum Readiness {
    Ready,
    /// The label of the nearest real process, and the edit that moves the design there.
    Offer(&'static str, Edit),
    Refused(Error),
}

/// The name of the file that a fit was made from.
pub(super) fn card_name(fit: &Fit) -> Option<&str> {
    fit.command.split_once("--card ")?.1.split(" --").next()
}

/// The preset whose card a technology was fitted to, at any supply or corner.
pub(super) fn source_of(technology: &Technology) -> Option<&'static Preset> {
    let name = card_name(technology.fit.as_ref()?)?;
    presets::fitted().find(|(.., fit)| card_name(fit) == Some(name)).map(|(preset, ..)| preset)
}

/// Of the site's cards, only gf180's has sections.
pub fn site_corners(technology: &Technology) -> Vec<String> {
    let has_corners = source_of(technology).is_some_and(|preset| preset.name == "gf180");
    ["typical", "ff", "ss", "fs", "sf"]
        .into_iter()
        .filter(|_| has_corners)
        .map(String::from)
        .collect()
}

impl Readiness {
    pub fn of(design: &Design, units: &Units, has_own_card: bool) -> Self {
        if design.has_cells() {
            return Self::Refused(Error::new(
                "library cells have tables and no transistors, so they cannot be simulated",
            ));
        }
        let lacks_transistors =
            |stage: &Stage| !stage.gate.is_resistance() && stage.gate.built(stage.pin).is_none();
        if let Some(index) = design.stages.iter().position(lacks_transistors) {
            return Self::Refused(Error::new(format!(
                "gate {} is only a g and a p, with no transistors to simulate; give it a standard type, or a function",
                index + 1
            )));
        }
        if has_own_card || source_of(&design.technology).is_some() {
            return Self::Ready;
        }
        let offer = nearest(&design.technology)
            .ok_or_else(|| Error::new("the processes have not been loaded"));
        let offer =
            offer.and_then(|(label, technology)| Ok((label, moved(design, units, technology)?)));
        offer.map_or_else(Self::Refused, |(label, design)| {
            Self::Offer(label, Edit::Replace(design.into()))
        })
    }

    /// What stands in the way, in a sentence or two.
    pub fn words(&self, technology: &Technology) -> Option<String> {
        let lack = match technology.fit.as_deref().and_then(card_name) {
            Some(name) => format!(
                "This technology was fitted to {name}. Drop that card on the page to simulate it."
            ),
            None => {
                "This technology is only a few numbers, with no transistors to simulate.".into()
            }
        };
        match self {
            Self::Ready => None,
            Self::Offer(label, _) => {
                Some(format!("{lack} The nearest process with transistors is {label}."))
            }
            Self::Refused(error) => Some(error.sentence()),
        }
    }
}

/// The process for the two presets that have none. It is known without the fitted presets' numbers.
pub fn usual_process(technology: &Technology) -> Option<&'static Preset> {
    let has_times_of =
        |other: Technology| (other.r0_ohm, other.c0_ff) == (technology.r0_ohm, technology.c0_ff);
    let is_usual = has_times_of(Technology::textbook()) || has_times_of(Technology::ule_65nm());
    presets::PRESETS.iter().find(|preset| is_usual && preset.name == "ptm-65nm")
}

/// By the FO4 delay.
fn nearest(technology: &Technology) -> Option<(&'static str, &'static Technology)> {
    let usual = usual_process(technology);
    let distance = |other: &Technology| (other.fo4_ps() / technology.fo4_ps()).ln().abs();
    let offered = presets::fitted()
        .filter(|(preset, ..)| usual.is_none_or(|usual| usual.name == preset.name));
    offered
        .min_by(|a, b| distance(a.1).total_cmp(&distance(b.1)))
        .map(|(preset, process, _)| (preset.label, process))
}

/// The design keeps its own layers. Loads and wires that are shown with no real unit keep their
/// ratios to C0 and R0.
fn moved(design: &Design, units: &Units, process: &Technology) -> Result<Design> {
    let mut design = design.clone();
    let is_routed =
        design.stages.iter().flat_map(|stage| stage.wires()).any(|wire| wire.layer().is_some());
    if units.has_textbook_scale && units.system != UnitSystem::Absolute && !is_routed {
        scale_with_the_inverter(&mut design, process, true);
    } else if design.stages[0].is_given_driver() {
        // It keeps its resistance, which is R0 over its size.
        let size = design.stages[0].pinned_size(&design.technology).unwrap_or(1.0);
        design.stages[0].pinned =
            Some(PinnedSize::Size(size * process.r0_ohm / design.technology.r0_ohm));
    }
    let old = std::mem::replace(&mut design.technology, process.clone());
    if !old.layers.is_empty() {
        design.technology.layers = old.layers;
    }
    design.validated()
}

/// Gives each load the same ratio to another technology's C0 as it has to the design's; and with
/// `has_wires`, each wire.
pub(super) fn scale_with_the_inverter(design: &mut Design, other: &Technology, has_wires: bool) {
    let farads = other.c0_ff / design.technology.c0_ff;
    let ohms = other.r0_ohm / design.technology.r0_ohm;
    design.load_ff *= farads;
    design.input_slew_ps = design.input_slew_ps.map(|slew_ps| slew_ps * farads * ohms);
    for stage in &mut design.stages {
        stage.near_load_ff *= farads;
        stage.far_load_ff *= farads;
        if let Some(PinnedSize::CinFf(cin_ff)) = &mut stage.pinned {
            *cin_ff *= farads;
        }
        for piece in stage.tree.iter_mut().flat_map(|tree| &mut tree.pieces) {
            piece.load_ff *= farads;
        }
        for wire in stage.wires_mut().filter(|_| has_wires) {
            if let Wire::Lumped(rc) = wire {
                (rc.r_ohm, rc.c_ff) = (rc.r_ohm * ohms, rc.c_ff * farads);
            }
        }
    }
}

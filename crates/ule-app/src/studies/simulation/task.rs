//! What a simulation is asked to do.

use super::card_choice::CardChoice;
use super::{OwnCard, calibration};
use crate::editor::View;
use crate::editor::settings::{Experiment, SimulationSettings};
use crate::handles::FileId;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use ule_core::model::Design;
use ule_report::plans::PlanSettings;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SimulationTask {
    pub settings: SimulationSettings,
    /// The gate whose size is varied.
    pub stage: usize,
    pub plan: PlanSettings,
    /// Of the user's own card, and the files that it is in.
    pub card: Option<CardChoice>,
    pub card_files: Vec<FileId>,
}

impl SimulationTask {
    /// With nothing that the experiment does not read, so that only a real change outdates its
    /// result.
    pub fn new(view: &View, card: Option<&(OwnCard, Vec<FileId>)>) -> Self {
        let mut settings = view.simulation.clone();
        let experiment = settings.experiment;
        if experiment != Experiment::Waveforms {
            (settings.sizes, settings.edge) = Default::default();
        }
        let stage = if experiment == Experiment::SizeCurve { view.selection.stage } else { 0 };
        let plan =
            if experiment == Experiment::Plans { view.plan } else { PlanSettings::default() };
        let card_files = card.map(|(_, files)| files.clone()).unwrap_or_default();
        Self { settings, stage, plan, card: card.map(|(card, _)| card.choice.clone()), card_files }
    }
}

impl Experiment {
    pub const ALL: [Self; 10] = [
        Self::Waveforms,
        Self::SizeCurve,
        Self::Conditions,
        Self::Plans,
        Self::Search,
        Self::WireLengths,
        Self::PathLengths,
        Self::Processes,
        Self::Lines,
        Self::FullFit,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::Waveforms => "Waveforms",
            Self::SizeCurve => "One gate’s size (Fig. 4)",
            Self::Conditions => "Supplies and corners",
            Self::Plans => "Plans with repeaters",
            Self::Search => "A search for better sizes",
            Self::WireLengths => "The search, by wire length",
            Self::PathLengths => "The search, by path length",
            Self::Processes => "Shrinking processes",
            Self::Lines => "Calibrate τ, g and p",
            Self::FullFit => "Calibrate XLE too",
        }
    }

    /// What it does and about how long that takes, for one that has not been run.
    pub fn promise(self) -> &'static str {
        match self {
            Self::Waveforms => {
                "ngspice simulates this path’s transistors and wires, here in your browser."
            }
            Self::SizeCurve => {
                "ngspice tries nine sizes of the selected gate. It takes a few seconds."
            }
            Self::Conditions => {
                "ngspice times the path across supplies, temperatures and corners. It takes a few seconds."
            }
            Self::Plans => "ngspice times each plan of the Long wires tab. It takes a few seconds.",
            Self::Search => {
                "A search that asks only ngspice tries to beat ULE’s sizes. It takes from seconds to a minute."
            }
            Self::WireLengths => {
                "LE, ULE and a search that asks only ngspice, at five lengths of wire. It takes under a minute for five gates."
            }
            Self::PathLengths => {
                "The time that ULE and the search each take, on ever more of this path. It can take a few minutes."
            }
            Self::Processes => {
                "ngspice times this path in seven processes, with its wires and without. It takes a few seconds."
            }
            Self::Lines => "ngspice measures τ, and each gate’s g and p. It takes under a minute.",
            Self::FullFit => {
                "ngspice runs hundreds of random paths, and every delay model is fitted to them. It takes a few minutes."
            }
        }
    }

    /// The design, or as much of it as the experiment reads.
    pub fn subject(self, design: Arc<Design>) -> Arc<Design> {
        if matches!(self, Self::Lines | Self::FullFit) {
            calibration::essence(&design).into()
        } else {
            design
        }
    }

    /// Whether it is quick enough to run again after each edit.
    pub fn follows_edits(self) -> bool {
        matches!(self, Self::Waveforms | Self::SizeCurve)
    }
}

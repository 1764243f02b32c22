//! The Simulate tab: experiments that run ngspice on the path.

mod calibration;
mod card_choice;
mod conditions;
mod offer;
mod own_card;
mod plans;
mod processes;
mod searches;
mod setup;
mod size_curve;
mod task;
mod waveforms;

use super::{Job, JobInputs, Sheet};
use crate::editor::settings::Experiment;
pub use card_choice::CardChoice;
pub use offer::{Readiness, site_corners, usual_process};
pub use own_card::OwnCard;
use serde::{Deserialize, Serialize};
use setup::Setup;
use std::sync::Arc;
pub use task::SimulationTask;
use ule_core::error::{Error, Result};
use ule_core::model::Edges;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum SimulationReply {
    Study(Arc<Sheet>),
    /// With ngspice's delays at ULE's sizes, by the edge at the input, and the conditions in words.
    Waveforms {
        sheet: Arc<Sheet>,
        delays_ps: Edges<f64>,
        conditions: String,
    },
    /// With the fitted technology, as its file has it.
    Calibration {
        sheet: Arc<Sheet>,
        technology: serde_json::Value,
    },
}

impl SimulationReply {
    pub(crate) fn sheet(&self) -> &Arc<Sheet> {
        match self {
            Self::Study(sheet)
            | Self::Waveforms { sheet, .. }
            | Self::Calibration { sheet, .. } => sheet,
        }
    }
}

pub(crate) fn run(job: &Job<SimulationTask>, inputs: JobInputs) -> Result<SimulationReply> {
    let task = &job.task;
    let lab = inputs.lab.ok_or_else(|| Error::new("the simulator is not loaded"))?;
    job.within_context(inputs.progress, |context| {
        let setup = Setup::new(context, inputs, lab, &task.settings, task.card.as_ref())?;
        let sheet = match task.settings.experiment {
            Experiment::Waveforms => return waveforms::run(&setup, &task.settings),
            Experiment::Lines => return calibration::run(&setup, false),
            Experiment::FullFit => return calibration::run(&setup, true),
            Experiment::SizeCurve => size_curve::sheet(&setup, task.stage),
            Experiment::Conditions => conditions::sheet(&setup),
            Experiment::Plans => plans::sheet(&setup, task.plan),
            Experiment::Search => searches::on_the_path(&setup),
            Experiment::WireLengths => searches::by_wire_length(&setup),
            Experiment::PathLengths => searches::by_path_length(&setup),
            Experiment::Processes => processes::sheet(&setup),
        };
        Ok(SimulationReply::Study(sheet?.into()))
    })
}

#[cfg(test)]
mod tests;

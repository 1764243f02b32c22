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

use super::{Context, JobInputs, Sheet};
use crate::editor::settings::Experiment;
pub use card_choice::CardChoice;
pub use offer::{Readiness, site_corners, usual_process};
pub use own_card::OwnCard;
use setup::Setup;
pub use task::SimulationTask;
use ule_core::error::{Error, Result};

pub(super) fn sheet(context: &Context, inputs: JobInputs, task: &SimulationTask) -> Result<Sheet> {
    let lab = inputs.lab.ok_or_else(|| Error::new("the simulator is not loaded"))?;
    let setup = Setup::new(context, inputs, lab, &task.settings, task.card.as_ref())?;
    match task.settings.experiment {
        Experiment::Waveforms => waveforms::sheet(&setup, &task.settings),
        Experiment::SizeCurve => size_curve::sheet(&setup, task.stage),
        Experiment::Conditions => conditions::sheet(&setup),
        Experiment::Plans => plans::sheet(&setup, task.plan),
        Experiment::Search => searches::on_the_path(&setup),
        Experiment::WireLengths => searches::by_wire_length(&setup),
        Experiment::PathLengths => searches::by_path_length(&setup),
        Experiment::Processes => processes::sheet(&setup),
        Experiment::Lines => calibration::sheet(&setup, false),
        Experiment::FullFit => calibration::sheet(&setup, true),
    }
}

#[cfg(test)]
mod tests;

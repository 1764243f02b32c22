//! The Circuit workspace: its drawing, its tabs, and the commands that change a circuit or take a
//! path from it.

mod commands;
mod drawing;
mod sizing;
mod spreading;
mod timing;

use super::inputs::{Context, JobInputs};
use super::sheet::Sheet;
use crate::editor::StoredCircuit;
use crate::editor::settings::CircuitSettings;
use serde::{Deserialize, Serialize};
use ule_core::error::Result;
use ule_core::formats::rich::plain;
use ule_core::formats::units::{SizeStyle, Units};
use ule_core::model::freedom::Freedom;
use ule_report::circuit::at_best_sizes;
use ule_report::power::Power;
use ule_report::timing::OpenCircuit;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Action {
    Draw,
    Time,
    Size,
    Spread,
    Power,
    /// One round of the critical-path loop.
    Step,
    /// The path in this row of the worst ones, or else that through the selected gate.
    OpenPath(Option<usize>),
    /// The same, with the sizes that the circuit has.
    SimulatePath(Option<usize>),
    WriteBack,
}

impl Action {
    /// For a button in the table of worst paths.
    pub fn of_button(button: usize) -> Self {
        let simulated = button.checked_sub(timing::WORST_PATHS);
        simulated.map_or(Self::OpenPath(Some(button)), |row| Self::SimulatePath(Some(row)))
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CircuitTask {
    pub action: Action,
    /// It travels beside the job, and reaches the study parsed, among its inputs. Without one, the
    /// generator is used.
    #[serde(skip)]
    pub stored: Option<StoredCircuit>,
    pub settings: CircuitSettings,
    pub freedom: Freedom,
    /// None follows the units.
    pub sizes: Option<SizeStyle>,
}

pub(super) fn sheet(context: &Context, inputs: JobInputs, task: &CircuitTask) -> Result<Sheet> {
    let settings = &task.settings;
    let design = &context.analysis.design;
    let generated;
    let open = match inputs.circuit {
        Some(open) => open,
        None => {
            generated = OpenCircuit::new(settings.generator.make(
                settings.bits,
                &design.technology,
                settings.conditions,
            )?);
            &generated
        }
    };
    let units = &Units::new(context.units.system, &open.circuit.technology);
    let units = &Units { sizes: task.sizes.unwrap_or(units.sizes), ..*units };
    let selected = settings.selected.as_deref();
    let shows_sizes = matches!(
        task.action,
        Action::Draw | Action::Time | Action::Power | Action::OpenPath(_) | Action::SimulatePath(_)
    );
    let live = (shows_sizes && settings.is_live && !open.circuit.has_cells())
        .then(|| at_best_sizes(&open.circuit));
    let shown = live.as_ref().map_or(open, |(best, _)| best);
    match task.action {
        Action::Draw => {
            let to_save = inputs.circuit.is_none().then(|| StoredCircuit::of(&open.circuit));
            let ending = live.as_ref().map(|(_, ending)| *ending);
            Ok(Sheet {
                circuits: Vec::from_iter(to_save),
                ..drawing::sheet(shown, ending, selected, units)
            })
        }
        Action::Time => Ok(timing::sheet(shown, units)),
        Action::Power => {
            let power = Power::of_circuit(&shown.circuit, &shown.network);
            let verdict = Some(plain(&power.headline(units)));
            Ok(Sheet {
                verdict,
                tables: vec![power.table(units)],
                notes: power.notes(),
                ..Sheet::default()
            })
        }
        Action::Size => sizing::sheet(open.circuit.clone(), task.freedom, inputs, units),
        Action::Spread => spreading::sheet(&open.circuit, settings.block_um, inputs, units),
        Action::Step => Ok(commands::step(&open.circuit, units).into()),
        Action::OpenPath(row) => commands::open_path(shown, row, selected, false).map(Sheet::from),
        Action::SimulatePath(row) => {
            commands::open_path(shown, row, selected, true).map(Sheet::from)
        }
        Action::WriteBack => Ok(commands::write_back(open, design, units).into()),
    }
}

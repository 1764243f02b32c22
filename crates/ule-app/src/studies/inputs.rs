//! What a study is given beside its task.

use super::sheet::Sheet;
use crate::charts::Theme;
use crate::handles::NamedBytes;
use ule_core::error::Result;
use ule_core::formats::units::Units;
use ule_report::analysis::Analysis;
use ule_spice::Simulator;
use ule_sta::library::Library;

/// What every study is given.
pub(crate) struct Context<'a> {
    pub analysis: &'a Analysis,
    pub units: Units,
    pub theme: Theme,
    pub progress: &'a dyn Fn(f64),
}

/// The simulator, and what comes with it.
pub trait Lab: Simulator {
    /// The model card of a fitted preset.
    fn card_of(&self, preset: &str) -> Result<String>;

    fn now_ms(&self) -> f64;
}

/// What a worker gives a job beside its own data.
#[derive(Clone, Copy)]
pub(crate) struct JobInputs<'a> {
    pub library: Option<&'a Library>,
    /// For a job that simulates.
    pub lab: Option<&'a dyn Lab>,
    /// Those of the user's model card.
    pub files: &'a [NamedBytes],
    /// Told the share that is done.
    pub progress: &'a dyn Fn(f64),
    /// Offered a way to make the sheet so far, which it uses as often as is worth showing.
    pub preview: &'a dyn Fn(&dyn Fn() -> Sheet),
}

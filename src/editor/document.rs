//! A design together with how it is being looked at.

use super::settings::{ConvergeSettings, SweepSettings};
use crate::delay::Resource;
use crate::delay::timing::Model;
use crate::formats::number::rounded;
use crate::formats::units::UnitSystem;
use crate::model::limits::POSITIVE;
use crate::model::{Design, Gate, PinnedSize, Stage, Technology};
use crate::report::plans::PlanSettings;
use crate::report::stages::Method;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Workspace {
    #[default]
    Path,
    Technology,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Tab {
    #[default]
    Curves,
    Stages,
    Working,
    Sweep,
    LongWires,
    Energy,
    Converge,
    Compare,
    Timing,
}

/// Which piece of a stage is meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub(crate) enum Part {
    #[default]
    Gate,
    Wire,
    NearLoad,
    FarLoad,
    Branch,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Selection {
    pub stage: usize,
    #[serde(skip)]
    pub part: Part,
}

impl Selection {
    pub fn gate(stage: usize) -> Self {
        Self { stage, part: Part::Gate }
    }
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct View {
    pub workspace: Workspace,
    pub tab: Tab,
    pub selection: Selection,
    /// None follows the technology.
    pub units: Option<UnitSystem>,
    /// Whose sizes the table of stages shows.
    pub method: Method,
    /// The example whose lesson is shown.
    pub lesson: Option<String>,
    pub sweep: SweepSettings,
    pub converge: ConvergeSettings,
    pub plan: PlanSettings,
    /// What the Energy tab saves.
    pub resource: Resource,
    pub model: Model,
    /// Delays against fan-out, as they were pasted.
    pub measured: String,
    /// The model card that an exported deck includes.
    pub card: String,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Document {
    /// Its name in the browser's storage.
    pub id: String,
    /// False for an example that has not been changed, which need not be kept.
    pub is_own: bool,
    pub design: Arc<Design>,
    /// Other structures to compare it with.
    pub rivals: Vec<Arc<Design>>,
    pub view: View,
}

impl Document {
    pub const MAX_RIVALS: usize = 12;

    /// Selects the second gate, the first that has a curve with a least point.
    pub fn new(design: Design) -> Self {
        let view = View { selection: Selection::gate(1), ..View::default() };
        Self { id: String::new(), is_own: true, design: design.into(), rivals: Vec::new(), view }.tidied()
    }

    /// A unit inverter that drives a load of 16 like it. It is not kept until it is changed.
    pub fn blank(technology: &Technology) -> Self {
        let stages = vec![Stage { pinned: Some(PinnedSize::Size(1.0)), ..Stage::new(Gate::INVERTER) }];
        let load_ff = rounded(16.0 * technology.c0_ff, 3).min(POSITIVE.most);
        Self { is_own: false, ..Self::new(Design::new(technology.clone(), stages, load_ff)) }
    }

    /// Whether the two differ only in how they are looked at.
    pub fn has_same_work(&self, other: &Self) -> bool {
        self.design == other.design && self.rivals == other.rivals
    }

    pub fn title(&self) -> &str {
        if self.design.name.is_empty() { "Untitled path" } else { &self.design.name }
    }

    /// With the selection on a stage that exists.
    pub fn tidied(mut self) -> Self {
        self.view.selection.stage = self.view.selection.stage.min(self.design.stages.len() - 1);
        self
    }
}

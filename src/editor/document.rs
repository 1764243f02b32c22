//! A design together with how it is being looked at.

use crate::formats::units::UnitSystem;
use crate::model::Design;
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
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Document {
    pub design: Arc<Design>,
    pub view: View,
}

impl Document {
    /// Selects the second gate, the first that has a curve with a least point.
    pub fn new(design: Design) -> Self {
        let view = View { selection: Selection::gate(1), ..View::default() };
        Self { design: design.into(), view }.tidied()
    }

    /// With the selection on a stage that exists.
    pub fn tidied(mut self) -> Self {
        self.view.selection.stage = self.view.selection.stage.min(self.design.stages.len() - 1);
        self
    }
}

//! A design together with how it is being looked at.

use super::exercise::{Attempt, Exercise};
use super::settings::{
    BlockSettings, CircuitSettings, ConvergeSettings, SimulationSettings, SweepSettings,
    WorkingPart,
};
use super::stored_block::StoredBlock;
use super::stored_circuit::StoredCircuit;
use std::sync::Arc;
use ule_core::delay::{Model, Resource};
use ule_core::error::Result;
use ule_core::formats::number::rounded;
use ule_core::formats::typed_path;
use ule_core::formats::units::{SizeStyle, UnitSystem, Units};
use ule_core::model::freedom::Freedom;
use ule_core::model::limits::POSITIVE;
use ule_core::model::{Circuit, Design, Gate, PinnedSize, Stage, Technology, Wire};
use ule_core::solve::cells::SharedNets;
use ule_core::solve::plan::Inverters;
use ule_report::analysis::Method;
use ule_report::elmore::Convention;
use ule_report::plans::PlanSettings;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Workspace {
    #[default]
    Path,
    Circuit,
    Technology,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Tab {
    #[default]
    Curves,
    Stages,
    Working,
    Gate,
    Simulate,
    Sweep,
    LongWires,
    Energy,
    Power,
    Converge,
    Compare,
    Timing,
    Cells,
}

/// Which piece of a stage is meant.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Part {
    #[default]
    Gate,
    Wire,
    /// Of a wire that forks.
    Piece(usize),
    NearLoad,
    FarLoad,
    Branch,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Selection {
    pub stage: usize,
    pub part: Part,
}

impl Selection {
    pub fn gate(stage: usize) -> Self {
        Self { stage, part: Part::Gate }
    }
}

#[derive(Debug, Clone, PartialEq, Default)]
pub struct View {
    pub workspace: Workspace,
    pub tab: Tab,
    pub selection: Selection,
    /// None follows the technology.
    pub units: Option<UnitSystem>,
    /// None follows the units.
    pub sizes: Option<SizeStyle>,
    /// Whose sizes the table of stages shows.
    pub method: Method,
    /// The example whose lesson is shown.
    pub lesson: Option<String>,
    pub lesson_step: usize,
    /// At the document's exercise.
    pub attempt: Attempt,
    pub working: WorkingPart,
    /// For a stack's Elmore delay.
    pub has_unshared_diffusion: bool,
    /// For a wire's delay, term by term.
    pub convention: Convention,
    /// What may be added or removed at the end, to meet a delay with the least energy.
    pub energy_inverters: Option<Inverters>,
    pub sweep: SweepSettings,
    pub simulation: SimulationSettings,
    pub converge: ConvergeSettings,
    pub plan: PlanSettings,
    /// What the Energy tab saves.
    pub resource: Resource,
    pub model: Model,
    /// Delays against fan-out, as they were pasted.
    pub measured: String,
    /// The model card that an exported deck includes.
    pub card: String,
    /// Whether the choice of cells may add buffers.
    pub buffers: bool,
    pub shared_nets: SharedNets,
    /// What it may change, on a path and in a circuit.
    pub freedom: Freedom,
    pub circuit: CircuitSettings,
    pub block: BlockSettings,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Document {
    /// Its name in the browser's storage.
    pub id: String,
    /// Whether the user made or changed it. An untouched example or blank path is not saved. A
    /// tab's state stores this as `is_own`.
    pub is_user_work: bool,
    pub design: Arc<Design>,
    /// Other structures to compare it with.
    pub rivals: Vec<Arc<Design>>,
    /// Without one, the Circuit workspace shows what its generator makes.
    pub circuit: Option<StoredCircuit>,
    /// With one, the Circuit workspace shows that instead.
    pub block: Option<StoredBlock>,
    pub exercise: Option<Exercise>,
    pub view: View,
}

impl View {
    pub(crate) fn units_for(&self, technology: &Technology) -> Units {
        let units = Units::new(
            self.units.unwrap_or_else(|| UnitSystem::natural_for(technology)),
            technology,
        );
        Units { sizes: self.sizes.unwrap_or(units.sizes), ..units }
    }
}

impl Document {
    /// A judgement: each is sized again for every ranking, and lengthens the link.
    pub const MAX_RIVALS: usize = 12;

    /// Selects the second gate, the first that has a curve with a least point.
    pub fn new(design: Design) -> Self {
        let view = View { selection: Selection::gate(1), ..View::default() };
        Self {
            id: String::new(),
            is_user_work: true,
            design: design.into(),
            rivals: Vec::new(),
            circuit: None,
            block: None,
            exercise: None,
            view,
        }
        .tidied()
    }

    /// A unit inverter that drives a load of 16 like it. It is not kept until it is changed.
    pub fn blank(technology: &Technology) -> Self {
        let stages =
            vec![Stage { pinned: Some(PinnedSize::Size(1.0)), ..Stage::new(Gate::INVERTER) }];
        let load_ff = rounded(16.0 * technology.c0_ff, 3).min(POSITIVE.most);
        Self { is_user_work: false, ..Self::new(Design::new(technology.clone(), stages, load_ff)) }
    }

    /// One inverter, whose size is given as a textbook gives it: by its input capacitance.
    pub fn textbook() -> Self {
        let stages =
            vec![Stage { pinned: Some(PinnedSize::CinFf(1.0)), ..Stage::new(Gate::INVERTER) }];
        Self { is_user_work: false, ..Self::new(Design::new(Technology::textbook(), stages, 16.0)) }
    }

    /// Whether it is a new textbook path, whose inverter nobody has chosen.
    pub(crate) fn is_placeholder(&self) -> bool {
        !self.is_user_work
            && self.design.stages.len() == 1
            && self.design == Self::textbook().design
    }

    /// One inverter and a wire, in the 65 nm process.
    pub fn with_wires() -> Self {
        let wire = Some(Wire::routed(100.0, 0));
        let stages =
            vec![Stage { pinned: Some(PinnedSize::Size(1.0)), wire, ..Stage::new(Gate::INVERTER) }];
        Self { is_user_work: false, ..Self::new(Design::new(Technology::ule_65nm(), stages, 10.0)) }
    }

    /// A typed path opens on its working.
    pub fn typed(text: &str) -> Result<Self> {
        let mut document = Self::new(typed_path::read(text, None)?);
        document.view.units =
            typed_path::has_real_units(&document.design).then_some(UnitSystem::Absolute);
        document.view.tab = Tab::Working;
        Ok(document)
    }

    /// A new document for a circuit that is being drawn, in the units of another.
    pub fn of_circuit(circuit: &Circuit, selected: String, like: &Self) -> Self {
        let mut document = Self {
            circuit: Some(StoredCircuit::of(circuit)),
            is_user_work: true,
            ..Self::blank(&circuit.technology)
        };
        document.view.workspace = Workspace::Circuit;
        document.view.units = like.view.units;
        document.view.sizes = like.view.sizes;
        document.view.circuit.selected = Some(selected);
        document.view.circuit.is_live = true;
        document
    }

    /// It is not kept until it is changed.
    pub fn of_block(block: StoredBlock) -> Self {
        let mut document = Self { block: Some(block), ..Self::blank(&Technology::ule_65nm()) };
        document.view.workspace = Workspace::Circuit;
        document
    }

    pub fn shown_block(&self) -> Option<&StoredBlock> {
        self.block.as_ref().filter(|_| self.view.workspace == Workspace::Circuit)
    }

    /// Its path, if it has one of cells, is then from that block.
    pub fn has_example_block(&self) -> bool {
        self.block.as_ref().is_some_and(|block| block.is_example)
    }

    pub(crate) fn has_blank_path(&self) -> bool {
        self.design.stages.len() == 1 && self.design == Self::blank(&self.design.technology).design
    }

    /// Whether it is for a block or a circuit, and still has the inverter that it was made with.
    pub fn lacks_a_path(&self) -> bool {
        (self.block.is_some() || self.circuit.is_some()) && self.has_blank_path()
    }

    pub fn shows_path(&self) -> bool {
        self.view.workspace != Workspace::Circuit
    }

    pub fn units(&self) -> Units {
        self.view.units_for(&self.design.technology)
    }

    /// Whether it is an exercise whose answers have not been asked for. No view may then show a
    /// result.
    pub fn hides_answers(&self) -> bool {
        self.exercise.is_some() && !self.view.attempt.is_revealed
    }

    /// Whether the two differ only in how they are looked at.
    pub(crate) fn has_same_work(&self, other: &Self) -> bool {
        self.design == other.design
            && self.rivals == other.rivals
            && self.circuit == other.circuit
            && self.block == other.block
            && self.exercise == other.exercise
    }

    pub fn title(&self) -> String {
        let is_of_whole = !self.shows_path() || self.lacks_a_path();
        if let Some(block) = self.block.as_ref().filter(|_| is_of_whole) {
            return if block.name.is_empty() { "A block".into() } else { block.name.clone() };
        }
        match self.circuit.as_ref().filter(|_| is_of_whole) {
            Some(circuit) if circuit.name.is_empty() => "Untitled".into(),
            Some(circuit) => circuit.name.clone(),
            None => self.design.title(),
        }
    }

    /// What a link holds: a circuit only if it is on screen, and an exercise with no answers.
    pub fn shared(&self) -> Self {
        let mut shared = self.clone();
        shared.view.attempt = Attempt::default();
        shared = shared.tidied();
        shared.circuit.take_if(|_| shared.view.workspace != Workspace::Circuit);
        if shared.view.workspace != Workspace::Circuit {
            shared.block = None;
            shared.view.block = BlockSettings::default();
        } else if shared.block.is_some() {
            // A path that was opened from it has the library's tables.
            shared.design = Self::blank(&Technology::ule_65nm()).design;
        }
        shared.tidied()
    }

    /// Whether it holds tables from a cell library, which may be confidential.
    pub fn has_cell_data(&self) -> bool {
        let original =
            self.exercise.iter().flat_map(|exercise| &exercise.variation).map(|(_, design)| design);
        self.rivals.iter().chain([&self.design]).chain(original).any(|design| design.has_cells())
            || self.circuit.as_ref().is_some_and(|circuit| circuit.has_cells)
    }

    /// A path of cells opens on the choice of cells, timed by their tables.
    pub fn opened(design: Design) -> Self {
        let mut document = Self::new(design);
        if document.design.has_cells() {
            document.view.tab = Tab::Cells;
            document.view.model = Model::TABLES;
        }
        document
    }

    /// With the selection on a stage that exists, and an unanswered exercise in view.
    pub(crate) fn tidied(mut self) -> Self {
        self.view.selection.stage = self.view.selection.stage.min(self.design.stages.len() - 1);
        let Selection { stage, part } = self.view.selection;
        let pieces = self.design.stages[stage].tree.as_ref().map_or(0, |tree| tree.pieces.len());
        if matches!(part, Part::Piece(piece) if piece >= pieces) {
            self.view.selection = Selection::gate(stage);
        }
        if self.hides_answers() {
            self.view.workspace = Workspace::Path;
        }
        self
    }
}

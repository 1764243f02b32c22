//! What each tab has been set to.

use super::Parameter;
use serde::{Deserialize, Serialize};
use ule_core::error::Result;
use ule_core::model::Edge;
use ule_core::model::limits::Range;
use ule_sta::netlist::Conditions;
use ule_sta::netlist::generators::Generator;

#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub enum Swept {
    /// Every stage gets a wire of the same length, as in the paper.
    #[default]
    EqualWires,
    /// The drawn wires, all scaled alike.
    WireScale,
    One(Parameter),
}

#[derive(Debug, Clone, Copy, PartialEq, Default, Serialize, Deserialize)]
pub struct SweepSettings {
    pub swept: Swept,
    /// None is the usual end.
    pub from: Option<f64>,
    pub to: Option<f64>,
}

/// A part of the Working tab. A projector shows one at a time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum WorkingPart {
    #[default]
    Efforts,
    Sizes,
    Stages,
    Wire,
    Balance,
    StageCount,
    Widths,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Algorithm {
    #[default]
    Relaxation,
    Tilos,
}

#[derive(Debug, Clone, PartialEq)]
pub struct ConvergeSettings {
    pub algorithm: Algorithm,
    /// The sizes that TILOS chooses from.
    pub sizes: Vec<f64>,
}

impl Default for ConvergeSettings {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::default(),
            sizes: vec![1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0],
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum CircuitTab {
    #[default]
    Timing,
    Sizing,
    Clusters,
    Power,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CircuitSettings {
    pub tab: CircuitTab,
    pub generator: Generator,
    pub bits: usize,
    /// For the generator, and for netlists that are opened.
    pub conditions: Conditions,
    /// The length along which clusters are spread.
    pub block_um: f64,
    /// A net's name.
    pub selected: Option<String>,
    /// The free gates are shown at their best sizes, after every edit.
    pub is_live: bool,
}

impl Default for CircuitSettings {
    fn default() -> Self {
        Self {
            tab: CircuitTab::Timing,
            generator: Generator::default(),
            bits: 8,
            conditions: Conditions::default(),
            block_um: 3000.0,
            selected: None,
            is_live: false,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum Experiment {
    #[default]
    Waveforms,
    SizeCurve,
    Conditions,
    Plans,
    Search,
    WireLengths,
    PathLengths,
    Processes,
    Lines,
    FullFit,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum ShownSizes {
    #[default]
    Ule,
    Le,
    Both,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct SimulationSettings {
    pub experiment: Experiment,
    pub sizes: ShownSizes,
    /// At the input.
    pub edge: Edge,
    /// None is the technology's own. A card of the user's has its own supply and corner, which are
    /// never stored.
    pub vdd_v: Option<f64>,
    pub temperature_c: Option<f64>,
    pub corner: Option<String>,
}

impl SimulationSettings {
    /// Wider than any process's, so that it only catches a slip.
    pub const SUPPLY: Range = Range { least: 0.1, most: 50.0 };

    pub fn validated(self) -> Result<Self> {
        Self::SUPPLY.check("the supply", self.vdd_v.unwrap_or(1.0))?;
        Range { least: -200.0, most: 300.0 }
            .check("the temperature", self.temperature_c.unwrap_or(0.0))?;
        Ok(self)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum BlockTab {
    #[default]
    Timing,
    Path,
    DesignRules,
    Repair,
    Constraints,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct BlockSettings {
    pub tab: BlockTab,
    /// Late for setup, and early for hold.
    pub early_late: ule_core::model::EarlyLate,
    /// The endpoint whose path is on show. None is the worst that is listed.
    pub end: Option<String>,
    pub gate: Option<String>,
    pub search: String,
    /// A repair changes only sizes.
    pub spares_buffers: bool,
}

//! Version 1's shape for a document's view, and for its circuit.
//!
//! A link leaves out whatever has its default, so the defaults here are as frozen as the keys.

use super::v1_block::BlockSettings;
use crate::editor;
use crate::editor::settings;
use ule_core::delay::Model;
use ule_core::formats::{Edge, Frozen, units};
use ule_core::model::freedom;
use ule_core::solve::{cells, plan};
use ule_core::{delay, frozen_enum, frozen_struct};
use ule_report::plans;
use ule_sta::netlist;
use ule_sta::netlist::generators;

// A model is stored by its name.

/// Only the stage is stored.
impl Frozen<editor::Selection> for usize {
    fn freeze(selection: &editor::Selection) -> Self {
        selection.stage
    }

    fn thaw(self) -> editor::Selection {
        editor::Selection::gate(self)
    }
}

frozen_struct! {
    #[serde(default)]
    struct View for editor::View {
        "workspace" => workspace: Workspace,
        "tab" => tab: Tab,
        "selection" => selection: usize,
        "units" => units: Option<UnitSystem>,
        "sizes" => sizes: Option<SizeStyle>,
        "method" => method: Method,
        "lesson" => lesson: Option<String>,
        "lesson_step" => lesson_step: usize,
        "attempt" => attempt: Attempt,
        "working" => working: WorkingPart,
        "unshared_diffusion" => has_unshared_diffusion: bool,
        "convention" => convention: Convention,
        "energy_inverters" => energy_inverters: Option<Inverters>,
        "sweep" => sweep: SweepSettings,
        "simulation" => simulation: SimulationSettings,
        "converge" => converge: ConvergeSettings,
        "plan" => plan: PlanSettings,
        "resource" => resource: Resource,
        "model" => model: Model,
        "measured" => measured: String,
        "card" => card: String,
        "buffers" => buffers: bool,
        "shared_nets" => shared_nets: SharedNets,
        "freedom" => freedom: Freedom,
        "circuit" => circuit: CircuitSettings,
        "block" => block: BlockSettings,
    }
}

impl Default for View {
    fn default() -> Self {
        Self {
            workspace: Workspace::Path,
            tab: Tab::Curves,
            selection: 0,
            units: None,
            sizes: None,
            method: Method::Ule,
            lesson: None,
            lesson_step: 0,
            attempt: Attempt::default(),
            working: WorkingPart::Efforts,
            has_unshared_diffusion: false,
            convention: Convention::Elmore,
            energy_inverters: None,
            sweep: SweepSettings::default(),
            simulation: SimulationSettings::default(),
            converge: ConvergeSettings::default(),
            plan: PlanSettings::default(),
            resource: Resource::Energy,
            model: Model::ULE,
            measured: String::new(),
            card: String::new(),
            buffers: false,
            shared_nets: SharedNets::Weigh,
            freedom: Freedom::default(),
            circuit: CircuitSettings::default(),
            block: BlockSettings::default(),
        }
    }
}

frozen_struct! {
    #[derive(Default)]
    #[serde(default)]
    struct Attempt for editor::exercise::Attempt {
        "answers" => answers: Vec<String>,
        "revealed" => is_revealed: bool,
    }
}

frozen_struct! {
    #[serde(default)]
    struct SweepSettings for settings::SweepSettings {
        "swept" => swept: Swept,
        "from" => from: Option<f64>,
        "to" => to: Option<f64>,
    }
}

impl Default for SweepSettings {
    fn default() -> Self {
        Self { swept: Swept::EqualWires, from: None, to: None }
    }
}

frozen_struct! {
    #[serde(default)]
    struct SimulationSettings for settings::SimulationSettings {
        "experiment" => experiment: Experiment,
        "sizes" => sizes: ShownSizes,
        "edge" => edge: Edge,
        "vdd_v" => vdd_v: Option<f64>,
        "temperature_c" => temperature_c: Option<f64>,
        "corner" => corner: Option<String>,
    }
}

impl Default for SimulationSettings {
    fn default() -> Self {
        Self {
            experiment: Experiment::Waveforms,
            sizes: ShownSizes::Ule,
            edge: Edge::Rise,
            vdd_v: None,
            temperature_c: None,
            corner: None,
        }
    }
}

frozen_enum! {
    enum Experiment for settings::Experiment {
        "waveforms" => Waveforms,
        "size_curve" => SizeCurve,
        "conditions" => Conditions,
        "plans" => Plans,
        "search" => Search,
        "wire_lengths" => WireLengths,
        "path_lengths" => PathLengths,
        "processes" => Processes,
        "lines" => Lines,
        "full_fit" => FullFit,
    }
}

frozen_enum! {
    enum ShownSizes for settings::ShownSizes {
        "ule" => Ule,
        "le" => Le,
        "both" => Both,
    }
}

frozen_struct! {
    #[serde(default)]
    struct ConvergeSettings for settings::ConvergeSettings {
        "algorithm" => algorithm: Algorithm,
        "sizes" => sizes: Vec<f64>,
    }
}

impl Default for ConvergeSettings {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::Relaxation,
            sizes: vec![1.0, 2.0, 4.0, 8.0, 16.0, 32.0, 64.0, 128.0],
        }
    }
}

frozen_struct! {
    #[serde(default)]
    struct PlanSettings for plans::PlanSettings {
        "inverters" => inverters: Inverters,
        "scale_cap" => scale_cap: f64,
        "start" => start: Method,
    }
}

impl Default for PlanSettings {
    fn default() -> Self {
        Self { inverters: Inverters::Pairs, scale_cap: 4.0, start: Method::Ule }
    }
}

frozen_struct! {
    #[serde(default)]
    struct CircuitSettings for settings::CircuitSettings {
        "tab" => tab: CircuitTab,
        "generator" => generator: Generator,
        "bits" => bits: usize,
        "conditions" => conditions: Conditions,
        "block_um" => block_um: f64,
        "selected" => selected: Option<String>,
        #[serde(skip_serializing_if = "std::ops::Not::not")]
        "live" => is_live: bool,
    }
}

impl Default for CircuitSettings {
    fn default() -> Self {
        Self {
            tab: CircuitTab::Timing,
            generator: Generator::Skip,
            bits: 8,
            conditions: Conditions::default(),
            block_um: 3000.0,
            selected: None,
            is_live: false,
        }
    }
}

frozen_struct! {
    #[derive(Default)]
    #[serde(default)]
    struct Conditions for netlist::Conditions {
        "wire_um" => wire_um: Option<f64>,
        "driver_size" => driver_size: Option<f64>,
        "load_ff" => load_ff: Option<f64>,
    }
}

frozen_struct! {
    #[derive(Default)]
    #[serde(default)]
    struct Freedom for freedom::Freedom {
        "clock" => clock: bool,
        "hold" => hold: bool,
        "flavour" => vt: bool,
    }
}

#[derive(serde::Serialize, serde::Deserialize)]
pub struct StoredCircuit {
    name: String,
    has_cells: bool,
    json: std::sync::Arc<str>,
}

impl Frozen<editor::StoredCircuit> for StoredCircuit {
    fn freeze(circuit: &editor::StoredCircuit) -> Self {
        Self {
            name: circuit.name.clone(),
            has_cells: circuit.has_cells,
            json: circuit.json.clone(),
        }
    }

    fn thaw(self) -> editor::StoredCircuit {
        editor::StoredCircuit::new(self.name, self.has_cells, self.json)
    }
}

frozen_enum! {
    enum Workspace for editor::Workspace {
        "path" => Path,
        "circuit" => Circuit,
        "technology" => Technology,
    }
}

frozen_enum! {
    enum Tab for editor::Tab {
        "curves" => Curves,
        "stages" => Stages,
        "working" => Working,
        "gate" => Gate,
        "simulate" => Simulate,
        "sweep" => Sweep,
        "long_wires" => LongWires,
        "energy" => Energy,
        "power" => Power,
        "converge" => Converge,
        "compare" => Compare,
        "timing" => Timing,
        "cells" => Cells,
    }
}

frozen_enum! {
    enum UnitSystem for units::UnitSystem {
        "absolute" => Absolute,
        "tau" => Tau,
        "fo4" => Fo4,
    }
}

frozen_enum! {
    enum SizeStyle for units::SizeStyle {
        "x" => Drive,
        "cin" => Cin,
        "widths" => Widths,
    }
}

frozen_enum! {
    enum Method for ule_report::analysis::Method {
        "le" => Le,
        "le_with_wire_c" => LeWithWireC,
        "ule" => Ule,
    }
}

frozen_enum! {
    enum Resource for delay::Resource {
        "energy" => Energy,
        "area" => Area,
    }
}

frozen_enum! {
    enum Swept for settings::Swept {
        "equal_wires" => EqualWires,
        "wire_scale" => WireScale,
        "one" => One(parameter: Parameter),
    }
}

frozen_enum! {
    enum Parameter for editor::Parameter {
        "size" => Size(index: usize),
        "cin" => Cin(index: usize),
        "min_size" => MinSize(index: usize),
        "max_size" => MaxSize(index: usize),
        "logical_effort" => LogicalEffort(index: usize),
        "parasitic" => Parasitic(index: usize),
        "drive_resistance" => DriveResistance(index: usize),
        "length" => Length(index: usize),
        "width" => Width(index: usize),
        "piece" => Piece(value: PieceValue),
        "activity" => Activity(index: usize),
        "layer_geometry" => LayerGeometry(value: LayerValue),
        "resistance_times_width" => ResistanceTimesWidth,
        "capacitance_per_width" => CapacitancePerWidth,
        "unit_width" => UnitWidth,
        "frequency" => Frequency,
        "input_probability" => InputProbability,
        "usual_activity" => UsualActivity,
        "wire_resistance" => WireResistance(index: usize),
        "wire_capacitance" => WireCapacitance(index: usize),
        "near_load" => NearLoad(index: usize),
        "far_load" => FarLoad(index: usize),
        "branching" => Branching(index: usize),
        "load" => Load,
        "r0" => R0,
        "c0" => C0,
        "fo4" => Fo4,
        "p_inv" => PInv,
        "pn_ratio" => PnRatio,
        "mobility" => Mobility,
        "vdd" => Vdd,
        "threshold" => Threshold(edge: Edge),
        "input_slew" => InputSlew,
        "least_size" => LeastSize,
        "layer_resistance" => LayerResistance(index: usize),
        "layer_capacitance" => LayerCapacitance(index: usize),
    }
}

frozen_struct! {
    struct PieceValue for editor::PieceValue {
        "stage" => stage: usize,
        "piece" => piece: usize,
        "value" => value: WireValue,
    }
}

frozen_enum! {
    enum WireValue for editor::WireValue {
        "length" => Length,
        "width" => Width,
        "resistance" => Resistance,
        "capacitance" => Capacitance,
        "load" => Load,
    }
}

frozen_struct! {
    struct LayerValue for editor::LayerValue {
        "layer" => layer: usize,
        "dimension" => dimension: Dimension,
    }
}

frozen_enum! {
    enum Dimension for editor::Dimension {
        "sheet" => Sheet,
        "width" => Width,
        "area" => Area,
        "fringe" => Fringe,
    }
}

frozen_enum! {
    enum Convention for ule_report::elmore::Convention {
        "elmore" => Elmore,
        "halfway" => Halfway,
    }
}

frozen_enum! {
    enum WorkingPart for settings::WorkingPart {
        "efforts" => Efforts,
        "sizes" => Sizes,
        "stages" => Stages,
        "wire" => Wire,
        "balance" => Balance,
        "stage_count" => StageCount,
        "widths" => Widths,
    }
}

frozen_enum! {
    enum Algorithm for settings::Algorithm {
        "relaxation" => Relaxation,
        "tilos" => Tilos,
    }
}

frozen_enum! {
    enum Inverters for plan::Inverters {
        "pairs" => Pairs,
        "any" => Any,
        "none" => None,
    }
}

frozen_enum! {
    enum SharedNets for cells::SharedNets {
        "weigh" => Weigh,
        "spare" => Spare,
        "ignore" => Ignore,
    }
}

frozen_enum! {
    enum CircuitTab for settings::CircuitTab {
        "timing" => Timing,
        "sizing" => Sizing,
        "clusters" => Clusters,
        "power" => Power,
    }
}

frozen_enum! {
    enum Generator for generators::Generator {
        "ripple" => Ripple,
        "lookahead" => Lookahead,
        "skip" => Skip,
        "decoder" => Decoder,
        "multiplexer" => Multiplexer,
    }
}

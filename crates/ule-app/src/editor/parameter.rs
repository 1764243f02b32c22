//! Names for the single numbers of a design, so that fields, sliders and sweeps treat them all
//! alike.

use super::{LayerValue, PieceValue, WireValue};
use ule_core::delay::Link;
use ule_core::formats::text::shortened;
use ule_core::formats::units::Quantity;
use ule_core::model::limits::MAX_NAME_CHARS;
use ule_core::model::{Design, Edge, Gate, Parasitics, PinnedSize, Rc, Wire};

/// The index is a stage's, or a layer's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
pub enum Parameter {
    Size(usize),
    Cin(usize),
    MinSize(usize),
    MaxSize(usize),
    LogicalEffort(usize),
    Parasitic(usize),
    /// The gate's output resistance, which is another way to pin its size.
    DriveResistance(usize),
    Length(usize),
    Width(usize),
    Piece(PieceValue),
    Activity(usize),
    WireResistance(usize),
    WireCapacitance(usize),
    NearLoad(usize),
    FarLoad(usize),
    Branching(usize),
    Load,
    R0,
    C0,
    /// Another way to give R0.
    Fo4,
    PInv,
    PnRatio,
    Mobility,
    Vdd,
    Threshold(Edge),
    InputSlew,
    LeastSize,
    LayerResistance(usize),
    LayerCapacitance(usize),
    LayerGeometry(LayerValue),
    /// Other ways to give R0 and C0: for each µm of NMOS, and of any gate.
    ResistanceTimesWidth,
    CapacitancePerWidth,
    UnitWidth,
    Frequency,
    InputProbability,
    UsualActivity,
}

use Parameter::*;

/// A gate's output resistance at size 1.
fn unit_ohm(design: &Design, stage: usize) -> Option<f64> {
    Some(1000.0 * Link::new(design.stages.get(stage)?, &design.technology).unit_kohm)
}

impl Parameter {
    pub fn quantity(self) -> Quantity {
        match self {
            Size(_) | MinSize(_) | MaxSize(_) | LeastSize => Quantity::Size,
            Cin(_) | WireCapacitance(_) | NearLoad(_) | FarLoad(_) | Load | C0 => {
                Quantity::Capacitance
            }
            LogicalEffort(_) | Parasitic(_) | Branching(_) | PInv | PnRatio | Mobility => {
                Quantity::Ratio
            }
            Activity(_) | InputProbability | UsualActivity => Quantity::Ratio,
            Length(_) | Width(_) | UnitWidth => Quantity::Length,
            Piece(of_piece) => of_piece.value.quantity(),
            LayerGeometry(of_layer) => of_layer.dimension.quantity(),
            ResistanceTimesWidth => Quantity::ResistanceTimesWidth,
            Frequency => Quantity::Frequency,
            WireResistance(_) | DriveResistance(_) | R0 => Quantity::Resistance,
            Vdd | Threshold(_) => Quantity::Voltage,
            InputSlew | Fo4 => Quantity::Time,
            LayerResistance(_) => Quantity::ResistancePerLength,
            LayerCapacitance(_) | CapacitancePerWidth => Quantity::CapacitancePerLength,
        }
    }

    /// In rich text.
    pub fn name(self) -> String {
        let of = |what: &str, index: usize| format!("{what} {}", index + 1);
        match self {
            Size(i) => of("size x of gate", i),
            Cin(i) => of("input capacitance of gate", i),
            MinSize(i) => of("least size of gate", i),
            MaxSize(i) => of("greatest size of gate", i),
            LogicalEffort(i) => of("g of gate", i),
            Parasitic(i) => of("p of gate", i),
            DriveResistance(i) => of("resistance of gate", i),
            Length(i) => of("length of wire", i),
            WireResistance(i) => of("resistance of wire", i),
            WireCapacitance(i) => of("capacitance of wire", i),
            NearLoad(i) => of("side load at gate", i),
            FarLoad(i) => of("side load at the end of wire", i),
            Branching(i) => of("branching after gate", i),
            Width(i) => of("width of wire", i),
            Piece(of_piece) => {
                format!(
                    "{} of piece {} of wire {}",
                    of_piece.value.name(),
                    of_piece.piece + 1,
                    of_piece.stage + 1
                )
            }
            Activity(i) => of("activity after gate", i),
            LayerGeometry(of_layer) => {
                of(&format!("{} of layer", of_layer.dimension.label()), of_layer.layer)
            }
            ResistanceTimesWidth => "NMOS resistance times width".into(),
            CapacitancePerWidth => "gate capacitance for each µm".into(),
            UnitWidth => "unit NMOS’s width".into(),
            Frequency => "frequency".into(),
            InputProbability => "input’s probability".into(),
            UsualActivity => "activity".into(),
            Load => "load".into(),
            R0 => "R₀".into(),
            C0 => "C₀".into(),
            Fo4 => "FO4 delay".into(),
            PInv => "inverter’s parasitic delay".into(),
            PnRatio => "P/N width ratio".into(),
            Mobility => "mobility ratio".into(),
            Vdd => "supply".into(),
            Threshold(edge) => {
                format!("{} threshold", if edge == Edge::Rise { "NMOS" } else { "PMOS" })
            }
            InputSlew => "input slew".into(),
            LeastSize => "technology’s least size".into(),
            LayerResistance(i) => of("resistance of layer", i),
            LayerCapacitance(i) => of("capacitance of layer", i),
        }
    }

    /// The values that a slider or a sweep covers.
    pub fn usual_range(self) -> (f64, f64) {
        match self {
            Size(_) | MinSize(_) | MaxSize(_) | LeastSize => (0.5, 1000.0),
            Cin(_) | WireCapacitance(_) | NearLoad(_) | FarLoad(_) | Load => (0.1, 10_000.0),
            LogicalEffort(_) | Parasitic(_) | PInv | C0 => (0.1, 10.0),
            Width(_)
            | UnitWidth
            | CapacitancePerWidth
            | Piece(PieceValue { value: WireValue::Width, .. }) => (0.02, 20.0),
            Piece(_) | Frequency | ResistanceTimesWidth => (1.0, 10_000.0),
            Activity(_) | InputProbability | UsualActivity | LayerGeometry(_) => (0.01, 1.0),
            Branching(_) => (1.0, 64.0),
            PnRatio | Mobility => (0.5, 5.0),
            Vdd => (0.6, 2.5),
            Threshold(_) => (0.1, 0.7),
            InputSlew | Fo4 => (1.0, 2000.0),
            Length(_) | WireResistance(_) => (1.0, 20_000.0),
            R0 | DriveResistance(_) => (100.0, 100_000.0),
            LayerResistance(_) => (0.01, 100.0),
            LayerCapacitance(_) => (0.01, 1.0),
        }
    }

    /// Whether an empty field means that there is none.
    pub fn is_optional(self) -> bool {
        matches!(
            self,
            Size(_)
                | Cin(_)
                | DriveResistance(_)
                | MinSize(_)
                | MaxSize(_)
                | Length(_)
                | NearLoad(_)
                | FarLoad(_)
                | Threshold(_)
                | Mobility
                | Width(_)
                | Activity(_)
                | UnitWidth
                | Frequency
                | InputProbability
                | UsualActivity
                | Piece(PieceValue { value: WireValue::Width | WireValue::Load, .. })
                | InputSlew
        )
    }

    /// None where the design does not state this value.
    pub fn get(self, design: &Design) -> Option<f64> {
        let technology = &design.technology;
        let stage = |index: usize| design.stages.get(index);
        let custom = |index| match stage(index)?.gate {
            Gate::Custom { effort, .. } => Some(effort),
            _ => None,
        };
        let of_wire = |value: WireValue, index| value.of(stage(index)?.wire?, technology);
        Some(match self {
            Size(i) => stage(i)?.pinned_size(technology)?,
            Cin(i) => stage(i)?.pinned_size(technology)? * stage(i)?.unit_cin_ff(technology),
            MinSize(i) => stage(i)?.min_size?,
            MaxSize(i) => stage(i)?.max_size?,
            LogicalEffort(i) => custom(i)?.g,
            Parasitic(i) => custom(i)?.p,
            DriveResistance(i) if stage(i)?.gate == Gate::Source => 0.0,
            DriveResistance(i) => unit_ohm(design, i)? / stage(i)?.pinned_size(technology)?,
            Length(i) => of_wire(WireValue::Length, i)?,
            Width(i) => of_wire(WireValue::Width, i)?,
            WireResistance(i) => of_wire(WireValue::Resistance, i)?,
            WireCapacitance(i) => of_wire(WireValue::Capacitance, i)?,
            Piece(of_piece) => of_piece.get(design)?,
            Activity(i) => stage(i)?.activity?,
            LayerGeometry(of_layer) => {
                *of_layer.dimension.of(&mut technology.layers.get(of_layer.layer)?.geometry()?)
            }
            ResistanceTimesWidth => technology.r0_ohm * technology.unit_width_um?,
            CapacitancePerWidth => technology.c0_ff / technology.inverter_width_um()?,
            UnitWidth => technology.unit_width_um?,
            Frequency => design.switching.frequency_mhz?,
            InputProbability => design.switching.input_probability?,
            UsualActivity => design.switching.activity?,
            NearLoad(i) => stage(i)?.near_load_ff,
            FarLoad(i) => stage(i)?.far_load_ff,
            Branching(i) => stage(i)?.branching,
            Load => design.load_ff,
            R0 => technology.r0_ohm,
            C0 => technology.c0_ff,
            Fo4 => technology.fo4_ps(),
            PInv => technology.p_inv,
            PnRatio => technology.pn_ratio,
            Mobility => technology.mobility_ratio?,
            Vdd => technology.vdd_v,
            Threshold(edge) => technology.threshold_v(edge)?,
            InputSlew => design.input_slew_ps?,
            LeastSize => technology.min_size,
            LayerResistance(i) => technology.layers.get(i)?.per_um(None).r_ohm,
            LayerCapacitance(i) => technology.layers.get(i)?.per_um(None).c_ff,
        })
    }

    /// Sets it, or clears an optional one, with no validation. None if the design has no such
    /// place.
    pub fn set(self, design: &mut Design, value: Option<f64>) -> Option<()> {
        if let DriveResistance(i) = self {
            let gate = &mut design.stages.get_mut(i)?.gate;
            if gate.is_driver() && (value == Some(0.0) || *gate == Gate::Source) {
                *gate = if value == Some(0.0) { Gate::Source } else { Gate::driver() };
            }
            let unit_ohm = unit_ohm(design, i)?;
            return Size(i)
                .set(design, value.map(|r_ohm| if r_ohm == 0.0 { 1.0 } else { unit_ohm / r_ohm }));
        }
        let usual_layer = design.usual_layer();
        let technology = &mut design.technology;
        let stages = &mut design.stages;
        match self {
            Size(i) | DriveResistance(i) => stages.get_mut(i)?.pinned = value.map(PinnedSize::Size),
            Cin(i) => stages.get_mut(i)?.pinned = value.map(PinnedSize::CinFf),
            MinSize(i) => stages.get_mut(i)?.min_size = value,
            MaxSize(i) => stages.get_mut(i)?.max_size = value,
            LogicalEffort(i) | Parasitic(i) => {
                // A standard gate becomes a custom one of the same name.
                let stage = stages.get_mut(i).filter(|stage| stage.gate.cell().is_none())?;
                let mut effort = technology.input(&stage.gate, stage.pin).0;
                *(if self == Parasitic(i) { &mut effort.p } else { &mut effort.g }) = value?;
                stage.gate =
                    Gate::Custom { name: shortened(&stage.gate.label(), MAX_NAME_CHARS), effort };
                stage.pin = 0;
                stage.side_probabilities.clear();
            }
            Length(i) => {
                let wire = &mut stages.get_mut(i)?.wire;
                let routed = wire
                    .filter(|wire| wire.layer().is_some())
                    .or(usual_layer.map(|layer| Wire::routed(0.0, layer)))?;
                *wire = value.map(|length_um| routed.with_length(length_um));
            }
            Width(i) | WireResistance(i) | WireCapacitance(i) => {
                let wire_value = match self {
                    Width(_) => WireValue::Width,
                    WireResistance(_) => WireValue::Resistance,
                    _ => WireValue::Capacitance,
                };
                let wire = &mut stages.get_mut(i)?.wire;
                *wire = Some(wire_value.set(
                    wire.unwrap_or(Wire::Lumped(Rc::default())),
                    value,
                    technology,
                )?);
            }
            Piece(of_piece) => of_piece.set(design, value)?,
            Activity(i) => stages.get_mut(i)?.activity = value,
            Frequency => design.switching.frequency_mhz = value,
            InputProbability => design.switching.input_probability = value,
            UsualActivity => design.switching.activity = value,
            ResistanceTimesWidth => {
                technology.r0_ohm = value? / *technology.unit_width_um.get_or_insert(1.0)
            }
            CapacitancePerWidth => {
                technology.unit_width_um.get_or_insert(1.0);
                technology.c0_ff = value? * technology.inverter_width_um()?;
            }
            UnitWidth => {
                // The values for each µm stay as they are.
                let growth =
                    value.zip(technology.unit_width_um).map_or(1.0, |(new, old)| new / old);
                technology.r0_ohm /= growth;
                technology.c0_ff *= growth;
                technology.unit_width_um = value;
            }
            NearLoad(i) => stages.get_mut(i)?.near_load_ff = value.unwrap_or(0.0),
            FarLoad(i) => stages.get_mut(i)?.far_load_ff = value.unwrap_or(0.0),
            Branching(i) => stages.get_mut(i)?.branching = value?,
            Load => design.load_ff = value?,
            R0 => technology.r0_ohm = value?,
            C0 => technology.c0_ff = value?,
            Fo4 => technology.r0_ohm *= value? / technology.fo4_ps(),
            PInv => technology.p_inv = value?,
            PnRatio => {
                if technology.unit_width_um.is_some() {
                    technology.c0_ff *= (1.0 + value?) / (1.0 + technology.pn_ratio);
                }
                technology.pn_ratio = value?;
            }
            Mobility => technology.mobility_ratio = value,
            Vdd => technology.vdd_v = value?,
            Threshold(edge) => technology.vt_v[edge] = value,
            InputSlew => design.input_slew_ps = value,
            LeastSize => technology.min_size = value?,
            LayerResistance(i) | LayerCapacitance(i) => {
                let layer = technology.layers.get_mut(i)?;
                let mut rc = layer.per_um(None);
                *(if self == LayerResistance(i) { &mut rc.r_ohm } else { &mut rc.c_ff }) = value?;
                layer.parasitics = Parasitics::PerLength(rc);
            }
            LayerGeometry(of_layer) => {
                let layer = technology.layers.get_mut(of_layer.layer)?;
                let mut geometry = layer.as_geometry();
                *of_layer.dimension.of(&mut geometry) = value?;
                layer.parasitics = Parasitics::Geometry(geometry);
            }
        }
        Some(())
    }
}

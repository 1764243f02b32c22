//! The values on the drawing that can be clicked and typed over.

use super::{Edit, Parameter, Part, PieceValue, Selection, WireValue, gate_choices};
use ule_core::error::{Error, Result};
use ule_core::formats::number::{effort, rounded, trimmed};
use ule_core::formats::units::{Quantity, SizeStyle, Units};
use ule_core::formats::{function, quantity, typed_path};
use ule_core::model::{Design, Gate, PinnedSize, Technology, Wire};
use ule_report::analysis::Analysis;

/// Widths that are typed may be rounded this much from their gate's ratio. It is a judgement, which
/// lets whole numbers such as 21 / 11 stand for 2 to 1.
const RATIO_TOLERANCE: f64 = 0.06;

/// The index is a stage's.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Field {
    Gate(usize),
    Size(usize),
    NearLoad(usize),
    /// Its length, or the capacitance of one that has none.
    Wire(usize),
    WireResistance(usize),
    /// Of a wire that forks.
    Piece(PieceValue),
    FarLoad(usize),
    Branching(usize),
    Load,
}

/// A larger tree is drawn as one wire. It is a judgement: each piece has labels, and is laid out
/// again at every edit.
pub const MOST_PIECES_DRAWN: usize = 48;

type OfStage = fn(usize) -> Field;

/// From left to right.
const OF_STAGE: [(&str, OfStage); 7] = [
    ("gate", Field::Gate),
    ("size", Field::Size),
    ("near", Field::NearLoad),
    ("wire", Field::Wire),
    ("resistance", Field::WireResistance),
    ("far", Field::FarLoad),
    ("branching", Field::Branching),
];

impl Field {
    /// Those that a design's drawing has, from left to right.
    pub fn all(design: &Design) -> impl Iterator<Item = Self> {
        let of_stages = design.stages.iter().enumerate().flat_map(|(stage, drawn)| {
            let pieces =
                0..drawn.tree.as_ref().map_or(0, |tree| tree.pieces.len().min(MOST_PIECES_DRAWN));
            let of_pieces = pieces.flat_map(move |piece| Self::of_piece(stage, piece));
            let plain = OF_STAGE.map(|(_, field)| field(stage));
            plain.into_iter().take(5).chain(of_pieces).chain(plain.into_iter().skip(5))
        });
        of_stages.chain([Self::Load]).filter(|field| field.is_in(design))
    }

    pub(crate) fn of_piece(stage: usize, piece: usize) -> [Self; 5] {
        WireValue::ALL.map(|value| Self::Piece(PieceValue { stage, piece, value }))
    }

    pub fn is_in(self, design: &Design) -> bool {
        let Some(index) = self.stage() else { return true };
        design.stages.get(index).is_some_and(|stage| match self {
            Self::NearLoad(_) => stage.near_load_ff > 0.0,
            Self::Wire(_) => stage.wire.is_some(),
            Self::WireResistance(_) => matches!(stage.wire, Some(Wire::Lumped(_))),
            Self::Piece(of_piece) => {
                let is_drawn =
                    stage.tree.as_ref().is_some_and(|tree| tree.pieces.len() <= MOST_PIECES_DRAWN);
                let may_be_zero =
                    matches!(of_piece.value, WireValue::Length | WireValue::Resistance);
                is_drawn
                    && of_piece.value != WireValue::Width
                    && of_piece.get(design).is_some_and(|value| value > 0.0 || may_be_zero)
            }
            Self::FarLoad(_) => stage.far_load_ff > 0.0,
            Self::Branching(_) => stage.branching > 1.0,
            _ => true,
        })
    }

    /// None for the path's load.
    pub fn selection(self) -> Option<Selection> {
        let (stage, part) = match self {
            Self::Gate(stage) | Self::Size(stage) => (stage, Part::Gate),
            Self::NearLoad(stage) => (stage, Part::NearLoad),
            Self::Wire(stage) | Self::WireResistance(stage) => (stage, Part::Wire),
            Self::Piece(of_piece) => (of_piece.stage, Part::Piece(of_piece.piece)),
            Self::FarLoad(stage) => (stage, Part::FarLoad),
            Self::Branching(stage) => (stage, Part::Branch),
            Self::Load => return None,
        };
        Some(Selection { stage, part })
    }

    pub fn stage(self) -> Option<usize> {
        self.selection().map(|selection| selection.stage)
    }

    /// The value that Enter opens: the selected part's, or else its gate's size.
    pub(crate) fn of_selection(selection: Selection, design: &Design) -> Self {
        let of_piece = if let Part::Piece(piece) = selection.part {
            Self::of_piece(selection.stage, piece).to_vec()
        } else {
            Vec::new()
        };
        let mut fields =
            OF_STAGE[2..].iter().map(|(_, field)| field(selection.stage)).chain(of_piece);
        fields
            .find(|field| field.selection() == Some(selection) && field.is_in(design))
            .unwrap_or(Self::Size(selection.stage))
    }

    /// Its `data-edit`, such as `size-2`, or `length-2-3` for a piece. Both count from 1.
    pub fn key(self) -> String {
        if let Self::Piece(of_piece) = self {
            return format!(
                "{}-{}-{}",
                of_piece.value.name(),
                of_piece.stage + 1,
                of_piece.piece + 1
            );
        }
        let Some(stage) = self.stage() else { return "load".into() };
        let name =
            OF_STAGE.iter().find(|(_, field)| field(stage) == self).map_or("", |(name, _)| name);
        format!("{name}-{}", stage + 1)
    }

    pub fn from_key(key: &str) -> Option<Self> {
        let Some((name, number)) = key.split_once('-') else {
            return (key == "load").then_some(Self::Load);
        };
        let index = |number: &str| number.parse::<usize>().ok()?.checked_sub(1);
        if let Some((stage, piece)) = number.split_once('-') {
            return Self::of_piece(index(stage)?, index(piece)?)
                .into_iter()
                .find(|field| field.key() == key);
        }
        let (_, field) = OF_STAGE.iter().find(|(known, _)| *known == name)?;
        Some(field(index(number)?))
    }

    /// For all but a gate's type and its size. A driver's size is its resistance.
    pub(crate) fn parameter(self, design: &Design) -> Option<Parameter> {
        Some(match self {
            Self::Size(stage) if design.stages.get(stage)?.is_given_driver() => {
                Parameter::DriveResistance(stage)
            }
            Self::Gate(_) | Self::Size(_) => return None,
            Self::NearLoad(stage) => Parameter::NearLoad(stage),
            Self::Wire(stage) if Self::WireResistance(stage).is_in(design) => {
                Parameter::WireCapacitance(stage)
            }
            Self::Wire(stage) => Parameter::Length(stage),
            Self::WireResistance(stage) => Parameter::WireResistance(stage),
            Self::Piece(of_piece) => Parameter::Piece(of_piece),
            Self::FarLoad(stage) => Parameter::FarLoad(stage),
            Self::Branching(stage) => Parameter::Branching(stage),
            Self::Load => Parameter::Load,
        })
    }

    pub fn name(self, design: &Design) -> String {
        match self {
            Self::Gate(stage) => format!("type of gate {}", stage + 1),
            Self::Size(_) if self.parameter(design).is_some() => "driver’s resistance".into(),
            Self::Size(stage) => format!("size of gate {}", stage + 1),
            _ => self.parameter(design).map(Parameter::name).unwrap_or_default(),
        }
    }

    pub fn hint(self) -> &'static str {
        match self {
            Self::Gate(_) => "Such as inv, nand3, nor2, aoi22, !(AB+C), or g 2 p 4",
            Self::Size(1..) => "Type a size to fix it, or nothing for the best",
            _ => "Enter keeps it",
        }
    }

    /// What the field holds as it opens. The field must be in the design.
    pub fn text(self, analysis: &Analysis, units: &Units) -> String {
        let design = &analysis.design;
        match (self, self.parameter(design)) {
            (_, Some(parameter)) => {
                units.exact(parameter.quantity(), parameter.get(design).unwrap_or(0.0))
            }
            (Self::Size(stage), _) => analysis.size_words(stage, analysis.ule_sizes[stage], units),
            _ => match &design.stages[self.stage().unwrap_or(0)].gate {
                gate if gate.is_driver() => gate.label(),
                Gate::Custom { effort: given, .. } => {
                    format!("g {} p {}", effort(given.g), effort(given.p))
                }
                gate => gate.label(),
            },
        }
    }

    /// What typing this in the field means.
    pub fn edit(self, text: &str, analysis: &Analysis, units: &Units) -> Result<Edit> {
        let design = &analysis.design;
        let is_none = matches!(&*text.trim().to_ascii_lowercase(), "" | "none" | "free");
        match (self, self.parameter(design), self.selection()) {
            (Self::Size(stage), ..) if is_none => Ok(Edit::Set(Parameter::Size(stage), None)),
            (Self::Size(stage), None, _) => Ok(match typed_size(text, stage, analysis, units)? {
                PinnedSize::CinFf(cin_ff) => Edit::Set(Parameter::Cin(stage), Some(cin_ff)),
                PinnedSize::Size(size) | PinnedSize::Applied(size) => {
                    Edit::Set(Parameter::Size(stage), Some(size))
                }
            }),
            (Self::Piece(of_piece), Some(parameter), _)
                if is_none
                    && of_piece.value != WireValue::Length
                    && of_piece.value != WireValue::Resistance =>
            {
                Ok(Edit::Set(parameter, Some(0.0)))
            }
            (_, Some(_), Some(part)) if is_none => Ok(Edit::Remove(part)),
            (_, Some(parameter), _) => {
                Ok(Edit::Set(parameter, Some(quantity::parse(text, parameter.quantity(), units)?)))
            }
            (_, None, part) => {
                let stage = part.unwrap_or_default().stage;
                typed_gate(text, design, stage).map(|gate| Edit::Retype(stage, gate))
            }
        }
    }
}

/// A driver, or a cell of the gate's own family, is known by its label. A custom gate keeps its
/// name.
fn typed_gate(text: &str, design: &Design, stage: usize) -> Result<Gate> {
    let mut cells = gate_choices(design, stage)
        .into_iter()
        .filter(|(_, gate)| gate.cell().is_some() || gate.is_driver());
    if let Some((_, cell)) = cells.find(|(label, _)| label.eq_ignore_ascii_case(text.trim())) {
        return Ok(cell);
    }
    Ok(match (gate_named(text, &design.technology)?, &design.stages[stage].gate) {
        (Gate::Custom { name, effort }, Gate::Custom { name: old_name, .. })
            if name == "Custom" =>
        {
            Gate::Custom { name: old_name.clone(), effort }
        }
        (gate, _) => gate,
    })
}

/// By its name, its function, or its g and p.
pub fn gate_named(text: &str, technology: &Technology) -> Result<Gate> {
    if text.contains(['!', '~', '¬', '\'', '’', '(', '+', '&', '|', '^']) {
        return function::read(text, false).map(|gate| Gate::Built(gate.into()));
    }
    typed_path::read_gate(text, technology)
}

/// A size in the style on show. `×8` is always an x, and a number with a unit always a Cin.
pub fn typed_size(
    text: &str,
    stage: usize,
    analysis: &Analysis,
    units: &Units,
) -> Result<PinnedSize> {
    let as_size = quantity::parse(text, Quantity::Size, units).map(PinnedSize::Size);
    let as_cin = quantity::parse(text, Quantity::Capacitance, units).map(PinnedSize::CinFf);
    match (units.sizes, analysis.widths(stage, 1.0)) {
        _ if text.contains(['x', 'X', '×']) => as_size,
        _ if as_size.is_err() && as_cin.is_ok() => as_cin,
        (SizeStyle::Drive, _) => as_size,
        (SizeStyle::Widths, Some(unit)) => {
            let example = format!("{} / {}", trimmed(unit.pmos / unit.nmos * 4.0, 3), 4);
            let (pmos, nmos) = text
                .split_once('/')
                .ok_or_else(|| Error::new(format!("type both widths, as in {example}")))?;
            let pmos = quantity::parse(pmos, Quantity::Ratio, units)?;
            let nmos = quantity::parse(nmos, Quantity::Ratio, units)?;
            if (pmos * unit.nmos - nmos * unit.pmos).abs()
                > RATIO_TOLERANCE * (nmos * unit.pmos).abs()
            {
                return Err(Error::new(format!("this gate's widths keep the ratio of {example}")));
            }
            Ok(PinnedSize::CinFf(rounded(
                analysis.cin_ff(stage, (pmos + nmos) / (unit.pmos + unit.nmos)),
                12,
            )))
        }
        _ => as_cin,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::Piece;
    use ule_core::samples::sketch;
    use ule_report::samples::analysed;

    #[test]
    fn each_field_is_found_by_its_key_and_reads_its_own_text_back() {
        let text = "driver 2k wire 750 ohm 300 fF side 3, nand2 x3 b 2, aoi22 x5, load 9";
        let forked = "source wire 1 mm side 2 [r 5k c 3] wire 40 ohm 9 fF, inv x3, load 9";
        for design in [
            sketch(),
            typed_path::read(text, None).unwrap(),
            typed_path::read(forked, None).unwrap(),
        ] {
            let (analysis, units) = analysed(design);
            for (field, sizes) in Field::all(&analysis.design)
                .flat_map(|field| SizeStyle::ALL.map(|sizes| (field, sizes)))
            {
                let units = Units { sizes, ..units };
                assert_eq!(Field::from_key(&field.key()), Some(field));
                let edit = field.edit(&field.text(&analysis, &units), &analysis, &units).unwrap();
                let delay_ps = edit.apply(&analysis.design).unwrap().size().ule.delay_ps;
                assert!(
                    (delay_ps / analysis.sizing.ule.delay_ps - 1.0).abs() < 2e-3,
                    "{field:?} {sizes:?}"
                );
            }
        }
    }

    #[test]
    fn a_size_is_read_in_the_style_on_show_unless_it_says_otherwise() {
        let (analysis, units) = analysed(typed_path::read("inv nor2", None).unwrap());
        let read = |sizes, text| {
            typed_size(text, 1, &analysis, &Units { sizes, ..units }).map_err(|e| e.to_string())
        };
        assert_eq!(read(SizeStyle::Cin, "10"), Ok(PinnedSize::CinFf(10.0)));
        assert_eq!(read(SizeStyle::Cin, "x6"), Ok(PinnedSize::Size(6.0)));
        assert_eq!(read(SizeStyle::Drive, "10 λ"), Ok(PinnedSize::CinFf(10.0)));
        assert_eq!(read(SizeStyle::Widths, "8/2"), Ok(PinnedSize::CinFf(10.0)));
        assert_eq!(
            read(SizeStyle::Widths, "4/2"),
            Err("this gate's widths keep the ratio of 16 / 4".into())
        );
    }

    #[test]
    fn a_second_wire_goes_to_the_next_gate_and_never_changes_the_first() {
        let mut design = typed_path::read("inv inv, 65nm", None).unwrap();
        for _ in 0..2 {
            design = Piece::Wire
                .add_near(&design, Selection::gate(0), false)
                .unwrap()
                .apply(&design)
                .unwrap();
        }
        assert_eq!([0, 1].map(|stage| design.stages[stage].length_um()), [100.0, 100.0]);
        assert!(Piece::Wire.add_near(&design, Selection::gate(0), false).is_err());
        assert_eq!(Piece::Wire.add_to(&design, 0, false).apply(&design), Ok(design));
    }
}

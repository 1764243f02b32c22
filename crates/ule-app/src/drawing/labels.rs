//! The words and figures on the schematic.

use super::layout::{AXIS, Layout};
use super::svg::{Svg, Type};
use crate::charts::Ink;
use crate::editor::{Document, Field, Parameter};
use crate::exercises::{Row, rows};
use ule_core::formats::number::{counted, effort, rounded, short};
use ule_core::formats::text::shortened;
use ule_core::formats::units::{Quantity, Units};
use ule_core::model::{Gate, Wire};
use ule_report::analysis::Analysis;
use ule_report::gate::kind;
use ule_report::sizes::size_legend;

const NOTE_Y: f64 = 45.0;
const SECOND_LINE_Y: f64 = 200.0;

/// Other sizes to draw over ULE's, such as an algorithm's on its way.
#[derive(Debug, Clone, PartialEq, Default)]
pub struct Overlay {
    pub name: &'static str,
    /// One for each stage, where there is one.
    pub sizes: Vec<Option<f64>>,
    /// The stage that has just changed.
    pub active: Option<usize>,
    /// Each stage's output has the colour of its waveform.
    pub colours_stages: bool,
}

impl Overlay {
    pub(super) fn size(&self, stage: usize) -> Option<f64> {
        *self.sizes.get(stage)?
    }
}

/// What an exercise shows in place of its answers.
#[derive(Debug, Clone, PartialEq)]
pub struct Blanks {
    /// For each row that is a size chosen by hand: its stage, and what has been typed.
    by_hand: Vec<(usize, String)>,
}

impl Blanks {
    /// None unless the document hides its answers.
    pub fn of(document: &Document, analysis: &Analysis) -> Option<Self> {
        let exercise = document.exercise.as_ref().filter(|_| document.hides_answers())?;
        let typed = |(index, row): (usize, Row)| match row {
            Row::ByHand(stage) => Some((stage, document.view.attempt.answer(index).to_owned())),
            Row::Ask(_) => None,
        };
        Some(Self {
            by_hand: rows(exercise, analysis).into_iter().enumerate().filter_map(typed).collect(),
        })
    }

    /// The row that a value on the drawing answers, and what has been typed in it.
    pub fn answer(&self, field: Field) -> Option<(usize, &str)> {
        let row = self.by_hand.iter().position(|(stage, _)| field == Field::Size(*stage))?;
        Some((row, &self.by_hand[row].1))
    }
}

/// The line under the drawing, in rich text.
pub fn drawing_legend(
    document: &Document,
    analysis: &Analysis,
    units: &Units,
    has_words: bool,
) -> String {
    if !has_words {
        return "At this zoom the path is too small to show its values.".into();
    }
    let more = if document.hides_answers() {
        ""
    } else if document.is_placeholder() {
        " **The first gate that you click above replaces this inverter.**"
    } else if analysis.le_sizes != analysis.ule_sizes {
        " Dashed gates are LE’s. Click an underlined value to change it, or drag a wire’s end."
    } else {
        " Click an underlined value to change it."
    };
    size_legend(units) + more
}

pub(super) struct Labels<'a> {
    pub analysis: &'a Analysis,
    pub layout: &'a Layout,
    pub units: &'a Units,
    pub overlay: Option<&'a Overlay>,
    pub blanks: Option<&'a Blanks>,
    /// Its values can be typed over.
    pub is_live: bool,
    /// LE's sizes are ULE's, so only one is written, with the gate's g and p.
    pub is_classic: bool,
}

impl Labels<'_> {
    fn value(&self, svg: &mut Svg, field: Field, text: &str, ink: Ink, style: Type) {
        let Some(place) = self.layout.place(field) else { return };
        match self.is_live && self.blanks.is_none_or(|blanks| blanks.answer(field).is_some()) {
            true => svg.editable(&field.key(), text, place, ink, style),
            false => svg.text(text, place, ink, style),
        }
    }

    pub fn ends(&self, svg: &mut Svg) {
        svg.text("in", (21.0, AXIS + 4.0), Ink::Muted, Type::SMALL.anchored("end"));
        svg.text("load", (self.layout.load + 4.0, AXIS - 10.0), Ink::Muted, Type::SMALL);
        self.value(
            svg,
            Field::Load,
            &self.units.load(self.analysis.design.load_ff),
            Ink::Text,
            Type::PLAIN,
        );
    }

    pub fn stage(&self, svg: &mut Svg, index: usize) {
        let stage = &self.analysis.design.stages[index];
        let x = self.layout.slots[index].gate + 3.0;
        let instance =
            stage.gate.cell().and_then(|gate| gate.instance.as_deref()).or(stage.name.as_deref());
        let instance = instance.map(|path| path.rsplit('/').next().unwrap_or(path));
        let held = self
            .restraint(index)
            .filter(|_| self.is_classic || self.analysis.chain.links[index].is_free());
        let built = if let Gate::Built(gate) = &stage.gate {
            let input = &gate.inputs[usize::from(stage.pin)];
            Some(
                kind(gate)
                    .map_or_else(|| format!("input {input}"), |kind| format!("{kind}, {input}")),
            )
        } else {
            None
        };
        if let Some(note) = stage
            .is_fixed_in_place
            .then_some("fixed in place")
            .or(instance)
            .or(built.as_deref())
            .or(held)
        {
            svg.text(&shortened(note, 17), (x, NOTE_Y), Ink::Muted, Type::SMALL);
        }
        let name = format!("{}\u{2002}{}", index + 1, shortened(&stage.gate.label(), 13));
        self.value(svg, Field::Gate(index), &name, Ink::Text, Type::BOLD);
        let ink = if self.analysis.chain.links[index].is_free() { Ink::Ule } else { Ink::Text };
        self.value(svg, Field::Size(index), &self.size(index), ink, Type::BOLD);
        let (below, ink) = self.second_line(index);
        svg.text(
            &below,
            (x, SECOND_LINE_Y),
            ink,
            if self.is_classic { Type::SMALL } else { Type::PLAIN },
        );
        self.wiring(svg, index);
    }

    /// What holds a gate's size, if anything does.
    fn restraint(&self, index: usize) -> Option<&'static str> {
        let stage = &self.analysis.design.stages[index];
        let link = &self.analysis.chain.links[index];
        let size = self.analysis.ule_sizes[index];
        match link.is_free() {
            false if stage.is_applied() && stage.is_clocked() => Some("launches"),
            false if stage.is_applied() => Some("size applied"),
            false if self.blanks.is_some() => Some("size given"),
            false => Some("size pinned"),
            true if self.blanks.is_some() => None,
            true if size <= link.min_size => Some("least allowed"),
            true => (size >= link.max_size).then_some("most allowed"),
        }
    }

    fn size(&self, index: usize) -> String {
        let words = self.analysis.size_words(index, self.analysis.ule_sizes[index], self.units);
        match (self.analysis.chain.links[index].is_free(), self.blanks) {
            (true, Some(blanks)) => {
                let typed = blanks
                    .answer(Field::Size(index))
                    .map(|(_, text)| text.trim())
                    .filter(|text| !text.is_empty());
                shortened(typed.unwrap_or("?"), 13)
            }
            (true, None) if !self.is_classic => format!("ULE {words}"),
            _ if self.analysis.design.stages[index].is_given_driver() => self.resistance(index),
            _ => words,
        }
    }

    fn resistance(&self, index: usize) -> String {
        let r_ohm =
            1000.0 * self.analysis.chain.links[index].unit_kohm / self.analysis.ule_sizes[index];
        self.units.short(
            Quantity::Resistance,
            Parameter::DriveResistance(index).get(&self.analysis.design).unwrap_or(r_ohm),
        )
    }

    fn second_line(&self, index: usize) -> (String, Ink) {
        let analysis = self.analysis;
        let technology = &analysis.design.technology;
        let stage = &analysis.design.stages[index];
        let link = &analysis.chain.links[index];
        let words = |name: &str, size: f64| {
            format!("{name} {}", analysis.size_words(index, size, self.units))
        };
        if let Some((overlay, size)) =
            self.overlay.and_then(|overlay| Some((overlay, overlay.size(index)?)))
        {
            return (words(overlay.name, size), Ink::Trial);
        }
        let mut of_gate = technology.input(&stage.gate, stage.pin).0;
        if self.blanks.is_none() && analysis.design.has_unlike_edges() {
            // Those of the edge that the path is sized for.
            of_gate.g = link.unit_kohm * link.unit_cin_ff / technology.tau_ps();
            of_gate.p = link.parasitic_ps / technology.tau_ps();
        }
        // Fitted figures have more digits than fit under a gate.
        let is_fitted = technology.fit.is_some() && self.blanks.is_none();
        let [g, p] = [of_gate.g, of_gate.p]
            .map(|value| effort(if is_fitted { rounded(value, 2) } else { value }));
        let efforts = format!("g = {g}, p = {p}");
        // A standard gate's g and p may be what an exercise asks for.
        let is_standard = matches!(stage.gate, Gate::Built(_))
            || stage.gate.topology().is_some() && technology.fit.is_none();
        let text = match (link.is_free(), stage.cell_size(technology)) {
            _ if stage.gate == Gate::Source => "ideal".into(),
            _ if stage.is_given_driver() => "a resistance".into(),
            (false, None) if of_gate.p == 0.0 && analysis.has_wires() => {
                format!("{}, p = 0", self.resistance(index))
            }
            _ if self.blanks.is_some() && !is_standard => efforts,
            (true, _) if self.blanks.is_some() => String::new(),
            (true, Some(size)) => words("cell", size),
            _ if self.is_classic => {
                if self.blanks.is_some() {
                    String::new()
                } else {
                    efforts
                }
            }
            (true, None) => return (words("LE", analysis.le_sizes[index]), Ink::Le),
            (false, _) => self.restraint(index).unwrap_or_default().into(),
        };
        (text, Ink::Muted)
    }

    fn wiring(&self, svg: &mut Svg, index: usize) {
        let stage = &self.analysis.design.stages[index];
        let units = self.units;
        let slot = &self.layout.slots[index];
        let rc = self.analysis.design.technology.wire_rc(stage.wire);
        let resistance = units.short(Quantity::Resistance, rc.r_ohm);
        match stage.wire {
            None => {}
            Some(Wire::Lumped(_)) => {
                self.value(svg, Field::Wire(index), &units.load(rc.c_ff), Ink::Text, Type::PLAIN);
                self.value(svg, Field::WireResistance(index), &resistance, Ink::Text, Type::SMALL);
            }
            Some(Wire::Routed { length_um, .. }) => {
                self.value(
                    svg,
                    Field::Wire(index),
                    &units.length(length_um),
                    Ink::Text,
                    Type::PLAIN,
                );
                let width = stage
                    .wire
                    .and_then(Wire::width_um)
                    .map(|width_um| format!("{} wide", units.length(width_um)));
                let totals =
                    width.unwrap_or_else(|| format!("{resistance} · {}", units.load(rc.c_ff)));
                if (self.blanks.is_none() || stage.wire.and_then(Wire::width_um).is_some())
                    && totals.chars().count() as f64 * 6.4 < slot.wire_end - slot.wire_start
                {
                    svg.text(
                        &totals,
                        ((slot.wire_start + slot.wire_end) / 2.0, AXIS + 25.0),
                        Ink::Muted,
                        Type::SMALL,
                    );
                }
            }
        }
        self.pieces(svg, index);
        self.value(
            svg,
            Field::NearLoad(index),
            &units.load(stage.near_load_ff),
            Ink::Text,
            Type::SMALL,
        );
        self.value(
            svg,
            Field::FarLoad(index),
            &units.load(stage.far_load_ff),
            Ink::Text,
            Type::SMALL,
        );
        self.value(
            svg,
            Field::Branching(index),
            &format!("b = {}", short(stage.branching)),
            Ink::Text,
            Type::SMALL,
        );
    }

    fn pieces(&self, svg: &mut Svg, index: usize) {
        let design = &self.analysis.design;
        let slot = &self.layout.slots[index];
        let Some(tree) = &design.stages[index].tree else { return };
        if slot.tree.is_none() {
            let place = ((slot.wire_start + slot.wire_end) / 2.0, AXIS - 15.0);
            return svg.text(&counted(tree.pieces.len(), "piece"), place, Ink::Text, Type::PLAIN);
        }
        for field in (0..tree.pieces.len())
            .flat_map(|piece| Field::of_piece(index, piece))
            .filter(|field| field.is_in(design))
        {
            let Some(parameter) = field.parameter(design) else { continue };
            let text = self.units.short(parameter.quantity(), parameter.get(design).unwrap_or(0.0));
            self.value(svg, field, &text, Ink::Text, Type::SMALL);
        }
    }

    pub fn describe(&self, index: usize) -> String {
        let design = &self.analysis.design;
        let stage = &design.stages[index];
        let wire = match stage.wire {
            None => stage.tree.as_ref().map_or("no wire".into(), |tree| {
                format!("a wire of {}", counted(tree.pieces.len(), "piece"))
            }),
            Some(Wire::Routed { length_um, .. }) => {
                format!("{} of wire", self.units.length(length_um))
            }
            Some(Wire::Lumped(rc)) => format!("a wire of {}", self.units.load(rc.c_ff)),
        };
        let branching = if stage.branching > 1.0 {
            format!("branching {}", short(stage.branching))
        } else {
            String::new()
        };
        let parts =
            [stage.gate.label(), self.size(index), self.second_line(index).0, wire, branching];
        let parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
        format!("Gate {} of {}: {}.", index + 1, design.stages.len(), parts.join(", "))
    }
}

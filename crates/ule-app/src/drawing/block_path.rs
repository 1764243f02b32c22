//! One path of a block, with its wires and their other sinks.

use super::svg::{Pen, Svg, Type};
use super::symbols::{Look, Symbol};
use crate::charts::{Ink, Theme};
use ule_core::formats::text::escape_markup;
use ule_core::model::Topology;

const AXIS: f64 = 66.0;
const GATE_WIDTH: f64 = 76.0;
const WIRE_WIDTH: f64 = 104.0;
const SINK_PITCH: f64 = 22.0;
const HEIGHT: f64 = 198.0;
const MARGIN: f64 = 14.0;
const LINE: Pen = Pen::new(Ink::Muted, 1.2);

/// The standard gate with a cell's logic, and whether the cell is its complement.
pub type Shape = Option<(Topology, bool)>;

/// A port, or a cell that can be chosen by its number.
pub struct DrawnGate {
    pub number: Option<usize>,
    pub name: String,
    pub cell: String,
    pub shape: Shape,
    /// What has been changed in it.
    pub remark: Option<String>,
    pub is_selected: bool,
}

pub struct DrawnSink {
    pub gate: DrawnGate,
    /// How far along the path's wire it forks off.
    pub share: f64,
    pub slack: String,
    pub fails: bool,
}

/// A gate and the wire after it. The last has no wire.
pub struct DrawnStage {
    pub gate: DrawnGate,
    pub delay: String,
    pub wire: String,
    pub wire_ff: f64,
    pub sinks: Vec<DrawnSink>,
    pub more_sinks: usize,
}

/// Its end tells one instance from another.
fn tail(name: &str, most: usize) -> String {
    let count = name.chars().count();
    if count <= most {
        name.into()
    } else {
        "…".chars().chain(name.chars().skip(count + 1 - most)).collect()
    }
}

/// Whatever `draw` puts down can be clicked, within a box.
fn pressable(
    svg: &mut Svg,
    gate: &DrawnGate,
    ((x, y), size): ((f64, f64), (f64, f64)),
    draw: impl FnOnce(&mut Svg),
) {
    let words = escape_markup(&format!("{}, {}", gate.name, gate.cell));
    match gate.number {
        Some(number) => svg.raw(format_args!(
            "<g data-gate=\"{number}\" role=\"button\" tabindex=\"0\" aria-pressed=\"{}\"><title>{words}</title>",
            gate.is_selected
        )),
        None => svg.raw(format_args!("<g><title>{words}</title>")),
    }
    svg.raw(format_args!(
        "<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{}\" height=\"{}\" rx=\"8\" fill=\"none\"/>",
        size.0, size.1
    ));
    if gate.is_selected {
        svg.rect((x, y), size, 8.0, Ink::Highlight);
    }
    draw(svg);
    svg.raw(format_args!("</g>"));
}

fn draw_gate(svg: &mut Svg, gate: &DrawnGate, x: f64) {
    pressable(svg, gate, ((x - GATE_WIDTH / 2.0 - 6.0, 2.0), (GATE_WIDTH + 12.0, 114.0)), |svg| {
        let ink = if gate.remark.is_some() { Ink::Ule } else { Ink::Text };
        svg.text(&tail(&gate.name, 16), (x, 19.0), Ink::Text, Type { size: 13.0, ..Type::BOLD });
        svg.text(gate.remark.as_deref().unwrap_or_default(), (x, 34.0), Ink::Muted, Type::SMALL);
        svg.path(format_args!("M{:.1} {AXIS}h{GATE_WIDTH}", x - GATE_WIDTH / 2.0), LINE);
        let outline = match gate.number {
            Some(_) => {
                Symbol { look: Look::of_cell(gate.shape), centre: (x, AXIS), half: 22.0 }.outline()
            }
            None => format!("M{:.1} {:.1}h22l9 9l-9 9h-22Z", x - 15.0, AXIS - 9.0),
        };
        svg.path(outline, Pen::new(ink, 2.0).filled(Ink::Paper));
        svg.text(&tail(&gate.cell, 15), (x, AXIS + 42.0), ink, Type { size: 13.0, ..Type::PLAIN });
    });
}

fn draw_wire(svg: &mut Svg, stage: &DrawnStage, left: f64) {
    let middle = left + WIRE_WIDTH / 2.0;
    let rows = || {
        stage
            .sinks
            .iter()
            .enumerate()
            .map(|(row, sink)| (AXIS + 64.0 + row as f64 * SINK_PITCH, sink))
    };
    // A sink forks off left of the words under the wire.
    let fork = |sink: &DrawnSink| left + 2.0 + 16.0 * sink.share;
    for (y, sink) in rows() {
        svg.path(format_args!("M{:.1} {AXIS}V{y:.1}H{:.1}", fork(sink), left + 34.0), LINE);
    }
    svg.path(
        format_args!("M{left:.1} {AXIS}h{WIRE_WIDTH}"),
        // A heavier wire is thicker, by the root so that a wide range shows.
        Pen::new(Ink::Teal, (1.5 + 0.6 * stage.wire_ff.sqrt()).min(9.0)),
    );
    svg.text(&stage.delay, (middle, AXIS - 12.0), Ink::Text, Type::SMALL);
    for (line, words) in stage.wire.split('\n').enumerate() {
        svg.text(words, (middle + 6.0, AXIS + 19.0 + 14.0 * line as f64), Ink::Muted, Type::SMALL);
    }
    for (y, sink) in rows() {
        pressable(svg, &sink.gate, ((left + 24.0, y - 11.0), (96.0, SINK_PITCH)), |svg| {
            let symbol = Symbol {
                look: Look::of_cell(sink.gate.shape),
                centre: (left + 40.0, y),
                half: 8.0,
            };
            svg.path(symbol.outline(), Pen::new(Ink::Muted, 1.4).filled(Ink::Paper));
            svg.text(
                &sink.slack,
                (left + 60.0, y + 4.0),
                if sink.fails { Ink::Trial } else { Ink::Teal },
                Type::SMALL.anchored("start"),
            );
        });
    }
    if stage.more_sinks > 0 {
        let y = AXIS + 68.0 + stage.sinks.len() as f64 * SINK_PITCH;
        svg.text(
            &format!("and {} more", stage.more_sinks),
            (left + 30.0, y),
            Ink::Muted,
            Type::SMALL.anchored("start"),
        );
    }
}

pub(crate) fn block_path(stages: &[DrawnStage], theme: Theme) -> String {
    let mut svg = Svg::new(theme);
    let centre =
        |index: usize| MARGIN + 30.0 + GATE_WIDTH / 2.0 + index as f64 * (GATE_WIDTH + WIRE_WIDTH);
    for (index, stage) in stages.iter().enumerate() {
        // In a group, so that a change to one stage leaves the rest of the drawing alone.
        svg.group(0.0, |svg| {
            draw_gate(svg, &stage.gate, centre(index));
            if index + 1 < stages.len() {
                draw_wire(svg, stage, centre(index) + GATE_WIDTH / 2.0);
            }
        });
    }
    svg.finish(
        (0.0, 0.0),
        (centre(stages.len().saturating_sub(1)) + GATE_WIDTH + MARGIN, HEIGHT),
        0.92,
    )
}

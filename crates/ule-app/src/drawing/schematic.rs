//! Draws a sized path.

use super::forked_wire::pen_for;
use super::labels::{Blanks, Labels, Overlay};
use super::layout::{AXIS, GATE_SLOT, HEIGHT, HUNG_SLOT, Layout};
use super::svg::{Pen, Svg, circle};
use super::symbols::{Look, Symbol, capacitor};
use crate::charts::{Ink, Theme};
use crate::editor::{Document, Part, Selection};
use ule_core::formats::units::Units;
use ule_report::analysis::Analysis;

const LINE: Pen = Pen::new(Ink::Text, 1.5);
/// Below this magnification words cannot be read, and are left out.
pub const LEAST_ZOOM_FOR_WORDS: f64 = 0.45;
/// The size that fills a gate's slot, unless the path has a larger one.
const FULL_SIZE: f64 = 120.0;
const FULL_HALF: f64 = 52.0;

/// A symbol's height goes as this power of its size. By eye: sizes a hundred times apart must both
/// fit a slot and be told apart.
const SIZE_EXPONENT: f64 = 0.27;
/// Where sizes are hidden, every gate is drawn at this one.
const HIDDEN_SIZE: f64 = 12.0;

pub struct Schematic<'a> {
    pub analysis: &'a Analysis,
    pub layout: &'a Layout,
    pub units: &'a Units,
    pub theme: Theme,
    /// With a selection come the handles.
    pub selection: Option<Selection>,
    pub overlay: Option<&'a Overlay>,
    /// Of an exercise whose answers are hidden.
    pub blanks: Option<&'a Blanks>,
    /// The x at which something would be dropped.
    pub marker: Option<f64>,
}

/// A small picture of the start of a path, without words.
pub fn thumbnail(analysis: &Analysis, theme: Theme) -> String {
    small_picture(analysis, None, theme)
}

/// The same, with an exercise's answers hidden.
pub fn document_thumbnail(document: &Document, theme: Theme) -> String {
    let analysis = Analysis::new(document.design.clone());
    small_picture(&analysis, Blanks::of(document, &analysis).as_ref(), theme)
}

fn small_picture(analysis: &Analysis, blanks: Option<&Blanks>, theme: Theme) -> String {
    const WIDEST: f64 = 1000.0;
    const HALF_HEIGHT: f64 = 56.0;
    let layout = Layout::new(&analysis.design);
    let units = Units::natural(&analysis.design.technology);
    let mut svg = Svg::new(theme).bolder(2.0);
    let width = layout.width.min(WIDEST);
    Schematic { blanks, ..Schematic::still(analysis, &layout, &units, theme) }
        .shapes(&mut svg, 0.0, width, false);
    svg.finish((0.0, AXIS - HALF_HEIGHT), (width, 2.0 * HALF_HEIGHT), 0.25)
}

impl<'a> Schematic<'a> {
    /// With nothing on it but the path.
    pub fn still(
        analysis: &'a Analysis,
        layout: &'a Layout,
        units: &'a Units,
        theme: Theme,
    ) -> Self {
        Self {
            analysis,
            layout,
            units,
            theme,
            selection: None,
            overlay: None,
            blanks: None,
            marker: None,
        }
    }

    /// The whole path, on paper.
    pub fn to_file(&self, zoom: f64) -> String {
        let mut svg = Svg::new(self.theme);
        svg.rect((0.0, 0.0), (self.layout.width, self.layout.height), 0.0, Ink::Paper);
        self.draw(svg, 0.0, self.layout.width, zoom)
    }

    /// The `width` units from x = `left`. Only what is in view is drawn.
    pub fn window(&self, left: f64, width: f64, zoom: f64) -> String {
        self.draw(Svg::new(self.theme), left, width, zoom)
    }

    fn draw(&self, mut svg: Svg, left: f64, width: f64, zoom: f64) -> String {
        self.shapes(&mut svg, left, width, zoom >= LEAST_ZOOM_FOR_WORDS);
        svg.finish((left, 0.0), (width, self.layout.height), zoom)
    }

    fn shapes(&self, svg: &mut Svg, left: f64, width: f64, has_words: bool) {
        let layout = self.layout;
        let labels = self.labels();
        let overlaid = self.overlay.into_iter().flat_map(|overlay| overlay.sizes.iter().flatten());
        let full_size = self
            .analysis
            .ule_sizes
            .iter()
            .chain(&self.analysis.le_sizes)
            .chain(overlaid)
            .fold(FULL_SIZE, |a, &b| a.max(b));
        if let Some(selection) =
            self.overlay.and_then(|overlay| overlay.active).map(Selection::gate).or(self.selection)
        {
            self.highlight(svg, selection);
        }
        svg.path(
            format_args!("M{:.1} {AXIS}H{:.1}", left.max(26.0), layout.load.min(left + width)),
            LINE,
        );
        for stage in layout.stage_at(left - GATE_SLOT)..=layout.stage_at(left + width + GATE_SLOT) {
            svg.group(layout.slots[stage].start, |svg| {
                self.gate(svg, stage, full_size);
                self.wiring(svg, stage);
                if has_words {
                    labels.stage(svg, stage);
                }
            });
        }
        let has_load = self.analysis.design.load_ff > 0.0;
        svg.path(
            if has_load {
                capacitor((layout.load, AXIS), 24.0)
            } else {
                circle((layout.load + 3.0, AXIS), 3.0)
            },
            LINE,
        );
        if has_words {
            labels.ends(svg);
        }
        if let Some(x) = self.marker {
            svg.path(
                format_args!("M{x:.1} {:.1}v96m-6 0h12m0 -96h-12", AXIS - 48.0),
                Pen::new(Ink::Trial, 3.0),
            );
        }
    }

    fn labels(&self) -> Labels<'a> {
        let Self { analysis, layout, units, overlay, blanks, .. } = *self;
        Labels {
            analysis,
            layout,
            units,
            overlay,
            blanks,
            is_live: self.selection.is_some(),
            is_classic: analysis.is_classic(),
        }
    }

    /// The selected stage in words, for a screen reader.
    pub fn describe(&self, stage: usize) -> String {
        self.labels().describe(stage)
    }

    fn highlight(&self, svg: &mut Svg, Selection { stage, part }: Selection) {
        let Some(slot) = self.layout.slots.get(stage) else { return };
        let hung = |x: Option<f64>, top: f64| {
            x.map(|x| ((x - HUNG_SLOT / 2.0 - 2.0, top), (HUNG_SLOT + 4.0, 76.0)))
        };
        let area = match part {
            Part::Gate => None,
            Part::Wire => Some((
                (slot.wire_start - 6.0, AXIS - 34.0),
                (slot.wire_end - slot.wire_start + 18.0, 68.0),
            )),
            Part::Piece(piece) => slot.tree.as_ref().and_then(|tree| tree.area(piece)),
            Part::NearLoad => hung(slot.near_load, AXIS - 10.0),
            Part::FarLoad => hung(slot.far_load, AXIS - 10.0),
            Part::Branch => hung(slot.branch, AXIS - 66.0),
        };
        let (corner, size) =
            area.unwrap_or(((slot.start - 2.0, 8.0), (GATE_SLOT + 4.0, HEIGHT - 14.0)));
        svg.rect(corner, size, 9.0, Ink::Highlight);
    }

    fn gate(&self, svg: &mut Svg, stage: usize, full_size: f64) {
        let analysis = self.analysis;
        let gate = &analysis.design.stages[stage].gate;
        let look = Look::of_gate(gate);
        let slot = &self.layout.slots[stage];
        let symbol = |size: f64| Symbol {
            look,
            centre: (slot.gate - slot.start, AXIS),
            // In steps too fine to see, which leave most gates as they are in one step of a drag.
            half: (2.0 * FULL_HALF * (size / full_size).powf(SIZE_EXPONENT)).round().max(16.0)
                / 2.0,
        };
        let hidden = Symbol {
            half: FULL_HALF * (HIDDEN_SIZE / FULL_SIZE).powf(SIZE_EXPONENT),
            ..symbol(1.0)
        };
        let ule = if self.blanks.is_some() || gate.is_driver() {
            hidden
        } else {
            symbol(analysis.ule_sizes[stage])
        };
        let is_free = analysis.chain.links[stage].is_free();
        svg.path(ule.side_inputs(), Pen::new(Ink::Muted, 1.3));
        svg.path(
            ule.outline(),
            Pen::new(if is_free { Ink::Ule } else { Ink::Text }, 2.2).filled(Ink::Paper),
        );
        if let Some(size) = self.overlay.and_then(|overlay| overlay.size(stage)) {
            svg.path(symbol(size).outline(), Pen::new(Ink::Trial, 2.2));
        } else if is_free
            && self.blanks.is_none()
            && !gate.is_driver()
            && analysis.le_sizes[stage] != analysis.ule_sizes[stage]
        {
            svg.path(symbol(analysis.le_sizes[stage]).outline(), Pen::new(Ink::Le, 1.7));
        }
    }

    fn wiring(&self, svg: &mut Svg, index: usize) {
        let stage = &self.analysis.design.stages[index];
        let slot = &self.layout.slots[index];
        let [wire_start, wire_end] = [slot.wire_start, slot.wire_end].map(|x| x - slot.start);
        let [near_load, far_load, branch] =
            [slot.near_load, slot.far_load, slot.branch].map(|x| Some(x? - slot.start));
        let ink =
            self.overlay.filter(|overlay| overlay.colours_stages).map(|_| Ink::of_stage(index));
        match (&slot.tree, &stage.tree, stage.wires().next().map(|wire| pen_for(wire, ink))) {
            (Some(layout), Some(tree), _) => svg.group(0.0, |svg| layout.draw(svg, tree, ink)),
            (.., pen) => {
                if let Some(pen) = pen {
                    svg.path(format_args!("M{:.1} {AXIS}H{:.1}", wire_start + 3.0, wire_end), pen);
                } else if let Some(ink) = ink {
                    // With no wire, the colour reaches out on both sides of the handle.
                    svg.path(format_args!("M{:.1} {AXIS}h28", wire_end - 14.0), Pen::new(ink, 4.0));
                }
            }
        }
        for x in [near_load, far_load].into_iter().flatten() {
            svg.path(capacitor((x, AXIS), 24.0) + &circle((x, AXIS), 1.6), LINE);
        }
        if let Some(x) = branch {
            let copies = (stage.branching.ceil() as usize - 1).min(2);
            let fork = |copy: usize| {
                format!("M{:.1} {AXIS}v-{}h9v-6l11 6l-11 6v-6", x - 8.0, 20 + 16 * copy)
            };
            svg.path(
                (0..copies).map(fork).collect::<String>() + &circle((x - 8.0, AXIS), 1.6),
                LINE,
            );
        }
        if self.selection.is_some() && self.blanks.is_none() && !slot.is_forked {
            let radius = if stage.wire.is_some() { 6.5 } else { 4.5 };
            svg.raw(format_args!("<g data-handle=\"{}\">", index + 1));
            svg.path(
                circle((wire_end, AXIS), radius),
                Pen::new(Ink::Muted, 1.6).filled(Ink::Paper),
            );
            svg.raw(format_args!("</g>"));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde_json::json;
    use ule_core::samples::path;
    use ule_report::samples::analysed;

    #[test]
    fn a_name_stays_text_and_only_what_is_in_view_is_drawn() {
        let mut stages = vec![json!({"gate": "nand2"}); 5000];
        stages[0] = json!({"gate": {"name": "<b>&\"", "g": 1, "p": 1}, "size": 1});
        let (analysis, units) = analysed(path("ule-65nm", stages.into(), 10.0));
        let svg = Schematic::still(&analysis, &Layout::new(&analysis.design), &units, Theme::Light)
            .window(0.0, 1000.0, 1.0);
        assert!(svg.contains("&lt;b&gt;&amp;&quot;") && !svg.contains("<b>"));
        assert!((7..12).contains(&svg.matches("NAND2").count()));
    }
}

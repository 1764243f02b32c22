//! Draws a sized path.

use super::layout::{AXIS, GATE_SLOT, HEIGHT, HUNG_SLOT, Layout, Slot};
use super::svg::{Pen, Svg, Type, circle};
use super::symbols::{Look, Symbol, capacitor};
use crate::analysis::Analysis;
use crate::charts::{Ink, Theme};
use crate::editor::{Part, Selection};
use crate::formats::number::{short, size};
use crate::formats::text::shortened;
use crate::formats::units::{Quantity, UnitSystem, Units};
use crate::model::Wire;

const LINE: Pen = Pen::new(Ink::Text, 1.5);
/// Below this magnification words cannot be read, and are left out.
const LEAST_ZOOM_FOR_WORDS: f64 = 0.45;
/// The size that fills a gate's slot, unless the path has a larger one.
const FULL_SIZE: f64 = 120.0;
const FULL_HALF: f64 = 52.0;

/// Other sizes to draw over ULE's, such as an algorithm's on its way.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Overlay {
    pub name: &'static str,
    /// One for each stage, where there is one.
    pub sizes: Vec<Option<f64>>,
    /// The stage that has just changed.
    pub active: Option<usize>,
}

pub(crate) struct Schematic<'a> {
    pub analysis: &'a Analysis,
    pub layout: &'a Layout,
    pub units: &'a Units,
    pub theme: Theme,
    /// With a selection come the handles.
    pub selection: Option<Selection>,
    pub overlay: Option<&'a Overlay>,
    /// The x at which something would be dropped.
    pub marker: Option<f64>,
}

/// A small picture of the start of a path, without words.
pub(crate) fn thumbnail(analysis: &Analysis, theme: Theme) -> String {
    const WIDEST: f64 = 1000.0;
    const HALF_HEIGHT: f64 = 56.0;
    let layout = Layout::new(&analysis.design);
    let units = Units::natural(&analysis.design.technology);
    let mut svg = Svg::new(theme).bolder(2.0);
    let width = layout.width.min(WIDEST);
    Schematic::still(analysis, &layout, &units, theme).shapes(&mut svg, 0.0, width, false);
    svg.finish((0.0, AXIS - HALF_HEIGHT), (width, 2.0 * HALF_HEIGHT), 0.25)
}

impl<'a> Schematic<'a> {
    /// With nothing on it but the path.
    pub fn still(analysis: &'a Analysis, layout: &'a Layout, units: &'a Units, theme: Theme) -> Self {
        Self { analysis, layout, units, theme, selection: None, overlay: None, marker: None }
    }

    /// The whole path, on paper.
    pub fn to_file(&self, zoom: f64) -> String {
        let mut svg = Svg::new(self.theme);
        svg.rect((0.0, 0.0), (self.layout.width, HEIGHT), 0.0, Ink::Paper);
        self.draw(svg, 0.0, self.layout.width, zoom)
    }

    /// The `width` units from x = `left`. Only what is in view is drawn.
    pub fn window(&self, left: f64, width: f64, zoom: f64) -> String {
        self.draw(Svg::new(self.theme), left, width, zoom)
    }

    fn draw(&self, mut svg: Svg, left: f64, width: f64, zoom: f64) -> String {
        self.shapes(&mut svg, left, width, zoom >= LEAST_ZOOM_FOR_WORDS);
        svg.finish((left, 0.0), (width, HEIGHT), zoom)
    }

    fn shapes(&self, svg: &mut Svg, left: f64, width: f64, has_words: bool) {
        let layout = self.layout;
        let overlaid = self.overlay.into_iter().flat_map(|overlay| overlay.sizes.iter().flatten());
        let full_size = self
            .analysis
            .ule_sizes
            .iter()
            .chain(&self.analysis.le_sizes)
            .chain(overlaid)
            .fold(FULL_SIZE, |a, &b| a.max(b));
        if let Some(selection) = self.overlay.and_then(|overlay| overlay.active).map(Selection::gate).or(self.selection)
        {
            self.highlight(svg, selection);
        }
        svg.path(format_args!("M{:.1} {AXIS}H{:.1}", left.max(26.0), layout.load.min(left + width)), LINE);
        for stage in layout.stage_at(left - GATE_SLOT)..=layout.stage_at(left + width + GATE_SLOT) {
            self.gate(svg, stage, full_size);
            self.wiring(svg, stage);
            if has_words {
                self.gate_words(svg, stage);
                self.wiring_words(svg, stage);
            }
        }
        svg.path(capacitor((layout.load, AXIS), 24.0), LINE);
        if has_words {
            svg.text("in", (21.0, AXIS + 4.0), Ink::Muted, Type::SMALL.anchored("end"));
            svg.text("load", (layout.load + 4.0, AXIS - 10.0), Ink::Muted, Type::SMALL);
            svg.text(
                &self.units.load(self.analysis.design.load_ff),
                (layout.load, AXIS + 57.0),
                Ink::Muted,
                Type::SMALL,
            );
        }
        if let Some(x) = self.marker {
            svg.path(format_args!("M{x:.1} {:.1}v96m-6 0h12m0 -96h-12", AXIS - 48.0), Pen::new(Ink::Trial, 3.0));
        }
    }

    fn highlight(&self, svg: &mut Svg, Selection { stage, part }: Selection) {
        let Some(slot) = self.layout.slots.get(stage) else { return };
        let hung = |x: Option<f64>, top: f64| x.map(|x| ((x - HUNG_SLOT / 2.0 - 2.0, top), (HUNG_SLOT + 4.0, 76.0)));
        let area = match part {
            Part::Gate => None,
            Part::Wire => Some(((slot.wire_start - 6.0, AXIS - 34.0), (slot.wire_end - slot.wire_start + 18.0, 68.0))),
            Part::NearLoad => hung(slot.near_load, AXIS - 10.0),
            Part::FarLoad => hung(slot.far_load, AXIS - 10.0),
            Part::Branch => hung(slot.branch, AXIS - 66.0),
        };
        let (corner, size) = area.unwrap_or(((slot.start - 2.0, 8.0), (GATE_SLOT + 4.0, HEIGHT - 14.0)));
        svg.rect(corner, size, 9.0, Ink::Highlight);
    }

    fn gate(&self, svg: &mut Svg, stage: usize, full_size: f64) {
        let analysis = self.analysis;
        let gate = &analysis.design.stages[stage].gate;
        let topology = gate.cell().map_or(gate.topology(), |cell| cell.family.shape);
        let look = topology.map_or(Look::BOX, |topology| Look::of(&topology.networks()));
        let look = if gate.cell().is_some_and(|cell| cell.family.is_complement) { look.complement() } else { look };
        let symbol = |size: f64| Symbol {
            look,
            centre: (self.layout.slots[stage].gate, AXIS),
            half: (FULL_HALF * (size / full_size).powf(0.27)).max(8.0),
        };
        let ule = symbol(analysis.ule_sizes[stage]);
        let is_free = analysis.chain.links[stage].is_free();
        svg.path(ule.side_inputs(), Pen::new(Ink::Muted, 1.3));
        svg.path(ule.outline(), Pen::new(if is_free { Ink::Ule } else { Ink::Text }, 2.2).filled(Ink::Paper));
        if let Some(size) = self.overlaid(stage) {
            svg.path(symbol(size).outline(), Pen::new(Ink::Trial, 2.2));
        } else if is_free {
            svg.path(symbol(analysis.le_sizes[stage]).outline(), Pen::new(Ink::Le, 1.7));
        }
    }

    fn overlaid(&self, stage: usize) -> Option<f64> {
        *self.overlay?.sizes.get(stage)?
    }

    /// In the textbook's units a gate is known by its Cin; otherwise by x.
    fn size_words(&self, stage: usize, x: f64) -> String {
        match self.units.system {
            UnitSystem::Absolute => size(x),
            _ => self.units.figure(Quantity::Capacitance, x * self.analysis.chain.links[stage].unit_cin_ff),
        }
    }

    fn gate_words(&self, svg: &mut Svg, stage: usize) {
        let analysis = self.analysis;
        let x = self.layout.slots[stage].gate + 3.0;
        let name = format!("{}\u{2002}{}", stage + 1, shortened(&analysis.design.stages[stage].gate.label(), 13));
        let own = &analysis.design.stages[stage];
        let instance = own
            .gate
            .cell()
            .and_then(|gate| gate.instance.as_deref())
            .or(own.name.as_deref())
            .map(|path| path.rsplit('/').next().unwrap_or(path));
        if let Some(note) = own.is_fixed_in_place.then_some("fixed in place").or(instance) {
            svg.text(&shortened(note, 15), (x, 44.0), Ink::Muted, Type::SMALL);
        }
        svg.text(&name, (x, 29.0), Ink::Text, Type::BOLD);
        let words = |name: &str, size: f64| format!("{name} {}", self.size_words(stage, size)).trim_start().to_owned();
        let is_free = analysis.chain.links[stage].is_free();
        let (name, ink) = if is_free { ("ULE", Ink::Ule) } else { ("", Ink::Text) };
        svg.text(&words(name, analysis.ule_sizes[stage]), (x, 178.0), ink, Type::BOLD);
        let (below, ink) = match (self.overlay, self.overlaid(stage)) {
            (Some(overlay), Some(size)) => (words(overlay.name, size), Ink::Trial),
            _ if is_free && own.gate.cell().is_some() => {
                (words("cell", own.cell_size(&analysis.design.technology).unwrap_or_default()), Ink::Muted)
            }
            _ if is_free => (words("LE", analysis.le_sizes[stage]), Ink::Le),
            _ if own.is_applied() && own.is_clocked() => ("launches".into(), Ink::Muted),
            _ if own.is_applied() => ("applied".into(), Ink::Muted),
            _ => ("pinned".into(), Ink::Muted),
        };
        svg.text(&below, (x, 198.0), ink, Type::PLAIN);
    }

    fn wiring(&self, svg: &mut Svg, index: usize) {
        let stage = &self.analysis.design.stages[index];
        let slot = &self.layout.slots[index];
        if let Some(wire) = stage.wire {
            let (ink, width) =
                wire.layer().map_or((Ink::Muted, 5.0), |layer| (Ink::nth(layer), 5.0 + 2.5 * layer.min(2) as f64));
            svg.path(format_args!("M{:.1} {AXIS}H{:.1}", slot.wire_start + 3.0, slot.wire_end), Pen::new(ink, width));
        }
        for x in [slot.near_load, slot.far_load].into_iter().flatten() {
            svg.path(capacitor((x, AXIS), 24.0) + &circle((x, AXIS), 1.6), LINE);
        }
        if let Some(x) = slot.branch {
            let copies = (stage.branching.ceil() as usize - 1).min(2);
            let fork = |copy: usize| format!("M{:.1} {AXIS}v-{}h9v-6l11 6l-11 6v-6", x - 8.0, 20 + 16 * copy);
            svg.path((0..copies).map(fork).collect::<String>() + &circle((x - 8.0, AXIS), 1.6), LINE);
        }
        if self.selection.is_some() {
            let radius = if stage.wire.is_some() { 6.5 } else { 4.5 };
            svg.raw(format_args!("<g data-handle=\"{}\">", index + 1));
            svg.path(circle((slot.wire_end, AXIS), radius), Pen::new(Ink::Muted, 1.6).filled(Ink::Paper));
            svg.raw(format_args!("</g>"));
        }
    }

    fn wiring_words(&self, svg: &mut Svg, index: usize) {
        let stage = &self.analysis.design.stages[index];
        let units = self.units;
        let Slot { wire_start, wire_end, near_load, far_load, branch, .. } = self.layout.slots[index];
        let middle = (wire_start + wire_end) / 2.0;
        let rc = self.analysis.design.technology.wire_rc(stage.wire);
        let resistance = units.short(Quantity::Resistance, rc.r_ohm);
        let capacitance = units.load(rc.c_ff);
        let (above, below) = match stage.wire {
            None => (None, None),
            Some(Wire::Lumped(_)) => (Some(capacitance), Some(resistance)),
            Some(Wire::Routed { length_um, .. }) => {
                let below = format!("{resistance} · {capacitance}");
                (
                    Some(units.length(length_um)),
                    Some(below).filter(|text| text.chars().count() as f64 * 6.4 < wire_end - wire_start),
                )
            }
        };
        above.inspect(|text| svg.text(text, (middle, AXIS - 15.0), Ink::Text, Type::PLAIN));
        below.inspect(|text| svg.text(text, (middle, AXIS + 25.0), Ink::Muted, Type::SMALL));
        for (x, load_ff) in [(near_load, stage.near_load_ff), (far_load, stage.far_load_ff)] {
            x.inspect(|&x| svg.text(&units.load(load_ff), (x, AXIS + 57.0), Ink::Muted, Type::SMALL));
        }
        branch.inspect(|&x| {
            svg.text(&format!("b = {}", short(stage.branching)), (x, AXIS - 49.0), Ink::Muted, Type::SMALL)
        });
    }

    /// The selected stage in words, for a screen reader.
    pub fn describe(&self, index: usize) -> String {
        let analysis = self.analysis;
        let stage = &self.analysis.design.stages[index];
        let ule = self.size_words(index, analysis.ule_sizes[index]);
        let le = self.size_words(index, analysis.le_sizes[index]);
        let sizes = if analysis.chain.links[index].is_free() {
            format!("ULE {ule}, LE {le}")
        } else {
            format!("pinned at {ule}")
        };
        let wire = match stage.wire {
            None => "no wire".into(),
            Some(Wire::Routed { length_um, .. }) => format!("{} of wire", self.units.length(length_um)),
            Some(Wire::Lumped(rc)) => format!("a wire of {}", self.units.load(rc.c_ff)),
        };
        format!("Gate {} of {}: {}, {sizes}, {wire}.", index + 1, analysis.stage_count(), stage.gate.label())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::{analysed, path};
    use serde_json::json;

    #[test]
    fn a_name_stays_text_and_only_what_is_in_view_is_drawn() {
        let mut stages = vec![json!({"gate": "nand2"}); 5000];
        stages[0] = json!({"gate": {"name": "<b>&\"", "g": 1, "p": 1}, "size": 1});
        let (analysis, units) = analysed(path("ule-65nm", stages.into(), 10.0));
        let svg =
            Schematic::still(&analysis, &Layout::new(&analysis.design), &units, Theme::Light).window(0.0, 1000.0, 1.0);
        assert!(svg.contains("&lt;b&gt;&amp;&quot;") && !svg.contains("<b>"));
        assert!((7..12).contains(&svg.matches("NAND2").count()));
    }
}

//! A part of a circuit's drawing, as SVG: dots from afar, then symbols, and then their words too.

use super::camera::Tile;
use super::measures::{GATE_ZONE, HALF, Spot, TO_HANDLE};
use super::{BANDS, Diagram, DrawnNet, Emphasis};
use crate::charts::{Ink, Theme};
use crate::drawing::svg::{Pen, Svg, Type, circle};
use crate::drawing::symbols::Symbol;
use std::fmt::Write;
use ule_core::formats::text::shortened;

/// Type of 12 units is then 6 pixels high, which is the least that can be made out.
const LEAST_FOR_WORDS: f64 = 0.5;
/// From here up to that, a gate has only its name and its size, in larger type.
const LEAST_FOR_NAMES: f64 = 0.3;
const EMPHASES: [(Emphasis, Ink, f64); 3] = [
    (Emphasis::None, Ink::Muted, 1.2),
    (Emphasis::Chosen, Ink::Text, 2.2),
    (Emphasis::Critical, Ink::Trial, 2.8),
];

fn ink(band: Option<u8>) -> Ink {
    band.map_or(Ink::Muted, |band| Ink::Ramp(1.0 - f64::from(band) / f64::from(BANDS)))
}

/// Gates with least slack come last, so that they are on top.
fn bands() -> impl Iterator<Item = Option<u8>> {
    [None].into_iter().chain((0..=BANDS).rev().map(Some))
}

impl Tile {
    /// Whether anything between these spots may be on it.
    fn meets(&self, spots: &[Spot]) -> bool {
        let spans = |of: fn(&Spot) -> i32, corner: f64, size: f64, scale: f64| {
            spots.iter().any(|spot| f64::from(of(spot) + GATE_ZONE) * scale >= corner)
                && spots.iter().any(|spot| f64::from(of(spot) - GATE_ZONE) * scale <= corner + size)
        };
        spans(|spot| spot.0, self.corner.0, self.size.0, self.scale.0)
            && spans(|spot| spot.1, self.corner.1, self.size.1, self.scale.1)
    }
}

impl Diagram {
    pub fn tile(&self, tile: &Tile, selected: Option<&str>, theme: Theme) -> String {
        self.draw(Svg::new(theme), tile, selected)
    }

    fn draw(&self, mut svg: Svg, tile: &Tile, selected: Option<&str>) -> String {
        let nets: Vec<_> = self.nets.iter().filter(|net| tile.meets(&[net.centre])).collect();
        let selected = nets.iter().copied().find(|net| Some(&*net.name) == selected);
        if !tile.has_symbols() {
            self.as_dots(&mut svg, tile, &nets, selected);
            return svg.finish(tile.corner, tile.size, 1.0);
        }
        let zoom = tile.scale.0;
        // Lines thin out more slowly than the drawing shrinks.
        let mut svg = svg.bolder((0.6 / zoom).max(1.0));
        if let Some(net) = selected {
            let (x, y) = Self::centre(net);
            let (corner, size) = if net.is_side {
                ((x - 16.0, y - 9.0), (30.0, 18.0))
            } else {
                ((x - 54.0, y - 45.0), (108.0, 100.0))
            };
            svg.rect(corner, size, 8.0, Ink::Highlight);
        }
        self.wires(&mut svg, tile);
        Self::symbols(&mut svg, &nets);
        for net in &nets {
            match zoom {
                LEAST_FOR_WORDS.. => Self::label(&mut svg, net),
                LEAST_FOR_NAMES.. if !net.is_side => Self::brief_label(&mut svg, net),
                _ => {}
            }
        }
        svg.finish(
            (tile.corner.0 / zoom, tile.corner.1 / zoom),
            (tile.size.0 / zoom, tile.size.1 / zoom),
            zoom,
        )
    }

    /// The whole on paper, with its words.
    pub fn to_file(&self) -> String {
        let mut svg = Svg::new(Theme::Light);
        svg.rect((0.0, 0.0), self.size, 0.0, Ink::Paper);
        self.draw(svg, &Tile { corner: (0.0, 0.0), size: self.size, scale: (1.0, 1.0) }, None)
    }

    /// In pixels, with straight wires.
    fn as_dots(&self, svg: &mut Svg, tile: &Tile, nets: &[&DrawnNet], selected: Option<&DrawnNet>) {
        let line = |data: &mut String, spots: [Spot; 2]| {
            let [(x, y), (to_x, to_y)] = spots.map(|(x, y)| {
                ((f64::from(x) * tile.scale.0) as i32, (f64::from(y) * tile.scale.1) as i32)
            });
            write!(data, "M{x} {y}L{to_x} {to_y}").ok();
        };
        for (emphasis, ink, width) in EMPHASES {
            let mut data = String::new();
            for gate in &self.nets {
                let pins = gate.pins.iter().filter(|pin| {
                    pin.emphasis == emphasis && (emphasis != Emphasis::None || !pin.wire.is_empty())
                });
                for ends in pins
                    .map(|pin| [self.nets[pin.net].centre, gate.centre])
                    .filter(|ends| tile.meets(ends))
                {
                    line(&mut data, ends);
                }
            }
            svg.path(
                data,
                if emphasis == Emphasis::None {
                    Pen::new(Ink::Grid, 1.0)
                } else {
                    Pen::new(ink, width - 0.6)
                },
            );
        }
        let width = (60.0 * tile.scale.0.min(tile.scale.1)).max(3.0);
        let groups = bands().map(|band| {
            (
                Pen::new(ink(band), width),
                nets.iter().copied().filter(|net| net.band == band && !net.is_side).collect(),
            )
        });
        for (pen, nets) in
            groups.chain([(Pen::new(Ink::Text, width + 6.0), Vec::from_iter(selected))])
        {
            let mut data = String::new();
            for net in nets {
                line(&mut data, [net.centre; 2]);
            }
            svg.path(data, pen);
        }
    }

    fn wires(&self, svg: &mut Svg, tile: &Tile) {
        let pins: Vec<_> = self
            .nets
            .iter()
            .flat_map(|gate| &gate.pins)
            .filter(|pin| tile.meets(&pin.wire))
            .collect();
        for (emphasis, ink, width) in EMPHASES {
            let mut data = String::new();
            for pin in pins.iter().filter(|pin| pin.emphasis == emphasis) {
                data.push('M');
                for (x, y) in &pin.wire {
                    write!(data, "{x} {y} ").ok();
                }
            }
            svg.path(data, Pen::new(ink, width));
        }
        let dots =
            self.dots.iter().filter(|&&dot| tile.meets(&[dot])).map(|(x, y)| format!("M{x} {y}h0"));
        svg.path(dots.collect::<String>(), Pen::new(Ink::Text, 5.5));
    }

    fn symbols(svg: &mut Svg, nets: &[&DrawnNet]) {
        let lead = |net: &&DrawnNet| {
            let (x, y) = net.centre;
            match (net.is_side, net.words[3].is_empty()) {
                (true, _) => format!("M{} {y}h22", x + 10),
                (false, true) => format!("M{x} {y}h{TO_HANDLE}"),
                (false, false) => format!("M{x} {y}h62v9m-7 0h14m0 5h-14m7 0v6m-4 0h8"),
            }
        };
        svg.path(nets.iter().map(lead).collect::<String>(), Pen::new(Ink::Muted, 1.2));
        let outline = |net: &&DrawnNet| match net.look {
            Some(look) => Symbol { look, centre: Self::centre(net), half: HALF }.outline(),
            None => format!("M{} {}h16l10 8l-10 8h-16Z", net.centre.0 - 12, net.centre.1 - 8),
        };
        for band in bands() {
            let data: String =
                nets.iter().filter(|net| net.band == band && !net.is_side).map(outline).collect();
            svg.path(data, Pen::new(ink(band), 2.2).filled(Ink::Paper));
        }
    }

    fn brief_label(svg: &mut Svg, net: &DrawnNet) {
        let ((x, y), style) = (Self::centre(net), Type { size: 24.0, ..Type::BOLD });
        svg.path(circle((x + TO_HANDLE, y), 6.0), Pen::new(Ink::Muted, 1.4).filled(Ink::Paper));
        svg.text(&shortened(&net.name, 8), (x, y - 27.0), Ink::Text, style);
        svg.text(&net.words[1], (x, y + 46.0), Ink::Ule, style);
    }

    fn label(svg: &mut Svg, net: &DrawnNet) {
        let (x, y) = Self::centre(net);
        if net.is_side {
            return svg.text(
                &shortened(&net.name, 4),
                (x + 8.0, y + 4.0),
                Ink::Muted,
                Type { size: 10.5, ..Type::SMALL.anchored("end") },
            );
        }
        let [kind, size, arrival, load] = &net.words;
        svg.path(circle((x + TO_HANDLE, y), 4.0), Pen::new(Ink::Muted, 1.4).filled(Ink::Paper));
        let name = shortened(&net.name, 18 - kind.chars().count().min(11));
        svg.text(
            format!("{name} {kind}").trim_end(),
            (x, y - 29.0),
            Ink::Text,
            Type { size: 12.5, ..Type::BOLD },
        );
        svg.text(size, (x, y + 36.0), Ink::Ule, Type { size: 12.5, ..Type::BOLD });
        svg.text(
            arrival,
            (x, y + if size.is_empty() { 28.0 } else { 50.0 }),
            Ink::Muted,
            Type::SMALL,
        );
        svg.text(load, (x + 60.0, y - 8.0), Ink::Text, Type::SMALL);
    }
}

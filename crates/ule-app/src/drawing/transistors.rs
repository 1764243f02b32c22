//! A gate's pull-up and pull-down, with each transistor's width.

use super::svg::{Pen, Svg, Type, circle};
use crate::charts::{Ink, Theme};
use ule_core::formats::number::effort;
use ule_core::formats::text::shortened;
use ule_core::model::{BuiltGate, Edge, Figures, Network};

const COLUMN: f64 = 104.0;
const ROW: f64 = 44.0;
/// The wire that leads into the bar of a parallel group, and out of it.
const LEAD: f64 = 7.0;
const MARGIN: f64 = 22.0;
const LINE: Pen = Pen::new(Ink::Text, 1.5);

/// Its width and its height.
fn extent(network: &Network) -> (f64, f64) {
    let parts = network.numbered_parts(0).map(|(part, _)| extent(part));
    match network {
        Network::Transistor(_) => (COLUMN, ROW),
        Network::Series(_) => {
            parts.fold((0.0, 0.0), |all, part| (part.0.max(all.0), all.1 + part.1))
        }
        Network::Parallel(_) => {
            parts.fold((0.0, 0.0), |all, part| (all.0 + part.0, (part.1 + 2.0 * LEAD).max(all.1)))
        }
    }
}

struct Painter<'a> {
    svg: Svg,
    gate: &'a BuiltGate,
    figures: &'a Figures,
    switching: u8,
    selected: Option<(Edge, usize)>,
    /// Of the network in hand.
    edge: Edge,
}

/// Each width has a `data-edit` of `n-K` or `p-K`, where K counts its network's transistors from 0.
pub fn transistor_drawing(
    gate: &BuiltGate,
    figures: &Figures,
    switching: u8,
    selected: Option<(Edge, usize)>,
    theme: Theme,
) -> String {
    let [up, down] = Edge::BOTH.map(|edge| extent(&figures.networks[edge]));
    let width = up.0.max(down.0) + 2.0 * MARGIN;
    let x = width / 2.0 + 10.0;
    let output = MARGIN + up.1 + LEAD;
    let ground = output + LEAD + down.1;
    let mut painter =
        Painter { svg: Svg::new(theme), gate, figures, switching, selected, edge: Edge::Rise };
    painter.network(&figures.networks.rise, 0, x, [output - LEAD, MARGIN]);
    painter.edge = Edge::Fall;
    painter.network(&figures.networks.fall, 0, x, [output + LEAD, ground]);
    let mut svg = painter.svg;
    svg.path(format_args!("M{:.1} {MARGIN}h44", x - 22.0), Pen::new(Ink::Text, 2.5));
    svg.text("VDD", (x, MARGIN - 7.0), Ink::Muted, Type::SMALL);
    svg.path(
        format_args!(
            "M{x:.1} {:.1}v{}M{x:.1} {output:.1}H{:.1}{}",
            output - LEAD,
            2.0 * LEAD,
            width - 6.0,
            circle((x, output), 1.8)
        ),
        LINE,
    );
    svg.text("Y", (width, output + 5.0), Ink::Text, Type::BOLD.anchored("start"));
    svg.path(format_args!("M{:.1} {ground:.1}h22m-18 5h14m-10 5h6", x - 11.0), LINE);
    svg.finish((0.0, 0.0), (width + MARGIN, ground + MARGIN), 1.0)
}

impl Painter<'_> {
    /// Between two heights, from the one on the output's side. `first` is the number of its first
    /// transistor.
    fn network(&mut self, network: &Network, first: usize, x: f64, [from, to]: [f64; 2]) {
        let (width, height) = extent(network);
        match network {
            Network::Transistor(_) => self.transistor(first, x, [from.min(to), from.max(to)]),
            Network::Series(_) => {
                let mut start = from;
                for (part, numbers) in network.numbered_parts(first) {
                    let end = start + (to - from) * extent(part).1 / height;
                    self.network(part, numbers.start, x, [start, end]);
                    start = end;
                }
            }
            Network::Parallel(_) => {
                let lead = LEAD.copysign(to - from);
                let mut left = x - width / 2.0;
                for (part, numbers) in network.numbered_parts(first) {
                    let part_x = left + extent(part).0 / 2.0;
                    self.svg.path(
                        format_args!(
                            "M{x:.1} {from:.1}v{lead}H{part_x:.1}M{x:.1} {to:.1}v{}H{part_x:.1}",
                            -lead
                        ),
                        LINE,
                    );
                    self.network(part, numbers.start, part_x, [from + lead, to - lead]);
                    left += extent(part).0;
                }
            }
        }
    }

    fn transistor(&mut self, number: usize, x: f64, [top, bottom]: [f64; 2]) {
        let control = self.figures.transistors[self.edge][number].control;
        let y = (top + bottom) / 2.0;
        let ink = if control.input == self.switching { Ink::Ule } else { Ink::Text };
        if self.selected == Some((self.edge, number)) {
            self.svg.rect((x - COLUMN / 2.0 - 8.0, y - 18.0), (COLUMN, 36.0), 7.0, Ink::Highlight);
        }
        let bubble = if self.edge == Edge::Rise {
            circle((x - 18.0, y), 3.0) + &format!("M{:.1} {y:.1}h-6", x - 21.0)
        } else {
            format!("M{:.1} {y:.1}h-13", x - 14.0)
        };
        self.svg.path(
            format_args!("M{x:.1} {top:.1}V{:.1}M{x:.1} {bottom:.1}V{:.1}", y - 10.0, y + 10.0),
            LINE,
        );
        self.svg.path(
            format_args!(
                "M{x:.1} {:.1}h-10v20h10M{:.1} {:.1}v18{bubble}",
                y - 10.0,
                x - 14.0,
                y - 9.0
            ),
            Pen::new(ink, 1.7),
        );
        self.svg.text(
            &shortened(&self.gate.name_of(control), 4),
            (x - 30.0, y + 5.0),
            ink,
            Type::PLAIN.anchored("end"),
        );
        let key = format!("{}-{number}", if self.edge == Edge::Rise { 'p' } else { 'n' });
        let is_given = self.gate.widths[self.edge].get(number).is_some_and(Option::is_some);
        let style = if is_given { Type::BOLD } else { Type::PLAIN };
        self.svg.editable(
            &key,
            &effort(self.figures.widths[self.edge][number]),
            (x + 21.0, y + 5.0),
            ink,
            style,
        );
    }
}

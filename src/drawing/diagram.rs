//! A circuit by logic level: a dot for each gate, coloured by its slack.

use crate::charts::{FONT, Ink, Theme};
use crate::delay::network::{Network, Route};
use crate::formats::text::{escape_markup, shortened};
use crate::model::NetId;
use crate::model::circuit::Circuit;
use crate::solve::circuit::clusters::levels;
use crate::timing::slack::Slacks;
use serde::{Deserialize, Serialize};
use std::fmt::Write;

const ROW: f64 = 30.0;
const NARROWEST_COLUMN: f64 = 64.0;
const ASPECT: f64 = 4.4;
const BANDS: usize = 8;
/// Beyond these, names and wires would only slow the drawing down.
const MOST_NAMES: usize = 1500;
const MOST_WIRES: usize = 20_000;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Diagram {
    /// SVG without its outer element. Lines and dots keep their width at any zoom.
    pub shapes: String,
    pub size: (f64, f64),
    /// Each net's name and place.
    pub nets: Vec<(String, f64, f64)>,
}

/// Each level is ordered by where its gates' inputs are, which untangles most wires.
fn places(network: &Network) -> (Vec<(f64, f64)>, (f64, f64)) {
    let levels = levels(network);
    let mut columns = vec![Vec::new(); levels.iter().max().map_or(1, |deepest| deepest + 1)];
    for net in network.nets() {
        columns[levels[net]].push(net);
    }
    let height = ROW * columns.iter().map(Vec::len).max().unwrap_or(0).max(4) as f64;
    let pitch = (ASPECT * height / columns.len() as f64).max(NARROWEST_COLUMN);
    let mut places = vec![(0.0, 0.0); network.len()];
    let mut first_reader = vec![usize::MAX; network.len()];
    for net in network.nets().rev() {
        for pin in network.pins_of(net) {
            first_reader[pin.net] = net.number();
        }
    }
    for (level, column) in columns.iter().enumerate() {
        let wanted = |&net: &NetId| match network.pins_of(net) {
            [] => first_reader[net] as f64,
            pins => pins.iter().map(|pin| places[pin.net].1).sum::<f64>() / pins.len() as f64,
        };
        let mut rows: Vec<_> = column.iter().map(|net| (wanted(net), *net)).collect();
        rows.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut last_y = -ROW / 2.0;
        for (row, &(wanted_y, net)) in rows.iter().enumerate() {
            let wanted_y = if level == 0 { height * (row as f64 + 0.5) / rows.len() as f64 } else { wanted_y };
            last_y = wanted_y.max(last_y + ROW).min(height - ROW * ((rows.len() - row) as f64 - 0.5));
            places[net] = ((pitch * (level as f64 + 0.5)).round(), (last_y + ROW / 2.0).round());
        }
    }
    (places, (pitch * columns.len() as f64, height + ROW))
}

impl Diagram {
    /// `chosen` is the path through the selected gate.
    pub fn new(
        circuit: &Circuit,
        network: &Network,
        slacks: &Slacks,
        chosen: Option<(NetId, &Route)>,
        theme: Theme,
    ) -> Self {
        let ((places, size), mut shapes) = (places(network), String::new());
        let mut stroke = |data: &str, ink: Ink, width: f64| {
            write!(shapes, r#"<path d="{data}" stroke="{}" stroke-width="{width}" fill="none" stroke-linecap="round" stroke-linejoin="round" vector-effect="non-scaling-stroke"/>"#, theme.css(ink)).ok();
        };
        let line = |nets: &mut dyn Iterator<Item = NetId>| {
            nets.fold(String::from("M"), |data, net| data + &format!("{} {} ", places[net].0, places[net].1))
        };
        let dot = |net: NetId| line(&mut [net, net].into_iter());
        if network.pins.len() <= MOST_WIRES {
            let wires = network
                .nets()
                .flat_map(|net| network.pins_of(net).iter().map(move |pin| line(&mut [pin.net, net].into_iter())));
            stroke(&wires.collect::<String>(), Ink::Grid, 1.0);
        }
        let dot_width = (90.0 / (network.len() as f64).sqrt()).clamp(3.0, 11.0);
        stroke(&line(&mut slacks.timed.critical_route().iter().map(|(net, _)| *net)), Ink::Trial, 2.5);
        if let Some((net, route)) = chosen {
            stroke(&line(&mut route.iter().map(|(net, _)| *net)), Ink::Text, 1.5);
            stroke(&dot(net), Ink::Text, dot_width + 7.0);
        }
        let mut bands = vec![String::new(); BANDS + 2];
        for net in network.nets() {
            let share = slacks.slack_ps(net) / slacks.times.period_ps.max(1e-30);
            bands[if share.is_finite() {
                ((2.0 * share * BANDS as f64).round() as usize).min(BANDS)
            } else {
                BANDS + 1
            }] += &dot(net);
        }
        for (band, dots) in bands.iter().enumerate().rev().filter(|(_, dots)| !dots.is_empty()) {
            stroke(
                dots,
                if band > BANDS { Ink::Muted } else { Ink::Ramp(1.0 - band as f64 / BANDS as f64) },
                dot_width,
            );
        }
        let nets: Vec<_> =
            network.nets().zip(&places).map(|(net, &(x, y))| (circuit.net_name(net).to_owned(), x, y)).collect();
        let names = nets.iter().filter(|_| nets.len() <= MOST_NAMES).map(|(name, x, y)| {
            format!(r#"<text x="{x}" y="{}">{}</text>"#, y - 11.0, escape_markup(&shortened(name, 12)))
        });
        shapes += &format!(
            r#"<g font-family="{FONT}" font-size="14" text-anchor="middle" fill="{}">{}</g>"#,
            theme.css(Ink::Muted),
            names.collect::<String>()
        );
        Self { shapes, size, nets }
    }

    /// The net within `reach` of a point.
    pub fn net_at(&self, (x, y): (f64, f64), reach: f64) -> Option<&str> {
        let distance = |net: &&(String, f64, f64)| (net.1 - x).hypot(net.2 - y);
        self.nets
            .iter()
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .filter(|net| distance(net) <= reach)
            .map(|net| &*net.0)
    }

    pub fn to_file(&self) -> String {
        let (width, height) = self.size;
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="1600" height="{:.0}" viewBox="0 0 {width} {height}">{}</svg>"#,
            (1600.0 * height / width).ceil(),
            self.shapes
        )
    }
}

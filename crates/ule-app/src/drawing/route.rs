//! A plan drawn to scale along its route: each gate is a post whose height shows its size.

use super::layout::drawn_length_um;
use super::svg::{Pen, Svg};
use crate::charts::{Ink, Theme};
use ule_core::solve::plan::Plan;

const WIDTH: f64 = 300.0;
const HEIGHT: f64 = 34.0;
const MARGIN: f64 = 4.0;
const BASE: f64 = HEIGHT - 4.0;

/// A gate of `full_size` fills the height.
pub fn route_drawing(plan: &Plan, full_size: f64, theme: Theme) -> String {
    let stages = &plan.design.stages;
    let span = WIDTH - 2.0 * MARGIN;
    let lengths: Vec<_> = stages
        .iter()
        .map(|stage| stage.wire.map_or(0.0, |wire| drawn_length_um(wire, &plan.design.technology)))
        .collect();
    let scale = span / lengths.iter().sum::<f64>().max(1e-9);
    // Gates at one place stand side by side.
    let pitch = (span / stages.len() as f64 / 2.0).min(4.0);
    let mut svg = Svg::new(theme);
    let mut x = MARGIN;
    let mut last_post = f64::MIN;
    let mut wires = std::collections::BTreeMap::<_, String>::new();
    let mut posts = [String::new(), String::new()];
    for (index, (stage, length)) in stages.iter().zip(lengths).enumerate() {
        last_post = x
            .max(last_post + pitch)
            .min(WIDTH - MARGIN - pitch * (stages.len() - 1 - index) as f64);
        let height = 4.0 + (BASE - 7.0) * (plan.sizes[index] / full_size).sqrt();
        posts[usize::from(plan.is_added[index])] += &format!("M{last_post:.1} {BASE}v-{height:.1}");
        if let Some(wire) = stage.wire {
            *wires.entry(wire.layer()).or_default() +=
                &format!("M{x:.1} {BASE}h{:.1}", length * scale);
        }
        x += length * scale;
    }
    for (layer, wires) in wires.iter() {
        svg.path(wires, Pen::new(layer.map_or(Ink::Muted, Ink::nth), 3.0));
    }
    for (posts, ink) in posts.iter().zip([Ink::Ule, Ink::Trial]) {
        svg.path(posts, Pen::new(ink, (pitch * 0.65).max(0.5)));
    }
    svg.finish((0.0, 0.0), (WIDTH, HEIGHT), 1.0)
}

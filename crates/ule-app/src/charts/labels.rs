//! Puts each name beside its line or mark, where it covers the least. The search is greedy and our
//! own: each name in turn takes the cheapest of a few places. A cost of 1 is one point of a line
//! covered, and the other costs are set against that by eye.

use super::lettering::text_width;
use super::{Frame, Ink, Stroke};

const HEIGHT: f64 = 15.0;

/// `left` and `middle` are in the plot's own pixels.
pub(super) struct Label<'a> {
    pub text: &'a str,
    pub ink: Ink,
    pub is_bold: bool,
    pub left: f64,
    pub middle: f64,
    pub width: f64,
}

/// A mark matters more than a point of a line.
const POINTS_PER_MARK: usize = 5;

/// For a name that is nearer to another line than to the one that it names.
const MISLEADING_COST: f64 = 2.0;

/// More than a name can cover of the lines, since two names on each other cannot be read.
const OVERLAP_COST: usize = 100;

struct Placer<'a, 'f> {
    frame: &'f Frame<'a>,
    /// Points along every line, a few pixels apart.
    obstacles: Vec<(f64, f64)>,
    labels: Vec<Label<'a>>,
}

/// `runs` holds each series' clipped lines.
pub(super) fn place<'a>(frame: &Frame<'a>, runs: &[Vec<Vec<(f64, f64)>>]) -> Vec<Label<'a>> {
    let chart = frame.chart;
    let samples: Vec<Vec<_>> = (chart.series.iter().zip(runs))
        .map(|(series, runs)| match series.stroke {
            Stroke::None => series.points.iter().map(|&point| frame.in_plot(point)).collect(),
            _ if series.points.len() == 1 => vec![frame.in_plot(series.points[0])],
            _ => runs.iter().flat_map(|run| sampled(run)).collect(),
        })
        .collect();
    let marks: Vec<_> = chart.marks.iter().map(|mark| mark_position(frame, mark.point)).collect();
    let obstacles = samples
        .iter()
        .flatten()
        .chain(marks.iter().cycle().take(marks.len() * POINTS_PER_MARK))
        .copied()
        .collect();
    let mut placer = Placer { frame, obstacles, labels: Vec::new() };
    for (mark, &position) in
        chart.marks.iter().zip(&marks).filter(|(mark, _)| !mark.label.is_empty())
    {
        let others: Vec<_> = marks.iter().copied().filter(|other| *other != position).collect();
        placer.place(&mark.label, mark.ink, true, &[position], &others);
    }
    for (series, along) in chart.series.iter().zip(&samples).filter(|_| !chart.has_legend) {
        if !series.name.is_empty() && !along.is_empty() {
            let lines = samples.iter().filter(|other| !std::ptr::eq(*other, along)).flatten();
            let others: Vec<_> = lines.chain(&marks).copied().collect();
            let anchors = [0.75, 0.25, 0.88, 0.12, 0.6, 0.4, 0.97, 0.03]
                .map(|share| along[(along.len() as f64 * share) as usize]);
            placer.place(
                &series.name,
                series.ink,
                matches!(series.ink, Ink::Le | Ink::Ule),
                &anchors,
                &others,
            );
        }
    }
    placer.labels
}

pub(super) fn mark_position(frame: &Frame, point: (f64, f64)) -> (f64, f64) {
    let (x, y) = frame.in_plot(point);
    (x.clamp(0.0, frame.width), y.clamp(0.0, frame.height))
}

fn sampled(run: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let length = |pair: &[(f64, f64)]| (pair[1].0 - pair[0].0).hypot(pair[1].1 - pair[0].1);
    let spacing = (run.windows(2).map(length).sum::<f64>() / 150.0).max(6.0);
    let mut samples = Vec::new();
    let mut next = 0.0;
    for pair in run.windows(2) {
        let length = length(pair);
        while next < length {
            let share = next / length;
            samples.push((
                pair[0].0 + (pair[1].0 - pair[0].0) * share,
                pair[0].1 + (pair[1].1 - pair[0].1) * share,
            ));
            next += spacing;
        }
        next -= length;
    }
    samples
}

impl<'a> Placer<'a, '_> {
    /// Earlier anchors and earlier offsets are preferred. `others` are points that the name must
    /// not be taken to belong to.
    fn place(
        &mut self,
        text: &'a str,
        ink: Ink,
        is_bold: bool,
        anchors: &[(f64, f64)],
        others: &[(f64, f64)],
    ) {
        let width = text_width(text) * if is_bold { 1.04 } else { 1.0 };
        let centred = -width / 2.0;
        let right = 8.0;
        let left = -width - 8.0;
        let offsets = [
            (centred, -15.0),
            (centred, 15.0),
            (right, -10.0),
            (left, -10.0),
            (right, 11.0),
            (left, 11.0),
            (right + 3.0, 0.0),
            (left - 3.0, 0.0),
            (centred, -31.0),
            (centred, 31.0),
            (right, -27.0),
            (right, 28.0),
        ];
        let mut best = (f64::INFINITY, 0.0, 0.0);
        for (anchor_rank, anchor) in anchors.iter().enumerate() {
            for (rank, offset) in offsets.iter().enumerate() {
                let preference =
                    0.1 * anchor_rank as f64 + if rank < 8 { 0.05 * rank as f64 } else { 1.5 };
                let left = (anchor.0 + offset.0).min(self.frame.width + 14.0 - width).max(2.0);
                let middle = (anchor.1 + offset.1).clamp(0.0, self.frame.height - HEIGHT / 2.0);
                if preference < best.0 {
                    let gap = |&(x, y): &(f64, f64)| {
                        (left - x).max(x - left - width).max(0.0).powi(2) + (y - middle).powi(2)
                    };
                    let is_misleading = others.iter().any(|other| gap(other) < gap(anchor));
                    let cost = preference
                        + self.covered(left, middle, width)
                        + if is_misleading { MISLEADING_COST } else { 0.0 };
                    best = if cost < best.0 { (cost, left, middle) } else { best };
                }
            }
        }
        self.labels.push(Label { text, ink, is_bold, left: best.1, middle: best.2, width });
    }

    fn covered(&self, left: f64, middle: f64, width: f64) -> f64 {
        let under = |&&(x, y): &&(f64, f64)| {
            x > left - 3.0 && x < left + width + 3.0 && (y - middle).abs() < HEIGHT / 2.0 + 1.5
        };
        let meets = |other: &&Label| {
            other.left < left + width + 6.0
                && left < other.left + other.width + 6.0
                && (other.middle - middle).abs() < HEIGHT
        };
        (self.obstacles.iter().filter(under).count()
            + OVERLAP_COST * self.labels.iter().filter(meets).count()) as f64
    }
}

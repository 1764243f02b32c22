//! A chart at a given size: where its plot lies, its ticks, and what is under the pointer. In CSS
//! pixels.

use super::lettering::text_width;
use super::{Axis, Chart, Ink, Ticks};
use ule_core::formats::number::trimmed;

pub(super) const LINE_HEIGHT: f64 = 17.0;
pub(super) const LEGEND_KEY_WIDTH: f64 = 22.0;

pub struct Frame<'a> {
    pub chart: &'a Chart,
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
    pub(super) x_ticks: Vec<(f64, String)>,
    pub(super) y_ticks: Vec<(f64, String)>,
    /// Where each named series' key starts, if there is a legend.
    pub(super) legend: Vec<(f64, f64)>,
}

/// The values at one place on the x axis.
#[derive(Debug, Clone, PartialEq)]
pub struct Reading {
    pub pixel_x: f64,
    pub heading: String,
    /// Colour, name in rich text, value.
    pub values: Vec<(Ink, String, String)>,
}

impl<'a> Frame<'a> {
    pub fn new(chart: &'a Chart, (whole_width, whole_height): (f64, f64)) -> Self {
        let mut legend = Vec::new();
        let mut x = text_width(&chart.y.caption()) + 24.0;
        let mut y = 9.0;
        for series in chart.named_series().filter(|_| chart.has_legend) {
            let width = LEGEND_KEY_WIDTH + text_width(&series.name) + 10.0;
            if x + width > whole_width + 8.0 {
                (x, y) = (0.0, y + LINE_HEIGHT);
            }
            legend.push((x, y));
            x += width;
        }
        let top = y + 18.0;
        let height = (whole_height - top - 40.0).max(20.0);
        let y_ticks = ticks(&chart.y, (height / 38.0).clamp(2.0, 7.0));
        let left = y_ticks.iter().map(|(_, label)| text_width(label)).fold(16.0, f64::max) + 10.0;
        let width = (whole_width - left - 18.0).max(20.0);
        let x_ticks = match &chart.x.ticks {
            Ticks::Named(names)
                if names
                    .iter()
                    .all(|name| (text_width(name) + 6.0) * names.len() as f64 <= width) =>
            {
                names
                    .iter()
                    .enumerate()
                    .map(|(index, name)| (index as f64 + 1.0, name.clone()))
                    .collect()
            }
            _ => ticks(&chart.x, (width / 62.0).clamp(2.0, 10.0)),
        };
        Self { chart, left, top, width, height, x_ticks, y_ticks, legend }
    }

    /// A point in the plot's own pixels, from its top left corner.
    pub(super) fn in_plot(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (self.chart.x.share(x) * self.width, (1.0 - self.chart.y.share(y)) * self.height)
    }

    pub(super) fn contains(&self, (x, y): (f64, f64)) -> bool {
        (-0.01..=self.width + 0.01).contains(&x) && (-0.01..=self.height + 0.01).contains(&y)
    }

    /// The x value under a pixel, kept within the axis.
    pub fn x_at(&self, pixel_x: f64) -> f64 {
        self.chart.x.value(((pixel_x - self.left) / self.width).clamp(0.0, 1.0))
    }

    /// The series' values at the point that is nearest to `x`.
    pub fn read(&self, x: f64) -> Option<Reading> {
        let axis = &self.chart.x;
        let distance = |point: &(f64, f64)| (axis.share(point.0) - axis.share(x)).abs();
        let points = self.chart.named_series().flat_map(|series| &series.points);
        let x = points.min_by(|a, b| distance(a).total_cmp(&distance(b)))?.0;
        let values = self.chart.named_series().filter_map(|series| {
            let point = series.points.iter().find(|point| point.0 == x)?;
            Some((series.ink, series.name.clone(), self.chart.y.reading(point.1)))
        });
        Some(Reading {
            pixel_x: self.left + axis.share(x).clamp(0.0, 1.0) * self.width,
            heading: format!("{}: {}", axis.name, axis.reading(x)),
            values: values.collect(),
        })
    }

    /// The parts of a line that lie in the plot. Plotters would clamp the rest, which bends the
    /// line. Each segment is cut as in Liang and Barsky, "A New Concept and Method for Line
    /// Clipping" (ACM Trans. Graphics, 1984).
    pub(super) fn clipped(&self, points: &[(f64, f64)]) -> Vec<Vec<(f64, f64)>> {
        let points: Vec<_> = points.iter().map(|&point| self.in_plot(point)).collect();
        let mut runs: Vec<Vec<(f64, f64)>> = Vec::new();
        let mut is_open = false;
        for pair in points.windows(2) {
            let from = pair[0];
            let to = pair[1];
            let mut enters = 0f64;
            let mut leaves = 1f64;
            for (start, change, limit) in
                [(from.0, to.0 - from.0, self.width), (from.1, to.1 - from.1, self.height)]
            {
                if change != 0.0 {
                    let a = -start / change;
                    let b = (limit - start) / change;
                    (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
                } else if !(0.0..=limit).contains(&start) {
                    leaves = -1.0;
                }
            }
            let at =
                |share: f64| (from.0 + (to.0 - from.0) * share, from.1 + (to.1 - from.1) * share);
            match runs.last_mut() {
                _ if enters > leaves => {}
                Some(run) if is_open => run.push(at(leaves)),
                _ => runs.push(vec![at(enters), at(leaves)]),
            }
            is_open = enters <= leaves && leaves == 1.0;
        }
        runs
    }
}

/// About `most` round values, or fewer, with their labels. A linear step is 1, 2 or 5 times a power
/// of ten, as in Heckbert, "Nice Numbers for Graph Labels" (*Graphics Gems*, 1990).
fn ticks(axis: &Axis, most: f64) -> Vec<(f64, String)> {
    let decades = (axis.to / axis.from).log10();
    let values: Vec<f64> = if axis.is_log && decades >= 0.8 {
        let digits = [&[1.0, 2.0, 5.0][..], &[1.0, 3.0]]
            .into_iter()
            .find(|digits| decades * digits.len() as f64 <= most + 1.0);
        let powers = (axis.from.log10().floor() as i32..=axis.to.log10().ceil() as i32)
            .step_by((decades / most).ceil() as usize);
        powers
            .flat_map(|power| {
                digits.unwrap_or(&[1.0]).iter().map(move |digit| digit * 10f64.powi(power))
            })
            .collect()
    } else {
        let rough = (axis.to - axis.from) / (most + 0.5);
        let power = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|digit| digit * power >= rough).unwrap_or(10.0)
            * power;
        let step =
            if matches!(axis.ticks, Ticks::Whole | Ticks::Named(_)) { step.max(1.0) } else { step };
        (0..14).map(|index| ((axis.from / step).floor() + f64::from(index)) * step).collect()
    };
    let prefix = if axis.ticks == Ticks::Sizes { "×" } else { "" };
    let inside = |value: &f64| (-1e-9..=1.0 + 1e-9).contains(&axis.share(*value));
    let label = |value: f64| {
        if value == 0.0 {
            "0".into()
        } else {
            format!("{prefix}{}", trimmed(value, 7).replacen('-', "−", 1))
        }
    };
    values.into_iter().filter(inside).map(|value| (value, label(value))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::charts::Series;

    fn labels(axis: &Axis) -> Vec<String> {
        ticks(axis, 6.0).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn every_axis_gets_round_ticks() {
        assert_eq!(labels(&Axis::linear("", "", 0.0, 230.0)), ["0", "50", "100", "150", "200"]);
        assert_eq!(labels(&Axis::log("", "", 13.0, 860.0)), ["20", "50", "100", "200", "500"]);
        assert_eq!(labels(&Axis::log("", "", 21.0, 48.0)), ["25", "30", "35", "40", "45"]);
        for (from, to) in
            [(f64::NAN, 1.0), (0.0, f64::INFINITY), (3.0, 3.0), (0.0, 0.0), (1e-100, 1e100)]
        {
            for axis in [Axis::linear("", "", from, to), Axis::log("", "", from, to)] {
                assert!((2..=8).contains(&labels(&axis).len()), "{axis:?}");
            }
        }
    }

    #[test]
    fn a_line_is_cut_at_the_edge_and_read_off_at_its_nearest_point() {
        let series = Series::new("line", Ink::Ule, [(0.0, 0.0), (4.0, 20.0), (8.0, 0.0)]);
        let chart = Chart::new(
            "",
            Axis::linear("x", "µm", 0.0, 8.0),
            Axis::linear("y", "ps", 0.0, 10.0),
            vec![series],
        );
        let frame = Frame::new(&chart, (400.0, 300.0));
        let (width, height) = (frame.width, frame.height);
        let expected =
            [[(0.0, height), (width / 4.0, 0.0)], [(width * 0.75, 0.0), (width, height)]];
        assert_eq!(frame.clipped(&chart.series[0].points), expected);
        let reading = frame.read(frame.x_at(frame.left + width * 0.6)).unwrap();
        assert_eq!((&*reading.heading, &*reading.values[0].2), ("x: 4.00 µm", "20.0 ps"));
    }
}

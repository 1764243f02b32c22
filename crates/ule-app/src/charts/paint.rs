//! Draws a chart through plotters.
//!
//! Plotters takes whole pixels, so everything is drawn `SUBPIXELS` times as large and the back end
//! scales it down. That keeps lines smooth at any device pixel ratio.

use super::frame::LEGEND_KEY_WIDTH;
use super::lettering::{FONT_SIZE, text_width};
use super::{Chart, FONT, Frame, Ink, Series, Stroke, Theme, labels};
use plotters::coord::Shift;
use plotters::element::DashedPathElement;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use ule_core::formats::rich::plain;
use ule_core::formats::text::escape_markup;

/// Finer than any screen's pixels, and a power of two, so that scaling down is exact.
pub const SUBPIXELS: f64 = 8.0;
/// Plotters' SVG back end divides font sizes by this.
const SVG_FONT_FACTOR: f64 = 1.24;

type Painted<DB> = Result<(), DrawingAreaErrorKind<<DB as DrawingBackend>::ErrorType>>;

struct Painter<DB: DrawingBackend> {
    area: DrawingArea<DB, Shift>,
    theme: Theme,
    font_factor: f64,
}

fn subpixel((x, y): (f64, f64)) -> (i32, i32) {
    ((x * SUBPIXELS).round() as i32, (y * SUBPIXELS).round() as i32)
}

/// Whether a line zigzags so much that a thick one would be a blot, and slow to draw.
fn is_ragged(run: &[(f64, f64)]) -> bool {
    /// By eye.
    const MOST_TURNS: usize = 40;
    let turns =
        |three: &&[(f64, f64)]| (three[1].1 - three[0].1) * (three[2].1 - three[1].1) < -1.0;
    run.windows(3).filter(turns).count() > MOST_TURNS
}

/// Draws on a back end that the caller has cleared and scaled by 1/`SUBPIXELS`. `size` is in CSS
/// pixels.
pub fn paint<DB: DrawingBackend>(
    backend: DB,
    chart: &Chart,
    size: (f64, f64),
    theme: Theme,
) -> Painted<DB> {
    Painter::new(backend, size, theme, 1.0).chart(&Frame::new(chart, size))
}

/// A complete SVG file, with the chart's title.
pub fn svg(chart: &Chart, size: (f64, f64), theme: Theme) -> String {
    const MARGIN: f64 = 16.0;
    const HEADER: f64 = 40.0;
    let (mut inner, (columns, rows)) = (String::new(), subpixel(size));
    let painter = Painter::new(
        SVGBackend::with_string(&mut inner, (columns as u32, rows as u32)),
        size,
        theme,
        SVG_FONT_FACTOR,
    );
    // Writing to a string cannot fail.
    painter.chart(&Frame::new(chart, size)).and_then(|()| painter.area.present()).ok();
    drop(painter);
    let shapes = inner.split_once('>').map_or("", |(_, rest)| rest).replace("</svg>", "");
    let width = size.0 + 2.0 * MARGIN;
    let height = size.1 + HEADER + MARGIN / 2.0;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\" role=\"img\">\
         <title>{title}</title><desc>{summary}</desc><rect width=\"100%\" height=\"100%\" fill=\"{paper}\"/>\
         <text x=\"{MARGIN}\" y=\"26\" font-family=\"{FONT}\" font-size=\"15\" font-weight=\"600\" fill=\"{text}\">{title}</text>\
         <g transform=\"translate({MARGIN} {HEADER}) scale({scale})\" stroke-linejoin=\"round\">{shapes}</g></svg>",
        title = escape_markup(&plain(&chart.title)),
        summary = escape_markup(&plain(&chart.summary)),
        paper = theme.css(Ink::Paper),
        text = theme.css(Ink::Text),
        scale = 1.0 / SUBPIXELS,
    )
}

impl<DB: DrawingBackend> Painter<DB> {
    fn new(backend: DB, size: (f64, f64), theme: Theme, font_factor: f64) -> Self {
        // Despite its name, `shrink` sets the area's size to whatever it is given.
        Self {
            area: backend.into_drawing_area().shrink((0, 0), subpixel(size)),
            theme,
            font_factor,
        }
    }

    fn chart(&self, frame: &Frame) -> Painted<DB> {
        let chart = frame.chart;
        let on_page = |(x, y): (f64, f64)| (frame.left + x, frame.top + y);
        self.axes(frame)?;
        let runs: Vec<_> =
            chart.series.iter().map(|series| frame.clipped(&series.points)).collect();
        for (series, runs) in chart.series.iter().zip(&runs) {
            for run in runs {
                let run: Vec<_> = run.iter().copied().map(on_page).collect();
                match is_ragged(&run) && series.stroke != Stroke::None {
                    true => self.hairline(&run, series.ink)?,
                    false => self.line(run.into_iter(), series.ink, series.stroke)?,
                }
            }
            if let Stroke::Bars { width } = series.stroke {
                for &(x, y) in &series.points {
                    self.bar(
                        [(x - 0.45 * width, y), (x + 0.45 * width, 0.0)]
                            .map(|corner| on_page(frame.in_plot(corner))),
                        series.ink,
                    )?;
                }
            }
            let dots =
                series.points.iter().filter(|_| series.has_dots).map(|&point| frame.in_plot(point));
            dots.filter(|&dot| frame.contains(dot))
                .try_for_each(|dot| self.dot(on_page(dot), 3.2, series.ink))?;
        }
        for mark in &chart.marks {
            let point = frame.in_plot(mark.point);
            let edge = labels::mark_position(frame, mark.point);
            if frame.contains(point) {
                self.dot(on_page(point), 7.0, Ink::Paper)?;
                self.dot(on_page(point), 5.5, mark.ink)?;
            } else {
                self.arrow(on_page(edge), (point.1 - edge.1).atan2(point.0 - edge.0), mark.ink)?;
            }
        }
        for label in labels::place(frame, &runs) {
            let centre = on_page((label.left + label.width / 2.0, label.middle));
            self.text(label.text, centre, HPos::Center, label.ink, label.is_bold)?;
        }
        chart
            .named_series()
            .zip(&frame.legend)
            .try_for_each(|(series, &start)| self.legend_key(series, start))
    }

    fn axes(&self, frame: &Frame) -> Painted<DB> {
        let chart = frame.chart;
        let right = frame.left + frame.width;
        let bottom = frame.top + frame.height;
        let rule = |from, to, ink| {
            self.area.draw(&PathElement::new([subpixel(from), subpixel(to)], self.pen(ink, 1.0)))
        };
        for (value, label) in &frame.y_ticks {
            let y = (bottom - chart.y.share(*value) * frame.height).floor() + 0.5;
            rule((frame.left, y), (right, y), Ink::Grid)?;
            self.text(label, (frame.left - 7.0, y), HPos::Right, Ink::Muted, false)?;
        }
        rule((frame.left, bottom.floor() + 0.5), (right, bottom.floor() + 0.5), Ink::Grid)?;
        for (value, label) in &frame.x_ticks {
            let x = frame.left + chart.x.share(*value) * frame.width;
            rule((x, bottom), (x, bottom + 4.0), Ink::Muted)?;
            self.text(label, (x, bottom + 14.0), HPos::Center, Ink::Muted, false)?;
        }
        self.text(
            &chart.x.caption(),
            (frame.left + frame.width / 2.0, bottom + 32.0),
            HPos::Center,
            Ink::Muted,
            false,
        )?;
        self.text(&chart.y.caption(), (0.0, 9.0), HPos::Left, Ink::Muted, false)
    }

    fn legend_key(&self, series: &Series, (x, y): (f64, f64)) -> Painted<DB> {
        self.line(
            [(x, y), (x + LEGEND_KEY_WIDTH - 5.0, y)].into_iter(),
            series.ink,
            series.stroke,
        )?;
        if matches!(series.stroke, Stroke::None | Stroke::Bars { .. }) {
            self.dot((x + LEGEND_KEY_WIDTH - 9.0, y), 3.2, series.ink)?;
        }
        self.text(&series.name, (x + LEGEND_KEY_WIDTH, y), HPos::Left, series.ink, false)
    }

    fn colour(&self, ink: Ink) -> RGBColor {
        let [red, green, blue] = self.theme.rgb(ink);
        RGBColor(red, green, blue)
    }

    fn pen(&self, ink: Ink, width: f64) -> ShapeStyle {
        self.colour(ink).stroke_width((width * SUBPIXELS) as u32)
    }

    fn line(
        &self,
        points: impl Iterator<Item = (f64, f64)>,
        ink: Ink,
        stroke: Stroke,
    ) -> Painted<DB> {
        let points: Vec<_> = points.map(subpixel).collect();
        let length = |pixels: f64| (pixels * SUBPIXELS) as u32;
        // Dashing a line that zigzags through thousands of points would take long and show nothing.
        let can_dash = points.len() <= 300;
        match stroke {
            Stroke::None | Stroke::Bars { .. } => Ok(()),
            Stroke::Dashed if can_dash => self.area.draw(&DashedPathElement::new(
                points,
                length(6.0),
                length(4.0),
                self.pen(ink, 2.0),
            )),
            Stroke::Guide if can_dash => self.area.draw(&DashedPathElement::new(
                points,
                length(4.0),
                length(4.0),
                self.pen(ink, 1.2),
            )),
            _ => self.area.draw(&PathElement::new(
                points,
                self.pen(ink, if stroke == Stroke::Heavy { 2.6 } else { 1.9 }),
            )),
        }
    }

    /// Of the points in one column of pixels, only the highest and the lowest show.
    fn hairline(&self, run: &[(f64, f64)], ink: Ink) -> Painted<DB> {
        let extremes = |column: &[(f64, f64)]| {
            let [top, bottom] = [f64::min, f64::max]
                .map(|most| column.iter().map(|point| point.1).fold(column[0].1, most));
            [(column[0].0, top), (column[0].0, bottom)].into_iter().take(column.len())
        };
        let points: Vec<_> = run
            .chunk_by(|a, b| a.0.floor() == b.0.floor())
            .flat_map(extremes)
            .map(subpixel)
            .collect();
        self.area.draw(&PathElement::new(points, self.pen(ink, 1.0)))
    }

    fn bar(&self, corners: [(f64, f64); 2], ink: Ink) -> Painted<DB> {
        self.area.draw(&plotters::element::Rectangle::new(
            corners.map(subpixel),
            self.colour(ink).filled(),
        ))
    }

    fn dot(&self, centre: (f64, f64), radius: f64, ink: Ink) -> Painted<DB> {
        self.area.draw(&Circle::new(
            subpixel(centre),
            (radius * SUBPIXELS) as u32,
            self.colour(ink).filled(),
        ))
    }

    fn arrow(&self, (x, y): (f64, f64), angle: f64, ink: Ink) -> Painted<DB> {
        let corner =
            |turn: f64| subpixel((x + 7.0 * (angle + turn).cos(), y + 7.0 * (angle + turn).sin()));
        self.area.draw(&Polygon::new([0.0, 2.3, -2.3].map(corner), self.colour(ink).filled()))
    }

    /// Sets a subscript by drawing up to one point and then on from it, so that nothing need be
    /// measured.
    fn text(
        &self,
        rich: &str,
        (x, y): (f64, f64),
        anchor: HPos,
        ink: Ink,
        is_bold: bool,
    ) -> Painted<DB> {
        let draw = |text: &str, position, anchor, size: f64| {
            let weight = if is_bold { FontStyle::Bold } else { FontStyle::Normal };
            let font =
                FontDesc::new(FontFamily::Name(FONT), size * SUBPIXELS * self.font_factor, weight);
            let style = font.color(&self.colour(ink)).pos(Pos::new(anchor, VPos::Center));
            self.area.draw_text(
                &ule_core::formats::text::one_line(&plain(text)),
                &style,
                subpixel(position),
            )
        };
        let Some((base, (subscript, rest))) =
            rich.split_once("_{").and_then(|(base, rest)| Some((base, rest.split_once('}')?)))
        else {
            return draw(rich, (x, y), anchor, FONT_SIZE);
        };
        let joint = x + text_width(base)
            - match anchor {
                HPos::Left => 0.0,
                HPos::Center => text_width(rich) / 2.0,
                HPos::Right => text_width(rich),
            };
        draw(base, (joint, y), HPos::Right, FONT_SIZE)?;
        draw(subscript, (joint, y + 3.5), HPos::Left, FONT_SIZE * 0.78)?;
        draw(
            &rest.replacen(' ', "\u{a0}", 1),
            (joint + text_width(subscript) * 0.78, y),
            HPos::Left,
            FONT_SIZE,
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::charts::{Axis, Series};

    #[test]
    fn a_name_cannot_put_in_a_character_that_xml_forbids() {
        let name = "a\u{ffff}\u{fffe}\u{1}b";
        let series = vec![Series::new(name, Ink::Ule, [(0.0, 0.0), (1.0, 1.0)])];
        let chart = Chart::new(
            name,
            Axis::linear(name, "", 0.0, 1.0),
            Axis::linear("", "", 0.0, 1.0),
            series,
        )
        .with_legend();
        let text = svg(&chart, (400.0, 300.0), Theme::Light);
        assert!(
            text.matches("a   b").count() >= 3 && !text.contains(['\u{ffff}', '\u{fffe}', '\u{1}'])
        );
    }
}

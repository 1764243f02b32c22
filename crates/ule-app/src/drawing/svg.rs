//! Writes SVG as text. All words pass through `text`, which escapes them.

use crate::charts::{FONT, Ink, Theme};
use std::fmt::Write;
use ule_core::formats::text::escape_markup;

pub(super) struct Svg {
    body: String,
    theme: Theme,
    /// Multiplies the width of every line.
    weight: f64,
    /// The x of the group that is being written.
    origin: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub ink: Ink,
    pub width: f64,
    pub fill: Option<Ink>,
}

impl Pen {
    pub const fn new(ink: Ink, width: f64) -> Self {
        Self { ink, width, fill: None }
    }

    pub const fn filled(self, fill: Ink) -> Self {
        Self { fill: Some(fill), ..self }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Type {
    pub size: f64,
    pub is_bold: bool,
    /// SVG's `text-anchor`.
    pub anchor: &'static str,
}

impl Type {
    pub(crate) const BOLD: Self = Self { size: 14.0, is_bold: true, anchor: "middle" };
    pub(crate) const PLAIN: Self = Self { size: 13.5, is_bold: false, anchor: "middle" };
    pub(crate) const SMALL: Self = Self { size: 12.0, ..Self::PLAIN };

    pub(crate) const fn anchored(self, anchor: &'static str) -> Self {
        Self { anchor, ..self }
    }
}

impl Svg {
    pub fn new(theme: Theme) -> Self {
        Self { body: String::new(), theme, weight: 1.0, origin: 0.0 }
    }

    pub fn bolder(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// Mark-up of our own.
    pub fn raw(&mut self, markup: std::fmt::Arguments) {
        // Writing to a string cannot fail.
        self.body.write_fmt(markup).ok();
    }

    /// What moves as one, so that a browser need not work on it again when only `origin` changes.
    /// Text in it is placed as anywhere else; the x of any other shape is from `origin`.
    pub fn group(&mut self, origin: f64, write: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.origin, origin);
        self.raw(format_args!("<g transform=\"translate({:.1})\">", origin - outer));
        write(self);
        self.origin = outer;
        self.raw(format_args!("</g>"));
    }

    /// LE's ink is always dashed.
    pub fn path(&mut self, data: impl std::fmt::Display, pen: Pen) {
        let stroke = self.theme.css(pen.ink);
        let fill = pen.fill.map_or("none".into(), |ink| self.theme.css(ink));
        let dashes = if pen.ink == Ink::Le { " stroke-dasharray=\"3 4\"" } else { "" };
        self.raw(format_args!(
            "<path d=\"{data}\" stroke=\"{stroke}\" stroke-width=\"{}\" fill=\"{fill}\"{dashes}/>",
            pen.width * self.weight
        ));
    }

    pub fn rect(&mut self, (x, y): (f64, f64), (width, height): (f64, f64), radius: f64, ink: Ink) {
        let fill = self.theme.css(ink);
        self.raw(format_args!("<rect x=\"{x:.1}\" y=\"{y:.1}\" width=\"{width:.1}\" height=\"{height:.1}\" rx=\"{radius}\" fill=\"{fill}\"/>"));
    }

    pub fn text(
        &mut self,
        text: &str,
        (x, y): (f64, f64),
        ink: Ink,
        Type { size, is_bold, anchor }: Type,
    ) {
        let fill = self.theme.css(ink);
        let x = x - self.origin;
        let weight = if is_bold { 600 } else { 400 };
        self.raw(format_args!("<text x=\"{x:.1}\" y=\"{y:.1}\" fill=\"{fill}\" font-size=\"{size}\" font-weight=\"{weight}\" text-anchor=\"{anchor}\">{}</text>", escape_markup(text)));
    }

    /// Text that can be clicked and typed over, with a dotted line under it and room around it for
    /// a finger.
    pub fn editable(&mut self, key: &str, text: &str, (x, y): (f64, f64), ink: Ink, style: Type) {
        let width =
            text.chars().count() as f64 * style.size * if style.is_bold { 0.62 } else { 0.56 };
        let reach = width.max(40.0) + 6.0;
        let stroke = self.theme.css(ink);
        self.raw(format_args!(
            "<g data-edit=\"{key}\"><rect x=\"{:.1}\" y=\"{:.1}\" width=\"{reach:.1}\" height=\"32\" rx=\"5\" fill=\"none\"/>\
             <path d=\"M{:.1} {:.1}h{width:.1}\" stroke=\"{stroke}\" stroke-dasharray=\"1 3\"/>",
            x - self.origin - reach / 2.0,
            y - 21.0,
            x - self.origin - width / 2.0,
            y + 4.5,
        ));
        self.text(text, (x, y), ink, style);
        self.raw(format_args!("</g>"));
    }

    /// The document that shows `size` units from a corner, magnified by `zoom`.
    pub fn finish(self, (left, top): (f64, f64), (width, height): (f64, f64), zoom: f64) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{:.0}\" height=\"{:.0}\" viewBox=\"{left:.2} {top} {width:.2} {height:.2}\" \
             font-family=\"{FONT}\" stroke-linejoin=\"round\" stroke-linecap=\"round\">{}</svg>",
            width * zoom,
            height * zoom,
            self.body
        )
    }
}

/// A circle as path data.
pub(super) fn circle((x, y): (f64, f64), r: f64) -> String {
    format!(
        "M{:.1} {y:.1}a{r:.1} {r:.1} 0 1 0 {d:.1} 0a{r:.1} {r:.1} 0 1 0 -{d:.1} 0",
        x - r,
        d = 2.0 * r
    )
}

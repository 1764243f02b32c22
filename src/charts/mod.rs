//! Charts: a plain description of each, and one painter for any plotters back end.

mod chart;
mod frame;
mod labels;
mod lettering;
pub(crate) mod paint;
mod theme;

pub(crate) use chart::{Axis, Chart, Mark, Series, Stroke, Ticks};
pub(crate) use frame::Frame;
pub(crate) use theme::{FONT, Ink, Theme, css_colour};

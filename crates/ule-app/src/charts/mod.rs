//! Charts: a plain description of each, and one painter for any plotters back end.

mod chart;
mod frame;
mod labels;
mod lettering;
pub mod paint;
mod theme;

pub use chart::{Axis, Chart, Mark, Series, Stroke, Ticks};
pub use frame::Frame;
pub use theme::{FONT, Ink, Theme, css_colour};

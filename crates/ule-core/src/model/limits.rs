//! The ranges that inputs must lie in. They keep every product in the solvers finite. The widest
//! are not physical limits: they lie orders of magnitude beyond any real value.

use crate::error::{Error, Result};

/// Far longer than a real path, and still quick to size, since a Newton step is linear in it.
pub const MAX_STAGES: usize = 10_000;
/// Several times a real metal stack.
pub(crate) const MAX_LAYERS: usize = 64;
/// Room for an instance's hierarchical name.
pub const MAX_NAME_CHARS: usize = 200;

/// A range of finite values, ends included.
#[derive(Debug, Clone, Copy)]
pub struct Range {
    pub least: f64,
    pub most: f64,
}

pub const POSITIVE: Range = Range { least: 1e-9, most: 1e12 };
pub const NON_NEGATIVE: Range = Range { least: 0.0, most: 1e12 };
/// Wide, because thousands of unlike gates with no least size can taper this far.
pub const SIZE: Range = Range { least: 1e-100, most: 1e100 };
pub(crate) const BRANCHING: Range = Range { least: 1.0, most: 1e6 };
pub(crate) const RATIO: Range = Range { least: 1e-3, most: 1e3 };
pub(crate) const PROBABILITY: Range = Range { least: 0.0, most: 1.0 };
/// More than one for a node that glitches, or is a faster clock.
pub(crate) const ACTIVITY: Range = Range { least: 0.0, most: 1000.0 };

impl Range {
    pub fn check(self, key: &str, value: f64) -> Result<()> {
        let requirement = if !value.is_finite() {
            "be a finite number".to_owned()
        } else if value < 0.0 && self.least == 0.0 {
            format!("be zero or more, not {}", plain(value))
        } else if value <= 0.0 && self.least > 0.0 && self.least < 1.0 {
            format!("be more than zero, not {}", plain(value))
        } else if value < self.least {
            format!("be at least {}, not {}", plain(self.least), plain(value))
        } else if value > self.most {
            format!("be at most {}, not {}", plain(self.most), plain(value))
        } else {
            return Ok(());
        };
        Err(Error::bad_value(key, requirement))
    }
}

fn plain(value: f64) -> String {
    if value == 0.0 || (1e-4..1e7).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

pub fn check_name(key: &str, name: &str) -> Result<()> {
    match name.chars().nth(MAX_NAME_CHARS) {
        None => Ok(()),
        Some(_) => {
            Err(Error::bad_value(key, format!("be at most {MAX_NAME_CHARS} characters long")))
        }
    }
}

//! Something to know before a result is trusted. Code asks for the kind; the words are only shown.

use serde::{Deserialize, Serialize};
use std::fmt;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum WarningKind {
    /// The input left something open, and a guess stands in for it.
    Assumed,
    /// Two inputs do not agree, such as a netlist and its SPEF.
    Mismatch,
    /// Something was not timed or not checked, so a failure may be hidden.
    NotTimed,
    /// A model is used outside the range that it was fitted or checked in.
    OutOfRange,
    /// A search or an iteration ended before it had settled.
    NotConverged,
    /// A design rule is violated: a limit on slew, capacitance or fan-out.
    Violation,
    /// The figures are right, but easy to misread, or the advice has a price.
    Caveat,
}

impl WarningKind {
    /// `text` is in plain, full sentences.
    pub fn saying(self, text: impl Into<String>) -> Warning {
        Warning { kind: self, text: text.into() }
    }
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Warning {
    pub kind: WarningKind,
    pub text: String,
}

impl fmt::Display for Warning {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

pub fn texts(warnings: &[Warning]) -> Vec<&str> {
    warnings.iter().map(|warning| warning.text.as_str()).collect()
}

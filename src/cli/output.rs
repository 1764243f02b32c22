//! What a command prints.

use std::io::Write;
use ule_core::formats::text::one_line;
use ule_core::warning::Warning;

/// A command's result, for people and for scripts.
pub(super) struct Output {
    pub text: String,
    pub json: serde_json::Value,
}

pub(super) fn warning_lines(warnings: &[Warning]) -> String {
    warnings.iter().map(|warning| format!("Warning: {}\n", one_line(&warning.text))).collect()
}

/// A line on standard error. If that is closed there is nobody to tell.
pub(super) fn tell(line: &str) {
    writeln!(std::io::stderr(), "{line}").ok();
}

//! What runs a deck, and what it prints.

use std::collections::HashMap;
use ule_core::error::{Error, Result};
use ule_core::formats::text::{one_line, shortened};

/// An ngspice in batch mode.
pub trait Simulator: Sync {
    /// The log has been [checked](Log::checked).
    fn run(&self, deck: &str) -> Result<Log>;

    /// How many decks it can run at once.
    fn threads(&self) -> usize {
        1
    }
}

#[derive(Debug, Clone)]
pub struct Log {
    /// Its standard output, and its standard error.
    pub results: String,
    pub messages: String,
}

/// Words of ngspice's, and what they mean. The first that is found explains a failure.
const MEANINGS: [(&str, &str); 12] = [
    ("could not find include file", "the card includes a file that is missing"),
    ("could not find library file", "the card includes a file that is missing"),
    (
        "could not find a valid modelname",
        "no model that it knows has this name, or none of its bins has this length and width",
    ),
    (
        "can't find model",
        "no model that it knows has this name, or none of its bins has this length and width",
    ),
    (
        "undefined parameter",
        "the card uses a parameter that it does not define, which a .param line can give it",
    ),
    ("effective channel length", "the length is too short for this transistor"),
    ("effective channel width", "the width is too small for this transistor"),
    ("unknown subckt", "the card uses a subcircuit that it does not define"),
    (
        "fatal:",
        "a model has a value that it cannot have, or does not hold at this length and width",
    ),
    (
        "singular matrix",
        "the circuit has no single solution, as when a node floats or two sources are joined",
    ),
    (
        "too small",
        "the simulation does not converge, as when the supply or a size is far from what the models are for",
    ),
    ("no convergence", "the simulation does not converge"),
];

/// How much of ngspice's own words a failure quotes, so that it stays a short message.
const QUOTED_LINES: usize = 3;
const QUOTED_LINE_LENGTH: usize = 120;

impl Log {
    /// It can give up on a circuit and still exit with success. A failed measurement is the
    /// caller's to judge.
    pub fn checked(self, has_succeeded: bool) -> Result<Self> {
        let is_fatal = |line: &str| {
            line.to_ascii_lowercase().contains("error") && !line.contains("measure")
                || line.contains("aborted")
        };
        if has_succeeded && !self.messages.lines().any(is_fatal) {
            Ok(self)
        } else {
            Err(self.failure())
        }
    }

    fn failure(&self) -> Error {
        let lines = || self.messages.lines().chain(self.results.lines());
        let shown = |line: &str| shortened(&one_line(line.trim()), QUOTED_LINE_LENGTH);
        let explained = MEANINGS.iter().find_map(|(words, meaning)| {
            let line = lines().find(|line| line.to_ascii_lowercase().contains(words))?;
            Some(format!("{meaning}. It says: {}", shown(line)))
        });
        let causes = || {
            lines()
                .filter(|line| tells_a_cause(line))
                .take(QUOTED_LINES)
                .map(shown)
                .collect::<Vec<_>>()
                .join(" ")
        };
        let cause = Some(explained.unwrap_or_else(causes)).filter(|cause| !cause.is_empty());
        Error::new(format!(
            "ngspice failed: {}",
            cause.as_deref().unwrap_or("it gave no reason").trim_end_matches('.')
        ))
    }

    /// Each `.meas` that succeeded, from lines such as `rise_at1 = 1.2e-11 targ= …`.
    pub(crate) fn measurements(&self) -> HashMap<String, f64> {
        let measurement = |line: &str| {
            let (name, rest) = line.split_once('=')?;
            let value: f64 = rest.split_whitespace().next()?.parse().ok()?;
            value.is_finite().then(|| (name.trim().to_owned(), value))
        };
        self.results.lines().filter_map(measurement).collect()
    }

    /// The column that `.print` gave for a vector such as `v(out)`. It may print several tables,
    /// and each in parts.
    pub(crate) fn printed(&self, vector: &str) -> Vec<f64> {
        let mut column = None;
        let mut values = Vec::new();
        for line in self.results.lines() {
            let mut words = line.split_whitespace();
            match words.next() {
                Some("Index") => column = words.position(|word| word == vector),
                Some(index) if index.parse() == Ok(values.len()) => {
                    values.extend(column.and_then(|column| words.nth(column)?.parse::<f64>().ok()));
                }
                _ => {}
            }
        }
        values
    }
}

fn tells_a_cause(line: &str) -> bool {
    let words = ["error", "model", "undefined", "already exists", "line no", "unknown"];
    words.iter().any(|word| line.to_ascii_lowercase().contains(word))
        && !line.contains("fatal error in ngspice")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_column_is_found_in_whichever_table_has_it() {
        let results = "Index time v(a)\n---\n0\t0\t1\n\x0cIndex time v(a)\n1\t5e-12\t2\nIndex time v(b)\n0\t0\t3\n1\t5e-12\t4";
        let log = Log { results: results.into(), messages: String::new() };
        assert_eq!(
            ["time", "v(a)", "v(b)"].map(|name| log.printed(name)),
            [[0.0, 5e-12], [1.0, 2.0], [3.0, 4.0]]
        );
    }

    #[test]
    fn a_run_that_gives_up_is_explained_even_if_it_exits_with_success() {
        let messages =
            "doAnalyses: TRAN:  Timestep too small; time = 1e-12\nrun simulation(s) aborted".into();
        let message =
            Log { results: String::new(), messages }.checked(true).unwrap_err().to_string();
        assert!(
            message.contains("does not converge") && message.ends_with("time = 1e-12"),
            "{message}"
        );
    }
}

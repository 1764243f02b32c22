//! A transistor that a model card defines as a subcircuit.

use crate::numbers::spice_number;
use std::collections::BTreeSet;

pub(crate) const GEOMETRY: [&str; 6] = ["l", "w", "ad", "as", "pd", "ps"];
/// How a subcircuit turns a length in µm into metres.
const FROM_MICRONS: [&str; 6] = ["l*1u", "l*1.0u", "l*1e-6", "l*1.0e-6", "1u*l", "1e-6*l"];

#[derive(Debug, Clone, PartialEq)]
pub struct Subcircuit {
    pub name: String,
    pub pins: Vec<String>,
    /// Those of `GEOMETRY` that it takes.
    pub parameters: BTreeSet<&'static str>,
    /// Its own default for the length, or what it does with that, shows lengths to be in µm.
    pub takes_microns: bool,
}

/// The value that a statement's words give a parameter.
pub(crate) fn value_of<'a>(words: &'a [String], name: &str) -> Option<&'a str> {
    words
        .windows(3)
        .find(|three| three[0] == name && three[1] == "=")
        .map(|three| three[2].as_str())
}

impl Subcircuit {
    /// From the words of its `.subckt` line.
    pub(crate) fn new(words: &[String]) -> Option<Self> {
        let first_value = words
            .iter()
            .position(|word| word == "=")
            .map_or(words.len(), |at| at.saturating_sub(1));
        let pins =
            words.get(2..first_value)?.iter().filter(|word| *word != "params:").cloned().collect();
        let mut subcircuit = Self {
            name: words[1].clone(),
            pins,
            parameters: BTreeSet::new(),
            takes_microns: false,
        };
        subcircuit.take_parameters(words);
        Some(subcircuit)
    }

    pub(crate) fn take_parameters(&mut self, words: &[String]) {
        self.parameters.extend(GEOMETRY.into_iter().filter(|name| value_of(words, name).is_some()));
        // No channel is 1 mm long, so this is in µm. A default of 1 may only hold the place.
        let length = value_of(words, "l").and_then(spice_number);
        self.takes_microns |= length.is_some_and(|length| (1e-3..1.0).contains(&length));
        self.take_part(words);
    }

    /// Notes the words of a line inside it.
    pub(crate) fn take_part(&mut self, words: &[String]) {
        let line = words.concat();
        let converts = |form: &&str| {
            line.split(['{', '}', '\'', '"', '=']).any(|value| value.starts_with(form))
        };
        self.takes_microns |= FROM_MICRONS.iter().any(converts);
    }

    pub(crate) fn is_transistor(&self) -> bool {
        (3..=4).contains(&self.pins.len()) && self.parameters.is_superset(&["l", "w"].into())
    }

    /// For each pin, its place among the drain, gate, source and body: by its name, or else in that
    /// order.
    pub(crate) fn order(&self) -> Vec<usize> {
        const NAMES: [&[&str]; 4] =
            [&["d", "drain"], &["g", "gate"], &["s", "source"], &["b", "body", "bulk", "sub"]];
        let named: Vec<_> = self
            .pins
            .iter()
            .filter_map(|pin| NAMES.iter().position(|names| names.contains(&pin.as_str())))
            .collect();
        let is_whole = (0..self.pins.len()).all(|place| named.contains(&place));
        if is_whole { named } else { (0..self.pins.len()).collect() }
    }
}

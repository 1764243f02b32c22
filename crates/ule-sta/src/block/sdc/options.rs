//! A command's words, sorted into its options and the rest.

use crate::block::constraints::Given;
use ule_core::error::{Error, Result, quoted};
use ule_core::model::{EarlyLate, Edge};

/// In ps, fF or kΩ. It is beyond any real value, and keeps every sum and product finite.
const MOST: f64 = 1e15;

pub(super) struct Options<'a> {
    /// In order, each with its value if it takes one.
    pub named: Vec<(&'static str, &'a str)>,
    pub rest: Vec<&'a str>,
}

pub(super) fn number(word: &str, unit: f64) -> Result<f64> {
    let value = word
        .trim()
        .parse::<f64>()
        .ok()
        .map(|value| value * unit)
        .filter(|value| value.abs() < MOST);
    value.ok_or_else(|| Error::new(format!("{} is not a number, or is too large", quoted(word))))
}

pub(super) fn not_negative(word: &str, unit: f64) -> Result<f64> {
    Some(number(word, unit)?)
        .filter(|value| *value >= 0.0)
        .ok_or_else(|| Error::new(format!("{} is below zero", quoted(word))))
}

impl<'a> Options<'a> {
    /// `known` has each option without its dash, and with `=` after it if it takes a value. Any may
    /// be shortened.
    pub fn new(words: &[&'a str], known: &'static str) -> Result<Self> {
        let mut options = Self { named: Vec::new(), rest: Vec::new() };
        let mut words = words.iter();
        while let Some(&word) = words.next() {
            let Some(name) =
                word.strip_prefix('-').filter(|name| name.starts_with(char::is_alphabetic))
            else {
                options.rest.push(word);
                continue;
            };
            let all = || known.split(' ').chain(["comment=", "quiet"]);
            let mut longer = all().filter(|option| option.starts_with(name));
            let found = all().find(|option| option.trim_end_matches('=') == name);
            let found = found.or_else(|| longer.next().filter(|_| longer.next().is_none()));
            let found = found.ok_or_else(|| {
                Error::new(format!("its option {} is not understood", quoted(word)))
            })?;
            let value = if found.ends_with('=') { words.next().copied() } else { Some("") };
            options.named.push((
                found.trim_end_matches('='),
                value.ok_or_else(|| Error::new(format!("{word} has no value")))?,
            ));
        }
        Ok(options)
    }

    pub fn get(&self, name: &str) -> Option<&'a str> {
        self.named.iter().rfind(|(option, _)| *option == name).map(|(_, value)| *value)
    }

    pub fn has(&self, name: &str) -> bool {
        self.get(name).is_some()
    }

    /// Its other words, of which there must be `N`.
    pub fn words<const N: usize>(&self, which: &str) -> Result<[&'a str; N]> {
        self.rest[..]
            .try_into()
            .map_err(|_| Error::new(format!("besides its options, it needs {which}")))
    }

    /// One of a pair, if that alone is named.
    pub fn either<T>(&self, [one, other]: [&str; 2], [first, second]: [T; 2]) -> Option<T> {
        (self.has(one) != self.has(other)).then(|| if self.has(one) { first } else { second })
    }

    pub fn early_late(&self) -> Option<EarlyLate> {
        [["early", "late"], ["min", "max"], ["hold", "setup"]]
            .into_iter()
            .find_map(|pair| self.either(pair, EarlyLate::BOTH))
    }

    pub fn early_lates(&self) -> impl Iterator<Item = EarlyLate> + use<> {
        let only = self.early_late();
        EarlyLate::BOTH
            .into_iter()
            .filter(move |early_late| only.is_none_or(|only| only == *early_late))
    }

    pub fn edge(&self) -> Option<Edge> {
        self.either(["rise", "fall"], Edge::BOTH)
    }

    /// For early or late and for the edges that it names, or else for all.
    pub fn set<T: Copy>(&self, given: &mut Given<T>, value: T) {
        for early_late in self.early_lates() {
            for edge in
                Edge::BOTH.into_iter().filter(|edge| self.edge().is_none_or(|only| only == *edge))
            {
                given[early_late][edge] = Some(value);
            }
        }
    }
}

//! The one error type: a kind, a place and a cause. Code asks for the kind; the words are only
//! shown.

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, Serialize, Deserialize)]
pub enum ErrorKind {
    /// The input cannot be used, for a reason that no caller acts on.
    #[default]
    Refused,
    /// One value is of the wrong type or out of range. The cause says what it must be.
    BadValue,
    /// A net has sinks and no driver.
    UndrivenNet,
    /// The user has stopped the work.
    Stopped,
}

/// Why some input was refused, and where in it the fault lies.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error, Serialize, Deserialize)]
#[error("{place}{}{cause}", if place.is_empty() { "" } else { ": " })]
pub struct Error {
    #[serde(default)]
    kind: ErrorKind,
    place: String,
    cause: String,
    /// The place starts with a file's name, which must not be given a capital.
    #[serde(default)]
    names_file: bool,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(cause: impl Into<String>) -> Self {
        Self::at("", cause)
    }

    pub fn at(place: impl Into<String>, cause: impl Into<String>) -> Self {
        Self {
            kind: ErrorKind::Refused,
            place: place.into(),
            cause: cause.into(),
            names_file: false,
        }
    }

    /// `requirement` follows "must", such as "be more than zero".
    pub(crate) fn bad_value(key: impl Into<String>, requirement: impl std::fmt::Display) -> Self {
        Self::at(key, format!("must {requirement}")).of_kind(ErrorKind::BadValue)
    }

    pub fn stopped() -> Self {
        Self::new("stopped, with nothing changed").of_kind(ErrorKind::Stopped)
    }

    pub(crate) fn of_kind(self, kind: ErrorKind) -> Self {
        Self { kind, ..self }
    }

    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    pub fn in_file(self, name: impl Into<String>) -> Self {
        Self { kind: self.kind, place: name.into(), cause: self.to_string(), names_file: true }
    }

    /// The same fault, seen from one level further out.
    pub fn within(self, outer: impl std::fmt::Display) -> Self {
        let place = match self.place.as_str() {
            "" => outer.to_string(),
            inner => format!("{outer}, {inner}"),
        };
        Self { place, names_file: false, ..self }
    }

    /// `index` counts from 0; people count stages from 1.
    pub fn in_stage(self, index: usize) -> Self {
        self.within(format_args!("stage {}", index + 1))
    }

    /// As a sentence beside the field that caused it, where a range's place goes without saying.
    pub fn at_field(&self) -> String {
        if self.kind == ErrorKind::BadValue && !self.names_file {
            Self::new(&self.cause).sentence()
        } else {
            self.sentence()
        }
    }

    pub fn sentence(&self) -> String {
        let text = self.to_string();
        let mut chars = text.chars();
        let capital =
            |first: char| if self.names_file { first } else { first.to_ascii_uppercase() };
        chars
            .next()
            .into_iter()
            .map(capital)
            .chain(chars)
            .chain((!text.ends_with('?')).then_some('.'))
            .collect()
    }
}

/// A user's text for a message: quoted, short, and without control characters.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let shown: String =
        text.chars().take(LONGEST).map(|c| if c.is_control() { '\u{fffd}' } else { c }).collect();
    let more = if text.chars().nth(LONGEST).is_some() { "…" } else { "" };
    format!("\"{shown}{more}\"")
}

/// The first dozen items with commas between them, and how many more there are.
pub fn listed<T: AsRef<str>>(items: impl IntoIterator<Item = T>) -> String {
    listed_with(items, ", ")
}

pub(crate) fn listed_with<T: AsRef<str>>(
    items: impl IntoIterator<Item = T>,
    between: &str,
) -> String {
    const SHOWN: usize = 12;
    let mut items = items.into_iter();
    let shown: Vec<_> = items.by_ref().take(SHOWN).map(|item| item.as_ref().to_owned()).collect();
    match items.count() {
        0 => shown.join(between),
        more => format!("{} and {more} more", shown.join(between)),
    }
}

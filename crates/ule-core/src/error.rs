//! The one error type: a place and a cause.

/// Why some input was refused, and where in it the fault lies.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error, serde::Serialize, serde::Deserialize)]
#[error("{place}{}{cause}", if place.is_empty() { "" } else { ": " })]
pub struct Error {
    place: String,
    cause: String,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(cause: impl Into<String>) -> Self {
        Self::at("", cause)
    }

    pub fn at(place: impl Into<String>, cause: impl Into<String>) -> Self {
        Self { place: place.into(), cause: cause.into() }
    }

    /// The same fault, seen from one level further out.
    pub fn within(self, outer: impl std::fmt::Display) -> Self {
        let place = match self.place.as_str() {
            "" => outer.to_string(),
            inner => format!("{outer}, {inner}"),
        };
        Self { place, ..self }
    }

    /// `index` counts from 0; people count stages from 1.
    pub fn in_stage(self, index: usize) -> Self {
        self.within(format_args!("stage {}", index + 1))
    }

    /// As a sentence beside the field that caused it, where a range's place goes without saying.
    pub fn at_field(&self) -> String {
        if self.cause.starts_with("must") {
            Self::new(&self.cause).sentence()
        } else {
            self.sentence()
        }
    }

    pub fn sentence(&self) -> String {
        let text = self.to_string();
        let mut chars = text.chars();
        let names_file =
            text.split(' ').next().is_some_and(|word| word.contains('.') && word.ends_with(':'));
        let capital = |first: char| if names_file { first } else { first.to_ascii_uppercase() };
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

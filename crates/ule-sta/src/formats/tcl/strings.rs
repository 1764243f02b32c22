//! Tcl's `string` and `format`.

use super::budget::Budget;
use super::lists;
use super::words::{integer, matches, span_in, wrong_words};
use ule_core::error::{Error, Result};

/// Of a field of `format`. Wider than any name; `%999999999s` would otherwise fill the memory.
const MOST_WIDTH: usize = 200;
/// A step pays for this many bytes of one word against as many of another. A rough guess.
const BYTES_PER_SIDE: usize = 4;

/// None if it is not such a command.
pub(super) fn command(name: &str, words: &[&str], budget: &mut Budget) -> Option<Result<String>> {
    match (name, words) {
        ("string", _) => Some(string(words, budget)),
        ("format", [pattern, values @ ..]) => Some(format(pattern, values)),
        _ => None,
    }
}

fn string(words: &[&str], budget: &mut Budget) -> Result<String> {
    // Some of these compare or copy one word at each place of another.
    budget.spend(
        words
            .iter()
            .rev()
            .take(2)
            .fold(1, |work: usize, word| work.saturating_mul(1 + word.len() / BYTES_PER_SIDE)),
    )?;
    let truth = |holds: bool| u8::from(holds).to_string();
    let place = |text: &str, found: Option<usize>| {
        found.map_or(-1, |at| text[..at].chars().count() as i64).to_string()
    };
    let part = |text: &str, first: &str, last: &str| {
        let span = span_in(text.chars().count(), first, last)?;
        Ok::<String, Error>(text.chars().skip(span.start).take(span.len()).collect())
    };
    Ok(match words {
        ["length", text] => text.chars().count().to_string(),
        ["equal", a, b] => truth(a == b),
        ["equal", "-nocase", a, b] => truth(a.eq_ignore_ascii_case(b)),
        ["compare", a, b] => (a.cmp(b) as i8).to_string(),
        ["match", pattern, text] if !pattern.replace("\\[", "").contains('[') => {
            truth(matches(pattern, text))
        }
        ["tolower", text] => text.to_lowercase(),
        ["toupper", text] => text.to_uppercase(),
        ["trim", text] => text.trim().into(),
        ["trim", text, marks] => text.trim_matches(|c| marks.contains(c)).into(),
        ["trimleft", text, marks] => text.trim_start_matches(|c| marks.contains(c)).into(),
        ["trimright", text, marks] => text.trim_end_matches(|c| marks.contains(c)).into(),
        ["first", wanted, text] => place(text, text.find(wanted)),
        ["last", wanted, text] => place(text, text.rfind(wanted)),
        ["index", text, index] => part(text, index, index)?,
        ["range", text, first, last] => part(text, first, last)?,
        ["map", pairs, text] => mapped(&lists::split(pairs)?, text),
        _ => return Err(wrong_words("string")),
    })
}

fn mapped(pairs: &[String], mut text: &str) -> String {
    let mut done = String::new();
    while let Some(first) = text.chars().next() {
        let pair =
            pairs.chunks_exact(2).find(|pair| !pair[0].is_empty() && text.starts_with(&pair[0]));
        let length = pair.map_or(first.len_utf8(), |pair| pair[0].len());
        done += pair.map_or(&text[..length], |pair| &pair[1]);
        text = &text[length..];
    }
    done
}

fn format(mut pattern: &str, values: &[&str]) -> Result<String> {
    let wrong = || wrong_words("format");
    let mut values = values.iter();
    let mut done = String::new();
    while let Some((before, after)) = pattern.split_once('%') {
        done += before;
        let (shape, rest) = after
            .split_at(after.find(|c: char| c.is_ascii_alphabetic() || c == '%').ok_or_else(wrong)?);
        pattern = &rest[1..];
        if rest.starts_with('%') {
            done.push('%');
            continue;
        }
        let (width, digits) = shape.split_once('.').unwrap_or((shape, "6"));
        let [wide, digits] = [width.trim_start_matches('-'), digits]
            .map(|number| number.parse().unwrap_or(0).min(MOST_WIDTH));
        let value = values.next().ok_or_else(wrong)?;
        let real = || value.trim().parse::<f64>().map_err(|_| wrong());
        let text = match &rest[..1] {
            "s" => (*value).to_owned(),
            "d" | "i" => integer(value)?.to_string(),
            "x" => format!("{:x}", integer(value)?),
            "f" => format!("{:.digits$}", real()?),
            "e" | "g" => real()?.to_string(),
            _ => return Err(wrong()),
        };
        done += &match width.chars().next() {
            Some('-') => format!("{text:<wide$}"),
            Some('0') => format!("{text:0>wide$}"),
            _ => format!("{text:>wide$}"),
        };
    }
    Ok(done + pattern)
}

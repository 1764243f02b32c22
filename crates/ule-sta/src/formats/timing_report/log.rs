//! A report as it lies in a log, with colour codes and with a stamp before each line.

use super::path::Line;

/// A judgement: a row has one name and a few numbers, so a longer line is other output.
const LONGEST_LINE: usize = 4000;

pub(super) fn without_colours(text: &str) -> String {
    let mut parts = text.split("\u{1b}[");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        plain += part
            .trim_start_matches(|c: char| c.is_ascii_digit() || c == ';')
            .get(1..)
            .unwrap_or_default();
    }
    plain
}

/// What comes before the first line of a path: a time stamp, say, or a logger's tag.
fn stamp_of(line: &str) -> Option<&str> {
    let at = ["Startpoint:", "Beginpoint:"].iter().find_map(|mark| line.find(mark))?;
    Some(line[..at].trim())
}

/// Takes one word of a stamp off a line. Its digits may differ from the model's, and so may their
/// count and their padding.
fn unstamped<'a>(line: &'a str, model: &str) -> Option<&'a str> {
    let mut rest = line;
    let mut was_digit = false;
    for c in model.chars() {
        let is_digit = c.is_ascii_digit();
        if !(is_digit && was_digit) {
            rest = rest.trim_start();
            rest = match is_digit {
                true => rest.strip_prefix(char::is_numeric)?.trim_start_matches(char::is_numeric),
                false => rest.strip_prefix(c)?,
            };
        }
        was_digit = is_digit;
    }
    Some(rest)
}

/// The lines that have something on them, without their stamps.
pub(super) fn lines(text: &str) -> Vec<Line<'_>> {
    let numbered = || (1..).zip(text.lines()).filter(|(_, line)| line.len() < LONGEST_LINE);
    let model = numbered().find_map(|(_, line)| stamp_of(line)).unwrap_or_default();
    let bare = |line| {
        let mut words = model.split_whitespace();
        words.try_fold(line, |rest, word| unstamped(rest, word)).unwrap_or(line)
    };
    numbered()
        .map(|(number, line)| (number, bare(line)))
        .filter(|(_, line)| !line.trim().is_empty())
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stamp_goes_whatever_its_digits() {
        for (first, second) in [
            ("[12:00:59] ", "[12:01:00] "),
            ("2026-12-19T10:00:00.9Z ", "2026-12-19T10:00:01.25Z "),
            ("Dec  9 23:59:59 sta[7]: ", "Dec 10 00:00:00 sta[7]: "),
            ("[   9.998] ", "[  10.001] "),
            ("# ", "# "),
            ("  ", ""),
        ] {
            let text = format!("{first}Startpoint: a\n{second}\n{second} 1.5 y (out)");
            let found: Vec<_> =
                lines(&text).into_iter().map(|(number, line)| (number, line.trim())).collect();
            assert_eq!(found, [(1, "Startpoint: a"), (3, "1.5 y (out)")], "{first}");
        }
    }
}

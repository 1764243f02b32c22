//! Liberty's groups and attributes. Groups that hold no timing are checked and dropped.

use std::ops::Range;
use ule_core::error::{Error, Result, quoted};
use ule_core::formats::text::line_at;

/// Real groups nest less than ten deep. This only protects the stack.
const MAX_DEPTH: usize = 32;
/// Bounds the memory that a file of tiny statements can take. An attribute takes 32 bytes, so these
/// take about as much as the largest text.
const MAX_STATEMENTS: usize = 8_000_000;
/// Bytes that are searched for the start of a statement. It is longer than any attribute's name,
/// and keeps a long line from taking quadratic time.
const LOOKAHEAD: usize = 100;
const KEPT: &[&str] = &[
    "library",
    "lu_table_template",
    "type",
    "wire_load",
    "operating_conditions",
    "scaling_factors",
    "scaled_cell",
    "leakage_power",
    "cell",
    "pg_pin",
    "pin",
    "bus",
    "bundle",
    "ff",
    "ff_bank",
    "latch",
    "latch_bank",
    "statetable",
    "timing",
    "cell_rise",
    "cell_fall",
    "rise_constraint",
    "fall_constraint",
    "rise_transition",
    "fall_transition",
];
/// Their bare values may hold spaces and brackets.
const EXPRESSIONS: &[&str] = &[
    "function",
    "when",
    "three_state",
    "next_state",
    "clocked_on",
    "clear",
    "preset",
    "enable",
    "data_in",
];

#[derive(Default)]
pub(super) struct Group<'a> {
    pub kind: &'a str,
    /// What is in its brackets.
    pub head: &'a str,
    pub offset: usize,
    attributes: Vec<(&'a str, &'a str)>,
    pub groups: Vec<Group<'a>>,
}

/// The names or numbers in a value, without quotes, commas or continued lines.
pub(super) fn words(value: &str) -> impl Iterator<Item = &str> {
    value
        .split(|c: char| c.is_ascii_whitespace() || matches!(c, ',' | '"' | '\\'))
        .filter(|word| !word.is_empty())
}

impl<'a> Group<'a> {
    pub fn name(&self) -> &'a str {
        self.head.trim().trim_matches('"').trim()
    }

    pub fn get(&self, key: &str) -> Option<&'a str> {
        self.attributes
            .iter()
            .rfind(|(name, _)| *name == key)
            .map(|(_, value)| value.trim().trim_matches('"').trim())
    }

    /// Each value of an attribute that may be repeated.
    pub fn each(&self, key: &'static str) -> impl Iterator<Item = &'a str> {
        self.attributes.iter().filter(move |(name, _)| *name == key).map(|(_, value)| *value)
    }

    pub fn keys(&self) -> impl Iterator<Item = &'a str> {
        self.attributes.iter().map(|(name, _)| *name)
    }

    pub fn is(&self, key: &str) -> bool {
        self.get(key).is_some_and(|value| value.eq_ignore_ascii_case("true"))
    }

    pub fn number(&self, key: &str) -> Result<Option<f64>> {
        self.get(key).map(|value| number(value).map_err(|e| e.within(key))).transpose()
    }

    pub fn all(&self, kind: &'static str) -> impl Iterator<Item = &Group<'a>> {
        self.groups.iter().filter(move |group| group.kind == kind)
    }
}

pub(super) fn number(word: &str) -> Result<f64> {
    word.parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| Error::new(format!("{} is not a number", quoted(word))))
}

/// The top-level groups. `progress` is told the share that has been read.
pub(super) fn parse<'a>(text: &'a str, progress: &dyn Fn(f64)) -> Result<Vec<Group<'a>>> {
    let mut top = Group::default();
    Parser { text, at: 0, statements: 0, includes: Vec::new(), progress }
        .body(&mut top, 0, true)?;
    Ok(top.groups)
}

/// Where each `include_file` statement lies, and the name in it.
pub(super) fn includes(text: &str) -> Result<Vec<(Range<usize>, &str)>> {
    let mut parser = Parser { text, at: 0, statements: 0, includes: Vec::new(), progress: &|_| {} };
    parser.body(&mut Group::default(), 0, false)?;
    Ok(parser.includes)
}

struct Parser<'a, 'p> {
    text: &'a str,
    at: usize,
    statements: usize,
    includes: Vec<(Range<usize>, &'a str)>,
    progress: &'p dyn Fn(f64),
}

fn is_in_name(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b'[' | b']')
}

impl<'a> Parser<'a, '_> {
    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn fault(&self, offset: usize, cause: impl Into<String>) -> Error {
        Error::at(line_at(self.text, offset), cause)
    }

    fn unexpected(&self, wanted: &str) -> Error {
        let found = self.text[self.at..]
            .split_whitespace()
            .next()
            .map_or("the end of the file".into(), quoted);
        self.fault(self.at, format!("expected {wanted}, not {found}"))
    }

    fn skip_blanks(&mut self) -> Result<()> {
        loop {
            self.at += self
                .rest()
                .iter()
                .take_while(|byte| byte.is_ascii_whitespace() || **byte == b'\\')
                .count();
            match self.rest() {
                [b'/', b'*', ..] => {
                    self.at += 4 + self.text[self.at + 2..]
                        .find("*/")
                        .ok_or_else(|| self.fault(self.at, "a comment is never closed"))?
                }
                [b'/', b'/', ..] => {
                    self.at += self.text[self.at..].find('\n').unwrap_or(self.rest().len())
                }
                _ => return Ok(()),
            }
        }
    }

    fn skip_string(&mut self) -> Result<()> {
        let start = self.at;
        loop {
            self.at += 1 + self.text[self.at + 1..]
                .find('"')
                .ok_or_else(|| self.fault(start, "a quote is never closed"))?;
            if self.text.as_bytes()[self.at - 1] != b'\\' {
                self.at += 1;
                return Ok(());
            }
        }
    }

    fn body(&mut self, group: &mut Group<'a>, depth: usize, is_kept: bool) -> Result<()> {
        loop {
            self.skip_blanks()?;
            match self.rest().first() {
                None if depth == 0 => return Ok(()),
                None => {
                    return Err(self.fault(
                        group.offset,
                        format!(
                            "this {} group is never closed; the file may be cut off",
                            group.kind
                        ),
                    ));
                }
                Some(b'}') if depth > 0 => {
                    self.at += 1;
                    group.attributes.shrink_to_fit();
                    group.groups.shrink_to_fit();
                    return Ok(());
                }
                Some(b';') => self.at += 1,
                Some(_) => self.statement(group, depth, is_kept)?,
            }
        }
    }

    fn statement(&mut self, parent: &mut Group<'a>, depth: usize, is_kept: bool) -> Result<()> {
        let offset = self.at;
        self.at += self.rest().iter().take_while(|&&byte| is_in_name(byte)).count();
        let name = &self.text[offset..self.at];
        self.statements += usize::from(is_kept);
        if name.is_empty() {
            return Err(self.unexpected("an attribute or a group"));
        } else if self.statements > MAX_STATEMENTS {
            return Err(self.fault(
                offset,
                "the library has more than the limit of 8,000,000 timing statements",
            ));
        }
        self.skip_blanks()?;
        let (value, may_open) = match self.rest().first() {
            Some(b':' | b'=') => (self.simple_value(name)?, false),
            Some(b'(') => (self.bracketed()?, true),
            _ => return Err(self.fault(offset, format!("expected : or ( after {}", quoted(name)))),
        };
        if name == "include_file" {
            self.includes.push((offset..self.at, value.trim().trim_matches('"')));
        }
        self.skip_blanks()?;
        if !may_open || self.rest().first() != Some(&b'{') {
            if is_kept {
                parent.attributes.push((name, value));
            }
            return Ok(());
        }
        if depth >= MAX_DEPTH {
            return Err(self
                .fault(offset, format!("groups are nested deeper than the limit of {MAX_DEPTH}")));
        } else if depth == 1 {
            (self.progress)(offset as f64 / self.text.len() as f64);
        } else if name == "cell" && parent.kind == "cell" {
            return Err(self.fault(parent.offset, "this cell group is never closed"));
        }
        self.at += 1;
        let mut group = Group { kind: name, head: value, offset, ..Group::default() };
        let is_kept = is_kept && KEPT.contains(&name);
        self.body(&mut group, depth + 1, is_kept)?;
        if is_kept {
            parent.groups.push(group);
        }
        Ok(())
    }

    /// Up to a semicolon, the end of the line, or what starts the next statement.
    fn simple_value(&mut self, name: &str) -> Result<&'a str> {
        self.at += 1;
        self.skip_blanks()?;
        let start = self.at;
        let is_bare_expression = EXPRESSIONS.contains(&name) && !self.rest().starts_with(b"\"");
        loop {
            match self.rest() {
                [] | [b';' | b'\n' | b'\r' | b'}' | b'{', ..] | [b'/', b'*' | b'/', ..] => break,
                [b'"', ..] => self.skip_string()?,
                [b'\\', ..] => self.skip_blanks()?,
                [b' ' | b'\t', rest @ ..] if starts_statement(rest, is_bare_expression) => break,
                _ => self.at += 1,
            }
        }
        if self.at == start {
            Err(self.unexpected(&format!("a value for {name}")))
        } else {
            Ok(&self.text[start..self.at])
        }
    }

    fn bracketed(&mut self) -> Result<&'a str> {
        let start = self.at;
        self.at += 1;
        loop {
            match self.rest() {
                [b')', ..] => break,
                [] | [b'{' | b'}' | b';', ..] => {
                    return Err(self.fault(start, "a bracket is never closed"));
                }
                [b'"', ..] => self.skip_string()?,
                [b'/', b'*', ..] => self.skip_blanks()?,
                _ => self.at += 1,
            }
        }
        self.at += 1;
        Ok(&self.text[start + 1..self.at - 1])
    }
}

fn starts_statement(text: &[u8], in_expression: bool) -> bool {
    let name = text
        .iter()
        .take(LOOKAHEAD)
        .take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_')
        .count();
    name > 0
        && text[name..].iter().take(LOOKAHEAD).find(|&&byte| byte != b' ').is_some_and(|&next| {
            next == b':' || (next == b'(' && (!in_expression || text.starts_with(b"timing")))
        })
}

//! What stands for nets: names, selects, constants and braces, in an assign or on a port.

use super::parser::Parser;
use crate::formats::verilog::constant::literal;
use crate::formats::verilog::module::{Assign, Given, Nets, Range, Select};
use ule_core::error::{Error, Result, quoted};

/// Of braces. Far deeper than a real netlist has; it only protects the stack.
const MAX_DEPTH: usize = 32;

impl<'a> Parser<'a, '_> {
    pub(super) fn range(&mut self) -> Result<Option<Range<'a>>> {
        match self.select()? {
            None => Ok(None),
            Some(Select::Range(range)) => Ok(Some(range)),
            Some(Select::Part { .. }) => Err(self.tokens.fault("a range is written as [7:0]")),
        }
    }

    fn select(&mut self) -> Result<Option<Select<'a>>> {
        if !self.tokens.accept("[")? {
            return Ok(None);
        }
        let start = self.tokens.until(&["]", ":", "+:", "-:"])?;
        let sign = self.tokens.take()?;
        if sign == "]" {
            return Ok(Some(Select::Range((start.clone(), start))));
        }
        let second = self.tokens.until(&["]"])?;
        self.tokens.take()?;
        Ok(Some(match sign {
            ":" => Select::Range((start, second)),
            _ => Select::Part { start, width: second, goes_down: sign == "-:" },
        }))
    }

    fn logic_fault(&self, place: &str) -> Error {
        self.tokens.fault(format!(
            "{place} can only join nets, but has {}; logic must be in cells",
            quoted(self.tokens.next)
        ))
    }

    pub(super) fn assignment(&mut self, target: Nets<'a>) -> Result<()> {
        let offset = self.tokens.offset();
        self.tokens.expect("=")?;
        let source = self.joining("an assign", &[",", ";", ")"])?;
        self.module.assigns.push(Assign { offset, target, source });
        Ok(())
    }

    /// Nets with no operator before or after them.
    fn joining(&mut self, place: &str, ends: &[&str]) -> Result<Nets<'a>> {
        let is_operator = |token: &str| token.starts_with(|c| "~!&|^+-*/%?<>=".contains(c));
        if is_operator(self.tokens.next) {
            return Err(self.logic_fault(place));
        }
        let nets = self.nets(0)?;
        if is_operator(self.tokens.next) {
            return Err(self.logic_fault(place));
        }
        if ends.contains(&self.tokens.next) {
            Ok(nets)
        } else {
            Err(self.tokens.unexpected(&quoted(ends[1])))
        }
    }

    pub(super) fn nets(&mut self, depth: usize) -> Result<Nets<'a>> {
        if depth > MAX_DEPTH {
            return Err(self
                .tokens
                .fault(format!("braces are nested deeper than the limit of {MAX_DEPTH}")));
        }
        if self.tokens.accept("{")? {
            return self.braced(depth + 1);
        }
        if self.tokens.accept("(")? {
            let nets = self.nets(depth + 1)?;
            return if self.tokens.accept(")")? {
                Ok(nets)
            } else {
                Err(self.logic_fault("a bracket"))
            };
        }
        if self.tokens.next.starts_with(|c: char| c.is_ascii_digit() || c == '\'') {
            return self.literal();
        }
        let name = self.tokens.name()?;
        let select = self.select()?;
        if self.tokens.next == "." {
            let line = self.tokens.line();
            return Err(Error::new(format!(
                "{line} has a name that reaches into {}; join it through a port",
                quoted(name)
            )));
        }
        Ok(Nets::Named(name, select.map(Box::new)))
    }

    /// After the opening brace.
    fn braced(&mut self, depth: usize) -> Result<Nets<'a>> {
        let first = self.tokens.until(&["}", ",", "{"])?;
        let nets = if self.tokens.next == "{" && !first.is_empty() {
            Nets::Repeated(first, Box::new(self.nets(depth)?))
        } else {
            self.tokens.put_back(first);
            let mut parts = Vec::new();
            self.list(|parser| parser.nets(depth).map(|part| parts.push(part)))?;
            Nets::Joined(parts)
        };
        self.tokens.expect("}").map(|()| nets)
    }

    /// Its width, base and digits may have spaces between them.
    fn literal(&mut self) -> Result<Nets<'a>> {
        let mut word = self.tokens.take()?.to_owned();
        if !word.contains('\'') && self.tokens.next.starts_with('\'') {
            word += self.tokens.take()?;
        }
        let base = word.split_once('\'').map(|(_, base)| base.trim_start_matches(['s', 'S']));
        if base.is_some_and(|base| {
            ["b", "o", "d", "h"].iter().any(|known| base.eq_ignore_ascii_case(known))
        }) {
            word += self.tokens.take()?;
        }
        let (width, value) = literal(&word)
            .ok_or_else(|| self.tokens.fault(format!("{} is not a constant", quoted(&word))))?;
        Ok(Nets::Literal { width, value })
    }

    /// `.A(net)`, `.A`, `net`, or nothing.
    pub(super) fn connection(&mut self) -> Result<Given<'a, Option<Nets<'a>>>> {
        if !self.tokens.accept(".")? {
            return Ok((None, self.connected_nets()?));
        }
        if self.tokens.accept("*")? {
            return Ok((Some("*"), None));
        }
        let name = self.tokens.name()?;
        if !self.tokens.accept("(")? {
            return Ok((Some(name), Some(Nets::Named(name, None))));
        }
        let nets = self.connected_nets()?;
        self.tokens.expect(")").map(|()| (Some(name), nets))
    }

    fn connected_nets(&mut self) -> Result<Option<Nets<'a>>> {
        let ends = [",", ")"];
        if ends.contains(&self.tokens.next) {
            Ok(None)
        } else {
            self.joining("a connection", &ends).map(Some)
        }
    }
}

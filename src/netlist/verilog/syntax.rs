//! Structural Verilog modules, with every bus taken apart into its bits.

use super::tokens::Tokens;
use crate::error::{Result, quoted};
use crate::model::circuit::MAX_GATES;
use std::collections::HashMap;

pub(super) const LOW: &str = "1'b0";
pub(super) const HIGH: &str = "1'b1";
/// Bits that buses, constants and repeats may unfold to in one file.
const MAX_BITS: usize = 4_000_000;
const MAX_DEPTH: usize = 32;

pub(super) struct Instance<'a> {
    pub cell: &'a str,
    pub name: &'a str,
    pub offset: usize,
    /// The highest bit comes first.
    pub pins: Vec<(&'a str, Vec<String>)>,
}

#[derive(Default)]
pub(super) struct Module<'a> {
    pub name: &'a str,
    /// Each bit, with `input`, `output` or `inout`.
    pub ports: Vec<(String, &'a str)>,
    /// A net, and the one that is assigned to it.
    pub assigns: Vec<(String, String)>,
    pub instances: Vec<Instance<'a>>,
}

struct Parser<'a> {
    tokens: Tokens<'a>,
    module: Module<'a>,
    ranges: HashMap<&'a str, (i32, i32)>,
    bits_left: usize,
}

pub(super) fn parse(text: &str) -> Result<Vec<Module<'_>>> {
    let mut parser =
        Parser { tokens: Tokens::new(text)?, module: Module::default(), ranges: HashMap::new(), bits_left: MAX_BITS };
    let mut modules = Vec::new();
    while !parser.tokens.next.is_empty() {
        parser.module()?;
        modules.push(std::mem::take(&mut parser.module));
        parser.ranges.clear();
    }
    Ok(modules)
}

fn is_declaration(token: &str) -> bool {
    ["input", "output", "inout", "wire", "tri", "reg", "logic", "supply0", "supply1"].contains(&token)
}

impl<'a> Parser<'a> {
    fn module(&mut self) -> Result<()> {
        self.tokens.expect("module")?;
        self.module.name = self.tokens.name()?;
        if self.tokens.accept("(")? {
            while !self.tokens.accept(")")? {
                if is_declaration(self.tokens.next) {
                    self.declaration()?
                } else {
                    self.tokens.name().and_then(|_| self.tokens.accept(",")).map(drop)?
                }
            }
        }
        self.tokens.expect(";")?;
        while !self.tokens.accept("endmodule")? {
            match self.tokens.next {
                "" => return Err(self.tokens.fault("the module never ends; the file may be cut off")),
                "assign" => {
                    self.tokens.take()?;
                    self.list(|parser| parser.bits(0).and_then(|targets| parser.assignment(targets)))?;
                }
                word @ ("always" | "initial" | "function" | "generate" | "and" | "nand" | "or" | "nor" | "xor"
                | "xnor" | "not" | "buf") => {
                    return Err(self.tokens.fault(format!(
                        "{} is not a library cell; synthesise the design to a flat netlist of cells first",
                        quoted(word)
                    )));
                }
                word if is_declaration(word) => self.declaration()?,
                ";" => {}
                _ => self.instances()?,
            }
            self.tokens.expect(";")?;
        }
        Ok(())
    }

    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        item(self)?;
        while self.tokens.accept(",")? && !is_declaration(self.tokens.next) {
            item(self)?;
        }
        Ok(())
    }

    fn declaration(&mut self) -> Result<()> {
        let kind = self.tokens.take()?;
        while ["wire", "reg", "logic", "signed"].contains(&self.tokens.next) {
            self.tokens.take()?;
        }
        let range = self.range()?;
        self.list(|parser| {
            let name = parser.tokens.name()?;
            parser.ranges.extend(range.map(|range| (name, range)));
            let bits = parser.unfold(name, range)?;
            match kind {
                "input" | "output" | "inout" => parser.module.ports.extend(bits.into_iter().map(|bit| (bit, kind))),
                "supply0" | "supply1" => parser
                    .module
                    .assigns
                    .extend(bits.into_iter().map(|bit| (bit, if kind == "supply0" { LOW } else { HIGH }.into()))),
                _ if parser.tokens.next == "=" => parser.assignment(bits)?,
                _ => {}
            }
            Ok(())
        })
    }

    /// `[7:0]`, or `[3]` as 3 to 3.
    fn range(&mut self) -> Result<Option<(i32, i32)>> {
        if !self.tokens.accept("[")? {
            return Ok(None);
        }
        let from = self.tokens.whole_number()?;
        let to = if self.tokens.accept(":")? { self.tokens.whole_number()? } else { from };
        self.tokens.expect("]").map(|()| Some((from, to)))
    }

    fn spend(&mut self, bits: usize) -> Result<()> {
        self.bits_left = self
            .bits_left
            .checked_sub(bits)
            .ok_or_else(|| self.tokens.fault("the netlist has more than the limit of 4,000,000 bits"))?;
        Ok(())
    }

    fn unfold(&mut self, name: &str, range: Option<(i32, i32)>) -> Result<Vec<String>> {
        let Some((from, to)) = range else { return self.spend(1).map(|()| vec![name.into()]) };
        // A long name counts for more, since each bit has a copy of it.
        self.spend((from.abs_diff(to) as usize).saturating_add(1).saturating_mul(1 + name.len() / 32))?;
        Ok((0..=from.abs_diff(to) as i32)
            .map(|step| format!("{name}[{}]", if from < to { from + step } else { from - step }))
            .collect())
    }

    /// Bits line up at the low end, and any that are lacking are zeros.
    fn assignment(&mut self, targets: Vec<String>) -> Result<()> {
        self.tokens.expect("=")?;
        let sources = self.bits(0)?.into_iter().rev().chain(std::iter::repeat(LOW.to_owned()));
        self.module.assigns.extend(targets.into_iter().rev().zip(sources));
        if [",", ";"].contains(&self.tokens.next) {
            Ok(())
        } else {
            Err(self.tokens.fault("an assign can only join nets; logic must be in cells"))
        }
    }

    fn bits(&mut self, depth: usize) -> Result<Vec<String>> {
        if depth > MAX_DEPTH {
            return Err(self.tokens.fault(format!("braces are nested deeper than the limit of {MAX_DEPTH}")));
        }
        if self.tokens.accept("{")? {
            let mut bits = Vec::new();
            self.list(|parser| parser.bits(depth + 1).map(|part| bits.extend(part)))?;
            return self.tokens.expect("}").map(|()| bits);
        }
        if !self.tokens.next.starts_with(|c: char| c.is_ascii_digit() || c == '\'') {
            let name = self.tokens.name()?;
            let range = self.range()?.or(self.ranges.get(name).copied());
            return self.unfold(name, range);
        }
        let word = self.tokens.take()?;
        if let Some(count) = word.parse::<usize>().ok().filter(|_| self.tokens.next == "{") {
            let bits = self.bits(depth + 1)?;
            self.spend(count.saturating_mul(bits.iter().map(|bit| 1 + bit.len() / 32).sum()))?;
            return Ok(bits.iter().cycle().take(count * bits.len()).cloned().collect());
        }
        let (width, value) =
            constant(word).ok_or_else(|| self.tokens.fault(format!("{} is not a constant", quoted(word))))?;
        self.spend(width)?;
        Ok((0..width).rev().map(|bit| if bit < 128 && value >> bit & 1 == 1 { HIGH } else { LOW }.into()).collect())
    }

    fn instances(&mut self) -> Result<()> {
        let cell = self.tokens.name()?;
        if self.tokens.next == "#" {
            return Err(self.tokens.fault(format!("{} has parameters, which no library cell has", quoted(cell))));
        }
        self.list(|parser| {
            let mut instance =
                Instance { cell, offset: parser.tokens.offset(), name: parser.tokens.name()?, pins: Vec::new() };
            parser.tokens.expect("(")?;
            while !parser.tokens.accept(")")? {
                if !parser.tokens.accept(".")? {
                    return Err(parser.tokens.unexpected("a pin by its name, as in .A(net)"));
                }
                let pin = parser.tokens.name()?;
                parser.tokens.expect("(")?;
                instance
                    .pins
                    .extend((parser.tokens.next != ")").then(|| parser.bits(0)).transpose()?.map(|bits| (pin, bits)));
                parser.tokens.expect(")")?;
                parser.tokens.accept(",")?;
            }
            parser.module.instances.push(instance);
            // Taps and fill can far outnumber the gates.
            if parser.module.instances.len() <= 5 * MAX_GATES {
                Ok(())
            } else {
                Err(parser.tokens.fault("the netlist has more than the limit of 500,000 instances"))
            }
        })
    }
}

/// Its width and its value. Unknown bits are zeros, and so are the bits of a value too long to hold: timing is the same.
fn constant(word: &str) -> Option<(usize, u128)> {
    let Some((width, digits)) = word.split_once('\'') else { return Some((1, word.parse().ok()?)) };
    let digits = digits.trim_start_matches(['s', 'S']).to_ascii_lowercase().replace('_', "").replace(['x', 'z'], "0");
    let radix =
        [("b", 2), ("o", 8), ("d", 10), ("h", 16)].into_iter().find(|(letter, _)| digits.starts_with(letter))?.1;
    let is_sound = digits.len() > 1 && digits[1..].chars().all(|digit| digit.is_digit(radix));
    Some((
        if width.is_empty() { 1 } else { width.parse().ok()? },
        u128::from_str_radix(&digits[1..], radix).unwrap_or(0),
    ))
    .filter(|_| is_sound)
}

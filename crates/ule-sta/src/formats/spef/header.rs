//! What a SPEF file says before its nets: its units, its separators and its name map.

use super::words::Words;
use std::borrow::Cow;
use std::collections::HashMap;
use ule_core::error::{Result, quoted};

pub struct Header<'a> {
    pub(super) unit_ff: Option<f64>,
    pub(super) unit_kohm: Option<f64>,
    divider: char,
    /// Between an instance and its pin, or a net and its node.
    delimiter: char,
    bus: (char, char),
    names: HashMap<&'a str, &'a str>,
    pub(super) includes_pins: bool,
}

/// A port's name alone; or an instance and its pin; or a net and its node. They are as the name map
/// spells them.
pub type NodeName<'a> = (&'a str, Option<&'a str>);

impl Default for Header<'_> {
    fn default() -> Self {
        let names = HashMap::new();
        Self {
            unit_ff: None,
            unit_kohm: None,
            divider: '/',
            delimiter: ':',
            bus: ('[', ']'),
            names,
            includes_pins: false,
        }
    }
}

fn unit(words: &mut Words, symbols: &[(&str, f64)]) -> Result<Option<f64>> {
    let count = words.value(1.0)?.late;
    let found = symbols
        .iter()
        .find(|(symbol, _)| words.next.eq_ignore_ascii_case(symbol))
        .filter(|_| count > 0.0);
    let (_, scale) =
        found.ok_or_else(|| words.unexpected(&format!("a unit such as 1 {}", symbols[0].0)))?;
    words.take();
    Ok(Some(count * scale))
}

impl<'a> Header<'a> {
    /// Reads what follows a keyword. False if that is not a header's.
    pub(super) fn read(&mut self, keyword: &str, words: &mut Words<'a>) -> Result<bool> {
        let sign =
            |words: &mut Words| words.name().map(|word| word.chars().next().unwrap_or_default());
        match keyword {
            "*C_UNIT" => {
                self.unit_ff = unit(words, &[("FF", 1.0), ("PF", 1e3), ("AF", 1e-3), ("NF", 1e6)])?
            }
            "*R_UNIT" => self.unit_kohm = unit(words, &[("OHM", 1e-3), ("KOHM", 1.0)])?,
            "*DIVIDER" => self.divider = sign(words)?,
            "*DELIMITER" => self.delimiter = sign(words)?,
            "*BUS_DELIMITER" => {
                let mut signs = String::from(words.name()?);
                if !words.is_at_keyword() {
                    signs += words.take();
                }
                let mut signs = signs.chars();
                self.bus = (signs.next().unwrap_or('['), signs.next().unwrap_or(']'));
            }
            "*NAME_MAP" => {
                while !words.is_at_keyword() {
                    if !words.next.starts_with('*') {
                        return Err(words.unexpected("an index such as *1"));
                    }
                    self.names.insert(words.take(), words.name()?);
                }
            }
            "*DESIGN_FLOW" => {
                while !words.is_at_keyword() {
                    self.includes_pins |= words.take().contains("PIN_CAP INPUT");
                }
            }
            "*SPEF"
            | "*DESIGN"
            | "*DATE"
            | "*VENDOR"
            | "*PROGRAM"
            | "*VERSION"
            | "*T_UNIT"
            | "*L_UNIT"
            | "*POWER_NETS"
            | "*GROUND_NETS"
            | "*PORTS"
            | "*PHYSICAL_PORTS"
            | "*VARIATION_PARAMETERS" => {
                words.skip_to_keyword();
            }
            // A port's place, load, slews and driver. The constraints give those that matter.
            "*C" | "*L" | "*S" | "*D" => words.skip_to_keyword(),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn mapped(&self, name: &'a str, words: &Words) -> Result<&'a str> {
        match name.starts_with('*') {
            true => self
                .names
                .get(name)
                .copied()
                .ok_or_else(|| words.fault(format!("the name map has no {}", quoted(name)))),
            false => Ok(name),
        }
    }

    pub(super) fn net(&self, words: &mut Words<'a>) -> Result<&'a str> {
        self.mapped(words.name()?, words)
    }

    pub(super) fn node(&self, words: &mut Words<'a>) -> Result<NodeName<'a>> {
        let word = words.name()?;
        match word.rsplit_once(self.delimiter).filter(|(owner, _)| !owner.ends_with('\\')) {
            Some((owner, part)) => {
                Ok((self.mapped(owner, words)?, Some(self.mapped(part, words)?)))
            }
            None => Ok((self.mapped(word, words)?, None)),
        }
    }

    /// A name as a netlist has it: with no escapes, `/` between its levels, and `[]` round a bit.
    pub fn plain(&self, name: &'a str) -> Cow<'a, str> {
        if self.has_usual_signs() && !name.contains('\\') {
            return name.into();
        }
        self.respelled(name, false).into()
    }

    /// A name with its escapes, for a file whose signs are `/` and `[]`.
    pub fn standard(&self, name: &'a str) -> String {
        if self.has_usual_signs() { name.into() } else { self.respelled(name, true) }
    }

    fn has_usual_signs(&self) -> bool {
        (self.divider, self.bus) == ('/', ('[', ']'))
    }

    fn respelled(&self, name: &str, keeps_escapes: bool) -> String {
        let mut respelled = String::with_capacity(name.len());
        let mut characters = name.chars();
        while let Some(character) = characters.next() {
            match character {
                '\\' => respelled
                    .extend(keeps_escapes.then_some('\\').into_iter().chain(characters.next())),
                _ if character == self.divider => respelled.push('/'),
                _ if character == self.bus.0 => respelled.push('['),
                _ if character == self.bus.1 => respelled.push(']'),
                _ => respelled.push(character),
            }
        }
        respelled
    }
}

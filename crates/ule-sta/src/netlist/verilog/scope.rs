//! The nets of a flattened netlist, and what one instance of a module calls them.

use crate::formats::escape::bare;
use crate::formats::verilog::constant::{Constant, Parameters, evaluate};
use crate::formats::verilog::module::{Direction, Module, Nets, Range, Select};
use std::collections::HashMap;
use ule_core::error::{Error, Result, quoted};

/// Bits that buses, constants and repeats may unfold to in one file. A judgement: eight for each of
/// the most instances that are read. Without it, a few bytes such as `[999999999:0]` would fill the
/// memory.
const MAX_BITS: usize = 4_000_000;
/// A name counts as one bit more for each this many bytes. That is about the size of a net with no
/// name, so the limit bounds memory.
const BYTES_PER_BIT: usize = 32;

pub type FlatNet = usize;
/// The constants come first. This one's level is not known, so it blocks no path.
pub(super) const UNKNOWN: FlatNet = 0;
pub const LOW: FlatNet = 1;
pub const HIGH: FlatNet = 2;
pub(super) const CONSTANTS: [FlatNet; 3] = [UNKNOWN, LOW, HIGH];

/// Single bits. Those that an assign joins form one set, which its root stands for.
pub struct NetTable {
    pub names: Vec<String>,
    parents: Vec<FlatNet>,
    /// Each net that an assign ties to a constant, with that constant.
    pub ties: Vec<(FlatNet, FlatNet)>,
    bits_left: usize,
}

impl NetTable {
    pub fn new() -> Self {
        Self {
            names: ["1'bx", "1'b0", "1'b1"].map(String::from).into(),
            parents: CONSTANTS.into(),
            ties: Vec::new(),
            bits_left: MAX_BITS,
        }
    }

    /// Counts `count` things against the limit, each with a name of this length.
    pub(crate) fn spend(&mut self, count: usize, name_bytes: usize) -> Result<()> {
        let left = self.bits_left.checked_sub(count.saturating_mul(1 + name_bytes / BYTES_PER_BIT));
        self.bits_left = left
            .ok_or_else(|| Error::new("the netlist has more than the limit of 4,000,000 bits"))?;
        Ok(())
    }

    pub fn add(&mut self, name: String) -> FlatNet {
        self.names.push(name);
        self.parents.push(self.parents.len());
        self.parents.len() - 1
    }

    fn root(&mut self, mut net: FlatNet) -> FlatNet {
        while self.parents[net] != net {
            self.parents[net] = self.parents[self.parents[net]];
            net = self.parents[net];
        }
        net
    }

    pub fn join(&mut self, target: FlatNet, source: FlatNet) {
        match (target, source) {
            (..=HIGH, _) => {}
            (_, ..=HIGH) => self.ties.push((target, source)),
            _ => {
                let root = self.root(target);
                self.parents[root] = self.root(source);
            }
        }
    }

    /// Each net's root.
    pub(crate) fn roots(&mut self) -> Vec<FlatNet> {
        (0..self.parents.len()).map(|net| self.root(net)).collect()
    }
}

/// One bit of an expression, before it is looked up.
#[derive(Clone)]
pub(super) enum Bit {
    Named(String),
    Constant(FlatNet),
}

pub(super) struct Scope<'a> {
    /// The instance's name with a slash, or nothing at the top.
    pub prefix: String,
    pub parameters: Parameters<'a>,
    ranges: HashMap<&'a str, (i64, i64)>,
    directions: HashMap<&'a str, Direction>,
    nets: HashMap<String, FlatNet>,
}

/// From one end to the other.
pub(super) fn indices((from, to): (i64, i64)) -> impl Iterator<Item = i64> {
    (0..width((from, to)) as i64).map(move |step| if from < to { from + step } else { from - step })
}

pub(super) fn width((from, to): (i64, i64)) -> usize {
    usize::try_from(from.abs_diff(to)).unwrap_or(usize::MAX).saturating_add(1)
}

impl<'a> Scope<'a> {
    /// `given` has the parameters that the instance sets. An error comes with its place in the
    /// file.
    pub fn new(
        module: &Module<'a>,
        prefix: String,
        given: &Parameters<'a>,
    ) -> std::result::Result<Self, (usize, Error)> {
        let mut scope = Self {
            prefix,
            parameters: Parameters::new(),
            ranges: HashMap::new(),
            directions: HashMap::new(),
            nets: HashMap::new(),
        };
        for parameter in &module.parameters {
            let value = given
                .get(parameter.name)
                .copied()
                .unwrap_or_else(|| scope.number(&parameter.value).ok());
            let bits =
                parameter.range.as_ref().and_then(|range| scope.range(range).ok()).map(width);
            let mask = bits.filter(|&bits| bits < 63).map_or(-1, |bits| (1 << bits) - 1);
            scope.parameters.insert(parameter.name, value.map(|value| value & mask));
        }
        for declaration in &module.declarations {
            scope
                .directions
                .extend(declaration.direction.map(|direction| (declaration.name, direction)));
            if let Some(range) = &declaration.range {
                let range = scope.range(range).map_err(|error| (declaration.offset, error))?;
                scope.ranges.insert(declaration.name, range);
            }
        }
        Ok(scope)
    }

    pub fn number(&self, constant: &Constant) -> Result<i64> {
        evaluate(constant, &self.parameters)
    }

    pub fn range(&self, (from, to): &Range) -> Result<(i64, i64)> {
        Ok((self.number(from)?, self.number(to)?))
    }

    /// That of the first port that some nets name.
    pub fn direction(&self, nets: &Nets) -> Option<Direction> {
        match nets {
            Nets::Named(name, _) => self.directions.get(name).copied(),
            Nets::Joined(parts) => parts.iter().find_map(|part| self.direction(part)),
            _ => None,
        }
    }

    /// The highest bit comes first.
    pub fn bits(&self, nets: &Nets, table: &mut NetTable) -> Result<Vec<Bit>> {
        match nets {
            Nets::Named(name, _) if self.parameters.contains_key(name) => {
                Ok(vec![Bit::Constant(UNKNOWN)])
            }
            Nets::Named(name, select) => self.named_bits(name, select.as_deref(), table),
            &Nets::Literal { width, value } => {
                let width = width.unwrap_or(1);
                table.spend(width, 0)?;
                let level = |bit: usize| {
                    value.map_or(UNKNOWN, |value| {
                        if bit < u128::BITS as usize && value >> bit & 1 == 1 { HIGH } else { LOW }
                    })
                };
                Ok((0..width).rev().map(|bit| Bit::Constant(level(bit))).collect())
            }
            Nets::Joined(parts) => Ok(parts
                .iter()
                .map(|part| self.bits(part, table))
                .collect::<Result<Vec<_>>>()?
                .concat()),
            Nets::Repeated(count, part) => {
                let count = usize::try_from(self.number(count)?).unwrap_or(usize::MAX);
                let bits = self.bits(part, table)?;
                let longest = bits
                    .iter()
                    .map(|bit| if let Bit::Named(name) = bit { name.len() } else { 0 })
                    .max();
                table.spend(count.saturating_mul(bits.len()), longest.unwrap_or(0))?;
                Ok(bits.iter().cycle().take(count * bits.len()).cloned().collect())
            }
        }
    }

    fn named_bits(
        &self,
        name: &str,
        select: Option<&Select>,
        table: &mut NetTable,
    ) -> Result<Vec<Bit>> {
        let declared = self.ranges.get(name).copied();
        let range = match select {
            None => declared,
            Some(Select::Range(range)) => Some(self.range(range)?),
            Some(Select::Part { start, width, goes_down }) => {
                let start = self.number(start)?;
                let steps = self.number(width)?.saturating_sub(1);
                let other = if *goes_down {
                    start.saturating_sub(steps)
                } else {
                    start.saturating_add(steps)
                };
                let low = start.min(other);
                let high = start.max(other);
                Some(if declared.is_some_and(|(from, to)| from < to) {
                    (low, high)
                } else {
                    (high, low)
                })
            }
        };
        if let Some(((from, to), (first, last))) = declared.zip(range)
            && let Some(stray) =
                [first, last].into_iter().find(|bit| !(from.min(to)..=from.max(to)).contains(bit))
        {
            return Err(Error::new(format!(
                "{} has no bit {stray}; it is declared as [{from}:{to}]",
                quoted(name)
            )));
        }
        table.spend(range.map_or(1, width), self.prefix.len() + name.len())?;
        Ok(match range {
            None => vec![Bit::Named(name.into())],
            Some(range) => {
                indices(range).map(|index| Bit::Named(format!("{name}[{index}]"))).collect()
            }
        })
    }

    /// A net need not be declared, so it is made when it is first used.
    pub fn net(&mut self, bit: Bit, table: &mut NetTable) -> FlatNet {
        match bit {
            Bit::Constant(net) => net,
            Bit::Named(name) => {
                *self.nets.entry(name).or_insert_with_key(|name| match self.prefix.as_str() {
                    "" => table.add(name.clone()),
                    prefix => table.add(format!("{prefix}{}", bare(name))),
                })
            }
        }
    }

    pub fn nets(&mut self, nets: &Nets, table: &mut NetTable) -> Result<Vec<FlatNet>> {
        Ok(self.bits(nets, table)?.into_iter().map(|bit| self.net(bit, table)).collect())
    }

    /// Makes one bit of a port the net that it has outside.
    pub fn bind(&mut self, bit: Bit, outside: FlatNet, table: &mut NetTable) {
        if let Bit::Named(name) = bit {
            let inside = *self.nets.entry(name).or_insert(outside);
            table.join(inside, outside);
        }
    }
}

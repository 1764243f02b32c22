//! A netlist with its hierarchy, spelled out so that it can be edited and written again.
//!
//! Each instance of a module has its own copy, in which parameters are worked out and arrays taken
//! apart.

use super::flatten::{by_name, given_parameters};
use super::scope::{Bit, HIGH, LOW, NetTable, Scope, indices};
use super::{VerilogOptions, top};
use crate::formats::escape::{bare, spelled};
use crate::formats::verilog::constant::Parameters;
use crate::formats::verilog::module::{Direction, Instance, Module, Nets};
use crate::formats::verilog::tokens::Tokens;
use crate::formats::verilog::{joined, syntax};
use crate::library::Library;
use std::collections::{BTreeMap, HashMap};
use ule_core::error::Result;

/// All its names are spelled as Verilog has them, with a space after an escaped one.
#[derive(Default)]
pub struct ModuleCopy {
    pub name: String,
    /// Its instance's name in the whole design, with a slash after it; or nothing, for the top.
    pub prefix: String,
    pub ports: Vec<String>,
    /// Declarations, and then assigns, without their semicolons.
    pub declarations: Vec<String>,
    pub assigns: Vec<String>,
    pub instances: Vec<Placed>,
}

pub struct Placed {
    pub kind: String,
    pub parameters: String,
    pub name: String,
    /// A port's name if it has one, and its bits, the highest first.
    pub connections: Vec<(Option<String>, Vec<String>)>,
    /// For a module, the place of its copy.
    pub inner: Option<usize>,
}

pub struct Outline {
    /// The top comes first, and each other after the one that holds it.
    pub copies: Vec<ModuleCopy>,
    /// The text of each black box that is used, by its name.
    pub black_boxes: BTreeMap<String, String>,
}

struct Walker<'a> {
    text: &'a str,
    library: &'a Library,
    modules: HashMap<&'a str, &'a Module<'a>>,
    table: NetTable,
    outline: Outline,
}

/// For a netlist that has been flattened without a fault.
pub fn read(text: &str, library: &Library, options: &VerilogOptions) -> Result<Outline> {
    let modules = syntax::parse(&mut Tokens::new(text, &options.define)?)?;
    let (top, _) = top(text, &modules, Some(library), options.top.as_deref())?;
    let modules = by_name(&modules);
    let outline = Outline { copies: Vec::new(), black_boxes: BTreeMap::new() };
    let mut walker = Walker { text, library, modules, table: NetTable::new(), outline };
    walker.copy(top, String::new(), &Parameters::new())?;
    Ok(walker.outline)
}

impl<'a> Walker<'a> {
    fn bits(&mut self, nets: &Nets, scope: &Scope) -> Result<Vec<String>> {
        let name = match nets {
            Nets::Joined(parts) => {
                return Ok(parts
                    .iter()
                    .map(|part| self.bits(part, scope))
                    .collect::<Result<Vec<_>>>()?
                    .concat());
            }
            Nets::Repeated(count, part) => {
                return Ok(vec![self.bits(part, scope)?; scope.number(count)? as usize].concat());
            }
            Nets::Named(name, _) => name,
            Nets::Literal { .. } => "",
        };
        let spell = |bit: Bit| match bit {
            Bit::Named(bit_name) => spelled(name) + &bit_name[name.len()..],
            Bit::Constant(LOW) => "1'b0".into(),
            Bit::Constant(HIGH) => "1'b1".into(),
            Bit::Constant(_) => scope
                .parameters
                .get(name)
                .copied()
                .flatten()
                .map_or("1'bx".into(), |value| value.to_string()),
        };
        Ok(scope.bits(nets, &mut self.table)?.into_iter().map(spell).collect())
    }

    fn copy(
        &mut self,
        module: &'a Module,
        prefix: String,
        given: &Parameters<'a>,
    ) -> Result<usize> {
        let scope = Scope::new(module, prefix.clone(), given).map_err(|(_, error)| error)?;
        let place = self.outline.copies.len();
        self.outline.copies.push(ModuleCopy::default());
        let mut copy = ModuleCopy { name: module.name.into(), prefix, ..ModuleCopy::default() };
        for (name, nets) in &module.ports {
            let inside = nets.as_ref().map_or(Ok(Vec::new()), |nets| self.bits(nets, &scope))?;
            copy.ports.push(match (name, nets) {
                (Some(name), Some(Nets::Named(net, None))) if name == net => spelled(name),
                (Some(name), _) => format!(".{}({})", spelled(name), joined(&inside)),
                (None, _) => joined(&inside),
            });
        }
        for declaration in &module.declarations {
            let keyword = declaration.direction.map_or("wire", |direction| match direction {
                Direction::Input => "input",
                Direction::Output => "output",
                Direction::Inout => "inout",
            });
            let range = declaration.range.as_ref().map(|range| scope.range(range)).transpose()?;
            let range = range.map_or(String::new(), |(from, to)| format!("[{from}:{to}] "));
            copy.declarations.push(format!("{keyword} {range}{}", spelled(declaration.name)));
        }
        for assign in &module.assigns {
            let targets = self.bits(&assign.target, &scope)?;
            let source = match assign.source {
                Nets::Literal { width: None, value } => {
                    &Nets::Literal { width: Some(targets.len()), value }
                }
                ref source => source,
            };
            // Bit by bit, since not every timer reads more.
            let sources = self
                .bits(source, &scope)?
                .into_iter()
                .rev()
                .chain(std::iter::repeat("1'b0".into()));
            copy.assigns.extend(
                targets
                    .iter()
                    .rev()
                    .zip(sources)
                    .map(|(target, source)| format!("assign {target} = {source}")),
            );
        }
        for instance in &module.instances {
            let placed = self.elements(instance, module, &scope)?;
            copy.instances.extend(placed);
        }
        self.outline.copies[place] = copy;
        Ok(place)
    }

    /// One for each instance of an array.
    fn elements(
        &mut self,
        instance: &'a Instance,
        parent: &'a Module,
        scope: &Scope<'a>,
    ) -> Result<Vec<Placed>> {
        let cell = self.library.cell(instance.kind).map(|(cell, _)| cell);
        let module = self.modules.get(instance.kind).copied();
        let order: Vec<_> = match (module, cell) {
            (Some(module), _) => module.ports.iter().map(|(name, _)| *name).collect(),
            (None, cell) => cell.iter().flat_map(|cell| cell.ports()).map(Some).collect(),
        };
        let mut connections = Vec::new();
        for (place, (name, nets)) in instance.connections.iter().enumerate() {
            let bits = nets.as_ref().map_or(Ok(Vec::new()), |nets| self.bits(nets, scope))?;
            connections.push((name.or(order.get(place).copied().flatten()), bits));
        }
        for name in order.iter().flatten().filter(|_| instance.has_wildcard) {
            if connections.iter().all(|(port, _)| port != &Some(*name)) {
                connections.push((Some(*name), self.bits(&Nets::Named(name, None), scope)?));
            }
        }
        let names: Vec<_> =
            match instance.array.as_deref().map(|range| scope.range(range)).transpose()? {
                Some(range) => indices(range)
                    .map(|index| format!("\\{}[{index}]", bare(instance.name)))
                    .collect(),
                None => vec![instance.name.into()],
            };
        let module = module.filter(|_| cell.is_none());
        let given = module
            .map(|module| given_parameters(instance, module, parent, scope))
            .transpose()?
            .unwrap_or_default();
        let mut placed = Vec::new();
        for (place, name) in names.iter().enumerate() {
            let mut element = Placed {
                kind: spelled(instance.kind),
                parameters: String::new(),
                name: spelled(name),
                connections: Vec::new(),
                inner: None,
            };
            for (port, bits) in &connections {
                let width = match (port, module) {
                    _ if names.len() == 1 => bits.len(),
                    (_, Some(module)) => self.port_width(module, *port, &given)?,
                    (port, None) => cell
                        .zip(*port)
                        .map_or(1, |(cell, port)| cell.port_bits(bare(port)).len().max(1)),
                };
                let share = if bits.len() == width * names.len() {
                    &bits[place * width..][..width]
                } else {
                    bits
                };
                element.connections.push((port.map(spelled), share.to_vec()));
            }
            match module {
                Some(module) if !module.is_black_box() => {
                    element.inner = Some(self.copy(
                        module,
                        format!("{}{}/", scope.prefix, bare(name)),
                        &given,
                    )?);
                }
                _ => element.parameters = parameter_words(instance, scope),
            }
            placed.push(element);
        }
        if let Some(module) = module.filter(|module| module.is_black_box()) {
            let text = &self.text[module.offset..];
            let end = text.find("endmodule").map_or(text.len(), |end| end + "endmodule".len());
            self.outline.black_boxes.insert(module.name.into(), text[..end].into());
        }
        Ok(placed)
    }

    fn port_width(
        &mut self,
        module: &'a Module,
        port: Option<&str>,
        given: &Parameters<'a>,
    ) -> Result<usize> {
        let scope = Scope::new(module, String::new(), given).map_err(|(_, error)| error)?;
        let nets =
            module.ports.iter().find(|(name, _)| *name == port).and_then(|(_, nets)| nets.as_ref());
        nets.map_or(Ok(1), |nets| Ok(scope.bits(nets, &mut self.table)?.len()))
    }
}

/// `#(.WIDTH(8)) `, or nothing.
fn parameter_words(instance: &Instance, scope: &Scope) -> String {
    let words = |(name, value): &(Option<&str>, Vec<&str>)| {
        let uses_parameter = value.iter().any(|token| scope.parameters.contains_key(token));
        let value = scope
            .number(value)
            .ok()
            .filter(|_| uses_parameter)
            .map_or(value.concat(), |number| format!("({number})"));
        name.map_or(value.clone(), |name| format!(".{}{value}", spelled(name)))
    };
    let all: Vec<_> = instance.parameters.iter().map(words).collect();
    if all.is_empty() { String::new() } else { format!("#({}) ", all.join(", ")) }
}

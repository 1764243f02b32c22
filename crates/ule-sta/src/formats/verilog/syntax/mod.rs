//! Reads a file's modules.

mod nets;
mod parser;

use super::constant::Constant;
use super::module::{
    Assign, Declaration, Direction, Given, Instance, Module, Nets, Parameter, Range,
};
use super::tokens::Tokens;
use parser::Parser;
use ule_core::error::{Error, Result, quoted};

/// Taps and fill can far outnumber the gates. So this is five times the limit on a circuit's gates.
pub(crate) const MAX_INSTANCES: usize = 500_000;
const NET_KINDS: &str =
    "wire tri reg logic uwire wand wor tri0 tri1 triand trior trireg supply0 supply1";
const QUALIFIERS: &str =
    "signed unsigned scalared vectored var integer int real realtime time string bit";
const PRIMITIVES: &str = "and nand or nor xor xnor not buf bufif0 bufif1 notif0 notif1 tran tranif0 tranif1 rtran rtranif0 \
                          rtranif1 nmos pmos cmos rnmos rpmos rcmos pullup pulldown";
const BEHAVIOUR: &str = "always always_comb always_ff always_latch initial final function task event integer int real \
                         realtime time begin typedef enum struct import assert property alias bind";
const GENERATION: &str = "generate genvar for if case";

fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|known| known == word)
}

fn direction(word: &str) -> Option<Direction> {
    match word {
        "input" => Some(Direction::Input),
        "output" => Some(Direction::Output),
        "inout" => Some(Direction::Inout),
        _ => None,
    }
}

fn opens_declaration(word: &str) -> bool {
    direction(word).is_some() || is_among(NET_KINDS, word)
}

pub(crate) fn too_many_instances() -> Error {
    Error::new("the netlist has more than the limit of 500,000 instances")
}

pub fn parse<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<Module<'a>>> {
    let mut modules = Vec::new();
    let mut instances = 0;
    loop {
        let end = match tokens.next {
            "" => return Ok(modules),
            ";" => {
                tokens.take()?;
                continue;
            }
            "module" | "macromodule" => "endmodule",
            "primitive" => "endprimitive",
            word @ ("interface" | "package" | "program" | "config" | "typedef" | "import") => {
                return Err(refusal(tokens, word, "only modules are read"));
            }
            _ => return Err(tokens.unexpected("a module")),
        };
        let module = Module {
            offset: tokens.offset(),
            is_primitive: end == "endprimitive",
            is_marked_black_box: tokens.take_black_box_mark(),
            ..Module::default()
        };
        let mut parser = Parser { tokens, module, instances_left: MAX_INSTANCES - instances };
        parser.module.fault = parser.module().err();
        parser.skip_past(end)?;
        instances += parser.module.instances.len();
        modules.push(parser.module);
    }
}

/// "line 12 has a `tran`".
fn refusal(tokens: &Tokens, word: &str, why: &str) -> Error {
    let article = if word.starts_with(['a', 'e', 'i', 'o', 'x']) { "an" } else { "a" };
    Error::new(format!("{} has {article} `{word}`; {why}", tokens.line()))
}

impl<'a> Parser<'a, '_> {
    /// Up to its `endmodule`.
    fn module(&mut self) -> Result<()> {
        let primitive = (self.tokens.next == "primitive").then(|| {
            refusal(self.tokens, "primitive", "only library cells have delays; map it to those")
        });
        self.tokens.take()?;
        self.module.name = self.tokens.name()?;
        primitive.map_or(Ok(()), Err)?;
        if self.tokens.accept("#")? {
            self.bracketed(|parser| parser.parameter(false))?;
        }
        if self.tokens.next == "(" {
            self.ports()?;
        }
        self.tokens.expect(";")?;
        while self.tokens.next != "endmodule" {
            self.item()?;
        }
        Ok(())
    }

    fn skip_past(&mut self, end: &str) -> Result<()> {
        while self.tokens.next != end {
            if ["", "module"].contains(&self.tokens.next) {
                let cut_off = self.tokens.fault("the module never ends; the file may be cut off");
                return Err(self.module.fault.take().unwrap_or(cut_off));
            }
            // A fault in a directive spoils the whole file.
            let word =
                self.tokens.take().map_err(|error| self.module.fault.take().unwrap_or(error))?;
            self.module.unread.insert(word.trim_start_matches('\\'));
        }
        self.tokens.take_black_box_mark();
        self.tokens.take()?;
        if self.tokens.accept(":")? {
            self.tokens.name()?;
        }
        Ok(())
    }

    fn item(&mut self) -> Result<()> {
        match self.tokens.next {
            "" | "module" => {
                return Err(self.tokens.fault("the module never ends; the file may be cut off"));
            }
            ";" => {}
            // Its delays are a simulator's. Ours come from the library.
            "specify" => {
                while !["", "endspecify"].contains(&self.tokens.take()?) {}
                return Ok(());
            }
            "specparam" | "timeunit" | "timeprecision" => _ = self.tokens.until(&[";"])?,
            "assign" => {
                self.tokens.take()?;
                self.skip_strength_and_delay()?;
                self.list(|parser| parser.nets(0).and_then(|target| parser.assignment(target)))?;
            }
            word @ ("parameter" | "localparam") => {
                self.list(|parser| parser.parameter(word == "localparam"))?
            }
            "defparam" => {
                self.tokens.take()?;
                self.list(Self::setting)?;
            }
            word if opens_declaration(word) => {
                let head = self.head()?;
                self.list(|parser| parser.declare(&head).map(drop))?;
            }
            word if is_among(PRIMITIVES, word) => {
                return Err(refusal(
                    self.tokens,
                    word,
                    "it is not a library cell, so synthesise the design to cells first",
                ));
            }
            word if is_among(BEHAVIOUR, word) => {
                return Err(refusal(
                    self.tokens,
                    word,
                    "only netlists are read, so synthesise the design to cells first",
                ));
            }
            word if is_among(GENERATION, word) => {
                return Err(refusal(
                    self.tokens,
                    word,
                    "generate blocks are not unrolled, so let a synthesis tool write the netlist",
                ));
            }
            _ => self.instances()?,
        }
        self.tokens.expect(";")
    }

    fn skip_strength_and_delay(&mut self) -> Result<()> {
        if self.tokens.accept("(")? {
            self.tokens.until(&[")"])?;
            self.tokens.take()?;
        }
        self.values().map(drop)
    }

    /// What follows a `#`: parameters for a module, or delays.
    fn values(&mut self) -> Result<Vec<Given<'a, Constant<'a>>>> {
        if !self.tokens.accept("#")? {
            return Ok(Vec::new());
        }
        if self.tokens.next != "(" {
            let mut value = vec![self.tokens.take()?];
            if self.tokens.next == "." {
                value.extend([self.tokens.take()?, self.tokens.take()?]);
            }
            return Ok(vec![(None, value)]);
        }
        let mut values = Vec::new();
        self.bracketed(|parser| {
            let name = if parser.tokens.accept(".")? { Some(parser.tokens.name()?) } else { None };
            values.push((name, parser.tokens.until(&[")", ","])?));
            Ok(())
        })?;
        Ok(values)
    }

    fn parameter(&mut self, is_local: bool) -> Result<()> {
        let is_local = is_local || self.tokens.next == "localparam";
        let mut is_signed = false;
        while ["parameter", "localparam", "logic"].contains(&self.tokens.next)
            || is_among(QUALIFIERS, self.tokens.next)
        {
            is_signed |= self.tokens.take()? == "signed";
        }
        let range = self.range()?.filter(|_| !is_signed);
        let name = self.tokens.name()?;
        let value = if self.tokens.accept("=")? {
            self.tokens.until(&[";", ",", ")"])?
        } else {
            Vec::new()
        };
        self.module.parameters.push(Parameter { name, value, range, is_local });
        Ok(())
    }

    fn setting(&mut self) -> Result<()> {
        let instance = self.tokens.name()?;
        self.tokens.expect(".")?;
        let parameter = self.tokens.name()?;
        if self.tokens.next == "." {
            return Err(refusal(
                self.tokens,
                "defparam",
                "it reaches more than one level down, so set that parameter with #( )",
            ));
        }
        self.tokens.expect("=")?;
        self.module.settings.push((instance, parameter, self.tokens.until(&[";", ","])?));
        Ok(())
    }

    fn ports(&mut self) -> Result<()> {
        let mut head = None;
        self.bracketed(|parser| {
            if opens_declaration(parser.tokens.next) {
                head = Some(parser.head()?);
            }
            let port = match head.as_ref().filter(|_| parser.tokens.is_at_name()) {
                Some(head) => {
                    parser.declare(head).map(|name| (Some(name), Some(Nets::Named(name, None))))?
                }
                None => match parser.connection()? {
                    (None, Some(Nets::Named(name, None))) => {
                        (Some(name), Some(Nets::Named(name, None)))
                    }
                    port => port,
                },
            };
            parser.module.ports.push(port);
            Ok(())
        })
    }

    /// What a declaration says before its names.
    fn head(&mut self) -> Result<Head<'a>> {
        let mut head = Head { direction: direction(self.tokens.next), level: None, range: None };
        while opens_declaration(self.tokens.next) || is_among(QUALIFIERS, self.tokens.next) {
            head.level = match self.tokens.take()? {
                "supply0" => Some(0),
                "supply1" => Some(u128::MAX),
                _ => head.level,
            };
        }
        self.skip_strength_and_delay()?;
        head.range = self.range()?;
        self.values()?;
        Ok(head)
    }

    fn declare(&mut self, head: &Head<'a>) -> Result<&'a str> {
        let offset = self.tokens.offset();
        let name = self.tokens.name()?;
        if self.tokens.next == "[" || name.is_empty() {
            return Err(Error::new(format!(
                "{} has an array of nets, {}; only single nets and buses are read",
                self.tokens.line(),
                quoted(name)
            )));
        }
        self.module.declarations.push(Declaration {
            offset,
            name,
            direction: head.direction,
            range: head.range.clone(),
        });
        let target = Nets::Named(name, None);
        match head.level {
            Some(value) => self.module.assigns.push(Assign {
                offset,
                target,
                source: Nets::Literal { width: None, value: Some(value) },
            }),
            None if self.tokens.next == "=" => self.assignment(target)?,
            None => {}
        }
        Ok(name)
    }

    fn instances(&mut self) -> Result<()> {
        if !self.tokens.is_at_name() {
            return Err(self.tokens.unexpected("a declaration, an assign or an instance"));
        }
        let kind = self.tokens.name()?;
        let parameters = self.values()?;
        self.list(|parser| {
            let offset = parser.tokens.offset();
            if parser.tokens.next == "(" {
                return Err(Error::new(format!(
                    "{} has an instance of {} with no name",
                    parser.tokens.line(),
                    quoted(kind)
                )));
            }
            let name = if parser.tokens.is_at_name() { parser.tokens.name()? } else { "" };
            let array = parser.range()?.map(Box::new);
            if name.is_empty() || parser.tokens.next != "(" {
                let line = parser.tokens.line();
                let words =
                    quoted(&format!("{kind} {name} {}", parser.tokens.next).replace("  ", " "));
                return Err(Error::new(format!(
                    "{line} has {words}, which is not a declaration, an assign or an instance"
                )));
            }
            let mut connections = Vec::new();
            parser.bracketed(|parser| {
                parser.connection().map(|connection| connections.push(connection))
            })?;
            let has_wildcard = connections.iter().any(|(name, _)| *name == Some("*"));
            connections.retain(|(name, _)| *name != Some("*"));
            parser.instances_left =
                parser.instances_left.checked_sub(1).ok_or_else(too_many_instances)?;
            let parameters = parameters.clone();
            parser.module.instances.push(Instance {
                offset,
                kind,
                name,
                array,
                parameters,
                connections,
                has_wildcard,
            });
            Ok(())
        })
    }
}

struct Head<'a> {
    direction: Option<Direction>,
    /// A supply's.
    level: Option<u128>,
    range: Option<Range<'a>>,
}

//! Reads a file's modules.

use super::constant::{Constant, literal};
use super::module::{Assign, Declaration, Direction, Given, Instance, Module, Nets, Parameter, Range, Select};
use super::tokens::Tokens;
use crate::error::{Error, Result, quoted};

const MAX_DEPTH: usize = 32;
/// Taps and fill can far outnumber the gates.
pub(crate) const MAX_INSTANCES: usize = 500_000;
const NET_KINDS: &str = "wire tri reg logic uwire wand wor tri0 tri1 triand trior trireg supply0 supply1";
const QUALIFIERS: &str = "signed unsigned scalared vectored var integer int real realtime time string bit";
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

pub(crate) fn parse<'a>(tokens: &mut Tokens<'a>) -> Result<Vec<Module<'a>>> {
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

struct Parser<'a, 't> {
    tokens: &'t mut Tokens<'a>,
    module: Module<'a>,
    instances_left: usize,
}

impl<'a> Parser<'a, '_> {
    /// Up to its `endmodule`.
    fn module(&mut self) -> Result<()> {
        let primitive = (self.tokens.next == "primitive")
            .then(|| refusal(self.tokens, "primitive", "only library cells have delays; map it to those"));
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
            let word = self.tokens.take().map_err(|error| self.module.fault.take().unwrap_or(error))?;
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
            "" | "module" => return Err(self.tokens.fault("the module never ends; the file may be cut off")),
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
            word @ ("parameter" | "localparam") => self.list(|parser| parser.parameter(word == "localparam"))?,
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

    fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        item(self)?;
        while self.tokens.accept(",")? {
            item(self)?;
        }
        Ok(())
    }

    /// A list in round brackets, which may be empty.
    fn bracketed(&mut self, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.tokens.expect("(")?;
        if self.tokens.next != ")" {
            self.list(item)?;
        }
        self.tokens.expect(")")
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
        while ["parameter", "localparam", "logic"].contains(&self.tokens.next) || is_among(QUALIFIERS, self.tokens.next)
        {
            is_signed |= self.tokens.take()? == "signed";
        }
        let range = self.range()?.filter(|_| !is_signed);
        let name = self.tokens.name()?;
        let value = if self.tokens.accept("=")? { self.tokens.until(&[";", ",", ")"])? } else { Vec::new() };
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
                Some(head) => parser.declare(head).map(|name| (Some(name), Some(Nets::Named(name, None))))?,
                None => match parser.connection()? {
                    (None, Some(Nets::Named(name, None))) => (Some(name), Some(Nets::Named(name, None))),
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

    fn range(&mut self) -> Result<Option<Range<'a>>> {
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
        self.tokens
            .fault(format!("{place} can only join nets, but has {}; logic must be in cells", quoted(self.tokens.next)))
    }

    fn assignment(&mut self, target: Nets<'a>) -> Result<()> {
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
        if ends.contains(&self.tokens.next) { Ok(nets) } else { Err(self.tokens.unexpected(&quoted(ends[1]))) }
    }

    fn nets(&mut self, depth: usize) -> Result<Nets<'a>> {
        if depth > MAX_DEPTH {
            return Err(self.tokens.fault(format!("braces are nested deeper than the limit of {MAX_DEPTH}")));
        }
        if self.tokens.accept("{")? {
            return self.braced(depth + 1);
        }
        if self.tokens.accept("(")? {
            let nets = self.nets(depth + 1)?;
            return if self.tokens.accept(")")? { Ok(nets) } else { Err(self.logic_fault("a bracket")) };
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
        if base.is_some_and(|base| ["b", "o", "d", "h"].iter().any(|known| base.eq_ignore_ascii_case(known))) {
            word += self.tokens.take()?;
        }
        let (width, value) =
            literal(&word).ok_or_else(|| self.tokens.fault(format!("{} is not a constant", quoted(&word))))?;
        Ok(Nets::Literal { width, value })
    }

    /// `.A(net)`, `.A`, `net`, or nothing.
    fn connection(&mut self) -> Result<Given<'a, Option<Nets<'a>>>> {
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
        if ends.contains(&self.tokens.next) { Ok(None) } else { self.joining("a connection", &ends).map(Some) }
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
                let words = quoted(&format!("{kind} {name} {}", parser.tokens.next).replace("  ", " "));
                return Err(Error::new(format!(
                    "{line} has {words}, which is not a declaration, an assign or an instance"
                )));
            }
            let mut connections = Vec::new();
            parser.bracketed(|parser| parser.connection().map(|connection| connections.push(connection)))?;
            let has_wildcard = connections.iter().any(|(name, _)| *name == Some("*"));
            connections.retain(|(name, _)| *name != Some("*"));
            parser.instances_left = parser.instances_left.checked_sub(1).ok_or_else(too_many_instances)?;
            let parameters = parameters.clone();
            parser.module.instances.push(Instance { offset, kind, name, array, parameters, connections, has_wildcard });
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

//! A script as commands, a command as words, and a word as the parts that are put together to make
//! it.

use ule_core::error::{Error, Result};

/// Of brackets within brackets, and of procedures and bodies within each other. Far deeper than
/// constraints need; it protects the stack, which is small in a browser.
pub(super) const MAX_DEPTH: usize = 64;

pub(super) enum Part {
    Text(String),
    /// Its name, with an array's index.
    Variable(Vec<Part>),
    Script(Vec<Command>),
}

pub(super) struct Word {
    pub line: usize,
    pub parts: Vec<Part>,
    /// `{*}` makes a word of each item in it.
    pub is_expanded: bool,
}

pub(super) struct Command {
    pub line: usize,
    pub words: Vec<Word>,
}

pub(super) struct Parser<'a> {
    pub rest: &'a str,
    line: usize,
    depth: usize,
}

/// What `\` and the character after it stand for.
pub(super) fn unescaped(escaped: char) -> char {
    match escaped {
        'n' => '\n',
        't' => '\t',
        'r' => '\r',
        '\n' => ' ',
        other => other,
    }
}

/// The length of what lies before the brace that closes an open one.
pub(super) fn braced_length(text: &str) -> Option<usize> {
    let mut open = 1;
    let mut bytes = text.bytes().enumerate();
    while let Some((place, byte)) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            b'{' => open += 1,
            b'}' if open == 1 => return Some(place),
            b'}' => open -= 1,
            _ => {}
        }
    }
    None
}

fn push(parts: &mut Vec<Part>, character: char) {
    match parts.last_mut() {
        Some(Part::Text(text)) => text.push(character),
        _ => parts.push(Part::Text(character.into())),
    }
}

fn unclosed(line: usize, what: &str) -> Error {
    Error::at(format!("line {line}"), format!("this {what} is never closed"))
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str, line: usize, depth: usize) -> Self {
        Self { rest: text, line, depth }
    }

    pub(crate) fn advance(&mut self, bytes: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(bytes);
        self.line += taken.bytes().filter(|&byte| byte == b'\n').count();
        taken
    }

    fn take(&mut self) -> Option<char> {
        let first = self.rest.chars().next()?;
        self.advance(first.len_utf8());
        Some(first)
    }

    pub(crate) fn eat(&mut self, start: &str) -> bool {
        self.rest.starts_with(start) && !self.advance(start.len()).is_empty()
    }

    /// Those between the words of one command.
    pub(crate) fn skip_blanks(&mut self) {
        loop {
            let blank = self.rest.len()
                - self.rest.trim_start_matches(|c: char| c.is_whitespace() && c != '\n').len();
            self.advance(blank);
            if !self.eat("\\\n") {
                return;
            }
        }
    }

    fn skip_comment(&mut self) {
        while let Some(character) = self.take().filter(|&character| character != '\n') {
            if character == '\\' {
                self.take();
            }
        }
    }

    fn is_at_end_of_command(&self, is_nested: bool) -> bool {
        self.rest.chars().next().is_none_or(|c| c == '\n' || c == ';' || (is_nested && c == ']'))
    }

    /// None at the script's end. A nested script ends at its `]`.
    pub fn command(&mut self, is_nested: bool) -> Result<Option<Command>> {
        loop {
            self.skip_blanks();
            if self.eat("#") {
                self.skip_comment();
            } else if !self.eat("\n") && !self.eat(";") {
                break;
            }
        }
        let mut command = Command { line: self.line, words: Vec::new() };
        while !self.is_at_end_of_command(is_nested) {
            command.words.push(self.word(is_nested)?);
            self.skip_blanks();
        }
        Ok(Some(command).filter(|command| !command.words.is_empty()))
    }

    pub(crate) fn script(&mut self, is_nested: bool) -> Result<Vec<Command>> {
        std::iter::from_fn(|| self.command(is_nested).transpose()).collect()
    }

    fn word(&mut self, is_nested: bool) -> Result<Word> {
        let line = self.line;
        let ends = |rest: &str| {
            rest.starts_with("\\\n")
                || rest
                    .starts_with(|c: char| c.is_whitespace() || c == ';' || (is_nested && c == ']'))
        };
        let is_expanded =
            self.rest.strip_prefix("{*}").is_some_and(|rest| !rest.is_empty() && !ends(rest));
        if is_expanded {
            self.advance(3);
        }
        let parts = self.enclosed()?.map_or_else(|| self.parts(&ends), Ok)?;
        if !self.rest.is_empty() && !ends(self.rest) {
            return Err(Error::at(
                format!("line {}", self.line),
                "a space is missing after a closing brace or quote",
            ));
        }
        Ok(Word { line, parts, is_expanded })
    }

    /// What is in the braces or the quotes that come next, if any do.
    pub(crate) fn enclosed(&mut self) -> Result<Option<Vec<Part>>> {
        let line = self.line;
        if self.eat("{") {
            let text =
                self.advance(braced_length(self.rest).ok_or_else(|| unclosed(line, "brace"))?);
            self.advance(1);
            return Ok(Some(vec![Part::Text(text.into())]));
        }
        if !self.eat("\"") {
            return Ok(None);
        }
        let parts = self.parts(&|rest| rest.starts_with('"'))?;
        if self.eat("\"") { Ok(Some(parts)) } else { Err(unclosed(line, "quote")) }
    }

    pub fn parts(&mut self, ends: &dyn Fn(&str) -> bool) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        while !self.rest.is_empty() && !ends(self.rest) {
            match self.substitution()? {
                Some(part) => parts.push(part),
                None if self.eat("\\") => push(&mut parts, self.take().map_or('\\', unescaped)),
                None => {
                    if let Some(character) = self.take() {
                        push(&mut parts, character);
                    }
                }
            }
        }
        Ok(parts)
    }

    /// The variable or the bracketed script that comes next, if one does.
    pub(crate) fn substitution(&mut self) -> Result<Option<Part>> {
        if !self.rest.starts_with(['[', '$']) {
            return Ok(None);
        }
        let line = self.line;
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return Err(Error::at(
                format!("line {line}"),
                format!("it is nested past the limit of {MAX_DEPTH}"),
            ));
        }
        let part = if self.eat("[") {
            let script = self.script(true)?;
            if self.eat("]") {
                Part::Script(script)
            } else {
                return Err(unclosed(line, "bracket"));
            }
        } else {
            self.advance(1);
            self.variable()?
        };
        self.depth -= 1;
        Ok(Some(part))
    }

    /// After its `$`.
    fn variable(&mut self) -> Result<Part> {
        let line = self.line;
        if self.eat("{") {
            let name = self.advance(self.rest.find('}').ok_or_else(|| unclosed(line, "brace"))?);
            self.advance(1);
            return Ok(Part::Variable(vec![Part::Text(name.into())]));
        }
        let mut name = String::new();
        loop {
            let length = self.rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
            name += self.advance(length.unwrap_or(self.rest.len()));
            if !self.eat("::") {
                break;
            }
            name += "::";
        }
        if name.is_empty() {
            return Ok(Part::Text("$".into()));
        }
        if !self.eat("(") {
            return Ok(Part::Variable(vec![Part::Text(name)]));
        }
        let mut parts = vec![Part::Text(name + "(")];
        parts.extend(self.parts(&|rest| rest.starts_with(')'))?);
        push(&mut parts, ')');
        if self.eat(")") { Ok(Part::Variable(parts)) } else { Err(unclosed(line, "index")) }
    }
}

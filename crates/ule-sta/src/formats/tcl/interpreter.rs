//! Runs a script: substitutes each command's words, and calls it.

use super::budget::Budget;
use super::syntax::{Command, MAX_DEPTH, Parser, Part};
use super::variables::Variables;
use super::{lists, strings};
use std::collections::HashMap;
use std::rc::Rc;
use ule_core::error::{Error, Result, quoted};

/// A rough guess at the cost of gathering words and finding a command.
const STEPS_PER_COMMAND: usize = 8;

/// The program whose commands a script calls.
pub trait Host {
    /// None if it has no such command.
    fn call(
        &mut self,
        line: usize,
        name: &str,
        words: &[&str],
        budget: &mut Budget,
    ) -> Option<Result<String>>;

    /// A command has failed. The script goes on with the next one.
    fn skip(&mut self, line: usize, command: &str, cause: &Error);
}

/// A word once it is substituted. Its line matters if it is a body.
pub(super) struct Argument {
    pub text: String,
    pub line: usize,
}

/// Why a command gave no value.
pub(super) enum Stop {
    Fault(Error),
    /// A fault that the host has been told of.
    Skipped(Error),
    /// The script cannot be read, or is past a limit.
    Refused(Error),
    Break,
    Continue,
    Return(String),
    Exit,
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

pub(super) type Outcome = std::result::Result<String, Stop>;

pub(super) struct Procedure {
    /// Each with its default.
    pub parameters: Vec<(String, Option<String>)>,
    pub body: Vec<Command>,
}

pub(super) struct Interpreter<'a> {
    host: &'a mut dyn Host,
    pub variables: Variables,
    pub procedures: HashMap<String, Rc<Procedure>>,
    pub budget: Budget,
    pub depth: usize,
    /// Within `catch`, a fault is the script's to deal with.
    pub is_catching: bool,
}

/// Fails only if the script cannot be read, or is past a limit. The host is told of any other
/// fault.
pub fn run(text: &str, host: &mut dyn Host) -> Result<()> {
    let text = text.replace("\r\n", "\n");
    let mut interpreter = Interpreter {
        host,
        variables: Variables::default(),
        procedures: HashMap::new(),
        budget: Budget::full(),
        depth: 0,
        is_catching: false,
    };
    let mut parser = Parser::new(&text, 1, 0);
    while let Some(command) = parser.command(false)? {
        match interpreter.body(&[command]) {
            Err(Stop::Refused(error)) => return Err(error),
            Err(Stop::Exit | Stop::Return(_)) => break,
            _ => {}
        }
    }
    Ok(())
}

impl Interpreter<'_> {
    pub fn parse(&mut self, script: &Argument) -> std::result::Result<Vec<Command>, Stop> {
        self.budget.spend(script.text.len())?;
        Parser::new(&script.text, script.line, self.depth).script(false).map_err(Stop::Refused)
    }

    /// Goes on after a command that fails, so that one fault does not hide the constraints after
    /// it.
    pub fn body(&mut self, commands: &[Command]) -> Outcome {
        self.budget.spend(STEPS_PER_COMMAND)?;
        let mut last = Ok(String::new());
        for command in commands {
            last = match self.command(command) {
                Err(Stop::Fault(error)) if !self.is_catching => {
                    let name = match command.words[0].parts.first() {
                        Some(Part::Text(name)) => name,
                        _ => "",
                    };
                    self.host.skip(command.line, name, &error);
                    Err(Stop::Skipped(error))
                }
                Err(Stop::Skipped(error)) => Err(Stop::Skipped(error)),
                outcome => Ok(outcome?),
            };
        }
        last
    }

    /// A real timing tool might not have failed, so the user is told even of a fault that the
    /// script has caught.
    pub fn note_caught(&mut self, line: usize, error: &Error) {
        self.host.skip(line, "catch", error);
    }

    fn command(&mut self, command: &Command) -> Outcome {
        let refused = |error: Error| Stop::Refused(error.within(format!("line {}", command.line)));
        if self.depth >= MAX_DEPTH {
            return Err(refused(Error::new(format!("it is nested past the limit of {MAX_DEPTH}"))));
        }
        self.depth += 1;
        let outcome =
            self.arguments(command).and_then(|arguments| self.call(command.line, &arguments));
        self.depth -= 1;
        if !matches!(outcome, Err(Stop::Refused(_))) {
            self.budget.spend(STEPS_PER_COMMAND).map_err(refused)?;
        }
        outcome
    }

    fn arguments(&mut self, command: &Command) -> std::result::Result<Vec<Argument>, Stop> {
        let mut arguments = Vec::with_capacity(command.words.len());
        for word in &command.words {
            let text = self.substituted(&word.parts)?;
            let texts = if word.is_expanded { lists::split(&text)? } else { vec![text] };
            arguments.extend(texts.into_iter().map(|text| Argument { text, line: word.line }));
        }
        Ok(arguments)
    }

    pub fn substituted(&mut self, parts: &[Part]) -> Outcome {
        let mut text = String::new();
        for part in parts {
            let before = text.len();
            match part {
                Part::Text(literal) => text += literal,
                Part::Variable(name) => {
                    let name = self.substituted(name)?;
                    text += self.variables.get(&name)?;
                }
                Part::Script(commands) => {
                    text += &commands
                        .iter()
                        .try_fold(String::new(), |_, command| self.command(command))?;
                }
            }
            self.budget.spend_bytes(text.len() - before)?;
        }
        Ok(text)
    }

    fn call(&mut self, line: usize, arguments: &[Argument]) -> Outcome {
        let Some((name, arguments)) = arguments.split_first() else { return Ok(String::new()) };
        let name = name.text.trim_start_matches("::");
        let words: Vec<_> = arguments.iter().map(|argument| argument.text.as_str()).collect();
        if let Some(procedure) = self.procedures.get(name).cloned() {
            return self.call_procedure(name, &procedure, &words);
        }
        if let Some(outcome) = self.control(name, arguments) {
            return outcome;
        }
        // As in timing tools, `data[3]` and `data[*]` need no braces.
        if words.is_empty() && name.chars().all(|c| c.is_ascii_digit() || "*?:".contains(c)) {
            return Ok(format!("[{name}]"));
        }
        let outcome = (self.variables.command(name, &words, &mut self.budget))
            .or_else(|| lists::command(name, &words, &mut self.budget))
            .or_else(|| strings::command(name, &words, &mut self.budget))
            .or_else(|| self.host.call(line, name, &words, &mut self.budget));
        Ok(outcome.unwrap_or_else(|| Err(unknown(name)))?)
    }
}

fn unknown(name: &str) -> Error {
    match name {
        "source" | "read_sdc" | "open" | "exec" | "file" | "glob" => Error::new(format!(
            "{name} is not run, since a script cannot reach files; put their text in this one"
        )),
        _ => Error::new(format!("the command {} is not understood", quoted(name))),
    }
}

//! Tcl's conditions, loops and procedures.

use super::budget::{BYTES_PER_STEP, COMPARISONS_PER_STEP};
use super::interpreter::{Argument, Interpreter, Outcome, Procedure, Stop};
use super::lists;
use super::syntax::{Command, Parser};
use super::words::{matches, wrong_words};
use ule_core::error::{Error, quoted};

fn joined(arguments: &[Argument]) -> Argument {
    let texts: Vec<_> = arguments.iter().map(|argument| argument.text.as_str()).collect();
    Argument { text: texts.join(" "), line: arguments.first().map_or(0, |first| first.line) }
}

impl Interpreter<'_> {
    /// None if it is not such a command.
    pub(super) fn control(&mut self, name: &str, arguments: &[Argument]) -> Option<Outcome> {
        Some(match (name, arguments) {
            ("expr", _) => self.expression(&joined(arguments)).map(|value| value.to_string()),
            ("eval", _) => self.script(&joined(arguments)),
            ("subst", [text]) => self.substitute(text),
            ("if", _) => self.choose(arguments),
            ("switch", _) => self.switch(arguments),
            ("while", [test, body]) => self.repeat(test, None, body),
            ("for", [start, test, next, body]) => {
                self.script(start).and_then(|_| self.repeat(test, Some(next), body))
            }
            ("foreach" | "foreach_in_collection", [lists @ .., body]) if lists.len() % 2 == 0 => {
                self.each(lists, body)
            }
            ("proc", [name, parameters, body]) => self.define(&name.text, &parameters.text, body),
            ("catch", [body, variable @ ..]) => self.catch(body, variable.first()),
            ("puts" | "echo", _) => Ok(String::new()),
            ("error", [message, ..]) => {
                Err(Error::new(format!("the script says {}", quoted(&message.text))).into())
            }
            ("break", []) => Err(Stop::Break),
            ("continue", []) => Err(Stop::Continue),
            ("return", [] | [_]) => Err(Stop::Return(joined(arguments).text)),
            ("exit", _) => Err(Stop::Exit),
            ("subst" | "while" | "for" | "foreach" | "proc" | "catch" | "return", _) => {
                Err(wrong_words(name).into())
            }
            _ => return None,
        })
    }

    fn script(&mut self, script: &Argument) -> Outcome {
        let commands = self.parse(script)?;
        self.body(&commands)
    }

    fn substitute(&mut self, text: &Argument) -> Outcome {
        self.substituted(&Parser::new(&text.text, text.line, self.depth).parts(&|_| false)?)
    }

    fn holds(&mut self, test: &Argument) -> Result<bool, Stop> {
        Ok(self.expression(test)?.is_true()?)
    }

    fn choose(&mut self, mut arguments: &[Argument]) -> Outcome {
        loop {
            let (test, body, rest) = match arguments {
                [test, then, body, rest @ ..] if then.text == "then" => (test, body, rest),
                [test, body, rest @ ..] => (test, body, rest),
                _ => return Err(wrong_words("if").into()),
            };
            if self.holds(test)? {
                return self.script(body);
            }
            match rest {
                [] => return Ok(String::new()),
                [word, more @ ..] if word.text == "elseif" => arguments = more,
                [body] | [_, body] => return self.script(body),
                _ => return Err(wrong_words("if").into()),
            }
        }
    }

    fn switch(&mut self, arguments: &[Argument]) -> Outcome {
        let [options @ .., subject, cases] = arguments else {
            return Err(wrong_words("switch").into());
        };
        if options.iter().any(|option| !["-exact", "-glob", "--"].contains(&option.text.as_str())) {
            return Err(wrong_words("switch").into());
        }
        let is_glob = options.iter().any(|option| option.text == "-glob");
        let items = lists::split(&cases.text)?;
        self.budget.spend(
            cases.text.len().saturating_mul(1 + subject.text.len() / COMPARISONS_PER_STEP),
        )?;
        let fits = |pattern: &str| {
            pattern == "default"
                || pattern == subject.text
                || (is_glob && matches(pattern, &subject.text))
        };
        let Some(case) =
            items.chunks_exact(2).skip_while(|case| !fits(&case[0])).find(|case| case[1] != "-")
        else {
            return Ok(String::new());
        };
        let lines_before =
            cases.text.find(&case[1]).map_or(0, |place| cases.text[..place].matches('\n').count());
        self.script(&Argument { text: case[1].clone(), line: cases.line + lines_before })
    }

    /// Whether the loop goes on.
    fn turn(&mut self, body: &[Command]) -> Result<bool, Stop> {
        match self.body(body) {
            Ok(_) | Err(Stop::Continue | Stop::Skipped(_)) => Ok(true),
            Err(Stop::Break) => Ok(false),
            Err(stop) => Err(stop),
        }
    }

    fn repeat(&mut self, test: &Argument, next: Option<&Argument>, body: &Argument) -> Outcome {
        let body = self.parse(body)?;
        let next = next.map(|next| self.parse(next)).transpose()?.unwrap_or_default();
        while self.holds(test)? && self.turn(&body)? {
            self.body(&next)?;
        }
        Ok(String::new())
    }

    /// `lists` has some names, then the list that they go through, and so on.
    fn each(&mut self, lists: &[Argument], body: &Argument) -> Outcome {
        let body = self.parse(body)?;
        let mut walks = Vec::new();
        for pair in lists.chunks_exact(2) {
            let names = Some(lists::split(&pair[0].text)?).filter(|names| !names.is_empty());
            walks.push((
                names.ok_or_else(|| wrong_words("foreach"))?,
                lists::split(&pair[1].text)?.into_iter(),
            ));
        }
        while walks.iter().any(|(_, items)| items.len() > 0) {
            for (names, items) in &mut walks {
                self.budget
                    .spend(names.iter().map(|name| 1 + name.len() / BYTES_PER_STEP).sum())?;
                for name in names {
                    *self.variables.entry(name) = items.next().unwrap_or_default();
                }
            }
            if !self.turn(&body)? {
                break;
            }
        }
        Ok(String::new())
    }

    fn catch(&mut self, body: &Argument, variable: Option<&Argument>) -> Outcome {
        let was_catching = std::mem::replace(&mut self.is_catching, true);
        let outcome = self.script(body);
        self.is_catching = was_catching;
        let (code, text) = match outcome {
            Ok(text) => ("0", text),
            Err(Stop::Fault(error)) => {
                self.note_caught(body.line, &error);
                ("1", error.to_string())
            }
            Err(stop) => return Err(stop),
        };
        if let Some(variable) = variable {
            *self.variables.entry(&variable.text) = text;
        }
        Ok(code.into())
    }

    fn define(&mut self, name: &str, parameters: &str, body: &Argument) -> Outcome {
        let parameter = |text: String| {
            let mut words = lists::split(&text)?.into_iter();
            Ok::<_, Error>((words.next().unwrap_or_default(), words.next()))
        };
        let parameters =
            lists::split(parameters)?.into_iter().map(parameter).collect::<Result<_, _>>()?;
        let procedure = Procedure { parameters, body: self.parse(body)? };
        self.procedures.insert(name.trim_start_matches("::").into(), procedure.into());
        Ok(String::new())
    }

    pub(super) fn call_procedure(
        &mut self,
        name: &str,
        procedure: &Procedure,
        words: &[&str],
    ) -> Outcome {
        let mut words = words.iter().copied();
        let mut values = Vec::new();
        for (parameter, default) in &procedure.parameters {
            let value = match parameter.as_str() {
                "args" => Some(lists::joined(words.by_ref())),
                _ => words.next().map(str::to_owned).or(default.clone()),
            };
            let value = value.ok_or_else(|| wrong_words(name))?;
            self.budget.spend_bytes(parameter.len() + value.len() + 1)?;
            values.push((parameter, value));
        }
        if words.next().is_some() {
            return Err(wrong_words(name).into());
        }
        self.variables.enter();
        for (parameter, value) in values {
            *self.variables.entry(parameter) = value;
        }
        let outcome = self.body(&procedure.body);
        self.variables.leave();
        match outcome {
            Err(Stop::Return(value)) => Ok(value),
            outcome => outcome,
        }
    }
}

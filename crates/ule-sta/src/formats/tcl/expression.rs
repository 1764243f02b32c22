//! The grammar of Tcl's `expr`, parsed by precedence climbing.

use super::interpreter::{Argument, Interpreter, Stop};
use super::operators;
use super::operators::Value;
use super::syntax::{MAX_DEPTH, Parser};
use ule_core::error::{Error, quoted};

/// Each with how tightly it binds. One that starts another comes after it.
const OPERATORS: [(&str, u8); 23] = [
    ("||", 1),
    ("&&", 2),
    ("|", 3),
    ("^", 4),
    ("&", 5),
    ("in", 6),
    ("ni", 6),
    ("eq", 7),
    ("ne", 7),
    ("==", 8),
    ("!=", 8),
    ("<<", 10),
    (">>", 10),
    ("<=", 9),
    (">=", 9),
    ("<", 9),
    (">", 9),
    ("+", 11),
    ("-", 11),
    ("**", 13),
    ("*", 12),
    ("/", 12),
    ("%", 12),
];

type Evaluated = Result<Value, Stop>;

/// Its methods take `is_needed`, which is false on the side of `&&`, `||` or `?:` that is only
/// read.
struct Evaluator<'a, 'b, 'c> {
    interpreter: &'a mut Interpreter<'b>,
    parser: Parser<'c>,
    whole: &'c str,
}

impl Interpreter<'_> {
    pub(super) fn expression(&mut self, text: &Argument) -> Evaluated {
        self.budget.spend(text.text.len())?;
        let parser = Parser::new(&text.text, text.line, self.depth);
        let mut evaluator = Evaluator { interpreter: self, parser, whole: &text.text };
        let value = evaluator.choice(true)?;
        if evaluator.parser.rest.is_empty() { Ok(value) } else { Err(evaluator.fault()) }
    }
}

impl Evaluator<'_, '_, '_> {
    fn fault(&self) -> Stop {
        Error::new(format!("{} is not an expression", quoted(self.whole))).into()
    }

    fn skip_blanks(&mut self) {
        self.parser.skip_blanks();
        while self.parser.eat("\n") {
            self.parser.skip_blanks();
        }
    }

    fn eat(&mut self, sign: &str) -> bool {
        self.skip_blanks();
        self.parser.eat(sign)
    }

    fn expect(&mut self, sign: &str) -> Result<(), Stop> {
        if self.eat(sign) { Ok(()) } else { Err(self.fault()) }
    }

    fn deeper(&mut self, evaluate: impl FnOnce(&mut Self) -> Evaluated) -> Evaluated {
        if self.interpreter.depth >= MAX_DEPTH {
            return Err(Error::new(format!(
                "an expression is nested past the limit of {MAX_DEPTH}"
            ))
            .into());
        }
        self.interpreter.depth += 1;
        let value = evaluate(self);
        self.interpreter.depth -= 1;
        value
    }

    fn choice(&mut self, is_needed: bool) -> Evaluated {
        self.deeper(|inner| {
            let test = inner.binary(1, is_needed)?;
            if !inner.eat("?") {
                return Ok(test);
            }
            let holds = is_needed && test.is_true()?;
            let first = inner.choice(holds)?;
            inner.expect(":")?;
            let second = inner.choice(is_needed && !holds)?;
            Ok(if holds { first } else { second })
        })
    }

    fn binary(&mut self, loosest: u8, is_needed: bool) -> Evaluated {
        let mut left = self.operand(is_needed)?;
        loop {
            self.skip_blanks();
            let next = OPERATORS.iter().find(|(sign, _)| self.parser.rest.starts_with(sign));
            let Some(&(sign, tightness)) = next.filter(|(_, tightness)| *tightness >= loosest)
            else {
                return Ok(left);
            };
            self.parser.eat(sign);
            let is_settled =
                is_needed && ["||", "&&"].contains(&sign) && left.is_true()? == (sign == "||");
            let right = self.deeper(|inner| {
                inner.binary(tightness + u8::from(sign != "**"), is_needed && !is_settled)
            })?;
            if is_needed {
                left = operators::binary(sign, left, right)?;
            }
        }
    }

    fn operand(&mut self, is_needed: bool) -> Evaluated {
        let unneeded = Value::Whole(0);
        if let Some(sign) = ["-", "+", "!", "~"].into_iter().find(|sign| self.eat(sign)) {
            let value = self.deeper(|inner| inner.operand(is_needed))?;
            return Ok(if is_needed { operators::unary(sign, value)? } else { unneeded });
        }
        if self.eat("(") {
            let value = self.choice(is_needed)?;
            return self.expect(")").map(|()| value);
        }
        let parts = match self.parser.enclosed()? {
            None => self.parser.substitution()?.map(|part| vec![part]),
            enclosed => enclosed,
        };
        if let Some(parts) = parts {
            return Ok(if is_needed {
                Value::of(self.interpreter.substituted(&parts)?)
            } else {
                unneeded
            });
        }
        let word = self.parser.advance(word_length(self.parser.rest));
        if !self.eat("(") {
            return Some(Value::of(word.into()))
                .filter(|value| value.is_true().is_ok())
                .ok_or_else(|| self.fault());
        }
        let mut values = vec![self.choice(is_needed)?];
        while self.eat(",") {
            values.push(self.choice(is_needed)?);
        }
        self.expect(")")?;
        Ok(if is_needed { operators::function(word, &values)? } else { unneeded })
    }
}

/// Of a name or a number. The sign in `1e-3` is part of it.
fn word_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let is_decimal =
        text.starts_with(|c: char| c.is_ascii_digit() || c == '.') && !text.starts_with("0x");
    let is_inside = |place: usize| match bytes[place] {
        b'+' | b'-' => is_decimal && bytes[place - 1].eq_ignore_ascii_case(&b'e'),
        byte => byte.is_ascii_alphanumeric() || byte == b'.' || byte == b'_',
    };
    (0..bytes.len()).find(|&place| !is_inside(place)).unwrap_or(bytes.len())
}

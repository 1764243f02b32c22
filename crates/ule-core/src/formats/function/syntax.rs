//! Boolean expressions as people type them, such as `!(A&B | C)`, `NOT(AB + C)` or `(AB + C)'`. The
//! parser is by recursive descent.

use crate::error::{Error, Result, quoted};
use crate::model::built::{MAX_INPUTS, MAX_TRANSISTORS};
use crate::model::transistors::{Control, Network};

/// The text, and each name in it, may be far longer than anyone types. The messages quote these
/// limits.
const MAX_CHARS: usize = 1000;
/// The parser recurses, so this keeps a run of brackets from overflowing the stack.
const MAX_DEPTH: usize = 40;
const MAX_NAME_CHARS: usize = 40;

#[derive(Debug, Clone, PartialEq)]
enum Token {
    Name(String),
    Not,
    Prime,
    And,
    Or,
    Xor,
    Open,
    Close,
}

#[derive(Debug, Clone)]
pub(super) enum Expression {
    Input(u8),
    Not(Box<Self>),
    And(Vec<Self>),
    Or(Vec<Self>),
    Xor(Box<Self>, Box<Self>),
}

/// With `&`, `*` or the word AND in the text a name is a whole word. Without, it is one letter and
/// any digits.
pub(super) fn has_whole_words(text: &str) -> bool {
    text.contains(['&', '*'])
        || text
            .split(|c: char| !c.is_ascii_alphanumeric())
            .any(|word| word.eq_ignore_ascii_case("and"))
}

fn word_tokens(word: &str, whole_words: bool) -> Result<Vec<Token>> {
    let token = match &*word.to_ascii_lowercase() {
        "not" => Token::Not,
        "and" => Token::And,
        "or" => Token::Or,
        "xor" => Token::Xor,
        _ if !word.starts_with(|c: char| c.is_ascii_alphabetic()) => {
            return Err(Error::new(format!(
                "{} is not an input; a name starts with a letter, and there are no constants",
                quoted(word)
            )));
        }
        _ if word.len() > MAX_NAME_CHARS
            && (whole_words || !word[1..].contains(char::is_alphabetic)) =>
        {
            return Err(Error::new("an input's name can have at most 40 characters"));
        }
        _ if whole_words => Token::Name(word.into()),
        _ if word.contains('_') => {
            return Err(Error::new(format!(
                "write & between inputs, so that {} can be one name",
                quoted(word)
            )));
        }
        _ => {
            let letters = word.as_bytes().chunk_by(|_, next| next.is_ascii_digit());
            return Ok(letters
                .map(|name| Token::Name(String::from_utf8_lossy(name).into()))
                .collect());
        }
    };
    Ok(vec![token])
}

fn tokens(text: &str, whole_words: bool) -> Result<Vec<Token>> {
    let is_in_word = |c: char| c.is_ascii_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let length = if is_in_word(first) {
            rest.find(|c| !is_in_word(c)).unwrap_or(rest.len())
        } else {
            first.len_utf8()
        };
        let token = match first {
            '!' | '~' | '¬' => Some(Token::Not),
            '\'' | '’' | '′' => Some(Token::Prime),
            '&' | '*' | '·' | '⋅' | '.' | '∧' => Some(Token::And),
            '|' | '+' | '∨' => Some(Token::Or),
            '^' | '⊕' => Some(Token::Xor),
            '(' | '[' => Some(Token::Open),
            ')' | ']' => Some(Token::Close),
            _ if is_in_word(first) => None,
            _ => {
                return Err(Error::new(format!(
                    "{} has no meaning in a function",
                    quoted(&rest[..length])
                )));
            }
        };
        match token {
            // As in C, && and ||.
            Some(Token::And | Token::Or)
                if "&|".contains(first) && rest[1..].starts_with(first) => {}
            Some(token) => tokens.push(token),
            None => tokens.extend(word_tokens(&rest[..length], whole_words)?),
        }
        rest = rest[length..].trim_start();
    }
    Ok(tokens)
}

struct Parser<'a> {
    tokens: std::iter::Peekable<std::vec::IntoIter<Token>>,
    inputs: &'a mut Vec<String>,
    depth: usize,
}

/// Names that are new are added to `inputs`. NOT binds tightest, then AND, then XOR, then OR.
pub(super) fn parse(text: &str, whole_words: bool, inputs: &mut Vec<String>) -> Result<Expression> {
    if text.chars().nth(MAX_CHARS).is_some() {
        return Err(Error::new("a function can have at most 1,000 characters"));
    }
    let mut parser =
        Parser { tokens: tokens(text, whole_words)?.into_iter().peekable(), inputs, depth: 0 };
    let expression = parser.sum()?;
    match parser.tokens.next() {
        None => Ok(expression),
        Some(_) => Err(Error::new("there is a ) with no ( before it")),
    }
}

impl Parser<'_> {
    fn sum(&mut self) -> Result<Expression> {
        let mut terms = vec![self.exclusive()?];
        while self.tokens.next_if_eq(&Token::Or).is_some() {
            terms.push(self.exclusive()?);
        }
        Ok(Expression::Or(terms))
    }

    fn exclusive(&mut self) -> Result<Expression> {
        let mut expression = self.product()?;
        while self.tokens.next_if_eq(&Token::Xor).is_some() {
            expression = Expression::Xor(expression.into(), self.product()?.into());
        }
        Ok(expression)
    }

    /// Two operands side by side are ANDed.
    fn product(&mut self) -> Result<Expression> {
        let mut factors = vec![self.operand()?];
        while self.tokens.next_if_eq(&Token::And).is_some()
            || matches!(self.tokens.peek(), Some(Token::Name(_) | Token::Not | Token::Open))
        {
            factors.push(self.operand()?);
        }
        Ok(Expression::And(factors))
    }

    fn operand(&mut self) -> Result<Expression> {
        if self.depth > MAX_DEPTH {
            return Err(Error::new("a function can be nested at most 40 deep"));
        }
        self.depth += 1;
        let expression = match self.tokens.next() {
            Some(Token::Not) => Expression::Not(self.operand()?.into()),
            Some(Token::Open) => {
                let inner = self.sum()?;
                self.tokens
                    .next_if_eq(&Token::Close)
                    .ok_or_else(|| Error::new("a ( is never closed"))?;
                inner
            }
            Some(Token::Name(name)) => self.input(name)?,
            Some(_) => {
                return Err(Error::new("an input is missing beside an operator or a bracket"));
            }
            None => {
                return Err(Error::new(
                    "the function ends where an input should be; try !(A&B | C)",
                ));
            }
        };
        self.depth -= 1;
        let primes = std::iter::from_fn(|| self.tokens.next_if_eq(&Token::Prime)).count();
        Ok(if primes % 2 == 1 { Expression::Not(expression.into()) } else { expression })
    }

    fn input(&mut self, name: String) -> Result<Expression> {
        let place =
            self.inputs.iter().position(|known| *known == name).unwrap_or(self.inputs.len());
        if place == self.inputs.len() {
            self.inputs.push(name);
        }
        if place < MAX_INPUTS {
            Ok(Expression::Input(place as u8))
        } else {
            Err(Error::new("a gate can have at most 16 inputs"))
        }
    }
}

pub(super) fn too_large() -> Error {
    Error::new("a gate can have at most 64 transistors in each network; split it into stages")
}

/// One that is in series with another series is just more of it, and likewise in parallel.
fn joined(is_series: bool, parts: Vec<Network>) -> Network {
    let mut flat = Vec::new();
    for part in parts {
        match part {
            Network::Series(inner) if is_series => flat.extend(inner),
            Network::Parallel(inner) if !is_series => flat.extend(inner),
            other => flat.push(other),
        }
    }
    if is_series { Network::Series(flat) } else { Network::Parallel(flat) }.simplified()
}

impl Expression {
    /// The NMOS that conduct when it has this value.
    pub fn network(&self, value: bool) -> Result<Network> {
        self.network_within(value, &mut { MAX_TRANSISTORS })
    }

    fn network_within(&self, value: bool, transistors_left: &mut usize) -> Result<Network> {
        match self {
            Self::Input(input) => {
                *transistors_left = transistors_left.checked_sub(1).ok_or_else(too_large)?;
                Ok(Network::Transistor(Control { input: *input, is_complement: !value }))
            }
            Self::Not(inner) => inner.network_within(!value, transistors_left),
            Self::And(parts) | Self::Or(parts) => {
                let networks = parts
                    .iter()
                    .map(|part| part.network_within(value, transistors_left))
                    .collect::<Result<_>>()?;
                Ok(joined(matches!(self, Self::And(_)) == value, networks))
            }
            Self::Xor(one, other) => {
                let mut arm = |level: bool| {
                    let first = one.network_within(level, transistors_left)?;
                    Ok(joined(
                        true,
                        vec![first, other.network_within(level != value, transistors_left)?],
                    ))
                };
                Ok(joined(false, vec![arm(true)?, arm(false)?]))
            }
        }
    }
}

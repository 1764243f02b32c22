//! Whole-number expressions, for parameters and the widths that they set.

use std::collections::HashMap;
use ule_core::error::{Error, Result, quoted};

/// Of brackets. Far deeper than a real expression; it only protects the stack.
const MAX_DEPTH: usize = 64;
/// From the loosest to the tightest.
const LEVELS: [&[&str]; 11] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>"],
    &["+", "-"],
    &["*", "/", "%"],
    &["**"],
];

/// An expression's tokens. It is worked out only if it is needed, so a parameter may hold a string
/// or a real number.
pub type Constant<'a> = Vec<&'a str>;
/// None for one that is not a whole number.
pub type Parameters<'a> = HashMap<&'a str, Option<i64>>;

/// A number's width, if it has one, and its value. It has no value if a bit is unknown, or if it is
/// too long to hold.
pub fn literal(word: &str) -> Option<(Option<usize>, Option<u128>)> {
    let word = word.replace('_', "");
    let Some((width, digits)) = word.split_once('\'') else {
        return Some((None, Some(word.parse().ok()?)));
    };
    let width = if width.is_empty() { None } else { Some(width.parse().ok()?) };
    let digits = digits.trim_start_matches(['s', 'S']).to_ascii_lowercase();
    let bases = [("b", 2), ("o", 8), ("d", 10), ("h", 16), ("", 2)];
    let (digits, radix) = bases
        .into_iter()
        .find_map(|(letter, radix)| Some((digits.strip_prefix(letter)?, radix)))?;
    let is_sound = !digits.is_empty()
        && digits.chars().all(|digit| digit.is_digit(radix) || "xz".contains(digit));
    is_sound.then(|| (width, u128::from_str_radix(digits, radix).ok()))
}

pub fn evaluate(tokens: &[&str], parameters: &Parameters) -> Result<i64> {
    let mut evaluator = Evaluator { rest: tokens, parameters };
    evaluator.choice(0).filter(|_| evaluator.rest.is_empty()).ok_or_else(|| {
        Error::new(format!(
            "{} is not a whole number that can be worked out",
            quoted(&tokens.concat())
        ))
    })
}

struct Evaluator<'a> {
    rest: &'a [&'a str],
    parameters: &'a Parameters<'a>,
}

impl<'a> Evaluator<'a> {
    fn take_if(&mut self, wanted: impl Fn(&str) -> bool) -> Option<&'a str> {
        let (&token, rest) = self.rest.split_first().filter(|(token, _)| wanted(token))?;
        self.rest = rest;
        Some(token)
    }

    fn accept(&mut self, sign: &str) -> Option<&'a str> {
        self.take_if(|token| token == sign)
    }

    fn choice(&mut self, depth: usize) -> Option<i64> {
        let condition = self.binary(0, depth)?;
        if self.accept("?").is_none() {
            return Some(condition);
        }
        let first = self.choice(depth + 1)?;
        self.accept(":")?;
        let second = self.choice(depth + 1)?;
        Some(if condition != 0 { first } else { second })
    }

    fn binary(&mut self, level: usize, depth: usize) -> Option<i64> {
        let Some(signs) = LEVELS.get(level) else { return self.operand(depth) };
        let mut value = self.binary(level + 1, depth)?;
        while let Some(sign) = self.take_if(|token| signs.contains(&token)) {
            value = apply(sign, value, self.binary(level + 1, depth)?)?;
        }
        Some(value)
    }

    fn operand(&mut self, depth: usize) -> Option<i64> {
        match self.take_if(|_| depth < MAX_DEPTH)? {
            "+" => self.operand(depth + 1),
            "-" => self.operand(depth + 1)?.checked_neg(),
            "!" => Some((self.operand(depth + 1)? == 0).into()),
            "$clog2" => Some(
                u64::try_from(self.operand(depth + 1)?)
                    .ok()?
                    .checked_next_power_of_two()?
                    .ilog2()
                    .into(),
            ),
            "(" => self.choice(depth + 1).filter(|_| self.accept(")").is_some()),
            word => match self.parameters.get(word.trim_start_matches('\\')) {
                Some(value) => *value,
                None => literal(word)?.1?.try_into().ok(),
            },
        }
    }
}

fn apply(sign: &str, left: i64, right: i64) -> Option<i64> {
    Some(match sign {
        "||" => (left != 0 || right != 0).into(),
        "&&" => (left != 0 && right != 0).into(),
        "|" => left | right,
        "^" => left ^ right,
        "&" => left & right,
        "==" => (left == right).into(),
        "!=" => (left != right).into(),
        "<" => (left < right).into(),
        "<=" => (left <= right).into(),
        ">" => (left > right).into(),
        ">=" => (left >= right).into(),
        "<<" => left.checked_shl(right.try_into().ok()?)?,
        ">>" => left.checked_shr(right.try_into().ok()?)?,
        "+" => left.checked_add(right)?,
        "-" => left.checked_sub(right)?,
        "*" => left.checked_mul(right)?,
        "/" => left.checked_div(right)?,
        "%" => left.checked_rem(right)?,
        _ => left.checked_pow(right.try_into().ok()?)?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn expressions_follow_verilogs_precedence() {
        let value = |text: &str| {
            evaluate(&text.split(' ').collect::<Vec<_>>(), &[("W", Some(5)), ("S", None)].into())
        };
        for (text, expected) in [
            ("W - 1", 4),
            ("2 * W + 1", 11),
            ("1 << W - 3", 4),
            ("2 ** W - 1", 31),
            ("$clog2 ( W )", 3),
            ("W > 4 ? 8'hff : - 1", 255),
            ("( W + 1 ) / 4", 1),
        ] {
            assert_eq!(value(text), Ok(expected), "{text}");
        }
        assert!(["S", "X", "1 / 0", "1 . 5", "( 1"].iter().all(|text| value(text).is_err()));
    }
}

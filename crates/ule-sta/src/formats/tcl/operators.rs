//! The values of an expression, and what its operators and functions do to them.

use super::lists;
use std::fmt;
use ule_core::error::{Error, Result, quoted};

#[derive(Clone)]
pub(super) enum Value {
    Whole(i64),
    Real(f64),
    Text(String),
}

impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Whole(value) => write!(formatter, "{value}"),
            // With its point, or it would later divide as a whole number.
            Self::Real(value) => write!(formatter, "{value:?}"),
            Self::Text(text) => write!(formatter, "{text}"),
        }
    }
}

impl From<bool> for Value {
    fn from(holds: bool) -> Self {
        Self::Whole(holds.into())
    }
}

fn out_of_range() -> Error {
    Error::new("an expression divides by zero, or is out of range")
}

fn real(value: f64) -> Result<Value> {
    value.is_finite().then_some(Value::Real(value)).ok_or_else(out_of_range)
}

impl Value {
    pub fn of(text: String) -> Self {
        let number = text.trim();
        let whole = number
            .strip_prefix("0x")
            .map_or_else(|| number.parse(), |digits| i64::from_str_radix(digits, 16));
        let found = whole.map(Self::Whole).ok().or_else(|| real(number.parse().ok()?).ok());
        found.unwrap_or(Self::Text(text))
    }

    fn number(&self) -> Result<f64> {
        match self {
            Self::Whole(value) => Ok(*value as f64),
            Self::Real(value) => Ok(*value),
            Self::Text(text) => Err(Error::new(format!("{} is not a number", quoted(text)))),
        }
    }

    pub(crate) fn is_true(&self) -> Result<bool> {
        match self.to_string().to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" => Ok(true),
            "false" | "no" | "off" => Ok(false),
            _ => Ok(self.number()? != 0.0),
        }
    }
}

pub(super) fn unary(sign: &str, value: Value) -> Result<Value> {
    match sign {
        "!" => Ok((!value.is_true()?).into()),
        "~" => binary("^", Value::Whole(-1), value),
        _ => binary(sign, Value::Whole(0), value),
    }
}

pub(super) fn binary(sign: &str, left: Value, right: Value) -> Result<Value> {
    let order = || match (left.number(), right.number()) {
        (Ok(left), Ok(right)) => (left + 0.0).total_cmp(&(right + 0.0)),
        _ => left.to_string().cmp(&right.to_string()),
    };
    Ok(match (sign, &left, &right) {
        ("eq" | "ne", ..) => ((left.to_string() == right.to_string()) == (sign == "eq")).into(),
        ("in" | "ni", ..) => {
            (lists::split(&right.to_string())?.contains(&left.to_string()) == (sign == "in")).into()
        }
        ("==", ..) => order().is_eq().into(),
        ("!=", ..) => order().is_ne().into(),
        ("<", ..) => order().is_lt().into(),
        (">", ..) => order().is_gt().into(),
        ("<=", ..) => order().is_le().into(),
        (">=", ..) => order().is_ge().into(),
        ("&&", ..) => (left.is_true()? && right.is_true()?).into(),
        ("||", ..) => (left.is_true()? || right.is_true()?).into(),
        (_, &Value::Whole(left), &Value::Whole(right)) => {
            Value::Whole(whole(sign, left, right).ok_or_else(out_of_range)?)
        }
        ("+", ..) => real(left.number()? + right.number()?)?,
        ("-", ..) => real(left.number()? - right.number()?)?,
        ("*", ..) => real(left.number()? * right.number()?)?,
        ("/", ..) => real(left.number()? / right.number()?)?,
        ("**", ..) => real(left.number()?.powf(right.number()?))?,
        _ => return Err(Error::new(format!("{sign} needs whole numbers"))),
    })
}

/// As in Tcl, division rounds down.
fn whole(sign: &str, left: i64, right: i64) -> Option<i64> {
    let floor = || {
        Some(left.checked_div(right)? - i64::from(left % right != 0 && (left < 0) != (right < 0)))
    };
    match sign {
        "+" => left.checked_add(right),
        "-" => left.checked_sub(right),
        "*" => left.checked_mul(right),
        "/" => floor(),
        "%" => left.checked_sub(floor()?.checked_mul(right)?),
        "**" => left.checked_pow(right.try_into().ok()?),
        "<<" => left.checked_mul(2i64.checked_pow(right.try_into().ok()?)?),
        ">>" => left.checked_shr(right.try_into().ok()?),
        "&" => Some(left & right),
        "|" => Some(left | right),
        _ => Some(left ^ right),
    }
}

pub(super) fn function(name: &str, values: &[Value]) -> Result<Value> {
    let numbers = values.iter().map(Value::number).collect::<Result<Vec<_>>>()?;
    let extreme = |sign: f64| {
        (0..numbers.len()).max_by(|&a, &b| (sign * numbers[a]).total_cmp(&(sign * numbers[b])))
    };
    match (name, &numbers[..]) {
        ("max" | "min", [_, ..]) => {
            Ok(values[extreme(if name == "max" { 1.0 } else { -1.0 }).unwrap_or(0)].clone())
        }
        ("abs", [x]) => unary(if *x < 0.0 { "-" } else { "+" }, values[0].clone()),
        ("int" | "wide" | "entier", [x]) => Ok(Value::Whole(*x as i64)),
        ("round", [x]) => Ok(Value::Whole(x.round() as i64)),
        ("double", [x]) => real(*x),
        ("floor", [x]) => real(x.floor()),
        ("ceil", [x]) => real(x.ceil()),
        ("sqrt", [x]) => real(x.sqrt()),
        ("exp", [x]) => real(x.exp()),
        ("log", [x]) => real(x.ln()),
        ("log10", [x]) => real(x.log10()),
        ("pow", [x, y]) => real(x.powf(*y)),
        ("fmod", [x, y]) => real(x % y),
        _ => Err(Error::new(format!(
            "the function {} is not understood with these values",
            quoted(name)
        ))),
    }
}

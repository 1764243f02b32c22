//! Reading JSON with messages that name the key, and writing it in a layout that people can edit.

use super::text;
use crate::error::{Error, Result, listed, quoted};
use serde::de;
use serde::de::{Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};
use serde_json::{Map, Value};

/// About 3 kB for each of the most stages that a path may have.
pub const MAX_BYTES: usize = 32 << 20;
/// Bounds the memory that a parsed file takes, to about 200 MB.
const MAX_VALUES: usize = 1_500_000;
/// For a circuit, or a path that holds its cells' tables. It is 100 for each of the most gates.
const MAX_VALUES_WITH_CELLS: usize = 10_000_000;

pub fn parse_bytes(bytes: &[u8]) -> Result<Value> {
    text::check_length(bytes.len(), MAX_BYTES)?;
    parse(&text::decode(bytes)?)
}

pub fn parse(source: &str) -> Result<Value> {
    parse_within(source, MAX_BYTES)
}

pub fn parse_within(source: &str, most_bytes: usize) -> Result<Value> {
    text::check_length(source.len(), most_bytes)?;
    let source = source.trim_start_matches('\u{feff}');
    if source.trim().is_empty() {
        return Err(Error::new("the file is empty"));
    }
    // A stored design holds its circuit as a string, in which each quote has a backslash before it.
    let is_large_kind = || ["\"outputs", "\"cells"].iter().any(|key| source.contains(key));
    let most = match source.bytes().filter(|byte| b",[{".contains(byte)).count() {
        values if values > MAX_VALUES_WITH_CELLS => Some("10,000,000"),
        values if values > MAX_VALUES && !is_large_kind() => Some("1,500,000"),
        _ => None,
    };
    if let Some(most) = most {
        return Err(Error::new(format!(
            "the file holds more than {most} values; a path can have at most 10,000 stages, and a circuit 100,000 gates"
        )));
    }
    serde_json::from_str(source)
        .map(|Strict(value)| value)
        .map_err(|error| syntax_error(source, &error))
}

fn syntax_error(source: &str, error: &serde_json::Error) -> Error {
    let message = error.to_string();
    let message = message.rsplit_once(" at line ").map_or(&*message, |(message, _)| message);
    let line = source.lines().nth(error.line().saturating_sub(1)).unwrap_or_default().as_bytes();
    let rest =
        String::from_utf8_lossy(line.get(error.column().saturating_sub(1)..).unwrap_or_default());
    let cause = if error.is_eof() {
        "the JSON ends too early; the file may be cut off".to_owned()
    } else if error.is_data() {
        message.to_owned()
    } else if rest.starts_with("NaN")
        || rest.starts_with("Infinity")
        || message.contains("out of range")
    {
        "numbers must be finite".to_owned()
    } else {
        format!("not valid JSON: {message}, at {}", quoted(&text::shortened(&rest, 20)))
    };
    Error::at(format!("line {}, column {}", error.line(), error.column()), cause)
}

/// A value in which no key is given twice; serde_json alone would keep the last one silently.
struct Strict(Value);

impl<'de> Deserialize<'de> for Strict {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(StrictVisitor).map(Self)
    }
}

struct StrictVisitor;

macro_rules! visit_scalars {
    ($($method:ident: $type:ty),*) => {$(
        fn $method<E>(self, value: $type) -> std::result::Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for StrictVisitor {
    type Value = Value;

    fn expecting(&self, formatter: &mut std::fmt::Formatter) -> std::fmt::Result {
        formatter.write_str("JSON")
    }

    visit_scalars!(visit_bool: bool, visit_i64: i64, visit_u64: u64, visit_f64: f64, visit_str: &str);

    fn visit_unit<E>(self) -> std::result::Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> std::result::Result<Value, A::Error> {
        let mut items = Vec::new();
        while let Some(Strict(item)) = access.next_element()? {
            items.push(item);
        }
        Ok(items.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> std::result::Result<Value, A::Error> {
        let mut map = Map::new();
        while let Some(key) = access.next_key::<String>()? {
            if map.contains_key(&key) {
                return Err(de::Error::custom(format!("the key {} is given twice", quoted(&key))));
            }
            map.insert(key, access.next_value::<Strict>()?.0);
        }
        Ok(map.into())
    }
}

pub fn wrong_type(wanted: &str, found: &Value) -> Error {
    let found = match found {
        Value::String(text) => format!("the text {}", quoted(text)),
        Value::Array(_) => "a list".to_owned(),
        Value::Object(_) => "an object".to_owned(),
        other => other.to_string(),
    };
    Error::bad_value("", format!("be {wanted}, not {found}"))
}

pub fn number(value: &Value) -> Result<f64> {
    // Adding zero turns −0 into 0.
    value.as_f64().map(|number| number + 0.0).ok_or_else(|| wrong_type("a plain number", value))
}

pub fn string(value: &Value) -> Result<&str> {
    value.as_str().ok_or_else(|| wrong_type("text in quotes", value))
}

pub fn list(value: &Value) -> Result<&Vec<Value>> {
    value.as_array().ok_or_else(|| wrong_type("a list in [ ]", value))
}

pub fn flag(value: &Value) -> Result<bool> {
    value.as_bool().ok_or_else(|| wrong_type("true or false", value))
}

/// One of a few names, in any letter case.
pub fn choice<T: Copy>(value: &Value, choices: &[(&str, T)]) -> Result<T> {
    let text = string(value)?.trim();
    let found =
        choices.iter().find(|(name, _)| name.eq_ignore_ascii_case(text)).map(|(_, choice)| *choice);
    found.ok_or_else(|| {
        wrong_type(&format!("one of {}", listed(choices.iter().map(|(name, _)| name))), value)
    })
}

/// None for a choice that is not among these, such as a default that is left out.
pub fn name_of<T: PartialEq>(choice: T, choices: &[(&str, T)]) -> Option<Value> {
    choices.iter().find(|(_, known)| *known == choice).map(|(name, _)| (*name).into())
}

pub fn map(value: &Value) -> Result<&Map<String, Value>> {
    value.as_object().ok_or_else(|| wrong_type("an object in { }", value))
}

/// A value whose form a type of ours defines.
pub fn typed<T: de::DeserializeOwned>(value: &Value) -> Result<T> {
    serde_path_to_error::deserialize(value)
        .map_err(|error| Error::new(text::shortened(&text::one_line(&error.to_string()), 300)))
}

/// Refuses a file from a later release before its unknown keys are met.
pub fn check_version(value: &Value, newest: u64) -> Result<()> {
    let version = map(value)?
        .get("version")
        .ok_or_else(|| Error::at("version", "is missing; add \"version\": 1"))?;
    match version.as_f64().filter(|version| *version >= 1.0 && version.fract() == 0.0) {
        Some(version) if version <= newest as f64 => Ok(()),
        Some(version) => Err(Error::at(
            "version",
            format!("version {version} is newer than this release reads ({newest}); update it"),
        )),
        None => Err(wrong_type("a whole number from 1", version).within("version")),
    }
}

/// An object whose keys are all known.
pub struct Object<'a>(&'a Map<String, Value>);

impl<'a> Object<'a> {
    pub fn new(value: &'a Value, keys: &[&str]) -> Result<Self> {
        let map = map(value)?;
        match map.keys().find(|key| !keys.contains(&key.as_str())) {
            Some(key) => Err(Error::new(format!(
                "unknown key {}; the keys here are {}",
                quoted(key),
                keys.join(", ")
            ))),
            None => Ok(Self(map)),
        }
    }

    pub fn has(&self, key: &str) -> bool {
        self.0.contains_key(key)
    }

    pub fn optional<T>(
        &self,
        key: &str,
        read: impl FnOnce(&'a Value) -> Result<T>,
    ) -> Result<Option<T>> {
        self.0.get(key).map(|value| read(value).map_err(|e| e.within(key))).transpose()
    }

    pub fn required<T>(&self, key: &str, read: impl FnOnce(&'a Value) -> Result<T>) -> Result<T> {
        self.optional(key, read)?.ok_or_else(|| Error::at(key, "is missing"))
    }

    pub fn number_or(&self, key: &str, default: f64) -> Result<f64> {
        Ok(self.optional(key, number)?.unwrap_or(default))
    }
}

/// A number without a needless `.0`.
pub fn write_number(value: f64) -> Value {
    // A double holds every whole number up to 2⁵³, which is about 9e15.
    if value.fract() == 0.0 && value.abs() < 1e15 { (value as i64).into() } else { value.into() }
}

/// An object from the entries that are there.
pub fn write_object<'a>(entries: impl IntoIterator<Item = (&'a str, Option<Value>)>) -> Value {
    entries.into_iter().filter_map(|(key, value)| Some((key, value?))).collect()
}

/// JSON with each small object, such as a stage, on a line of its own.
pub fn layout(value: &Value) -> String {
    let mut text = String::new();
    lay_out(value, 0, &mut text);
    text + "\n"
}

fn lay_out(value: &Value, depth: usize, text: &mut String) {
    let compact = || value.to_string();
    let entries: Vec<(Option<&String>, &Value)> = match value {
        Value::Object(map) if depth == 0 || compact().len() > 100 => {
            map.iter().map(|(k, v)| (Some(k), v)).collect()
        }
        Value::Array(items) if items.iter().any(Value::is_object) => {
            items.iter().map(|item| (None, item)).collect()
        }
        _ => return text.push_str(&compact()),
    };
    let (open, close) = if value.is_object() { ('{', '}') } else { ('[', ']') };
    text.push(open);
    for (index, (key, entry)) in entries.into_iter().enumerate() {
        text.push_str(if index == 0 { "\n" } else { ",\n" });
        text.push_str(&"  ".repeat(depth + 1));
        match key {
            Some(key) => {
                text.push_str(&format!("{}: ", Value::from(key.as_str())));
                lay_out(entry, depth + 1, text);
            }
            None => text.push_str(&entry.to_string()),
        }
    }
    text.push_str(&format!("\n{}{close}", "  ".repeat(depth)));
}

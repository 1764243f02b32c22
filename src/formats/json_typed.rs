//! Reads a parsed JSON value as one of our types.
//!
//! serde_json can do this itself, but it offers each type every form that a value might have, and the page must download
//! the code for all of them. Here a struct is offered only a map, and a key only a string.

use serde::de::value::BorrowedStrDeserializer;
use serde::de::{self, DeserializeSeed, Deserializer, Error as _, Expected, Unexpected, Visitor};
use serde_json::{Error, Value};

#[derive(Clone, Copy)]
pub(super) struct Typed<'a>(pub &'a Value);

type Entries<'a> = std::vec::IntoIter<(&'a str, &'a Value)>;

impl<'a> Typed<'a> {
    fn wrong_type(self, expected: &dyn Expected) -> Error {
        let found = match self.0 {
            Value::Null => Unexpected::Unit,
            Value::Bool(flag) => Unexpected::Bool(*flag),
            Value::Number(_) => Unexpected::Other("number"),
            Value::String(text) => Unexpected::Str(text),
            Value::Array(_) => Unexpected::Seq,
            Value::Object(_) => Unexpected::Map,
        };
        Error::invalid_type(found, expected)
    }

    /// A list gives a struct's fields in their order.
    fn entries(self, fields: &'static [&'static str], expected: &dyn Expected) -> Result<Entries<'a>, Error> {
        let entries: Vec<_> = match self.0 {
            Value::Object(entries) => entries.iter().map(|(key, value)| (key.as_str(), value)).collect(),
            Value::Array(items) if items.len() <= fields.len() => fields.iter().copied().zip(items).collect(),
            _ => return Err(self.wrong_type(expected)),
        };
        Ok(entries.into_iter())
    }

    /// A variant is its name alone, or an object with its name as the one key.
    fn variant(self) -> Result<Variant<'a>, Error> {
        match (
            self.0,
            self.0.as_object().filter(|entries| entries.len() == 1).and_then(|entries| entries.iter().next()),
        ) {
            (Value::String(name), _) => Ok(Variant { name, content: Typed(&Value::Null) }),
            (_, Some((name, content))) => Ok(Variant { name, content: Typed(content) }),
            _ => Err(self.wrong_type(&"a name, or an object with one key")),
        }
    }
}

macro_rules! as_serde_json_does {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
            self.0.$method(visitor)
        }
    )*};
}

impl<'a> Deserializer<'a> for Typed<'a> {
    type Error = Error;

    as_serde_json_does! {
        deserialize_any deserialize_bool deserialize_char deserialize_str deserialize_string deserialize_identifier
        deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64 deserialize_f32 deserialize_f64
        deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64
        deserialize_bytes deserialize_byte_buf deserialize_unit deserialize_map deserialize_ignored_any
    }

    fn deserialize_option<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.0.is_null() { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_unit_struct<V: Visitor<'a>>(self, _: &'static str, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_unit(visitor)
    }

    fn deserialize_newtype_struct<V: Visitor<'a>>(self, _: &'static str, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'a>>(self, visitor: V) -> Result<V::Value, Error> {
        let items = self.0.as_array().ok_or_else(|| self.wrong_type(&visitor))?;
        visitor.visit_seq(Items(items.iter()))
    }

    fn deserialize_tuple<V: Visitor<'a>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        match self.0.as_array().map(Vec::len).filter(|&found| found != length) {
            Some(found) => Err(Error::invalid_length(found, &visitor)),
            None => self.deserialize_seq(visitor),
        }
    }

    fn deserialize_tuple_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_struct<V: Visitor<'a>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        let entries = self.entries(fields, &visitor)?;
        visitor.visit_map(Fields { entries, value: &Value::Null })
    }

    fn deserialize_enum<V: Visitor<'a>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_enum(self.variant()?)
    }
}

struct Items<'a>(std::slice::Iter<'a, Value>);

impl<'a> de::SeqAccess<'a> for Items<'a> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        self.0.next().map(|item| seed.deserialize(Typed(item))).transpose()
    }
}

struct Fields<'a> {
    entries: Entries<'a>,
    /// Of the last key.
    value: &'a Value,
}

impl<'a> de::MapAccess<'a> for Fields<'a> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        let Some((key, value)) = self.entries.next() else { return Ok(None) };
        self.value = value;
        seed.deserialize(BorrowedStrDeserializer::new(key)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'a>>(&mut self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(Typed(self.value))
    }
}

struct Variant<'a> {
    name: &'a str,
    content: Typed<'a>,
}

impl<'a> de::EnumAccess<'a> for Variant<'a> {
    type Error = Error;
    type Variant = Typed<'a>;

    fn variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Result<(S::Value, Typed<'a>), Error> {
        Ok((seed.deserialize(BorrowedStrDeserializer::new(self.name))?, self.content))
    }
}

impl<'a> de::VariantAccess<'a> for Typed<'a> {
    type Error = Error;

    fn unit_variant(self) -> Result<(), Error> {
        if self.0.is_null() { Ok(()) } else { Err(self.wrong_type(&"a name alone")) }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'a>>(self, seed: S) -> Result<S::Value, Error> {
        seed.deserialize(self)
    }

    fn tuple_variant<V: Visitor<'a>>(self, length: usize, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_tuple(length, visitor)
    }

    fn struct_variant<V: Visitor<'a>>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value, Error> {
        self.deserialize_struct("", fields, visitor)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use serde::Deserialize;
    use serde_json::json;

    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Outer {
        list: Vec<Inner>,
        pair: Option<(f64, String)>,
    }

    #[derive(Debug, PartialEq, Deserialize)]
    enum Inner {
        Plain,
        One(u8),
        Two(u8, bool),
        Named { size: f64 },
    }

    #[test]
    fn it_takes_and_refuses_what_serde_json_does() {
        for value in [
            json!({"list": ["Plain", {"One": 1}, {"Two": [2, true]}, {"Named": {"size": 3}}], "pair": [1, "a"]}),
            json!({"list": [], "pair": null}),
            json!([["Plain"], null]),
            json!([[], null, 1]),
            json!({"list": [], "more": 1}),
            json!({"list": [], "pair": [1, "a", 2]}),
            json!({"list": ["One"]}),
            json!({"list": [{"One": 256}]}),
            json!({"list": [{"Plain": 1}]}),
            json!({"list": [{"One": 1, "Plain": null}]}),
            json!({"list": 1}),
            json!({}),
        ] {
            assert_eq!(Outer::deserialize(Typed(&value)).ok(), Outer::deserialize(&value).ok(), "{value}");
        }
    }
}

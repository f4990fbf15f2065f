//! The JSON values that HIF leaves open: ids, and objects with any content.

use std::fmt;

use serde_core::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Unexpected, Visitor};

use super::fields::whole_float;

/// The name of a node or an edge. `1` and `"1"` differ.
#[derive(Clone, Debug, Eq, Hash, PartialEq)]
pub enum Id {
    /// An integer.
    Number(i128),
    /// A string.
    Text(String),
}

impl<'de> Deserialize<'de> for Id {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_any(IdVisitor)
    }
}

struct IdVisitor;

impl Visitor<'_> for IdVisitor {
    type Value = Id;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an id: a string, or an integer of up to 64 bits")
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Id, E> {
        Ok(Id::Text(text.into()))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Id, E> {
        Ok(Id::Number(number.into()))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Id, E> {
        Ok(Id::Number(number.into()))
    }

    // To JSON Schema, 1.0 is an integer.
    fn visit_f64<E: Error>(self, number: f64) -> Result<Id, E> {
        let whole = whole_float(number).ok_or_else(|| E::invalid_value(Unexpected::Float(number), &self))?;
        Ok(Id::Number(whole.into()))
    }
}

/// An object whose content is checked and dropped.
pub struct FreeObject {
    /// Whether it has the key `hyperdeg`.
    pub names_hyperdeg: bool,
}

impl<'de> Deserialize<'de> for FreeObject {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        Ok(Self { names_hyperdeg: json.deserialize_map(Skip)? })
    }
}

/// Any value. Unlike serde's `IgnoredAny`, it counts toward the limit on nesting.
struct Skip;

impl<'de> Deserialize<'de> for Skip {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_any(Skip).map(|_| Skip)
    }
}

macro_rules! skip_scalars {
    ($($visit:ident($($kind:ty)?)),*) => {
        $(fn $visit<E: Error>(self $(, _: $kind)?) -> Result<bool, E> {
            Ok(false)
        })*
    };
}

impl<'de> Visitor<'de> for Skip {
    /// Whether the value is an object with the key `hyperdeg`.
    type Value = bool;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    skip_scalars!(
        visit_unit(),
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_f64(f64),
        visit_str(&str)
    );

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<bool, A::Error> {
        while seq.next_element::<Skip>()?.is_some() {}
        Ok(false)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<bool, A::Error> {
        let mut found = false;
        while let Some((key, Skip)) = map.next_entry::<String, Skip>()? {
            found |= key == "hyperdeg";
        }
        Ok(found)
    }
}

//! The JSON values that HIF leaves open: ids, and objects with any content.

use std::borrow::Cow;
use std::fmt;

use serde_core::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Unexpected, Visitor};

use super::fields::whole_float;

/// The name of a node or an edge. `1` and `"1"` differ.
#[derive(Clone, Debug, Eq, Hash, Ord, PartialEq, PartialOrd)]
pub enum Id {
    /// An integer.
    Number(i128),
    /// A string.
    Text(String),
}

impl fmt::Display for Id {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Number(number) => number.fmt(f),
            Self::Text(text) => text.fmt(f),
        }
    }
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

/// `text` with null for each `NaN` and `Infinity`, which Python writes and JSON does not have.
pub fn without_nan(text: &[u8]) -> Cow<'_, [u8]> {
    let (mut mended, mut copied, mut at, mut in_string) = (Vec::new(), 0, 0, false);
    while let Some(&byte) = text.get(at) {
        match byte {
            b'"' => in_string = !in_string,
            b'\\' => at += 1,
            b'N' | b'I' | b'-' if !in_string => {
                let words = ["NaN", "Infinity", "-Infinity"];
                if let Some(word) = words.iter().find(|word| text[at..].starts_with(word.as_bytes())) {
                    mended.extend_from_slice(&text[copied..at]);
                    mended.extend_from_slice(b"null");
                    copied = at + word.len();
                    at = copied - 1;
                }
            }
            _ => {}
        }
        at += 1;
    }
    if copied == 0 {
        return text.into();
    }
    mended.extend_from_slice(&text[copied..]);
    mended.into()
}

/// What is kept of a value whose content is checked and dropped.
#[derive(Default)]
pub struct Traits {
    /// Whether it is an object with the key `hyperdeg`.
    pub names_hyperdeg: bool,
    /// The `weight` of an object. It is NaN if it is no number.
    pub weight: Option<f64>,
    /// Whether it is an object with a time.
    pub timed: bool,
    /// The `role` of an object, if it has one that is a string or an integer.
    pub role: Option<Id>,
    /// The texts in a list, or in the list `roles` of an object or of its object `hyperdeg`.
    pub texts: Vec<String>,
    /// The `community` of an object, if it has one that is a string or an integer.
    pub community: Option<Id>,
    id: Option<Id>,
    number: Option<f64>,
}

/// An object with any content.
pub struct FreeObject(pub Traits);

impl<'de> Deserialize<'de> for FreeObject {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_map(Skip).map(Self)
    }
}

impl<'de> Deserialize<'de> for Traits {
    fn deserialize<D: Deserializer<'de>>(json: D) -> Result<Self, D::Error> {
        json.deserialize_any(Skip)
    }
}

/// Takes any value. Unlike serde's `IgnoredAny`, it counts toward the limit on nesting.
struct Skip;

macro_rules! skip_scalars {
    ($($visit:ident($($value:tt: $kind:ty)?) => ($number:expr, $id:expr)),*) => {
        $(fn $visit<E: Error>(self $(, $value: $kind)?) -> Result<Traits, E> {
            Ok(Traits { number: $number, id: $id, ..Traits::default() })
        })*
    };
}

impl<'de> Visitor<'de> for Skip {
    type Value = Traits;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    skip_scalars!(
        visit_unit() => (None, None),
        visit_bool(_: bool) => (None, None),
        visit_i64(value: i64) => (Some(value as f64), Some(Id::Number(value.into()))),
        visit_u64(value: u64) => (Some(value as f64), Some(Id::Number(value.into()))),
        visit_f64(value: f64) => (Some(value), whole_float(value).map(|whole| Id::Number(whole.into()))),
        visit_str(value: &str) => (Some(value.parse().unwrap_or(f64::NAN)), Some(Id::Text(value.into())))
    );

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<Traits, A::Error> {
        let mut texts = Vec::new();
        while let Some(item) = seq.next_element::<Traits>()? {
            if let (Some(Id::Text(text)), ..255) = (item.id, texts.len()) {
                texts.push(text);
            }
        }
        Ok(Traits { texts, ..Traits::default() })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Traits, A::Error> {
        let mut traits = Traits::default();
        while let Some((key, value)) = map.next_entry::<String, Traits>()? {
            traits.names_hyperdeg |= key == "hyperdeg";
            match &*key {
                "weight" | "Weight" | "WEIGHT" => traits.weight = value.number,
                "time" | "timestamp" => traits.timed |= value.number.is_some(),
                "community" => traits.community = value.id,
                "role" => traits.role = value.id,
                "hyperdeg" => traits.texts = value.texts,
                "roles" if !traits.names_hyperdeg => traits.texts = value.texts,
                _ => {}
            }
        }
        Ok(traits)
    }
}

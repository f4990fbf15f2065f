//! Messages whose places, values and arguments stay data until they are shown.
//!
//! Each function here gives a *field*, to be put into a message with `format!`. A field is a JSON list between
//! two characters that Unicode keeps for a program's own use, so it passes whole through every layer that adds
//! words around it. Python's `_model.messages` has the same fields, and it or the command line words them last.

use std::fmt::{self, Display};

use serde_json::{Value, json};

const OPEN: char = '\u{fdd0}';
const CLOSE: char = '\u{fdd1}';

/// One part of a message.
#[derive(Debug, PartialEq)]
pub enum Piece {
    /// Plain text.
    Words(String),
    /// Where the fault is: "line 7".
    Place(String),
    /// The value at fault: as it is shown, and as it is.
    Value(String, Value),
    /// An argument to pass, perhaps with its value.
    Argument(String, Option<Value>),
    /// An argument that is spoken of by its bare name.
    Parameter(String),
    /// A function of the Python package, for which the command line has other words.
    Function(String),
}

fn field(content: Value) -> String {
    format!("{OPEN}{}{CLOSE}", content.to_string().replace(OPEN, "\\ufdd0").replace(CLOSE, "\\ufdd1"))
}

/// Where the fault is.
pub fn place(words: impl Display) -> String {
    field(json!(["place", words.to_string()]))
}

/// The value at fault, and how to show it.
pub fn given(value: impl Into<Value>, shown: impl Display) -> String {
    field(json!(["value", shown.to_string(), value.into()]))
}

/// An argument with its value: `method="shuffle"`, or `--method shuffle`.
pub fn argument(name: &str, value: impl Into<Value>) -> String {
    field(json!(["argument", name, value.into()]))
}

/// An argument whose value the user must choose: `columns=`, or `--columns`.
pub fn keyword(name: &str) -> String {
    field(json!(["argument", name]))
}

/// An argument by its bare name: `max_degree`.
pub fn parameter(name: &str) -> String {
    field(json!(["parameter", name]))
}

/// A function to use instead: `hyperdeg.stream`.
pub fn function(name: &str) -> String {
    field(json!(["function", name]))
}

impl Piece {
    fn of_field(content: &str) -> Option<Self> {
        let mut items = serde_json::from_str::<Vec<Value>>(content).ok()?.into_iter();
        let (kind, text) = (items.next()?, items.next()?.as_str()?.to_owned());
        Some(match kind.as_str()? {
            "place" => Self::Place(text),
            "value" => Self::Value(text, items.next()?),
            "argument" => Self::Argument(text, items.next()),
            "parameter" => Self::Parameter(text),
            "function" => Self::Function(text),
            _ => return None,
        })
    }
}

impl Display for Piece {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Argument(name, Some(value)) => write!(f, "{name}={value}"),
            Self::Argument(name, None) => write!(f, "{name}="),
            Self::Words(text)
            | Self::Place(text)
            | Self::Value(text, _)
            | Self::Parameter(text)
            | Self::Function(text) => f.write_str(text),
        }
    }
}

/// The words and the fields of `message`, in order.
pub fn pieces(message: &str) -> Vec<Piece> {
    let mut runs = message.split(OPEN);
    let mut pieces = Vec::from_iter(runs.next().map(|words| Piece::Words(words.into())));
    for run in runs {
        match run.split_once(CLOSE).and_then(|(content, words)| Some((Piece::of_field(content)?, words))) {
            Some((field, words)) => pieces.extend([field, Piece::Words(words.into())]),
            None => pieces.push(Piece::Words(format!("{OPEN}{run}"))),
        }
    }
    pieces
}

/// A count with its noun, which is given in the singular and takes an s: "1 edge", "1200 edges".
pub fn counted(count: impl Display, noun: &str) -> String {
    match (count.to_string(), noun) {
        (count, _) if count == "1" => format!("1 {noun}"),
        (count, "vertex") => format!("{count} vertices"),
        (count, "community" | "entry") => format!("{count} {}ies", &noun[..noun.len() - 1]),
        (count, _) => format!("{count} {noun}s"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::error::Error;

    #[test]
    fn fields_pass_through_the_words_around_them() {
        let inner = format!("{} is odd; pass {}", given("x\u{fdd1}", "'x'"), argument("ids", "text"));
        let error = Error::Input(format!("{}: {inner} or {}", place("line 7"), keyword("columns")));
        assert_eq!(error.to_string(), "line 7: 'x' is odd; pass ids=\"text\" or columns=");
        assert_eq!(error.place().as_deref(), Some("line 7"));
        assert_eq!(error.value(), Some(json!("x\u{fdd1}")));
        assert_eq!(error.argument().as_deref(), Some("ids"));
    }

    #[test]
    fn text_that_is_no_field_stays_text() {
        for text in ["", "ids=\"text\"", "a\u{fdd0}b", "\u{fdd0}[1]\u{fdd1}", "\u{fdd1}\u{fdd0}"] {
            let error = Error::Input(text.into());
            assert_eq!((error.to_string().as_str(), error.argument()), (text, None));
        }
    }
}

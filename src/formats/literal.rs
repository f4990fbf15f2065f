//! Lists and mappings as JSON, Python, NumPy and R print them. Nothing is evaluated.
//!
//! This is more lenient than JSON: any quotes or none, comments, and calls such as `array([...])`.

use super::cells::line_ends;
use super::fields::{refused, show};
use super::lists::string;
use crate::base::control::Control;
use crate::base::error::{Error, Result};

const MAX_DEPTH: usize = 32;
/// Calls that only wrap their one argument. A width in bits may follow the name.
const WRAPPERS: [&str; 8] = ["int", "uint", "float", "str_", "array", "tensor", "Counter", "OrderedDict"];

/// A value as it was written.
#[derive(Debug, PartialEq)]
pub enum Literal {
    /// A number, a word or a string.
    Text(String),
    /// Values in any kind of brackets.
    List(Vec<Literal>),
    /// A mapping, repeated keys included.
    Pairs(Vec<(Literal, Literal)>),
}

/// The values in `text` from the byte `start` on.
pub fn parse(text: &str, start: usize, control: &Control) -> Result<Literal> {
    Tokens { text, at: if text.is_char_boundary(start) { start } else { 0 }, count: 0, control }
        .items(None, 0)
}

enum Token<'a> {
    Text(String),
    /// A bracket, with the name before it.
    Open(&'a str),
    Sign(char),
}

struct Tokens<'a> {
    text: &'a str,
    at: usize,
    count: u64,
    control: &'a Control<'a>,
}

impl<'a> Tokens<'a> {
    fn error(&self, at: usize, why: String) -> Error {
        refused(1 + line_ends(&self.text[..at]), &why)
    }

    fn skip_remarks(&mut self) {
        loop {
            let rest = self.text[self.at..].trim_start();
            self.at = self.text.len() - rest.len();
            if ["#", "//", "```"].iter().any(|mark| rest.starts_with(mark)) {
                self.at += rest.find(['\n', '\r']).unwrap_or(rest.len());
            } else if let Some(inner) = rest.strip_prefix("/*") {
                self.at += inner.find("*/").map_or(rest.len(), |end| end + 4);
            } else {
                return;
            }
        }
    }

    /// The next token, and where it starts.
    fn next(&mut self) -> Result<Option<(Token<'a>, usize)>> {
        self.count += 1;
        if self.count.is_multiple_of(1 << 16) {
            self.control.check()?;
        }
        self.skip_remarks();
        let (start, rest) = (self.at, &self.text[self.at..]);
        let Some(first) = rest.chars().next() else { return Ok(None) };
        let word =
            rest.find(|c: char| c.is_whitespace() || "[]{}(),;:=\"'#".contains(c)).unwrap_or(rest.len());
        let curly = || Some(rest.strip_prefix('“')?.split_once(['”', '\n'])?.0);
        let (token, length) = if matches!(first, '"' | '\'') {
            let (text, length) = string(rest.as_bytes()).map_err(|why| self.error(start, why))?;
            (Token::Text(text), length)
        } else if let Some(text) = curly().filter(|text| rest['“'.len_utf8() + text.len()..].starts_with('”'))
        {
            (Token::Text(text.into()), text.len() + "“”".len())
        } else if "[{(".contains(first) || (rest[word..].starts_with('(') && !first.is_ascii_digit()) {
            (Token::Open(&rest[..=word]), word + 1)
        } else if word > 0 {
            (Token::Text(rest[..word].into()), word)
        } else {
            (Token::Sign(first), 1)
        };
        self.at += length;
        Ok(Some((token, start)))
    }

    /// Refuses `1,200` in a flat list of numbers whose other commas have a space after them.
    fn refuse_thousands(&self) -> Result<()> {
        let rest = &self.text[self.at..];
        let end = rest.find(|c: char| !(c.is_ascii_digit() || c.is_whitespace() || ",.eE+".contains(c)));
        let Some(numbers) = end.filter(|&end| rest[end..].starts_with([']', ')'])).map(|end| &rest[..end])
        else {
            return Ok(());
        };
        for (comma, _) in numbers.contains(", ").then(|| numbers.match_indices(',')).into_iter().flatten() {
            let before = numbers[..comma].bytes().rev().take_while(u8::is_ascii_digit).count();
            let after = numbers[comma + 1..].bytes().take_while(u8::is_ascii_digit).count();
            if (1..=3).contains(&before) && after == 3 && !numbers[..comma - before].ends_with('.') {
                let number = show(&numbers.as_bytes()[comma - before..comma + 4]);
                let why = format!("{number} may be one number or two; remove the comma, or add a space");
                return Err(self.error(self.at + comma, why));
            }
        }
        Ok(())
    }

    /// All up to the bracket that closes `opening`, or up to the end.
    fn items(&mut self, opening: Option<(&str, usize)>, depth: usize) -> Result<Literal> {
        let (mut values, mut pairs, mut key, mut after_comma) = (Vec::new(), Vec::new(), None, true);
        let closer =
            opening.and_then(|(open, _)| "[]{}()".split_once(open.chars().last()?)?.1.chars().next());
        while let Some((token, at)) = self.next()? {
            let was_after_comma = std::mem::replace(&mut after_comma, matches!(token, Token::Sign(',')));
            let value = match token {
                Token::Text(text) => Literal::Text(text),
                Token::Open(_) if depth == MAX_DEPTH => {
                    let why = format!("brackets are nested over {MAX_DEPTH} deep; use a flat list");
                    return Err(self.error(at, why));
                }
                Token::Open(open) => {
                    self.refuse_thousands()?;
                    self.items(Some((open, at)), depth + 1)?
                }
                Token::Sign(sign) => {
                    match (sign, opening) {
                        (',', _) if was_after_comma || key.is_some() => {
                            return Err(self.error(at, "a value is missing before a comma; add it".into()));
                        }
                        (_, Some((open, at))) if Some(sign) == closer && key.is_none() => {
                            return closed(open, values, pairs).map_err(|why| self.error(at, why));
                        }
                        (':' | '=', _) if !was_after_comma && key.is_none() && !values.is_empty() => {
                            key = values.pop()
                        }
                        (',' | ';', _) if !was_after_comma && key.is_none() => {}
                        _ => return Err(self.error(at, format!("{sign:?} is out of place; correct it"))),
                    }
                    continue;
                }
            };
            match key.take() {
                Some(key) => pairs.push((key, value)),
                None => values.push(value),
            }
        }
        if let Some((open, at)) = opening {
            let why = format!("{} is never closed; check that the file is complete", show(open.as_bytes()));
            return Err(self.error(at, why));
        }
        if key.is_some() || !pairs.is_empty() {
            let why = "a key stands outside the brackets; correct it";
            return Err(self.error(self.text.trim_end().len(), why.into()));
        }
        Ok(match values[..] {
            [Literal::List(_) | Literal::Pairs(_)] => values.remove(0),
            _ => Literal::List(values),
        })
    }
}

/// What stood between `open` and its closing bracket.
fn closed(
    open: &str,
    mut values: Vec<Literal>,
    pairs: Vec<(Literal, Literal)>,
) -> std::result::Result<Literal, String> {
    let name = open[..open.len() - 1].rsplit('.').next().unwrap_or_default();
    let wraps = WRAPPERS.contains(&name.trim_end_matches(|c: char| c.is_ascii_digit()))
        || name.ends_with("View")
        || name.ends_with("_values");
    if wraps && values.len() == 1 {
        Ok(values.remove(0))
    } else if !wraps && !["", "c", "dict", "list"].contains(&name) {
        Err(format!("{} starts code, which is not run; save its result", show(open.as_bytes())))
    } else if pairs.is_empty() {
        Ok(Literal::List(values))
    } else if values.is_empty() {
        Ok(Literal::Pairs(pairs))
    } else {
        Err("some values in these brackets have a key, and some have none; give a list or a mapping".into())
    }
}

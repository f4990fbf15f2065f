//! Edges in brackets, as JSON or Python prints them: one list of lists, or one list after another.

use std::collections::HashMap;

use super::fields::{NO_MEMORY, Refusal, refused, show, whole_number};
use super::json::Id;
use super::rows::Rows;
use crate::base::control::Control;
use crate::base::error::Result;

/// The edges, whose members index the names. Names are in order of appearance.
pub fn parse(text: &[u8], control: &Control) -> Result<(Rows, Vec<Id>)> {
    let mut lists = Lists { rest: text, ..Lists::default() };
    for step in 0u64.. {
        if step.is_multiple_of(1 << 16) {
            control.check()?;
        }
        match lists.step() {
            Ok(true) => {}
            Ok(false) => break,
            Err(why) => {
                let line =
                    1 + text[..text.len() - lists.rest.len()].iter().filter(|&&byte| byte == b'\n').count();
                return Err(refused(line as u64, &why));
            }
        }
    }
    let mut names = vec![Id::Number(0); lists.ids.len()];
    for (name, id) in lists.ids {
        names[id as usize] = name;
    }
    Ok((lists.rows, names))
}

#[derive(Default)]
struct Lists<'a> {
    rest: &'a [u8],
    /// The closing brackets that are due.
    open: Vec<u8>,
    /// The depth at which members stand: 1, or 2 in a list of lists. 0 until that shows.
    depth: usize,
    /// Whether the list around all edges has ended.
    is_closed: bool,
    rows: Rows,
    ids: HashMap<Id, i64>,
}

impl Lists<'_> {
    /// Takes the next token, and tells whether there was one.
    fn step(&mut self) -> std::result::Result<bool, Refusal> {
        self.rest = self.rest.trim_ascii_start();
        let Some(&byte) = self.rest.first() else {
            return if self.open.is_empty() {
                Ok(false)
            } else {
                Err("a bracket is not closed; copy the file again".into())
            };
        };
        let mut length = 1;
        match byte {
            b',' => {}
            b'#' => {
                length = self.rest.iter().position(|byte| b"\r\n".contains(byte)).unwrap_or(self.rest.len())
            }
            b'[' | b'(' | b'{' => {
                if self.open.len() == if self.depth == 1 { 1 } else { 2 } || self.is_closed {
                    return Err("brackets are nested too deeply; give each edge as one flat list".into());
                }
                self.open.push(if byte == b'(' { b')' } else { byte + 2 });
                self.depth = if self.open.len() == 2 { 2 } else { self.depth };
            }
            b']' | b')' | b'}' => {
                if self.open.pop() != Some(byte) {
                    return Err(format!("{:?} closes nothing; remove it", byte as char));
                }
                // A lone [] is a list of no edges; before others, it is an empty edge.
                if self.depth == 0 && !self.rest[1..].trim_ascii_start().is_empty() {
                    self.depth = 1;
                }
                if self.open.len() + 1 == self.depth {
                    self.rows.end_edge();
                } else {
                    self.is_closed = true;
                }
            }
            _ => {
                let name;
                (name, length) = if matches!(byte, b'"' | b'\'') {
                    string(self.rest).map(|(text, length)| (Id::Text(text), length))?
                } else {
                    number(self.rest)?
                };
                self.depth = self.depth.max(1);
                if self.open.len() != self.depth {
                    return Err(format!(
                        "{} is in no edge; give each edge as a list",
                        show(&self.rest[..length])
                    ));
                }
                self.ids.try_reserve(1).map_err(|_| NO_MEMORY)?;
                let next = self.ids.len() as i64;
                self.rows.ids.push(*self.ids.entry(name).or_insert(next));
            }
        }
        self.rest = &self.rest[length..];
        Ok(true)
    }
}

/// The integer that starts `text`, and its length.
fn number(text: &[u8]) -> std::result::Result<(Id, usize), Refusal> {
    let ends = |byte: &u8| byte.is_ascii_whitespace() || b",])}".contains(byte);
    let field = &text[..text.iter().position(ends).unwrap_or(text.len())];
    let signed = || str::from_utf8(field).ok().filter(|text| !text.starts_with('0'))?.parse().ok();
    let value = whole_number(field).map(i128::from).or_else(signed);
    let value = value
        .ok_or_else(|| format!("{} is no vertex; use whole numbers or strings in quotes", show(field)))?;
    Ok((Id::Number(value), field.len()))
}

/// The quoted string that starts `text`, and its length. Python's escapes are turned into JSON's.
pub(super) fn string(text: &[u8]) -> std::result::Result<(String, usize), Refusal> {
    let (mut json, mut at) = (vec![b'"'], 1);
    loop {
        let mut letter = [0; 4];
        let (taken, given): (usize, &[u8]) = match text[at..] {
            [] | [b'\n' | b'\r', ..] => return Err("a quote is not closed; close it".into()),
            [byte, ..] if byte == text[0] => break,
            [b'"', ..] => (1, b"\\\""),
            [b'\\', b'\'', ..] => (2, b"'"),
            [b'\\', b'x', ..] => (2, b"\\u00"),
            [b'\\', b'U', ..] => {
                let code = |digits| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
                match text.get(at + 2..at + 10).and_then(code).and_then(char::from_u32) {
                    Some(found) => (10, found.encode_utf8(&mut letter).as_bytes()),
                    None => (1, b"\\\\"),
                }
            }
            [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't' | b'u', ..] => {
                (2, &text[at..at + 2])
            }
            [b'\\', ..] => (1, b"\\\\"),
            [b'\t', ..] => (1, b"\\t"),
            _ => (1, &text[at..=at]),
        };
        json.extend_from_slice(given);
        at += taken;
    }
    json.push(b'"');
    let wrong =
        |_| format!("{} has an escape or a character that is not valid; correct it", show(&text[..=at]));
    Ok((serde_json::from_slice(&json).map_err(wrong)?, at + 1))
}

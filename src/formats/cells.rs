//! Text as rows of cells, for whoever must judge a table before it is parsed, or reads it by its columns.

use super::fields::{Notes, Splitter, Verdict, refused, starts_with_error_cell};
use crate::base::error::Result;

/// What stands in for a delimiter that takes more than one byte.
const STAND_IN: char = '\x1f';

/// How the text of a table is cut.
pub struct Syntax {
    /// `None` stands for any run of spaces and tabs.
    pub delimiter: Option<char>,
    /// What starts a comment. One that ends with a space must be followed by a space, or by nothing.
    pub marks: Vec<String>,
    /// The lines above the first row.
    pub skip_lines: u64,
    /// Whether each row gives a value, such as a degree. Then quotes may hold line ends, and notes follow
    /// [`Notes::AfterValues`].
    pub has_values: bool,
    /// Whether cells keep their outer quotes.
    pub keeps_quotes: bool,
}

/// What a line holds.
#[derive(Debug, PartialEq)]
pub enum Content {
    /// Nothing but space and delimiters.
    Blank,
    /// A comment.
    Comment,
    /// Cells, and whether a note after some text was cut off, which may have been meant as part of it.
    Row(Vec<String>, bool),
}

/// A line, or several that a quote joins.
pub struct Line<'a> {
    /// From 1.
    pub number: u64,
    /// As it is spelled, without its end.
    pub text: &'a str,
    /// What it holds.
    pub content: Content,
}

/// Calls `visit` for each line of `text`, until it returns false.
///
/// Space around a cell is dropped, unless it is within quotes. If `lenient`, a row whose quotes do not pair
/// up is cut as though they were letters.
pub fn cut(text: &str, syntax: &Syntax, lenient: bool, mut visit: impl FnMut(Line) -> bool) -> Result<()> {
    let wide = syntax.delimiter.filter(|sign| !sign.is_ascii());
    let narrowed = wide.map(|sign| text.replace(sign, STAND_IN.encode_utf8(&mut [0; 4])));
    let mut splitter =
        Splitter::new(wide.map_or(syntax.delimiter, |_| Some(STAND_IN)).map(|sign| sign as u8));
    if syntax.has_values {
        splitter.notes = Notes::AfterValues(syntax.marks.iter().map(|mark| mark.trim_end().into()).collect());
    }
    let (mut rest, mut number) = (narrowed.as_deref().unwrap_or(text), 1);
    while !rest.is_empty() {
        let line = &rest[..line_end(rest, 0)];
        let (mut content, mut end) = (Content::Comment, line.len());
        if number <= syntax.skip_lines {
            content = Content::Blank;
        } else if !is_comment(line, &syntax.marks) {
            let source = if syntax.has_values { rest } else { line };
            let mut cells = Vec::new();
            let mut split = |source: &str, quotes: bool| {
                cells.clear();
                splitter.quotes = quotes;
                splitter.split_row(source.as_bytes(), usize::MAX, |_, field, quoted| -> Verdict {
                    cells.push(cell(field, quoted, wide, syntax.keeps_quotes));
                    Ok(())
                })
            };
            let stop = split(source, true)
                .or_else(|why| if lenient { split(line, false) } else { Err(why) })
                .map_err(|why| refused(number, &why))?;
            end = line_end(rest, stop);
            let follows_text = |last: char| !last.is_ascii_digit() && last != '"';
            let has_note = stop < end && rest[..stop].trim_end().ends_with(follows_text);
            content = if cells.iter().all(String::is_empty) {
                Content::Blank
            } else {
                Content::Row(cells, has_note)
            };
        }
        let (text, after) = rest.split_at(end);
        if !visit(Line { number, text, content }) {
            break;
        }
        number += 1 + if end > line.len() { line_ends(text) } else { 0 };
        rest = after.strip_prefix("\r\n").or(after.get(1..)).unwrap_or_default();
    }
    Ok(())
}

/// The number of LF, CR and CRLF in `text`.
pub(super) fn line_ends(text: &str) -> u64 {
    (text.matches(['\n', '\r']).count() - text.matches("\r\n").count()) as u64
}

fn line_end(text: &str, from: usize) -> usize {
    text.as_bytes()[from..].iter().position(|byte| b"\n\r".contains(byte)).map_or(text.len(), |at| from + at)
}

fn is_comment(line: &str, marks: &[String]) -> bool {
    let line = line.trim_start();
    let starts = |mark: &String| match mark.strip_suffix(' ') {
        Some(sign) => {
            line.strip_prefix(sign).is_some_and(|rest| rest.chars().next().is_none_or(char::is_whitespace))
        }
        None => line.starts_with(mark),
    };
    marks.iter().any(starts) && !starts_with_error_cell(line.as_bytes())
}

fn cell(field: &[u8], quoted: bool, wide: Option<char>, keeps_quotes: bool) -> String {
    let is_padding = |c: char| c.is_whitespace() || "\u{200b}\u{200e}\u{200f}\u{feff}".contains(c);
    let text = String::from_utf8_lossy(field);
    match wide {
        _ if !quoted => text.trim_matches(is_padding).into(),
        _ if keeps_quotes => format!("\"{text}\""),
        Some(sign) => text.replace(STAND_IN, sign.encode_utf8(&mut [0; 4])),
        None => text.into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rows(text: &str, delimiter: Option<char>, has_values: bool) -> Vec<(u64, String)> {
        let marks = vec!["#".into(), "//".into()];
        let syntax = Syntax { delimiter, marks, skip_lines: 0, has_values, keeps_quotes: false };
        let mut found = Vec::new();
        let keep = |line: Line| {
            if let Content::Row(cells, _) = line.content {
                found.push((line.number, cells.join("/")));
            }
            true
        };
        cut(text, &syntax, false, keep).unwrap();
        found
    }

    #[test]
    fn rows_keep_their_lines() {
        let text = "# top\r\n\"a\r\n# b\" ,1 // hub\r,\n#N/A,2\nFlat 2 # 5,3\n4,\" c\" # d";
        let wanted = [(2, "a\r\n# b/1"), (5, "#N/A/2"), (6, "Flat 2 # 5/3"), (7, "4/ c")];
        assert_eq!(rows(text, Some(','), true), wanted.map(|(line, cells)| (line, cells.into())));
        assert_eq!(rows(" a  b \n\nc // d", None, false), [(1, "a/b".into()), (3, "c////d".into())]);
        assert_eq!(rows("\"a§b\"§\u{a0}1", Some('§'), true), [(1, "a§b/1".into())]);
    }
}

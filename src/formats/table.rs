//! What the parsers of tables share: the dialect, and members as numbers or as labels.

use std::collections::HashMap;

use super::fields::{NO_MEMORY, Refusal, is_comment, show, starts_with_error_cell, whole_number};
use super::parser::Found;

/// What becomes of a graph that lists each edge in both directions.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum BothWays {
    /// Each row is an edge.
    #[default]
    Keep,
    /// The same, with a warning.
    Doubt,
    /// It must do so, and two rows are one edge.
    Merge,
}

/// How a table is laid out.
#[derive(Clone, Default)]
pub struct Dialect {
    /// `None` stands for any run of spaces and tabs.
    pub delimiter: Option<u8>,
    /// The lines above the first row.
    pub skip_lines: u64,
    /// The row of column names. Files that were joined end to end repeat it.
    pub header: Vec<u8>,
    /// The columns before the members.
    pub skip_columns: usize,
    /// The only columns to read, from 0; empty for all.
    pub columns: Vec<usize>,
    /// The role of each of those columns, in a table of parts.
    pub roles: Vec<String>,
    /// Whether quotes around a side of a directed edge make one label of it.
    pub quotes_bind: bool,
    /// What to do with a graph that lists each edge in both directions.
    pub both_ways: BothWays,
    /// The cells in a row of a matrix.
    pub width: usize,
    /// Whether every member is a label. If not, each must be a number, which is its own id.
    pub labelled: bool,
    /// Whether a bare `NA` or its like is an empty cell.
    pub missing_is_empty: bool,
    /// Whether lines that start with `#` or `%` are comments; `None` for yes, unless one looks like a row.
    pub comments: Option<bool>,
}

impl Dialect {
    /// Whether a trimmed line holds a row.
    #[inline]
    pub(super) fn is_row(&self, line: &[u8], number: u64) -> bool {
        number > self.skip_lines
            && !line.is_empty()
            && line != self.header
            && (self.comments == Some(false) || !is_comment(line))
    }
}

/// Labels, numbered as they appear. Files are not trusted, hence the keyed hash.
#[derive(Default)]
pub(super) struct Labels(HashMap<Box<[u8]>, i64>);

impl Labels {
    pub fn contains(&self, label: &[u8]) -> bool {
        self.0.contains_key(label)
    }

    /// The id of `label`, and whether it is new.
    pub fn id_of(&mut self, label: &[u8]) -> Result<(i64, bool), Refusal> {
        if let Some(&id) = self.0.get(label) {
            return Ok((id, false));
        }
        self.0.try_reserve(1).map_err(|_| NO_MEMORY)?;
        let id = self.0.len() as i64;
        self.0.insert(label.into(), id);
        Ok((id, true))
    }

    /// The id of a member. A new label goes to `found`.
    pub fn member(
        &mut self,
        field: &[u8],
        quoted: bool,
        labelled: bool,
        found: &mut Found,
    ) -> Result<i64, Refusal> {
        if !quoted && starts_with_error_cell(field) {
            return Err(format!(
                "{} is a spreadsheet's error; correct it, or put quotes around it",
                show(field)
            ));
        }
        if !labelled {
            return whole_number(field).ok_or_else(|| {
                found.met_label = true;
                format!("{} is not a whole number from 0 up", show(field))
            });
        }
        let (id, is_new) = self.id_of(field)?;
        if is_new {
            found.labels.push(String::from_utf8_lossy(field).into_owned());
        }
        Ok(id)
    }
}

/// The fast path, for a line of nothing but integers and single delimiters. Any other leaves `ids` as it was.
#[inline]
pub(super) fn push_plain_numbers(line: &[u8], delimiter: Option<u8>, ids: &mut Vec<i64>) -> bool {
    let (before, mut value, mut digits) = (ids.len(), 0, 0);
    let (delimiter, other) = delimiter.map_or((b' ', b'\t'), |only| (only, only));
    for &byte in line.iter().chain([&delimiter]) {
        if byte.is_ascii_digit() && digits < 18 && (digits == 0 || value > 0) {
            (value, digits) = (10 * value + i64::from(byte - b'0'), digits + 1);
        } else if (byte == delimiter || byte == other) && digits > 0 {
            ids.push(value);
            (value, digits) = (0, 0);
        } else {
            ids.truncate(before);
            return false;
        }
    }
    true
}

//! What the first rows of a table show: its format, its header, and columns that hold no members.
//!
//! None of this is certain, so each guess that could be wrong comes with a [`Doubt`].

/// A pattern that is compiled when first used.
macro_rules! pattern {
    ($text:expr) => {{
        static PATTERN: std::sync::LazyLock<regex_lite::Regex> =
            std::sync::LazyLock::new(|| regex_lite::Regex::new(&$text).expect("a valid pattern"));
        &*PATTERN
    }};
}

mod columns;
mod foreign;
mod header;
mod kinds;
mod likeness;
mod remarks;
mod strays;

use std::collections::HashSet;

pub use columns::{gaps, leaving_out, suspect_columns, thousands};
pub use foreign::foreign;
pub use header::{header, parts_header};
pub use kinds::{Heading, is_broken_number, is_number, is_total, odd_edge};
pub use likeness::{Rival, counts_doubt, header_rows, likeness};
pub use remarks::{may_have_remarks, remarks};
pub use strays::stray;

pub use super::fields::is_missing;

/// A header is sought in so many rows.
const MOST_TITLES: usize = 5;
/// A pattern in fewer rows than this may be chance.
const CONVINCING_ROWS: usize = 10;

/// The cells of a row, without the empty ones at its end.
pub type Row = Vec<String>;

/// The first rows of a table.
pub struct Sample {
    /// Their first cells.
    pub rows: Vec<Row>,
    /// How many cells each has, empty ones included.
    pub widths: Vec<usize>,
    /// The line of each.
    pub lines: Vec<u64>,
    /// Whether a sign divides the cells, and not space.
    pub has_delimiter: bool,
}

/// A row, perhaps a cell of it, and the words that follow them in a message.
pub struct Doubt(pub usize, pub Option<String>, pub String);

fn cells(rows: &[Row]) -> impl Iterator<Item = &str> + Clone {
    rows.iter().flatten().map(String::as_str)
}

fn column(rows: &[Row], column: usize) -> impl Iterator<Item = &str> + Clone {
    rows.iter().filter_map(move |row| row.get(column)).map(String::as_str)
}

fn distinct<T: Eq + std::hash::Hash>(items: impl IntoIterator<Item = T>) -> usize {
    items.into_iter().collect::<HashSet<_>>().len()
}

/// Whether a cell is in both.
fn share(first: &[Row], second: &[Row]) -> bool {
    let known: HashSet<_> = cells(first).collect();
    cells(second).any(|cell| known.contains(cell))
}

fn widest(rows: &[Row]) -> usize {
    rows.iter().map(Vec::len).max().unwrap_or(0)
}

fn are_even(rows: &[Row]) -> bool {
    rows.iter().all(|row| row.len() == rows[0].len())
}

/// Whether the cells are `first`, `first` + 1, and so on.
fn count_from<'a>(
    first: usize,
    cells: impl IntoIterator<Item = &'a (impl AsRef<str> + ?Sized + 'a)>,
) -> bool {
    cells.into_iter().zip(first..).all(|(cell, number)| cell.as_ref() == number.to_string())
}

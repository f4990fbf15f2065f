//! A table of zeros and ones, or of counts, with a row a vertex and a column an edge, perhaps with names
//! before the rows.

use super::fields::{Splitter, Verdict, show, whole_number};
use super::grouping::Keys;
use super::parser::{Found, Parser};
use super::table::{Dialect, Labels};
use crate::base::message::{argument, keyword};

/// Whether a cell says that its vertex is in its edge; `None` if it says neither.
pub fn mark(cell: &[u8]) -> Option<bool> {
    let is_any = |words: &[&str]| words.iter().any(|word| cell.eq_ignore_ascii_case(word.as_bytes()));
    match whole_number(cell) {
        Some(number) => (number < 2).then_some(number == 1),
        None if is_any(&["true", "yes", "x", "1,0", "1,00"]) => Some(true),
        None => is_any(&["false", "no", "", "0,0", "0,00"]).then_some(false),
    }
}

/// The same for a count, which may have decimals or thousands in any spelling.
pub fn count(cell: &[u8]) -> Option<bool> {
    let is_grouped = cell.iter().all(|byte| byte.is_ascii_digit() || b".,' _".contains(byte));
    if is_grouped && cell.iter().any(u8::is_ascii_digit) {
        return Some(cell.iter().any(|byte| (b'1'..=b'9').contains(byte)));
    }
    let number =
        || str::from_utf8(cell).ok()?.parse().ok().filter(|number| (0.0..f64::INFINITY).contains(number));
    mark(cell).or_else(|| Some(number()? > 0.0))
}

/// Why a cell says neither.
#[cold]
fn refusal(cell: &[u8], column: usize, has_counts: bool) -> String {
    let (cell, is_count, columns) = (show(cell), count(cell).is_some(), keyword("columns"));
    let wrong = if has_counts { "no count from 0 up" } else { "neither 0 nor 1" };
    let counts = if is_count {
        format!("pass {} if the cells are counts, ", argument("format", "counts"))
    } else {
        String::new()
    };
    format!(
        "{cell} in column {column} is {wrong}; {counts}correct it, or choose the columns of the edges with {columns}"
    )
}

/// Parses one matrix. No edge is complete before its last row.
pub struct Matrix {
    dialect: Dialect,
    has_counts: bool,
    splitter: Splitter,
    names: Labels,
    ones: Vec<usize>,
    has_zeros: bool,
    /// The line of the first empty cell.
    first_gap: Option<u64>,
}

impl Matrix {
    /// If the dialect is labelled, the first cell holds the vertex's name.
    pub fn new(mut dialect: Dialect, has_counts: bool) -> Self {
        dialect.columns.sort_unstable();
        let splitter = Splitter::new(dialect.delimiter);
        Self {
            dialect,
            has_counts,
            splitter,
            names: Labels::default(),
            ones: Vec::new(),
            has_zeros: false,
            first_gap: None,
        }
    }

    /// The fast path, for a row of nothing but single digits and single delimiters.
    fn find_plain_ones(&mut self, line: &[u8]) -> bool {
        let (delimiter, dialect) = (self.dialect.delimiter.unwrap_or(b' '), &self.dialect);
        let (pairs, &[last]) = line.as_chunks::<2>() else { return false };
        let is_plain = !dialect.labelled
            && dialect.columns.is_empty()
            && pairs.len() + 1 == self.dialect.width
            && pairs
                .iter()
                .fold(last | 1 == b'1', |all, pair| all & (pair[0] | 1 == b'1') & (pair[1] == delimiter));
        if is_plain {
            self.has_zeros = true;
            self.ones.extend((0..self.dialect.width).filter(|column| line[2 * column] == b'1'));
        }
        is_plain
    }

    /// The next fastest, for whole numbers after any plain name.
    fn find_plain_counts(&mut self, line: &[u8], found: &mut Found) -> Result<bool, String> {
        let Dialect { ref columns, labelled, width, delimiter, .. } = self.dialect;
        let sign = delimiter.unwrap_or(b' ');
        let end = if labelled {
            line.iter().position(|&byte| byte == sign || b"\"#\t".contains(&byte))
        } else {
            None
        };
        let mut cells = end.map_or(line, |end| &line[end + 1..]);
        let (mut column, mut is_plain) = (0, labelled == end.is_some_and(|end| line[end] == sign));
        if !(self.has_counts && is_plain && columns.is_empty()) {
            return Ok(false);
        }
        loop {
            // Most cells are 0.
            while let Some(rest) = cells.strip_prefix(&[b'0', sign, b'0', sign, b'0', sign, b'0', sign]) {
                (cells, column) = (rest, column + 4);
            }
            let (cell, rest) = cells.split_at(cells.iter().take_while(|byte| byte.is_ascii_digit()).count());
            self.ones.extend(cell.iter().any(|&digit| digit != b'0').then_some(column));
            (column, is_plain) =
                (column + 1, !cell.is_empty() && rest.first().is_none_or(|&byte| byte == sign));
            match rest {
                [_, later @ ..] if is_plain => cells = later,
                _ => break,
            }
        }
        is_plain &= column + usize::from(labelled) == width;
        if !is_plain {
            self.ones.clear();
        }
        self.has_zeros |= is_plain && self.ones.len() < column;
        if let (true, Some(end)) = (is_plain, end) {
            self.name_row(line[..end].trim_ascii(), found)?;
        }
        Ok(is_plain)
    }

    fn name_row(&mut self, name: &[u8], found: &mut Found) -> Verdict {
        if name.is_empty() || !self.names.id_of(name)?.1 {
            return Err(format!("the name {} is empty or repeated; give each row its own", show(name)));
        }
        found.labels.push(String::from_utf8_lossy(name).into_owned());
        Ok(())
    }

    /// Whether the row holds anything.
    fn find_ones(&mut self, line: &[u8], found: &mut Found) -> Result<bool, String> {
        let Dialect { columns, labelled, .. } = &self.dialect;
        let (mut cells, mut filled, mut name) = (0, 0, Vec::new());
        let mut has_gap = false;
        self.splitter.split(line, usize::MAX, |column, cell, _| {
            (cells, filled) = (column + 1, if cell.is_empty() { filled } else { column + 1 });
            let chosen = if columns.is_empty() {
                column.checked_sub(usize::from(*labelled))
            } else {
                columns.binary_search(&column).ok()
            };
            match chosen {
                Some(_) if cell == b"0" => self.has_zeros = true,
                Some(_) if cell.is_empty() => has_gap |= column < self.dialect.width,
                Some(edge) => {
                    let is_in = if self.has_counts { count(cell) } else { mark(cell) };
                    self.ones
                        .extend(is_in.ok_or_else(|| refusal(cell, cells, self.has_counts))?.then_some(edge));
                }
                None if column == 0 && *labelled => name = cell.to_vec(),
                None => {}
            }
            Ok(())
        })?;
        if filled == 0 {
            return Ok(false);
        }
        if !(filled..=cells).contains(&self.dialect.width) {
            return Err(format!(
                "the row has {cells} cells, where the others have {}; correct it",
                self.dialect.width
            ));
        }
        self.first_gap = self.first_gap.or(has_gap.then_some(found.line));
        if *labelled {
            self.name_row(&name, found)?;
        }
        Ok(true)
    }
}

impl Parser for Matrix {
    fn line(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        let is_row = self.dialect.is_row(line.trim_ascii(), found.line);
        let line = self.splitter.trim(line);
        if is_row
            && (self.find_plain_ones(line)
                || self.find_plain_counts(line, found)?
                || self.find_ones(line, found)?)
        {
            for edge in self.ones.drain(..) {
                found.incidences.push(found.vertices.into(), edge as i64)?;
            }
            found.vertices = found.vertices.checked_add(1).ok_or("there are 2**32 rows; use fewer")?;
        }
        Ok(())
    }

    fn finish(&mut self, found: &mut Found) -> Verdict {
        let Dialect { columns, labelled, .. } = &self.dialect;
        let edges = if columns.is_empty() {
            self.dialect.width.saturating_sub(usize::from(*labelled))
        } else {
            columns.len()
        };
        found.doubt = (self.first_gap.filter(|_| self.has_zeros)).map(|line| {
            format!("line {line}: an empty cell was read as 0, which others spell out; fill it in")
        });
        found.keys = Some(Keys::Below(edges as u64));
        Ok(())
    }
}

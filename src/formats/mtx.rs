//! Matrix Market: a banner, the shape, and the entries of a matrix whose rows are vertices and whose
//! columns are edges. An entry of 0 is no incidence, and one that is listed twice is a loop.

use super::fields::{Refusal, Verdict, Word, Words, header_numbers, is_comment, narrow, show};
use super::grouping::Keys;
use super::parser::{Found, Parser, truncated};
use crate::base::message::counted;

const BANNER_WANTED: &str =
    "no Matrix Market banner; start with \"%%MatrixMarket matrix coordinate pattern general\"";

#[derive(Clone, Copy)]
struct Banner {
    /// Whether every cell is listed, column by column.
    dense: bool,
    /// The numbers that make up a value.
    parts: usize,
    /// Where only the lower triangle is listed: how far below the diagonal it starts.
    triangle: Option<i64>,
}

impl Banner {
    fn parse(line: &[u8]) -> Option<Self> {
        let text = str::from_utf8(line).ok()?.to_ascii_lowercase();
        let words: Vec<_> = text.trim_start_matches('%').split_ascii_whitespace().take(6).collect();
        let ["matrixmarket", "matrix", layout @ ("coordinate" | "array"), field, symmetry] = words[..] else {
            return None;
        };
        let parts = match field {
            "pattern" if layout == "coordinate" => 0,
            "integer" | "unsigned-integer" | "real" | "double" => 1,
            "complex" => 2,
            _ => return None,
        };
        let triangle = match symmetry {
            "general" => None,
            "symmetric" | "hermitian" => Some(0),
            "skew-symmetric" => Some(1),
            _ => return None,
        };
        Some(Self { dense: layout == "array", parts, triangle })
    }
}

#[derive(Clone, Copy)]
struct Shape {
    rows: u32,
    columns: u32,
    entries: u64,
}

impl Shape {
    fn parse(line: &[u8], banner: Banner) -> Result<Self, Refusal> {
        let (rows, columns, entries) = match (header_numbers(line).as_deref(), banner.dense) {
            (Some(&[rows, columns, entries]), false) => (rows, columns, Some(entries)),
            (Some(&[rows, columns]), true) => (rows, columns, None),
            _ => {
                return Err(format!(
                    "{} is no shape; give the numbers of rows, columns and entries",
                    show(line)
                ));
            }
        };
        let (rows, columns) = (narrow(rows, "rows")?, narrow(columns, "columns")?);
        if banner.triangle.is_some() && rows != columns {
            return Err(format!(
                "a matrix of {rows} rows and {columns} columns is not symmetric; correct the banner"
            ));
        }
        let cells = match banner.triangle {
            None => u64::from(rows) * u64::from(columns),
            Some(gap) => {
                let side = u64::from(rows).saturating_sub(gap as u64);
                side * (side + 1) / 2
            }
        };
        Ok(Self { rows, columns, entries: entries.unwrap_or(cells) })
    }
}

/// Parses one matrix. Its entries may come in any order, so no edge is complete before the end.
pub struct MatrixMarket {
    transposed: bool,
    banner: Option<Banner>,
    shape: Option<Shape>,
    entries: u64,
    next_cell: (i64, i64),
}

impl MatrixMarket {
    /// If `transposed`, the rows are the edges.
    pub fn new(transposed: bool) -> Self {
        Self { transposed, banner: None, shape: None, entries: 0, next_cell: (0, 0) }
    }

    fn push_entry(&mut self, line: &[u8], banner: Banner, shape: Shape, found: &mut Found) -> Verdict {
        let wrong = || format!("{} is no entry of the kind that the banner names; correct it", show(line));
        let mut words = Words(line);
        let (mut row, mut column) = self.next_cell;
        if !banner.dense {
            row = words.next().ok_or_else(wrong)?.index("a row", 1, shape.rows)?;
            column = words.next().ok_or_else(wrong)?.index("a column", 1, shape.columns)?;
        } else if row + 1 < i64::from(shape.rows) {
            self.next_cell.0 += 1;
        } else {
            self.next_cell = (banner.triangle.map_or(0, |gap| column + 1 + gap), column + 1);
        }
        let mut value = [1.0, 0.0];
        for part in &mut value[..banner.parts] {
            *part = words.next().map(Word::weight).ok_or_else(wrong)??;
        }
        if words.next().is_some() {
            return Err(wrong());
        }
        if value == [0.0, 0.0] {
            return Ok(());
        }
        found.weighted |= value != [1.0, 0.0];
        let (vertex, edge) = if self.transposed { (column, row) } else { (row, column) };
        if banner.triangle.is_some() && row != column {
            found.incidences.push(edge, vertex)?;
        }
        found.incidences.push(vertex, edge)
    }
}

impl Parser for MatrixMarket {
    fn line(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        let line = line.trim_ascii();
        match (self.banner, self.shape) {
            _ if line.is_empty() => {}
            (None, _) => {
                let banner =
                    Banner::parse(line).ok_or_else(|| format!("{} is {BANNER_WANTED}", show(line)))?;
                (self.banner, self.next_cell.0) = (Some(banner), banner.triangle.unwrap_or(0));
            }
            _ if is_comment(line) => {}
            (Some(banner), None) => {
                let Shape { rows, columns, .. } = *self.shape.insert(Shape::parse(line, banner)?);
                (found.vertices, found.edges) =
                    if self.transposed { (columns, rows.into()) } else { (rows, columns.into()) };
            }
            (Some(banner), Some(shape)) if self.entries < shape.entries => {
                self.entries += 1;
                self.push_entry(line, banner, shape, found)?;
            }
            _ => {
                return Err(format!(
                    "the header promises only {}; correct the header",
                    counted(self.entries, "entry")
                ));
            }
        }
        Ok(())
    }

    fn finish(&mut self, found: &mut Found) -> Verdict {
        self.banner.ok_or_else(|| format!("has {BANNER_WANTED}"))?;
        let shape = self.shape.ok_or("is truncated: it ends before its shape; copy it again")?;
        if self.entries < shape.entries {
            return Err(truncated(counted(shape.entries, "entry"), self.entries));
        }
        found.keys = Some(Keys::Below(found.edges));
        Ok(())
    }
}

//! Directed edges: a row has the senders in one cell and the receivers in another, each with commas between.

use super::fields::{Splitter, Verdict, show};
use super::parser::{Found, Parser};
use super::table::{Dialect, Labels, push_plain_numbers};
use crate::base::message::{argument, keyword};

/// Parses a table of directed edges. Where commas divide its cells, a row is one arc.
pub struct Directed {
    dialect: Dialect,
    /// The columns of the tail and of the head.
    columns: [usize; 2],
    cells: Splitter,
    members: Splitter,
    labels: Labels,
}

impl Directed {
    /// The dialect's columns are those of the tail and of the head. If it has none, a row has just these two.
    pub fn new(dialect: Dialect) -> Self {
        Self {
            columns: dialect.columns[..].try_into().unwrap_or([0, 1]),
            cells: Splitter::new(dialect.delimiter),
            members: Splitter::new(Some(b',')),
            labels: Labels::default(),
            dialect,
        }
    }

    /// The fast path, for two lists of plain numbers.
    fn push_numbers(&self, line: &[u8], found: &mut Found) -> Option<()> {
        let (rows, sign) = (&mut found.rows, self.dialect.delimiter.unwrap_or(b' '));
        let (start, cut) = (rows.ids.len(), line.iter().position(|&byte| byte == sign)?);
        push_plain_numbers(&line[..cut], Some(b','), &mut rows.ids).then_some(())?;
        let middle = rows.ids.len();
        if !push_plain_numbers(&line[cut + 1..], Some(b','), &mut rows.ids)
            || (sign == b',' && rows.ids.len() > middle + 1)
        {
            rows.ids.truncate(start);
            return None;
        }
        rows.roles.extend((start..rows.ids.len()).map(|place| u8::from(place >= middle)));
        Some(())
    }

    fn push_side(&mut self, side: &[u8], role: u8, found: &mut Found) -> Verdict {
        let Dialect { labelled, quotes_bind, .. } = self.dialect;
        let mut side = side.trim_ascii();
        // Programs that write a table put quotes around a whole cell.
        if let [b'"', inner @ .., b'"'] = side
            && !quotes_bind
            && !inner.contains(&b'"')
            && inner.contains(&b',')
        {
            if inner.windows(2).any(|pair| pair == b", ") && found.doubt.is_none() {
                found.doubt = Some(format!(
                    "line {}: {} was cut at its commas; if it is one label, pass {}, and if not, remove its quotes",
                    found.line,
                    show(inner),
                    argument("ids", "text")
                ));
            }
            side = inner;
        }
        if matches!(side, b"" | b"\"\"") {
            return Ok(());
        }
        self.members.split(side, usize::MAX, |_, field, quoted| {
            if field.is_empty() {
                return Err(format!("{} has a comma with no member beside it; remove that", show(side)));
            }
            let id = self.labels.member(field, quoted, labelled, found)?;
            found.rows.push(id, role);
            Ok(())
        })
    }
}

impl Parser for Directed {
    fn start(&mut self, found: &mut Found) {
        found.role_names = vec!["tail".into(), "head".into()];
    }

    fn line(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        let Dialect { labelled, skip_lines, delimiter, .. } = self.dialect;
        let is_plain = !labelled && found.line > skip_lines && self.columns == [0, 1];
        if !(is_plain && self.push_numbers(line, found).is_some()) {
            if !self.dialect.is_row(line.trim_ascii(), found.line) {
                return Ok(());
            }
            let cells = cut(self.cells.trim(line), delimiter);
            let width = cells.iter().rposition(|cell| !matches!(cell.trim_ascii(), b"" | b"\"\""));
            let Some(last) = width else { return Ok(()) };
            let (Some(tail), Some(head)) = (cells.get(self.columns[0]), cells.get(self.columns[1])) else {
                return Err(format!("{} lacks a side; put a tab between senders and receivers", show(line)));
            };
            if last > 1 && self.dialect.columns.is_empty() {
                return Err(format!(
                    "{} has more than two cells; give those of the senders and the receivers with {}",
                    show(line),
                    keyword("columns")
                ));
            }
            self.push_side(tail, 0, found)?;
            self.push_side(head, 1, found)?;
        }
        found.rows.end_edge();
        Ok(())
    }

    fn finish(&mut self, _: &mut Found) -> Verdict {
        Ok(())
    }
}

/// The cells of a line with their quotes, which may stand around a cell or around a member in it.
fn cut(line: &[u8], delimiter: Option<u8>) -> Vec<&[u8]> {
    let (mut cells, mut start, mut is_quoted, mut may_open) = (Vec::new(), 0, false, true);
    let mut end = line.len();
    for (at, &byte) in line.iter().enumerate() {
        let divides = delimiter.map_or(byte.is_ascii_whitespace(), |sign| byte == sign);
        if byte == b'"' && (is_quoted || may_open) {
            (is_quoted, may_open) = (!is_quoted, true);
        } else if is_quoted {
            continue;
        } else if byte == b'#'
            && at > 0
            && line[at - 1] == b' '
            && matches!(line.get(at + 1), None | Some(b' '))
        {
            end = at;
            break;
        } else {
            may_open = divides || byte == b',' || (may_open && byte == b' ');
            if divides {
                cells.push(&line[start..at]);
                start = at + 1;
            }
        }
    }
    cells.push(&line[start..end]);
    cells.retain(|cell| delimiter.is_some() || !cell.is_empty());
    cells
}

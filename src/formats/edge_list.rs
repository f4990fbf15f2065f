//! Edge lists: tables with one edge a row.

use super::fields::{Splitter, Verdict, is_missing, show};
use super::parser::{Found, PairSum, Parser};
use super::table::{BothWays, Dialect, Labels, push_plain_numbers};
use crate::base::message::{argument, place};

/// The comments kept, to see in the end whether one was meant as a row.
const MOST_SUSPECTS: usize = 256;

/// Parses a table with one edge a row.
pub struct EdgeList {
    dialect: Dialect,
    splitter: Splitter,
    labels: Labels,
    suspects: Vec<(u64, Vec<u8>)>,
    /// The first row that does not start with a tab, and the first that does.
    first_by_tab: [Option<u64>; 2],
    /// The pairs that ascend, and those that descend.
    directions: [PairSum; 2],
    pairs: u64,
}

impl EdgeList {
    /// For a table in this dialect.
    pub fn new(mut dialect: Dialect) -> Self {
        dialect.columns.sort_unstable();
        Self {
            splitter: Splitter::new(dialect.delimiter),
            dialect,
            labels: Labels::default(),
            suspects: Vec::new(),
            first_by_tab: [None; 2],
            directions: Default::default(),
            pairs: 0,
        }
    }

    #[inline(always)]
    fn end_edge(&mut self, found: &mut Found) -> Verdict {
        let (rows, both_ways) = (&mut found.rows, &mut self.dialect.both_ways);
        if *both_ways != BothWays::Keep {
            let start = rows.ids.len() - rows.open();
            if let [first, second] = rows.ids[start..] {
                if first != second {
                    self.directions[usize::from(first > second)].add(first.min(second), first.max(second));
                    self.pairs += 1;
                }
                if first > second && *both_ways == BothWays::Merge {
                    rows.ids.truncate(start);
                    return Ok(());
                }
            } else if std::mem::take(both_ways) == BothWays::Merge {
                return Err(format!(
                    "the row is no pair; correct it, or pass {}",
                    argument("columns", [1, 2])
                ));
            }
        }
        rows.end_edge();
        Ok(())
    }

    /// Empty cells at the end, which pad the short rows of a table, are dropped.
    fn push_fields(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        let Dialect { columns, skip_columns, labelled, missing_is_empty, .. } = &self.dialect;
        let (before, mut first_empty, mut is_blank) = (found.rows.ids.len(), None, true);
        self.splitter.split(
            line,
            columns.last().map_or(usize::MAX, |last| last + 1),
            |column, field, quoted| {
                is_blank &= field.is_empty();
                if column < *skip_columns || !(columns.is_empty() || columns.binary_search(&column).is_ok()) {
                    return Ok(());
                }
                if field.is_empty() || (*missing_is_empty && !quoted && is_missing(field)) {
                    first_empty = first_empty.or(Some(column + 1));
                } else if let Some(empty) = first_empty {
                    return Err(format!(
                        "field {empty} is empty; fill it in or, if the table has an index column, remove that"
                    ));
                } else {
                    let id = self.labels.member(field, quoted, *labelled, found)?;
                    found.rows.ids.push(id);
                }
                Ok(())
            },
        )?;
        if found.rows.ids.len() > before {
            return self.end_edge(found);
        } else if !is_blank && !columns.is_empty() {
            return Err("the chosen columns are empty; fill them in, or remove the row".into());
        }
        Ok(())
    }

    /// Whether a comment such as `#ai python ml` is mostly labels that the edges have too, or all hashtags.
    fn looks_like_a_row(&mut self, comment: &[u8]) -> bool {
        let (mut known, mut others) = (0, 0);
        let _ = self.splitter.split(comment, usize::MAX, |column, field, _| {
            let is_known = self.labels.contains(field) || (column > 0 && matches!(field, [b'#', _, ..]));
            known += usize::from(is_known);
            others += usize::from(column > 0 && !is_known && !field.is_empty());
            Ok(())
        });
        known > 0 && 2 * known >= others
    }
}

impl Parser for EdgeList {
    fn line(&mut self, whole: &[u8], found: &mut Found) -> Verdict {
        let (line, dialect) = (whole.trim_ascii(), &self.dialect);
        if !dialect.is_row(line, found.line) {
            let is_tight =
                matches!(line, [b'#' | b'%', next, ..] if next.is_ascii_alphanumeric() || !next.is_ascii());
            if is_tight
                && dialect.labelled
                && dialect.comments.is_none()
                && self.suspects.len() < MOST_SUSPECTS
            {
                self.suspects.push((found.line, line.to_vec()));
            }
            return Ok(());
        }
        // Where columns are counted, a leading tab is an empty cell; elsewhere it indents.
        let line = if dialect.columns.is_empty() { line } else { self.splitter.trim(whole) };
        if dialect.delimiter == Some(b'\t') && dialect.columns.is_empty() {
            self.first_by_tab[usize::from(whole[0] == b'\t')].get_or_insert(found.line);
        }
        let (ids, start) = (&mut found.rows.ids, found.rows.offsets[found.rows.offsets.len() - 1] as usize);
        if !dialect.labelled && dialect.skip_columns == 0 && push_plain_numbers(line, dialect.delimiter, ids)
        {
            if dialect.columns.last().is_none_or(|last| start + last < ids.len()) {
                for (place, column) in dialect.columns.iter().enumerate() {
                    ids[start + place] = ids[start + column];
                }
                if !dialect.columns.is_empty() {
                    ids.truncate(start + dialect.columns.len());
                }
                return self.end_edge(found);
            }
            ids.truncate(start);
        }
        self.push_fields(line, found)
    }

    fn finish(&mut self, found: &mut Found) -> Verdict {
        let mut suspects = std::mem::take(&mut self.suspects).into_iter();
        found.doubt = suspects.find(|(_, text)| self.looks_like_a_row(text)).map(|(line, text)| {
            format!(
                "{}: {} was skipped as a comment, but holds labels that the edges have; if it is an \
                 edge, pass {}, and if not, {}",
                place(format_args!("line {line}")),
                show(&text),
                argument("comment", "none"),
                argument("comment", "#")
            )
        });
        if let (None, [Some(_), Some(line)]) = (&found.doubt, self.first_by_tab) {
            let way_out = if self.dialect.labelled {
                "remove it".into()
            } else {
                format!("pass {}", argument("delimiter", "space"))
            };
            found.doubt = Some(format!(
                "line {line} starts with a tab, unlike other rows; if its first cell is missing, fill it in, \
                 and if the tab only indents, {way_out}"
            ));
        }
        let [once, arcs, plain] = ["lfr", "directed", "txt"].map(|name| argument("format", name));
        match (self.dialect.both_ways, self.directions[0] == self.directions[1]) {
            (BothWays::Merge, false) => {
                return Err(format!(
                    "lists some edges in one direction only; for an edge list, pass {plain}"
                ));
            }
            (BothWays::Doubt, true) if self.pairs > 2 => {
                found.doubt = Some(format!(
                    "every edge is listed in both directions, and so was read twice; pass {once} to read each \
                     once or, if the rows are arcs, {arcs}"
                ));
            }
            _ => {}
        }
        Ok(())
    }
}

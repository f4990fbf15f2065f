//! Tables with one incidence a row.

use super::fields::{Splitter, Verdict, is_missing, show, starts_with_error_cell, whole_number};
use super::grouping::Keys;
use super::parser::{Found, Parser};
use super::table::{Dialect, Labels, push_plain_numbers};

/// Parses a table with one incidence a row. Its rows may come in any order, so no edge is complete before
/// the end. Edges with names come first, in order of appearance; those with numbers ascend.
pub struct Incidences {
    dialect: Dialect,
    /// The columns of the vertex and of the edge.
    columns: [usize; 2],
    splitter: Splitter,
    labels: Labels,
    edge_names: Labels,
    numbers: Vec<i64>,
}

impl Incidences {
    /// The dialect's columns are those of the vertex and of the edge; by default the first two.
    pub fn new(dialect: Dialect) -> Self {
        Self {
            columns: dialect.columns[..].try_into().unwrap_or([0, 1]),
            splitter: Splitter::new(dialect.delimiter),
            dialect,
            labels: Labels::default(),
            edge_names: Labels::default(),
            numbers: Vec::new(),
        }
    }
}

impl Parser for Incidences {
    fn line(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        let ([of_vertex, of_edge], dialect) = (self.columns, &self.dialect);
        self.numbers.clear();
        if !dialect.labelled
            && found.line > dialect.skip_lines
            && push_plain_numbers(line, dialect.delimiter, &mut self.numbers)
            && let (Some(&vertex), Some(&edge)) = (self.numbers.get(of_vertex), self.numbers.get(of_edge))
        {
            return found.incidences.push(vertex, edge);
        }
        if !dialect.is_row(line.trim_ascii(), found.line) {
            return Ok(());
        }
        let line = self.splitter.trim(line);
        let (mut vertex, mut edge, mut is_blank) = (None, None, true);
        self.splitter.split(line, of_vertex.max(of_edge) + 1, |column, field, quoted| {
            is_blank &= field.is_empty();
            let is_gap =
                !quoted && (starts_with_error_cell(field) || (dialect.missing_is_empty && is_missing(field)));
            if field.is_empty() || is_gap {
                return Ok(());
            }
            if column == of_vertex {
                vertex = Some(self.labels.member(field, quoted, dialect.labelled, found)?);
            } else if column == of_edge {
                edge = Some(match whole_number(field) {
                    Some(number) => number,
                    None => i64::MIN + self.edge_names.id_of(field)?.0,
                });
            }
            Ok(())
        })?;
        match (vertex, edge) {
            (Some(vertex), Some(edge)) => found.incidences.push(vertex, edge),
            _ if is_blank => Ok(()),
            _ => Err(format!("{} lacks its vertex or its edge; fill that in, or remove the row", show(line))),
        }
    }

    fn finish(&mut self, found: &mut Found) -> Verdict {
        found.keys = Some(Keys::Occurring);
        Ok(())
    }
}

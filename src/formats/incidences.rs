//! Tables with one incidence a row.

use super::fields::{Splitter, Verdict, is_missing, show, starts_with_error_cell, whole_number};
use super::grouping::Keys;
use super::parser::{Found, Parser};
use super::rows::role_number;
use super::table::{Dialect, Labels, push_plain_numbers};
use crate::base::message::{argument, keyword};

/// Parses a table with one incidence a row. Its rows may come in any order, so no edge is complete before
/// the end. Edges with names come first, in order of appearance; those with numbers ascend.
pub struct Incidences {
    dialect: Dialect,
    /// The columns of the vertex and of the edge.
    columns: [usize; 2],
    /// The column of the role. An id then holds its role in its lowest byte, until the edges are gathered.
    of_role: Option<usize>,
    splitter: Splitter,
    labels: Labels,
    edge_names: Labels,
    numbers: Vec<i64>,
}

impl Incidences {
    /// The dialect's columns are those of the vertex, of the edge and perhaps of the role; by default the first two.
    pub fn new(dialect: Dialect) -> Self {
        Self {
            columns: dialect.columns.first_chunk().copied().unwrap_or([0, 1]),
            of_role: dialect.columns.get(2).copied(),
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
            && self.of_role.is_none()
            && found.line > dialect.skip_lines
            && push_plain_numbers(line, dialect.delimiter, &mut self.numbers)
            && let (Some(&vertex), Some(&edge)) = (self.numbers.get(of_vertex), self.numbers.get(of_edge))
        {
            return found.incidences.push(vertex, edge);
        }
        if !dialect.is_row(line.trim_ascii(), found.line) {
            return Ok(());
        }
        self.numbers.clear();
        if let (false, Some(2), Some(sign)) = (dialect.labelled, self.of_role, dialect.delimiter)
            && let Some(cut) = line.iter().rposition(|&byte| byte == sign)
            && let Some(role) = found.role_names.iter().position(|name| name.as_bytes() == &line[cut + 1..])
            && line[cut + 1..].iter().all(u8::is_ascii_alphanumeric)
            && push_plain_numbers(&line[..cut], Some(sign), &mut self.numbers)
            && let [_, _] = self.numbers[..]
            && let (Some(&vertex @ ..0x80_0000_0000_0000), Some(&edge)) =
                (self.numbers.get(of_vertex), self.numbers.get(of_edge))
        {
            return found.incidences.push(vertex << 8 | role as i64, edge);
        }
        let line = self.splitter.trim(line);
        let (mut vertex, mut edge, mut is_blank) = (None, None, true);
        let mut role = None;
        self.splitter.split(
            line,
            of_vertex.max(of_edge).max(self.of_role.unwrap_or(0)) + 1,
            |column, field, quoted| {
                is_blank &= field.is_empty();
                let is_gap = !quoted
                    && (starts_with_error_cell(field) || (dialect.missing_is_empty && is_missing(field)));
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
                } else if Some(column) == self.of_role {
                    role = role_number(&mut found.role_names, field);
                }
                Ok(())
            },
        )?;
        match (vertex, edge) {
            (Some(vertex), Some(edge)) if self.of_role.is_some() => {
                if role.is_none() && found.doubt.is_none() {
                    found.doubt = Some(format!(
                        "line {} has no role, or one after 255 others, so all roles were left out; correct it, or \
                         name the vertex's and the edge's with {}",
                        found.line,
                        keyword("columns")
                    ));
                }
                let too_large =
                    || format!("{vertex} is too large beside a role; pass {}", argument("ids", "text"));
                found
                    .incidences
                    .push(vertex.checked_mul(256).ok_or_else(too_large)? | i64::from(role.unwrap_or(0)), edge)
            }
            (Some(vertex), Some(edge)) => found.incidences.push(vertex, edge),
            _ if is_blank => Ok(()),
            _ => Err(format!("{} lacks its vertex or its edge; fill that in, or remove the row", show(line))),
        }
    }

    fn finish(&mut self, found: &mut Found) -> Verdict {
        found.keys = Some(Keys::Occurring);
        Ok(())
    }

    fn gathered(&mut self, found: &mut Found) {
        if self.of_role.is_some() {
            if found.doubt.is_some() {
                found.role_names.clear();
            } else {
                found.rows.roles = found.rows.ids.iter().map(|&id| id as u8).collect();
            }
            found.rows.ids.iter_mut().for_each(|id| *id >>= 8);
        }
    }
}

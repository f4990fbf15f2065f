//! A column for each role: tables of parts, and FROSTT's sparse tensors.

use serde_json::Value;

use super::fields::{NO_MEMORY, Refusal, Splitter, Verdict, Words, is_comment, is_missing, show};
use super::parser::{Found, Parser};
use super::rows::role_number;
use super::table::{Dialect, Labels, push_plain_numbers};
use crate::base::message::{argument, counted, keyword};

/// Rows in which each column has a role.
#[derive(Default)]
struct Columns {
    /// The role of each.
    roles: Vec<u8>,
    /// Whether each role has vertices of its own. Their numbers are then known only at the end.
    separate: bool,
    held: Vec<i64>,
}

impl Columns {
    /// Columns that have one name have one role.
    fn named(names: &[String], separate: bool, found: &mut Found) -> Result<Self, Refusal> {
        let role = |name: &String| role_number(&mut found.role_names, name.as_bytes());
        let roles = names.iter().map(role).collect::<Option<_>>();
        Ok(Self { roles: roles.ok_or("there are over 255 roles; use fewer")?, separate, held: Vec::new() })
    }

    fn push(&mut self, row: &[i64], found: &mut Found) -> Verdict {
        if self.separate {
            self.held.try_reserve(row.len()).map_err(|_| NO_MEMORY)?;
            self.held.extend_from_slice(row);
            found.held = self.held.len();
        } else {
            found.rows.ids.extend_from_slice(row);
            found.rows.roles.extend_from_slice(&self.roles);
            found.rows.end_edge();
        }
        Ok(())
    }

    /// Numbers the vertices part after part, in the order of their ids, and labels them `role:label`.
    fn finish(&mut self, spell: impl Fn(i64) -> String, found: &mut Found) {
        let (mut ids, width) = (std::mem::take(&mut self.held), self.roles.len());
        if ids.is_empty() {
            return;
        }
        let mut labels = Vec::new();
        for (role, name) in found.role_names.iter().enumerate() {
            let columns: Vec<_> =
                (0..width).filter(|&column| usize::from(self.roles[column]) == role).collect();
            let places =
                || (0..ids.len()).step_by(width).flat_map(|row| columns.iter().map(move |c| row + c));
            let (first, end) =
                (labels.len() as i64, places().map(|at| ids[at]).max().unwrap_or(0) as usize + 1);
            let (mut table, mut distinct) = (Vec::new(), Vec::new());
            if end <= 2 * ids.len() / width {
                table = vec![0u32; end];
                places().for_each(|at| table[ids[at] as usize] = 1);
                for (id, place) in table.iter_mut().enumerate().filter(|(_, place)| **place == 1) {
                    *place = distinct.len() as u32;
                    distinct.push(id as i64);
                }
            } else {
                distinct.extend(places().map(|at| ids[at]));
                distinct.sort_unstable();
                distinct.dedup();
            }
            for row in ids.chunks_mut(width) {
                for &column in &columns {
                    let (id, search) =
                        (row[column], |id| distinct.partition_point(|&other| other < id) as i64);
                    row[column] =
                        first + table.get(id as usize).map_or_else(|| search(id), |&place| place.into());
                }
            }
            labels.extend(distinct.into_iter().map(|id| format!("{name}:{}", spell(id))));
        }
        found.rows.roles = self.roles.repeat(ids.len() / width);
        found.rows.offsets = (0..=ids.len() as i64).step_by(width).collect();
        (found.rows.ids, found.rows.labels) = (ids, Some(labels));
    }
}

/// Parses a table with a column for each role.
pub struct Parts {
    dialect: Dialect,
    columns: Columns,
    splitter: Splitter,
    labels: Labels,
    /// The text of each id, where parts have their own vertices.
    texts: Vec<String>,
    row: Vec<i64>,
}

impl Parts {
    /// The dialect has the role of each column that is read. If it names no columns, a row has no others.
    pub fn new(dialect: Dialect, separate: bool) -> Self {
        let (splitter, columns) =
            (Splitter::new(dialect.delimiter), Columns { separate, ..Columns::default() });
        Self { dialect, columns, splitter, labels: Labels::default(), texts: Vec::new(), row: Vec::new() }
    }

    /// Fills the row, unless the line has only empty cells.
    fn split(&mut self, line: &[u8], found: &mut Found) -> Result<bool, Refusal> {
        let Dialect { columns, roles, labelled, missing_is_empty, .. } = &self.dialect;
        let mut is_blank = true;
        self.row.clear();
        self.row.resize(roles.len(), -1);
        self.splitter.split(self.splitter.trim(line), usize::MAX, |column, field, quoted| {
            is_blank &= field.is_empty();
            let place =
                if columns.is_empty() { Some(column) } else { columns.iter().position(|&c| c == column) };
            let is_gap = field.is_empty() || (*missing_is_empty && !quoted && is_missing(field));
            let Some(place) = place.filter(|_| !is_gap) else { return Ok(()) };
            *self.row.get_mut(place).ok_or_else(|| {
                let (cells, option) = (counted(roles.len(), "cell"), keyword("columns"));
                format!("{} has more than {cells}; correct it, or choose with {option}", show(line))
            })? = self.labels.member(field, quoted, *labelled, found)?;
            Ok(())
        })?;
        match self.row.iter().position(|&id| id < 0) {
            Some(gap) if !is_blank => Err(format!(
                "{} has no member for the role {}; fill it in or, for edges of several kinds, use {}",
                show(line),
                show(roles[gap].as_bytes()),
                argument("format", "incidences")
            )),
            _ => Ok(!is_blank),
        }
    }
}

impl Parser for Parts {
    fn start(&mut self, found: &mut Found) {
        // Too many roles leave no column, and the first row is refused.
        let named = Columns::named(&self.dialect.roles, self.columns.separate, found);
        self.columns = named.unwrap_or_default();
    }

    fn line(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        let dialect = &self.dialect;
        self.row.clear();
        let is_plain = !dialect.labelled
            && dialect.columns.is_empty()
            && found.line > dialect.skip_lines
            && push_plain_numbers(line, dialect.delimiter, &mut self.row)
            && self.row.len() == self.columns.roles.len();
        if !(is_plain || (dialect.is_row(line.trim_ascii(), found.line) && self.split(line, found)?)) {
            return Ok(());
        }
        if self.columns.roles.is_empty() {
            return Err(format!("there are over 255 roles; choose fewer with {}", keyword("columns")));
        }
        self.columns.push(&self.row, found)
    }

    fn end_piece(&mut self, found: &mut Found) {
        if self.columns.separate {
            self.texts.append(&mut found.labels);
        }
    }

    fn finish(&mut self, found: &mut Found) -> Verdict {
        let spell = |id: i64| match self.texts.get(id as usize) {
            Some(text) if self.dialect.delimiter.is_some() => unescaped(text).into(),
            Some(text) => text.clone(),
            None => id.to_string(),
        };
        self.columns.finish(spell, found);
        let labels = found.rows.labels.iter().flatten();
        let mut escaped = std::collections::HashSet::new();
        let may_repeat = self.texts.iter().any(|text| unescaped(text) != text)
            || found.role_names.iter().any(|name| name.contains(':'));
        match labels.filter(|_| may_repeat).find(|&label| !escaped.insert(label)) {
            Some(label) => Err(format!("spells {} in two ways; keep one", show(label.as_bytes()))),
            None => Ok(()),
        }
    }
}

/// A label without the apostrophe that keeps a spreadsheet from running it.
fn unescaped(text: &str) -> &str {
    let is_formula =
        text.trim_start_matches(|c: char| c == '\'' || c.is_whitespace()).starts_with(['-', '=', '+', '@']);
    text.strip_prefix('\'').filter(|_| is_formula).unwrap_or(text)
}

/// Parses a sparse tensor: on each line an index for each mode, then a value, which is the edge's weight.
#[derive(Default)]
pub struct Tensor {
    columns: Columns,
    /// For each mode, the vertex of index 1, if hyperdeg's first line gives them.
    starts: Vec<i64>,
    /// Whether the values are all 1 only to fill their column.
    is_pattern: bool,
    row: Vec<i64>,
    values: Vec<f64>,
}

impl Tensor {
    /// A stored format: `{"modes": [...], "weighted": ...}`, perhaps with `"starts"` and `"vertices"`.
    fn mark(&mut self, json: &[u8], found: &mut Found) -> Option<()> {
        let mark: Value = serde_json::from_slice(json).ok()?;
        let name = |name: &Value| Some(name.as_str().filter(|name| !name.is_empty())?.to_owned());
        let names: Vec<_> = mark["modes"].as_array()?.iter().map(name).collect::<Option<_>>()?;
        if let Some(starts) = mark["starts"].as_array() {
            let start = |start: &Value| Some(i64::from(u32::try_from(start.as_u64()?).ok()?));
            self.starts = starts.iter().map(start).collect::<Option<_>>()?;
            found.vertices = mark["vertices"].as_u64()?.try_into().ok()?;
            (self.starts.len() == names.len()).then_some(())?;
        }
        found.first_id = 0;
        self.is_pattern = mark["weighted"] == false;
        self.columns = Columns::named(&names, self.starts.is_empty(), found).ok()?;
        (!names.is_empty()).then_some(())
    }
}

impl Parser for Tensor {
    fn line(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        let line = line.trim_ascii();
        if let Some(json) = line.strip_prefix(b"# hyperdeg: {").filter(|_| found.line == 1) {
            let damaged = || format!("{} is damaged; remove it, or write the file again", show(line));
            return self.mark(&line[line.len() - json.len() - 1..], found).ok_or_else(damaged);
        }
        if line.is_empty() || is_comment(line) {
            return Ok(());
        }
        let words = || Words(line).take_while(|word| word.text != b"#");
        if self.columns.roles.is_empty() {
            let names: Vec<_> = (1..words().take(300).count()).map(|mode| format!("mode{mode}")).collect();
            self.columns = Columns::named(&names, true, found)?;
        }
        let (modes, mut words) = (self.columns.roles.len(), words());
        self.row.clear();
        for (mode, word) in words.by_ref().take(modes).enumerate() {
            self.row.push(match self.starts.get(mode) {
                Some(&start) => {
                    start + word.index("an index", 1, found.vertices.saturating_sub(start as u32))?
                }
                None => word.number.ok_or_else(|| format!("{} is no index; correct it", show(word.text)))?,
            });
        }
        let (Some(value), None, 1..) = (words.next(), words.next(), modes) else {
            return Err(format!(
                "{} is not an index for each of {} and then a value, with spaces between; correct it",
                show(line),
                if modes > 0 { counted(modes, "mode") } else { "the modes".into() },
            ));
        };
        let value = value.finite_weight()?;
        if self.is_pattern {
            found.weighted |= value != 1.0;
        } else {
            (if self.columns.separate { &mut self.values } else { &mut found.rows.edge_weights }).push(value);
        }
        self.columns.push(&self.row, found)
    }

    fn finish(&mut self, found: &mut Found) -> Verdict {
        if self.values.iter().any(|&value| value != 1.0) {
            found.rows.edge_weights = std::mem::take(&mut self.values);
        }
        if self.columns.roles.is_empty() {
            found.doubt = Some(
                "no line holds an entry; if one should, the program that wrote it may have failed".into(),
            );
        }
        self.columns.finish(|index| index.to_string(), found);
        Ok(())
    }
}

//! Columns of text beside the members of an edge list: notes, categories and the names of edges.
//!
//! Such a column shares no value with the others. So does each column of k-partite data, and any column of a
//! few sparse rows, so that alone shows nothing.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::kinds::{Heading, is_phrase, is_value, words};
use super::{Doubt, Row, are_even, distinct, leaving_out, widest};
use crate::base::message::argument;

/// With fewer values in common among the members, a column of distinct values may stand apart by chance.
const CONVINCING_SHARED: usize = 8;
/// In fewer rows, a hub or two may well fill a first column.
const CONVINCING_ROWS: usize = 20;

type Column<'a> = Vec<&'a str>;

/// For each value, the number of columns that have it.
fn places<'a>(columns: &[&Column<'a>]) -> HashMap<&'a str, usize> {
    let mut places = HashMap::new();
    for cell in columns.iter().flat_map(|cells| cells.iter().collect::<HashSet<_>>()) {
        *places.entry(*cell).or_default() += 1;
    }
    places
}

/// Why `cells`, none of which occurs in the columns `rest`, are unlike those.
fn reason(cells: &Column, rest: &[&Column], is_last: bool) -> Option<&'static str> {
    let (count, values, members) = (cells.len(), distinct(cells), places(rest));
    let (is_full, is_telling) =
        (rest.iter().all(|other| other.len() <= count), is_last || count >= CONVINCING_ROWS);
    if members.keys().all(|cell| is_value(cell)) && count > 1 && !cells.iter().any(|cell| is_value(cell)) {
        return Some("holds text beside numbers");
    }
    // One heading may stand above a constant.
    if count > 2 && values <= 1 + usize::from(count > 4 && !cells[1..].contains(&cells[0])) {
        return is_telling.then_some("is the same throughout");
    }
    let most = members.keys().map(|cell| words(cell)).max()?;
    if is_last
        && (is_full || rest[0].len() > 2)
        && 2 * cells.iter().filter(|cell| is_phrase(cell, most)).count() > count
    {
        return Some("holds free text");
    }
    let shared = members.values().filter(|&&columns| columns > 1).count();
    let is_category = values <= count.min(members.len()) / 2 && is_telling;
    let is_each_own = values == count && 2 * members.len() <= rest.iter().map(|other| other.len()).sum();
    let is_apart = if is_category { shared >= 2 } else { is_each_own && shared >= CONVINCING_SHARED };
    (is_full && is_apart).then_some("shares no value with the others")
}

/// The columns of text that share no value with another.
fn apart(columns: &[Column]) -> Vec<usize> {
    let places = places(&Vec::from_iter(columns));
    let is_apart = |cells: &Column| {
        cells.iter().all(|cell| places[cell] == 1) && !cells.iter().all(|cell| is_value(cell))
    };
    (0..columns.len()).filter(|&c| is_apart(&columns[c])).collect()
}

fn columns<'a>(rows: impl Iterator<Item = &'a [String]>, passed: &[usize]) -> Vec<Column<'a>> {
    let mut columns = Vec::new();
    for row in rows {
        columns.resize(columns.len().max(row.len()), Vec::new());
        for (c, cell) in row.iter().enumerate().filter(|(c, cell)| !cell.is_empty() && !passed.contains(c)) {
            columns[c].push(cell.as_str());
        }
    }
    columns
}

/// The columns of the cells that end no row, and then the cells that do.
fn with_ends(table: &[Row]) -> Vec<Column<'_>> {
    let rows = table.iter().filter_map(|row| row.split_last());
    let mut all = columns(rows.clone().map(|(_, rest)| rest), &[]);
    all.retain(|cells| !cells.is_empty());
    all.push(rows.map(|(last, _)| last.as_str()).collect());
    all
}

fn at_row_ends(table: &[Row]) -> Option<(&str, &'static str)> {
    let all = with_ends(table);
    let (lasts, rest) = all.split_last()?;
    (table.iter().all(|row| row.len() > 1) && rest.len() > 1 && apart(&all).contains(&rest.len()))
        .then_some(())?;
    Some((lasts[0], reason(lasts, &Vec::from_iter(rest), true)?))
}

/// The first cell of each column of remarks, and the reason.
fn in_columns<'a>(table: &'a [Row], passed: &[usize]) -> BTreeMap<usize, (&'a str, &'static str)> {
    let columns = columns(table.iter().map(Vec::as_slice), passed);
    let (apart, mut found) = (apart(&columns), BTreeMap::new());
    let used = || (0..columns.len()).filter(|&c| !columns[c].is_empty());
    let members: Vec<_> = used().filter(|&c| !apart.contains(&c) && columns[c].len() > 1).collect();
    for &c in apart.iter().rev() {
        let rest = if members.len() > 1 {
            members.clone()
        } else {
            used().filter(|b| *b != c && !found.contains_key(b)).collect()
        };
        if let [_, .., last] = rest[..]
            && let Some(why) =
                reason(&columns[c], &Vec::from_iter(rest.iter().map(|&b| &columns[b])), c > last)
        {
            found.insert(c, (columns[c][0], why));
        }
    }
    found
}

/// Whether [`remarks`] could find any in a table that starts with these rows.
pub fn may_have_remarks(table: &[Row]) -> bool {
    let mut ends = with_ends(table);
    let lasts = ends.pop().unwrap_or_default();
    widest(table) > 2
        && !(apart(&columns(table.iter().map(Vec::as_slice), &[])).is_empty()
            && apart(&[ends.concat(), lasts]).is_empty())
}

/// The doubt about columns that look like text about the edges, apart from the `others` that are suspect already.
pub fn remarks(table: &[Row], names: &[String], others: &[usize], has_index: bool) -> Option<Doubt> {
    let (passed, width) = ([others, &[0][..usize::from(has_index)]].concat(), widest(table));
    let at_ends = if are_even(table) || !passed.is_empty() { None } else { at_row_ends(table) };
    let (row, (cell, why), what, way_out) = if let Some(found) = at_ends {
        (0, found, "the last cell of each row".into(), "remove it".into())
    } else {
        let found = in_columns(table, &passed);
        let (first, &(cell, why)) = found.first_key_value()?;
        found
            .keys()
            .any(|&c| names.get(c).is_none_or(|name| !Heading::LikeVertex.fits(name)))
            .then_some(())?;
        let left = Vec::from_iter(found.keys().chain(&passed).copied());
        // A list of columns would cut any longer edge further down.
        let can_list = are_even(table) || left.contains(&(width - 1));
        let way_out =
            if can_list { format!("pass {}", leaving_out(&left, width)) } else { "remove it".into() };
        (
            table.iter().position(|row| row.iter().any(|other| other == cell))?,
            (cell, why),
            format!("column {}", first + 1),
            way_out,
        )
    };
    let as_text = argument("ids", "text");
    let why = format!(
        "was read as a vertex, but {what} {why}; if it holds no vertices, {way_out}, and if it does, pass {as_text}"
    );
    Some(Doubt(row, Some(cell.into()), why))
}

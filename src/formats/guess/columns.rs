//! Columns of numbers that are no members, and cells that may be gaps.

use super::kinds::{Heading, is_digits, is_number, is_value};
use super::{CONVINCING_ROWS, Doubt, Row, are_even, cells, column, distinct, widest};
use crate::base::message::argument;
use crate::formats::fields::{is_missing, whole_number};

/// The option that reads all columns but `others`.
pub fn leaving_out(others: &[usize], width: usize) -> String {
    argument("columns", Vec::from_iter((0..width).filter(|c| !others.contains(c)).map(|c| c + 1)))
}

/// In a table of whole numbers: weights, times or the numbers of the rows.
fn unlike_numbered_members(table: &[Row]) -> Vec<usize> {
    let (width, last) = (table[0].len(), table[0].len() - 1);
    let pointed: Vec<_> = (0..width).filter(|&c| column(table, c).all(|cell| cell.contains('.'))).collect();
    if !pointed.is_empty() && !column(table, 0).chain(column(table, 1)).any(|cell| cell.contains('.')) {
        return pointed;
    }
    let numbers = |row: &Row| Vec::from_iter(row.iter().filter_map(|cell| whole_number(cell.as_bytes())));
    let rows: Vec<_> = table.iter().map(numbers).collect();
    let (first, largest) = (rows[0][0], rows.iter().map(|row| row[0].max(row[1])).max().unwrap_or(0));
    let is_time = |&c: &usize| rows.iter().all(|row| row[c] >= largest.saturating_mul(100).max(100_000_000));
    let times: Vec<_> = (2..width).filter(is_time).collect();
    if !times.is_empty() {
        return if width == 4 && times == [3] && distinct(column(table, 2)) < 3 { vec![2, 3] } else { times };
    }
    let ascend = |end: usize| rows.iter().all(|row| row[..end].is_sorted_by(|a, b| a < b));
    let is_constant = distinct(column(table, last)) == 1 && rows[0][last] == 1;
    if ascend(width) || rows.len() < 3 || (!is_constant && rows.len() < CONVINCING_ROWS) {
        return Vec::new();
    }
    if !is_constant && first < 2 && rows.iter().zip(first..).all(|(row, number)| row[0] == number) {
        return vec![0];
    }
    let is_small = rows.iter().all(|row| row[last].saturating_mul(10) <= largest);
    let is_out_of_order = ascend(last) && rows.iter().any(|row| row[last] < row[0]);
    Vec::from_iter((is_constant || is_small || is_out_of_order).then_some(last))
}

/// Whether numbers are signed, broken or dates. 007 is a name, and 1,200 among whole numbers a slip.
fn has_fractions(table: &[Row], c: usize) -> bool {
    let odd: Vec<_> = column(table, c).filter(|cell| !is_number(cell) && !is_digits(cell)).collect();
    odd.len() == table.len()
        || !odd.iter().all(|cell| pattern!(r"^[-+]?[1-9]\d{0,2}[,.]\d{3}$").is_match(cell))
}

/// The columns whose cells are of another kind than those of two or more columns of members.
fn unlike_members(table: &[Row]) -> Vec<usize> {
    // NetworkX's attributes.
    if table.iter().all(|row| row.get(2).is_some_and(|cell| pattern!(r#"^\{(\}$|['"])"#).is_match(cell))) {
        return (2..widest(table)).collect();
    }
    let width = table[0].len();
    if !are_even(table) || width < 3 {
        return Vec::new();
    }
    if cells(table).all(is_number) {
        return unlike_numbered_members(table);
    }
    let (values, words): (Vec<_>, Vec<_>) = (0..width).partition(|&c| column(table, c).all(is_value));
    if table.len() > 1 && words.len() > 1 && !words.iter().any(|&c| column(table, c).any(is_value)) {
        return values;
    }
    let others: Vec<_> = values.into_iter().filter(|&c| has_fractions(table, c)).collect();
    if width - others.len() > 1 { others } else { Vec::new() }
}

/// The columns that may hold something other than members, by their `names` or, unless `is_wide`, their cells.
pub fn suspect_columns(table: &[Row], names: &[String], has_index: bool, is_wide: bool) -> Vec<usize> {
    let (first, is_named) = (usize::from(has_index), names.len() == widest(table));
    let mut others: Vec<_> =
        (2..names.len()).filter(|&c| is_named && Heading::Measure.fits(&names[c])).collect();
    if !is_wide && !table.is_empty() {
        let rest: Vec<_> = table.iter().map(|row| row.get(first..).unwrap_or_default().to_vec()).collect();
        others.extend(unlike_members(&rest).into_iter().map(|c| c + first));
    }
    others.sort_unstable();
    others.dedup();
    others.extend((has_index && !others.is_empty()).then_some(0));
    others
}

/// Whether a bare NA is an empty cell, in rows that keep their quotes.
///
/// R pads short rows with it, and quotes its labels. Elsewhere NA may be Namibia.
pub fn gaps(rows: &[Row], has_header: bool) -> (bool, Option<Doubt>) {
    let mut members = cells(rows).filter(|cell| !cell.is_empty() && !is_missing(cell.as_bytes()));
    let bare_is_no_label = members.clone().all(|cell| cell.starts_with('"') || is_number(cell));
    // A program that quotes every cell quotes the gaps too.
    let is_sure = has_header && bare_is_no_label;
    let is_gap =
        |cell: &String| cell.starts_with('"') == is_sure && is_missing(cell.trim_matches('"').as_bytes());
    let Some((at, cell)) =
        rows.iter().enumerate().find_map(|(at, row)| Some((at, row.iter().find(|cell| is_gap(cell))?)))
    else {
        return (is_sure, None);
    };
    let only_pad =
        rows.iter().all(|row| row.len() > 2 && !is_gap(&row[0]) && row.iter().map(is_gap).is_sorted());
    let (as_text, cell) = (argument("ids", "text"), cell.trim_matches('"'));
    let doubt = |why| Some(Doubt(at, Some(cell.into()), format!("was read as {why}")));
    let as_label =
        doubt(format!("a label; if it is one, pass {as_text}, and if not, leave such cells empty"));
    if is_sure {
        return (true, as_label.filter(|_| only_pad));
    }
    let only_pad = only_pad && are_even(rows);
    if !(only_pad || has_header) || members.all(is_number) {
        (false, None)
    } else if only_pad && (has_header || bare_is_no_label) {
        (true, doubt(format!("an empty cell; if it is a label, pass {as_text}")))
    } else {
        (false, as_label)
    }
}

/// 2.000 is a whole number twice over. Programs that write decimals write them for a whole column.
pub fn thousands(table: &[Row]) -> Option<Doubt> {
    let places = table.iter().enumerate().flat_map(|(at, row)| row.iter().map(move |cell| (at, cell)));
    let pointed: Vec<_> = places.filter(|(_, cell)| cell.contains('.')).collect();
    let is_few = pointed.len() < table.len() || table.len() < 3;
    let are_round = pointed.iter().all(|(_, cell)| pattern!(r"^[1-9]\d{0,2}\.000$").is_match(cell));
    let &(at, cell) = pointed.first().filter(|_| is_few && are_round)?;
    let why = format!("was read as {}; if its point groups thousands, remove it", &cell[..cell.len() - 4]);
    Some(Doubt(at, Some(cell.clone()), why))
}

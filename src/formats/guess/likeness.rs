//! How much some text that could be an edge list looks like another table.

use std::collections::HashSet;

use super::kinds::{Heading, is_digits, is_total, is_value};
use super::{
    CONVINCING_ROWS, Doubt, MOST_TITLES, Row, Sample, are_even, cells, column, count_from, distinct,
    leaving_out, widest,
};
use crate::base::message::argument;
use crate::formats::matrix::{count, mark};

/// The twin of Python's `Likeness`.
#[derive(Clone, Copy)]
pub enum Likeness {
    /// None at all.
    None,
    /// It is read as an edge list, with a warning.
    Possible,
    /// It is read in the other format, with a warning.
    Likely,
}

/// The tables that have no sign of their own.
#[derive(Clone, Copy)]
pub enum Rival {
    /// Zeros and ones.
    Matrix,
    /// Counts.
    Counts,
    /// Incidences with no header.
    Incidences,
    /// Senders and receivers, in rows that were cut at tabs.
    Directed,
    /// Gene sets, likewise.
    Gmt,
}

impl Likeness {
    fn of(is_possible: bool, is_likely: bool) -> Self {
        match (is_possible, is_likely) {
            (true, true) => Self::Likely,
            (true, false) => Self::Possible,
            _ => Self::None,
        }
    }
}

fn is_cell(cell: &str, has_counts: bool) -> bool {
    (if has_counts { count } else { mark })(cell.as_bytes()).is_some()
}

/// Whether a row names or numbers the columns, or is a title, and is no row with a slip in it.
fn is_heading(row: &Row, has_counts: bool) -> bool {
    let names = &row[usize::from(row.len() > 1)..];
    let (Some(first), Some(last)) = (row.first(), row.last()) else { return false };
    let counting = (0..3).any(|first| count_from(first, names));
    let named: Vec<_> = names.iter().filter(|name| !name.is_empty()).collect();
    (first.is_empty() && (counting || has_counts))
        || (counting && !is_cell(last, has_counts))
        || (2 * named.iter().filter(|name| is_cell(name, has_counts)).count() < named.len()
            && distinct(&named) == named.len()
            && !named.iter().any(|name| ["0", "1"].contains(&name.as_str())))
}

/// How many rows of a matrix stand above its first vertex, and whether its first column names the rows.
pub fn header_rows(table: &[Row], promised: Option<bool>, has_counts: bool) -> (usize, bool) {
    let mut above = 0;
    while promised != Some(false)
        && above + 1 < table.len().min(MOST_TITLES + 1)
        && is_heading(&table[above], has_counts)
    {
        above += 1;
        if table[above - 1].len() + 1 >= widest(&table[above..]) && table[above - 1].len() > 1 {
            break;
        }
    }
    let above = above.max(usize::from(promised == Some(true)));
    let firsts = column(table.get(above..).unwrap_or_default(), 0).filter(|cell| !cell.is_empty());
    let (all, cells) =
        (firsts.clone().count(), firsts.clone().filter(|cell| is_cell(cell, has_counts)).count());
    (above, 2 * cells < all || (cells < all && distinct(firsts) == all))
}

/// As an edge, such a row would be a loop.
fn has_a_mark_twice(row: &&Row) -> bool {
    let marks = row.iter().filter(|cell| !cell.is_empty() && is_cell(cell, false));
    distinct(marks.clone()) < marks.count()
}

fn matrix(sample: &Sample, promised: Option<bool>, has_columns: bool) -> Result<Likeness, String> {
    let above = header_rows(&sample.rows, promised, false).0.min(sample.rows.len());
    let (body, width) = (&sample.rows[above..], widest(&sample.rows[above..]));
    if body.len() < 2 || distinct(&sample.widths[above..]) > 1 {
        return Ok(Likeness::None);
    }
    let misfits: Vec<_> =
        (0..width).map(|c| column(body, c).filter(|cell| !is_cell(cell, false)).count()).collect();
    let (fit_from, loops) =
        (|c| misfits.iter().skip(c).all(|&count| count == 0), body.iter().filter(has_a_mark_twice));
    if width == 2 {
        // As a graph on the vertices 0 and 1, it would have loops, or all its edges the same.
        return Ok(Likeness::of(body.len() > 2 && distinct(body) > 1 && fit_from(0), distinct(loops) > 1));
    }
    let (loops, others) =
        (loops.count(), Vec::from_iter((0..width).filter(|&c| 2 * misfits[c] >= body.len())));
    if loops > 0 && fit_from(1) {
        let has_names = distinct(column(body, 0)) == body.len() && (width > 3 || above > 0);
        return Ok(Likeness::of(true, has_names || fit_from(0)));
    }
    let is_possible = 2 * loops > body.len() && (above > 0 || cells(body).any(|cell| cell == "0"));
    if is_possible && others.iter().any(|&c| c > 0) && width - others.len() > 2 && !has_columns {
        let ([matrix, plain], without) =
            (["matrix", "txt"].map(|name| argument("format", name)), leaving_out(&others, width));
        return Err(format!(
            "looks like a matrix of zeros and ones beside other columns; pass {matrix}, {without} if it is, or {plain} for an edge list"
        ));
    }
    // Below a header, a few other cells are slips or totals, which the parser will point out.
    Ok(Likeness::of(is_possible, above > 0 && others == [0]))
}

/// An edge holds no number twice, and few edges hold 0; counts do both.
fn counts(table: &[Row], promised: Option<bool>) -> Likeness {
    let above = header_rows(table, promised, true).0.min(table.len());
    let body = &table[above..];
    let first = usize::from(!column(body, 0).any(|cell| is_cell(cell, true)));
    if body.len() < 3 || !are_even(body) || body[0].len() < first + 3 {
        return Likeness::None;
    }
    let rows = || body.iter().map(|row| &row[first..]);
    let many = rows()
        .enumerate()
        .flat_map(|(r, row)| (0..row.len()).filter(|&c| !is_cell(&row[c], false)).map(move |c| (r, c)));
    let (in_rows, in_columns): (Vec<_>, Vec<_>) = many.unzip();
    // In one row or column, they are headings, sums or data beside a matrix of zeros and ones.
    let is_spread = in_rows.len() > 2 && distinct(in_rows) > 1 && distinct(in_columns) > 1;
    let is_zero = |cell: &String| cell == "0" || cell == "0.0";
    let zeros = rows().map(|row| row.iter().filter(|cell| is_zero(cell)).count()).max().unwrap_or(0);
    let fits = is_spread && zeros > 0 && rows().flatten().all(|cell| is_cell(cell, true));
    if first == 1 && distinct(column(body, 0)) == body.len() {
        return Likeness::of(fits, above > 0 || zeros > 1);
    }
    Likeness::of(fits && zeros > 1 && rows().any(|row| !is_zero(&row[0]) && row.iter().any(is_zero)), false)
}

/// Whether one of two columns numbers runs of rows, and the other holds words, or numbers that would make loops.
fn incidences(table: &[Row]) -> bool {
    let counts_up = |c| {
        let mut runs: Vec<_> = column(table, c).collect();
        runs.dedup();
        (3..table.len()).contains(&runs.len()) && count_from(usize::from(runs[0] == "1"), runs)
    };
    table.len() >= CONVINCING_ROWS
        && table.iter().all(|row| row.len() == 2)
        && (0..2).any(counts_up)
        && ((0..2).any(|c| !column(table, c).any(is_value)) || table.iter().any(|row| row[0] == row[1]))
}

/// Lists, whose members are whole sides elsewhere.
fn directed(table: &[Row]) -> Likeness {
    let sides: HashSet<_> = cells(table).collect();
    let is_list = |side: &str| {
        let mut later = side.split(',').skip(1);
        side.contains(',')
            && !side.starts_with(',')
            && !side.contains('"')
            && later.all(|member| member.starts_with(|c: char| !c.is_whitespace()))
    };
    let lists: Vec<_> = sides.iter().filter(|side| is_list(side)).collect();
    let fits = !lists.is_empty() && table.iter().filter(|row| row.len() != 2).count() <= table.len() / 4;
    let recurs = lists.iter().flat_map(|side| side.split(',')).any(|member| sides.contains(member));
    // As an edge list it would be refused, and its commas do not all group thousands.
    let are_numbers = sides.iter().flat_map(|side| side.split(',')).all(is_digits)
        && lists.iter().flat_map(|side| side.split(',').skip(1)).any(|member| member.len() != 3);
    Likeness::of(fits && (recurs || 4 * lists.len() >= sides.len()), recurs || are_numbers)
}

/// A link or nothing after each of distinct names.
fn gmt(table: &[Row]) -> bool {
    let is_described = |row: &&Row| row.len() > 2 && pattern!(r"^(|https?://\S+|na)$").is_match(&row[1]);
    distinct(column(table, 0)) == table.len()
        && table.iter().filter(is_described).count() > (3 * table.len() / 4).max(1)
}

/// `promised` is what the user says of a header. An error continues the name of the file.
pub fn likeness(
    rival: Rival,
    sample: &Sample,
    promised: Option<bool>,
    has_columns: bool,
) -> Result<Likeness, String> {
    Ok(match rival {
        Rival::Matrix => matrix(sample, promised, has_columns)?,
        Rival::Counts => counts(&sample.rows, promised),
        Rival::Incidences => Likeness::of(incidences(&sample.rows), false),
        Rival::Directed => directed(&sample.rows),
        Rival::Gmt => Likeness::of(gmt(&sample.rows), true),
    })
}

/// Any number is a count, so numbers that name rows or columns do not stand out, nor do sums.
pub fn counts_doubt(table: &[Row], above: usize, names: &[String], named: bool) -> Option<Doubt> {
    let (width, mut totals) =
        (names.len(), Vec::from_iter((0..names.len()).filter(|&c| is_total(&names[c]))));
    if let Some(name) = totals.first().map(|&c| names[c].clone()) {
        totals.extend(named.then_some(0));
        let why = format!("was read as an edge; if it is a sum, pass {}", leaving_out(&totals, width));
        return Some(Doubt(above.saturating_sub(1), Some(name), why));
    }
    let body = table.get(above..).filter(|body| !body.is_empty())?;
    let numbers = column(body, 0).map(|cell| cell.parse::<u64>().ok().filter(|_| is_digits(cell)));
    let ascend = numbers
        .collect::<Option<Vec<_>>>()
        .is_some_and(|numbers| numbers.len() > 3 && numbers.is_sorted_by(|a, b| a < b));
    let [yes, no] = [true, false].map(|value| argument("header", value));
    if above == 0 && (named || (width > 3 && (0..2).any(|first| count_from(first, &body[0])))) {
        Some(Doubt(
            0,
            None,
            format!("was read as a vertex; pass {yes} if it names the edges, and {no} if not"),
        ))
    } else if !named && (ascend || Heading::NoMember.fits(names.first()?)) {
        let (without, whole) = (leaving_out(&[0], width), leaving_out(&[], width));
        let why = format!(
            "was read as a count; if its column numbers the rows, pass {without}, and if not, {whole}"
        );
        Some(Doubt(above, body[0].first().cloned(), why))
    } else {
        None
    }
}

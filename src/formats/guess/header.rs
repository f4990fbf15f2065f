//! Titles, column names and an index column, which tables have above and beside their edges.

use super::kinds::{Heading, is_broken_number, is_number, is_value};
use super::{
    Doubt, MOST_TITLES, Row, Sample, cells, column, count_from, distinct, leaving_out, share, widest,
};
use crate::base::message::{argument, given};

/// What stands above the edges.
#[derive(Default)]
pub struct Header {
    /// The last row above them.
    pub at: Option<usize>,
    /// Whether the first column is an index, as pandas and R write one.
    pub has_index: bool,
    /// Whether that column lacks even an empty heading.
    pub is_short: bool,
    /// What is unsure.
    pub doubt: Option<Doubt>,
}

fn is_known(name: &str) -> bool {
    Heading::NoMember.fits(name) || Heading::Member.fits(name)
}

fn is_column(name: &str) -> bool {
    name.starts_with(char::is_alphabetic)
        && (is_known(name) || pattern!(r"(?i)^(v|x|node|vertex|member|col|column)[ _.]?\d+$").is_match(name))
}

/// The rows below the first, but for its repeats: files that were joined repeat their header.
fn body(table: &[Row]) -> Vec<Row> {
    table[1..].iter().filter(|row| **row != table[0]).cloned().collect()
}

/// The cells of the first row that are such as headers have, unless the members below are like them.
fn known_names(table: &[Row]) -> Vec<&str> {
    let known: Vec<_> = cells(&table[..1]).filter(|name| is_column(name)).collect();
    let body = if known.is_empty() { Vec::new() } else { body(table) };
    if body.is_empty() || cells(&body).any(is_column) { Vec::new() } else { known }
}

/// The stem and the place of a name such as author2 or author_b.
fn numbered(name: &str) -> Option<(&str, usize)> {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let (stem, place) = match (name.len() - stem.len(), name.as_bytes()) {
        (1..=4, _) => (stem, name[stem.len()..].parse().ok()?),
        (0, [.., b' ' | b'_' | b'.', letter]) if letter.is_ascii_alphabetic() => {
            (&name[..name.len() - 1], usize::from(letter.to_ascii_lowercase() - b'a'))
        }
        _ => return None,
    };
    (stem.starts_with(is_letter) && !stem.contains(char::is_numeric)).then_some((stem, place))
}

fn is_letter(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// Whether the first row is like author1, author2, author3, and nothing below it is.
fn is_numbered(table: &[Row]) -> bool {
    let Some(parts) = cells(&table[..1]).map(numbered).collect::<Option<Vec<_>>>() else { return false };
    let [(stem, first @ 0..2), _, ..] = parts[..] else { return false };
    let body = body(table);
    parts.iter().zip(first..).all(|(&part, place)| part == (stem, place))
        && !body.is_empty()
        && cells(&body).filter_map(numbered).all(|(other, _)| stem.chars().count() > 3 && other != stem)
}

/// The words in the first row that stand above nothing but numbers or dates.
fn headings_of_values<'a>(names: &'a Row, body: &[Row]) -> Vec<&'a String> {
    let full = body.iter().map(Vec::len).min().unwrap_or(0);
    if names.iter().any(|name| is_value(name)) || share(std::slice::from_ref(names), body) {
        return Vec::new();
    }
    let heads_values =
        |&(c, name): &(usize, &String)| is_wordy(std::slice::from_ref(name)) && column(body, c).all(is_value);
    names.iter().take(full).enumerate().filter(heads_values).map(|(_, name)| name).collect()
}

/// Whether the first column has no name and distinct cells.
fn has_index(table: &[Row]) -> bool {
    let [first, names @ ..] = &table[0][..] else { return false };
    let firsts = column(&table[1..], 0);
    first.is_empty()
        && !names.is_empty()
        && widest(table) == table[0].len()
        && (count_from(0, names) || !names.iter().any(|name| is_number(name)))
        && distinct(firsts.clone()) == firsts.count()
}

/// Whether the rows are numbered in a column that the header lacks, as R's write.table has it.
fn has_row_names(table: &[Row]) -> bool {
    let rows = &table[1..];
    !rows.is_empty()
        && rows.iter().all(|row| row.len() == table[0].len() + 1)
        && count_from(1, column(rows, 0))
}

fn is_numeric(row: &Row) -> bool {
    row.iter().all(|cell| is_number(cell))
}

/// Whether a row is no edge of numbers with a slip in it.
fn is_wordy(row: &[String]) -> bool {
    let is_word = |cell: &&String| {
        (cell.contains(is_letter) || pattern!("[-=*]{3}").is_match(cell)) && !is_broken_number(cell)
    };
    2 * row.iter().filter(is_word).count() >= row.len()
}

fn doubt_about_first_edge(sample: &Sample) -> Option<String> {
    let Sample { rows: table, lines, has_delimiter, .. } = sample;
    let (first, [yes, no]) = (&table[0], [true, false].map(|value| argument("header", value)));
    let counts = first.len() == widest(table).max(2) && count_from(0, first);
    if *has_delimiter && table.len() >= 10 && table[1].first().is_none_or(|cell| cell != "0") && counts {
        return Some(format!("if it is the header that pandas writes, pass {yes} or put # before it"));
    }
    let may_be_header = Some(format!("if it is a header, pass {yes}, and if not, {no}"));
    if table.len() < 2 {
        let is_name = if *has_delimiter { is_column } else { is_known };
        return may_be_header.filter(|_| first.len() > 1 && first.iter().all(|cell| is_name(cell)));
    }
    if first.iter().any(|cell| is_number(cell)) || share(&table[..1], &body(table)) {
        return None;
    }
    let remarks = pattern!("(?i)^(remark|note|comment|description|label|name|type)s?$");
    if known_names(table).into_iter().any(is_known) || first.iter().any(|cell| remarks.is_match(cell)) {
        return may_be_header;
    }
    let is_above_gap = lines[1] > lines[0] + 1 && lines[table.len() - 1] - lines[1] == table.len() as u64 - 2;
    let is_alone = *has_delimiter && first.len() == 1 && table[1..].iter().all(|row| row.len() > 1);
    (table.len() > 2 && !table[1..].contains(first) && (is_above_gap || is_alone))
        .then(|| "if it is a title, put # before it".into())
}

/// The row above the first edge, if any, and whether that is beyond doubt.
fn last_header_row(table: &[Row], has_delimiter: bool) -> (Option<usize>, bool) {
    let tops = MOST_TITLES.min(table.len());
    for top in 0..tops {
        let (above, rest) = table.split_at(top);
        let (names, body) = (&rest[0], body(rest));
        let numeric = body.iter().all(is_numeric);
        let are_titles = above.iter().all(|row| is_wordy(row) && (numeric || row.len() < names.len()))
            && !share(above, &rest[1..]);
        if names.is_empty() || (top > 0 && rest.len() < 2) || !are_titles {
            continue;
        }
        let (headings, known) = (headings_of_values(names, &body), known_names(rest));
        if has_index(rest) || known.len() == names.len() {
            return (Some(top), (top == 0 && has_delimiter) || numeric);
        }
        if names.len() > 2
            && headings.iter().any(|name| Heading::NoMember.fits(name) || Heading::Measure.fits(name))
        {
            return (Some(top), top == 0 || numeric);
        }
        if distinct(known) > 1 && top == 0 && !numeric {
            return (None, false);
        }
        if is_numbered(rest) || (!headings.is_empty() && rest.len() > 3 && names.len() == rest[1].len()) {
            return (Some(top), false);
        }
    }
    let last = (0..table.len()).rfind(|&at| !is_numeric(&table[at]) && !table[..at].contains(&table[at]));
    let is_above_numbers = |&last: &usize| {
        last < tops.min(table.len() - 1)
            && table.iter().any(is_numeric)
            && table[..=last].iter().all(|row| is_wordy(row))
    };
    (last.filter(is_above_numbers), false)
}

/// What to pass over in a table that has rows. If a header is `promised` and none shows, it is the first row.
///
/// `named` is the row that has the columns which the user names. An error continues the first row's place.
pub fn header(
    sample: &Sample,
    promised: bool,
    named: Option<usize>,
    has_columns: bool,
) -> Result<Header, String> {
    let (table, [yes, no]) = (&sample.rows, [true, false].map(|value| argument("header", value)));
    let (mut last, mut sure) =
        named.map_or_else(|| last_header_row(table, sample.has_delimiter), |at| (Some(at), true));
    if last.is_none() && !promised {
        let (names, known) = (&table[0], known_names(table));
        if distinct(&known) < 2 {
            let doubt = doubt_about_first_edge(sample)
                .map(|why| Doubt(0, None, format!("was read as an edge; {why}")));
            return Ok(Header { doubt, ..Header::default() });
        }
        let is_other = |&c: &usize| !known.contains(&&*names[c]) || Heading::NoMember.fits(&names[c]);
        let others: Vec<_> = (0..names.len()).filter(is_other).collect();
        if let Some(name) =
            others.first().map(|&c| &names[c]).filter(|_| !has_columns && others.len() < names.len())
        {
            let (name, without) =
                (given(&**name, format_args!("'{name:.80}'")), leaving_out(&others, names.len()));
            return Err(format!(
                "looks like a header, with a column {name} that may not hold vertices; pass {without} or, if it does, {yes}"
            ));
        }
        (last, sure) = (Some(0), true);
    }
    let (at, is_short) = (last.unwrap_or(0), has_row_names(&table[last.unwrap_or(0)..]));
    let why = format!(
        "was taken for a header, and the edges start below it; if it is an edge, pass {no}, and if not, {yes}"
    );
    let doubt = (!sure && !promised).then_some(Doubt(at, None, why));
    Ok(Header { at: Some(at), has_index: is_short || has_index(&table[at..]), is_short, doubt })
}

/// The row that names the roles in a table of parts, if any, and the doubt about it.
pub fn parts_header(table: &[Row]) -> (Option<usize>, Option<Doubt>) {
    const USUAL: &str =
        r"user|item|film|movie|tag|subject|predicate|relation|object|head|tail|source|target|part\d";
    let width = table[table.len() / 2].len().min(table[table.len() - 1].len());
    let at = table.iter().position(|row| row.len() >= width).unwrap_or(0);
    let (names, body) = (&table[at], body(&table[at..]));
    let columns = || (0..names.len()).map(|c| column(&body, c)).filter(|_| !body.is_empty());
    let recurs = columns().zip(names).any(|(mut cells, name)| cells.any(|cell| cell == name));
    let [yes, no] = [true, false].map(|value| argument("header", value));
    let doubt = |what| {
        Some(Doubt(at, None, format!("was read as {what}; pass {yes} if it is a header, and {no} if not")))
    };
    let is_usual = |name: &&String| pattern!(format!("(?i)^({USUAL})s?([ _]?id)?$")).is_match(name);
    if recurs || names.iter().any(|name| is_value(name)) {
        (None, None)
    } else if columns().any(|mut cells| cells.all(is_value)) || names.iter().filter(is_usual).count() > 1 {
        (Some(at), None)
    } else if columns().any(|cells| 2 * distinct(cells) <= body.len()) {
        (Some(at), doubt("the names of the roles"))
    } else {
        (None, doubt("an edge"))
    }
}

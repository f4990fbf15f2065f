//! Bindings for [`crate::formats::guess`].

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::base::error::Error;
use crate::base::message::place;
use crate::formats::guess::{self, Doubt, Row, Sample};

twin!("hyperdeg._core.guess", guess::Heading as Heading: Edge, Vertex, LikeVertex, Role, Tail, Head, Member, NoMember, Weight, Time, Measure);
twin!("hyperdeg._core.guess", guess::Rival as Rival: Matrix, Counts, Incidences, Directed, Gmt);

/// Python's `Table`, which words the start of a doubt.
type Table<'a, 'py> = &'a Bound<'py, PyAny>;

/// The cells of a table's sample.
fn rows(table: Table) -> PyResult<Vec<Row>> {
    table.getattr("sample")?.extract()
}

/// The cells of all its rows.
fn all_rows(table: Table) -> PyResult<Vec<Row>> {
    table.getattr("rows")?.extract()
}

fn sample(table: Table, rows: Vec<Row>) -> PyResult<Sample> {
    let (whole, lines) = (table.getattr("rows")?, table.getattr("lines")?);
    Ok(Sample {
        widths: (0..rows.len()).map(|at| whole.get_item(at)?.len()).collect::<PyResult<_>>()?,
        lines: (0..rows.len()).map(|at| lines.get_item(at)?.extract()).collect::<PyResult<_>>()?,
        has_delimiter: !table.getattr("delimiter")?.is_none(),
        rows,
    })
}

fn worded(table: Table, doubt: Option<Doubt>) -> PyResult<Option<String>> {
    doubt
        .map(|Doubt(row, cell, why)| Ok(format!("{} {why}", table.call_method1("quote", (row, cell))?)))
        .transpose()
}

/// The columns, from 0, whose names fit a heading.
#[pyfunction]
fn called(names: Vec<String>, heading: Heading) -> Vec<usize> {
    (0..names.len()).filter(|&c| guess::Heading::from(heading).fits(&names[c])).collect()
}

/// The option that reads all columns but `others`.
#[pyfunction]
fn leaving_out(others: Vec<usize>, width: usize) -> String {
    guess::leaving_out(&others, width)
}

/// Whether a cell heads a row or a column of sums.
#[pyfunction]
fn is_total(cell: &str) -> bool {
    guess::is_total(cell)
}

/// How many labels are no numbers, whether those are all slips of numbers, and whether all are digits.
#[pyfunction]
fn count_words(labels: Vec<String>) -> (usize, bool, bool) {
    let words: Vec<_> = labels.iter().filter(|label| !guess::is_number(label)).collect();
    let are_digits = words.iter().all(|word| word.chars().all(char::is_numeric));
    (words.len(), words.iter().all(|word| guess::is_broken_number(word)), are_digits)
}

/// Among the distinct names of numbered edges, the first that is no number.
#[pyfunction]
fn odd_edge(names: Vec<String>) -> Option<String> {
    guess::odd_edge(&names).cloned()
}

/// What a file is and how to convert it, if it is in a format that is only recognized.
#[pyfunction]
fn foreign(head: &[u8], is_all: bool, suffix: &str, is_vouched: bool) -> Option<String> {
    guess::foreign(head, is_all, suffix, is_vouched)
}

/// A value of `Likeness`.
#[pyfunction]
fn likeness(
    rival: Rival,
    table: Table,
    promised: Option<bool>,
    has_columns: bool,
    name: &str,
) -> PyResult<u8> {
    let cells = if rival == Rival::Directed { all_rows(table) } else { rows(table) };
    let found = guess::likeness(rival.into(), &sample(table, cells?)?, promised, has_columns);
    Ok(found.map_err(|why| Error::Input(format!("{} {why}", place(name))))? as u8)
}

/// The last row above the edges, whether there is an index column, whether it lacks a heading, and any doubt.
#[pyfunction]
fn header(
    table: Table,
    promised: bool,
    named: Option<usize>,
    has_columns: bool,
    name: &str,
) -> PyResult<(Option<usize>, bool, bool, Option<String>)> {
    let sample = sample(table, rows(table)?)?;
    let refused =
        |why| Error::Input(format!("{} {why}", place(format_args!("{name}, line {}", sample.lines[0]))));
    let found = guess::header(&sample, promised, named, has_columns).map_err(refused)?;
    Ok((found.at, found.has_index, found.is_short, worded(table, found.doubt)?))
}

/// The row that names the roles of a table of parts, and any doubt.
#[pyfunction]
fn parts_header(table: Table) -> PyResult<(Option<usize>, Option<String>)> {
    let (at, doubt) = guess::parts_header(&rows(table)?);
    Ok((at, worded(table, doubt)?))
}

/// How many rows of a matrix stand above its first vertex, and whether its first column names the rows.
#[pyfunction]
fn header_rows(table: Table, promised: Option<bool>, has_counts: bool) -> PyResult<(usize, bool)> {
    Ok(guess::header_rows(&rows(table)?, promised, has_counts))
}

/// The doubt about the names and the sums in a matrix of counts.
#[pyfunction]
fn counts_doubt(table: Table, above: usize, names: Vec<String>, named: bool) -> PyResult<Option<String>> {
    worded(table, guess::counts_doubt(&rows(table)?, above, &names, named))
}

/// Whether a bare NA is an empty cell in a table that keeps its quotes, and any doubt.
#[pyfunction]
fn gaps(table: Table, has_header: bool) -> PyResult<(bool, Option<String>)> {
    let (is_empty, doubt) = guess::gaps(&all_rows(table)?, has_header);
    Ok((is_empty, worded(table, doubt)?))
}

/// The columns that may hold numbers other than members.
#[pyfunction]
fn suspect_columns(table: Table, names: Vec<String>, has_index: bool) -> PyResult<Vec<usize>> {
    Ok(guess::suspect_columns(&rows(table)?, &names, has_index, table.getattr("is_wide")?.extract()?))
}

/// The doubt about a point that may group thousands.
#[pyfunction]
fn thousands(table: Table) -> PyResult<Option<String>> {
    worded(table, guess::thousands(&rows(table)?))
}

/// Whether `remarks` could find any in a table that starts like this.
#[pyfunction]
fn may_have_remarks(table: Table) -> PyResult<bool> {
    Ok(guess::may_have_remarks(&rows(table)?))
}

/// The doubt about columns of text that may hold no members. `others` are suspect already.
#[pyfunction]
fn remarks(
    table: Table,
    names: Vec<String>,
    others: Vec<usize>,
    has_index: bool,
    missing_is_empty: bool,
) -> PyResult<Option<String>> {
    let mut rows = all_rows(table)?;
    for row in &mut rows {
        row.truncate(row.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        row.iter_mut()
            .filter(|cell| missing_is_empty && guess::is_missing(cell.as_bytes()))
            .for_each(String::clear);
    }
    worded(table, guess::remarks(&rows, &names, &others, has_index))
}

/// Among edges that index `labels`: one of those to doubt, and the words after it.
#[pyfunction]
fn stray(
    labels: Vec<String>,
    members: PyReadonlyArray1<i64>,
    offsets: PyReadonlyArray1<i64>,
    is_all: bool,
) -> PyResult<Option<(String, String)>> {
    let (members, offsets) = (members.as_slice()?, offsets.as_slice()?);
    let edges: Vec<_> = offsets.windows(2).map(|ends| &members[ends[0] as usize..ends[1] as usize]).collect();
    Ok(guess::stray(&labels, &edges, is_all).map(|(stray, why)| (labels[stray].clone(), why)))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    macro_rules! add {
        ($($function:ident),*) => { $(module.add_function(wrap_pyfunction!($function, module)?)?;)* };
    }
    add!(called, leaving_out, is_total, count_words, odd_edge, foreign, likeness, header, parts_header);
    add!(header_rows, counts_doubt, gaps, suspect_columns, thousands, may_have_remarks, remarks, stray);
    module.add_class::<Heading>()?;
    module.add_class::<Rival>()
}

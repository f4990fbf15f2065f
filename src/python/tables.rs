//! Bindings for text as cells, and as nested lists.

use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyString, PyTuple};

use super::job::Job;
use crate::formats::{self, Content, Line, Literal};

/// The rows whose spelling is kept, even where all rows are cut.
const SPELLED_ROWS: usize = 256;

/// The Rust side of Python's `Syntax`.
#[derive(FromPyObject)]
struct Syntax {
    delimiter: Option<char>,
    marks: Vec<String>,
    skip_lines: u64,
    has_values: bool,
    keeps_quotes: bool,
}

/// The fields of Python's `Table` that come from its text.
#[derive(IntoPyObject)]
struct Cut<'py> {
    rows: Bound<'py, PyList>,
    lines: Vec<u64>,
    texts: Bound<'py, PyDict>,
    comments: Bound<'py, PyDict>,
    blanks: Vec<u64>,
    notes: Vec<u64>,
}

impl Cut<'_> {
    fn push(&mut self, line: Line, is_spelled: bool) -> PyResult<()> {
        self.rows.py().check_signals()?;
        match line.content {
            Content::Blank => self.blanks.push(line.number),
            Content::Comment => self.comments.set_item(line.number, line.text.trim())?,
            Content::Row(cells, has_note) => {
                self.rows.append(PyTuple::new(self.rows.py(), cells)?)?;
                self.lines.push(line.number);
                self.notes.extend(has_note.then_some(line.number));
                if is_spelled || has_note {
                    self.texts.set_item(line.number, line.text)?;
                }
            }
        }
        Ok(())
    }
}

/// The rows of `text` or, as a sample in which no quote is an error, only the first `most`.
#[pyfunction]
fn cut<'py>(py: Python<'py>, text: &[u8], syntax: Syntax, most: Option<usize>) -> PyResult<Cut<'py>> {
    let Syntax { delimiter, marks, skip_lines, has_values, keeps_quotes } = syntax;
    let syntax = formats::Syntax { delimiter, marks, skip_lines, has_values, keeps_quotes };
    let (rows, texts, comments) = (PyList::empty(py), PyDict::new(py), PyDict::new(py));
    let mut table = Cut { rows, texts, comments, lines: Vec::new(), blanks: Vec::new(), notes: Vec::new() };
    let text = str::from_utf8(text).map_or_else(|_| String::from_utf8_lossy(text), Into::into);
    let mut outcome = Ok(());
    formats::cut(&text, &syntax, most.is_some(), |line| {
        outcome = table.push(line, table.lines.len() < most.unwrap_or(SPELLED_ROWS));
        outcome.is_ok() && most.is_none_or(|most| table.lines.len() < most)
    })?;
    outcome.map(|()| table)
}

fn to_python(py: Python<'_>, literal: Literal) -> PyResult<Bound<'_, PyAny>> {
    py.check_signals()?;
    Ok(match literal {
        Literal::Text(text) => PyString::new(py, &text).into_any(),
        Literal::List(values) => {
            let values = values.into_iter().map(|value| to_python(py, value));
            PyList::new(py, values.collect::<PyResult<Vec<_>>>()?)?.into_any()
        }
        Literal::Pairs(pairs) => {
            let pairs =
                pairs.into_iter().map(|(key, value)| Ok((to_python(py, key)?, to_python(py, value)?)));
            PyTuple::new(py, pairs.collect::<PyResult<Vec<_>>>()?)?.into_any()
        }
    })
}

/// The values from the byte `start` on: text, lists, and mappings as tuples of pairs.
#[pyfunction]
fn parse_literal<'py>(py: Python<'py>, text: &str, start: usize, job: Job) -> PyResult<Bound<'py, PyAny>> {
    to_python(py, job.run(py, |control| formats::parse_literal(text, start, control))?)
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(cut, module)?)?;
    module.add_function(wrap_pyfunction!(parse_literal, module)?)
}

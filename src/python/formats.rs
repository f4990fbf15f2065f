//! Bindings for [`crate::formats`].

use std::mem::take;

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PySlice;

use super::batch::{LayoutArgument, batch};
use super::job::Job;
use crate::formats::formatter::{Plan, Spelling, Style};
use crate::formats::{Rows, edge_list::EdgeList, incidences::Incidences, json::Id, matrix::Matrix};
use crate::formats::{hif, lists, reader, table};

type Array<'py, T> = Bound<'py, PyArray1<T>>;
type Arrays<'py> = (Array<'py, i64>, Array<'py, i64>);

fn arrays(py: Python<'_>, rows: Rows) -> Arrays<'_> {
    (rows.ids.into_pyarray(py), rows.offsets.into_pyarray(py))
}

fn names(py: Python<'_>, ids: Vec<Id>) -> PyResult<Vec<Py<PyAny>>> {
    let to_python = |id| match id {
        Id::Number(number) => number.into_py_any(py),
        Id::Text(text) => text.into_py_any(py),
    };
    ids.into_iter().map(to_python).collect()
}

/// The Rust side of `hyperdeg._io.formats.dialect.Dialect`.
#[derive(FromPyObject)]
struct Dialect {
    shape: String,
    delimiter: Option<char>,
    skip_lines: u64,
    header: String,
    skip_columns: usize,
    columns: Vec<usize>,
    width: usize,
    labelled: bool,
    missing_is_empty: bool,
    comments: Option<bool>,
}

/// Parses a text file, in pieces that end with a line.
#[pyclass(module = "hyperdeg._core.formats")]
struct Reader(reader::Reader);

#[pymethods]
impl Reader {
    /// For the named format, whose first line counts what follows.
    #[staticmethod]
    fn headed(format: &str) -> PyResult<Self> {
        Ok(Self(reader::Reader::headed(format)?))
    }

    /// For a table of edges, incidences, or zeros and ones.
    #[staticmethod]
    fn table(dialect: Dialect) -> Self {
        let Dialect { skip_lines, skip_columns, columns, labelled, missing_is_empty, comments, .. } = dialect;
        let (delimiter, header) = (dialect.delimiter.map(|sign| sign as u8), dialect.header.into_bytes());
        let table = table::Dialect {
            delimiter,
            skip_lines,
            header,
            skip_columns,
            columns,
            labelled,
            missing_is_empty,
            comments,
        };
        Self(match &*dialect.shape {
            "matrix" => reader::Reader::new(Matrix::new(table, dialect.width)),
            "incidences" => reader::Reader::new(Incidences::new(table)),
            _ => reader::Reader::new(EdgeList::new(table)),
        })
    }

    /// The ids and offsets of the edges that `text` completes.
    fn feed<'py>(&mut self, py: Python<'py>, text: &[u8], job: Job) -> PyResult<Arrays<'py>> {
        job.run(py, |control| self.0.feed(text, control))?;
        Ok(arrays(py, take(&mut self.0.found.rows)))
    }

    /// Ends the file, and gives the edges that waited for that.
    fn finish<'py>(&mut self, py: Python<'py>, job: Job) -> PyResult<Arrays<'py>> {
        job.run(py, |control| self.0.finish(control))?;
        Ok(arrays(py, take(&mut self.0.found.rows)))
    }

    /// The labels first met since the last call, in the order of their ids.
    fn take_labels(&mut self) -> Vec<String> {
        take(&mut self.0.found.labels)
    }

    /// The vertices that the file declares.
    #[getter]
    fn vertices(&self) -> u32 {
        self.0.found.vertices
    }

    /// The incidences that wait for the end of the file.
    #[getter]
    fn waiting(&self) -> usize {
        self.0.found.incidences.count()
    }

    /// Whether weights were passed over.
    #[getter]
    fn weighted(&self) -> bool {
        self.0.found.weighted
    }

    /// A guess that the user must hear of.
    #[getter]
    fn doubt(&self) -> Option<String> {
        self.0.found.doubt.clone()
    }

    /// Whether parsing failed at a field that would do as a label.
    #[getter]
    fn met_label(&self) -> bool {
        self.0.found.met_label
    }
}

/// The edges that a header of the named format promises, if the first lines bear it out; otherwise 0.
#[pyfunction]
fn promised_edges(format: &str, head: &[u8], is_all: bool) -> PyResult<u64> {
    Ok(reader::Reader::headed(format)?.promised_edges(head, is_all))
}

/// Whether a cell of a matrix says that its vertex is in its edge; None if it says neither.
#[pyfunction]
fn mark(cell: &str) -> Option<bool> {
    crate::formats::matrix::mark(cell.as_bytes())
}

type Communities<'py> = (Bound<'py, PyArray1<u32>>, Vec<Py<PyAny>>);
type ParsedHif<'py> = (Arrays<'py>, Vec<Py<PyAny>>, Communities<'py>, (bool, bool, bool), bool);

/// The edges, the node names, their communities, (weighted, directed, simplicial) and whether the nodes are
/// in our order.
#[pyfunction]
fn parse_hif<'py>(py: Python<'py>, text: &[u8], job: Job) -> PyResult<ParsedHif<'py>> {
    let file = job.run(py, |control| hif::parse(text, control))?;
    Ok((
        arrays(py, file.rows),
        names(py, file.nodes)?,
        (PyArray1::from_vec(py, file.communities.0), names(py, file.communities.1)?),
        (file.weighted, file.directed, file.simplicial),
        file.ours,
    ))
}

/// Edges in brackets, and the names that their members index.
#[pyfunction]
fn parse_lists<'py>(py: Python<'py>, text: &[u8], job: Job) -> PyResult<(Arrays<'py>, Vec<Py<PyAny>>)> {
    let (rows, ids) = job.run(py, |control| lists::parse(text, control))?;
    Ok((arrays(py, rows), names(py, ids)?))
}

/// The Rust side of `hyperdeg._io.formats.batch.Batch`.
#[derive(FromPyObject)]
struct Batch<'py> {
    members: PyReadonlyArray1<'py, u32>,
    layout: LayoutArgument<'py>,
}

impl Batch<'_> {
    fn lists(&self) -> PyResult<crate::model::batch::Batch<'_>> {
        batch(&self.members, &self.layout)
    }
}

type Pieces<'py> = PyResult<Vec<Bound<'py, PyAny>>>;

/// Formats batches, with vertices as `tokens` or else as numbers from `first_id`.
///
/// The pieces of text that a call returns are views of one buffer, which the next call overwrites.
#[pyclass(module = "hyperdeg._core.formats")]
struct Formatter {
    spelling: Spelling,
    buffer: Py<PyArray1<u8>>,
}

impl Formatter {
    fn format<'py>(&mut self, batch: &Batch<'py>, style: Style, job: Job) -> Pieces<'py> {
        let (py, plan) = (batch.members.py(), Plan::new(batch.lists()?, &self.spelling, style)?);
        if self.buffer.bind(py).len() < plan.bytes() {
            let larger =
                py.import("numpy")?.call_method1("empty", (plan.bytes() + plan.bytes() / 4, "u1"))?;
            self.buffer = larger.cast_into::<PyArray1<u8>>()?.unbind();
        }
        let buffer = self.buffer.bind(py);
        let mut borrowed = buffer.try_readwrite()?;
        let bytes = borrowed.as_slice_mut()?;
        let stretches = job.run(py, |control| plan.fill(bytes, control))?;
        stretches
            .into_iter()
            .map(|at| buffer.get_item(PySlice::new(py, at.start as isize, at.end as isize, 1)))
            .collect()
    }
}

#[pymethods]
impl Formatter {
    #[new]
    fn new(py: Python, tokens: Option<Vec<String>>, first_id: u8) -> Self {
        let spelling = tokens.map_or(Spelling::From(first_id), Spelling::Tokens);
        Self { spelling, buffer: PyArray1::zeros(py, 0, false).unbind() }
    }

    /// A line a list, padded with zeros to `least` members.
    fn lines<'py>(&mut self, batch: Batch<'py>, delimiter: char, least: usize, job: Job) -> Pieces<'py> {
        self.format(&batch, Style::Line { delimiter: delimiter as u8, least }, job)
    }

    /// A record an incidence: `template` with `{vertex}` and `{edge}` filled in, edges counted from `first`.
    fn pairs<'py>(&mut self, batch: Batch<'py>, template: &str, first: u64, job: Job) -> Pieces<'py> {
        let list_first = template.find("{edge}") < template.find("{vertex}");
        let template = template.replace("{edge}", "{vertex}");
        let mut parts = template.split("{vertex}").map(str::as_bytes);
        let around = std::array::from_fn(|_| parts.next().unwrap_or_default());
        self.format(&batch, Style::Pairs { around, list_first, first }, job)
    }

    /// A row of `width` zeros and ones a list, counted from `first` and named by the tokens.
    fn marks<'py>(
        &mut self,
        batch: Batch<'py>,
        delimiter: char,
        width: usize,
        first: usize,
        job: Job,
    ) -> Pieces<'py> {
        self.format(&batch, Style::Marks { delimiter: delimiter as u8, width, first }, job)
    }
}

/// The edges, or the neighbours, of each of `n` vertices, and their offsets.
#[pyfunction]
fn transpose<'py>(
    batch: Batch<'py>,
    n: usize,
    neighbours: bool,
    job: Job,
) -> PyResult<(Array<'py, u32>, Array<'py, i64>)> {
    let (py, edges) = (batch.members.py(), batch.lists()?);
    let (entries, offsets) =
        job.run(py, |control| crate::formats::transpose::transpose(edges, n, neighbours, control))?;
    Ok((entries.into_pyarray(py), offsets.into_pyarray(py)))
}

/// What `zlib.crc32` gives, with the processor's carry-less multiplication where it has one.
#[pyfunction]
fn crc32(data: PyReadonlyArray1<u8>, value: u32) -> PyResult<u32> {
    let (py, data) = (data.py(), data.as_slice()?);
    let mut hasher = crc32fast::Hasher::new_with_initial(value);
    py.detach(|| hasher.update(data));
    Ok(hasher.finalize())
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Reader>()?;
    module.add_class::<Formatter>()?;
    module.add_function(wrap_pyfunction!(promised_edges, module)?)?;
    module.add_function(wrap_pyfunction!(mark, module)?)?;
    module.add_function(wrap_pyfunction!(parse_hif, module)?)?;
    module.add_function(wrap_pyfunction!(parse_lists, module)?)?;
    module.add_function(wrap_pyfunction!(transpose, module)?)?;
    module.add_function(wrap_pyfunction!(crc32, module)?)
}

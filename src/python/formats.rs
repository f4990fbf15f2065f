//! Bindings for [`crate::formats`].

use std::mem::take;

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyList, PySlice};

use super::batch::{LayoutArgument, batch};
use super::job::Job;
use crate::formats::{self, Id, Plan, Spelling, Style};

type Array<'py, T> = Bound<'py, PyArray1<T>>;

/// Declares the Python twin of an enum in [`crate::formats`].
macro_rules! twin {
    ($name:ident: $($variant:ident),*) => {
        #[pyclass(module = "hyperdeg._core.formats", eq, hash, frozen, from_py_object)]
        #[pyo3(rename_all = "SCREAMING_SNAKE_CASE")]
        #[derive(Clone, Copy, Hash, PartialEq)]
        enum $name {
            $($variant),*
        }

        impl From<$name> for formats::$name {
            fn from(twin: $name) -> Self {
                match twin {
                    $($name::$variant => Self::$variant),*
                }
            }
        }
    };
}

twin!(Headed: Hmetis, Patoh, Pace, Hgf, Metis, Alist, AlistTransposed, Mtx, MtxTransposed, Numbers);
twin!(Shape: Edges, Incidences, Matrix);

/// Edges as a file spells them.
#[pyclass(module = "hyperdeg._core.formats", frozen, get_all)]
struct Rows {
    members: Py<PyArray1<i64>>,
    offsets: Py<PyArray1<i64>>,
}

impl Rows {
    fn new(py: Python, rows: formats::Rows) -> Self {
        Self { members: rows.ids.into_pyarray(py).unbind(), offsets: rows.offsets.into_pyarray(py).unbind() }
    }
}

fn names(py: Python<'_>, ids: Vec<Id>) -> PyResult<Py<PyList>> {
    let to_python = |id| match id {
        Id::Number(number) => number.into_py_any(py),
        Id::Text(text) => text.into_py_any(py),
    };
    Ok(PyList::new(py, ids.into_iter().map(to_python).collect::<PyResult<Vec<_>>>()?)?.unbind())
}

/// The Rust side of Python's `Dialect`.
#[derive(FromPyObject)]
struct Dialect {
    shape: Shape,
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
struct Reader(formats::Reader);

#[pymethods]
impl Reader {
    /// For a format that needs no dialect.
    #[staticmethod]
    fn headed(format: Headed) -> Self {
        Self(formats::Reader::headed(format.into()))
    }

    /// For a table.
    #[staticmethod]
    fn table(dialect: Dialect) -> Self {
        let table = formats::Dialect {
            delimiter: dialect.delimiter.map(|sign| sign as u8),
            skip_lines: dialect.skip_lines,
            header: dialect.header.into_bytes(),
            skip_columns: dialect.skip_columns,
            columns: dialect.columns,
            width: dialect.width,
            labelled: dialect.labelled,
            missing_is_empty: dialect.missing_is_empty,
            comments: dialect.comments,
        };
        Self(formats::Reader::table(dialect.shape.into(), table))
    }

    /// The edges that `text` completes.
    fn feed(&mut self, py: Python, text: &[u8], job: Job) -> PyResult<Rows> {
        job.run(py, |control| self.0.feed(text, control))?;
        Ok(Rows::new(py, take(&mut self.0.found.rows)))
    }

    /// Ends the file, and gives the edges that waited for that.
    fn finish(&mut self, py: Python, job: Job) -> PyResult<Rows> {
        job.run(py, |control| self.0.finish(control))?;
        Ok(Rows::new(py, take(&mut self.0.found.rows)))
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

    /// What the file calls the vertex that is 0 in the rows.
    #[getter]
    fn first_id(&self) -> u8 {
        self.0.found.first_id
    }

    /// The incidences that wait for the end of the file.
    #[getter]
    fn waiting(&self) -> usize {
        self.0.found.waiting()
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

/// The edges that a header of this format promises, if the first lines bear it out; otherwise 0.
#[pyfunction]
fn promised_edges(format: Headed, head: &[u8], is_all: bool) -> u64 {
    formats::Reader::headed(format.into()).promised_edges(head, is_all)
}

/// Whether a cell of a matrix says that its vertex is in its edge; None if it says neither.
#[pyfunction]
fn mark(cell: &str) -> Option<bool> {
    formats::mark(cell.as_bytes())
}

/// The twin of [`formats::Hif`].
#[pyclass(module = "hyperdeg._core.formats", frozen, get_all)]
struct Hif {
    rows: Py<Rows>,
    nodes: Py<PyList>,
    community_numbers: Py<PyArray1<u32>>,
    community_names: Py<PyList>,
    weighted: bool,
    directed: bool,
    simplicial: bool,
    ours: bool,
}

#[pyfunction]
fn parse_hif(py: Python, text: &[u8], job: Job) -> PyResult<Hif> {
    let file = job.run(py, |control| formats::parse_hif(text, control))?;
    Ok(Hif {
        rows: Py::new(py, Rows::new(py, file.rows))?,
        nodes: names(py, file.nodes)?,
        community_numbers: file.communities.0.into_pyarray(py).unbind(),
        community_names: names(py, file.communities.1)?,
        weighted: file.weighted,
        directed: file.directed,
        simplicial: file.simplicial,
        ours: file.ours,
    })
}

/// Edges in brackets, and the names that their members index.
#[pyclass(module = "hyperdeg._core.formats", frozen, get_all)]
struct Lists {
    rows: Py<Rows>,
    names: Py<PyList>,
}

#[pyfunction]
fn parse_lists(py: Python, text: &[u8], job: Job) -> PyResult<Lists> {
    let (rows, ids) = job.run(py, |control| formats::parse_lists(text, control))?;
    Ok(Lists { rows: Py::new(py, Rows::new(py, rows))?, names: names(py, ids)? })
}

/// The Rust side of Python's `Record`.
#[derive(FromPyObject)]
struct Record {
    before: String,
    between: String,
    after: String,
    edge_first: bool,
}

/// The Rust side of Python's `Batch`.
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

    /// A record an incidence, with edges counted from `first`.
    fn pairs<'py>(&mut self, batch: Batch<'py>, record: Record, first: u64, job: Job) -> Pieces<'py> {
        let around = [&record.before, &record.between, &record.after].map(|text| text.as_bytes());
        self.format(&batch, Style::Pairs { around, list_first: record.edge_first, first }, job)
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
    let (entries, offsets) = job.run(py, |control| formats::transpose(edges, n, neighbours, control))?;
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
    module.add_class::<Headed>()?;
    module.add_class::<Shape>()?;
    module.add_class::<Rows>()?;
    module.add_class::<Hif>()?;
    module.add_class::<Lists>()?;
    module.add_class::<Reader>()?;
    module.add_class::<Formatter>()?;
    module.add_function(wrap_pyfunction!(promised_edges, module)?)?;
    module.add_function(wrap_pyfunction!(mark, module)?)?;
    module.add_function(wrap_pyfunction!(parse_hif, module)?)?;
    module.add_function(wrap_pyfunction!(parse_lists, module)?)?;
    module.add_function(wrap_pyfunction!(transpose, module)?)?;
    module.add_function(wrap_pyfunction!(crc32, module)?)
}

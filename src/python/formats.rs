//! Bindings for [`crate::formats`].

use std::mem::take;

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1, PyUntypedArrayMethods};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyList, PySlice};

use super::batch::{LayoutArgument, batch};
use super::job::Job;
use crate::formats::{self, Id, Plan, Spelling, Style, Weights};

type Array<'py, T> = Bound<'py, PyArray1<T>>;

twin!("hyperdeg._core.formats", formats::Headed as Headed: Hmetis, Patoh, Pace, Hgf, Metis, Alist, AlistTransposed, Mtx, MtxTransposed, Numbers, Cnf, Tensor);
twin!("hyperdeg._core.formats", formats::Shape as Shape: Edges, Incidences, Matrix, Counts, Konect, Gmt, Directed, Roles, Parts);
twin!("hyperdeg._core.formats", formats::BothWays as BothWays: Keep, Doubt, Merge);

/// Edges as a file spells them.
#[pyclass(module = "hyperdeg._core.formats", frozen, get_all)]
struct Rows {
    members: Py<PyArray1<i64>>,
    offsets: Py<PyArray1<i64>>,
    roles: Option<Py<PyArray1<u8>>>,
    role_names: Vec<String>,
    edge_weights: Option<Py<PyAny>>,
    vertex_weights: Option<Py<PyAny>>,
    labels: Option<Py<PyList>>,
}

/// Integers if all are whole, and nothing if there are none.
fn weights(py: Python, values: Vec<f64>) -> Option<Py<PyAny>> {
    let whole: Option<Vec<_>> = values.iter().map(|&value| formats::whole_float(value)).collect();
    (!values.is_empty()).then(|| match whole {
        Some(whole) => whole.into_pyarray(py).into_any().unbind(),
        None => values.into_pyarray(py).into_any().unbind(),
    })
}

impl Rows {
    fn new(py: Python, rows: formats::Rows, role_names: &[String]) -> PyResult<Self> {
        let has_roles = !role_names.is_empty() && rows.roles.len() == rows.ids.len();
        Ok(Self {
            members: rows.ids.into_pyarray(py).unbind(),
            offsets: rows.offsets.into_pyarray(py).unbind(),
            roles: has_roles.then(|| rows.roles.into_pyarray(py).unbind()),
            role_names: role_names.to_vec(),
            edge_weights: weights(py, rows.edge_weights),
            vertex_weights: weights(py, rows.vertex_weights),
            labels: rows.labels.map(|labels| PyList::new(py, labels).map(Bound::unbind)).transpose()?,
        })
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
    roles: Vec<String>,
    quotes_bind: bool,
    both_ways: BothWays,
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
            roles: dialect.roles,
            quotes_bind: dialect.quotes_bind,
            both_ways: dialect.both_ways.into(),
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
        Rows::new(py, take(&mut self.0.found.rows), &self.0.found.role_names)
    }

    /// Ends the file, and gives the edges that waited for that.
    fn finish(&mut self, py: Python, job: Job) -> PyResult<Rows> {
        job.run(py, |control| self.0.finish(control))?;
        Rows::new(py, take(&mut self.0.found.rows), &self.0.found.role_names)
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

    /// What was passed over, in words.
    #[getter]
    fn left_out(&self) -> Vec<&'static str> {
        let found = &self.0.found;
        found.weighted.then_some("weights").into_iter().chain(found.left_out.iter().copied()).collect()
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

/// The edges that a header of this format promises, if the first lines bear it out.
#[pyfunction]
fn promised_edges(format: Headed, head: &[u8], is_all: bool) -> Option<u64> {
    formats::Reader::headed(format.into()).promised_edges(head, is_all)
}

/// The twin of [`formats::Hif`].
#[pyclass(module = "hyperdeg._core.formats", frozen, get_all)]
struct Hif {
    rows: Py<Rows>,
    nodes: Py<PyList>,
    community_numbers: Py<PyArray1<u32>>,
    community_names: Py<PyList>,
    left_out: Vec<&'static str>,
    simplicial: bool,
    ours: bool,
}

#[pyfunction]
fn parse_hif(py: Python, text: &[u8], job: Job) -> PyResult<Hif> {
    let file = job.run(py, |control| formats::parse_hif(text, control))?;
    Ok(Hif {
        rows: Py::new(py, Rows::new(py, file.rows, &file.role_names)?)?,
        nodes: names(py, file.nodes)?,
        community_numbers: file.communities.0.into_pyarray(py).unbind(),
        community_names: names(py, file.communities.1)?,
        left_out: file.left_out,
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
    Ok(Lists { rows: Py::new(py, Rows::new(py, rows, &[])?)?, names: names(py, ids)? })
}

/// The Rust side of Python's `Record`.
#[derive(FromPyObject)]
struct Record {
    before: String,
    between: String,
    after: Vec<String>,
    edge_first: bool,
}

/// The Rust side of Python's `Batch`.
#[derive(FromPyObject)]
struct Batch<'py> {
    members: PyReadonlyArray1<'py, u32>,
    layout: LayoutArgument<'py>,
    roles: Option<PyReadonlyArray1<'py, u8>>,
    edge_weights: Option<Numbers<'py>>,
}

impl Batch<'_> {
    fn lists(&self) -> PyResult<crate::model::batch::Batch<'_>> {
        let roles = self.roles.as_ref().map(|roles| roles.as_slice()).transpose()?;
        Ok(batch(&self.members, &self.layout)?.with_roles(roles)?)
    }

    fn weights(&self) -> PyResult<Option<Weights<'_>>> {
        self.edge_weights.as_ref().map(Numbers::weights).transpose()
    }
}

#[derive(FromPyObject)]
enum Numbers<'py> {
    Whole(PyReadonlyArray1<'py, i64>),
    Real(PyReadonlyArray1<'py, f64>),
}

impl Numbers<'_> {
    fn weights(&self) -> PyResult<Weights<'_>> {
        Ok(match self {
            Self::Whole(numbers) => Weights::Whole(numbers.as_slice()?),
            Self::Real(numbers) => Weights::Real(numbers.as_slice()?),
        })
    }
}

#[derive(FromPyObject)]
enum Column<'py> {
    Fixed(String),
    Numbers(Numbers<'py>),
    Texts(Vec<String>),
}

/// Text with a row for each item of the lists and arrays among `columns`. A string stands in every row.
#[pyfunction]
#[pyo3(signature = (*columns))]
fn spell_columns<'py>(py: Python<'py>, columns: Vec<Column<'py>>) -> PyResult<Array<'py, u8>> {
    let columns = columns.iter().map(|column| {
        Ok(match column {
            Column::Fixed(text) => formats::Column::Fixed(text),
            Column::Numbers(numbers) => formats::Column::Numbers(numbers.weights()?),
            Column::Texts(texts) => formats::Column::Texts(texts),
        })
    });
    let columns = columns.collect::<PyResult<Vec<_>>>()?;
    Ok(py.detach(|| formats::spell_columns(&columns))?.into_pyarray(py))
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

    /// A line a list, after its weight if it has one.
    fn weighted<'py>(&mut self, batch: Batch<'py>, job: Job) -> Pieces<'py> {
        let plain = Style::Line { delimiter: b' ', least: 0 };
        self.format(&batch, batch.weights()?.map_or(plain, Style::Weighted), job)
    }

    /// A line a directed edge, whose senders have the role `tail`.
    fn sides<'py>(&mut self, batch: Batch<'py>, tail: u8, job: Job) -> Pieces<'py> {
        self.format(&batch, Style::Sides(tail), job)
    }

    /// A line a clause, whose negated variables have the role `negative`.
    fn clauses<'py>(&mut self, batch: Batch<'py>, negative: u8, job: Job) -> Pieces<'py> {
        self.format(&batch, Style::Clause(negative), job)
    }

    /// A line an entry of a tensor, whose modes begin at the vertices `starts`.
    fn entries<'py>(&mut self, batch: Batch<'py>, starts: Vec<u32>, job: Job) -> Pieces<'py> {
        self.format(&batch, Style::Entry { starts: &starts, values: batch.weights()? }, job)
    }

    /// A record an incidence, with edges by their `names`, or else counted from `first`.
    fn pairs<'py>(
        &mut self,
        batch: Batch<'py>,
        record: Record,
        first: u64,
        names: Option<Vec<String>>,
        job: Job,
    ) -> Pieces<'py> {
        let (around, after) = ([&record.before, &record.between].map(|text| text.as_bytes()), &record.after);
        let style =
            Style::Pairs { around, after, names: names.as_deref(), list_first: record.edge_first, first };
        self.format(&batch, style, job)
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
    module.add_class::<BothWays>()?;
    module.add_class::<Rows>()?;
    module.add_class::<Hif>()?;
    module.add_class::<Lists>()?;
    module.add_class::<Reader>()?;
    module.add_class::<Formatter>()?;
    module.add_function(wrap_pyfunction!(promised_edges, module)?)?;
    module.add_function(wrap_pyfunction!(parse_hif, module)?)?;
    module.add_function(wrap_pyfunction!(parse_lists, module)?)?;
    module.add_function(wrap_pyfunction!(spell_columns, module)?)?;
    module.add_function(wrap_pyfunction!(transpose, module)?)?;
    module.add_function(wrap_pyfunction!(crc32, module)?)
}

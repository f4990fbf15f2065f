//! Bindings for [`crate::formats`].

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;

use super::job::Job;
use crate::formats::{Rows, edge_list, formatter::Spelling, hif, hmetis, json::Id};

type Arrays<'py> = (Bound<'py, PyArray1<i64>>, Bound<'py, PyArray1<i64>>);

fn arrays(py: Python<'_>, rows: Rows) -> Arrays<'_> {
    (rows.ids.into_pyarray(py), rows.offsets.into_pyarray(py))
}

/// Parses an edge list, in pieces that end with a line.
#[pyclass(module = "hyperdeg._core.formats")]
struct EdgeListParser(edge_list::EdgeListParser);

#[pymethods]
impl EdgeListParser {
    #[new]
    fn new(delimiter: Option<u8>, skip_lines: u64, skip_columns: usize, labelled: bool) -> Self {
        Self(edge_list::EdgeListParser::new(delimiter, skip_lines, skip_columns, labelled))
    }

    /// The ids and offsets of the edges in `text`.
    fn feed<'py>(&mut self, py: Python<'py>, text: &[u8], job: Job) -> PyResult<Arrays<'py>> {
        Ok(arrays(py, job.run(py, |control| self.0.feed(text, control))?))
    }

    /// Whether parsing failed at a field that would do as a label.
    fn met_label(&self) -> bool {
        self.0.met_label()
    }

    /// The labels first met since the last call, in the order of their ids.
    fn take_labels(&mut self) -> Vec<String> {
        self.0.take_labels()
    }
}

/// Parses an hMETIS file, in pieces that end with a line.
#[pyclass(module = "hyperdeg._core.formats")]
struct HmetisParser(hmetis::HmetisParser);

#[pymethods]
impl HmetisParser {
    #[new]
    fn new() -> Self {
        Self(hmetis::HmetisParser::default())
    }

    /// The vertices and offsets of the edges in `text`.
    fn feed<'py>(&mut self, py: Python<'py>, text: &[u8], job: Job) -> PyResult<Arrays<'py>> {
        Ok(arrays(py, job.run(py, |control| self.0.feed(text, control))?))
    }

    /// Once the header is read: its edges and vertices, whether there are weights, and the lines still due.
    fn header(&self) -> Option<(u64, u32, bool, u64)> {
        let header = self.0.header()?;
        let due = header.lines().saturating_sub(self.0.lines_read());
        Some((header.edges, header.vertices, header.edge_weights || header.vertex_weights, due))
    }
}

type ParsedHif<'py> = (Arrays<'py>, Vec<Py<PyAny>>, (bool, bool, bool), bool);

/// The edges, the node names, (weighted, directed, simplicial) and whether we wrote the file.
#[pyfunction]
fn parse_hif<'py>(py: Python<'py>, text: &[u8], job: Job) -> PyResult<ParsedHif<'py>> {
    let file = job.run(py, |control| hif::parse(text, control))?;
    let to_python = |id| match id {
        Id::Number(number) => number.into_py_any(py),
        Id::Text(text) => text.into_py_any(py),
    };
    let nodes = file.nodes.into_iter().map(to_python).collect::<PyResult<_>>()?;
    Ok((arrays(py, file.rows), nodes, (file.weighted, file.directed, file.simplicial), file.ours))
}

/// Formats edges, with vertices as `tokens` or else as numbers from `first_id`.
#[pyclass(frozen, module = "hyperdeg._core.formats")]
struct Formatter(Spelling);

#[pymethods]
impl Formatter {
    #[new]
    fn new(tokens: Option<Vec<String>>, first_id: u64) -> Self {
        Self(tokens.map_or(Spelling::From(first_id), Spelling::Tokens))
    }

    /// One line an edge.
    fn lines(
        &self,
        members: PyReadonlyArray1<u32>,
        offsets: PyReadonlyArray1<i64>,
        delimiter: u8,
        job: Job,
    ) -> PyResult<Vec<Vec<u8>>> {
        let (py, members, offsets) = (members.py(), members.as_slice()?, offsets.as_slice()?);
        job.run(py, |control| self.0.lines(members, offsets, delimiter, control))
    }

    /// One HIF record an incidence, each after a comma.
    fn incidences(
        &self,
        members: PyReadonlyArray1<u32>,
        offsets: PyReadonlyArray1<i64>,
        first_edge: u64,
        job: Job,
    ) -> PyResult<Vec<Vec<u8>>> {
        let (py, members, offsets) = (members.py(), members.as_slice()?, offsets.as_slice()?);
        job.run(py, |control| self.0.incidences(members, offsets, first_edge, control))
    }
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
    module.add_class::<EdgeListParser>()?;
    module.add_class::<HmetisParser>()?;
    module.add_class::<Formatter>()?;
    module.add_function(wrap_pyfunction!(parse_hif, module)?)?;
    module.add_function(wrap_pyfunction!(crc32, module)?)
}

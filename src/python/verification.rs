//! Bindings for [`crate::verification`].

use std::collections::BTreeMap;
use std::path::PathBuf;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use super::batch::{LayoutArgument, batch};
use super::job::{Job, isa};
use super::sequences::Ranking;
use crate::verification::{self, Communities, Room, Shuffled, Wanted};

#[derive(FromPyObject)]
enum WantedArgument<'py> {
    Listed(PyReadonlyArray1<'py, i64>),
    Shuffled(Bound<'py, Ranking>, usize),
    Histogram(Vec<(u64, u64)>),
}

fn shuffled(ranking: &Bound<Ranking>) -> PyResult<Shuffled> {
    Shuffled::new(&ranking.get().histogram, &ranking.get().order, isa()?)
        .ok_or_else(|| PyValueError::new_err("the ranking is not shuffled"))
}

/// The first vertex of positive degree in a shuffled ranking, and the one after the last.
#[pyfunction]
fn span(ranking: Bound<Ranking>, job: Job) -> PyResult<(usize, usize)> {
    let degrees = shuffled(&ranking)?;
    job.run(ranking.py(), |control| degrees.span(control))
}

/// Counts of faults, with a few examples of each.
#[pyclass(frozen, get_all, module = "hyperdeg._core.verification")]
struct Findings {
    sizes: BTreeMap<usize, u64>,
    loops: u64,
    loop_examples: Vec<(u64, u32)>,
    parallel_edges: u64,
    parallel_examples: Vec<Vec<u32>>,
    wrong_degrees: u64,
    degree_examples: Vec<(usize, u64, u64)>,
    strangers: u64,
    stranger_examples: Vec<(u64, u32)>,
}

/// Takes edges batch by batch, until `finish` or `close`.
#[pyclass(module = "hyperdeg._core.verification")]
struct Verifier(Option<verification::Verifier>);

fn closed() -> PyErr {
    PyRuntimeError::new_err("the verifier is closed")
}

#[pymethods]
impl Verifier {
    /// Without `n`, the degrees are not checked.
    #[new]
    fn new(
        n: Option<usize>,
        usual_size: usize,
        incidences: usize,
        memory: usize,
        cache: usize,
        folder: PathBuf,
        allow_parallel: bool,
    ) -> Self {
        let room = Room { memory, cache, folder };
        let verifier = verification::Verifier::new(n.unwrap_or(0), usual_size, incidences, room);
        let verifier = verifier.seek_parallel(!allow_parallel);
        Self(Some(if n.is_some() { verifier } else { verifier.ignore_degrees() }))
    }

    fn add(&mut self, members: PyReadonlyArray1<u32>, layout: LayoutArgument, job: Job) -> PyResult<()> {
        let (verifier, batch) = (self.0.as_mut().ok_or_else(closed)?, batch(&members, &layout)?);
        job.run(members.py(), |control| verifier.add(batch, control))
    }

    fn finish(&mut self, py: Python, wanted: WantedArgument, job: Job) -> PyResult<Findings> {
        let verifier = self.0.take().ok_or_else(closed)?;
        let keyed;
        let wanted = match &wanted {
            WantedArgument::Shuffled(ranking, first) => {
                keyed = shuffled(ranking)?;
                Wanted::Shuffled(&keyed, *first)
            }
            WantedArgument::Listed(degrees) => Wanted::Listed(degrees.as_slice()?),
            WantedArgument::Histogram(runs) => Wanted::Histogram(runs),
        };
        let found = job.run(py, |control| verifier.finish(wanted, control))?;
        Ok(Findings {
            sizes: found.seen.sizes,
            loops: found.seen.loops,
            loop_examples: found.seen.loop_examples,
            parallel_edges: found.parallel_edges,
            parallel_examples: found.parallel_examples,
            wrong_degrees: found.wrong_degrees.count,
            degree_examples: found.wrong_degrees.examples,
            strangers: found.strangers,
            stranger_examples: found.seen.stranger_examples,
        })
    }

    /// Frees the memory and the disk now; a traceback could keep this object alive for long.
    fn close(&mut self) {
        self.0 = None;
    }
}

/// The first two edges that equal each of the sorted `targets`.
#[pyfunction]
fn locate(
    members: PyReadonlyArray1<u32>,
    layout: LayoutArgument,
    targets: Vec<Vec<u32>>,
    job: Job,
) -> PyResult<Vec<Vec<usize>>> {
    let batch = batch(&members, &layout)?;
    job.run(members.py(), |control| verification::locate(batch, &targets, control))
}

/// The number of edges in no community, where `communities` begins with that of the vertex `first`.
#[pyfunction]
fn count_outside(
    members: PyReadonlyArray1<u32>,
    layout: LayoutArgument,
    communities: PyReadonlyArray1<u32>,
    first: u32,
    strict: bool,
    job: Job,
) -> PyResult<u64> {
    let (batch, of) = (batch(&members, &layout)?, communities.as_slice()?);
    job.run(members.py(), |control| Communities { of, first, strict }.count_outside(batch, control))
}

/// Whether two lists of sorted edges differ only in their order.
#[pyfunction]
fn same_edges(
    py: Python,
    edges: super::batch::EdgesArgument,
    others: super::batch::EdgesArgument,
    job: Job,
) -> PyResult<bool> {
    let (a, b) = (edges.batch()?, others.batch()?);
    job.run(py, |control| verification::same_edges(a, b, control))
}

/// How often each two of 256 groups of vertices share an edge, row by row.
#[pyfunction]
fn contacts<'py>(
    members: PyReadonlyArray1<'py, u32>,
    layout: LayoutArgument,
    groups: PyReadonlyArray1<u8>,
    job: Job,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let (batch, groups) = (batch(&members, &layout)?, groups.as_slice()?);
    let table = job.run(members.py(), |control| verification::contacts(batch, groups, control))?;
    Ok(PyArray1::from_vec(members.py(), table))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Findings>()?;
    module.add_class::<Verifier>()?;
    module.add_function(wrap_pyfunction!(contacts, module)?)?;
    module.add_function(wrap_pyfunction!(count_outside, module)?)?;
    module.add_function(wrap_pyfunction!(same_edges, module)?)?;
    module.add_function(wrap_pyfunction!(span, module)?)?;
    module.add_function(wrap_pyfunction!(locate, module)?)
}

//! Bindings for [`crate::reorder`].

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::batch::EdgesArgument;
use super::job::Job;
use super::verification::RoomArgument;
use crate::base::random::Seed;
use crate::reorder::{self, LEAF, Shape};

/// Consecutive shuffled edges. What they do not have is empty.
#[pyclass(frozen, get_all, module = "hyperdeg._core.reorder")]
struct Piece {
    members: Py<PyArray1<u32>>,
    offsets: Py<PyArray1<i64>>,
    roles: Py<PyArray1<u8>>,
    weights: Py<PyArray1<u64>>,
}

/// Takes all edges, and then hands them out in another order, until `close`.
#[pyclass(module = "hyperdeg._core.reorder")]
struct Shuffler(Option<reorder::Shuffler>);

impl Shuffler {
    fn open(&mut self) -> PyResult<&mut reorder::Shuffler> {
        self.0.as_mut().ok_or_else(|| PyRuntimeError::new_err("the shuffler is closed"))
    }
}

#[pymethods]
impl Shuffler {
    /// Each `shard` has an order of its own; the whole is shard 0.
    #[new]
    fn new(
        size: Option<usize>,
        has_roles: bool,
        has_weights: bool,
        seed: u128,
        shard: u64,
        room: RoomArgument,
    ) -> Self {
        let (shape, seed) = (Shape { size, has_roles, has_weights }, Seed(seed).derive("edge order", shard));
        Self(Some(reorder::Shuffler::new(shape, seed, LEAF, room.into())))
    }

    /// `weights` are the bits of each edge's.
    fn add(
        &mut self,
        py: Python,
        edges: EdgesArgument,
        weights: Option<PyReadonlyArray1<u64>>,
        job: Job,
    ) -> PyResult<()> {
        let weights = weights.as_ref().map_or(Ok(&[][..]), |weights| weights.as_slice())?;
        let (shuffler, batch) = (self.open()?, edges.batch()?);
        job.run(py, |control| shuffler.add(batch, weights, control))
    }

    /// Up to `count` edges from edge `first` on, and at least one if there is any.
    fn read(&mut self, py: Python, first: u64, count: usize, job: Job) -> PyResult<Piece> {
        let shuffler = self.open()?;
        let edges = job.run(py, |control| shuffler.read(first, count, control))?;
        Ok(Piece {
            members: edges.members.into_pyarray(py).unbind(),
            offsets: edges.offsets.into_pyarray(py).unbind(),
            roles: edges.roles.into_pyarray(py).unbind(),
            weights: edges.weights.into_pyarray(py).unbind(),
        })
    }

    /// Frees the memory and the disk now; a traceback could keep this object alive for long.
    fn close(&mut self) {
        self.0 = None;
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Piece>()?;
    module.add_class::<Shuffler>()
}

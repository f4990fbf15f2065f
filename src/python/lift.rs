//! Bindings for [enlarging](crate::blocks::lift).

use numpy::IntoPyArray;
use pyo3::prelude::*;

use super::batch::EdgesArgument;
use super::job::{Job, isa};
use super::sequences::Array;
use crate::base::memory::zeros;
use crate::base::random::Seed;
use crate::base::work::Work;
use crate::blocks::{Blocks, Setting, driver, lift};
use crate::permute::order::Order;

#[derive(FromPyObject)]
struct Original {
    num_vertices: u32,
}

/// The Rust side of `hyperdeg._verbs.lift.Enlargement`.
#[derive(FromPyObject)]
struct Enlargement<'py> {
    flat: EdgesArgument<'py>,
    original: Original,
    times: u64,
    key: u128,
    shuffle_vertices: bool,
    block_edges: u64,
}

/// An enlarged hypergraph in chunks.
#[pyclass(frozen, module = "hyperdeg._core.lift")]
struct Lift {
    lift: lift::Lift,
    order: Order,
    /// The number of chunks.
    #[pyo3(get)]
    num_chunks: u64,
}

impl Lift {
    fn block(&self, chunk: u64) -> u64 {
        self.lift.chunk_start(chunk, self.num_chunks)
    }
}

#[pymethods]
impl Lift {
    #[new]
    fn new(py: Python, asked: Enlargement, chunk_incidences: u64, job: Job) -> PyResult<Self> {
        let Enlargement { original: Original { num_vertices: n }, times, block_edges, .. } = asked;
        let (seed, edges) = (Seed(asked.key), asked.flat.batch()?);
        let shuffled = (asked.shuffle_vertices && n > 0).then(|| Order::shuffled(u64::from(n) * times, seed));
        let order = shuffled.unwrap_or_default();
        let setting = Setting { order: order.clone(), block_edges, isa: isa()?, ..Setting::new(seed) };
        let lift = job.run(py, |control| lift::Lift::new(edges, n, times, setting, control))?;
        Ok(Self { num_chunks: lift.num_chunks(chunk_incidences), lift, order })
    }

    /// Whether the largest component has no cycle, so that its copies stay apart.
    #[getter]
    fn is_tree(&self) -> bool {
        self.lift.is_tree
    }

    /// The number of edges before a chunk.
    fn edges_before(&self, chunk: u64) -> u64 {
        self.lift.edges_before(self.block(chunk))
    }

    /// The members of a range of chunks. Progress is in incidences, if the range is all.
    fn members<'py>(&self, py: Python<'py>, start: u64, stop: u64, job: Job) -> PyResult<Array<'py, u32>> {
        let (edges, _) = job.run(py, |control| match (start, stop) == (0, self.num_chunks) {
            true => driver::list_all(&self.lift, control),
            false => driver::list(&self.lift, self.block(start)..self.block(stop), control),
        })?;
        Ok(edges.members.into_pyarray(py))
    }

    /// The offsets of a range of edges.
    fn offsets<'py>(&self, py: Python<'py>, start: u64, stop: u64, job: Job) -> PyResult<Array<'py, i64>> {
        Ok(job.run(py, |control| self.lift.offsets(start..stop, control))?.into_pyarray(py))
    }

    /// For each of a range of vertices, the one of the `n` originals that it copies.
    fn originals<'py>(
        &self,
        py: Python<'py>,
        start: u32,
        stop: u32,
        n: u32,
        job: Job,
    ) -> PyResult<Array<'py, u32>> {
        let originals = job.run(py, |control| {
            let (mut vertices, work) = (zeros((stop - start) as usize)?, &mut Work::new(control));
            for (first, part) in (start as usize..).step_by(1 << 14).zip(vertices.chunks_mut(1 << 14)) {
                work.spend(part.len())?;
                match self.order {
                    Order::Ranked => part.iter_mut().zip(first..).for_each(|(slot, own)| *slot = own as u32),
                    _ => self.order.unshuffle(isa()?, first, part),
                }
                part.iter_mut().for_each(|vertex| *vertex %= n);
            }
            Ok(vertices)
        })?;
        Ok(originals.into_pyarray(py))
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Lift>()
}

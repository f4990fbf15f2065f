//! Bindings for [`crate::uniform`].

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use super::batch::{LayoutArgument, batch};
use super::job::{Job, isa};
use super::sequences::Array;
use crate::base::random::Seed;
use crate::base::work::Work;
use crate::model::batch::Layout;
use crate::model::edges::Edges;
use crate::uniform::chain::BLOCK_BALLS;
use crate::uniform::{self, Draw};

/// The members, the chain's (steps, accepted moves, those needed), and the edges shared with the original.
type Sample<'py> = (Array<'py, u32>, Option<(u64, u64, Option<u64>)>, u64);

/// Draws hypergraphs with the degrees and sizes of one of which it keeps a copy.
#[pyclass(frozen, module = "hyperdeg._core.uniform")]
struct NullModel {
    model: uniform::NullModel,
    num_edges: u64,
}

#[pymethods]
impl NullModel {
    /// None if the hypergraph has an empty edge, a loop, or a parallel edge that is not allowed.
    #[staticmethod]
    fn of(
        members: PyReadonlyArray1<u32>,
        layout: LayoutArgument,
        n: usize,
        allow_parallel: bool,
        block_balls: u64,
        job: Job,
    ) -> PyResult<Option<Self>> {
        let (py, layout, members) = (members.py(), batch(&members, &layout)?.layout(), members.as_slice()?);
        job.run(py, |control| {
            let edges = match layout {
                Layout::Uniform(k) => {
                    Edges::copied([(k, (members.len() / k) as u64)].into_iter().collect(), members, control)?
                }
                Layout::Offsets(offsets) => Edges::from_offsets(members, offsets, control)?,
            };
            let num_edges = edges.sizes.num_edges();
            if edges.sizes.iter().any(|class| class.0 == 0) {
                return Ok(None);
            }
            let model = uniform::NullModel::new(edges, n, !allow_parallel, block_balls, isa()?, control)?;
            Ok(model.map(|model| Self { model, num_edges }))
        })
    }

    /// One sample for each seed, with its sizes in the order of `offsets`. Several take a thread each.
    fn sample<'py>(
        &self,
        py: Python<'py>,
        seeds: Vec<u128>,
        method: &str,
        steps: Option<u64>,
        offsets: Option<PyReadonlyArray1<i64>>,
        job: Job,
    ) -> PyResult<Vec<Sample<'py>>> {
        let method = match method {
            "exact" => Draw::Exact,
            "chain" => Draw::Chain(steps),
            _ => Draw::Auto,
        };
        let offsets = offsets.as_ref().map(|offsets| offsets.as_slice()).transpose()?;
        let samples = job.run(py, |control| {
            let each = &control.alone_if(seeds.len() > 1);
            control.map(
                seeds,
                || (),
                |(), seed| {
                    let uniform::Sample { edges, chain, shared } =
                        self.model.sample(method, Seed(seed), self.num_edges, each)?;
                    let members = match offsets {
                        Some(offsets) => edges.into_order(offsets, &mut Work::new(each))?,
                        None => edges.members,
                    };
                    Ok((members, chain.map(|run| (run.steps, run.accepted, run.needed)), shared))
                },
            )
        })?;
        Ok(samples
            .into_iter()
            .map(|(members, chain, shared)| (members.into_pyarray(py), chain, shared))
            .collect())
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("BLOCK_BALLS", BLOCK_BALLS)?;
    module.add_class::<NullModel>()
}

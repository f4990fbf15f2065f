//! Bindings for [`crate::uniform`].

use numpy::IntoPyArray;
use pyo3::prelude::*;

use super::batch::EdgesArgument;
use super::job::{Job, isa};
use super::plan::{OrderArgument, chosen};
use super::sequences::Array;
use crate::base::random::Seed;
use crate::base::work::Work;
use crate::model::edges::Edges;
use crate::uniform::{self, BLOCK_BALLS};

#[pyclass(module = "hyperdeg._core.uniform", frozen, from_py_object, rename_all = "SCREAMING_SNAKE_CASE")]
#[derive(Clone, Copy)]
enum Draw {
    Auto,
    Exact,
    Chain,
}

/// The Rust side of `hyperdeg._verbs.null_model.Rules`.
#[derive(FromPyObject)]
struct Rules {
    allow_parallel: bool,
    allow_overlap: bool,
    by_size: bool,
}

/// See [`uniform::Sample`] and [`uniform::Run`]. An exact sample has no `steps`.
#[pyclass(module = "hyperdeg._core.uniform", frozen, get_all)]
struct Sample {
    members: Py<numpy::PyArray1<u32>>,
    shared: u64,
    steps: Option<u64>,
    accepted: u64,
    needed: Option<u64>,
}

/// Draws hypergraphs with the degrees and sizes of one of which it keeps a copy.
#[pyclass(frozen, module = "hyperdeg._core.uniform")]
struct NullModel(uniform::NullModel);

#[pymethods]
impl NullModel {
    /// None if the hypergraph has a loop, or an overlap or a parallel edge that is not allowed.
    #[staticmethod]
    fn of(
        py: Python,
        edges: EdgesArgument,
        n: usize,
        rules: Rules,
        block_balls: u64,
        job: Job,
    ) -> PyResult<Option<Self>> {
        let (batch, Rules { allow_parallel, allow_overlap, by_size }) = (edges.batch()?, rules);
        let rules = uniform::Rules { distinct: !allow_parallel, by_size, block_balls, isa: isa()? };
        job.run(py, |control| {
            let edges = Edges::from_batch(batch, !allow_overlap, control)?;
            Ok(uniform::NullModel::new(edges, n, rules, control)?.map(Self))
        })
    }

    /// One sample for each seed, with its sizes and kinds in the given order. Several take a thread each.
    fn sample(
        &self,
        py: Python,
        seeds: Vec<u128>,
        draw: Draw,
        steps: Option<u64>,
        order: Option<OrderArgument>,
        job: Job,
    ) -> PyResult<Vec<Sample>> {
        let draw = match draw {
            Draw::Auto => uniform::Draw::Auto,
            Draw::Exact => uniform::Draw::Exact,
            Draw::Chain => uniform::Draw::Chain(steps),
        };
        let chosen = chosen(&order)?;
        let samples = job.run(py, |control| {
            let each = &control.alone_if(seeds.len() > 1);
            let sample = |(): &mut (), seed| {
                let uniform::Sample { edges, chain, shared } = self.0.sample(draw, Seed(seed), each)?;
                let members = match chosen {
                    Some((layout, roles)) => edges.into_order(layout, roles, &mut Work::new(each))?,
                    None => edges.members,
                };
                Ok((members, chain, shared))
            };
            control.map(seeds, || (), sample)
        })?;
        let wrap = |(members, chain, shared): (Vec<u32>, Option<uniform::Run>, u64)| Sample {
            members: Array::unbind(members.into_pyarray(py)),
            shared,
            steps: chain.map(|run| run.steps),
            accepted: chain.map_or(0, |run| run.accepted),
            needed: chain.and_then(|run| run.needed),
        };
        Ok(samples.into_iter().map(wrap).collect())
    }
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("BLOCK_BALLS", BLOCK_BALLS)?;
    module.add_class::<Draw>()?;
    module.add_class::<Sample>()?;
    module.add_class::<NullModel>()
}

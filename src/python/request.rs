//! A request to the [planner](crate::plan), as Python passes it.

use std::collections::BTreeMap;
use std::sync::Arc;

use numpy::{PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;

use super::job::{Job, isa};
use super::sequences::Ranking;
use crate::base::control::Control;
use crate::base::error::{Result, try_collect};
use crate::base::random::Seed;
use crate::blocks::Setting;
use crate::blocks::cohorts::Spread;
use crate::blocks::communities::assign::Shape;
use crate::model::kind::Kind;
use crate::model::membership;
use crate::model::power_law::PowerLaw;
use crate::model::sizes::Sizes;
use crate::permute::role::Role;
use crate::plan::{self, Planting, Seating};
use crate::search::solver::Program;
use crate::switch::repair::Mend;

/// The sampler to try first. All but the first three are for tests and benchmarks.
#[pyclass(module = "hyperdeg._core.plan", frozen, from_py_object, rename_all = "SCREAMING_SNAKE_CASE")]
#[derive(Clone, Copy)]
pub enum Method {
    Boxes,
    Shuffle,
    Roles,
    UnrepairedShuffle,
    Solver,
    PartialSolver,
}

#[pyclass(module = "hyperdeg._core.plan", frozen, from_py_object, rename_all = "SCREAMING_SNAKE_CASE")]
#[derive(Clone, Copy)]
pub enum Composition {
    Strict,
    Majority,
    Linear,
}

/// The community of each vertex, from 0; so many equal communities; a power law (exponent, low, high); or a list.
#[derive(FromPyObject)]
enum SeatingArgument<'py> {
    Given(PyReadonlyArray1<'py, u32>),
    Equal(u64),
    PowerLaw(f64, u64, u64),
    Listed(Vec<u64>),
}

/// The Rust side of `hyperdeg._model.roles.Pool`.
#[derive(FromPyObject)]
struct PoolArgument<'py> {
    name: String,
    ranking: PyRef<'py, Ranking>,
    copies: u32,
    first: u32,
    top: String,
}

impl From<PoolArgument<'_>> for Role {
    fn from(PoolArgument { name, ranking, copies, first, top }: PoolArgument) -> Self {
        let positive = ranking.histogram.iter().filter(|run| run.0 > 0);
        let histogram = positive.map(|&(degree, count)| (degree, count * u64::from(copies))).collect();
        Self { name, histogram, order: ranking.order.clone(), copies, first, top }
    }
}

/// The Rust side of `hyperdeg._verbs.planting.Planting`.
#[derive(FromPyObject)]
struct PlantingArgument<'py> {
    seating: SeatingArgument<'py>,
    membership: Composition,
    is_random: bool,
    mixing: f64,
}

impl PlantingArgument<'_> {
    fn on(self, n: u64) -> PyResult<Planting> {
        let seating = match self.seating {
            SeatingArgument::Given(labels) => {
                Seating::Given(Arc::new(try_collect(labels.as_slice()?.iter().copied())?))
            }
            SeatingArgument::Equal(count) => Seating::Assigned(Shape::Equal(count), n),
            SeatingArgument::PowerLaw(exponent, low, high) => {
                Seating::Assigned(Shape::PowerLaw(PowerLaw { exponent, low, high }), n)
            }
            SeatingArgument::Listed(sizes) => Seating::Assigned(Shape::Listed(sizes), n),
        };
        let composition = match self.membership {
            Composition::Strict => membership::Composition::Strict,
            Composition::Majority => membership::Composition::Majority,
            Composition::Linear => membership::Composition::Linear,
        };
        let spread = if self.is_random { Spread::Random } else { Spread::Even };
        Ok(Planting { seating, composition, spread, mixing: self.mixing })
    }
}

/// The Rust side of `hyperdeg._model.sequence.DegreeSequence`.
#[derive(FromPyObject)]
struct SequenceArgument<'py> {
    ranking: PyRef<'py, Ranking>,
    top: String,
}

/// The Rust side of `hyperdeg._model.sizes.Sizes`.
#[derive(FromPyObject)]
struct SizesArgument {
    counts: BTreeMap<usize, u64>,
    kinds: Option<BTreeMap<Vec<usize>, u64>>,
}

/// The Rust side of `hyperdeg._verbs.request.Request`.
#[derive(FromPyObject)]
pub struct RequestArgument<'py> {
    sequence: SequenceArgument<'py>,
    sizes: SizesArgument,
    sampler: Method,
    key: u128,
    allow_parallel: bool,
    block_edges: u64,
    planting: Option<PlantingArgument<'py>>,
    pools: Vec<PoolArgument<'py>>,
    is_exclusive: bool,
}

impl RequestArgument<'_> {
    /// Runs `work` with the GIL released, and with HiGHS as the solver.
    pub fn run<T: Send>(
        self,
        job: &Job,
        work: impl FnOnce(&plan::Request, &Control) -> Result<T> + Send,
    ) -> PyResult<T> {
        let SequenceArgument { ranking, top } = self.sequence;
        let mut problem = ranking.problem(self.sizes.counts.into_iter().collect());
        let method = match (self.planting, self.sampler) {
            (Some(planting), _) => plan::Method::Communities(Arc::new(planting.on(ranking.num_vertices)?)),
            (None, Method::Boxes) => plan::Method::Boxes,
            (None, Method::Solver) => plan::Method::Solver { partly: false },
            (None, Method::PartialSolver) => plan::Method::Solver { partly: true },
            (None, Method::Shuffle | Method::UnrepairedShuffle) => plan::Method::Shuffle,
            (None, Method::Roles) => {
                let kind =
                    |(members, count): (Vec<usize>, u64)| Ok((Kind::of(&members, self.is_exclusive)?, count));
                problem.sizes = Sizes::of_kinds(
                    self.sizes.kinds.into_iter().flatten().map(kind).collect::<Result<Vec<_>>>()?,
                );
                problem.n = ranking.num_vertices;
                plan::Method::Roles(Arc::new(self.pools.into_iter().map(Role::from).collect()))
            }
        };
        let mend = match self.allow_parallel {
            _ if matches!(self.sampler, Method::UnrepairedShuffle) => Mend::Nothing,
            true => Mend::Loops,
            false => Mend::All,
        };
        let (order, block_edges) = (ranking.order.clone(), self.block_edges);
        let setting = Setting { order, seed: Seed(self.key), mend, block_edges, isa: isa()? };
        job.run_calling_back(ranking.py(), |control, keep| {
            let solver = |program: &Program, seconds: f64| {
                Python::attach(|py| call_highs(py, program, seconds)).map_err(keep)
            };
            work(&plan::Request { problem, method, setting, top, solver: Some(&solver) }, control)
        })
    }
}

fn call_highs(py: Python, program: &Program, seconds: f64) -> PyResult<(String, Vec<f64>)> {
    let Program { starts, rows, values, upper, targets, seed, max_nodes, presolve } = program;
    let (whole, real) =
        (|list: &[i32]| PyArray1::from_slice(py, list), |list: &[f64]| PyArray1::from_slice(py, list));
    let program =
        (whole(starts), whole(rows), real(values), real(upper), real(targets), seed, max_nodes, presolve);
    py.import("hyperdeg._verbs.highs")?.call_method1("solve", (program, seconds))?.extract()
}

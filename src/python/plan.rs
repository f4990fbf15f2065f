//! Bindings for the [planner](crate::plan).

use std::sync::Arc;
use std::time::{Duration, Instant};

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;

use super::job::{Job, isa};
use super::sequences::{Array, Ranking};
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::random::Seed;
use crate::base::work::Work;
use crate::blocks::communities::assign::{Shape, assign};
use crate::blocks::{BLOCK_EDGES, Setting};
use crate::model::edges::Edges;
use crate::model::membership::{Composition, Membership};
use crate::model::power_law::PowerLaw;
use crate::permute::Isa;
use crate::plan::{self, Built, Method};
use crate::search::solver::Program;
use crate::switch::repair::Mend;

/// The members, and the offsets unless all edges have one size.
type Flat = (Vec<u32>, Option<Vec<i64>>);
type FlatArrays<'py> = (Array<'py, u32>, Option<Array<'py, i64>>);
/// (route, repaired, algorithm, stable)
type Report = (&'static str, u64, Option<u8>, bool);
type Decision<'py> = (Option<bool>, String, Option<(FlatArrays<'py>, Report)>);

/// The community of each vertex, from 0.
#[pyclass(frozen, module = "hyperdeg._core.plan")]
struct Labels(Arc<Vec<u32>>);

#[pymethods]
impl Labels {
    #[new]
    fn new(labels: PyReadonlyArray1<u32>) -> PyResult<Self> {
        Ok(Self(Arc::new(labels.to_vec()?)))
    }

    /// Assigns the vertices to so many equal communities, to a power law (exponent, low, high), or to a list.
    #[staticmethod]
    fn assign(
        py: Python,
        ranking: &Ranking,
        sizes: Vec<(usize, u64)>,
        shape: ShapeGiven,
        seed: u128,
        job: Job,
    ) -> PyResult<Self> {
        let shape = match shape {
            ShapeGiven::Equal(count) => Shape::Equal(count),
            ShapeGiven::Listed(sizes) => Shape::Listed(sizes),
            ShapeGiven::PowerLaw(exponent, low, high) => Shape::PowerLaw(PowerLaw { exponent, low, high }),
        };
        let sizes = sizes.into_iter().collect();
        let labels = job.run(py, |control| {
            assign(&ranking.histogram, &ranking.order, &sizes, shape, (Seed(seed), isa()?), control)
        })?;
        Ok(Self(Arc::new(labels)))
    }

    /// A copy of those of a range of vertices.
    fn array<'py>(&self, py: Python<'py>, start: usize, stop: usize) -> Array<'py, u32> {
        PyArray1::from_slice(py, &self.0[start..stop])
    }
}

#[derive(FromPyObject)]
enum ShapeGiven {
    Equal(u64),
    PowerLaw(f64, u64, u64),
    Listed(Vec<u64>),
}

/// The Rust side of `hyperdeg._verbs.request.Request`.
#[derive(FromPyObject)]
struct RequestArgument<'py> {
    ranking: PyRef<'py, Ranking>,
    counts: Vec<(usize, u64)>,
    method: String,
    top: String,
    key: u128,
    allow_parallel: bool,
    block_edges: u64,
    /// (labels, composition, mixing)
    planted: Option<(PyRef<'py, Labels>, String, f64)>,
}

impl RequestArgument<'_> {
    /// Runs `work` with the GIL released, and with HiGHS as the solver.
    fn run<T: Send>(
        self,
        job: &Job,
        work: impl FnOnce(&plan::Request, &Control) -> Result<T> + Send,
    ) -> PyResult<T> {
        let method = match (&self.planted, &self.method[..]) {
            (Some((labels, composition, mixing)), _) => {
                let composition = match &composition[..] {
                    "strict" => Composition::Strict,
                    "linear" => Composition::Linear,
                    _ => Composition::Majority,
                };
                Method::Communities(Arc::new(Membership { labels: labels.0.clone(), composition }), *mixing)
            }
            (None, "boxes") => Method::Boxes,
            (None, "solver" | "partial solver") => Method::Solver { partly: self.method != "solver" },
            (None, "shuffle" | "unrepaired shuffle") => Method::Shuffle,
            (None, other) => return Err(Error::Input(format!("the core has no method {other:?}")).into()),
        };
        let mend = match self.allow_parallel {
            _ if self.method == "unrepaired shuffle" => Mend::Nothing,
            true => Mend::Loops,
            false => Mend::All,
        };
        let (order, block_edges) = (self.ranking.order.clone(), self.block_edges);
        let setting = Setting { order, seed: Seed(self.key), mend, block_edges, isa: isa()? };
        let (problem, top) = (self.ranking.problem(self.counts.into_iter().collect()), self.top);
        job.run_calling_back(self.ranking.py(), |control, keep| {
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

/// Lays the edges out by `offsets`, or else as they are.
fn flatten(edges: Edges, offsets: Option<&[i64]>, is_mixed: bool, control: &Control) -> Result<Flat> {
    match offsets {
        Some(offsets) => {
            control.require_memory(
                4 * edges.sizes.total(),
                || "ordering the edges".into(),
                "give the sizes as counts",
            )?;
            Ok((edges.into_order(offsets, &mut Work::new(control))?, None))
        }
        None if is_mixed => {
            control.require_memory(
                8 * edges.sizes.num_edges(),
                || "listing where the edges start".into(),
                "use hyperdeg.stream",
            )?;
            let offsets = edges.offsets(control)?;
            Ok((edges.members, Some(offsets)))
        }
        None => Ok((edges.members, None)),
    }
}

fn finish(built: Built, offsets: Option<&[i64]>, control: &Control) -> Result<(Flat, Report)> {
    let (report, is_mixed) =
        ((built.route, built.repaired, built.algorithm, built.stable), built.edges.sizes.iter().len() > 1);
    Ok((flatten(built.edges, offsets, is_mixed, control)?, report))
}

fn arrays(py: Python, (members, offsets): Flat) -> FlatArrays {
    (members.into_pyarray(py), offsets.map(|offsets| offsets.into_pyarray(py)))
}

/// The edges, in the order of sizes that `offsets` lays out or else from the smallest, and the report.
#[pyfunction]
fn generate<'py>(
    py: Python<'py>,
    request: RequestArgument,
    offsets: Option<PyReadonlyArray1<i64>>,
    job: Job,
) -> PyResult<(FlatArrays<'py>, Report)> {
    let offsets = offsets.as_ref().map(|offsets| offsets.as_slice()).transpose()?;
    let (flat, report) =
        request.run(&job, |request, control| finish(request.generate(control)?, offsets, control))?;
    Ok((arrays(py, flat), report))
}

/// The verdict, the reason and any witness, within `seconds` of which `spent` are gone.
#[pyfunction]
fn decide<'py>(
    py: Python<'py>,
    request: RequestArgument,
    offsets: Option<PyReadonlyArray1<i64>>,
    seconds: f64,
    spent: f64,
    job: Job,
) -> PyResult<Decision<'py>> {
    let start = Instant::now().checked_sub(Duration::from_secs_f64(spent)).unwrap_or_else(Instant::now);
    let offsets = offsets.as_ref().map(|offsets| offsets.as_slice()).transpose()?;
    let (graphic, reason, witness) = request.run(&job, |request, control| {
        let plan::Decision { graphic, reason, witness } = request.decide(&control.timed(start, seconds))?;
        Ok((graphic, reason, witness.map(|built| finish(built, offsets, control)).transpose()?))
    })?;
    Ok((graphic, reason, witness.map(|(flat, report)| (arrays(py, flat), report))))
}

/// A hypergraph in chunks.
#[pyclass(frozen, module = "hyperdeg._core.plan")]
struct Chunks(plan::Chunks);

#[pymethods]
impl Chunks {
    /// `in_memory` is what the same request found before, if it was planned before.
    #[new]
    fn new(request: RequestArgument, chunk_edges: u64, in_memory: Option<bool>, job: Job) -> PyResult<Self> {
        request.run(&job, |request, control| request.stream(chunk_edges, in_memory, control)).map(Self)
    }

    /// The number of chunks, whether they are held in memory, the route, and whether their bytes are
    /// promised.
    fn plan(&self) -> (u64, bool, &'static str, bool) {
        (self.0.num_chunks(), self.0.is_in_memory(), self.0.route, self.0.stable)
    }

    /// The members of a range of chunks, and the offsets if they are wanted.
    fn edges<'py>(
        &self,
        py: Python<'py>,
        start: u64,
        stop: u64,
        with_offsets: bool,
        job: Job,
    ) -> PyResult<FlatArrays<'py>> {
        let flat =
            job.run(py, |control| flatten(self.0.edges(start..stop, control)?, None, with_offsets, control))?;
        Ok(arrays(py, flat))
    }

    /// The (size, count) pairs between each two neighbouring chunk numbers.
    fn count(&self, py: Python, cuts: Vec<u64>, job: Job) -> PyResult<Vec<Vec<(usize, u64)>>> {
        job.run(py, |control| {
            Ok(self.0.count(&cuts, control)?.iter().map(|sizes| sizes.iter().collect()).collect())
        })
    }
}

/// The instruction sets of this processor, fastest first.
#[pyfunction]
fn instruction_sets() -> Vec<&'static str> {
    Isa::available().into_iter().map(|(name, _)| name).collect()
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add("BLOCK_EDGES", BLOCK_EDGES)?;
    module.add_class::<Chunks>()?;
    module.add_class::<Labels>()?;
    module.add_function(wrap_pyfunction!(generate, module)?)?;
    module.add_function(wrap_pyfunction!(decide, module)?)?;
    module.add_function(wrap_pyfunction!(instruction_sets, module)?)
}

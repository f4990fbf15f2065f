//! Bindings for the [planner](crate::plan).

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use numpy::{IntoPyArray, PyReadonlyArray1};
use pyo3::prelude::*;

use super::job::{Job, isa};
use super::request::{Composition, Method, RequestArgument};
use super::sequences::Array;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::message::function;
use crate::base::work::Work;
use crate::blocks::BLOCK_EDGES;
use crate::model::batch::Layout;
use crate::model::edges::Edges;
use crate::permute::Isa;
use crate::plan::{self, Built, Earlier};

/// The members; the offsets and the roles, where the caller does not know them.
type Flat = (Vec<u32>, Option<Vec<i64>>, Option<Vec<u8>>);
type FlatArrays<'py> = (Array<'py, u32>, Option<Array<'py, i64>>, Option<Array<'py, u8>>);

/// How a hypergraph was made.
#[derive(IntoPyObject)]
struct Report {
    route: &'static str,
    repaired: u64,
    algorithm: Option<u8>,
    stable: bool,
    planted: Option<Planted>,
}

#[derive(IntoPyObject)]
struct Decision<'py> {
    graphic: Option<bool>,
    reason: String,
    witness: Option<(FlatArrays<'py>, Report)>,
}

/// What was planted.
#[pyclass(frozen, module = "hyperdeg._core.plan")]
struct Planted(plan::Planted);

#[pymethods]
impl Planted {
    /// The communities of a range of vertices, in a new array.
    fn labels<'py>(&self, py: Python<'py>, start: usize, stop: usize, job: Job) -> PyResult<Array<'py, u32>> {
        Ok(job.run(py, |control| self.0.labels(start..stop, isa()?, control))?.into_pyarray(py))
    }

    #[getter]
    fn hub_mixing(&self) -> f64 {
        self.0.mixings.hubs
    }

    #[getter]
    fn size_mixing(&self) -> BTreeMap<usize, f64> {
        self.0.mixings.by_size.iter().copied().collect()
    }
}

/// The offsets of the edges in the order that the caller chose, and the roles of their members.
#[derive(FromPyObject)]
pub struct OrderArgument<'py>(PyReadonlyArray1<'py, i64>, Option<PyReadonlyArray1<'py, u8>>);

/// The same, borrowed. Without roles the second is empty.
pub type Chosen<'a> = Option<(Layout<'a>, &'a [u8])>;

pub fn chosen<'a>(order: &'a Option<OrderArgument>) -> PyResult<Chosen<'a>> {
    let Some(OrderArgument(offsets, roles)) = order else { return Ok(None) };
    let roles = roles.as_ref().map(|roles| roles.as_slice()).transpose()?;
    Ok(Some((Layout::Offsets(offsets.as_slice()?), roles.unwrap_or_default())))
}

/// Lays the edges out as `chosen`, or else as they are.
fn flatten(
    edges: Edges,
    chosen: Chosen,
    with_offsets: bool,
    with_roles: bool,
    control: &Control,
) -> Result<Flat> {
    if let Some((layout, roles)) = chosen {
        control.require_memory(
            4 * edges.sizes.total(),
            || "ordering the edges".into(),
            "give the sizes as counts",
        )?;
        return Ok((edges.into_order(layout, roles, &mut Work::new(control))?, None, None));
    }
    let bytes =
        8 * edges.sizes.num_edges() * u64::from(with_offsets) + edges.sizes.total() * u64::from(with_roles);
    let way_out = format!("use {}", function("hyperdeg.stream"));
    control.require_memory(bytes, || "listing where the edges start".into(), &way_out)?;
    let offsets = with_offsets.then(|| edges.offsets(control)).transpose()?;
    let roles = with_roles.then(|| edges.roles(control)).transpose()?;
    Ok((edges.members, offsets, roles))
}

fn finish(built: Built, chosen: Chosen, control: &Control) -> Result<(Flat, Report)> {
    let Built { edges, route, repaired, algorithm, stable, planted } = built;
    let (is_mixed, has_roles) = (
        edges.sizes.iter().any(|class| class.0 != edges.sizes.largest()),
        edges.sizes.kinds().nth(1).is_some(),
    );
    Ok((
        flatten(edges, chosen, is_mixed, has_roles, control)?,
        Report { route, repaired, algorithm, stable, planted: planted.map(Planted) },
    ))
}

fn arrays(py: Python, (members, offsets, roles): Flat) -> FlatArrays {
    (members.into_pyarray(py), offsets.map(|all| all.into_pyarray(py)), roles.map(|all| all.into_pyarray(py)))
}

/// The edges, in the given order of sizes and kinds or else from the smallest, and the report.
#[pyfunction]
fn generate<'py>(
    py: Python<'py>,
    request: RequestArgument,
    order: Option<OrderArgument>,
    job: Job,
) -> PyResult<(FlatArrays<'py>, Report)> {
    let chosen = chosen(&order)?;
    let (flat, report) =
        request.run(&job, |request, control| finish(request.generate(control)?, chosen, control))?;
    Ok((arrays(py, flat), report))
}

/// The verdict, the reason and any witness, within `seconds` of which `spent` are gone.
#[pyfunction]
fn decide<'py>(
    py: Python<'py>,
    request: RequestArgument,
    order: Option<OrderArgument>,
    seconds: f64,
    spent: f64,
    job: Job,
) -> PyResult<Decision<'py>> {
    let start = Instant::now().checked_sub(Duration::from_secs_f64(spent)).unwrap_or_else(Instant::now);
    let chosen = chosen(&order)?;
    let (graphic, reason, witness) = request.run(&job, |request, control| {
        let plan::Decision { graphic, reason, witness } = request.decide(&control.timed(start, seconds))?;
        Ok((graphic, reason, witness.map(|built| finish(built, chosen, control)).transpose()?))
    })?;
    Ok(Decision { graphic, reason, witness: witness.map(|(flat, report)| (arrays(py, flat), report)) })
}

/// A hypergraph in chunks.
#[pyclass(frozen, module = "hyperdeg._core.plan")]
struct Chunks(plan::Chunks, Option<Py<Planted>>);

/// The Rust side of `hyperdeg._verbs.chunks.ChunkSource`.
#[derive(FromPyObject)]
struct EarlierArgument {
    route: String,
    in_memory: bool,
    num_chunks: u64,
}

#[pymethods]
impl Chunks {
    #[new]
    fn new(
        py: Python,
        request: RequestArgument,
        chunk_edges: u64,
        earlier: Option<EarlierArgument>,
        job: Job,
    ) -> PyResult<Self> {
        let earlier = earlier
            .map(|own| Earlier { route: (!own.in_memory).then_some(own.route), num_chunks: own.num_chunks });
        let mut chunks =
            request.run(&job, |request, control| request.stream(chunk_edges, earlier, control))?;
        let planted = chunks.planted.take().map(|planted| Py::new(py, Planted(planted))).transpose()?;
        Ok(Self(chunks, planted))
    }

    #[getter]
    fn planted(&self) -> &Option<Py<Planted>> {
        &self.1
    }

    #[getter]
    fn num_chunks(&self) -> u64 {
        self.0.num_chunks()
    }

    #[getter]
    fn repairs(&self) -> (u64, u64) {
        self.0.repairs()
    }

    #[getter]
    fn in_memory(&self) -> bool {
        self.0.is_in_memory()
    }

    #[getter]
    fn route(&self) -> &'static str {
        self.0.route
    }

    #[getter]
    fn stable(&self) -> bool {
        self.0.stable
    }

    /// The members of a range of chunks, and their offsets and roles if those are wanted.
    fn edges<'py>(
        &self,
        py: Python<'py>,
        start: u64,
        stop: u64,
        with_offsets: bool,
        with_roles: bool,
        job: Job,
    ) -> PyResult<FlatArrays<'py>> {
        let flat = job.run(py, |control| {
            flatten(self.0.edges(start..stop, control)?, None, with_offsets, with_roles, control)
        })?;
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
    module.add_class::<Planted>()?;
    module.add_class::<Method>()?;
    module.add_class::<Composition>()?;
    module.add_function(wrap_pyfunction!(generate, module)?)?;
    module.add_function(wrap_pyfunction!(decide, module)?)?;
    module.add_function(wrap_pyfunction!(instruction_sets, module)?)
}

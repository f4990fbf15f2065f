//! Bindings for degrees, sizes and the flat form of edges.

use std::collections::BTreeMap;
use std::sync::Arc;

use numpy::{IntoPyArray, PyArray1, PyArrayMethods, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use super::batch::EdgesArgument;
use super::job::{Job, isa};
use crate::base::error::{Error, Result};
use crate::base::random::Seed;
use crate::base::work::Work;
use crate::exist::inequalities::require_no_loop;
use crate::model::degrees::Histogram;
use crate::model::edges;
use crate::model::power_law::PowerLaw;
use crate::model::problem::Problem;
use crate::model::sizes::Sizes;
use crate::permute::Isa;
use crate::permute::order::Order;
use crate::switch::simplify as simplifying;

pub type Array<'py, T> = Bound<'py, PyArray1<T>>;
type Flat<'py> = (Array<'py, u32>, Array<'py, i64>, Option<Array<'py, u8>>);
type Simplified<'py> = (Flat<'py>, Array<'py, i64>, (u64, u64, u64, u64));

/// The steps that fitting sizes may take.
const FITTING_STEPS: u64 = 1 << 25; // PROMISED

/// A histogram of degrees, and the vertex of each rank.
#[pyclass(frozen, module = "hyperdeg._core.sequences")]
pub struct Ranking {
    pub histogram: Arc<Histogram>,
    pub order: Order,
    #[pyo3(get)]
    pub num_vertices: u64,
    #[pyo3(get)]
    pub total: u64,
}

impl Ranking {
    fn checked(histogram: Histogram, order: Order) -> Result<Self> {
        let n: u128 = histogram.iter().map(|run| u128::from(run.1)).sum();
        if n > u128::from(u32::MAX) {
            return Err(Error::Input(format!("there are {n} vertices; use fewer than 2**32")));
        }
        let total: u128 = histogram.iter().map(|run| u128::from(run.0) * u128::from(run.1)).sum();
        if total > 1 << 53 {
            return Err(Error::Input(format!("degrees sum to {total}; use a sum of at most 2**53")));
        }
        Ok(Self { histogram: Arc::new(histogram), order, num_vertices: n as u64, total: total as u64 })
    }

    pub fn problem(&self, sizes: Sizes) -> Problem {
        Problem::new(self.histogram.iter().copied(), sizes)
    }
}

#[pymethods]
impl Ranking {
    /// From (degree, count) pairs with falling degrees and positive counts, and the vertex of each rank.
    #[new]
    fn new(histogram: Histogram, order: Option<PyReadonlyArray1<u32>>) -> PyResult<Self> {
        let order = order.map(|order| order.to_vec()).transpose()?;
        Ok(Self::checked(histogram, order.map_or(Order::Ranked, |order| Order::Table(Arc::new(order))))?)
    }

    /// From the degree of each of fewer than 2³² vertices.
    #[staticmethod]
    fn of(degrees: PyReadonlyArray1<i64>, job: Job) -> PyResult<Self> {
        let (py, degrees) = (degrees.py(), degrees.as_slice()?);
        job.run(py, |control| {
            Order::of(degrees, control).and_then(|(histogram, order)| Self::checked(histogram, order))
        })
    }

    /// The quantiles of a power law, with a sum that `k` divides.
    #[staticmethod]
    fn power_law(py: Python, n: u64, exponent: f64, low: u64, high: u64, k: u64, job: Job) -> PyResult<Self> {
        job.run(py, |control| {
            let law = PowerLaw { exponent, low, high };
            let mut histogram = law.histogram(n, control)?;
            law.make_divisible(&mut histogram, k, &mut Work::new(control))?;
            Self::checked(histogram, Order::Ranked)
        })
    }

    /// The quantiles of the power law whose lower end makes them sum to `total`, which is at most `n * high`.
    #[staticmethod]
    fn with_total(py: Python, n: u64, exponent: f64, high: u64, total: u64, job: Job) -> PyResult<Self> {
        let law = PowerLaw { exponent, low: 1, high };
        job.run(py, |control| Self::checked(law.with_total(n, total, control)?, Order::Ranked))
    }

    /// The same degrees in a pseudorandom order or, without a seed, by rank.
    fn reordered(&self, seed: Option<u128>) -> Self {
        let order = seed.map_or(Order::Ranked, |seed| Order::shuffled(self.num_vertices, Seed(seed)));
        Self { histogram: self.histogram.clone(), order, ..*self }
    }

    /// Whether every vertex is its rank.
    #[getter]
    fn is_sorted(&self) -> bool {
        matches!(self.order, Order::Ranked)
    }

    /// The largest degree, and the first vertex that has it.
    #[getter]
    fn top(&self) -> (u64, u32) {
        let Some(&(degree, _)) = self.histogram.first() else { return (0, 0) };
        let mut vertex = [0];
        self.order.look_up(Isa::best(), &mut vertex);
        (degree, vertex[0])
    }

    /// The number of vertices of positive degree.
    #[getter]
    fn num_positive(&self) -> u64 {
        self.num_vertices - self.histogram.last().filter(|run| run.0 == 0).map_or(0, |run| run.1)
    }

    /// The paper's d_j: the j-th largest degree, from 1, and 0 for j > n.
    fn degree(&self, mut j: u64) -> u64 {
        let is_reached = |run: &&(u64, u64)| j.checked_sub(run.1 + 1).map(|rest| j = rest + 1).is_none();
        self.histogram.iter().find(is_reached).map_or(0, |run| run.0)
    }

    /// The ordered pairs of balls that belong to one vertex.
    fn ordered_pairs(&self) -> u128 {
        self.histogram.iter().map(|&(d, count)| u128::from(d * count) * u128::from(d.saturating_sub(1))).sum()
    }

    /// The (degree, count) pairs.
    fn histogram(&self) -> &[(u64, u64)] {
        &self.histogram
    }

    /// The vertex of each rank, in a new array.
    fn order<'py>(&self, py: Python<'py>, job: Job) -> PyResult<Array<'py, u32>> {
        Ok(job
            .run(py, |control| self.order.list(self.num_vertices as usize, isa()?, control))?
            .into_pyarray(py))
    }

    /// The number of edges of size `k`, if k divides σ and no degree exceeds σ/k. `top` names the first
    /// vertex.
    fn num_edges(&self, k: usize, top: &str) -> PyResult<u64> {
        let sizes = Sizes::uniform(k, self.total)?;
        require_no_loop(&self.problem(sizes), top)?;
        Ok(self.total / k as u64)
    }
}

/// The (size, count) pairs nearest to these (size, share) pairs that hold `total` incidences.
#[pyfunction]
fn fit_sizes(py: Python, shares: Vec<(usize, f64)>, total: u64, job: Job) -> PyResult<Vec<(usize, u64)>> {
    job.run(py, |control| {
        Ok(Sizes::fit(&shares, total, &mut Work::limited(control, FITTING_STEPS))?.iter().collect())
    })
}

/// The (size, count) pairs of a power law (exponent, low, high) that hold `total` incidences.
#[pyfunction]
fn power_law_sizes(py: Python, law: (f64, u64, u64), total: u64, job: Job) -> PyResult<Histogram> {
    job.run(py, |control| PowerLaw { exponent: law.0, low: law.1, high: law.2 }.holding(total, control))
}

/// The counts of the degrees and of the sizes, a fraction of times as many; None if that leaves too few.
#[pyfunction]
fn scaled(
    degrees: Histogram,
    sizes: Vec<(usize, u64)>,
    factor: (u64, u64),
) -> Option<(BTreeMap<u64, u64>, BTreeMap<usize, u64>)> {
    let (degrees, sizes) = crate::model::scale::scaled(&degrees, &sizes.into_iter().collect(), factor)?;
    Some((degrees, sizes.iter().collect()))
}

/// Sorts the members of each edge in place, by their roles first if they have any.
#[pyfunction]
#[pyo3(signature = (members, offsets, job, roles=None))]
fn sort_members(
    mut members: PyReadwriteArray1<u32>,
    offsets: PyReadonlyArray1<i64>,
    job: Job,
    mut roles: Option<PyReadwriteArray1<u8>>,
) -> PyResult<()> {
    let (py, members, offsets) = (offsets.py(), members.as_slice_mut()?, offsets.as_slice()?);
    let roles = roles.as_mut().map(|roles| roles.as_slice_mut()).transpose()?;
    job.run(py, |control| edges::sort_members(members, roles, offsets, &mut Work::new(control)))
}

/// Adds the degrees of `members` to `degrees`.
#[pyfunction]
fn count_degrees(
    members: PyReadonlyArray1<u32>,
    mut degrees: PyReadwriteArray1<i64>,
    job: Job,
) -> PyResult<()> {
    let (py, members, degrees) = (members.py(), members.as_slice()?, degrees.as_slice_mut()?);
    job.run(py, |control| edges::count_degrees(members, degrees, control))
}

/// The simple part, the numbers that its edges had, and the counts of loops, parallel edges, empty edges
/// and overlaps.
#[pyfunction]
fn simplify<'py>(
    py: Python<'py>,
    edges: EdgesArgument<'py>,
    allow_parallel: bool,
    allow_overlap: bool,
    job: Job,
) -> PyResult<Simplified<'py>> {
    let (edges, allowed) =
        (edges.batch()?, simplifying::Allowed { parallel: allow_parallel, overlap: allow_overlap });
    let (simple, faults) = job.run(py, |control| simplifying::simplify(edges, allowed, control))?;
    let roles = edges.has_roles().then(|| simple.roles.into_pyarray(py));
    Ok((
        (simple.members.into_pyarray(py), simple.offsets.into_pyarray(py), roles),
        simple.kept.into_pyarray(py),
        (faults.loops, faults.parallel, faults.empty, faults.overlaps),
    ))
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Ranking>()?;
    module.add_function(wrap_pyfunction!(fit_sizes, module)?)?;
    module.add_function(wrap_pyfunction!(scaled, module)?)?;
    module.add_function(wrap_pyfunction!(power_law_sizes, module)?)?;
    module.add_function(wrap_pyfunction!(sort_members, module)?)?;
    module.add_function(wrap_pyfunction!(count_degrees, module)?)?;
    module.add_function(wrap_pyfunction!(simplify, module)?)
}

//! Bindings for the paper's algorithms and bounds.

use std::sync::Arc;

use numpy::{IntoPyArray, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use super::job::{Job, isa};
use super::sequences::{Array, Ranking};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::memory::zeros;
use crate::base::random::Seed;
use crate::base::work::Work;
use crate::blocks::boxes::allocation::{self, Allocation};
use crate::blocks::boxes::{Boxes, paper, require_room_for_boxes};
use crate::blocks::{Setting, driver};
use crate::model::degrees::runs;
use crate::permute::order::Order;
use crate::switch::repair::Mend;

/// The boxes that `generate` uses.
#[pyclass(frozen, get_all, module = "hyperdeg._core.boxes")]
struct Filling {
    /// The paper's algorithm that made them.
    algorithm: Option<u8>,
    /// The balls of each box.
    sizes: Vec<u64>,
    /// The largest degree in each box.
    top_degrees: Vec<u64>,
    /// The logarithm of the expected number of parallel pairs.
    log_parallel_pairs: f64,
}

/// Python's `range`.
#[derive(FromPyObject)]
struct Span {
    start: u32,
    stop: u32,
}

/// Shows `work` the vertices one by one.
fn with_ranks<T>(
    ranking: &Ranking,
    control: &Control,
    work: impl FnOnce(paper::Ranking) -> Result<T>,
) -> Result<T> {
    let keyed = matches!(ranking.order, Order::Keyed(_));
    let listed =
        keyed.then(|| ranking.order.list(ranking.num_vertices as usize, isa()?, control)).transpose()?;
    work(paper::Ranking { histogram: &ranking.histogram, order: listed.as_deref().or(ranking.order.table()) })
}

/// k must divide σ > 0, and no degree may exceed σ/k.
#[pyfunction]
fn best(py: Python, ranking: &Ranking, k: usize, job: Job) -> PyResult<Filling> {
    job.run(py, |control| {
        require_room_for_boxes(k, 0, control)?;
        let (allocation, algorithm) =
            Allocation::best(&runs(ranking.histogram.to_vec()), k, &mut Work::new(control))?;
        let boxes = allocation.boxes.iter();
        Ok(Filling {
            algorithm,
            sizes: boxes.clone().map(|runs| allocation::size(runs)).collect(),
            top_degrees: boxes.map(|runs| runs.first().map_or(0, |run| run.degree)).collect(),
            log_parallel_pairs: allocation.log_parallel_pairs(k),
        })
    })
}

/// Algorithm 1 on a range of ranks and a range of boxes. It fills `box_of` and returns the boxes' sizes.
#[pyfunction]
fn greedy_allocation(
    ranking: &Ranking,
    ranks: Span,
    boxes: Span,
    mut box_of: PyReadwriteArray1<u32>,
    job: Job,
) -> PyResult<Vec<u64>> {
    let (py, box_of) = (box_of.py(), box_of.as_slice_mut()?);
    job.run(py, |control| {
        with_ranks(ranking, control, |ranking| {
            let ranks = ranks.start.into()..ranks.stop.into();
            paper::greedy_allocation(ranking, ranks, boxes.start..boxes.stop, box_of, control)
        })
    })
}

/// Algorithm 2 on the k + 1 boxes that `box_of` describes, which hold some balls. Nothing is repaired.
#[pyfunction]
fn sample_edges<'py>(
    ranking: &Ranking,
    box_of: PyReadonlyArray1<'py, u32>,
    k: usize,
    seed: u128,
    job: Job,
) -> PyResult<Array<'py, u32>> {
    let (py, box_of) = (box_of.py(), box_of.as_slice()?);
    let edges = job.run(py, |control| {
        driver::require_room(ranking.total, 4 * ranking.num_vertices, control)?;
        let mut order = zeros(box_of.len())?;
        let allocation =
            with_ranks(ranking, control, |ranking| paper::gather(ranking, box_of, k, &mut order, control))?;
        let setting = Setting {
            order: Order::Table(Arc::new(order)),
            mend: Mend::Nothing,
            isa: isa()?,
            ..Setting::new(Seed(seed))
        };
        Ok(driver::list_all(&Boxes::new(allocation, k, setting, control)?, control)?.0)
    })?;
    Ok(edges.members.into_pyarray(py))
}

/// The m of Theorem 4, counted from 1.
#[pyfunction]
fn theorem_4_index(ranking: &Ranking, k: usize) -> u64 {
    allocation::small_degrees_start(&runs(ranking.histogram.to_vec()), k) + 1
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_class::<Filling>()?;
    module.add_function(wrap_pyfunction!(best, module)?)?;
    module.add_function(wrap_pyfunction!(greedy_allocation, module)?)?;
    module.add_function(wrap_pyfunction!(sample_edges, module)?)?;
    module.add_function(wrap_pyfunction!(theorem_4_index, module)?)
}

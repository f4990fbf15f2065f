//! Bindings for sorting degrees and for the flat form of edges.

use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1, PyReadwriteArray1};
use pyo3::prelude::*;

use super::job::Job;
use crate::degrees::Census;
use crate::edges;

type Order<'py> = Option<Bound<'py, PyArray1<u32>>>;

/// The histogram of `degrees`, largest first, and the vertex of each rank unless that is the rank itself.
#[pyfunction]
fn rank<'py>(degrees: PyReadonlyArray1<'py, i64>, job: Job) -> PyResult<(Vec<(i64, u64)>, Order<'py>)> {
    let (py, degrees) = (degrees.py(), degrees.as_slice()?);
    let census = job.run(py, |control| Census::new(degrees, control))?;
    if census.is_sorted() {
        return Ok((census.histogram(), None));
    }
    // NumPy asks for huge pages, which spare the sampler's random lookups a TLB miss each.
    let order = py.import("numpy")?.call_method1("empty", (degrees.len(), numpy::dtype::<u32>(py)))?;
    let order = order.cast_into::<PyArray1<u32>>()?;
    let mut writable = order.readwrite();
    let ranks = writable.as_slice_mut()?;
    job.run(py, |control| census.write_order(ranks, control))?;
    drop(writable);
    Ok((census.histogram(), Some(order)))
}

/// Sorts the members of each edge in place.
#[pyfunction]
fn sort_members(
    mut members: PyReadwriteArray1<u32>,
    offsets: PyReadonlyArray1<i64>,
    job: Job,
) -> PyResult<()> {
    let (py, members, offsets) = (offsets.py(), members.as_slice_mut()?, offsets.as_slice()?);
    job.run(py, |control| edges::sort_members(members, offsets, control))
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

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(rank, module)?)?;
    module.add_function(wrap_pyfunction!(sort_members, module)?)?;
    module.add_function(wrap_pyfunction!(count_degrees, module)?)
}

//! Bindings for the [limits of a container](crate::base::container).

use std::path::PathBuf;

use pyo3::prelude::*;

use crate::base::container;

/// The bytes left under each control group.
#[pyfunction]
fn container_room(root: PathBuf) -> Vec<u64> {
    container::room(&root)
}

/// The cores that each control group allows.
#[pyfunction]
fn container_cores(root: PathBuf) -> Vec<u64> {
    container::cores(&root)
}

pub fn register(module: &Bound<PyModule>) -> PyResult<()> {
    module.add_function(wrap_pyfunction!(container_room, module)?)?;
    module.add_function(wrap_pyfunction!(container_cores, module)?)
}

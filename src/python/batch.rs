//! Flat edges as Python passes them.

use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::model::batch::{Batch, Layout};

/// The size of every edge, or the offsets.
#[derive(FromPyObject)]
pub enum LayoutArgument<'py> {
    Uniform(usize),
    Offsets(PyReadonlyArray1<'py, i64>),
}

pub fn batch<'a>(members: &'a PyReadonlyArray1<u32>, layout: &'a LayoutArgument) -> PyResult<Batch<'a>> {
    let layout = match layout {
        LayoutArgument::Uniform(k) => Layout::Uniform(*k),
        LayoutArgument::Offsets(offsets) => Layout::Offsets(offsets.as_slice()?),
    };
    Ok(Batch::new(members.as_slice()?, layout)?)
}

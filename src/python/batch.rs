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

/// Members, their layout, and their roles or None.
#[derive(FromPyObject)]
pub struct EdgesArgument<'py>(
    PyReadonlyArray1<'py, u32>,
    LayoutArgument<'py>,
    Option<PyReadonlyArray1<'py, u8>>,
);

impl EdgesArgument<'_> {
    pub fn batch(&self) -> PyResult<Batch<'_>> {
        Ok(batch(&self.0, &self.1)?.with_roles(self.2.as_ref().map(|roles| roles.as_slice()).transpose()?)?)
    }
}

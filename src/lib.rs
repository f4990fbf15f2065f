//! The core of hyperdeg: random simple hypergraphs with exact degrees.
//!
//! The main job reads in one direction: [`degrees`] → `allocation` → `sampling` →
//! [`parallel_edges`] → `repair`. Only the `python` module knows of Python.

pub mod control;
pub mod degrees;
pub mod edges;
pub mod error;
pub mod formats;
pub mod nulls;
pub mod parallel_edges;
pub mod random;
pub mod realization;
pub mod verification;

#[cfg(feature = "python")]
mod python;

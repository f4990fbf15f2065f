//! Degrees, sizes and edges, and the problem to solve.

pub mod batch;
pub mod census;
pub mod degrees;
pub mod edges;
pub mod kind;
pub mod membership;
pub mod power_law;
pub mod problem;
pub mod scale;
pub mod sizes;

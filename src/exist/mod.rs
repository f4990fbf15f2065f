//! Whether a hypergraph exists, as far as that shows from the histogram, at any size.
//!
//! A no is an [`Error::NotGraphic`](crate::base::error::Error::NotGraphic) whose message a person can check.

pub mod certificate;
pub mod inequalities;
pub mod reduction;
pub mod roles;
pub mod theorems;

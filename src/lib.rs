//! The core of hyperdeg: random simple hypergraphs with exact degrees.
//!
//! Start at [`Request`]. The module `plan` answers it, and is the only place that chooses a route. Each
//! module uses only those before it: `base`, `model`, `permute`, `switch`, `blocks`, `exist`, `search`,
//! `uniform`, `verification`, `plan`. `formats` stands apart, and only `python` knows of Python.
//!
//! A constant marked `PROMISED` is part of what a seed means where a result is reported as stable, and never
//! changes. Neither does the arithmetic of a function so marked.
//!
//! ```
//! use hyperdeg::{Control, Request, Seed, Sizes};
//!
//! // Six vertices of degree 2, in three pairs and two triples.
//! let request = Request::new(vec![(2, 6)], Sizes::from_iter([(2, 3), (3, 2)]), Seed(7))?;
//! let built = request.generate(&Control::new(1, None))?;
//! assert_eq!(built.edges.iter().count(), 5);
//! # Ok::<(), hyperdeg::Error>(())
//! ```

// Files, checking and null models are reached through the bindings alone.
#![cfg_attr(not(feature = "python"), allow(dead_code, unused_imports))]

mod base;
mod blocks;
mod drawing;
mod exist;
mod formats;
mod model;
mod permute;
mod plan;
mod reorder;
mod search;
mod switch;
mod uniform;
mod verification;

pub use self::base::control::Control;
pub use self::base::error::{Error, Result};
pub use self::base::random::Seed;
pub use self::base::work::Work;
pub use self::model::edges::Edges;
pub use self::model::power_law::PowerLaw;
pub use self::model::sizes::Sizes;
pub use self::plan::{Built, Chunks, Decision, Method, Request};

#[cfg(feature = "python")]
mod python;

//! The planner: the only place that chooses a route.
//!
//! A [`Request`] is answered in memory ([`Request::generate`]), in chunks ([`Request::stream`]) or with a
//! verdict ([`Request::decide`]). All three try the same [`routes`], cheapest first.

mod decide;
mod planted;
mod roles;
mod routes;
mod stream;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use self::decide::Decision;
pub use self::planted::{Planted, Planting, Seating};
pub use self::stream::{Chunks, Earlier};
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::message::argument;
use crate::base::random::Seed;
use crate::base::work::Work;
use crate::blocks::Setting;
use crate::exist;
use crate::exist::inequalities::{require_enough_edges, require_no_loop};
use crate::model::degrees::Histogram;
use crate::model::edges::Edges;
use crate::model::problem::Problem;
use crate::model::sizes::Sizes;
use crate::permute::role::Role;
use crate::search::solver::Solver;
use crate::switch::repair::Mend;

/// The sampler to try first.
#[derive(Clone)]
pub enum Method {
    /// The paper's boxes, for edges of one size.
    Boxes,
    /// The configuration model.
    Shuffle,
    /// Planted communities.
    Communities(Arc<Planting>),
    /// A pool for each of these roles. The problem has no degrees of its own, and its sizes have kinds.
    Roles(Arc<Vec<Role>>),
    /// The exact solver alone, so that it can be tested and timed.
    Solver {
        /// Whether it is first given only the edges that the model is unsure of.
        partly: bool,
    },
}

/// What is asked for.
#[derive(Clone)]
pub struct Request<'a> {
    /// The degrees and sizes.
    pub problem: Problem,
    /// The sampler to try first.
    pub method: Method,
    /// The order of the vertices, the seed, and whether parallel edges must be mended.
    pub setting: Setting,
    /// How messages name the vertex of largest degree.
    pub top: String,
    /// Without one, searches end where they would turn to it.
    pub solver: Option<Solver<'a>>,
}

/// A hypergraph, and how it was made.
pub struct Built {
    /// Gathered by size, smallest first.
    pub edges: Edges,
    /// The route that answered.
    pub route: &'static str,
    /// The edges that were defective after sampling.
    pub repaired: u64,
    /// The paper's algorithm that filled the boxes.
    pub algorithm: Option<u8>,
    /// Whether every later release gives the same edges for this request.
    pub stable: bool,
    /// Its communities.
    pub planted: Option<Planted>,
}

impl Built {
    fn by(route: &'static str, edges: Edges) -> Self {
        Self { edges, route, repaired: 0, algorithm: None, stable: false, planted: None }
    }
}

impl Request<'_> {
    /// A simple hypergraph by the shuffle, whose vertices are numbered by falling degree.
    ///
    /// `histogram` has (degree, count) pairs with falling degrees. Fails where a quick count shows a no.
    pub fn new(histogram: Histogram, sizes: Sizes, seed: Seed) -> Result<Self> {
        let (problem, setting) = (Problem::new(histogram, sizes), Setting::new(seed));
        let request =
            Self { problem, method: Method::Shuffle, setting, top: "vertex 0".into(), solver: None };
        request.require_plausible(&Control::new(1, None)).map(|()| request)
    }

    /// Builds the hypergraph in memory. Progress is in edges.
    pub fn generate(&self, control: &Control) -> Result<Built> {
        let control = &self.suited(control);
        self.require_plausible(control)?;
        let built = match &self.method {
            Method::Communities(planting) => self.plant(planting, control)?,
            _ => self.build(true, control)?,
        };
        control.advance(self.problem.m().saturating_sub(control.done()));
        Ok(built)
    }

    /// The call with no more threads than pay: a hypergraph of about one block takes one.
    fn suited<'c>(&self, control: &Control<'c>) -> Control<'c> {
        control.alone_if(self.problem.total() <= 2 * self.setting.block_edges)
    }

    fn is_simple(&self) -> bool {
        self.setting.mend == Mend::All
    }

    /// The checks that cost next to nothing.
    fn require_plausible(&self, control: &Control) -> Result<()> {
        if matches!(self.method, Method::Boxes) && self.problem.sizes.iter().len() > 1 {
            let way_out = argument("method", "shuffle");
            return Err(Error::Input(format!(
                "boxes make edges of one size only; use {way_out} for mixed sizes"
            )));
        }
        if let Method::Roles(roles) = &self.method {
            return exist::roles::require_plausible(
                roles,
                &self.problem.sizes,
                self.problem.n,
                self.is_simple(),
            );
        }
        require_no_loop(&self.problem, &self.top)?;
        if self.is_simple() {
            require_enough_edges(&self.problem, &self.top, &mut Work::new(control))
        } else {
            Ok(())
        }
    }
}

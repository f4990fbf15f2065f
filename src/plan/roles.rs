//! The routes with roles, where switches leave defects: a construction for arcs, and else searches.

use super::{Built, Request};
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::work::Work;
use crate::blocks::driver;
use crate::blocks::pools::Pools;
use crate::exist::inequalities::require_no_loop;
use crate::exist::roles::{arc_roles, require_digraph};
use crate::model::edges::Edges;
use crate::model::problem::Problem;
use crate::permute::order::Order;
use crate::permute::role::Role;
use crate::search::kleitman_wang::kleitman_wang;
use crate::search::roles::{self, Listed};
use crate::search::solver::Exact;
use crate::search::{self, budget};

/// A search's steps: (at least, more for each incidence). Each further one has twice as many.
const MOVE_STEPS: (u64, u64) = (200_000, 100);

/// The searches before the solver's turn, and all that a bounded call makes.
const SEARCHES: (u32, u32) = (3, 7);

impl Request<'_> {
    /// Route 4.
    pub(super) fn construct_roles(&self, roles: &[Role], bounded: bool, control: &Control) -> Result<Built> {
        let (problem, distinct, rng) =
            (&self.problem, self.is_simple(), &mut self.setting.seed.rng("search", 0));
        search::require_memory(problem, 96 * problem.total() + 64 * problem.m(), control)?;
        let listed = self.require_possible(roles, control)?;
        if let Some(arcs) = arc_roles(&problem.sizes).filter(|_| distinct) {
            let (mut vertices, mut edges) =
                (paired(arcs.map(|role| &listed[role])), Edges::blank(&problem.sizes)?);
            rng.shuffle(&mut vertices);
            kleitman_wang(&vertices, self.is_exclusive(), &mut edges.members, &mut Work::new(control))?;
            return Ok(Built::by("Kleitman-Wang", edges));
        }
        let (mut edges, outcome) =
            driver::list_all(&Pools::new(roles, &problem.sizes, self.setting.clone())?, control)?;
        for turn in (0..).take_while(|&turn| !bounded || turn < SEARCHES.1) {
            if turn == SEARCHES.0
                && let Some(solver) = self.solver
            {
                match roles::solve(Exact { solver, bounded, control }, &problem.sizes, &listed, distinct, rng)
                {
                    Err(Error::Undecided(_)) => {}
                    edges => return Ok(Built::by("exact solver", edges?)),
                }
            }
            let work = &mut budget(MOVE_STEPS, 1 << turn.min(20), problem, control);
            if roles::moves(&mut edges, &listed, distinct, rng, work)? {
                return Ok(Built { repaired: outcome.found, ..Built::by("degree moves", edges) });
            }
        }
        Err(super::routes::undecided())
    }

    pub(super) fn is_exclusive(&self) -> bool {
        self.problem.sizes.kinds().any(|(kind, _)| kind.is_exclusive)
    }

    /// The conditions on each vertex's degrees together, and each role's vertices.
    pub(super) fn require_possible(&self, roles: &[Role], control: &Control) -> Result<Vec<Listed>> {
        let listed: Vec<Listed> =
            roles.iter().map(|role| role.listed(self.setting.isa)).collect::<Result<_>>()?;
        if !self.is_exclusive() {
            return Ok(listed);
        }
        let mut seats = listed.concat();
        seats.sort();
        let vertices = seats.chunk_by(|a, b| a.0 == b.0);
        let sums = Vec::from_iter(vertices.map(|own| own.iter().map(|seat| seat.1 as i64).sum::<i64>()));
        let together = Problem::new(Order::of(&sums, control)?.0, self.problem.sizes.iter().collect());
        require_no_loop(&together, "a vertex").map_err(|error| {
            let way_out = crate::base::message::argument("allow_overlap", true);
            Error::NotGraphic(format!("in all roles together, {}, or pass {way_out}", error.template()))
        })?;
        if let Some(arcs) = arc_roles(&self.problem.sizes).filter(|_| self.is_simple()) {
            require_digraph(
                &mut paired(arcs.map(|role| &listed[role])),
                arcs.map(|role| &roles[role].name[..]),
            )?;
        }
        Ok(listed)
    }
}

/// (vertex, out-degree, in-degree).
fn paired([tails, heads]: [&Listed; 2]) -> Vec<(u32, u64, u64)> {
    let tails = tails.iter().map(|&(vertex, out)| (vertex, out, 0));
    let mut vertices = Vec::from_iter(tails.chain(heads.iter().map(|&(vertex, into)| (vertex, 0, into))));
    vertices.sort_by_key(|own| own.0);
    vertices.dedup_by(|head, tail| (head.0 == tail.0).then(|| tail.2 = head.2).is_some());
    vertices
}

//! Deciding: a proof of no, a verified witness, or a theorem in its place.

use std::time::Instant;

use super::routes::FEW_CLASSES;
use super::{Built, Method, Request};
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::memory::zeros;
use crate::exist::reduction::Reduction;
use crate::exist::roles::arc_roles;
use crate::exist::{self, theorems};
use crate::model::batch::{Batch, Layout};
use crate::model::degrees::{by_rank, totals};
use crate::model::edges::Edges;
use crate::search::{self, LARGEST_MODELLED};
use crate::verification::{Room, Verifier, Wanted};

/// Where a theorem already says yes, a witness of over 1 GB is not worth its memory.
const LARGEST_NEEDLESS_WITNESS: u64 = 1 << 28;

/// The seconds beyond the time limit that the inequalities may take, and then the theorems.
const GRACE: f64 = 0.35;

/// The answer to "is there a hypergraph with these degrees and sizes?".
pub struct Decision {
    /// `None` where that was not settled.
    pub graphic: Option<bool>,
    /// Why, in words that a person can check.
    pub reason: String,
    /// A verified hypergraph, where one was built.
    pub witness: Option<Built>,
}

impl Decision {
    fn of(graphic: Option<bool>, reason: String) -> Self {
        Self { graphic, reason, witness: None }
    }
}

/// The same call, with some time left even if its limit has passed.
fn with_grace<'a>(control: &Control<'a>) -> Control<'a> {
    control.timed(Instant::now(), control.seconds_left().max(0.0) + GRACE)
}

impl Request<'_> {
    /// Searches until the time limit of `control`. Fails only if it is cancelled.
    pub fn decide(&self, control: &Control) -> Result<Decision> {
        match self.settle(&self.suited(control)) {
            Err(Error::NotGraphic(why)) => Ok(Decision::of(Some(false), why)),
            Err(Error::OutOfTime(_)) => {
                Ok(Decision::of(None, control.check().err().unwrap_or(Error::Cancelled).to_string()))
            }
            other => other,
        }
    }

    fn settle(&self, control: &Control) -> Result<Decision> {
        self.require_plausible(&with_grace(control))?;
        let (reduction, total) = (self.reduce(&with_grace(control))?, self.problem.total());
        let shortage = control.shortage(4 * total);
        if shortage.is_some() || total > LARGEST_NEEDLESS_WITNESS {
            if let Some(proof) = self.proof(reduction.as_ref(), control)? {
                return Ok(Decision::of(
                    Some(true),
                    format!("{proof}; this proves it, and the hypergraph is too large to build here"),
                ));
            }
            if let Some(shortage) = shortage {
                if self.problem.sizes.largest() <= LARGEST_MODELLED && !self.problem.sizes.has_roles() {
                    search::fit(&self.problem, FEW_CLASSES, control)?;
                }
                return Ok(Decision::of(None, format!("no theorem settles it, and a witness {shortage}")));
            }
        }
        match self.build(false, control).and_then(|built| self.verify(&built.edges, control).map(|()| built))
        {
            Ok(built) => {
                control.advance(self.problem.m().saturating_sub(control.done()));
                let wanted =
                    if self.problem.sizes.iter().len() > 1 { "degrees and sizes" } else { "degrees" };
                let reason = format!(
                    "a hypergraph with these {wanted} was built (route: {}) and verified",
                    built.route
                );
                Ok(Decision { graphic: Some(true), reason, witness: Some(built) })
            }
            Err(
                obstacle @ (Error::Undecided(_) | Error::Input(_) | Error::Memory(_) | Error::OutOfTime(_)),
            ) => Ok(match self.proof(reduction.as_ref(), control)? {
                Some(proof) => Decision::of(
                    Some(true),
                    format!("{proof}; this proves it, and no witness was built: {obstacle}"),
                ),
                None => Decision::of(None, obstacle.to_string()),
            }),
            Err(other) => Err(other),
        }
    }

    /// Why there is a hypergraph, if that shows without building it.
    fn proof(&self, reduction: Option<&Reduction>, control: &Control) -> Result<Option<String>> {
        if let Method::Roles(roles) = &self.method {
            let (sizes, distinct) = (&self.problem.sizes, self.is_simple());
            let seats: u64 = roles.iter().map(|role| totals(&role.histogram).0).sum();
            return match exist::roles::proof(roles, sizes, distinct) {
                None if arc_roles(sizes).is_some() && control.shortage(80 * seats).is_none() => {
                    self.require_possible(roles, &with_grace(control))?;
                    let condition = if distinct { "Fulkerson–Chen–Anstee" } else { "Gale–Ryser" };
                    Ok(Some(format!("the {condition} condition holds")))
                }
                proof => Ok(proof.map(String::from)),
            };
        }
        let Some(reduction) = reduction else {
            return Ok((!self.is_simple())
                .then(|| "the Gale–Ryser condition holds, and parallel edges are allowed".into()));
        };
        let control = &with_grace(control);
        Ok(match theorems::proof(&self.problem, control)? {
            None if !reduction.is_identity() => {
                theorems::proof(&reduction.problem, control)?.map(|why| reduction.after_steps(&why))
            }
            found => found,
        })
    }

    /// Checks a witness with the verifier, which shares no detection with the routes.
    fn verify(&self, edges: &Edges, control: &Control) -> Result<()> {
        let (problem, mut degrees) = (&self.problem, Vec::new());
        let (mut n, mut wanted) = (problem.n as usize, Wanted::Histogram(&problem.histogram));
        let roles = if let Method::Roles(roles) = &self.method { &roles[..] } else { &[] };
        if !roles.is_empty() {
            degrees = zeros(n * roles.len())?;
            for (role, own) in roles.iter().zip(degrees.chunks_mut(n.max(1))) {
                role.listed(self.setting.isa)?.into_iter().for_each(|(v, d)| own[v as usize] = d as i64);
            }
        } else if !matches!(self.setting.order, crate::permute::order::Order::Ranked) {
            let vertices = self.setting.order.list(n, self.setting.isa, control)?;
            n = vertices.iter().max().map_or(0, |&vertex| vertex as usize + 1);
            degrees = zeros(n)?;
            vertices
                .iter()
                .zip(by_rank(&problem.histogram))
                .for_each(|(&v, d)| degrees[v as usize] = d as i64);
        }
        if !degrees.is_empty() {
            wanted = Wanted::Listed(&degrees);
        }
        let usual = problem.sizes.iter().max_by_key(|class| class.1).map_or(1, |class| class.0);
        let room = Room { memory: 1 << 31, cache: 1 << 19, folder: std::env::temp_dir() };
        let mut verifier = Verifier::new(n, usual, edges.members.len(), room).seek_parallel(self.is_simple());
        if !roles.is_empty() {
            verifier = verifier.by_role(roles.iter().map(|_| 0..n));
        }
        let held = edges.roles(control)?;
        let mut held = &held[..];
        for (k, members) in edges.classes() {
            let batch = Batch::new(members, Layout::Uniform(k))?;
            verifier.add(batch.with_roles(held.split_off(..members.len()))?, control)?;
        }
        let found = verifier.finish(wanted, control)?;
        assert!(
            found.seen.overlaps.count == 0 || !self.is_exclusive(),
            "a route built an overlap; please report this"
        );
        let faults = [found.seen.loops, found.parallel_edges, found.wrong_degrees.count, found.strangers];
        assert!(
            faults == [0; 4] && edges.sizes == problem.sizes,
            "a route built a wrong hypergraph, with {faults:?} loops, parallel edges, wrong degrees and \
             unknown vertices; please report this"
        );
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Seed;
    use crate::model::sizes::Sizes;

    #[test]
    #[should_panic(expected = "[0, 2, 0, 0] loops, parallel edges")]
    fn a_wrong_witness_is_not_passed_on() {
        let sizes = Sizes::from_iter([(2, 4)]);
        let request = Request::new(vec![(2, 4)], sizes.clone(), Seed(0)).unwrap();
        request
            .verify(&Edges { sizes, members: vec![0, 1, 0, 1, 2, 3, 2, 3] }, &Control::new(1, None))
            .unwrap();
    }
}

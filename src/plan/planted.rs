//! The routes to planted communities: their blocks, and else switches over the whole hypergraph.

use std::sync::Arc;

use super::routes::Sampler;
use super::{Built, Method, Request};
use crate::base::control::Control;
use crate::base::error::{Error, Result, grouped};
use crate::base::message::argument;
use crate::base::work::Work;
use crate::blocks::communities::{Communities, Groups};
use crate::blocks::driver;
use crate::model::edges::Edges;
use crate::model::membership::{Composition, Membership};
use crate::model::problem::binomial;
use crate::permute::order::shuffle_edges;
use crate::search::steer::{self, steer};

/// How far beyond the nearest mixing that was reached the suggestions lie, one after another.
const MARGINS: [f64; 5] = [0.0, 0.005, 0.02, 0.05, 0.15];

/// Above this many incidences, a suggestion is tried on the hardest blocks alone.
const MOST_BUILT_TO_SUGGEST: u64 = 1 << 24;

/// A mixing that was not met: the nearest count of edges outside that may be, and the proof if it is
/// impossible.
struct Miss {
    nearest: u64,
    proof: Option<String>,
}

impl Request<'_> {
    /// Builds in memory, with the edges in an order that shows nothing.
    pub(super) fn plant(
        &self,
        membership: &Arc<Membership>,
        mixing: f64,
        control: &Control,
    ) -> Result<Built> {
        self.reduce(control)?;
        driver::require_room(self.problem.total(), 4 * self.problem.total(), control)?;
        let built = self
            .try_mixing(membership, mixing, control)?
            .or_else(|miss| self.refuse(membership, mixing, miss, control))?;
        let mut edges = Edges::blank(&self.problem.sizes)?;
        shuffle_edges(&built.edges, &mut edges, self.setting.seed, self.setting.isa, control)?;
        Ok(Built { edges, ..built })
    }

    /// The blocks, if their plan meets the mixing.
    pub(super) fn planted_blocks(
        &self,
        membership: &Arc<Membership>,
        mixing: f64,
        control: &Control,
    ) -> Result<Option<Sampler>> {
        let blocks = self
            .communities(membership, mixing, control)?
            .or_else(|miss| self.refuse(membership, mixing, miss, control))?;
        let is_exact = blocks.outside() == self.outside(mixing);
        Ok(is_exact.then(|| Sampler {
            blocks: Box::new(blocks),
            route: "communities",
            algorithm: None,
            stable: false,
        }))
    }

    /// The edges that are to belong to no community; rounded as Python rounds.
    fn outside(&self, mixing: f64) -> u64 {
        (mixing * self.problem.m() as f64).round_ties_even() as u64
    }

    fn communities(
        &self,
        membership: &Arc<Membership>,
        mixing: f64,
        control: &Control,
    ) -> Result<std::result::Result<Communities, Miss>> {
        let (problem, setting, outside) = (&self.problem, self.setting.clone(), self.outside(mixing));
        let groups =
            Groups::new(&problem.histogram, &setting.order, &membership.labels, setting.isa, control)?;
        match self.refute(&groups, membership.composition, outside) {
            Some(miss) => Ok(Err(miss)),
            None => Communities::new(groups, &problem.sizes, membership.clone(), outside, setting, control)
                .map(Ok),
        }
    }

    fn try_mixing(
        &self,
        membership: &Arc<Membership>,
        mixing: f64,
        control: &Control,
    ) -> Result<std::result::Result<Built, Miss>> {
        let (blocks, target) = match self.communities(membership, mixing, control)? {
            Ok(blocks) => (blocks, self.outside(mixing)),
            Err(miss) => return Ok(Err(miss)),
        };
        let (mut edges, outcome) = driver::list_all(&blocks, control)?;
        let mut route = "communities";
        if outcome.left > 0 || blocks.outside() != target {
            drop(blocks);
            let (problem, rng) = (&self.problem, &mut self.setting.seed.rng("steer", 0));
            let what = || format!("steering the mixing across all {} edges", grouped(problem.m()));
            let bytes = steer::BYTES.0 * problem.total() + steer::BYTES.1 * problem.m();
            control.require_memory(
                bytes,
                what,
                "use larger communities, or a mixing further from 0 and 1",
            )?;
            if outcome.left > 0 && !self.repair_all(&mut edges, rng, control)? {
                edges = Request { method: Method::Shuffle, ..self.clone() }.build(true, control)?.edges;
            }
            let nearest = steer(&mut edges, membership, target, rng, &mut Work::new(control))?;
            if nearest != target {
                return Ok(Err(Miss { nearest, proof: None }));
            }
            route = "steered communities";
        }
        Ok(Ok(Built { repaired: outcome.found, ..Built::by(route, edges) }))
    }

    /// Counts that show that `outside` edges cannot be the ones outside.
    fn refute(&self, groups: &Groups, composition: Composition, outside: u64) -> Option<Miss> {
        let (sizes, count) = (&self.problem.sizes, groups.degrees().len());
        let edges = |is_such: &dyn Fn(usize) -> bool| {
            sizes.iter().filter(|class| is_such(class.0)).map(|class| class.1).sum::<u64>()
        };
        let miss = |nearest: u64, proof: String| Some(Miss { nearest, proof: Some(proof) });
        let bound = edges(&|k| k.div_ceil(count) >= composition.needed(k));
        if outside > self.problem.m() - bound {
            let communities = if count == 1 { "1 community".into() } else { format!("{count} communities") };
            return miss(
                self.problem.m() - bound,
                format!("with {communities}, {bound} edges have a size that always belongs to one"),
            );
        }
        let largest = groups.degrees().next_back()?.len();
        let too_large = edges(&|k| composition.needed(k) > largest);
        if outside < too_large {
            return miss(
                too_large,
                format!("{too_large} edges are too large for the largest community, of {largest} vertices"),
            );
        }
        // The balls that cannot lie in an edge that is wholly inside their community.
        let (mut stranded, mut worst, divisor) = (0, (0, 0, 0), sizes.divisor());
        for degrees in groups.degrees().filter(|_| sizes.iter().all(|(k, _)| composition.needed(k) == k)) {
            let room: u64 =
                sizes.iter().map(|(k, count)| binomial(degrees.len() as u64 - 1, k as u64 - 1, count)).sum();
            let above = degrees.iter().map(|&degree| u64::from(degree).saturating_sub(room)).sum::<u64>();
            stranded +=
                above + (degrees.iter().map(|&degree| u64::from(degree)).sum::<u64>() - above) % divisor;
            worst = worst.max((u64::from(degrees[0]).saturating_sub(room), degrees[0], degrees.len()));
        }
        let least = stranded.div_ceil(sizes.largest() as u64).max(worst.0);
        match worst {
            _ if outside >= least => None,
            (0, ..) => miss(
                least,
                format!(
                    "edges inside use a multiple of {divisor} incidences of each community, which leaves \
                     {stranded} over"
                ),
            ),
            (_, degree, size) => miss(
                least,
                format!(
                    "{stranded} incidences cannot lie in distinct edges inside, as a degree of {degree} in a \
                     community of {size} vertices shows"
                ),
            ),
        }
    }

    /// The error for a miss. The mixing that it names has been tried, with the same seed.
    fn refuse<T>(
        &self,
        membership: &Arc<Membership>,
        mixing: f64,
        miss: Miss,
        control: &Control,
    ) -> Result<T> {
        let (m, target, mut nearest) = (self.problem.m() as f64, self.outside(mixing), miss.nearest);
        let (rises, mut way_out) = (nearest > target, None);
        for margin in MARGINS {
            // Few digits, rounded away from what failed.
            let (share, scale) = (nearest as f64 / m, if margin < 0.01 { 1000.0 } else { 100.0 });
            let other =
                if rises { ((share + margin) * scale).ceil() } else { ((share - margin) * scale).floor() }
                    / scale;
            let other = other.clamp(0.0, 1.0) + 0.0;
            let tried = match self.problem.total() <= MOST_BUILT_TO_SUGGEST {
                true => self.try_mixing(membership, other, control)?.map(drop).map_err(|miss| miss.nearest),
                false => match self.communities(membership, other, control)? {
                    Ok(blocks)
                        if blocks.outside() == self.outside(other)
                            && self.repairs_locally(&blocks, control)? =>
                    {
                        Ok(())
                    }
                    Ok(blocks) => Err(blocks.outside()),
                    Err(miss) => Err(miss.nearest),
                },
            };
            match tried {
                Ok(()) => {
                    way_out = Some(format!("{} would do", argument("mixing", other)));
                    break;
                }
                Err(reached) => nearest = reached,
            }
        }
        let way_out = way_out.unwrap_or_else(|| {
            format!(
                "try larger communities, or about {}",
                argument("mixing", (nearest as f64 / m * 1e3).round() / 1e3)
            )
        });
        let asked = format!(
            "{} asks for {target} of the {m} edges to belong to no community",
            argument("mixing", mixing)
        );
        Err(match miss.proof {
            Some(proof) => Error::NotGraphic(format!("{asked}, but {proof}; {way_out}")),
            None => Error::Undecided(format!(
                "{asked}, but the communities leave so little room that the search got no nearer than {}; \
                 {way_out}",
                miss.nearest
            )),
        })
    }
}

//! Planted communities, with exact degrees, sizes and mixing.
//!
//! The [`plan`] says how many edges of each kind belong to each community. Each vertex then puts some balls
//! in its community's pool, and the rest in a common pool, which is a [`Shuffle`]. An edge that belongs takes
//! its majority from its community's pool, and any *guests* from the common one. The other edges come wholly
//! from the common pool, and it is a defect for one of them to belong by chance.
//!
//! An edge belongs to at most one community, so equal edges have the same owner. The first blocks are runs
//! of whole communities, and the last are those of the shuffle.

pub mod assign;
mod block;
mod plan;
mod pools;

use std::ops::Range;
use std::sync::Arc;

use self::block::Workspace;
use self::plan::Plan;
pub use self::pools::Groups;
use super::shuffle::Shuffle;
use super::{Block, Blocks, Lister, Setting};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::partition_point;
use crate::model::degrees::runs;
use crate::model::membership::Membership;
use crate::model::sizes::Sizes;
use crate::permute::rows::RowWriter;

/// The communities that one block lists.
struct Span {
    communities: Range<usize>,
    /// The position of its first guest in the common pool.
    first_guest: u64,
    /// The incidences of the blocks before it.
    before: u64,
}

/// A random hypergraph with communities.
pub struct Communities {
    sizes: Sizes,
    setting: Setting,
    membership: Arc<Membership>,
    /// The vertices, community by community, each with the balls that it puts in its community's pool.
    groups: Groups,
    plan: Plan,
    spans: Vec<Span>,
    /// The incidences of all spans.
    belonging: u64,
    common: Option<Shuffle>,
    writers: Vec<RowWriter>,
}

impl Communities {
    /// Plans for `outside` edges that belong to no community. [`Self::outside`] tells how many it came to.
    pub fn new(
        mut groups: Groups,
        sizes: &Sizes,
        membership: Arc<Membership>,
        outside: u64,
        setting: Setting,
        control: &Control,
    ) -> Result<Self> {
        let plan = Plan::new(&groups, sizes, membership.composition, outside, setting.seed, control)?;
        let (histogram, order) = groups.split(&plan, (setting.seed, setting.isa), control)?;
        let pool = runs(histogram);
        let common = (!pool.is_empty()).then(|| {
            let setting = Setting { order, seed: setting.seed.derive("common pool", 0), ..setting.clone() };
            Shuffle::new(pool, &plan.outside, setting).map(|shuffle| shuffle.avoiding(membership.clone()))
        });

        let (mut spans, mut guest, mut before) = (Vec::<Span>::new(), plan.outside.total(), 0);
        for community in 0..groups.len() {
            match spans.last_mut() {
                Some(span) if before - span.before < 2 * setting.block_edges => span.communities.end += 1,
                _ => spans.push(Span { communities: community..community + 1, first_guest: guest, before }),
            }
            for (kind, count) in plan.edges_of(community) {
                guest += count as u64 * (kind.size - kind.inside) as u64;
                before += count as u64 * kind.size as u64;
            }
        }
        let writers = sizes.iter().map(|(k, _)| RowWriter::new(k)).collect();
        let (sizes, common) = (sizes.clone(), common.transpose()?);
        Ok(Self { sizes, setting, membership, groups, plan, spans, belonging: before, common, writers })
    }

    /// The number of edges that belong to no community, if every block is repaired.
    pub fn outside(&self) -> u64 {
        self.plan.outside.num_edges()
    }

    /// The shuffle, if it has edges of its own.
    fn others(&self) -> Option<&Shuffle> {
        self.common.as_ref().filter(|_| self.outside() > 0)
    }

    /// The class among all sizes of each class of the shuffle.
    fn classes_outside(&self) -> impl Iterator<Item = usize> {
        self.plan.outside.iter().map(|(k, _)| self.sizes.class_of(k))
    }

    fn incidences(&self, span: usize) -> u64 {
        self.spans.get(span + 1).map_or(self.belonging, |next| next.before) - self.spans[span].before
    }
}

impl Blocks for Communities {
    fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    fn num_blocks(&self) -> u64 {
        self.spans.len() as u64 + self.others().map_or(0, Shuffle::num_blocks)
    }

    fn lister(&self) -> Lister<'_> {
        let (mut space, mut others) = (Workspace::default(), self.others().map(Shuffle::lister));
        let mut outside = Block(vec![Vec::new(); self.plan.outside.iter().len()]);
        Box::new(move |number, block, control| {
            match (number.checked_sub(self.spans.len() as u64), &mut others) {
                (Some(number), Some(others)) => {
                    let outcome = others(number, &mut outside, control)?;
                    block.0.iter_mut().for_each(Vec::clear);
                    for (class, rows) in self.classes_outside().zip(&mut outside.0) {
                        std::mem::swap(&mut block.0[class], rows);
                    }
                    Ok(outcome)
                }
                _ => self.list(number as usize, block, &mut space, control),
            }
        })
    }

    fn count(&self, block: u64, control: &Control) -> Result<Vec<u64>> {
        let mut counts = vec![0; self.sizes.iter().len()];
        if let Some(span) = self.spans.get(block as usize) {
            let edges = span.communities.clone().flat_map(|community| self.plan.edges_of(community));
            edges.for_each(|(kind, count)| counts[kind.class] += count as u64);
        } else if let Some(others) = self.others() {
            let outside = others.count(block - self.spans.len() as u64, control)?;
            self.classes_outside().zip(outside).for_each(|(class, count)| counts[class] = count);
        }
        Ok(counts)
    }

    /// A community is listed whole, at less than half the bytes for each ball that a walk takes.
    fn most_balls(&self) -> u64 {
        let largest = (0..self.spans.len()).map(|span| self.incidences(span)).max().unwrap_or(0);
        self.others().map_or(0, Shuffle::most_balls).max(largest / 2)
    }

    /// The smallest communities are the densest, and the largest have the hubs.
    fn hardest(&self) -> Vec<Range<u64>> {
        let (spans, others) = (self.spans.len() as u64, self.others().map_or(Vec::new(), Shuffle::hardest));
        let shifted = others.into_iter().map(|blocks| spans + blocks.start..spans + blocks.end);
        [0..spans - 1, spans - 1..spans].into_iter().chain(shifted).collect()
    }

    fn chunk_start(&self, chunk: u64, chunks: u64) -> u64 {
        let (spans, total) = (self.spans.len() as u64, self.sizes.total());
        let before = (u128::from(chunk) * u128::from(total) / u128::from(chunks)) as u64;
        match self.others() {
            Some(others) if before >= self.belonging => {
                spans + others.chunk_start(before - self.belonging, total - self.belonging)
            }
            _ if chunk == chunks => spans,
            _ => partition_point(0..spans, |span| self.spans[span as usize].before < before),
        }
    }
}

//! The configuration model, listed in blocks. It plants nothing.
//!
//! One permutation maps *positions* to all balls. The edges of a size class take a range of positions, a
//! column at a time, so the next member of an edge is always as many positions on as the class has edges.
//! [`Cuts`] divides the vertices into blocks, and an edge belongs to the first block that holds one of its
//! vertices. Equal edges then have the same owner. A block finds its edges by a [`Walk`] over its own balls,
//! and repairs them by switches that leave each edge a vertex of the block.

mod block;

use std::ops::Range;

use self::block::Workspace;
use super::cuts::Cuts;
use super::walk::{Class, Walk};
use super::{Blocks, Lister, Setting, require_small_blocks, start_by_cost};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::model::degrees::Run;
use crate::model::sizes::Sizes;
use crate::permute::owners::Owners;
use crate::permute::rows::RowWriter;
use crate::permute::{LARGEST_NARROW, Permutation, Word};

/// The blocks before the last that a stream tries if there are edges of size 1.
const LATE_BLOCKS: u64 = 8;

/// A shuffled pool of balls, cut into edges.
pub struct Shuffle {
    sizes: Sizes,
    classes: Vec<Class>,
    writers: Vec<RowWriter>,
    setting: Setting,
    owners: Owners,
    permutation: Permutation,
    cuts: Cuts,
    /// Whether there are too many balls to number them in 32 bits.
    pub(super) wide: bool,
}

impl Shuffle {
    /// Shuffles the balls of `runs`, of which there are some.
    pub fn new(runs: Vec<Run>, sizes: &Sizes, setting: Setting) -> Result<Self> {
        let owners = Owners::new(runs);
        let mut end = 0;
        let class = |(k, count): (usize, u64)| {
            end += k as u64 * count;
            Class { k, count, start: end - k as u64 * count }
        };
        let shuffle = Self {
            sizes: sizes.clone(),
            classes: sizes.iter().map(class).collect(),
            writers: sizes.iter().map(|(k, _)| RowWriter::new(k)).collect(),
            permutation: Permutation::new(owners.size(), &mut setting.seed.rng("shuffle", 0)),
            cuts: Cuts::new(&owners, sizes, setting.edges_of_size(sizes.total() / sizes.num_edges().max(1))),
            wide: owners.size() > LARGEST_NARROW,
            owners,
            setting,
        };
        require_small_blocks(&shuffle).map(|()| shuffle)
    }

    fn lister_of<W: Word>(&self) -> Lister<'_> {
        let mut space = Workspace::<W>::default();
        Box::new(move |number, block, control| self.list(number, block, &mut space, control))
    }

    fn walk(&self) -> Walk<'_> {
        Walk { classes: &self.classes, permutation: &self.permutation, isa: self.setting.isa }
    }

    /// The work of listing the blocks before `block`: a unit for each ball walked, and two for each one kept.
    /// PROMISED, since chunks are cut by it.
    fn cost_before(&self, block: u64) -> f64 {
        let (balls, later) = (self.owners.size() as f64, self.cuts.share_from(block));
        balls * (1.0 - later) + 2.0 * (self.sizes.total() as f64 - self.sizes.within(later, |k| k as f64))
    }
}

impl Blocks for Shuffle {
    fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    fn num_blocks(&self) -> u64 {
        self.cuts.num_blocks()
    }

    fn lister(&self) -> Lister<'_> {
        if self.wide { self.lister_of::<u64>() } else { self.lister_of::<u32>() }
    }

    fn count(&self, block: u64, control: &Control) -> Result<Vec<u64>> {
        self.walk().count(&self.cuts.balls(&self.owners, block), self.wide, control)
    }

    fn most_balls(&self) -> u64 {
        self.owners.size().min(self.cuts.most_balls(&self.owners, self.sizes.within(1.0, |k| (k * k) as f64)))
    }

    /// Late blocks own little but edges of size 1, which then have no partners.
    fn hardest(&self) -> Vec<Range<u64>> {
        let last = self.num_blocks() - 1;
        let late = (self.classes[0].k == 1).then_some(last.saturating_sub(LATE_BLOCKS)..last);
        late.into_iter().chain(self.cuts.hardest()).collect()
    }

    /// Late blocks walk many balls for few edges, so chunks are cut by cost.
    fn chunk_start(&self, chunk: u64, chunks: u64) -> u64 {
        start_by_cost(chunk, chunks, self.num_blocks(), |block| self.cost_before(block))
    }
}

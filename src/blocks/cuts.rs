//! Which vertices make which block.
//!
//! A block takes whole vertices from the front of the degree order, and as many balls from the back. The
//! hubs thereby get many small vertices as partners for their switches. The blocks close in on the middle.
//! Late ones own few edges for their balls, so they take more: a rare defect must still find partners.
//!
//! The arithmetic of the cuts is PROMISED.

use std::ops::Range;

use crate::base::partition_point;
use crate::model::sizes::Sizes;
use crate::permute::owners::Owners;

/// Where most edges are pairs, a block takes at least so many vertices of middling degree from each end.
/// A vertex has room for one pair with each vertex of the block, and chance alone must not give it more.
const GRAPH_PARTNERS: u64 = 16; // PROMISED

/// A late block expects at least one in so many of the first block's edges.
const LEAST_SHARE: u64 = 64; // PROMISED

/// A block that walks more balls than this is too slow to be tried before a stream begins.
const MOST_BALLS_TRIED: u64 = 1 << 26;

/// Consecutive blocks of equal width.
struct Tier {
    first_block: u64,
    /// The balls that earlier blocks took from each end, and those that each of these takes, before both
    /// are rounded to whole vertices.
    depth: u64,
    step: u64,
}

/// The blocks of a pool of balls.
pub struct Cuts {
    /// The last tier is the one block in the middle.
    tiers: Vec<Tier>,
    balls: u64,
    middle: u64,
}

impl Cuts {
    /// Cuts so that the first block owns about `edges` edges.
    pub fn new(owners: &Owners, sizes: &Sizes, edges: u64) -> Self {
        let (balls, half) = (owners.size(), owners.size() / 2);
        let pairs = sizes.iter().find(|class| class.0 == 2).map_or(0, |class| class.1);
        let for_graphs = if 4 * pairs > sizes.total() { GRAPH_PARTNERS * owners.degree_at(half) } else { 0 };
        let first_step = edges.div_ceil(2).max(for_graphs.min(edges * edges / 256));
        let least = (2 * first_step / LEAST_SHARE).max(1) as f64;
        let later =
            |depth: u64| sizes.within(half.saturating_sub(depth) as f64 / half.max(1) as f64, |_| 1.0);

        let (mut tiers, mut next) = (Vec::new(), Tier { first_block: 0, depth: 0, step: first_step });
        // Few balls are one block.
        while next.step <= half && balls > 4 * first_step {
            let Tier { first_block, depth, step } = next;
            let is_worthwhile = |block: u64| {
                let after = later(depth + (block + 1) * step);
                after >= least && later(depth + block * step) - after >= least
            };
            let count = partition_point(0..(half - depth) / step, is_worthwhile);
            tiers.extend((count > 0).then_some(next));
            next = Tier { first_block: first_block + count, depth: depth + count * step, step: 2 * step };
        }
        tiers.push(Tier { step: first_step, ..next });
        Self { tiers, balls, middle: owners.next_boundary(half) }
    }

    /// The number of blocks.
    pub fn num_blocks(&self) -> u64 {
        self.tiers[self.tiers.len() - 1].first_block + 1
    }

    /// A bound on the balls that a block holds in memory. `pairs` sums, over the pool's balls, the sizes of
    /// their edges.
    pub fn most_balls(&self, owners: &Owners, pairs: f64) -> u64 {
        let walked = 2 * self.tiers[self.tiers.len() - 1].step + 3 * owners.degree_at(0);
        // Beside each ball walked, the other members of its edge, at a tenth of the bytes each.
        walked + (walked as f64 * (pairs / self.balls as f64) / 10.0) as u64
    }

    /// The first blocks have the hubs, and the last has the fewest partners.
    pub fn hardest(&self) -> [Range<u64>; 2] {
        let last = self.num_blocks() - 1;
        let is_tried = self.share_from(last) * self.balls as f64 <= MOST_BALLS_TRIED as f64;
        [0..last, last..last + u64::from(is_tried)]
    }

    fn depth(&self, block: u64) -> u64 {
        let tier = &self.tiers[self.tiers.partition_point(|tier| tier.first_block <= block) - 1];
        if block < self.num_blocks() {
            tier.depth + (block - tier.first_block) * tier.step
        } else {
            self.balls
        }
    }

    /// About which share of the balls lies in this block and later ones.
    pub fn share_from(&self, block: u64) -> f64 {
        self.balls.saturating_sub(2 * self.depth(block)) as f64 / self.balls as f64
    }

    /// A block's balls at the front and at the back. The blocks that a hub reaches over are empty.
    pub fn balls(&self, owners: &Owners, block: u64) -> [Range<u64>; 2] {
        let ends = |block: u64| {
            let front = owners.next_boundary(self.depth(block)).min(self.middle);
            let back = owners.next_boundary(self.balls - front).max(self.middle);
            (front, if block == self.num_blocks() { self.middle } else { back })
        };
        let (outer, inner) = (ends(block), ends(block + 1));
        [outer.0..inner.0, inner.1..outer.1]
    }
}

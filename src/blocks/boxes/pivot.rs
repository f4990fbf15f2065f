//! Cutting a pivot into *blocks*, the units that are sampled and repaired alone.
//!
//! A block holds whole vertices, so parallel edges never span two. It pairs a stretch from the front
//! half of the box with an equally long one from the back half. The hubs at the front thereby get many
//! small vertices as partners for their switches.
//!
//! The arithmetic of the cuts is PROMISED.

use std::ops::Range;

use crate::permute::owners::Owners;

/// The vertices that a block of a graph takes from the back half, at least.
const GRAPH_PARTNERS: u64 = 16; // PROMISED

/// A box in the first column of the schedule, cut into blocks.
pub struct Pivot {
    /// The rows of the schedule that it heads; they are its first positions.
    pub rows: Range<u64>,
    /// The numbers of its blocks among those of all pivots.
    pub blocks: Range<u64>,
    /// Where the back half starts.
    middle: u64,
    /// The balls that a block takes from each half, before rounding to whole vertices.
    step: u64,
}

impl Pivot {
    /// Cuts a box into blocks of about `edges` edges of size `k`, numbered from `first_block`.
    pub fn new(owners: &Owners, rows: Range<u64>, first_block: u64, edges: u64, k: usize) -> Self {
        // The last pivot heads only some of its balls' edges, and needs more balls for as many.
        let spread = (owners.size() / (rows.end - rows.start)).min(16);
        let middle = owners.next_boundary(owners.size().div_ceil(2));
        // In a graph, a vertex can have only one edge for each pivot vertex of a block. With few of
        // those, chance alone gives some vertex more, and no switch within the block can mend that.
        let for_graphs =
            if k == 2 { GRAPH_PARTNERS * owners.degree_at(middle.min(owners.size() - 1)) } else { 0 };
        let step = (edges * spread).div_ceil(2).max(for_graphs.min(64 * edges));
        Self { rows, blocks: first_block..first_block + (middle / step).max(1), middle, step }
    }

    /// The two stretches of balls in a block. The blocks that a hub reaches over are empty.
    pub fn balls(&self, owners: &Owners, block: u64) -> [Range<u64>; 2] {
        let front = |block: u64| match block == self.blocks.end {
            true => self.middle,
            false => owners.next_boundary((block - self.blocks.start) * self.step),
        };
        let back = |front: u64| owners.next_boundary(self.middle + front);
        let (start, end) = (front(block), front(block + 1));
        [start..end, back(start)..back(end)]
    }

    /// No block has more balls than this.
    pub fn most_balls(&self, owners: &Owners) -> u64 {
        owners.size().min(4 * self.step + 3 * owners.degree_at(0))
    }
}

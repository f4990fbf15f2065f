//! Cutting a pivot into *blocks*, the units that are sampled and repaired alone.
//!
//! A block holds whole vertices, so parallel edges never span two. It pairs a stretch from the front
//! half of the box with an equally long one from the back half. The hubs at the front thereby get many
//! small vertices as partners for their switches.

use std::ops::Range;

use super::owners::Owners;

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
    /// Cuts a box into blocks of about `edges` edges, numbered from `first_block`.
    pub fn new(owners: &Owners, rows: Range<u64>, first_block: u64, edges: u64) -> Self {
        // The last pivot heads only some of its balls' edges, and needs more balls for as many.
        let spread = (owners.size() / (rows.end - rows.start)).min(16);
        let step = (edges * spread).div_ceil(2);
        let middle = owners.next_boundary(owners.size().div_ceil(2));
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
        owners.size().min(4 * self.step + 3 * owners.largest_degree())
    }
}

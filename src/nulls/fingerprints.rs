//! Fingerprints of edges, which a switch updates in constant time whatever the edge's size.
//!
//! An edge's fingerprint is the sum of a keyed 64-bit hash of each member. Equal edges have equal
//! fingerprints, so edges with distinct fingerprints are distinct: a false match, of probability 2⁻⁶⁴,
//! can only turn down a move, and never lets a parallel edge through.

use crate::error::{Result, try_vec};
use crate::random::mix;

/// The key of the hash.
#[derive(Clone, Copy)]
pub struct Key(pub u64);

impl Key {
    /// What `vertex` adds to a fingerprint.
    #[inline]
    pub fn vertex(self, vertex: u32) -> u64 {
        mix(self.0.wrapping_add(u64::from(vertex).wrapping_mul(0x9e37_79b9_7f4a_7c15)))
    }

    /// The fingerprint of an edge, in any order.
    #[inline]
    pub fn edge(self, edge: &[u32]) -> u64 {
        edge.iter().fold(self.0, |sum, &vertex| sum.wrapping_add(self.vertex(vertex)))
    }

    /// What a fingerprint gains when `new` takes the place of `old`.
    #[inline]
    pub fn change(self, old: u32, new: u32) -> u64 {
        self.vertex(new).wrapping_sub(self.vertex(old))
    }
}

/// A set of fingerprints, by linear probing. Unlike a library's set it lets a caller `touch` ahead.
pub struct PrintSet {
    /// Zero marks an empty slot, so the fingerprint 0 is stored as 1.
    slots: Vec<u64>,
}

impl PrintSet {
    /// An empty set with room for `edges` fingerprints.
    pub fn new(edges: usize) -> Result<Self> {
        // Short probes pay for the extra room until the table is a large share of the memory.
        Ok(Self { slots: try_vec(0, 2 * edges + 6 * edges.min(1 << 20) + 8)? })
    }

    #[inline]
    fn home(&self, print: u64) -> usize {
        ((u128::from(print) * self.slots.len() as u128) >> 64) as usize
    }

    #[inline]
    fn next(&self, slot: usize) -> usize {
        if slot + 1 == self.slots.len() { 0 } else { slot + 1 }
    }

    /// The slot that holds `print`, or else the empty one where it belongs.
    #[inline]
    fn find(&self, print: u64) -> usize {
        let mut slot = self.home(print);
        while self.slots[slot] != 0 && self.slots[slot] != print.max(1) {
            slot = self.next(slot);
        }
        slot
    }

    /// Reads the first slot of `print`. Cache misses overlap in a loop of these, which has no branch to wait for.
    #[inline]
    pub fn touch(&self, print: u64) -> u64 {
        self.slots[self.home(print)]
    }

    /// Whether `print` is in the set.
    #[inline]
    pub fn contains(&self, print: u64) -> bool {
        self.slots[self.find(print)] != 0
    }

    /// Adds `print`, and tells whether it is new.
    #[inline]
    pub fn insert(&mut self, print: u64) -> bool {
        let slot = self.find(print);
        std::mem::replace(&mut self.slots[slot], print.max(1)) == 0
    }

    /// Removes `print`, which is in the set.
    #[inline]
    pub fn remove(&mut self, print: u64) {
        let mut gap = self.find(print);
        let mut slot = self.next(gap);
        // An entry moves back unless its home lies after the gap; wrapping differences keep the cyclic order.
        while self.slots[slot] != 0 {
            if slot.wrapping_sub(self.home(self.slots[slot])) >= slot.wrapping_sub(gap) {
                self.slots[gap] = self.slots[slot];
                gap = slot;
            }
            slot = self.next(slot);
        }
        self.slots[gap] = 0;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::random::Seed;

    #[test]
    fn a_crowded_table_behaves_like_a_set() {
        let mut rng = Seed(1).rng("test", 0);
        for _ in 0..200 {
            let prints: Vec<u64> = (0..15).map(|_| rng.bits()).collect();
            let (mut table, mut set) = (PrintSet::new(1).unwrap(), HashSet::new());
            for _ in 0..500 {
                let print = prints[rng.index(prints.len())];
                assert_eq!(table.contains(print), set.contains(&print));
                if rng.below(4) > 0 {
                    assert_eq!(table.insert(print), set.insert(print));
                } else if set.remove(&print) {
                    table.remove(print);
                }
            }
        }
    }
}

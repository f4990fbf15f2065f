//! Finding parallel edges: a hash table of sorted edges in which every hit is confirmed by comparison.

use crate::base::error::Result;
use crate::base::memory::zeros;
use crate::permute::prefetch;

/// A hash of a sorted edge.
#[inline(always)]
pub fn hash(edge: &[u32]) -> u64 {
    let fold = |state: u64, &vertex: &u32| (state.rotate_left(26) ^ u64::from(vertex)).wrapping_mul(ODD);
    let state = match *edge {
        [a, b] => [a, b].iter().fold(ODD, fold),
        [a, b, c] => [a, b, c].iter().fold(ODD, fold),
        _ => edge.iter().fold(ODD, fold),
    };
    (state ^ (state >> 32)).wrapping_mul(ODD)
}

const ODD: u64 = 0x9e37_79b9_7f4a_7c15;

/// A set of distinct edges, stored as indices into the caller's rows of `k` sorted vertices.
///
/// A slot holds an edge's index plus one in its low bits, and the top of its hash above them. That part also
/// chooses the slot, so entries move without a look at their rows.
///
/// A row must not change while it is in the table. The table takes 16 bytes an edge if it is
/// reserved at once, and up to three times that where it grows.
#[derive(Default)]
pub struct EdgeTable {
    slots: Vec<u64>,
    index_mask: u64,
    k: usize,
    /// The edges in it, and how many it can take before it must grow.
    len: usize,
    room: usize,
}

impl EdgeTable {
    /// Empties the table, which then serves up to `rows` rows of size `k` and has no room.
    pub fn reset(&mut self, rows: usize, k: usize) {
        (self.k, self.len, self.room) = (k, 0, 0);
        self.index_mask = (rows as u64 + 1).next_power_of_two() - 1;
        self.slots.clear();
        self.slots.push(0);
    }

    /// Makes room for `more` edges beside those in the table.
    #[inline(always)]
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        if self.len + more > self.room { self.grow(more) } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self, more: usize) -> Result<()> {
        let (mut entries, mut kept) = (zeros(self.len + 1)?, 0);
        for &entry in &self.slots {
            entries[kept] = entry;
            kept += usize::from(entry != 0);
        }
        self.room = (self.len + more).max(3 * self.len).max(64).min(self.index_mask as usize);
        // Where the table stays in cache anyway, a lower load saves mispredicted probes.
        let len = 2 * self.room + 2 * self.room.min(1 << 14) + 1;
        if len > self.slots.capacity() {
            self.slots = Vec::new();
            self.slots = zeros(len)?;
        } else {
            self.slots.clear();
            self.slots.resize(len, 0);
        }
        for &entry in &entries[..kept] {
            let mut slot = self.home(entry);
            while self.slots[slot] != 0 {
                slot = self.after(slot);
            }
            self.slots[slot] = entry;
        }
        Ok(())
    }

    #[inline(always)]
    fn row<'a>(&self, rows: &'a [u32], entry: u64) -> &'a [u32] {
        &rows[((entry & self.index_mask) - 1) as usize * self.k..][..self.k]
    }

    /// The first slot for a hash or an entry.
    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        ((u128::from(hash & !self.index_mask) * self.slots.len() as u128) >> 64) as usize
    }

    #[inline(always)]
    fn after(&self, slot: usize) -> usize {
        if slot + 1 == self.slots.len() { 0 } else { slot + 1 }
    }

    /// The first slot whose entry agrees with `hash` and passes `is_it`, or else the empty one for that hash.
    #[inline(always)]
    fn probe(&self, hash: u64, is_it: impl Fn(u64) -> bool) -> std::result::Result<usize, usize> {
        let mut slot = self.home(hash);
        loop {
            match self.slots[slot] {
                0 => return Err(slot),
                entry if entry ^ hash <= self.index_mask && is_it(entry) => return Ok(slot),
                _ => slot = self.after(slot),
            }
        }
    }

    /// Asks for the slot of `edge` to be fetched into the cache, and returns its hash.
    #[inline(always)]
    pub fn expect(&self, edge: &[u32]) -> u64 {
        let hash = hash(edge);
        prefetch(&self.slots[self.home(hash)..], 0);
        hash
    }

    /// Whether an edge with this hash may be in the table. If so, it asks for that row to be fetched.
    #[inline(always)]
    pub fn expect_row(&self, rows: &[u32], hash: u64) -> bool {
        self.probe(hash, |entry| prefetch(self.row(rows, entry), 0) == 0).is_ok()
    }

    /// Whether an edge equal to `edge` is in the table.
    #[inline]
    pub fn contains(&self, rows: &[u32], edge: &[u32]) -> bool {
        self.probe(hash(edge), |entry| self.row(rows, entry).iter().eq(edge)).is_ok()
    }

    /// Adds row `index` and returns true, unless an equal edge is there already. There must be room.
    #[inline(always)]
    pub fn insert(&mut self, rows: &[u32], index: usize) -> bool {
        let edge = &rows[index * self.k..][..self.k];
        let hash = hash(edge);
        let Err(slot) = self.probe(hash, |entry| self.row(rows, entry).iter().eq(edge)) else { return false };
        self.slots[slot] = (hash & !self.index_mask) | (index as u64 + 1);
        self.len += 1;
        true
    }

    /// Removes row `index`, if it is in the table.
    #[inline]
    pub fn remove(&mut self, rows: &[u32], index: usize) {
        let is_it = |entry| entry & self.index_mask == index as u64 + 1;
        let Ok(mut hole) = self.probe(hash(&rows[index * self.k..][..self.k]), is_it) else { return };
        // Later entries of the cluster move back, so that no probe meets a gap before its edge.
        let mut slot = self.after(hole);
        while self.slots[slot] != 0 {
            // On a ring, the entry may move if the hole is no further behind it than its home is.
            let moves = slot.wrapping_sub(hole) <= slot.wrapping_sub(self.home(self.slots[slot]));
            self.slots[hole] = self.slots[slot];
            hole = if moves { slot } else { hole };
            slot = self.after(slot);
        }
        self.slots[hole] = 0;
        self.len -= 1;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::base::random::Seed;

    #[test]
    fn behaves_like_a_set_under_inserts_and_removals() {
        let mut rng = Seed(3).rng("test", 0);
        for edges in (1..60).chain([300]) {
            let rows: Vec<u32> = (0..2 * edges).map(|_| rng.below(9 + edges as u64 / 8) as u32).collect();
            let (mut table, mut set) = (EdgeTable::default(), HashMap::new());
            table.reset(edges, 2);
            for _ in 0..2000 {
                table.reserve(1).unwrap();
                let index = rng.index(edges);
                let edge = &rows[2 * index..][..2];
                assert_eq!(table.contains(&rows, edge), set.contains_key(edge));
                if rng.below(3) > 0 {
                    assert_eq!(table.insert(&rows, index), !set.contains_key(edge));
                    set.entry(edge).or_insert(index);
                } else {
                    table.remove(&rows, index);
                    set.retain(|_, row| *row != index);
                }
            }
        }
    }
}

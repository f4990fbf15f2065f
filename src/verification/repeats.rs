//! Counting the records that repeat another, exactly and in bounded memory.
//!
//! Equal records have equal hashes, so they meet in one bucket. Buckets are split by further hashes until
//! one fits in cache; there a table finds the hits, and each hit is confirmed by comparison.

use std::collections::BTreeSet;

use super::EXAMPLES;
use crate::base::buckets::{Block, Buckets, MAX_BUCKETS, PREFIXED, Room, records, unrolled};
use crate::base::control::Control;
use crate::base::error::Result;

/// An unrelated hash for each `level` of splitting.
#[inline(always)]
fn hash(record: &[u32], level: u64) -> u64 {
    let fold = |x: u64| {
        let product = u128::from(x) * 0xa076_1d64_78bd_642f;
        (product >> 64) as u64 ^ product as u64
    };
    let start = (level + 1).wrapping_mul(0xe703_7ed1_a0b4_28db);
    let pair = |words: &[u32]| words.iter().fold(0, |pair, &word| pair << 32 | u64::from(word));
    fold(record.chunks(2).fold(start, |state, words| fold(state ^ pair(words))))
}

/// What [`Repeats::count`] found.
#[derive(Default)]
pub struct Repeated {
    /// The number of records that equal an earlier one.
    pub count: u64,
    /// The smallest few of them, so that the choice depends on neither threads nor memory.
    pub examples: BTreeSet<Vec<u32>>,
}

impl Repeated {
    fn note(&mut self, record: &[u32]) {
        let full = self.examples.len() == EXAMPLES;
        let too_large = full && self.examples.last().is_some_and(|last| last.as_slice() < record);
        if !too_large && !self.examples.contains(record) {
            self.examples.insert(record.to_vec());
            if full {
                self.examples.pop_last();
            }
        }
    }

    /// Adds what was found among other records.
    pub fn merge(&mut self, other: Repeated) {
        self.count += other.count;
        other.examples.iter().for_each(|record| self.note(record));
    }
}

/// A multiset of records of one width.
pub struct Repeats {
    width: usize,
    level: u64,
    /// Where dealt blocks go.
    pub buckets: Buckets,
}

impl Repeats {
    /// An empty multiset, laid out for about `words` words.
    pub fn new(width: usize, words: usize, room: &Room) -> Self {
        Self { width, level: 0, buckets: Buckets::new(words.div_ceil(room.cache / 8).clamp(1, MAX_BUCKETS)) }
    }

    /// The number of words in a record, or [`PREFIXED`].
    pub fn width(&self) -> usize {
        self.width
    }

    /// Deals whole records into a block for `buckets`.
    pub fn deal(&self, words: &[u32]) -> Block {
        let (width, count) = (self.width, self.buckets.count());
        let bucket = |record| (((hash(record, self.level) >> 32) * count as u64) >> 32) as u8;
        unrolled!(width => {
            let mut buckets = vec![0; words.len() / width.max(1)];
            buckets.iter_mut().zip(records(words, width)).for_each(|(slot, record)| *slot = bucket(record));
            Block::deal(buckets.iter().copied().zip(records(words, width)), count)
        })
    }

    /// Counts the repeats, and advances `control` by the number of records.
    pub fn count(&self, room: &Room, control: &Control) -> Result<Repeated> {
        let (count, share) = (self.buckets.count(), self.share());
        if share == 0 {
            return Ok(Repeated::default());
        }
        // More workers than there is memory for would only spill their buckets a second time.
        let workers = (room.memory / 2 / (5 * share)).clamp(1, control.threads().min(count));
        let room = Room { memory: room.memory / 2 / workers, ..room.clone() };
        let work = |(): &mut (), first: usize| {
            let mut set = RecordSet::default();
            for bucket in (first..count).step_by(workers) {
                self.search(bucket, share, &mut set, &room, control)?;
            }
            Ok(set.repeated)
        };
        let mut repeated = Repeated::default();
        control.map((0..workers).collect(), || (), work)?.into_iter().for_each(|found| repeated.merge(found));
        Ok(repeated)
    }

    /// The mean number of words in a bucket.
    fn share(&self) -> usize {
        let count = self.buckets.count();
        (0..count).map(|bucket| self.buckets.words(bucket)).sum::<usize>().div_ceil(count)
    }

    /// Searches one bucket. Its *distinct* records fill about `share` words at most, however often they
    /// repeat; splitting by that figure ends even where all records are equal.
    fn search(
        &self,
        bucket: usize,
        share: usize,
        set: &mut RecordSet,
        room: &Room,
        control: &Control,
    ) -> Result<()> {
        let (width, words) = (self.width, share.min(self.buckets.words(bucket)));
        if 4 * words <= room.cache {
            set.clear(words / if width == PREFIXED { 4 } else { width });
            return self.buckets.visit(bucket, control, |piece| {
                control.advance(unrolled!(width => set.insert_all(piece, width)));
                Ok(())
            });
        }
        let mut finer = Self { level: self.level + 1, ..Self::new(width, words, room) };
        let mut pending = Vec::new();
        self.buckets.visit(bucket, control, |piece| {
            pending.extend_from_slice(piece);
            if 4 * pending.len() >= room.cache {
                finer.buckets.push(finer.deal(&pending));
                pending.clear();
            }
            finer.buckets.spill_above(room.memory, &room.folder, &Control::new(1, None))
        })?;
        finer.buckets.push(finer.deal(&pending));
        let count = finer.buckets.count();
        (0..count).try_for_each(|bucket| finer.search(bucket, words / count, set, room, control))
    }
}

/// A slot holds a record's offset plus one in these low bits, and part of its hash above them.
const OFFSET_MASK: u64 = (1 << 40) - 1;

/// The distinct records of one bucket. It shares no code with the sampler's table, which it checks.
#[derive(Default)]
struct RecordSet {
    slots: Vec<u64>,
    distinct: Vec<u32>,
    len: usize,
    repeated: Repeated,
}

impl RecordSet {
    fn clear(&mut self, expected: usize) {
        self.slots.clear();
        self.slots.resize((4 * expected + 4).next_power_of_two(), 0);
        self.distinct.clear();
        self.len = 0;
    }

    /// Returns the number of records.
    #[inline(always)]
    fn insert_all(&mut self, words: &[u32], width: usize) -> u64 {
        let mut count = 0;
        for record in records(words, width) {
            if 2 * self.len >= self.slots.len() {
                self.grow(width);
            }
            self.insert(record);
            count += 1;
        }
        count
    }

    #[cold]
    fn grow(&mut self, width: usize) {
        let distinct = std::mem::take(&mut self.distinct);
        self.clear(self.len);
        records(&distinct, width).for_each(|record| self.insert(record));
    }

    #[inline(always)]
    fn insert(&mut self, record: &[u32]) {
        let (hash, mask) = (hash(record, u64::from(u32::MAX)), self.slots.len() - 1);
        let (tag, mut slot) = (hash & !OFFSET_MASK, hash as usize & mask);
        while self.slots[slot] != 0 {
            let entry = self.slots[slot];
            if entry & !OFFSET_MASK == tag
                && self.distinct[(entry & OFFSET_MASK) as usize - 1..].starts_with(record)
            {
                self.repeated.count += 1;
                return self.repeated.note(record);
            }
            slot = (slot + 1) & mask;
        }
        self.slots[slot] = tag | (self.distinct.len() as u64 + 1);
        self.distinct.extend_from_slice(record);
        self.len += 1;
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn records_that_share_a_slot_and_a_tag_are_still_told_apart() {
        let mut set = RecordSet::default();
        set.clear(2);
        let visible = !OFFSET_MASK | (set.slots.len() as u64 - 1);
        let mut seen = HashMap::new();
        let collide = |x: u32| seen.insert(hash(&[x], u64::from(u32::MAX)) & visible, x).map(|y| [x, y]);
        let [x, y] = (0..).find_map(collide).unwrap();
        set.insert_all(&[x, y], 1);
        assert_eq!(set.repeated.count, 0);
        set.insert_all(&[y], 1);
        assert_eq!((set.repeated.count, set.repeated.examples), (1, BTreeSet::from([vec![y]])));
    }
}

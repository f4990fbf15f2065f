//! A first look at edges that can be read twice, which clears nearly all of them of being parallel.
//!
//! Only five bytes of each edge's hash are dealt into buckets, and each bucket is searched for those
//! that repeat. A Bloom filter misses nothing, so all edges that equal another are among the suspects. A poor
//! hash would only make more of them.

use std::ops::Range;

use crate::base::buckets::{MAX_BUCKETS, unrolled};
use crate::base::control::Control;
use crate::base::error::{Result, make_room, try_collect, try_vec};
use crate::base::memory::zeros;
use crate::model::batch::{Batch, Layout};

/// 40 bits that do not depend on the order of the members: a bucket, and a word to keep in it.
#[inline(always)]
fn key(edge: &[u32]) -> u64 {
    let factor = |&vertex: &u32| 0xa076_1d64_78bd_642f + 2 * u64::from(vertex);
    let product = edge.iter().map(factor).fold(1, u64::wrapping_mul);
    (product ^ product >> 32).wrapping_mul(0xe703_7ed1_a0b4_28db) >> 24
}

/// A Bloom filter with three bits in one word for each key.
pub struct Filter(Vec<u64>);

impl Filter {
    fn new(bits: usize) -> Result<Self> {
        try_vec(0, bits / 64 + 1).map(Self)
    }

    #[inline(always)]
    fn place(&self, key: u64) -> (usize, u64) {
        let hash = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let bits = 1 << (hash >> 14 & 63) | 1 << (hash >> 20 & 63) | 1 << (hash >> 26 & 63);
        ((((hash >> 32) * self.0.len() as u64) >> 32) as usize, bits)
    }

    /// Whether the key may have been there already.
    #[inline(always)]
    fn insert(&mut self, key: u64) -> bool {
        let (word, bits) = self.place(key);
        let old = self.0[word];
        self.0[word] = old | bits;
        old & bits == bits
    }

    #[inline(always)]
    fn has(&self, key: u64) -> bool {
        let (word, bits) = self.place(key);
        self.0[word] & bits == bits
    }

    /// False only if no other edge has these members.
    #[inline(always)]
    pub fn suspects(&self, edge: &[u32]) -> bool {
        self.has(key(edge))
    }
}

/// Orders the keys of some edges by bucket, and returns where each bucket starts.
fn deal(batch: Batch, edges: Range<usize>, keys: &mut Vec<u64>, words: &mut [u32]) -> Vec<u32> {
    keys.clear();
    match batch.layout() {
        Layout::Uniform(k) => unrolled!(k => keys.extend(batch.members(edges).chunks_exact(k).map(key))),
        Layout::Offsets(_) => keys.extend(edges.map(|edge| key(batch.edge(edge)))),
    }
    let (mut next, mut starts) = ([0; MAX_BUCKETS], vec![0; MAX_BUCKETS + 1]);
    keys.iter().for_each(|key| next[usize::from((key >> 32) as u8)] += 1);
    for bucket in 0..MAX_BUCKETS {
        starts[bucket + 1] = starts[bucket] + std::mem::replace(&mut next[bucket], starts[bucket]);
    }
    for &key in keys.iter() {
        let next = &mut next[usize::from((key >> 32) as u8)];
        words[*next as usize] = key as u32;
        *next += 1;
    }
    starts
}

/// The words that occur more than once.
fn repeats_in(words: &[u32]) -> Result<Vec<u32>> {
    let mut seen = Filter::new(8 * words.len())?;
    let doubtful = try_collect(words.iter().copied().filter(|&word| seen.insert(word.into())))?;
    let mut filter = Filter::new(32 * doubtful.len())?;
    doubtful.into_iter().for_each(|word| _ = filter.insert(word.into()));
    let mut few = try_collect(words.iter().copied().filter(|&word| filter.has(word.into())))?;
    few.sort_unstable();
    try_collect(few.chunk_by(u32::eq).filter_map(|equal| equal.get(1).copied()))
}

/// The edges that may equal another. It takes 4 bytes an edge meanwhile, and deals `step` edges at a time.
///
/// None where a few edges repeat so often that their bucket would not fit in cache.
pub fn sieve(batch: Batch, step: usize, control: &Control) -> Result<Option<Filter>> {
    let mut words = zeros::<u32>(batch.num_edges())?;
    let tasks = (0..).step_by(step).zip(words.chunks_mut(step)).collect();
    let starts = control.map(tasks, Vec::new, |keys, (first, words): (usize, &mut [u32])| {
        Ok(deal(batch, first..first + words.len(), keys, words))
    })?;
    let held =
        |bucket: usize| starts.iter().map(|starts| (starts[bucket + 1] - starts[bucket]) as usize).sum();
    if (0..MAX_BUCKETS).map(held).any(|held: usize| held > step + 2 * words.len() / MAX_BUCKETS) {
        return Ok(None);
    }
    let search = |own: &mut Vec<u32>, bucket: usize| {
        own.clear();
        for (words, starts) in words.chunks(step).zip(&starts) {
            let run = &words[starts[bucket] as usize..starts[bucket + 1] as usize];
            make_room(own, run.len())?;
            own.extend_from_slice(run);
        }
        repeats_in(own)
    };
    let repeats = control.map((0..MAX_BUCKETS).collect(), Vec::new, search)?;
    let mut suspects = Filter::new(32 * repeats.iter().map(Vec::len).sum::<usize>() + (1 << 12))?;
    for (bucket, words) in (0..).zip(repeats) {
        control.check()?;
        words.into_iter().for_each(|word| _ = suspects.insert(bucket << 32 | u64::from(word)));
    }
    Ok(Some(suspects))
}

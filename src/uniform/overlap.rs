//! Counting the edges that repeat, or that two hypergraphs share, by 64-bit hashes and in cache.

use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::random::mix;
use crate::model::edges::Edges;
use crate::switch::table::hash;

/// The edges that one task hashes, and about those in one bucket.
const TASK: usize = 1 << 20;
const BUCKET: u64 = 1 << 14;

/// The hashes of a hypergraph's edges: for each task, sorted into buckets, with where each bucket ends.
pub struct Hashes {
    parts: Vec<(Vec<u64>, Vec<usize>)>,
    buckets: usize,
}

impl Hashes {
    /// Hashes sorted edges, each with its kind.
    pub fn new(edges: &Edges, control: &Control) -> Result<Self> {
        let buckets = (edges.sizes.num_edges() / BUCKET).clamp(1, 1024).next_power_of_two() as usize;
        let has_roles = u64::from(edges.sizes.has_roles());
        let tasks = edges.classes().zip(0..).flat_map(|((k, rows), class)| {
            rows.chunks(k * TASK / 4).map(move |rows| (k, mix(class * has_roles), rows))
        });
        let parts = control.map(tasks.collect(), Vec::new, |hashes: &mut Vec<u64>, (k, salt, rows)| {
            hashes.clear();
            crate::with_size!(k, |k| hashes.extend(rows.chunks_exact(k).map(|edge| (hash(edge) ^ salt) | 1)));
            let bucket = |hash: u64| (hash >> 54) as usize & (buckets - 1);
            let (mut sorted, mut next) = (vec![0; hashes.len()], vec![0; buckets + 1]);
            hashes.iter().for_each(|&hash| next[bucket(hash) + 1] += 1);
            (1..buckets).for_each(|at| next[at] += next[at - 1]);
            for &hash in &*hashes {
                sorted[next[bucket(hash)]] = hash;
                next[bucket(hash)] += 1;
            }
            Ok((sorted, next))
        })?;
        Ok(Self { parts, buckets })
    }

    fn bucket(&self, bucket: usize) -> impl Iterator<Item = &[u64]> {
        self.parts
            .iter()
            .map(move |(hashes, ends)| &hashes[if bucket == 0 { 0 } else { ends[bucket - 1] }..ends[bucket]])
    }

    /// The edges that repeat an earlier one, and those that can be matched with an equal edge of `other`,
    /// which has as many edges.
    pub fn compare(&self, other: Option<&Self>, control: &Control) -> Result<(u64, u64)> {
        let compare = |(slots, counts): &mut (Vec<u64>, Vec<u32>), bucket: usize| {
            let len = (3 * self.bucket(bucket).map(<[u64]>::len).sum::<usize>() + 1).next_power_of_two();
            slots.clear();
            slots.resize(len, 0);
            counts.clear();
            counts.resize(len, 0);
            let find = |slots: &[u64], hash: u64| {
                let mut slot = (hash >> 24) as usize & (len - 1);
                while slots[slot] != 0 && slots[slot] != hash {
                    slot = (slot + 1) & (len - 1);
                }
                slot
            };
            let (mut repeats, mut shared) = (0, 0);
            self.bucket(bucket).flatten().for_each(|&hash| {
                let slot = find(slots, hash);
                repeats += u64::from(std::mem::replace(&mut slots[slot], hash) != 0);
                counts[slot] += 1;
            });
            other.into_iter().flat_map(|other| other.bucket(bucket)).flatten().for_each(|&hash| {
                let slot = find(slots, hash);
                if slots[slot] != 0 && counts[slot] > 0 {
                    (counts[slot], shared) = (counts[slot] - 1, shared + 1);
                }
            });
            Ok((repeats, shared))
        };
        let found = control.map((0..self.buckets).collect(), Default::default, compare)?;
        Ok(found.into_iter().fold((0, 0), |sums, one| (sums.0 + one.0, sums.1 + one.1)))
    }

    /// A number that depends on all edges, but not on their order.
    pub fn digest(&self) -> u64 {
        self.parts.iter().flat_map(|part| &part.0).fold(0, |sum, &hash| sum.wrapping_add(hash))
    }
}

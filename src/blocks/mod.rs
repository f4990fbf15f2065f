//! Samplers that list a random hypergraph in *blocks*, each computed and repaired alone.
//!
//! A block is a pure function of the input, the seed and its number, and no edge of one can equal an edge
//! of another. So any thread or machine can compute any block. A sampler implements [`Blocks`], and
//! [`driver`] does the rest.

pub mod apart;
pub mod boxes;
pub mod cohorts;
pub mod communities;
mod cuts;
pub mod driver;
pub mod joined;
pub mod lift;
pub mod pools;
pub mod shuffle;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::Range;

use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::partition_point;
use crate::base::random::Seed;
use crate::model::edges::Rows;
use crate::model::sizes::Sizes;
use crate::permute::Isa;
use crate::permute::order::Order;
use crate::switch::repair::{Mend, Outcome};

/// A block's working set stays in the second-level cache, and still has partners enough for its switches.
pub const BLOCK_EDGES: u64 = 1 << 14; // PROMISED

/// The most balls that a block aims at: 64 MB.
const BLOCK_BALLS: u64 = 1 << 24; // PROMISED

/// An upper bound on a thread's bytes for each ball of a block.
const BYTES_PER_BALL: u64 = 64;

/// What every sampler is told, beside the degrees and sizes.
#[derive(Clone)]
pub struct Setting {
    /// The vertex of each rank.
    pub order: Order,
    /// The source of all choices.
    pub seed: Seed,
    /// The defects that a block repairs.
    pub mend: Mend,
    /// About how many edges a block has at most; [`BLOCK_EDGES`], except in tests.
    pub block_edges: u64,
    /// The instruction set, which never changes the result.
    pub isa: Isa,
}

impl Setting {
    /// Simple edges on vertices that are their ranks, by the fastest instruction set.
    pub fn new(seed: Seed) -> Self {
        Self { order: Order::Ranked, seed, mend: Mend::All, block_edges: BLOCK_EDGES, isa: Isa::best() }
    }

    /// The edges in a block; fewer where they are so wide that it would be too large.
    fn edges_of_size(&self, k: u64) -> u64 {
        self.block_edges.min(BLOCK_BALLS / k.max(1)).max(1)
    }
}

/// The edges of one block: for each class of size, their sorted rows.
#[derive(Default)]
pub struct Block(pub Vec<Vec<u32>>);

impl Block {
    fn rows<'a>(&'a mut self, sizes: &'a Sizes) -> Vec<Rows<'a>> {
        self.0.iter_mut().enumerate().map(|(class, members)| Rows::of(sizes, class, members)).collect()
    }
}

/// Overwrites a [`Block`] with the one of this number. It owns one thread's working memory.
pub type Lister<'a> = Box<dyn FnMut(u64, &mut Block, &Control) -> Result<Outcome> + 'a>;

/// A random hypergraph, not yet computed.
pub trait Blocks: Send + Sync {
    /// The sizes of all edges.
    fn sizes(&self) -> &Sizes;

    /// The number of blocks.
    fn num_blocks(&self) -> u64;

    /// Something that lists blocks.
    fn lister(&self) -> Lister<'_>;

    /// A block's number of edges in each class, at a part of the cost of listing them.
    fn count(&self, block: u64, control: &Control) -> Result<Vec<u64>>;

    /// An upper bound on the balls that a block holds in memory.
    fn most_balls(&self) -> u64;

    /// Stretches of blocks that include all that are hard to repair, each from its hardest block on.
    fn hardest(&self) -> Vec<Range<u64>>;

    /// Whether any blocks that are hard in another way than those are known to succeed.
    fn vouches(&self, _control: &Control) -> Result<bool> {
        Ok(true)
    }

    /// The number of *chunks*, ranges of blocks of about equal cost, if each is to hold about `edges` edges.
    fn num_chunks(&self, edges: u64) -> u64 {
        self.sizes().num_edges().div_ceil(edges).clamp(1, self.num_blocks().max(1))
    }

    /// The first block of one of so many chunks.
    fn chunk_start(&self, chunk: u64, chunks: u64) -> u64 {
        (u128::from(chunk) * u128::from(self.num_blocks()) / u128::from(chunks)) as u64
    }
}

/// The bytes that each thread may need for its block.
pub fn thread_bytes(blocks: &dyn Blocks) -> u64 {
    BYTES_PER_BALL * blocks.most_balls()
}

/// Blocks number their balls in 32 bits.
fn require_small_blocks(blocks: &dyn Blocks) -> Result<()> {
    match blocks.most_balls() {
        balls if balls > u64::from(u32::MAX) => Err(Error::Input(format!(
            "the degrees are so large that one block would hold up to {balls} balls, and the limit is \
             2**32; use degrees below 10**9"
        ))),
        _ => Ok(()),
    }
}

/// The first block of one of so many chunks of equal cost.
fn start_by_cost(chunk: u64, chunks: u64, blocks: u64, cost_before: impl Fn(u64) -> f64) -> u64 {
    let cost = chunk as f64 / chunks as f64 * cost_before(blocks);
    if chunk == chunks { blocks } else { partition_point(0..blocks - 1, |block| cost_before(block) < cost) }
}

/// Where `rank` stands among the ascending `ranks`.
fn equal_range(ranks: &[u32], rank: u32) -> Range<usize> {
    let start = ranks.partition_point(|&other| other < rank);
    // Most runs are short, so the search for the end begins nearby.
    let near = &ranks[start..ranks.len().min(start + 32)];
    let rest = if near.last() == Some(&rank) { &ranks[start..] } else { near };
    start..start + rest.partition_point(|&other| other == rank)
}

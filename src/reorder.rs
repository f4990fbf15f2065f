//! Putting edges in a random order, in bounded memory. The order is promised.
//!
//! Each edge goes to one of 256 buckets at random, and keeps its order there. A bucket that is expected to be
//! large is dealt again in the same way, and any other is shuffled by Fisher and Yates. With ideal random
//! numbers every order is equally likely (Rao, 1961; Sandelius, 1962). Each draw follows from the seed, the
//! bucket and a place in it, so neither threads nor memory nor the cuts between batches matter.

use std::collections::VecDeque;
use std::ops::Range;

use crate::base::buckets::{Block, Buckets, MAX_BUCKETS, PREFIXED, Room, records, unrolled};
use crate::base::control::Control;
use crate::base::error::{Error, Result, try_vec};
use crate::base::random::{Rng, Seed, mix};
use crate::model::batch::Batch;

/// The edges and incidences that a bucket may be expected to hold, without being dealt again. Promised.
pub const LEAF: u64 = 1 << 22;

/// What every edge has. It decides how edges are stored, but not their order.
#[derive(Clone, Copy)]
pub struct Shape {
    /// The size of all edges, if they share one.
    pub size: Option<usize>,
    /// Whether each member has a role.
    pub has_roles: bool,
    /// Whether each edge has a weight.
    pub has_weights: bool,
}

impl Shape {
    /// The words of an edge of `size` members: those, then four roles to a word, then two for a weight.
    #[inline(always)]
    fn words(self, size: usize) -> usize {
        size + usize::from(self.has_roles) * size.div_ceil(4) + 2 * usize::from(self.has_weights)
    }

    /// The inverse of `words`.
    #[inline(always)]
    fn size(self, words: usize) -> usize {
        let words = words - 2 * usize::from(self.has_weights);
        if self.has_roles { 4 * words / 5 } else { words }
    }

    fn width(self) -> usize {
        self.size.map_or(PREFIXED, |size| self.words(size))
    }

    /// Whether a record is just the members.
    fn is_bare(self) -> bool {
        self.size == Some(self.width())
    }
}

/// Consecutive edges of the result.
#[derive(Default)]
pub struct Shuffled {
    /// In a random order within each role of each edge.
    pub members: Vec<u32>,
    /// Empty if the edges share a size.
    pub offsets: Vec<i64>,
    /// Empty without roles.
    pub roles: Vec<u8>,
    /// The bits of each edge's weight; empty without weights.
    pub weights: Vec<u64>,
}

/// Edges that have been dealt once, and the next of their buckets to be handed out.
struct Pile {
    buckets: Buckets,
    seed: Seed,
    dealt: u64,
    /// How many times the edges have been dealt, this time included.
    depth: u32,
    next: usize,
}

impl Pile {
    fn new(seed: Seed, depth: u32) -> Self {
        Self { buckets: Buckets::new(MAX_BUCKETS), seed, dealt: 0, depth, next: 0 }
    }

    /// Deals whole records, of which the first is number `first` of this pile.
    fn deal(&self, words: &[u32], width: usize, first: u64, count: usize) -> Block {
        let (low, high) = (self.seed.0 as u64, (self.seed.0 >> 64) as u64);
        let draw =
            |eighth: u64| mix(mix(eighth.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(low)) ^ high);
        let draws: Vec<_> =
            (first / 8..=(first + count as u64) / 8).map(|at| draw(at).to_le_bytes()).collect();
        let buckets = draws.as_flattened()[first as usize % 8..].iter().copied();
        unrolled!(width => Block::deal(buckets.zip(records(words, width)), MAX_BUCKETS))
    }
}

/// Takes all edges batch by batch, and then hands them out piece by piece.
pub struct Shuffler {
    shape: Shape,
    room: Room,
    leaf: u64,
    /// The edges and incidences taken.
    load: u64,
    /// All edges, and the buckets in progress that were dealt again.
    piles: Vec<Pile>,
    ready: VecDeque<Shuffled>,
    /// The number of the next edge to be handed out.
    position: u64,
}

impl Shuffler {
    /// With no edges yet. Only tests take another `leaf` than [`LEAF`].
    pub fn new(shape: Shape, seed: Seed, leaf: u64, room: Room) -> Self {
        Self {
            shape,
            room,
            leaf,
            load: 0,
            piles: vec![Pile::new(seed, 1)],
            ready: VecDeque::new(),
            position: 0,
        }
    }

    /// Takes the next edges, which must list their members role by role, and the bits of their weights.
    pub fn add(&mut self, batch: Batch, weights: &[u64], control: &Control) -> Result<()> {
        let (shape, m, pile) = (self.shape, batch.num_edges(), &mut self.piles[0]);
        if shape.size.is_some_and(|size| !batch.is_uniform(size))
            || shape.has_roles != batch.has_roles()
            || weights.len() != m * usize::from(shape.has_weights)
        {
            return Err(Error::Input("the edges to shuffle differ in size, roles or weights".into()));
        }
        for round in self.room.rounds(batch.slices(self.room.cache / 4)) {
            let deal = |words: &mut Vec<u32>, edges: Range<usize>| {
                let words = if shape.is_bare() {
                    batch.members(edges.clone())
                } else {
                    record(shape, batch, weights, edges.clone(), words)?
                };
                Ok(pile.deal(words, shape.width(), pile.dealt + edges.start as u64, edges.len()))
            };
            control.map(round, Vec::new, deal)?.into_iter().for_each(|block| pile.buckets.push(block));
            pile.buckets.spill_above(self.room.memory / 4, &self.room.folder, control)?;
        }
        pile.dealt += m as u64;
        self.load += (m + batch.members(0..m).len()) as u64;
        Ok(())
    }

    /// Up to `count` edges of the result from edge `first` on, and at least one if there is any.
    ///
    /// It is quick where `first` follows the edges that were read last.
    pub fn read(&mut self, first: u64, count: usize, control: &Control) -> Result<Shuffled> {
        if first < self.position {
            self.piles.truncate(1);
            (self.piles[0].next, self.position) = (0, 0);
            self.ready.clear();
        }
        while let Some(mut piece) = self.next(control)? {
            let (is_skipped, len) = (self.position < first, piece.num_edges(self.shape));
            let taken =
                if is_skipped { (first - self.position).min(len as u64) as usize } else { count.min(len) };
            if taken < len {
                self.ready.push_front(piece.split_off(taken, self.shape));
            }
            self.position += taken as u64;
            if !is_skipped && len > 0 {
                return Ok(piece);
            }
        }
        Ok(Shuffled::new(self.shape))
    }

    /// The next piece, which may have no edges, or None at the end.
    fn next(&mut self, control: &Control) -> Result<Option<Shuffled>> {
        while self.ready.is_empty() {
            let pile = self.piles.last().expect("the first pile stays");
            let (share, next) = (self.load >> (8 * pile.depth), pile.next);
            if next == MAX_BUCKETS {
                if self.piles.len() == 1 {
                    return Ok(None);
                }
                self.piles.pop();
            } else if share > self.leaf {
                let finer = self.deal_again(pile, control)?;
                self.piles.last_mut().expect("as above").next += 1;
                self.piles.push(finer);
            } else {
                // Small buckets are joined into pieces of a few megabytes, and each thread makes one piece.
                let joined = (self.room.cache as u64 / share.max(1)).clamp(1, MAX_BUCKETS as u64) as usize;
                let pieces =
                    (self.room.memory / 64 / (joined * share.max(1) as usize)).clamp(1, control.threads());
                let end = MAX_BUCKETS.min(next + pieces * joined);
                let tasks = (next..end).step_by(joined).map(|first| first..end.min(first + joined)).collect();
                let shuffle = |(): &mut (), buckets| self.shuffle(pile, buckets, control);
                self.ready = control.map(tasks, || (), shuffle)?.into();
                self.piles.last_mut().expect("as above").next = end;
            }
        }
        Ok(self.ready.pop_front())
    }

    /// Deals the next bucket of `pile` into a pile of its own.
    fn deal_again(&self, pile: &Pile, control: &Control) -> Result<Pile> {
        let mut finer = Pile::new(pile.seed.derive("pile", pile.next as u64), pile.depth + 1);
        let (width, mut slices) = (self.shape.width(), vec![Vec::new()]);
        let mut deal = |slices: &mut Vec<Vec<u32>>| {
            let mut tasks = Vec::new();
            for words in slices.drain(..) {
                let count = words.len().checked_div(width).unwrap_or_else(|| records(&words, width).count());
                tasks.push((words, finer.dealt, count));
                finer.dealt += count as u64;
            }
            let deal = |(): &mut (), (words, first, count): (Vec<u32>, _, _)| {
                Ok(finer.deal(&words, width, first, count))
            };
            control.map(tasks, || (), deal)?.into_iter().for_each(|block| finer.buckets.push(block));
            finer.buckets.spill_above(self.room.memory / 4, &self.room.folder, control)
        };
        pile.buckets.visit(pile.next, control, |piece| {
            if slices.last().is_some_and(|last| 4 * last.len() >= self.room.cache) {
                if slices.len() >= (self.room.memory / 32 / self.room.cache) {
                    deal(&mut slices)?;
                }
                slices.push(Vec::new());
            }
            slices.last_mut().expect("never empty").extend_from_slice(piece);
            Ok(())
        })?;
        deal(&mut slices)?;
        Ok(finer)
    }

    /// The edges of some buckets, each shuffled alone.
    fn shuffle(&self, pile: &Pile, buckets: Range<usize>, control: &Control) -> Result<Shuffled> {
        let (shape, width) = (self.shape, self.shape.width());
        let mut out = Shuffled::new(shape);
        out.members = try_vec(0, buckets.clone().map(|bucket| pile.buckets.words(bucket)).sum())?;
        let (mut end, mut words, mut starts) = (0, Vec::new(), Vec::new());
        for bucket in buckets {
            let (start, mut rng) = (end, pile.seed.rng("bucket", bucket as u64));
            pile.buckets.visit(bucket, control, |piece| {
                out.members[end..end + piece.len()].copy_from_slice(piece);
                end += piece.len();
                Ok(())
            })?;
            if shape.is_bare() {
                unrolled!(width => shuffle_rows(&mut out.members[start..end], width, &mut rng));
                continue;
            }
            words.clear();
            words.extend_from_slice(&out.members[start..end]);
            starts.clear();
            starts.extend(
                records(&words, width).scan(0, |at, record| Some(std::mem::replace(at, *at + record.len()))),
            );
            rng.shuffle(&mut starts);
            end = start;
            for &at in &starts {
                let record = records(&words[at..], width).next().expect("a record starts here");
                end = out.push(shape, &record[usize::from(width == PREFIXED)..], end, &mut rng);
            }
        }
        out.members.truncate(end);
        Ok(out)
    }
}

/// What `Rng::shuffle` does to the rows, and then `Rng::shuffle_quickly` to the members of each.
#[inline(always)]
fn shuffle_rows(words: &mut [u32], width: usize, rng: &mut Rng) {
    let mut local = rng.clone();
    for last in (1..words.len() / width).rev() {
        let other = local.index(last + 1);
        (0..width).for_each(|column| words.swap(last * width + column, other * width + column));
    }
    words.chunks_exact_mut(width).for_each(|row| local.shuffle_quickly(row));
}

/// Lists edges as records.
fn record<'a>(
    shape: Shape,
    batch: Batch,
    weights: &[u64],
    edges: Range<usize>,
    words: &'a mut Vec<u32>,
) -> Result<&'a [u32]> {
    words.clear();
    for edge in edges {
        let members = batch.edge(edge);
        if shape.size.is_none() {
            let too_large =
                |_| Error::Input(format!("an edge of {} members is too large to shuffle", members.len()));
            words.push(u32::try_from(shape.words(members.len())).map_err(too_large)?);
        }
        words.extend_from_slice(members);
        let word = |roles: &[u8]| roles.iter().rev().fold(0, |word, &role| word << 8 | u32::from(role));
        words.extend(batch.roles(edge..edge + 1).chunks(4).map(word));
        words.extend(weights.get(edge).into_iter().flat_map(|&bits| [bits as u32, (bits >> 32) as u32]));
    }
    Ok(words)
}

impl Shuffled {
    fn new(shape: Shape) -> Self {
        Self { offsets: vec![0; usize::from(shape.size.is_none())], ..Self::default() }
    }

    fn num_edges(&self, shape: Shape) -> usize {
        shape.size.map_or_else(|| self.offsets.len() - 1, |size| self.members.len() / size)
    }

    /// Keeps the first `count` edges, and returns the others.
    fn split_off(&mut self, count: usize, shape: Shape) -> Self {
        let cut = shape.size.map_or_else(|| self.offsets[count] as usize, |size| count * size);
        let offsets = self.offsets.iter().skip(count).map(|offset| offset - cut as i64).collect();
        self.offsets.truncate(count + 1);
        let roles = self.roles.split_off(cut.min(self.roles.len()));
        let weights = self.weights.split_off(count.min(self.weights.len()));
        Self { members: self.members.split_off(cut), offsets, roles, weights }
    }

    /// Writes the members of a record from `start` on, and returns their end.
    #[inline(always)]
    fn push(&mut self, shape: Shape, record: &[u32], start: usize, rng: &mut Rng) -> usize {
        let (members, rest) = record.split_at(shape.size(record.len()));
        let end = start + members.len();
        let mut own = &mut self.members[start..end];
        own.copy_from_slice(members);
        if shape.has_roles {
            self.roles.extend(rest.iter().flat_map(|word| word.to_le_bytes()).take(members.len()));
            for role in self.roles[start..].chunk_by(|a, b| a == b) {
                rng.shuffle_quickly(own.split_off_mut(..role.len()).expect("a role for each member"));
            }
        } else {
            rng.shuffle_quickly(own);
        }
        if let (true, [.., low, high]) = (shape.has_weights, rest) {
            self.weights.push(u64::from(*high) << 32 | u64::from(*low));
        }
        self.offsets.extend(shape.size.is_none().then_some(end as i64));
        end
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::batch::Layout;

    /// The members of `m` edges of two members each, in their new order.
    fn shuffled(m: u32, size: Option<usize>, leaf: u64, memory: usize, threads: usize) -> Vec<u32> {
        let (members, control) = (Vec::from_iter(0..2 * m), &Control::new(threads, None));
        let room = Room { memory, cache: memory / 64, folder: std::env::temp_dir() };
        let shape = Shape { size, has_roles: false, has_weights: false };
        let mut shuffler = Shuffler::new(shape, Seed(7), leaf, room);
        shuffler.add(Batch::new(&members, Layout::Uniform(2)).unwrap(), &[], control).unwrap();
        let mut all = Vec::new();
        while all.len() < members.len() {
            all.extend(shuffler.read(all.len() as u64 / 2, 9999, control).unwrap().members);
        }
        all
    }

    /// A smaller leaf takes the path of a billion incidences, where each bucket is dealt again.
    #[test]
    fn the_promised_order_follows_from_the_seed_alone() {
        assert_eq!(LEAF, 1 << 22);
        for (leaf, pinned) in [(LEAF, 7640341832639750246), (64, 4081762611576107990)] {
            let order = shuffled(20_000, Some(2), leaf, 1 << 26, 1);
            assert_eq!(order, shuffled(20_000, None, leaf, 1 << 14, 3));
            assert_eq!(order.iter().fold(0, |digest, &member| mix(digest + u64::from(member)) >> 1), pinned);
            assert!(order.chunks(2).all(|edge| edge[0] ^ edge[1] == 1));
            assert_eq!(std::collections::BTreeSet::from_iter(&order).len(), 40_000);
        }
    }
}

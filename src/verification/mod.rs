//! Checking that a hypergraph is simple and exact: one pass over its edges, in any order, in bounded memory.
//!
//! Loops and sizes show in each edge alone. For parallel edges and degrees, edges are dealt into buckets by
//! hash and members by range of vertices, so that each bucket can be checked alone and in cache.

mod buckets;
mod contacts;
mod equality;
mod mixing;
mod repeats;
mod tally;
mod wanted;

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::PathBuf;

use buckets::Block;
pub use contacts::contacts;
pub use equality::same_edges;
pub use mixing::Communities;
use repeats::{PREFIXED, Repeats, unrolled};
use rustc_hash::FxHashMap;
use tally::Tally;
pub use tally::WrongDegrees;
pub use wanted::{Shuffled, Wanted};

use crate::base::control::Control;
use crate::base::error::Result;
use crate::model::batch::Batch;

/// How many examples of each fault are kept.
const EXAMPLES: usize = 3;

/// What the verifier may use.
#[derive(Clone)]
pub struct Room {
    /// The bytes of memory to stay within.
    pub memory: usize,
    /// The bytes that one thread can expect to keep in cache; at least 64.
    pub cache: usize,
    /// Where to spill.
    pub folder: PathBuf,
}

/// What shows in each edge alone. Edges are numbered from 0 in the order they were added.
#[derive(Default)]
pub struct Seen {
    /// The number of edges of each size.
    pub sizes: BTreeMap<usize, u64>,
    /// The number of edges that repeat a vertex.
    pub loops: u64,
    /// (edge, repeated vertex) for the first few.
    pub loop_examples: Vec<(u64, u32)>,
    /// (edge, vertex) for the first few strangers: vertices of n and above.
    pub stranger_examples: Vec<(u64, u32)>,
}

impl Seen {
    /// Sorts an edge, and notes whether it is a loop.
    #[inline(always)]
    fn sort(&mut self, edge: &mut [u32], number: u64) {
        if edge.is_sorted_by(|a, b| a < b) {
            return;
        }
        edge.sort_unstable();
        if let Some(pair) = edge.windows(2).find(|pair| pair[0] == pair[1]) {
            self.loops += 1;
            if self.loop_examples.len() < EXAMPLES {
                self.loop_examples.push((number, pair[0]));
            }
        }
    }

    fn note_stranger(&mut self, number: u64, vertex: u32) {
        if self.stranger_examples.len() < EXAMPLES && self.stranger_examples.iter().all(|old| old.1 != vertex)
        {
            self.stranger_examples.push((number, vertex));
        }
    }

    fn append(&mut self, later: Seen) {
        later.sizes.into_iter().for_each(|(size, count)| *self.sizes.entry(size).or_default() += count);
        self.loops += later.loops;
        self.loop_examples.extend(later.loop_examples);
        self.loop_examples.truncate(EXAMPLES);
        later.stranger_examples.into_iter().for_each(|(number, vertex)| self.note_stranger(number, vertex));
    }
}

/// Everything that was found.
pub struct Findings {
    /// Loops and sizes.
    pub seen: Seen,
    /// The number of edges that equal an earlier one.
    pub parallel_edges: u64,
    /// A few of them, sorted.
    pub parallel_examples: Vec<Vec<u32>>,
    /// Among the vertices below n.
    pub wrong_degrees: WrongDegrees,
    /// The number of distinct vertices of n and above.
    pub strangers: u64,
}

/// Takes edges batch by batch. It advances its `Control` twice for each: when added, and when compared.
pub struct Verifier {
    room: Room,
    num_edges: u64,
    seen: Seen,
    /// The edges of the usual size, which need no size stored, and all others.
    usual: Repeats,
    others: Repeats,
    tally: Tally,
    strangers: Repeats,
    stranger_members: u64,
    seeks_parallel: bool,
    counts_degrees: bool,
}

impl Verifier {
    /// For `n` vertices. `usual_size` and `incidences` are guesses, which affect only the speed.
    pub fn new(n: usize, usual_size: usize, incidences: usize, room: Room) -> Self {
        Self {
            num_edges: 0,
            seen: Seen::default(),
            usual: Repeats::new(usual_size.max(1), incidences, &room),
            others: Repeats::new(PREFIXED, incidences, &room),
            tally: Tally::new(n, &room),
            strangers: Repeats::new(1, incidences, &room),
            stranger_members: 0,
            seeks_parallel: true,
            counts_degrees: true,
            room,
        }
    }

    /// Whether to look for parallel edges, as by default. If not, no edge is kept and none is reported.
    pub fn seek_parallel(self, seeks_parallel: bool) -> Self {
        Self { seeks_parallel, ..self }
    }

    /// Leaves the degrees unchecked: any vertex is welcome, and `finish` ignores what is wanted.
    pub fn ignore_degrees(self) -> Self {
        Self { counts_degrees: false, tally: Tally::new(0, &self.room), ..self }
    }

    /// Takes the next edges.
    pub fn add(&mut self, batch: Batch, control: &Control) -> Result<()> {
        let Room { memory, cache, .. } = self.room;
        for round in batch.slices(cache / 4).chunks((memory / 32 / cache).clamp(1, 128)) {
            let inspect = |buffers: &mut _, edges: Range<usize>| {
                control.advance(edges.len() as u64 * if self.seeks_parallel { 1 } else { 2 });
                Ok(self.inspect(batch, edges, buffers))
            };
            for (seen, [usual, others, members, strangers], count) in
                control.map(round.to_vec(), Default::default, inspect)?
            {
                self.seen.append(seen);
                self.usual.buckets.push(usual);
                self.others.buckets.push(others);
                self.tally.pending.push(members);
                self.strangers.buckets.push(strangers);
                self.stranger_members += count;
            }
            self.tally.settle(&self.room, control)?;
            let mut free = memory / 4;
            for repeats in [&mut self.strangers, &mut self.others, &mut self.usual] {
                repeats.buckets.spill_above(free.max(memory / 16), &self.room.folder, control)?;
                free = free.saturating_sub(repeats.buckets.held_bytes());
            }
        }
        self.num_edges += batch.num_edges() as u64;
        Ok(())
    }

    /// What a slice of edges shows, its blocks, and how many of its members are strangers.
    fn inspect(
        &self,
        batch: Batch,
        edges: Range<usize>,
        (usual, others): &mut (Vec<u32>, Vec<u32>),
    ) -> (Seen, [Block; 4], u64) {
        let (mut seen, k, members) = (Seen::default(), self.usual.width(), batch.members(edges.clone()));
        let numbered =
            (self.num_edges + edges.start as u64..).zip(edges.clone().map(|edge| batch.edge(edge)));
        usual.clear();
        others.clear();
        if batch.is_uniform(k) {
            usual.extend_from_slice(members);
            let first = self.num_edges + edges.start as u64;
            unrolled!(k => for (number, edge) in (first..).zip(usual.chunks_exact_mut(k)) {
                seen.sort(edge, number);
            });
            seen.sizes.insert(k, edges.len() as u64);
        } else {
            let mut sizes = FxHashMap::default();
            for (number, edge) in numbered.clone() {
                let records = if edge.len() == k { &mut *usual } else { &mut *others };
                records.extend((edge.len() != k).then_some(edge.len() as u32));
                let start = records.len();
                records.extend_from_slice(edge);
                seen.sort(&mut records[start..], number);
                *sizes.entry(edge.len()).or_default() += 1;
            }
            seen.sizes.extend(sizes);
        }

        if !self.seeks_parallel {
            usual.clear();
            others.clear();
        }

        let is_known = |member: u32| (member as usize) < self.tally.n();
        let (known, strangers) = if !self.counts_degrees {
            (self.tally.deal(&[]), Vec::new())
        } else if is_known(members.iter().fold(0, |a, &b| a.max(b))) {
            (self.tally.deal(members), Vec::new())
        } else {
            for (number, edge) in numbered {
                edge.iter().filter(|&&v| !is_known(v)).for_each(|&v| seen.note_stranger(number, v));
            }
            let (known, strangers): (Vec<u32>, _) = members.iter().partition(|&&member| is_known(member));
            (self.tally.deal(&known), strangers)
        };
        let blocks =
            [self.usual.deal(usual), self.others.deal(others), known, self.strangers.deal(&strangers)];
        (seen, blocks, strangers.len() as u64)
    }

    /// Compares the edges with each other, and the degrees with the n of `wanted`.
    pub fn finish(self, wanted: Wanted, control: &Control) -> Result<Findings> {
        let wrong_degrees = self.tally.compare(wanted, control)?;
        let mut parallel = self.usual.count(&self.room, control)?;
        let mut others = self.others.count(&self.room, control)?;
        others.examples = others.examples.iter().map(|record| record[1..].to_vec()).collect();
        parallel.merge(others);
        Ok(Findings {
            seen: self.seen,
            parallel_edges: parallel.count,
            parallel_examples: parallel.examples.into_iter().collect(),
            wrong_degrees,
            strangers: self.stranger_members - self.strangers.count(&self.room, control)?.count,
        })
    }
}

/// The first two edges of `batch` that equal each of the sorted `targets`.
pub fn locate(batch: Batch, targets: &[Vec<u32>], control: &Control) -> Result<Vec<Vec<usize>>> {
    let search = |sorted: &mut Vec<u32>, edges: Range<usize>| {
        let mut places = vec![Vec::new(); targets.len()];
        for (number, edge) in edges.map(|number| (number, batch.edge(number))) {
            let largest = edge.iter().max();
            for (target, places) in targets.iter().zip(&mut places) {
                if target.last() == largest && places.len() < 2 {
                    edge.clone_into(sorted);
                    sorted.sort_unstable();
                    places.extend((sorted == target).then_some(number));
                }
            }
        }
        Ok(places)
    };
    let slices = control.map(batch.slices(1 << 18), Vec::new, search)?;
    let first_two =
        |target: usize| slices.iter().flat_map(|places| &places[target]).copied().take(2).collect();
    Ok((0..targets.len()).map(first_two).collect())
}

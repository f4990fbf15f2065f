//! Checking that a hypergraph is simple and exact: one pass over its edges, in any order, in bounded memory.
//!
//! Loops, overlaps and sizes show in each edge alone. For parallel edges and degrees, edges are dealt into
//! buckets by hash and members by range of vertices, so that each bucket can be checked alone and in cache.

mod components;
mod contacts;
mod cover;
mod equality;
mod fingerprint;
mod mixing;
mod repeats;
mod seen;
mod sieve;
mod tally;
mod wanted;

use std::ops::Range;

pub use components::Components;
pub use contacts::contacts;
pub use cover::{Cover, WrongCopy};
pub use equality::same_edges;
pub use fingerprint::Fingerprint;
pub use mixing::Communities;
use repeats::Repeats;
use rustc_hash::FxHashMap;
pub use seen::{Faults, Incidence, Member, Seen};
use sieve::{Filter, sieve};
use tally::Tally;
pub use wanted::{Shuffled, Wanted};

pub use crate::base::buckets::Room;
use crate::base::buckets::{Block, PREFIXED, records, unrolled};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::model::batch::Batch;

/// How many examples of each fault are kept.
const EXAMPLES: usize = 3;

/// A vertex whose degree is not the one asked for.
pub struct WrongDegree {
    /// The vertex, and its role if degrees are counted by role.
    pub member: Member,
    /// Its degree.
    pub found: u64,
    /// The one asked for.
    pub wanted: u64,
}

/// Everything that was found.
pub struct Findings {
    /// Loops, overlaps and sizes.
    pub seen: Seen,
    /// The number of edges that equal an earlier one.
    pub parallel_edges: u64,
    /// A few of them, sorted.
    pub parallel_examples: Vec<Vec<Member>>,
    /// Among the vertices that the degrees have.
    pub wrong_degrees: Faults<WrongDegree>,
    /// The number of distinct other vertices.
    pub strangers: u64,
}

/// The vertices that may have one role, and the counter of the first.
struct Pool {
    vertices: Range<usize>,
    cell: usize,
}

/// Which degrees are counted.
enum Counted {
    Nothing,
    InAll,
    ByRole(Vec<Pool>),
}

#[derive(Default)]
struct Buffers {
    usual: Vec<u32>,
    others: Vec<u32>,
    cells: Vec<usize>,
}

/// Takes edges batch by batch. It advances its `Control` twice for each: when added, and when compared.
pub struct Verifier {
    room: Room,
    num_edges: u64,
    seen: Seen,
    /// The edges of the usual size, which need no size stored, and all others.
    usual: Repeats,
    others: Repeats,
    has_roles: bool,
    tally: Tally,
    strangers: Repeats,
    stranger_members: u64,
    seeks_parallel: bool,
    /// If there is one, only its suspects are kept.
    filter: Option<Filter>,
    counted: Counted,
}

impl Verifier {
    /// For `n` vertices. `usual_size` and `incidences` are guesses, which affect only the speed.
    pub fn new(n: usize, usual_size: usize, incidences: usize, room: Room) -> Self {
        Self {
            num_edges: 0,
            seen: Seen::default(),
            usual: Repeats::new(usual_size.max(1), incidences, &room),
            others: Repeats::new(PREFIXED, incidences, &room),
            has_roles: false,
            tally: Tally::new(n, &room),
            strangers: Repeats::new(1, incidences, &room),
            stranger_members: 0,
            seeks_parallel: true,
            filter: None,
            counted: Counted::InAll,
            room,
        }
    }

    /// Whether to look for parallel edges, as by default. If not, no edge is kept and none is reported.
    pub fn seek_parallel(self, seeks_parallel: bool) -> Self {
        Self { seeks_parallel, ..self }
    }

    /// Leaves the degrees unchecked: any vertex is welcome, and `finish` ignores what is wanted.
    pub fn ignore_degrees(self) -> Self {
        Self { counted: Counted::Nothing, tally: Tally::new(0, &self.room), ..self }
    }

    /// Counts a degree for each role and each of its `vertices`. `finish` wants them role after role.
    pub fn by_role(self, vertices: impl IntoIterator<Item = Range<usize>>) -> Self {
        let (mut pools, mut cell) = (Vec::new(), 0);
        for vertices in vertices {
            pools.push(Pool { vertices: vertices.clone(), cell });
            cell += vertices.len();
        }
        Self { counted: Counted::ByRole(pools), tally: Tally::new(cell, &self.room), ..self }
    }

    /// Looks ahead at `all` edges that will be added, which saves keeping and comparing most of them.
    pub fn preview(&mut self, all: Batch, control: &Control) -> Result<()> {
        let (m, Room { memory, cache, .. }) = (all.num_edges(), &self.room);
        if self.seeks_parallel && !all.has_roles() && (cache / 8..memory / 8).contains(&m) {
            self.filter = sieve(all, cache / 8, control)?;
        }
        Ok(())
    }

    /// Takes the next edges. Either all batches have roles, or none has.
    pub fn add(&mut self, batch: Batch, control: &Control) -> Result<()> {
        let Room { memory, cache, .. } = self.room;
        self.has_roles |= batch.has_roles();
        for round in self.room.rounds(batch.slices(cache / 4)) {
            let inspect = |buffers: &mut _, edges: Range<usize>| self.inspect(batch, edges, buffers, control);
            for (seen, [usual, others, members, strangers], count) in
                control.map(round, Buffers::default, inspect)?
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
        buffers: &mut Buffers,
        control: &Control,
    ) -> Result<(Seen, [Block; 4], u64)> {
        let mut seen = Seen::default();
        buffers.usual.clear();
        buffers.others.clear();
        if batch.has_roles() {
            self.record_with_roles(batch, edges.clone(), &mut seen, &mut buffers.others);
        } else {
            self.record(batch, edges.clone(), &mut seen, buffers);
        }
        let kept = buffers.usual.len() / self.usual.width() + records(&buffers.others, PREFIXED).count();
        control.advance((2 * edges.len() - kept) as u64);
        let (known, strangers) =
            self.deal_members(batch, edges, &mut seen, &mut buffers.cells, control.threads())?;
        let (usual, others) = (self.usual.deal(&buffers.usual), self.others.deal(&buffers.others));
        Ok((seen, [usual, others, known, self.strangers.deal(&strangers)], strangers.len() as u64))
    }

    /// Whether an edge must be compared with the others.
    #[inline(always)]
    fn keeps(&self, edge: &[u32]) -> bool {
        self.seeks_parallel && self.filter.as_ref().is_none_or(|filter| filter.suspects(edge))
    }

    /// Lists the edges as records, each with its members sorted.
    fn record(&self, batch: Batch, edges: Range<usize>, seen: &mut Seen, buffers: &mut Buffers) {
        let Buffers { usual, others, .. } = buffers;
        let (k, first) = (self.usual.width(), self.num_edges + edges.start as u64);
        if batch.is_uniform(k) {
            unrolled!(k => for (number, edge) in (first..).zip(batch.members(edges.clone()).chunks_exact(k)) {
                let is_kept = self.keeps(edge);
                if is_kept || !edge.is_sorted_by(|a, b| a < b) {
                    let start = usual.len();
                    usual.extend_from_slice(edge);
                    seen.sort(&mut usual[start..], number);
                    usual.truncate(start + k * usize::from(is_kept));
                }
            });
            seen.sizes.insert(k, edges.len() as u64);
            return;
        }
        let mut sizes = FxHashMap::default();
        for (number, edge) in (first..).zip(edges.map(|edge| batch.edge(edge))) {
            let records = if edge.len() == k { &mut *usual } else { &mut *others };
            let before = records.len();
            records.extend((edge.len() != k).then_some(edge.len() as u32));
            let start = records.len();
            records.extend_from_slice(edge);
            seen.sort(&mut records[start..], number);
            records.truncate(if self.keeps(edge) { records.len() } else { before });
            *sizes.entry(edge.len()).or_default() += 1;
        }
        seen.sizes.extend(sizes);
    }

    /// The same with roles, which follow the members, four to a word.
    fn record_with_roles(&self, batch: Batch, edges: Range<usize>, seen: &mut Seen, records: &mut Vec<u32>) {
        let (mut members, mut roles, mut kinds) =
            (Vec::new(), Vec::new(), FxHashMap::<Vec<u8>, u64>::default());
        for edge in edges {
            members.clear();
            members.extend(Member::of(batch, edge));
            seen.sort_by_role(&mut members, self.num_edges + edge as u64);
            roles.clear();
            roles.extend(members.iter().map(|member| member.role()));
            match kinds.get_mut(&roles) {
                Some(count) => *count += 1,
                None => _ = kinds.insert(roles.clone(), 1),
            }
            if !self.seeks_parallel {
                continue;
            }
            records.push((members.len() + members.len().div_ceil(4)) as u32);
            records.extend(members.iter().map(|member| member.vertex()));
            let word = |roles: &[u8]| roles.iter().rev().fold(0, |word, &role| word << 8 | u32::from(role));
            records.extend(roles.chunks(4).map(word));
        }
        kinds.iter().for_each(|(roles, &count)| seen.note_kind(roles, count));
    }

    /// The members of a record that has no prefix.
    fn members_of(record: &[u32], has_roles: bool) -> Vec<Member> {
        let (vertices, roles) = record.split_at(if has_roles { 4 * record.len() / 5 } else { record.len() });
        let roles = roles.iter().flat_map(|word| word.to_le_bytes()).chain(std::iter::repeat(0));
        vertices.iter().zip(roles).map(|(&vertex, role)| Member::new(role, vertex)).collect()
    }

    /// The counters to raise, and the members that have none.
    fn deal_members(
        &self,
        batch: Batch,
        edges: Range<usize>,
        seen: &mut Seen,
        cells: &mut Vec<usize>,
        threads: usize,
    ) -> Result<(Block, Vec<u32>)> {
        let (members, mut strangers) = (batch.members(edges.clone()), Vec::new());
        let all = Pool { vertices: 0..self.tally.n(), cell: 0 };
        let pools = match &self.counted {
            Counted::Nothing => return Ok((self.tally.deal_cells(&[]), strangers)),
            Counted::InAll if self.tally.has_all(members) => {
                return Ok((self.tally.take(members, threads)?, strangers));
            }
            Counted::InAll => None,
            Counted::ByRole(pools) => Some(pools),
        };
        cells.clear();
        for edge in edges {
            for member in Member::of(batch, edge) {
                let vertex = member.vertex() as usize;
                match pools.map_or(Some(&all), |pools| pools.get(usize::from(member.role()))) {
                    Some(pool) if pool.vertices.contains(&vertex) => {
                        cells.push(pool.cell + vertex - pool.vertices.start);
                    }
                    _ => {
                        seen.note_stranger(Incidence { edge: self.num_edges + edge as u64, member });
                        strangers.push(member.vertex());
                    }
                }
            }
        }
        Ok((self.tally.deal_cells(cells), strangers))
    }

    /// Compares the edges with each other, and the degrees with those `wanted`.
    pub fn finish(self, wanted: Wanted, control: &Control) -> Result<Findings> {
        let wrong_degrees = self.tally.compare(&wanted, control)?.map(|wrong| {
            let member = match &self.counted {
                Counted::ByRole(pools) => {
                    let role = pools.partition_point(|pool| pool.cell <= wrong.cell) - 1;
                    Member::new(
                        role as u8,
                        (wrong.cell - pools[role].cell + pools[role].vertices.start) as u32,
                    )
                }
                _ => Member::new(0, wrong.cell as u32),
            };
            WrongDegree { member, found: wrong.found, wanted: wrong.wanted }
        });
        let mut parallel = self.usual.count(&self.room, control)?;
        let mut others = self.others.count(&self.room, control)?;
        others.examples = others.examples.iter().map(|record| record[1..].to_vec()).collect();
        parallel.merge(others);
        Ok(Findings {
            seen: self.seen,
            parallel_edges: parallel.count,
            parallel_examples: parallel
                .examples
                .iter()
                .map(|r| Self::members_of(r, self.has_roles))
                .collect(),
            wrong_degrees,
            strangers: self.stranger_members - self.strangers.count(&self.room, control)?.count,
        })
    }
}

/// What shows in each edge of `batch` alone.
pub fn survey(batch: Batch, control: &Control) -> Result<Seen> {
    let usual_size = batch.members(0..batch.num_edges().min(1)).len();
    // With nothing to keep, nothing is spilled.
    let room = Room { memory: 1 << 30, cache: 1 << 19, folder: Default::default() };
    let mut verifier = Verifier::new(0, usual_size, 0, room).seek_parallel(false).ignore_degrees();
    verifier.add(batch, control)?;
    Ok(verifier.seen)
}

/// The first two edges of `batch` that equal each of the sorted `targets`.
pub fn locate(batch: Batch, targets: &[Vec<Member>], control: &Control) -> Result<Vec<Vec<usize>>> {
    let largest: Vec<_> = targets.iter().map(|target| target.iter().map(|m| m.vertex()).max()).collect();
    let search = |sorted: &mut Vec<Member>, edges: Range<usize>| {
        let mut places = vec![Vec::new(); targets.len()];
        for edge in edges {
            let own_largest = batch.edge(edge).iter().copied().max();
            for ((target, &largest), places) in targets.iter().zip(&largest).zip(&mut places) {
                if largest == own_largest && places.len() < 2 {
                    sorted.clear();
                    sorted.extend(Member::of(batch, edge));
                    sorted.sort_unstable();
                    places.extend((sorted == target).then_some(edge));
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

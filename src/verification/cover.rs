//! Checking that a hypergraph covers an original of n vertices and m edges a number of times.
//!
//! Vertex i·n + v is copy i of v. Each edge must project onto an edge of the original, and each copy of a
//! vertex must lie in exactly one copy of each of its original's edges: there is a counter for each incidence
//! of the original and each copy.
//!
//! An edge is matched by its members, so any order will do. Only the order can tell which of several parallel
//! edges is meant, so these are counted together, at the first of them. While edge i·m + e copies e, the later
//! ones are also counted alone, which leaves the right count for the first.

use std::hash::BuildHasher;
use std::ops::Range;

use rustc_hash::FxBuildHasher;

use super::seen::{Faults, Member};
use super::tally::{Expected, MOST_CELLS, Tally};
use crate::base::buckets::{Block, Room};
use crate::base::control::Control;
use crate::base::error::{Error, Result, try_vec};
use crate::model::batch::Batch;

const VACANT: usize = usize::MAX;

/// A copy of a vertex that lies in too many or too few copies of an edge.
pub struct WrongCopy {
    /// The copy, in its role.
    pub member: Member,
    /// The edge of the original.
    pub edge: usize,
    /// How many edges were counted as one: this one and its parallels, or 1.
    pub together: u64,
    /// How often the vertex lies in their copies.
    pub found: u64,
    /// How often it should.
    pub wanted: u64,
}

/// What was found.
pub struct Covering {
    /// The edges that project onto no edge of the original.
    pub strays: Faults<u64>,
    /// The number of edges of a covering.
    pub wanted_edges: u64,
    /// Sought only if there are that many.
    pub wrong_copies: Faults<WrongCopy>,
    /// Whether edge i·m + e copies e throughout, strays apart.
    pub in_order: bool,
    /// Whether the original has parallel edges.
    pub has_parallel: bool,
}

/// The original, with sorted edges that can be found by their members.
struct Original {
    members: Vec<Member>,
    offsets: Vec<usize>,
    /// An open table of the first edge with each set of members.
    table: Vec<usize>,
    /// For each edge, the first that equals it.
    first: Vec<usize>,
    /// For each first edge, how many equal it.
    equals: Vec<u64>,
}

impl Original {
    fn new(batch: Batch, control: &Control) -> Result<Self> {
        let m = batch.num_edges();
        let mut this = Self {
            members: try_vec(Member::new(0, 0), batch.members(0..m).len())?,
            offsets: try_vec(0, m + 1)?,
            table: try_vec(VACANT, (2 * m + 1).next_power_of_two())?,
            first: try_vec(0, m)?,
            equals: try_vec(0, m)?,
        };
        for slice in batch.slices(1 << 16) {
            control.check()?;
            for edge in slice {
                let span = batch.span(edge..edge + 1);
                this.offsets[edge + 1] = span.end;
                let members = &mut this.members[span];
                members.iter_mut().zip(Member::of(batch, edge)).for_each(|(place, member)| *place = member);
                members.sort_unstable();
                let place = this.place_of(this.edge(edge));
                let first = this.table[place].min(edge);
                (this.table[place], this.first[edge]) = (first, first);
                this.equals[first] += 1;
            }
        }
        Ok(this)
    }

    fn edge(&self, edge: usize) -> &[Member] {
        &self.members[self.offsets[edge]..self.offsets[edge + 1]]
    }

    /// Where the table has these members, or would have them.
    fn place_of(&self, members: &[Member]) -> usize {
        let mask = self.table.len() - 1;
        let mut place = FxBuildHasher.hash_one(members) as usize & mask;
        while self.table[place] != VACANT && self.edge(self.table[place]) != members {
            place = (place + 1) & mask;
        }
        place
    }
}

/// What is wanted in the counters of one copy. None where nothing was counted to the end.
struct Counts(Vec<Option<u64>>);

impl Expected for Counts {
    fn for_each(&self, cells: Range<usize>, mut visit: impl FnMut(usize, u64)) {
        let mut place = cells.start % self.0.len().max(1);
        for cell in cells {
            self.0[place].inspect(|&count| visit(cell, count));
            place = if place + 1 == self.0.len() { 0 } else { place + 1 };
        }
    }
}

#[derive(Default)]
struct Buffers {
    copies: Vec<(Member, u32)>,
    projected: Vec<Member>,
    cells: Vec<usize>,
}

/// Takes edges batch by batch.
pub struct Cover {
    original: Original,
    n: u32,
    times: u32,
    room: Room,
    /// None where there would be too many counters. A shard can still be projected.
    tally: Option<Tally>,
    num_edges: u64,
    strays: Faults<u64>,
    in_order: bool,
}

impl Cover {
    /// For `times` copies of `original`, which has `n` vertices. The product must be below 2³².
    pub fn new(original: Batch, n: u32, times: u32, room: Room, control: &Control) -> Result<Self> {
        let original = Original::new(original, control)?;
        let cells = original.members.len().checked_mul(times as usize).filter(|&cells| cells <= MOST_CELLS);
        let tally = cells.map(|cells| Tally::new(cells, &room));
        Ok(Self { original, n, times, room, tally, num_edges: 0, strays: Faults::default(), in_order: true })
    }

    /// Takes the next edges.
    pub fn add(&mut self, batch: Batch, control: &Control) -> Result<()> {
        for round in self.room.rounds(batch.slices(self.room.cache / 4)) {
            let project = |buffers: &mut _, edges| Ok(self.project(batch, edges, buffers));
            for (strays, in_order, block) in control.map(round, Buffers::default, project)? {
                self.strays.append(strays);
                self.in_order &= in_order;
                if let (Some(tally), Some(block)) = (&mut self.tally, block) {
                    tally.pending.push(block);
                }
            }
            self.tally.as_mut().map_or(Ok(()), |tally| tally.settle(&self.room, control))?;
        }
        self.num_edges += batch.num_edges() as u64;
        Ok(())
    }

    /// The strays of a slice, whether its other edges are in their places, and the counters to raise.
    fn project(
        &self,
        batch: Batch,
        edges: Range<usize>,
        Buffers { copies, projected, cells }: &mut Buffers,
    ) -> (Faults<u64>, bool, Option<Block>) {
        let (original, n, m) = (&self.original, self.n.max(1), self.original.first.len());
        let (mut strays, mut in_order) = (Faults::default(), true);
        cells.clear();
        for edge in edges {
            let number = self.num_edges + edge as u64;
            let split =
                |member: Member| (Member::new(member.role(), member.vertex() % n), member.vertex() / n);
            copies.clear();
            copies.extend(Member::of(batch, edge).map(split));
            copies.sort_unstable_by_key(|copy| copy.0);
            projected.clear();
            projected.extend(copies.iter().map(|copy| copy.0));

            let own = number.checked_rem(m as u64).map(|own| own as usize);
            let own = own.filter(|&own| original.edge(own) == projected);
            let first =
                own.map_or_else(|| original.table[original.place_of(projected)], |e| original.first[e]);
            if first == VACANT || copies.iter().any(|copy| copy.1 >= self.times) {
                strays.note(number);
                continue;
            }
            in_order &= own.is_some();
            for counted in [Some(first), own.filter(|&own| own != first)].into_iter().flatten() {
                // A vertex that a loop repeats has one counter, at its first place.
                let mut place = 0;
                for (at, &(member, copy)) in copies.iter().enumerate() {
                    place = if member == projected[place] { place } else { at };
                    cells.push(copy as usize * original.members.len() + original.offsets[counted] + place);
                }
            }
        }
        (strays, in_order, self.tally.as_ref().map(|tally| tally.deal_cells(cells)))
    }

    /// Compares the counters.
    pub fn finish(self, control: &Control) -> Result<Covering> {
        let Self { original, n, in_order, .. } = self;
        let (m, incidences) = (original.first.len(), original.members.len());
        let wanted_edges = (m as u64).saturating_mul(self.times.into());
        let mut wrong = Faults::default();
        if self.num_edges == wanted_edges {
            let mut counts = try_vec(None, incidences)?;
            for edge in (0..m).filter(|&edge| in_order || original.first[edge] == edge) {
                let mut place = original.offsets[edge];
                for run in original.edge(edge).chunk_by(|a, b| a == b) {
                    counts[place] = Some(run.len() as u64 * original.equals[edge].max(1));
                    place += run.len();
                }
            }
            let too_many = || Error::Input("a covering of over 2**40 incidences cannot be checked".into());
            wrong = self.tally.ok_or_else(too_many)?.compare(&Counts(counts), control)?;
        }
        let wrong_copies = wrong.map(|count| {
            let (copy, place) = ((count.cell / incidences) as u32, count.cell % incidences);
            let (member, edge) =
                (original.members[place], original.offsets.partition_point(|&o| o <= place) - 1);
            WrongCopy {
                member: Member::new(member.role(), copy * n + member.vertex()),
                edge,
                together: original.equals[edge].max(1),
                found: count.found,
                wanted: count.wanted,
            }
        });
        let has_parallel = original.equals.contains(&0);
        Ok(Covering { strays: self.strays, wanted_edges, wrong_copies, in_order, has_parallel })
    }
}

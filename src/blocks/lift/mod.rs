//! Enlarging a hypergraph by a *lift*, or covering: copies that are sewn together between their modules.
//!
//! Each incidence (e, v) has a permutation π of the copies, and copy j of e holds copy π(j) of v. Whatever
//! the permutations are, every degree and size stays, and no defect arises. [`links`] chooses them by the
//! [`modules`], so that short cycles and small cuts stay too.
//!
//! The edges keep the original's order, whatever their sizes, so the driver is given their members as rows of
//! one. A block is a piece of one copy, or some whole copies. The result does not depend on the blocks.

mod links;
mod modules;

use std::ops::Range;

use rustc_hash::FxHashMap;

use self::links::{Link, Links, SHARED};
use super::{Blocks, Lister, Setting};
use crate::base::control::Control;
use crate::base::error::{Error, Result, grouped, make_room, try_collect};
use crate::base::memory::{resize, zeros};
use crate::base::work::Work;
use crate::model::batch::Batch;
use crate::model::sizes::Sizes;
use crate::permute::order::Order;
use crate::permute::{Buffer, Limbs, Permutation};
use crate::switch::repair::Outcome;

/// The bytes that finding the modules takes at most, for each incidence and for each vertex or edge.
const BYTES: (u64, u64) = (36, 48);

/// Members of one role in one edge that span copies are sorted as runs if there are more than this.
const FEW_MEMBERS: usize = 16;

/// Consecutive edges of the original.
#[derive(Default)]
struct Piece {
    edges: Range<usize>,
    /// Those that its incidences follow, in order. The first is the identity.
    links: Vec<Link>,
    /// The stretches of its members that must be sorted: an edge's, or those of one role in it.
    stretches: Vec<Range<u32>>,
    /// (link, vertex) for each member of those stretches, in order within each.
    crossing: Vec<(u32, u32)>,
}

/// An enlarged hypergraph, not yet computed. Copy i of vertex v is i·n + v, and of edge e is i·m + e.
pub struct Lift {
    n: u32,
    times: u64,
    members: Vec<u32>,
    offsets: Vec<i64>,
    pieces: Vec<Piece>,
    /// The copies in a block; 1 if there are several pieces.
    copies: u64,
    shared: Vec<Permutation>,
    sizes: Sizes,
    setting: Setting,
    /// Whether the largest component has no cycle, so that its copies stay apart.
    pub is_tree: bool,
}

/// One thread's memory.
#[derive(Default)]
struct Workspace {
    shifted: Buffer<u32>,
    /// For each link and each of the block's copies, the first vertex of the copy that it leads to.
    firsts: Buffer<u32>,
    runs: Vec<(u32, Range<usize>)>,
    limbs: Limbs,
}

impl Lift {
    /// So many `times` the sorted `edges` on `n` vertices, with fewer than 2³² vertices in all.
    ///
    /// The setting's order renames the vertices of the result.
    pub fn new(edges: Batch, n: u32, times: u64, setting: Setting, control: &Control) -> Result<Self> {
        let (m, members) = (edges.num_edges(), edges.members(0..edges.num_edges()));
        let (total, nodes) = (members.len() as u64, u64::from(n) + m as u64);
        if nodes.max(total) >= u32::MAX.into() || members.iter().any(|&vertex| vertex >= n) {
            return Err(Error::Input(format!(
                "the original has {} incidences, and {} vertices and edges; use fewer than 2**32 of each, and \
                 no vertex beyond num_vertices",
                grouped(total),
                grouped(nodes)
            )));
        }
        let what = || format!("finding the modules of {} incidences", grouped(total));
        control.require_memory(BYTES.0 * total + BYTES.1 * nodes, what, "enlarge a smaller hypergraph")?;
        let work = &mut Work::new(control);
        let links = (times > 1 && total > 0)
            .then(|| Links::new(edges, n as usize, times as u32, setting.seed, work))
            .transpose()?;

        let (mut offsets, mut copy) = (zeros::<i64>(m + 1)?, zeros(members.len())?);
        (0..m).for_each(|edge| offsets[edge + 1] = offsets[edge] + edges.edge(edge).len() as i64);
        copy.copy_from_slice(members);
        let (block, is_renamed) = (4 * setting.block_edges, !matches!(setting.order, Order::Ranked));
        let link = |edge, vertex| links.as_ref().map_or(Link::default(), |links| links.of(edge, vertex));
        let pieces = control.map(
            edges.slices(block as usize),
            || (),
            |(), range| Piece::new(edges, range, is_renamed, link),
        )?;
        let drawn = (0..SHARED).filter(|_| links.is_some());
        Ok(Self {
            n,
            times,
            members: copy,
            offsets,
            copies: if pieces.len() == 1 { (block / total.max(m as u64)).max(1) } else { 1 },
            pieces,
            shared: drawn
                .map(|at| Permutation::new(times, &mut setting.seed.rng("copies", at.into())))
                .collect(),
            sizes: Sizes::from_iter([(1, times * total)]),
            setting,
            is_tree: links.is_some_and(|links| links.is_tree),
        })
    }

    fn locate(&self, block: u64) -> (&Piece, Range<u64>) {
        let (first, piece) =
            (block / self.pieces.len() as u64 * self.copies, block % self.pieces.len() as u64);
        (&self.pieces[piece as usize], first..self.times.min(first + self.copies))
    }

    fn members_of(&self, piece: &Piece) -> &[u32] {
        &self.members[self.offsets[piece.edges.start] as usize..self.offsets[piece.edges.end] as usize]
    }

    /// The number of edges before a block.
    pub fn edges_before(&self, block: u64) -> u64 {
        let m = self.offsets.len() as u64 - 1;
        if block >= self.num_blocks() {
            return self.times * m;
        }
        let (piece, copies) = self.locate(block);
        copies.start * m + piece.edges.start as u64
    }

    /// Where each of these edges starts among their members, and where the last one ends.
    pub fn offsets(&self, edges: Range<u64>, control: &Control) -> Result<Vec<i64>> {
        const STEP: usize = 1 << 18;
        let (m, total) = ((self.offsets.len() as u64 - 1).max(1), self.members.len() as i64);
        let start = |edge: u64| (edge / m) as i64 * total + self.offsets[(edge % m) as usize];
        let mut offsets = zeros((edges.end - edges.start) as usize + 1)?;
        let tasks = (edges.start..).step_by(STEP).zip(offsets.chunks_mut(STEP)).collect();
        control.each(tasks, |(mut edge, mut free): (u64, &mut [i64])| {
            while !free.is_empty() {
                let own = &self.offsets[(edge % m) as usize..m as usize];
                let part = free.split_off_mut(..own.len().min(free.len())).expect("no more than are left");
                let base = start(edge) - own[0] - start(edges.start);
                part.iter_mut().zip(own).for_each(|(offset, own)| *offset = base + own);
                edge += part.len() as u64;
            }
        })?;
        Ok(offsets)
    }

    /// Evaluates each link of a piece at these copies.
    fn follow(&self, piece: &Piece, copies: Range<u64>, space: &mut Workspace) {
        let (count, times, isa) = ((copies.end - copies.start) as usize, self.times, self.setting.isa);
        let add = |copy: u64, by: u32| {
            let sum = copy + u64::from(by);
            (if sum < times { sum } else { sum - times }) as u32
        };
        let mut free = space.firsts.at_least(piece.links.len() * count);
        for links in piece.links.chunk_by(|a, b| a.through == b.through) {
            let firsts = free.split_off_mut(..links.len() * count).expect("a row for each link");
            let shifted = space.shifted.at_least(firsts.len());
            for (row, link) in shifted.chunks_exact_mut(count).zip(links) {
                row.iter_mut().zip(copies.clone()).for_each(|(slot, copy)| *slot = add(copy, link.before));
            }
            match links[0].through.map(|(which, back)| (&self.shared[usize::from(which)], back)) {
                None => firsts.copy_from_slice(shifted),
                Some((shared, false)) => shared.balls(isa, 0, shifted, firsts, &mut space.limbs),
                Some((shared, true)) => shared.positions(isa, 0, shifted, firsts, &mut space.limbs),
            }
            for (row, link) in firsts.chunks_exact_mut(count).zip(links) {
                row.iter_mut().for_each(|copy| *copy = add((*copy).into(), link.after) * self.n);
            }
        }
    }

    fn list(&self, block: u64, members: &mut Vec<u32>, space: &mut Workspace) {
        let ((piece, copies), isa) = (self.locate(block), self.setting.isa);
        let (original, count) = (self.members_of(piece), (copies.end - copies.start) as usize);
        resize(members, original.len() * count, 0);
        self.follow(piece, copies, space);
        for (copy, members) in members.chunks_exact_mut(original.len().max(1)).enumerate() {
            let first = |link: u32| space.firsts[link as usize * count + copy];
            let (own, plain, mut crossing) = (first(0), &mut *members, &piece.crossing[..]);
            isa.vectorized(
                #[inline(always)]
                move || plain.iter_mut().zip(original).for_each(|(member, vertex)| *member = own + vertex),
            );
            for stretch in &piece.stretches {
                let given = crossing.split_off(..stretch.len()).expect("one entry a member");
                sew(
                    given,
                    first,
                    &mut members[stretch.start as usize..stretch.end as usize],
                    &mut space.runs,
                );
            }
        }
        if !matches!(self.setting.order, Order::Ranked) {
            self.setting.order.look_up(isa, members);
            for members in members.chunks_exact_mut(original.len().max(1)) {
                let stretches = piece.stretches.iter();
                stretches.for_each(|stretch| {
                    members[stretch.start as usize..stretch.end as usize].sort_unstable()
                });
            }
        }
    }
}

/// Writes the `given` (link, vertex) as ascending `members`.
#[inline(always)]
fn sew(
    given: &[(u32, u32)],
    first: impl Fn(u32) -> u32,
    members: &mut [u32],
    runs: &mut Vec<(u32, Range<usize>)>,
) {
    if given.len() <= FEW_MEMBERS {
        // An insertion sort with no branch to mispredict.
        for (len, &(link, vertex)) in given.iter().enumerate() {
            let mut carried = first(link) + vertex;
            for member in &mut members[..len] {
                (*member, carried) = (carried.min(*member), carried.max(*member));
            }
            members[len] = carried;
        }
        return;
    }
    runs.clear();
    for run in given.chunk_by(|a, b| a.0 == b.0) {
        let start = runs.last().map_or(0, |last| last.1.end);
        runs.push((first(run[0].0), start..start + run.len()));
    }
    runs.sort_unstable_by_key(|run| run.0);
    let mut end = 0;
    for same_copy in runs.chunk_by(|a, b| a.0 == b.0) {
        let start = end;
        for (first, run) in same_copy {
            members[end..]
                .iter_mut()
                .zip(&given[run.clone()])
                .for_each(|(member, own)| *member = first + own.1);
            end += run.len();
        }
        if same_copy.len() > 1 {
            members[start..end].sort();
        }
    }
}

impl Piece {
    /// With `sorts_all`, every stretch is listed, whether or not it spans copies.
    fn new(
        all: Batch,
        edges: Range<usize>,
        sorts_all: bool,
        link: impl Fn(usize, u32) -> Link,
    ) -> Result<Self> {
        let (mut stretches, mut crossing, mut start) = (Vec::new(), Vec::new(), 0);
        for edge in edges.clone() {
            let (mut members, mut roles) = (all.edge(edge), all.roles(edge..edge + 1).chunk_by(u8::eq));
            while !members.is_empty() {
                let (len, before) = (roles.next().map_or(members.len(), <[u8]>::len), crossing.len());
                make_room(&mut crossing, len)?;
                let stretch = members.split_off(..len).expect("one role a member");
                crossing.extend(stretch.iter().map(|&vertex| (link(edge, vertex), vertex)));
                if sorts_all || crossing[before..].iter().any(|member| member.0 != Link::default()) {
                    crossing[before..].sort_unstable();
                    stretches.push(start..start + len as u32);
                } else {
                    crossing.truncate(before);
                }
                start += len as u32;
            }
        }
        let mut numbers: FxHashMap<Link, u32> = crossing.iter().map(|member| (member.0, 0)).collect();
        numbers.insert(Link::default(), 0);
        let mut links = Vec::from_iter(numbers.keys().copied());
        links.sort_unstable();
        numbers.extend(links.iter().copied().zip(0..));
        // Stretches of one length take the same branches, so they go together.
        let mut rest = &crossing[..];
        let mut parts = Vec::from_iter(stretches.into_iter().map(|stretch| {
            let own = rest.split_off(..stretch.len()).expect("one entry a member");
            (stretch, own)
        }));
        parts.sort_by_key(|part| part.1.len());
        let numbered = parts.iter().flat_map(|part| part.1).map(|(link, vertex)| (numbers[link], *vertex));
        Ok(Self {
            edges,
            links,
            crossing: try_collect(numbered)?,
            stretches: try_collect(parts.into_iter().map(|part| part.0))?,
        })
    }
}

impl Blocks for Lift {
    fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    fn num_blocks(&self) -> u64 {
        self.pieces.len() as u64 * self.times.div_ceil(self.copies)
    }

    fn lister(&self) -> Lister<'_> {
        let mut space = Workspace::default();
        Box::new(move |number, block, _| {
            block.0.iter_mut().for_each(|members| self.list(number, members, &mut space));
            Ok(Outcome::default())
        })
    }

    fn count(&self, block: u64, _: &Control) -> Result<Vec<u64>> {
        let (piece, copies) = self.locate(block);
        Ok(vec![self.members_of(piece).len() as u64 * (copies.end - copies.start)])
    }

    /// A member takes an eighth of the bytes of a sampled ball.
    fn most_balls(&self) -> u64 {
        self.pieces.iter().map(|piece| self.members_of(piece).len() as u64).max().unwrap_or(0) * self.copies
            / 8
    }

    fn hardest(&self) -> Vec<Range<u64>> {
        Vec::new()
    }
}

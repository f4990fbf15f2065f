//! Listing one block: from the edges that it owns to finished, repaired rows.

use std::cell::OnceCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::{Avoided, Group, Pools};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::memory::resize;
use crate::blocks::walk::{Owned, Space};
use crate::blocks::{Block, equal_range};
use crate::model::edges::Rows;
use crate::permute::screen::{PADDING, Screen};
use crate::permute::{Buffer, Word};
use crate::switch::repair::{Mend, Outcome, Repairer};
use crate::switch::scope::{Place, Scope};

/// The members that are drawn together.
const SLAB: usize = 1 << 12;

/// The pivot of each edge of one class, as it was listed.
#[derive(Default)]
struct Pivots {
    /// They ascend.
    ranks: Vec<u32>,
    vertices: Vec<u32>,
    /// The places of the anchor in an edge.
    places: Range<usize>,
}

/// One thread's memory, reused from block to block. It grows to the largest block met.
#[derive(Default)]
pub struct Workspace<W> {
    owned: Vec<Owned<W>>,
    walk: Space<W>,
    pivots: Vec<Pivots>,
    /// The number of each edge of a slab within its class.
    numbers: Buffer<W>,
    offsets: Buffer<W>,
    balls: Buffer<W>,
    columns: Buffer<u32>,
    hashes: Buffer<u32>,
    suspects: Vec<Place>,
    screen: Screen,
    repairer: Repairer,
}

impl Pools {
    /// Overwrites `block` with the one of this number.
    pub(super) fn list<W: Word>(
        &self,
        number: u64,
        block: &mut Block,
        space: &mut Workspace<W>,
        control: &Control,
    ) -> Result<Outcome> {
        let (group, mend) = (self.group_of(number), self.setting.mend);
        if let Some((walk, balls)) = self.walk(number) {
            walk.run(&balls, &mut space.owned, &mut space.walk, control)?;
        }
        space.pivots.resize_with(group.members.len(), Pivots::default);
        space.suspects.clear();
        let mut edges = Vec::new();
        for (class, members) in block.0.iter_mut().enumerate() {
            match group.members.binary_search(&class) {
                Ok(index) => {
                    self.fill(group, index, members, space, control)?;
                    edges.push(Rows::of(&self.sizes, class, members));
                }
                Err(_) => members.clear(),
            }
        }
        if mend == Mend::Nothing || space.suspects.is_empty() {
            return Ok(Outcome::default());
        }
        let (suspects, rng) = (space.suspects.iter().copied(), &mut self.setting.seed.rng("repair", number));
        let avoided = self.extra.avoided.as_ref();
        if group.cuts.is_none() {
            return space.repairer.repair(&mut edges, suspects, (&avoided, mend), rng, control);
        }
        let scope = Anchored { pivots: &space.pivots, ranks: OnceCell::new(), avoided };
        space.repairer.repair(&mut edges, suspects, (&scope, mend), rng, control)
    }

    /// Overwrites `rows` with the edges of one of the group's classes, and notes those that may be defective.
    fn fill<W: Word>(
        &self,
        group: &Group,
        index: usize,
        rows: &mut Vec<u32>,
        space: &mut Workspace<W>,
        control: &Control,
    ) -> Result<()> {
        let (class, anchor, isa) = (group.members[index], &group.classes[index], self.setting.isa);
        let (kind, pivots, suspects) = (self.kind(class), &mut space.pivots[index], &mut space.suspects);
        let owned = group.cuts.as_ref().map(|_| &space.owned[index]);
        let (k, len) = (kind.roles.len(), owned.map_or(anchor.count as usize, |owned| owned.offsets.len()));
        resize(rows, len * k, 0);
        if let Some(owned) = owned {
            let pool = self.pool(group.anchor);
            resize(&mut pivots.ranks, len + PADDING, 0);
            pool.owners.ascending_ranks(isa, &owned.pivots, &mut pivots.ranks);
            pivots.ranks[..len].clone_into(&mut pivots.vertices);
            pool.role.look_up(isa, &mut pivots.vertices);
            pivots.places = kind.places(group.anchor);
        }
        let (hashes, step) = (space.hashes.at_least(len + PADDING), (SLAB / k).next_multiple_of(16).max(16));
        for (first, rows) in (0..).step_by(step).zip(rows.chunks_mut(step * k)) {
            if first % (64 * step) == 63 * step {
                control.check()?;
            }
            let edges = rows.len() / k;
            let (offsets, balls) = (space.offsets.at_least(edges * k), space.balls.at_least(edges * k));
            let (numbers, columns) = (space.numbers.at_least(edges), space.columns.at_least(edges * k));
            let mut draw = |role: u8, start: u64, offsets: &[W], vertices: &mut [u32]| {
                if let Some(draw) =
                    self.extra.guests.as_ref().filter(|_| usize::from(role) == self.pools.len())
                {
                    return draw(
                        &mut Vec::from_iter(offsets.iter().map(|&offset| start + offset.into())),
                        vertices,
                    );
                }
                let (pool, balls) = (self.pool(role), &mut balls[..offsets.len()]);
                pool.permutation.balls(isa, start, offsets, balls, &mut space.walk.limbs);
                pool.vertices(isa, balls, vertices);
            };
            if let Some(owned) = owned {
                // The walk ended one position before the pivot, whose vertex is known.
                let (own, offsets) = (&pivots.places, &mut offsets[..edges * anchor.k]);
                anchor.advance(isa, &owned.offsets[first..][..edges], offsets, anchor.k);
                let (pivot, others) = columns[own.start * edges..own.end * edges].split_at_mut(edges);
                pivot.copy_from_slice(&pivots.vertices[first..][..edges]);
                draw(group.anchor, anchor.start, &offsets[edges..], others);
                numbers.copy_from_slice(&offsets[..edges]);
                isa.vectorized(
                    #[inline(always)]
                    || {
                        for column in offsets.chunks_exact(edges).skip(1) {
                            numbers
                                .iter_mut()
                                .zip(column)
                                .for_each(|(least, &offset)| *least = offset.min(*least));
                        }
                    },
                );
            } else {
                numbers.iter_mut().zip(first as u64..).for_each(|(slot, number)| *slot = W::of(number));
            }
            for ((role, places), &start) in kind.parts.iter().zip(&self.starts[class]) {
                if owned.is_none() || *role != group.anchor {
                    let offsets = &mut offsets[..edges * places.len()];
                    isa.vectorized(
                        #[inline(always)]
                        || {
                            for (column, member) in offsets.chunks_exact_mut(edges).zip(0..) {
                                let by = W::of(member * anchor.count);
                                column
                                    .iter_mut()
                                    .zip(&*numbers)
                                    .for_each(|(offset, &edge)| *offset = edge + by);
                            }
                        },
                    );
                    draw(*role, start, offsets, &mut columns[places.start * edges..places.end * edges]);
                }
            }
            let looped = &mut |row| suspects.push((index, first + row));
            self.writers[class].write(
                isa,
                (columns, edges),
                &mut hashes[first..][..edges],
                rows,
                Some(looped),
            );
            if let Some(Avoided { roll, composition, role }) = &self.extra.avoided
                && kind.places(*role).len() >= composition.needed(k)
            {
                columns.copy_from_slice(rows);
                roll.groups(columns);
                composition.each_belonging(k, columns, |row| suspects.push((index, first + row)));
            }
        }
        let suspect = |row| suspects.push((index, row));
        match (self.setting.mend, owned) {
            (Mend::All, Some(_)) => space.screen.run(isa, &pivots.ranks, hashes, len, suspect),
            (Mend::All, None) => space.screen.repeats(&hashes[..len], suspect),
            _ => {}
        }
        pivots.ranks.truncate(len);
        Ok(())
    }
}

/// The anchors of a block's edges hold no vertex of an earlier block, and switches stay within a role. So
/// while each holds a pivot of this block, no other block owns it.
struct Anchored<'a> {
    pivots: &'a [Pivots],
    /// The rank of each pivot. Most repairs move none, and never ask.
    ranks: OnceCell<FxHashMap<u32, u32>>,
    avoided: Option<&'a Avoided>,
}

impl Anchored<'_> {
    fn rank(&self, (class, row): Place, vertex: u32) -> Option<u32> {
        if self.pivots[class].vertices[row] == vertex {
            return Some(self.pivots[class].ranks[row]);
        }
        let all =
            self.pivots.iter().flat_map(|own| own.vertices.iter().copied().zip(own.ranks.iter().copied()));
        let mut last = None;
        let distinct = all.filter(|&pivot| last.replace(pivot) != Some(pivot));
        self.ranks.get_or_init(|| distinct.collect()).get(&vertex).copied()
    }

    fn anchor<'e>(&self, (class, _): Place, edge: &'e [u32]) -> &'e [u32] {
        &edge[self.pivots[class].places.clone()]
    }
}

impl Scope for Option<&Avoided> {
    fn misfit(&self, edge: &[u32]) -> usize {
        self.map_or(0, |avoided| {
            avoided.composition.excess(edge.iter().map(|&vertex| avoided.roll.group(vertex)))
        })
    }
}

impl Scope for Anchored<'_> {
    fn misfit(&self, edge: &[u32]) -> usize {
        self.avoided.misfit(edge)
    }

    fn admits(&self, place: Place, edge: &[u32]) -> bool {
        let anchor = self.anchor(place, edge);
        anchor.contains(&self.pivots[place.0].vertices[place.1])
            || anchor.iter().any(|&vertex| self.rank(place, vertex).is_some())
    }

    fn has_other_rivals(&self, place: Place, edge: &[u32]) -> bool {
        self.anchor(place, edge) != [self.pivots[place.0].vertices[place.1]]
    }

    /// An equal edge was listed under one of the anchor's vertices.
    fn rivals(&self, place: Place, edge: &[u32]) -> impl Iterator<Item = Range<usize>> {
        let ranks =
            self.anchor(place, edge).chunk_by(u32::eq).filter_map(move |same| self.rank(place, same[0]));
        ranks.map(move |rank| equal_range(&self.pivots[place.0].ranks, rank))
    }
}

//! Sampling one block: from the pivot's balls to finished, repaired rows.

use std::ops::Range;

use super::Boxes;
use super::pivot::Pivot;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::memory::resize;
use crate::blocks::equal_range;
use crate::model::edges::Rows;
use crate::permute::screen::{PADDING, Screen};
use crate::permute::select::{SLACK, Selection, select};
use crate::permute::{BATCH, Buffer, Isa, Limbs, Word, prefetch};
use crate::switch::repair::{Mend, Outcome, Repairer};
use crate::switch::scope::{Place, Scope};

/// Batches between two checks for cancellation; only a hub's block is that long.
const CHECK_EVERY: usize = 256;

/// One thread's memory, reused from block to block. It grows to the largest block met.
#[derive(Default)]
pub struct Workspace<W> {
    /// The position of each ball of the block.
    positions: Buffer<W>,
    /// For each edge of the current group: its row within the group, its ball within the block, its hash.
    offsets: Buffer<W>,
    indices: Buffer<u32>,
    hashes: Buffer<u32>,
    /// For each edge of the block, the rank of its pivot vertex.
    pivots: Buffer<u32>,
    /// The balls of one box in a slab, and the vertices of all boxes.
    balls: Buffer<W>,
    columns: Buffer<u32>,
    /// The edges of each group, and those that may repeat an earlier one.
    groups: Vec<Range<usize>>,
    suspects: Vec<usize>,
    limbs: Limbs,
    screen: Screen,
    repairer: Repairer,
}

fn len(range: &Range<u64>) -> usize {
    (range.end - range.start) as usize
}

impl Boxes {
    /// The pivot that a block belongs to: its box, itself, and the block's balls.
    fn locate(&self, block: u64) -> (usize, &Pivot, [Range<u64>; 2]) {
        let index = self.pivots.partition_point(|pivot| pivot.blocks.end <= block);
        (index, &self.pivots[index], self.pivots[index].balls(&self.owners[index], block))
    }

    /// The number of edges in a block.
    pub(super) fn count_edges<W: Word>(&self, block: u64, control: &Control) -> Result<u64> {
        let (index, pivot, balls) = self.locate(block);
        let heads = len(&pivot.rows) as u64;
        if heads == self.owners[index].size() {
            return Ok((len(&balls[0]) + len(&balls[1])) as u64);
        }
        let (mut positions, mut limbs, mut edges) = ([W::default(); BATCH], Limbs::default(), 0);
        for stretch in balls {
            for (number, first) in stretch.clone().step_by(BATCH).enumerate() {
                if number % CHECK_EVERY == CHECK_EVERY - 1 {
                    control.check()?;
                }
                let positions = &mut positions[..len(&(first..stretch.end)).min(BATCH)];
                self.permutations[index].positions_from(self.setting.isa, first, positions, &mut limbs);
                edges += u64::from(self.setting.isa.vectorized(
                    #[inline(always)]
                    || positions.iter().map(|&position| u32::from(position < W::of(heads))).sum::<u32>(),
                ));
            }
        }
        Ok(edges)
    }

    /// Overwrites `rows` with the edges of a block.
    pub(super) fn list<W: Word>(
        &self,
        block: u64,
        rows: &mut Vec<u32>,
        space: &mut Workspace<W>,
        control: &Control,
    ) -> Result<Outcome> {
        let (index, pivot, balls) = self.locate(block);
        let (size, order) = (len(&balls[0]) + len(&balls[1]), self.setting.order.table());
        let (front, back) = space.positions.at_least(size).split_at_mut(len(&balls[0]));
        for (stretch, positions) in balls.iter().zip([front, back]) {
            for (number, positions) in positions.chunks_mut(BATCH).enumerate() {
                if number % CHECK_EVERY == 0 {
                    control.check()?;
                }
                let first = stretch.start + (number * BATCH) as u64;
                self.permutations[index].positions_from(self.setting.isa, first, positions, &mut space.limbs);
            }
        }
        space.pivots.at_least(size + PADDING);
        space.hashes.at_least(size + PADDING);
        space.groups.clear();
        space.suspects.clear();

        let mut done = 0;
        for group in self.schedule.groups(pivot.rows.clone()) {
            let selection = Selection {
                offsets: space.offsets.at_least(size + SLACK),
                indices: space.indices.at_least(size + SLACK),
            };
            let in_group = group.start - pivot.rows.start..group.end - pivot.rows.start;
            let found =
                done..done + select(self.setting.isa, &space.positions[..size], None, in_group, selection);
            resize(rows, rows.len().max(found.end * self.k), 0);
            let found_rows = &mut rows[found.start * self.k..found.end * self.k];
            for (number, rows) in found_rows.chunks_mut(self.stride * self.k).enumerate() {
                control.check()?;
                let slab =
                    Slab { group: group.start, balls: &balls, first: number * self.stride, before: done };
                self.fill_slab(slab, order, rows, space);
            }
            if self.setting.mend == Mend::All {
                let (pivots, suspects) = (&space.pivots[done..], &mut space.suspects);
                space.screen.run(self.setting.isa, pivots, &space.hashes, found.len(), |edge| {
                    suspects.push(done + edge)
                });
            }
            done = found.end;
            space.groups.push(found);
        }
        rows.truncate(done * self.k);

        let mut outcome = Outcome::default();
        if !space.suspects.is_empty() {
            let pins = Pins { ranks: &space.pivots, order, groups: &space.groups };
            let (suspects, rng) =
                (space.suspects.iter().map(|&row| (0, row)), &mut self.setting.seed.rng("repair", block));
            outcome = space.repairer.repair(
                &mut [Rows::new(self.k, rows)],
                suspects,
                (&pins, Mend::All),
                rng,
                control,
            )?;
        }
        if order.is_none() {
            self.setting.order.rename_rows(self.setting.isa, &self.writer, rows);
        }
        Ok(outcome)
    }

    /// Draws a slab of one group's edges, a box at a time.
    fn fill_slab<W: Word>(
        &self,
        slab: Slab,
        order: Option<&[u32]>,
        rows: &mut [u32],
        space: &mut Workspace<W>,
    ) {
        let (isa, edges) = (self.setting.isa, rows.len() / self.k);
        let (offsets, indices) =
            (&space.offsets[slab.first..][..edges], &space.indices[slab.first..][..edges]);
        let values = space.balls.at_least(edges);
        let columns = space.columns.at_least(self.stride * self.k);
        let mut places = columns.chunks_mut(self.stride).zip(self.schedule.places(slab.group));

        // The pivot's balls are known already: they are the block's own.
        let (vertices, pivot) = places.next().expect("an edge has a vertex");
        let [front, back] = slab.balls;
        let in_front = indices.partition_point(|&index| (index as usize) < len(front));
        add(isa, &indices[..in_front], front.start, &mut values[..in_front]);
        add(isa, &indices[in_front..], back.start - len(front) as u64, &mut values[in_front..]);
        let ranks = &mut space.pivots[slab.before + slab.first..][..edges];
        self.owners[pivot.of_box].ascending_ranks(isa, values, ranks);
        match order {
            Some(order) => look_up(order, ranks, vertices),
            None => vertices[..edges].copy_from_slice(ranks),
        }

        for (vertices, place) in places {
            for (offsets, vertices) in offsets.chunks(BATCH).zip(vertices.chunks_mut(BATCH)) {
                let balls = &mut values[..offsets.len()];
                self.permutations[place.of_box].balls(isa, place.position, offsets, balls, &mut space.limbs);
                self.owners[place.of_box].vertices(isa, balls, order, vertices);
            }
        }
        self.writer.write(isa, (columns, self.stride), &mut space.hashes[slab.first..][..edges], rows, None);
    }
}

/// The pivot vertex of each row of a block, which the row keeps through all switches.
///
/// No other block has these vertices as pivots, so no switch can collide with an edge outside. Within
/// the block only rows with the same pivot vertex can be equal, so most are never looked at.
struct Pins<'a> {
    /// The rank of each row's pivot vertex; it ascends within each of the `groups`.
    ranks: &'a [u32],
    order: Option<&'a [u32]>,
    groups: &'a [Range<usize>],
}

impl Scope for Pins<'_> {
    #[inline(always)]
    fn admits(&self, place: Place, edge: &[u32]) -> bool {
        self.pinned(place).is_some_and(|pin| edge.iter().fold(false, |held, &vertex| held | (vertex == pin)))
    }

    #[inline(always)]
    fn pinned(&self, (_, row): Place) -> Option<u32> {
        Some(self.order.map_or(self.ranks[row], |order| order[self.ranks[row] as usize]))
    }

    /// The later half of a group has the pivots of small degree.
    fn roomier(&self, (class, row): Place) -> Place {
        let group = &self.groups[self.groups.partition_point(|group| group.end <= row)];
        (class, group.end - 1 - (row - group.start) / 2)
    }

    fn expect(&self, (_, row): Place) {
        prefetch(&self.ranks[row..], 0);
    }

    fn rivals(&self, (_, row): Place, _: &[u32]) -> impl Iterator<Item = Range<usize>> {
        self.groups.iter().map(move |group| {
            let equal = equal_range(&self.ranks[group.clone()], self.ranks[row]);
            group.start + equal.start..group.start + equal.end
        })
    }
}

/// Consecutive edges of one group in one block.
struct Slab<'a> {
    /// The group's first row in the schedule.
    group: u64,
    /// The block's balls.
    balls: &'a [Range<u64>; 2],
    /// The first edge, counted among those of the group.
    first: usize,
    /// The edges of the block in earlier groups.
    before: usize,
}

fn add<V: Word, W: Word>(isa: Isa, values: &[V], amount: u64, sums: &mut [W]) {
    isa.vectorized(
        #[inline(always)]
        move || {
            for (sum, &value) in sums.iter_mut().zip(values) {
                *sum = W::of(value.into()) + W::of(amount);
            }
        },
    )
}

/// Apart from its caller, whose many variables would crowd this loop's out of the registers.
#[inline(never)]
fn look_up(order: &[u32], ranks: &[u32], vertices: &mut [u32]) {
    vertices.iter_mut().zip(ranks).for_each(|(vertex, &rank)| *vertex = order[rank as usize]);
}

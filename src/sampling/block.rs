//! Sampling one block: from the pivot's balls to finished, repaired rows.

use std::ops::Range;

use super::kernels::screen::Screen;
use super::kernels::select::{SLACK, Selection, select};
use super::kernels::{BATCH, Word};
use super::pivot::Pivot;
use super::{Request, Sampler};
use crate::control::Control;
use crate::error::Result;
use crate::repair::{Outcome, Repairer};

/// Batches between two checks for cancellation; only a hub's block is that long.
const CHECK_EVERY: usize = 256;

/// One thread's memory, reused from block to block. It grows to the largest block met.
#[derive(Default)]
pub struct Workspace<W> {
    /// The position of each ball of the block.
    positions: Vec<W>,
    /// For each edge of the current group: its row within the group, and its ball within the block.
    offsets: Vec<W>,
    indices: Vec<u32>,
    /// For each edge of the block: its pivot vertex and its hash.
    pivots: Vec<u32>,
    hashes: Vec<u32>,
    /// A batch of positions or balls, and the vertices of a batch, box by box.
    batch: Vec<W>,
    columns: Vec<u32>,
    screen: Screen,
    repairer: Repairer,
}

fn at_least<T: Clone + Default>(vec: &mut Vec<T>, len: usize) -> &mut [T] {
    if vec.len() < len {
        vec.resize(len, T::default());
    }
    &mut vec[..len]
}

fn len(range: &Range<u64>) -> usize {
    (range.end - range.start) as usize
}

impl Sampler {
    /// The pivot that a block belongs to: its box, itself, and the block's balls.
    fn locate(&self, block: u64) -> (usize, &Pivot, [Range<u64>; 2]) {
        let index = self.pivots.partition_point(|pivot| pivot.blocks.end <= block);
        (index, &self.pivots[index], self.pivots[index].balls(&self.owners[index], block))
    }

    /// The number of edges in a block.
    pub(super) fn count_block<W: Word>(&self, block: u64, control: &Control) -> Result<u64> {
        let (index, pivot, balls) = self.locate(block);
        let heads = len(&pivot.rows) as u64;
        if heads == self.owners[index].size() {
            return Ok((len(&balls[0]) + len(&balls[1])) as u64);
        }
        let (mut positions, mut edges) = ([W::default(); BATCH], 0);
        for stretch in balls {
            for (number, first) in stretch.clone().step_by(BATCH).enumerate() {
                if number % CHECK_EVERY == CHECK_EVERY - 1 {
                    control.check()?;
                }
                let positions = &mut positions[..len(&(first..stretch.end)).min(BATCH)];
                self.shuffles[index].positions(self.isa, first, positions);
                edges += u64::from(self.isa.vectorized(
                    #[inline(always)]
                    || positions.iter().map(|&position| u32::from(position < W::of(heads))).sum::<u32>(),
                ));
            }
        }
        Ok(edges)
    }

    /// Writes the edges of a block into `rows`, which has room for exactly them.
    pub(super) fn fill_block<W: Word>(
        &self,
        block: u64,
        request: Request,
        rows: &mut [u32],
        space: &mut Workspace<W>,
        control: &Control,
    ) -> Result<Outcome> {
        let (index, pivot, balls) = self.locate(block);
        let (size, edges) = (len(&balls[0]) + len(&balls[1]), rows.len() / self.k);
        let (front, back) = at_least(&mut space.positions, size).split_at_mut(len(&balls[0]));
        for (stretch, positions) in balls.iter().zip([front, back]) {
            for (number, positions) in positions.chunks_mut(BATCH).enumerate() {
                if number % CHECK_EVERY == 0 {
                    control.check()?;
                }
                self.shuffles[index].positions(self.isa, stretch.start + (number * BATCH) as u64, positions);
            }
        }
        at_least(&mut space.pivots, edges);
        at_least(&mut space.hashes, edges);

        let (mut done, mut suspect) = (0, false);
        for group in self.schedule.groups(pivot.rows.clone()) {
            let selection = Selection {
                offsets: at_least(&mut space.offsets, size + SLACK),
                indices: at_least(&mut space.indices, size + SLACK),
            };
            let in_group = group.start - pivot.rows.start..group.end - pivot.rows.start;
            let found = done..done + select(self.isa, &space.positions[..size], in_group, selection);
            let found_rows = &mut rows[found.start * self.k..found.end * self.k];
            for (number, rows) in found_rows.chunks_mut(self.batch * self.k).enumerate() {
                if number % CHECK_EVERY == CHECK_EVERY - 1 {
                    control.check()?;
                }
                let batch =
                    Batch { group: group.start, balls: &balls, first: number * self.batch, before: done };
                self.fill_batch(batch, request.order, rows, space);
            }
            suspect = suspect
                || space.screen.suspects(
                    self.isa,
                    &space.pivots[found.clone()],
                    &space.hashes[found.clone()],
                );
            done = found.end;
        }
        assert_eq!(done, edges, "a block has as many edges as were counted");

        if !(suspect && request.repair) {
            return Ok(Outcome::default());
        }
        let rng = &mut self.seed.rng("repair", block);
        space.repairer.repair(rows, self.k, Some(&space.pivots[..edges]), rng, control)
    }

    /// Draws a batch of one group's edges, a box at a time.
    fn fill_batch<W: Word>(
        &self,
        batch: Batch,
        order: Option<&[u32]>,
        rows: &mut [u32],
        space: &mut Workspace<W>,
    ) {
        let (isa, edges) = (self.isa, rows.len() / self.k);
        let (offsets, indices) =
            (&space.offsets[batch.first..][..edges], &space.indices[batch.first..][..edges]);
        let values = at_least(&mut space.batch, edges);
        let columns = at_least(&mut space.columns, self.batch * self.k);

        for (column, (ranks, place)) in
            columns.chunks_mut(self.batch).zip(self.schedule.places(batch.group)).enumerate()
        {
            if column == 0 {
                // The pivot's balls are known already: they are the block's own.
                let [front, back] = batch.balls;
                let in_front = indices.partition_point(|&index| (index as usize) < len(front));
                add(isa, &indices[..in_front], front.start, &mut values[..in_front]);
                add(isa, &indices[in_front..], back.start - len(front) as u64, &mut values[in_front..]);
            } else {
                add(isa, offsets, place.position, values);
                self.shuffles[place.of_box].balls(isa, values);
            }
            self.owners[place.of_box].ranks(isa, values, order, &mut ranks[..edges]);
        }
        if let Some(order) = order {
            for column in columns.chunks_mut(self.batch) {
                column[..edges].iter_mut().for_each(|vertex| *vertex = order[*vertex as usize]);
            }
        }
        let at = batch.before + batch.first;
        space.pivots[at..][..edges].copy_from_slice(&columns[..edges]);
        self.writer.write(isa, columns, self.batch, &mut space.hashes[at..][..edges], rows);
    }
}

/// Consecutive edges of one group in one block.
struct Batch<'a> {
    /// The group's first row in the schedule.
    group: u64,
    /// The block's balls.
    balls: &'a [Range<u64>; 2],
    /// The first edge, counted among those of the group.
    first: usize,
    /// The edges of the block in earlier groups.
    before: usize,
}

fn add<V: Word, W: Word>(isa: super::Isa, values: &[V], amount: u64, sums: &mut [W]) {
    isa.vectorized(
        #[inline(always)]
        || {
            for (sum, &value) in sums.iter_mut().zip(values) {
                *sum = W::of(value.into()) + W::of(amount);
            }
        },
    )
}

//! Listing one block: from the edges that it owns to finished, repaired rows.

use std::ops::Range;

use super::Shuffle;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::memory::resize;
use crate::blocks::walk::{Class, Owned, Space};
use crate::blocks::{Block, equal_range};
use crate::permute::screen::{PADDING, Screen};
use crate::permute::{Buffer, Word};
use crate::switch::repair::{Mend, Outcome, Repairer};
use crate::switch::scope::{Place, Scope};

/// The members that are drawn together.
const SLAB: usize = 1 << 12;

/// One thread's memory, reused from block to block. It grows to the largest block met.
#[derive(Default)]
pub struct Workspace<W> {
    owned: Vec<Owned<W>>,
    walk: Space<W>,
    /// For each class, the rank of each edge's pivot.
    pivots: Vec<Vec<u32>>,
    offsets: Buffer<W>,
    balls: Buffer<W>,
    columns: Buffer<u32>,
    hashes: Buffer<u32>,
    suspects: Vec<Place>,
    screen: Screen,
    repairer: Repairer,
}

impl Shuffle {
    /// Overwrites `block` with the one of this number.
    pub(super) fn list<W: Word>(
        &self,
        number: u64,
        block: &mut Block,
        space: &mut Workspace<W>,
        control: &Control,
    ) -> Result<Outcome> {
        let (balls, setting) = (self.cuts.balls(&self.owners, number), &self.setting);
        self.walk().run(&balls, &mut space.owned, &mut space.walk, control)?;
        space.pivots.resize_with(self.classes.len(), Vec::new);
        space.suspects.clear();
        for (index, rows) in block.0.iter_mut().enumerate() {
            self.fill(index, rows, space, control)?;
        }

        let mut outcome = Outcome::default();
        if setting.mend != Mend::Nothing && !space.suspects.is_empty() {
            let rank = |ball: u64| if ball < self.owners.size() { self.owners.rank(ball) } else { u32::MAX };
            let scope = Ownership { later: rank(balls[0].end)..rank(balls[1].start), pivots: &space.pivots };
            let (suspects, rng) = (space.suspects.iter().copied(), &mut setting.seed.rng("repair", number));
            outcome = space.repairer.repair(
                &mut block.rows(&self.sizes),
                suspects,
                (&scope, setting.mend),
                rng,
                control,
            )?;
        }
        for (writer, rows) in self.writers.iter().zip(&mut block.0) {
            setting.order.rename_rows(setting.isa, writer, rows);
        }
        Ok(outcome)
    }

    /// Overwrites `rows` with the sorted ranks of one class's edges, and notes those that may be defective.
    fn fill<W: Word>(
        &self,
        index: usize,
        rows: &mut Vec<u32>,
        space: &mut Workspace<W>,
        control: &Control,
    ) -> Result<()> {
        let (class @ &Class { k, .. }, isa) = (&self.classes[index], self.setting.isa);
        let (owned, pivots, suspects) = (&space.owned[index], &mut space.pivots[index], &mut space.suspects);
        let len = owned.offsets.len();
        resize(rows, len * k, 0);
        resize(pivots, len + PADDING, 0);
        self.owners.ascending_ranks(isa, &owned.pivots, pivots);
        let (hashes, step) = (space.hashes.at_least(len + PADDING), (SLAB / k).next_multiple_of(16).max(16));
        for (first, rows) in (0..).step_by(step).zip(rows.chunks_mut(step * k)) {
            if first % (64 * step) == 63 * step {
                control.check()?;
            }
            let edges = rows.len() / k;
            // The walk ended one position before the pivot, whose rank is known.
            let offsets = space.offsets.at_least(edges * k);
            class.advance(isa, &owned.offsets[first..][..edges], offsets, k);
            let (balls, columns) = (space.balls.at_least(edges * (k - 1)), space.columns.at_least(edges * k));
            self.permutation.balls(isa, class.start, &offsets[edges..], balls, &mut space.walk.limbs);
            self.owners.vertices(isa, balls, None, &mut columns[edges..]);
            columns[..edges].copy_from_slice(&pivots[first..][..edges]);
            let looped = &mut |row| suspects.push((index, first + row));
            self.writers[index].write(
                isa,
                (columns, edges),
                &mut hashes[first..][..edges],
                rows,
                Some(looped),
            );
        }
        if self.setting.mend == Mend::All {
            space.screen.run(isa, pivots, hashes, len, |row| suspects.push((index, row)));
        }
        pivots.truncate(len);
        Ok(())
    }
}

/// A block's edges hold no vertex of an earlier block. While each holds one of this block, no other owns it.
struct Ownership<'a> {
    /// The ranks of later blocks.
    later: Range<u32>,
    pivots: &'a [Vec<u32>],
}

impl Ownership<'_> {
    fn pivot(&self, edge: &[u32]) -> u32 {
        if edge[0] < self.later.start { edge[0] } else { edge[edge.len() - 1] }
    }
}

impl Scope for Ownership<'_> {
    fn admits(&self, _: Place, edge: &[u32]) -> bool {
        edge[0] < self.later.start || edge[edge.len() - 1] >= self.later.end
    }

    fn has_other_rivals(&self, (class, row): Place, edge: &[u32]) -> bool {
        self.pivot(edge) != self.pivots[class][row]
    }

    fn rivals(&self, (class, _): Place, edge: &[u32]) -> impl Iterator<Item = Range<usize>> {
        std::iter::once(equal_range(&self.pivots[class], self.pivot(edge)))
    }
}

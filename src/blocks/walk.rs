//! Finding the edges that a block owns.
//!
//! Each edge is listed under its *pivot*, the ball that comes first: the lowest if the edge has one at the
//! block's front, and else the highest. So a ball heads its edge exactly if all other members lie in one
//! range. They are drawn one at a time, and most edges drop out after one or two.

use std::ops::Range;

use crate::base::control::Control;
use crate::base::error::Result;
use crate::permute::select::{SLACK, Selection, select};
use crate::permute::{BATCH, Buffer, Isa, Limbs, Permutation, Word};

/// The balls that are walked together.
const SLAB: usize = 1 << 12;

/// A block that has more balls than this walks them on all threads, so many at a time.
const PIECE: u64 = 1 << 22;

/// Edges that take `k` balls each from a pool, a column at a time.
pub struct Class {
    pub k: usize,
    pub count: u64,
    /// Their first position.
    pub start: u64,
}

/// A shuffled pool, and the edges to be found in it.
#[derive(Clone, Copy)]
pub struct Walk<'a> {
    pub classes: &'a [Class],
    pub permutation: &'a Permutation,
    pub isa: Isa,
}

/// The edges of one class that a block owns, by rising pivot.
#[derive(Clone, Default)]
pub struct Owned<W> {
    /// The position of one member, from the start of the class. The next member is the pivot.
    pub offsets: Vec<W>,
    pub pivots: Vec<W>,
}

/// Working memory.
#[derive(Default)]
pub struct Space<W> {
    positions: Buffer<W>,
    /// For each edge still in question: the position of the member drawn last, and its ball in the slab.
    offsets: Buffer<W>,
    indices: [Buffer<u32>; 2],
    drawn: Buffer<W>,
    balls: Buffer<W>,
    pub limbs: Limbs,
}

/// Consecutive balls at one end of a block.
#[derive(Clone)]
struct Stretch {
    balls: Range<u64>,
    is_front: bool,
    /// The other members lie between the pivot and this ball.
    limit: u64,
}

impl Class {
    /// Writes for each of `offsets` the next `members` positions of its edge, a column at a time.
    pub fn advance<W: Word>(&self, isa: Isa, offsets: &[W], next: &mut [W], members: usize) {
        let (step, wrap) = (W::of(self.count), W::of(self.count * (self.k as u64 - 1)));
        isa.vectorized(
            #[inline(always)]
            move || {
                let mut before = offsets;
                for column in next.chunks_exact_mut(offsets.len()).take(members) {
                    for (next, &offset) in column.iter_mut().zip(before) {
                        *next = if offset >= wrap { offset - wrap } else { offset.min(wrap) + step };
                    }
                    before = column;
                }
            },
        );
    }
}

impl Walk<'_> {
    /// The number of edges in each class that the block with these balls owns. `wide` balls need 64 bits.
    pub fn count(&self, balls: &[Range<u64>; 2], wide: bool, control: &Control) -> Result<Vec<u64>> {
        if wide { self.count_as::<u64>(balls, control) } else { self.count_as::<u32>(balls, control) }
    }

    fn count_as<W: Word>(&self, balls: &[Range<u64>; 2], control: &Control) -> Result<Vec<u64>> {
        let mut owned = Vec::new();
        self.run::<W>(balls, &mut owned, &mut Default::default(), control)?;
        Ok(owned.iter().map(|edges| edges.offsets.len() as u64).collect())
    }

    /// Overwrites `owned` with the edges of each class that the block with these balls owns.
    pub fn run<W: Word>(
        &self,
        [front, back]: &[Range<u64>; 2],
        owned: &mut Vec<Owned<W>>,
        space: &mut Space<W>,
        control: &Control,
    ) -> Result<()> {
        owned.resize_with(self.classes.len(), Owned::default);
        for edges in owned.iter_mut() {
            edges.offsets.clear();
            edges.pivots.clear();
        }
        for stretch in [
            Stretch { balls: front.clone(), is_front: true, limit: back.end },
            Stretch { balls: back.clone(), is_front: false, limit: front.end },
        ] {
            let Range { start, end } = stretch.balls;
            if end - start <= PIECE {
                self.walk_stretch(&stretch, owned, space, control)?;
                continue;
            }
            let found = control.map(
                (start..end).step_by(PIECE as usize).collect(),
                Space::<W>::default,
                |space, start| {
                    let piece = Stretch { balls: start..end.min(start + PIECE), ..stretch.clone() };
                    let mut found = vec![Owned::default(); self.classes.len()];
                    self.walk_stretch(&piece, &mut found, space, control).map(|()| found)
                },
            )?;
            for (edges, found) in found.into_iter().flat_map(|found| found.into_iter().enumerate()) {
                owned[edges].offsets.extend(found.offsets);
                owned[edges].pivots.extend(found.pivots);
            }
        }
        Ok(())
    }

    fn walk_stretch<W: Word>(
        &self,
        stretch: &Stretch,
        owned: &mut [Owned<W>],
        space: &mut Space<W>,
        control: &Control,
    ) -> Result<()> {
        let isa = self.isa;
        for (number, first) in stretch.balls.clone().step_by(SLAB).enumerate() {
            if number % 16 == 15 {
                control.check()?;
            }
            let balls = (stretch.balls.end - first).min(SLAB as u64) as usize;
            self.permutation.positions_from(isa, first, space.positions.at_least(balls), &mut space.limbs);
            for (class, owned) in self.classes.iter().zip(&mut *owned) {
                let (offsets, indices) =
                    (space.offsets.at_least(balls + SLACK), space.indices[0].at_least(balls + SLACK));
                let positions = class.start..class.start + class.count * class.k as u64;
                let mut len =
                    select(isa, &space.positions[..balls], None, positions, Selection { offsets, indices });
                let mut left = class.k - 1;
                while left > 0 && len > 0 {
                    // Few edges draw several members at once, to fill the vectors.
                    let members = (BATCH / 4 / len).clamp(1, left);
                    len = self.draw(class, stretch, first, (len, members), space);
                    left -= members;
                }
                owned.offsets.extend_from_slice(&space.offsets[..len]);
                let pivot = move |&index: &u32| W::of(first) + W::of(index.into());
                owned.pivots.extend(space.indices[0][..len].iter().map(pivot));
            }
        }
        Ok(())
    }

    /// Draws more members for `len` edges, and keeps the edges that their balls in the slab may still head.
    fn draw<W: Word>(
        &self,
        class: &Class,
        stretch: &Stretch,
        first: u64,
        (len, members): (usize, usize),
        space: &mut Space<W>,
    ) -> usize {
        let isa = self.isa;
        let (drawn, balls) = (space.drawn.at_least(len * members), space.balls.at_least(len * members));
        class.advance(isa, &space.offsets[..len], drawn, members);
        self.permutation.balls(isa, class.start, drawn, balls, &mut space.limbs);

        let ([indices, kept], last) = (&mut space.indices, &mut drawn[len * (members - 1)..]);
        for balls in balls.chunks_exact(len) {
            let (first, limit) = (W::of(first), W::of(stretch.limit));
            if stretch.is_front {
                drop_unless(isa, last, balls, (first, indices), move |pivot, ball| {
                    (pivot < ball) & (ball < limit)
                });
            } else {
                drop_unless(isa, last, balls, (first, indices), move |pivot, ball| {
                    (limit <= ball) & (ball < pivot)
                });
            }
        }
        let out = Selection { offsets: &mut space.offsets, indices: kept.at_least(len + SLACK) };
        let len = select(isa, last, Some(indices), 0..class.count * class.k as u64, out);
        space.indices.swap(0, 1);
        len
    }
}

/// Moves out of every range the offset of each edge that fails `stays(pivot, ball)`. Pivots are `first +
/// index`.
fn drop_unless<W: Word>(
    isa: Isa,
    offsets: &mut [W],
    balls: &[W],
    (first, indices): (W, &[u32]),
    stays: impl Fn(W, W) -> bool,
) {
    isa.vectorized(
        #[inline(always)]
        move || {
            for ((offset, &ball), &index) in offsets.iter_mut().zip(balls).zip(indices) {
                *offset =
                    *offset | W::of(u64::from(stays(first + W::of(index.into()), ball)).wrapping_sub(1));
            }
        },
    );
}

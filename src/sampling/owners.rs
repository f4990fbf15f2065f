//! Whose ball it is. A box numbers its balls vertex by vertex, so this is a division within a run.

use super::kernels::{Isa, Word, prefetch};
use crate::degrees::Run;

/// A run with the numbers of its balls.
struct Stretch {
    start: u64,
    end: u64,
    /// ⌊(2⁶⁴ − 1) / degree⌋, which turns the division into a multiplication.
    reciprocal: u64,
    first_rank: u64,
}

/// The map from the balls of one box to the ranks of their vertices.
pub struct Owners {
    runs: Vec<Run>,
    stretches: Vec<Stretch>,
    /// The stretch of ball `i << shift`, where the search for any ball starts.
    guide: Vec<u32>,
    shift: u32,
    /// Whether multiplying by the reciprocals is exact for every ball.
    reciprocals_exact: bool,
}

impl Owners {
    /// Numbers the balls of a box that is not empty.
    pub fn new(runs: Vec<Run>) -> Self {
        let mut size = 0;
        let stretch = |run: &Run| {
            size += run.balls();
            Stretch {
                start: size - run.balls(),
                end: size,
                reciprocal: u64::MAX / run.degree,
                first_rank: run.first,
            }
        };
        let stretches: Vec<Stretch> = runs.iter().map(stretch).collect();
        let shift = (size / (4 * runs.len() as u64)).max(1).ilog2();
        let mut guide = Vec::new();
        for (index, stretch) in stretches.iter().enumerate() {
            guide.resize(((stretch.end - 1) >> shift) as usize + 1, index as u32);
        }
        let reciprocals_exact = runs.iter().all(|run| run.balls().checked_mul(run.degree).is_some());
        Self { runs, stretches, guide, shift, reciprocals_exact }
    }

    /// The number of balls.
    pub fn size(&self) -> u64 {
        self.stretches[self.stretches.len() - 1].end
    }

    /// The largest degree in the box.
    pub fn largest_degree(&self) -> u64 {
        self.runs[0].degree
    }

    #[inline(always)]
    fn stretch_of(&self, ball: u64) -> usize {
        let mut index = self.guide[(ball >> self.shift) as usize] as usize;
        while ball >= self.stretches[index].end {
            index += 1;
        }
        index
    }

    /// The first number from `ball` on at which a vertex starts or the box ends.
    pub fn next_boundary(&self, ball: u64) -> u64 {
        if ball >= self.size() {
            return self.size();
        }
        let index = self.stretch_of(ball);
        let start = self.stretches[index].start;
        start + (ball - start).next_multiple_of(self.runs[index].degree)
    }

    /// The rank of the vertex that owns `ball`; the reference for [`Self::ranks`].
    pub fn rank(&self, ball: u64) -> u32 {
        let index = self.stretch_of(ball);
        (self.runs[index].first + (ball - self.stretches[index].start) / self.runs[index].degree) as u32
    }

    /// Writes the rank of each ball's vertex, and starts fetching `order` at that rank for later.
    pub fn ranks<W: Word>(&self, isa: Isa, balls: &[W], order: Option<&[u32]>, ranks: &mut [u32]) {
        let pairs = ranks.iter_mut().zip(balls);
        match (&self.runs[..], order) {
            (&[run], None) if run.balls() < 1 << 50 => isa.vectorized(
                #[inline(always)]
                || divide(run, pairs),
            ),
            _ if self.reciprocals_exact => isa.vectorized(
                #[inline(always)]
                || {
                    for (rank, &ball) in pairs {
                        let stretch = &self.stretches[self.stretch_of(ball.into())];
                        let product =
                            u128::from(ball.into() - stretch.start + 1) * u128::from(stretch.reciprocal);
                        *rank = (stretch.first_rank + (product >> 64) as u64) as u32;
                        if let Some(order) = order {
                            prefetch(order, *rank as usize);
                        }
                    }
                },
            ),
            _ => pairs.for_each(|(rank, &ball)| *rank = self.rank(ball.into())),
        }
    }
}

/// The ranks in a box of one run, by floating-point division, which every instruction set has in vectors.
///
/// ⌊b/d⌋ is the integer nearest to (b + ½)/d − ½, which is at least 1/(2d) from a tie; for b < 2⁵⁰ the
/// rounding errors are smaller than that. Integers enter and leave through the bits of the mantissa.
#[inline(always)]
fn divide<'a, W: Word + 'a>(run: Run, pairs: impl Iterator<Item = (&'a mut u32, &'a W)>) {
    const HALVES: f64 = (1u64 << 51) as f64;
    const UNITS: f64 = (3u64 << 51) as f64;
    let (centre, inverse) = (HALVES + (run.degree - 1) as f64 / 2.0, 1.0 / run.degree as f64);
    for (rank, &ball) in pairs {
        let centred = f64::from_bits(HALVES.to_bits() | ball.into() << 1) - centre;
        *rank = ((centred * inverse + UNITS).to_bits() as u32).wrapping_add(run.first as u32);
    }
}

//! A random permutation: which ball lies at which position.

use super::feistel::{Feistel, Limbs};
use super::{BATCH, Isa, Word};
use crate::base::random::Rng;

/// Up to this size it is exact: Feistel networks are measurably biased on small domains.
const LARGEST_EXACT: u64 = 1 << 14; // PROMISED

/// A random permutation from positions to balls.
pub struct Permutation(Form);

enum Form {
    /// A Fisher–Yates shuffle and its inverse, written out.
    Exact { ball_at: Vec<u16>, position_of: Vec<u16> },
    /// A pseudorandom permutation that takes no memory.
    Keyed(Feistel),
}

impl Permutation {
    /// Shuffles `size` balls.
    pub fn new(size: u64, rng: &mut Rng) -> Self {
        if size > LARGEST_EXACT {
            return Self(Form::Keyed(Feistel::new(size, rng)));
        }
        let mut ball_at: Vec<u16> = (0..size as u16).collect();
        rng.shuffle(&mut ball_at);
        let mut position_of = vec![0; ball_at.len()];
        for (position, &ball) in ball_at.iter().enumerate() {
            position_of[usize::from(ball)] = position as u16;
        }
        Self(Form::Exact { ball_at, position_of })
    }

    /// Writes the ball at each position `base + offset`.
    pub fn balls<W: Word>(&self, isa: Isa, base: u64, offsets: &[W], balls: &mut [W], space: &mut Limbs) {
        self.apply::<W, false>(isa, base, offsets, balls, space);
    }

    /// Writes the position of each ball `base + offset`.
    pub fn positions<W: Word>(&self, isa: Isa, base: u64, offsets: &[W], out: &mut [W], space: &mut Limbs) {
        self.apply::<W, true>(isa, base, offsets, out, space);
    }

    /// Writes the balls at consecutive positions, from position `first` on.
    pub fn balls_from<W: Word>(&self, isa: Isa, first: u64, balls: &mut [W], space: &mut Limbs) {
        for (first, balls) in (first..).step_by(BATCH).zip(balls.chunks_mut(BATCH)) {
            self.balls(isa, first, &W::COUNTING[..balls.len()], balls, space);
        }
    }

    /// Writes the positions of consecutive balls, from ball `first` on.
    pub fn positions_from<W: Word>(&self, isa: Isa, first: u64, positions: &mut [W], space: &mut Limbs) {
        for (first, positions) in (first..).step_by(BATCH).zip(positions.chunks_mut(BATCH)) {
            self.positions(isa, first, &W::COUNTING[..positions.len()], positions, space);
        }
    }

    fn apply<W: Word, const INVERSE: bool>(
        &self,
        isa: Isa,
        base: u64,
        offsets: &[W],
        images: &mut [W],
        space: &mut Limbs,
    ) {
        match &self.0 {
            Form::Exact { ball_at, position_of } => {
                let table = &(if INVERSE { position_of } else { ball_at })[base as usize..];
                for (image, &offset) in images.iter_mut().zip(offsets) {
                    *image = W::from(table[offset.into() as usize]);
                }
            }
            Form::Keyed(network) => {
                for (offsets, images) in offsets.chunks(BATCH).zip(images.chunks_mut(BATCH)) {
                    network.apply::<W, INVERSE>(isa, base, offsets, images, space);
                }
            }
        }
    }
}

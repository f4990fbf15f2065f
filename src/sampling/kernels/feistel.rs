//! A keyed pseudorandom permutation of `0..size`, computed for any value alone.
//!
//! A value is cut into two to four *limbs* of at most 16 bits, so that a vector holds 32 of them. Each
//! round changes one limb by a keyed function of the others. The top limb counts modulo just as much as
//! `size` needs, so few results overshoot; those go through the network again (cycle walking).

use super::{BATCH, Isa, Word};
use crate::random::Rng;

/// A Feistel network.
pub struct Feistel {
    size: u64,
    limbs: usize,
    /// The width of every limb but the top one.
    bits: u32,
    /// The modulus of the top limb, at most 2¹⁵ so that a sum of two residues fits 16 bits.
    top: u16,
    keys: Vec<[u16; 2]>,
}

/// The round function: the folded product of two keyed, scrambled copies of the other limbs. The
/// product makes it nonlinear; with one multiplication by a constant, differences pass through.
#[inline(always)]
fn scramble<const LIMBS: usize>(other: impl Fn(usize) -> u16, key: [u16; 2]) -> u16 {
    let left = (other(0) ^ key[0]).wrapping_mul(0x9e3b);
    let right = (1..LIMBS - 1).fold(key[1], |state, limb| (state ^ other(limb)).wrapping_mul(0x6d2b)) ^ left;
    left.wrapping_mul(right) ^ high_product(left, right)
}

#[inline(always)]
fn high_product(a: u16, b: u16) -> u16 {
    ((u32::from(a) * u32::from(b)) >> 16) as u16
}

impl Feistel {
    /// A permutation of `0..size`, with keys from `rng`.
    pub fn new(size: u64, rng: &mut Rng) -> Self {
        let width = (size - 1).ilog2() + 1;
        let limbs = (width as usize / 16 + 1).max(2);
        // An ideal network on two limbs has, after six rounds, a relative bias of 1/size on pairs of
        // values. Small sizes get more rounds, as that bias would be within reach of many seeds.
        let rounds = if width <= 20 { 10 } else { 2 * limbs + 2 };
        Self::with_shape(size, limbs, rounds, rng)
    }

    /// The same with a given shape.
    pub fn with_shape(size: u64, limbs: usize, rounds: usize, rng: &mut Rng) -> Self {
        let bits = ((size - 1).ilog2() + 1).div_ceil(limbs as u32);
        let top = size.div_ceil(1 << (bits * (limbs as u32 - 1))) as u16;
        let keys = (0..rounds).map(|_| rng.bits()).map(|bits| [bits as u16, (bits >> 32) as u16]).collect();
        Self { size, limbs, bits, top, keys }
    }

    /// Replaces each of at most [`BATCH`] values by its image, or with `INVERSE` by its preimage.
    pub fn apply<W: Word, const INVERSE: bool>(&self, isa: Isa, values: &mut [W]) {
        match self.limbs {
            2 => self.walk::<W, 2, INVERSE>(isa, values),
            3 => self.walk::<W, 3, INVERSE>(isa, values),
            _ => self.walk::<W, 4, INVERSE>(isa, values),
        }
    }

    fn walk<W: Word, const LIMBS: usize, const INVERSE: bool>(&self, isa: Isa, values: &mut [W]) {
        let last = W::of(self.size - 1);
        isa.vectorized(
            #[inline(always)]
            || {
                if self.network::<W, LIMBS, INVERSE, BATCH>(values) <= last {
                    return;
                }
                let overshoots =
                    |part: &&mut [W]| part.iter().fold(false, |any, &value| any | (value > last));
                for value in values.chunks_mut(32).filter(overshoots).flatten() {
                    while *value > last {
                        self.network::<W, LIMBS, INVERSE, 1>(std::slice::from_mut(value));
                    }
                }
            },
        )
    }

    /// One pass through all rounds; returns the largest result. Rounds are the outer loop, so that the
    /// long chain of dependent steps in each value overlaps with those of its neighbours.
    #[inline(always)]
    fn network<W: Word, const LIMBS: usize, const INVERSE: bool, const LANES: usize>(
        &self,
        values: &mut [W],
    ) -> W {
        #[repr(align(64))]
        struct Aligned<T>(T);

        let (bits, top, mask) = (self.bits, self.top, ((1u32 << self.bits) - 1) as u16);
        let values = {
            let len = values.len().min(LANES);
            &mut values[..len]
        };
        let lanes = values.len().next_multiple_of(32).min(LANES);
        let Aligned(limbs) = &mut Aligned([[0u16; LANES]; LIMBS]);
        for (lane, &value) in values.iter().enumerate() {
            for (index, limb) in limbs.iter_mut().enumerate() {
                let shifted = (value >> (bits * index as u32)).into() as u16;
                limb[lane] = if index == LIMBS - 1 { shifted } else { shifted & mask };
            }
        }
        for step in 0..self.keys.len() {
            let round = if INVERSE { self.keys.len() - 1 - step } else { step };
            let (key, changed) = (self.keys[round], round % LIMBS);
            let order: [usize; LIMBS] = std::array::from_fn(|back| (changed + LIMBS - back) % LIMBS);
            let rotated = limbs.get_disjoint_mut(order).expect("a rotation repeats no index");
            if changed == LIMBS - 1 {
                mix_into(rotated, lanes, key, |limb, noise| {
                    // Of a sum and the sum less the modulus, the right one is the smaller after wrapping.
                    let noise = high_product(noise, top);
                    let sum = if INVERSE { limb.wrapping_sub(noise).wrapping_add(top) } else { limb + noise };
                    sum.min(sum.wrapping_sub(top))
                });
            } else {
                mix_into(rotated, lanes, key, |limb, noise| limb ^ (noise >> (16 - bits)));
            }
        }
        let mut largest = W::default();
        for (lane, value) in values.iter_mut().enumerate() {
            *value = limbs.iter().rev().fold(W::default(), |high, limb| high << bits | W::from(limb[lane]));
            largest = largest.max(*value);
        }
        largest
    }
}

/// One round: `combine` changes the first limb by the round function of the others.
#[inline(always)]
fn mix_into<const LIMBS: usize, const LANES: usize>(
    limbs: [&mut [u16; LANES]; LIMBS],
    lanes: usize,
    key: [u16; 2],
    combine: impl Fn(u16, u16) -> u16,
) {
    for lane in 0..lanes {
        limbs[0][lane] = combine(limbs[0][lane], scramble::<LIMBS>(|other| limbs[other + 1][lane], key));
    }
}

//! A keyed pseudorandom permutation of `0..size`, computed for any value alone.
//!
//! A value is cut into two to four *limbs* of at most 16 bits, so that a vector holds 32 of them. Each
//! round changes one limb by a keyed function of the others. The top limb counts modulo just as much as
//! `size` needs, so few results overshoot; those go through the network again (cycle walking).
//!
//! The shapes, the rounds and their function are PROMISED.

use super::lanes::{Kernel, Lanes, Plain};
use super::{BATCH, Isa, Word};
use crate::base::random::Rng;

/// Vectors that go through the rounds side by side, as each is one long chain of dependent steps.
const ABREAST: usize = 4;

/// Working memory: for each limb, that of value i and that of value i + half in one word.
#[repr(align(64))]
pub struct Limbs([[u32; BATCH / 2]; 4]);

impl Default for Limbs {
    fn default() -> Self {
        Self([[0; BATCH / 2]; 4])
    }
}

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

    /// Writes the image, or with `INVERSE` the preimage, of `base + offset` for at most [`BATCH`] offsets.
    pub fn apply<W: Word, const INVERSE: bool>(
        &self,
        isa: Isa,
        base: u64,
        offsets: &[W],
        images: &mut [W],
        space: &mut Limbs,
    ) {
        let apply = match self.limbs {
            2 => Self::walk::<W, 2, INVERSE>,
            3 => Self::walk::<W, 3, INVERSE>,
            _ => Self::walk::<W, 4, INVERSE>,
        };
        apply(self, isa, W::of(base), offsets, &mut images[..offsets.len()], space);
    }

    fn walk<W: Word, const LIMBS: usize, const INVERSE: bool>(
        &self,
        isa: Isa,
        base: W,
        offsets: &[W],
        images: &mut [W],
        space: &mut Limbs,
    ) {
        let (bits, last, half) = (self.bits, W::of(self.size - 1), offsets.len() / 2);
        let words = space.0.first_chunk_mut::<LIMBS>().expect("at most four limbs");
        isa.vectorized(
            #[inline(always)]
            || split(bits, base, &offsets[..half], &offsets[half..], words),
        );
        isa.run(Rounds::<LIMBS, INVERSE> { network: self, words, len: half });
        let (first, second) = images.split_at_mut(half);
        let largest = isa.vectorized(
            #[inline(always)]
            || join(bits, words, first, second),
        );
        if let (Some(image), Some(&offset)) = (images.get_mut(2 * half), offsets.last()) {
            *image = self.single::<W, LIMBS, INVERSE>(base + offset);
        }
        if largest > last {
            isa.vectorized(
                #[inline(always)]
                || replace_above(images, last, |image| self.single::<W, LIMBS, INVERSE>(image)),
            );
        }
    }

    /// One value, through the network until it is in range.
    #[inline(never)]
    fn single<W: Word, const LIMBS: usize, const INVERSE: bool>(&self, mut value: W) -> W {
        loop {
            let (mut words, mut image) = ([[0]; LIMBS], [value]);
            split(self.bits, W::default(), &[value], &[value], &mut words);
            self.rounds::<Plain<2>, LIMBS, INVERSE, 1, 1>(&mut words, 0);
            value = join(self.bits, &words, &mut image, &mut [value]);
            if value.into() < self.size {
                return value;
            }
        }
    }

    /// Sends `N` vectors of each limb, from word `at` on, through all rounds.
    #[inline(always)]
    fn rounds<V: Lanes, const LIMBS: usize, const INVERSE: bool, const N: usize, const LEN: usize>(
        &self,
        words: &mut [[u32; LEN]; LIMBS],
        at: usize,
    ) {
        let mut vectors = [[V::splat(0); LIMBS]; N];
        for (index, limbs) in vectors.iter_mut().enumerate() {
            for (limb, words) in limbs.iter_mut().zip(&*words) {
                *limb = V::load(&words[at + index * V::WORDS..]);
            }
        }
        // The inner loop has a fixed length, so that it unrolls and the limbs stay in registers.
        let cycles = self.keys.len().div_ceil(LIMBS);
        for cycle in 0..cycles {
            for step in 0..LIMBS {
                let (cycle, changed) =
                    if INVERSE { (cycles - 1 - cycle, LIMBS - 1 - step) } else { (cycle, step) };
                if let Some(&key) = self.keys.get(cycle * LIMBS + changed) {
                    for limbs in &mut vectors {
                        self.round::<V, LIMBS, INVERSE>(limbs, changed, key);
                    }
                }
            }
        }
        for (index, limbs) in vectors.iter().enumerate() {
            for (limb, words) in limbs.iter().zip(&mut *words) {
                limb.store(&mut words[at + index * V::WORDS..]);
            }
        }
    }

    /// One round. Its noise is the folded product of two keyed, scrambled copies of the other limbs. The
    /// product makes it nonlinear; with only multiplications by constants, differences pass through.
    #[inline(always)]
    fn round<V: Lanes, const LIMBS: usize, const INVERSE: bool>(
        &self,
        limbs: &mut [V; LIMBS],
        changed: usize,
        key: [u16; 2],
    ) {
        let left = limbs[(changed + LIMBS - 1) % LIMBS].xor(V::splat(key[0])).mul(V::splat(0x9e3b));
        let mut right = V::splat(key[1]);
        for back in 2..LIMBS {
            right = right.xor(limbs[(changed + LIMBS - back) % LIMBS]).mul(V::splat(0x6d2b));
        }
        let right = right.xor(left);
        let noise = left.mul(right).xor(left.mul_high(right));

        let (limb, top) = (limbs[changed], V::splat(self.top));
        limbs[changed] = if changed < LIMBS - 1 {
            limb.xor(noise.and(V::splat(((1u32 << self.bits) - 1) as u16)))
        } else if INVERSE {
            // Of two values that differ by the modulus, the right one is the smaller after wrapping.
            let difference = limb.sub(noise.mul_high(top));
            difference.min(difference.add(top))
        } else {
            let sum = limb.add(noise.mul_high(top));
            sum.min(sum.sub(top))
        };
    }
}

/// All rounds on the first `len` words of each limb, and on what else fills the last vectors.
struct Rounds<'a, const LIMBS: usize, const INVERSE: bool> {
    network: &'a Feistel,
    words: &'a mut [[u32; BATCH / 2]; LIMBS],
    len: usize,
}

impl<const LIMBS: usize, const INVERSE: bool> Kernel for Rounds<'_, LIMBS, INVERSE> {
    #[inline(always)]
    fn run<V: Lanes>(self) {
        for group in 0..self.len.min(BATCH / 2).div_ceil(ABREAST * V::WORDS) {
            self.network.rounds::<V, LIMBS, INVERSE, ABREAST, _>(self.words, group * ABREAST * V::WORDS);
        }
    }
}

/// Cuts `base + first[i]` into the low halves of word i of each limb, and `base + second[i]` into the high.
#[inline(always)]
fn split<W: Word, const LIMBS: usize, const LEN: usize>(
    bits: u32,
    base: W,
    first: &[W],
    second: &[W],
    words: &mut [[u32; LEN]; LIMBS],
) {
    let mask = (1 << bits) - 1;
    for (index, (&first, &second)) in (0..LEN).zip(first.iter().zip(second)) {
        for (limb, words) in (0..).zip(&mut *words) {
            let part = |offset: W| ((base + offset) >> (bits * limb)).into() as u32 & mask;
            words[index] = part(first) | part(second) << 16;
        }
    }
}

/// Undoes [`split`], and returns the largest value.
#[inline(always)]
fn join<W: Word, const LIMBS: usize, const LEN: usize>(
    bits: u32,
    words: &[[u32; LEN]; LIMBS],
    first: &mut [W],
    second: &mut [W],
) -> W {
    let mut largest = W::default();
    for (index, (first, second)) in (0..LEN).zip(first.iter_mut().zip(second)) {
        let (mut low, mut high) = (W::default(), W::default());
        for words in words.iter().rev() {
            low = low << bits | W::from(words[index] as u16);
            high = high << bits | W::from((words[index] >> 16) as u16);
        }
        (*first, *second, largest) = (low, high, largest.max(low).max(high));
    }
    largest
}

/// Replaces the few `items` that exceed `limit`, skipping the others a vector at a time.
#[inline(always)]
fn replace_above<W: Word>(items: &mut [W], limit: W, replace: impl Fn(W) -> W) {
    let replace_in = |items: &mut [W]| {
        items.iter_mut().filter(|item| **item > limit).for_each(|item| *item = replace(*item));
    };
    let (groups, rest) = items.as_chunks_mut::<32>();
    replace_in(rest);
    for group in groups {
        let mut above = false;
        for &item in &*group {
            above |= item > limit;
        }
        if above {
            replace_in(group);
        }
    }
}

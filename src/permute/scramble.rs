//! A keyed permutation within each of many ranges, which takes no memory for each number. All is PROMISED.
//!
//! It only chooses among vertices of one degree. Balls are shuffled by the stronger
//! [`Permutation`](super::Permutation), which has one size and so cannot mix ranges in a vector.

use super::{BATCH, Isa, prefetch};
use crate::base::random::Rng;

/// So many ranges stay in the cache.
const CACHED: usize = 1 << 13;

/// Consecutive ranges from 0, none empty, with an index that takes a few bytes for each.
#[derive(Default)]
pub struct Ranges {
    /// Where each starts, and where the last one ends.
    starts: Vec<u32>,
    /// The range of each multiple of `1 << shift`, and then the last range.
    hints: Vec<u32>,
    shift: u32,
}

impl Ranges {
    /// The lengths sum to less than 2³².
    pub fn new(lengths: impl Iterator<Item = u32>) -> Self {
        let mut starts = vec![0];
        lengths.for_each(|len| starts.push(starts[starts.len() - 1] + len));
        let (count, size) = (starts.len() - 1, u64::from(starts[starts.len() - 1]));
        let shift = (size / (2 * count as u64).max(1024)).max(1).ilog2();
        let mut range = 0;
        let hint = |cell: u64| {
            while range + 1 < count && u64::from(starts[range + 1]) <= cell << shift {
                range += 1;
            }
            range as u32
        };
        Self { hints: (0..(size >> shift) + 2).map(hint).collect(), starts, shift }
    }

    /// Calls `visit` with each number, its range and where that starts. Each step is taken for a batch, so that
    /// the cache misses overlap; `expect` is told the likely range beforehand.
    #[inline(always)]
    pub fn find_each(
        &self,
        numbers: &mut [u32],
        expect: impl Fn(u32),
        visit: impl Fn(&mut u32, (usize, u32)),
    ) {
        for numbers in numbers.chunks_mut(128) {
            if self.starts.len() > CACHED {
                numbers.iter().for_each(|number| _ = prefetch(&self.hints, number >> self.shift));
                numbers.iter().for_each(|number| {
                    expect(prefetch(&self.starts, self.hints[(number >> self.shift) as usize]))
                });
            }
            numbers.iter_mut().for_each(|number| visit(number, self.find(*number)));
        }
    }

    /// The range that holds `number`, and where it starts.
    #[inline(always)]
    pub fn find(&self, number: u32) -> (usize, u32) {
        let cell = (number >> self.shift) as usize;
        let mut range = self.hints[cell] as usize;
        range += usize::from(self.starts[range + 1] <= number);
        if self.starts[range + 1] <= number {
            range +=
                self.starts[range + 1..=self.hints[cell + 1] as usize].partition_point(|&at| at <= number);
        }
        (range, self.starts[range])
    }
}

/// Permutes each of some ranges within itself.
pub struct Scramble {
    ranges: Ranges,
    keys: [u32; 6],
}

impl Scramble {
    /// For ranges of these lengths.
    pub fn new(lengths: impl Iterator<Item = u32>, rng: &mut Rng) -> Self {
        Self { ranges: Ranges::new(lengths), keys: [(); 6].map(|()| rng.bits() as u32) }
    }

    /// Replaces each number by its image or, with `INVERSE`, by the number whose image it is.
    pub fn apply<const INVERSE: bool>(&self, isa: Isa, numbers: &mut [u32]) {
        let (mut starts, mut lens, keys) = ([0; BATCH], [0; BATCH], self.keys);
        for numbers in numbers.chunks_mut(BATCH) {
            for ((&number, start), len) in numbers.iter().zip(&mut starts).zip(&mut lens) {
                let (range, first) = self.ranges.find(number);
                (*start, *len) = (first, self.ranges.starts[range + 1] - first);
            }
            let (starts, lens) = (&starts[..numbers.len()], &lens[..numbers.len()]);
            isa.vectorized(
                #[inline(always)]
                move || {
                    for ((number, &start), &len) in numbers.iter_mut().zip(starts).zip(lens) {
                        let salt = start.wrapping_mul(FACTORS[0]);
                        let salted = |at: usize| keys[at] ^ salt >> (3 * at);
                        let keys = [salted(0), salted(1), salted(2), salted(3), salted(4), salted(5)];
                        *number = start + permuted::<INVERSE>(*number - start, len, keys);
                    }
                },
            );
        }
    }
}

/// Two odd numbers that mix well (Wellons's hash prospector).
pub const FACTORS: [u32; 2] = [0x21f0_aaad, 0x735a_2d97];
/// Their inverses modulo 2³².
pub const INVERSES: [u32; 2] = [inverse(FACTORS[0]), inverse(FACTORS[1])];

/// Newton's method.
const fn inverse(odd: u32) -> u32 {
    let mut inverse = odd;
    while odd.wrapping_mul(inverse) != 1 {
        inverse = inverse.wrapping_mul(2u32.wrapping_sub(odd.wrapping_mul(inverse)));
    }
    inverse
}

/// The largest power of two that fits covers over half of the range. It is mixed at one end and then at the
/// other. Even numbers then go to the first half and odd ones to the second, and all of that is repeated.
#[inline(always)]
fn permuted<const INVERSE: bool>(x: u32, len: u32, keys: [u32; 6]) -> u32 {
    // The exponent of a float is a logarithm that every vector unit has. Low bits must not round it up.
    let bits = ((((len >> 1) & !(len >> 2)) as i32 as f32 * 2.0).to_bits() >> 23).max(127) - 127;
    let (mask, shift, half) = ((1u32 << bits).wrapping_sub(1), bits.div_ceil(2), len - len / 2);
    let fold = |y: u32| y ^ y >> shift;
    let mix = |x: u32, key: u32| {
        let y = match INVERSE {
            false => fold(fold((x ^ key).wrapping_mul(FACTORS[0]) & mask).wrapping_mul(FACTORS[1]) & mask),
            true => (fold(fold(x).wrapping_mul(INVERSES[1]) & mask).wrapping_mul(INVERSES[0]) ^ key) & mask,
        };
        if x <= mask { y } else { x }
    };
    let both = |x: u32, first: u32, second: u32| mix(len - 1 - mix(x, first), second);
    if INVERSE {
        let riffle =
            |x: u32| if x < half { x.wrapping_mul(2) } else { x.wrapping_sub(half).wrapping_mul(2) | 1 };
        both(riffle(both(riffle(both(x, keys[5], keys[4])), keys[3], keys[2])), keys[1], keys[0])
    } else {
        let deal = |x: u32| x / 2 + (x & 1) * half;
        both(deal(both(deal(both(x, keys[0], keys[1])), keys[2], keys[3])), keys[4], keys[5])
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::random::Seed;

    #[test]
    fn permutes_each_range_and_comes_back() {
        let lengths = Vec::from_iter((1..70).chain([1023, 1024, 1025, 70_001]));
        let all = Vec::from_iter(0..lengths.iter().sum());
        for (_, isa) in Isa::available() {
            let (scramble, mut images) =
                (Scramble::new(lengths.iter().copied(), &mut Seed(1).rng("", 0)), all.clone());
            scramble.apply::<false>(isa, &mut images);
            assert!(
                all.iter().zip(&images).all(|(&a, &b)| scramble.ranges.find(a) == scramble.ranges.find(b))
            );
            scramble.apply::<true>(isa, &mut images);
            assert!(images == all);
        }
    }

    #[test]
    fn neither_place_nor_remainder_of_a_number_predicts_those_of_its_image() {
        for len in [65_535, 65_537, 100_000, u32::MAX] {
            let numbers = Vec::from_iter((0..65_535).map(|at| (at * u64::from(len) / 65_535) as u32));
            let mut images = numbers.clone();
            let scramble = Scramble::new([len].into_iter(), &mut Seed(2).rng("", 0));
            scramble.apply::<false>(Isa::best(), &mut images);
            let bins = |number: u32| [number % 8, number / len.div_ceil(8)].map(|bin| bin as usize);
            let chi_squared = |images: &[u32], (from, to): (usize, usize)| {
                let mut table = [0.0f64; 64];
                numbers.iter().zip(images).for_each(|(&a, &b)| table[8 * bins(a)[from] + bins(b)[to]] += 1.0);
                table.iter().map(|seen| (seen - 1024.0).powi(2) / 1024.0).sum::<f64>()
            };
            assert!(
                [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().all(|pair| chi_squared(&images, pair) < 120.0)
            );
            assert!(chi_squared(&numbers, (1, 1)) > 1e5);
            scramble.apply::<true>(Isa::best(), &mut images);
            assert!(images == numbers);
        }
    }
}

//! Every random choice comes from here, so that a seed means the same bytes everywhere.
//!
//! The generator is xoshiro256++ by name. Ranges and shuffles are ours, because `rand` reserves the
//! right to change its own between versions and platforms. All of this file is PROMISED.

use rand::{Rng as _, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

/// The user's seed, folded to 128 bits.
#[derive(Clone, Copy, Debug)]
pub struct Seed(pub u128);

/// The output function of SplitMix64 (Steele, Lea and Flood, 2014): a bijection that spreads every bit.
#[inline]
pub fn mix(mut x: u64) -> u64 {
    x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

impl Seed {
    /// A seed of its own for (this seed, purpose, index), hashed as a tuple so that neighbours do not
    /// overlap.
    pub fn derive(self, purpose: &str, index: u64) -> Seed {
        let (mut low, mut high) = (self.0 as u64, (self.0 >> 64) as u64);
        for word in [purpose.len() as u64].into_iter().chain(purpose.bytes().map(u64::from)).chain([index, 0])
        {
            high ^= mix(low.wrapping_add(0x9e37_79b9_7f4a_7c15));
            low ^= mix(high ^ mix(word));
        }
        Seed(u128::from(high) << 64 | u128::from(low))
    }

    /// The generator for (this seed, purpose, index).
    pub fn rng(self, purpose: &str, index: u64) -> Rng {
        let Seed(key) = self.derive(purpose, index);
        let (low, high) = (key as u64, (key >> 64) as u64);
        let mut state = [0; 32];
        for (bytes, word) in state.chunks_exact_mut(8).zip([low, high, mix(!low), mix(!high)]) {
            bytes.copy_from_slice(&word.to_le_bytes());
        }
        Rng(Xoshiro256PlusPlus::from_seed(state))
    }
}

/// A stream of random numbers.
#[derive(Clone)]
pub struct Rng(Xoshiro256PlusPlus);

impl Rng {
    /// 64 random bits.
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Exactly uniform on `0..bound`, by Lemire's multiply-and-reject. `bound` must be positive.
    #[inline]
    pub fn below(&mut self, bound: u64) -> u64 {
        loop {
            let product = u128::from(self.bits()) * u128::from(bound);
            if product as u64 >= bound || product as u64 >= bound.wrapping_neg() % bound {
                return (product >> 64) as u64;
            }
        }
    }

    /// A uniform index into `len` items.
    #[inline]
    pub fn index(&mut self, len: usize) -> usize {
        self.below(len as u64) as usize
    }

    /// Uniform on [0, 1).
    #[inline]
    pub fn unit(&mut self) -> f64 {
        (self.bits() >> 11) as f64 / (1u64 << 53) as f64
    }

    /// The Fisher–Yates shuffle.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, self.index(last + 1));
        }
    }

    /// Exactly uniform indices into `first` and `second` items from one draw. Their product is below 2⁶⁴.
    ///
    /// This is the batched form of [`Self::below`] (Brackett-Rozinsky and Lemire, 2024).
    #[inline]
    fn two_indices(&mut self, first: u64, second: u64) -> (usize, usize) {
        loop {
            let one = u128::from(self.bits()) * u128::from(first);
            let (other, bound) = (u128::from(one as u64) * u128::from(second), first * second);
            if other as u64 >= bound || other as u64 >= bound.wrapping_neg() % bound {
                return ((one >> 64) as usize, (other >> 64) as usize);
            }
        }
    }

    /// As uniform as [`Self::shuffle`], with half the draws.
    #[inline]
    pub fn shuffle_quickly<T>(&mut self, items: &mut [T]) {
        if items.len() > 1 << 30 {
            return self.shuffle(items);
        }
        let (mut rng, mut len) = (self.clone(), items.len());
        while len > 1 {
            let (one, other) = rng.two_indices(len as u64, len as u64 - 1);
            items.swap(len - 1, one);
            items.swap(len - 2, other);
            len -= 2;
        }
        *self = rng;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbouring_seeds_purposes_and_indices_do_not_overlap() {
        let mut firsts = std::collections::HashSet::new();
        for seed in 0..50 {
            for purpose in ["a", "b", "ab", ""] {
                for index in 0..50 {
                    assert!(firsts.insert(Seed(seed).rng(purpose, index).bits()));
                }
            }
        }
    }
}

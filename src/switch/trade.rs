//! Curveball trades on rows of bits (Strona and others, 2014; Carstens, Berger and Strona, 2018).
//!
//! Two rows pool the columns that only one of them has, and deal them out anew. The draws are PROMISED.

use crate::base::random::Rng;

/// The columns that change rows in a uniform trade, of those that only the `first` row has and those that only
/// the `second` has.
///
/// A random half of the undecided columns is either dealt to the first row at once, or is all that stays
/// undecided. No step prefers a column, so every outcome is equally likely.
#[inline(always)]
pub fn traded<const W: usize>(first: [u64; W], second: [u64; W], rng: &mut Rng) -> [u64; W] {
    let count = |bits: &[u64; W]| bits.iter().map(|word| word.count_ones()).sum::<u32>();
    let (mut open, mut changed): ([u64; W], _) = (std::array::from_fn(|at| first[at] | second[at]), first);
    let (mut wanted, mut left) = (count(&first), count(&open));
    while wanted > 0 && wanted < left {
        let half = open.map(|word| word & rng.bits());
        let size = count(&half);
        let dealt = u64::from(size <= wanted).wrapping_neg();
        for at in 0..W {
            (changed[at], open[at]) = (changed[at] ^ (half[at] & dealt), half[at] ^ (open[at] & dealt));
        }
        (wanted, left) = std::hint::select_unpredictable(
            size <= wanted,
            (wanted.wrapping_sub(size), left - size),
            (wanted, size),
        );
    }
    std::array::from_fn(|at| changed[at] ^ (open[at] & u64::from(wanted > 0).wrapping_neg()))
}

/// Calls `visit` with the place of each bit that is set, in ascending order.
#[inline(always)]
pub fn each_bit<const W: usize>(bits: [u64; W], mut visit: impl FnMut(usize)) {
    for (at, mut word) in bits.into_iter().enumerate() {
        while word != 0 {
            visit(64 * at + word.trailing_zeros() as usize);
            word &= word - 1;
        }
    }
}

/// The most vertices of a graph that [`stir_graph`] takes.
pub const LARGEST_STIRRED: usize = 1024; // PROMISED

/// Takes a simple graph on `n` vertices through `rounds` rounds, in each of which its vertices trade in random
/// pairs. They keep the uniform law, and tend to it.
#[inline(always)]
pub fn stir_graph(pairs: &mut [u32], n: usize, rounds: usize, rng: &mut Rng) {
    match n {
        ..=64 => stir::<1>(pairs, n, rounds, rng),
        65..=256 => stir::<4>(pairs, n, rounds, rng),
        _ => stir::<{ LARGEST_STIRRED / 64 }>(pairs, n, rounds, rng),
    }
}

#[inline(always)]
fn stir<const W: usize>(pairs: &mut [u32], n: usize, rounds: usize, rng: &mut Rng) {
    let (mut rows, mut order) = (vec![[0u64; W]; n], Vec::from_iter(0..n));
    for [u, v] in pairs.as_chunks().0.iter().map(|pair| pair.map(|vertex| vertex as usize)) {
        rows[u][v / 64 % W] |= 1 << (v % 64);
        rows[v][u / 64 % W] |= 1 << (u % 64);
    }
    for _ in 0..rounds {
        rng.shuffle_quickly(&mut order);
        for &[u, v] in order.as_chunks().0 {
            let only = |own: usize, other: usize| {
                let mut bits: [u64; W] = std::array::from_fn(|at| rows[own][at] & !rows[other][at]);
                bits[other / 64 % W] &= !(1 << (other % 64));
                bits
            };
            let changed = traded(only(u, v), only(v, u), rng);
            (0..W).for_each(|at| [u, v].into_iter().for_each(|own| rows[own][at] ^= changed[at]));
            each_bit(changed, |other| {
                rows[other][u / 64 % W] ^= 1 << (u % 64);
                rows[other][v / 64 % W] ^= 1 << (v % 64);
            });
        }
    }
    let mut free = pairs.as_chunks_mut().0.iter_mut();
    for (v, mut row) in rows.into_iter().enumerate() {
        row[v / 64] &= (1 << (v % 64)) - 1;
        row[v / 64 + 1..].fill(0);
        each_bit(row, |u| *free.next().expect("trades keep the number of edges") = [u as u32, v as u32]);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;
    use crate::base::random::Seed;

    /// There are 70 labelled graphs on six vertices of degree 2.
    #[test]
    fn stirring_visits_every_graph_equally_often_and_one_round_does_not() {
        let chi_squared = |rounds: usize, n: usize| {
            let (mut visits, rng) = (HashMap::<_, f64>::new(), &mut Seed(1).rng("test", 0));
            for _ in 0..3500 {
                let mut pairs = [0, 1, 0, 2, 1, 2, 3, 4, 3, 5, 4, 5].map(|vertex| vertex + n as u32 - 6);
                stir_graph(&mut pairs, n, rounds, rng);
                *visits.entry(pairs).or_default() += 1.0;
            }
            (visits.len(), visits.values().map(|seen| (seen - 50.0).powi(2) / 50.0).sum::<f64>())
        };
        assert!(matches!(chi_squared(16, 6), (70, ..120.0)) && matches!(chi_squared(200, 67), (70, ..120.0)));
        assert!(chi_squared(1, 6).1 > 200.0);
    }
}

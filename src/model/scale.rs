//! Degrees and sizes, a fraction of times as many. The arithmetic is PROMISED.

use std::collections::BTreeMap;

use super::degrees::totals;
use super::sizes::Sizes;

/// The nearest whole number to a fraction, or the even one of two.
fn rounded(above: i128, below: i128) -> i128 {
    let (whole, rest) = (above.div_euclid(below), above.rem_euclid(below));
    whole + i128::from(2 * rest + whole.rem_euclid(2) > below)
}

/// The number of vertices of each degree, and the sizes, for `times / per` as many; `None` if too few vertices
/// are left. A few of the smallest degrees may be one higher, so that both have the same sum.
pub fn scaled(
    histogram: &[(u64, u64)],
    sizes: &Sizes,
    (times, per): (u64, u64),
) -> Option<(BTreeMap<u64, u64>, Sizes)> {
    // What one count loses by rounding, the next one gains. So a tail of single hubs is thinned evenly.
    let (at, mut above) = (|count: u64| rounded(i128::from(count) * i128::from(times), per.into()) as u64, 0);
    let thinned = Vec::from_iter(histogram.iter().map(|&(degree, count)| {
        above += count;
        (degree, at(above) - at(above - count))
    }));
    let (total, before) = (i128::from(totals(&thinned).1), i128::from(sizes.total()));
    // The incidences that are due are counted in units of 1 / before.
    let (mut counts, mut left, mut due) = (Vec::new(), total, 0);
    for (class, (k, count)) in sizes.iter().enumerate().rev() {
        let size = k as i128;
        due += size * i128::from(count) * total;
        let count = if class == 0 {
            (left + size - 1) / size
        } else {
            rounded(due, size * before).clamp(0, left / size)
        };
        (left, due) = (left - size * count, due - size * count * before);
        counts.push((k, count as u64));
    }
    let (mut degrees, mut missing) = (BTreeMap::from_iter(thinned.iter().copied()), -left as u64);
    for &(degree, count) in thinned.iter().rev().filter(|run| run.0 > 0) {
        let moved = count.min(missing);
        degrees.entry(degree).and_modify(|count| *count -= moved);
        *degrees.entry(degree + 1).or_default() += moved;
        missing -= moved;
    }
    (missing == 0 && (total > 0 || before == 0)).then(|| (degrees, counts.into_iter().collect()))
}

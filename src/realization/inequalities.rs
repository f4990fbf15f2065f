//! Inequalities that the degrees of every simple hypergraph satisfy. They cost a few steps a distinct degree.

use super::{Histogram, totals};

/// The `vertices` of largest degree have degrees that sum to `needed`, but at most `room` is possible.
#[derive(Debug, PartialEq)]
pub struct Violation {
    /// How many vertices, from the largest degree down.
    pub vertices: u64,
    /// The sum of their degrees.
    pub needed: u64,
    /// The bound on that sum.
    pub room: u64,
}

/// min(C(n, k), cap) for k ≤ n.
fn capped_binomial(n: u64, k: u64, cap: u64) -> u128 {
    let mut value = 1;
    for i in 0..k.min(n - k) {
        value = value * u128::from(n - i) / u128::from(i + 1);
        if value >= u128::from(cap) {
            break;
        }
    }
    value.min(u128::from(cap))
}

/// The most members that `m` distinct edges can have among `top` of `n` vertices.
fn room(top: u64, n: u64, k: u64, m: u64) -> u64 {
    let (mut left, mut room) = (m, 0);
    for inside in (k.saturating_sub(n - top)..=k.min(top)).rev() {
        let edges = capped_binomial(top, inside, left) * capped_binomial(n - top, k - inside, left);
        let taken = edges.min(u128::from(left)) as u64;
        room += taken * inside;
        left -= taken;
        if left == 0 {
            break;
        }
    }
    room
}

/// (vertices, sum of their degrees) at the end of each run of equal degree.
fn prefixes(histogram: &Histogram) -> impl Iterator<Item = (u64, u64)> {
    histogram.iter().scan((0, 0), |sums, &(degree, count)| {
        *sums = (sums.0 + count, sums.1 + degree * count);
        Some(*sums)
    })
}

/// A set of top vertices whose degrees are too large even if the edges meet it as much as distinct edges can.
pub fn prefix_violation(histogram: &Histogram, k: u64) -> Option<Violation> {
    let (n, total) = totals(histogram);
    let first = (1, histogram.first()?.0);
    std::iter::once(first)
        .chain(prefixes(histogram))
        .map(|(vertices, needed)| Violation { vertices, needed, room: room(vertices, n, k, total / k) })
        // Once all edges fit among the top vertices, no longer prefix can fail.
        .take_while(|bound| bound.room < total)
        .find(|bound| bound.needed > bound.room)
}

/// A failed Erdős–Gallai inequality. With an even sum and none, the degrees are those of a graph.
///
/// The ends of runs are the only places to test (Tripathi and Vijay, 2003).
pub fn erdos_gallai_violation(histogram: &Histogram) -> Option<Violation> {
    let ends: Vec<_> = prefixes(histogram).collect();
    let &(_, total) = ends.last()?;
    ends.iter().enumerate().find_map(|(run, &(vertices, needed))| {
        // The others add min(degree, vertices) each.
        let last_capped = run + histogram[run + 1..].partition_point(|&(degree, _)| degree >= vertices);
        let (capped_end, capped_sum) = ends[last_capped];
        let room = u128::from(vertices) * u128::from(capped_end - 1) + u128::from(total - capped_sum);
        (u128::from(needed) > room).then_some(Violation { vertices, needed, room: room as u64 })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_hubs_cannot_share_more_edges_than_there_are_third_vertices() {
        let violation = prefix_violation(&[(5, 2), (2, 1), (1, 3)], 3);
        assert_eq!(violation, Some(Violation { vertices: 2, needed: 10, room: 9 }));
    }

    #[test]
    fn the_largest_input_does_not_overflow() {
        let histogram = [(1 << 21, u64::from(u32::MAX))];
        assert_eq!(erdos_gallai_violation(&histogram), None);
        for k in [2, 64, 1 << 21] {
            assert_eq!(prefix_violation(&histogram, k), None);
        }
    }
}

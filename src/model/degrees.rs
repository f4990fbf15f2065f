//! Degree sequences as runs of equal degree, largest first.
//!
//! A vertex's *rank* is its place in that order; equal degrees keep their input order. All later
//! steps work on runs and ranks, so their cost follows the number of distinct degrees, not n.

/// (degree, count) pairs with falling degrees and positive counts.
pub type Histogram = Vec<(u64, u64)>;

/// `count` vertices of one degree, with consecutive ranks from `first`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Run {
    /// The degree of each vertex.
    pub degree: u64,
    /// The number of vertices.
    pub count: u64,
    /// The rank of the first vertex.
    pub first: u64,
}

impl Run {
    /// The number of balls of all its vertices.
    pub fn balls(&self) -> u64 {
        self.degree * self.count
    }
}

/// Numbers the vertices of a histogram of (degree, count), given largest first. Degree 0 has no run.
pub fn runs(histogram: impl IntoIterator<Item = (u64, u64)>) -> Vec<Run> {
    let mut next = 0;
    let numbered = histogram.into_iter().map(|(degree, count)| {
        next += count;
        Run { degree, count, first: next - count }
    });
    numbered.filter(|run| run.balls() > 0).collect()
}

/// The number of vertices and the sum of their degrees.
pub fn totals(histogram: &[(u64, u64)]) -> (u64, u64) {
    histogram.iter().fold((0, 0), |(n, total), &(degree, count)| (n + count, total + degree * count))
}

/// The degree of each rank.
pub fn by_rank(histogram: &[(u64, u64)]) -> impl Iterator<Item = u64> + Clone {
    histogram.iter().flat_map(|&(degree, count)| std::iter::repeat_n(degree, count as usize))
}

/// (vertices, sum of their degrees) at the end of each run of equal degree.
pub fn prefixes(histogram: &[(u64, u64)]) -> impl Iterator<Item = (u64, u64)> {
    histogram.iter().scan((0, 0), |sums, &(degree, count)| {
        *sums = (sums.0 + count, sums.1 + degree * count);
        Some(*sums)
    })
}

/// (vertices, their degrees' sum, its bound) of a failed Erdős–Gallai inequality.
/// With an even sum and none, the degrees are those of a graph.
///
/// The ends of runs are the only places to test (Tripathi and Vijay, 2003).
pub fn erdos_gallai_violation(histogram: &[(u64, u64)]) -> Option<(u64, u64, u64)> {
    let ends: Vec<_> = prefixes(histogram).collect();
    let &(_, total) = ends.last()?;
    ends.iter().enumerate().find_map(|(run, &(vertices, needed))| {
        // The others add min(degree, vertices) each.
        let last_capped = run + histogram[run + 1..].partition_point(|&(degree, _)| degree >= vertices);
        let (capped_end, capped_sum) = ends[last_capped];
        let room = u128::from(vertices) * u128::from(capped_end - 1) + u128::from(total - capped_sum);
        (u128::from(needed) > room).then_some((vertices, needed, room as u64))
    })
}

//! Putting balls into boxes: Algorithm 1, and its use in Algorithms 3 and 4.
//!
//! Everything here works on runs of equal degree. Which vertices of a run go to which box is left
//! open by the distribution, so each box takes a stretch of consecutive ranks. [`super::paper`] has
//! the vertex-by-vertex form.

//!
//! Which run goes to which box is PROMISED.
use super::schedule::Schedule;
use crate::base::error::Result;
use crate::base::work::Work;
use crate::model::degrees::Run;

/// Boxes of balls, where all balls of a vertex share a box.
#[derive(Clone, Debug)]
pub struct Allocation {
    /// The runs in each box, by falling degree.
    pub boxes: Vec<Vec<Run>>,
}

/// The number of balls in a box.
pub fn size(runs: &[Run]) -> u64 {
    runs.iter().map(Run::balls).sum()
}

impl Allocation {
    /// Algorithm 1: each vertex goes to the emptiest of `boxes` boxes, the first of them on a tie.
    pub fn greedy(runs: &[Run], boxes: usize, work: &mut Work) -> Result<Self> {
        let mut allocation = Self { boxes: vec![Vec::new(); boxes] };
        let mut loads: Vec<(u64, usize)> = (0..boxes).map(|index| (0, index)).collect();
        let mut shares = vec![0; boxes];
        for run in runs {
            work.spend(boxes)?;
            share_out(run, &mut loads, &mut shares);
            let mut first = run.first;
            for (runs, &count) in allocation.boxes.iter_mut().zip(&shares).filter(|(_, count)| **count > 0) {
                runs.push(Run { degree: run.degree, count, first });
                first += count;
            }
        }
        Ok(allocation)
    }

    /// The boxes of Algorithm 4: four for the vertices from rank `split` on, k − 3 for those before.
    pub fn two_part(runs: &[Run], k: usize, split: u64, work: &mut Work) -> Result<Self> {
        let (large, small) = split_runs(runs, split);
        let mut allocation = Self::greedy(&small, 4, work)?;
        allocation.boxes.extend(Self::greedy(&large, k - 3, work)?.boxes);
        Ok(allocation)
    }

    /// The allocation that `generate` samples from, and the paper's algorithm that made it.
    ///
    /// Of Algorithms 3 and 4 it takes the one with fewer expected parallel pairs. Where both return
    /// Error it takes more boxes. k must divide σ, and no degree may exceed σ/k.
    pub fn best(runs: &[Run], k: usize, work: &mut Work) -> Result<(Self, Option<u8>)> {
        let edges = size(runs) / k as u64;
        let fitting = |allocation: Self| (allocation.largest() <= edges).then_some(allocation);
        let third = fitting(Self::greedy(runs, k + 1, work)?);
        let fourth = (k >= 4)
            .then(|| Self::two_part(runs, k, small_degrees_start(runs, k), work))
            .transpose()?
            .and_then(fitting);
        // The margin keeps rounding from deciding between equal means.
        let no_better = |a: &Self, b: &Self| a.log_parallel_pairs(k) + 1e-11 >= b.log_parallel_pairs(k);
        Ok(match (third, fourth) {
            (Some(third), Some(fourth)) if no_better(&fourth, &third) => (third, Some(3)),
            (Some(third), None) => (third, Some(3)),
            (_, Some(fourth)) => (fourth, Some(4)),
            // By Lemma 6, 2k boxes always fit.
            (None, None) => {
                let more =
                    (1..=k.ilog2() + 1).map(|doublings| Self::greedy(runs, k + (1 << doublings), work));
                let found = more.map(|allocation| allocation.map(fitting)).find_map(Result::transpose);
                (found.expect("no degree exceeds σ/k")?, None)
            }
        })
    }

    /// The number of balls in each box.
    pub fn sizes(&self) -> Vec<u64> {
        self.boxes.iter().map(|runs| size(runs)).collect()
    }

    /// The number of balls in the fullest box.
    pub fn largest(&self) -> u64 {
        self.boxes.iter().map(|runs| size(runs)).max().unwrap_or(0)
    }

    /// Drops empty boxes and lists the others by rising largest degree, so that the pivots come first.
    pub fn pivots_first(mut self) -> Self {
        self.boxes.retain(|runs| !runs.is_empty());
        self.boxes.sort_by_key(|runs| runs[0].degree);
        self
    }

    /// The logarithm of the expected number of parallel pairs, which itself underflows for large k.
    pub fn log_parallel_pairs(&self, k: usize) -> f64 {
        let ordered = self.clone().pivots_first();
        let (sizes, pairs) = (ordered.sizes(), |count: u64| count as f64 * (count as f64 - 1.0));
        // The chance that two balls of a box belong to one vertex, as (is it zero, else its logarithm).
        let same_vertex = |runs: &Vec<Run>| {
            let matching: f64 = runs.iter().map(|run| run.count as f64 * pairs(run.degree)).sum();
            if matching == 0.0 { (1, 0.0) } else { (0, libm::log(matching / pairs(size(runs)))) }
        };
        let same_vertex: Vec<(i64, f64)> = ordered.boxes.iter().map(same_vertex).collect();

        // Going down the schedule, box i takes over from box i − 1 at the row where it starts. Updating
        // the product there costs O(1) a group, where forming it anew would cost k.
        let schedule = Schedule::new(&sizes, k);
        let mut start = 0;
        let rows = sizes.iter().map(|size| {
            start += size;
            start % schedule.edges()
        });
        let mut changes: Vec<(u64, usize)> = rows.zip(1..).filter(|&(row, _)| row > 0).collect();
        changes.sort_unstable();
        let mut changes = changes.into_iter().peekable();
        let first_row = schedule.places(0).map(|place| same_vertex[place.of_box]);
        let (mut zeros, mut all_match) = first_row.fold((0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
        let term = |group: std::ops::Range<u64>| {
            while let Some((_, index)) = changes.next_if(|&(row, _)| row == group.start) {
                zeros += same_vertex[index].0 - same_vertex[index - 1].0;
                all_match += same_vertex[index].1 - same_vertex[index - 1].1;
            }
            (zeros == 0).then(|| libm::log(pairs(group.end - group.start) / 2.0) + all_match)
        };
        let terms: Vec<f64> = schedule.groups(0..schedule.edges()).filter_map(term).collect();
        let top = terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        if top == f64::NEG_INFINITY {
            return top;
        }
        top + libm::log(terms.iter().map(|term| libm::exp(term - top)).sum())
    }
}

/// Sets `shares[i]` to the number of the run's vertices that Algorithm 1 puts in box i, and updates
/// the (load, box) pairs. It pours level by level, so its cost does not depend on the run's length.
fn share_out(run: &Run, loads: &mut [(u64, usize)], shares: &mut [u64]) {
    loads.sort_unstable();
    let level_of = |load: u64| load / run.degree;
    // The `open` emptiest boxes rise together, in steps of one vertex, as far as the run lasts.
    let (mut level, mut open, mut left) = (level_of(loads[0].0), 1, run.count);
    loop {
        let rounds = left / open as u64;
        let gap = loads.get(open).map(|next| level_of(next.0) - level).filter(|&gap| gap <= rounds);
        let rise = gap.unwrap_or(rounds);
        (level, left) = (level + rise, left - rise * open as u64);
        if gap.is_none() {
            break;
        }
        open += 1;
    }
    shares.fill(0);
    for (load, index) in &mut loads[..open] {
        shares[*index] = level - level_of(*load);
        *load += shares[*index] * run.degree;
    }
    loads[..open].sort_unstable();
    for (load, index) in &mut loads[..left as usize] {
        shares[*index] += 1;
        *load += run.degree;
    }
}

/// The runs of the vertices before rank `split`, and those of the rest.
fn split_runs(runs: &[Run], split: u64) -> (Vec<Run>, Vec<Run>) {
    let before = |run: &Run| split.saturating_sub(run.first).min(run.count);
    let head = runs.iter().map(|run| Run { count: before(run), ..*run });
    let tail =
        runs.iter().map(|run| Run { count: run.count - before(run), first: run.first + before(run), ..*run });
    (head.filter(|run| run.count > 0).collect(), tail.filter(|run| run.count > 0).collect())
}

/// Theorem 4's m, less one: the last rank from which on the degrees sum to at least 4σ/(k + 1).
pub fn small_degrees_start(runs: &[Run], k: usize) -> u64 {
    let mut missing = (4 * size(runs)).div_ceil(k as u64 + 1);
    for run in runs.iter().rev() {
        if run.balls() >= missing {
            return run.first + run.count - missing.div_ceil(run.degree);
        }
        missing -= run.balls();
    }
    0
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::control::Control;
    use crate::base::random::Seed;
    use crate::model::degrees::runs;

    #[test]
    fn pouring_runs_equals_placing_vertices_one_by_one() {
        let mut rng = Seed(5).rng("test", 0);
        for _ in 0..3000 {
            let mut histogram = Vec::new();
            for degree in [400, 31, 9, 8, 3, 2, 1] {
                let most = 1 << rng.below(7);
                histogram.push((degree, rng.below(most)));
            }
            let boxes = 1 + rng.index(7);
            let mut expected: Vec<Vec<u64>> = vec![Vec::new(); boxes];
            for &(degree, count) in &histogram {
                for _ in 0..count {
                    expected
                        .iter_mut()
                        .min_by_key(|degrees| degrees.iter().sum::<u64>())
                        .unwrap()
                        .push(degree);
                }
            }
            let listed =
                |runs: &Vec<Run>| runs.iter().flat_map(|run| vec![run.degree; run.count as usize]).collect();
            let poured: Vec<Vec<u64>> =
                Allocation::greedy(&runs(histogram), boxes, &mut Work::new(&Control::new(1, None)))
                    .unwrap()
                    .boxes
                    .iter()
                    .map(listed)
                    .collect();
            assert_eq!(poured, expected);
        }
    }

    #[test]
    fn the_mean_for_more_boxes_equals_a_sum_over_all_pairs_of_rows() {
        let mut rng = Seed(6).rng("test", 0);
        for _ in 0..300 {
            let (k, mut histogram) =
                (2 + rng.index(4), [9, 4, 2, 1].map(|degree| (degree, 3 + rng.below(9))));
            histogram[3].1 += k as u64 - size(&runs(histogram)) % k as u64;
            let allocation = Allocation::greedy(
                &runs(histogram),
                2 * k + rng.index(30),
                &mut Work::new(&Control::new(1, None)),
            )
            .unwrap()
            .pivots_first();
            let schedule = Schedule::new(&allocation.sizes(), k);
            let boxes = |row| schedule.places(row).map(|place| &allocation.boxes[place.of_box]);
            let same_vertex = |runs: &Vec<Run>| {
                let matching: u64 = runs.iter().map(|run| run.balls() * (run.degree - 1)).sum();
                matching as f64 / (size(runs) * (size(runs) - 1)) as f64
            };
            let pairs = (0..schedule.edges()).flat_map(|a| (0..a).map(move |b| (a, b)));
            let alike = pairs.filter(|&(a, b)| boxes(a).eq(boxes(b)));
            let expected: f64 = alike.map(|(a, _)| boxes(a).map(same_vertex).product::<f64>()).sum();
            assert!((allocation.log_parallel_pairs(k).exp() - expected).abs() <= 1e-12 * expected);
        }
    }

    #[test]
    fn five_vertices_of_degree_three_need_more_boxes() {
        let (allocation, algorithm) =
            Allocation::best(&runs([(3, 5)]), 3, &mut Work::new(&Control::new(1, None))).unwrap();
        assert_eq!((allocation.sizes(), algorithm), (vec![3; 5], None));
    }
}

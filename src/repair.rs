//! Removing parallel edges by switches: two edges exchange one vertex each, which keeps every degree.

use crate::control::Control;
use crate::error::Result;
use crate::parallel_edges::EdgeTable;
use crate::random::Rng;

/// Work is bounded by a credit of tries. Each repaired edge earns this many, up to the starting credit.
const TRIES_EARNED: u64 = 100;

/// What a repair did.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Outcome {
    /// The edges that repeated an earlier one at the start.
    pub parallel: u64,
    /// Those still left when the credit ran out; 0 means simple.
    pub left: u64,
    /// The switches tried.
    pub tries: u64,
}

impl std::iter::Sum for Outcome {
    fn sum<I: Iterator<Item = Self>>(outcomes: I) -> Self {
        outcomes.fold(Self::default(), |a, b| Self {
            parallel: a.parallel + b.parallel,
            left: a.left + b.left,
            tries: a.tries + b.tries,
        })
    }
}

/// Reusable memory for repairs.
#[derive(Default)]
pub struct Repairer {
    table: EdgeTable,
    /// The rows that are not in the table, because an equal one was.
    waiting: Vec<usize>,
    is_waiting: Vec<bool>,
}

impl Repairer {
    /// Makes loop-free `rows` of `k` ascending vertices distinct, as far as its credit lasts.
    ///
    /// With `pinned`, row i keeps the vertex `pinned[i]`. A block pins its pivot vertices: no other block
    /// has them as pivots, so no switch can collide with an edge outside.
    pub fn repair(
        &mut self,
        rows: &mut [u32],
        k: usize,
        pinned: Option<&[u32]>,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Outcome> {
        let edges = rows.len() / k;
        self.table.reset(edges, k)?;
        self.waiting.clear();
        self.is_waiting.clear();
        self.is_waiting.resize(edges, false);
        for row in 0..edges {
            if row % (1 << 16) == 0 {
                control.check()?;
            }
            self.enter(rows, row);
        }

        let mut outcome = Outcome { parallel: self.waiting.len() as u64, left: 0, tries: 0 };
        let full_credit = 2000 + edges.min(1 << 17) as u64;
        let mut credit = full_credit;
        let (mut first, mut second) = (vec![0; k], vec![0; k]);
        while credit > 0 && !self.waiting.is_empty() {
            (credit, outcome.tries) = (credit - 1, outcome.tries + 1);
            if outcome.tries % (1 << 10) == 0 {
                control.check()?;
            }
            // A random choice, so that one stubborn edge does not spend the credit of all.
            let before = self.waiting.len();
            let row = self.waiting.swap_remove(rng.index(before));
            let partner = rng.index(edges);
            let (edge, other) = (&rows[row * k..][..k], &rows[partner * k..][..k]);
            let mut pick = |edge: &[u32], row: usize| match pinned {
                None => edge[rng.index(k)],
                Some(pinned) => {
                    Some(edge[rng.index(k - 1)]).filter(|&v| v != pinned[row]).unwrap_or(edge[k - 1])
                }
            };
            let (given, taken) = (pick(edge, row), pick(other, partner));
            // One new edge is enough. If the other is parallel, the fault has moved and may mend there.
            if !self.is_waiting[partner]
                && exchange(edge, given, taken, &mut first)
                && exchange(other, taken, given, &mut second)
                && !(self.table.contains(rows, &first) && self.table.contains(rows, &second))
            {
                self.table.remove(rows, partner);
                rows[row * k..][..k].copy_from_slice(&first);
                rows[partner * k..][..k].copy_from_slice(&second);
                self.enter(rows, partner);
            }
            self.enter(rows, row);
            if self.waiting.len() < before {
                credit = full_credit.min(credit + TRIES_EARNED);
            }
        }
        // The twin of a waiting row may have been switched away since.
        outcome.left = self.waiting.iter().filter(|&&row| !self.table.insert(rows, row)).count() as u64;
        Ok(outcome)
    }

    #[inline]
    fn enter(&mut self, rows: &[u32], row: usize) {
        self.is_waiting[row] = !self.table.insert(rows, row);
        if self.is_waiting[row] {
            self.waiting.push(row);
        }
    }
}

/// Writes `edge` with `new` in place of `old`, still ascending; false if that would make a loop.
fn exchange(edge: &[u32], old: u32, new: u32, result: &mut [u32]) -> bool {
    let (Ok(from), Err(to)) = (edge.binary_search(&old), edge.binary_search(&new)) else { return false };
    result.copy_from_slice(edge);
    result[from] = new;
    if from < to {
        result[from..to].rotate_left(1);
    } else {
        result[to..=from].rotate_right(1);
    }
    true
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;
    use crate::random::Seed;

    fn repair(rows: &mut [u32], pinned: Option<&[u32]>, seed: u128) -> Outcome {
        let rng = &mut Seed(seed).rng("test", 0);
        Repairer::default().repair(rows, 3, pinned, rng, &Control::new(1, None)).unwrap()
    }

    #[test]
    fn copies_become_distinct_and_keep_their_pins_and_degrees() {
        let start: Vec<u32> = (0..40).flat_map(|row| [0, 10, 20].map(|base| base + row % 10)).collect();
        let pinned: Vec<u32> = start.chunks(3).map(|row| row[1]).collect();
        for seed in 0..20 {
            let mut rows = start.clone();
            let outcome = repair(&mut rows, Some(&pinned), seed);
            assert_eq!((outcome.parallel, outcome.left), (30, 0));
            assert_eq!(rows.chunks(3).collect::<HashSet<_>>().len(), 40);
            assert!(
                rows.chunks(3)
                    .zip(&pinned)
                    .all(|(row, pin)| row.is_sorted_by(|a, b| a < b) && row.contains(pin))
            );
            assert!((0..30).all(|vertex| rows.iter().filter(|&&v| v == vertex).count() == 4));
        }
    }

    #[test]
    fn an_impossible_repair_ends_and_says_so() {
        assert_eq!(repair(&mut [0, 1, 2, 0, 1, 2, 0, 1, 3], None, 1).left, 1);
    }
}

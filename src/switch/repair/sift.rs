//! Dropping hopeless tries early, where the edges exceed the cache.
//!
//! Beside a hub most tries would only turn one parallel edge into another. One look at the table shows that,
//! where the switch would take four. Each step is done for a whole batch, so that its cache misses overlap.

use super::{Repair, Try};
use crate::permute::prefetch;
use crate::switch::scope::Scope;
use crate::switch::table::hash;

/// The tries that are sifted together.
pub const LARGE_BATCH: usize = 64; // PROMISED

/// One try in so many is made anyway, so that a defect can still move to where it will mend.
const UNSIFTED_ONE_IN: u64 = 16; // PROMISED

impl<S: Scope> Repair<'_, '_, S> {
    /// Asks for what the tries will read of the tables. If `strict`, it drops most of those that would leave
    /// their edge parallel, at a small part of the cost of making them. It returns the credit that they spent.
    pub(super) fn sift(
        &mut self,
        batch: &mut Vec<Try>,
        strict: bool,
        proposed: &mut [[Vec<u32>; 2]],
    ) -> usize {
        let (mut repeated, mut hashes) = ([None; LARGE_BATCH], [0; LARGE_BATCH]);
        for (at, (&attempt, [first, second])) in batch.iter().zip(&mut *proposed).enumerate() {
            repeated[at] = self.propose(attempt, first, second);
            if repeated[at].is_some() {
                hashes[at] = self.classes[attempt.place.0].table.expect(first);
            }
        }
        let mut may_fail = [true; LARGE_BATCH];
        for (at, (&Try { place, partner, choice }, [first, second])) in
            batch.iter().zip(&*proposed).enumerate()
        {
            let (table, other) = (&self.classes[place.0].table, &self.classes[partner.0]);
            if let Some(repeated) = repeated[at] {
                // Only for the edge's own rivals is the table sure to be complete.
                may_fail[at] = table.expect_row(self.edges[place.0].members, hashes[at])
                    && !repeated
                    && !self.scope.has_other_rivals(place, first)
                    && self.scope.misfit(self.edge(place)) == 0;
            }
            may_fail[at] &= strict && !choice.is_multiple_of(UNSIFTED_ONE_IN);
            if !may_fail[at] && repeated[at].is_some() {
                other.table.expect(second);
                other.table.expect(self.edge(partner));
                prefetch(&other.states[partner.1..], 0);
            }
        }
        let (mut kept, mut spent) = (0, 0);
        for (at, [first, second]) in proposed[..batch.len()].iter().enumerate() {
            let Try { place, partner, .. } = batch[at];
            if may_fail[at] && (repeated[at].is_none() || self.is_present(place.0, first)) {
                self.waiting.push(place);
                spent += 1 + (self.edges[place.0].k + self.edges[partner.0].k) / 256;
            } else {
                self.classes[partner.0].table.expect_row(self.edges[partner.0].members, hash(second));
                (batch[kept], kept) = (batch[at], kept + 1);
            }
        }
        batch.truncate(kept);
        spent
    }
}

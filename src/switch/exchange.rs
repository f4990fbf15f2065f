//! Random exchanges between edges, so that seeds differ where a construction has few outcomes.
//!
//! This is no uniform sampler: it counts the exchanges that succeed, which keeps sparse input cheap.

use super::edge_set::EdgeSet;
use crate::base::error::Result;
use crate::base::random::{Rng, mix};
use crate::base::work::Work;
use crate::model::edges::Edges;

/// Enough tries to find the one pair of edges, among a hundred or so, that can exchange anything.
const PATIENCE: usize = 1 << 15; // PROMISED

/// Makes between `exchanges` and twice as many exchanges, or as many as a bounded search finds.
pub fn exchange(all: &mut Edges, exchanges: usize, rng: &mut Rng, work: &mut Work) -> Result<()> {
    let m = all.sizes.num_edges() as usize;
    if m < 2 {
        return Ok(());
    }
    let checksum = |edges: &Edges| edges.members.iter().fold(0, |sum, &v| mix(v.into()).wrapping_add(sum));
    let before = checksum(all);
    let mut edges = EdgeSet::of(all, work)?;
    // A fixed count would always end on the same side where exchanges only lead back and forth.
    let mut wanted = exchanges + rng.index(exchanges + 1);
    let mut dealer = Dealer::default();
    for _ in 0..4 * wanted + m.saturating_mul(m).saturating_mul(2).min(PATIENCE) {
        if wanted == 0 {
            break;
        }
        let (first, second) = (rng.index(m), rng.index(m));
        work.spend(edges.edge(first).len() + edges.edge(second).len())?;
        if let Some([one, other]) = dealer.deal(edges.edge(first), edges.edge(second), rng)
            && one != other
            && !edges.contains(one)
            && !edges.contains(other)
        {
            edges.replace(first, one);
            edges.replace(second, other);
            wanted -= 1;
        }
    }
    // Small results of the box sampler come through here and are not verified again.
    assert_eq!(checksum(all), before, "exchanges keep every degree");
    EdgeSet::of(all, work).map(drop)
}

#[derive(Default)]
struct Dealer {
    members: Vec<u32>,
    hands: [Vec<u32>; 2],
}

impl Dealer {
    /// Deals the vertices that two edges do not share anew. None where that can give nothing new.
    fn deal(&mut self, first: &[u32], second: &[u32], rng: &mut Rng) -> Option<&[Vec<u32>; 2]> {
        self.members.clear();
        self.members.extend(first.iter().chain(second));
        self.members.sort_unstable();
        let shared = self.members.windows(2).filter(|pair| pair[0] == pair[1]).count();
        let mut owed = [first.len() - shared, second.len() - shared];
        if owed.contains(&0) || owed == [1, 1] {
            return None;
        }
        self.hands.iter_mut().for_each(Vec::clear);
        for copies in self.members.chunk_by(|a, b| a == b) {
            if let &[vertex] = copies {
                let hand = usize::from(rng.index(owed[0] + owed[1]) >= owed[0]);
                owed[hand] -= 1;
                self.hands[hand].push(vertex);
            } else {
                self.hands.iter_mut().for_each(|hand| hand.push(copies[0]));
            }
        }
        Some(&self.hands)
    }
}

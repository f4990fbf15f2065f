//! Counting the edges that belong to no community.

use std::ops::Range;

use crate::base::control::Control;
use crate::base::error::Result;
use crate::model::batch::Batch;

/// Communities of vertices, and what it takes for an edge to belong to one.
#[derive(Clone, Copy)]
pub struct Communities<'a> {
    /// The community of each vertex from `first` on. Any other vertex is in none.
    pub of: &'a [u32],
    /// The number of the first vertex.
    pub first: u32,
    /// How many times the list repeats, as the copies of an enlarged hypergraph do.
    pub times: u32,
    /// Whether a community must hold all members of an edge, and not just more than half.
    pub strict: bool,
}

impl Communities<'_> {
    /// The number of edges of `batch` that belong to no community. An empty edge is one of them.
    pub fn count_outside(self, batch: Batch, control: &Control) -> Result<u64> {
        let count = |found: &mut Vec<Option<u32>>, edges: Range<usize>| {
            // Looked up in a loop of their own, many cache misses overlap.
            found.clear();
            found.extend(batch.members(edges.clone()).iter().map(|&vertex| self.community(vertex)));
            let mut rest = found.as_slice();
            let outside = edges.filter(|&edge| {
                let (members, later) = rest.split_at(batch.edge(edge).len());
                rest = later;
                !self.holds(members)
            });
            Ok(outside.count() as u64)
        };
        Ok(control.map(batch.slices(1 << 15), Vec::new, count)?.into_iter().sum())
    }

    fn community(self, vertex: u32) -> Option<u32> {
        let (vertex, n) = (vertex.checked_sub(self.first)?, self.of.len() as u32);
        let is_copy = self.times > 1 && vertex.checked_div(n)? < self.times;
        self.of.get(if is_copy { vertex % n } else { vertex } as usize).copied()
    }

    fn holds(self, members: &[Option<u32>]) -> bool {
        // Boyer and Moore's vote: if any community has a majority, it is the last to lead.
        let (mut leader, mut lead) = (None, 0usize);
        for &community in members {
            leader = if lead == 0 { community } else { leader };
            lead = if community == leader { lead + 1 } else { lead - 1 };
        }
        let inside = members.iter().filter(|&&community| community == leader).count();
        leader.is_some() && if self.strict { inside == members.len() } else { 2 * inside > members.len() }
    }
}

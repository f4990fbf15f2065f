//! When an edge belongs to a community.

use std::sync::Arc;

/// How many vertices of an edge make it belong, and how many they usually are. The names are h-ABCD's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Composition {
    /// All of them.
    Strict,
    /// More than half, each such number equally often.
    Majority,
    /// More than half, each such number in proportion to it.
    Linear,
}

impl Composition {
    /// The fewest vertices of one community that make an edge of size `k` belong to it.
    #[inline]
    pub fn needed(self, k: usize) -> usize {
        if self == Self::Strict { k } else { k / 2 + 1 }
    }

    /// The weight of the edges that have so many vertices inside, among those of their size.
    pub fn weight(self, inside: usize) -> f64 {
        if self == Self::Linear { inside as f64 } else { 1.0 }
    }

    /// The members that an edge with these `labels` must lose to belong to no community.
    #[inline(always)]
    fn excess(self, labels: impl ExactSizeIterator<Item = u32> + Clone) -> usize {
        // Boyer and Moore's vote ends with the label that has a majority, if any has.
        let vote = |(leader, lead): (u32, u32), label: u32| {
            let leader = if lead == 0 { label } else { leader };
            (leader, if label == leader { lead + 1 } else { lead - 1 })
        };
        let (needed, leader) = (self.needed(labels.len()), labels.clone().fold((0, 0), vote).0);
        (labels.filter(|&label| label == leader).count() + 1).saturating_sub(needed)
    }

    /// Calls `visit` with each row of `k` labels that belongs to a community.
    pub fn each_belonging(self, k: usize, labels: &[u32], mut visit: impl FnMut(usize)) {
        crate::with_size!(k, |k| {
            for (row, labels) in labels.chunks_exact(k).enumerate() {
                if self.excess(labels.iter().copied()) > 0 {
                    visit(row);
                }
            }
        });
    }
}

/// The communities of the vertices.
pub struct Membership {
    /// The community of each vertex, from 0.
    pub labels: Arc<Vec<u32>>,
    /// What it takes to belong.
    pub composition: Composition,
}

impl Membership {
    /// The members that an edge must lose to belong to no community; 0 if it belongs to none.
    #[inline]
    pub fn excess(&self, edge: impl ExactSizeIterator<Item = u32> + Clone) -> usize {
        self.composition.excess(edge.map(|vertex| self.labels[vertex as usize]))
    }
}

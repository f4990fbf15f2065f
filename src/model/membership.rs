//! When an edge belongs to a community.

use super::problem::Problem;
use super::sizes::Sizes;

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
    pub fn excess(self, labels: impl ExactSizeIterator<Item = u32> + Clone) -> usize {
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
    pub labels: Vec<u32>,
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

/// The least degree of the *hubs*: the vertices of largest degree, with a hundredth of the incidences or more.
pub fn hub_degree(histogram: &[(u64, u64)]) -> u64 {
    let total = super::degrees::totals(histogram).1;
    let last = super::degrees::prefixes(histogram).position(|(_, sum)| sum >= total.div_ceil(100));
    last.map_or(0, |run| histogram[run].0)
}

/// How the edges outside are spread.
#[derive(Clone, Default)]
pub struct Mixings {
    /// The share of the hubs' incidences that lie in them.
    pub hubs: f64,
    /// Their share of the edges of each size.
    pub by_size: Vec<(usize, f64)>,
}

impl Mixings {
    /// From the sizes of the edges `outside`, and the incidences of the hubs in them.
    pub fn new(problem: &Problem, outside: &Sizes, of_hubs: u64) -> Self {
        let least = hub_degree(&problem.histogram);
        let all: u64 = problem.histogram.iter().filter(|run| run.0 >= least).map(|run| run.0 * run.1).sum();
        let count = |k: usize| outside.iter().find(|class| class.0 == k).map_or(0, |class| class.1);
        let by_size = problem.sizes.iter().map(|(k, edges)| (k, count(k) as f64 / edges as f64)).collect();
        Self { hubs: of_hubs as f64 / all.max(1) as f64, by_size }
    }
}

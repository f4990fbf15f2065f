//! The degrees that the vertices have in one role.

use crate::base::error::Result;
use crate::base::memory::zeros;
use crate::model::degrees::{Histogram, by_rank, totals};
use crate::permute::Isa;
use crate::permute::order::Order;

/// One role's degrees, by rank.
#[derive(Clone)]
pub struct Role {
    /// How messages name it.
    pub name: String,
    /// The positive degrees.
    pub histogram: Histogram,
    /// Rank r is vertex `first + order(r / copies) · copies + r % copies`.
    pub order: Order,
    /// How many neighbouring vertices each one of `order` stands for.
    pub copies: u32,
    /// Where the role's own vertices begin.
    pub first: u32,
    /// How messages name the vertex of largest degree.
    pub top: String,
}

impl Role {
    /// For a role that a sampler makes for itself.
    pub fn unnamed(histogram: Histogram, order: Order, first: u32) -> Self {
        Self { name: String::new(), histogram, order, copies: 1, first, top: String::new() }
    }

    /// The sum of the degrees.
    pub fn total(&self) -> u64 {
        totals(&self.histogram).1
    }

    /// The largest degree.
    pub fn max_degree(&self) -> u64 {
        self.histogram.first().map_or(0, |run| run.0)
    }

    /// Replaces each rank by its vertex.
    pub fn look_up(&self, isa: Isa, ranks: &mut [u32]) {
        if self.copies > 1 {
            let mut originals = Vec::from_iter(ranks.iter().map(|rank| rank / self.copies));
            self.order.look_up(isa, &mut originals);
            ranks
                .iter_mut()
                .zip(originals)
                .for_each(|(rank, one)| *rank = one * self.copies + *rank % self.copies);
        } else {
            self.order.look_up(isa, ranks);
        }
        self.shift(isa, ranks);
    }

    /// Replaces the number of each vertex among the role's own by that among all.
    pub fn shift(&self, isa: Isa, vertices: &mut [u32]) {
        if let first @ 1.. = self.first {
            isa.vectorized(
                #[inline(always)]
                move || vertices.iter_mut().for_each(|vertex| *vertex += first),
            );
        }
    }

    /// (vertex, degree) for the vertices of positive degree, by rising vertex.
    pub fn listed(&self, isa: Isa) -> Result<Vec<(u32, u64)>> {
        let n = totals(&self.histogram).0 as usize;
        let (mut vertices, mut listed) = (zeros::<u32>(n)?, zeros::<(u32, u64)>(n)?);
        vertices.iter_mut().zip(0..).for_each(|(slot, rank)| *slot = rank);
        self.look_up(isa, &mut vertices);
        let pairs = vertices.into_iter().zip(by_rank(&self.histogram));
        listed.iter_mut().zip(pairs).for_each(|(slot, pair)| *slot = pair);
        listed.sort_unstable();
        Ok(listed)
    }
}

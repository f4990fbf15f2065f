//! Which permutation of the copies each incidence follows.
//!
//! Inside a module it is the identity. Each pair of modules has one, so that cycles through two modules close
//! too. A spanning tree of the modules has the identity, and one other pair a cycle through all copies, which
//! keeps a component connected for every seed. All of this file is PROMISED.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::modules::{Grouping, hierarchy};
use crate::base::error::Result;
use crate::base::memory::zeros;
use crate::base::random::{Rng, Seed};
use crate::base::work::Work;
use crate::model::batch::Batch;
use crate::model::sizes::gcd;

/// The permutations that all pairs share. A table for each pair would take too much memory, and shifts alone
/// would plant a symmetry.
pub const SHARED: u8 = 8;

/// Beside the largest, a component with one in so many of the incidences is kept connected.
const LARGE: u64 = 16;

/// A permutation of the copies: a shift, perhaps a shared permutation, and another shift.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Link {
    /// The shared permutation, and whether it is taken backwards.
    pub through: Option<(u8, bool)>,
    pub before: u32,
    pub after: u32,
}

impl Link {
    fn inverse(self, times: u32) -> Self {
        let (through, back) = (self.through.map(|(which, back)| (which, !back)), |by| (times - by) % times);
        Self { through, before: back(self.after), after: back(self.before) }
    }
}

/// The links of a hypergraph.
pub struct Links {
    n: usize,
    times: u32,
    /// For each vertex, and then each edge.
    module_of: Vec<u32>,
    /// From the lower module to the higher. A pair that is absent has the identity.
    pairs: FxHashMap<(u32, u32), Link>,
    /// By (edge, vertex): in a large component whose modules form a tree at every level, one incidence of a
    /// cycle.
    singles: FxHashMap<(u32, u32), Link>,
    /// Whether the largest component has no cycle, so that no lift can connect its copies.
    pub is_tree: bool,
}

/// Sets that can be joined.
struct Forest(Vec<u32>);

impl Forest {
    fn new(len: usize) -> Result<Self> {
        let mut parents = zeros::<u32>(len)?;
        parents.iter_mut().zip(0..).for_each(|(parent, own)| *parent = own);
        Ok(Self(parents))
    }

    fn root(&mut self, mut item: u32) -> u32 {
        while self.0[item as usize] != item {
            self.0[item as usize] = self.0[self.0[item as usize] as usize];
            item = self.0[item as usize];
        }
        item
    }

    /// False if they were joined already.
    fn join(&mut self, one: u32, other: u32) -> bool {
        let (one, other) = (self.root(one), self.root(other));
        self.0[one.max(other) as usize] = one.min(other);
        one != other
    }
}

/// The group that a node of the incidence graph has after these levels.
fn group(levels: &[Grouping], node: usize) -> u32 {
    levels.iter().fold(node as u32, |group, level| level.group_of[group as usize])
}

impl Links {
    /// For `times` copies, at least 2, of edges on `n` vertices.
    pub fn new(edges: Batch, n: usize, times: u32, seed: Seed, work: &mut Work) -> Result<Self> {
        let (levels, nodes) = (hierarchy(edges, n, work)?, n + edges.num_edges());
        let (mut component_of, mut module_of) = (zeros::<u32>(nodes)?, zeros::<u32>(nodes)?);
        let mut extents = zeros::<[u64; 2]>(levels[levels.len() - 1].len)?;
        for (node, component) in component_of.iter_mut().enumerate() {
            work.spend(1)?;
            *component = group(&levels, node);
            match node.checked_sub(n) {
                Some(edge) => extents[*component as usize][0] += edges.edge(edge).len() as u64,
                None => extents[*component as usize][1] += 1,
            }
        }
        // By incidences, and by vertices.
        let largest = [0, 1].map(|by| (0..extents.len()).min_by_key(|&at| Reverse(extents[at][by])));
        let total: u64 = extents.iter().map(|extent| extent[0]).sum();
        let is_large = |at: usize| {
            extents[at][0] > 0 && (largest.contains(&Some(at)) || LARGE * extents[at][0] >= total)
        };

        let (pairs, singles, rng) = (Default::default(), Default::default(), &mut seed.rng("links", 0));
        let mut links = Self { n, times, module_of: Vec::new(), pairs, singles, is_tree: false };
        let cycle = |rng: &mut Rng| loop {
            let after = 1 + rng.below(u64::from(times) - 1);
            if gcd(after, times.into()) == 1 {
                break Link { after: after as u32, ..Link::default() };
            }
        };
        // A component is open while it needs finer modules.
        let mut is_open = vec![true; extents.len()];
        for depth in (1..levels.len()).rev() {
            // A module goes by its first node, which keeps those of all levels apart.
            let mut firsts = vec![None; levels[depth - 1].len];
            for node in (0..nodes).filter(|&node| is_open[component_of[node] as usize]) {
                work.spend(1)?;
                module_of[node] = *firsts[group(&levels[..depth], node) as usize].get_or_insert(node as u32);
            }
            let mut weights = FxHashMap::<(u32, u32), u64>::default();
            for node in (n..nodes).filter(|&node| is_open[component_of[node] as usize]) {
                work.spend(edges.edge(node - n).len())?;
                let own = module_of[node];
                for other in edges.edge(node - n).iter().map(|&vertex| module_of[vertex as usize]) {
                    if other != own {
                        *weights.entry((own.min(other), own.max(other))).or_default() += 1;
                    }
                }
            }
            // The tree takes the heaviest pairs, so that few edges span copies and must be sorted.
            let mut pairs = Vec::from_iter(weights);
            pairs.sort_unstable_by_key(|&(pair, weight)| (Reverse(weight), pair));
            let mut forest = Forest::new(nodes)?;
            for (pair, _) in pairs.into_iter().filter(|&((one, other), _)| !forest.join(one, other)) {
                let link = if std::mem::take(&mut is_open[component_of[pair.0 as usize] as usize]) {
                    cycle(rng)
                } else {
                    let through = Some((rng.below(SHARED.into()) as u8, false));
                    let [before, after] = [(); 2].map(|()| rng.below(times.into()) as u32);
                    Link { through, before, after }
                };
                links.pairs.insert(pair, link);
            }
            is_open.iter_mut().enumerate().for_each(|(at, is_open)| *is_open &= is_large(at));
            if !is_open.contains(&true) {
                return Ok(Self { module_of, ..links });
            }
        }
        let mut forest = Forest::new(nodes)?;
        for (edge, node) in (0..).zip(n..nodes) {
            let (mut members, is_open) =
                (edges.edge(node - n).to_vec(), &mut is_open[component_of[node] as usize]);
            work.spend(members.len() + 1)?;
            // A loop is no cycle, and stays a loop.
            members.sort_unstable();
            members.dedup();
            if *is_open && let Some(vertex) = members.into_iter().find(|&v| !forest.join(node as u32, v)) {
                links.singles.insert((edge, vertex), cycle(rng));
                *is_open = false;
            }
        }
        Ok(Self { module_of, is_tree: largest[0].is_some_and(|at| is_open[at]), ..links })
    }

    /// Copy j of `edge` holds the copy of `vertex` that this link takes j to.
    pub fn of(&self, edge: usize, vertex: u32) -> Link {
        if !self.singles.is_empty()
            && let Some(&link) = self.singles.get(&(edge as u32, vertex))
        {
            return link;
        }
        let (own, other) = (self.module_of[self.n + edge], self.module_of[vertex as usize]);
        match (own != other).then(|| self.pairs.get(&(own.min(other), own.max(other)))).flatten() {
            Some(&link) if own < other => link,
            Some(link) => link.inverse(self.times),
            None => Link::default(),
        }
    }
}

//! Exactly uniform samples, by drawing until one fits.
//!
//! Such a result is independent of how long the search took, so giving up after a fixed budget does not bias
//! it.

use rustc_hash::FxHashSet;

use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::base::work::Work;
use crate::model::edges::Edges;
use crate::model::edges::has_loop;
use crate::model::problem::{Problem, each_subset};
use crate::search;

/// Coins are tossed only for so many possible edges, and only if about one draw in so many fits.
pub const MOST_COINS: u64 = 1024;
const RAREST_FIT: f64 = 1e4;

/// Roughly the balls drawn until a shuffle has no loop. Parallel edges can only add to that.
pub fn least_cost(problem: &Problem) -> f64 {
    let (ordered_pairs, balls) = (|x: f64| x * (x - 1.0), problem.total() as f64);
    let same_vertex: f64 =
        problem.histogram.iter().map(|&(d, count)| count as f64 * ordered_pairs(d as f64)).sum();
    let same_edge = problem.sizes.within(1.0, |k| ordered_pairs(k as f64));
    let loops = same_vertex * same_edge / (2.0 * ordered_pairs(balls)).max(1.0);
    libm::exp(loops) * balls / (1.0 + loops)
}

/// Shuffles the members until they make no loop and, with `distinct`, no parallel edges; false once out of
/// work.
///
/// Every such hypergraph, with its edges in order, arises from the same number of shuffles.
pub fn shuffle(edges: &mut Edges, distinct: bool, rng: &mut Rng, work: &mut Work) -> Result<bool> {
    // With roles, each has its own balls: the places that they can take, of which so many are settled.
    let (sizes, mut places) = (edges.sizes.clone(), Vec::<(Vec<usize>, usize)>::new());
    let roles = sizes.kinds().flat_map(|(kind, count)| (0..count).flat_map(|_| &kind.roles));
    for (at, role) in roles.map(|&role| usize::from(role)).enumerate() {
        places.resize_with(places.len().max(role + 1), Default::default);
        places[role].0.push(at);
    }
    'draws: while !work.is_spent() {
        // Fisher–Yates, one edge at a time, which stops at the first loop.
        let (members, mut end) = (&mut edges.members, 0);
        places.iter_mut().for_each(|own| own.1 = 0);
        for (class, (k, count)) in sizes.iter().enumerate() {
            for _ in 0..count {
                work.spend(k)?;
                let edge = end..end + k;
                let is_looped = if let Some(kind) = sizes.kind(class) {
                    for (at, &role) in edge.clone().zip(&kind.roles) {
                        let (own, settled) = &mut places[usize::from(role)];
                        members.swap(at, own[*settled + rng.index(own.len() - *settled)]);
                        *settled += 1;
                    }
                    kind.sort(&mut members[edge.clone()]);
                    kind.repeat(&members[edge], 0).is_some()
                } else {
                    for at in edge.clone() {
                        let chosen = at + rng.index(members.len() - at);
                        members.swap(at, chosen);
                    }
                    members[edge.clone()].sort_unstable();
                    has_loop(&members[edge])
                };
                if is_looped {
                    continue 'draws;
                }
                end += k;
            }
        }
        work.spend(end)?;
        let are_distinct = |(k, rows): (usize, &[u32])| {
            let mut seen = FxHashSet::default();
            rows.chunks_exact(k).all(|edge| seen.insert(edge))
        };
        if !distinct || edges.classes().all(are_distinct) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A coin for each possible edge, whose odds are a product over its vertices and its size.
///
/// All hypergraphs with the same degrees and sizes are then equally likely. With the fitted weights this
/// suits small, rigid problems, where few edges are in doubt and no switch may lead anywhere.
pub struct Coins {
    /// Each edge by its first vertex, with its likelier state and the chance of the other in 2⁶⁴ths.
    coins: Vec<(Vec<u32>, bool, u64)>,
}

impl Coins {
    /// `None` where there would be too many, or too few draws would fit.
    pub fn new(problem: &Problem, control: &Control) -> Result<Option<Self>> {
        if problem.m() < 2 || problem.possible_edges(MOST_COINS + 1) > MOST_COINS {
            return Ok(None);
        }
        let weights = search::fit(problem, 256, control)?.by_vertex(problem)?;
        let (mut coins, mut variances) = (Vec::new(), vec![0.0; problem.n as usize]);
        for (class, (k, _)) in problem.sizes.iter().enumerate() {
            each_subset(problem.n, k, |edge| {
                // The logistic curve needs somewhat larger weights than the fit's own.
                let weight = 1.3 * weights.of(class, edge);
                let rare = 1.0 / (1.0 + libm::exp(weight.abs()));
                edge.iter().for_each(|&vertex| variances[vertex as usize] += rare * (1.0 - rare));
                coins.push((edge.to_vec(), weight > 0.0, (rare * 2f64.powi(64)) as u64));
                control.check()
            })?;
        }
        coins.sort();
        let draws: f64 =
            variances.iter().map(|variance| (std::f64::consts::TAU * variance).sqrt().max(1.0)).product();
        Ok((draws < RAREST_FIT).then_some(Self { coins }))
    }

    /// Tosses until the degrees and sizes are right; `None` once out of work.
    pub fn toss(&self, problem: &Problem, rng: &mut Rng, work: &mut Work) -> Result<Option<Edges>> {
        let degrees: Vec<u64> = crate::model::degrees::by_rank(&problem.histogram).collect();
        'draws: while !work.is_spent() {
            let (mut found, mut chosen) = (vec![0; degrees.len()], Vec::new());
            for coins in self.coins.chunk_by(|a, b| a.0[0] == b.0[0]) {
                work.spend(coins.len())?;
                for (edge, _, _) in coins.iter().filter(|&&(_, likely, other)| likely != (rng.bits() < other))
                {
                    edge.iter().for_each(|&vertex| found[vertex as usize] += 1);
                    chosen.push(&edge[..]);
                }
                if found[coins[0].0[0] as usize] != degrees[coins[0].0[0] as usize] {
                    continue 'draws;
                }
            }
            if found == degrees && problem.sizes == chosen.iter().map(|edge| (edge.len(), 1)).collect() {
                return Edges::gather(&problem.sizes, work, |push| chosen.into_iter().try_for_each(push))
                    .map(Some);
            }
        }
        Ok(None)
    }
}

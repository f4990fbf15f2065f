//! Uniform samples with the degrees and sizes of a given hypergraph: by [`rejection`], or else by the
//! [`chain`].

pub mod chain;
mod overlap;
mod rejection;
mod sweep;
#[cfg(test)]
mod tests;

use std::sync::{Arc, OnceLock};

use self::chain::Chain;
use self::overlap::Hashes;
use self::rejection::Coins;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::memory::zeros;
use crate::base::random::Seed;
use crate::base::work::Work;
use crate::exist::reduction::Reduction;
use crate::model::edges::{Edges, count_degrees};
use crate::model::problem::Problem;
use crate::permute::Isa;
use crate::permute::order::{Order, shuffle_edges};
use crate::permute::rows::RowWriter;
use crate::switch::edge_set::EdgeSet;

/// The steps that any problem may be reduced by, and the incidences that more of them may pass over.
const LEAST_REDUCTIONS: usize = 16;
const MOST_REDUCED: u64 = 1 << 27;

/// The default run aims at this many more accepted moves, without which a tiny σ would get too few.
const EXTRA_MOVES: f64 = 1000.0;

/// The default run makes up for rejections down to an acceptance rate of one in this many, or further while
/// it stays below so many steps.
const PATIENCE: f64 = 32.0;
const AFFORDABLE_STEPS: f64 = (1 << 20) as f64;

/// Below this acceptance rate a hypergraph is rigid, and a small one is also offered whole new draws.
const RIGID: f64 = 0.02;

/// Which route a sample may take.
#[derive(Clone, Copy)]
pub enum Draw {
    /// Rejection for about as long as the chain would take, and then the chain.
    Auto,
    /// Rejection, for much longer.
    Exact,
    /// The chain, for this many steps or else the default.
    Chain(Option<u64>),
}

/// What a run of the chain did.
#[derive(Clone, Copy)]
pub struct Run {
    /// The moves attempted.
    pub steps: u64,
    /// Those that changed an edge.
    pub accepted: u64,
    /// The accepted moves below which it cannot have mixed; `None` if it has forgotten its start for certain.
    pub needed: Option<u64>,
}

/// One hypergraph, its edges in a random order within each size.
pub struct Sample {
    /// The edges.
    pub edges: Edges,
    /// `None` for an exact sample.
    pub chain: Option<Run>,
    /// The number of its edges that the original has too.
    pub shared: u64,
}

/// What all samples of one hypergraph have in common.
pub struct NullModel {
    distinct: bool,
    isa: Isa,
    /// Whether it fits one block, and so takes one thread.
    is_small: bool,
    original: Hashes,
    /// The sparse problem, and the original as its solution.
    problem: Problem,
    start: Edges,
    /// The way back, unless that is the original problem: to its ranks, and from them to its vertices.
    reduction: Option<Reduction>,
    order: Option<Order>,
    chain: Chain,
    acceptance: OnceLock<f64>,
    coins: OnceLock<Option<Coins>>,
}

impl NullModel {
    /// Prepares to sample like `edges`, none of them empty, on `n` vertices. Parallel edges may occur unless
    /// `distinct`. Returns `None` if the original breaks that rule or has a loop.
    pub fn new(
        mut edges: Edges,
        n: usize,
        distinct: bool,
        block_balls: u64,
        isa: Isa,
        control: &Control,
    ) -> Result<Option<Self>> {
        let is_small = edges.sizes.total() <= block_balls;
        let control = &control.alone_if(is_small);
        let has_loops = control.map(edges.pieces(), Vec::new, |hashes, rows| {
            let mut looped = false;
            hashes.resize(rows.count(), 0);
            RowWriter::new(rows.k).sort(isa, rows.members, |_| {}, Some((hashes, &mut |_| looped = true)));
            Ok(looped)
        })?;
        let original = Hashes::new(&edges, control)?;
        // Among billions of edges two hashes may agree by chance, so the edges themselves have the last word.
        let is_suspect = distinct && original.compare(None, control)?.0 > 0;
        if has_loops.contains(&true)
            || (is_suspect && !EdgeSet::is_simple(&mut edges, &mut Work::new(control))?)
        {
            return Ok(None);
        }
        let (work, mut degrees) = (&mut Work::new(control), zeros(n)?);
        count_degrees(&edges.members, &mut degrees, control)?;
        let (histogram, ranking) = Order::of(&degrees, control)?;
        let mut problem = Problem::new(histogram, edges.sizes.clone());
        let max_steps = ((MOST_REDUCED / (problem.total() + 1)) as usize).max(LEAST_REDUCTIONS);
        let reduction =
            distinct.then(|| Reduction::new(&problem, "a vertex", max_steps, work)).transpose()?;
        let reduction = reduction.filter(|reduction| !reduction.is_identity());

        // Reductions and coins speak of ranks. Other problems spare themselves the renaming.
        let order = (reduction.is_some() || problem.n <= rejection::MOST_COINS).then_some(ranking);
        if let Some(vertices) = order.as_ref().and_then(Order::table) {
            let mut ranks = zeros(n)?;
            vertices.iter().zip(0..).for_each(|(&vertex, rank)| ranks[vertex as usize] = rank);
            Order::Table(Arc::new(ranks)).rename(&mut edges, isa, control)?;
        }
        if let Some(reduction) = &reduction {
            (edges, problem) = (reduction.lower(edges, work)?, reduction.problem.clone());
        }
        let chain = Chain::new(&problem.sizes, distinct, block_balls, isa);
        let (acceptance, coins) = Default::default();
        Ok(Some(Self {
            distinct,
            isa,
            is_small,
            original,
            problem,
            start: edges,
            reduction,
            order,
            chain,
            acceptance,
            coins,
        }))
    }

    /// Draws one sample. Progress is `edges` in all.
    pub fn sample(&self, method: Draw, seed: Seed, edges: u64, control: &Control) -> Result<Sample> {
        let control = &control.alone_if(self.is_small);
        // With the digest, a seed that made the original does not replay the same choices on it.
        let (seed, progress) = (seed.derive("randomize", self.original.digest()), edges);
        let (mut spare, mut chain) = (Edges::blank(&self.start.sizes)?, None);
        let mut edges = match self.reject(method, seed, control)? {
            Some(edges) => {
                control.advance(progress);
                edges
            }
            None => {
                let (edges, run) = self.walk(method, &mut spare, seed, progress, control)?;
                chain = Some(run);
                edges
            }
        };
        if let Some(reduction) = &self.reduction {
            Order::Ranked.rename(&mut edges, self.isa, control)?;
            edges = reduction.lift(edges, &mut Work::new(control))?;
            spare = Edges::blank(&edges.sizes)?;
        }
        self.order.as_ref().unwrap_or(&Order::Ranked).rename(&mut edges, self.isa, control)?;
        shuffle_edges(&edges, &mut spare, seed, self.isa, control)?;
        drop(edges);
        let shared = self.original.compare(Some(&Hashes::new(&spare, control)?), control)?.1;
        Ok(Sample { edges: spare, chain, shared })
    }

    fn copy_of_start(&self, control: &Control) -> Result<Edges> {
        Edges::copied(self.start.sizes.clone(), &self.start.members, control)
    }

    fn reject(&self, method: Draw, seed: Seed, control: &Control) -> Result<Option<Edges>> {
        let (total, rng) = (self.problem.total(), &mut seed.rng("rejection", 0));
        let budget = match method {
            Draw::Chain(_) => return Ok(None),
            Draw::Auto => (4 * total).max(1 << 19),
            Draw::Exact => (2048 * total).max(1 << 28),
        };
        if rejection::least_cost(&self.problem) < 8.0 * budget as f64 {
            let mut edges = self.copy_of_start(control)?;
            // Coins may be far quicker, so shuffles first get a short turn.
            for budget in [budget.min(1 << 19), budget - budget.min(1 << 19)] {
                if budget > 0
                    && rejection::shuffle(
                        &mut edges,
                        self.distinct,
                        rng,
                        &mut Work::limited(control, budget),
                    )?
                {
                    return Ok(Some(edges));
                }
                if let Some(edges) = self.toss(1 << 19, seed.derive("coins", budget), control)? {
                    return Ok(Some(edges));
                }
            }
        }
        match (self.toss(budget, seed, control)?, method) {
            (None, Draw::Exact) => Err(Error::Undecided(
                "too few shuffles of these degrees and sizes are simple to sample exactly by rejection; \
                 use the method \"auto\" or \"chain\""
                    .into(),
            )),
            (found, _) => Ok(found),
        }
    }

    fn toss(&self, budget: u64, seed: Seed, control: &Control) -> Result<Option<Edges>> {
        if self.coins.get().is_none() {
            let suits = self.distinct && self.order.is_some();
            _ = self.coins.set(if suits { Coins::new(&self.problem, control)? } else { None });
        }
        let Some(Some(coins)) = self.coins.get() else { return Ok(None) };
        coins.toss(&self.problem, &mut seed.rng("coins", 0), &mut Work::limited(control, budget))
    }

    fn walk(
        &self,
        method: Draw,
        spare: &mut Edges,
        seed: Seed,
        progress: u64,
        control: &Control,
    ) -> Result<(Edges, Run)> {
        let steps = match method {
            Draw::Chain(Some(steps)) => steps,
            _ => self.default_steps(self.acceptance(control)?),
        };
        let mut edges = self.copy_of_start(control)?;
        let accepted = self.chain.run(&mut edges, spare, steps, seed, progress, control)?;
        let mut needed = Some((self.moves_wanted(1.0) / 2.0) as u64);
        // A new draw is uniform whatever the state, so it is a move like any other.
        if self.order.is_some()
            && self.acceptance(control)? < RIGID
            && let Some(drawn) = self.toss(steps, seed.derive("rigid", 0), control)?
        {
            (edges, needed) = (drawn, None);
        }
        Ok((edges, Run { steps, accepted, needed }))
    }

    /// The share of steps that a trial run accepts.
    ///
    /// The trial has a fixed seed, so the length depends on the original alone. To stop the real run at a
    /// count of accepted moves would favour the hypergraphs that are easy to leave.
    fn acceptance(&self, control: &Control) -> Result<f64> {
        if self.acceptance.get().is_none() {
            _ = self.acceptance.set(self.chain.trial(
                &self.start,
                Seed(0).derive("trial", self.original.digest()),
                control,
            )?);
        }
        Ok(*self.acceptance.get().expect("set above"))
    }

    /// Twice the accepted moves that chains from far-apart starts take to agree, at this acceptance rate.
    ///
    /// A statistic may start some √σ standard deviations off, and each round leaves a share of that gap which
    /// grows with the rejections. A hub that fills a block keeps its neighbours in the rounds where it comes
    /// early, so its own gap, of some √d, closes more slowly.
    fn moves_wanted(&self, acceptance: f64) -> f64 {
        let (balls, hub) = (self.problem.total().max(1) as f64, self.problem.max_degree());
        let per_round = -libm::log(0.15 + 0.85 * (1.0 - acceptance).sqrt()).min(-acceptance / 2.0);
        let mut rounds = (libm::log(balls) / 2.0 + 1.0) / per_round;
        if self.chain.is_filled_by(hub * (self.problem.total() / self.problem.m().max(1))) {
            rounds = rounds.max(libm::log(hub as f64) / 2.0 + 1.5);
        }
        2.0 * rounds * balls / 2.0 * acceptance * f64::from(self.problem.m() > 1)
    }

    fn default_steps(&self, acceptance: f64) -> u64 {
        let acceptance = acceptance.max(1e-6);
        // Rejections gather at the hubs, so on skewed data the last of a gap closes slower than the first.
        let moves = 1.25 * self.moves_wanted(acceptance) + EXTRA_MOVES;
        let steps = (moves / acceptance).min((PATIENCE * moves).max(AFFORDABLE_STEPS)) as u64;
        steps.next_multiple_of(self.chain.round_steps())
    }
}

//! Samples of edges whose degrees are kept together: which route, and how long a chain.

use std::sync::{Arc, OnceLock};

use super::chain::Chain;
use super::overlap::Hashes;
use super::rejection::{self, Coins};
use super::table::Table;
use super::{Draw, Rules, Run, Sample};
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
const EXTRA_TRADES: f64 = 50.0;

/// The trades of a trial.
const TRIAL_TRADES: u64 = 1 << 14;

/// The default run makes up for rejections down to an acceptance rate of one in this many, or further while
/// it stays below so many steps.
const PATIENCE: f64 = 32.0;
const AFFORDABLE_STEPS: f64 = (1 << 20) as f64;

/// Below this acceptance rate a hypergraph is rigid, and a small one is also offered whole new draws.
const RIGID: f64 = 0.02;

/// The steps that a small problem can afford for rejection. It is used if so many of twice as many trials,
/// each half that long, succeed.
const SHORT_TURN: u64 = 1 << 19;
const TRIAL_SUCCESSES: usize = 4;

/// What all samples of one part have in common.
pub struct Part {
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
    /// It takes the place of the chain where it applies.
    table: Option<Table>,
    acceptance: OnceLock<f64>,
    coins: OnceLock<Option<Coins>>,
    is_affordable: OnceLock<bool>,
}

impl Part {
    /// Prepares to sample like `edges`, none of them empty, on `n` vertices. Returns `None` if the original
    /// breaks the rules or has a loop.
    pub fn new(mut edges: Edges, n: usize, rules: Rules, control: &Control) -> Result<Option<Self>> {
        let (Rules { distinct, block_balls, isa, .. }, is_plain) = (rules, !edges.sizes.has_roles());
        let is_small = edges.sizes.total() <= block_balls;
        let control = &control.alone_if(is_small);
        let has_loops = control.map(edges.pieces(), Vec::new, |hashes, rows| {
            let mut looped = false;
            hashes.resize(rows.count(), 0);
            RowWriter::like(&rows).sort(isa, rows.members, |_| {}, Some((hashes, &mut |_| looped = true)));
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
        let reduction = (distinct && is_plain)
            .then(|| Reduction::new(&problem, "a vertex", max_steps, work))
            .transpose()?;
        let reduction = reduction.filter(|reduction| !reduction.is_identity());

        // Reductions and coins speak of ranks, and know no roles. Other problems spare themselves the renaming.
        let order = (reduction.is_some() || (distinct && is_plain && problem.n <= rejection::MOST_COINS))
            .then_some(ranking);
        if let Some(vertices) = order.as_ref().and_then(Order::table) {
            let mut ranks = zeros(n)?;
            vertices.iter().zip(0..).for_each(|(&vertex, rank)| ranks[vertex as usize] = rank);
            Order::Table(Arc::new(ranks)).rename(&mut edges, isa, control)?;
        }
        if let Some(reduction) = &reduction {
            (edges, problem) = (reduction.lower(edges, work)?, reduction.problem.clone());
        }
        let chain = Chain::new(&problem.sizes, distinct, block_balls, isa);
        let table = (is_small && is_plain && !distinct).then(|| Table::new(&edges, n)).flatten();
        let (acceptance, coins, is_affordable) = Default::default();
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
            table,
            acceptance,
            coins,
            is_affordable,
        }))
    }

    /// Draws one sample. Progress is `edges` in all.
    pub fn sample(&self, draw: Draw, seed: Seed, edges: u64, control: &Control) -> Result<Sample> {
        let control = &control.alone_if(self.is_small);
        // With the digest, a seed that made the original does not replay the same choices on it.
        let (seed, progress) = (seed.derive("randomize", self.original.digest()), edges);
        let (mut spare, mut chain) = (Edges::blank(&self.start.sizes)?, None);
        let mut edges = match (self.reject(draw, seed, control)?, &self.table) {
            (None, Some(table)) => {
                let (steps, needed) =
                    (self.steps(draw, control)?, Some((self.moves_wanted(1.0) / 2.0) as u64));
                let (accepted, shared) =
                    table.run(&mut spare, steps, self.isa, &mut seed.rng("table", 0), control)?;
                control.advance(progress);
                return Ok(Sample { edges: spare, chain: Some(Run { steps, accepted, needed }), shared });
            }
            (Some(edges), _) => {
                control.advance(progress);
                edges
            }
            (None, None) => {
                let (edges, run) = self.walk(draw, &mut spare, seed, progress, control)?;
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

    fn reject(&self, draw: Draw, seed: Seed, control: &Control) -> Result<Option<Edges>> {
        let total = self.problem.total();
        match draw {
            Draw::Auto if 4 * total > SHORT_TURN => self.try_drawing(4 * total, seed, control),
            Draw::Auto if self.is_affordable(control)? => self.try_drawing(8 * SHORT_TURN, seed, control),
            Draw::Auto | Draw::Chain(_) => Ok(None),
            Draw::Exact => {
                self.try_drawing((2048 * total).max(1 << 28), seed, control)?.map(Some).ok_or_else(|| {
                    Error::Undecided(
                    "too few shuffles of these degrees and sizes are simple to sample exactly by rejection; \
                     use the method \"auto\" or \"chain\""
                        .into(),
                )
                })
            }
        }
    }

    /// Whether rejection succeeds often in a trial. That has a fixed seed, and spares each of many samples a
    /// search in vain.
    fn is_affordable(&self, control: &Control) -> Result<bool> {
        if self.is_affordable.get().is_none() {
            let (seed, mut successes) = (Seed(0).derive("affordable", self.original.digest()), 0);
            for turn in 0..2 * TRIAL_SUCCESSES {
                if successes < TRIAL_SUCCESSES && turn - successes <= TRIAL_SUCCESSES {
                    let drawn =
                        self.try_drawing(SHORT_TURN / 2, seed.derive("turn", turn as u64), control)?;
                    successes += usize::from(drawn.is_some());
                }
            }
            _ = self.is_affordable.set(successes == TRIAL_SUCCESSES);
        }
        Ok(self.is_affordable.get() == Some(&true))
    }

    /// Shuffles and coins in turns of growing length, since either may be far quicker.
    fn try_drawing(&self, budget: u64, seed: Seed, control: &Control) -> Result<Option<Edges>> {
        // The estimate knows no roles, and so only rules out what would be dear to try.
        let is_quick = self.problem.sizes.has_roles() && budget >= 8 * self.problem.total();
        let may_shuffle = is_quick || rejection::least_cost(&self.problem) < 8.0 * budget as f64;
        let mut edges = may_shuffle.then(|| self.copy_of_start(control)).transpose()?;
        let (rng, mut spent) = (&mut seed.rng("rejection", 0), 0);
        while spent < budget {
            let turn = (3 * spent).max(1 << 12).min(budget - spent);
            if let Some(own) = &mut edges
                && rejection::shuffle(own, self.distinct, rng, &mut Work::limited(control, turn))?
            {
                return Ok(edges);
            }
            if let Some(edges) = self.toss(turn, seed.derive("coins", spent), control)? {
                return Ok(Some(edges));
            }
            spent += turn.max(self.problem.total());
        }
        Ok(None)
    }

    fn toss(&self, budget: u64, seed: Seed, control: &Control) -> Result<Option<Edges>> {
        if self.coins.get().is_none() {
            let suits = self.order.is_some();
            _ = self.coins.set(if suits { Coins::new(&self.problem, control)? } else { None });
        }
        let Some(Some(coins)) = self.coins.get() else { return Ok(None) };
        coins.toss(&self.problem, &mut seed.rng("coins", 0), &mut Work::limited(control, budget))
    }

    fn walk(
        &self,
        draw: Draw,
        spare: &mut Edges,
        seed: Seed,
        progress: u64,
        control: &Control,
    ) -> Result<(Edges, Run)> {
        let (steps, mut edges) = (self.steps(draw, control)?, self.copy_of_start(control)?);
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
            let seed = Seed(0).derive("trial", self.original.digest());
            _ = self.acceptance.set(match &self.table {
                Some(table) => {
                    let (edges, rng) = (&mut self.copy_of_start(control)?, &mut seed.rng("table", 0));
                    table.run(edges, TRIAL_TRADES, self.isa, rng, control)?.0 as f64 / TRIAL_TRADES as f64
                }
                None => self.chain.trial(&self.start, seed, control)?,
            });
        }
        Ok(*self.acceptance.get().expect("set above"))
    }

    /// Twice the accepted moves that chains from far-apart starts take to agree, at this acceptance rate.
    ///
    /// A statistic may start some √σ standard deviations off, and each round leaves a share of that gap which
    /// grows with the rejections. A hub that fills a block keeps its neighbours in the rounds where it comes
    /// early, so its own gap, of some √d, closes more slowly.
    fn moves_wanted(&self, acceptance: f64) -> f64 {
        if let Some(table) = &self.table {
            return table.moves_wanted(self.problem.total());
        }
        let (balls, hub) = (self.problem.total().max(1) as f64, self.problem.max_degree());
        let per_round = -libm::log(0.15 + 0.85 * (1.0 - acceptance).sqrt()).min(-acceptance / 2.0);
        let mut rounds = (libm::log(balls) / 2.0 + 1.0) / per_round;
        if self.chain.is_filled_by(hub * (self.problem.total() / self.problem.m().max(1))) {
            rounds = rounds.max(libm::log(hub as f64) / 2.0 + 1.5);
        }
        2.0 * rounds * balls / 2.0 * acceptance * f64::from(self.problem.m() > 1)
    }

    fn steps(&self, draw: Draw, control: &Control) -> Result<u64> {
        if let Draw::Chain(Some(steps)) = draw {
            return Ok(steps);
        }
        let acceptance = self.acceptance(control)?.max(1e-6);
        // Rejections gather at the hubs, so on skewed data the last of a gap closes slower than the first.
        let moves = 1.25 * self.moves_wanted(acceptance)
            + if self.table.is_some() { EXTRA_TRADES } else { EXTRA_MOVES };
        let steps = (moves / acceptance).min((PATIENCE * moves).max(AFFORDABLE_STEPS)) as u64;
        Ok(if self.table.is_some() { steps } else { steps.next_multiple_of(self.chain.round_steps()) })
    }
}

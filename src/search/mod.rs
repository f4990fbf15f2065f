//! Attempts at sequences that blocks and switches cannot realize. The [planner](crate::plan) orders them.
//!
//! The general route reads [`entropy`] → [`fit`] → [`start`] → [`moves`] or [`walk`], and the [`solver`]
//! takes what that leaves. Vertices are ranks here: vertex 0 has the largest degree.

pub mod anneal;
pub mod entropy;
pub mod fit;
pub mod kleitman_wang;
pub mod moves;
pub mod roles;
pub mod ryser;
pub mod solver;
pub mod start;
pub mod steer;
pub mod walk;

use self::fit::{Fit, Weights};
use self::solver::Exact;
use self::start::Start;
use crate::base::control::Control;
use crate::base::error::{Error, Result, grouped};
use crate::base::random::Rng;
use crate::base::work::Work;
use crate::model::edges::Edges;
use crate::model::problem::Problem;
use crate::switch::edge_set::EdgeSet;

/// The budgets, in steps: (at least, more for each incidence). They are part of what a seed means.
const FIT_STEPS: (u64, u64) = (1_000_000_000, 200);
const MOVE_STEPS: (u64, u64) = (100_000, 3);
const WALK_STEPS: (u64, u64) = (1_000_000, 10);

const MAX_FIT_BYTES: u64 = 1 << 30;

/// The model recurses once for each member of an edge.
pub const LARGEST_MODELLED: usize = 4096;

/// The solver chooses among about so many edges for each vertex, if there are few enough to sort.
const FREE_EDGES_PER_VERTEX: u64 = 12;
const MOST_SORTED: u64 = 1 << 25;

/// Fails unless a search has room for tables of this size.
pub fn require_memory(problem: &Problem, bytes: u64, control: &Control) -> Result<()> {
    let what = || format!("building {} edges of a dense or skewed hypergraph", grouped(problem.m()));
    control.require_memory(
        bytes,
        what,
        "lower the largest degrees or add vertices, so that blocks can realize them",
    )
}

/// So many times the steps (at least, more for each incidence).
pub fn budget<'a>(steps: (u64, u64), effort: u64, problem: &Problem, control: &'a Control) -> Work<'a> {
    Work::limited(control, effort.saturating_mul(steps.0 + steps.1 * problem.total()))
}

/// Fits the model with up to so many classes, which needs no memory for vertices or edges.
///
/// Fails with the proof if one turns up that there is no solution.
pub fn fit(problem: &Problem, classes: usize, control: &Control) -> Result<Fit> {
    let per_pair = 8 * (problem.sizes.largest() as u64 + 5);
    let classes = classes.min(problem.histogram.len()).min((MAX_FIT_BYTES / per_pair).isqrt() as usize);
    require_memory(problem, per_pair * (classes as u64 + 3).pow(2), control)?;
    let steps = FIT_STEPS.0 + FIT_STEPS.1 * problem.total().min(1 << 32);
    fit::fit(problem, classes, &mut Work::limited(control, steps))
}

/// Makes loop-free `edges` distinct at the cost of wrong degrees, and mends those by degree moves.
pub fn from_parallel(
    problem: &Problem,
    mut edges: Edges,
    effort: u64,
    rng: &mut Rng,
    control: &Control,
) -> Result<Option<Edges>> {
    require_memory(problem, 16 * problem.total() + 32 * (problem.n + problem.m()), control)?;
    let work = &mut budget(WALK_STEPS, 16 * effort, problem, control);
    let mended = EdgeSet::mended(&mut edges, true, work, |_, edge, work| {
        let vertex = rng.below(problem.n) as u32;
        if edge.binary_search(&vertex).is_err() {
            edge[rng.index(edge.len())] = vertex;
            edge.sort();
        }
        !work.is_spent()
    })?;
    let solved = match mended {
        None => false,
        Some(mut set) => moves::balance(&mut set, &problem.histogram, rng, work)?,
    };
    Ok(solved.then_some(edges))
}

/// Searches that start from the fitted model. Each returns a solution, if it finds one.
pub struct Search<'a> {
    problem: &'a Problem,
    weights: Weights,
    control: &'a Control<'a>,
}

impl<'a> Search<'a> {
    /// Fits up to so many classes. Fails with the proof if one turns up that there is no solution.
    pub fn new(problem: &'a Problem, classes: usize, control: &'a Control<'a>) -> Result<Self> {
        let fit = fit(problem, classes, control)?;
        // The model's sums, and the larger of what a draw and the degree moves hold.
        let bytes =
            8 * problem.n * (problem.sizes.largest() as u64 + 8) + 16 * problem.total() + 64 * problem.m();
        require_memory(problem, bytes, control)?;
        Ok(Self { problem, weights: fit.by_vertex(problem)?, control })
    }

    /// Degree moves from a fresh start.
    pub fn moves(&self, effort: u64, rng: &mut Rng) -> Result<Option<Edges>> {
        self.balance(self.start(rng)?, effort, rng)
    }

    /// The walk from a fresh start.
    pub fn walk(&self, effort: u64, rng: &mut Rng) -> Result<Option<Edges>> {
        let mut edges = self.start(rng)?;
        let (spares, work) =
            (self.spares(&mut edges, rng)?, &mut budget(WALK_STEPS, effort, self.problem, self.control));
        walk::walk(self.problem, &edges, &spares, &self.weights, rng, work)
    }

    /// Lets the solver choose among the edges that the model is least sure of; the others stay as drawn.
    pub fn solve_part(&self, exact: Exact, rng: &mut Rng) -> Result<Option<Edges>> {
        let (exact, problem) = (Exact { bounded: true, ..exact }, self.problem);
        let free = FREE_EDGES_PER_VERTEX * problem.n;
        if problem.total() > MOST_SORTED || !exact.affords(free * problem.total() / problem.m()) {
            return Ok(None);
        }
        let mut edges = self.start(rng)?;
        let spares = self.spares(&mut edges, rng)?;
        let certainty = |edge: &[u32]| self.weights.of(problem.sizes.class_of(edge.len()), edge).abs();
        let all = edges.iter().map(|edge| (edge, true)).chain(spares.iter().map(|edge| (edge, false)));
        let mut pool: Vec<_> = all.map(|(edge, present)| (certainty(edge), edge, present)).collect();
        self.control.check()?;
        pool.sort_by(|a, b| a.0.total_cmp(&b.0));
        let limit = pool[pool.len().min(free as usize) - 1].0;
        let (unsure, sure) =
            pool.split_at(pool.partition_point(|edge| edge.0 <= limit).min(2 * free as usize));
        let fixed: Vec<_> = sure.iter().filter(|edge| edge.2).map(|edge| edge.1).collect();
        match exact.choose(problem, unsure.iter().map(|edge| edge.1).collect(), &fixed, true, rng) {
            Ok(Some(chosen)) => self.balance(chosen, 1, rng),
            Err(Error::Undecided(_)) => Ok(None),
            other => other,
        }
    }

    fn start(&self, rng: &mut Rng) -> Result<Edges> {
        let (mut edges, work) = (Edges::blank(&self.problem.sizes)?, &mut Work::new(self.control));
        let mut set = EdgeSet::empty(&mut edges)?;
        for (class, (k, _)) in self.problem.sizes.iter().enumerate() {
            Start::new(&self.weights, (class, k), work)?.fill(&mut set, rng, work)?;
        }
        Ok(edges)
    }

    fn balance(&self, mut edges: Edges, effort: u64, rng: &mut Rng) -> Result<Option<Edges>> {
        let work = &mut budget(MOVE_STEPS, effort, self.problem, self.control);
        let mut set = EdgeSet::of(&mut edges, &mut Work::new(self.control))?;
        Ok(moves::balance(&mut set, &self.problem.histogram, rng, work)?.then_some(edges))
    }

    /// Likely edges that are not in `start`.
    fn spares(&self, start: &mut Edges, rng: &mut Rng) -> Result<Edges> {
        let limit = |(k, count): (usize, u64)| 3 * count + 80_000 / k.max(8) as u64;
        let bytes = self.problem.sizes.iter().map(|class| limit(class) * (24 * class.0 as u64 + 56)).sum();
        require_memory(self.problem, bytes, self.control)?;
        let (work, mut spares) = (&mut Work::new(self.control), Edges::default());
        let start = EdgeSet::of(start, work)?;
        for (class, (k, count)) in self.problem.sizes.iter().enumerate() {
            let rows = Start::new(&self.weights, (class, k), work)?.spares(
                &start,
                limit((k, count)) as usize,
                rng,
                work,
            )?;
            spares.sizes.push(k, (rows.len() / k) as u64);
            spares.members.extend(rows);
        }
        Ok(spares)
    }
}

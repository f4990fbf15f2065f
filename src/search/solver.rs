//! The exact solver: an integer program with one 0/1 variable per candidate edge, handed to the caller's
//! solver.

use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::random::Rng;
use crate::base::work::Work;
use crate::model::degrees::by_rank;
use crate::model::edges::Edges;
use crate::model::problem::{Problem, binomial, each_subset};

/// A program's entries are the members of its candidate edges. Without a clock, only their number bounds the
/// work at the root of the search, and only a number of nodes bounds the rest.
const MAX_ENTRIES: u64 = 3_000_000;
const MAX_ENTRIES_BOUNDED: u64 = 120_000;
const NODES_TIMES_ENTRIES: usize = 10_000_000;
const BYTES_PER_ENTRY: u64 = 1000;

/// Whole numbers 0 ≤ x ≤ `upper` with A x = `targets`.
#[derive(Default)]
pub struct Program {
    /// Where each column of A starts, and where the last one ends.
    pub starts: Vec<i32>,
    /// The row of each entry.
    pub rows: Vec<i32>,
    /// The value of each entry.
    pub values: Vec<f64>,
    /// For each column.
    pub upper: Vec<f64>,
    /// For each row.
    pub targets: Vec<f64>,
    /// For the solver's own choices.
    pub seed: u32,
    /// The nodes of the search after which it is to give up.
    pub max_nodes: Option<usize>,
    /// Whether it may simplify the program first.
    pub presolve: bool,
}

/// Takes a program and the seconds allowed. It returns a status, which is "Infeasible" for a no, and x.
pub type Solver<'a> = &'a (dyn Fn(&Program, f64) -> Result<(String, Vec<f64>)> + Sync);

/// The members of all possible edges, or a number above any that is affordable.
pub fn all_entries(problem: &Problem) -> u64 {
    let entries = problem.sizes.iter().map(|(k, _)| k as u64 * binomial(problem.n, k as u64, 1 << 24));
    entries.fold(0, u64::saturating_add)
}

/// One use of the solver.
#[derive(Clone, Copy)]
pub struct Exact<'a> {
    /// The solver.
    pub solver: Solver<'a>,
    /// Whether it counts its nodes; otherwise it runs until `control` ends it.
    pub bounded: bool,
    /// The call that it is part of.
    pub control: &'a Control<'a>,
}

impl Exact<'_> {
    /// Whether to start a program whose candidate edges have this many members in all.
    pub fn affords(&self, entries: u64) -> bool {
        entries <= if self.bounded { MAX_ENTRIES_BOUNDED } else { MAX_ENTRIES }
            && self.control.shortage(entries * BYTES_PER_ENTRY).is_none()
    }

    /// Chooses among all possible edges. Fails where there is no solution, or no answer.
    pub fn solve(&self, problem: &Problem, rng: &mut Rng) -> Result<Edges> {
        if !self.affords(all_entries(problem)) {
            let n = problem.n;
            return Err(Error::Undecided(format!(
                "{n} vertices have too many possible edges for the exact solver"
            )));
        }
        let sizes = problem.sizes.iter().map(|(k, _)| (k, binomial(problem.n, k as u64, u64::MAX))).collect();
        let all = Edges::gather(&sizes, &mut Work::new(self.control), |push| {
            sizes.iter().try_for_each(|(k, _)| each_subset(problem.n, k, &mut *push))
        })?;
        let chosen = self.choose(problem, all.iter().collect(), &[], false, rng)?;
        chosen.ok_or_else(|| infeasible(sizes.num_edges()))
    }

    /// The `fixed` edges and some `candidates` that solve the problem; `None` if that is impossible.
    ///
    /// With `downhill`, each vertex may be left with degrees that it has yet to pass on to the next one.
    pub fn choose(
        &self,
        problem: &Problem,
        mut candidates: Vec<&[u32]>,
        fixed: &[&[u32]],
        downhill: bool,
        rng: &mut Rng,
    ) -> Result<Option<Edges>> {
        let (n, sizes) = (problem.n as usize, &problem.sizes);
        // An edge has a one for each member, and one in the row that counts its size.
        let rows = |edge: &[u32]| {
            Vec::from_iter(edge.iter().map(|&v| v as usize).chain([n + sizes.class_of(edge.len())]))
        };
        let mut program = Program::new(by_rank(&problem.histogram).chain(sizes.iter().map(|class| class.1)));
        fixed.iter().flat_map(|edge| rows(edge)).for_each(|row| program.targets[row] -= 1.0);
        // The solver favours early columns, so their order lets each seed find its own solution.
        rng.shuffle(&mut candidates);
        candidates.iter().for_each(|edge| program.push(rows(edge).into_iter().map(|row| (row, 1.0)), 1.0));
        (1..n)
            .filter(|_| downhill)
            .for_each(|v| program.push([(v - 1, -1.0), (v, 1.0)].into_iter(), f64::INFINITY));
        let Some(x) = self.answer(program, !downhill, rng)? else { return Ok(None) };
        let chosen = candidates.iter().zip(x).filter(|pair| pair.1 == 1.0).map(|pair| pair.0);
        Edges::gather(sizes, &mut Work::new(self.control), |push| {
            fixed.iter().chain(chosen).copied().try_for_each(push)
        })
        .map(Some)
    }

    /// A checked solution; `None` if there is none. With `is_proof` that is confirmed.
    pub fn answer(&self, mut program: Program, is_proof: bool, rng: &mut Rng) -> Result<Option<Vec<f64>>> {
        program.max_nodes = self.bounded.then_some(NODES_TIMES_ENTRIES / program.rows.len().max(1));
        (program.seed, program.presolve) = (rng.below(i32::MAX as u64) as u32, true);

        let (mut status, mut x) = self.run(&program)?;
        if status == "Infeasible" && is_proof {
            // A no cannot be checked as a yes can, so a second search, on the program as it stands, must
            // agree.
            program.presolve = false;
            (status, x) = self.run(&program)?;
        }
        if status == "Infeasible" {
            return Ok(None);
        }
        if !program.is_solved_by(&mut x) {
            let why =
                if status == "Solution limit reached" { "it spent its budget of nodes" } else { &status };
            return Err(Error::Undecided(format!("the exact solver stopped without an answer ({why})")));
        }
        Ok(Some(x))
    }

    fn run(&self, program: &Program) -> Result<(String, Vec<f64>)> {
        self.control.check()?;
        let outcome = (self.solver)(program, self.control.seconds_left())?;
        self.control.check().map(|()| outcome)
    }
}

/// The proof that a program over all possible edges gives.
pub fn infeasible(edges: u64) -> Error {
    Error::NotGraphic(format!(
        "no choice among the {edges} possible edges gives these degrees: the integer program with one \
         variable per edge is infeasible (exhaustive search by HiGHS)"
    ))
}

impl Program {
    /// With no column yet.
    pub fn new(targets: impl Iterator<Item = u64>) -> Self {
        Self { starts: vec![0], targets: targets.map(|target| target as f64).collect(), ..Self::default() }
    }

    /// Adds a column of (row, value).
    pub fn push(&mut self, entries: impl Iterator<Item = (usize, f64)>, upper: f64) {
        for (row, value) in entries {
            self.rows.push(row as i32);
            self.values.push(value);
        }
        self.starts.push(self.rows.len() as i32);
        self.upper.push(upper);
    }

    /// Rounds `x`, which the solver found in floating point and with tolerances, and checks it exactly.
    fn is_solved_by(&self, x: &mut [f64]) -> bool {
        let mut reached = vec![0.0; self.targets.len()];
        for ((x, ends), upper) in x.iter_mut().zip(self.starts.windows(2)).zip(&self.upper) {
            *x = x.round().clamp(0.0, upper.min(1e12));
            (ends[0] as usize..ends[1] as usize)
                .for_each(|at| reached[self.rows[at] as usize] += *x * self.values[at]);
        }
        x.len() == self.upper.len() && reached == self.targets
    }
}

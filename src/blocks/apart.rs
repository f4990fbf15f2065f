//! The shuffle, with pools of their own for the edges that its blocks cannot repair.
//!
//! Edges of size 1 collide at a rate that does not fall with n, so their pool has one ball of a vertex at
//! most. Giant edges would all belong to the first block, which has too few partners for their loops, so they
//! are dealt from their own pool and trade with each other.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::cohorts::{Cohort, Spread, as_role, capped, divide, seats};
use super::joined::{Joined, Part};
use super::shuffle::Shuffle;
use super::{Blocks, Lister, Setting};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::base::work::Work;
use crate::model::degrees::runs;
use crate::model::edges::Rows;
use crate::model::problem::Problem;
use crate::model::sizes::Sizes;
use crate::permute::order::Order;
use crate::permute::owners::Owners;
use crate::permute::{Limbs, Permutation};
use crate::switch::repair::{Mend, Outcome, Repairer};

/// Two random edges of so many vertices, out of twice as many, are equal with a chance below 2⁻²⁰⁰⁰.
const GIANT: usize = 1024;

/// A block has at least so many giant edges, unless it is the only one.
const GIANTS_TOGETHER: u64 = 64;

/// The partners that a repeated member tries.
const TRIES: usize = 1 << 12;

/// The sampler for `problem`, if it has such edges and the vertices to fill them.
pub fn apart(problem: &Problem, setting: &Setting) -> Result<Option<Joined>> {
    let only =
        |is_such: fn(usize) -> bool| Sizes::from_iter(problem.sizes.iter().filter(|class| is_such(class.0)));
    let (singles, others, giants) = (only(|k| k == 1), only(|k| 1 < k && k < GIANT), only(|k| k >= GIANT));
    if others == problem.sizes || problem.max_degree() > u32::MAX.into() {
        return Ok(None);
    }
    let (rng, mut parts) = (&mut setting.seed.rng("apart", 0), Vec::new());
    let seats = seats(&problem.histogram, setting.order.clone(), rng).0;
    let mut left = Vec::from_iter(problem.runs().iter().map(|run| {
        let (first, count, degree) = (run.first as u32, run.count as u32, run.degree as u32);
        Cohort { first, count, copies: 1, group: 0, degree, balls: degree }
    }));
    // A vertex is in at most half of a block's giant edges, which leaves its loops somewhere to go.
    let cap = match giants.num_edges() {
        count if count < 2 * GIANTS_TOGETHER => count.div_ceil(2),
        _ => (giants.total() / (4 * giants.largest() as u64)).clamp(1, u32::MAX.into()),
    } as u32;
    for (sizes, law) in [(singles, (Spread::Once, 1)), (giants, (Spread::Random, cap))] {
        if sizes.total() == 0 {
            continue;
        }
        if capped(&left, law.1) < sizes.total() {
            return Ok(None);
        }
        let division = divide(&left, sizes.total(), law, rng);
        if sizes.largest() > 1 && capped(&division.given, 1) < 2 * sizes.largest() as u64 {
            return Ok(None);
        }
        parts.push(Part::of(Dealt::new(&division.given, &seats, sizes, setting)));
        left = division.kept;
    }
    if others.total() > 0 {
        left.sort_by_key(|cohort| std::cmp::Reverse(cohort.balls));
        let (role, setting) = (as_role(&left, &seats), Setting { order: Order::Ranked, ..setting.clone() });
        parts.push(Part {
            order: role.order,
            ..Part::of(Shuffle::new(runs(role.histogram), &others, setting)?)
        });
    }
    Ok(Some(Joined::new(parts, setting.isa)))
}

/// Edges that take consecutive positions of a shuffled pool, and that cannot be equal across blocks.
pub struct Dealt {
    sizes: Sizes,
    setting: Setting,
    owners: Owners,
    permutation: Permutation,
    num_blocks: u64,
}

impl Dealt {
    /// Edges of size 1 from cohorts with one ball each, or else giant ones.
    pub fn new(cohorts: &[Cohort], seats: &Order, sizes: Sizes, setting: &Setting) -> Self {
        let (role, seed) = (as_role(cohorts, seats), setting.seed.derive("dealt", sizes.largest() as u64));
        let together = if sizes.largest() == 1 { setting.block_edges } else { GIANTS_TOGETHER };
        Self {
            permutation: Permutation::new(sizes.total(), &mut seed.rng("pool", 0)),
            owners: Owners::new(runs(role.histogram)),
            setting: Setting { order: role.order, seed, ..setting.clone() },
            num_blocks: (sizes.num_edges() / together).max(1),
            sizes,
        }
    }

    /// The position of a block's first ball, and its sizes.
    fn edges(&self, block: u64) -> (u64, Sizes) {
        let start = |block: u64| {
            (u128::from(block) * u128::from(self.sizes.num_edges()) / u128::from(self.num_blocks)) as u64
        };
        (self.sizes.slice(0..start(block)).total(), self.sizes.slice(start(block)..start(block + 1)))
    }
}

/// Exchanges each repeated member for one of another edge, and returns the number of edges that had any.
///
/// The one repair copies both edges for a switch. Here an edge has thousands of loops, so each is held in a set.
fn untangle(edges: &mut [Rows], rng: &mut Rng, work: &mut Work) -> Result<u64> {
    let mut edges = Vec::from_iter(edges.iter_mut().flat_map(|rows| rows.members.chunks_exact_mut(rows.k)));
    let (mut sets, mut repeats) = (Vec::new(), Vec::new());
    for (edge, members) in edges.iter().enumerate() {
        work.spend(members.len())?;
        let mut set = FxHashSet::with_capacity_and_hasher(members.len(), Default::default());
        repeats.extend((0..members.len()).filter(|&at| !set.insert(members[at])).map(|at| (edge, at)));
        sets.push(set);
    }
    let found = repeats.chunk_by(|a, b| a.0 == b.0).count() as u64;
    let repeated = FxHashSet::from_iter(repeats.iter().map(|&(edge, at)| (edge, edges[edge][at])));
    for (edge, at) in repeats {
        for _ in 0..TRIES {
            work.spend(1)?;
            let other = rng.index(edges.len());
            let (place, given) = (rng.index(edges[other].len()), edges[edge][at]);
            let taken = edges[other][place];
            if !sets[edge].contains(&taken)
                && !sets[other].contains(&given)
                && !repeated.contains(&(other, taken))
            {
                (edges[edge][at], edges[other][place]) = (taken, given);
                sets[edge].insert(taken);
                sets[other].remove(&taken);
                sets[other].insert(given);
                break;
            }
        }
    }
    Ok(found)
}

impl Blocks for Dealt {
    fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    fn num_blocks(&self) -> u64 {
        self.num_blocks
    }

    fn lister(&self) -> Lister<'_> {
        let (&Setting { isa, mend, seed, ref order, .. }, mut balls) = (&self.setting, Vec::<u64>::new());
        Box::new(move |number, block, control| {
            let (mut first, sizes) = self.edges(number);
            block.0.iter_mut().for_each(Vec::clear);
            for (k, count) in sizes.iter() {
                let rows = &mut block.0[self.sizes.class_of(k)];
                balls.resize(k * count as usize, 0);
                rows.resize(balls.len(), 0);
                self.permutation.balls_from(isa, first, &mut balls, &mut Limbs::default());
                self.owners.vertices(isa, &balls, None, rows);
                first += balls.len() as u64;
                control.check()?;
            }
            let (mut edges, rng) = (block.rows(&self.sizes), &mut seed.rng("repair", number));
            let is_giant = sizes.largest() > 1 && mend != Mend::Nothing;
            let found = if is_giant { untangle(&mut edges, rng, &mut Work::new(control))? } else { 0 };
            for Rows { k, members, .. } in &mut edges {
                order.look_up(isa, members);
                members.chunks_exact_mut(*k).for_each(<[u32]>::sort_unstable);
            }
            let rest = if is_giant {
                Repairer::repair_all(&mut edges, mend, rng, control)?
            } else {
                Outcome::default()
            };
            Ok(Outcome { found: found.max(rest.found), ..rest })
        })
    }

    fn count(&self, block: u64, _: &Control) -> Result<Vec<u64>> {
        let mut counts = vec![0; self.sizes.iter().len()];
        self.edges(block).1.iter().for_each(|(k, count)| counts[self.sizes.class_of(k)] = count);
        Ok(counts)
    }

    /// A ball takes a quarter of the bytes that it would in a walk.
    fn most_balls(&self) -> u64 {
        self.edges(self.num_blocks - 1).1.total().div_ceil(4)
    }

    /// The last block has the largest edges.
    fn hardest(&self) -> Vec<Range<u64>> {
        Vec::from_iter(Some(self.num_blocks - 1..self.num_blocks))
    }
}

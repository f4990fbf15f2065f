//! A Markov chain on hypergraphs with fixed degrees and sizes, whose stationary law is uniform.
//!
//! It runs in rounds. Each gives the vertices fresh pseudorandom *priorities*, whose range is cut into
//! blocks, and sorts the edges by the first block that holds one of their vertices. Equal edges would share a
//! block, so each block can [`sweep`](super::sweep) its own edges, on any core and in cache. Neither the
//! priorities nor the cuts depend on the state, and no move takes an edge out of its block.

use super::sweep::{Sweeper, Turn};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::random::Seed;
use crate::model::edges::{Edges, Rows};
use crate::model::sizes::Sizes;
use crate::permute::Isa;
use crate::permute::scramble::{FACTORS, INVERSES};

/// The incidences of a block, whose tables then fit the second-level cache. Up to four times as many are one
/// block.
pub const BLOCK_BALLS: u64 = 1 << 14;

/// More blocks would make sorting slower than the larger blocks make the moves.
const MOST_BLOCKS: u64 = 2048;

/// Blocks are cut by so many leading bits of the priorities.
const CUT_BITS: u32 = 16;

/// A round of a small hypergraph has at least so many steps, which outweigh its set-up.
const LEAST_STEPS: u64 = 256;

/// The incidences of each role that a block expects at least.
const COMPANY: u64 = 64;

/// A trial sweeps at most so many blocks.
const TRIAL_BLOCKS: usize = 64;

/// A keyed bijection of 32-bit numbers.
#[derive(Clone, Copy)]
struct Priorities([u32; 2]);

impl Priorities {
    fn new(seed: Seed, round: u64) -> Self {
        let bits = seed.derive("priorities", round).0;
        Self([bits as u32, (bits >> 32) as u32])
    }

    #[inline(always)]
    fn of(self, vertex: u32) -> u32 {
        let x = (vertex ^ self.0[0]).wrapping_mul(FACTORS[0]);
        let x = (x ^ x >> 16).wrapping_add(self.0[1]).wrapping_mul(FACTORS[1]);
        x ^ x >> 16
    }

    #[inline(always)]
    fn vertex(self, priority: u32) -> u32 {
        let x = (priority ^ priority >> 16).wrapping_mul(INVERSES[1]).wrapping_sub(self.0[1]);
        (x ^ x >> 16).wrapping_mul(INVERSES[0]) ^ self.0[0]
    }
}

/// Turns priorities of one round into those of another, where `None` stands for the vertices themselves.
fn rekey(isa: Isa, members: &mut [u32], from: Option<Priorities>, to: Option<Priorities>) {
    isa.vectorized(
        #[inline(always)]
        move || match (from, to) {
            (Some(from), Some(to)) => {
                members.iter_mut().for_each(move |member| *member = to.of(from.vertex(*member)))
            }
            (Some(from), None) => members.iter_mut().for_each(move |member| *member = from.vertex(*member)),
            (None, Some(to)) => members.iter_mut().for_each(move |member| *member = to.of(*member)),
            (None, None) => {}
        },
    );
}

/// The edges as (class, size, members), in parts of about `step` members.
fn cut(edges: &Edges, step: usize) -> Vec<(usize, usize, &[u32])> {
    let classes = edges.classes().enumerate();
    classes
        .flat_map(|(class, (k, rows))| {
            rows.chunks(step.next_multiple_of(k)).map(move |rows| (class, k, rows))
        })
        .collect()
}

/// The chain for one list of sizes.
pub struct Chain {
    distinct: bool,
    isa: Isa,
    total: u64,
    /// The last priority of each block, and the block for the leading bits of a priority.
    limits: Vec<u32>,
    block_of: Vec<u16>,
}

impl Chain {
    /// With `distinct`, its states are simple; otherwise they are free of loops.
    pub fn new(sizes: &Sizes, distinct: bool, block_balls: u64, isa: Isa) -> Self {
        // A huge edge can only trade with the others of its block.
        let (total, width) = (sizes.total(), block_balls * (1 + sizes.largest() as u64 / BLOCK_BALLS));
        let blocks = if total <= 4 * width { 1 } else { (total / width).min(MOST_BLOCKS) };
        // Members trade within their role and block, so even the rarest role needs company in each.
        let roles = sizes
            .kinds()
            .flat_map(|(kind, _)| kind.roles.last())
            .max()
            .map_or(0, |&last| u16::from(last) + 1);
        let totals = (0..roles).map(|role| sizes.in_role(role as u8).total()).filter(|&total| total > 1);
        let blocks = totals.fold(blocks, |blocks, total| blocks.min(total / COMPANY.min(block_balls)).max(1));
        let (mut limits, mut block_of) = (Vec::new(), Vec::new());
        for block in 1..blocks {
            let later = |cell: u64| sizes.within(1.0 - cell as f64 / f64::from(1 << CUT_BITS), |k| k as f64);
            let wanted = total as f64 * (1.0 - block as f64 / blocks as f64);
            let end = crate::base::partition_point(block_of.len() as u64..1 << CUT_BITS, |cell| {
                later(cell) > wanted
            });
            if (block_of.len() as u64) < end && end < 1 << CUT_BITS {
                block_of.resize(end as usize, limits.len() as u16);
                limits.push(((end as u32) << (32 - CUT_BITS)) - 1);
            }
        }
        if blocks > 1 {
            block_of.resize(1 << CUT_BITS, limits.len() as u16);
        }
        limits.push(u32::MAX);
        Self { distinct, isa, total, limits, block_of }
    }

    /// Whether there are several blocks, and so many incidences would fill one.
    pub fn is_filled_by(&self, balls: u64) -> bool {
        self.limits.len() > 1 && balls >= self.total / self.limits.len() as u64
    }

    /// The steps of a round, which offers each incidence one switch.
    pub fn round_steps(&self) -> u64 {
        if self.limits.len() == 1 { (self.total / 2).max(LEAST_STEPS) } else { self.total / 2 }
    }

    /// Takes `steps` steps from `edges`, whose members it leaves unsorted, and returns how many changed them.
    ///
    /// `spare` has the same sizes. Progress is `progress` in all.
    pub fn run(
        &self,
        edges: &mut Edges,
        spare: &mut Edges,
        steps: u64,
        seed: Seed,
        progress: u64,
        control: &Control,
    ) -> Result<u64> {
        let (rounds, mut accepted) = (steps.div_ceil(self.round_steps()), 0);
        let priorities = |round: u64| (round < rounds).then(|| Priorities::new(seed, round));
        control.each(edges.pieces(), |rows| rekey(self.isa, rows.members, None, priorities(0)))?;
        let mut sweeper = Sweeper::default();
        for round in 0..rounds {
            let quota = self.round_steps().min(steps - round * self.round_steps());
            let (seed, keys) = (seed.derive("round", round), (priorities(round), priorities(round + 1)));
            let sweep = |sweeper: &mut Sweeper, (block, steps, mut rows): (usize, u64, Vec<Rows>)| {
                let turn = Turn {
                    limit: self.limits[block],
                    steps,
                    distinct: self.distinct,
                    is_whole: self.limits.len() == 1,
                };
                let accepted = sweeper.run(&mut rows, turn, self.isa, &mut seed.rng("block", block as u64));
                rows.iter_mut().for_each(|rows| rekey(self.isa, rows.members, keys.0, keys.1));
                Ok(accepted)
            };
            if self.limits.len() == 1 {
                control.check()?;
                accepted += sweep(&mut sweeper, (0, quota, edges.rows()))?;
            } else {
                let counts = self.sort(edges, spare, control)?;
                std::mem::swap(edges, spare);
                accepted += control
                    .map(self.blocks(edges, &counts, quota), Sweeper::default, sweep)?
                    .iter()
                    .sum::<u64>();
            }
            let share = |round: u64| (u128::from(progress) * u128::from(round) / u128::from(rounds)) as u64;
            control.advance(share(round + 1) - share(round));
        }
        Ok(accepted)
    }

    /// The share of steps that one round from `start` accepts, judged by some of the blocks if there are
    /// many.
    pub fn trial(&self, start: &Edges, seed: Seed, control: &Control) -> Result<f64> {
        let (every, keys) = (self.limits.len().div_ceil(TRIAL_BLOCKS), Priorities::new(seed, 0));
        let parts =
            control.map(cut(start, 1 << 18), Vec::new, |priorities: &mut Vec<u32>, (class, k, rows)| {
                rows.clone_into(priorities);
                rekey(self.isa, priorities, None, Some(keys));
                let mut kept = vec![Vec::new(); self.limits.len().div_ceil(every)];
                let tried = Vec::from_iter(
                    (0..self.limits.len()).map(|block| (block % every == 0).then_some(block / every)),
                );
                crate::with_size!(k, |k| for row in priorities.chunks_exact(k) {
                    let cell = row.iter().fold(u32::MAX, |a, &b| a.min(b)) >> (32 - CUT_BITS);
                    if let Some(place) =
                        tried[self.block_of.get(cell as usize).map_or(0, |&block| block.into())]
                    {
                        kept[place].extend_from_slice(row);
                    }
                });
                Ok((class, kept))
            })?;
        let tried = control.map(
            (0..self.limits.len()).step_by(every).collect(),
            Sweeper::default,
            |sweeper, block| {
                let classes = parts.chunk_by(|a, b| a.0 == b.0);
                let mut classes: Vec<_> = classes
                    .map(|parts| {
                        (
                            parts[0].0,
                            Vec::from_iter(parts.iter().flat_map(|part| &part.1[block / every]).copied()),
                        )
                    })
                    .collect();
                let mut rows: Vec<_> = classes
                    .iter_mut()
                    .map(|(class, members)| Rows::of(&start.sizes, *class, members))
                    .collect();
                let (balls, is_whole) =
                    (rows.iter().map(|rows| rows.members.len() as u64).sum::<u64>(), self.limits.len() == 1);
                let steps = if is_whole { self.round_steps().max(1 << 10) } else { balls / 2 };
                let turn = Turn { limit: self.limits[block], steps, distinct: self.distinct, is_whole };
                Ok((sweeper.run(&mut rows, turn, self.isa, &mut seed.rng("block", block as u64)), steps))
            },
        )?;
        let (accepted, steps) = tried.into_iter().fold((0, 0), |sums, one| (sums.0 + one.0, sums.1 + one.1));
        Ok(accepted as f64 / steps.max(1) as f64)
    }

    /// Each block's number, its share of the steps, and its edges.
    fn blocks<'a>(
        &self,
        edges: &'a mut Edges,
        counts: &[Vec<usize>],
        quota: u64,
    ) -> Vec<(usize, u64, Vec<Rows<'a>>)> {
        let (mut classes, mut balls, mut given) = (edges.rows(), 0, 0);
        let cut = |block: usize| {
            let parts = classes.iter_mut().zip(counts).filter(|(_, counts)| counts[block] > 0);
            let rows: Vec<_> = parts.map(|(rest, counts)| rest.take(counts[block])).collect();
            balls += rows.iter().map(|rows| rows.members.len() as u128).sum::<u128>();
            let reached = (u128::from(quota) * balls / u128::from(self.total)) as u64;
            (block, reached - std::mem::replace(&mut given, reached), rows)
        };
        (0..self.limits.len()).map(cut).collect()
    }

    /// Sorts each class into `sorted` by block, and returns the edges of each class and block.
    ///
    /// The sort is stable, so the number of threads does not show.
    fn sort(&self, edges: &Edges, sorted: &mut Edges, control: &Control) -> Result<Vec<Vec<usize>>> {
        let (blocks, table) = (self.limits.len(), &self.block_of[..1 << CUT_BITS]);
        let block = |row: &[u32]| {
            usize::from(table[(row.iter().fold(u32::MAX, |a, &b| a.min(b)) >> (32 - CUT_BITS)) as usize])
        };
        let step = (self.total as usize).div_ceil(4 * control.threads()).clamp(1 << 16, 1 << 24);
        let parts = cut(edges, step);
        let counts = control.map(
            parts.clone(),
            || (),
            |(), (_, k, rows)| {
                let mut counts = vec![0; blocks];
                crate::with_size!(k, |k| rows.chunks_exact(k).for_each(|row| counts[block(row)] += 1));
                Ok(counts)
            },
        )?;
        let mut places: Vec<Vec<&mut [u32]>> = parts.iter().map(|_| Vec::with_capacity(blocks)).collect();
        let mut sums = Vec::new();
        for mut class in sorted.rows() {
            let own = parts.partition_point(|part| part.0 < class.class)
                ..parts.partition_point(|part| part.0 <= class.class);
            for (block, part) in (0..blocks).flat_map(|block| own.clone().map(move |part| (block, part))) {
                let place = class.members.split_off_mut(..counts[part][block] * class.k);
                places[part].push(place.expect("counted above"));
            }
            sums.push(
                (0..blocks)
                    .map(|block| counts[own.clone()].iter().map(|counts| counts[block]).sum())
                    .collect(),
            );
        }
        control.map(
            parts.into_iter().zip(places).collect(),
            || (),
            |(), ((_, k, rows), mut places)| {
                crate::with_size!(k, |k| for row in rows.chunks_exact(k) {
                    let free = &mut places[block(row)];
                    crate::permute::prefetch(free, 32);
                    free.split_off_mut(..k).expect("counted above").copy_from_slice(row);
                });
                Ok(())
            },
        )?;
        Ok(sums)
    }
}

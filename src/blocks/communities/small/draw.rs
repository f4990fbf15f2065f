//! Drawing and repairing the edges of one small community, in a block's numbers. The draws are PROMISED.

use super::{ATTEMPTS, Community, Small};
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::random::{Rng, Seed};
use crate::model::edges::Rows;
use crate::model::membership::Composition;
use crate::switch::repair::{Mend, Outcome, Repairer};
use crate::switch::scope::{Place, Scope};

impl Small {
    /// Shuffles a community's balls into unsorted rows. `firsts` are the numbers of its first vertex and guest.
    pub(super) fn deal(
        &self,
        community: &Community,
        (mut vertex, mut guest): (u32, u32),
        edges: &mut [Rows],
        balls: &mut Vec<u32>,
        rng: &mut Rng,
    ) {
        // Writing a fixed number first spares most vertices a loop of unknown length.
        let (len, mut at) = (community.quota.inside() as usize, 0);
        balls.resize(balls.len().max(len + 8), 0);
        for cohort in &community.inner {
            for _ in 0..cohort.count {
                balls[at..at + 8].fill(vertex);
                if cohort.balls > 8 {
                    balls[at + 8..at + cohort.balls as usize].fill(vertex);
                }
                (at, vertex) = (at + cohort.balls as usize, vertex + 1);
            }
        }
        rng.shuffle_quickly(&mut balls[..len]);
        let mut balls = &balls[..len];
        for kinds in community.quota.edges.chunk_by(|a, b| a.0.size == b.0.size) {
            let mut free = &mut edges[edges.partition_point(|rows| rows.k < kinds[0].0.size)].members[..];
            for &(kind, count) in kinds {
                let (rows, count) = (
                    free.split_off_mut(..count as usize * kind.size).expect("counted before"),
                    count as usize,
                );
                for column in 0..kind.size {
                    let rows = rows.chunks_exact_mut(kind.size);
                    if column < kind.inside {
                        let own = balls.split_off(..count).expect("the pool holds what the plan takes");
                        rows.zip(own).for_each(|(row, &vertex)| row[column] = vertex);
                    } else {
                        rows.zip(guest..).for_each(|(row, guest)| row[column] = guest);
                        guest += count as u32;
                    }
                }
            }
        }
    }

    /// Mends the defects, all in these `classes`. If need be, guests move to other edges of the community.
    pub(super) fn repair(
        &self,
        edges: &mut [Rows],
        classes: impl Iterator<Item = usize>,
        guests: u32,
        repairer: &mut Repairer,
        rng: &mut Rng,
        control: &Control,
    ) -> Result<Outcome> {
        let scope = |keeps_plan| Belonging { composition: self.composition, guests, keeps_plan };
        let mut outcome = repairer.repair(
            edges,
            classes.map(|class| (class, 0)),
            (&scope(true), Mend::All),
            rng,
            control,
        )?;
        if outcome.left > 0 {
            let all = (0..edges.len()).map(|class| (class, 0));
            outcome.left = repairer.repair(edges, all, (&scope(false), Mend::All), rng, control)?.left;
        }
        Ok(outcome)
    }

    pub(super) fn common_seeds(&self, community: usize) -> impl Iterator<Item = Seed> {
        let seed = self.setting.seed.derive("any copy", community as u64);
        (0..ATTEMPTS.1).map(move |attempt| seed.derive("anew", attempt))
    }

    /// Whether one of the `seeds` gives the community sound edges.
    pub(super) fn redraw(
        &self,
        community: &Community,
        firsts: (u32, u32),
        edges: &mut [Rows],
        seeds: impl Iterator<Item = Seed>,
        repairer: &mut Repairer,
        control: &Control,
    ) -> Result<bool> {
        for mut rng in seeds.map(|seed| seed.rng("", 0)) {
            self.deal(community, firsts, edges, &mut Vec::new(), &mut rng);
            // Without the sizes that it lacks, the rows are the same in any block.
            let mut own = Vec::from_iter(
                edges.iter_mut().filter(|rows| rows.count() > 0).map(|rows| Rows::new(rows.k, rows.members)),
            );
            own.iter_mut()
                .for_each(|rows| rows.members.chunks_exact_mut(rows.k).for_each(<[u32]>::sort_unstable));
            let classes = 0..own.len();
            if self.repair(&mut own, classes, firsts.1, repairer, &mut rng, control)?.left == 0 {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// No other community has an edge that belongs to this one.
struct Belonging {
    composition: Composition,
    /// The numbers from here on are guests.
    guests: u32,
    /// Whether each edge also keeps its number of guests.
    keeps_plan: bool,
}

impl Scope for Belonging {
    fn are_alike(&self, one: u32, other: u32) -> bool {
        !self.keeps_plan || (one < self.guests) == (other < self.guests)
    }

    fn admits(&self, _: Place, edge: &[u32]) -> bool {
        edge[self.composition.needed(edge.len()) - 1] < self.guests
    }
}

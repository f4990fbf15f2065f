//! The communities that are listed whole, several to a block. The draws are PROMISED.
//!
//! A block numbers the vertices of its communities from 0, and then their places for guests. Each community is
//! shuffled and repaired in these numbers, so its success does not depend on who comes. Then the vertices take
//! their places, and guests trade where one came twice or made two edges equal.

mod draw;

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::graph;
use super::guests::Guests;
use super::plan::Quota;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::partition_point;
use crate::base::random::Seed;
use crate::blocks::cohorts::{Cohort, capped};
use crate::blocks::{Block, Blocks, Lister, Setting};
use crate::model::edges::{Edges, Rows};
use crate::model::membership::Composition;
use crate::model::sizes::Sizes;
use crate::permute::order::Order;
use crate::permute::rows::RowWriter;
use crate::permute::screen::Screen;
use crate::switch::repair::{Outcome, Repairer};
use crate::switch::scope::{Place, Scope};

/// A community that stays defective is drawn anew so many times, and then so many times as every copy would be.
const ATTEMPTS: (u64, u64) = (1, 3);

/// A community is tried before a stream begins if a vertex lies in more than one in so many of the edges that it
/// could lie in, unless it is so large that one shuffle of it is like another.
const SURE: (f64, u64) = (16.0, 1 << 12);

/// The copies of a group.
pub struct Community {
    pub quota: Quota,
    /// The balls for its edges, falling.
    pub inner: Vec<Cohort>,
    pub is_small_graph: bool,
    pub colour: usize,
    /// The first copy's first place for guests, among those of its colour.
    pub first_place: u64,
}

impl Community {
    fn copies(&self) -> u64 {
        self.inner[0].copies.into()
    }

    fn incidences(&self) -> u64 {
        self.quota.inside() + self.quota.guests()
    }

    fn may_fail(&self) -> bool {
        let (size, edges) = (capped(&self.inner, 1), &self.quota.edges);
        let ways = |&(kind, count): &(super::plan::Kind, u64)| match kind.inside < kind.size {
            true => count,
            false => crate::model::problem::binomial(size - 1, kind.size as u64 - 1, count),
        };
        let is_crowded = SURE.0 * f64::from(self.inner[0].balls) > edges.iter().map(ways).sum::<u64>() as f64;
        !self.is_small_graph && is_crowded && self.incidences() <= SURE.1
    }
}

/// Where a block begins.
struct Start {
    community: usize,
    copy: u64,
    /// The incidences of the blocks before it.
    before: u64,
}

/// The edges of small communities.
pub struct Small {
    sizes: Sizes,
    setting: Setting,
    composition: Composition,
    seats: Order,
    guests: Arc<Guests>,
    communities: Vec<Community>,
    /// One more than there are blocks.
    starts: Vec<Start>,
    writers: Vec<RowWriter>,
}

/// One copy of a community in a block.
struct Placed {
    community: usize,
    copy: u64,
    /// Its first vertex, and its first place for guests among the block's.
    first: u32,
    first_guest: u32,
}

/// One thread's memory, reused from block to block.
#[derive(Default)]
struct Workspace {
    placed: Vec<Placed>,
    /// The vertex of each number.
    vertices: Vec<u32>,
    balls: Vec<u32>,
    hashes: Vec<u32>,
    /// For each class, the row at which each community starts, and where the last one ends.
    rows: Vec<Vec<usize>>,
    screen: Screen,
    repairer: Repairer,
}

impl Small {
    /// Each of the `communities` has edges.
    pub fn new(
        communities: Vec<Community>,
        composition: Composition,
        seats: &Order,
        guests: &Arc<Guests>,
        setting: &Setting,
    ) -> Self {
        let (mut starts, mut before, room) = (Vec::<Start>::new(), 0, 2 * setting.block_edges);
        for (index, community) in communities.iter().enumerate() {
            let mut copy = 0;
            while copy < community.copies() {
                let is_open = |start: &&Start| {
                    before - start.before < room && communities[start.community].colour == community.colour
                };
                let filled = starts.last().filter(is_open).map(|start| before - start.before);
                starts.extend(filled.is_none().then_some(Start { community: index, copy, before }));
                let copies = (room - filled.unwrap_or(0))
                    .div_ceil(community.incidences())
                    .min(community.copies() - copy);
                (copy, before) = (copy + copies, before + copies * community.incidences());
            }
        }
        starts.push(Start { community: communities.len(), copy: 0, before });
        let edges = communities
            .iter()
            .flat_map(|own| own.quota.edges.iter().map(|(kind, count)| (kind.size, count * own.copies())));
        let sizes = Sizes::from_iter(edges);
        let writers = sizes.iter().map(|(k, _)| RowWriter::new(k)).collect();
        Self {
            sizes,
            setting: setting.clone(),
            composition,
            seats: seats.clone(),
            guests: guests.clone(),
            communities,
            starts,
            writers,
        }
    }

    /// The communities of a block, each with its copies there.
    fn copies(&self, block: u64) -> impl Iterator<Item = (usize, Range<u64>)> {
        let (start, end) = (&self.starts[block as usize], &self.starts[block as usize + 1]);
        (start.community..end.community + usize::from(end.copy > 0)).map(move |index| {
            let first = if index == start.community { start.copy } else { 0 };
            (index, first..if index == end.community { end.copy } else { self.communities[index].copies() })
        })
    }

    fn seed(&self, placed: &Placed) -> Seed {
        self.setting.seed.derive("", (placed.community as u64) << 32 | placed.copy)
    }

    /// Numbers a block's vertices and guests, makes room for its rows, and returns the number of the first guest.
    fn lay_out(&self, number: u64, block: &mut Block, space: &mut Workspace) -> u32 {
        let (Workspace { placed, vertices, rows, .. }, mut places) = (space, Vec::new());
        placed.clear();
        vertices.clear();
        rows.resize_with(block.0.len(), Vec::new);
        rows.iter_mut().for_each(|rows| *rows = vec![0]);
        for (index, copies) in self.copies(number) {
            let (Community { quota, inner, first_place, .. }, guests) =
                (&self.communities[index], self.communities[index].quota.guests());
            for copy in copies {
                placed.push(Placed {
                    community: index,
                    copy,
                    first: vertices.len() as u32,
                    first_guest: places.len() as u32,
                });
                for cohort in inner {
                    vertices
                        .extend((0..cohort.count).map(|at| cohort.first + at * cohort.copies + copy as u32));
                }
                places.extend(first_place + copy * guests..first_place + (copy + 1) * guests);
                rows.iter_mut().for_each(|rows| rows.push(rows[rows.len() - 1]));
                for &(kind, count) in &quota.edges {
                    rows[self.sizes.class_of(kind.size)][placed.len()] += count as usize;
                }
            }
        }
        self.seats.look_up(self.setting.isa, vertices);
        let inside = vertices.len();
        vertices.resize(inside + places.len(), 0);
        for (places, guests) in places.chunks(1 << 14).zip(vertices[inside..].chunks_mut(1 << 14)) {
            self.guests.draw(self.communities[placed[0].community].colour, places, guests);
        }
        for ((members, (k, _)), rows) in block.0.iter_mut().zip(self.sizes.iter()).zip(&*rows) {
            members.resize(k * rows[placed.len()], 0);
        }
        inside as u32
    }

    fn list(
        &self,
        number: u64,
        block: &mut Block,
        space: &mut Workspace,
        control: &Control,
    ) -> Result<Outcome> {
        let (guests, &Setting { isa, mend, .. }) = (self.lay_out(number, block, space), &self.setting);
        let Workspace { placed, vertices, balls, hashes, rows, screen, repairer } = space;
        let (mut is_shuffled, mut outcomes) = (false, Vec::new());
        for (at, own) in placed.iter().enumerate() {
            let (community, edges, rng) = (
                &self.communities[own.community],
                &mut self.rows_of(block, rows, at),
                &mut self.seed(own).rng("", 0),
            );
            if community.is_small_graph && graph::is_dense(&community.inner) {
                graph::build(&community.inner, own.first, edges[0].members, isa, rng, control)?;
            } else {
                self.deal(community, (own.first, guests + own.first_guest), edges, balls, rng);
                is_shuffled = true;
            }
        }
        let mut suspects = Vec::new();
        let mut sort =
            |block: &mut Block, change: &dyn Fn(&mut [u32]), seeks: bool, suspects: &mut Vec<Place>| {
                suspects.clear();
                for (class, (members, (k, _))) in block.0.iter_mut().zip(self.sizes.iter()).enumerate() {
                    control.check()?;
                    let mut suspect = |row: usize| suspects.push((class, row));
                    hashes.resize(members.len() / k, 0);
                    self.writers[class].sort(isa, members, change, seeks.then_some((hashes, &mut suspect)));
                    if seeks {
                        screen.repeats(hashes, suspect);
                    }
                }
                Result::Ok(())
            };
        if is_shuffled {
            sort(block, &|_| {}, true, &mut suspects)?;
        }
        let owned = suspects
            .iter()
            .map(|&(class, row)| (rows[class].partition_point(|&start| start <= row) - 1, class));
        let mut owned = Vec::from_iter(owned);
        owned.sort_unstable();
        owned.dedup();
        for classes in owned.chunk_by(|a, b| a.0 == b.0) {
            let (own, edges) = (&placed[classes[0].0], &mut self.rows_of(block, rows, classes[0].0));
            let (community, firsts, seed) =
                (&self.communities[own.community], (own.first, guests + own.first_guest), self.seed(own));
            let mut outcome = self.repair(
                edges,
                classes.iter().map(|own| own.1),
                guests,
                repairer,
                &mut seed.rng("", 1),
                control,
            )?;
            if outcome.left > 0 && community.is_small_graph {
                graph::build(
                    &community.inner,
                    own.first,
                    edges[0].members,
                    isa,
                    &mut seed.rng("", 2),
                    control,
                )?;
                outcome.left = 0;
            } else if outcome.left > 0 {
                let seeds = (0..ATTEMPTS.0)
                    .map(|attempt| seed.derive("anew", attempt))
                    .chain(self.common_seeds(own.community));
                outcome.left *= u64::from(!self.redraw(community, firsts, edges, seeds, repairer, control)?);
            }
            outcomes.push(outcome);
        }

        let rename =
            |numbers: &mut [u32]| numbers.iter_mut().for_each(|number| *number = vertices[*number as usize]);
        sort(block, &rename, vertices.len() > guests as usize, &mut suspects)?;
        if !suspects.is_empty() {
            let (scope, rng) = (
                Hosts(vertices[..guests as usize].iter().copied().collect()),
                &mut self.setting.seed.rng("guests trade", number),
            );
            outcomes.push(repairer.repair(
                &mut block.rows(&self.sizes),
                suspects,
                (&scope, mend),
                rng,
                control,
            )?);
        }
        Ok(outcomes.into_iter().sum())
    }

    fn rows_of<'a>(&self, block: &'a mut Block, rows: &[Vec<usize>], at: usize) -> Vec<Rows<'a>> {
        let classes = block.0.iter_mut().zip(self.sizes.iter()).zip(rows);
        classes
            .map(|((members, (k, _)), rows)| Rows::new(k, &mut members[rows[at] * k..rows[at + 1] * k]))
            .collect()
    }
}

impl Blocks for Small {
    fn sizes(&self) -> &Sizes {
        &self.sizes
    }

    fn num_blocks(&self) -> u64 {
        self.starts.len() as u64 - 1
    }

    fn lister(&self) -> Lister<'_> {
        let mut space = Workspace::default();
        Box::new(move |number, block, control| self.list(number, block, &mut space, control))
    }

    fn count(&self, block: u64, _: &Control) -> Result<Vec<u64>> {
        let mut counts = vec![0; self.writers.len()];
        for (index, copies) in self.copies(block) {
            for (kind, count) in &self.communities[index].quota.edges {
                counts[self.sizes.class_of(kind.size)] += count * (copies.end - copies.start);
            }
        }
        Ok(counts)
    }

    /// A ball takes less than half the bytes that it would in a walk.
    fn most_balls(&self) -> u64 {
        self.starts.windows(2).map(|ends| ends[1].before - ends[0].before).max().unwrap_or(0) / 2
    }

    /// The smallest communities are the densest, and the largest have the hubs.
    fn hardest(&self) -> Vec<Range<u64>> {
        let last = self.num_blocks() - 1;
        vec![0..last, last..last + 1]
    }

    fn vouches(&self, control: &Control) -> Result<bool> {
        let doubtful =
            Vec::from_iter((0..self.communities.len()).filter(|&index| self.communities[index].may_fail()));
        let found = control.map(doubtful, Repairer::default, |repairer, index| {
            let community = &self.communities[index];
            let mut edges = Edges::blank(
                &community.quota.edges.iter().map(|&(kind, count)| (kind.size, count)).collect(),
            )?;
            let firsts = (0, capped(&community.inner, 1) as u32);
            self.redraw(community, firsts, &mut edges.rows(), self.common_seeds(index), repairer, control)
        })?;
        Ok(!found.contains(&false))
    }

    fn chunk_start(&self, chunk: u64, chunks: u64) -> u64 {
        let before = (u128::from(chunk) * u128::from(self.sizes.total()) / u128::from(chunks)) as u64;
        partition_point(0..self.num_blocks(), |block| self.starts[block as usize].before < before)
    }
}

/// The vertices of a block's communities, which stay where they are. None of them is a guest in the block.
struct Hosts(FxHashSet<u32>);

impl Scope for Hosts {
    fn are_alike(&self, one: u32, other: u32) -> bool {
        !self.0.contains(&one) && !self.0.contains(&other)
    }
}

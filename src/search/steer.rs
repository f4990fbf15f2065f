//! Switches that bring the number of edges outside all communities to a target, and keep the hypergraph
//! simple.
//!
//! Each edge on the crowded side is some switches away from the other. A switch is made if it does not raise
//! the sum of the square roots of these distances, which lets edges that are nearly there go first.

use crate::base::error::{Result, try_vec};
use crate::base::random::Rng;
use crate::base::work::Work;
use crate::model::edges::Edges;
use crate::model::membership::Membership;
use crate::switch::edge_set::EdgeSet;
use crate::switch::substitute;

/// A pass tries so many switches for each incidence that is to move, and at least so many in all.
const TRIES_PER_BALL: usize = 4;
const LEAST_TRIES: usize = 1 << 16;

/// The search ends after so many passes that together close less than a 64th of the gap.
const PATIENCE: usize = 8;

/// The bytes that it takes for each incidence and for each edge.
pub const BYTES: (u64, u64) = (32, 40);

/// Returns the number of edges outside at the end, which is `target` unless the search stalled.
pub fn steer(
    edges: &mut Edges,
    membership: &Membership,
    target: u64,
    rng: &mut Rng,
    work: &mut Work,
) -> Result<u64> {
    let is_outside = |edge: &[u32]| membership.excess(edge.iter().copied()) == 0;
    let (mut offsets, mut outside) = (vec![0], 0);
    for edge in edges.iter() {
        work.spend(edge.len())?;
        offsets.push(offsets[offsets.len() - 1] + edge.len());
        outside += u64::from(is_outside(edge));
    }
    if outside == target {
        return Ok(target);
    }
    let label = |vertex: u32| membership.labels[vertex as usize] as usize;
    let mut starts = vec![0; membership.labels.iter().max().map_or(0, |&label| label as usize) + 3];
    edges.members.iter().for_each(|&vertex| starts[label(vertex) + 2] += 1);
    (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
    let (mut balls, mut held) = (try_vec((0, 0), edges.members.len())?, try_vec(0, edges.members.len())?);
    for (index, edge) in edges.iter().enumerate() {
        work.spend(edge.len())?;
        for (&vertex, held) in edge.iter().zip(&mut held[offsets[index]..]) {
            let next = &mut starts[label(vertex) + 1];
            (balls[*next], *held, *next) = ((vertex, index), *next, *next + 1);
        }
    }
    let (edges, gap, gathers) = (EdgeSet::of(edges, work)?, outside.abs_diff(target), outside > target);
    let (todo, scratch) = ((0..edges.size()).collect(), Default::default());
    let mut search =
        Steering { edges, membership, offsets, balls, held, starts, gathers, gap, todo, scratch };
    let (mut mark, mut patience) = (gap, PATIENCE);
    while search.gap > 0 && patience > 0 {
        search.pass(rng, work)?;
        (mark, patience) =
            if search.gap < mark - mark / 64 { (search.gap, PATIENCE) } else { (mark, patience - 1) };
    }
    Ok(if gathers { target + search.gap } else { target - search.gap })
}

/// The switches that `edge` is away from belonging to a community if the search `gathers`, and else to none.
/// With the `sizes` of the communities, those that could never hold it do not count.
pub(super) fn distance(
    edge: &[u32],
    membership: &Membership,
    gathers: bool,
    sizes: &[usize],
    labels: &mut Vec<u32>,
) -> usize {
    if !gathers {
        return membership.excess(edge.iter().copied());
    }
    labels.clear();
    labels.extend(edge.iter().map(|&vertex| membership.labels[vertex as usize]));
    labels.sort_unstable();
    let needed = membership.composition.needed(edge.len());
    let has_room = |same: &&[u32]| sizes.get(same[0] as usize).is_none_or(|&size| size >= needed);
    needed.saturating_sub(labels.chunk_by(u32::eq).filter(has_room).map(<[u32]>::len).max().unwrap_or(0))
}

/// 1024 times the square root.
pub(super) fn cost(distance: usize) -> usize {
    (distance << 20).isqrt()
}

struct Steering<'a> {
    edges: EdgeSet<'a>,
    membership: &'a Membership,
    /// The vertex and the edge of each ball, and where those of each community start.
    balls: Vec<(u32, usize)>,
    starts: Vec<usize>,
    /// Edge e has the balls `held[offsets[e]..offsets[e + 1]]`.
    held: Vec<usize>,
    offsets: Vec<usize>,
    /// Whether more edges must belong, or else fewer; and how many.
    gathers: bool,
    gap: u64,
    /// Among these are all edges on the crowded side.
    todo: Vec<usize>,
    scratch: [Vec<u32>; 3],
}

impl Steering<'_> {
    fn label(&self, ball: usize) -> usize {
        self.membership.labels[self.balls[ball].0 as usize] as usize
    }

    fn distance(&self, edge: &[u32], labels: &mut Vec<u32>) -> usize {
        distance(edge, self.membership, self.gathers, &[], labels)
    }

    fn pass(&mut self, rng: &mut Rng, work: &mut Work) -> Result<()> {
        let (mut todo, mut labels) = (std::mem::take(&mut self.todo), Vec::new());
        todo.sort_unstable();
        todo.dedup();
        todo.retain(|&edge| self.distance(self.edges.edge(edge), &mut labels) > 0);
        work.spend(todo.len())?;
        // The balls of these edges are the best partners. By their numbers they are sorted by community.
        let mut loose: Vec<usize> = todo
            .iter()
            .flat_map(|&edge| &self.held[self.offsets[edge]..self.offsets[edge + 1]])
            .copied()
            .collect();
        loose.sort_unstable();
        self.todo = todo;
        for _ in 0..(TRIES_PER_BALL * loose.len()).max(LEAST_TRIES.min(256 * self.balls.len())) {
            if self.gap == 0 || self.todo.is_empty() {
                break;
            }
            let edge = self.todo[rng.index(self.todo.len())];
            let balls = &self.held[self.offsets[edge]..self.offsets[edge + 1]];
            work.spend(balls.len())?;
            let (mut given, wanted) =
                (balls[rng.index(balls.len())], self.label(balls[rng.index(balls.len())]));
            let community = self.starts[wanted]..self.starts[wanted + 1];
            let near = loose.partition_point(|&ball| ball < community.start)
                ..loose.partition_point(|&ball| ball < community.end);
            let taken = match rng.below(4) {
                _ if !self.gathers => rng.index(self.balls.len()),
                0 | 1 if !near.is_empty() => loose[near.start + rng.index(near.len())],
                draw => {
                    // A switch within the community makes room where the wanted edge is present already.
                    if draw == 2 && self.label(given) == wanted {
                        given = community.start + rng.index(community.len());
                    }
                    community.start + rng.index(community.len())
                }
            };
            let mut scratch = std::mem::take(&mut self.scratch);
            self.switch(given, taken, &mut scratch);
            self.scratch = scratch;
        }
        Ok(())
    }

    fn switch(&mut self, given: usize, taken: usize, [first, second, labels]: &mut [Vec<u32>; 3]) {
        let ((u, one), (v, other)) = (self.balls[given], self.balls[taken]);
        let old = [self.edges.edge(one), self.edges.edge(other)];
        if !(substitute(old[0], u, v, first) && substitute(old[1], v, u, second)) {
            return;
        }
        let (before, after) = (
            old.map(|edge| self.distance(edge, labels)),
            [&*first, &*second].map(|edge| self.distance(edge, labels)),
        );
        let cost = |distances: [usize; 2]| distances.map(cost).iter().sum::<usize>();
        let crowded =
            |distances: [usize; 2]| distances.iter().filter(|&&distance| distance > 0).count() as u64;
        let Some(gap) = (self.gap + crowded(after)).checked_sub(crowded(before)) else { return };
        if cost(after) > cost(before)
            || first == second
            || self.edges.contains(first)
            || self.edges.contains(second)
        {
            return;
        }
        self.gap = gap;
        for (side, (edge, members, gone, come)) in
            [(one, first, given, taken), (other, second, taken, given)].into_iter().enumerate()
        {
            self.edges.replace(edge, members);
            self.balls[come].1 = edge;
            let held = &mut self.held[self.offsets[edge]..self.offsets[edge + 1]];
            *held.iter_mut().find(|ball| **ball == gone).expect("the edge held it") = come;
            self.todo.extend((before[side] == 0 && after[side] > 0).then_some(edge));
        }
    }
}

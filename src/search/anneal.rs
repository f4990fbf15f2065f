//! The last resort for a small hypergraph whose mixing [steering](super::steer) did not reach: the same switches,
//! now and then uphill, and exchanges of seats where the communities are ours to choose.

use super::steer::{cost, distance};
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::base::work::Work;
use crate::model::edges::Edges;
use crate::model::membership::Membership;
use crate::switch::edge_set::EdgeSet;
use crate::switch::substitute;

/// The most incidences for which it is worth a try.
pub const LARGEST: u64 = 1 << 15;

/// Each cooling takes twice the moves of the one before, from so many for each incidence on, up to the second number.
const COOLING: (usize, usize) = (64, 1 << 20);

/// The moves in all: for each incidence, and at most.
const MOVES: (usize, usize) = (1 << 16, 1 << 24);

/// Where a cooling starts and ends, in units of [`cost`], which is 1024 for one switch.
const HEAT: (f64, f64) = (240.0, 70.0);

/// Returns the number of edges outside at the end, which is `target`, or else the nearest that it met.
pub fn anneal(
    edges: &mut Edges,
    membership: &mut Membership,
    may_reseat: bool,
    target: u64,
    rng: &mut Rng,
    work: &mut Work,
) -> Result<u64> {
    // Meanwhile the edges hold seats, which stay in their communities.
    let mut seated = Vec::from_iter(0..membership.labels.len() as u32);
    let reached = on_seats(edges, membership, may_reseat.then_some(&mut seated[..]), target, rng, work)?;
    for rows in edges.rows() {
        rows.members.iter_mut().for_each(|seat| *seat = seated[*seat as usize]);
        rows.members.chunks_exact_mut(rows.k).for_each(<[u32]>::sort_unstable);
    }
    let labels = membership.labels.clone();
    seated.into_iter().zip(labels).for_each(|(vertex, label)| membership.labels[vertex as usize] = label);
    Ok(reached)
}

/// `seated` has the vertex on each seat. Two vertices change seats by passing on the difference of their degrees.
fn on_seats(
    edges: &mut Edges,
    membership: &Membership,
    mut seated: Option<&mut [u32]>,
    target: u64,
    rng: &mut Rng,
    work: &mut Work,
) -> Result<u64> {
    let mut outside = edges.iter().filter(|edge| membership.excess(edge.iter().copied()) == 0).count() as u64;
    let (balls, n, mut edges) = (edges.members.len(), membership.labels.len(), EdgeSet::of(edges, work)?);
    let (mut incident, mut nearest) = (edges.incidence(n, work)?, outside);
    // Each change is an edge, the seat that it loses, and the one that it gains.
    let (mut changes, mut new, mut labels) = (Vec::new(), Vec::<Vec<u32>>::new(), Vec::new());
    let mut sizes = vec![0; membership.labels.iter().max().map_or(0, |&last| last as usize + 1)];
    membership.labels.iter().for_each(|&label| sizes[label as usize] += 1);
    let lengths = std::iter::successors(Some(COOLING.0 * balls), |moves| Some(COOLING.1.min(2 * moves)));
    let mut left = MOVES.1.min(MOVES.0 * balls);
    for moves in lengths.take_while(|&moves| left.checked_sub(moves).map(|rest| left = rest).is_some()) {
        for done in 0..moves {
            if outside == target {
                return Ok(target);
            }
            let (gathers, mut before, mut after) = (outside > target, [0; 2], [0; 2]);
            let mut distance = |edge: &[u32]| distance(edge, membership, gathers, &sizes, &mut labels);
            // Edges on the crowded side are preferred.
            let drawn = std::iter::repeat_with(|| rng.index(edges.size())).take(done % 8);
            let crowded = drawn.into_iter().find(|&edge| distance(edges.edge(edge)) > 0);
            let (one, other) = (crowded.unwrap_or_else(|| rng.index(edges.size())), rng.index(edges.size()));
            let [u, mut v] = [one, other].map(|edge| edges.edge(edge)[rng.index(edges.edge(edge).len())]);
            let reseats = seated.is_some() && rng.below(3) == 0;
            changes.clear();
            if reseats {
                v = rng.index(n) as u32;
                let (own, theirs) = (incident[u as usize].len(), incident[v as usize].len());
                let ((from, to), own) = (if own > theirs { (u, v) } else { (v, u) }, own.abs_diff(theirs));
                let movable = &mut incident[from as usize];
                if own == 0 || (own > 2 && rng.index(own) > 0) {
                    continue;
                }
                rng.shuffle(movable);
                movable.sort_by_key(|&edge| edge != one);
                let lacking = movable.iter().filter(|&&edge| !edges.edge(edge).contains(&to));
                changes.extend(lacking.take(own).map(|&edge| (edge, from, to)));
            } else {
                changes.extend([(one, u, v), (other, v, u)]);
            }
            work.spend(changes.len())?;
            new.resize_with(new.len().max(changes.len()), Vec::new);
            let new = &mut new[..changes.len()];
            if !changes
                .iter()
                .zip(&mut *new)
                .all(|(&(edge, from, to), new)| substitute(edges.edge(edge), from, to, new))
            {
                continue;
            }
            for (&(edge, ..), new) in changes.iter().zip(&*new) {
                for (sums, distance) in
                    [(&mut before, distance(edges.edge(edge))), (&mut after, distance(new))]
                {
                    *sums = [sums[0] + cost(distance), sums[1] + usize::from(distance > 0)];
                }
            }
            let heat = HEAT.0 + (HEAT.1 - HEAT.0) * done as f64 / moves as f64;
            let is_too_steep =
                after[0] > before[0] && rng.unit() >= libm::exp((before[0] as f64 - after[0] as f64) / heat);
            if is_too_steep || (!reseats && new[0] == new[1]) || new.iter().any(|edge| edges.contains(edge)) {
                continue;
            }
            for (&(edge, from, to), new) in changes.iter().zip(&*new) {
                edges.replace(edge, new);
                incident[from as usize].retain(|&own| own != edge);
                incident[to as usize].push(edge);
            }
            if let Some(seated) = seated.as_mut().filter(|_| reseats) {
                seated.swap(u as usize, v as usize);
            }
            let [gone, come] = if gathers { [before[1], after[1]] } else { [after[1], before[1]] };
            outside = outside + come as u64 - gone as u64;
            nearest = std::cmp::min_by_key(nearest, outside, |count| count.abs_diff(target));
        }
    }
    Ok(nearest)
}

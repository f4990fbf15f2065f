//! Searches for dense or skewed degrees with roles. Members are vertices here, and not ranks.
//!
//! The edges stay sound and keep their kinds, while the degrees are wrong. A vertex with too many edges in a
//! role gives its place in one to a vertex with too few. Where none can, the errors wander.

use super::solver::{Exact, Program};
use crate::base::error::{Error, Result};
use crate::base::random::Rng;
use crate::base::work::Work;
use crate::model::edges::Edges;
use crate::model::kind::Kind;
use crate::model::problem::{binomial, each_subset};
use crate::model::sizes::Sizes;
use crate::switch::edge_set::EdgeSet;

/// After so many moves that close no error, a random one opens another way.
const PATIENCE: u64 = 64;

/// A role's (vertex, degree) pairs, by rising vertex.
pub type Listed = Vec<(u32, u64)>;

/// A *seat* is a vertex in a role. Those of all roles are numbered in turn.
struct Seats<'a> {
    roles: &'a [Listed],
    firsts: Vec<usize>,
}

impl<'a> Seats<'a> {
    fn new(roles: &'a [Listed]) -> Self {
        let mut firsts = vec![0];
        roles.iter().for_each(|role| firsts.push(firsts[firsts.len() - 1] + role.len()));
        Self { roles, firsts }
    }

    fn of(&self, role: u8, vertex: u32) -> usize {
        self.firsts[usize::from(role)] + self.roles[usize::from(role)].partition_point(|own| own.0 < vertex)
    }

    fn role(&self, seat: usize) -> u8 {
        (self.firsts.partition_point(|&first| first <= seat) - 1) as u8
    }

    fn vertex(&self, role: u8, seat: usize) -> u32 {
        self.roles[usize::from(role)][seat - self.firsts[usize::from(role)]].0
    }

    fn any(&self, role: u8, rng: &mut Rng) -> usize {
        self.firsts[usize::from(role)] + rng.index(self.roles[usize::from(role)].len())
    }

    fn degrees(&self) -> impl Iterator<Item = u64> {
        self.roles.iter().flatten().map(|seat| seat.1)
    }
}

/// Turns `edges`, which have the right kinds, into sound ones with these degrees; false once out of work.
pub fn moves(
    edges: &mut Edges,
    roles: &[Listed],
    distinct: bool,
    rng: &mut Rng,
    work: &mut Work,
) -> Result<bool> {
    let (seats, sizes, mut moved) = (Seats::new(roles), edges.sizes.clone(), Vec::new());
    let kinds = Vec::from_iter(sizes.kinds().map(|class| class.0));
    let redraw = |class: usize, edge: &mut [u32], work: &mut Work| {
        let (kind, any) = (kinds[class], rng.index(edge.len()));
        // Now and then another member must make way for the one that is repeated.
        let place =
            kind.repeat(edge, any).filter(|_| rng.below(8) > 0).map_or(any, |places| places[rng.index(2)]);
        let role = kind.roles[place];
        if kind.substitute(edge, place, seats.vertex(role, seats.any(role, rng)), &mut moved) {
            edge.copy_from_slice(&moved);
        }
        !work.is_spent()
    };
    let Some(edges) = EdgeSet::mended(edges, distinct, work, redraw)? else { return Ok(false) };
    let mut excess = Vec::from_iter(seats.degrees().map(|degree| -(degree as i64)));
    let (mut incident, mut slots) = (vec![Vec::new(); excess.len()], vec![Vec::new(); roles.len()]);
    for index in 0..edges.size() {
        work.spend(edges.edge(index).len())?;
        for (place, (&role, &vertex)) in
            kinds[edges.class_of(index)].roles.iter().zip(edges.edge(index)).enumerate()
        {
            excess[seats.of(role, vertex)] += 1;
            incident[seats.of(role, vertex)].push(index);
            slots[usize::from(role)].push((index, place));
        }
    }
    let wrong = vec![[Vec::new(), Vec::new()]; roles.len()];
    let mut search = Moves { edges, kinds, seats, incident, slots, excess, wrong, errors: 0, moved };
    for seat in 0..search.excess.len() {
        let excess = std::mem::take(&mut search.excess[seat]);
        (0..excess.abs()).for_each(|_| search.add(seat, excess.signum()));
    }
    search.run(rng, work)
}

struct Moves<'a, 'b> {
    edges: EdgeSet<'b>,
    kinds: Vec<&'a Kind>,
    seats: Seats<'a>,
    /// The edges of each seat, and the (edge, place) of each role.
    incident: Vec<Vec<usize>>,
    slots: Vec<Vec<(usize, usize)>>,
    /// Each seat's degree, less the one it should have; and the sum of those that are positive.
    excess: Vec<i64>,
    errors: u64,
    /// For each role, all seats with too few edges and all with too many, among some that no longer have.
    wrong: Vec<[Vec<usize>; 2]>,
    moved: Vec<u32>,
}

impl Moves<'_, '_> {
    fn run(&mut self, rng: &mut Rng, work: &mut Work) -> Result<bool> {
        let (mut least, mut idle) = (self.errors, 0);
        let used = Vec::from_iter(
            (0..=u8::MAX).zip(&self.slots).filter(|role| !role.1.is_empty()).map(|role| role.0),
        );
        while self.errors > 0 && !work.is_spent() {
            work.spend(1)?;
            let role = used[rng.index(used.len())];
            let (is_stuck, before) = (idle > PATIENCE && self.errors <= least + 1, self.errors);
            let (taker, giver) = match (self.draw(role, false, rng), self.draw(role, true, rng), rng.below(4))
            {
                _ if is_stuck => (Some(self.seats.any(role, rng)), None),
                (None, ..) => continue,
                (taker, _, 0) => (taker, None),
                (_, giver, 1) => (Some(self.seats.any(role, rng)), giver),
                (taker, giver, _) => (taker, giver),
            };
            // By incidence, so that errors wander to where there is most choice.
            let giver = giver.unwrap_or_else(|| {
                let (index, place) =
                    self.slots[usize::from(role)][rng.index(self.slots[usize::from(role)].len())];
                self.seats.of(role, self.edges.edge(index)[place])
            });
            let has_moved = self.pass(role, giver, taker.expect("there is one"), rng, work)?;
            idle = if self.errors < before || (is_stuck && has_moved) { 0 } else { idle + 1 };
            least = least.min(self.errors);
        }
        Ok(self.errors == 0)
    }

    /// A seat of this role that has too many edges, or too few.
    fn draw(&mut self, role: u8, has_more: bool, rng: &mut Rng) -> Option<usize> {
        let seats = &mut self.wrong[usize::from(role)][usize::from(has_more)];
        while !seats.is_empty() {
            let at = rng.index(seats.len());
            if self.excess[seats[at]].signum() == if has_more { 1 } else { -1 } {
                return Some(seats[at]);
            }
            seats.swap_remove(at);
        }
        None
    }

    fn add(&mut self, seat: usize, change: i64) {
        let before = self.excess[seat];
        self.excess[seat] += change;
        self.errors = self.errors + self.excess[seat].max(0) as u64 - before.max(0) as u64;
        if before == 0 {
            self.wrong[usize::from(self.seats.role(seat))][usize::from(change > 0)].push(seat);
        }
    }

    /// Passes a place on, if a random edge of `giver` allows it.
    fn pass(&mut self, role: u8, giver: usize, taker: usize, rng: &mut Rng, work: &mut Work) -> Result<bool> {
        let at = rng.index(self.incident[giver].len());
        let (index, old) = (self.incident[giver][at], self.seats.vertex(role, giver));
        let (class, edge) = (self.edges.class_of(index), self.edges.edge(index));
        let places = self.kinds[class].places(role);
        let place = places.start + edge[places].partition_point(|&vertex| vertex < old);
        work.spend(edge.len() / 16)?;
        let is_possible =
            self.kinds[class].substitute(edge, place, self.seats.vertex(role, taker), &mut self.moved)
                && !self.edges.class_contains(class, &self.moved);
        if is_possible {
            self.edges.replace(index, &self.moved);
            self.incident[giver].swap_remove(at);
            self.incident[taker].push(index);
            self.add(giver, -1);
            self.add(taker, 1);
        }
        Ok(is_possible)
    }
}

/// Lets the solver choose among all possible edges. Fails where there is no solution, or no answer.
pub fn solve(exact: Exact, sizes: &Sizes, roles: &[Listed], distinct: bool, rng: &mut Rng) -> Result<Edges> {
    let entries = |(kind, _): (&Kind, u64)| {
        let ways = |(role, places): &(u8, std::ops::Range<usize>)| {
            binomial(roles[usize::from(*role)].len() as u64, places.len() as u64, 1 << 24)
        };
        kind.parts.iter().map(ways).fold(kind.roles.len() as u64, u64::saturating_mul)
    };
    if !exact.affords(sizes.kinds().map(entries).fold(0, u64::saturating_add)) {
        return Err(Error::Undecided("there are too many possible edges for the exact solver".into()));
    }
    let (seats, mut candidates) = (Seats::new(roles), Vec::new());
    for (class, (kind, _)) in sizes.kinds().enumerate() {
        let mut edges = vec![Vec::new()];
        for (role, places) in &kind.parts {
            let (own, starts) = (&roles[usize::from(*role)], std::mem::take(&mut edges));
            each_subset(own.len() as u64, places.len(), |subset| {
                let chosen = subset.iter().map(|&at| own[at as usize].0);
                edges.extend(
                    starts.iter().map(|start| Vec::from_iter(start.iter().copied().chain(chosen.clone()))),
                );
                exact.control.check()
            })?;
        }
        candidates.extend(
            edges.into_iter().filter(|edge| kind.repeat(edge, 0).is_none()).map(|edge| (class, edge)),
        );
    }
    rng.shuffle(&mut candidates);
    let mut program = Program::new(seats.degrees().chain(sizes.iter().map(|class| class.1)));
    for (class, edge) in &candidates {
        let roles = &sizes.kind(*class).expect("the sizes have kinds").roles;
        let rows = roles.iter().zip(edge).map(|(&role, &vertex)| seats.of(role, vertex));
        let most = if distinct { 1 } else { sizes.run(*class).1 };
        program
            .push(rows.chain([seats.firsts[seats.roles.len()] + class]).map(|row| (row, 1.0)), most as f64);
    }
    let counts = if candidates.is_empty() { None } else { exact.answer(program, true, rng)? };
    let counts = counts.ok_or_else(|| super::solver::infeasible(candidates.len() as u64))?;
    let mut chosen = Vec::from_iter(candidates.into_iter().zip(counts));
    chosen.sort_by_key(|((class, _), _)| *class);
    let members = chosen.into_iter().flat_map(|((_, edge), count)| edge.repeat(count as usize)).collect();
    Ok(Edges { sizes: sizes.clone(), members })
}

//! How many edges of each kind belong to each community.
//!
//! The edges outside are spread over the sizes in proportion. Each community then takes the same share of its
//! balls, and of each kind, as far as it has room. What no community has room for stays outside.

use super::Groups;
use crate::base::control::Control;
use crate::base::error::{Result, grouped};
use crate::base::memory::zeros;
use crate::base::random::{Rng, Seed};
use crate::base::work::Work;
use crate::model::membership::Composition;
use crate::model::problem::binomial;
use crate::model::sizes::Sizes;

/// How full a community may get: a vertex in this share of the edges that it could be in, and this share of
/// the possible edges present. The first with room enough is taken, since switches need some freedom.
const FULLNESS: [f64; 4] = [0.35, 0.6, 0.9, f64::INFINITY];

/// The edges that are added and removed in turn to use a community's balls exactly.
const ADJUSTMENTS: usize = 4096;

/// Edges of one size with equally many vertices in their community.
#[derive(Clone, Copy)]
pub struct Kind {
    /// The class of the size.
    pub class: usize,
    pub size: usize,
    pub inside: usize,
}

/// The numbers of edges.
pub struct Plan {
    kinds: Vec<Kind>,
    /// For each community and kind.
    counts: Vec<u32>,
    /// For each community, the most balls that one vertex gives to its pool.
    pub caps: Vec<u32>,
    /// The edges that belong to no community.
    pub outside: Sizes,
}

/// Whole numbers in proportion to `weights` that sum to `total`.
fn apportion(total: u64, weights: impl Iterator<Item = f64> + Clone) -> impl Iterator<Item = u64> {
    let (sum, mut so_far, mut given) = (weights.clone().sum::<f64>(), 0.0, 0);
    weights.map(move |weight| {
        so_far += weight;
        let reached = if sum > 0.0 { ((total as f64 * (so_far / sum) + 0.5) as u64).min(total) } else { 0 };
        reached - std::mem::replace(&mut given, reached)
    })
}

impl Plan {
    /// Aims at `outside` edges that belong to no community.
    pub fn new(
        groups: &Groups,
        sizes: &Sizes,
        composition: Composition,
        outside: u64,
        seed: Seed,
        control: &Control,
    ) -> Result<Self> {
        let largest = groups.degrees().next_back().map_or(0, <[u32]>::len);
        // An edge that is too large for every community is outside, and one that is too small to avoid them
        // is not.
        let is_forced = |k: usize| composition.needed(k) > largest;
        let is_free = |k: usize| !is_forced(k) && k.div_ceil(groups.len()) < composition.needed(k);
        let forced: u64 = sizes.iter().filter(|class| is_forced(class.0)).map(|class| class.1).sum();
        let free = sizes.iter().map(|(k, count)| if is_free(k) { count as f64 } else { 0.0 });
        let (mut kinds, mut wanted, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for ((class, (size, count)), share) in
            sizes.iter().enumerate().zip(apportion(outside.saturating_sub(forced), free))
        {
            let outside = if is_forced(size) { count } else { share.min(count) };
            let insides = composition.needed(size)..=size.min(largest);
            let counts = apportion(count - outside, insides.clone().map(|inside| composition.weight(inside)));
            for (inside, count) in insides.zip(counts).filter(|pair| pair.1 > 0) {
                kinds.push(Kind { class, size, inside });
                wanted.push(count);
            }
            others.push((size, outside));
        }
        let what = || {
            format!("planning {} kinds of edge for {} communities", kinds.len(), grouped(groups.len() as u64))
        };
        control.require_memory(
            4 * (kinds.len() * groups.len()) as u64,
            what,
            "use fewer sizes or communities",
        )?;

        let (work, rng) = (&mut Work::new(control), &mut seed.rng("plan", 0));
        let volumes: Vec<u64> =
            groups.degrees().map(|degrees| degrees.iter().map(|&d| u64::from(d)).sum()).collect();
        let mut best: Option<(u64, Self)> = None;
        for fullness in FULLNESS {
            let mut dealer =
                Dealer { kinds: &kinds, left: wanted.clone(), fullness, limits: Vec::new(), rng };
            let (counts, caps) = dealer.deal(groups, &volumes, work)?;
            let left = kinds.iter().map(|kind| kind.size).zip(dealer.left.iter().copied());
            let (missed, outside) = (dealer.left.iter().sum(), left.chain(others.iter().copied()).collect());
            if best.as_ref().is_none_or(|best| missed < best.0) {
                best = Some((missed, Self { kinds: kinds.clone(), counts, caps, outside }));
            }
            if missed == 0 {
                break;
            }
        }
        Ok(best.expect("one was tried").1)
    }

    /// The kinds of a community's edges, by rising size, with their numbers.
    pub fn edges_of(&self, community: usize) -> impl Iterator<Item = (Kind, usize)> {
        let counts = &self.counts[community * self.kinds.len()..];
        self.kinds.iter().zip(counts).map(|(&kind, &count)| (kind, count as usize))
    }
}

/// Deals the edges to the communities, from the smallest on, so that the largest take what the others cannot.
struct Dealer<'a> {
    kinds: &'a [Kind],
    /// For each kind, the edges not yet dealt, and the most that the current community can hold.
    left: Vec<u64>,
    limits: Vec<u64>,
    fullness: f64,
    rng: &'a mut Rng,
}

impl Dealer<'_> {
    fn balls_left(&self) -> u64 {
        self.kinds.iter().zip(&self.left).map(|(kind, left)| kind.inside as u64 * left).sum()
    }

    /// The counts and the caps.
    fn deal(&mut self, groups: &Groups, volumes: &[u64], work: &mut Work) -> Result<(Vec<u32>, Vec<u32>)> {
        let (needed, total) = (self.balls_left(), volumes.iter().sum::<u64>());
        let (mut caps, mut rooms, mut last_size) = (Vec::new(), Vec::new(), (0, Vec::new()));
        for (degrees, &volume) in groups.degrees().zip(volumes) {
            work.spend(self.kinds.len())?;
            if last_size.0 != degrees.len() {
                let through_one = |kind: &Kind| self.ways(kind, degrees.len() - 1, kind.inside - 1);
                last_size = (degrees.len(), self.kinds.iter().map(through_one).collect());
            }
            let edges = self.left.iter().map(|&left| left as f64 * volume as f64 / total as f64);
            let could_be_in: f64 = edges.zip(&last_size.1).map(|(edges, &ways)| edges.min(ways)).sum();
            let cap = if self.fullness.is_finite() { (self.fullness * could_be_in) as u32 } else { u32::MAX }
                .max(1);
            let above: u64 = degrees.iter().take_while(|&&d| d > cap).map(|&d| u64::from(d - cap)).sum();
            caps.push(cap);
            rooms.push(volume - above);
        }
        // The share of its balls that each community gives, unless it lacks the room.
        let at = |share: f64| {
            rooms.iter().zip(volumes).map(move |(&room, &v)| (share * v as f64).min(room as f64))
        };
        let mut share = needed as f64 / total as f64;
        for _ in 0..32 {
            let reached: f64 = at(share).sum();
            if reached + 0.5 >= needed as f64 || share >= 1.0 {
                break;
            }
            work.spend(rooms.len())?;
            share = (share * needed as f64 / reached).min(1.0);
        }

        let mut counts = zeros::<u32>(self.kinds.len() * groups.len())?;
        let (mut planned, mut room_left) = (at(share).sum::<f64>(), rooms.iter().sum::<u64>());
        let widest = self.kinds.iter().map(|kind| kind.inside as u64).max().unwrap_or(0);
        let rows = counts.chunks_mut(self.kinds.len().max(1)).zip(groups.degrees());
        for (community, ((counts, degrees), part)) in rows.zip(at(share)).enumerate() {
            let (room, left, later) =
                (rooms[community], self.balls_left(), (groups.len() - community) as u64);
            let target =
                if later == 1 { left } else { (left as f64 * (part / planned.max(part)) + 0.5) as u64 };
            // Where the later communities have little to spare, no ball of this one may be wasted.
            let is_tight = room_left < left + widest * later;
            (planned, room_left) = (planned - part, room_left - room);
            let least = left.saturating_sub(room_left).min(room);
            self.set_limits(degrees.len(), counts);
            self.fill(counts, target.clamp(least, room), room, is_tight, work)?;
        }
        for (community, counts) in counts.chunks_mut(self.kinds.len().max(1)).enumerate().rev() {
            if self.left.iter().all(|&left| left == 0) {
                break;
            }
            self.set_limits(groups.range(community).len(), counts);
            self.fill(counts, rooms[community], rooms[community], false, work)?;
        }
        Ok((counts, caps))
    }

    /// The distinct edges of a kind whose inside is `taken` of `size` vertices. Guests make them countless.
    fn ways(&self, kind: &Kind, size: usize, taken: usize) -> f64 {
        let ways = binomial(size as u64, taken as u64, 1 << 40) as f64;
        if kind.inside < kind.size && ways > 0.0 { f64::INFINITY } else { ways }
    }

    fn set_limits(&mut self, size: usize, counts: &[u32]) {
        let limit = |((kind, &left), &count): ((&Kind, &u64), &u32)| {
            let fits = kind.inside <= 2 || kind.inside as f64 <= self.fullness * size as f64;
            let ways = if fits { self.ways(kind, size, kind.inside) * self.fullness.min(1.0) } else { 0.0 };
            (ways as u64).min(left + u64::from(count)).min(u32::MAX.into())
        };
        self.limits = self.kinds.iter().zip(&self.left).zip(counts).map(limit).collect();
    }

    /// Adds edges to `counts` until they use about `target` balls or, `exactly`, just so many; never above
    /// `room`.
    fn fill(
        &mut self,
        counts: &mut [u32],
        target: u64,
        room: u64,
        exactly: bool,
        work: &mut Work,
    ) -> Result<()> {
        let kinds = self.kinds;
        let used = |counts: &[u32]| -> u64 {
            kinds.iter().zip(counts).map(|(k, &c)| k.inside as u64 * u64::from(c)).sum()
        };
        // In proportion to what is left; once more for each kind that has reached its limit.
        for _ in 0..kinds.len() {
            work.spend(kinds.len())?;
            let open = (0..kinds.len()).filter(|&kind| u64::from(counts[kind]) < self.limits[kind]);
            let supply: u64 = open.map(|kind| kinds[kind].inside as u64 * self.left[kind]).sum();
            let (share, mut limited) =
                (target.saturating_sub(used(counts)) as f64 / supply.max(1) as f64, false);
            for (kind, count) in counts.iter_mut().enumerate() {
                let free = self.limits[kind].saturating_sub((*count).into());
                let wanted = (share * self.left[kind] as f64 + self.rng.unit()) as u64;
                limited |= free > 0 && wanted > free;
                *count += wanted.min(free) as u32;
                self.left[kind] -= wanted.min(free);
            }
            if !limited {
                break;
            }
        }
        let (mut balls, mut tries) = (used(counts), if exactly { ADJUSTMENTS } else { 0 });
        while balls > room || (tries > 0 && balls != target) {
            work.spend(kinds.len())?;
            tries = tries.saturating_sub(1);
            let adds = balls < target;
            let weight = |kind: usize| match adds {
                true => self.left[kind] * u64::from(u64::from(counts[kind]) < self.limits[kind]),
                false => counts[kind].into(),
            };
            let sum: u64 = (0..kinds.len()).map(weight).sum();
            if sum == 0 {
                break;
            }
            // By weight, or evenly so that a rare kind can settle a remainder.
            let evenly = tries % 2 == 1;
            let weight = |kind: usize| if evenly { weight(kind).min(1) } else { weight(kind) };
            let mut draw = self.rng.below((0..kinds.len()).map(weight).sum());
            let is_drawn = |&kind: &usize| draw.checked_sub(weight(kind)).map(|rest| draw = rest).is_none();
            let kind = (0..kinds.len()).find(is_drawn).expect("the draw is below the sum");
            let inside = kinds[kind].inside as u64;
            (counts[kind], self.left[kind], balls) = match adds {
                true => (counts[kind] + 1, self.left[kind] - 1, balls + inside),
                false => (counts[kind] - 1, self.left[kind] + 1, balls - inside),
            };
            tries = if kinds.len() == 1 { tries.min(4) } else { tries };
        }
        Ok(())
    }
}

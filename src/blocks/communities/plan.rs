//! How many edges of each kind belong to each community. All is PROMISED.
//!
//! The edges outside are spread over the sizes in proportion. Each community then takes the same share of its
//! balls, and of each kind, as far as it has room. What no community has room for stays outside. A community
//! with most of the balls takes more, since guests and edges outside can use only so many of them.

use super::{Group, Groups, graph};
use crate::base::apportion::{Claim, apportion, shares};
use crate::base::control::Control;
use crate::base::error::{Result, grouped};
use crate::base::memory::zeros;
use crate::base::random::{Rng, Seed};
use crate::base::work::Work;
use crate::blocks::cohorts::capped;
use crate::model::membership::Composition;
use crate::model::problem::binomial;
use crate::model::sizes::Sizes;

/// How full a community may get: a vertex in this share of the edges that it could be in, and this share of
/// the possible edges present. The first with room enough is taken, since switches need some freedom.
const FULLNESS: [f64; 4] = [0.35, 0.6, 0.9, f64::INFINITY];

/// The edges that are added and removed in turn to use a community's balls exactly.
const ADJUSTMENTS: usize = 4096;

/// Where possible, a community fills at most this share of the places that edges outside have for it, so that
/// the others are also joined to each other.
const DOMINANCE: f64 = 0.9;

/// Edges of one size with equally many vertices in their community.
#[derive(Clone, Copy)]
pub struct Kind {
    pub size: usize,
    pub inside: usize,
}

/// The edges of each copy of a group.
pub struct Quota {
    /// By rising size, and then by rising `inside`.
    pub edges: Vec<(Kind, u64)>,
    /// The most balls that one vertex gives to them.
    pub cap: u32,
}

impl Quota {
    /// Their members in the community.
    pub fn inside(&self) -> u64 {
        self.edges.iter().map(|(kind, count)| kind.inside as u64 * count).sum()
    }

    /// Their other members.
    pub fn guests(&self) -> u64 {
        self.edges.iter().map(|(kind, count)| (kind.size - kind.inside) as u64 * count).sum()
    }

    /// Gives `places` of the guests to members of the community, of which there are `size`, as far as it can.
    fn promote(&mut self, mut places: u64, size: usize) {
        while places > 0 {
            let open = |&(kind, count): &(Kind, u64)| count * u64::from(kind.inside < kind.size.min(size));
            let claims =
                Vec::from_iter(self.edges.iter().map(|edges| Claim::new(open(edges) as f64, 0, open(edges))));
            let step = places.min(claims.iter().map(|claim| claim.most).sum());
            let Some(moved) = apportion(step, &claims).filter(|_| step > 0) else { return };
            let split = |(&(kind, count), moved): (&(Kind, u64), u64)| {
                [(kind, count - moved), (Kind { inside: kind.inside + 1, ..kind }, moved)]
            };
            self.edges = self.edges.iter().zip(moved).flat_map(split).filter(|edges| edges.1 > 0).collect();
            self.edges.dedup_by(|b, a| {
                ((a.0.size, a.0.inside) == (b.0.size, b.0.inside)).then(|| a.1 += b.1).is_some()
            });
            places -= step;
        }
    }
}

/// The numbers of edges.
pub struct Plan {
    /// For each group.
    pub quotas: Vec<Quota>,
    /// The edges that belong to no community.
    pub outside: Sizes,
}

/// The most balls that one community can have in these edges, if none is to belong to it.
pub fn places_outside(outside: &Sizes, composition: Composition) -> u64 {
    outside.iter().map(|(k, count)| (composition.needed(k) as u64 - 1) * count).sum()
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
        let (largest, communities) = (groups.largest(), groups.num_communities());
        // An edge that is too large for every community is outside, and one that is too small to avoid them
        // is not.
        let is_forced = |k: usize| composition.needed(k) > largest;
        let is_free = |k: usize| !is_forced(k) && k.div_ceil(communities) < composition.needed(k);
        let forced: u64 = sizes.iter().filter(|class| is_forced(class.0)).map(|class| class.1).sum();
        let free = Vec::from_iter(
            sizes.iter().map(|(k, count)| Claim::new(count as f64, 0, count * u64::from(is_free(k)))),
        );
        let spread = outside.saturating_sub(forced).min(free.iter().map(|claim| claim.most).sum());
        let (mut kinds, mut wanted, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for ((size, count), share) in
            sizes.iter().zip(apportion(spread, &free).expect("it is within the bounds"))
        {
            let outside = if is_forced(size) { count } else { share };
            let insides = composition.needed(size)..=size.min(largest);
            let claims = Vec::from_iter(
                insides.clone().map(|inside| Claim::new(composition.weight(inside), 0, count)),
            );
            let counts = apportion(count - outside, &claims).expect("any of them can take all");
            for (inside, count) in insides.zip(counts).filter(|pair| pair.1 > 0) {
                kinds.push(Kind { size, inside });
                wanted.push(count);
            }
            others.push((size, outside));
        }
        let what = || {
            format!("planning {} kinds of edge for {} communities", kinds.len(), grouped(communities as u64))
        };
        let bytes = (28 * kinds.len() * groups.groups.len() + 100 * groups.cohorts.len()) as u64;
        control.require_memory(bytes, what, "use fewer sizes or communities")?;

        let (work, rng) = (&mut Work::new(control), &mut seed.rng("plan", 0));
        let places = places_outside(&others.iter().copied().collect(), composition);
        let mut exact_rooms = Vec::new();
        for group in &groups.groups {
            work.spend(group.cohorts.len())?;
            exact_rooms.push(graph::is_small(group, sizes).then(|| graph::room(groups.of(group))));
        }
        let mut best: Option<(u64, Self)> = None;
        for fullness in FULLNESS {
            let mut dealer =
                Dealer { kinds: &kinds, left: wanted.clone(), fullness, limits: Vec::new(), rng };
            let quotas = dealer.deal(groups, &exact_rooms, places, work)?;
            let left = kinds.iter().map(|kind| kind.size).zip(dealer.left.iter().copied());
            let (missed, outside) = (dealer.left.iter().sum(), left.chain(others.iter().copied()).collect());
            if best.as_ref().is_none_or(|best| missed < best.0) {
                best = Some((missed, Self { quotas, outside }));
            }
            if missed == 0 || exact_rooms.iter().all(Option::is_some) {
                break;
            }
        }
        let mut plan = best.expect("one was tried").1;
        plan.limit_guests(groups, composition);
        Ok(plan)
    }

    /// A community's other balls must fit in the edges outside, and in the other communities' edges. Where they
    /// do not, its own edges get fewer guests.
    fn limit_guests(&mut self, groups: &Groups, composition: Composition) {
        let places = places_outside(&self.outside, composition);
        let mut guests: u64 =
            self.quotas.iter().zip(&groups.groups).map(|(quota, group)| quota.guests() * group.copies).sum();
        for (quota, group) in
            self.quotas.iter_mut().zip(&groups.groups).rev().filter(|pair| pair.1.copies == 1)
        {
            let (own, inside) = (quota.guests(), quota.inside());
            let surplus = (group.volume - inside).saturating_sub(places + guests - own);
            if surplus > 0 && own > 0 {
                quota.promote(surplus, group.size);
                guests -= own - quota.guests();
                if capped(groups.of(group), quota.cap) < quota.inside() {
                    quota.cap = u32::MAX;
                }
            }
        }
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

    /// The cap of each group, and the balls that each of its copies has room for.
    fn rooms(&self, groups: &Groups, exact: &[Option<u64>], work: &mut Work) -> Result<Vec<(u32, u64)>> {
        let total: u64 = groups.groups.iter().map(|group| group.volume * group.copies).sum();
        let (mut rooms, mut last_size) = (Vec::new(), (0, Vec::new()));
        for (group @ &Group { size, volume, .. }, exact) in groups.groups.iter().zip(exact) {
            work.spend(self.kinds.len() + group.cohorts.len())?;
            if last_size.0 != size {
                last_size = (
                    size,
                    self.kinds.iter().map(|kind| self.ways(kind, size - 1, kind.inside - 1)).collect(),
                );
            }
            let edges = self.left.iter().map(|&left| left as f64 * volume as f64 / total as f64);
            let could_be_in: f64 = edges.zip(&last_size.1).map(|(edges, &ways)| edges.min(ways)).sum();
            let cap = if self.fullness.is_finite() { (self.fullness * could_be_in) as u32 } else { u32::MAX }
                .max(1);
            rooms.push(
                exact.map_or_else(|| (cap, capped(groups.of(group), cap)), |room| (size as u32 - 1, room)),
            );
        }
        Ok(rooms)
    }

    /// The balls that each copy should give at least, so that its others fit `places` outside and among guests.
    fn floors(&self, groups: &Groups, rooms: &[(u32, u64)], places: u64) -> Vec<u64> {
        let all: u64 = self.kinds.iter().zip(&self.left).map(|(kind, left)| kind.size as u64 * left).sum();
        let (needed, total) =
            (self.balls_left(), groups.groups.iter().map(|group| group.volume * group.copies).sum::<u64>());
        let guests = all - needed;
        let at = |places: u64| {
            let floor = |(group, &(_, room)): (&Group, &(u32, u64))| match group
                .volume
                .saturating_sub(places + guests)
            {
                surplus if guests == 0 => surplus.min(room),
                surplus => {
                    // Each ball inside brings guests too. The others keep half of their edges; it can do with
                    // fewer guests instead.
                    let fitting = surplus as f64 * needed as f64 / (needed - guests) as f64;
                    let most = needed as f64 * (1.0 + group.volume as f64 / total as f64) / 2.0;
                    (fitting.min(most) as u64).min(room)
                }
            };
            Vec::from_iter(groups.groups.iter().zip(rooms).map(floor))
        };
        let fit = |floors: &Vec<u64>| {
            floors.iter().zip(&groups.groups).map(|(floor, group)| floor * group.copies).sum::<u64>()
                <= needed
        };
        let eased = (groups.num_communities() > 2).then_some((DOMINANCE * places as f64) as u64);
        eased.into_iter().chain([places]).map(at).find(fit).unwrap_or_else(|| vec![0; rooms.len()])
    }

    fn deal(
        &mut self,
        groups: &Groups,
        exact: &[Option<u64>],
        places: u64,
        work: &mut Work,
    ) -> Result<Vec<Quota>> {
        let rooms = self.rooms(groups, exact, work)?;
        let bounds = groups.groups.iter().zip(self.floors(groups, &rooms, places)).zip(&rooms);
        let claims = Vec::from_iter(bounds.map(|((group, least), &(_, most))| Claim {
            weight: group.volume as f64,
            least,
            most,
            copies: group.copies,
        }));
        let parts = shares(self.balls_left(), &claims);

        let width = self.kinds.len().max(1);
        let mut counts = zeros::<u64>(width * claims.len())?;
        let mut planned: f64 =
            parts.iter().zip(&claims).map(|(part, claim)| part * claim.copies as f64).sum();
        let sum = |of: fn(&Claim) -> u64| claims.iter().map(|claim| of(claim) * claim.copies).sum::<u64>();
        let (mut room_left, mut floors_left, mut later) =
            (sum(|claim| claim.most), sum(|claim| claim.least), sum(|_| 1));
        let widest = self.kinds.iter().map(|kind| kind.inside as u64).max().unwrap_or(0);
        for (index, ((counts, claim), part)) in counts.chunks_mut(width).zip(&claims).zip(parts).enumerate() {
            let (left, copies, is_floored) = (self.balls_left(), claim.copies, floors_left > 0);
            let target =
                if later == 1 { left } else { (left as f64 * (part / planned.max(part)) + 0.5) as u64 };
            // Where the later communities have little to spare, no ball of this one may be wasted.
            let is_tight = room_left < left + widest * later;
            (planned, later) = (planned - part * copies as f64, later - copies);
            (room_left, floors_left) = (room_left - claim.most * copies, floors_left - claim.least * copies);
            let room = claim.most.min(left.saturating_sub(floors_left) / copies);
            let least = left.saturating_sub(room_left).div_ceil(copies).max(claim.least).min(room);
            self.set_limits(&groups.groups[index], exact[index].is_some(), counts);
            self.fill(
                counts,
                copies,
                target.clamp(least, room),
                room,
                is_tight || (is_floored && later < 64),
                work,
            )?;
        }
        for (index, (counts, claim)) in counts.chunks_mut(width).zip(&claims).enumerate().rev() {
            if self.left.iter().all(|&left| left == 0) {
                break;
            }
            self.set_limits(&groups.groups[index], exact[index].is_some(), counts);
            self.fill(counts, claim.copies, claim.most, claim.most, false, work)?;
        }
        let quota = |(counts, &(cap, _)): (&[u64], &(u32, u64))| {
            let edges = self.kinds.iter().copied().zip(counts.iter().copied());
            Quota { edges: edges.filter(|edges| edges.1 > 0).collect(), cap }
        };
        Ok(counts.chunks(width).zip(&rooms).map(quota).collect())
    }

    /// The distinct edges of a kind whose inside is `taken` of `size` vertices. Guests make them countless.
    fn ways(&self, kind: &Kind, size: usize, taken: usize) -> f64 {
        let ways = binomial(size as u64, taken as u64, 1 << 40) as f64;
        if kind.inside < kind.size && ways > 0.0 { f64::INFINITY } else { ways }
    }

    /// A group whose room `is_exact` may be full.
    fn set_limits(&mut self, &Group { size, copies, .. }: &Group, is_exact: bool, counts: &[u64]) {
        let fullness = if is_exact { 1.0 } else { self.fullness };
        let limit = |((kind, &left), &count): ((&Kind, &u64), &u64)| {
            let fits = kind.inside <= 2 || kind.inside as f64 <= fullness * size as f64;
            let ways = if fits { self.ways(kind, size, kind.inside) * fullness.min(1.0) } else { 0.0 };
            (ways as u64).min(left / copies + count)
        };
        self.limits = self.kinds.iter().zip(&self.left).zip(counts).map(limit).collect();
    }

    /// Adds edges to the `counts` of each of so many `copies`, until they use about `target` balls or,
    /// `exactly`, just so many; never above `room`.
    fn fill(
        &mut self,
        counts: &mut [u64],
        copies: u64,
        target: u64,
        room: u64,
        exactly: bool,
        work: &mut Work,
    ) -> Result<()> {
        let kinds = self.kinds;
        let used = |counts: &[u64]| -> u64 {
            kinds.iter().zip(counts).map(|(kind, &count)| kind.inside as u64 * count).sum()
        };
        // In proportion to what is left; once more for each kind that has reached its limit.
        for _ in 0..kinds.len() {
            work.spend(kinds.len())?;
            let open = (0..kinds.len()).filter(|&kind| counts[kind] < self.limits[kind]);
            let supply: u64 = open.map(|kind| kinds[kind].inside as u64 * self.left[kind]).sum();
            let (share, mut limited) =
                (target.saturating_sub(used(counts)) as f64 / supply.max(1) as f64, false);
            for (kind, count) in counts[..kinds.len()].iter_mut().enumerate() {
                let free = self.limits[kind].saturating_sub(*count);
                let wanted = (share * self.left[kind] as f64 + self.rng.unit()) as u64;
                limited |= free > 0 && wanted > free;
                *count += wanted.min(free);
                self.left[kind] -= wanted.min(free) * copies;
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
                true => self.left[kind] * u64::from(counts[kind] < self.limits[kind]),
                false => counts[kind],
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
                true => (counts[kind] + 1, self.left[kind] - copies, balls + inside),
                false => (counts[kind] - 1, self.left[kind] + copies, balls - inside),
            };
            tries = if kinds.len() == 1 { tries.min(4) } else { tries };
        }
        Ok(())
    }
}

//! The members that a community's edges take from other communities. All is PROMISED.
//!
//! Each community has a *colour*: a heavy one its own, and the light ones some dozens in turn. A colour has a
//! shuffled pool of guests and a shuffled list of places for guests, and a table says how many go from which pool
//! to which list. None go to their own colour, so an edge has exactly the planned number of members inside.

use std::sync::Arc;

use super::Groups;
use super::plan::{Plan, places_outside};
use crate::base::apportion::{Claim, apportion};
use crate::blocks::Setting;
use crate::blocks::cohorts::{Cohort, Roll, histogram};
use crate::model::degrees::runs;
use crate::model::membership::Composition;
use crate::permute::order::Order;
use crate::permute::owners::Owners;
use crate::permute::{Isa, Limbs, Permutation};

/// The colours of the light communities. A heavy one has more than one in so many of the balls.
const LIGHT: usize = 64;

/// The colour of each group, and the guests that each of its copies sends.
pub struct Invitations {
    pub colours: Vec<usize>,
    pub sent: Vec<u64>,
    /// The guests for the places of each colour, from each colour.
    flows: Vec<Vec<u64>>,
    /// False if some guest had to come from its own colour, or a community keeps too many balls outside.
    pub are_sound: bool,
}

impl Invitations {
    /// Plans that every community sends the same share of the balls that its own edges leave, within bounds.
    pub fn new(groups: &Groups, plan: &Plan, composition: Composition, setting: &Setting) -> Self {
        let pairs = || groups.groups.iter().zip(&plan.quotas);
        let total: u64 = pairs().map(|(group, _)| group.volume * group.copies).sum();
        let guests: u64 = pairs().map(|(group, quota)| quota.guests() * group.copies).sum();
        let (mut colours, mut heavy, mut light) = (Vec::new(), LIGHT, (0, 0));
        for (group, _) in pairs() {
            if group.copies == 1 && group.volume * LIGHT as u64 > total {
                colours.push(heavy);
                heavy += 1;
            } else {
                colours.push(light.0);
                light.1 += group.volume * group.copies;
                // A block has one colour, so the light ones change no more often than they need to.
                if light.1 >= (4 * setting.block_edges).min(total / (4 * LIGHT as u64)) {
                    light = ((light.0 + 1) % LIGHT, 0);
                }
            }
        }
        let places = places_outside(&plan.outside, composition);
        let sent = |is_bounded: bool| {
            let claim = |(group, quota): (&super::Group, &super::plan::Quota)| {
                let left = group.volume - quota.inside();
                let (least, most) = if is_bounded {
                    (left.saturating_sub(places), left.min(guests - quota.guests()))
                } else {
                    (0, left)
                };
                Claim { weight: left as f64, least, most, copies: group.copies }
            };
            apportion(guests, &Vec::from_iter(pairs().map(claim)))
        };
        let bounded = sent(true);
        let mut are_sound = bounded.is_some();
        // The last groups have one copy each, and balls to spare for the rounding unless hardly any edge is outside.
        let sent = bounded.or_else(|| sent(false)).unwrap_or_default();
        let (mut places, mut pools) = (vec![0; heavy], vec![0; heavy]);
        for (((group, quota), &colour), sent) in pairs().zip(&colours).zip(&sent) {
            places[colour] += quota.guests() * group.copies;
            pools[colour] += sent * group.copies;
        }
        let apart = flows(&places, pools.clone(), true);
        are_sound &= apart.is_some();
        let flows = apart.or_else(|| flows(&places, pools, false)).unwrap_or_default();
        Self { colours, sent, flows, are_sound }
    }
}

/// A table whose rows sum to `places` and columns to `pools`, nearly in proportion. If `apart`, its diagonal is 0.
fn flows(places: &[u64], mut pools: Vec<u64>, apart: bool) -> Option<Vec<Vec<u64>>> {
    let mut left: u64 = places.iter().sum();
    let row = |(row, &wanted): (usize, &u64)| {
        if wanted == 0 {
            return Some(Vec::new());
        }
        let claim = |(column, &pool): (usize, &u64)| {
            // The places still to come that this pool may not fill.
            let closed = if apart && column > row { places[column] } else { 0 };
            let least = (pool + closed).saturating_sub(left - wanted);
            Claim::new(
                pool as f64 / (left - closed) as f64,
                least,
                if apart && column == row { 0 } else { pool },
            )
        };
        let taken = apportion(wanted, &Vec::from_iter(pools.iter().enumerate().map(claim)))?;
        pools.iter_mut().zip(&taken).for_each(|(pool, taken)| *pool -= taken);
        left -= wanted;
        Some(taken)
    };
    places.iter().enumerate().map(row).collect()
}

/// The places for guests that one colour has.
struct Places {
    permutation: Permutation,
    /// For each pool: where its guests end among the shuffled places, and what turns such a place into a position.
    ends: Vec<u64>,
    shifts: Vec<u64>,
}

struct Pool {
    permutation: Permutation,
    owners: Owners,
    roll: Roll,
}

/// Who takes which place.
pub struct Guests {
    places: Vec<Places>,
    pools: Vec<Option<Pool>>,
    seats: Order,
    isa: Isa,
}

impl Guests {
    /// `pools` has the cohorts of each colour.
    pub fn new(
        invitations: &Invitations,
        pools: Vec<Vec<Cohort>>,
        seats: &Order,
        setting: &Setting,
    ) -> Arc<Self> {
        let mut taken = vec![0u64; pools.len()];
        let places = |(flows, colour): (&Vec<u64>, u64)| {
            let (mut ends, mut shifts, mut end) = (Vec::new(), Vec::new(), 0);
            for (flow, taken) in flows.iter().zip(&mut taken) {
                shifts.push(taken.wrapping_sub(end));
                (end, *taken) = (end + flow, *taken + flow);
                ends.push(end);
            }
            Places {
                permutation: Permutation::new(end, &mut setting.seed.rng("places", colour)),
                ends,
                shifts,
            }
        };
        let pool = |(mut cohorts, colour): (Vec<Cohort>, u64)| {
            cohorts.sort_by_key(|cohort| std::cmp::Reverse(cohort.balls));
            let owners =
                (!cohorts.is_empty()).then(|| Owners::new(runs(histogram(&cohorts, Cohort::seats))))?;
            let permutation = Permutation::new(owners.size(), &mut setting.seed.rng("guests", colour));
            Some(Pool { permutation, owners, roll: Roll::new(&cohorts) })
        };
        let (places, pools) = (
            invitations.flows.iter().zip(0..).map(places).collect(),
            pools.into_iter().zip(0..).map(pool).collect(),
        );
        Arc::new(Self { places, pools, seats: seats.clone(), isa: setting.isa })
    }

    /// Writes the vertex that takes each of a colour's `places`.
    pub fn draw(&self, colour: usize, places: &[u64], vertices: &mut [u32]) {
        let (Places { permutation, ends, shifts }, limbs) = (&self.places[colour], &mut Limbs::default());
        let (mut positions, mut sorted) = (vec![0; places.len()], vec![0; places.len()]);
        permutation.balls(self.isa, 0, places, &mut positions, limbs);
        // A counting sort by pool, so that each permutation fills its vectors. `vertices` holds the pools, and then
        // where each went.
        let mut starts = vec![0; ends.len() + 2];
        for (pool, &position) in vertices.iter_mut().zip(&positions) {
            *pool = ends.partition_point(|&end| end <= position) as u32;
            starts[*pool as usize + 2] += 1;
        }
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        for (pool, &position) in vertices.iter_mut().zip(&positions) {
            let next = &mut starts[*pool as usize + 1];
            sorted[*next] = position.wrapping_add(shifts[*pool as usize]);
            (*pool, *next) = (*next as u32, *next + 1);
        }
        let mut found = vec![0; places.len()];
        for (pool, own) in self.pools.iter().zip(starts.windows(2).map(|ends| ends[0]..ends[1])) {
            if let Some(Pool { permutation, owners, roll }) = pool.as_ref().filter(|_| !own.is_empty()) {
                permutation.balls(self.isa, 0, &sorted[own.clone()], &mut positions[own.clone()], limbs);
                owners.vertices(self.isa, &positions[own.clone()], None, &mut found[own.clone()]);
                roll.seats(&mut found[own]);
            }
        }
        self.seats.look_up(self.isa, &mut found);
        vertices.iter_mut().for_each(|at| *at = found[*at as usize]);
    }
}

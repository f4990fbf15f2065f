//! The edges that belong to no community. All is PROMISED.
//!
//! Among many communities they are one shuffled pool, and it is a defect for one to belong by chance. A block
//! cannot mend a surplus of one community, so a few large ones each become a role, and the kinds are planned.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::plan::places_outside;
use crate::base::apportion::{Claim, apportion};
use crate::base::error::Result;
use crate::base::random::Rng;
use crate::blocks::Setting;
use crate::blocks::cohorts::{Cohort, Roll, histogram, seats};
use crate::blocks::joined::Part;
use crate::blocks::pools::{Avoided, Extra, Pools};
use crate::model::kind::Kind;
use crate::model::membership::Composition;
use crate::model::sizes::Sizes;
use crate::permute::order::Order;
use crate::permute::role::Role;

/// A community becomes a role if it fills this share of the places that the edges have for it.
const CROWDED: f64 = 0.4;

/// Further ones then follow until the largest of the rest has at most one in so many of its balls.
const DIFFUSE: u64 = 5;
const MOST_ROLES: usize = 32;

/// The members of the sample of edges from which kinds are counted, and the swaps for each that shuffle it.
const SAMPLE: u64 = 1 << 14;
const SWAPS: usize = 8;

/// The edges of these `sizes` on the balls of `cohorts`, and whether none of them will belong. `heavy` has
/// (balls, number) for the groups of one copy.
pub fn outside(
    mut cohorts: Vec<Cohort>,
    mut heavy: Vec<(u64, u32)>,
    (sizes, composition): (&Sizes, Composition),
    vertices: &Order,
    setting: &Setting,
) -> Result<(Part, bool)> {
    let (rng, places) = (&mut setting.seed.rng("outside", 0), places_outside(sizes, composition));
    heavy.sort_unstable_by(|a, b| b.cmp(a));
    let (mut totals, mut rest) = (Vec::new(), sizes.total());
    for &(balls, _) in heavy.iter().take(MOST_ROLES) {
        if balls as f64 <= CROWDED * places as f64 && (totals.is_empty() || DIFFUSE * balls <= rest) {
            break;
        }
        totals.push(balls);
        rest -= balls;
    }
    totals.push(rest);
    let planned = kinds(sizes, &totals, composition, rng);
    let (are_apart, heavy) =
        (planned.is_some(), if planned.is_some() { &heavy[..totals.len() - 1] } else { &[] });
    let kinds = planned
        .or_else(|| kinds(sizes, &[sizes.total()], composition, rng))
        .expect("one role fills any edge");

    let role_of = |cohort: &Cohort| heavy.iter().position(|own| own.1 == cohort.group).unwrap_or(heavy.len());
    cohorts.sort_by_key(|cohort| (role_of(cohort), std::cmp::Reverse(cohort.balls)));
    let (mut roles, mut first, mut left) = (Vec::new(), 0, &cohorts[..]);
    for role in 0..=heavy.len() {
        let own = left
            .split_off(..left.partition_point(|cohort| role_of(cohort) == role))
            .expect("they are sorted");
        // A block takes consecutive ranks, which must come from all communities.
        let degrees = histogram(own, Cohort::seats);
        let order = if role == heavy.len() { seats(&degrees, Order::Ranked, rng).0 } else { Order::Ranked };
        roles.push(Role::unnamed(degrees, order, first));
        first += own.iter().map(Cohort::seats).sum::<u32>();
    }
    let roll = Arc::new(Roll::new(&cohorts));
    let avoided = are_apart.then(|| Avoided { roll: roll.clone(), composition, role: heavy.len() as u8 });
    let setting = Setting { seed: setting.seed.derive("outside", 0), ..setting.clone() };
    let pools = Pools::with(&roles, &kinds, Extra { avoided, guests: None }, setting)?;
    Ok((Part { order: roll.on(vertices), ..Part::of(pools) }, are_apart))
}

/// Kinds of these sizes that use up the `totals` of the roles, in which no role but the last has a majority.
fn kinds(sizes: &Sizes, totals: &[u64], composition: Composition, rng: &mut Rng) -> Option<Sizes> {
    let (mut left, mut kinds) = (totals.to_vec(), BTreeMap::<Vec<usize>, u64>::new());
    let limit =
        |role: usize, k: usize| if role + 1 == totals.len() { k } else { composition.needed(k) - 1 } as u64;
    // The sizes that leave the least choice go first.
    let mut classes = Vec::from_iter(sizes.iter());
    classes.sort_by(|&(a, _), &(b, _)| (limit(0, a) * b as u64).cmp(&(limit(0, b) * a as u64)));
    for (class, &(k, mut edges)) in classes.iter().enumerate() {
        let later =
            |role: usize| classes[class + 1..].iter().map(|&(k, count)| limit(role, k) * count).sum::<u64>();
        let claim = |(role, &left): (usize, &u64)| {
            Claim::new(left as f64, left.saturating_sub(later(role)), left.min(limit(role, k) * edges))
        };
        let mut own = apportion(k as u64 * edges, &Vec::from_iter(left.iter().enumerate().map(claim)))?;
        left.iter_mut().zip(&own).for_each(|(left, own)| *left -= own);
        // A sample stands for most of the edges, and further ones for the rest.
        while edges > 0 {
            let width = if totals.len() == 1 { 1 } else { (SAMPLE / k as u64).max(1) };
            let (width, times) = if edges <= 2 * width { (edges, 1) } else { (width, edges / width * 7 / 8) };
            edges -= width * times;
            let claim = |(role, &own): (usize, &u64)| {
                let least = own.saturating_sub(limit(role, k) * edges).div_ceil(times);
                Claim::new(own as f64, least, (own / times).min(limit(role, k) * width))
            };
            let members = apportion(k as u64 * width, &Vec::from_iter(own.iter().enumerate().map(claim)))?;
            own.iter_mut().zip(&members).for_each(|(own, members)| *own -= members * times);
            for kind in
                sample(width as usize, &members, |role| limit(role, k) as usize, rng).chunks(totals.len())
            {
                *kinds.entry(kind.to_vec()).or_default() += times;
            }
        }
    }
    let kinds = kinds.into_iter().map(|(members, count)| Some((Kind::of(&members, false).ok()?, count)));
    Some(Sizes::of_kinds(kinds.collect::<Option<Vec<_>>>()?))
}

/// The members in each role of each of `edges` random edges, which have so many `members` in all.
///
/// Laid out column by column they keep the limits, and swaps that keep them too tend to the uniform law.
fn sample(edges: usize, members: &[u64], limit: impl Fn(usize) -> usize, rng: &mut Rng) -> Vec<usize> {
    let roles =
        members.iter().enumerate().flat_map(|(role, &count)| std::iter::repeat_n(role, count as usize));
    let mut places = Vec::from_iter((0..edges).cycle().map(|edge| edge * members.len()).zip(roles));
    let mut counts = vec![0; edges * members.len()];
    places.iter().for_each(|(edge, role)| counts[edge + role] += 1);
    for at in (0..places.len()).cycle().take(if edges > 1 { SWAPS * places.len() } else { 0 }) {
        let other = rng.index(places.len());
        let ((one, given), (two, taken)) = (places[at], places[other]);
        if counts[one + taken] < limit(taken) && counts[two + given] < limit(given) {
            (places[at].1, places[other].1) = (taken, given);
            [one + taken, two + given].into_iter().for_each(|cell| counts[cell] += 1);
            [one + given, two + taken].into_iter().for_each(|cell| counts[cell] -= 1);
        }
    }
    counts
}

//! Dividing each vertex's balls among pools, at a cost that follows the distinct degrees and not the vertices.
//!
//! Vertices stand on *seats*, which an [`Order`] maps to them. A *cohort* is some consecutive seats with equally
//! many balls. The arithmetic here is PROMISED.

use std::sync::Arc;

use crate::base::random::Rng;
use crate::model::degrees::Histogram;
use crate::permute::order::Order;
use crate::permute::prefetch;
use crate::permute::role::Role;
use crate::permute::scramble::{Ranges, Scramble};

/// `count` vertices in each of the `copies` of a group. Copy c has the seats `first + i · copies + c`.
#[derive(Clone, Copy)]
pub struct Cohort {
    pub first: u32,
    pub count: u32,
    pub copies: u32,
    /// The number of the group's first copy.
    pub group: u32,
    /// Each vertex's degree, and its balls that are still to be divided.
    pub degree: u32,
    pub balls: u32,
}

impl Cohort {
    /// Splits off its first `count` vertices.
    fn take(&mut self, count: u32) -> Self {
        let taken = Self { count, ..*self };
        (self.first, self.count) = (self.first + count * self.copies, self.count - count);
        taken
    }

    /// The seats of all copies.
    pub fn seats(&self) -> u32 {
        self.count * self.copies
    }
}

/// The balls of one copy.
pub fn volume(cohorts: &[Cohort]) -> u64 {
    cohorts.iter().map(|cohort| u64::from(cohort.count) * u64::from(cohort.balls)).sum()
}

/// The balls of one copy, if no vertex counts more than `cap`.
pub fn capped(cohorts: &[Cohort], cap: u32) -> u64 {
    cohorts.iter().map(|cohort| u64::from(cohort.count) * u64::from(cohort.balls.min(cap))).sum()
}

/// (balls, `count` of them) for cohorts that have some, and that come by falling balls.
pub fn histogram(cohorts: &[Cohort], count: fn(&Cohort) -> u32) -> Histogram {
    let runs = cohorts.chunk_by(|a, b| a.balls == b.balls);
    runs.map(|run| (run[0].balls.into(), run.iter().map(|cohort| u64::from(count(cohort))).sum())).collect()
}

/// Seats for a histogram: within each run of equal degree, they go to the vertices at random.
pub fn seats(histogram: &[(u64, u64)], order: Order, rng: &mut Rng) -> (Order, Arc<Scramble>) {
    let scramble = Arc::new(Scramble::new(histogram.iter().map(|run| run.1 as u32), rng));
    let own = scramble.clone();
    let vertices = Order::computed(move |isa, seats| {
        own.apply::<false>(isa, seats);
        order.look_up(isa, seats);
    });
    (vertices, scramble)
}

/// How many of its balls a vertex gives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spread {
    /// The same share for all, rounded at random.
    Even,
    /// Each ball is as likely as any other.
    Random,
    /// The same number for all, as far as they have it.
    Level,
    /// One at most, with odds in proportion to its balls, as edges of size 1 have in a uniform hypergraph.
    Once,
}

impl Spread {
    /// The mean that a vertex gives at this rate, and how fast that grows.
    fn mean(self, balls: u32, cap: u32, rate: f64) -> (f64, f64) {
        let (most, slope) =
            (f64::from(balls.min(cap)), if self == Self::Level { 1.0 } else { f64::from(balls) });
        match slope * rate {
            odds if self == Self::Once => (odds / (1.0 + odds), slope / ((1.0 + odds) * (1.0 + odds))),
            mean if mean < most => (mean, slope),
            _ => (most, 0.0),
        }
    }
}

/// The two sides of a division. A cohort that has no ball on one side is left out there.
#[derive(Default)]
pub struct Division {
    /// By falling balls.
    pub given: Vec<Cohort>,
    pub kept: Vec<Cohort>,
}

/// Takes exactly `wanted` balls from each copy, and at most `cap` from a vertex. There must be so many.
pub fn divide(cohorts: &[Cohort], wanted: u64, (spread, cap): (Spread, u32), rng: &mut Rng) -> Division {
    if wanted == 0 {
        return Division { given: Vec::new(), kept: cohorts.to_vec() };
    }
    // The sum is concave in the rate, so Newton's method climbs to it from below.
    let mut rate = 0.0;
    for _ in 0..64 {
        let (sum, slope) = cohorts.iter().fold((0.0, 0.0), |sums, cohort| {
            let ((mean, slope), count) = (spread.mean(cohort.balls, cap, rate), f64::from(cohort.count));
            (sums.0 + count * mean, sums.1 + count * slope)
        });
        if sum + 1e-3 >= wanted as f64 || slope == 0.0 {
            break;
        }
        rate += (wanted as f64 - sum) / slope;
    }
    let (mut shares, mut owed, mut chances) = (Vec::with_capacity(2 * cohorts.len()), rng.unit(), Vec::new());
    for mut cohort in cohorts.iter().copied() {
        let (mean, count) = (spread.mean(cohort.balls, cap, rate).0, f64::from(cohort.count));
        if spread == Spread::Random && mean < f64::from(cohort.balls.min(cap)) {
            let (least, sum) = binomial(cohort.balls, rate, &mut chances);
            let mut owed = rng.unit();
            for (chance, given) in chances.iter().zip(least..) {
                owed += count * chance / sum;
                let some = (owed as u32).min(cohort.count);
                owed -= f64::from(some);
                shares.extend((some > 0).then(|| (cohort.take(some), given.min(cap))));
            }
        } else {
            owed += count * (mean - f64::from(mean as u32));
            let some = (owed as u32).min(cohort.count) * u32::from((mean as u32) < cohort.balls.min(cap));
            owed -= f64::from(some);
            shares.extend((some > 0).then(|| (cohort.take(some), mean as u32 + 1)));
        }
        shares.extend((cohort.count > 0).then_some((cohort, mean as u32)));
    }
    settle(&mut shares, wanted, cap, rng);
    let side = |balls: fn(&(Cohort, u32)) -> u32| {
        let all = shares.iter().map(|share| Cohort { balls: balls(share), ..share.0 });
        Vec::from_iter(all.filter(|cohort| cohort.balls > 0))
    };
    let (mut given, kept) = (side(|share| share.1), side(|share| share.0.balls - share.1));
    given.sort_by_key(|cohort| std::cmp::Reverse(cohort.balls));
    Division { given, kept }
}

/// Overwrites `chances` with multiples of the binomial law's, from the returned number on, and sums them.
fn binomial(trials: u32, chance: f64, chances: &mut Vec<f64>) -> (u32, f64) {
    let (n, odds) = (f64::from(trials), chance / (1.0 - chance));
    let mode = (((n + 1.0) * chance) as u32).min(trials);
    let ratio = |from: u32| (n - f64::from(from)) / f64::from(from + 1) * odds;
    let (mut weight, mut least) = (1.0, mode);
    while least > 0 && weight > 1e-10 {
        least -= 1;
        weight /= ratio(least);
    }
    chances.clear();
    for given in least..=trials {
        if given > mode && weight < 1e-10 {
            break;
        }
        chances.push(weight);
        weight *= ratio(given);
    }
    (least, chances.iter().sum())
}

/// Moves evenly spaced balls to the other side until exactly `wanted` are given.
fn settle(shares: &mut Vec<(Cohort, u32)>, wanted: u64, cap: u32, rng: &mut Rng) {
    loop {
        let held: u64 =
            shares.iter().map(|&(cohort, given)| u64::from(cohort.count) * u64::from(given)).sum();
        if held == wanted {
            return;
        }
        let movable = |&(cohort, given): &(Cohort, u32)| {
            u64::from(cohort.count)
                * u64::from(if held < wanted { cohort.balls.min(cap) - given } else { given })
        };
        let all: u64 = shares.iter().map(movable).sum();
        assert!(all > 0, "the cohorts have the balls that are wanted");
        let mut owed = u128::from(rng.below(all));
        for at in 0..shares.len() {
            owed += u128::from(movable(&shares[at])) * u128::from(held.abs_diff(wanted));
            let some = (owed / u128::from(all)).min(shares[at].0.count.into()) as u32;
            owed %= u128::from(all);
            if some > 0 {
                let moved = (
                    shares[at].0.take(some),
                    if held < wanted { shares[at].1 + 1 } else { shares[at].1 - 1 },
                );
                shares.push(moved);
            }
        }
        shares.retain(|share| share.0.count > 0);
    }
}

/// The seats of some cohorts, all copies included, numbered from 0 in turn.
pub struct Roll {
    ranges: Ranges,
    /// The first seat of each cohort, and its copies and group.
    firsts: Vec<u32>,
    groups: Vec<[u32; 2]>,
}

impl Roll {
    /// None of the cohorts is empty.
    pub fn new(cohorts: &[Cohort]) -> Self {
        let ranges = Ranges::new(cohorts.iter().map(Cohort::seats));
        let firsts = cohorts.iter().map(|cohort| cohort.first).collect();
        Self { ranges, firsts, groups: cohorts.iter().map(|cohort| [cohort.copies, cohort.group]).collect() }
    }

    /// Replaces each number by its seat.
    pub fn seats(&self, numbers: &mut [u32]) {
        let seat = |number: &mut u32, (cohort, start): (usize, u32)| {
            *number = self.firsts[cohort] + (*number - start)
        };
        self.ranges.find_each(numbers, |cohort| _ = prefetch(&self.firsts, cohort), seat);
    }

    /// The number of the copy that has this one.
    #[inline]
    pub fn group(&self, number: u32) -> u32 {
        self.group_in(number, self.ranges.find(number))
    }

    /// Replaces each number by that of the copy that has it.
    pub fn groups(&self, numbers: &mut [u32]) {
        let expect = |cohort| _ = prefetch(&self.groups, cohort);
        self.ranges.find_each(numbers, expect, |number, found| *number = self.group_in(*number, found));
    }

    #[inline(always)]
    fn group_in(&self, number: u32, (cohort, start): (usize, u32)) -> u32 {
        let [copies, group] = self.groups[cohort];
        group + (number - start) % copies
    }

    /// The vertex of each number.
    pub fn on(self: Arc<Self>, seats: &Order) -> Order {
        let seats = seats.clone();
        Order::computed(move |isa, numbers| {
            self.seats(numbers);
            seats.look_up(isa, numbers);
        })
    }
}

/// The balls of cohorts, which come by falling balls, as one role on the vertices of `seats`.
pub fn as_role(cohorts: &[Cohort], seats: &Order) -> Role {
    Role::unnamed(histogram(cohorts, Cohort::seats), Arc::new(Roll::new(cohorts)).on(seats), 0)
}

//! Seating the vertices, where only the number of communities or their sizes are given. All is PROMISED.
//!
//! From the smallest community on, each takes an evenly spaced sample of the degrees that are left and that it
//! can hold. Among thousands of communities one sample serves many of a size, so the work and the memory follow
//! neither the vertices nor, in the end, the communities.

use std::sync::{Arc, OnceLock};

use super::{Group, Groups};
use crate::base::control::Control;
use crate::base::error::{Error, Result, try_push};
use crate::base::memory::zeros;
use crate::base::message::counted;
use crate::base::random::Rng;
use crate::base::work::Work;
use crate::blocks::Setting;
use crate::blocks::cohorts::{Cohort, Roll, seats};
use crate::model::degrees::{Histogram, runs, totals};
use crate::model::power_law::PowerLaw;
use crate::model::problem::{Problem, binomial};
use crate::permute::Isa;
use crate::permute::order::{Order, look_up};
use crate::permute::scramble::Scramble;

/// A community welcomes a vertex that lies in at most this share of the edges it could lie in.
const FULLNESS: f64 = 0.2;

/// Sums of degrees are made multiples of the edge sizes' common divisor, up to this one.
const LARGEST_DIVISOR: u64 = 64;

/// One sample serves at most one in so many of the communities that are left.
const VARIETY: u64 = 512;

/// The number of different seatings that [`assign`] makes.
pub const SEATINGS: u64 = 4;

/// The first in which small communities take the smallest degrees only.
pub const BY_DEGREE: u64 = 2;

/// The sizes of the communities.
pub enum Shape {
    /// So many, as equal as can be.
    Equal(u64),
    /// The quantiles of this law, as many as hold all vertices.
    PowerLaw(PowerLaw),
    /// These, which sum to the number of vertices, largest first.
    Listed(Vec<u64>),
}

impl Shape {
    /// (size, count) with falling sizes, which hold `n` vertices.
    pub fn sizes(&self, n: u64, control: &Control) -> Result<Histogram> {
        let law = match *self {
            Self::Listed(ref sizes) => return Ok(merged(sizes.iter().map(|&size| (size, 1)).collect())),
            Self::Equal(count) if count > n => {
                return Err(Error::Input(format!(
                    "{count} communities cannot be filled by {}; use fewer",
                    counted(n, "vertex")
                )));
            }
            Self::Equal(count) => {
                return Ok(merged(vec![(n / count + 1, n % count), (n / count, count - n % count)]));
            }
            Self::PowerLaw(law) => PowerLaw { high: law.high.min(n).max(law.low), ..law },
        };
        let (fewest, most) = (n.div_ceil(law.high), n / law.low);
        if fewest > most {
            return Err(Error::Input(format!(
                "no communities of {} to {} vertices hold {n} in all; widen the range",
                law.low, law.high
            )));
        }
        let mut count = most;
        for _ in 0..4 {
            let held = totals(&law.histogram(count, control)?).1.max(1);
            count = ((count as f64 * n as f64 / held as f64).round() as u64).clamp(fewest, most);
        }
        let mut sizes = law.histogram(count, control)?;
        // The difference is spread in proportion to how far each can move.
        let held = totals(&sizes).1;
        let leeway = |&(size, count): &(u64, u64)| {
            count * if held < n { (law.high - size).min(size) } else { size - law.low }
        };
        let mut missing = held.abs_diff(n);
        while missing > 0 {
            let mut all: u64 = sizes.iter().map(leeway).sum();
            let moved = |run @ &(size, count): &(u64, u64)| {
                let free = leeway(run);
                let change =
                    ((u128::from(missing) * u128::from(free)).div_ceil(all.max(1).into()) as u64).min(free);
                (all, missing) = (all - free, missing - change);
                let total = if held < n { size * count + change } else { size * count - change };
                [(total / count + 1, total % count), (total / count, count - total % count)]
            };
            sizes = merged(sizes.iter().flat_map(moved).collect());
        }
        Ok(sizes)
    }
}

fn merged(mut sizes: Histogram) -> Histogram {
    sizes.retain(|run| run.1 > 0);
    sizes.sort_unstable_by(|a, b| b.cmp(a));
    sizes.chunk_by(|a, b| a.0 == b.0).map(|same| (same[0].0, same.iter().map(|run| run.1).sum())).collect()
}

/// The vertices that have no seat yet, by rising degree.
struct Urn {
    /// The degree of each run, its next seat, and its vertices left.
    runs: Vec<(u64, u64, u64)>,
    /// Fenwick's tree of those left.
    tree: Vec<u64>,
}

impl Urn {
    fn new(histogram: &[(u64, u64)]) -> Self {
        let mut urn = Self { runs: Vec::new(), tree: vec![0; histogram.len() + 1] };
        let mut end = totals(histogram).0;
        for &(degree, count) in histogram.iter().rev() {
            end -= count;
            urn.runs.push((degree, end, 0));
            urn.add(urn.runs.len() - 1, count);
        }
        urn
    }

    /// `change` may be negative, in two's complement.
    fn add(&mut self, run: usize, change: u64) {
        self.runs[run].2 = self.runs[run].2.wrapping_add(change);
        let mut at = run + 1;
        while let Some(sum) = self.tree.get_mut(at) {
            (*sum, at) = (sum.wrapping_add(change), at + (at & at.wrapping_neg()));
        }
    }

    /// The vertices left in the first `runs`.
    fn before(&self, runs: usize) -> u64 {
        std::iter::successors(Some(runs), |&at| (at > 0).then(|| at & (at - 1))).map(|at| self.tree[at]).sum()
    }

    /// The run of the vertex at this place among those left, and the place at which that run ends.
    fn find(&self, place: u64) -> (usize, u64) {
        let (mut run, mut before) = (0, 0);
        for step in (0..=self.tree.len().ilog2()).rev().map(|bit| 1 << bit) {
            if let Some(&sum) = self.tree.get(run + step).filter(|&&sum| before + sum <= place) {
                (run, before) = (run + step, before + sum);
            }
        }
        (run, before + self.runs[run].2)
    }

    /// Overwrites `sample` with (run, count) for `size` evenly spaced ones among the first `places`.
    fn sample(&self, size: u64, places: u64, sample: &mut Vec<(usize, u64)>, rng: &mut Rng) {
        let (offset, mut taken) = (rng.below(places), 0);
        sample.clear();
        while taken < size {
            let (run, end) = self.find((taken * places + offset) / size);
            let reached = (end * size - offset).div_ceil(places).min(size);
            sample.push((run, reached - std::mem::replace(&mut taken, reached)));
        }
    }

    /// Exchanges vertices of small degree until the sum of `sample` leaves `remainder` by `divisor`, as far as
    /// that is possible. Otherwise a community's edges could not all lie inside it.
    fn fit(&self, sample: &mut Vec<(usize, u64)>, divisor: u64, remainder: u64) {
        let (lowest, near) = (self.find(0).0, divisor as usize + 2);
        let sum: u64 = sample.iter().map(|&(run, count)| self.runs[run].0 % divisor * count).sum();
        let mut excess = (sum + divisor - remainder) % divisor;
        for _ in 0..divisor {
            let taken =
                |run: usize| sample.iter().take(2 * near).find(|own| own.0 == run).map_or(0, |own| own.1);
            let spare = (lowest..self.runs.len()).take(near).filter(|&run| self.runs[run].2 > taken(run));
            let pairs = spare.flat_map(|run| (0..sample.len().min(near)).map(move |at| (run, at)));
            let after = |&(run, at): &(usize, usize)| {
                (excess + self.runs[run].0 + divisor - self.runs[sample[at].0].0 % divisor) % divisor
            };
            let Some(pair @ (run, at)) =
                pairs.filter(|pair| excess > 0 && after(pair) != excess).min_by_key(after)
            else {
                return;
            };
            excess = after(&pair);
            sample[at].1 -= 1;
            match sample.binary_search_by_key(&run, |own| own.0) {
                Ok(at) => sample[at].1 += 1,
                Err(at) => sample.insert(at, (run, 1)),
            }
            sample.retain(|own| own.1 > 0);
        }
    }
}

/// Seats `n` vertices, of which those that `problem` lacks have degree 0, in communities of these `sizes`.
///
/// `seating` is below [`SEATINGS`]. The first ignores the mixing. In the odd ones the first community's sum is
/// one off, as the parity of a cut may need. In the last two, small communities take the smallest degrees only.
pub fn assign(
    problem: &Problem,
    sizes: &Histogram,
    seating: u64,
    setting: &Setting,
    control: &Control,
) -> Result<(Groups, Assigned)> {
    let ((mut left, n), work) = (totals(sizes), &mut Work::new(control));
    let histogram = Vec::from_iter(
        problem.histogram.iter().copied().chain((n > problem.n).then_some((0, n - problem.n))),
    );
    let (rng, divisor, by_rank) =
        (&mut setting.seed.rng("communities", seating), problem.sizes.divisor(), problem.runs());
    let (vertices, scramble) = seats(&histogram, setting.order.clone(), rng);
    let mut groups = Groups { seats: vertices, groups: Vec::new(), cohorts: Vec::new() };
    let (mut urn, mut sample, mut isolated) = (Urn::new(&histogram), Vec::new(), Vec::new());
    let communities = runs(sizes.iter().copied());
    let seats_before = Vec::from_iter(
        communities.iter().scan(0, |sum, run| Some(std::mem::replace(sum, *sum + run.balls()))),
    );
    for &(size, mut count) in sizes.iter().rev() {
        // A vertex may sit in the communities that can hold it, and at least in twice the seats that it and the
        // larger ones need. The largest communities take any.
        let through_one = |k: usize| binomial(size - 1, k as u64 - 1, 1 << 40) as f64;
        let edges: f64 = problem
            .sizes
            .iter()
            .map(|(k, count)| (count as f64 * size as f64 / n as f64).min(through_one(k)))
            .sum();
        let above = seats_before[communities.partition_point(|run| run.degree > size + size / 10 + 1)];
        let middling = by_rank
            .get(by_rank.partition_point(|run| run.first + run.count <= above / 2))
            .map_or(0, |run| run.degree);
        let limit = match above {
            0 => u64::MAX,
            _ if seating >= BY_DEGREE => 0,
            _ => ((FULLNESS * edges) as u64).max(middling.min(edges as u64)),
        };
        let welcome = urn.runs.partition_point(|run| run.0 <= limit);
        let is_large =
            size as f64 * problem.total() as f64 / n as f64 > super::largest_whole(problem, setting) as f64;
        while count > 0 {
            let copies = if is_large { 1 } else { (left / VARIETY).clamp(1, count) };
            let places = urn.before(welcome).max(2 * size * copies).min(urn.before(urn.runs.len()));
            urn.sample(size, places, &mut sample, rng);
            if (2..=LARGEST_DIVISOR).contains(&divisor) {
                urn.fit(&mut sample, divisor, u64::from(seating % 2 == 1 && groups.groups.is_empty()));
            }
            work.spend(8 * sample.len())?;
            let copies =
                sample.iter().fold(copies, |copies, &(run, taken)| copies.min(urn.runs[run].2 / taken));
            (count, left) = (count - copies, left - copies);
            let start = groups.cohorts.len();
            for &(run, taken) in sample.iter().rev() {
                let (degree, first) = (urn.runs[run].0 as u32, urn.runs[run].1 as u32);
                let cohort = Cohort {
                    first,
                    count: taken as u32,
                    copies: copies as u32,
                    group: left as u32,
                    degree,
                    balls: degree,
                };
                try_push(if degree > 0 { &mut groups.cohorts } else { &mut isolated }, cohort)?;
                urn.runs[run].1 += taken * copies;
                urn.add(run, (taken * copies).wrapping_neg());
            }
            groups.groups.extend(Group::of(&groups.cohorts, start));
        }
    }
    isolated.extend_from_slice(&groups.cohorts);
    let assigned = Assigned {
        order: setting.order.clone(),
        scramble,
        cohorts: isolated,
        n: n as usize,
        inverses: OnceLock::new(),
    };
    Ok((groups, assigned))
}

/// The community of each vertex, numbered from the largest, computed on request.
pub struct Assigned {
    order: Order,
    scramble: Arc<Scramble>,
    cohorts: Vec<Cohort>,
    n: usize,
    /// The cohorts by seat, and the rank of each vertex where the order is a table.
    inverses: OnceLock<(Roll, Vec<u32>)>,
}

impl Assigned {
    /// The number of vertices.
    pub fn num_vertices(&self) -> usize {
        self.n
    }

    /// Writes the communities of consecutive vertices, from vertex `first` on.
    pub fn write(&self, first: usize, labels: &mut [u32], isa: Isa, control: &Control) -> Result<()> {
        if self.inverses.get().is_none() && !labels.is_empty() {
            let (mut cohorts, table) = (self.cohorts.clone(), self.order.table().unwrap_or_default());
            cohorts.sort_unstable_by_key(|cohort| cohort.first);
            let mut ranks = zeros(table.len())?;
            table.iter().zip(0..).for_each(|(&vertex, rank)| ranks[vertex as usize] = rank);
            _ = self.inverses.set((Roll::new(&cohorts), ranks));
        }
        control.each(
            (first..).step_by(1 << 16).zip(labels.chunks_mut(1 << 16)).collect(),
            |(first, labels)| {
                let (roll, ranks) = self.inverses.get().expect("set above");
                labels.iter_mut().zip(first..).for_each(|(slot, vertex)| *slot = vertex as u32);
                match self.order {
                    Order::Table(_) => look_up(ranks, labels),
                    Order::Keyed(_) => self.order.unshuffle(isa, first, labels),
                    _ => {}
                }
                self.scramble.apply::<true>(isa, labels);
                roll.groups(labels);
            },
        )
    }
}

//! Choosing each vertex's community, where only their number or the law of their sizes is given.

use crate::base::control::Control;
use crate::base::error::{Error, Result, grouped};
use crate::base::memory::zeros;
use crate::base::message::counted;
use crate::base::random::{Rng, Seed};
use crate::base::work::Work;
use crate::model::degrees::{by_rank, totals};
use crate::model::power_law::PowerLaw;
use crate::model::problem::binomial;
use crate::model::sizes::Sizes;
use crate::permute::order::Order;
use crate::permute::{Isa, prefetch};

/// A community holds a vertex that lies in at most this share of the edges it could lie in.
const FULLNESS: f64 = 0.2;

/// Sums of degrees are made multiples of the edge sizes' common divisor, up to this one.
const LARGEST_DIVISOR: u64 = 64;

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
    /// Sizes that sum to `n`, largest first.
    fn sizes(self, n: u64, control: &Control) -> Result<Vec<u64>> {
        let law = match self {
            Self::Listed(sizes) => return Ok(sizes),
            Self::Equal(count) if count > n => {
                return Err(Error::Input(format!(
                    "{count} communities cannot be filled by {}; use fewer",
                    counted(n, "vertex")
                )));
            }
            Self::Equal(count) => {
                return Ok((0..count).map(|at| n / count + u64::from(at < n % count)).collect());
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
        let mut sizes: Vec<u64> = by_rank(&law.histogram(count, control)?).collect();
        // The difference is spread in proportion to how far each can move.
        let held: u64 = sizes.iter().sum();
        let leeway = |size: u64| if held < n { (law.high - size).min(size) } else { size - law.low };
        let mut missing = held.abs_diff(n);
        while missing > 0 {
            let mut all: u64 = sizes.iter().map(|&size| leeway(size)).sum();
            for size in &mut sizes {
                let free = leeway(*size);
                let change =
                    ((u128::from(missing) * u128::from(free)).div_ceil(all.max(1).into()) as u64).min(free);
                (all, missing) = (all - free, missing - change);
                *size = if held < n { *size + change } else { *size - change };
            }
        }
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        Ok(sizes)
    }
}

/// The community of each vertex, numbered from the largest. `histogram` includes degree 0.
///
/// By falling degree, each vertex takes a uniform free seat in the communities that can hold it.
pub fn assign(
    histogram: &[(u64, u64)],
    order: &Order,
    sizes: &Sizes,
    shape: Shape,
    (seed, isa): (Seed, Isa),
    control: &Control,
) -> Result<Vec<u32>> {
    let (n, work, rng) = (totals(histogram).0, &mut Work::new(control), &mut seed.rng("communities", 0));
    control.require_memory(20 * n, || format!("assigning {} vertices", grouped(n)), "use fewer")?;
    let communities = shape.sizes(n, control)?;
    let mut seats = zeros::<u32>(n as usize)?;
    let (mut ends, mut free) = (vec![0], &mut seats[..]);
    for (label, &size) in (0..).zip(&communities) {
        free.split_off_mut(..size as usize).expect("the sizes sum to n").fill(label);
        ends.push(ends[ends.len() - 1] + size as usize);
    }
    let holds = |size: u64| {
        let through_one = |k: usize| binomial(size - 1, k as u64 - 1, 1 << 40) as f64;
        let edges =
            sizes.iter().map(|(k, count)| (count as f64 * size as f64 / n as f64).min(through_one(k)));
        FULLNESS * edges.sum::<f64>()
    };
    // Hubs that no community holds share the largest few.
    let roomiest = communities.first().map_or(0.0, |&size| holds(size) / 2.0);
    let mut first = 0;
    for &(degree, count) in histogram {
        let large = communities.partition_point(|&size| holds(size) >= roomiest.min(degree as f64));
        let end = first + count as usize;
        take_seats(&mut seats[..ends[large].max(2 * end).min(n as usize)], first..end, rng, work)?;
        first = end;
    }
    if (2..=LARGEST_DIVISOR).contains(&sizes.divisor()) {
        make_divisible(&mut seats, histogram, communities.len(), sizes.divisor() as usize, work)?;
    }
    if matches!(order, Order::Ranked) {
        return Ok(seats);
    }
    let (mut labels, mut vertices) = (zeros(seats.len())?, Vec::new());
    for (first, seats) in (0..).step_by(1 << 12).zip(seats.chunks(1 << 12)) {
        work.spend(seats.len())?;
        vertices.clear();
        vertices.extend((first..).take(seats.len()));
        order.look_up(isa, &mut vertices);
        for (at, &label) in seats.iter().enumerate() {
            prefetch(&labels, vertices[(at + 32).min(seats.len() - 1)]);
            labels[vertices[at] as usize] = label;
        }
    }
    Ok(labels)
}

/// The steps of a Fisher–Yates shuffle for these `ranks`, drawn ahead so that their cache misses overlap.
fn take_seats(
    seats: &mut [u32],
    ranks: std::ops::Range<usize>,
    rng: &mut Rng,
    work: &mut Work,
) -> Result<()> {
    let mut chosen = [0; 64];
    for first in ranks.clone().step_by(chosen.len()) {
        work.spend(chosen.len())?;
        let batch = first..ranks.end.min(first + chosen.len());
        for (rank, seat) in batch.clone().zip(&mut chosen) {
            *seat = prefetch(seats, (rank + rng.index(seats.len() - rank)) as u32);
        }
        batch.zip(chosen).for_each(|(rank, seat)| seats.swap(rank, seat as usize));
    }
    Ok(())
}

/// Exchanges vertices of small degree until `divisor` divides each community's sum, as far as that is
/// possible. Otherwise its edges could not all lie inside it.
fn make_divisible(
    labels: &mut [u32],
    histogram: &[(u64, u64)],
    count: usize,
    divisor: usize,
    work: &mut Work,
) -> Result<()> {
    // For each community and remainder, the last two vertices that have it.
    let (mut spares, mut sums) = (vec![[None; 2]; count * divisor], vec![0; count]);
    let mut first = 0;
    for &(degree, vertices) in histogram {
        let remainder = (degree % divisor as u64) as usize;
        for (rank, &label) in (first..).zip(&labels[first as usize..][..vertices as usize]) {
            let spares = &mut spares[label as usize * divisor + remainder];
            *spares = [Some(rank), spares[0]];
            sums[label as usize] += remainder;
        }
        work.spend(vertices as usize)?;
        first += vertices as u32;
    }
    for own in (1..count).rev() {
        let mut others = (0..own).rev().take(64);
        while sums[own] % divisor > 0
            && let Some(other) = others.next()
        {
            work.spend(divisor * divisor / 16)?;
            let has =
                |community: usize, remainder: usize| spares[community * divisor + remainder][0].is_some();
            let pairs = (0..divisor).flat_map(|given| (0..divisor).map(move |taken| (given, taken)));
            let possible =
                pairs.filter(|&(given, taken)| given != taken && has(own, given) && has(other, taken));
            let after = |&(given, taken): &(usize, usize)| (sums[own] + taken - given) % divisor;
            let Some((given, taken)) = possible.min_by_key(after) else { continue };
            let mut pop = |community: usize, remainder: usize| {
                let spares = &mut spares[community * divisor + remainder];
                std::mem::replace(spares, [spares[1], None])[0].expect("it has one")
            };
            let (gone, come) = (pop(own, given), pop(other, taken));
            labels.swap(gone as usize, come as usize);
            for (community, remainder, rank) in [(own, taken, come), (other, given, gone)] {
                let spares = &mut spares[community * divisor + remainder];
                *spares = [Some(rank), spares[0]];
            }
            (sums[own], sums[other]) = (sums[own] + taken - given, sums[other] + given - taken);
        }
    }
    Ok(())
}

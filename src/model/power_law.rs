//! The histogram of a truncated discrete power law.
//!
//! Its functions come from `libm`, which computes them in software, so every platform rounds alike.

use libm::{exp, expm1, floor, log, log1p, pow, rint};

use super::degrees::Histogram;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::message::parameter;
use crate::base::work::Work;

/// So many of the smallest values are weighted one by one. Beyond them the sum of the weights is replaced by
/// its midpoint integral, whose relative error there is about exponent² / (24 · 4²⁰).
const EXACT: u64 = 1 << 20; // PROMISED

/// The law on `low..=high` whose weight at d is d^−exponent.
#[derive(Clone, Copy)]
pub struct PowerLaw {
    /// At least 0.
    pub exponent: f64,
    /// At least 1.
    pub low: u64,
    /// At least `low`.
    pub high: u64,
}

impl PowerLaw {
    /// How many of the quantiles (i + ½)/n fall on each value.
    pub fn histogram(self, n: u64, control: &Control) -> Result<Histogram> {
        let (Self { exponent, low, high }, work) = (self, &mut Work::new(control));
        let (last, mut mass, mut masses) = (high.min(low + EXACT - 1), 0.0, Vec::new());
        for value in low..=last {
            work.spend(1)?;
            mass += pow(value as f64 / low as f64, -exponent);
            masses.push(mass);
        }
        let (start, rise) = (last as f64 + 0.5, 1.0 - exponent);
        let scale = start * pow(start / low as f64, -exponent);
        let mass_up_to = |value: u64| {
            let logs = log((value as f64 + 0.5) / start);
            mass + scale * if rise == 0.0 { logs } else { expm1(rise * logs) / rise }
        };
        let total = mass_up_to(high);
        let reached = |mass: f64| (floor(n as f64 * (mass / total) + 0.5) as u64).min(n);

        let mut counts = Counts::default();
        (low..).zip(masses).for_each(|(value, mass)| counts.reach(value, reached(mass)));
        let steps = (n - counts.placed).min(high - last);
        control.require_memory(
            48 * steps,
            || "this power law's histogram".into(),
            &format!("lower {} or n", parameter("max_degree")),
        )?;
        if steps == high - last {
            for value in last + 1..=high {
                work.spend(1)?;
                counts.reach(value, reached(mass_up_to(value)));
            }
        }
        // Where there are fewer vertices than values, invert the integral for each.
        for vertex in counts.placed..n {
            work.spend(1)?;
            let area = ((vertex as f64 + 0.5) / n as f64 * total - mass) / scale;
            let logs = if rise == 0.0 { area } else { log1p(rise * area) / rise };
            let least = counts.rising.last().map_or(0, |run| run.0).max(last + 1).min(high);
            counts.reach((rint(start * exp(logs)) as u64).clamp(least, high), vertex + 1);
        }
        counts.rising.reverse();
        Ok(counts.rising)
    }

    /// `n` values that sum to `total`, of the law whose lower end gives that mean, as in LFR. `low` is where the
    /// search starts. The lower end is in effect a real number: its value gets only part of its weight.
    pub fn with_total(self, n: u64, total: u64, control: &Control) -> Result<Histogram> {
        let from = |low: u64, n: u64| Self { low, ..self }.histogram(n, control);
        let least = sum(&from(self.low, n)?);
        if least > u128::from(total) {
            return Err(Error::Input(format!(
                "even from degree {} up this power law has the mean {:.3}; raise the mean or the exponent, or \
                 lower {}",
                self.low,
                least as f64 / n as f64,
                parameter("max_degree")
            )));
        }
        let (mut low, mut above) = (self.low, total / n.max(1) + 1);
        while above > low + 1 {
            let middle = low.midpoint(above);
            *(if sum(&from(middle, n)?) <= u128::from(total) { &mut low } else { &mut above }) = middle;
        }
        if n == 0 || low == self.high {
            return from(low, n);
        }
        // The others sum to more the more they are, since each is above `low`.
        let (mut others, mut too_many) = (0, n + 1);
        while too_many > others + 1 {
            let middle = others.midpoint(too_many);
            let held = sum(&from(low + 1, middle)?) + u128::from(n - middle) * u128::from(low);
            *(if held <= u128::from(total) { &mut others } else { &mut too_many }) = middle;
        }
        let mut histogram = from(low + 1, others)?;
        histogram.extend((others < n).then_some((low, n - others)));
        Self { low, ..self }.shift(&mut histogram, total, &mut Work::new(control))?;
        Ok(histogram)
    }

    /// As many of the law's quantiles as sum to `total`, once a few have moved by a step.
    pub fn holding(self, total: u64, control: &Control) -> Result<Histogram> {
        let (fewest, most) = (total.div_ceil(self.high), total / self.low);
        if fewest > most {
            return Err(Error::NotGraphic(format!(
                "degrees sum to {total}, which no edges of sizes {} to {} hold; widen the range",
                self.low, self.high
            )));
        }
        let mut count = most;
        for _ in 0..4 {
            let held = sum(&self.histogram(count, control)?).max(1);
            count = (((u128::from(count) * u128::from(total) + held / 2) / held) as u64).clamp(fewest, most);
        }
        let mut histogram = self.histogram(count, control)?;
        self.shift(&mut histogram, total, &mut Work::new(control))?;
        Ok(histogram)
    }

    /// Moves values by single steps, within the law's limits, until `k` divides the sum.
    pub fn make_divisible(self, histogram: &mut Histogram, k: u64, work: &mut Work) -> Result<()> {
        let Self { low, high, .. } = self;
        let sum = |of: &dyn Fn(u64) -> u64| -> u128 {
            histogram.iter().map(|&(value, count)| u128::from(of(value)) * u128::from(count)).sum()
        };
        let excess = (sum(&|value| value) % u128::from(k)) as u64;
        let can_rise = sum(&|value| high - value) >= u128::from(k - excess);
        let can_fall = sum(&|value| value - low) >= u128::from(excess);
        if !can_rise && !can_fall {
            return Err(Error::Input(format!(
                "{} degrees from {low} to {high} cannot sum to a multiple of k={k}; change n or widen the \
                 range",
                sum(&|_| 1)
            )));
        }
        let rises = can_rise && (!can_fall || k - excess <= excess);
        let held = sum(&|value| value);
        self.shift(histogram, held - u128::from(excess) + u128::from(if rises { k } else { 0 }), work)
    }

    /// Moves values by single steps until they sum to `total`, which the law's limits must allow.
    fn shift(self, histogram: &mut Histogram, total: impl Into<u128>, work: &mut Work) -> Result<()> {
        let (held, total) = (sum(histogram), total.into());
        let rises = held < total;
        let (mut left, end) = (held.abs_diff(total) as u64, if rises { self.high } else { self.low });
        while left > 0 {
            work.spend(histogram.len())?;
            let movable = || histogram.iter().filter(|run| run.0 != end);
            let (count, room) =
                movable().fold((0, u64::MAX), |a, run| (a.0 + run.1, a.1.min(run.0.abs_diff(end))));
            // All move together as far as that goes, and then the smallest one step more.
            let step = (left / count).clamp(1, room);
            let mut moved = Vec::new();
            for run in histogram.iter_mut().rev().filter(|run| run.0 != end) {
                let count = run.1.min(left / step);
                (run.1, left) = (run.1 - count, left - count * step);
                moved.extend((count > 0).then_some((if rises { run.0 + step } else { run.0 - step }, count)));
            }
            histogram.extend(moved);
            histogram.sort_by(|a, b| b.cmp(a));
            let equal = histogram.chunk_by(|a, b| a.0 == b.0);
            let merged = equal.map(|runs| (runs[0].0, runs.iter().map(|run| run.1).sum()));
            *histogram = merged.filter(|run| run.1 > 0).collect();
        }
        Ok(())
    }
}

fn sum(histogram: &[(u64, u64)]) -> u128 {
    histogram.iter().map(|&(value, count)| u128::from(value) * u128::from(count)).sum()
}

#[derive(Default)]
struct Counts {
    rising: Vec<(u64, u64)>,
    placed: u64,
}

impl Counts {
    /// Gives `value` to as many vertices as bring their number to `placed`.
    fn reach(&mut self, value: u64, placed: u64) {
        let count = placed.saturating_sub(self.placed);
        self.placed += count;
        match self.rising.last_mut() {
            Some(last) if last.0 == value => last.1 += count,
            _ if count > 0 => self.rising.push((value, count)),
            _ => {}
        }
    }
}

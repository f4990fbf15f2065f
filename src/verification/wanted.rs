//! The degrees asked for, listed one range of vertices at a time.

use std::ops::Range;

use super::tally::Expected;
use crate::base::control::Control;
use crate::base::error::Result;
use crate::permute::Isa;
use crate::permute::order::Order;

/// The vertices whose ranks are computed at once.
const STEP: usize = 1 << 12;

/// The degrees that are listed at once.
const LISTED: usize = 1 << 15;

/// The degrees asked for.
#[derive(Clone, Copy)]
pub enum Wanted<'a> {
    /// (degree, count) for runs of consecutive vertices.
    Histogram(&'a [(u64, u64)]),
    /// One degree a vertex.
    Listed(&'a [i64]),
    /// Such a list, so many times over.
    Repeated(&'a [i64], usize),
    /// A histogram in a keyed order.
    Shuffled(&'a Shuffled),
    /// Several in ascending order, each from its own number on. All other vertices are wanted in no edge.
    Placed(&'a [(usize, Wanted<'a>)]),
}

impl Wanted<'_> {
    fn len(self) -> usize {
        match self {
            Self::Histogram(runs) => runs.iter().map(|run| run.1 as usize).sum(),
            Self::Listed(degrees) => degrees.len(),
            Self::Repeated(degrees, times) => degrees.len() * times,
            Self::Shuffled(degrees) => degrees.len(),
            Self::Placed(parts) => parts.last().map_or(0, |(first, part)| first + part.len()),
        }
    }

    /// Writes the degrees of the vertices from `first` on, as far as there are any.
    fn list(self, first: usize, degrees: &mut [u64]) {
        let end = first + degrees.len();
        match self {
            Self::Listed(listed) => Self::Repeated(listed, 1).list(first, degrees),
            Self::Repeated(listed, _) => {
                let from_first = listed[first % listed.len().max(1)..].iter().chain(listed.iter().cycle());
                let degrees = degrees.iter_mut().take(self.len().saturating_sub(first));
                degrees.zip(from_first).for_each(|(degree, &listed)| *degree = listed as u64);
            }
            Self::Histogram(runs) => {
                let mut start = 0;
                for &(degree, count) in runs {
                    let place = |vertex: usize| vertex.clamp(first, end) - first;
                    degrees[place(start)..place(start + count as usize)].fill(degree);
                    start += count as usize;
                }
            }
            Self::Shuffled(shuffled) => shuffled
                .for_each(first..end.min(shuffled.len()), |vertex, degree| degrees[vertex - first] = degree),
            Self::Placed(parts) => {
                for &(start, part) in parts.iter().filter(|part| part.0 < end) {
                    part.list(first.saturating_sub(start), &mut degrees[start.saturating_sub(first)..]);
                }
            }
        }
    }

    /// The vertices from the first of positive degree to the last; `0..0` if there is none.
    pub fn span(self, control: &Control) -> Result<Range<usize>> {
        let steps =
            (0..self.len().div_ceil(LISTED)).map(|step| step * LISTED..self.len().min((step + 1) * LISTED));
        let first_used = |steps: &mut dyn Iterator<Item = Range<usize>>| -> Result<Vec<usize>> {
            let mut used = Vec::new();
            while let (true, Some(vertices)) = (used.is_empty(), steps.next()) {
                control.check()?;
                self.for_each(vertices, |vertex, degree| used.extend((degree > 0).then_some(vertex)));
            }
            Ok(used)
        };
        let Some(&first) = first_used(&mut steps.clone())?.first() else { return Ok(0..0) };
        Ok(first..first_used(&mut steps.rev())?.last().map_or(0, |last| last + 1))
    }
}

impl Expected for Wanted<'_> {
    fn for_each(&self, vertices: Range<usize>, mut visit: impl FnMut(usize, u64)) {
        let mut degrees = Vec::new();
        for first in vertices.clone().step_by(LISTED) {
            degrees.clear();
            degrees.resize(LISTED.min(vertices.end - first), 0);
            self.list(first, &mut degrees);
            (first..).zip(&degrees).for_each(|(vertex, &degree)| visit(vertex, degree));
        }
    }
}

/// A histogram whose vertices are in a keyed order. It takes no memory a vertex.
pub struct Shuffled {
    /// Each degree, and the rank after the last that has it.
    ends: Vec<(u64, u64)>,
    order: Order,
    isa: Isa,
}

impl Shuffled {
    /// From (degree, count) pairs by rank; None unless `order` is keyed.
    pub fn new(histogram: &[(u64, u64)], order: &Order, isa: Isa) -> Option<Self> {
        let ends = histogram.iter().scan(0, |end, &(degree, count)| {
            *end += count;
            Some((degree, *end))
        });
        matches!(order, Order::Keyed(_)).then(|| Self { ends: ends.collect(), order: order.clone(), isa })
    }

    fn len(&self) -> usize {
        self.ends.last().map_or(0, |run| run.1 as usize)
    }

    fn for_each(&self, vertices: Range<usize>, mut visit: impl FnMut(usize, u64)) {
        let mut ranks = [0; STEP];
        for first in vertices.clone().step_by(STEP) {
            let ranks = &mut ranks[..STEP.min(vertices.end - first)];
            self.order.unshuffle(self.isa, first, ranks);
            for (vertex, &rank) in (first..).zip(&*ranks) {
                visit(vertex, self.ends[self.ends.partition_point(|run| run.1 <= u64::from(rank))].0);
            }
        }
    }
}

//! How many edges have which size.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::kind::Kind;
use crate::base::error::{Error, Result};
use crate::base::work::Work;

/// Runs of (size, count) with positive counts. A problem has one run a size, its *class*, smallest first.
///
/// With roles each run also has a kind, and a problem has one class a kind, by size and then by roles.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sizes(Vec<(usize, u64)>, Vec<Arc<Kind>>);

impl FromIterator<(usize, u64)> for Sizes {
    /// One class for each size that occurs.
    fn from_iter<I: IntoIterator<Item = (usize, u64)>>(pairs: I) -> Self {
        let mut counts = BTreeMap::new();
        pairs.into_iter().for_each(|(size, count)| *counts.entry(size).or_default() += count);
        Self(counts.into_iter().filter(|class| class.1 > 0).collect(), Vec::new())
    }
}

impl Sizes {
    /// One class for each of these distinct kinds that occurs.
    pub(crate) fn of_kinds(counts: impl IntoIterator<Item = (Kind, u64)>) -> Self {
        let mut counts = Vec::from_iter(counts.into_iter().filter(|class| class.1 > 0));
        counts.sort_by(|(a, _), (b, _)| (a.roles.len(), &a.roles).cmp(&(b.roles.len(), &b.roles)));
        let (runs, kinds) =
            counts.into_iter().map(|(kind, count)| ((kind.roles.len(), count), Arc::new(kind))).unzip();
        Self(runs, kinds)
    }

    /// The size and the count of one run.
    pub(crate) fn run(&self, run: usize) -> (usize, u64) {
        self.0[run]
    }

    /// The kind of one run, if there are roles.
    pub(crate) fn kind(&self, run: usize) -> Option<&Arc<Kind>> {
        self.1.get(run)
    }

    /// The kind and the count of each run; nothing without roles.
    pub(crate) fn kinds(&self) -> impl Iterator<Item = (&Kind, u64)> + Clone {
        self.1.iter().zip(&self.0).map(|(kind, run)| (&**kind, run.1))
    }

    /// Whether there are edges, and they have roles.
    pub(crate) fn has_roles(&self) -> bool {
        !self.1.is_empty()
    }

    /// The sizes that one role has in the edges that use it.
    pub(crate) fn in_role(&self, role: u8) -> Self {
        self.kinds()
            .map(|(kind, count)| (kind.places(role).len(), count))
            .filter(|class| class.0 > 0)
            .collect()
    }

    /// Appends `count` edges like those of one run of `other`.
    pub(crate) fn push_like(&mut self, other: &Self, run: usize, count: u64) {
        match other.kind(run) {
            Some(kind) if count > 0 && self.1.last() != Some(kind) => {
                self.0.push((kind.roles.len(), count));
                self.1.push(kind.clone());
            }
            _ if count > 0 => self.push(other.0[run].0, count),
            _ => {}
        }
    }

    /// The class of an edge that occurs, by its size and its roles, if there are any.
    #[inline]
    pub(crate) fn class_with(&self, size: usize, roles: &[u8]) -> usize {
        match self.has_roles() {
            true => self.1.partition_point(|kind| (kind.roles.len(), &kind.roles[..]) < (size, roles)),
            false => self.class_of(size),
        }
    }

    /// Edges of size `k` for degrees that sum to `total`.
    pub fn uniform(k: usize, total: u64) -> Result<Self> {
        match total % k as u64 {
            0 => Ok(Self::from_iter([(k, total / k as u64)])),
            excess => Err(Error::NotGraphic(format!(
                "degrees sum to {total}, which k={k} does not divide; remove {excess} or add {}",
                k as u64 - excess
            ))),
        }
    }

    /// The counts nearest to these (size, share of the edges) whose sizes sum to `total`.
    ///
    /// The sizes are distinct and positive, and so are the shares.
    pub fn fit(shares: &[(usize, f64)], total: u64, work: &mut Work) -> Result<Self> {
        let edges = total as f64 / shares.iter().map(|&(size, share)| size as f64 * share).sum::<f64>();
        let divisor = shares.iter().fold(0, |divisor, class| gcd(divisor, class.0 as u64));
        let excess = total % divisor;
        if excess > 0 {
            return Err(Error::NotGraphic(format!(
                "degrees sum to {total}, but every size is a multiple of {divisor}; remove {excess} or add \
                 {}, or give a share to another size",
                divisor - excess
            )));
        }
        let largest = shares.iter().map(|class| class.0 as u64).max().unwrap_or(0);
        let ideal: Vec<_> = shares.iter().map(|&(size, share)| (size as u64, share * edges)).collect();
        // No count need move by more than the largest size, for those moves can be traded among the sizes.
        let reaches = std::iter::successors(Some(2), |&reach| (reach <= 2 * largest).then_some(4 * reach));
        for reach in reaches {
            if let Some(counts) = nearest(&ideal, total, reach, work)? {
                return Ok(shares.iter().map(|class| class.0).zip(counts).collect());
            }
        }
        Err(Error::NotGraphic(format!(
            "no numbers of edges of these sizes were found that hold the {total} incidences of the degrees; \
             give a share to a smaller size, or change a degree"
        )))
    }

    /// The runs in turn.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (usize, u64)> + DoubleEndedIterator + Clone + '_ {
        self.0.iter().copied()
    }

    /// Appends `count` edges of one size.
    pub fn push(&mut self, size: usize, count: u64) {
        match self.0.last_mut() {
            Some(last) if last.0 == size => last.1 += count,
            _ if count > 0 => self.0.push((size, count)),
            _ => {}
        }
    }

    /// The sizes of a range of the edges.
    pub fn slice(&self, edges: std::ops::Range<u64>) -> Self {
        let (mut slice, mut first) = (Self::default(), 0);
        for (run, (_, count)) in self.iter().enumerate() {
            slice.push_like(self, run, (first + count).min(edges.end).saturating_sub(first.max(edges.start)));
            first += count;
        }
        slice
    }

    /// The class of a size that occurs.
    #[inline]
    pub fn class_of(&self, size: usize) -> usize {
        self.0.partition_point(|class| class.0 < size)
    }

    /// The size that all edges share, if there are edges and they do.
    pub fn single(&self) -> Option<usize> {
        if let [(size, _)] = self.0[..] { Some(size) } else { None }
    }

    /// The largest size.
    pub fn largest(&self) -> usize {
        self.iter().map(|class| class.0).max().unwrap_or(0)
    }

    /// The greatest common divisor of the sizes.
    pub fn divisor(&self) -> u64 {
        self.iter().fold(0, |divisor, class| gcd(divisor, class.0 as u64))
    }

    /// The number of edges.
    pub fn num_edges(&self) -> u64 {
        self.iter().map(|class| class.1).sum()
    }

    /// The number of incidences.
    pub fn total(&self) -> u64 {
        self.iter().map(|(size, count)| size as u64 * count).sum()
    }

    /// Σ count · weight(size) · shareˢⁱᶻᵉ: the expected weight of the random edges that lie wholly in a share
    /// of the balls. It only adds and multiplies, which every platform rounds alike.
    pub fn within(&self, share: f64, weight: impl Fn(usize) -> f64) -> f64 {
        let power = |size: usize| {
            let bits = (0..usize::BITS - size.leading_zeros()).rev();
            bits.fold(1.0, |power: f64, bit| power * power * if size >> bit & 1 == 1 { share } else { 1.0 })
        };
        self.iter().map(|(size, count)| count as f64 * weight(size) * power(size)).sum()
    }
}

/// The greatest common divisor.
pub fn gcd(a: u64, b: u64) -> u64 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// The counts within `reach` of the `ideal` (size, count) with the least squared error, by dynamic
/// programming.
fn nearest(ideal: &[(u64, f64)], total: u64, reach: u64, work: &mut Work) -> Result<Option<Vec<u64>>> {
    let slack = i128::from(reach) * i128::from(ideal.iter().map(|class| class.0).max().unwrap_or(0)) * 2;
    // For each number of classes: incidences so far -> (error, the last class's count).
    let (mut layers, mut expected) = (vec![BTreeMap::from([(0, (0.0, 0))])], 0.0);
    for (class, &(size, wanted)) in ideal.iter().enumerate() {
        expected += size as f64 * wanted;
        let mut layer = BTreeMap::<i128, (f64, u64)>::new();
        for (&held, &(error, _)) in &layers[class] {
            let mut counts = (wanted as u64).saturating_sub(reach)..=wanted as u64 + reach;
            if class + 1 == ideal.len() {
                let rest = ((i128::from(total) - held).max(0) / i128::from(size)) as u64;
                counts = rest.max(*counts.start())..=rest.min(*counts.end());
            }
            for count in counts {
                work.spend(1)?;
                let held = held + i128::from(count) * i128::from(size);
                let error = error + (count as f64 - wanted) * (count as f64 - wanted);
                if work.is_spent() {
                    return Ok(None);
                }
                if (held - expected as i128).abs() <= slack
                    && layer.get(&held).is_none_or(|best| error < best.0)
                {
                    layer.insert(held, (error, count));
                }
            }
        }
        layers.push(layer);
    }
    let mut held = i128::from(total);
    let back = layers[1..].iter().zip(ideal).rev().map(|(layer, class)| {
        let count = layer.get(&held)?.1;
        held -= i128::from(count) * i128::from(class.0);
        Some(count)
    });
    Ok(back.collect::<Option<Vec<_>>>().map(|counts| counts.into_iter().rev().collect()))
}

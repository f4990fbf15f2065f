//! The *kind* of an edge with roles: how many members it has in each.
//!
//! Such an edge lists its members role by role, ascending within each. A *loop* repeats a vertex within a
//! role, and an *overlap* across roles.

use std::ops::Range;

use crate::base::error::{Result, try_collect};

/// Up to this size, comparing all pairs of members beats sorting them.
pub const FEW_MEMBERS: usize = 16;

/// The role of each place in an edge.
#[derive(Debug, PartialEq, Eq)]
pub struct Kind {
    /// They ascend.
    pub roles: Vec<u8>,
    /// Each role that occurs, with its places.
    pub parts: Vec<(u8, Range<usize>)>,
    /// Whether an overlap is a defect, as a loop is.
    pub is_exclusive: bool,
}

impl Kind {
    /// From ascending roles.
    pub fn new(roles: Vec<u8>, is_exclusive: bool) -> Self {
        let mut end = 0;
        let part = |run: &[u8]| {
            end += run.len();
            (run[0], end - run.len()..end)
        };
        Self { parts: roles.chunk_by(u8::eq).map(part).collect(), roles, is_exclusive }
    }

    /// From the number of members in each role.
    pub fn of(members: &[usize], is_exclusive: bool) -> Result<Self> {
        let roles =
            members.iter().zip(0..=u8::MAX).flat_map(|(&count, role)| std::iter::repeat_n(role, count));
        Ok(Self::new(try_collect(roles)?, is_exclusive))
    }

    /// The places of a role; none if it is absent.
    #[inline]
    pub fn places(&self, role: u8) -> Range<usize> {
        self.parts.iter().find(|part| part.0 == role).map_or(0..0, |part| part.1.clone())
    }

    /// The places whose vertices must differ from that at `place`.
    #[inline]
    pub fn rivals(&self, place: usize) -> Range<usize> {
        if self.is_exclusive { 0..self.roles.len() } else { self.places(self.roles[place]) }
    }

    /// Puts the members of each role in order.
    pub fn sort(&self, edge: &mut [u32]) {
        self.parts.iter().for_each(|part| edge[part.1.clone()].sort_unstable());
    }

    /// Two places of a sorted edge that must not hold the same vertex, and do. The search begins near `start`.
    #[inline]
    pub fn repeat(&self, edge: &[u32], start: usize) -> Option<[usize; 2]> {
        let mut later = (start.max(1)..edge.len()).chain(1..start);
        if !self.is_exclusive || self.parts.len() == 1 {
            let is_loop = |&at: &usize| edge[at - 1] == edge[at] && self.roles[at - 1] == self.roles[at];
            return later.find(is_loop).map(|at| [at - 1, at]);
        }
        if edge.len() <= FEW_MEMBERS {
            return later.find_map(|at| Some([edge[..at].iter().position(|&other| other == edge[at])?, at]));
        }
        // The stable sort merges the roles' runs.
        let mut sorted = Vec::from_iter(edge.iter().copied().zip(0..));
        sorted.sort();
        later.find(|&at| sorted[at - 1].0 == sorted[at].0).map(|at| [sorted[at - 1].1, sorted[at].1])
    }

    /// Writes the sorted `edge` with `new` at `place`, still sorted; false if that would repeat `new`.
    #[inline]
    pub fn substitute(&self, edge: &[u32], place: usize, new: u32, result: &mut Vec<u32>) -> bool {
        let (own, rivals) = (self.places(self.roles[place]), self.rivals(place));
        let is_held = match edge.len() {
            ..=FEW_MEMBERS => edge[rivals].contains(&new),
            _ => self.parts.iter().any(|(_, part)| {
                rivals.contains(&part.start) && edge[part.clone()].binary_search(&new).is_ok()
            }),
        };
        if is_held {
            return false;
        }
        result.clear();
        result.extend_from_slice(edge);
        let mut to = own.start + edge[own].partition_point(|&vertex| vertex < new);
        if place < to {
            to -= 1;
            result.copy_within(place + 1..=to, place);
        } else {
            result.copy_within(to..place, to + 1);
        }
        result[to] = new;
        true
    }
}

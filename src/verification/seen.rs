//! What shows in each edge alone: its size and kind, loops, overlaps and unknown vertices.

use std::collections::BTreeMap;

use super::EXAMPLES;
use crate::model::batch::Batch;

/// A vertex in a role, which is 0 where there are no roles. Members sort role by role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Member(u64);

impl Member {
    /// `vertex` in `role`.
    #[inline(always)]
    pub fn new(role: u8, vertex: u32) -> Self {
        Self(u64::from(role) << 32 | u64::from(vertex))
    }

    /// The members of one edge, in the order of the batch.
    #[inline(always)]
    pub fn of(batch: Batch<'_>, edge: usize) -> impl Iterator<Item = Self> {
        let roles = batch.roles(edge..edge + 1);
        let with_role = |(place, &vertex)| Self::new(roles.get(place).copied().unwrap_or(0), vertex);
        batch.edge(edge).iter().enumerate().map(with_role)
    }

    /// Its role.
    #[inline(always)]
    pub fn role(self) -> u8 {
        (self.0 >> 32) as u8
    }

    /// Its vertex.
    #[inline(always)]
    pub fn vertex(self) -> u32 {
        self.0 as u32
    }
}

/// A member of an edge. Edges are numbered from 0 in the order they were added.
#[derive(Clone, Copy)]
pub struct Incidence {
    /// The number of the edge.
    pub edge: u64,
    /// The member at fault.
    pub member: Member,
}

/// How often a fault occurs, and the first few times.
pub struct Faults<T> {
    /// How often.
    pub count: u64,
    /// At most [`EXAMPLES`].
    pub examples: Vec<T>,
}

impl<T> Default for Faults<T> {
    fn default() -> Self {
        Self { count: 0, examples: Vec::new() }
    }
}

impl<T> Faults<T> {
    #[cold]
    pub(super) fn note(&mut self, example: T) {
        self.count += 1;
        if self.examples.len() < EXAMPLES {
            self.examples.push(example);
        }
    }

    pub(super) fn append(&mut self, later: Self) {
        self.count += later.count;
        self.examples.extend(later.examples);
        self.examples.truncate(EXAMPLES);
    }

    pub(super) fn map<U>(self, convert: impl FnMut(T) -> U) -> Faults<U> {
        Faults { count: self.count, examples: self.examples.into_iter().map(convert).collect() }
    }
}

/// What shows in each edge alone.
#[derive(Default)]
pub struct Seen {
    /// The number of edges of each size.
    pub sizes: BTreeMap<usize, u64>,
    /// With roles, the number of edges of each kind: the members in each role, up to the last that has any.
    pub kinds: BTreeMap<Vec<usize>, u64>,
    /// The number of edges that repeat a vertex within a role.
    pub loops: u64,
    /// The first few of them.
    pub loop_examples: Vec<Incidence>,
    /// The edges that hold a vertex in two roles.
    pub overlaps: Faults<Incidence>,
    /// The first few strangers: vertices that the degrees do not have.
    pub stranger_examples: Vec<Incidence>,
}

impl Seen {
    /// Sorts an edge without roles, and notes whether it is a loop.
    #[inline(always)]
    pub(super) fn sort(&mut self, edge: &mut [u32], number: u64) {
        if edge.is_sorted_by(|a, b| a < b) {
            return;
        }
        edge.sort_unstable();
        if let Some(pair) = edge.windows(2).find(|pair| pair[0] == pair[1]) {
            self.note_loop(Incidence { edge: number, member: Member::new(0, pair[0]) });
        }
    }

    /// Sorts an edge role by role, and notes whether it has a loop or an overlap.
    pub(super) fn sort_by_role(&mut self, edge: &mut [Member], number: u64) {
        edge.sort_unstable_by_key(|member| member.0.rotate_left(32));
        let repeats = || edge.windows(2).filter(|pair| pair[0].vertex() == pair[1].vertex());
        if let Some(pair) = repeats().find(|pair| pair[0] == pair[1]) {
            self.note_loop(Incidence { edge: number, member: pair[0] });
        }
        if let Some(pair) = repeats().find(|pair| pair[0] != pair[1]) {
            self.overlaps.note(Incidence { edge: number, member: pair[0] });
        }
        edge.sort_unstable();
    }

    /// Counts `count` edges whose members have these sorted roles.
    pub(super) fn note_kind(&mut self, roles: &[u8], count: u64) {
        let mut kind = vec![0; roles.last().map_or(0, |&last| usize::from(last) + 1)];
        roles.iter().for_each(|&role| kind[usize::from(role)] += 1);
        *self.kinds.entry(kind).or_default() += count;
        *self.sizes.entry(roles.len()).or_default() += count;
    }

    fn note_loop(&mut self, place: Incidence) {
        self.loops += 1;
        if self.loop_examples.len() < EXAMPLES {
            self.loop_examples.push(place);
        }
    }

    pub(super) fn note_stranger(&mut self, place: Incidence) {
        let is_new = |old: &Incidence| old.member.vertex() != place.member.vertex();
        if self.stranger_examples.len() < EXAMPLES && self.stranger_examples.iter().all(is_new) {
            self.stranger_examples.push(place);
        }
    }

    pub(super) fn append(&mut self, later: Seen) {
        later.sizes.into_iter().for_each(|(size, count)| *self.sizes.entry(size).or_default() += count);
        later.kinds.into_iter().for_each(|(kind, count)| *self.kinds.entry(kind).or_default() += count);
        self.loops += later.loops;
        self.loop_examples.extend(later.loop_examples);
        self.loop_examples.truncate(EXAMPLES);
        self.overlaps.append(later.overlaps);
        later.stranger_examples.into_iter().for_each(|place| self.note_stranger(place));
    }
}

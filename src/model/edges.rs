//! Edges in flat form: all members in one array, cut by runs of equal size.
//!
//! Edges come and go with offsets, in any order of sizes. Inside they are gathered by size, so that each
//! size is a plain matrix.

use super::sizes::Sizes;
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::base::memory::zeros;
use crate::base::work::Work;

/// The members that one task takes.
const PIECE: usize = 1 << 18;

/// Evaluates `$body` with `$k` as a constant where the size is small, so that its loops unroll.
#[macro_export]
#[doc(hidden)]
macro_rules! with_size {
    ($size:expr, |$k:ident| $body:expr) => {
        $crate::with_size!($size, $k, $body, 2, 3, 4, 5, 6, 8)
    };
    ($size:expr, $k:ident, $body:expr, $($small:literal),*) => {
        match $size {
            $($small => {
                let $k: usize = $small;
                $body
            })*
            $k => $body,
        }
    };
}

/// Edges whose members ascend, one run of sizes after another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Edges {
    /// The sizes of the edges, in their order.
    pub sizes: Sizes,
    /// The vertices of all edges.
    pub members: Vec<u32>,
}

/// Takes one edge.
pub type Push<'a> = &'a mut dyn FnMut(&[u32]) -> Result<()>;

/// Consecutive edges of one size.
pub struct Rows<'a> {
    /// The size.
    pub k: usize,
    /// The number of the first among those of its size.
    pub first: usize,
    /// Their vertices.
    pub members: &'a mut [u32],
}

impl<'a> Rows<'a> {
    /// All the edges of size `k`.
    pub fn new(k: usize, members: &'a mut [u32]) -> Self {
        Self { k, first: 0, members }
    }

    /// The number of edges.
    pub fn count(&self) -> usize {
        self.members.len() / self.k
    }

    /// One edge.
    #[inline]
    pub fn edge(&self, row: usize) -> &[u32] {
        &self.members[row * self.k..][..self.k]
    }

    /// Overwrites one edge.
    #[inline]
    pub fn set(&mut self, row: usize, edge: &[u32]) {
        self.members[row * self.k..][..self.k].copy_from_slice(edge);
    }
}

impl Edges {
    /// Edges whose members are still to be filled in.
    pub fn blank(sizes: &Sizes) -> Result<Self> {
        Ok(Self { sizes: sizes.clone(), members: zeros(sizes.total() as usize)? })
    }

    /// The edges that `list` passes to its argument, in any order. They have exactly these sizes.
    pub fn gather(sizes: &Sizes, work: &mut Work, list: impl FnOnce(Push) -> Result<()>) -> Result<Self> {
        let mut edges = Self::blank(sizes)?;
        let mut free: Vec<_> = edges.rows().into_iter().map(|rows| rows.members).collect();
        list(&mut |edge| {
            let place = free[sizes.class_of(edge.len())].split_off_mut(..edge.len());
            place.expect("no more edges than the sizes have").copy_from_slice(edge);
            work.spend(edge.len() + 1)
        })?;
        assert!(free.iter().all(|rest| rest.is_empty()), "no fewer edges than the sizes have");
        Ok(edges)
    }

    /// A copy of `members`, which have these sizes.
    pub fn copied(sizes: Sizes, members: &[u32], control: &Control) -> Result<Self> {
        let mut edges = Self::blank(&sizes)?;
        let parts = edges.members.chunks_mut(4 * PIECE).zip(members.chunks(4 * PIECE)).collect();
        control.each(parts, |(copy, part): (&mut [u32], _)| copy.copy_from_slice(part))?;
        Ok(edges)
    }

    /// Gathers by size the edges `members[offsets[e]..offsets[e + 1]]`.
    pub fn from_offsets(members: &[u32], offsets: &[i64], control: &Control) -> Result<Self> {
        let (mut small, mut large, mut work) = ([0; 256], Vec::new(), Work::new(control));
        for ends in offsets.windows(2) {
            let size = (ends[1] - ends[0]) as usize;
            small.get_mut(size).map_or_else(|| large.push((size, 1)), |count| *count += 1);
        }
        let sizes: Sizes = small.into_iter().enumerate().chain(large).collect();
        if has_rising_sizes(offsets) {
            return Self::copied(sizes, members, control);
        }
        Self::gather(&sizes, &mut work, |push| {
            offsets.windows(2).try_for_each(|ends| push(&members[ends[0] as usize..ends[1] as usize]))
        })
    }

    /// The members, with the edges in the order of sizes that `offsets` lays out.
    pub fn into_order(self, offsets: &[i64], work: &mut Work) -> Result<Vec<u32>> {
        if has_rising_sizes(offsets) {
            return Ok(self.members);
        }
        let mut members = zeros(self.members.len())?;
        let mut left: Vec<_> = self.classes().map(|class| class.1).collect();
        for ends in offsets.windows(2) {
            work.spend(1)?;
            let place = &mut members[ends[0] as usize..ends[1] as usize];
            let edge = left[self.sizes.class_of(place.len())].split_off(..place.len());
            place.copy_from_slice(edge.expect("the offsets have the same sizes"));
        }
        Ok(members)
    }

    /// Where each edge starts among the members, and where the last one ends.
    pub fn offsets(&self, control: &Control) -> Result<Vec<i64>> {
        let mut offsets = zeros(self.sizes.num_edges() as usize + 1)?;
        let (mut tasks, mut free, mut start) = (Vec::new(), &mut offsets[1..], 0);
        for (size, count) in self.sizes.iter() {
            for ends in free.split_off_mut(..count as usize).expect("one end an edge").chunks_mut(4 * PIECE) {
                let first = start;
                start += (size * ends.len()) as i64;
                tasks.push((first, size as i64, ends));
            }
        }
        control.alone_if(self.members.len() < 8 * PIECE).each(tasks, |(start, size, ends)| {
            ends.iter_mut().zip(1..).for_each(|(end, edges)| *end = start + edges * size);
        })?;
        Ok(offsets)
    }

    /// The size and the members of each run.
    pub fn classes(&self) -> impl Iterator<Item = (usize, &[u32])> {
        let mut rest = &self.members[..];
        self.sizes
            .iter()
            .map(move |(k, count)| (k, rest.split_off(..k * count as usize).expect("a whole run")))
    }

    /// Each run, to be changed.
    pub fn rows(&mut self) -> Vec<Rows<'_>> {
        let mut rest = &mut self.members[..];
        let cut = |(k, count)| Rows::new(k, rest.split_off_mut(..k * count as usize).expect("a whole run"));
        self.sizes.iter().map(cut).collect()
    }

    /// The runs in pieces that each make a task.
    pub fn pieces(&mut self) -> Vec<Rows<'_>> {
        let runs = self.rows().into_iter().filter(|rows| rows.k > 0);
        let cut = runs.flat_map(|Rows { k, members, .. }| {
            let step = PIECE.div_ceil(k);
            (0..).step_by(step).zip(members.chunks_mut(step * k)).map(move |(first, members)| Rows {
                k,
                first,
                members,
            })
        });
        cut.collect()
    }

    /// The edges in turn.
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let runs = self.classes().zip(self.sizes.iter());
        runs.flat_map(|((k, rows), (_, count))| (0..count as usize).map(move |row| &rows[row * k..][..k]))
    }
}

fn has_rising_sizes(offsets: &[i64]) -> bool {
    offsets.windows(2).map(|ends| ends[1] - ends[0]).is_sorted()
}

/// Sorts the members of each edge, where edge `e` is `members[offsets[e]..offsets[e + 1]]`.
///
/// With a role for each member they are sorted by role first, and the roles move with them.
pub fn sort_members(
    members: &mut [u32],
    mut roles: Option<&mut [u8]>,
    offsets: &[i64],
    work: &mut Work,
) -> Result<()> {
    let mut keys = Vec::new();
    for (edge, ends) in offsets.windows(2).enumerate() {
        work.spend(1)?;
        let span = ends[0] as usize..ends[1] as usize;
        let outside = || Error::Input(format!("edge {edge} has offsets {ends:?}, outside the members"));
        let members = members.get_mut(span.clone()).ok_or_else(outside)?;
        let Some(roles) = &mut roles else {
            members.sort_unstable();
            continue;
        };
        let roles = roles.get_mut(span).ok_or_else(outside)?;
        keys.clear();
        keys.extend(members.iter().zip(&*roles).map(|(&v, &role)| u64::from(role) << 32 | u64::from(v)));
        keys.sort_unstable();
        for ((vertex, role), key) in members.iter_mut().zip(roles).zip(&keys) {
            (*vertex, *role) = (*key as u32, (key >> 32) as u8);
        }
    }
    Ok(())
}

/// Adds one to `degrees[v]` for every member `v`.
pub fn count_degrees(members: &[u32], degrees: &mut [i64], control: &Control) -> Result<()> {
    let n = degrees.len();
    for part in members.chunks(PIECE) {
        control.check()?;
        for &vertex in part {
            *degrees.get_mut(vertex as usize).ok_or_else(|| {
                Error::Input(format!("an edge holds vertex {vertex}, but there are only {n} vertices"))
            })? += 1;
        }
    }
    Ok(())
}

//! Edges in flat form: all members in one array, cut by runs of equal size.
//!
//! Edges come and go with offsets, in any order of sizes. Inside they are gathered by size, so that each
//! size is a plain matrix.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::batch::{Batch, Layout};
use super::kind::Kind;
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
    /// Their run among the sizes, and its kind if there are roles.
    pub class: usize,
    pub kind: Option<&'a Arc<Kind>>,
}

/// Whether a sorted edge repeats a vertex.
#[inline]
pub fn has_loop(edge: &[u32]) -> bool {
    edge.windows(2).any(|pair| pair[0] == pair[1])
}

impl<'a> Rows<'a> {
    /// All the edges of size `k`.
    pub fn new(k: usize, members: &'a mut [u32]) -> Self {
        Self { k, first: 0, members, class: 0, kind: None }
    }

    /// Edges of one run of `sizes`.
    pub fn of(sizes: &'a Sizes, class: usize, members: &'a mut [u32]) -> Self {
        Self { k: sizes.run(class).0, first: 0, members, class, kind: sizes.kind(class) }
    }

    /// Splits off so many edges from the start.
    pub fn take(&mut self, count: usize) -> Self {
        let members = self.members.split_off_mut(..count * self.k).expect("no more than there are");
        self.first += count;
        Self { first: self.first - count, members, ..*self }
    }

    /// Whether an edge has a loop, or an overlap that its kind forbids.
    #[inline(always)]
    pub fn is_looped(&self, row: usize) -> bool {
        match self.kind {
            Some(kind) => kind.repeat(self.edge(row), 0).is_some(),
            None => has_loop(self.edge(row)),
        }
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

    /// Gathers by class the sorted edges that are not empty. With `is_exclusive` an overlap is a defect.
    pub(crate) fn from_batch(batch: Batch, is_exclusive: bool, control: &Control) -> Result<Self> {
        let (m, work) = (batch.num_edges(), &mut Work::new(control));
        let sizes: Sizes = match batch.layout() {
            _ if batch.has_roles() => {
                let mut counts = FxHashMap::<&[u8], u64>::default();
                (0..m).for_each(|edge| *counts.entry(batch.roles(edge..edge + 1)).or_default() += 1);
                counts.remove(&[][..]);
                Sizes::of_kinds(
                    counts.into_iter().map(|(roles, count)| (Kind::new(roles.into(), is_exclusive), count)),
                )
            }
            Layout::Uniform(k) => Sizes::from_iter([(k, m as u64)]),
            Layout::Offsets(offsets) => {
                let (mut small, mut large) = ([0; 256], Vec::new());
                for size in offsets.windows(2).map(|ends| (ends[1] - ends[0]) as usize) {
                    small.get_mut(size).map_or_else(|| large.push((size, 1)), |count| *count += 1);
                }
                small.into_iter().enumerate().skip(1).chain(large).collect()
            }
        };
        if is_gathered(&sizes, batch.layout()) {
            return Self::copied(sizes, batch.members(0..m), control);
        }
        let mut edges = Self::blank(&sizes)?;
        let mut free: Vec<_> = edges.rows().into_iter().map(|rows| rows.members).collect();
        for (edge, members) in (0..m).map(|edge| (edge, batch.edge(edge))).filter(|pair| !pair.1.is_empty()) {
            work.spend(1)?;
            let free = &mut free[sizes.class_with(members.len(), batch.roles(edge..edge + 1))];
            free.split_off_mut(..members.len()).expect("counted above").copy_from_slice(members);
        }
        Ok(edges)
    }

    /// The members, with the edges in the order of sizes and kinds that `layout` and `roles` lay out.
    pub(crate) fn into_order(self, layout: Layout, roles: &[u8], work: &mut Work) -> Result<Vec<u32>> {
        if is_gathered(&self.sizes, layout) {
            return Ok(self.members);
        }
        let mut members = zeros(self.members.len())?;
        let (shape, mut left) =
            (Batch::new(&self.members, layout)?, Vec::from_iter(self.classes().map(|run| run.1)));
        for span in
            (0..shape.num_edges()).map(|edge| shape.span(edge..edge + 1)).filter(|span| !span.is_empty())
        {
            work.spend(1)?;
            let class = self.sizes.class_with(span.len(), roles.get(span.clone()).unwrap_or_default());
            let edge = left[class].split_off(..span.len());
            members[span].copy_from_slice(edge.expect("the layout has the same classes"));
        }
        Ok(members)
    }

    /// The role of each member; none without roles.
    pub(crate) fn roles(&self, control: &Control) -> Result<Vec<u8>> {
        let mut roles = zeros(if self.sizes.has_roles() { self.members.len() } else { 0 })?;
        let (mut tasks, mut free) = (Vec::new(), &mut roles[..]);
        for (kind, count) in self.sizes.kinds() {
            let run = free.split_off_mut(..kind.roles.len() * count as usize).expect("one role a member");
            tasks.extend(
                run.chunks_mut((16 * PIECE).next_multiple_of(kind.roles.len())).map(|part| (kind, part)),
            );
        }
        control.alone_if(self.members.len() < 32 * PIECE).each(tasks, |(kind, part)| {
            let pattern = kind.roles.repeat(part.len().min(1 << 12).div_ceil(kind.roles.len()));
            part.chunks_mut(pattern.len()).for_each(|piece| piece.copy_from_slice(&pattern[..piece.len()]));
        })?;
        Ok(roles)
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
    pub(crate) fn rows(&mut self) -> Vec<Rows<'_>> {
        let (mut rest, sizes) = (&mut self.members[..], &self.sizes);
        let cut = |(class, (k, count)): (usize, (usize, u64))| {
            Rows::of(sizes, class, rest.split_off_mut(..k * count as usize).expect("a whole run"))
        };
        sizes.iter().enumerate().map(cut).collect()
    }

    /// The runs in pieces that each make a task.
    pub(crate) fn pieces(&mut self) -> Vec<Rows<'_>> {
        let mut pieces = Vec::new();
        for mut rows in self.rows().into_iter().filter(|rows| rows.k > 0) {
            while rows.count() > 0 {
                pieces.push(rows.take(PIECE.div_ceil(rows.k).min(rows.count())));
            }
        }
        pieces
    }

    /// The edges in turn.
    pub fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let runs = self.classes().zip(self.sizes.iter());
        runs.flat_map(|((k, rows), (_, count))| (0..count as usize).map(move |row| &rows[row * k..][..k]))
    }
}

/// Whether edges of these classes, laid out so, come class by class.
fn is_gathered(sizes: &Sizes, layout: Layout) -> bool {
    match layout {
        _ if sizes.iter().len() <= 1 => true,
        Layout::Offsets(offsets) if !sizes.has_roles() => {
            offsets.windows(2).map(|ends| ends[1] - ends[0]).is_sorted()
        }
        _ => false,
    }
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

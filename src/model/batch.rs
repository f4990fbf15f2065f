//! Consecutive edges in flat form, borrowed from a caller.

use std::ops::Range;

use crate::base::error::{Error, Result};

/// How flat members are cut into edges.
#[derive(Clone, Copy)]
pub enum Layout<'a> {
    /// Every edge has this size.
    Uniform(usize),
    /// Edge e is `members[offsets[e]..offsets[e + 1]]`.
    Offsets(&'a [i64]),
}

/// Edges whose members may come in any order.
#[derive(Clone, Copy)]
pub struct Batch<'a> {
    members: &'a [u32],
    layout: Layout<'a>,
    roles: Option<&'a [u8]>,
}

impl<'a> Batch<'a> {
    /// Fails unless `layout` accounts for every member.
    pub fn new(members: &'a [u32], layout: Layout<'a>) -> Result<Self> {
        let whole = match layout {
            Layout::Uniform(k) => k > 0 && members.len().is_multiple_of(k),
            Layout::Offsets(offsets) => {
                offsets.first() == Some(&0)
                    && offsets.last() == Some(&(members.len() as i64))
                    && offsets.is_sorted()
            }
        };
        let broken =
            || Error::Input(format!("the offsets do not cut the {} members into edges", members.len()));
        whole.then_some(Self { members, layout, roles: None }).ok_or_else(broken)
    }

    /// The same edges, with a role for each member or with none.
    pub fn with_roles(self, roles: Option<&'a [u8]>) -> Result<Self> {
        match roles.map(<[u8]>::len).filter(|&count| count != self.members.len()) {
            Some(count) => Err(Error::Input(format!("{count} roles for {} members", self.members.len()))),
            None => Ok(Self { roles, ..self }),
        }
    }

    /// Whether the members have roles.
    pub fn has_roles(&self) -> bool {
        self.roles.is_some()
    }

    /// The number of edges.
    pub fn num_edges(&self) -> usize {
        match self.layout {
            Layout::Uniform(k) => self.members.len() / k,
            Layout::Offsets(offsets) => offsets.len() - 1,
        }
    }

    /// How the members are cut.
    pub fn layout(&self) -> Layout<'a> {
        self.layout
    }

    /// Whether the layout says that all edges have size `k`.
    pub fn is_uniform(&self, k: usize) -> bool {
        matches!(self.layout, Layout::Uniform(size) if size == k)
    }

    /// The places of the members of a range of edges.
    #[inline(always)]
    pub fn span(&self, edges: Range<usize>) -> Range<usize> {
        match self.layout {
            Layout::Uniform(k) => edges.start * k..edges.end * k,
            Layout::Offsets(offsets) => offsets[edges.start] as usize..offsets[edges.end] as usize,
        }
    }

    /// The members of a range of edges.
    #[inline(always)]
    pub fn members(&self, edges: Range<usize>) -> &'a [u32] {
        &self.members[self.span(edges)]
    }

    /// The roles of those members; nothing where there are no roles.
    #[inline(always)]
    pub fn roles(&self, edges: Range<usize>) -> &'a [u8] {
        self.roles.map_or(&[], |roles| &roles[self.span(edges)])
    }

    /// The members of one edge.
    #[inline]
    pub fn edge(&self, edge: usize) -> &'a [u32] {
        self.members(edge..edge + 1)
    }

    /// Cuts the edges into ranges of about `members` members, or of one larger edge.
    pub fn slices(&self, members: usize) -> Vec<Range<usize>> {
        let after = |start: usize| {
            let edges = match self.layout {
                Layout::Uniform(k) => members / k,
                Layout::Offsets(offsets) => offsets[start + 1..]
                    .partition_point(|&end| end - offsets[start] <= members as i64)
                    .min(members),
            };
            (start < self.num_edges()).then(|| start..self.num_edges().min(start + edges.max(1)))
        };
        std::iter::successors(after(0), |slice| after(slice.end)).collect()
    }
}

//! Other numbers for the members, under which an edge is sound exactly if it repeats none.
//!
//! Where a vertex may hold several roles in one edge, it gets a number for each role. Where few vertices are
//! used, as by the edges of one size, the numbers leave no gaps.

use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::memory::zeros;
use crate::model::edges::{Edges, Rows};

/// The way back to the vertices.
pub struct Numbering {
    n: u64,
    /// Whether each role counts its vertices apart: a member's *key* is then role · n + vertex.
    is_by_role: bool,
    /// The key of each number, unless they are the same.
    keys: Option<Vec<u64>>,
    /// All numbers are below this.
    pub len: usize,
}

impl Numbering {
    /// Renumbers `edges` on `n` vertices. They stay sorted.
    pub fn apply(edges: &mut Edges, n: usize, control: &Control) -> Result<Self> {
        let shared = edges.sizes.kinds().filter(|(kind, _)| !kind.is_exclusive);
        let last_role = shared.filter_map(|(kind, _)| kind.roles.last().copied()).max();
        let span = n as u64 * (1 + u64::from(last_role.unwrap_or(0)));
        let mut numbering = Self { n: n as u64, is_by_role: span > n as u64, keys: None, len: span as usize };
        if span > (16 * edges.members.len() as u64 + 4096).min(u32::MAX.into()) {
            let mut keys = zeros::<u64>(edges.members.len())?;
            let mut free = keys.iter_mut();
            for mut rows in edges.pieces() {
                numbering.each(&mut rows, |base, member| {
                    *free.next().expect("a key a member") = base + u64::from(*member)
                });
            }
            keys.sort_unstable();
            keys.dedup();
            (numbering.len, numbering.keys) = (keys.len(), Some(keys));
        }
        numbering.change(edges, control, |base, vertex| match &numbering.keys {
            Some(keys) => keys.partition_point(|&key| key < base + u64::from(vertex)) as u32,
            None => base as u32 + vertex,
        })?;
        Ok(numbering)
    }

    /// Gives `edges` their vertices back.
    pub fn undo(&self, edges: &mut Edges, control: &Control) -> Result<()> {
        self.change(edges, control, |base, number| {
            (self.keys.as_ref().map_or(number.into(), |keys| keys[number as usize]) - base) as u32
        })
    }

    fn change(
        &self,
        edges: &mut Edges,
        control: &Control,
        new: impl Fn(u64, u32) -> u32 + Sync,
    ) -> Result<()> {
        let pieces = if self.is_by_role || self.keys.is_some() { edges.pieces() } else { Vec::new() };
        control.each(pieces, |mut rows| self.each(&mut rows, |base, member| *member = new(base, *member)))
    }

    /// Visits each member with the first key of its role.
    fn each(&self, rows: &mut Rows, mut visit: impl FnMut(u64, &mut u32)) {
        match rows.kind.filter(|_| self.is_by_role) {
            Some(kind) => {
                let members = rows.members.iter_mut().zip(kind.roles.iter().cycle());
                members.for_each(|(member, &role)| visit(u64::from(role) * self.n, member));
            }
            None => rows.members.iter_mut().for_each(|member| visit(0, member)),
        }
    }
}

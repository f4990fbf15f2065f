//! Making a hypergraph simple by removing what is not.

use rustc_hash::FxHashSet;

use crate::base::control::Control;
use crate::base::error::{Result, make_room, no_room, try_push};
use crate::base::work::Work;
use crate::model::batch::Batch;

/// What keeps a hypergraph from being simple, in edges.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Faults {
    /// Edges that repeat a vertex within a role.
    pub loops: u64,
    /// Edges that, as sets, repeat an earlier one in every role.
    pub parallel: u64,
    /// Edges without a vertex.
    pub empty: u64,
    /// Edges that hold a vertex in two roles.
    pub overlaps: u64,
}

/// What is neither removed nor counted.
#[derive(Clone, Copy, Default)]
pub struct Allowed {
    /// Parallel edges.
    pub parallel: bool,
    /// A vertex in two roles of one edge.
    pub overlap: bool,
}

/// The edges that are left.
#[derive(Default)]
pub struct Simple {
    /// Their vertices, role by role and ascending.
    pub members: Vec<u32>,
    /// The role of each member, or nothing.
    pub roles: Vec<u8>,
    /// Where each starts, and where the last one ends.
    pub offsets: Vec<i64>,
    /// The number that each had before.
    pub kept: Vec<i64>,
}

/// Makes each edge a sorted set, and keeps the first copy of each that is not empty.
///
/// A vertex in several roles of an edge stays in the first. Edges keep their order. Progress is in edges.
pub fn simplify(edges: Batch, allowed: Allowed, control: &Control) -> Result<(Simple, Faults)> {
    let (mut work, mut faults) = (Work::new(control), Faults::default());
    let (mut sets, mut roles, mut ends) = (Vec::new(), Vec::new(), vec![0]);
    let (mut set, mut pairs) = (Vec::new(), Vec::new());
    for index in 0..edges.num_edges() {
        let edge = edges.edge(index);
        work.spend(edge.len() + 1)?;
        make_room(&mut sets, edge.len())?;
        if edges.has_roles() {
            make_room(&mut roles, edge.len())?;
            pairs.clear();
            pairs.extend(edge.iter().copied().zip(edges.roles(index..index + 1).iter().copied()));
            pairs.sort_unstable();
            pairs.dedup();
            let distinct = pairs.len();
            if !allowed.overlap {
                pairs.dedup_by_key(|pair| pair.0);
            }
            faults.loops += u64::from(distinct < edge.len());
            faults.overlaps += u64::from(pairs.len() < distinct);
            pairs.sort_unstable_by_key(|&(vertex, role)| (role, vertex));
            sets.extend(pairs.iter().map(|pair| pair.0));
            roles.extend(pairs.iter().map(|pair| pair.1));
        } else {
            edge.clone_into(&mut set);
            set.sort_unstable();
            set.dedup();
            faults.loops += u64::from(set.len() < edge.len());
            sets.extend_from_slice(&set);
        }
        try_push(&mut ends, sets.len())?;
    }
    let room = if allowed.parallel { 0 } else { ends.len() };
    let mut seen = FxHashSet::default();
    seen.try_reserve(room).map_err(|_| no_room::<[&[u32]; 2]>(room as u64))?;
    let mut simple = Simple { offsets: vec![0], ..Simple::default() };
    for (index, span) in ends.windows(2).map(|ends| ends[0]..ends[1]).enumerate() {
        let (edge, roles) = (&sets[span.clone()], roles.get(span).unwrap_or_default());
        work.spend(edge.len() + 1)?;
        control.advance(1);
        if edge.is_empty() {
            faults.empty += 1;
        } else if allowed.parallel || seen.insert((edge, roles)) {
            make_room(&mut simple.members, edge.len())?;
            make_room(&mut simple.roles, roles.len())?;
            simple.members.extend_from_slice(edge);
            simple.roles.extend_from_slice(roles);
            try_push(&mut simple.offsets, simple.members.len() as i64)?;
            try_push(&mut simple.kept, index as i64)?;
        } else {
            faults.parallel += 1;
        }
    }
    Ok((simple, faults))
}

//! What degrees with roles must satisfy. For one member in each of two roles, these conditions are enough.

use super::inequalities::require_no_loop;
use crate::base::error::{Error, Result};
use crate::base::message::counted;
use crate::model::degrees::totals;
use crate::model::kind::Kind;
use crate::model::problem::{Problem, binomial};
use crate::model::sizes::Sizes;
use crate::permute::role::Role;

fn no(why: String) -> Result<()> {
    Err(Error::NotGraphic(why))
}

/// A kind as users write it: "(1, 2)".
fn shown(kind: &Kind, roles: usize) -> String {
    format!(
        "({})",
        Vec::from_iter((0..roles).map(|role| kind.places(role as u8).len().to_string())).join(", ")
    )
}

/// The two roles of edges that all have one member in each.
pub fn arc_roles(sizes: &Sizes) -> Option<[usize; 2]> {
    match sizes.kind(0)?.roles[..] {
        [tail, head] if tail != head && sizes.iter().len() == 1 => Some([tail.into(), head.into()]),
        _ => None,
    }
}

/// The conditions that read only the histograms, for roles on `n` vertices.
pub fn require_plausible(roles: &[Role], sizes: &Sizes, n: u64, distinct: bool) -> Result<()> {
    for (role, index) in roles.iter().zip(0..=u8::MAX) {
        let (name, total, held) = (&role.name, role.total(), sizes.in_role(index).total());
        if total != held {
            return no(format!(
                "the degrees in the role {name} sum to {total}, but the kinds have {} in it, in {}; \
                 both count its incidences, so make the sums equal",
                counted(held, "member"),
                counted(sizes.num_edges(), "edge")
            ));
        }
    }
    let vertices = Vec::from_iter(roles.iter().map(|role| totals(&role.histogram).0));
    // At most so many edges of a kind are distinct, or hold a given vertex in the role `through`.
    let ways = |kind: &Kind, through: Option<u8>, cap: u64| {
        let mut left = n - u64::from(through.is_some());
        let part = |ways: u64, (role, places): &(u8, std::ops::Range<usize>)| {
            let fixed = u64::from(through == Some(*role));
            let (own, len) = (vertices[usize::from(*role)] - fixed, places.len() as u64 - fixed);
            let choices = binomial(if kind.is_exclusive { own.min(left) } else { own }, len, cap);
            left = left.saturating_sub(len);
            ways.saturating_mul(choices).min(cap)
        };
        kind.parts.iter().fold(1, part)
    };
    for (kind, count) in sizes.kinds() {
        let (needed, shown) = (if distinct { count } else { 1 }, shown(kind, roles.len()));
        let ways = ways(kind, None, needed);
        if ways < needed {
            return no(format!(
                "the kind {shown} has {}, but the vertices of positive degree make at most \
                 {ways} distinct ones; use fewer such edges or add vertices",
                counted(count, "edge")
            ));
        }
    }
    for (role, index) in roles.iter().zip(0..=u8::MAX).filter(|(role, _)| role.total() > 0) {
        require_no_loop(&Problem::new(role.histogram.clone(), sizes.in_role(index)), &role.top)
            .or_else(|error| no(format!("in the role {}, {}", role.name, error.template())))?;
        let using = sizes.kinds().filter(|(kind, _)| distinct && !kind.places(index).is_empty());
        let room: u64 = using.map(|(kind, count)| ways(kind, Some(index), count)).sum();
        if distinct && room < role.max_degree() {
            return no(format!(
                "in the role {}, {} has degree {}, but can lie in only {room} distinct edges; lower it or add \
                 vertices",
                role.name,
                role.top,
                role.max_degree()
            ));
        }
    }
    let Some([tail, head]) = arc_roles(sizes).filter(|_| distinct) else { return Ok(()) };
    gale_ryser_violation(&roles[tail], &roles[head], 0).map_or(Ok(()), |(vertices, needed, room)| {
        no(format!(
            "the {vertices} largest degrees in the role {} sum to {needed}, but the Gale–Ryser condition allows \
             at most {room}: that is min(d, {vertices}) for each degree d in the role {}",
            roles[tail].name, roles[head].name
        ))
    })
}

/// (tails, their degrees' sum, its bound) where the largest out-degrees, each raised by `more`, need more
/// distinct arcs than the heads have. The room is concave, so a run of equal degrees fails at an end if at all.
fn gale_ryser_violation(tail: &Role, head: &Role, more: u64) -> Option<(u64, u64, u64)> {
    let (mut heads, mut smaller, mut larger) =
        (head.histogram.iter().rev().peekable(), 0, totals(&head.histogram).0);
    let (mut vertices, mut needed) = (0, 0);
    for &(degree, count) in &tail.histogram {
        // Beyond the largest in-degree, the heads offer all that they have.
        let count = count.min(head.max_degree() - vertices);
        (vertices, needed) = (vertices + count, needed + count * (degree + more));
        while let Some((degree, count)) = heads.next_if(|run| run.0 <= vertices) {
            (smaller, larger) = (smaller + degree * count, larger - count);
        }
        if needed > smaller + vertices * larger {
            return Some((vertices, needed, smaller + vertices * larger));
        }
    }
    None
}

/// Why plausible arcs exist, if their histograms show it.
pub fn proof(roles: &[Role], sizes: &Sizes, distinct: bool) -> Option<&'static str> {
    let [tail, head] = arc_roles(sizes)?.map(|role| &roles[role]);
    match (sizes.kind(0)?.is_exclusive, distinct) {
        (false, true) => Some("the Gale–Ryser condition holds"),
        (false, false) => Some("the sums agree, and both parallel edges and overlaps are allowed"),
        (true, true) => gale_ryser_violation(tail, head, 1)
            .is_none()
            .then_some("the Fulkerson–Chen–Anstee condition holds however the degrees are paired"),
        (true, false) => (tail.max_degree() + head.max_degree() <= sizes.num_edges())
            .then_some("no vertex needs more edges than there are, and parallel edges are allowed"),
    }
}

/// The Fulkerson–Chen–Anstee condition, which holds exactly if these (vertex, out-degree, in-degree) with equal
/// sums are those of a digraph in which no arc is parallel or returns to its tail.
pub fn require_digraph(vertices: &mut [(u32, u64, u64)], names: [&str; 2]) -> Result<()> {
    vertices.sort_unstable_by_key(|&(vertex, out, into)| std::cmp::Reverse((out, into, vertex)));
    let n = vertices.len();
    // For each in-degree: the vertices that have it, among all and among the first k.
    let mut counts = vec![[0u64; 2]; n + 1];
    vertices.iter().for_each(|vertex| counts[(vertex.2 as usize).min(n)][0] += 1);
    let (mut needed, mut offered, mut reaching) = (0, 0, [n as u64, 0]);
    for (k, &(_, out, into)) in (1..).zip(&*vertices) {
        // Those with an in-degree of k or more.
        reaching = [0, 1].map(|among| reaching[among] - counts[k - 1][among]);
        if into >= k as u64 {
            counts[(into as usize).min(n)][1] += 1;
            reaching[1] += 1;
        }
        (needed, offered) = (needed + out, offered + reaching[0]);
        if needed > offered - reaching[1] {
            return no(format!(
                "the {k} largest degrees in the role {} sum to {needed}, but the Fulkerson–Chen–Anstee condition \
                 allows at most {}: for each degree d in the role {}, min(d, {}) if it is one of these vertices', \
                 and else min(d, {k})",
                names[0],
                offered - reaching[1],
                names[1],
                k - 1
            ));
        }
    }
    Ok(())
}

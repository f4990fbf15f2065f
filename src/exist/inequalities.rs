//! Inequalities that the degrees of every simple hypergraph satisfy. They cost a few steps a distinct degree.

use crate::base::error::{Error, Result};
use crate::base::message::counted;
use crate::base::work::Work;
use crate::model::degrees::{erdos_gallai_violation, prefixes, totals};
use crate::model::problem::{Problem, binomial};

fn no(why: String) -> Result<()> {
    Err(Error::NotGraphic(why))
}

/// What the vertices of largest degree need. `top` names the first.
fn demand(top: &str, vertices: u64, needed: u64) -> String {
    match vertices {
        1 => format!("{top} has degree {needed}"),
        _ => format!("the {vertices} largest degrees sum to {needed}"),
    }
}

/// The Gale–Ryser condition, which holds exactly if there is a hypergraph without loops, simple or not.
pub fn require_no_loop(problem: &Problem, top: &str) -> Result<()> {
    let (n, m, total, largest) = (problem.n, problem.m(), problem.total(), problem.max_degree());
    if totals(&problem.histogram).1 != total {
        return no(format!(
            "degrees sum to {}, but the sizes of the {} sum to {total}; both count the incidences, so \
             make the sums equal",
            totals(&problem.histogram).1,
            counted(m, "edge")
        ));
    }
    if let Some(k) = problem.sizes.single() {
        let why =
            || format!("{top} has degree {largest}, but there are only {total}/{k} = {}", counted(m, "edge"));
        return if largest > m { no(why() + "; lower that degree or raise the others") } else { Ok(()) };
    }
    if let Some((size, _)) = problem.sizes.iter().find(|class| class.0 as u64 > n) {
        return no(format!(
            "an edge has size {size}, but only {} a positive degree; make it smaller or add vertices",
            counted(n, "vertex") + if n == 1 { " has" } else { " have" }
        ));
    }
    // The room is concave in the number of vertices, so a run of equal degrees fails at an end if at all.
    let (mut sizes, mut smaller, mut larger) = (problem.sizes.iter().peekable(), 0, m);
    for (vertices, needed) in prefixes(&problem.histogram) {
        while let Some((size, count)) = sizes.next_if(|class| class.0 as u64 <= vertices) {
            (smaller, larger) = (smaller + size as u64 * count, larger - count);
        }
        let room = smaller + vertices * larger;
        if needed > room {
            return no(format!(
                "the Gale–Ryser condition fails: {}, but the {} can hold only {room} of these \
                 incidences without a loop; lower the largest degrees, or split the largest edges",
                demand(top, vertices, needed),
                counted(m, "edge")
            ));
        }
    }
    Ok(())
}

/// The counts that cost next to nothing, for a problem that has passed [`require_no_loop`].
pub fn require_enough_edges(problem: &Problem, top: &str, work: &mut Work) -> Result<()> {
    let (n, largest) = (problem.n, problem.max_degree());
    if let Some(k) = problem.sizes.single().filter(|&k| k > 0 && n > 0) {
        let (others, rest) = (n - 1, k as u64 - 1);
        let room = binomial(others, rest, largest);
        if room < largest {
            return no(format!(
                "{top} has degree {largest}, but with {others} other vertices of positive degree it can lie \
                 in only C({others}, {rest}) = {room} distinct edges; lower it or add vertices"
            ));
        }
    }
    for (size, count) in problem.sizes.iter() {
        let subsets = binomial(n, size as u64, count);
        if subsets < count {
            return no(format!(
                "there are {count} edges of size {size}, but the {n} vertices of positive degree have only \
                 C({n}, {size}) = {subsets} subsets of that size; use fewer such edges or add vertices"
            ));
        }
    }
    require_room(problem, top, prefixes(&[(largest, n.min(1))]), work)
}

/// Every inequality here. Where all edges have size 1, or all size 2, passing it means yes.
pub fn require_all(problem: &Problem, top: &str, work: &mut Work) -> Result<()> {
    require_no_loop(problem, top)?;
    require_enough_edges(problem, top, work)?;
    if problem.sizes.single() != Some(2) {
        return require_room(problem, top, prefixes(&problem.histogram), work);
    }
    erdos_gallai_violation(&problem.histogram).map_or(Ok(()), |(vertices, needed, room)| {
        no(format!(
            "{}, but the Erdős–Gallai inequality allows at most {room}: that is {vertices}·{}, plus \
             min(d, {vertices}) for each other degree d",
            demand(top, vertices, needed),
            vertices - 1
        ))
    })
}

/// Fails where some top vertices need more than distinct edges can give, if they meet them as much as they
/// can.
fn require_room(
    problem: &Problem,
    top: &str,
    tops: impl Iterator<Item = (u64, u64)>,
    work: &mut Work,
) -> Result<()> {
    let n = problem.n;
    for (vertices, needed) in tops {
        let mut room = 0;
        for (k, mut left) in problem.sizes.iter().map(|(k, count)| (k as u64, count)) {
            for inside in (k.saturating_sub(n - vertices)..=k.min(vertices)).rev() {
                work.spend(4)?;
                let edges =
                    binomial(vertices, inside, left).saturating_mul(binomial(n - vertices, k - inside, left));
                room += edges.min(left) * inside;
                left -= edges.min(left);
                if left == 0 {
                    break;
                }
            }
        }
        if needed > room {
            let sizes = problem.sizes.single().map_or("these sizes".into(), |k| format!("size {k}"));
            return no(format!(
                "{}, but {} distinct edges of {sizes} on {n} vertices can hold only {room} of these \
                 incidences; lower the largest degrees or add vertices",
                demand(top, vertices, needed),
                problem.m()
            ));
        }
        // Once all edges fit among the top vertices, no longer prefix can fail.
        if room >= problem.total() {
            break;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::control::Control;
    use crate::model::sizes::Sizes;

    fn check(histogram: &[(u64, u64)], k: usize) -> Result<()> {
        let problem = Problem::new(histogram.to_vec(), Sizes::uniform(k, totals(histogram).1)?);
        require_all(&problem, "a vertex", &mut Work::new(&Control::new(1, None)))
    }

    #[test]
    fn two_hubs_cannot_share_more_edges_than_there_are_third_vertices() {
        let why = check(&[(5, 2), (2, 1), (1, 3)], 3).unwrap_err().to_string();
        assert!(why.contains("2 largest degrees sum to 10") && why.contains("only 9"), "{why}");
    }

    #[test]
    fn the_largest_input_does_not_overflow() {
        for k in [2, 64, 1 << 21] {
            check(&[(1 << 21, u64::from(u32::MAX))], k).unwrap();
        }
    }
}

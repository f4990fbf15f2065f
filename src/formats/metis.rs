//! METIS graphs: the header `n m [weights [constraints]]`, then each vertex's neighbours, from 1.

use super::fields::{Refusal, Verdict, Words, header_numbers, is_comment, narrow, show};
use super::parser::{Found, PairSum, Parser, truncated};
use crate::base::message::counted;

const HEADER_WANTED: &str = "no METIS header; start with the numbers of vertices and edges";

#[derive(Clone, Copy)]
struct Weights {
    /// The numbers before the neighbours: a size, and a weight for each constraint.
    of_vertex: u64,
    /// Whether the last of those is the vertex's one weight.
    is_kept: bool,
    of_edges: bool,
}

/// Parses one graph. An edge stands in two lists: it is taken from the first, and checked against the second.
#[derive(Default)]
pub struct Metis {
    weights: Option<Weights>,
    vertex: i64,
    edges: u64,
    forward: PairSum,
    backward: PairSum,
    /// The same two sums, with the weights mixed in.
    weighted: [PairSum; 2],
}

fn parse_header(line: &[u8], found: &mut Found) -> Result<Weights, Refusal> {
    let numbers = header_numbers(line).filter(|numbers| (2..=4).contains(&numbers.len()));
    let numbers = numbers.ok_or_else(|| format!("{} is {HEADER_WANTED}", show(line)))?;
    let (flags, constraints) = (*numbers.get(2).unwrap_or(&0), *numbers.get(3).unwrap_or(&1));
    if ![0, 1, 10, 11, 100, 101, 110, 111].contains(&flags) {
        return Err(format!("the weight format is {flags}; use up to three digits, each 0 or 1"));
    }
    (found.vertices, found.edges) = (narrow(numbers[0], "vertices")?, numbers[1]);
    let (sizes, weights) = (flags / 100, flags / 10 % 10 * constraints.max(1));
    found.weighted = sizes > 0 || weights > 1;
    Ok(Weights { of_vertex: sizes + weights, is_kept: weights == 1, of_edges: flags % 10 == 1 })
}

impl Parser for Metis {
    fn line(&mut self, line: &[u8], found: &mut Found) -> Verdict {
        // Below the header, a blank line is an isolated vertex.
        let (line, is_due) = (line.trim_ascii(), self.vertex < i64::from(found.vertices));
        if is_comment(line) || (line.is_empty() && !is_due) {
            return Ok(());
        }
        let Some(weights) = self.weights else {
            self.weights = Some(parse_header(line, found)?);
            return Ok(());
        };
        if !is_due {
            return Err(format!(
                "the header promises only {}; correct the header",
                counted(found.vertices, "vertex")
            ));
        }
        let mut words = Words(line);
        let mut own = 0.0;
        for _ in 0..weights.of_vertex {
            own = words.next().ok_or("the vertex has no weight; add it")?.finite_weight()?;
        }
        found.rows.vertex_weights.extend(weights.is_kept.then_some(own));
        while let Some(word) = words.next() {
            let neighbour = word.index("a vertex", 1, found.vertices)?;
            if weights.of_edges {
                let weight =
                    words.next().ok_or("the last neighbour has no weight; add it")?.finite_weight()?;
                found.rows.edge_weights.extend((neighbour > self.vertex).then_some(weight));
                let (low, high, bits) =
                    (self.vertex.min(neighbour), self.vertex.max(neighbour), weight.to_bits());
                self.weighted[usize::from(neighbour > self.vertex)]
                    .add(low ^ (bits >> 32) as i64, high ^ i64::from(bits as u32));
            }
            if neighbour > self.vertex {
                self.forward.add(self.vertex, neighbour);
                found.rows.ids.extend([self.vertex, neighbour]);
                found.rows.end_edge();
                self.edges += 1;
            } else if neighbour < self.vertex {
                self.backward.add(neighbour, self.vertex);
            } else {
                return Err(format!("vertex {} is its own neighbour, which METIS forbids", neighbour + 1));
            }
        }
        self.vertex += 1;
        Ok(())
    }

    fn finish(&mut self, found: &mut Found) -> Verdict {
        let weights = self.weights.ok_or_else(|| format!("has {HEADER_WANTED}"))?;
        if self.weighted[0] != self.weighted[1] {
            found.doubt =
                Some("an edge has another weight at each end, and the first was taken; give it one".into());
        }
        // Editors drop the blank lines of the last vertices; if all edges are there, nothing else is missing.
        match (self.forward == self.backward, self.edges == found.edges) {
            (true, true) if !weights.is_kept || self.vertex == i64::from(found.vertices) => Ok(()),
            _ if self.vertex < i64::from(found.vertices) => {
                Err(truncated(counted(found.vertices, "vertex"), self.vertex as u64))
            }
            (false, _) => Err("lists an edge at only one of its ends; list it at both".into()),
            (true, _) => Err(format!(
                "has {}, but its header promises {}; correct the header",
                counted(self.edges, "edge"),
                found.edges
            )),
        }
    }

    fn is_under_way(&self, found: &Found) -> bool {
        let mut closed = PairSum::default();
        for edge in found.rows.ids.chunks(2).filter(|edge| edge[1] < self.vertex) {
            closed.add(edge[0], edge[1]);
        }
        closed == self.backward && closed != PairSum::default()
    }
}

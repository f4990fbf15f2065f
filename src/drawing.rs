//! Places for the vertices and edges of a small hypergraph, by stress majorization.
//!
//! Each point in turn moves to where the others would have it (Gansner, Koren and North, 2004).

use std::collections::VecDeque;

use crate::base::control::Control;
use crate::base::error::Result;
use crate::base::random::Seed;
use crate::model::batch::Batch;

const ROUNDS: usize = 300;

/// Between the nodes of the incidence graph, row by row. Separate parts lie just beyond the rest.
fn distances(edges: Batch, n: usize) -> Vec<Vec<f64>> {
    let mut neighbours = vec![Vec::new(); n + edges.num_edges()];
    for edge in 0..edges.num_edges() {
        for &vertex in edges.edge(edge) {
            neighbours[vertex as usize].push(n + edge);
            neighbours[n + edge].push(vertex as usize);
        }
    }
    let from = |start: usize| {
        let (mut row, mut queue) = (vec![f64::INFINITY; neighbours.len()], VecDeque::from([start]));
        row[start] = 0.0;
        while let Some(node) = queue.pop_front() {
            for &next in &neighbours[node] {
                if row[next].is_infinite() {
                    row[next] = row[node] + 1.0;
                    queue.push_back(next);
                }
            }
        }
        row
    };
    let mut rows = Vec::from_iter((0..neighbours.len()).map(from));
    let farthest = rows.iter().flatten().copied().filter(|distance| distance.is_finite()).fold(0.0, f64::max);
    rows.iter_mut()
        .flatten()
        .filter(|distance| distance.is_infinite())
        .for_each(|d| *d = 0.6 * farthest + 1.5);
    rows
}

/// Moves every point once, and returns the stress that they met.
fn relax(points: &mut [[f64; 2]], distances: &[Vec<f64>]) -> f64 {
    let mut stress = 0.0;
    for (node, row) in distances.iter().enumerate() {
        let ([x, y], mut sum, mut weights) = (points[node], [0.0; 2], 0.0);
        for (&[u, v], &distance) in points.iter().zip(row).filter(|pair| *pair.1 > 0.0) {
            let (gap, weight) = (((x - u).powi(2) + (y - v).powi(2)).sqrt().max(1e-9), distance.powi(-2));
            sum[0] += weight * (u + distance / gap * (x - u));
            sum[1] += weight * (v + distance / gap * (y - v));
            (weights, stress) = (weights + weight, stress + weight * (gap - distance).powi(2));
        }
        points[node] = if weights > 0.0 { sum.map(|sum| sum / weights) } else { [0.0; 2] };
    }
    stress
}

/// The `n` vertices and then the edges: the best from a few fixed starts, with its longer side along x.
pub fn layout(edges: Batch, n: usize, control: &Control) -> Result<Vec<[f64; 2]>> {
    let distances = distances(edges, n);
    let (size, mut best) = (distances.len(), (f64::INFINITY, Vec::new()));
    for start in 0..(2 + 600_000 / size.max(1).pow(2)).min(24) {
        let (rng, mut stress) = (&mut Seed(0).rng("drawing", start as u64), 0.0);
        let mut points = Vec::from_iter((0..size).map(|_| [rng.unit(), rng.unit()]));
        for _ in 0..ROUNDS {
            control.check()?;
            stress = relax(&mut points, &distances);
        }
        if stress < best.0 {
            best = (stress, points);
        }
    }
    let mean = |of: &dyn Fn(&[f64; 2]) -> f64| best.1.iter().map(of).sum::<f64>() / size as f64;
    let (a, b) = (mean(&|p| p[0]), mean(&|p| p[1]));
    let skew = mean(&|p| 2.0 * (p[0] - a) * (p[1] - b));
    let (sin, cos) =
        libm::sincos(libm::atan2(skew, mean(&|p| (p[0] - a).powi(2) - (p[1] - b).powi(2))) / 2.0);
    Ok(best.1.iter().map(|[x, y]| [cos * (x - a) + sin * (y - b), cos * (y - b) - sin * (x - a)]).collect())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::batch::Layout;

    #[test]
    fn a_path_lies_straight_along_the_width() {
        let members = Vec::from_iter((0..5).flat_map(|vertex| [vertex, vertex + 1]));
        let points =
            layout(Batch::new(&members, Layout::Uniform(2)).unwrap(), 6, &Control::new(1, None)).unwrap();
        assert!(points[..6].windows(2).all(|pair| ((pair[0][0] - pair[1][0]).abs() - 2.0).abs() < 0.1));
        assert!(points.iter().all(|point| point[1].abs() < 0.3));
    }
}

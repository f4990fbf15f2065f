//! Modules of the incidence graph, by Louvain's method (Blondel, Guillaume, Lambiotte and Lefebvre, 2008).
//!
//! The graph's nodes are the vertices and then the edges, and an incidence weighs 1/|e|. All arithmetic is in
//! integers and in a fixed order, so that the modules are the same everywhere. All of this file is PROMISED.

use crate::base::error::Result;
use crate::base::memory::zeros;
use crate::base::work::Work;
use crate::model::batch::Batch;
use crate::permute::prefetch;

/// The weight of a whole edge.
const UNIT: usize = 1 << 24;

/// A level ends after so many passes, or after one that moves fewer than one node in so many.
const MOST_PASSES: usize = 8;
const FEW_MOVES: usize = 64;

/// Levels merge nodes by twos or more, so none that matters comes this late.
const MOST_LEVELS: usize = 32;

/// The arcs by which the labels are asked for ahead of their use; their sums follow at half of that.
const AHEAD: usize = 32;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct Arc {
    to: u32,
    weight: u32,
}

// SAFETY: all fields are integers.
unsafe impl bytemuck::Zeroable for Arc {}

/// A weighted graph, with each link as two arcs.
struct Graph {
    starts: Vec<usize>,
    arcs: Vec<Arc>,
    /// The weight at each node, that of the links inside it included.
    volumes: Vec<u64>,
}

/// A division of some nodes into connected groups, numbered in the order of their first nodes.
pub struct Grouping {
    /// The group of each node.
    pub group_of: Vec<u32>,
    /// The number of groups.
    pub len: usize,
}

/// Ever coarser groupings. The first is of the incidence graph's nodes, and each other of the groups before.
/// The last has the components.
pub fn hierarchy(edges: Batch, n: usize, work: &mut Work) -> Result<Vec<Grouping>> {
    let (mut graph, mut levels) = (Graph::of(edges, n, work)?, Vec::new());
    while levels.len() < MOST_LEVELS {
        let (grouping, order) = graph.connected_groups(&graph.move_nodes(work)?, work)?;
        if grouping.len == graph.len() && !levels.is_empty() {
            break;
        }
        graph = graph.merged(&grouping, &order, work)?;
        levels.push(grouping);
    }
    levels.push(graph.connected_groups(&zeros(graph.len())?, work)?.0);
    Ok(levels)
}

impl Graph {
    fn of(edges: Batch, n: usize, work: &mut Work) -> Result<Self> {
        let (m, members) = (edges.num_edges(), edges.members(0..edges.num_edges()));
        let (mut starts, mut volumes) = (zeros::<usize>(n + m + 2)?, zeros::<u64>(n + m)?);
        members.iter().for_each(|&vertex| starts[vertex as usize + 2] += 1);
        (0..m).for_each(|edge| starts[n + edge + 2] = edges.edge(edge).len());
        (1..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut arcs = zeros::<Arc>(2 * members.len())?;
        for (node, edge) in (0..m).map(|edge| (n + edge, edges.edge(edge))) {
            work.spend(edge.len() + 1)?;
            let weight = (UNIT / edge.len().max(1)).max(1) as u32;
            for &vertex in edge {
                for (from, to) in [(node, vertex), (vertex as usize, node as u32)] {
                    arcs[starts[from + 1]] = Arc { to, weight };
                    starts[from + 1] += 1;
                }
            }
        }
        for (volume, ends) in volumes.iter_mut().zip(starts.windows(2)) {
            *volume = arcs[ends[0]..ends[1]].iter().map(|arc| u64::from(arc.weight)).sum();
        }
        Ok(Self { starts, arcs, volumes })
    }

    fn len(&self) -> usize {
        self.volumes.len()
    }

    fn arcs_of(&self, node: usize) -> &[Arc] {
        &self.arcs[self.starts[node]..self.starts[node + 1]]
    }

    /// Moves each node to the neighbours' label that raises the modularity most, and returns the labels.
    fn move_nodes(&self, work: &mut Work) -> Result<Vec<u32>> {
        let (mut labels, mut is_settled) = (zeros::<u32>(self.len())?, zeros::<bool>(self.len())?);
        // For each label: the volume of its nodes, and the weight between them and the node at hand.
        let mut sums = zeros::<[u64; 2]>(self.len())?;
        for (node, &volume) in self.volumes.iter().enumerate() {
            (labels[node], sums[node][0]) = (node as u32, volume);
        }
        let (total, mut near) = (i128::from(self.volumes.iter().sum::<u64>()), Vec::new());
        for _ in 0..MOST_PASSES {
            let mut moves = 0;
            for node in 0..self.len() {
                if std::mem::replace(&mut is_settled[node], true) {
                    continue;
                }
                let (arcs, own, volume) = (self.arcs_of(node), labels[node], self.volumes[node]);
                work.spend(arcs.len() + 1)?;
                for (at, arc) in (self.starts[node]..).zip(arcs) {
                    if let Some(ahead) = self.arcs.get(at + AHEAD) {
                        prefetch(&labels, ahead.to);
                        prefetch(&sums, labels[self.arcs[at + AHEAD / 2].to as usize]);
                    }
                    let label = labels[arc.to as usize];
                    near.extend((sums[label as usize][1] == 0).then_some(label));
                    sums[label as usize][1] += u64::from(arc.weight);
                }
                sums[own as usize][0] -= volume;
                let gain = |[held, shared]: [u64; 2]| {
                    i128::from(shared) * total - i128::from(held) * i128::from(volume)
                };
                let mut best = (gain(sums[own as usize]), own);
                for label in near.drain(..) {
                    let gain = gain(sums[label as usize]);
                    best = if gain > best.0 { (gain, label) } else { best };
                    sums[label as usize][1] = 0;
                }
                sums[best.1 as usize][0] += volume;
                if best.1 != own {
                    (labels[node], moves) = (best.1, moves + 1);
                    for arc in arcs {
                        is_settled[arc.to as usize] &= labels[arc.to as usize] == best.1;
                    }
                }
            }
            if moves <= self.len() / FEW_MOVES {
                break;
            }
        }
        Ok(labels)
    }

    /// The connected parts of each label's nodes, and all nodes part by part.
    fn connected_groups(&self, labels: &[u32], work: &mut Work) -> Result<(Grouping, Vec<u32>)> {
        let (mut group_of, mut order) = (zeros::<u32>(self.len())?, zeros::<u32>(self.len())?);
        group_of.fill(NONE);
        let (mut len, mut seen, mut found) = (0, 0, 0);
        for first in 0..self.len() {
            if group_of[first] != NONE {
                continue;
            }
            (group_of[first], order[found], found) = (len as u32, first as u32, found + 1);
            while seen < found {
                let arcs = self.arcs_of(order[seen] as usize);
                work.spend(arcs.len() + 1)?;
                for &Arc { to, .. } in arcs {
                    if labels[to as usize] == labels[first] && group_of[to as usize] == NONE {
                        (group_of[to as usize], order[found], found) = (len as u32, to, found + 1);
                        prefetch(&self.starts, to);
                    }
                }
                seen += 1;
            }
            len += 1;
        }
        Ok((Grouping { group_of, len }, order))
    }

    /// The graph of the groups. Its weights are scaled down so that they fit 32 bits.
    fn merged(&self, Grouping { group_of, len }: &Grouping, order: &[u32], work: &mut Work) -> Result<Self> {
        let (mut volumes, mut shared) = (zeros::<u64>(*len)?, zeros::<u64>(*len)?);
        group_of.iter().zip(&self.volumes).for_each(|(&group, volume)| volumes[group as usize] += volume);
        let shift = (volumes.iter().max().unwrap_or(&0) | 1).ilog2().saturating_sub(30);
        volumes.iter_mut().for_each(|volume| *volume = volume.div_ceil(1 << shift));
        // The pages that no arc reaches are never touched.
        let (mut starts, mut arcs) = (zeros::<usize>(len + 1)?, zeros::<Arc>(self.arcs.len())?);
        let (mut near, mut end) = (Vec::new(), 0);
        for (at, &node) in order.iter().enumerate() {
            if let Some(&ahead) = order.get(at + AHEAD / 2) {
                prefetch(&self.starts, ahead);
                prefetch(&self.arcs[self.starts[order[at + AHEAD / 4] as usize]..], 0);
                for arc in self.arcs_of(order[at + AHEAD / 8] as usize).iter().take(AHEAD) {
                    prefetch(group_of, arc.to);
                }
            }
            let group = group_of[node as usize];
            work.spend(self.arcs_of(node as usize).len() + 1)?;
            for arc in self.arcs_of(node as usize) {
                let other = group_of[arc.to as usize];
                if other != group {
                    near.extend((shared[other as usize] == 0).then_some(other));
                    shared[other as usize] += u64::from(arc.weight);
                }
            }
            if order.get(at + 1).is_none_or(|&next| group_of[next as usize] != group) {
                for to in near.drain(..) {
                    let weight = std::mem::take(&mut shared[to as usize]).div_ceil(1 << shift) as u32;
                    (arcs[end], end) = (Arc { to, weight }, end + 1);
                }
                starts[group as usize + 1] = end;
            }
        }
        arcs.truncate(end);
        Ok(Self { starts, arcs, volumes })
    }
}

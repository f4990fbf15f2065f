//! A list for each vertex, as METIS, alist and a matrix have them.

use super::buckets::{PART, gather};
use crate::base::control::Control;
use crate::base::error::{Error, Result};
use crate::model::batch::Batch;

/// The edges of each of `n` vertices or, for a graph, its `neighbours`: a flat array and its offsets.
///
/// None of these formats can hold a loop, and lists of neighbours cannot hold parallel edges.
pub fn transpose(
    edges: Batch,
    n: usize,
    neighbours: bool,
    control: &Control,
) -> Result<(Vec<u32>, Vec<i64>)> {
    let members = edges.members(0..edges.num_edges());
    if u32::try_from(edges.num_edges()).is_err() {
        return Err(Error::Input("it has 2**32 edges or more".into()));
    }
    let step = (PART * edges.num_edges() / members.len().max(1)).max(1);
    let pairs_of = |part: usize, pairs: &mut Vec<(u32, u32)>| {
        let mut sorted = Vec::new();
        for index in part * step..edges.num_edges().min(part * step + step) {
            let mut edge = edges.members(index..index + 1);
            if !edge.is_sorted_by(|first, second| first < second) {
                edge.clone_into(&mut sorted);
                sorted.sort_unstable();
                edge = &sorted;
                if edge.windows(2).any(|pair| pair[0] == pair[1]) {
                    return Err(Error::Input(format!("edge {index} is a loop")));
                }
            }
            match *edge {
                [.., last] if last as usize >= n => {
                    return Err(Error::Input(format!("it has no vertex {last}")));
                }
                [first, second] if neighbours => pairs.extend([(first, second), (second, first)]),
                _ => pairs.extend(edge.iter().map(|&vertex| (vertex, index as u32))),
            }
        }
        Ok(())
    };
    let (entries, offsets) = gather(n, edges.num_edges().div_ceil(step), pairs_of, control)?;
    if neighbours {
        refuse_parallel_edges(&entries, &offsets, control)?;
    }
    Ok((entries, offsets))
}

fn refuse_parallel_edges(neighbours: &[u32], offsets: &[i64], control: &Control) -> Result<()> {
    let n = offsets.len() - 1;
    // Each thread has a bit a vertex, which is set while that vertex is in the list at hand.
    let check_from = |met: &mut Vec<u64>, first: usize| {
        for (vertex, ends) in (first..).zip(offsets[first..].windows(2).take(PART)) {
            let list = &neighbours[ends[0] as usize..ends[1] as usize];
            for &other in list {
                let (word, bit) = (&mut met[other as usize / 64], 1 << (other % 64));
                if *word & bit != 0 {
                    return Err(Error::Input(format!("vertices {vertex} and {other} have parallel edges")));
                }
                *word |= bit;
            }
            list.iter().for_each(|&other| met[other as usize / 64] = 0);
        }
        Ok(())
    };
    control.map((0..n).step_by(PART).collect(), || vec![0; n.div_ceil(64)], check_from).map(drop)
}

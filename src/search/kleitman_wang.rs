//! Kleitman and Wang's construction of a digraph (1973), in O(σ log n).

use std::collections::BTreeSet;

use crate::base::error::{Error, Result};
use crate::base::work::Work;

/// Fills `rows` with distinct arcs that give each (vertex, out-degree, in-degree). Unless `is_exclusive`, an
/// arc may return to its tail, which makes this Ryser's construction of a 0/1 matrix.
pub fn kleitman_wang(
    vertices: &[(u32, u64, u64)],
    is_exclusive: bool,
    rows: &mut [u32],
    work: &mut Work,
) -> Result<()> {
    // (in-degree wanted, out-degree wanted, place), for the vertices that want an arc to come in.
    let mut wanted = Vec::from_iter(vertices.iter().map(|vertex| vertex.2));
    let keys = vertices.iter().zip(0..).map(|(&(_, out, into), place)| (into, out, place));
    let mut open: BTreeSet<(u64, u64, usize)> = keys.filter(|key| key.0 > 0).collect();
    let (mut slots, mut heads) = (rows.chunks_exact_mut(2), Vec::new());
    for (place, &(tail, out, _)) in vertices.iter().enumerate().filter(|(_, vertex)| vertex.1 > 0) {
        work.spend(4 * out as usize)?;
        if open.remove(&(wanted[place], out, place)) && !is_exclusive {
            open.insert((wanted[place], 0, place));
        }
        heads.extend(std::iter::from_fn(|| open.pop_last()).take(out as usize));
        if (heads.len() as u64) < out {
            return Err(Error::NotGraphic("the Kleitman–Wang construction runs out of heads".into()));
        }
        for ((into, later, head), slot) in heads.drain(..).zip(&mut slots) {
            slot.copy_from_slice(&[tail, vertices[head].0]);
            wanted[head] -= 1;
            open.extend((into > 1).then_some((into - 1, later, head)));
        }
        open.extend((is_exclusive && wanted[place] > 0).then_some((wanted[place], 0, place)));
    }
    Ok(())
}

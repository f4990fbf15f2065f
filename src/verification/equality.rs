//! Whether two lists of edges differ only in their order.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use crate::base::control::Control;
use crate::base::error::{Result, try_push};
use crate::model::batch::Batch;

/// The edges of a bucket, few enough to be sorted in cache and between two checks for cancellation.
const BUCKET: usize = 1 << 13;

/// The members of an edge, and their roles.
type Edge<'a> = (&'a [u32], &'a [u8]);

fn by_hash<'a>(batch: Batch<'a>, count: usize, control: &Control) -> Result<Vec<Vec<Edge<'a>>>> {
    let mut buckets = vec![Vec::new(); count];
    for slice in batch.slices(1 << 20) {
        control.check()?;
        for edge in slice.map(|edge| (batch.edge(edge), batch.roles(edge..edge + 1))) {
            try_push(&mut buckets[FxBuildHasher.hash_one(edge) as usize % count], edge)?;
        }
    }
    Ok(buckets)
}

/// Whether each edge occurs equally often in both, with the same roles. Its members must be sorted.
pub fn same_edges(a: Batch, b: Batch, control: &Control) -> Result<bool> {
    let count = a.num_edges() / BUCKET + 1;
    let pairs = by_hash(a, count, control)?.into_iter().zip(by_hash(b, count, control)?).collect();
    let same = |(): &mut (), (mut a, mut b): (Vec<Edge>, Vec<Edge>)| {
        a.sort_unstable();
        b.sort_unstable();
        Ok(a == b)
    };
    Ok(control.map(pairs, || (), same)?.into_iter().all(|same| same))
}

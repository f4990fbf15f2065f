//! Listing many blocks on all threads, with the same result for any number of them.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use super::{Block, Blocks, thread_bytes};
use crate::base::control::Control;
use crate::base::error::{Result, grouped};
use crate::base::memory::Ahead;
use crate::base::message::function;
use crate::model::edges::Edges;
use crate::model::sizes::Sizes;
use crate::switch::repair::Outcome;

/// Refuses, before any work, a hypergraph that cannot fit in memory with `beside` more bytes.
pub fn require_room(total: u64, beside: u64, control: &Control) -> Result<()> {
    let what = || format!("a hypergraph with {} incidences", grouped(total));
    let way_out = format!("use {}, which makes it piece by piece", function("hyperdeg.stream"));
    control.require_memory(4 * total + beside, what, &way_out)
}

/// All edges, gathered by size and else in the order of their blocks. Progress is in edges.
pub fn list_all(blocks: &dyn Blocks, control: &Control) -> Result<(Edges, Outcome)> {
    let threads = blocks.num_blocks().min(control.threads() as u64);
    require_room(blocks.sizes().total(), threads * thread_bytes(blocks), control)?;
    let mut edges = Edges::blank(blocks.sizes())?;
    let mut free: Vec<_> = edges.rows().into_iter().map(|rows| rows.members).collect();
    let reserve = |block: &Block| -> Vec<(&mut [u32], Ahead)> {
        let places = free.iter_mut().zip(&block.0).map(|(free, rows)| {
            let place =
                free.split_off_mut(..rows.len()).expect("the blocks hold no more edges than the sizes");
            let ahead = Ahead::of(place, free);
            (place, ahead)
        });
        places.collect()
    };
    let write = |places: Vec<(&mut [u32], Ahead)>, block: &Block| {
        for (((place, ahead), rows), (k, _)) in places.into_iter().zip(&block.0).zip(blocks.sizes().iter()) {
            place.copy_from_slice(rows);
            ahead.fetch();
            control.advance((rows.len() / k) as u64);
        }
    };
    let outcome = in_order(blocks, 0..blocks.num_blocks(), reserve, write, control)?;
    assert!(free.iter().all(|rest| rest.is_empty()), "the blocks hold no fewer edges than the sizes");
    Ok((edges, outcome))
}

/// The edges of a range of blocks, one block after another.
pub fn list(blocks: &dyn Blocks, range: Range<u64>, control: &Control) -> Result<(Edges, Outcome)> {
    let (count, total) = (range.end - range.start, blocks.sizes().total());
    let expected = (total.div_ceil(blocks.num_blocks().max(1)).saturating_mul(count)).min(total);
    require_room_for_threads(blocks, count, 8 * expected, control)?;
    let mut edges = Edges::default();
    edges.members.reserve((expected + expected / 8).min(1 << 28) as usize);
    let append = |block: &Block| {
        for (class, (rows, (k, _))) in block.0.iter().zip(blocks.sizes().iter()).enumerate() {
            edges.members.extend_from_slice(rows);
            edges.sizes.push_like(blocks.sizes(), class, (rows.len() / k) as u64);
        }
    };
    let outcome = in_order(blocks, range, append, |(), _| {}, control)?;
    Ok((edges, outcome))
}

/// Lists a range of blocks only to see how their repair goes. Returns their incidences too.
pub fn try_out(blocks: &dyn Blocks, range: Range<u64>, control: &Control) -> Result<(u64, Outcome)> {
    require_room_for_threads(blocks, range.end - range.start, 0, control)?;
    let mut balls = 0;
    let count = |block: &Block| balls += block.0.iter().map(Vec::len).sum::<usize>() as u64;
    let outcome = in_order(blocks, range, count, |(), _| {}, control)?;
    Ok((balls, outcome))
}

fn require_room_for_threads(blocks: &dyn Blocks, count: u64, beside: u64, control: &Control) -> Result<()> {
    let bytes = beside + count.min(control.threads() as u64) * thread_bytes(blocks);
    control.require_memory(
        bytes,
        || "sampling a chunk".into(),
        "use smaller chunks, fewer threads or smaller degrees",
    )
}

/// The sizes of the edges in each of these ranges of blocks.
pub fn count(blocks: &dyn Blocks, ranges: &[Range<u64>], control: &Control) -> Result<Vec<Sizes>> {
    let count = |(): &mut (), range: &Range<u64>| {
        let mut sums = vec![0; blocks.sizes().iter().len()];
        for block in range.clone() {
            control.check()?;
            sums.iter_mut().zip(blocks.count(block, control)?).for_each(|(sum, count)| *sum += count);
        }
        Ok(blocks.sizes().iter().map(|class| class.0).zip(sums).collect())
    };
    control.map(ranges.iter().collect(), || (), count)
}

/// Blocks that are finished, but wait for an earlier one.
struct Queue<R> {
    next: u64,
    waiting: BTreeMap<u64, Block>,
    reserve: R,
}

/// Lists the blocks. Each is shown to `reserve` in their order, one at a time, and then to `write` on any
/// thread.
///
/// A block's length is not known before it is listed, so its place cannot be either.
fn in_order<T>(
    blocks: &dyn Blocks,
    range: Range<u64>,
    reserve: impl FnMut(&Block) -> T + Send,
    write: impl Fn(T, &Block) + Sync,
    control: &Control,
) -> Result<Outcome> {
    let queue = Mutex::new(Queue { next: range.start, waiting: BTreeMap::new(), reserve });
    let spares = Mutex::new(Vec::new());
    let list = |(lister, block): &mut (super::Lister, Block), number: u64| {
        block.0.resize_with(blocks.sizes().iter().len(), Vec::new);
        let outcome = lister(number, block, control)?;
        let mut ready = Vec::new();
        let mut queue = queue.lock().expect("no panic under this lock");
        let Queue { next, waiting, reserve } = &mut *queue;
        waiting.insert(number, std::mem::take(block));
        while let Some(block) = waiting.remove(next) {
            ready.push((reserve(&block), block));
            *next += 1;
        }
        drop(queue);
        for (place, block) in ready {
            write(place, &block);
            spares.lock().expect("no panic under this lock").push(block);
        }
        *block = spares.lock().expect("no panic under this lock").pop().unwrap_or_default();
        Ok(outcome)
    };
    let outcomes = control.map(range.collect(), || (blocks.lister(), Block::default()), list)?;
    Ok(outcomes.into_iter().sum())
}

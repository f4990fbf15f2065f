//! A quick proof that a group has no parallel edges.
//!
//! Equal edges share their pivot vertex, and the edges of one pivot vertex are adjacent. So only nearby
//! hashes need comparing. Two equal hashes prove nothing: the repair confirms them on the edges.

use super::Isa;

/// Edges screened together, before rounding up to the end of a pivot vertex's run.
const SEGMENT: usize = 1024;
/// Up to this length, comparing all pairs of a run in vectors beats a hash table.
const SHORT_RUN: usize = 48;
/// Distances compared in one pass.
const STEP: usize = 4;

/// Reusable memory for screening.
#[derive(Default)]
pub struct Screen {
    slots: Vec<u32>,
}

impl Screen {
    /// False only if no two edges with the same pivot vertex have the same hash.
    pub fn suspects(&mut self, isa: Isa, mut pivots: &[u32], mut hashes: &[u32]) -> bool {
        while !pivots.is_empty() {
            let last = SEGMENT.min(pivots.len()) - 1;
            let len = last + pivots[last..].iter().take_while(|&&pivot| pivot == pivots[last]).count();
            let short = isa.vectorized(
                #[inline(always)]
                || short_runs(&pivots[..len], &hashes[..len]),
            );
            if short.unwrap_or_else(|| self.repeats(&hashes[..len])) {
                return true;
            }
            (pivots, hashes) = (&pivots[len..], &hashes[len..]);
        }
        false
    }

    /// Whether a hash occurs twice, by open addressing in a table so sparse that probes rarely go on.
    fn repeats(&mut self, hashes: &[u32]) -> bool {
        let room = (4 * hashes.len()).next_power_of_two().min(1 << 31);
        self.slots.clear();
        self.slots.resize(room, 0);
        let (slots, shift) = (&mut self.slots[..], 32 - room.ilog2());
        hashes.len() >= room
            || hashes.iter().any(|&hash| {
                let (entry, mut slot) = (hash.max(1), (hash >> shift) as usize);
                loop {
                    match std::mem::replace(&mut slots[slot], entry) {
                        0 => return false,
                        other if other == entry => return true,
                        other => (slots[slot], slot) = (other, (slot + 1) & (room - 1)),
                    }
                }
            })
    }
}

/// Whether two hashes within a run's length of each other are equal; `None` if some run is long.
#[inline(always)]
fn short_runs(pivots: &[u32], hashes: &[u32]) -> Option<bool> {
    if equal_at::<1>(pivots, SHORT_RUN) {
        return None;
    }
    let mut distance = 1;
    while equal_at::<1>(pivots, distance) {
        if equal_at::<STEP>(hashes, distance) {
            return Some(true);
        }
        distance += STEP;
    }
    Some(false)
}

/// Whether two items are equal at one of the `N` distances from `distance` on.
#[inline(always)]
fn equal_at<const N: usize>(items: &[u32], distance: usize) -> bool {
    let later = items.get(distance..).unwrap_or_default();
    let whole = later.len().saturating_sub(N - 1);
    let shifted: [&[u32]; N] = std::array::from_fn(|step| &later[step.min(later.len())..][..whole]);
    let mut least = u32::MAX;
    for (index, item) in items[..whole].iter().enumerate() {
        least = shifted.iter().fold(least, |least, other| least.min(item ^ other[index]));
    }
    least == 0 || (whole..later.len()).any(|index| later[index..].contains(&items[index]))
}

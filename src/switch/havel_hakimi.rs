//! The Havel–Hakimi construction of a graph, in O(σ + n log n). Its draws are PROMISED, as communities use it.

use crate::base::error::{Error, Result, try_vec};
use crate::base::random::Rng;
use crate::base::work::Work;
use crate::model::degrees::{by_rank, totals};

/// Fills `rows` with a graph of these degrees. Ties are broken at random.
pub fn havel_hakimi(
    histogram: &[(u64, u64)],
    rows: &mut [u32],
    rng: &mut Rng,
    work: &mut Work,
) -> Result<()> {
    // (degree still wanted, vertex), always by falling degree.
    let mut wants = try_vec((0, 0), totals(histogram).0 as usize)?;
    wants.iter_mut().zip(by_rank(histogram).zip(0..)).for_each(|(slot, want)| *slot = want);
    let mut slots = rows.chunks_exact_mut(2);
    let mut waiting = &mut wants[..];
    while let Some(&(degree, _)) = waiting.first().filter(|want| want.0 > 0) {
        let equals = waiting.partition_point(|want| want.0 == degree);
        waiting.swap(0, rng.index(equals));
        let (hub, degree) = (waiting[0].1, degree as usize);
        waiting = &mut waiting[1..];
        work.spend(degree + 8)?;
        let Some(&(least, _)) = waiting.get(degree - 1).filter(|want| want.0 > 0) else {
            return Err(Error::NotGraphic("the Havel–Hakimi construction runs out of neighbours".into()));
        };
        // Taking the tied neighbours from the end of their run keeps the order.
        let above = waiting.partition_point(|want| want.0 > least);
        let end = waiting.partition_point(|want| want.0 >= least);
        let tied = end - (degree - above)..end;
        for place in tied.clone().rev() {
            waiting.swap(place, above + rng.index(place + 1 - above));
        }
        for (place, slot) in (0..above).chain(tied).zip(&mut slots) {
            let (wanted, vertex) = &mut waiting[place];
            *wanted -= 1;
            slot.copy_from_slice(&[hub.min(*vertex), hub.max(*vertex)]);
        }
    }
    Ok(())
}

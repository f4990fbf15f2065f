//! A stable counting sort in two passes that each stay in the cache, on all cores.

use crate::base::control::Control;
use crate::base::error::{Result, try_vec};
use crate::base::memory::zeros;

/// About the pairs that a caller should put in one part.
pub const PART: usize = 1 << 16;
const MOST_BUCKETS: usize = 1 << 10;

/// Puts `pairs` in `sorted` by their keys. `ends` starts with zeros, and ends up with the end of each key.
fn sort<V>(pairs: impl Iterator<Item = (usize, V)> + Clone, sorted: &mut [V], ends: &mut [i64]) {
    pairs.clone().for_each(|(key, _)| ends[key] += 1);
    let mut start = 0;
    for end in ends.iter_mut() {
        start += std::mem::replace(end, start);
    }
    pairs.for_each(|(key, value)| {
        sorted[ends[key] as usize] = value;
        ends[key] += 1;
    });
}

/// The values of each key below `keys`, in one flat array, and their offsets.
///
/// `pairs_of` adds the keys and values of one of `parts` to a vector. Each key's values keep that order.
pub fn gather<V: bytemuck::Zeroable + Copy + Default + Send + Sync>(
    keys: usize,
    parts: usize,
    pairs_of: impl Fn(usize, &mut Vec<(u32, V)>) -> Result<()> + Sync,
    control: &Control,
) -> Result<(Vec<V>, Vec<i64>)> {
    let shift = keys.div_ceil(parts.clamp(1, MOST_BUCKETS)).next_power_of_two().ilog2();
    let buckets = keys.div_ceil(1 << shift);
    let parts = control.map((0..parts).collect(), Vec::new, |pairs, part| {
        pairs.clear();
        pairs_of(part, pairs)?;
        let (mut sorted, mut offsets) = (try_vec((0, V::default()), pairs.len())?, vec![0; buckets + 1]);
        sort(pairs.iter().map(|&pair| (pair.0 as usize >> shift, pair)), &mut sorted, &mut offsets[1..]);
        Ok((sorted, offsets))
    })?;
    let slices = |bucket: usize| {
        parts
            .iter()
            .map(move |(pairs, offsets)| &pairs[offsets[bucket] as usize..offsets[bucket + 1] as usize])
    };

    let mut values = zeros(parts.iter().map(|(pairs, _)| pairs.len()).sum())?;
    let mut offsets = zeros::<i64>(keys + 1)?;
    let (mut rest, mut start, mut tasks) = (&mut values[..], 0, Vec::new());
    for (bucket, ends) in offsets[1..].chunks_mut(1 << shift).enumerate() {
        let own;
        let len = slices(bucket).map(<[_]>::len).sum();
        (own, rest) = rest.split_at_mut(len);
        tasks.push((bucket, own, ends, start as i64));
        start += len;
    }
    let sort_bucket = |(): &mut (), (bucket, own, ends, start): (usize, &mut [V], &mut [i64], i64)| {
        sort(
            slices(bucket).flatten().map(|&(key, value)| (key as usize - (bucket << shift), value)),
            own,
            ends,
        );
        ends.iter_mut().for_each(|end| *end += start);
        Ok(())
    };
    control.map(tasks, || (), sort_bucket)?;
    Ok((values, offsets))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_a_stable_sort() {
        for (keys, parts) in [(1, 1), (7, 3), (1000, 9), (5, 40)] {
            let pair = |index: usize| ((index * index % keys) as u32, index);
            let pairs_of = |part: usize, pairs: &mut Vec<_>| {
                pairs.extend((50 * part..50 * part + 50).map(pair));
                Ok(())
            };
            let (values, offsets) = gather(keys, parts, pairs_of, &Control::new(2, None)).unwrap();
            for (key, ends) in offsets.windows(2).enumerate() {
                let wanted: Vec<_> = (0..50 * parts).filter(|&index| pair(index).0 == key as u32).collect();
                assert_eq!(values[ends[0] as usize..ends[1] as usize], wanted);
            }
        }
    }
}

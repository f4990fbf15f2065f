//! What everything else stands on: errors, the control of long calls, budgets, memory, disk and randomness.

pub mod apportion;
pub mod buckets;
pub mod container;
pub mod control;
pub mod error;
pub mod memory;
pub mod message;
pub mod random;
pub mod reserve;
pub mod work;

use std::ops::Range;

/// The first of `range` for which `is_before` fails, where it holds up to some point.
pub fn partition_point(mut range: Range<u64>, is_before: impl Fn(u64) -> bool) -> u64 {
    while range.start < range.end {
        let middle = range.start + (range.end - range.start) / 2;
        range = if is_before(middle) { middle + 1..range.end } else { range.start..middle };
    }
    range.start
}

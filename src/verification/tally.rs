//! Counters, such as the degrees, raised one range at a time so that they stay in cache.

use std::ops::Range;

use super::seen::Faults;
use crate::base::buckets::{Block, Buckets, MAX_BUCKETS, Room};
use crate::base::control::Control;
use crate::base::error::{Result, try_vec};

/// The most counters, so that a word can tell those of one range apart.
pub const MOST_CELLS: usize = MAX_BUCKETS << 32;

/// A counter that differs from what was asked for.
pub struct WrongCount {
    /// Its number.
    pub cell: usize,
    /// What it holds.
    pub found: u64,
    /// What it should.
    pub wanted: u64,
}

/// What the counters should hold.
pub trait Expected: Sync {
    /// Calls `visit` with each of these cells that matters, in order, and its count.
    fn for_each(&self, cells: Range<usize>, visit: impl FnMut(usize, u64));
}

/// The counters of one range. Two bytes each are enough, since each overflow is listed.
#[derive(Default)]
struct Counters {
    low: Vec<u16>,
    overflows: Vec<usize>,
}

/// The counters of cells 0 to n − 1.
pub struct Tally {
    n: usize,
    /// A range holds 2^shift cells.
    shift: u32,
    /// The low words of the cells not counted yet, by range.
    pub pending: Buckets,
    counters: Vec<Counters>,
}

impl Tally {
    /// All zero. `n` is at most [`MOST_CELLS`].
    pub fn new(n: usize, room: &Room) -> Self {
        let shift = n.div_ceil(MAX_BUCKETS).max(room.cache / 16).next_power_of_two().ilog2();
        let ranges = n.div_ceil(1 << shift).max(1);
        let counters = std::iter::repeat_with(Counters::default).take(ranges).collect();
        Self { n, shift, pending: Buckets::new(ranges), counters }
    }

    /// The number of cells.
    pub fn n(&self) -> usize {
        self.n
    }

    /// Deals members, all below n, into a block for `pending`.
    pub fn deal(&self, members: &[u32]) -> Block {
        let by_range = members.iter().map(|member| ((u64::from(*member) >> self.shift) as u8, [*member]));
        Block::deal(by_range, self.pending.count())
    }

    /// The same for cells that may not fit a word.
    pub fn deal_cells(&self, cells: &[usize]) -> Block {
        Block::deal(
            cells.iter().map(|&cell| ((cell >> self.shift) as u8, [cell as u32])),
            self.pending.count(),
        )
    }

    /// Frees memory: counts the pending members, or spills them where not all counters fit at once.
    pub fn settle(&mut self, room: &Room, control: &Control) -> Result<()> {
        if 2 * self.n > room.memory / 2 {
            return self.pending.spill_above(room.memory / 4, &room.folder, control);
        }
        // Counting loads every counter into cache, which pays only if there is enough to count.
        if self.pending.held_bytes() >= (2 * self.n).max(16 * room.cache).min(room.memory / 8) {
            let tasks = std::mem::take(&mut self.counters).into_iter().enumerate().collect();
            self.counters = control.map(tasks, || (), |(), (range, old)| self.count(range, old, control))?;
            self.pending = Buckets::new(self.pending.count());
        }
        Ok(())
    }

    fn cells(&self, range: usize) -> Range<usize> {
        range << self.shift..self.n.min((range + 1) << self.shift)
    }

    fn count(&self, range: usize, mut counters: Counters, control: &Control) -> Result<Counters> {
        let cells = self.cells(range);
        if counters.low.is_empty() {
            counters.low = try_vec(0, cells.len())?;
        }
        self.pending.visit(range, control, |members| {
            let low = counters.low.as_mut_slice();
            for &member in members {
                let place = member.wrapping_sub(cells.start as u32) as usize;
                let counter = &mut low[place];
                *counter = counter.wrapping_add(1);
                if *counter == 0 {
                    counters.overflows.push(cells.start + place);
                }
            }
            Ok(())
        })?;
        Ok(counters)
    }

    /// Counts what is pending, and compares every counter with `wanted`.
    pub fn compare(mut self, wanted: &impl Expected, control: &Control) -> Result<Faults<WrongCount>> {
        let tasks = std::mem::take(&mut self.counters).into_iter().enumerate().collect();
        let compare = |(): &mut (), (range, counters)| {
            let Counters { low, mut overflows } = self.count(range, counters, control)?;
            overflows.sort_unstable();
            let (mut overflows, mut wrong) = (overflows.into_iter().peekable(), Faults::default());
            wanted.for_each(self.cells(range), |cell, wanted| {
                let mut found = u64::from(low[cell - (range << self.shift)]);
                while let Some(overflow) = overflows.next_if(|&overflow| overflow <= cell) {
                    found += u64::from(overflow == cell) << u16::BITS;
                }
                if found != wanted {
                    wrong.note(WrongCount { cell, found, wanted });
                }
            });
            Ok(wrong)
        };
        let mut wrong = Faults::default();
        control.map(tasks, || (), compare)?.into_iter().for_each(|later| wrong.append(later));
        Ok(wrong)
    }
}

//! Counters, such as the degrees, raised one range at a time so that they stay in cache.

use std::ops::Range;
use std::sync::Mutex;

use super::seen::Faults;
use crate::base::buckets::{Block, Buckets, MAX_BUCKETS, Room};
use crate::base::control::Control;
use crate::base::error::{Result, try_vec};
use crate::base::memory::zeros;
use crate::permute::prefetch;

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

/// A byte for every cell, which one thread at a time raises directly.
struct Sheet {
    low: Vec<u8>,
    /// The cells that have passed 255.
    carries: Vec<u32>,
}

/// The counters of cells 0 to n − 1.
pub struct Tally {
    n: usize,
    /// A range holds 2^shift cells.
    shift: u32,
    /// The low words of the cells not counted yet, by range.
    pub pending: Buckets,
    counters: Vec<Counters>,
    sheets: Mutex<Vec<Sheet>>,
    /// The bytes of all sheets that the last level of cache is taken to hold.
    shared_cache: usize,
}

impl Tally {
    /// All zero. `n` is at most [`MOST_CELLS`].
    pub fn new(n: usize, room: &Room) -> Self {
        let shift = n.div_ceil(MAX_BUCKETS).max(room.cache / 16).next_power_of_two().ilog2();
        let ranges = n.div_ceil(1 << shift).max(1);
        let counters = std::iter::repeat_with(Counters::default).take(ranges).collect();
        Self {
            n,
            shift,
            pending: Buckets::new(ranges),
            counters,
            sheets: Mutex::default(),
            shared_cache: 64 * room.cache,
        }
    }

    /// The number of cells.
    pub fn n(&self) -> usize {
        self.n
    }

    /// Whether all these members are below n.
    pub fn has_all(&self, members: &[u32]) -> bool {
        u32::try_from(self.n)
            .ok()
            .is_none_or(|n| members.iter().fold(true, |all, &member| all & (member < n)))
    }

    /// Counts members, all below n, if a sheet for each thread fits in cache. The block is for `pending`.
    pub fn take(&self, members: &[u32], threads: usize) -> Result<Block> {
        if self.n * threads > self.shared_cache {
            return Ok(self.deal(members));
        }
        let sheets = || self.sheets.lock().expect("no panic under this lock");
        let free = sheets().pop();
        let mut sheet =
            free.map_or_else(|| zeros(self.n).map(|low| Sheet { low, carries: Vec::new() }), Ok)?;
        let low = sheet.low.as_mut_slice();
        for (at, &member) in members.iter().enumerate() {
            prefetch(low, members.get(at + 64).copied().unwrap_or(0));
            let counter = &mut low[member as usize];
            *counter = counter.wrapping_add(1);
            if *counter == 0 {
                sheet.carries.push(member);
            }
        }
        sheets().push(sheet);
        Ok(self.deal(&[]))
    }

    fn deal(&self, members: &[u32]) -> Block {
        let by_range = members.iter().map(|member| ((u64::from(*member) >> self.shift) as u8, [*member]));
        Block::deal(by_range, self.pending.count())
    }

    /// Deals cells, which may not fit a word, into a block for `pending`.
    pub fn deal_cells(&self, cells: &[usize]) -> Block {
        Block::deal(
            cells.iter().map(|&cell| ((cell >> self.shift) as u8, [cell as u32])),
            self.pending.count(),
        )
    }

    /// To be called after `take`. Frees memory: counts the pending members, or spills them where not all counters fit at once.
    pub fn settle(&mut self, room: &Room, control: &Control) -> Result<()> {
        let sheets = self.sheets.get_mut().expect("no panic under this lock");
        for cell in sheets.iter_mut().flat_map(|sheet| sheet.carries.drain(..)).map(|cell| cell as usize) {
            let Counters { low, overflows } = &mut self.counters[cell >> self.shift];
            low.resize(1 << self.shift, 0);
            let (counter, has_overflowed) = low[cell % (1 << self.shift)].overflowing_add(1 << u8::BITS);
            low[cell % (1 << self.shift)] = counter;
            overflows.extend(has_overflowed.then_some(cell));
        }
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
        let sheets = std::mem::take(self.sheets.get_mut().expect("no panic under this lock"));
        let compare = |(): &mut (), (range, counters)| {
            let Counters { low, mut overflows } = self.count(range, counters, control)?;
            overflows.sort_unstable();
            let (mut overflows, mut wrong) = (overflows.into_iter().peekable(), Faults::default());
            wanted.for_each(self.cells(range), |cell, wanted| {
                let mut found = u64::from(low[cell - (range << self.shift)]);
                found += sheets.iter().map(|sheet| u64::from(sheet.low[cell])).sum::<u64>();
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

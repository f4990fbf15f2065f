//! Large buffers.

use std::ops::Range;

use bytemuck::{Zeroable, try_zeroed_vec};

use crate::base::error::{Result, no_room};

const HUGE_PAGE: usize = 1 << 21;

/// Zeros that the system supplies page by page as they are written, so on any thread and between checks.
///
/// They come in huge pages where the system has them, which spares most page faults and misses of the TLB.
pub fn zeros<T: Zeroable>(len: usize) -> Result<Vec<T>> {
    let mut zeros = try_zeroed_vec(len).map_err(|()| no_room::<T>(len as u64))?;
    prefer_huge_pages(&mut zeros);
    Ok(zeros)
}

/// `Vec::resize`, into huge pages where the buffer is large.
pub fn resize<T: Clone>(items: &mut Vec<T>, len: usize, value: T) {
    if len > items.capacity() {
        items.reserve(len - items.len());
        prefer_huge_pages(items);
    }
    items.resize(len, value);
}

/// Asks for huge pages for what has not been written yet of a large buffer.
pub fn prefer_huge_pages<T>(items: &mut Vec<T>) {
    let (start, bytes) = (items.as_mut_ptr().addr(), items.capacity() * size_of::<T>());
    if bytes >= 2 * HUGE_PAGE {
        advise(start..start + bytes, Advice::HugePages);
    }
}

/// Pages of a buffer that is being filled from its start, to be fetched before any thread writes to them.
///
/// Two threads that first touch a huge page together would both clear it.
pub struct Ahead(Range<usize>);

impl Ahead {
    /// The pages that come into view when `taken` has been split off before `rest`.
    pub fn of<T>(taken: &[T], rest: &[T]) -> Self {
        let (start, end) = (rest.as_ptr().addr(), rest.as_ptr_range().end.addr());
        let view = |at: usize| (at + HUGE_PAGE).next_multiple_of(HUGE_PAGE).min(end);
        Self(view(start - size_of_val(taken).min(HUGE_PAGE))..view(start))
    }

    /// Fetches them, where the system can.
    pub fn fetch(self) {
        advise(self.0, Advice::Fetch);
    }
}

enum Advice {
    HugePages,
    Fetch,
}

#[cfg(target_os = "linux")]
fn advise(addresses: Range<usize>, advice: Advice) {
    let advice = if let Advice::HugePages = advice { libc::MADV_HUGEPAGE } else { libc::MADV_POPULATE_WRITE };
    if !addresses.is_empty() {
        // Whole pages, the first included: a mapping that is advised only in part cannot grow without a copy.
        // SAFETY: the call has no preconditions.
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as usize;
        let addresses = addresses.start / page * page..addresses.end;
        // SAFETY: neither advice changes the contents of any memory, and a refusal does no harm.
        unsafe { libc::madvise(std::ptr::without_provenance_mut(addresses.start), addresses.len(), advice) };
    }
}

#[cfg(not(target_os = "linux"))]
fn advise(_: Range<usize>, _: Advice) {}

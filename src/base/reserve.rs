//! Room held back, so that running out of memory is an error and not an abort.
//!
//! Allocations that grow with the input are fallible, by `try_vec` and its like. All others are small, but under a
//! cap such as `ulimit -v` any of them may be the one that fails, and Rust would then abort the process. So a
//! reserve is kept, which is never written and so takes address space only. When an allocation fails, the
//! reserve is given up to serve it, and each call under way ends at its next `Control::check`.

use std::alloc::{GlobalAlloc, Layout, System};
use std::ptr::null_mut;
use std::sync::atomic::Ordering::{AcqRel, Relaxed};
use std::sync::atomic::{AtomicPtr, AtomicU64};
use std::thread::sleep;
use std::time::Duration;

use crate::base::error::{Error, Result};

/// What all threads together may allocate between two checks without being fallible.
const BYTES: usize = 32 << 20;
const PATIENCE_MS: u32 = 200;
const LAYOUT: Layout = Layout::new::<[u8; BYTES]>();

/// The reserve, or null. A lock could stay locked in a forked process.
static HELD: AtomicPtr<u8> = AtomicPtr::new(null_mut());
static TIMES_SPENT: AtomicU64 = AtomicU64::new(0);

/// The error of a call that has used up its memory.
pub fn exhausted() -> Error {
    Error::Memory(
        "the memory that this process may use has run out; free some, or use a smaller input".into(),
    )
}

/// How often the reserve has been given up.
pub fn times_spent() -> u64 {
    TIMES_SPENT.load(Relaxed)
}

/// The system's allocator, with the reserve behind it. A library must leave the choice of allocator to the
/// program, so only the Python extension installs it.
pub struct WithReserve;

impl WithReserve {
    /// Takes the reserve, unless it is held. A call that cannot have it must not start.
    pub fn hold() -> Result<()> {
        if HELD.load(Relaxed).is_null() {
            // SAFETY: the layout is not empty.
            let reserve = unsafe { System.alloc(LAYOUT) };
            if reserve.is_null() {
                return Err(exhausted());
            }
            Self::replace(reserve);
        }
        Ok(())
    }

    fn replace(reserve: *mut u8) {
        let old = HELD.swap(reserve, AcqRel);
        if !old.is_null() {
            // SAFETY: `hold` allocated it with this layout, and the swap gave it to this thread alone.
            unsafe { System.dealloc(old, LAYOUT) };
        }
    }

    #[inline]
    fn serve(size: usize, allocate: impl Fn() -> *mut u8) -> *mut u8 {
        let memory = allocate();
        if memory.is_null() && size < BYTES { Self::spend(&allocate) } else { memory }
    }

    #[cold]
    fn spend(allocate: &dyn Fn() -> *mut u8) -> *mut u8 {
        TIMES_SPENT.fetch_add(1, Relaxed);
        Self::replace(null_mut());
        // Another thread may have failed at the same moment, and be about to free the reserve.
        for _ in 0..PATIENCE_MS {
            match allocate() {
                memory if memory.is_null() => sleep(Duration::from_millis(1)),
                memory => return memory,
            }
        }
        null_mut()
    }
}

// SAFETY: each method passes its arguments, and with them its contract, to the system's allocator. A failed
// call changes nothing, so it may be repeated. Nothing here unwinds.
unsafe impl GlobalAlloc for WithReserve {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        Self::serve(layout.size(), || unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as above.
        Self::serve(layout.size(), || unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, old: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as above.
        Self::serve(size.saturating_sub(layout.size()), || unsafe { System.realloc(old, layout, size) })
    }

    unsafe fn dealloc(&self, old: *mut u8, layout: Layout) {
        // SAFETY: as above.
        unsafe { System.dealloc(old, layout) }
    }
}

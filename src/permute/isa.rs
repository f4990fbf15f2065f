//! The inner loops, compiled once for each instruction set and chosen at run time.
//!
//! Most are plain loops over slices that the compiler vectorizes inside [`Isa::vectorized`]. All use
//! exact arithmetic, so every instruction set gives the same bytes.

use std::ops::{Deref, DerefMut};

use crate::base::error::{Error, Result};
use crate::base::memory::prefer_huge_pages;

/// The most values that a kernel takes at once; a few such slices stay in the first-level cache.
pub const BATCH: usize = 512;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Level {
    #[cfg(target_arch = "x86_64")]
    Avx512,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "aarch64")]
    Neon,
    Portable,
}

/// An instruction set that this processor has. Holding one is the proof that its code may run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Isa(pub(super) Level);

impl Isa {
    /// The instruction sets of this processor with their names, fastest first.
    pub fn available() -> Vec<(&'static str, Isa)> {
        let mut found = Vec::new();
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            if has!("avx2") && has!("bmi2") && has!("popcnt") {
                if has!("avx512f") && has!("avx512bw") && has!("avx512dq") && has!("avx512vl") {
                    found.push(("avx512", Isa(Level::Avx512)));
                }
                found.push(("avx2", Isa(Level::Avx2)));
            }
        }
        #[cfg(target_arch = "aarch64")]
        if cfg!(all(target_feature = "neon", target_endian = "little")) {
            found.push(("neon", Isa(Level::Neon)));
        }
        found.push(("portable", Isa(Level::Portable)));
        found
    }

    /// The fastest instruction set of this processor.
    pub fn best() -> Isa {
        Self::available()[0].1
    }

    /// The instruction set of this name, or the fastest.
    pub fn named(name: Option<&str>) -> Result<Isa> {
        let available = Self::available();
        let found = available.iter().find(|(known, _)| name.is_none_or(|name| name == *known));
        found.map(|(_, isa)| *isa).ok_or_else(|| {
            let names: Vec<_> = available.iter().map(|(name, _)| *name).collect();
            let (name, names) = (name.unwrap_or_default(), names.join(", "));
            Error::Input(format!(
                "HYPERDEG_ISA is {name:?}; unset it, or use one this processor has: {names}"
            ))
        })
    }

    /// Runs `body` compiled for this instruction set. It and all it calls must be `#[inline(always)]`.
    #[inline(always)]
    pub fn vectorized<R>(self, body: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,bmi2,popcnt")]
        fn avx512<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        #[cfg(target_arch = "x86_64")]
        #[target_feature(enable = "avx2,bmi2,popcnt")]
        fn avx2<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            // SAFETY: `available` makes this level only after detecting these features.
            Level::Avx512 => unsafe { avx512(body) },
            #[cfg(target_arch = "x86_64")]
            // SAFETY: as above.
            Level::Avx2 => unsafe { avx2(body) },
            // The whole crate is compiled with NEON.
            #[cfg(target_arch = "aarch64")]
            Level::Neon => body(),
            Level::Portable => body(),
        }
    }
}

/// The most balls that 32-bit words serve. A network pads its domain, but never past a power of two.
pub const LARGEST_NARROW: u64 = u32::MAX as u64;

/// The integer that holds a ball or a position: `u32` wherever their number allows, for twice the lanes.
pub trait Word:
    Copy
    + Default
    + Ord
    + Send
    + Sync
    + 'static
    + From<u16>
    + Into<u64>
    + std::ops::Add<Output = Self>
    + std::ops::Sub<Output = Self>
    + std::ops::BitOr<Output = Self>
    + std::ops::Shl<u32, Output = Self>
    + std::ops::Shr<u32, Output = Self>
{
    /// 0, 1, 2 and so on.
    const COUNTING: &'static [Self; BATCH];

    /// The low bits of `value`.
    fn of(value: u64) -> Self;
}

macro_rules! counting {
    () => {
        &{
            let (mut numbers, mut next) = ([0; BATCH], 0);
            while next < BATCH {
                (numbers[next], next) = (next as Self, next + 1);
            }
            numbers
        }
    };
}

impl Word for u32 {
    const COUNTING: &'static [Self; BATCH] = counting!();

    #[inline(always)]
    fn of(value: u64) -> Self {
        value as u32
    }
}

impl Word for u64 {
    const COUNTING: &'static [Self; BATCH] = counting!();

    #[inline(always)]
    fn of(value: u64) -> Self {
        value
    }
}

/// Working memory that starts on a cache line, so that no whole vector straddles two.
#[derive(Default)]
pub struct Buffer<T> {
    items: Vec<T>,
    start: usize,
}

impl<T: Copy + Default> Buffer<T> {
    /// The first `len` items. If there were fewer, their values are lost.
    pub fn at_least(&mut self, len: usize) -> &mut [T] {
        if self.len() < len {
            let line = 64 / size_of::<T>();
            self.items = Vec::new();
            self.items = vec![T::default(); len + len / 8 + line];
            prefer_huge_pages(&mut self.items);
            self.start = self.items.as_ptr().align_offset(64).min(line);
        }
        &mut self[..len]
    }
}

impl<T> Deref for Buffer<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.items[self.start..]
    }
}

impl<T> DerefMut for Buffer<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.items[self.start..]
    }
}

/// Asks for `items[index]` to be fetched into the cache, and returns `index`.
#[inline(always)]
pub fn prefetch<T>(items: &[T], index: u32) -> u32 {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and cannot fault, whatever the address.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(items.as_ptr().wrapping_add(index as usize).cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: as above. Stable Rust has no intrinsic for this instruction.
    unsafe {
        let address = items.as_ptr().wrapping_add(index as usize);
        std::arch::asm!("prfm pldl2keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = items;
    index
}

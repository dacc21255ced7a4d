//! Choosing a family of vector instructions, and calling code that is compiled for it.

#![allow(unsafe_code)]

#[cfg(target_arch = "aarch64")]
use super::neon;
use super::portable;
use super::traits::{Hits, Kernel, Task};
#[cfg(target_arch = "x86_64")]
use super::{avx2, avx512};
use crate::syntax::ByteSet;
use crate::tuning::VectorLevel;

/// Asks for the byte at `at` to be brought into the cache. It may be outside `bytes`.
#[inline(always)]
pub(crate) fn prefetch(bytes: &[u8], at: usize) {
    let _address = bytes.as_ptr().wrapping_add(at);
    // SAFETY: every x86-64 has SSE, and a prefetch reads nothing and never faults.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(_address.cast());
    }
    // SAFETY: a prefetch reads nothing and never faults.
    #[cfg(target_arch = "aarch64")]
    unsafe {
        std::arch::asm!("prfm pldl2keep, [{}]", in(reg) _address, options(readonly, nostack, preserves_flags));
    }
}

/// A level of vector instructions that this CPU has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Isa(VectorLevel);

impl Isa {
    /// The highest level up to `cap`.
    pub(crate) fn new(cap: VectorLevel) -> Isa {
        Isa(cap.on_this_cpu())
    }

    pub(crate) fn level(self) -> VectorLevel {
        self.0
    }

    /// The bytes that a bucket of Teddy lets through if it holds `set`.
    #[inline]
    pub(crate) fn blurred(self, set: &ByteSet) -> ByteSet {
        match self.0 {
            VectorLevel::Avx2 => set.by_nibbles(),
            VectorLevel::Neon => set.by_three_and_five_bits(),
            VectorLevel::Portable | VectorLevel::Avx512 => *set,
        }
    }

    #[inline]
    pub(crate) fn run<T: Task>(self, task: T) -> T::Output {
        match self.0 {
            // SAFETY: `new` has seen that the CPU has this level.
            #[cfg(target_arch = "x86_64")]
            VectorLevel::Avx512 => unsafe { avx512::run(task) },
            // SAFETY: as above.
            #[cfg(target_arch = "x86_64")]
            VectorLevel::Avx2 => unsafe { avx2::run(task) },
            #[cfg(target_arch = "aarch64")]
            VectorLevel::Neon => neon::run(task),
            _ => {
                if const { T::HAS_PORTABLE_FORM } {
                    task.run(portable::Portable)
                } else {
                    unreachable!("no portable form")
                }
            }
        }
    }

    /// Chooses the code for a kernel once, so that a short haystack pays for one call only.
    pub(crate) fn routine<K: Kernel<Data>, Data>(self) -> Routine<Data> {
        Routine(match self.0 {
            #[cfg(target_arch = "x86_64")]
            VectorLevel::Avx512 => avx512::scan::<K, Data>,
            #[cfg(target_arch = "x86_64")]
            VectorLevel::Avx2 => avx2::scan::<K, Data>,
            #[cfg(target_arch = "aarch64")]
            VectorLevel::Neon => neon::scan::<K, Data>,
            _ => |data, haystack, from| {
                if const { K::HAS_PORTABLE_FORM } {
                    K::scan(portable::Portable, data, haystack, from)
                } else {
                    unreachable!("no portable form")
                }
            },
        })
    }
}

/// A [`Kernel`], compiled for instructions that this CPU has.
#[derive(Clone, Debug)]
pub(crate) struct Routine<Data>(unsafe fn(&Data, &[u8], usize) -> Hits);

impl<Data> Routine<Data> {
    #[inline(always)]
    pub(crate) fn scan(&self, data: &Data, haystack: &[u8], from: usize) -> Hits {
        // SAFETY: the function needs only the level of the `Isa` that chose it.
        unsafe { (self.0)(data, haystack, from) }
    }
}

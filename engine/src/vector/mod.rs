//! Vectors of 64 bytes, so that a kernel is written once and its answer is one bit for each byte.
//!
//! [`traits`] has the operations, which AVX2, AVX-512, NEON and a safe, portable twin each provide, and
//! [`isa`] chooses among those.

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
mod bits;
mod finder;
mod isa;
#[cfg(target_arch = "aarch64")]
mod neon;
mod portable;
mod tables;
#[cfg(test)]
pub(crate) mod tests;
mod traits;

pub(crate) use bits::{bits, low_bits, word_at};
pub(crate) use finder::ByteFinder;
pub(crate) use isa::{Isa, Routine, prefetch};
pub(crate) use tables::{BucketTable, SetTable};
pub(crate) use traits::{BLOCK, Hits, Kernel, Task, Vector};

//! Functions of a byte, laid out as each family of instructions looks them up.

#![cfg_attr(not(any(target_arch = "x86_64", target_arch = "aarch64")), allow(dead_code))]

use crate::syntax::ByteSet;

/// Any set of bytes, exactly.
#[derive(Clone, Debug)]
pub(crate) struct SetTable {
    /// For each half of the bytes and each low nibble, a bit for each high nibble.
    pub(super) halves: [[u8; 16]; 2],
    /// A bit for each byte.
    #[cfg(target_arch = "aarch64")]
    pub(super) bitmap: [u8; 32],
}

impl SetTable {
    pub(crate) fn new(set: &ByteSet) -> SetTable {
        let inverted = set.len() > 128;
        let mut halves = [[if inverted { 0xFF } else { 0 }; 16]; 2];
        for byte in if inverted { !*set } else { *set }.iter() {
            halves[usize::from(byte >> 7)][usize::from(byte & 15)] ^= 1 << (byte >> 4 & 7);
        }
        SetTable {
            halves,
            #[cfg(target_arch = "aarch64")]
            bitmap: set.bitmap(),
        }
    }

    #[inline(always)]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.halves[usize::from(byte >> 7)][usize::from(byte & 15)] >> (byte >> 4 & 7) & 1 != 0
    }
}

/// Up to eight sets of bytes, the buckets. Each entry has a bit for each bucket that refuses it.
#[derive(Clone, Debug)]
#[repr(C, align(64))]
pub(crate) struct BucketTable {
    pub(super) bytes: [u8; 256],
    /// The last entry stands for every byte from 0x7F on.
    #[cfg(target_arch = "x86_64")]
    pub(super) ascii: [u8; 128],
    #[cfg(target_arch = "x86_64")]
    pub(super) high_nibbles: [u8; 16],
    #[cfg(target_arch = "x86_64")]
    pub(super) low_nibbles: [u8; 16],
    #[cfg(target_arch = "x86_64")]
    pub(super) ascii_low_nibbles: [u8; 16],
    #[cfg(target_arch = "aarch64")]
    pub(super) low_five_bits: [u8; 32],
    #[cfg(target_arch = "aarch64")]
    pub(super) high_three_bits: [u8; 16],
}

impl BucketTable {
    pub(crate) fn new(buckets: &[ByteSet]) -> BucketTable {
        let mut bytes = [0xFF; 256];
        for (bucket, set) in buckets.iter().enumerate() {
            set.for_each_range(|start, end| {
                bytes[start..end].iter_mut().for_each(|own| *own &= !(1 << bucket))
            });
        }
        BucketTable {
            bytes,
            #[cfg(target_arch = "x86_64")]
            ascii: std::array::from_fn(|byte| {
                if byte < 127 { bytes[byte] } else { common(&bytes[127..]) }
            }),
            #[cfg(target_arch = "x86_64")]
            high_nibbles: by_row(&bytes, 16),
            #[cfg(target_arch = "x86_64")]
            low_nibbles: by_column(&bytes),
            #[cfg(target_arch = "x86_64")]
            ascii_low_nibbles: by_column(&bytes[..128]),
            #[cfg(target_arch = "aarch64")]
            low_five_bits: by_column(&bytes),
            #[cfg(target_arch = "aarch64")]
            high_three_bits: by_row(&bytes, 32),
        }
    }
}

/// The buckets that refuse all of the `entries`.
fn common(entries: &[u8]) -> u8 {
    entries.iter().fold(0xFF, |all, entry| all & entry)
}

/// What each row of so many entries has in common.
fn by_row(entries: &[u8; 256], width: usize) -> [u8; 16] {
    std::array::from_fn(|row| entries.chunks(width).nth(row).map_or(0, common))
}

/// What each column has in common, in rows of `WIDTH` entries.
fn by_column<const WIDTH: usize>(entries: &[u8]) -> [u8; WIDTH] {
    let rows = entries.as_chunks::<WIDTH>().0.iter();
    rows.fold([0xFF; WIDTH], |all, row| std::array::from_fn(|low| all[low] & row[low]))
}

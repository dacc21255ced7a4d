//! Sets of bytes and sets of characters.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::{BitAnd, BitOr, BitOrAssign, Not};

/// A set of bytes.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ByteSet([u64; 4]);

impl ByteSet {
    pub(crate) const EMPTY: ByteSet = ByteSet([0; 4]);
    pub(crate) const ALL: ByteSet = ByteSet([u64::MAX; 4]);
    pub(crate) const ASCII: ByteSet = ByteSet([u64::MAX, u64::MAX, 0, 0]);
    /// The bytes that continue a UTF-8 sequence.
    pub(crate) const CONTINUATION: ByteSet = ByteSet([0, 0, u64::MAX, 0]);
    /// `[0-9A-Za-z_]`
    pub(crate) const WORD: ByteSet = ByteSet([0x03FF << 48, 0x07FF_FFFE_87FF_FFFE, 0, 0]);

    pub(crate) fn single(byte: u8) -> ByteSet {
        let mut set = ByteSet::EMPTY;
        set.insert(byte);
        set
    }

    /// The continuation bytes whose low six bits are members of `digits`.
    pub(crate) fn continuations(digits: u64) -> ByteSet {
        ByteSet([0, 0, digits, 0])
    }

    /// The bytes from `first` to `last`, both included.
    pub(crate) fn range(first: u8, last: u8) -> ByteSet {
        let below = |bound: usize, word: usize| match bound.saturating_sub(word * 64) {
            64.. => u64::MAX,
            bits => (1 << bits) - 1,
        };
        ByteSet(std::array::from_fn(|word| {
            below(usize::from(last) + 1, word) & !below(usize::from(first), word)
        }))
    }

    pub(crate) fn insert(&mut self, byte: u8) {
        self.0[usize::from(byte >> 6)] |= 1 << (byte & 63);
    }

    #[inline]
    pub(crate) fn contains(&self, byte: u8) -> bool {
        self.0[usize::from(byte >> 6)] >> (byte & 63) & 1 != 0
    }

    pub(crate) fn len(&self) -> usize {
        self.0.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether it has just one member.
    pub(crate) fn is_single(&self) -> bool {
        self.0.iter().filter(|&&word| word != 0).count() == 1
            && self.0.iter().fold(0, |any, word| any | word).is_power_of_two()
    }

    pub(crate) fn only_member(&self) -> Option<u8> {
        self.iter().next().filter(|_| self.is_single())
    }

    /// The members with the bit cleared by which ASCII's cases differ.
    pub(crate) fn without_case_bit(&self) -> ByteSet {
        ByteSet(self.0.map(|word| (word | word >> 32) & u64::from(u32::MAX)))
    }

    /// Calls `visit` with the start and the end of ranges that make up the set.
    #[inline]
    pub(crate) fn for_each_range(&self, mut visit: impl FnMut(usize, usize)) {
        for (base, mut word) in (0..).step_by(64).zip(self.0) {
            while word != 0 {
                // Adding the lowest bit carries to the end of its run.
                let carried = word.wrapping_add(word & word.wrapping_neg());
                visit(
                    base + word.trailing_zeros() as usize,
                    base + carried.trailing_zeros() as usize,
                );
                word &= carried;
            }
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        *self == ByteSet::EMPTY
    }

    pub(crate) fn is_subset(&self, other: &ByteSet) -> bool {
        (*self & !*other).is_empty()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = u8> + use<> {
        let (mut words, mut word) = (self.0, 0);
        std::iter::from_fn(move || {
            while *words.get(word)? == 0 {
                word += 1;
            }
            let bit = words[word].trailing_zeros() as usize;
            words[word] &= words[word] - 1;
            Some((word * 64 + bit) as u8)
        })
    }

    /// The bytes whose high nibble is that of a member, and whose low nibble is too.
    pub(crate) fn by_nibbles(&self) -> ByteSet {
        let rows = |word: u64| [0, 16, 32, 48].map(|shift| (word >> shift & 0xFFFF, shift));
        let any = rows(self.0.iter().fold(0, |any, word| any | word));
        let columns = any.iter().fold(0, |all, row| all | row.0);
        ByteSet(self.0.map(|word| {
            rows(word).iter().map(|&(row, shift)| if row == 0 { 0 } else { columns << shift }).sum()
        }))
    }

    /// The same for a byte's high three bits and its low five.
    pub(crate) fn by_three_and_five_bits(&self) -> ByteSet {
        let any = self.0.iter().fold(0, |any, word| any | word);
        let columns = u64::from((any >> 32) as u32 | any as u32);
        let row = |row: u64| if row as u32 == 0 { 0 } else { columns };
        ByteSet(self.0.map(|word| row(word >> 32) << 32 | row(word)))
    }

    /// A bit for each byte, from the lowest bit of the first entry on.
    #[cfg(target_arch = "aarch64")]
    pub(crate) fn bitmap(&self) -> [u8; 32] {
        std::array::from_fn(|index| self.0[index / 8].to_le_bytes()[index % 8])
    }

    /// The maximal runs of consecutive members, in order.
    pub(crate) fn ranges(&self) -> Vec<(u8, u8)> {
        let mut ranges: Vec<(u8, u8)> = Vec::new();
        self.for_each_range(|start, end| match ranges.last_mut() {
            Some((_, last)) if usize::from(*last) + 1 == start => *last = (end - 1) as u8,
            _ => ranges.push((start as u8, (end - 1) as u8)),
        });
        ranges
    }
}

impl FromIterator<u8> for ByteSet {
    fn from_iter<I: IntoIterator<Item = u8>>(bytes: I) -> ByteSet {
        let mut set = ByteSet::EMPTY;
        bytes.into_iter().for_each(|byte| set.insert(byte));
        set
    }
}

impl BitOr for ByteSet {
    type Output = ByteSet;
    fn bitor(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|word| self.0[word] | other.0[word]))
    }
}

impl BitOrAssign for ByteSet {
    fn bitor_assign(&mut self, other: ByteSet) {
        *self = *self | other;
    }
}

impl BitAnd for ByteSet {
    type Output = ByteSet;
    fn bitand(self, other: ByteSet) -> ByteSet {
        ByteSet(std::array::from_fn(|word| self.0[word] & other.0[word]))
    }
}

impl Not for ByteSet {
    type Output = ByteSet;
    fn not(self) -> ByteSet {
        ByteSet(self.0.map(|word| !word))
    }
}

/// Prints in the notation of a byte pattern: `a`, `\xFF` or `[0-9a-f]`.
impl fmt::Debug for ByteSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let show = |byte: u8| match byte {
            b'[' | b']' | b'\\' | b'-' | b'^' => format!("\\{}", char::from(byte)),
            b'!'..=b'~' => char::from(byte).to_string(),
            _ => format!("\\x{byte:02X}"),
        };
        let inner: String = (self.ranges().into_iter())
            .map(|(first, last)| match last - first {
                0 => show(first),
                1 => show(first) + &show(last),
                _ => format!("{}-{}", show(first), show(last)),
            })
            .collect();
        match self.len() {
            1 => f.write_str(&inner),
            _ => write!(f, "[{inner}]"),
        }
    }
}

/// A set of characters, as inclusive ranges that are sorted and do not overlap.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct CharSet(Box<[(char, char)]>);

/// A Unicode class has hundreds of ranges, and a few from each end tell nearly all classes apart.
impl Hash for CharSet {
    fn hash<H: Hasher>(&self, state: &mut H) {
        const AT_EACH_END: usize = 8;
        let (first, rest) = self.0.split_at(self.0.len().min(AT_EACH_END));
        (self.0.len(), first, &rest[rest.len().saturating_sub(AT_EACH_END)..]).hash(state);
    }
}

impl CharSet {
    /// The ranges must be sorted and must not overlap.
    pub(crate) fn new(ranges: impl IntoIterator<Item = (char, char)>) -> CharSet {
        let set = CharSet(ranges.into_iter().collect());
        debug_assert!(set.0.windows(2).all(|pair| pair[0].1 < pair[1].0));
        set
    }

    pub(crate) fn ranges(&self) -> &[(char, char)] {
        &self.0
    }

    pub(crate) fn contains(&self, c: char) -> bool {
        let index = self.0.partition_point(|&(_, last)| last < c);
        self.0.get(index).is_some_and(|&(first, _)| first <= c)
    }

    /// Whether each range of `other` lies within one range of this set.
    pub(crate) fn covers(&self, other: &CharSet) -> bool {
        other.0.iter().all(|&(first, last)| {
            let index = self.0.partition_point(|range| range.1 < first);
            self.0.get(index).is_some_and(|range| range.0 <= first && last <= range.1)
        })
    }

    pub(crate) fn is_ascii(&self) -> bool {
        self.0.last().is_none_or(|&(_, last)| last.is_ascii())
    }

    /// The first bytes of the members that are longer than one byte in UTF-8.
    pub(crate) fn lead_bytes(&self) -> ByteSet {
        let lead = |c: char| c.encode_utf8(&mut [0; 4]).as_bytes()[0];
        let mut ranges = &self.0[self.0.partition_point(|range| range.1.is_ascii())..];
        let mut leads = ByteSet::EMPTY;
        while let Some(&(first, last)) = ranges.first() {
            let last = lead(last);
            (lead(first).max(0xC2)..=last).for_each(|byte| leads.insert(byte));
            // A large class has up to hundreds of ranges under one lead byte.
            let mut step = 1;
            while ranges.get(step).is_some_and(|range| lead(range.1) <= last) {
                (ranges, step) = (&ranges[step..], 2 * step);
            }
            ranges = &ranges[1..];
        }
        leads
    }

    /// The lead bytes under which every character is a member.
    pub(crate) fn full_lead_bytes(&self) -> ByteSet {
        let is_full = |&lead: &u8| {
            let len = lead.leading_ones();
            let (bits, lowest) = (6 * (len - 1), [0x80, 0x800, 0x1_0000][len as usize - 2]);
            let first = u32::from(lead & 0x7F >> len) << bits;
            let last = (first | ((1 << bits) - 1)).min(char::MAX.into());
            // The surrogates are no characters, and come last under their lead byte.
            let range = [first.max(lowest), last].map(|c| char::from_u32(c).unwrap_or('\u{D7FF}'));
            self.covers(&CharSet::new([range.into()]))
        };
        self.lead_bytes().iter().filter(is_full).collect()
    }

    /// The members that are one byte long.
    pub(crate) fn ascii(&self) -> ByteSet {
        (self.0.iter().take_while(|(first, _)| first.is_ascii()))
            .fold(ByteSet::EMPTY, |set, &(first, last)| {
                set | ByteSet::range(first as u8, last.min('\x7F') as u8)
            })
    }
}

/// The members of a [`CharSet`] below U+10000, as a bitmap.
#[derive(Clone, Debug)]
pub(crate) struct BasicPlane(Box<[u64; 1024]>);

impl BasicPlane {
    pub(crate) fn new(set: &CharSet) -> BasicPlane {
        let mut words = Box::new([0; 1024]);
        for &(first, last) in set.ranges() {
            let (mut code, last) = (first as usize, (last as usize).min(0xFFFF));
            while code <= last {
                let count = (last + 1 - code).min(64 - code % 64);
                words[code / 64] |= u64::MAX >> (64 - count) << (code % 64);
                code += count;
            }
        }
        BasicPlane(words)
    }

    #[inline]
    pub(crate) fn contains(&self, code: u16) -> bool {
        self.0[usize::from(code >> 6)] >> (code & 63) & 1 != 0
    }
}

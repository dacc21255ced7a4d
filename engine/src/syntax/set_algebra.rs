//! The Boolean operations on sets of characters.
//!
//! Every result is canonical: ranges that touch are joined, across the surrogate gap too, so
//! equal sets compare equal.

use super::CharSet;

/// The character after `c`.
pub(crate) fn successor(c: char) -> Option<char> {
    (c..=char::MAX).nth(1)
}

/// The character before `c`.
pub(crate) fn predecessor(c: char) -> Option<char> {
    ('\0'..=c).nth_back(1)
}

impl CharSet {
    /// The union of ranges that come in any order.
    pub(crate) fn merged(ranges: impl IntoIterator<Item = (char, char)>) -> CharSet {
        let mut ranges: Vec<_> = ranges.into_iter().collect();
        ranges.sort();
        ranges.dedup_by(|next, kept| {
            let touches = successor(kept.1).is_none_or(|after| next.0 <= after);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        CharSet::new(ranges)
    }

    pub(crate) fn union_of<'a>(sets: impl IntoIterator<Item = &'a CharSet>) -> CharSet {
        CharSet::merged(sets.into_iter().flat_map(|set| set.ranges().iter().copied()))
    }

    pub(crate) fn of_char(c: char) -> CharSet {
        CharSet::new([(c, c)])
    }

    pub(crate) fn everything() -> CharSet {
        CharSet::new([('\0', char::MAX)])
    }

    pub(crate) fn inverse(&self) -> CharSet {
        let mut gaps = Vec::with_capacity(self.ranges().len() + 1);
        let mut from = Some('\0');
        for &(first, last) in self.ranges() {
            gaps.extend(from.zip(predecessor(first)).filter(|(from, to)| from <= to));
            from = successor(last);
        }
        gaps.extend(from.map(|from| (from, char::MAX)));
        CharSet::new(gaps)
    }

    pub(crate) fn meet(&self, other: &CharSet) -> CharSet {
        let (mut left, mut right) = (self.ranges(), other.ranges());
        let mut common = Vec::new();
        while let (Some(a), Some(b)) = (left.first(), right.first()) {
            common.extend(Some((a.0.max(b.0), a.1.min(b.1))).filter(|(from, to)| from <= to));
            if a.1 < b.1 { left = &left[1..] } else { right = &right[1..] }
        }
        CharSet::merged(common)
    }

    pub(crate) fn minus(&self, other: &CharSet) -> CharSet {
        self.meet(&other.inverse())
    }

    pub(crate) fn members(&self) -> impl Iterator<Item = char> {
        self.ranges().iter().flat_map(|&(first, last)| first..=last)
    }

    pub(crate) fn member_count(&self) -> usize {
        self.ranges().iter().map(|&(first, last)| (first..=last).count()).sum()
    }

    pub(crate) fn least(&self) -> Option<char> {
        self.ranges().first().map(|range| range.0)
    }

    /// The member of a set that has just one.
    pub(crate) fn sole_member(&self) -> Option<char> {
        match *self.ranges() {
            [(first, last)] if first == last => Some(first),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_surrogate_gap_does_not_split_a_set() {
        let halves = [('\u{E000}', char::MAX), ('\0', '\u{D7FF}')];
        assert_eq!(CharSet::merged(halves), CharSet::everything());
        assert_eq!(CharSet::new([halves[0]]).inverse(), CharSet::new([halves[1]]));
        assert_eq!(CharSet::everything().inverse().least(), None);
        assert_eq!(CharSet::everything().member_count(), 0x11_0000 - 0x800);
    }
}

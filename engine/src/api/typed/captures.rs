//! The groups of a match.

use std::fmt;
use std::iter::FusedIterator;
use std::ops::{Deref, Index};
use std::slice;
use std::sync::Arc;

use super::{Hay, HayBuf, Match, append, quoted, raw};
use crate::api::inline::Inline;
use crate::api::template::{Piece, Pieces};
use crate::search::{Engine, Slot, Slots, Span};
use crate::syntax::Groups;

/// A [`Captures`] with up to this many slots, two for each group, does not allocate. With more it
/// would pass 128 bytes, and each move of it would be a call of `memcpy`.
pub(super) const INLINE_SLOTS: usize = 10;

pub(super) type SlotList = Inline<Slot, INLINE_SLOTS>;

/// The bounds of group `index`, if there is such a group and it took part.
#[inline]
pub(super) fn group_bounds(slots: &[Slot], index: usize) -> Option<(usize, usize)> {
    Slot::bounds(*slots.as_chunks().0.get(index)?)
}

/// What each group matched, in one match of a regex.
///
/// Groups are numbered by their opening parentheses, from 1; group 0 is the whole match. A group
/// in a repetition holds what it matched last.
///
/// ```
/// let size = nerode::Regex::new(r"(\d+)(\.\d+)? ?(?<unit>[kMG]B)")?;
/// let groups = size.captures("about 12 MB").unwrap();
/// assert_eq!((&groups[0], &groups[1], &groups["unit"]), ("12 MB", "12", "MB"));
/// assert_eq!(groups.get(2), None);
/// # Ok::<(), nerode::Error>(())
/// ```
pub struct Captures<'h> {
    pub(super) haystack: &'h Hay,
    pub(super) slots: SlotList,
    /// Absent if no group has a name, which spares threads a shared reference count.
    names: Option<Arc<Groups>>,
    static_len: Option<usize>,
}

#[expect(clippy::len_without_is_empty, reason = "group 0 is always there")]
impl<'h> Captures<'h> {
    #[inline]
    pub(super) fn new(groups: &Arc<Groups>, haystack: &'h Hay, slots: SlotList) -> Self {
        let names = groups.has_names().then(|| Arc::clone(groups));
        Captures { haystack, slots, names, static_len: groups.static_len() }
    }

    /// With every group unset.
    #[inline]
    pub(super) fn blank(groups: &Arc<Groups>, haystack: &'h Hay) -> Self {
        Captures::new(groups, haystack, SlotList::filled(Slot::UNSET, 2 * groups.len()))
    }

    /// Group `i`, or `None` if it took no part in the match or does not exist.
    #[inline]
    pub fn get(&self, i: usize) -> Option<Match<'h>> {
        group_bounds(&self.slots, i).map(|(start, end)| Match::new(self.haystack, start, end))
    }

    /// The whole match, which is group 0.
    #[inline]
    pub fn get_match(&self) -> Match<'h> {
        self.get(0).expect("group 0 takes part in every match")
    }

    /// The group called `name`, or `None` if it took no part in the match or does not exist.
    #[inline]
    pub fn name(&self, name: &str) -> Option<Match<'h>> {
        self.get(self.names.as_ref()?.index_of(name)?)
    }

    /// The whole match, and the `N` groups that took part in it.
    ///
    /// ```
    /// let setting = nerode::Regex::new(r#"(\w+)=(?:"([^"]*)"|(\S+))"#)?;
    /// let (_, [key, value]) = setting.captures("depth=3").unwrap().extract();
    /// assert_eq!((key, value), ("depth", "3"));
    /// # Ok::<(), nerode::Error>(())
    /// ```
    ///
    /// # Panics
    ///
    /// Unless exactly `N` groups, besides group 0, take part in every match of the regex. See
    /// [`Regex::static_captures_len`].
    #[track_caller]
    pub fn extract<const N: usize>(&self) -> (&'h Hay, [&'h Hay; N]) {
        let len = self.static_len.expect("the number of groups differs between matches") - 1;
        assert!(N == len, "cannot extract {N} groups from matches that have {len}");
        let mut texts = self.iter().flatten().map(|group| group.text());
        let mut next = || texts.next().expect("too few groups took part in the match");
        (next(), std::array::from_fn(|_| next()))
    }

    /// Appends `replacement` to `dst`, with each reference to a group replaced by its text.
    ///
    /// | Written | Becomes |
    /// |---|---|
    /// | `$2`, `${2}` | group 2 |
    /// | `$name`, `${name}` | the group of that name |
    /// | `$$` | `$` |
    ///
    /// Without braces a reference takes all the ASCII letters, digits and underscores that
    /// follow: `$1st` means a group called `1st`, so write `${1}st`. A group that does not exist
    /// or took no part gives no text.
    #[inline]
    pub fn expand(&self, replacement: &Hay, dst: &mut HayBuf) {
        for piece in Pieces::new(raw(replacement), self.names.as_deref()) {
            self.append_piece(replacement, piece, dst);
        }
    }

    #[inline]
    pub(super) fn append_piece(&self, template: &Hay, piece: Piece, dst: &mut HayBuf) {
        match piece {
            Piece::Text(range) => append(dst, &template[range]),
            Piece::Group(index) => {
                if let Some(group) = self.get(index) {
                    append(dst, group.text());
                }
            }
        }
    }

    /// Every group in order, from group 0, with `None` for those that took no part.
    #[inline]
    pub fn iter<'c>(&'c self) -> SubCaptureMatches<'c, 'h> {
        SubCaptureMatches { haystack: self.haystack, groups: self.slots.as_chunks().0.iter() }
    }

    /// The number of groups in the regex, with group 0, whether or not they took part.
    #[inline]
    pub fn len(&self) -> usize {
        self.slots.len() / 2
    }
}

/// The text of a group. It borrows from the `Captures`; [`Captures::get`] borrows from the haystack.
///
/// # Panics
///
/// If the group took no part in the match or does not exist.
impl Index<usize> for Captures<'_> {
    type Output = Hay;

    #[inline]
    fn index(&self, i: usize) -> &Hay {
        let Some(group) = self.get(i) else { panic!("no group at index '{i}'") };
        group.text()
    }
}

/// The text of a named group. It borrows from the `Captures`; [`Captures::name`] borrows from the
/// haystack.
///
/// # Panics
///
/// If the group took no part in the match or does not exist.
impl Index<&str> for Captures<'_> {
    type Output = Hay;

    #[inline]
    fn index(&self, name: &str) -> &Hay {
        let Some(group) = self.name(name) else { panic!("no group named '{name}'") };
        group.text()
    }
}

impl fmt::Debug for Captures<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = || {
            self.iter().enumerate().map(|(index, group)| {
                let name = self.names.as_ref().and_then(|groups| groups.names()[index].as_ref());
                let key = fmt::from_fn(move |f| match name {
                    Some(name) => write!(f, "{index}/{name:?}"),
                    None => write!(f, "{index}"),
                });
                let value = fmt::from_fn(move |f| match group {
                    Some(group) => write!(f, "{:?}/{:?}", group.range(), quoted(group.text())),
                    None => f.write_str("None"),
                });
                (key, value)
            })
        };
        let map = fmt::from_fn(|f| f.debug_map().entries(entries()).finish());
        f.debug_tuple("Captures").field(&map).finish()
    }
}

/// The groups of one match, from [`Captures::iter`].
#[derive(Clone)]
pub struct SubCaptureMatches<'c, 'h> {
    haystack: &'h Hay,
    groups: slice::Iter<'c, [Slot; 2]>,
}

impl<'h> Iterator for SubCaptureMatches<'_, 'h> {
    type Item = Option<Match<'h>>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        Some(
            Slot::bounds(*self.groups.next()?)
                .map(|(start, end)| Match::new(self.haystack, start, end)),
        )
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.groups.size_hint()
    }

    #[inline]
    fn count(self) -> usize {
        self.groups.len()
    }
}

impl ExactSizeIterator for SubCaptureMatches<'_, '_> {}

impl FusedIterator for SubCaptureMatches<'_, '_> {}

impl fmt::Debug for SubCaptureMatches<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("SubCaptureMatches").field(&Vec::from_iter(self.clone())).finish()
    }
}

/// Room for the offsets of a regex's groups, to be filled again and again by
/// [`Regex::captures_read`].
#[derive(Clone)]
pub struct CaptureLocations {
    pub(super) slots: Box<[Slot]>,
    /// The slots that the next search must clear.
    pub(super) used: (usize, usize),
    /// Whether the slots hold a match.
    pub(super) matched: bool,
}

#[doc(hidden)]
pub type Locations = CaptureLocations;

#[expect(clippy::len_without_is_empty, reason = "group 0 is always there")]
impl CaptureLocations {
    /// The start and end of group `i` in the last search, or `None` if the search failed, or the
    /// group took no part or does not exist.
    #[inline]
    pub fn get(&self, i: usize) -> Option<(usize, usize)> {
        self.matched.then(|| group_bounds(&self.slots, i))?
    }

    /// The number of groups in the regex, with group 0.
    #[inline]
    pub fn len(&self) -> usize {
        self.slots.len() / 2
    }

    #[doc(hidden)]
    #[inline]
    pub fn pos(&self, i: usize) -> Option<(usize, usize)> {
        self.get(i)
    }
}

impl fmt::Debug for CaptureLocations {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let groups = Vec::from_iter((0..self.len()).map(|index| self.get(index)));
        f.debug_tuple("CaptureLocations").field(&groups).finish()
    }
}

/// The name of each group, from [`Regex::capture_names`].
#[derive(Clone, Debug)]
pub struct CaptureNames<'r>(pub(super) slice::Iter<'r, Option<Box<str>>>);

impl<'r> Iterator for CaptureNames<'r> {
    type Item = Option<&'r str>;

    #[inline]
    fn next(&mut self) -> Option<Self::Item> {
        self.0.next().map(Option::as_deref)
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }

    #[inline]
    fn count(self) -> usize {
        self.0.len()
    }
}

impl ExactSizeIterator for CaptureNames<'_> {}

impl FusedIterator for CaptureNames<'_> {}

/// What each group matched, in one match of a [`MultiRegex`](super::MultiRegex).
///
/// The groups are those of the pattern that matched, numbered and named as in that pattern alone.
/// It has the methods of [`Captures`], to which it dereferences.
#[derive(Debug)]
pub struct MultiCaptures<'h> {
    pattern: usize,
    groups: Captures<'h>,
}

impl<'h> MultiCaptures<'h> {
    #[inline]
    pub(super) fn new(
        engine: &Engine,
        haystack: &'h Hay,
        span: Span,
        fill: impl FnOnce(&mut Slots<'_>),
    ) -> Self {
        let mut groups = Captures::blank(engine.member(span.pattern).groups(), haystack);
        fill(&mut Slots::blank(&mut groups.slots));
        MultiCaptures { pattern: span.pattern.index(), groups }
    }

    /// The place in the list of the pattern that matched.
    #[inline]
    pub fn pattern(&self) -> usize {
        self.pattern
    }

    /// The groups alone.
    #[inline]
    pub fn into_captures(self) -> Captures<'h> {
        self.groups
    }
}

impl<'h> Deref for MultiCaptures<'h> {
    type Target = Captures<'h>;

    #[inline]
    fn deref(&self) -> &Captures<'h> {
        &self.groups
    }
}

//! Replacing matches.

use std::borrow::Cow;

use super::{Captures, Hay, HayBuf, Regex, append, raw};
use crate::api::template::{Piece, Pieces, Private, template_replacer};
use crate::search::{self, Slots, Span};

impl Regex {
    /// The haystack with its first match replaced, or borrowed unchanged if there is none.
    ///
    /// `rep` is a template as [`Captures::expand`] reads it, a [`NoExpand`], a closure, or any
    /// other [`Replacer`].
    ///
    /// ```
    /// use nerode::{Captures, NoExpand, Regex};
    ///
    /// let price = Regex::new(r"(\d+) USD")?;
    /// assert_eq!(price.replace("5 USD", "$$$1"), "$5");
    /// assert_eq!(price.replace("5 USD", NoExpand("$1")), "$1");
    /// assert_eq!(price.replace("5 USD", |c: &Captures| c[1].repeat(3)), "555");
    /// # Ok::<(), nerode::Error>(())
    /// ```
    #[inline]
    pub fn replace<'h, R: Replacer>(&self, haystack: &'h Hay, mut rep: R) -> Cow<'h, Hay> {
        let mut edit = Edit::new(haystack);
        if let Some(text) = rep.no_expansion() {
            if let Some(found) = self.find(haystack) {
                append(edit.replace(found.start(), found.end()), &text);
            }
        } else if let Some(groups) = self.captures(haystack) {
            let found = groups.get_match();
            rep.replace_append(&groups, edit.replace(found.start(), found.end()));
        }
        edit.finish()
    }

    /// Like [`replace`](Self::replace), for every match.
    #[inline]
    pub fn replace_all<'h, R: Replacer>(&self, haystack: &'h Hay, rep: R) -> Cow<'h, Hay> {
        self.replacen(haystack, 0, rep)
    }

    /// Like [`replace`](Self::replace), for the first `limit` matches; 0 means all of them.
    #[inline]
    pub fn replacen<'h, R: Replacer>(
        &self,
        haystack: &'h Hay,
        limit: usize,
        rep: R,
    ) -> Cow<'h, Hay> {
        let mut matches = search::Matches::new(&self.engine, raw(haystack));
        match matches.next() {
            None => Cow::Borrowed(haystack),
            Some(first) => self.replace_from(Replacing { haystack, first, matches, limit }, rep),
        }
    }

    /// Apart from [`Regex::replacen`], so that a haystack without a match pays for none of this.
    #[inline(never)]
    fn replace_from<'h>(
        &self,
        replacing: Replacing<'_, 'h>,
        mut rep: impl Replacer,
    ) -> Cow<'h, Hay> {
        let haystack = replacing.haystack;
        if let Some(text) = rep.no_expansion() {
            return replacing.run(|_, _, dst| append(dst, &text));
        }
        if let Some(template) = rep.as_template(Private) {
            return self.replace_by_template(replacing, template);
        }
        let mut groups = None;
        replacing.run(|matches, span, dst| {
            let groups =
                groups.get_or_insert_with(|| Captures::blank(self.engine.groups(), haystack));
            matches.fill_groups(span, &mut Slots::reused(&mut groups.slots));
            rep.replace_append(groups, dst);
        })
    }

    /// Parses the template at the first match, and looks for groups only if it refers to one.
    fn replace_by_template<'h>(
        &self,
        replacing: Replacing<'_, 'h>,
        template: &Hay,
    ) -> Cow<'h, Hay> {
        let (haystack, mut parsed) = (replacing.haystack, None);
        replacing.run(|matches, span, dst| {
            let (pieces, groups) = parsed.get_or_insert_with(|| {
                let pieces = Vec::from_iter(Pieces::new(raw(template), Some(self.engine.groups())));
                let needs_groups = pieces.iter().any(Piece::needs_groups);
                (pieces, needs_groups.then(|| Captures::blank(self.engine.groups(), haystack)))
            });
            if let Some(groups) = groups {
                matches.fill_groups(span, &mut Slots::reused(&mut groups.slots));
                pieces.iter().for_each(|piece| groups.append_piece(template, piece.clone(), dst));
                return;
            }
            for piece in pieces {
                match piece {
                    Piece::Text(range) => append(dst, &template[range.clone()]),
                    Piece::Group(_) => append(dst, &haystack[span.start..span.end]),
                }
            }
        })
    }
}

/// The matches that are to be replaced, of which there is at least one.
struct Replacing<'e, 'h> {
    haystack: &'h Hay,
    first: Span,
    /// Those after the first.
    matches: search::Matches<'e, 'h>,
    /// The most that are replaced; 0 for all.
    limit: usize,
}

impl<'e, 'h> Replacing<'e, 'h> {
    /// Has `write` append what takes the place of each match.
    #[inline]
    fn run(
        mut self,
        mut write: impl FnMut(&mut search::Matches<'e, 'h>, Span, &mut HayBuf),
    ) -> Cow<'h, Hay> {
        let (mut edit, mut next) = (Edit::new(self.haystack), Some(self.first));
        while let Some(span) = next {
            write(&mut self.matches, span, edit.replace(span.start, span.end));
            self.limit = self.limit.wrapping_sub(1);
            next = if self.limit == 0 { None } else { self.matches.next() };
        }
        edit.finish()
    }
}

/// A copy of a haystack with spans replaced, from left to right. It is begun at the first.
struct Edit<'h> {
    haystack: &'h Hay,
    copy: Option<HayBuf>,
    done: usize,
}

impl<'h> Edit<'h> {
    #[inline]
    fn new(haystack: &'h Hay) -> Self {
        Edit { haystack, copy: None, done: 0 }
    }

    /// Drops `start..end`, and gives the buffer to which its replacement is to be appended.
    #[inline]
    fn replace(&mut self, start: usize, end: usize) -> &mut HayBuf {
        let copy = self.copy.get_or_insert_with(|| HayBuf::with_capacity(self.haystack.len()));
        append(copy, &self.haystack[self.done..start]);
        self.done = end;
        copy
    }

    #[inline]
    fn finish(self) -> Cow<'h, Hay> {
        let Some(mut copy) = self.copy else { return Cow::Borrowed(self.haystack) };
        append(&mut copy, &self.haystack[self.done..]);
        Cow::Owned(copy)
    }
}

/// Something that says what a match is replaced by.
///
/// Strings are templates, as [`Captures::expand`] reads them. Closures are given the groups and
/// return the text. An implementation of your own can write the text without allocating:
///
/// ```
/// use nerode::{Captures, Regex, Replacer};
///
/// struct Stars;
///
/// impl Replacer for Stars {
///     fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut String) {
///         dst.extend(caps[0].chars().map(|_| '*'));
///     }
/// }
///
/// assert_eq!(Regex::new(r"\d+")?.replace_all("pin 4711", Stars), "pin ****");
/// # Ok::<(), nerode::Error>(())
/// ```
pub trait Replacer {
    /// Appends the replacement for the match `caps` to `dst`.
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut HayBuf);

    /// The replacement, if it is the same for every match. That spares the search for groups.
    fn no_expansion(&mut self) -> Option<Cow<'_, Hay>> {
        None
    }

    /// Lends this replacer to a call, so that it can be used again afterwards.
    fn by_ref(&mut self) -> ReplacerRef<'_, Self> {
        ReplacerRef(self)
    }

    /// The template that this replacer expands, so that it can be parsed once.
    #[doc(hidden)]
    fn as_template(&self, _: Private) -> Option<&Hay> {
        None
    }
}

template_replacer!([] & Hay);
template_replacer!([] HayBuf);
template_replacer!([] & HayBuf);
template_replacer!([] Cow<'_, Hay>);
template_replacer!(['a] &'a Cow<'a, Hay>);

impl<F, T> Replacer for F
where
    F: FnMut(&Captures<'_>) -> T,
    T: AsRef<Hay>,
{
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut HayBuf) {
        append(dst, self(caps).as_ref());
    }
}

/// A borrowed replacer, from [`Replacer::by_ref`].
#[derive(Debug)]
pub struct ReplacerRef<'a, R: ?Sized>(&'a mut R);

impl<R: Replacer + ?Sized> Replacer for ReplacerRef<'_, R> {
    fn replace_append(&mut self, caps: &Captures<'_>, dst: &mut HayBuf) {
        self.0.replace_append(caps, dst);
    }

    fn no_expansion(&mut self) -> Option<Cow<'_, Hay>> {
        self.0.no_expansion()
    }

    fn as_template(&self, private: Private) -> Option<&Hay> {
        self.0.as_template(private)
    }
}

/// A replacement that is taken as it stands: `$` means nothing in it.
#[derive(Clone, Debug)]
pub struct NoExpand<'s>(pub &'s Hay);

impl Replacer for NoExpand<'_> {
    fn replace_append(&mut self, _: &Captures<'_>, dst: &mut HayBuf) {
        append(dst, self.0);
    }

    fn no_expansion(&mut self) -> Option<Cow<'_, Hay>> {
        Some(Cow::Borrowed(self.0))
    }
}

//! Where a search puts its matches. What the sink wants decides how much work a match takes.

use crate::syntax::Span;

/// The kinds of sink, as numbers so that they can be generic parameters.
pub(super) struct Want;

impl Want {
    /// Leftmost-first matches.
    pub(super) const SPANS: u8 = 0;
    /// The same, but a start need only tell whether the match is empty.
    pub(super) const ENDS: u8 = 1;
    /// The end of a match that is leftmost or that ends first.
    pub(super) const ANY_END: u8 = 2;
    pub(super) const EARLIEST_END: u8 = 3;
}

pub(super) trait Sink {
    const WANT: u8;
    /// Whether the DFA may stop at the first end that it sees.
    const HASTY: bool = Self::WANT >= Want::ANY_END;

    /// Gives whether the sink wants more.
    fn take(&mut self, span: Span) -> bool;

    /// Where the next search begins, for a hasty sink.
    fn resume(&self) -> usize {
        usize::MAX
    }

    /// Whether the search should rather pause than scan far for another match.
    fn is_content(&self) -> bool {
        false
    }
}

pub(super) struct First<const WANT: u8>(pub(super) Option<Span>);

impl<const WANT: u8> Sink for First<WANT> {
    const WANT: u8 = WANT;

    #[inline(always)]
    fn take(&mut self, span: Span) -> bool {
        self.0 = Some(span);
        false
    }
}

pub(super) struct Count(pub(super) usize);

impl Sink for Count {
    const WANT: u8 = Want::ENDS;

    #[inline(always)]
    fn take(&mut self, _: Span) -> bool {
        self.0 += 1;
        true
    }
}

/// Fills a slice that is not empty.
pub(super) struct Batch<'a> {
    pub(super) spans: &'a mut [Span],
    pub(super) len: usize,
}

impl Sink for Batch<'_> {
    const WANT: u8 = Want::SPANS;

    #[inline(always)]
    fn take(&mut self, span: Span) -> bool {
        self.spans[self.len] = span;
        self.len += 1;
        self.len < self.spans.len()
    }

    #[inline(always)]
    fn is_content(&self) -> bool {
        self.len > 0
    }
}

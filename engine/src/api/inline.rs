//! A slice that needs no allocation while it is short.

use std::fmt;
use std::ops::{Deref, DerefMut};

/// A slice of fixed length, held in place if it has at most `N` items.
#[derive(Clone)]
pub(super) enum Inline<T, const N: usize> {
    Short(u8, [T; N]),
    Long(Box<[T]>),
}

impl<T: Copy, const N: usize> Inline<T, N> {
    #[inline]
    pub(super) fn filled(value: T, len: usize) -> Self {
        const { assert!(N <= u8::MAX as usize) };
        if len <= N {
            Self::Short(len as u8, [value; N])
        } else {
            Self::Long(vec![value; len].into())
        }
    }
}

impl<T, const N: usize> Deref for Inline<T, N> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Self::Short(len, items) => &items[..usize::from(*len)],
            Self::Long(items) => items,
        }
    }
}

impl<T, const N: usize> DerefMut for Inline<T, N> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Self::Short(len, items) => &mut items[..usize::from(*len)],
            Self::Long(items) => items,
        }
    }
}

impl<T: fmt::Debug, const N: usize> fmt::Debug for Inline<T, N> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.deref().fmt(f)
    }
}

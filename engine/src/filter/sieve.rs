//! From a hit to the factors that may own it: eight bytes around it each name a set of factors,
//! and the sets are intersected.

use super::factor::Factor;
use crate::syntax::ByteSet;

const PLACES: usize = 8;

#[derive(Debug)]
pub(super) struct Sieve {
    /// The bytes that are looked at are at multiples of this distance from the hit.
    spacing: usize,
    /// For each 64 factors, each place and each byte, the factors that allow it there.
    groups: Box<[[[u64; 256]; PLACES]]>,
}

impl Sieve {
    pub(super) fn new(factors: &[Factor], windows: &[usize]) -> Sieve {
        let is_foreign = |(factor, &window): (&Factor, &usize)| {
            factor.profile.sets.len() > window + PLACES
                && (factor.profile.at(window) & ByteSet::ASCII).is_empty()
        };
        let spacing = if factors.iter().zip(windows).all(is_foreign) { 2 } else { 1 };
        let mut groups = vec![[[0; 256]; PLACES]; factors.len().div_ceil(64)];
        for (index, (factor, window)) in factors.iter().zip(windows).enumerate() {
            for (place, owners) in groups[index / 64].iter_mut().enumerate() {
                for byte in factor.profile.at(window + place * spacing).iter() {
                    owners[usize::from(byte)] |= 1 << (index % 64);
                }
            }
        }
        Sieve { spacing, groups: groups.into() }
    }

    /// Calls `visit` with the index of each factor that may own `hit`, in order, until it is true.
    #[inline(always)]
    pub(super) fn any(
        &self,
        haystack: &[u8],
        hit: usize,
        mut visit: impl FnMut(usize) -> bool,
    ) -> bool {
        let word = super::word_at(haystack, hit);
        let bytes = match self.spacing {
            1 => word.to_le_bytes(),
            _ => {
                let both = [word.to_le_bytes(), super::word_at(haystack, hit + 8).to_le_bytes()];
                std::array::from_fn(|place| both.as_flattened()[2 * place])
            }
        };
        for (group, places) in self.groups.iter().enumerate() {
            let allowed = places.iter().zip(bytes).map(|(owners, byte)| owners[usize::from(byte)]);
            for index in super::bits(allowed.fold(u64::MAX, |all, one| all & one)) {
                if visit(group * 64 + index) {
                    return true;
                }
            }
        }
        false
    }
}

//! From a hit to the factors that may own it: eight bytes near it each name a set of factors, and
//! the sets are intersected. That takes no branch, so it is the cheapest way to dismiss a hit.

use super::bits;
use super::factor::Factor;
use super::rarity::tempered;
use super::scanner::Sift;
use crate::syntax::ByteSet;

const PLACES: usize = 8;
/// The places lie in a view of this many bytes, which starts `BEHIND` bytes before the hit.
const VIEW: usize = 64;
const BEHIND: usize = 24;
/// With more groups than this, a table of groups says which of them to try.
const FEW_GROUPS: usize = 4;

/// For each place and each byte, which of 64 things allow it there.
type Table = [[u64; 256]; PLACES];

type Bytes = [u8; PLACES];

#[derive(Debug)]
pub(super) struct Sieve {
    places: [usize; PLACES],
    /// The factors in groups of 64, similar ones together.
    order: Vec<usize>,
    groups: Box<[Table]>,
    summaries: Box<[Table]>,
}

impl Sieve {
    /// The kernel has already tested the bytes at the `probed` offsets from a hit.
    pub(super) fn new(factors: &[Factor], windows: &[usize], probed: &[usize]) -> Sieve {
        let index =
            |factor: usize, place: u8| (windows[factor] + usize::from(place)).wrapping_sub(BEHIND);
        let places = choose_places(factors, index, probed);
        let set = |factor: usize, place: u8| factors[factor].profile.at(index(factor, place));
        let mut order: Vec<usize> = (0..factors.len()).collect();
        order.sort_by_cached_key(|&factor| places.map(|place| set(factor, place)));
        let mut groups = vec![[[0; 256]; PLACES]; factors.len().div_ceil(64)];
        for (table, members) in groups.iter_mut().zip(order.chunks(64)) {
            for (owners, place) in table.iter_mut().zip(places) {
                let mut anywhere = 0;
                for (bit, &factor) in members.iter().enumerate() {
                    match set(factor, place) {
                        ByteSet::ALL => anywhere |= 1 << bit,
                        set => set.iter().for_each(|byte| owners[usize::from(byte)] |= 1 << bit),
                    }
                }
                owners.iter_mut().for_each(|owners| *owners |= anywhere);
            }
        }
        let summarize = |groups: &[Table]| {
            let allowing = |place: usize, byte: usize| {
                groups
                    .iter()
                    .rev()
                    .fold(0, |all, table| all << 1 | u64::from(table[place][byte] != 0))
            };
            std::array::from_fn(|place| std::array::from_fn(|byte| allowing(place, byte)))
        };
        let summaries =
            groups.chunks(64).filter(|_| groups.len() > FEW_GROUPS).map(summarize).collect();
        Sieve { places: places.map(usize::from), order, groups: groups.into(), summaries }
    }

    #[inline(always)]
    fn bytes(&self, haystack: &[u8], hit: usize) -> Bytes {
        let Some(view) =
            haystack.get(hit.wrapping_sub(BEHIND)..).and_then(<[u8]>::first_chunk::<VIEW>)
        else {
            return self.bytes_near_an_end(haystack, hit);
        };
        let mut bytes = [0; PLACES];
        for (byte, place) in bytes.iter_mut().zip(&self.places) {
            *byte = view[place % VIEW];
        }
        bytes
    }

    /// A factor that has a set outside the haystack does not match, so any byte will do there.
    #[inline(always)]
    fn bytes_near_an_end(&self, haystack: &[u8], hit: usize) -> Bytes {
        let mut bytes = [0; PLACES];
        for (byte, place) in bytes.iter_mut().zip(&self.places) {
            *byte = haystack[(hit + place).wrapping_sub(BEHIND).min(haystack.len() - 1)];
        }
        bytes
    }

    #[inline(always)]
    pub(super) fn owners(&self, haystack: &[u8], hit: usize) -> Owners {
        let bytes = self.bytes(haystack, hit);
        Owners { bytes, group: 0, members: allowed(&self.groups[0], bytes) }
    }

    /// The first group after `group` with a member that allows the bytes, and all such members.
    #[inline(never)]
    fn next_group(&self, bytes: Bytes, group: usize) -> Option<(usize, u64)> {
        let mut next = group + 1;
        while next < self.groups.len() {
            let likely =
                self.summaries.get(next / 64).map_or(u64::MAX, |summary| allowed(summary, bytes));
            for group in bits(likely & u64::MAX << (next % 64)).map(|bit| next / 64 * 64 + bit) {
                if let members @ 1.. = allowed(self.groups.get(group)?, bytes) {
                    return Some((group, members));
                }
            }
            next = (next + 1).next_multiple_of(64);
        }
        None
    }
}

/// The factors that may own a hit.
pub(super) struct Owners {
    bytes: Bytes,
    group: usize,
    members: u64,
}

impl Owners {
    /// The owner of every hit where there is one factor.
    pub(super) const ONLY: Owners = Owners { bytes: [0; PLACES], group: 0, members: 1 };

    #[inline(always)]
    pub(super) fn next(&mut self, sieve: &Sieve) -> Option<usize> {
        if self.members == 0 {
            if self.group + 1 == sieve.groups.len() {
                return None;
            }
            (self.group, self.members) = sieve.next_group(self.bytes, self.group)?;
        }
        let member = self.members.trailing_zeros() as usize;
        self.members &= self.members - 1;
        Some(sieve.order[64 * self.group + member])
    }
}

impl Sift for Sieve {
    #[inline(always)]
    fn keeps(&self, haystack: &[u8], hit: usize) -> bool {
        let bytes = self.bytes(haystack, hit);
        let tables = if self.summaries.is_empty() { &self.groups } else { &self.summaries };
        let mut owners = 0;
        for table in tables {
            owners |= allowed(table, bytes);
        }
        owners != 0
    }
}

#[inline(always)]
fn allowed(table: &Table, bytes: Bytes) -> u64 {
    let mut all = u64::MAX;
    for (owners, byte) in table.iter().zip(bytes) {
        all &= owners[usize::from(byte)];
    }
    all
}

/// Takes, one by one, the place that leaves the fewest owners for a hit.
fn choose_places(
    factors: &[Factor],
    index: impl Fn(usize, u8) -> usize,
    probed: &[usize],
) -> [u8; PLACES] {
    let some = || (0..factors.len()).step_by(factors.len().div_ceil(256));
    let chances = |place: u8| {
        let known = factors.len() == 1 && probed.contains(&usize::from(place).wrapping_sub(BEHIND));
        let chance = |factor: usize| {
            if known { 1.0 } else { tempered(factors[factor].chance(index(factor, place))) }
        };
        (place, some().map(chance).collect::<Vec<f32>>())
    };
    let mut unused: Vec<_> = (0..VIEW as u8).map(chances).collect();
    let mut rates: Vec<f32> = some().map(|_| 1.0).collect();
    [(); PLACES].map(|()| {
        let left = |(_, chances): &(u8, Vec<f32>)| {
            chances.iter().zip(&rates).map(|(a, b)| a * b).sum::<f32>()
        };
        let best = unused.iter().map(left).enumerate().min_by(|a, b| a.1.total_cmp(&b.1));
        let (place, chances) = unused.swap_remove(best.map_or(0, |best| best.0));
        rates.iter_mut().zip(chances).for_each(|(rate, chance)| *rate *= chance);
        place
    })
}

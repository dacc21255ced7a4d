//! Patterns that are a short list of rows of single symbols and assertions. A hit of such a row
//! is checked directly, and no automaton is needed.

use std::sync::Arc;

use super::factor::Factor;
use super::node::{Kind, Part, total_lengths};
use super::word_at;
use crate::syntax::{ByteSet, CharSet, LookSet, Symbol, decode};

/// The most rows that multiplying choices out may add.
const PRODUCT: usize = 16;
/// The most parts that a counted repetition may become.
const REPEATED: usize = 128;

/// The rows of `part` in order of priority, unless they are too many.
pub(super) fn rows(part: &Part) -> Option<Vec<Vec<Part>>> {
    match &part.kind {
        Kind::Class(..) | Kind::Look(_) => Some(vec![vec![part.clone()]]),
        Kind::Choice(all) => {
            Some(all.iter().map(rows).collect::<Option<Vec<_>>>()?.into_iter().flatten().collect())
        }
        Kind::Concat(parts) => parts.iter().try_fold(vec![Vec::new()], |mut heads, part| {
            if let Kind::Class(..) | Kind::Look(_) = part.kind {
                heads.iter_mut().for_each(|head| head.push(part.clone()));
                return Some(heads);
            }
            product(heads, &rows(part)?)
        }),
        &Kind::Repeat { ref body, min, max, greedy } => {
            if body.lengths.min == 0 || max - min > 1 || max > 1 && part.lengths.min > REPEATED {
                return None;
            }
            let mut once = rows(body)?;
            let heads = (0..min).try_fold(vec![Vec::new()], |heads, _| product(heads, &once))?;
            if max == min {
                return Some(heads);
            }
            once.insert(if greedy { once.len() } else { 0 }, Vec::new());
            product(heads, &once)
        }
    }
}

fn product(mut heads: Vec<Vec<Part>>, tails: &[Vec<Part>]) -> Option<Vec<Vec<Part>>> {
    if let [tail] = tails {
        heads.iter_mut().for_each(|head| head.extend_from_slice(tail));
        return Some(heads);
    }
    (heads.len() == 1 || heads.len() * tails.len() <= PRODUCT).then(|| {
        let join = |head: &Vec<Part>| {
            tails.iter().map(|tail| [&head[..], tail].concat()).collect::<Vec<_>>()
        };
        heads.iter().flat_map(join).collect()
    })
}

/// The check of one row.
#[derive(Debug)]
pub(super) struct Spelling {
    terminator: u8,
    steps: Box<[Step]>,
    /// The way from a hit to the start of its match: so many bytes on, then so many characters back.
    bytes_on: isize,
    chars_back: usize,
}

#[derive(Debug)]
enum Step {
    /// Up to eight bytes, of which the bits in `mask` must be those of `value`.
    Bits {
        len: usize,
        mask: u64,
        value: u64,
    },
    /// So many bytes of a set.
    Bytes(usize, ByteSet),
    /// One of a few characters, each as the mask and the value of its bytes.
    Variants([(u32, u32); 4]),
    Char(ByteSet, Arc<CharSet>),
    Looks(LookSet),
}

impl Spelling {
    /// For hits at `window` in the profile. `None` if the start cannot be told from a hit.
    pub(super) fn new(factor: &Factor, window: usize, terminator: u8) -> Option<Spelling> {
        let mut steps = Vec::new();
        factor.parts.iter().for_each(|part| push(&mut steps, part));
        let (steps, to_anchor) = (steps.into(), factor.to_anchor(window));
        if let Some(len) = total_lengths(factor.before()).fixed() {
            return Some(Spelling {
                terminator,
                steps,
                bytes_on: to_anchor - len.cast_signed(),
                chars_back: 0,
            });
        }
        let is_raw = |part: &Part| matches!(part.kind, Kind::Class(Symbol::Bytes(_), _));
        let chars_back = factor.before().iter().filter(|part| part.is_class()).count();
        (!factor.before().iter().any(is_raw)).then_some(Spelling {
            terminator,
            steps,
            bytes_on: to_anchor,
            chars_back,
        })
    }

    /// Where the match that owns `hit` would start.
    #[inline(always)]
    fn start(&self, haystack: &[u8], hit: usize) -> Option<usize> {
        let mut at = hit.checked_add_signed(self.bytes_on)?;
        for _ in 0..self.chars_back {
            let nearby = haystack.get(at.saturating_sub(4)..at)?;
            at -= 1 + nearby.iter().rev().position(|&byte| byte.cast_signed() >= -0x40)?;
        }
        Some(at)
    }

    /// The start and the end of the match that owns `hit`, or else how many bytes were read.
    #[inline(never)]
    pub(super) fn at(&self, haystack: &[u8], hit: usize) -> Result<(usize, usize), usize> {
        let start = self.start(haystack, hit).ok_or(self.chars_back)?;
        let mut at = start;
        for step in &self.steps {
            at += step.len(haystack, at, self.terminator).ok_or(at - start)?;
        }
        Ok((start, at))
    }
}

impl Step {
    #[inline(always)]
    fn len(&self, haystack: &[u8], at: usize, terminator: u8) -> Option<usize> {
        let rest = haystack.get(at..)?;
        match self {
            Step::Bits { len, mask, value } => {
                (word_at(haystack, at) & mask == *value && *len <= rest.len()).then_some(*len)
            }
            Step::Bytes(len, set) => {
                rest.get(..*len)?.iter().all(|&byte| set.contains(byte)).then_some(*len)
            }
            Step::Variants(all) => {
                let word = word_at(haystack, at) as u32;
                let found =
                    |&(mask, value): &(u32, u32)| if word & mask == value { mask } else { 0 };
                let mask = all.iter().map(found).fold(0, |any, one| any | one);
                let len = 4 - mask.leading_zeros() as usize / 8;
                (1..=rest.len()).contains(&len).then_some(len)
            }
            Step::Char(ascii, _) if ascii.contains(*rest.first()?) => Some(1),
            Step::Char(_, set) => {
                let (code, len) = decode(rest).filter(|&(_, len)| len > 1)?;
                set.contains(char::from_u32(code)?).then_some(len)
            }
            Step::Looks(looks) => looks.hold_at(haystack, at, terminator).then_some(0),
        }
    }
}

fn push(steps: &mut Vec<Step>, part: &Part) {
    match &part.kind {
        Kind::Look(look) => steps.push(Step::Looks(LookSet::default().with(*look))),
        Kind::Class(Symbol::Chars(set), _) if part.lengths.max > 1 => {
            let members: Vec<char> =
                set.ranges().iter().flat_map(|&(first, last)| first..=last).take(5).collect();
            let variant = |index: usize| {
                let mut bytes = [0; 4];
                let len = members[index % members.len()].encode_utf8(&mut bytes).len();
                (u32::MAX >> (32 - 8 * len), u32::from_le_bytes(bytes))
            };
            steps.push(match members.len() {
                ..=4 => Step::Variants(std::array::from_fn(variant)),
                _ => Step::Char(set.ascii(), set.clone()),
            });
        }
        Kind::Class(_, shapes) => shapes[0].iter().for_each(|set| push_byte(steps, set)),
        _ => unreachable!("a row holds only symbols and assertions"),
    }
}

fn push_byte(steps: &mut Vec<Step>, set: &ByteSet) {
    let (own_mask, own_value) = super::probes::common_bits(set);
    let by_bits = set.len() == 1 << own_mask.count_zeros();
    let (own_mask, own_value) = (u64::from(own_mask), u64::from(own_value));
    match steps.last_mut() {
        Some(Step::Bits { len: len @ ..8, mask, value }) if by_bits => {
            *mask |= own_mask << (8 * *len);
            *value |= own_value << (8 * *len);
            *len += 1;
        }
        Some(Step::Bytes(len, last)) if last == set => *len += 1,
        _ if by_bits => steps.push(Step::Bits { len: 1, mask: own_mask, value: own_value }),
        _ => steps.push(Step::Bytes(1, *set)),
    }
}

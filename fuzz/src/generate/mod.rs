//! Cases from choices: patterns from the grammar, and haystacks from the patterns.

mod haystack;
mod pattern;
mod text;

use nerode::tuning::{Feature, VectorLevel};

use self::haystack::Haystacks;
use self::pattern::Patterns;
pub use self::text::text;
pub(crate) use self::text::words;
use crate::{Case, Dice, Flag, Setup, reference};

/// The shapes of pattern, each aimed at some of the engine's paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Family {
    /// Anything that the grammar gives.
    Grammar,
    /// Many groups, in repetitions and alternatives.
    Groups,
    /// Fixed words at the start, inside or at the end, for the filters.
    Factors,
    /// A run of one class, such as `\b\w{3,}\b`.
    ClassRun,
    /// Lists of up to thousands of words, as patterns or as one alternation.
    Words,
    /// Lists of patterns of the other families.
    List,
    /// Patterns anchored at the start or the end.
    Anchored,
    /// Patterns with an exponential DFA.
    Explosive,
    /// A preferred branch that runs far and fails, which makes other engines quadratic.
    Rescanning,
    /// A pattern with a typing error in it.
    Damaged,
    /// Patterns of the other families, with look-around, atomic groups and `\K` in them.
    Perl,
    /// Patterns of the other families, for the longest match.
    Longest,
}

impl Family {
    /// Every family, each as often as it should be drawn.
    const WEIGHTED: &[Family] = {
        use Family::*;
        &[
            Grammar, Grammar, Grammar, Grammar, Groups, Groups, Factors, Factors, Factors, Factors,
            ClassRun, ClassRun, Words, Words, List, List, Anchored, Explosive, Rescanning, Damaged,
            Perl, Perl, Perl, Perl, Perl, Longest, Longest,
        ]
    };
}

/// Few letters, so that patterns and haystacks meet often.
const ALPHABETS: &[&str] = &[
    "ab",
    "abc",
    "ab \n",
    "aAb1 _",
    "xyzq-.",
    "ab\r\n",
    "0129:-. ",
    "etaoinshr ",
    "aé ж",
    "жЖдя ,",
    "kK\u{212A}sSſ",
    "a☃字😀 ",
    "σςΣß\u{301}\u{A0}٣",
    "a\0\u{7F}\u{80}\u{7FF}\u{800}\u{FFFF}\u{10000}\u{10FFFF}",
];

const TEMPLATES: &[&str] =
    &["$1", "", "é", "[$0]", "$2$1", "${1}x$1x", "$$$n1", "${n2}$", "${", "$9$ ${+1}", "${}}$é"];

/// A case of any family, with haystacks of at most about `max_len` bytes.
pub fn case(dice: &mut Dice<'_>, max_len: usize) -> Case {
    let family = dice.pick(Family::WEIGHTED);
    case_of(family, dice, max_len)
}

/// A case of one family.
pub fn case_of(family: Family, dice: &mut Dice<'_>, max_len: usize) -> Case {
    let alphabet = Vec::from_iter(dice.pick(ALPHABETS).chars());
    let mut flags = flags(dice);
    flags.extend((family == Family::Perl).then_some(Flag::Perl));
    flags.extend((family == Family::Longest).then_some(Flag::Longest));
    let patterns = Patterns::new(dice, &alphabet, &flags).of(family, &mut flags);
    let mut case = Case {
        patterns,
        flags,
        haystacks: Vec::new(),
        setups: Vec::new(),
        template: dice.pick(TEMPLATES).to_owned(),
        salt: dice.below(1 << 15) as u64,
    };
    let Ok(trees) = reference::parse(&case) else { return case.under(Setup::default()) };
    // The reference's time grows with the patterns, and the backtracker's with the square of the text.
    let size: usize = case.patterns.iter().map(String::len).sum();
    let max_len = max_len.min(match family {
        Family::Perl => {
            (40_000 / (size + 1)).min(dice.pick(&[60, 150, 150, 150, 300, 300, 300, 1200]))
        }
        Family::Longest => (100_000 / (size + 1)).min(3000),
        _ => 8_000_000 / (size + 1),
    });
    case.haystacks = Haystacks::new(&case, &trees, &alphabet).several(dice, max_len);
    case.setups = (0..5).map(|_| setup(dice)).collect();
    case.setups.push(Setup::default());
    case
}

fn flags(dice: &mut Dice<'_>) -> Vec<Flag> {
    let odds = [
        (Flag::Str, 3),
        (Flag::NoUnicode, 3),
        (Flag::List, 16),
        (Flag::CaseInsensitive, 5),
        (Flag::MultiLine, 5),
        (Flag::DotMatchesNewLine, 8),
        (Flag::Crlf, 10),
        (Flag::SwapGreed, 16),
        (Flag::WholeWords, 12),
        (Flag::WholeLines, 20),
        (Flag::WithinLines, 5),
        (Flag::Terminator(dice.pick(b"\0\ra ")), 20),
    ];
    let drawn = odds.into_iter().filter(|&(_, times)| dice.one_in(times));
    let mut flags = Vec::from_iter(drawn.map(|(flag, _)| flag));
    // A search within lines refuses a letter as the terminator.
    if flags.contains(&Flag::WithinLines) {
        flags.retain(|&flag| flag != Flag::Terminator(b'a'));
    }
    flags
}

/// A random way to run the engine.
pub fn setup(dice: &mut Dice<'_>) -> Setup {
    let mut setup = Setup::default();
    let (force_odds, off_odds) = dice.pick(&[(1, 6), (2, 6), (2, 3), (6, 12), (12, 3)]);
    for &feature in Feature::ALL {
        // Each of these hides most of the other paths.
        let (force_odds, off_odds) = match feature {
            Feature::Dfa => (force_odds, 12),
            Feature::BitParallel | Feature::BitStreams => (8, off_odds),
            _ => (force_odds, off_odds),
        };
        if dice.one_in(off_odds) {
            setup.off.push(feature);
        } else if dice.one_in(force_odds) {
            setup.forced.push(feature);
        }
    }
    // These caps reach every level of any CPU, and a seed gives the same case on all of them.
    setup.vector_level =
        Some(dice.pick(&[VectorLevel::Portable, VectorLevel::Avx2, VectorLevel::Avx512]));
    setup.cache = dice.one_in(4).then(|| dice.pick(&[0, 300, 1000, 3000, 10_000, 50_000]));
    setup.stage_length = dice.one_in(2).then(|| dice.pick(&[0, 10, 100, 1000, 10_000, 100_000]));
    setup.is_shared = dice.one_in(8);
    setup
}

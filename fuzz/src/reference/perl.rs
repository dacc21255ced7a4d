//! Perl's constructs, as groups with names that no pattern can give.
//!
//! This reads only what the generator writes: no parenthesis is escaped or in a class, and a `+`
//! after a repetition is always possessive.

use std::sync::LazyLock;

use regex::{Captures, Regex};
use regex_syntax::hir::{self, Hir, HirKind};

use super::trees::first_of;

/// The kinds of group, by how they are opened.
pub(crate) const AHEAD: &str = "(?=";
pub(crate) const NOT_AHEAD: &str = "(?!";
pub(crate) const BEHIND: &str = "(?<=";
pub(crate) const NOT_BEHIND: &str = "(?<!";
pub(crate) const ATOMIC: &str = "(?>";
pub(crate) const KEEP: &str = r"\K";
const KINDS: [&str; 6] = [AHEAD, NOT_AHEAD, BEHIND, NOT_BEHIND, ATOMIC, KEEP];

/// Until it is parsed, a possessive `+` is a count from this one on.
const POSSESSIVE: u32 = 7000;
/// And `{1}+` is one from this on, since the parser would drop its `{1}`.
const POSSESSIVE_ONCE: u32 = 3000;

const SHORTHANDS: [(&str, &str); 3] = [
    (r"\Z", r"(?=\n?\z)"),
    (r"\R", r"(?>\r\n|[\n\v\f\r\x85\u2028\u2029])"),
    (r"\h", r"[\t\p{Zs}\u180E]"),
];

pub(super) fn parse(
    pattern: &str,
    plain: impl Fn(&str) -> Result<Hir, String>,
) -> Result<Hir, String> {
    static CONSTRUCT: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"\(\?(?:<?[=!]|>)|\\K|\{1\}\+|([*+?]|[0-9,]\})\+")
            .expect("the pattern is valid")
    });
    let text = SHORTHANDS.iter().fold(pattern.to_owned(), |text, own| text.replace(own.0, own.1));
    let mut count = 0;
    let text = CONSTRUCT.replace_all(&text, |found: &Captures<'_>| {
        count += 1;
        match KINDS.iter().position(|&kind| kind == &found[0]) {
            Some(kind) if &found[0] == KEEP => format!("(?<_{kind}_{count}>)"),
            Some(kind) => format!("(?<_{kind}_{count}>"),
            None if &found[0] == "{1}+" => format!("{{{}}}", POSSESSIVE_ONCE + count),
            None => format!("{}{{{}}}", &found[1], POSSESSIVE + count),
        }
    });
    // For each group of the text, the number of the pattern's own groups up to it.
    let groups =
        text.split('(').skip(1).filter(|own| !own.starts_with('?') || own.starts_with("?<"));
    let numbers = groups.scan(0, |number, own| {
        *number += u32::from(!own.starts_with("?<_"));
        Some(*number)
    });
    Ok(with_kinds(plain(&text)?, &Vec::from_iter(numbers)))
}

fn group(kind: &str, sub: Hir) -> Hir {
    Hir::capture(hir::Capture { index: 0, name: Some(kind.into()), sub: Box::new(sub) })
}

fn with_kinds(tree: Hir, numbers: &[u32]) -> Hir {
    let inside = |tree| with_kinds(tree, numbers);
    match tree.kind().clone() {
        HirKind::Capture(own) => match own.name.as_deref().map(str::as_bytes) {
            Some([b'_', kind, ..]) => group(KINDS[usize::from(kind - b'0')], inside(*own.sub)),
            _ => {
                let index = numbers[own.index as usize - 1];
                Hir::capture(hir::Capture { index, sub: Box::new(inside(*own.sub)), ..own })
            }
        },
        HirKind::Repetition(outer) if outer.min > POSSESSIVE => match outer.sub.kind().clone() {
            HirKind::Repetition(own) => {
                group(ATOMIC, inside(Hir::repetition(hir::Repetition { greedy: true, ..own })))
            }
            _ => group(ATOMIC, inside(*outer.sub)),
        },
        HirKind::Repetition(own) if own.min > POSSESSIVE_ONCE => group(ATOMIC, inside(*own.sub)),
        HirKind::Repetition(own) => {
            Hir::repetition(hir::Repetition { sub: Box::new(inside(*own.sub)), ..own })
        }
        HirKind::Concat(parts) => Hir::concat(parts.into_iter().map(inside).collect()),
        HirKind::Alternation(parts) => first_of(parts.into_iter().map(inside)),
        _ => tree,
    }
}

//! Families of patterns that grow with n, each with a synthetic text whose lines test it.

use anyhow::Result;

use crate::synthetic;

const TEXT_BYTES: usize = 256_000;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Family {
    /// (a|b)*a(a|b){n}, whose DFA doubles with each n
    Exponential,
    /// (a?){n}a{n}, whose NFA has many states alive at once
    Optional,
    /// An alternation of n words
    Words,
    /// \w{n}, which is small over characters and large over bytes
    Class,
}

impl Family {
    pub fn name(self) -> &'static str {
        match self {
            Family::Exponential => "exponential",
            Family::Optional => "optional",
            Family::Words => "words",
            Family::Class => "class",
        }
    }

    /// The pattern in terms of n.
    pub fn formula(self) -> &'static str {
        match self {
            Family::Exponential => "(a|b)*a(a|b){n}",
            Family::Optional => "(a?){n}a{n}",
            Family::Words => "n words",
            Family::Class => r"\w{n}",
        }
    }

    pub fn default_sizes(self) -> &'static [usize] {
        match self {
            Family::Exponential => &[2, 4, 8, 12, 16],
            Family::Optional => &[2, 8, 32, 128],
            Family::Words => &[4, 16, 128, 1024],
            Family::Class => &[1, 2, 4, 8],
        }
    }

    pub fn pattern(self, n: usize) -> String {
        match self {
            Family::Words => synthetic::words(n).join("|"),
            _ => self.formula().replace("{n}", &format!("{{{n}}}")),
        }
    }

    /// Lines of which some match whole, and some do not.
    pub fn text(self, n: usize) -> Result<String> {
        let generated = |name| synthetic::generate(name, TEXT_BYTES);
        Ok(match self {
            Family::Exponential => generated("ab")?,
            Family::Optional => lines(std::iter::repeat_n('a', TEXT_BYTES), n..=2 * n + 1),
            Family::Words => generated("latin-prose")?.replace(' ', "\n"),
            Family::Class => {
                lines(generated("mixed-prose")?.chars().filter(|c| c.is_alphabetic()), n..=n + 1)
            }
        })
    }
}

/// Cuts the characters into lines of each length in turn.
fn lines(
    characters: impl Iterator<Item = char>,
    lengths: std::ops::RangeInclusive<usize>,
) -> String {
    let (mut characters, mut text) = (characters.peekable(), String::new());
    for length in lengths.cycle() {
        text.extend(characters.by_ref().take(length).chain(['\n']));
        if characters.peek().is_none() {
            break;
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use clap::ValueEnum;

    use super::*;

    #[test]
    fn each_text_has_lines_on_both_sides() {
        for family in Family::value_variants() {
            let n = family.default_sizes()[1];
            let regex = regex::Regex::new(&format!("^(?:{})$", family.pattern(n))).unwrap();
            let text = family.text(n).unwrap();
            for side in [true, false] {
                assert!(text.lines().any(|line| regex.is_match(line) == side), "{}", family.name());
            }
        }
    }
}

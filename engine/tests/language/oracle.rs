//! Random expressions, and their meaning straight from the definitions. No automaton is involved.

use std::iter::Peekable;
use std::str::Chars;

use fastrand::Rng;
use nerode::language::Notation;

use crate::{TEXTBOOK, UNIX};

#[derive(Clone, Debug)]
pub enum Tree {
    Empty,
    Epsilon,
    Char(char),
    Class(&'static str, fn(char) -> bool),
    Assert(&'static str, fn(Option<char>, Option<char>) -> bool),
    Union(Box<Tree>, Box<Tree>),
    Concat(Box<Tree>, Box<Tree>),
    Repeat(Box<Tree>, u32, Option<u32>),
}

fn is_word(c: Option<char>) -> bool {
    c.is_some_and(char::is_alphanumeric)
}

/// What random expressions are made of.
#[derive(Clone, Copy, PartialEq)]
pub enum Kit {
    Textbook,
    Classes,
    Assertions,
}

impl Kit {
    pub const ALL: [Kit; 3] = [Kit::Textbook, Kit::Classes, Kit::Assertions];

    pub fn notation(self) -> Notation {
        if self == Kit::Textbook { TEXTBOOK } else { UNIX }
    }

    /// The least of each set of characters that this kit cannot tell apart.
    pub fn letters(self) -> &'static str {
        if self == Kit::Textbook { "ab" } else { "\0\n0abé" }
    }

    /// All short words, by length and then alphabetically.
    pub fn words(self) -> Vec<String> {
        let mut words = vec![String::new()];
        for index in 0..if self == Kit::Textbook { 63 } else { 43 } {
            let stem = words[index].clone();
            words.extend(self.letters().chars().map(|c| format!("{stem}{c}")));
        }
        words
    }

    pub fn tree(self, rng: &mut Rng, size: usize) -> Tree {
        if size <= 1 {
            return self.leaf(rng);
        }
        let left = rng.usize(1..size);
        let (choice, repeat) =
            (rng.u8(..10), rng.usize(..if self == Kit::Textbook { 4 } else { 7 }));
        let repeats =
            [(0, None), (0, None), (1, None), (0, Some(1)), (2, Some(2)), (1, Some(3)), (2, None)];
        let mut below = |size| Box::new(self.tree(rng, size));
        match choice {
            0..3 => Tree::Union(below(left), below(size - left)),
            3..7 => Tree::Concat(below(left), below(size - left)),
            _ => Tree::Repeat(below(size - 1), repeats[repeat].0, repeats[repeat].1),
        }
    }

    fn leaf(self, rng: &mut Rng) -> Tree {
        match rng.u8(..[16, 22, 28][self as usize]) {
            0 => Tree::Empty,
            1 | 2 => Tree::Epsilon,
            3..10 => Tree::Char('a'),
            10..16 => Tree::Char('b'),
            16 => Tree::Char('é'),
            17 => Tree::Char('\n'),
            18 => Tree::Class("[ab]", |c| "ab".contains(c)),
            19 => Tree::Class("[^a]", |c| c != 'a'),
            20 => Tree::Class(".", |c| c != '\n'),
            21 => Tree::Class(r"\w", char::is_alphanumeric),
            22 => Tree::Assert("^", |before, _| before.is_none()),
            23 => Tree::Assert("$", |_, after| after.is_none()),
            24 => Tree::Assert(r"\b", |before, after| is_word(before) != is_word(after)),
            25 => Tree::Assert(r"\B", |before, after| is_word(before) == is_word(after)),
            26 => Tree::Assert("(?m:^)", |before, _| before.is_none_or(|c| c == '\n')),
            _ => Tree::Assert("(?m:$)", |_, after| after.is_none_or(|c| c == '\n')),
        }
    }

    /// A random expression, and its text.
    pub fn sample(self, rng: &mut Rng, largest: usize) -> (Tree, String) {
        let size = rng.usize(1..=largest);
        let tree = self.tree(rng, size);
        let text = tree.text(self == Kit::Textbook);
        (tree, text)
    }

    /// Which of `words` are in the language of an expression that the library printed.
    pub fn verdicts(self, text: &str, words: &[String]) -> Vec<bool> {
        if self == Kit::Textbook {
            return read_union(&mut text.chars().peekable()).verdicts(words);
        }
        let regex =
            regex::RegexBuilder::new(&format!("^(?:{text})$")).size_limit(1 << 30).build().unwrap();
        words.iter().map(|word| regex.is_match(word)).collect()
    }
}

impl Tree {
    fn text(&self, textbook: bool) -> String {
        let open = if textbook { "(" } else { "(?:" };
        let either = |course: &str, unix: &str| if textbook { course } else { unix }.to_string();
        match self {
            Tree::Empty => either("∅", "[a&&b]"),
            Tree::Epsilon => either("ε", "(?:)"),
            Tree::Char(c) => c.to_string().replace('\n', r"\n"),
            Tree::Class(text, _) | Tree::Assert(text, _) => text.to_string(),
            Tree::Union(a, b) => format!("{open}{}|{})", a.text(textbook), b.text(textbook)),
            Tree::Concat(a, b) => a.text(textbook) + &b.text(textbook),
            Tree::Repeat(body, min, max) => {
                let sign = match (min, max) {
                    (0, None) => "*".into(),
                    (1, None) => either("^+", "+"),
                    (0, Some(1)) => "?".into(),
                    _ => format!("{{{min},{}}}", max.map_or(String::new(), |max| max.to_string())),
                };
                format!("{open}{}){sign}", body.text(textbook))
            }
        }
    }

    /// The places in `word` where a match can end if it starts at one of `starts`, as bits.
    pub fn ends(&self, word: &[char], starts: u128) -> u128 {
        let those = |test: &dyn Fn(usize) -> bool| {
            (0..=word.len())
                .filter(|&at| starts >> at & 1 == 1 && test(at))
                .map(|at| 1 << at)
                .sum::<u128>()
        };
        match self {
            _ if starts == 0 => 0,
            Tree::Empty => 0,
            Tree::Epsilon => starts,
            Tree::Char(c) => those(&|at| word.get(at) == Some(c)) << 1,
            Tree::Class(_, holds) => those(&|at| word.get(at).is_some_and(|&c| holds(c))) << 1,
            Tree::Assert(_, holds) => {
                those(&|at| holds(word[..at].last().copied(), word.get(at).copied()))
            }
            Tree::Union(a, b) => a.ends(word, starts) | b.ends(word, starts),
            Tree::Concat(a, b) => b.ends(word, a.ends(word, starts)),
            Tree::Repeat(body, min, max) => {
                let mut all = (0..*min).fold(starts, |places, _| body.ends(word, places));
                for _ in *min..max.unwrap_or(u32::MAX) {
                    match body.ends(word, all) & !all {
                        0 => break,
                        more => all |= more,
                    }
                }
                all
            }
        }
    }

    pub fn holds(&self, word: &str) -> bool {
        let word: Vec<_> = word.chars().collect();
        self.ends(&word, 1) >> word.len() == 1
    }

    pub fn verdicts(&self, words: &[String]) -> Vec<bool> {
        words.iter().map(|word| self.holds(word)).collect()
    }
}

fn read_union(text: &mut Peekable<Chars>) -> Tree {
    let mut tree = Tree::Epsilon;
    while let Some(c) = text.next() {
        let mut factor = match c {
            ')' => break,
            '+' => return Tree::Union(tree.into(), read_union(text).into()),
            '(' => read_union(text),
            'ε' => Tree::Epsilon,
            '∅' => Tree::Empty,
            _ => Tree::Char(c),
        };
        while let Some(sign) = text.next_if(|&c| "*⁺?".contains(c)) {
            factor = Tree::Repeat(factor.into(), (sign == '⁺').into(), (sign == '?').then_some(1));
        }
        tree = Tree::Concat(tree.into(), factor.into());
    }
    tree
}

/// Calls `check` for each kit, with `rounds` seeds.
pub fn for_each_case(rounds: u64, mut check: impl FnMut(Kit, &mut Rng, &[String])) {
    let scale = std::env::var("NERODE_TEST_SCALE").map_or(1, |scale| scale.parse().unwrap());
    for kit in Kit::ALL {
        let words = kit.words();
        (0..rounds * scale).for_each(|seed| check(kit, &mut Rng::with_seed(seed), &words));
    }
}

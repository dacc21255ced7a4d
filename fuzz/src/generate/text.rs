//! Expressions and files for the tools of `nerode::language`: mostly sound, sometimes damaged.

use regex_syntax::hir::Hir;

use super::haystack::Haystacks;
use super::pattern::Patterns;
use super::{ALPHABETS, Family};
use crate::{Case, Dice, Flag, TextTarget};

/// What a slip of the hand or of an editor puts into a text.
const SLIPS: &[&str] = &[
    "(", ")", "[", "]", "{", "}", "\\", "+", "*", "^", ",", "#", "-", " ", "\t", "\n", "\r", "\0",
    "ε", "∅", "\u{FEFF}", "\u{A0}", "<", ">", "&", "\"", "&#0;", "<!--", "start", "skip ",
];
const STATES: &[&str] = &["p", "q", "r", "0", "1", "q'", "é"];

/// An input for `target`.
pub fn text(target: TextTarget, dice: &mut Dice<'_>) -> String {
    let text = match target {
        TextTarget::Construction | TextTarget::RoundTrip => return pattern(dice),
        TextTarget::Textbook => textbook(dice, 4),
        TextTarget::Automaton => automaton(dice),
        TextTarget::Jflap => jflap(dice),
        TextTarget::Lexer => (0..dice.between(1, 4)).map(|_| rule(dice)).collect(),
    };
    let mut chars = Vec::from_iter(text.chars());
    for _ in 0..dice.pick(&[0, 0, 0, 1, 1, 3]) {
        let start = dice.between(0, chars.len());
        let end = chars.len().min(start + dice.pick(&[0, 0, 1, 5]));
        chars.splice(start..end, dice.pick(SLIPS).chars().take(dice.pick(&[0, 9, 9])));
    }
    String::from_iter(chars)
}

/// Short words in and near the languages of `trees`. They are the same in each run.
pub(crate) fn words(trees: &[Hir], count: usize) -> Vec<String> {
    let haystacks = Haystacks::new(&Case::new(&[], &[Flag::Str], &[]), trees, &['a', 'b', 'é']);
    let mut dice = Dice::seeded(0);
    let word = |_| String::from_utf8_lossy(&haystacks.word(&mut dice)).chars().take(60).collect();
    (0..count).map(word).collect()
}

fn pattern(dice: &mut Dice<'_>) -> String {
    let alphabet = Vec::from_iter(dice.pick(ALPHABETS).chars());
    let family = dice.pick(&[Family::Grammar, Family::Grammar, Family::Groups, Family::Rescanning]);
    Patterns::new(dice, &alphabet, &[Flag::Str]).of(family, &mut Vec::new()).concat()
}

fn textbook(dice: &mut Dice<'_>, depth: usize) -> String {
    if depth == 0 || dice.one_in(5) {
        return dice.pick(&["a", "a", "b", "b", "0", "ж", "ε", "λ", "∅", r"\+"]).to_owned();
    }
    let left = textbook(dice, depth - 1);
    if dice.one_in(3) {
        return format!("({left}){}", dice.pick(&["*", "*", "^*", "⁺", "^+", "?"]));
    }
    let operator = dice.pick(&["", "", "", ".", "∘", " + ", "+", "∪", "|"]);
    let both = left + operator + &textbook(dice, depth - 1);
    if dice.one_in(2) { format!("({both})") } else { both }
}

fn automaton(dice: &mut Dice<'_>) -> String {
    let states = &STATES[..dice.between(1, STATES.len())];
    let mut lines = vec![format!("start {}", dice.pick(states))];
    lines.extend((0..dice.below(3)).map(|_| format!("accept {}", dice.pick(states))));
    lines.extend(dice.one_in(5).then(|| dice.pick(&["alphabet a b", "# a note", ""]).to_owned()));
    for _ in 0..dice.below(10) {
        let symbols = dice.pick(&["a", "a", "b", "b", "ε", "a,b", "a, ε", "[a-c]", "[^a]", r"\#"]);
        let (from, to, other) = (dice.pick(states), dice.pick(states), dice.pick(states));
        let to = if dice.one_in(6) { format!("{{{to},{other}}}") } else { to.to_owned() };
        lines.insert(dice.between(0, lines.len()), format!("{from} {symbols} {to}"));
    }
    lines.join(dice.pick(&["\n", "\n", "\r\n", "\r"]))
}

fn jflap(dice: &mut Dice<'_>) -> String {
    let count = dice.between(1, STATES.len());
    let mut xml = String::from("<?xml version=\"1.0\"?><structure><type>fa</type><automaton>\n");
    for id in 0..count {
        let (name, initial) = (dice.pick(STATES), if id == 0 { "<initial/>" } else { "" });
        let last = dice.pick(&["", "<final/>"]);
        xml += &format!("<state id=\"{id}\" name=\"{name}\">{initial}{last}</state>\n");
    }
    for _ in 0..dice.below(10) {
        let (from, to) = (dice.below(count), dice.below(count));
        let read = dice.pick(&["a", "b", "", "ab", "[a-c]", "&lt;", "&#10;", "<![CDATA[&]]>", " "]);
        xml += &format!(
            "<transition><from>{from}</from><to>{to}</to><read>{read}</read></transition>\n"
        );
    }
    xml + "</automaton></structure>"
}

fn rule(dice: &mut Dice<'_>) -> String {
    let pattern = pattern(dice).replace('\n', r"\n").replace('\r', r"\r");
    // A lexer refuses lazy repetition.
    let lazy = ["*?", "+?", "??", "}?"].into_iter().filter(|_| !dice.one_in(20));
    let pattern = lazy.fold(pattern, |pattern, lazy| pattern.replace(lazy, &lazy[..1]));
    format!("{} {pattern}\n", dice.pick(&["name", "number", "skip space"]))
}

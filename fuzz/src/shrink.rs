//! Cutting a failing case down, by keeping each simplification under which it still fails.

use std::time::{Duration, Instant};

use crate::{Case, Checker, Fault, Flag, TextTarget, reference};

/// The smallest case that `checker` can be made to fail in about `budget`, and its fault.
pub fn shrink(checker: &Checker, case: &Case, fault: Fault, budget: Duration) -> (Case, Fault) {
    let mut shrinker = Shrinker {
        case: case.clone().under(fault.setup.clone()),
        fault,
        checker: checker.fresh(Duration::from_secs(1)),
        deadline: Instant::now() + budget,
    };
    loop {
        let before = shrinker.case.clone();
        shrinker.round();
        if shrinker.case == before {
            return (shrinker.case, shrinker.fault);
        }
    }
}

/// A part of `text` that still fails, found in about `budget`, and its fault.
pub fn shrink_text(
    target: TextTarget,
    text: &str,
    mut fault: String,
    budget: Duration,
) -> (String, String) {
    let kept = cut(text.chars().collect(), Instant::now() + budget, |kept| {
        target.check(&String::from_iter(kept)).map_err(|smaller| fault = smaller).is_err()
    });
    (String::from_iter(kept), fault)
}

/// Removes stretches of `items`: halves, quarters and so on, then short ones at every offset.
fn cut<T: Clone>(
    mut items: Vec<T>,
    deadline: Instant,
    mut fails: impl FnMut(Vec<T>) -> bool,
) -> Vec<T> {
    let mut width = items.len();
    while width > 0 {
        let mut at = 0;
        while at < items.len() && Instant::now() < deadline {
            let kept = [&items[..at], &items[items.len().min(at + width)..]].concat();
            if fails(kept.clone()) {
                items = kept;
            } else {
                at += if items.len() < 100 { 1 } else { width };
            }
        }
        width = if width > 12 { width / 2 } else { width - 1 };
    }
    items
}

struct Shrinker {
    case: Case,
    fault: Fault,
    checker: Checker,
    deadline: Instant,
}

impl Shrinker {
    fn round(&mut self) {
        self.cut(self.case.haystacks.clone(), |case, kept| case.haystacks = kept);
        self.cut(self.case.patterns.clone(), |case, kept| case.patterns = kept);
        self.attempt(|case| case.salt = 0);
        self.attempt(|case| case.template = Case::PLAIN_TEMPLATE.to_owned());
        self.attempt(|case| case.setups[0].is_shared = false);
        self.attempt(|case| case.setups[0].stage_length = None);
        self.attempt(|case| case.setups[0].cache = None);
        self.attempt(|case| case.setups[0].vector_level = None);
        self.cut(self.case.setups[0].forced.clone(), |case, kept| case.setups[0].forced = kept);
        self.cut(self.case.setups[0].off.clone(), |case, kept| case.setups[0].off = kept);
        self.cut(self.case.flags.clone(), |case, kept| case.flags = kept);
        for index in 0..self.case.haystacks.len() {
            let haystack = self.case.haystacks[index].clone();
            self.cut(haystack, |case, kept| case.haystacks[index] = kept);
        }
        for index in 0..self.case.patterns.len() {
            let pattern = self.case.patterns[index].chars().collect();
            self.cut(pattern, |case, kept| case.patterns[index] = String::from_iter(kept));
            self.unwrap_groups(index);
        }
        for index in 0..self.case.haystacks.len() {
            self.blank(index, 0, self.case.haystacks[index].len());
        }
    }

    fn attempt(&mut self, change: impl FnOnce(&mut Case)) -> bool {
        if Instant::now() > self.deadline {
            return false;
        }
        let mut case = self.case.clone();
        change(&mut case);
        let is_text = |haystack: &Vec<u8>| str::from_utf8(haystack).is_ok();
        if case == self.case || case.has(Flag::Str) && !case.haystacks.iter().all(is_text) {
            return false;
        }
        // A wrong answer must not give way to a quarrel about the words of a syntax error.
        if reference::parse(&case).is_err() && reference::parse(&self.case).is_ok() {
            return false;
        }
        let Err(fault) = self.checker.check(&case) else { return false };
        (self.case, self.fault) = (case, fault);
        true
    }

    fn cut<T: Clone>(&mut self, items: Vec<T>, put: impl Fn(&mut Case, Vec<T>)) {
        cut(items, self.deadline, |kept| self.attempt(|case| put(case, kept)));
    }

    /// Removes pairs of parentheses, which cannot go one at a time.
    fn unwrap_groups(&mut self, index: usize) {
        let pattern = self.case.patterns[index].clone();
        for (open, opener) in pattern.match_indices("(?:").chain(pattern.match_indices("(")) {
            let inside = &pattern[open + opener.len()..];
            for (close, _) in inside.match_indices(')') {
                let bare = [&pattern[..open], &inside[..close], &inside[close + 1..]].concat();
                if self.attempt(|case| case.patterns[index] = bare) {
                    return self.unwrap_groups(index);
                }
            }
        }
    }

    /// Overwrites the parts of a long haystack in which only the length matters.
    fn blank(&mut self, index: usize, start: usize, end: usize) {
        let haystack = &self.case.haystacks[index];
        if haystack.len() < 16 || haystack[start..end].iter().all(|&byte| byte == b'~') {
            return;
        }
        if !self.attempt(|case| case.haystacks[index][start..end].fill(b'~')) && end - start > 1 {
            self.blank(index, start, start.midpoint(end));
            self.blank(index, start.midpoint(end), end);
        }
    }
}

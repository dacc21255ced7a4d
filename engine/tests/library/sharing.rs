//! One regex in several searches at once, on one thread or on many.

use std::panic::catch_unwind;
use std::thread;

use nerode::{Captures, Regex};

fn numbers(count: usize) -> String {
    (0..count).map(|number| format!("n{number}={} ", number % 7)).collect()
}

#[test]
fn threads_share_a_regex_and_its_clones() {
    let (regex, text) = (Regex::new(r"n(\d+)=([0-3])").unwrap(), numbers(7000));
    thread::scope(|scope| {
        for clone in [regex.clone(), regex.clone()] {
            let text = &text;
            scope.spawn(move || assert_eq!(clone.captures_iter(text).count(), 4000));
            scope.spawn(|| assert_eq!(text.split(' ').filter(|t| regex.is_match(t)).count(), 4000));
        }
    });
}

#[test]
fn an_iterator_may_move_to_another_thread() {
    let (regex, text) = (Regex::new(r"n\d+").unwrap(), numbers(500));
    let mut matches = regex.find_iter(&text);
    assert_eq!(matches.next().unwrap().as_str(), "n0");
    thread::scope(|scope| {
        scope.spawn(move || assert_eq!(matches.count(), 499));
        assert_eq!(regex.find_iter(&text).count(), 500);
    });
    assert_eq!(regex.find_iter(&text).count(), 500);
}

#[test]
fn iterators_of_one_regex_interleave() {
    let (regex, text) = (Regex::new(r"(\d+)=").unwrap(), numbers(300));
    let later = &text[text.find("n100=").unwrap()..];
    let pairs = Vec::from_iter(regex.captures_iter(&text).zip(regex.captures_iter(later)));
    assert_eq!(pairs.len(), 200);
    for (number, (first, second)) in pairs.iter().enumerate() {
        assert_eq!((first[1].parse(), second[1].parse()), (Ok(number), Ok(number + 100)));
    }
}

#[test]
fn a_replacer_may_search_with_the_same_regex() {
    fn unwrap(regex: &Regex, text: &str) -> String {
        regex.replace_all(text, |groups: &Captures<'_>| unwrap(regex, &groups[1])).into_owned()
    }
    assert_eq!(unwrap(&Regex::new(r"<(\S*)>").unwrap(), "<<<a>>> <b<c>d>"), "a bcd");
}

#[test]
fn a_panic_in_a_replacer_leaves_the_regex_usable() {
    let regex = Regex::new(r"(\d)").unwrap();
    let invert = |groups: &Captures<'_>| (6 / groups[1].parse::<u8>().unwrap()).to_string();
    assert!(catch_unwind(|| regex.replace_all("1 0 2", invert)).is_err());
    assert_eq!(regex.replace_all("1 3 2", invert), "6 2 3");
}

#[test]
fn a_regex_works_while_its_thread_ends() {
    struct SearchesWhenDropped(Regex);
    impl Drop for SearchesWhenDropped {
        fn drop(&mut self) {
            assert_eq!(self.0.find_iter("a1b22").count(), 2);
        }
    }
    thread_local!(static LAST: SearchesWhenDropped = SearchesWhenDropped(Regex::new("[0-9]+").unwrap()));
    thread::spawn(|| LAST.with(|last| assert!(last.0.is_match("7")))).join().unwrap();
}

//! What the cargo-fuzz targets do with an input. Each panics at a fault.

use std::time::Duration;

use crate::{Checker, Dice, TextTarget, generate};

/// Instrumented code is slow, and coverage gains little from longer haystacks.
const MAX_LEN: usize = 6000;
const PATIENCE: Duration = Duration::from_secs(1);

/// Defines a cargo-fuzz target. Without cargo-fuzz, the program runs the files that it is given.
#[macro_export]
macro_rules! target {
    ($run:expr) => {
        #[cfg(fuzzing)]
        libfuzzer_sys::fuzz_target!(|input: &[u8]| ($run as fn(&[u8]))(input));

        #[cfg(not(fuzzing))]
        fn main() -> std::io::Result<()> {
            $crate::entry::replay($run)
        }
    };
}

pub fn replay(run: fn(&[u8])) -> std::io::Result<()> {
    std::env::args_os().skip(1).try_for_each(|path| std::fs::read(path).map(|input| run(&input)))
}

pub fn search(input: &[u8]) {
    check(Checker::impatient(PATIENCE), input);
}

pub fn stream(input: &[u8]) {
    check(Checker::impatient(PATIENCE).of_streams(), input);
}

fn check(mut checker: Checker, input: &[u8]) {
    let case = generate::case(&mut Dice::guided(input), MAX_LEN);
    if let Err(fault) = checker.check(&case) {
        panic!("{}\n{}", fault.description, case.under(fault.setup));
    }
}

/// An input that is UTF-8 is the text itself. Any other guides the generator.
pub fn text(target: TextTarget, input: &[u8]) {
    match str::from_utf8(input) {
        Ok(text) => target.assert_sound(text),
        Err(_) => target.assert_sound(&generate::text(target, &mut Dice::guided(input))),
    };
}

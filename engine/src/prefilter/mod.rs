//! Prefilters: vector scans for what every match must contain, which skip the text between.
//!
//! Every match of `\w+@\w+\.com` contains `.com`, which is far quicker to look for than the DFA is
//! to run. Such a piece of a pattern is a *required factor*, and a place where a kernel sees a few
//! of its bytes is a *hit*. A prefilter is made, and used, in four steps:
//!
//! 1. [`extract`] picks each pattern's factors, and the bytes that can stand at each offset of one.
//! 2. The [`planner`] picks the kernel, and the bytes of each factor, that should give fewest hits.
//! 3. That [`kernel`] finds hits, 64 positions at a time.
//! 4. [`verify`] dismisses most hits that belong to no match.
//!
//! If the factors are the whole patterns, a verified hit is a match and no automaton is needed
//! ([`exact`], [`leading_run`]). Otherwise it bounds where a match can start, and the DFA decides
//! ([`required`]).
//! One plain word ([`literal`]), a long list of words ([`dictionary`]) and a run of one class
//! ([`class_run`]) have exact searches of their own. A pattern without a rare factor may still have a
//! rare shape, which [`bit_streams`] find. [`choice`] picks among all these. A large `RegexSet` uses
//! [`rules`], which names the rules that may match.

mod bit_streams;
mod choice;
mod class_run;
mod dictionary;
mod exact;
mod extract;
mod factors;
mod kernel;
mod leading_run;
mod literal;
mod outcome;
mod planner;
mod required;
mod required_words;
mod rules;
mod sample;
#[cfg(test)]
mod tests;
mod verify;

pub(crate) use choice::Prefilter;
pub(crate) use class_run::RunPattern;
pub(crate) use kernel::{Cursor, PackedScan};
pub(crate) use literal::{only_word, unplanned_lead};
pub(crate) use outcome::{Candidate, Lead, Outcome};
pub(crate) use required::Required;
pub(crate) use rules::{Named, RulePrefilter};

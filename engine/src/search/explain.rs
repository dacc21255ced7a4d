//! A description of how a regex searches, made from the values that its searches read.

use std::fmt;
use std::sync::Arc;

use super::compiled::Compiled;
use super::engine::Engine;
use super::promotion::MOST_FORCED_TRANSITIONS;
use super::strategy::{Anchors, PrefilterUse};
use crate::dfa::{self, CompactDfa, Goal, Verdicts};
use crate::prefilter::Prefilter;
use crate::sort;
use crate::syntax::Lengths;
use crate::tuning::Feature;

/// Longer lists of words are described without building their automata.
const MOST_WORDS: usize = 50_000;
const CLASSES_SHOWN: usize = 12;

type Rows = Vec<(&'static str, String)>;

/// The size of a regex at each stage, its byte classes, its prefilter and its strategy.
///
/// It is for people to read. Its wording may change from one release to the next.
#[derive(Clone, Debug)]
pub struct Explanation {
    rows: Rows,
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rows.iter().try_for_each(|(name, text)| {
            writeln!(f, "{name:<14}{}", text.trim_end().replace('\n', "\n              "))
        })
    }
}

/// `sample` is text like that to be searched; it may be empty.
pub(crate) fn explain(engine: &Engine, sample: &[u8]) -> Explanation {
    let compiled = &engine.compiled;
    let mut rows = vec![("patterns", compiled.patterns.len().to_string())];
    let lengths = match compiled.strategy.lengths {
        Lengths { min: usize::MAX, .. } => "nothing matches".to_owned(),
        Lengths { min, max: usize::MAX } => format!("{min} bytes or more"),
        Lengths { min, max } if min == max => format!("{min} bytes"),
        Lengths { min, max } => format!("{min} to {max} bytes"),
    };
    rows.push(("match length", lengths));
    match compiled.patterns.words() {
        Some(words) if words.len() > MOST_WORDS => rows.push(("words", words.len().to_string())),
        _ => describe_automata(compiled, &mut rows),
    }
    let prefilter = compiled.newest_prefilter().prefilter;
    rows.push(("prefilter", prefilter.as_ref().map_or("none".to_owned(), |own| own.to_string())));
    if !sample.is_empty() {
        let planned = compiled.plan_prefilter(sample).map(Arc::new).or(prefilter.clone());
        let later =
            compiled.for_long_haystacks(planned, sample).filter(|own| own.depends_on_sample());
        rows.extend(later.map(|own| ("on such text", own.to_string())));
    }
    rows.push(("strategy", describe_strategy(compiled, prefilter.as_deref())));
    Explanation { rows }
}

fn describe_automata(compiled: &Compiled, rows: &mut Rows) {
    let mut nodes = 0;
    compiled.patterns.asts().iter().for_each(|tree| tree.walk_with_arounds(&mut |_| nodes += 1));
    rows.push(("AST", format!("{nodes} nodes")));
    let program = compiled.program(Goal::Leftmost).widened();
    rows.push(("NFA", format!("{} states, {} bytes", program.nfa.len(), program.nfa.memory())));

    let mut classes = program.byte_classes().to_vec();
    sort::by_key(&mut classes, |class| class.iter().next());
    let shown = classes.iter().take(CLASSES_SHOWN).map(|class| format!(" {class:?}"));
    let more = if classes.len() > CLASSES_SHOWN { " …" } else { "" };
    rows.push(("byte classes", format!("{}:{}{more}", classes.len(), String::from_iter(shown))));
    if !compiled.tuning.allows(Feature::Dfa) {
        return;
    }

    match dfa::complete(program, Goal::Leftmost, MOST_FORCED_TRANSITIONS) {
        Some(complete) => {
            let minimal = dfa::freeze(&complete, program, Goal::Leftmost, &Verdicts::default());
            rows.push(("DFA", format!("{} states", complete.states())));
            rows.push(("minimal DFA", format!("{} states", minimal.states())));
        }
        None if program.assertions.is_some() => {
            rows.push(("DFA", "it asks about look-around, or is large; it stays lazy".to_owned()));
        }
        None => rows.push(("DFA", "too large to complete; it stays lazy".to_owned())),
    }
    let program = compiled.program(Goal::Earliest);
    let complete = dfa::complete(program, Goal::Earliest, MOST_FORCED_TRANSITIONS);
    if let Some(compact) = complete.and_then(|complete| CompactDfa::new(&complete, program, false))
    {
        let over = if program.is_ascii_only() { ", over ASCII" } else { "" };
        rows.push(("for is_match", format!("{} states{over}", compact.states())));
    }
}

fn describe_strategy(compiled: &Compiled, prefilter: Option<&Prefilter>) -> String {
    let (strategy, tuning) = (&compiled.strategy, compiled.tuning);
    let automaton = if tuning.allows(Feature::Dfa) { "the DFA" } else { "the NFA" };
    let mut lines = Vec::new();
    if matches!(strategy.prefiltering, PrefilterUse::ToRuleOut) && prefilter.is_some() {
        lines.push("rule a short haystack out by the prefilter".to_owned());
    }
    let is_exact = prefilter.is_some_and(Prefilter::is_exact);
    lines.push(match (strategy.anchors, prefilter) {
        (Anchors::Start, _) => format!("run {automaton} at the start of the text only"),
        (Anchors::End, _) => format!("run {automaton} backward from the end of the text"),
        (Anchors::Either, _) => {
            format!("run {automaton} at the start of the text, and backward from its end")
        }
        (Anchors::None, Some(_)) if is_exact => {
            "take the prefilter's hits as the matches".to_owned()
        }
        (Anchors::None, Some(_)) => {
            format!("run {automaton} around the prefilter's hits, while that pays")
        }
        (Anchors::None, None) => {
            let aids = [(Feature::Lanes, "in lanes"), (Feature::Skips, "with state acceleration")];
            let allowed =
                aids.iter().filter(|aid| tuning.allows(aid.0) && tuning.allows(Feature::Dfa));
            match Vec::from_iter(allowed.map(|aid| aid.1)).join(" or ") {
                how if how.is_empty() => format!("run {automaton} over the text, byte by byte"),
                how => format!("run {automaton} over the text, {how}"),
            }
        }
    });
    if strategy.anchors == Anchors::None && !is_exact {
        lines.push(String::from(match strategy.fixed_len {
            Some(_) => "a match's start follows from its length",
            None => "a scan backward finds a match's start when the scan forward cannot tell",
        }));
    }
    if compiled.patterns.options().longest {
        lines.push("of the matches with one start, take the longest".to_owned());
    }
    if compiled.patterns.perl().has_around {
        let assertions = compiled.program(Goal::Leftmost).assertions();
        let (all, open) = (assertions.len(), assertions.count_open());
        if open < all {
            lines.push(format!("settle assertions ({}) by the byte on each side", all - open));
        }
        if open > 0 {
            lines.push(format!(
                "run assertions ({open}) on the spot where a byte does not settle them,\n  \
                 and tabulate one in a single pass if it reads the text too often"
            ));
        }
    }
    if compiled.patterns.perl().has_groups_in_around {
        lines.push("run look-around again for the groups inside it".to_owned());
    }
    if strategy.has_keep {
        lines.push(r"read the place of \K from the trace of a tagged DFA".to_owned());
    }
    if let groups @ 1.. = compiled.patterns.groups().len() - 1 {
        let by_dfa = "from the trace of a tagged DFA";
        lines.push(match &strategy.fixed_groups {
            None => format!("read the groups ({groups}) {by_dfa}"),
            Some(fixed) => {
                let place = format!("place the groups ({groups}) by their distance from the ends");
                if fixed.needs_ascii {
                    format!("{place},\n  or beyond ASCII {by_dfa}")
                } else {
                    place
                }
            }
        });
    }
    lines.join("\n")
}

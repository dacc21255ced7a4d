//! A description of how a regex would search.

use std::fmt;

use super::Engine;
use super::plan::Route;
use crate::dfa::Goal;
use crate::filter::Filter;
use crate::syntax::Lengths;
use crate::tuning::Feature;

/// Longer lists of words are described without building their automata.
const MOST_WORDS: usize = 50_000;
const CLASSES_SHOWN: usize = 12;

/// The size of a regex at each stage, its byte classes, its filter and its plan.
///
/// It is for people to read. Its wording may change from one release to the next.
#[derive(Clone, Debug)]
pub struct Explanation {
    rows: Vec<(&'static str, String)>,
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rows.iter().try_for_each(|(name, text)| {
            writeln!(f, "{name:<14}{}", text.trim_end().replace('\n', "\n              "))
        })
    }
}

impl Engine {
    /// `sample` is text like that to be searched; it may be empty.
    pub(crate) fn explain(&self, sample: &[u8]) -> Explanation {
        let mut rows = vec![("patterns", self.patterns.len().to_string())];
        rows.push((
            "match length",
            match self.plan.lengths {
                Lengths { min: usize::MAX, .. } => "nothing matches".to_owned(),
                Lengths { min, max: usize::MAX } => format!("{min} bytes or more"),
                Lengths { min, max } if min == max => format!("{min} bytes"),
                Lengths { min, max } => format!("{min} to {max} bytes"),
            },
        ));
        match self.patterns.words() {
            Some(words) if words.len() > MOST_WORDS => {
                rows.push(("words", words.len().to_string()))
            }
            _ => self.describe_stages(&mut rows),
        }
        let scans = matches!(self.plan.route, Route::Scan) && self.tuning.allows(Feature::Filters);
        let filter = scans.then(|| Filter::new(&self.patterns, sample, &self.tuning)).flatten();
        rows.push(("filter", filter.as_ref().map_or("none".to_owned(), Filter::to_string)));
        rows.push(("plan", self.describe_plan(filter.as_ref())));
        Explanation { rows }
    }

    fn describe_stages(&self, rows: &mut Vec<(&'static str, String)>) {
        let mut nodes = 0;
        self.patterns.asts().iter().for_each(|tree| tree.walk(&mut |_| nodes += 1));
        rows.push(("AST", format!("{nodes} nodes")));
        let blueprint = self.blueprint(Goal::Leftmost);
        rows.push((
            "NFA",
            format!("{} states, {} bytes", blueprint.nfa.len(), blueprint.nfa.memory()),
        ));

        let mut classes = blueprint.alphabet.classes.clone();
        classes.sort_by_key(|class| class.iter().next());
        let shown = classes.iter().take(CLASSES_SHOWN).map(|class| format!(" {class:?}"));
        let more = if classes.len() > CLASSES_SHOWN { " …" } else { "" };
        rows.push((
            "byte classes",
            format!("{}:{}{more}", classes.len(), String::from_iter(shown)),
        ));

        match self.new_dfa(Goal::Leftmost).complete_sizes() {
            Some((complete, minimal)) => rows.extend([
                ("DFA", format!("{complete} states")),
                ("minimal DFA", format!("{minimal} states")),
            ]),
            None if !self.tuning.allows(Feature::Dfa) => {}
            None => rows.push(("DFA", "too large to complete; it stays lazy".to_owned())),
        }
    }

    fn describe_plan(&self, filter: Option<&Filter>) -> String {
        let start = match self.plan.fixed_len {
            Some(_) => "a match's start follows from its length",
            None => "a scan backward finds a match's start when the scan forward cannot tell",
        };
        let dfa = if self.tuning.allows(Feature::Dfa) { "the DFA" } else { "the NFA" };
        let ways = [(Feature::Lanes, "in lanes"), (Feature::Skips, "with skips")];
        let ways =
            ways.iter().filter(|way| self.tuning.allows(way.0) && self.tuning.allows(Feature::Dfa));
        let ways = match Vec::from_iter(ways.map(|way| way.1)).join(" or ") {
            ways if ways.is_empty() => "byte by byte".to_owned(),
            ways => ways,
        };
        let find = match (&self.plan.route, filter) {
            (Route::FromStart, _) => format!("run {dfa} at the start of the text only"),
            (Route::FromEnd, _) => format!("run {dfa} backward from the end of the text"),
            (Route::ClassRun(shape), _) => format!("read {shape} off bit masks"),
            (Route::Scan, Some(filter)) if filter.is_exact() => {
                "take the filter's hits as the matches".to_owned()
            }
            (Route::Scan, Some(_)) => {
                format!("run {dfa} around the filter's hits, while that pays\n{start}")
            }
            (Route::Scan, None) => {
                format!("run {dfa} over the text, {ways}\n{start}")
            }
        };
        match self.groups().len() - 1 {
            0 => find,
            groups => format!("{find}\nwalk a DFA's log back for the groups ({groups})"),
        }
    }
}

//! Compiling the patterns of a search.

use std::cmp::Reverse;
use std::ffi::OsString;
use std::ops::Range;
use std::path::PathBuf;

use anyhow::{bail, ensure};
use nerode::bytes::{MultiRegexBuilder, Regex, RegexBuilder};

use super::args::{Args, MatchingArgs};
use super::finder::Finder;
use super::patterns::{Dialect, Patterns};
use super::settings::{Need, Settings};

/// A command has its process to itself, so it allows more than the library does by default.
const SIZE_LIMIT: usize = 256 << 20;

/// The compiled patterns.
pub struct Matcher {
    pub main: Condition,
    /// From `--and` and `--not`.
    pub further: Vec<Condition>,
    pub replacement: Option<Replacement>,
    /// With `--multiline`, whether a match may start at the terminator of a line.
    pub starts_at_line_ends: bool,
}

/// A regex that a selected line must match, or must not.
pub struct Condition {
    pub finder: Finder,
    pub must_match: bool,
    /// Whether the `\r` of `\r\n` is to be kept out of its matches.
    pub hides_cr: bool,
}

/// What `--replace` puts in place of a match.
pub struct Replacement {
    template: Vec<u8>,
    groups: Groups,
}

/// Where the `$` references of a template get their text.
enum Groups {
    Unused,
    /// Fixed strings have only `$0`, which this regex takes from the whole of a match.
    Whole(Regex),
    /// The union of the patterns, so that groups are numbered across them.
    Searched(Regex),
}

/// The engine's builders have the same methods but no common trait.
macro_rules! configured {
    ($builder:expr, $flags:expr, $settings:expr, $ignore_case:expr) => {
        $builder
            .case_insensitive($ignore_case)
            .whole_words($flags.word_regexp && !$flags.line_regexp)
            .whole_lines($flags.line_regexp)
            .within_lines(!$settings.multiline)
            .multi_line(true)
            .crlf($settings.multiline && $settings.terminator == b'\n')
            .line_terminator($settings.terminator)
            .size_limit(SIZE_LIMIT)
    };
}

impl Matcher {
    pub fn new(args: &Args, typed: &[OsString], settings: &Settings) -> anyhow::Result<Matcher> {
        let flags = &args.matching;
        refuse_other_dialects(flags)?;
        let mut patterns = gather(typed, &flags.file, flags, settings)?;
        if patterns.fixed && matches!(settings.need, Need::Spans | Need::Tally) {
            // The first alternative wins, and users of GNU grep expect the longest.
            patterns.list.sort_by_key(|pattern| Reverse(pattern.len()));
        }
        let replacement = args
            .lines
            .replace
            .as_ref()
            .map(|text| Replacement::new(text, &patterns, flags, settings));
        let starts_at_line_ends = settings.multiline && patterns.may_start_at(settings.terminator);
        let main = Condition::new(patterns, true, flags, settings)?;
        let required = flags.and.iter().map(|pattern| (pattern, true));
        let forbidden = flags.not.iter().map(|pattern| (pattern, false));
        let further = required.chain(forbidden).map(|(pattern, must_match)| {
            let patterns = gather(std::slice::from_ref(pattern), &[], flags, settings)?;
            Condition::new(patterns, must_match, flags, settings)
        });
        let further = further.collect::<anyhow::Result<_>>()?;
        Ok(Matcher { main, further, replacement: replacement.transpose()?, starts_at_line_ends })
    }

    pub fn hides_cr(&self) -> bool {
        self.main.hides_cr || self.further.iter().any(|condition| condition.hides_cr)
    }
}

fn refuse_other_dialects(flags: &MatchingArgs) -> anyhow::Result<()> {
    if flags.perl_regexp {
        bail!(
            "-P is not supported. Leave it out: \\d, \\b, lazy repetition and (?i) work without \
             it. For look-around, use --and, --not, or -o with --replace '$1'"
        );
    }
    if flags.basic_regexp {
        bail!(
            "-G is not supported. Leave it out and write the pattern as for -E: \
             (a|b)+ in place of \\(a\\|b\\)\\+"
        );
    }
    Ok(())
}

fn gather(
    typed: &[OsString],
    files: &[PathBuf],
    flags: &MatchingArgs,
    settings: &Settings,
) -> anyhow::Result<Patterns> {
    let dialect = Dialect {
        fixed: flags.fixed_strings,
        multiline: settings.multiline,
        decoding: settings.decoding,
    };
    let patterns = Patterns::gather(typed, files, dialect)?;
    ensure!(
        !patterns.named.newline || settings.multiline || settings.terminator != b'\n',
        "a line never contains \\n; add --multiline to match across lines"
    );
    Ok(patterns)
}

fn ignores_case(patterns: &Patterns, flags: &MatchingArgs) -> bool {
    flags.ignore_case || flags.smart_case && patterns.named.any && !patterns.named.capital
}

impl Condition {
    fn new(
        patterns: Patterns,
        must_match: bool,
        flags: &MatchingArgs,
        settings: &Settings,
    ) -> anyhow::Result<Condition> {
        let ignore_case = ignores_case(&patterns, flags);
        let Patterns { list, fixed, raw, named } = patterns;
        // A fixed string without `\r` can neither match one nor tell that a line ends.
        let notices_cr = !fixed || flags.line_regexp || list.iter().any(String::is_empty);
        let hides_cr = if named.carriage_return { flags.crlf } else { notices_cr };
        let compile = |list: Vec<String>, literal| {
            let mut builder = MultiRegexBuilder::new(list);
            configured!(builder, flags, settings, ignore_case).literal(literal).build()
        };
        let raw = (!raw.is_empty()).then(|| compile(raw, false)).transpose()?;
        let finder = Finder { regex: compile(list, fixed)?, raw };
        let hides_cr = hides_cr && settings.terminator == b'\n' && !settings.multiline;
        Ok(Condition { finder, must_match, hides_cr })
    }
}

impl Replacement {
    fn new(
        template: &OsString,
        patterns: &Patterns,
        flags: &MatchingArgs,
        settings: &Settings,
    ) -> anyhow::Result<Replacement> {
        let template = template.as_encoded_bytes().to_vec();
        let groups = if !template.contains(&b'$') {
            Groups::Unused
        } else if patterns.fixed {
            Groups::Whole(Regex::new("(?s-u).*")?)
        } else {
            let union = match patterns.list.as_slice() {
                [only] => only.clone(),
                several => format!("(?:{})", several.join(")|(?:")),
            };
            let mut builder = RegexBuilder::new(&union);
            let ignore_case = ignores_case(patterns, flags);
            Groups::Searched(configured!(builder, flags, settings, ignore_case).build()?)
        };
        Ok(Replacement { template, groups })
    }

    /// Appends the text that replaces the match at `span` of `haystack`.
    pub fn expand(&self, haystack: &[u8], span: Range<usize>, out: &mut Vec<u8>) {
        let captures = match &self.groups {
            Groups::Unused => None,
            Groups::Whole(regex) => regex.captures(&haystack[span]),
            Groups::Searched(regex) => regex.captures_at(haystack, span.start),
        };
        match captures {
            Some(captures) => captures.expand(&self.template, out),
            None => out.extend_from_slice(&self.template),
        }
    }
}

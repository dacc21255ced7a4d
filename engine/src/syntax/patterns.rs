//! The patterns of one regex, read and checked.

use std::borrow::Cow;
use std::sync::Arc;

use hashbrown::HashMap;

use super::around::PerlConstructs;
use super::lower::Lowering;
use super::precheck::precheck_words;
use super::{
    Ast, BuildError, ByteSet, Direction, Extent, Groups, Lengths, Look, LookSet, Options,
    PatternId, Side, Symbol, Words,
};

/// A list of patterns; an earlier one is preferred to a later one.
#[derive(Debug)]
pub(crate) struct Patterns {
    sources: Arc<[String]>,
    options: Options,
    form: Form,
    lengths: Lengths,
    perl: PerlConstructs,
    source_len: usize,
    groups: Arc<Groups>,
    /// The groups of each pattern of a list, if any of them has some.
    groups_of_each: Vec<Groups>,
}

#[derive(Debug)]
enum Form {
    Words(Words),
    Trees(Vec<Ast>),
}

impl Patterns {
    pub(crate) fn new(sources: Arc<[String]>, options: &Options) -> Result<Patterns, BuildError> {
        let terminator = options.line_terminator;
        if options.within_lines && (!terminator.is_ascii() || terminator.is_ascii_alphabetic()) {
            return Err(BuildError::Syntax(format!(
                "a search within lines cannot have the line terminator \\x{terminator:02X}: \
                 it must be ASCII, and not a letter"
            )));
        }
        if options.perl && options.longest {
            return Err(BuildError::Syntax(
                "the options perl and longest cannot be combined".to_owned(),
            ));
        }
        let mut groups_of_each = Vec::new();
        let form = match Words::read(&sources, options) {
            Some(words) => precheck_words(&words, options).map(|()| Form::Words(words))?,
            None => {
                let mut lowering = Lowering::new(options);
                let mut trees = Vec::with_capacity(sources.len());
                for source in sources.iter() {
                    let (tree, own_groups) = lowering.parse(source)?;
                    trees.push(tree);
                    groups_of_each.push(own_groups);
                }
                Form::Trees(trees)
            }
        };
        let groups = Arc::new(groups_of_each.pop_if(|_| sources.len() == 1).unwrap_or_default());
        if groups_of_each.iter().all(|groups| groups.len() == 1) {
            groups_of_each = Vec::new();
        }
        Ok(Patterns { groups_of_each, ..Patterns::of(sources, options, form, groups) })
    }

    fn of(sources: Arc<[String]>, options: &Options, form: Form, groups: Arc<Groups>) -> Patterns {
        let lengths = match &form {
            Form::Words(words) => words.lengths(),
            Form::Trees(trees) => {
                trees.iter().map(Ast::lengths).fold(Lengths::NONE, Lengths::either)
            }
        };
        let (options, source_len) = (options.clone(), sources.iter().map(String::len).sum());
        let perl = match &form {
            Form::Trees(trees) if options.perl => PerlConstructs::of(trees),
            _ => PerlConstructs::default(),
        };
        let groups_of_each = Vec::new();
        Patterns { sources, options, form, lengths, perl, source_len, groups, groups_of_each }
    }

    #[inline]
    pub(crate) fn len(&self) -> usize {
        self.sources.len()
    }

    #[inline]
    pub(crate) fn sources(&self) -> &[String] {
        &self.sources
    }

    #[inline]
    pub(crate) fn options(&self) -> &Options {
        &self.options
    }

    /// The groups of a single pattern. A list has only group 0.
    #[inline]
    pub(crate) fn groups(&self) -> &Arc<Groups> {
        &self.groups
    }

    pub(crate) fn words(&self) -> Option<&Words> {
        match &self.form {
            Form::Words(words) => Some(words),
            Form::Trees(_) => None,
        }
    }

    /// The tree of one pattern, with the assertions that the options add.
    pub(crate) fn ast(&self, pattern: PatternId) -> Cow<'_, Ast> {
        match &self.form {
            Form::Trees(trees) => Cow::Borrowed(&trees[pattern.index()]),
            Form::Words(words) => Cow::Owned(words.ast(pattern, &mut |c| words.symbol(c))),
        }
    }

    /// The trees of all patterns.
    pub(crate) fn asts(&self) -> Cow<'_, [Ast]> {
        let words = match &self.form {
            Form::Trees(trees) => return Cow::Borrowed(trees),
            Form::Words(words) => words,
        };
        let mut folded: HashMap<char, Symbol> = HashMap::new();
        let mut symbol = |c: char| match words.caseless() {
            true => folded.entry(c).or_insert_with(|| words.symbol(c)).clone(),
            false => Symbol::Char(c),
        };
        (0..self.len() as u32).map(|pattern| words.ast(PatternId(pattern), &mut symbol)).collect()
    }

    /// [`Ast::with_leading_text`] for all patterns.
    pub(crate) fn with_leading_text(&self) -> (Cow<'_, [Ast]>, Lengths) {
        let Some(trees) = self.trees().filter(|_| self.perl.has_around) else {
            return (self.asts(), Lengths::exactly(0));
        };
        let (trees, lengths): (Vec<_>, Vec<_>) = trees.iter().map(Ast::with_leading_text).unzip();
        (trees.into(), lengths.into_iter().fold(Lengths::NONE, Lengths::either))
    }

    pub(crate) fn lengths(&self) -> Lengths {
        self.lengths
    }

    #[inline]
    pub(crate) fn perl(&self) -> PerlConstructs {
        self.perl
    }

    /// False if they match nothing, or can do so without any text. A prefilter is then of no use.
    pub(crate) fn may_need_text(&self) -> bool {
        let Lengths { min, max } = self.lengths;
        min <= max && (min > 0 || self.perl.has_around)
    }

    /// How far before a position look-behind can read, if the patterns have any.
    pub(crate) fn extent_behind(&self) -> Option<Extent> {
        let mut bodies = Vec::new();
        for tree in self.trees().filter(|_| self.perl.has_around)? {
            tree.walk_with_arounds(&mut |node| match node {
                Ast::Around(own) if own.direction == Direction::Behind => {
                    bodies.push(own.body.clone());
                }
                _ => {}
            });
        }
        // Where one is inside another they add up, so they are all counted as one.
        (!bodies.is_empty()).then(|| Extent::of(&Ast::concat(bodies)))
    }

    /// Bounds of which one holds for each match, but for those of the patterns that have none.
    pub(crate) fn extents(&self) -> (Vec<Extent>, Vec<Ast>) {
        let Form::Trees(trees) = &self.form else {
            return (vec![Extent { looping: ByteSet::EMPTY, others: self.lengths().max }], vec![]);
        };
        let (mut most_others, mut boundless) = (HashMap::<ByteSet, usize>::new(), Vec::new());
        let mut pending = Vec::from_iter(trees);
        while let Some(tree) = pending.pop() {
            match Extent::of(tree) {
                Extent { looping: ByteSet::ALL, .. }
                    if let Ast::Union(parts) = tree.ungrouped() =>
                {
                    pending.extend(parts);
                }
                Extent { looping: ByteSet::ALL, .. } => boundless.push(tree.clone()),
                Extent { looping, others } => {
                    let most = most_others.entry(looping).or_default();
                    *most = others.max(*most);
                }
            }
        }
        let extents = most_others.into_iter().map(|(looping, others)| Extent { looping, others });
        (extents.collect(), boundless)
    }

    /// Some of the patterns, numbered from 0. One pattern alone has its groups.
    pub(crate) fn subset(&self, members: &[PatternId]) -> Patterns {
        let sources: Arc<[String]> =
            members.iter().map(|member| self.sources[member.index()].clone()).collect();
        let form = match Words::read(&sources, &self.options) {
            Some(words) => Form::Words(words),
            None => Form::Trees(members.iter().map(|&one| self.ast(one).into_owned()).collect()),
        };
        let groups = match members {
            [only] => self.groups_of_each.get(only.index()).cloned().map(Arc::new),
            _ => None,
        };
        Patterns::of(sources, &self.options, form, groups.unwrap_or_default())
    }

    /// The most bytes of text in which the patterns match just where they would
    /// [without long counts](Self::without_long_counts), if they have any.
    pub(crate) fn length_within_counts(&self) -> Option<usize> {
        self.trees()?.iter().filter_map(Ast::length_within_counts).min()
    }

    pub(crate) fn without_long_counts(&self) -> Patterns {
        let mut trees = self.asts().into_owned();
        trees.iter_mut().for_each(Ast::drop_long_counts);
        Patterns::of(Arc::clone(&self.sources), &self.options, Form::Trees(trees), Arc::default())
    }

    /// Patterns without assertions that match within each haystack in which these match.
    #[inline]
    pub(crate) fn relaxed(&self) -> Patterns {
        let options = Options { whole_words: false, whole_lines: false, ..self.options.clone() };
        let relax = |tree: &Ast| tree.relaxed().trimmed();
        let form = match self.words().and_then(|_| Words::read(&self.sources, &options)) {
            Some(words) => Form::Words(words),
            None => Form::Trees(self.with_leading_text().0.iter().map(relax).collect()),
        };
        Patterns::of(Arc::clone(&self.sources), &options, form, Arc::default())
    }

    /// Patterns with the same matches in haystacks that are joined by a separator, which is their line
    /// terminator. `None` if the assertions leave no byte that could be one.
    #[inline]
    pub(crate) fn separated(&self) -> Option<Patterns> {
        let mut looks = Vec::from_iter(self.options.edges().map(|edges| edges.0));
        for tree in self.trees().unwrap_or_default() {
            tree.walk_with_arounds(&mut |node| {
                if let Ast::Assert(look) = node {
                    looks.push(*look);
                }
            });
        }
        let has_any = |wanted: [Look; 2]| looks.iter().any(|look| wanted.contains(look));
        // Text has line breaks far more often than it has NUL.
        let line_terminator =
            match has_any([Look::LineStart, Look::LineEnd]) || self.options.within_lines {
                true => self.options.line_terminator,
                false => 0,
            };
        let is_like_an_end = line_terminator.is_ascii() && !ByteSet::WORD.contains(line_terminator);
        if !is_like_an_end || has_any([Look::CrlfLineStart, Look::CrlfLineEnd]) {
            return None;
        }
        let options = Options { line_terminator, within_lines: true, ..self.options.clone() };
        let form = match self.trees() {
            Some(trees) => {
                Form::Trees(trees.iter().map(|own| own.between(line_terminator)).collect())
            }
            None => Form::Words(Words::read(&self.sources, &options)?),
        };
        Some(Patterns::of(Arc::clone(&self.sources), &options, form, Arc::default()))
    }

    /// Whether the [relaxed](Self::relaxed) patterns may match in other haystacks too.
    #[inline]
    pub(crate) fn has_assertions(&self) -> bool {
        match &self.form {
            Form::Words(words) => words.edges() != Default::default(),
            Form::Trees(trees) => trees.iter().any(Ast::has_assertions),
        }
    }

    /// Whether a tree asserts something about Unicode's word characters.
    pub(crate) fn has_unicode_boundaries(&self) -> bool {
        let mut looks = LookSet::default();
        for tree in self.trees().unwrap_or_default() {
            tree.walk(&mut |node| {
                if let Ast::Assert(look) = node {
                    looks = looks.with(*look);
                }
            });
        }
        let (left, right) = looks.reads();
        left.with(right).has(Side::WORD)
    }

    /// The trees, unless the patterns are plain words and have none yet.
    pub(crate) fn trees(&self) -> Option<&[Ast]> {
        match &self.form {
            Form::Trees(trees) => Some(trees),
            Form::Words(_) => None,
        }
    }

    /// The length of all patterns as they were written, by which costs are guessed.
    pub(crate) fn source_len(&self) -> usize {
        self.source_len
    }
}

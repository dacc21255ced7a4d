//! GNU grep's `--include`, `--exclude` and `--exclude-dir`.

use std::path::Path;

use clap::{Arg, ArgAction, ArgMatches, Command};
use globset::{GlobBuilder, GlobSet, GlobSetBuilder};

/// The `--include` and `--exclude` flags in the order typed, which derived parsers would lose.
#[derive(Default)]
pub struct NameRules(Vec<Rule>);

struct Rule {
    glob: String,
    includes: bool,
}

impl clap::Args for NameRules {
    fn augment_args(command: Command) -> Command {
        let flag = |name| Arg::new(name).long(name).value_name("GLOB").action(ArgAction::Append);
        command
            .arg(flag("include").help("Search only files whose name matches this glob"))
            .arg(flag("exclude").help("Skip files whose name matches this glob"))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl clap::FromArgMatches for NameRules {
    fn from_arg_matches(matches: &ArgMatches) -> Result<NameRules, clap::Error> {
        let mut rules = Vec::new();
        for (name, includes) in [("include", true), ("exclude", false)] {
            let places = matches.indices_of(name).into_iter().flatten();
            let globs = matches.get_many::<String>(name).into_iter().flatten();
            rules.extend(places.zip(globs.cloned().map(|glob| Rule { glob, includes })));
        }
        rules.sort_by_key(|(place, _)| *place);
        Ok(NameRules(rules.into_iter().map(|(_, rule)| rule).collect()))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        self.0.extend(Self::from_arg_matches(matches)?.0);
        Ok(())
    }
}

/// Decides by name which files and folders are searched.
pub struct NameFilter {
    files: GlobSet,
    /// For each glob of `files`, whether it came from `--include`.
    includes: Vec<bool>,
    folders: GlobSet,
}

impl NameFilter {
    /// Returns `None` if there are no rules.
    pub fn new(rules: &NameRules, folders: &[String]) -> anyhow::Result<Option<NameFilter>> {
        if rules.0.is_empty() && folders.is_empty() {
            return Ok(None);
        }
        Ok(Some(NameFilter {
            files: compile(rules.0.iter().map(|rule| rule.glob.as_str()))?,
            includes: rules.0.iter().map(|rule| rule.includes).collect(),
            folders: compile(folders.iter().map(|glob| glob.trim_end_matches('/')))?,
        }))
    }

    /// Whether to search `path`. A glob may match any run of its last components.
    pub fn admits(&self, path: &Path, is_folder: bool) -> bool {
        let mut suffixes = std::iter::successors(Some(path), |path| {
            let mut components = path.components();
            components.next();
            Some(components.as_path()).filter(|rest| !rest.as_os_str().is_empty())
        });
        if is_folder {
            return !suffixes.any(|suffix| self.folders.is_match(suffix));
        }
        // The last rule that matches wins; with none, a leading `--include` shuts the file out.
        match suffixes.flat_map(|suffix| self.files.matches(suffix)).max() {
            Some(rule) => self.includes[rule],
            None => self.includes.first() != Some(&true),
        }
    }
}

fn compile<'a>(globs: impl Iterator<Item = &'a str>) -> Result<GlobSet, globset::Error> {
    let mut set = GlobSetBuilder::new();
    for glob in globs {
        set.add(GlobBuilder::new(glob).allow_unclosed_class(true).build()?);
    }
    set.build()
}

//! Turning operands into the files to search, by the rules of ignore files, globs and types.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Context;
use ignore::overrides::{Override, OverrideBuilder};
use ignore::types::{Types, TypesBuilder};
use ignore::{DirEntry, WalkBuilder};
use same_file::Handle;

use super::args::{SortKey, WalkArgs};
use super::input::Target;
use super::names::NameFilter;

/// A path on the command line, or what stands in for one.
pub enum Operand {
    Stdin,
    Path(PathBuf),
    /// Unlike `.`, it does not appear in the names of its files.
    CurrentFolder,
}

/// What a walk comes upon.
pub enum Find {
    Target(Target),
    /// Something that could not be searched.
    Failure(String),
    /// A bad line in an ignore file.
    Warning(String),
}

pub struct Walker<'a> {
    args: &'a WalkArgs,
    globs: Override,
    types: Option<Types>,
    names: Option<Arc<NameFilter>>,
    /// Standard output, if it is a regular file that would feed on itself when searched.
    output_file: Option<Handle>,
}

impl Operand {
    pub fn folder(&self) -> Option<&Path> {
        match self {
            Operand::Path(path) if path.is_dir() => Some(path),
            Operand::CurrentFolder => Some(Path::new("./")),
            _ => None,
        }
    }
}

impl<'a> Walker<'a> {
    /// `copies_lines` tells whether the output can hold more lines to match.
    pub fn new(args: &'a WalkArgs, copies_lines: bool) -> anyhow::Result<Walker<'a>> {
        let mut globs = Override::empty();
        if !args.glob.is_empty() {
            let mut builder = OverrideBuilder::new(std::env::current_dir()?);
            for glob in &args.glob {
                builder.add(glob)?;
            }
            globs = builder.build()?;
        }
        // Even an empty `Types` counts the cores, which would slow the start of every search.
        let mut types = None;
        if !args.types.is_empty() || !args.type_not.is_empty() {
            let mut builder = TypesBuilder::new();
            builder.add_defaults();
            for name in &args.types {
                builder.select(name);
            }
            for name in &args.type_not {
                builder.negate(name);
            }
            types = Some(builder.build().context("see --type-list for the known types")?);
        }
        let names = NameFilter::new(&args.names, &args.exclude_dir)?.map(Arc::new);
        let is_file = |handle: &Handle| handle.as_file().metadata().is_ok_and(|it| it.is_file());
        let output_file = copies_lines.then(Handle::stdout).and_then(Result::ok).filter(is_file);
        Ok(Walker { args, globs, types, names, output_file })
    }

    pub fn sorts(&self) -> bool {
        self.args.sort == SortKey::Path
    }

    /// All that `operand` stands for, one by one.
    pub fn expand(&self, operand: &'a Operand) -> Box<dyn Iterator<Item = Find> + Send + 'a> {
        let path = match operand {
            Operand::Stdin => {
                let find = self.unless_output(Target::Stdin, "(standard input)", Handle::stdin);
                return Box::new(std::iter::once(find));
            }
            Operand::Path(path) => path,
            Operand::CurrentFolder => Path::new("./"),
        };
        let find = match fs::metadata(path) {
            Err(error) => Some(Find::Failure(format!("{}: {error}", path.display()))),
            Ok(about) if !self.admits(operand, about.is_dir()) => None,
            Ok(about) if about.is_dir() => {
                let entries = self.builder(path).build();
                return Box::new(entries.filter_map(|entry| classify(entry, operand)));
            }
            Ok(about) => {
                let is_live = !about.is_file() || about.len() == 0;
                let target = Target::Named { path: path.to_owned(), is_live };
                Some(match about.is_file() {
                    true => self.unless_output(target, path.display(), || Handle::from_path(path)),
                    false => Find::Target(target),
                })
            }
        };
        Box::new(find.into_iter())
    }

    /// Whether the name rules, which alone apply to operands, let `operand` be searched.
    pub fn admits(&self, operand: &Operand, is_folder: bool) -> bool {
        match (operand, &self.names) {
            (Operand::Path(path), Some(names)) => names.admits(path, is_folder),
            _ => true,
        }
    }

    pub fn builder(&self, folder: &Path) -> WalkBuilder {
        let args = self.args;
        let mut builder = WalkBuilder::new(folder);
        builder
            .standard_filters(!args.no_ignore)
            .hidden(!args.hidden)
            .follow_links(args.follow || args.dereference_recursive)
            .overrides(self.globs.clone())
            .skip_stdout(self.output_file.is_some());
        if let Some(types) = &self.types {
            builder.types(types.clone());
        }
        if !args.no_ignore {
            builder.add_custom_ignore_filename(".rgignore");
        }
        if self.sorts() {
            builder.sort_by_file_name(Ord::cmp);
        }
        if let Some(names) = self.names.clone() {
            builder.filter_entry(move |entry| {
                let is_folder = entry.file_type().is_some_and(|kind| kind.is_dir());
                entry.depth() == 0 || names.admits(Path::new(entry.file_name()), is_folder)
            });
        }
        builder
    }

    fn unless_output(
        &self,
        target: Target,
        name: impl std::fmt::Display,
        open: impl FnOnce() -> std::io::Result<Handle>,
    ) -> Find {
        match &self.output_file {
            Some(output) if open().is_ok_and(|input| input == *output) => {
                Find::Failure(format!("{name}: input file is also the output"))
            }
            _ => Find::Target(target),
        }
    }
}

/// What an entry of the walk of `root` calls for. Folders, links and devices call for nothing.
pub fn classify(entry: Result<DirEntry, ignore::Error>, root: &Operand) -> Option<Find> {
    let entry = match entry {
        Ok(entry) => entry,
        Err(error) if is_about_rules(&error) => return Some(Find::Warning(error.to_string())),
        Err(error) => return Some(Find::Failure(error.to_string())),
    };
    if let Some(error) = entry.error() {
        return Some(Find::Warning(error.to_string()));
    }
    if !entry.file_type()?.is_file() {
        return None;
    }
    let path = match (root, entry.path().strip_prefix("./")) {
        (Operand::CurrentFolder, Ok(relative)) => relative.to_owned(),
        _ => entry.into_path(),
    };
    Some(Find::Target(Target::Found(path)))
}

fn is_about_rules(error: &ignore::Error) -> bool {
    match error {
        ignore::Error::WithPath { err, .. } => is_about_rules(err),
        _ => matches!(error, ignore::Error::Partial(_) | ignore::Error::WithLineNumber { .. }),
    }
}

/// The text of `--type-list`.
pub fn describe_types() -> String {
    let types = TypesBuilder::new().add_defaults().definitions();
    types.iter().map(|kind| format!("{}: {}\n", kind.name(), kind.globs().join(", "))).collect()
}

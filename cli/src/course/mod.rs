//! The subcommands about regular languages. docs/course.md is their manual.

mod accepts;
mod combine;
mod decide;
mod files;
mod lex;
mod limits;
mod operand;
mod output;
mod rewrite;
pub mod route;
mod show;

use std::io::Write;

use anyhow::{Context, Result};
use nerode::language::{Limits, Nfa};

use crate::Status;
use limits::LimitFlags;

/// A subcommand's own arguments, and the limits that all of them take.
#[derive(clap::Args)]
pub struct Limited<A: clap::Args> {
    #[command(flatten)]
    args: A,
    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(clap::Subcommand)]
pub enum Command {
    /// Tell whether two languages are equal, or give a word that only one holds
    Equiv(Limited<operand::Two>),
    /// Tell whether B holds every word of A, or give one that it lacks
    Subset(Limited<operand::Two>),
    /// Tell whether two languages share a word, and give the first
    Overlap(Limited<operand::Two>),
    /// Decide an algebraic law, such as 'L(M + N) = LM + LN'
    Law(Limited<decide::LawArgs>),
    /// Tell whether a language holds some words, and trace the runs
    Accepts(Limited<accepts::Args>),
    /// Print or draw a syntax tree, an NFA, a DFA or the minimal DFA
    Show(Limited<show::Args>),
    /// Turn an automaton into an expression
    ToRegex(Limited<rewrite::ToRegexArgs>),
    /// Shorten an expression by the algebraic laws
    Simplify(Limited<rewrite::SimplifyArgs>),
    /// Give the words of A or B
    Union(Limited<combine::Binary>),
    /// Give the words of both A and B
    Intersect(Limited<combine::Binary>),
    /// Give the words of A that are not in B
    Minus(Limited<combine::Binary>),
    /// Give the words that are not in A
    Complement(Limited<combine::ComplementArgs>),
    /// Give each word of A followed by each word of B
    Concat(Limited<combine::Binary>),
    /// Give any number of words of A in a row
    Star(Limited<combine::Unary>),
    /// Give the words of A, read backwards
    Reverse(Limited<combine::Unary>),
    /// Cut text into tokens by a file of rules
    Lex(Limited<lex::Args>),
}

impl Command {
    pub fn run(&self) -> Result<Status> {
        match self {
            Command::Equiv(command) => command.run(decide::equiv),
            Command::Subset(command) => command.run(decide::subset),
            Command::Overlap(command) => command.run(decide::overlap),
            Command::Law(command) => command.run(decide::law),
            Command::Accepts(command) => command.run(accepts::run),
            Command::Show(command) => command.run(show::run),
            Command::ToRegex(command) => command.run(rewrite::to_regex),
            Command::Simplify(command) => command.run(rewrite::simplify),
            Command::Union(command) => command.run(combine::binary(Nfa::union)),
            Command::Intersect(command) => command.run(combine::binary(Nfa::intersect)),
            Command::Minus(command) => command.run(combine::binary(Nfa::minus)),
            Command::Complement(command) => command.run(combine::complement),
            Command::Concat(command) => command.run(combine::binary(Nfa::concat)),
            Command::Star(command) => command.run(combine::unary(Nfa::star)),
            Command::Reverse(command) => command.run(combine::unary(Nfa::reverse)),
            Command::Lex(command) => command.run(lex::run),
        }
    }
}

/// What a subcommand does.
trait Action<A>: FnOnce(&A, &Limits, &mut dyn Write) -> Result<Status> + Send {}

impl<A, F: FnOnce(&A, &Limits, &mut dyn Write) -> Result<Status> + Send> Action<A> for F {}

impl<A: clap::Args + Sync> Limited<A> {
    /// Runs `action` on a stack that is deep enough for the limits.
    fn run(&self, action: impl Action<A>) -> Result<Status> {
        let work = || crate::printing(|out| action(&self.args, &self.limits.limits(), out));
        std::thread::scope(|scope| {
            let thread = std::thread::Builder::new().stack_size(self.limits.stack_size());
            let thread = thread
                .spawn_scoped(scope, work)
                .context("no room for a stack of this --max-depth")?;
            thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
                .map_err(limits::name_flag)
        })
    }
}

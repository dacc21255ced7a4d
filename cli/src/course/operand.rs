//! Operands: a Unix pattern, an expression in textbook notation, or `@FILE`.

use std::path::Path;

use anyhow::{Context, Result, bail};
use nerode::language::{Expression, Limits, Nfa, Notation};

use super::files;

#[derive(clap::Args)]
pub struct NotationFlags {
    /// Read and write the course's notation, in which + is union
    #[arg(short, long)]
    textbook: bool,
    /// Let this letter stand for the empty word; implies --textbook
    #[arg(long, value_name = "LETTER")]
    epsilon: Option<char>,
}

impl NotationFlags {
    pub fn epsilon(&self) -> char {
        self.epsilon.unwrap_or('ε')
    }

    pub fn is_textbook(&self) -> bool {
        self.textbook || self.epsilon.is_some()
    }

    pub fn notation(&self) -> Notation {
        if self.is_textbook() {
            Notation::Textbook { epsilon: self.epsilon() }
        } else {
            Notation::Unix
        }
    }

    fn read(&self, operand: &str, limits: &Limits) -> Result<Operand> {
        let Some(path) = operand.strip_prefix('@').map(Path::new) else {
            return Ok(Operand::Expression(Expression::parse(operand, self.notation(), limits)?));
        };
        if path == "" {
            bail!(r"a file's name must follow `@`; the symbol is `\@`");
        }
        let text = files::read_definition(path, limits)?;
        let is_xml =
            ["<?xml", "<!", "<structure"].iter().any(|tag| text.trim_start().starts_with(tag));
        let nfa =
            match is_xml || path.extension().is_some_and(|end| end.eq_ignore_ascii_case("jff")) {
                true => Nfa::from_jflap(&text, limits),
                false => Nfa::from_text(&text, self.epsilon(), limits),
            };
        Ok(Operand::Automaton(nfa.with_context(|| files::name(path))?))
    }
}

pub enum Operand {
    Expression(Expression),
    Automaton(Nfa),
}

impl Operand {
    pub fn into_nfa(self, limits: &Limits) -> Result<Nfa> {
        match self {
            Operand::Expression(expression) => Ok(expression.to_nfa(limits)?),
            Operand::Automaton(nfa) => Ok(nfa),
        }
    }
}

#[derive(clap::Args)]
pub struct One {
    /// An expression, or @FILE for an automaton (.fa or .jff)
    #[arg(value_name = "A")]
    operand: String,
    #[command(flatten)]
    pub notation: NotationFlags,
}

impl One {
    pub fn read(&self, limits: &Limits) -> Result<Operand> {
        self.notation.read(&self.operand, limits)
    }
}

#[derive(clap::Args)]
pub struct Two {
    /// The left operand: an expression, or @FILE for an automaton (.fa or .jff)
    #[arg(value_name = "A")]
    left: String,
    /// The right operand
    #[arg(value_name = "B")]
    right: String,
    #[command(flatten)]
    pub notation: NotationFlags,
}

impl Two {
    pub fn read(&self, limits: &Limits) -> Result<(Nfa, Nfa)> {
        let nfa = |operand| self.notation.read(operand, limits)?.into_nfa(limits);
        Ok((nfa(&self.left).context("left operand")?, nfa(&self.right).context("right operand")?))
    }
}

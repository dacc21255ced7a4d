//! A compiled list of patterns.

use std::sync::{Arc, OnceLock};

use super::automata::Blueprints;
use super::cache::Caches;
use super::class_run::ClassRun;

use super::filtering::SharedFilter;
use super::horizon::Horizon;
use super::plan::Plan;

use crate::filter::{Literal, Screen};
use crate::syntax::{BuildError, Groups, Options, Patterns};
use crate::tuning::{Tuning, Usage};

#[derive(Clone, Debug)]
pub(crate) struct Config {
    pub(crate) syntax: Options,
    /// Roughly the most bytes that each lazy DFA may take.
    pub(crate) cache_limit: usize,
    pub(crate) tuning: Tuning,
}

impl Default for Config {
    fn default() -> Config {
        Config { syntax: Options::default(), cache_limit: 16 << 20, tuning: Tuning::default() }
    }
}

/// Building one only parses. Automata and filters are made when searches need them.
#[derive(Debug)]
pub(crate) struct Engine {
    pub(super) patterns: Patterns,
    pub(super) plan: Plan,
    pub(super) tuning: Tuning,
    pub(super) cache_limit: usize,
    pub(super) blueprints: Blueprints,
    pub(super) filter: SharedFilter,
    /// Whether the patterns are one plain word, whose single searches need no cache.
    pub(super) is_literal: bool,
    pub(super) literal: OnceLock<Option<Box<Literal>>>,
    pub(super) screen: OnceLock<Box<Screen>>,
    pub(super) class_run: OnceLock<Box<ClassRun>>,
    pub(super) horizon: OnceLock<Horizon>,
    pub(super) caches: Caches,
}

impl Engine {
    pub(crate) fn new(patterns: Arc<[String]>, config: &Config) -> Result<Engine, BuildError> {
        Ok(Engine::of(Patterns::new(patterns, &config.syntax)?, config.cache_limit, config.tuning))
    }

    pub(super) fn of(patterns: Patterns, cache_limit: usize, tuning: Tuning) -> Engine {
        Engine {
            plan: Plan::new(&patterns, tuning),
            is_literal: Literal::word(&patterns, &tuning).is_some(),
            literal: OnceLock::new(),
            patterns,
            tuning,
            cache_limit,
            blueprints: Blueprints::default(),
            filter: SharedFilter::default(),
            screen: OnceLock::new(),
            class_run: OnceLock::new(),
            horizon: OnceLock::new(),
            caches: Caches::default(),
        }
    }

    pub(crate) fn patterns(&self) -> &[String] {
        self.patterns.sources()
    }

    #[inline]
    pub(crate) fn groups(&self) -> &Arc<Groups> {
        self.patterns.groups()
    }

    pub(crate) fn usage(&self) -> Usage {
        self.caches.with(|cache| cache.total_usage())
    }
}

//! Every route from an expression to a recognizer. Each counts the lines that it accepts.

use std::rc::Rc;

use anyhow::anyhow;
use nerode::language::{Expression, Limits, Notation};
use nerode::strategy::{Construction, Recognizer, Route};
use nerode_harness::study::{Automaton, Role, Size, Strategy};

/// Parsing is common to all routes, and is not timed.
pub fn all(pattern: &str, limits: Limits) -> Vec<Strategy<'static>> {
    let expression = Rc::new(Expression::parse(pattern, Notation::Unix, &limits));
    let strategy = |route: Route| {
        let expression = Rc::clone(&expression);
        Strategy {
            name: route.to_string(),
            role: match route {
                Route::Lazy(Construction::Thompson) => Role::Lazy,
                Route::Subset(..) | Route::Derivatives(_) => Role::Eager,
                _ => Role::Other,
            },
            build: Box::new(move || {
                let expression = (*expression).as_ref().map_err(|error| anyhow!("{error}"))?;
                Ok(Box::new(Lines(route.build(expression, &limits)?)))
            }),
        }
    };
    Route::all().into_iter().map(strategy).collect()
}

struct Lines(Recognizer);

impl Automaton for Lines {
    fn run(&mut self, text: &str) -> u64 {
        text.lines().filter(|line| self.0.accepts(line)).count() as u64
    }

    fn size(&self) -> Option<Size> {
        Some(Size {
            states: self.0.states(),
            transitions: Some(self.0.transitions()),
            memory: Some(self.0.memory()),
        })
    }
}

//! Tests of the logic by itself, with no search for counterexamples to fall back on.

mod claims;
mod inferences;
mod limits;
mod model;

use std::sync::Arc;

use crate::base::host::System;
use crate::base::source::Source;
use crate::check::{Checker, Scope};
use crate::explain;
use crate::prove::refute::Conjecture;
use crate::syntax::definition::Definition;

fn load(text: &str) -> Scope {
    let Ok(definition) = Definition::load(Source::new("test.lang", text), None, &System, explain::misread) else {
        panic!("cannot load {text}")
    };
    Scope::new(&Checker::new(), Arc::new(definition))
}

fn sample() -> Scope {
    load(include_str!("sample.lang"))
}

fn awkward() -> Scope {
    load(include_str!("awkward.lang"))
}

fn read(scope: &mut Scope, formula: &str) -> Conjecture {
    let source = Source::new("formula", formula);
    let conjecture = scope.conjecture(&source, source.span(source.text()));
    conjecture.unwrap_or_else(|fault| panic!("cannot read {formula}: {}", fault.message))
}

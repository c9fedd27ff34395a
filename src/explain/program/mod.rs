//! Why a program, a lemma or a function is rejected, and the warnings about one that is not.

mod diagnose;
mod evidence;
mod explainer;
mod functions;
mod hints;
mod items;
mod quantifiers;
mod simplify;
mod undecided;
mod vacuous;

pub use self::explainer::ProgramExplainer;

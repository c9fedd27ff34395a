//! Why a program, a lemma or a function is rejected, and the warnings about one that is not.

mod diagnose;
mod evidence;
mod explainer;
mod functions;
mod hints;
mod items;
mod quantifiers;
mod undecided;
mod simplify;
mod vacuous;

pub use self::explainer::ProgramExplainer;

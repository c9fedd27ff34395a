//! What the messages about assertions are made with.

use std::ops::{Deref, DerefMut};

use crate::prove::hoare::Verifier;

/// Takes over the verifier of an item, which knows the types of its names.
pub struct ProgramExplainer<'a>(pub Verifier<'a>);

impl<'a> Deref for ProgramExplainer<'a> {
    type Target = Verifier<'a>;

    fn deref(&self) -> &Verifier<'a> {
        &self.0
    }
}

impl DerefMut for ProgramExplainer<'_> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

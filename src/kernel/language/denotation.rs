//! What a definition may say that an operator means in an assertion.

/// The name of a meaning, and the usual shape of an alternative that has it. `_` is a hole.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Denotation {
    pub name: &'static str,
    /// Empty for an operator that means nothing to the solver, however it is spelt.
    pub shape: &'static str,
}

const ALL: [(&str, &str); 26] = [
    ("sum", "_ + _"),
    ("difference", "_ - _"),
    ("negation", "- _"),
    ("power", "_ ^ _"),
    ("product", "_ * _"),
    ("quotient", "_ / _"),
    ("remainder", "_ % _"),
    ("equal", "_ = _"),
    ("unequal", "_ ≠ _"),
    ("less", "_ < _"),
    ("greater", "_ > _"),
    ("atmost", "_ ≤ _"),
    ("atleast", "_ ≥ _"),
    ("not", "¬ _"),
    ("conjunction", "_ ∧ _"),
    ("disjunction", "_ ∨ _"),
    ("implication", "_ ⇒ _"),
    ("equivalence", "_ ⇔ _"),
    ("forall", "∀ _ . _"),
    ("exists", "∃ _ . _"),
    ("choice", "if _ then _ else _"),
    ("cell", "_ [ _ ]"),
    ("update", "_ [ _ ↦ _ ]"),
    ("length", "length ( _ )"),
    ("call", "_ ( _ )"),
    ("nothing", ""),
];

impl Denotation {
    pub fn all() -> impl Iterator<Item = Denotation> {
        ALL.into_iter().map(|(name, shape)| Denotation { name, shape })
    }

    pub fn operands(self) -> usize {
        self.shape.matches('_').count()
    }

    /// Whether its first operand is a name that is bound in its second.
    pub fn binds(self) -> bool {
        self.shape.contains('.')
    }
}

//! What a pattern leaves implicit. Each such part becomes a new metavariable, and one of these says what it is.

use crate::kernel::language::Condition;
use crate::kernel::term::{Sort, Term, Terms};

/// The indexes that pick one element of a row, as in `l_j`.
pub const PICKING: [&str; 2] = ["i", "j"];

#[derive(Clone)]
pub enum Implied {
    /// A substitution, an update, a look-up or a call.
    Condition(Condition),
    /// `whole` is `context[filling]`.
    Plug {
        whole: Term,
        context: Term,
        filling: Term,
    },
    /// `whole` is the elements of `first` and then those of `rest`.
    Append {
        whole: Term,
        first: Term,
        rest: Term,
        sort: Sort,
    },
    Row(Row),
}

/// One `…`, and what it repeats.
#[derive(Clone)]
pub struct Row {
    pub indexes: Indexes,
    pub repeated: Repeated,
    /// What each repetition leaves implicit.
    pub inner: Vec<Implied>,
}

/// The indexes in `l_1 = t_1, …, l_k = t_k`.
#[derive(Clone)]
pub struct Indexes {
    /// `k`. The rows that end at one index have one length.
    pub last: String,
    /// Each indexed metavariable, as the text before its index and the text after.
    pub families: Vec<(String, String)>,
    /// `1`
    pub first: String,
    /// Whether an index of [`PICKING`] picks one of its elements.
    pub may_pick: bool,
}

#[derive(Clone, Copy)]
pub enum Repeated {
    /// `whole` is built up from `empty`, where each repetition makes `next` of `previous`.
    Column {
        whole: Term,
        empty: Term,
        previous: Term,
        next: Term,
    },
    Premise(Term),
    /// Only the conditions in [`Row::inner`].
    Condition,
}

impl Implied {
    /// Its metavariables, unless it is an ellipsis.
    pub fn outside(&self, terms: &Terms) -> Vec<usize> {
        match *self {
            Implied::Condition(ref condition) => condition.test.variables(terms),
            Implied::Plug { context: a, filling: b, .. } | Implied::Append { first: a, rest: b, .. } => {
                terms.variables(a).chain(terms.variables(b)).collect()
            }
            Implied::Row(_) => Vec::new(),
        }
    }
}

impl Indexes {
    /// The name of each family's metavariable at this index.
    pub fn names(&self, index: &str) -> impl Iterator<Item = String> {
        self.families.iter().map(move |(before, after)| format!("{before}{index}{after}"))
    }
}

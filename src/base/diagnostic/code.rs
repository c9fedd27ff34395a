//! The stable name of each kind of diagnostic.

macro_rules! codes {
    ($($variant:ident = $name:literal,)*) => {
        /// A kind of diagnostic. A released name is never removed or given another meaning.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Code {
            $($variant,)*
        }

        impl Code {
            #[cfg(test)]
            pub const ALL: &[Code] = &[$(Code::$variant,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Code::$variant => $name,)*
                }
            }
        }
    };
}

codes! {
    // Files
    Unreadable = "unreadable",
    NotText = "not-text",
    Limit = "limit",
    NothingToCheck = "nothing-to-check",
    UnknownLanguage = "unknown-language",
    UsedFile = "used-file",
    // Text
    Syntax = "syntax",
    Ambiguous = "ambiguous",
    Layout = "layout",
    Indentation = "misleading-indentation",
    Duplicate = "duplicate",
    // Steps
    UnknownRule = "unknown-rule",
    WrongRule = "wrong-rule",
    WrongResult = "wrong-result",
    WrongPremise = "wrong-premise",
    MissingPremise = "missing-premise",
    ExtraPremise = "extra-premise",
    SideCondition = "side-condition",
    Arbitrary = "arbitrary",
    Citation = "citation",
    Hole = "hole",
    Undecided = "undecided",
    // Theorems
    Counterexample = "counterexample",
    DoesNotFollow = "does-not-follow",
    MissingCase = "missing-case",
    Induction = "induction",
    // Search and traces
    NoDerivation = "no-derivation",
    WrongTransition = "wrong-transition",
    FalseClaim = "false-claim",
    Declaration = "declaration",
    // Assertions and annotated programs
    FalseImplication = "false-implication",
    Postcondition = "postcondition",
    Invariant = "invariant",
    Variant = "variant",
    Assertion = "assertion",
    Annotation = "annotation",
    Unsatisfiable = "unsatisfiable",
    Termination = "termination",
    UnknownFunction = "unknown-function",
    Type = "type",
    // Grading
    Assignment = "assignment",
    WrongGoal = "wrong-goal",
    NotAllowed = "not-allowed",
    NoAnswer = "no-answer",
    // Language definitions
    DefinitionSyntax = "definition-syntax",
    DefinitionName = "definition-name",
    DefinitionGrammar = "definition-grammar",
    DefinitionCondition = "definition-condition",
    DefinitionExtends = "definition-extends",
    DefinitionRemoval = "definition-removal",
    DefinitionBinder = "definition-binder",
}

//! The wording of what goes wrong in a theorem's proof.

mod print;

pub use self::print::Writer;
use crate::base::diagnostic::{Code, Fault, listed, quoted};
use crate::base::source::Span;
use crate::prove::reason::Limit;

/// The most facts that a message lists.
const FACTS: usize = 12;

/// What has been found out about a formula that does not follow. Each formula and term is in its written form.
#[derive(Default)]
pub struct Findings {
    /// The part of it that fails, if that is not all that the line says.
    pub part: Option<String>,
    /// Whether it is what a block or a case had to show.
    pub is_goal: bool,
    pub reasons: Vec<String>,
    /// A hypothesis of the cited rule or theorem that is not known.
    pub unmet: Option<String>,
    /// The subject of the induction and the things that are smaller, if only size keeps the hypothesis from applying.
    pub not_smaller: Option<(String, Vec<String>)>,
    /// What the cited theorem or hypothesis says, if no instance of it fits.
    pub cited: Vec<String>,
    /// Whether it is a run, and the cited rules conclude single steps.
    pub needs_run: bool,
    /// Another reason by which it follows.
    pub instead: Option<String>,
    /// Values that meet all that is known, and make it false.
    pub values: Vec<(String, String)>,
}

pub fn does_not_follow(span: Span, findings: Findings) -> Fault {
    let Findings { part, is_goal, reasons, unmet, not_smaller, cited, needs_run, instead, values } = findings;
    let what = part.map_or("this".to_owned(), |part| format!("`{part}`"));
    let by = listed(&reasons.iter().map(|own| quoted(own)).collect::<Vec<_>>(), "and");
    let fault = match (not_smaller, reasons.is_empty()) {
        (Some((subject, smaller)), _) => {
            let smaller: Vec<String> = smaller.iter().take(FACTS).map(|own| format!("`{own}`")).collect();
            Fault::error(
                Code::Induction,
                span,
                format!("this uses {by} on something that is not smaller than `{subject}`"),
            )
            .hints((!smaller.is_empty()).then(|| format!("here it applies to {}", listed(&smaller, "and"))))
        }
        (None, true) if is_goal => Fault::error(Code::DoesNotFollow, span, format!("this has not yet shown {what}")),
        (None, true) => Fault::error(Code::DoesNotFollow, span, format!("{what} is not evident from what is known")),
        (None, false) => Fault::error(Code::DoesNotFollow, span, format!("{what} does not follow by {by}")),
    };
    let values: Vec<String> = values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
    fault
        .hints(unmet.map(|own| format!("that needs `{own}`, which is not known here")))
        .hints(needs_run.then(|| {
            "a rule concludes one step, and this is a run: prove a lemma for runs, by induction on the run".to_owned()
        }))
        .hints(cited)
        .hints(instead.map(|own| format!("it follows `by {own}`")))
        .hints(
            (!values.is_empty())
                .then(|| format!("all that is known holds, and it does not, for {}", values.join(", "))),
        )
}

pub fn renaming(lemma: &str) -> String {
    format!("the rule does not let its bound name be chosen here: prove a renaming lemma first, such as `{lemma}`")
}

pub fn undecided(span: Span, limit: Option<Limit>) -> Fault {
    let (message, help) = match limit {
        None => ("`auto` finds no proof of this", "write out the steps, or state a lemma first"),
        Some(Limit::Budget) => {
            ("the search for this step ran out of budget", "split it into smaller steps, or raise `--budget`")
        }
        Some(Limit::Arithmetic) => ("Z3 cannot decide the arithmetic of this step", "split it into smaller steps"),
    };
    Fault::warning(Code::Undecided, span, message).help(help)
}

pub fn hole(span: Span, known: &[String], goal: &str) -> Fault {
    let hidden = known.len().saturating_sub(FACTS);
    Fault::warning(Code::Hole, span, format!("`{goal}` is left to prove"))
        .hints((hidden > 0).then(|| format!("known: {hidden} earlier facts, and")))
        .hints(known[hidden..].iter().map(|own| format!("known: {own}")))
}

/// The cases as lines of a proof, each with this indentation.
pub fn case_lines(cases: &[String], indentation: &str) -> String {
    cases.iter().map(|own| format!("\n{indentation}case {own}   by ?")).collect()
}

pub fn missing_cases(span: Span, cases: &[String], is_hole: bool) -> Fault {
    let fault = match (cases, is_hole) {
        ([only], true) => Fault::warning(Code::Hole, span, format!("the case `{only}` is left to prove")),
        ([only], false) => Fault::error(Code::MissingCase, span, format!("the case `{only}` is missing")),
        (_, true) => Fault::warning(Code::Hole, span, format!("{} cases are left to prove", cases.len())),
        (_, false) => Fault::error(Code::MissingCase, span, format!("{} cases are missing", cases.len())),
    };
    if cases.len() == 1 { fault } else { fault.hints(cases.iter().map(|own| format!("case {own}"))) }
}

pub fn untranslatable(span: Span) -> Fault {
    Fault::warning(Code::Undecided, span, "a proof cannot speak of this formula")
        .help("its value may depend on how a phrase is spelt, as where a function takes a binder apart or a substitution enters a map or a set; or it is too large")
}

//! Why the definition of a function is refused.

use super::evidence::{advice, shown};
use super::explainer::ProgramExplainer;
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::solver::{Endless, Misuse, Refusal, Sort as Type};

impl ProgramExplainer<'_> {
    pub(super) fn refusal(&mut self, place: Span, body: Span, measure: Option<Span>, refusal: &Refusal) -> Fault {
        match refusal {
            Refusal::Misuse(misuse) => {
                let is_array = matches!(misuse, Misuse::Sort(_, Type::Int, Type::Array));
                let fault = self.misuse(body.to(measure.unwrap_or(body)), misuse.clone());
                fault.hints(is_array.then(|| "a parameter that is an array is written `a[]`".into()))
            }
            Refusal::Endless(why) => self.endless(place, measure, why),
            Refusal::Taken { built_in } => {
                let (name, how) = (
                    self.source.slice(place),
                    if *built_in { "is built in, the assignment or the language uses it" } else { "is defined above" },
                );
                Fault::error(Code::Duplicate, place, format!("`{name}` {how}, and this is another function"))
                    .help("give it another name, or leave it out")
            }
        }
    }

    fn endless(&mut self, place: Span, measure: Option<Span>, why: &Endless) -> Fault {
        let name = self.source.slice(place);
        let error = |message: String| Fault::error(Code::Termination, measure.unwrap_or(place), message);
        match why {
            Endless::NoMeasure(repair) => error(format!("`{name}` may call itself for ever"))
                .help(match repair {
 Some([written, better]) => format!("it must end for all integers, so stop at `{better}` rather than at `{written}`"),
 None => "it must end for all integers, the negative ones too".into(),
})
                .help("if it does end, write `decreases e` after it: a number that falls at each call and is not negative"),
            Endless::Circular => error(format!("the measure of `{name}` may not call `{name}`")),
            Endless::Rises(state) => {
                let values = self.values(state);
                let mut fault = error(format!("this measure does not show that `{name}` ends"))
                    .help(format!("for {} there is a call at which it is negative or does not fall", shown(&values)));
                fault.counterexample = Some(values);
                fault
            }
            Endless::Undecided(reason) => {
                error(format!("Z3 could not show that `{name}` ends")).help(advice(reason))
            }
        }
    }
}

//! The message for a phrase that the grammar allows and a restriction does not.

use super::Explainer;
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Span;
use crate::kernel::term::{Doubt, Sort};
use crate::kernel::{Bindings, Failure};
use crate::prove::search::Gap;

impl Explainer<'_> {
    /// The fault for the text at `span`, a phrase of this sort that the kernel could not vet.
    pub fn unvetted(&mut self, span: Span, sort: Sort, failure: Failure) -> Fault {
        let (restriction, phrase) = match failure {
            Failure::Forbidden { restriction, phrase } => (&self.language.restrictions[restriction], phrase),
            Failure::Doubt(Doubt::Arbitrary(part)) => return self.arbitrary(span, "whether this is allowed", part),
            failure => return self.undecided(span, "whether this is allowed", &Gap::Kernel(failure)),
        };
        let mut bindings = Bindings::new(restriction.variables.len());
        _ = bindings.bind(self.terms, restriction.pattern, phrase).and_then(|()| bindings.finish(self.terms));
        let failed = restriction.conditions.iter().find(|own| self.kernel().test(&own.test, &mut bindings).is_err());
        let reason = failed.map_or(String::new(), |condition| match &condition.message {
            Some(message) => format!(": {}", self.filled(message, &restriction.variables, &bindings)),
            None => format!(": `{}` needs `{}`", restriction.text, condition.text),
        });
        let text = self.source.slice(span);
        let place = self.reader().locate(text, sort).into_iter().find(|&(part, _)| part == phrase);
        let place = place.map_or(span, |(_, own)| Span { start: span.start + own.start, end: span.start + own.end });
        Fault::error(Code::Syntax, place, format!("{} is not allowed{reason}", self.quote(phrase)))
    }
}

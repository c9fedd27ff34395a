//! Lines of a trace that are not what they seem.

use super::explainer::Explainer;
use crate::base::diagnostic::{Code, Fault, listed, quoted};
use crate::base::source::Span;
use crate::kernel::language::Transition;
use crate::syntax::arrows;

impl Explainer<'_> {
    /// Text that is not a configuration may be a line that was meant to stand alone.
    pub fn with_trace_layout(&self, mut fault: Fault, span: Span) -> Fault {
        let (before, found) = self.source.slice(span).split_at(fault.span.start.saturating_sub(span.start) as usize);
        if before.is_empty() && found.starts_with(|c: char| c == '^' || c.is_numeric() && !c.is_ascii()) {
            fault.help = vec!["the number of steps is a numeral right after `^`, as in `->^2`".to_owned()];
            return fault;
        } else if !before.trim_end_matches([' ', '\t', '-', '=']).ends_with('\n') {
            return fault;
        } else if found.starts_with(['-', '=', '~', '>', '→', '⇒', '⇓', '⇝', '─']) {
            let line = self.source.slice(span)[before.rfind('\n').unwrap_or(0)..].split_whitespace().next();
            let arrow = self.source.span(line.unwrap_or(found));
            let message = format!("{} is not the arrow of a transition here", quoted(self.source.slice(arrow)));
            fault = Fault::error(Code::Syntax, arrow, message);
        }
        let language = self.language;
        let arrow =
            |own: &Transition| quoted(&arrows::written(&language.grammar, own, own.step, "LABEL", found.is_ascii()));
        let arrows: Vec<String> = language.transitions.iter().map(arrow).collect();
        fault.help(format!(
            "a transition starts with {}, and the last line may be `normal`, `stuck` or `loops`",
            listed(&arrows, "or")
        ))
    }
}

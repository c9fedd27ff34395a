//! The words after an assertion in a tableau. They name the rule by which it follows from the line above.

use super::program::{Command, Construct, Demand, PointId, Program};
use super::verifier::Verifier;
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::Span;
use crate::kernel::term::Term;
use crate::solver::{Decision, Operator};

impl Verifier<'_> {
    pub(super) fn wrong_justifications(&mut self, program: &Program) -> Vec<Fault> {
        let top = [&[Command::Assert(0)], &program.body[..], &[Command::Assert(program.postcondition())]].concat();
        let inner = program.constructs.iter().flat_map(|own| own.edges.iter().map(move |edge| (Some(own), &edge.body)));
        let mut faults = Vec::new();
        for (around, block) in inner.chain([(None, &top)]) {
            for (at, &command) in block.iter().enumerate() {
                if let Command::Assert(point) = command
                    && let Some(words) = program.points[point].clauses[0].justification
                {
                    faults.extend(self.justify(program, point, words, &block[..at], around).err());
                }
            }
        }
        faults
    }

    /// `above` has the lines of the assertion's block before it, and `around` is the command that the block is in.
    fn justify(
        &mut self,
        program: &Program,
        point: PointId,
        words: Span,
        above: &[Command],
        around: Option<&Construct>,
    ) -> Result<(), Fault> {
        let (language, text) = (self.language, self.source.slice(words));
        let name =
            if language.rules_named(text).is_empty() { text.split_whitespace().next().unwrap_or(text) } else { text };
        let rules = language.rules_named(name);
        let wrong = |message: String| Fault::error(Code::WrongRule, words, message);
        let named = |construct: &Construct| quoted(&language.rule(construct.rule).name);
        match (above, around) {
            ([], None) => Ok(()),
            _ if rules.is_empty() => {
                let known = language.figures.iter().flat_map(|figure| figure.aliases.iter().chain([&figure.name]));
                let fault = Fault::error(Code::UnknownRule, words, format!("there is no rule {}", quoted(name)));
                Err(fault.suggest(self.source.span(name), name, known.map(String::as_str)))
            }
            ([] | [.., Command::Assert(_)], _) if rules.iter().any(|&rule| self.is_structural(rule)) => Ok(()),
            ([], Some(construct)) if rules.contains(&construct.rule) => Ok(()),
            ([], Some(construct)) => {
                Err(wrong(format!("this line opens a premise of {}, not of {}", named(construct), quoted(name))))
            }
            ([.., Command::Assert(_)], _) => {
                Err(wrong(format!("there is no command above this line for {} to be about", quoted(name)))
                    .help("an assertion that follows from the one above it is `Implied`"))
            }
            (&[ref earlier @ .., Command::Construct(id)], _) => {
                let construct = &program.constructs[id];
                if !rules.contains(&construct.rule) {
                    return Err(wrong(format!(
                        "the command above this line needs {}, not {}",
                        named(construct),
                        quoted(name)
                    )));
                }
                let before = if let Some(&Command::Assert(before)) = earlier.last() {
                    program.points[before].assertion
                } else {
                    None
                };
                let misfit =
                    program.points[point].assertion.and_then(|after| self.misfit(program, construct, before, after));
                misfit.map_or(Ok(()), |message| {
                    let fault = Fault::error(
                        Code::WrongResult,
                        program.points[point].span,
                        format!("{} {message}", quoted(name)),
                    );
                    Err(fault
                        .label(words, "")
                        .help("write that as a line of its own, and mark the step between the two `Implied`"))
                })
            }
        }
    }

    /// What the rule has in place of one of the assertions around a command. An assignment needs the substitution
    /// itself before it, and a loop gives neither more nor less than its invariant and the reason that it ended.
    fn misfit(
        &mut self,
        program: &Program,
        construct: &Construct,
        before: Option<Term>,
        after: Term,
    ) -> Option<String> {
        if let (Demand::Arrive(_, store), []) = (&construct.entry, &construct.edges[..]) {
            let (needed, before) = (self.substitute(after, store), before?);
            let differs = self.terms.same(needed, before) == Ok(false) && !construct.chooses;
            return differs
                .then(|| format!("needs {} before the command, not {}", self.quote(needed), self.quote(before)));
        }
        let (label, store) = construct.exit.label.as_ref()?;
        let invariant = self.substitute(program.points[construct.point_of(*label)?].assertion?, store);
        let given = self.all([invariant].into_iter().chain(construct.exit.conditions.iter().copied()));
        let converse = self.make(Operator::Implies, &[after, given]);
        matches!(self.decide(converse), Ok(Decision::Refuted(_))).then(|| format!("gives {} here", self.quote(given)))
    }
}

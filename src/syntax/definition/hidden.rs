//! Turns what a rule leaves implicit into plain premises and conditions, so that the kernel needs nothing new.
//!
//! A filled context, a split list and an ellipsis each become a premise of a hidden judgement. It is
//! auxiliary, so search supplies it, and takes the premises that an ellipsis stands for from the step.

use indexmap::{IndexMap, IndexSet};

use super::Flaw;
use super::compiler::Compiler;
use super::contexts::ContextSort;
use super::figures::Drawing;
use super::implied::{Implied, PICKING, Repeated, Row};
use super::order::in_order;
use crate::base::diagnostic::Code;
use crate::kernel::language::{Class, Condition, Form, Hidden, Rule, Variable};
use crate::kernel::term::{Args, Ctor, Head, Sort, Term};

/// The rule that is being translated.
#[derive(Clone, Copy)]
pub struct Origin<'r, 'a> {
    pub drawing: &'r Drawing<'a>,
    pub variables: &'r [Variable],
    /// The metavariables that are written outside all ellipses.
    pub outside: &'r [usize],
}

/// Premises and conditions.
#[derive(Default)]
pub struct Explicit {
    pub premises: Vec<Term>,
    pub conditions: Vec<Condition>,
}

impl<'a> Compiler<'_, 'a> {
    pub fn make_explicit(&mut self, implied: Vec<Implied>, origin: Origin<'_, 'a>) -> Result<Explicit, Flaw<'a>> {
        let (mut explicit, mut rows) = (Explicit::default(), IndexMap::<String, Vec<Row>>::new());
        for part in implied {
            match part {
                Implied::Condition(condition) => explicit.conditions.push(condition),
                Implied::Plug { whole, context, filling } => {
                    explicit.premises.push(self.plug(self.sort_of(context), [whole, context, filling]));
                }
                Implied::Append { whole, first, rest, sort } => {
                    explicit.premises.push(self.append(sort, [whole, first, rest]))
                }
                Implied::Row(row) => rows.entry(row.indexes.last.clone()).or_default().push(row),
            }
        }
        let mut taken: Vec<String> = Vec::new();
        for rows in rows.into_values() {
            let own: IndexSet<String> = rows.iter().flat_map(|row| row.indexes.names(&row.indexes.first)).collect();
            if let Some(name) = own.iter().find(|name| taken.contains(name)) {
                let flaw = refusal(origin, format!("`{name}` is in two ellipses that end at different indexes"));
                return Err(flaw.help("for a longer and a shorter list, write the longer as two lists side by side"));
            }
            taken.extend(own);
            explicit.premises.push(self.rows(rows, origin)?);
        }
        Ok(explicit)
    }

    fn sort_of(&self, variable: Term) -> Sort {
        match self.language.terms.head(variable) {
            Head::Var(_, sort) => sort,
            _ => Sort::JUDGEMENT,
        }
    }

    fn is_nonempty(&self, sort: Sort) -> bool {
        matches!(self.language.grammar.sort(sort).classes[..], [Class::List { nonempty: true, .. }])
    }

    fn add_hidden(&mut self, kind: Hidden, arguments: Vec<(Sort, bool)>) -> Ctor {
        let (ctor, name, text) = (self.language.terms.new_ctor(), String::new(), String::new());
        let (declared, hidden, rules) = (None, Some(kind), Vec::new());
        self.language.forms.push(Form {
            name,
            ctor,
            arguments,
            auxiliary: true,
            declared,
            hidden,
            property: None,
            rules,
            text,
        });
        ctor
    }

    /// The rule is added after the figure that needs it, whose name it takes.
    fn add_hidden_rule(
        &mut self,
        premises: Vec<Term>,
        conclusion: Term,
        conditions: Vec<Condition>,
        variables: Vec<Variable>,
    ) {
        let figure = self.language.figures.len();
        self.hidden_rules.push(Rule { name: String::new(), premises, conclusion, conditions, variables, figure });
    }

    /// The judgement that a list of this sort is two others, one after the other.
    fn append(&mut self, sort: Sort, parts: [Term; 3]) -> Term {
        let ctor = self.appends.get(&sort).copied().unwrap_or_else(|| self.add_append(sort));
        self.appends.insert(sort, ctor);
        self.language.terms.app(ctor, &parts)
    }

    fn add_append(&mut self, sort: Sort) -> Ctor {
        let ctor = self.add_hidden(Hidden::Append, vec![(sort, false), (sort, true), (sort, false)]);
        let element = self.language.grammar.sort(sort).classes.iter().find_map(|class| match *class {
            Class::List { element, .. } => Some(element),
            _ => None,
        });
        let (sorts, is_nonempty) = ([sort, sort, sort, element.unwrap_or(sort)], self.is_nonempty(sort));
        let terms = &mut self.language.terms;
        let [whole, first, rest, last] = [0, 1, 2, 3].map(|at| terms.var(at, sorts[at as usize]));
        let mut longer = |[whole, first, rest]: [Term; 3]| {
            let [whole, rest] = [whole, rest].map(|list| terms.app(Ctor::SNOC, &[list, last]));
            terms.app(ctor, &[whole, first, rest])
        };
        let (one, more) = (longer([first, first, Term::NIL]), longer([whole, first, rest]));
        let (none, shorter) = (terms.app(ctor, &[first, first, Term::NIL]), terms.app(ctor, &[whole, first, rest]));
        self.add_hidden_rule(Vec::new(), none, Vec::new(), unnamed(sorts));
        self.add_hidden_rule(vec![shorter], more, Vec::new(), unnamed(sorts));
        // No metavariable of a nonempty sort stands for the empty rest.
        if is_nonempty {
            self.add_hidden_rule(Vec::new(), one, Vec::new(), unnamed(sorts));
        }
        ctor
    }

    /// The judgement that these rows, which have one length, are as written. Its rules add one
    /// repetition to them all at a time.
    fn rows(&mut self, rows: Vec<Row>, origin: Origin<'_, 'a>) -> Result<Term, Flaw<'a>> {
        let number = |name: String| origin.variables.iter().position(|variable| variable.name == name);
        let (mut indexed, mut picked) = (IndexSet::new(), IndexSet::new());
        for indexes in rows.iter().map(|row| &row.indexes) {
            let ends = indexes.names(&indexes.first).chain(indexes.names(&indexes.last));
            if let Some(at) = ends.filter_map(number).find(|at| origin.outside.contains(at)) {
                let flaw = refusal(
                    origin,
                    format!("`{}` is an end of an ellipsis, and is used outside it", origin.variables[at].name),
                );
                return Err(flaw.help("one element of the row is picked with the index `i` or `j`, as in `t_j`"));
            }
            indexed.extend(indexes.names(&indexes.first).filter_map(number));
            for index in PICKING.into_iter().filter(|&index| indexes.may_pick && index != indexes.last) {
                let pairs = indexes.names(&indexes.first).zip(indexes.names(index));
                picked.extend(pairs.filter_map(|(each, one)| Some((index, number(each)?, number(one)?))));
            }
        }
        if picked.iter().any(|own| own.0 != picked[0].0) {
            return Err(refusal(origin, "a rule may pick only one element of a row".to_owned()));
        }
        let (mut columns, mut each) = (Vec::new(), Explicit::default());
        for row in rows {
            match row.repeated {
                Repeated::Column { whole, empty, previous, next } => columns.push([whole, empty, previous, next]),
                Repeated::Premise(premise) => each.premises.push(premise),
                Repeated::Condition => {}
            }
            let inner = self.make_explicit(row.inner, origin)?;
            each.premises.extend(inner.premises);
            each.conditions.extend(inner.conditions);
        }
        if columns.iter().all(|column| column[1] != Term::NIL) {
            return Err(refusal(origin, "nothing says how long this rule's ellipsis is".to_owned())
                .help("a list in one of its judgements must end at the same index"));
        }
        let terms = &mut self.language.terms;
        let patterns = columns.iter().flat_map(|column| [column[1], column[3]]).chain(each.premises.iter().copied());
        let mut shared: IndexSet<usize> = patterns.flat_map(|pattern| terms.variables(pattern)).collect();
        shared.extend(each.conditions.iter().flat_map(|condition| condition.test.variables(terms)));
        let is_start = |at: usize| columns.iter().any(|column| terms.variables(column[1]).eq([at]));
        shared.retain(|&at| !indexed.contains(&at) && (origin.variables[at].computed.is_none() || is_start(at)));
        let mut variable = |at: usize| terms.var(at as u32, origin.variables[at].sort);
        let shared: Vec<Term> = shared.into_iter().map(&mut variable).collect();
        let (chosen, choice): (Vec<Term>, Vec<Term>) =
            picked.iter().map(|&(_, each, one)| (variable(each), variable(one))).unzip();

        let column = |which: usize| columns.iter().map(|column| column[which]).collect::<Vec<Term>>();
        let (wholes, empties, previous, next) = (column(0), column(1), column(2), column(3));
        let form = |compiler: &mut Self, extra: &[Term]| {
            let lists = columns.iter().map(|column| (compiler.sort_of(column[0]), column[1] != Term::NIL));
            let arguments = lists.chain(shared.iter().chain(extra).map(|&own| (compiler.sort_of(own), true))).collect();
            compiler.add_hidden(Hidden::Row, arguments)
        };
        // One repetition more than `before`, which is absent where it is the first.
        let repeat = |compiler: &mut Self, before: Option<(Ctor, &[Term])>, (ctor, extra): (Ctor, &[Term])| {
            let terms = &mut compiler.language.terms;
            let (mut premises, mut conditions) = (each.premises.clone(), each.conditions.clone());
            let mut lists = next.clone();
            if let Some((ctor, extra)) = before {
                premises.insert(0, terms.app(ctor, &[&previous, &shared, extra].concat()));
            } else {
                for (list, column) in lists.iter_mut().zip(&columns) {
                    if column[1] == Term::NIL {
                        *list = terms.app(Ctor::SNOC, &[Term::NIL, terms.args(*list)[1]]);
                    } else {
                        conditions.push(Condition::equal(column[2], column[1]));
                    }
                }
            }
            let conclusion = terms.app(ctor, &[&lists, &shared, extra].concat());
            let placed = conditions.into_iter().map(|condition| (condition, origin.drawing.name)).collect();
            let conditions = in_order(terms, origin.variables, &[&premises[..], &[conclusion]].concat(), placed)?;
            compiler.add_hidden_rule(premises, conclusion, conditions, origin.variables.to_vec());
            Ok::<(), Flaw<'a>>(())
        };
        let (all, is_nonempty) = (form(self, &[]), wholes.iter().any(|&whole| self.is_nonempty(self.sort_of(whole))));
        if is_nonempty {
            repeat(self, None, (all, &[]))?;
        } else {
            let none = self.language.terms.app(all, &[&empties[..], &shared].concat());
            self.add_hidden_rule(Vec::new(), none, Vec::new(), origin.variables.to_vec());
        }
        repeat(self, Some((all, &[])), (all, &[]))?;
        if choice.is_empty() {
            return Ok(self.language.terms.app(all, &[wholes, shared].concat()));
        }
        // The picked element is the last, or an earlier one.
        let one = form(self, &choice);
        if is_nonempty {
            repeat(self, None, (one, &chosen))?;
        }
        repeat(self, Some((all, &[])), (one, &chosen))?;
        repeat(self, Some((one, &choice)), (one, &choice))?;
        Ok(self.language.terms.app(one, &[wholes, shared, choice].concat()))
    }
}

fn refusal<'a>(origin: Origin<'_, 'a>, message: String) -> Flaw<'a> {
    Flaw::new(Code::DefinitionCondition, origin.drawing.name, message)
}

/// `E[e]` has one rule for the hole, and one for each other alternative of the context.
impl Compiler<'_, '_> {
    /// The judgement that `whole` is `context`, of this sort, with `filling` in its hole.
    fn plug(&mut self, sort: Sort, parts: [Term; 3]) -> Term {
        let at = self.contexts.iter().position(|own| own.sort == sort).expect("only a context is filled");
        let context = self.contexts[at].clone();
        let ctor = context.plug.unwrap_or_else(|| self.add_plug(&context));
        self.contexts[at].plug = Some(ctor);
        self.language.terms.app(ctor, &parts)
    }

    fn add_plug(&mut self, context: &ContextSort) -> Ctor {
        let ctor = self
            .add_hidden(Hidden::Plug, vec![(context.filling, false), (context.sort, false), (context.filling, true)]);
        let terms = &mut self.language.terms;
        let (filling, hole) = (terms.var(0, context.filling), terms.app(context.hole, &[]));
        let conclusion = terms.app(ctor, &[filling, hole, filling]);
        self.add_hidden_rule(Vec::new(), conclusion, Vec::new(), unnamed([context.filling]));
        for frame in &context.frames {
            let terms = &mut self.language.terms;
            let (within, mut parts): (Term, Args) = (
                terms.var(1, context.filling),
                (2..).zip(&frame.holes).map(|(at, &sort)| terms.var(at, sort)).collect(),
            );
            let (premise, outer) =
                (terms.app(ctor, &[within, parts[frame.inner], filling]), terms.app(frame.ctor, &parts));
            parts[frame.inner] = within;
            let mut sorts: Vec<Sort> =
                [context.filling, context.filling].into_iter().chain(frame.holes.iter().copied()).collect();
            let mut premises = vec![premise];
            if let Some(list) = frame.list {
                let (joined, at) = (terms.var(sorts.len() as u32, list), frame.inner);
                let (first, rest) = (terms.app(Ctor::SNOC, &[parts[at - 1], within]), parts[at + 1]);
                parts.drain(at..=at + 1);
                parts[at - 1] = joined;
                sorts.push(list);
                premises.push(self.append(list, [joined, first, rest]));
            }
            let whole = self.language.terms.app(frame.filled, &parts);
            let conclusion = self.language.terms.app(ctor, &[whole, outer, filling]);
            self.add_hidden_rule(premises, conclusion, Vec::new(), unnamed(sorts));
        }
        ctor
    }
}

fn unnamed(sorts: impl IntoIterator<Item = Sort>) -> Vec<Variable> {
    sorts.into_iter().map(|sort| Variable { name: "?".to_owned(), sort, computed: None }).collect()
}

//! What would make a formula true, or false, in a form that can be run.

use rustc_hash::FxHashMap;

use crate::kernel::language::{Condition, Formula, Language, Statement, Test, Variable};
use crate::kernel::term::{Ctor, Head, Term, Terms};

/// How many goals a query may have before properties are no longer unfolded in it.
const UNFOLDED: usize = 200;
/// How many it may have at all. Each `<==>` doubles what is inside it.
const MOST: usize = 20_000;

/// The formula of each property that a statement needs. Its first variables are its arguments.
pub type Properties = FxHashMap<Ctor, Statement>;

/// Each quantifier has variables of its own, and all that are outside a [`Goal::None`] are existential.
pub struct Query {
    pub goal: Goal,
    /// Those of the statement come first.
    pub variables: Vec<Variable>,
    /// The variables that the statement's own quantifiers bind, outside every [`Goal::None`].
    pub quantified: Vec<usize>,
}

#[derive(Debug)]
pub enum Goal {
    Derivable(Term),
    Holds(Condition),
    /// A property has this truth value.
    Property(Term, bool),
    All(Vec<Goal>),
    Any(Vec<Goal>),
    /// The goal has no solution, once these variables have their values.
    None(Box<Goal>, Vec<usize>),
    /// The variable has a value, or could have one: a sort may have no phrases. It follows its quantifier's body.
    Inhabited(usize),
    /// It always holds, and stands after a statement's hypotheses.
    Met,
}

impl Query {
    /// The query whose solutions give the statement this truth value. `None` if it would be too large.
    pub fn new(
        language: &Language,
        terms: &mut Terms,
        properties: &Properties,
        statement: &Statement,
        truth: bool,
    ) -> Option<Query> {
        let values = (0..).zip(&statement.variables).map(|(at, own)| terms.var(at, own.sort)).collect();
        let (variables, quantified, unfolding) = (statement.variables.clone(), Vec::new(), Vec::new());
        let mut compiler = Compiler { language, terms, properties, variables, quantified, unfolding, goals: 0 };
        let frame = Frame { variables: &statement.variables, values };
        let goal = compiler.claim(&statement.formula, &frame, truth);
        (compiler.goals <= MOST).then_some(Query {
            goal,
            variables: compiler.variables,
            quantified: compiler.quantified,
        })
    }
}

/// What the variables of one statement stand for.
#[derive(Clone)]
struct Frame<'s> {
    variables: &'s [Variable],
    values: Vec<Term>,
}

struct Compiler<'a> {
    language: &'a Language,
    terms: &'a mut Terms,
    properties: &'a Properties,
    variables: Vec<Variable>,
    quantified: Vec<usize>,
    /// The properties that are being unfolded.
    unfolding: Vec<Ctor>,
    goals: usize,
}

impl Compiler<'_> {
    /// [`Compiler::goal`], with a [`Goal::Met`] where the hypotheses end.
    fn claim(&mut self, formula: &Formula, frame: &Frame, truth: bool) -> Goal {
        match formula {
            Formula::Forall(bound, body) if !truth => {
                self.quantify(bound, frame, |this, frame| this.claim(body, frame, truth))
            }
            Formula::Implies(sides) if !truth => {
                Goal::All(vec![self.goal(&sides[0], frame, true), self.claim(&sides[1], frame, false)])
            }
            Formula::And(copies) if !truth => {
                Goal::Any(copies.iter().map(|copy| self.claim(copy, frame, false)).collect())
            }
            _ => Goal::All(vec![Goal::Met, self.goal(formula, frame, truth)]),
        }
    }

    fn goal(&mut self, formula: &Formula, frame: &Frame, truth: bool) -> Goal {
        self.goals += 1;
        if self.goals > MOST {
            return Goal::Met;
        }
        let join = |is_all: bool, goals: Vec<Goal>| if is_all { Goal::All(goals) } else { Goal::Any(goals) };
        match formula {
            Formula::Judgement(judgement) if self.language.is_property(self.terms, *judgement) => {
                let property = self.fill(*judgement, frame);
                self.unfold(property, truth)
            }
            Formula::Judgement(_) | Formula::Condition(_) | Formula::Exists(..) if !truth => {
                self.none(formula, frame, true)
            }
            Formula::Forall(..) if truth => self.none(formula, frame, false),
            Formula::Judgement(judgement) => Goal::Derivable(self.fill(*judgement, frame)),
            Formula::Condition(condition) => {
                let test = condition.test.map(&mut |phrase| self.fill(phrase, frame));
                // A property's text has its own names for the variables.
                let text = if self.unfolding.is_empty() { condition.text.clone() } else { String::new() };
                Goal::Holds(Condition { test, text, message: None })
            }
            Formula::Not(body) => self.goal(body, frame, !truth),
            Formula::And(parts) | Formula::Or(parts) => {
                let goals = parts.iter().map(|part| self.goal(part, frame, truth)).collect();
                join(matches!(formula, Formula::And(_)) == truth, goals)
            }
            Formula::Implies(sides) => {
                join(!truth, vec![self.goal(&sides[0], frame, !truth), self.goal(&sides[1], frame, truth)])
            }
            Formula::Iff(sides) => {
                let mut case = |first: bool| {
                    Goal::All(vec![self.goal(&sides[0], frame, first), self.goal(&sides[1], frame, first == truth)])
                };
                Goal::Any(vec![case(true), case(false)])
            }
            Formula::Forall(bound, body) | Formula::Exists(bound, body) => {
                self.quantify(bound, frame, |this, frame| this.goal(body, frame, truth))
            }
        }
    }

    /// The goal that nothing gives the formula this truth value.
    fn none(&mut self, formula: &Formula, frame: &Frame, truth: bool) -> Goal {
        let (outer, quantified) = (self.variables.len(), self.quantified.len());
        let goal = self.goal(formula, frame, truth);
        self.quantified.truncate(quantified);
        let inputs = goal.variables(self.terms).into_iter().filter(|&variable| variable < outer).collect();
        Goal::None(Box::new(goal), inputs)
    }

    fn unfold(&mut self, property: Term, truth: bool) -> Goal {
        let ctor = match self.terms.head(property) {
            Head::App(ctor) if self.goals < UNFOLDED && !self.unfolding.contains(&ctor) => ctor,
            _ => return Goal::Property(property, truth),
        };
        let statement = &self.properties[&ctor];
        let mut values = self.terms.args(property).to_vec();
        values.resize(statement.variables.len(), Term::NIL);
        self.unfolding.push(ctor);
        let goal = self.goal(&statement.formula, &Frame { variables: &statement.variables, values }, truth);
        self.unfolding.pop();
        goal
    }

    /// The goal for a quantifier's body, in a frame with a new variable for each of these.
    fn quantify(&mut self, bound: &[usize], frame: &Frame, body: impl FnOnce(&mut Self, &Frame) -> Goal) -> Goal {
        let (mut frame, mut goals) = (frame.clone(), Vec::new());
        for &at in bound {
            let variable = &frame.variables[at];
            if self.unfolding.is_empty() && variable.computed.is_none() {
                self.quantified.push(self.variables.len());
            }
            goals.extend(variable.computed.is_none().then_some(Goal::Inhabited(self.variables.len())));
            frame.values[at] = self.terms.var(self.variables.len() as u32, variable.sort);
            self.variables.push(variable.clone());
        }
        goals.insert(0, body(self, &frame));
        Goal::All(goals)
    }

    fn fill(&mut self, pattern: Term, frame: &Frame) -> Term {
        self.terms.fill(pattern, &mut |_, index, _| frame.values[index as usize])
    }
}

impl Goal {
    /// The variables that it reads or gives values to.
    pub fn variables(&self, terms: &Terms) -> Vec<usize> {
        match self {
            Goal::Derivable(judgement) | Goal::Property(judgement, _) => terms.variables(*judgement).collect(),
            Goal::Holds(condition) => condition.test.variables(terms),
            Goal::All(goals) | Goal::Any(goals) => goals.iter().flat_map(|goal| goal.variables(terms)).collect(),
            Goal::None(_, inputs) => inputs.clone(),
            Goal::Inhabited(_) | Goal::Met => Vec::new(),
        }
    }

    /// The variables that should have values before it is run, and have none.
    pub fn missing(&self, language: &Language, terms: &Terms, is_known: &impl Fn(usize) -> bool) -> Vec<usize> {
        let unknown = |variables: Vec<usize>| variables.into_iter().filter(|&own| !is_known(own)).collect::<Vec<_>>();
        match self {
            Goal::Derivable(judgement) => {
                let Some(form) = language.form(terms, *judgement) else { return Vec::new() };
                let inputs = terms.args(*judgement).iter().zip(&form.arguments).filter(|(_, (_, computed))| !computed);
                let missing = inputs.map(|(&input, _)| unknown(terms.variables(input).collect()));
                match form.hidden {
                    Some(_) => missing.min_by_key(Vec::len).unwrap_or_default(),
                    None => missing.flatten().collect(),
                }
            }
            Goal::Holds(condition) => {
                let ways = [Some(condition.test.clone()), condition.test.turned(terms)].into_iter().flatten();
                let missing: Vec<Vec<usize>> = ways.map(|test: Test| unknown(test.inputs(terms))).collect();
                if missing.iter().any(Vec::is_empty) { Vec::new() } else { missing[0].clone() }
            }
            _ => unknown(self.variables(terms)),
        }
    }

    /// Adds the goals that it is the conjunction of.
    pub fn conjuncts<'g>(&'g self, all: &mut Vec<&'g Goal>) {
        match self {
            Goal::All(goals) => goals.iter().for_each(|goal| goal.conjuncts(all)),
            _ => all.push(self),
        }
    }
}

/// The goal to run next: the first that has all its inputs, among those before a [`Goal::Met`]. Failing that, it is
/// the first that can do without them, and else the first of all. A [`Goal::Inhabited`] waits for the others.
pub fn next(language: &Language, terms: &Terms, goals: &[&Goal], is_known: &impl Fn(usize) -> bool) -> usize {
    let near = &goals[..goals.iter().position(|goal| matches!(goal, Goal::Met)).unwrap_or(goals.len())];
    let waits = |goal: &Goal| matches!(goal, Goal::Inhabited(_));
    let ready = near.iter().position(|goal| !waits(goal) && goal.missing(language, terms, is_known).is_empty());
    ready
        .or_else(|| near.iter().position(|goal| matches!(goal, Goal::Derivable(_) | Goal::Any(_))))
        .or_else(|| near.iter().position(|goal| !waits(goal)))
        .unwrap_or(0)
}

/// Adds the variables that must be given values, for running these goals to work out the others.
pub fn add_inputs(
    language: &Language,
    terms: &Terms,
    mut goals: Vec<&Goal>,
    mut known: Vec<usize>,
    inputs: &mut Vec<usize>,
) {
    while !goals.is_empty() {
        let is_known = |variable: usize| known.contains(&variable) || inputs.contains(&variable);
        let goal = goals.remove(next(language, terms, &goals, &is_known));
        if let Goal::Any(cases) = goal {
            for case in cases {
                let mut own = Vec::new();
                case.conjuncts(&mut own);
                add_inputs(language, terms, own, known.clone(), inputs);
            }
        } else {
            for variable in goal.missing(language, terms, &is_known) {
                if !inputs.contains(&variable) {
                    inputs.push(variable);
                }
            }
        }
        known.extend(goal.variables(terms));
    }
}

//! What every transition relation comes with: `→*` and `→^k`, and their rules.

use std::ops::Range;

use indexmap::IndexSet;

use super::draft::{Draft, Shape};
use super::{Flaw, tokens};
use crate::kernel::language::{
    self, Class, Condition, Configuration, Expr, Figure, Form, Grammar, Language, Meaning, Op, Part, Rule, Test,
    TokenId, Transition, Variable,
};
use crate::kernel::term::{Ctor, CtorInfo, Sort, Term, Terms};
use crate::syntax::arrows;

const TURNSTILES: [&str; 6] = ["⊢", "|-", "⊨", "|=", "⊩", "||-"];
/// Tokens that go on with a configuration, and so neither end a context nor start an arrow.
const PUNCTUATION: [&str; 12] = [",", ";", "(", ")", "[", "]", "{", "}", "⟨", "⟩", "<", ">"];

/// Where the first configuration is among a transition's parts. Before it is the context, and after it
/// are the arrow and a configuration of the same shape.
fn source_in(grammar: &Grammar, parts: &[Part]) -> Option<Range<usize>> {
    let is_none_of = |part: &Part, texts: &[&str]| match *part {
        Part::Token(token) => !texts.contains(&tokens::split_subscript(grammar.token(token).text()).0),
        Part::Hole(_) => false,
    };
    let has_hole = |parts: &[Part]| parts.iter().any(|part| matches!(part, Part::Hole(_)));
    let fits = |source: &Range<usize>| {
        let (rest, target) = parts.split_at(parts.len() - source.len());
        let is_context = match &parts[..source.start] {
            [] => true,
            [context @ .., turnstile] => has_hole(context) && is_none_of(turnstile, &PUNCTUATION),
        };
        let is_arrow = match &rest[source.end..] {
            [only @ Part::Token(_)] => source.start == 0 || is_none_of(only, &PUNCTUATION),
            [first, label @ .., Part::Token(_)] => {
                has_hole(label) && is_none_of(first, &PUNCTUATION) && is_none_of(first, &TURNSTILES)
            }
            _ => false,
        };
        is_context && is_arrow && parts[source.clone()] == *target
    };
    let from = |start: usize| (1..=(parts.len() - start - 1) / 2).rev().map(move |length| start..start + length);
    (0..parts.len()).flat_map(from).find(fits)
}

/// The sort of these parts of a shape. One is implied if the definition has none.
fn sort_of<'a>(draft: &mut Draft<'a>, name: &str, shape: &Shape<'a>, range: Range<usize>) -> Result<Sort, Flaw<'a>> {
    let parts = &shape.parts[range.clone()];
    let is_alike = |sort: &Sort| match draft.own[sort.index()].productions[..] {
        [(only, _)] => draft.grammar.sort(*sort).text.is_empty() && draft.grammar.productions[only].parts == parts,
        _ => false,
    };
    if let (&[Part::Hole(sort)], _) | (_, Some(sort)) = (parts, draft.grammar.phrase_sorts().find(is_alike)) {
        return Ok(sort);
    }
    let (sort, ctor) = (draft.add_sort(name, shape.text)?, draft.shared_ctor(parts, None, false));
    let mut spaced = shape.spaced[range].to_vec();
    spaced[0] = false;
    draft.add(sort, Shape { parts: parts.to_vec(), spaced, ..shape.clone() }, Meaning::Node(ctor))?;
    Ok(sort)
}

/// Notes a transition. It gives its shape, with one hole each for the context, the label and the two
/// configurations, and the holes that are results.
pub fn add_transition<'a>(
    draft: &mut Draft<'a>,
    shape: &Shape<'a>,
    step: Ctor,
) -> Result<(Shape<'a>, Vec<usize>), Flaw<'a>> {
    let unlike = || {
        let message = "a transition is two configurations of the same shape, with one arrow between them";
        Flaw::grammar(shape.text, message)
            .help("if they differ, declare a sort for both, as in `γ : Config ::= ⟨S, s⟩ | s`, and write `γ ⇒ γ'`")
            .help("a context goes first, as in `D ⊢ e → e'`, and a label inside the arrow, as in `P --a--> P'`")
    };
    let token_at = |at: usize| match shape.parts[at] {
        Part::Token(token) => Ok(token),
        Part::Hole(_) => Err(unlike()),
    };
    let source = source_in(&draft.grammar, &shape.parts).ok_or_else(unlike)?;
    let end = shape.parts.len() - source.len();
    let configuration = sort_of(draft, "configuration", shape, source.clone())?;
    let (mut context, mut turnstile, mut label) = (None, None, None);
    if let Some(at) = source.start.checked_sub(1) {
        (context, turnstile) = (Some(sort_of(draft, "context", shape, 0..at)?), Some(token_at(at)?));
    }
    let mut arrow = shape.parts[source.end..end].to_vec();
    let holes: Vec<usize> = (0..arrow.len()).filter(|&at| matches!(arrow[at], Part::Hole(_))).collect();
    if let (Some(&first), Some(&last)) = (holes.first(), holes.last()) {
        let sort = sort_of(draft, "label", shape, source.end + first..source.end + last + 1)?;
        arrow.splice(first..=last, [Part::Hole(sort)]);
        label = Some(sort);
    }
    let (star, power) = (draft.new_ctor(CtorInfo::default()), draft.new_ctor(CtorInfo::default()));
    let transition = Transition {
        configuration,
        context,
        turnstile,
        label,
        arrow: token_at(end - 1)?,
        step,
        star,
        power,
        finals: Vec::new(),
    };
    let (shape, first) = (between(&transition, &arrow, shape.text), 1 + usize::from(context.is_some()));
    draft.transitions.push(transition);
    Ok((shape, (first..=first + usize::from(label.is_some())).collect()))
}

/// The shape of a relation's judgements with this arrow.
fn between<'a>(transition: &Transition, arrow: &[Part], text: &'a str) -> Shape<'a> {
    let mut parts: Vec<Part> =
        transition.context.map(Part::Hole).into_iter().chain(transition.turnstile.map(Part::Token)).collect();
    let (source, configuration) = (parts.len(), [Part::Hole(transition.configuration)]);
    parts.extend([&configuration, arrow, &configuration].concat());
    let spaced = (0..parts.len()).map(|at| (1..=source + 1).contains(&at) || at == parts.len() - 1).collect();
    Shape { text, parts, spaced, holes: Vec::new() }
}

/// The ways to spell the arrow of a relation's runs, before the `*` or `^`. A run has no label, so its
/// arrow is the end of a step's, or the two ends together, or a plain `→`: each if no other relation has it.
fn run_arrows(draft: &Draft, number: usize) -> Vec<String> {
    let (grammar, transition) = (&draft.grammar, &draft.transitions[number]);
    let own = &grammar.token(transition.arrow).spellings;
    if transition.label.is_none() {
        return own.clone();
    }
    let rivals = draft.transitions.iter().enumerate().filter(|&(at, other)| at < number || other.label.is_none());
    let rivals: Vec<&Transition> = rivals.map(|(_, other)| other).collect();
    let is_free = |text: &String| rivals.iter().all(|other| !grammar.token(other.arrow).spellings.contains(text));
    let subscript = tokens::split_subscript(&own[0]).1;
    let mut all: Vec<String> = own.iter().filter(|text| is_free(text)).cloned().collect();
    let steps = grammar.productions.iter().filter(|production| production.meaning == Meaning::Node(transition.step));
    for production in steps {
        let texts = arrows::parts(transition, production).iter().filter_map(|part| match *part {
            Part::Token(token) => Some(grammar.token(token).text()),
            Part::Hole(_) => None,
        });
        all.push(texts.collect());
    }
    let has_plain = |other: &&Transition| {
        other.label.is_some() && tokens::split_subscript(grammar.token(other.arrow).text()).1 == subscript
    };
    if !rivals.iter().any(has_plain) {
        all.extend(["→", "->"].map(|plain| format!("{plain}{subscript}")).into_iter().filter(is_free));
    }
    all
}

/// Adds the forms `a →* b` and `a →^k b`. A subscript may come before or after the exponent.
pub fn add_forms<'a>(draft: &mut Draft<'a>, at: &'a str) -> Result<(), Flaw<'a>> {
    if draft.transitions.is_empty() {
        return Ok(());
    }
    let count = draft.add_sort("number of steps", at)?;
    draft.own[count.index()].class = Some(Class::Natural);
    let braced = [Part::Token(TokenId::OPEN_SET), Part::Hole(count), Part::Token(TokenId::CLOSE_SET)];
    for (number, transition) in draft.transitions.clone().into_iter().enumerate() {
        let Transition { configuration, context, step, star, power, .. } = transition;
        let spellings = run_arrows(draft, number);
        let mut token = |spell: &dyn Fn(&str, &str) -> Vec<String>| -> Result<Part, Flaw<'a>> {
            let pairs = spellings.iter().map(|spelling| tokens::split_subscript(spelling));
            let all: IndexSet<String> = pairs.flat_map(|(base, subscript)| spell(base, subscript)).collect();
            tokens::intern(&mut draft.grammar, &all.iter().map(String::as_str).collect::<Vec<_>>(), at).map(Part::Token)
        };
        let starred =
            |b: &str, s: &str| vec![format!("{b}*{s}"), format!("{b}{s}*"), format!("{b}^*{s}"), format!("{b}{s}^*")];
        let mut arrows = vec![(star, vec![token(&starred)?])];
        for exponent in [&braced[1..2], &braced] {
            arrows.push((power, [&[token(&|b, s| vec![format!("{b}{s}^")])?], exponent].concat()));
            let subscript = tokens::split_subscript(&spellings[0]).1;
            if !subscript.is_empty() {
                let (before, after) = (token(&|b, _| vec![format!("{b}^")])?, token(&|_, _| vec![subscript.into()])?);
                arrows.push((power, [&[before], exponent, &[after]].concat()));
            }
        }
        for (ctor, arrow) in arrows {
            draft.add(Sort::JUDGEMENT, between(&transition, &arrow, at), Meaning::Node(ctor))?;
        }
        let Some(base) = draft.forms.iter().find(|form| form.ctor == step).cloned() else { continue };
        for (ctor, count) in [(star, None), (power, Some(count))] {
            let inputs = [context, Some(configuration), count].into_iter().flatten().map(|sort| (sort, false));
            let arguments = inputs.chain([(configuration, true)]).collect();
            draft.forms.push(Form { ctor, text: String::new(), arguments, ..base.clone() });
        }
    }
    Ok(())
}

/// How many steps a judgement of a closure rule takes.
#[derive(Clone, Copy, PartialEq)]
enum Length {
    Step,
    Star,
    Exactly(i64),
    /// The metavariable with this number.
    Counted(u32),
}

const VARIABLES: [&str; 6] = ["γ", "γ'", "γ''", "k", "k1", "k2"];

/// Adds `C-Id`, `C-One` and `C-Trans` for each transition relation.
pub fn add_rules(language: &mut Language) {
    use Length::{Counted, Exactly, Star, Step};
    for transition in language.transitions.clone() {
        let mut add = |name, premises: &[(u32, Length, u32)], conclusion| {
            add_rule(language, &transition, name, premises, conclusion)
        };
        for (none, one) in [(Star, Star), (Exactly(0), Exactly(1))] {
            add("C-Id", &[], (0, none, 0));
            add("C-One", &[(0, Step, 1)], (0, one, 1));
        }
        for first in [Star, Step, Counted(4)] {
            for second in [Star, Step, Counted(5)] {
                let premises = [(0, first, 1), (1, second, 2)];
                add("C-Trans", &premises, (0, Star, 2));
                if first != Star && second != Star {
                    add("C-Trans", &premises, (0, Counted(3), 2));
                }
            }
        }
    }
}

fn add_rule(
    language: &mut Language,
    transition: &Transition,
    name: &str,
    premises: &[(u32, Length, u32)],
    conclusion: (u32, Length, u32),
) {
    let Language { grammar, terms, .. } = language;
    let count = transition.count(terms);
    let mut variables = Vec::new();
    let mut variable = |terms: &mut Terms, name: &str, sort: Sort| {
        variables.push(Variable { name: name.to_owned(), sort, computed: None });
        terms.var(variables.len() as u32 - 1, sort)
    };
    let sorts = [[transition.configuration; 3], [count; 3]].concat();
    let vars: Vec<Term> = VARIABLES.iter().zip(sorts).map(|(name, sort)| variable(terms, name, sort)).collect();
    let context = transition.context.map(|sort| variable(terms, "Δ", sort));
    let lead = transition.turnstile.map_or(String::new(), |token| format!("Δ {} ", grammar.token(token).text()));
    let mut amount = |length: Length| match length {
        Length::Counted(number) => (vars[number as usize], VARIABLES[number as usize].to_owned()),
        Length::Exactly(steps) => (terms.int(steps), steps.to_string()),
        Length::Step | Length::Star => (terms.int(1), "1".to_owned()),
    };
    let amounts: Vec<(Term, String)> =
        premises.iter().chain([&conclusion]).map(|&(_, length, _)| amount(length)).collect();
    let (mut judgements, mut texts) = (Vec::new(), Vec::new());
    for (&(from, length, to), (steps, shown)) in premises.iter().chain([&conclusion]).zip(&amounts) {
        let label = if from == 0 { "α" } else { "α'" };
        let (length, shown) = match length {
            Length::Step => {
                (language::Length::One { label: transition.label.map(|sort| variable(terms, label, sort)) }, label)
            }
            Length::Star => (language::Length::Any, ""),
            _ => (language::Length::Exactly(*steps), shown.as_str()),
        };
        let source = Configuration { relation: transition, context, phrase: vars[from as usize] };
        judgements.push(source.to(terms, length, vars[to as usize]));
        let arrow = arrows::written(grammar, transition, transition.ctor(length), shown, false);
        texts.push(format!("{lead}{} {arrow} {}", VARIABLES[from as usize], VARIABLES[to as usize]));
    }
    let mut conditions = Vec::new();
    if let (Length::Counted(_), [first, second, total]) = (conclusion.1, amounts.as_slice()) {
        // The second follows from the first, and lets search count down from a given total.
        for (result, op, sign, left) in [(total, Op::Add, '+', first), (first, Op::Subtract, '-', total)] {
            let test = Test::Matches(result.0, Expr::Op(op, vec![Expr::Phrase(left.0), Expr::Phrase(second.0)]));
            conditions.push(Condition {
                test,
                text: format!("{} = {} {sign} {}", result.1, left.1, second.1),
                message: None,
            });
        }
    }
    let (Some(conclusion), Some(shown)) = (judgements.pop(), texts.pop()) else { return };
    let (name, figure) = (name.to_owned(), language.figures.len());
    language.figures.push(Figure {
        name: name.clone(),
        aliases: Vec::new(),
        premises: texts,
        conclusion: shown,
        conditions: conditions.iter().take(1).map(|condition| condition.text.clone()).collect(),
        is_bracketed: false,
        says_if: false,
        implied: true,
        origin: None,
    });
    language.add_rule(Rule { name, premises: judgements, conclusion, conditions, variables, figure });
}

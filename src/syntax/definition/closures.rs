//! What every transition relation comes with: `→*` and `→^k`, and their rules.

use super::draft::{Draft, Shape};
use super::{Flaw, tokens};
use crate::kernel::language::{
    Class, Condition, Expr, Figure, Form, Language, Meaning, Op, Part, Rule, Test, Transition, Variable,
};
use crate::kernel::term::{Ctor, CtorInfo, Sort, Term};

/// Notes a transition, and gives its shape with one hole for each configuration.
pub fn add_transition<'a>(draft: &mut Draft<'a>, shape: &Shape<'a>, step: Ctor) -> Result<Shape<'a>, Flaw<'a>> {
    let (left, rest) = shape.parts.split_at(shape.parts.len() / 2);
    let arrow = match rest {
        [Part::Token(arrow), right @ ..] if left == right && !left.is_empty() => *arrow,
        _ => {
            let message = "a transition is two configurations of the same shape, with one arrow between them";
            let help = "put a context that never changes into both configurations, or make it a `declared` judgement";
            return Err(Flaw::grammar(shape.text, message).help(help));
        }
    };
    let is_alike = |sort: &Sort| match draft.own[sort.index()].productions[..] {
        [(only, _)] => draft.grammar.sort(*sort).text.is_empty() && draft.grammar.productions[only].parts == left,
        _ => false,
    };
    let configuration = match (left, draft.grammar.phrase_sorts().find(is_alike)) {
        (&[Part::Hole(sort)], _) | (_, Some(sort)) => sort,
        _ => {
            let (sort, ctor) = (draft.add_sort("configuration", shape.text)?, draft.shared_ctor(left, None, false));
            let side = Shape { parts: left.to_vec(), spaced: shape.spaced[..left.len()].to_vec(), ..shape.clone() };
            draft.add(sort, side, Meaning::Node(ctor))?;
            sort
        }
    };
    let (star, power) = (draft.new_ctor(CtorInfo::default()), draft.new_ctor(CtorInfo::default()));
    draft.transitions.push(Transition {
        configuration,
        context: None,
        label: None,
        arrow,
        step,
        star,
        power,
        finals: Vec::new(),
    });
    Ok(between(configuration, &[Part::Token(arrow)], shape.text))
}

fn between<'a>(configuration: Sort, arrow: &[Part], text: &'a str) -> Shape<'a> {
    let parts = [&[Part::Hole(configuration)], arrow, &[Part::Hole(configuration)]].concat();
    let spaced = (0..parts.len()).map(|at| at == 1 || at == parts.len() - 1).collect();
    Shape { text, parts, spaced, holes: Vec::new() }
}

/// Adds the forms `a →* b` and `a →^k b`. A subscript may come before or after the exponent.
pub fn add_forms<'a>(draft: &mut Draft<'a>, at: &'a str) -> Result<(), Flaw<'a>> {
    if draft.transitions.is_empty() {
        return Ok(());
    }
    let count = draft.add_sort("number of steps", at)?;
    draft.own[count.index()].class = Some(Class::Natural);
    for Transition { configuration, arrow, step, star, power, .. } in draft.transitions.clone() {
        let spellings = draft.grammar.token(arrow).spellings.clone();
        let mut token = |spell: &dyn Fn(&str, &str) -> Vec<String>| -> Result<Part, Flaw<'a>> {
            let pairs = spellings.iter().map(|spelling| tokens::split_subscript(spelling));
            let all: Vec<String> = pairs.flat_map(|(base, subscript)| spell(base, subscript)).collect();
            tokens::intern(&mut draft.grammar, &all.iter().map(String::as_str).collect::<Vec<_>>(), at).map(Part::Token)
        };
        let starred =
            |b: &str, s: &str| vec![format!("{b}*{s}"), format!("{b}{s}*"), format!("{b}^*{s}"), format!("{b}{s}^*")];
        let mut arrows = vec![(star, vec![token(&starred)?])];
        arrows.push((power, vec![token(&|b, s| vec![format!("{b}{s}^")])?, Part::Hole(count)]));
        if let subscript @ [_, ..] = tokens::split_subscript(&spellings[0]).1.as_bytes() {
            let subscript = String::from_utf8_lossy(subscript).into_owned();
            let parts =
                [token(&|b, _| vec![format!("{b}^")])?, Part::Hole(count), token(&|_, _| vec![subscript.clone()])?];
            arrows.push((power, parts.to_vec()));
        }
        for (ctor, arrow) in arrows {
            draft.add(Sort::JUDGEMENT, between(configuration, &arrow, at), Meaning::Node(ctor))?;
        }
        let Some(base) = draft.forms.iter().find(|form| form.ctor == step).cloned() else { continue };
        let counted = vec![(configuration, false), (count, false), (configuration, true)];
        draft.forms.push(Form { ctor: star, text: String::new(), ..base.clone() });
        draft.forms.push(Form { ctor: power, text: String::new(), arguments: counted, ..base });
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
    let Language { grammar, terms, forms, .. } = language;
    let count =
        forms.iter().find(|form| form.ctor == transition.power).map_or(Sort::JUDGEMENT, |form| form.arguments[1].0);
    let sort_of = |number: u32| if number < 3 { transition.configuration } else { count };
    let variables =
        (0..).zip(VARIABLES).map(|(at, name)| Variable { name: name.to_owned(), sort: sort_of(at), computed: None });
    let vars: Vec<Term> = (0..6).map(|number| terms.var(number, sort_of(number))).collect();
    let arrow: &str = grammar.token(transition.arrow).text();
    let mut amount = |length: Length| match length {
        Length::Counted(number) => (vars[number as usize], VARIABLES[number as usize].to_owned()),
        Length::Exactly(steps) => (terms.int(steps), steps.to_string()),
        Length::Step | Length::Star => (terms.int(1), "1".to_owned()),
    };
    let amounts: Vec<(Term, String)> =
        premises.iter().chain([&conclusion]).map(|&(_, length, _)| amount(length)).collect();
    let (mut judgements, mut texts) = (Vec::new(), Vec::new());
    for (&(from, length, to), (steps, shown)) in premises.iter().chain([&conclusion]).zip(&amounts) {
        let (start, end) = (vars[from as usize], vars[to as usize]);
        let (judgement, exponent) = match length {
            Length::Step => (terms.app(transition.step, &[start, end]), String::new()),
            Length::Star => (terms.app(transition.star, &[start, end]), "*".to_owned()),
            _ => (terms.app(transition.power, &[start, *steps, end]), format!("^{shown}")),
        };
        judgements.push(judgement);
        texts.push(format!("{} {arrow}{exponent} {}", VARIABLES[from as usize], VARIABLES[to as usize]));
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
        implied: true,
        origin: None,
    });
    language.add_rule(Rule {
        name,
        premises: judgements,
        conclusion,
        conditions,
        variables: variables.collect(),
        figure,
    });
}

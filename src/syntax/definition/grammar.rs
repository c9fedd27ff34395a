//! Makes the productions of a definition's sorts and judgements.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::draft::{Draft, Hole, MAX_PRODUCTIONS, Notation, Shape, outline};
use super::items::{AlternativeItem, ClassItem, Judgement, PropertyItem, SortItem, unnamed};
use super::merge::{Merged, distinct};
use super::{Flaw, Flaws, all, closures, contexts, lexemes, origin, sorts, tokens};
use crate::base::diagnostic::Code;
use crate::base::source::Source;
use crate::kernel::language::{Class, Form, Meaning, Numerals, Part, Property, SortInfo, TokenId, stem};
use crate::kernel::term::{Ctor, CtorInfo, NameKind, Sort, Term};
use crate::syntax::{is_word, is_word_char};

const MAX_PARTS: usize = 32;

pub fn build<'a>(merged: &Merged<'a>, sources: &[Arc<Source>]) -> Result<Draft<'a>, Flaws<'a>> {
    let mut draft = Draft::default();
    for token in TokenId::COMMON {
        tokens::intern(&mut draft.grammar, &[token], merged.name)?;
    }
    draft.add_sort("judgement", merged.name)?;
    distinct(merged.sorts.values().flat_map(|sort| sort.stems.iter().copied()).chain(merged.operators.keys().copied()))
        .map_err(|flaw| flaw.help("a metavariable belongs to one sort"))?;
    for item in merged.sorts.values() {
        let sort = draft.add_sort(item.name, item.name)?;
        draft.grammar.sorts[sort.index()] = describe(item);
    }
    // Whether a token is a truth value depends on its spellings, so all tokens come first.
    let alternatives = merged.sorts.values().flat_map(|sort| &sort.alternatives).chain(&merged.notations);
    let judgements = merged.judgements.values().chain(&merged.removed_judgements);
    let texts = alternatives.map(|item| item.shape).chain(judgements.map(|item| item.shape));
    let texts = texts.chain(merged.properties.iter().map(|item| item.shape));
    let shapes: FxHashMap<*const str, Vec<Shape>> =
        all(texts.map(|text| Ok((text as *const str, draft.shapes(merged, text)?))))?.into_iter().collect();
    let shapes_of = |text: &str| &shapes[&(text as *const str)];
    for (item, sort) in merged.sorts.values().zip(draft.grammar.phrase_sorts()) {
        draft.own[sort.index()].class = item.class.map(|class| draft.class(class, item.name)).transpose()?;
    }
    for item in merged.sorts.values().flat_map(|sort| &sort.alternatives) {
        draft.separator(item.several.flatten())?;
    }
    tokens::spell(&mut draft.grammar, merged)?;
    for item in merged.sorts.values().flat_map(|sort| &sort.alternatives).filter(|item| item.binds.len() > 1) {
        for shape in shapes_of(item.shape) {
            let binders = draft.binders(item, shape)?;
            draft.with_binders.insert(outline(&shape.parts), binders);
        }
    }
    for (item, sort) in merged.sorts.values().zip(draft.grammar.phrase_sorts()) {
        let is_context = item.alternatives.iter().any(|own| own.hole_of.is_some());
        all(item.alternatives.iter().map(|own| draft.alternative(sort, own, shapes_of(own.shape), is_context)))?;
    }
    for (item, sort) in merged.sorts.values().zip(draft.grammar.phrase_sorts()) {
        for successor in item.alternatives.iter().filter(|alternative| alternative.numerals) {
            draft.numerals(sort, successor)?;
        }
    }
    all(merged.judgements.values().map(|judgement| draft.judgement(judgement, &shapes_of(judgement.shape)[0])))?;
    all(merged.properties.iter().map(|item| draft.property(item, shapes_of(item.shape), sources)))?;
    closures::add_forms(&mut draft, merged.name)?;
    all(merged.notations.iter().map(|item| draft.alternative(Sort::JUDGEMENT, item, shapes_of(item.shape), false)))?;
    for judgement in &merged.removed_judgements {
        let (sort, ctor) = (draft.add_sort("removed judgement", judgement.name)?, draft.new_ctor(CtorInfo::default()));
        draft.add(sort, shapes_of(judgement.shape)[0].clone(), Meaning::Node(ctor))?;
        if let Some(earlier) = draft.removed.last() {
            draft.own[earlier.index()].includes.push(sort);
        }
        draft.removed.push(sort);
    }
    if draft.forms.is_empty() {
        return Err(Flaw::grammar(merged.name, "this language has no judgement, so nothing can be proved in it").into());
    }
    contexts::relate(&mut draft);
    sorts::relate(&mut draft)?;
    tokens::make_optional(&mut draft.grammar, &draft.optional);
    draft.check_bystanders()?;
    Ok(draft)
}

fn describe(item: &SortItem) -> SortInfo {
    let class = item.class.map(|class| match class {
        ClassItem::Natural => "a natural number".to_owned(),
        ClassItem::Integer => "an integer".to_owned(),
        ClassItem::Name(None) => "a name".to_owned(),
        ClassItem::Name(Some(prefix)) => format!("a name starting with {prefix}"),
        ClassItem::Map { key, value, default: None } => format!("a map from {key} to {value}"),
        ClassItem::Map { key, value, default: Some(default) } => {
            format!("a total map from {key} to {value}, with the default {default}")
        }
        ClassItem::Set(element) => format!("a set of {element}"),
        ClassItem::List { element, .. } => format!("a list of {element}"),
    });
    let alternatives = item.alternatives.iter().map(|item| item.text.split_whitespace().collect::<Vec<_>>().join(" "));
    let is_bare = matches!(item.class, Some(ClassItem::Name(_) | ClassItem::List { .. }));
    SortInfo {
        name: item.name.to_owned(),
        stems: item.stems.iter().map(|&stem| stem.to_owned()).collect(),
        bracketed: !is_bare && !item.alternatives.iter().any(|alternative| alternative.bare),
        text: class.into_iter().chain(alternatives).collect::<Vec<_>>().join("\n"),
        ..SortInfo::default()
    }
}

impl<'a> Draft<'a> {
    fn class(&mut self, item: ClassItem<'a>, at: &'a str) -> Result<Class, Flaw<'a>> {
        let sort = |name| Draft::sort_named(&self.grammar, name);
        Ok(match item {
            ClassItem::Natural => Class::Natural,
            ClassItem::Integer => Class::Integer,
            ClassItem::Map { key, value, default } => {
                let (key, value) = (sort(key)?, sort(value)?);
                let base = if default.is_some() { self.new_ctor(CtorInfo::default()) } else { Ctor::NIL };
                Class::Map { key, value, base }
            }
            ClassItem::Set(element) => Class::Set(sort(element)?),
            ClassItem::List { element, separator, nonempty } => {
                Class::List { element: sort(element)?, separator: self.separator(separator)?, nonempty }
            }
            ClassItem::Name(_) if self.grammar.name_prefixes.len() == NameKind::LIMIT => {
                return Err(Flaw::grammar(
                    at,
                    format!("a language may have at most {} kinds of name", NameKind::LIMIT),
                ));
            }
            ClassItem::Name(prefix) => {
                let is_symbol = |c: char| c == '\'' || !(is_word_char(c) || c.is_whitespace());
                if let Some(wrong) = prefix.filter(|text| text.chars().count() != 1 || !text.starts_with(is_symbol)) {
                    return Err(Flaw::grammar(wrong, "the prefix of a name is one symbol"));
                }
                self.grammar.name_prefixes.push(prefix.and_then(|text| text.chars().next()));
                Class::Name(NameKind(self.grammar.name_prefixes.len() as u8 - 1))
            }
        })
    }

    fn separator(&mut self, text: Option<&'a str>) -> Result<Option<TokenId>, Flaw<'a>> {
        let text = text.map(str::trim).filter(|text| !text.is_empty());
        text.map(|text| tokens::intern(&mut self.grammar, &[text], text)).transpose()
    }

    /// The shapes that a text stands for: one for each choice of its operator metavariables.
    fn shapes(&mut self, merged: &Merged<'a>, text: &'a str) -> Result<Vec<Shape<'a>>, Flaw<'a>> {
        let mut shapes = vec![Shape { text, ..Shape::default() }];
        for (at, lexeme) in lexemes::split(text).into_iter().enumerate() {
            let operator = merged.operators.get(lexeme.written).or_else(|| merged.operators.get(stem(lexeme.written)));
            let hole = self.grammar.metavariable(lexeme.text).filter(|_| !lexeme.is_quoted() && operator.is_none());
            let is_indexed = stem(lexeme.written).chars().count() == 1 && stem(lexeme.written) != lexeme.written;
            if hole.is_none() && operator.is_none() && is_word(lexeme.written) && is_indexed {
                let message = format!("no sort declares the metavariable `{}`", stem(lexeme.text));
                let help = format!("if `{}` is a keyword, put it in double quotes", lexeme.text);
                return Err(Flaw::new(Code::DefinitionName, lexeme.text, message).help(help));
            }
            let choices: Vec<Part> = match hole {
                Some(sort) => vec![Part::Hole(sort)],
                None => {
                    let texts = operator.map_or(std::slice::from_ref(&lexeme.text), Vec::as_slice).iter();
                    let parts = texts.map(|&text| tokens::intern(&mut self.grammar, &[text], text).map(Part::Token));
                    parts.collect::<Result<_, _>>()?
                }
            };
            if at == MAX_PARTS || shapes.len() * choices.len() > MAX_PRODUCTIONS {
                return Err(Flaw::grammar(
                    text,
                    format!(
                        "this is too long: it may have {MAX_PARTS} parts, and {MAX_PRODUCTIONS} copies for its operators"
                    ),
                ));
            }
            let copies = shapes.into_iter().flat_map(|shape| std::iter::repeat_n(shape, choices.len()));
            shapes = copies.collect();
            for (shape, &part) in shapes.iter_mut().zip(choices.iter().cycle()) {
                shape.parts.push(part);
                shape.spaced.push(lexeme.spaced);
                shape.holes.extend(hole.map(|_| lexeme.text));
            }
        }
        Ok(shapes)
    }

    fn alternative(
        &mut self,
        sort: Sort,
        item: &AlternativeItem<'a>,
        shapes: &[Shape<'a>],
        is_context: bool,
    ) -> Result<(), Flaw<'a>> {
        for mut shape in shapes.iter().cloned() {
            if let ([Part::Hole(included)], None) = (shape.parts.as_slice(), item.means) {
                let own = &mut self.own[sort.index()];
                if !item.is_optional {
                    own.optional_includes.retain(|other| other != included);
                } else if !own.includes.contains(included) {
                    own.optional_includes.push(*included);
                }
                own.includes.push(*included);
                continue;
            }
            let meaning = match item.means {
                Some(_) if item.binds.len() > 1 || item.associative => {
                    return Err(Flaw::grammar(
                        item.text,
                        "a notation binds and associates as the phrase that it means does",
                    ));
                }
                Some(meaning) => {
                    distinct(shape.holes.iter().copied())
                        .map_err(|flaw| flaw.help("give each hole of a notation its own name"))?;
                    let production = self.grammar.productions.len();
                    self.notations.push(Notation { production, sort, holes: shape.holes.clone(), meaning });
                    Meaning::Notation { template: Term::NIL, printed: item.printed }
                }
                None if item.hole_of.is_some() => {
                    let (ctor, filling) = (self.new_ctor(CtorInfo::default()), item.hole_of.unwrap_or_default());
                    self.holes.push(Hole {
                        context: sort,
                        ctor,
                        filling: Draft::sort_named(&self.grammar, filling)?,
                        text: item.text,
                    });
                    Meaning::Node(ctor)
                }
                None if item.associative
                    && !matches!(shape.parts[..], [Part::Hole(a), .., Part::Hole(b)] if a == sort && b == sort && shape.holes.len() == 2) =>
                {
                    return Err(Flaw::grammar(
                        item.text,
                        "only an operator between two phrases of its own sort can be associative",
                    ));
                }
                None => {
                    let binder = self.one_binder(item, &mut shape, is_context)?;
                    Meaning::Node(self.shared_ctor(&shape.parts, binder, item.associative))
                }
            };
            let several = item.several.map(|text| self.separator(text)).transpose()?;
            let binder = if item.means.is_some() { self.binders(item, &shape)?.pop() } else { None };
            self.optional.extend(item.is_optional.then_some(self.grammar.productions.len()));
            let production = self.add(sort, shape, meaning)?;
            production.binder = binder;
            (production.precedence, production.several) = (item.precedence, several);
        }
        Ok(())
    }

    /// Lets numerals stand for the phrases that this alternative makes from the sort's first constant.
    fn numerals(&mut self, sort: Sort, item: &AlternativeItem<'a>) -> Result<(), Flaw<'a>> {
        let find = |is_it: &dyn Fn(&str, Vec<Sort>) -> bool| {
            self.own[sort.index()].productions.iter().find_map(|&(at, text)| {
                let production = &self.grammar.productions[at];
                let Meaning::Node(ctor) = production.meaning else { return None };
                is_it(text, production.holes().collect()).then_some(ctor)
            })
        };
        let zero = find(&|_, holes| holes.is_empty());
        let successor = find(&|text, holes| std::ptr::eq(text, item.shape) && holes == [sort]);
        let (Some(zero), Some(successor)) = (zero, successor) else {
            let message =
                "`numerals` needs an alternative with one hole, of its own sort, and a constant to start from";
            return Err(
                Flaw::grammar(item.text, message).help("for example, `nv : Numeric ::= 0 | succ nv  (numerals)`")
            );
        };
        self.grammar.numerals.push(Numerals { sort, zero, successor });
        Ok(())
    }

    fn judgement(&mut self, item: &Judgement<'a>, shape: &Shape<'a>) -> Result<(), Flaw<'a>> {
        if self.grammar.metavariable(item.name).is_some()
            && matches!(shape.parts[0], Part::Token(_))
            && shape.spaced.get(1) == Some(&true)
        {
            return Err(unnamed(Flaw::syntax(item.name, "this judgement needs a name before its form")));
        }
        let ctor = self.new_ctor(CtorInfo::default());
        let mut computed = item.computes.iter().map(|hole| shape.hole(hole)).collect::<Result<Vec<_>, _>>()?;
        let mut shape = shape.clone();
        if item.transition {
            (shape, computed) = closures::add_transition(self, &shape, ctor)?;
        } else if let Some(pattern) = item.finals.first() {
            return Err(Flaw::grammar(pattern, "only a `transition` has final configurations"));
        }
        if let Some(required) = item.requires.filter(|_| !item.declared) {
            return Err(Flaw::grammar(required, "only a `declared` judgement can require another"));
        }
        self.optional.extend(item.is_optional.then_some(self.grammar.productions.len()));
        self.form(item, shape, ctor, &computed).map(drop)
    }

    fn property(
        &mut self,
        item: &PropertyItem<'a>,
        shapes: &[Shape<'a>],
        sources: &[Arc<Source>],
    ) -> Result<(), Flaw<'a>> {
        let [shape] = shapes else {
            return Err(Flaw::grammar(item.shape, "the form of a property cannot have an operator metavariable"));
        };
        if shape.holes.len() == shape.parts.len() {
            return Err(Flaw::grammar(item.shape, "the form of a property needs a word or a symbol of its own"));
        }
        distinct(shape.holes.iter().copied()).map_err(|flaw| flaw.help("give each hole of a property its own name"))?;
        let parameters = shape.holes.iter().map(|&hole| hole.to_owned()).collect();
        let heading = Judgement { name: item.shape, text: item.text, shape: item.shape, ..Judgement::default() };
        let ctor = self.new_ctor(CtorInfo::default());
        let formula = origin(sources, item.formula).expect("every item is a slice of a source");
        self.form(&heading, shape.clone(), ctor, &[])?.property = Some(Property { parameters, formula });
        Ok(())
    }

    fn form(
        &mut self,
        item: &Judgement<'a>,
        shape: Shape<'a>,
        ctor: Ctor,
        computed: &[usize],
    ) -> Result<&mut Form, Flaw<'a>> {
        let mut earlier = self.own[Sort::JUDGEMENT.index()].productions.iter().zip(&self.forms);
        if let Some((_, twin)) = earlier.find(|&(&(at, _), _)| self.grammar.productions[at].parts == shape.parts) {
            let flaw = Flaw::grammar(item.shape, format!("the judgement `{}` has this form already", twin.name));
            return Err(flaw.help("a subscript, as in `→_2`, tells two arrows apart"));
        }
        let holes = self.add(Sort::JUDGEMENT, shape, Meaning::Node(ctor))?.holes();
        let arguments = holes.enumerate().map(|(at, sort)| (sort, computed.contains(&at))).collect();
        let (name, text) = (item.name.to_owned(), item.text.to_owned());
        let at = self.forms.len();
        self.forms.push(Form {
            name,
            ctor,
            arguments,
            auxiliary: item.auxiliary,
            declared: None,
            hidden: None,
            property: None,
            rules: Vec::new(),
            text,
        });
        Ok(&mut self.forms[at])
    }
}

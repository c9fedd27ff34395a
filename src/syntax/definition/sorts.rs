//! How a grammar's sorts relate: which include which, and what follows for terms and for parsing.

use smallvec::smallvec;

use super::Flaw;
use super::draft::{Draft, Own};
use crate::kernel::language::{Alternative, Class, Grammar, Meaning, Part, Production};
use crate::kernel::term::{Binder, Ctor, Sort, Sorts, Typing};

pub fn relate<'a>(draft: &mut Draft<'a>) -> Result<(), Flaw<'a>> {
    // A list that is never empty still starts from the empty one.
    let is_nonempty = |class| matches!(class, Some(Class::List { nonempty: true, .. }));
    let needs_empty = draft.own.iter().find(|own| is_nonempty(own.class)).map(|own| own.name);
    let empty = needs_empty.map(|at| draft.add_sort("empty list", at)).transpose()?;
    flatten(draft)?;
    check_productions(draft, empty)?;
    draft.signature.above = inclusions(&draft.grammar, empty);
    for sort in sorts(&draft.grammar) {
        prune(draft, sort);
        add_typings(draft, sort, empty);
    }
    for kind in 0..draft.grammar.name_prefixes.len() {
        let holds = |holders: Sorts, sort: Sort| {
            draft.signature.names[kind].contains(sort)
                || below(&draft.grammar, sort).any(|inner| holders.contains(inner))
        };
        draft.signature.holders[kind] = draft.grammar.least(holds);
    }
    check_several(draft)?;
    check_totals(draft)?;
    check_keys(draft)
}

/// Whatever is of a sort of total maps has a value at every key, so it can be nothing else.
fn check_totals<'a>(draft: &Draft<'a>) -> Result<(), Flaw<'a>> {
    for sort in draft.grammar.phrase_sorts() {
        let own = &draft.own[sort.index()];
        let has_others = draft.grammar.has_nodes(sort) || draft.grammar.sort(sort).classes.len() > 1;
        if has_others && matches!(own.class, Some(Class::Map { base, .. }) if base != Ctor::NIL) {
            let flaw =
                Flaw::grammar(own.name, format!("{} is a sort of total maps, so it has no other phrases", own.name));
            return Err(
                flaw.help("declare another sort that includes it, or give the alternative a meaning with `means`")
            );
        }
    }
    Ok(())
}

/// A binder for several names stands for one inside another, so it must fit in its own scope.
fn check_several<'a>(draft: &Draft<'a>) -> Result<(), Flaw<'a>> {
    let Draft { grammar, signature, own, .. } = draft;
    for sort in sorts(grammar) {
        for &(number, text) in &own[sort.index()].productions {
            let production = &grammar.productions[number];
            // That of a notation is checked once its meaning has been read.
            if production.several.is_none() || matches!(production.meaning, Meaning::Notation { .. }) {
                continue;
            }
            let holes: Vec<Sort> = production.holes().collect();
            let nests = |binder: Binder| {
                matches!(own[holes[binder.names].index()].class, Some(Class::Name(_)))
                    && binder.scope.is_power_of_two()
                    && signature.includes(holes[binder.scope.ilog2() as usize], sort)
            };
            if !matches!(production.meaning, Meaning::Node(ctor) if signature.ctor(ctor).binder.is_some_and(nests)) {
                let message = "`several` needs a binder of one name in one hole, which can hold the whole phrase";
                return Err(Flaw::grammar(text, message));
            }
        }
    }
    Ok(())
}

/// A map tells its keys apart as trees, so two ways to write one phrase would be two keys.
fn check_keys<'a>(draft: &Draft<'a>) -> Result<(), Flaw<'a>> {
    let Draft { grammar, signature, own, .. } = draft;
    let varies = |production: &Production| match production.meaning {
        Meaning::Node(ctor) => signature.ctor(ctor).binder.is_some() || signature.ctor(ctor).associative,
        Meaning::Notation { .. } => false,
    };
    let varying = grammar.least(|set, sort| {
        productions(grammar, sort).any(varies) || below(grammar, sort).any(|inner| set.contains(inner))
    });
    match own.iter().find(|own| matches!(own.class, Some(Class::Map { key, .. }) if varying.contains(key))) {
        Some(own) => Err(Flaw::grammar(own.name, "the keys of a map cannot bind names or use an associative operator")
            .help("use a list of pairs, and a function that looks one up")),
        None => Ok(()),
    }
}

fn sorts(grammar: &Grammar) -> impl Iterator<Item = Sort> + use<> {
    std::iter::once(Sort::JUDGEMENT).chain(grammar.phrase_sorts())
}

fn productions(grammar: &Grammar, sort: Sort) -> impl Iterator<Item = &Production> {
    grammar.sort(sort).alternatives.iter().map(|alternative| &grammar.productions[alternative.production])
}

/// The sorts of the parts of a sort's phrases.
fn below(grammar: &Grammar, sort: Sort) -> impl Iterator<Item = Sort> {
    let in_classes = grammar.sort(sort).classes.iter().flat_map(|&class| contents(class));
    in_classes.chain(productions(grammar, sort).flat_map(Production::holes))
}

fn contents(class: Class) -> Vec<Sort> {
    match class {
        Class::Map { key, value, .. } => vec![key, value],
        Class::Set(element) | Class::List { element, .. } => vec![element],
        Class::Natural | Class::Integer | Class::Name(_) => Vec::new(),
    }
}

/// A sort and those that it names as alternatives, however indirectly.
fn members(own: &[Own], sort: Sort, with_optional: bool) -> Vec<Sort> {
    let (mut members, mut next) = (vec![sort], 0);
    while let Some(member) = members.get(next) {
        let own = &own[member.index()];
        let is_new =
            |inner: &Sort| !members.contains(inner) && (with_optional || !own.optional_includes.contains(inner));
        let new: Vec<Sort> = own.includes.iter().copied().filter(is_new).collect();
        members.extend(new);
        next += 1;
    }
    members
}

/// Gives each sort the classes and productions of those that it names as alternatives.
fn flatten<'a>(draft: &mut Draft<'a>) -> Result<(), Flaw<'a>> {
    for sort in sorts(&draft.grammar) {
        let (all, plain) = (members(&draft.own, sort, true), members(&draft.own, sort, false));
        let info = &mut draft.grammar.sorts[sort.index()];
        for member in all {
            let (own, is_added) = (&draft.own[member.index()], !plain.contains(&member));
            let class = own.class.filter(|class| !info.classes.contains(class));
            info.classes.extend(class);
            info.optional_classes.extend(class.filter(|_| is_added));
            info.alternatives.extend(own.productions.iter().map(|&(production, _)| Alternative {
                production,
                open_left: false,
                open_right: false,
                dangling: None,
                is_optional: is_added || draft.optional.contains(&production),
            }));
        }
        if info.classes.contains(&Class::Integer) {
            info.classes.retain(|&class| class != Class::Natural);
        }
    }
    let units = |sort: Sort| {
        let own = &draft.own[sort.index()];
        let productions = own.productions.iter().map(|&(at, _)| &draft.grammar.productions[at]);
        own.includes.iter().copied().chain(productions.filter(|p| p.parts.len() == 1).flat_map(Production::holes))
    };
    for sort in draft.grammar.phrase_sorts() {
        let reaching = draft.grammar.least(|set, other| units(other).any(|unit| unit == sort || set.contains(unit)));
        if reaching.contains(sort) {
            let name = draft.own[sort.index()].name;
            return Err(Flaw::grammar(
                name,
                format!("{name} is one of its own alternatives, so the grammar is cyclic"),
            ));
        }
    }
    Ok(())
}

/// Refuses sorts with no phrases, and productions that could read nothing for ever.
fn check_productions<'a>(draft: &Draft<'a>, empty: Option<Sort>) -> Result<(), Flaw<'a>> {
    let grammar = &draft.grammar;
    let inhabited = grammar.least(|set, sort| {
        let has_phrase =
            |class: &Class| !matches!(*class, Class::List { element, nonempty: true, .. } if !set.contains(element));
        let is_node = |production: &&Production| matches!(production.meaning, Meaning::Node(_));
        grammar.sort(sort).classes.iter().any(has_phrase)
            || productions(grammar, sort)
                .filter(is_node)
                .any(|production| production.holes().all(|hole| set.contains(hole)))
    });
    let may_vanish =
        |sort: Sort| grammar.sort(sort).classes.iter().any(|c| matches!(c, Class::List { nonempty: false, .. }));
    for sort in grammar.phrase_sorts().chain([Sort::JUDGEMENT]).filter(|&sort| Some(sort) != empty) {
        let own = &draft.own[sort.index()];
        if !inhabited.contains(sort) {
            let flaw = Flaw::grammar(own.name, format!("{} has no phrases", own.name));
            return Err(flaw.help("it needs an alternative that does not lead back to it"));
        } else if matches!(own.class, Some(Class::List { element, .. }) if may_vanish(element) || element == sort) {
            return Err(Flaw::grammar(own.name, "the elements of a list cannot be bare lists")
                .help("declare a sort that puts them in brackets, such as `[l]`"));
        }
        for &(production, text) in &own.productions {
            let production = &grammar.productions[production];
            if production.holes().count() == production.parts.len() && production.holes().any(may_vanish) {
                return Err(Flaw::grammar(text, "this needs a token, since one of its parts may be an empty list"));
            }
        }
    }
    Ok(())
}

/// For each sort, those that include it: the greatest relation that the productions bear out.
fn inclusions(grammar: &Grammar, empty: Option<Sort>) -> Vec<Sorts> {
    let ordinary: Sorts = grammar.phrase_sorts().filter(|&sort| Some(sort) != empty).collect();
    let start = |sort: Sort| if ordinary.contains(sort) { ordinary } else { Sorts::NONE.with(sort) };
    let (mut above, mut shrinking): (Vec<Sorts>, bool) = (sorts(grammar).map(start).collect(), true);
    while std::mem::take(&mut shrinking) {
        for lower in ordinary.iter() {
            let covers = |&upper: &Sort| {
                let has_class =
                    |&class: &Class| grammar.sort(upper).classes.iter().any(|&wide| class_covers(&above, wide, class));
                let is_covered = |narrow: &Production| {
                    matches!(narrow.meaning, Meaning::Notation { .. })
                        || productions(grammar, upper).any(|wide| production_covers(&above, wide, narrow))
                };
                grammar.sort(lower).classes.iter().all(has_class) && productions(grammar, lower).all(is_covered)
            };
            let kept: Sorts = above[lower.index()].iter().filter(covers).collect();
            shrinking |= std::mem::replace(&mut above[lower.index()], kept) != kept;
        }
    }
    above
}

fn class_covers(above: &[Sorts], wide: Class, narrow: Class) -> bool {
    let is_alike = match (wide, narrow) {
        (Class::List { nonempty: true, .. }, Class::List { nonempty: false, .. }) => false,
        (Class::Map { base: wide, .. }, Class::Map { base: narrow, .. }) => wide == narrow,
        (Class::Integer, Class::Natural)
        | (Class::Set(_), Class::Set(_))
        | (Class::List { .. }, Class::List { .. }) => true,
        _ => wide == narrow,
    };
    is_alike
        && contents(wide).into_iter().zip(contents(narrow)).all(|(wide, narrow)| above[narrow.index()].contains(wide))
}

fn production_covers(above: &[Sorts], wide: &Production, narrow: &Production) -> bool {
    matches!(wide.meaning, Meaning::Node(_))
        && wide.meaning == narrow.meaning
        && wide.holes().zip(narrow.holes()).all(|(wide, narrow)| above[narrow.index()].contains(wide))
}

/// Drops the alternatives that others cover, and works out where precedence applies to the rest.
fn prune(draft: &mut Draft, sort: Sort) {
    let (grammar, signature) = (&draft.grammar, &draft.signature);
    let all: Vec<(usize, &Production)> =
        grammar.sort(sort).alternatives.iter().map(|a| a.production).zip(productions(grammar, sort)).collect();
    let is_optional =
        |number: usize| grammar.sort(sort).alternatives.iter().any(|own| own.production == number && own.is_optional);
    let covers = |wide: usize, narrow: usize| {
        let own = &grammar.sort(sort).alternatives;
        all[wide].0 == all[narrow].0
            || (own[narrow].is_optional || !own[wide].is_optional)
                && all[wide].1.parts.len() == all[narrow].1.parts.len()
                && production_covers(&signature.above, all[wide].1, all[narrow].1)
    };
    let is_covered = |at: usize| (0..all.len()).any(|other| covers(other, at) && (other < at || !covers(at, other)));
    let kept: Vec<(usize, &Production)> = (0..all.len()).filter(|&at| !is_covered(at)).map(|at| all[at]).collect();
    let is_open = |part: Option<&Part>| matches!(part, Some(&Part::Hole(hole)) if signature.are_related(sort, hole));
    // A form with no level also reaches to the right through another sort, as `match e with c` does.
    let leads_back = |set: Sorts, production: &Production| matches!(production.parts.last(), Some(&Part::Hole(hole)) if hole == sort || set.contains(hole));
    let endings = grammar.least(|set, other| productions(grammar, other).any(|own| leads_back(set, own)));
    let reaches = |production: &Production| production.precedence.is_none() && leads_back(endings, production);
    let alternative = |&(number, production): &(usize, &Production)| {
        let is_start = |(_, short): &&(usize, &Production)| {
            let is_proper = short.parts.len() < production.parts.len() && short.holes().count() < short.parts.len();
            is_proper && matches!(short.parts.last(), Some(Part::Hole(_))) && production.parts.starts_with(&short.parts)
        };
        let shorter = kept.iter().filter(is_start).max_by_key(|(own, short)| (!is_optional(*own), short.parts.len()));
        let is_long = production.parts.len() > 1;
        Alternative {
            production: number,
            is_optional: is_optional(number),
            open_left: is_long && is_open(production.parts.first()),
            open_right: is_long && (is_open(production.parts.last()) || reaches(production)),
            dangling: shorter
                .filter(|_| sort != Sort::JUDGEMENT)
                .map(|&(number, short)| (short.parts.len() - 1, number)),
        }
    };
    draft.grammar.sorts[sort.index()].alternatives = kept.iter().map(alternative).collect();
}

/// Records the terms that a sort's own declaration makes.
fn add_typings(draft: &mut Draft, sort: Sort, empty: Option<Sort>) {
    let Draft { signature, own, grammar, .. } = draft;
    let result = signature.above[sort.index()];
    for &(production, _) in &own[sort.index()].productions {
        let production = &grammar.productions[production];
        if let Meaning::Node(ctor) = production.meaning {
            signature.ctors[ctor.index()].typings.push(Typing { arguments: production.holes().collect(), result });
        }
    }
    if Some(sort) == empty {
        signature.ctors[Ctor::NIL.index()].typings.push(Typing { arguments: smallvec![], result });
    }
    match own[sort.index()].class {
        None => {}
        Some(Class::Natural) => signature.naturals = signature.naturals.union(result),
        Some(Class::Integer) => {
            signature.naturals = signature.naturals.union(result);
            signature.negatives = signature.negatives.union(result);
        }
        Some(Class::Name(kind)) => signature.names[usize::from(kind.0)] = result,
        Some(Class::Map { key, value, base }) => {
            signature.maps.push(Typing { arguments: smallvec![key, value], result });
            signature.bases.push(base);
        }
        Some(Class::Set(element)) => signature.sets.push(Typing { arguments: smallvec![element], result }),
        Some(Class::List { element, nonempty, .. }) => {
            let (ctor, arguments) = match empty.filter(|_| nonempty) {
                Some(empty) => (Ctor::SNOC, smallvec![empty, element]),
                None => (Ctor::NIL, smallvec![]),
            };
            signature.ctors[ctor.index()].typings.push(Typing { arguments, result });
            signature.ctors[Ctor::SNOC.index()].typings.push(Typing { arguments: smallvec![sort, element], result });
        }
    }
}

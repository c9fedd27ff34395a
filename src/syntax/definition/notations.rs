//! The meanings of notations, and the defaults of total maps.

use std::mem::replace;

use super::compiler::Compiler;
use super::draft::Notation;
use super::items::ClassItem;
use super::pattern::{Patterns, is_ambiguity};
use super::{Flaw, origin};
use crate::base::diagnostic::{Code, Fault};
use crate::kernel::language::{Class, Meaning};
use crate::kernel::term::{Binder, Ctor, Head, Sort, Term};
use crate::syntax::phrase::Parser;

impl<'a> Compiler<'_, 'a> {
    /// Reads a pattern whose only metavariables are `holes`, numbered in that order.
    pub fn template(&mut self, holes: &[&str], text: &'a str, sort: Sort) -> Result<Term, Flaw<'a>> {
        self.with_holes(holes, text, |patterns| patterns.read_plain(text, Some(sort)))
    }

    fn with_holes(
        &mut self,
        holes: &[&str],
        text: &'a str,
        read: impl FnOnce(&mut Patterns) -> Result<Term, Fault>,
    ) -> Result<Term, Flaw<'a>> {
        let mut patterns = self.patterns();
        for hole in holes {
            patterns.variable(hole);
        }
        let known = patterns.variables.len();
        let template = read(&mut patterns).map_err(|fault| Flaw { text, fault })?;
        if known < holes.len() {
            return Err(Flaw::grammar(text, "each hole of the form needs a name of its own, which is not a keyword"));
        }
        match patterns.terms.variables(template).find(|&variable| variable >= known) {
            Some(stray) => {
                let message = format!("`{}` is not one of the form's holes", patterns.variables[stray].name);
                Err(Flaw::new(Code::DefinitionName, text, message))
            }
            None => Ok(template),
        }
    }

    /// Gives each notation its meaning, after those that it uses.
    pub fn notations(&mut self, mut pending: Vec<Notation<'a>>) -> Result<(), Flaw<'a>> {
        let unread = self.language.terms.app(Ctor::PAIR, &[Term::NIL, Term::NIL]);
        for notation in &pending {
            self.set_template(notation, unread);
        }
        self.defaults(unread)?;
        while let Some(first) = pending.first().map(|notation| notation.meaning) {
            let before = pending.len();
            for notation in std::mem::take(&mut pending) {
                match self.meaning(&notation)? {
                    template if self.language.terms.parts(template).any(|part| part == unread) => {
                        pending.push(notation)
                    }
                    template => {
                        match self.language.grammar.productions[notation.production].binder {
                            Some(binder) => self.check_binder(&notation, binder, template)?,
                            None => self.check_several(&notation, template)?,
                        }
                        self.set_template(&notation, template);
                    }
                }
            }
            if pending.len() == before {
                return Err(Flaw::grammar(first, "this notation is defined in terms of itself"));
            }
        }
        Ok(())
    }

    /// A notation's holes are filled as it is read, so it may make a map or a set, but cannot substitute.
    pub fn meaning(&mut self, notation: &Notation<'a>) -> Result<Term, Flaw<'a>> {
        let (text, sort) = (notation.meaning, Some(notation.sort));
        self.with_holes(&notation.holes, text, |patterns| {
            if text.contains('"') {
                return patterns.read_with_names(text, sort);
            }
            let phrase = patterns.read(text, sort)?;
            let terms = &*patterns.terms;
            let is_made = |part: Term| {
                matches!(terms.head(part), Head::Map | Head::Set)
                    || !patterns.terms.is_computed(part)
                    || terms.info(part).is_some_and(|info| !info.typings.is_empty())
            };
            if terms.parts(phrase).all(is_made) { Ok(phrase) } else { patterns.read_plain(text, sort) }
        })
    }

    /// A notation with `binds` means a binder of that name. With `several`, that must fit in its own scope.
    fn check_binder(&self, notation: &Notation<'a>, binder: Binder, template: Term) -> Result<(), Flaw<'a>> {
        let (terms, production) = (&self.language.terms, &self.language.grammar.productions[notation.production]);
        let holes: Vec<Sort> = production.holes().collect();
        let is_one_name = matches!(self.language.grammar.sort(holes[binder.names]).classes[..], [Class::Name(_)]);
        let binds_it = |own: Binder| matches!(terms.head(terms.args(template)[own.names]), Head::Var(hole, _) if hole as usize == binder.names);
        if !is_one_name || terms.args(template).len() != 2 || !terms.binder(template).is_some_and(binds_it) {
            let message =
                format!("this must be a binder of the one name `{}`, in one hole", notation.holes[binder.names]);
            return Err(Flaw::grammar(notation.meaning, message));
        }
        let holds_all = |at: usize| !binder.covers(at) || terms.signature().includes(holes[at], notation.sort);
        if production.several.is_some() && !(0..holes.len()).all(holds_all) {
            return Err(Flaw::grammar(notation.meaning, "`several` needs a scope that can hold the whole phrase"));
        }
        Ok(())
    }

    /// A notation with `several` and no binder means a map of one entry, or an update of its first hole with one.
    fn check_several(&self, notation: &Notation<'a>, template: Term) -> Result<(), Flaw<'a>> {
        let terms = &self.language.terms;
        let hole = |part: &Term| match terms.head(*part) {
            Head::Var(hole, _) => Some(hole),
            _ => None,
        };
        let holes: Vec<Option<u32>> = terms.args(template).iter().map(hole).collect();
        let is_entry = match (notation.holes.len(), &holes[..]) {
            (2, [None, Some(0), Some(1)]) => terms.is_base(terms.args(template)[0]),
            (3, [Some(0), Some(1), Some(2)]) => true,
            _ => false,
        };
        let is_several = self.language.grammar.productions[notation.production].several.is_some();
        if is_several && !(is_entry && terms.head(template) == Head::Map) {
            let flaw =
                Flaw::grammar(notation.meaning, "`several` needs a binder, or a notation for one entry of a map");
            return Err(flaw.help("such a notation means `[k ↦ v]` or `m[k ↦ v]`, and has its holes in that order"));
        }
        Ok(())
    }

    /// Tells the arena the default of each sort of total maps. `unread` is what a notation means so far.
    fn defaults(&mut self, unread: Term) -> Result<(), Flaw<'a>> {
        for (item, sort) in self.merged.sorts.values().zip(self.language.grammar.phrase_sorts()) {
            let (Some(ClassItem::Map { default: Some(text), .. }), &[Class::Map { value, base, .. }]) =
                (item.class, &self.language.grammar.sort(sort).classes[..])
            else {
                continue;
            };
            let default = self.patterns().read(text, Some(value)).map_err(|fault| Flaw { text, fault })?;
            let terms = &mut self.language.terms;
            let is_unfit = |part: Term| part == unread || terms.head(part) == Head::Map && terms.args(part).len() > 1;
            if terms.is_open(default) || terms.has_variants(default) || terms.parts(default).any(is_unfit) {
                return Err(Flaw::grammar(text, "a default is a constant, such as `0` or `[]`")
                    .help("it has no metavariable, notation, associative operator or entry of a map in it"));
            }
            terms.set_default(sort, base, default);
        }
        Ok(())
    }

    /// What `read` gives for an item that has `text` in it. If that is inherited and has two readings, it is
    /// read without the notations of later files, which its author cannot have meant.
    pub fn as_written<T>(
        &mut self,
        text: &str,
        read: impl Fn(&mut Self) -> Result<T, Flaw<'a>>,
    ) -> Result<T, Flaw<'a>> {
        let flaw = match read(self) {
            Err(flaw) if is_ambiguity(&flaw.fault) => flaw,
            read => return read,
        };
        let Some((own, _)) = origin(&self.language.sources, text) else { return Err(flaw) };
        let is_later = |production: usize| self.notation_files.iter().any(|&(it, file)| it == production && file > own);
        let mut grammar = self.language.grammar.clone();
        for sort in &mut grammar.sorts {
            sort.alternatives.retain(|alternative| !is_later(alternative.production));
        }
        let parser = Parser::new(&grammar, &self.language.terms);
        let whole = (replace(&mut self.language.grammar, grammar), replace(&mut self.parser, parser));
        let again = read(self);
        (self.language.grammar, self.parser) = whole;
        again.map_err(|_| flaw)
    }

    fn set_template(&mut self, notation: &Notation, meaning: Term) {
        if let Meaning::Notation { template, .. } = &mut self.language.grammar.productions[notation.production].meaning
        {
            *template = meaning;
        }
    }
}

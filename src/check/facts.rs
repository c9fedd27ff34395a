//! What a proof may rest on, and the one place where it becomes valid.

use indexmap::IndexMap;

use super::used::Used;
use super::verdict::Verdict;
use crate::base::diagnostic::{Code, Fault, quoted};
use crate::base::source::Span;
use crate::kernel::Theorem;
use crate::kernel::logic::Lemma;
use crate::kernel::term::{Term, Terms};

/// What a file has stated or proved since its last `language` line.
#[derive(Clone, Default)]
pub struct Facts {
    /// The assumptions, the declarations, and the valid procedures.
    stated: Vec<Theorem>,
    /// The name of each assumption.
    assumptions: IndexMap<Term, String>,
    earlier: IndexMap<String, Earlier>,
    /// The items that an extension or a definition has put out of reach, each with the reason and a remedy.
    lapsed: IndexMap<String, (String, &'static str)>,
    pub used: Used,
}

/// An item that may be cited.
#[derive(Clone)]
pub struct Earlier {
    pub verdict: Verdict,
    pub theorems: Vec<Theorem>,
    pub lemmas: Vec<Lemma>,
    pub assumes: Vec<String>,
}

/// Evidence that an item has theorems, which rest on nothing but what its file states. Only
/// [`Facts::support`] makes it, and no item is valid without it.
#[derive(Clone, Copy)]
pub struct Proved(());

/// What some theorems rest on.
pub struct Support {
    pub proved: Option<Proved>,
    /// The names of the assumptions among their hypotheses.
    pub assumes: Vec<String>,
}

impl Facts {
    pub fn stated(&self) -> &[Theorem] {
        &self.stated
    }

    /// The name of the assumption that this judgement is, if it is one.
    pub fn assumption(&self, judgement: Term) -> Option<&str> {
        self.assumptions.get(&judgement).map(String::as_str)
    }

    pub fn has_assumptions(&self) -> bool {
        !self.assumptions.is_empty()
    }

    /// The items that may be cited, by name.
    pub fn earlier(&self) -> &IndexMap<String, Earlier> {
        &self.earlier
    }

    /// The fault for a citation at `span`, if an item of this name has been put out of reach.
    pub fn lapsed(&self, name: &str, span: Span) -> Option<Fault> {
        let (reason, remedy) = self.lapsed.get(name)?;
        let message = format!("{} cannot be cited here, since {reason}", quoted(name));
        Some(Fault::error(Code::Citation, span, message).help(*remedy))
    }

    /// The names of the latest items, for hints.
    pub fn recent_names(&self) -> Vec<String> {
        self.earlier.keys().rev().take(100).cloned().collect()
    }

    pub fn support(&self, theorems: &[Theorem], terms: &Terms) -> Support {
        let (mut assumes, mut is_stated) = (Vec::new(), true);
        for hypothesis in theorems.iter().flat_map(|theorem| theorem.hypotheses(terms)) {
            match self.assumptions.get(&hypothesis) {
                Some(name) => assumes.push(name.clone()),
                None => is_stated = is_stated && self.stated.iter().any(|fact| fact.judgement() == hypothesis),
            }
        }
        Support { proved: (is_stated && !theorems.is_empty()).then_some(Proved(())), assumes }
    }

    pub(super) fn assume(&mut self, name: String, judgement: Term) {
        self.stated.push(Theorem::assume(judgement));
        self.assumptions.entry(judgement).or_insert_with(|| name.clone());
        self.trust(name.clone(), Theorem::assume(judgement), vec![name]);
    }

    /// Lets later items cite what is taken on the user's word, if they say that they assume these.
    pub(super) fn trust(&mut self, name: String, theorem: Theorem, assumes: Vec<String>) {
        self.add(name, Earlier { verdict: Verdict::Valid, theorems: vec![theorem], lemmas: Vec::new(), assumes });
    }

    /// Notes an item that states nothing usable, so that whatever cites it is invalid.
    pub(super) fn refuse(&mut self, name: String, assumes: Vec<String>) {
        self.add(name, Earlier { verdict: Verdict::Invalid, theorems: Vec::new(), lemmas: Vec::new(), assumes });
    }

    pub(super) fn add(&mut self, name: String, item: Earlier) {
        self.earlier.insert(name, item);
    }

    /// Keeps an item's verdict from being better than this one. An item that is not there is added, with no theorem.
    pub(super) fn cap(&mut self, name: String, verdict: Verdict) {
        let earlier = self.earlier.entry(name).or_insert(Earlier {
            verdict,
            theorems: Vec::new(),
            lemmas: Vec::new(),
            assumes: Vec::new(),
        });
        earlier.verdict = earlier.verdict.min(verdict);
    }

    pub(super) fn retire(&mut self, name: String, reason: String) {
        self.earlier.shift_remove(&name);
        self.lapsed.insert(name, (reason, "prove it again below the extension"));
    }

    /// Puts out of reach whatever states, or rests on, a phrase whose meaning has changed.
    pub(super) fn retire_all(&mut self, terms: &Terms, has_changed: impl Fn(Term) -> bool, reason: &str) {
        let is_stale = |theorem: &Theorem| {
            has_changed(theorem.judgement()) || theorem.hypotheses(terms).into_iter().any(&has_changed)
        };
        let is_stale_lemma = |lemma: &Lemma| {
            is_stale(&lemma.support()) || lemma.statement().formula.phrases().into_iter().any(&has_changed)
        };
        self.stated.retain(|fact| !is_stale(fact));
        self.assumptions.retain(|&judgement, _| !has_changed(judgement));
        self.earlier.retain(|name, item| {
            let lapses = item.theorems.iter().any(is_stale) || item.lemmas.iter().any(is_stale_lemma);
            if lapses {
                self.lapsed.insert(name.clone(), (reason.to_owned(), "give that function another name"));
            }
            !lapses
        });
    }

    pub(super) fn declare(&mut self, judgement: Term) {
        self.stated.push(Theorem::assume(judgement));
    }

    /// Lets rules find a premise that has been proved.
    pub(super) fn add_proved(&mut self, theorem: Theorem) {
        self.stated.push(theorem);
    }

    pub(super) fn withdraw(&mut self, declaration: Term) {
        self.stated.retain(|fact| fact.judgement() != declaration);
    }
}

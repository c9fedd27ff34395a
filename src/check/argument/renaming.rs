//! Where a step takes a bound name for granted, finds the lemma that would justify it.

use indexmap::IndexSet;

use super::Argument;
use super::variables::{add_fixed, replaced};
use crate::kernel::language::Op;
use crate::kernel::logic::{Node, Symbol};
use crate::prove::reason::{Inversion, Means};

impl Argument<'_> {
    /// The lemma, if the goal would follow by inversion had the rule bound the name that the proof wrote.
    pub(super) fn renaming_for(&mut self, goal: Node, means: &Means) -> Option<String> {
        if means.inversion == Inversion::None {
            return None;
        }
        self.reasoner.suppose(Node::TRUE);
        self.reasoner.invert(means, self.small_budget());
        let (n, classes) = (self.reasoner.nodes(), self.reasoner.classes());
        let name = |own: Node| Some(n.arg(own, self.reasoner.logic.laws().binder(own)?.names));
        let mut spellings = classes.present().iter().filter_map(|&own| {
            Some((own, name(own)?, name(classes.members(own).filter(|&other| name(other).is_some()).min()?)?))
        });
        let found = spellings.find(|&(_, own, first)| classes.root(own) != classes.root(first));
        let lemma = found.and_then(|(spelling, own, first)| {
            let lemma = self.renaming_lemma(spelling);
            self.reasoner.suppose(self.reasoner.nodes().same(own, first));
            let follows = self.would_follow(goal, means);
            self.reasoner.abandon();
            lemma.filter(|_| follows)
        });
        self.reasoner.abandon();
        lemma
    }

    /// That the premise about this binder's body stays true when the bound name is changed.
    pub(super) fn renaming_lemma(&mut self, spelling: Node) -> Option<String> {
        let (n, binder) = (self.reasoner.nodes(), self.reasoner.logic.laws().binder(spelling)?);
        let parts = n.args(spelling);
        let (old, body) = (parts[binder.names], parts[(0..parts.len()).find(|&at| binder.covers(at))?]);
        let mentions = |&&atom: &&Node| {
            let mut fixed = IndexSet::new();
            add_fixed(n, atom, &mut fixed);
            n.symbol(atom) == Symbol::Holds && !atom.is_negated() && fixed.contains(&body)
        };
        let premise = *self.reasoner.logic.knowledge().atoms().iter().rfind(mentions)?;
        let (sort, mut fixed) = (n.variable(old)?.sort?, IndexSet::new());
        add_fixed(n, premise, &mut fixed);
        self.scoped(|this| {
            this.label(&fixed.into_iter().collect::<Vec<_>>());
            let word = this.unused_word(this.reasoner.cx.language.grammar.sort(sort).stems.last()?);
            let n = this.reasoner.nodes();
            let new = n.bound(&word, Some(sort), Default::default());
            let renamed = replaced(n, premise, &[(body, n.op(Op::Substitute, &[body, new, old])), (old, new)]);
            let lemma = n.implies(n.and([premise, n.gives(n.op(Op::IsFree, &[new, body]), false)]), renamed);
            Some(this.writer().formula(lemma))
        })
    }
}

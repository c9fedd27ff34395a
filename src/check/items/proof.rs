//! `proof`, and derivations with no heading.

use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Source;
use crate::check::checked::Checked;
use crate::check::scope::Scope;
use crate::kernel::Theorem;
use crate::syntax::proof::{Item, Tree};

impl Scope {
    /// Checks a `proof` item, which is one derivation.
    pub(in crate::check) fn proof(&mut self, source: &Source, checked: &mut Checked) {
        let trees = self.trees(source, checked.item.body);
        if trees.iter().any(Result::is_err) {
            for fault in trees.into_iter().filter_map(Result::err) {
                checked.add(fault);
            }
            return;
        }
        let mut trees = trees.into_iter().flatten();
        match (trees.next(), trees.next()) {
            (Some(tree), None) => {
                let quick = self.fast_path(source, &[&tree]).pop().flatten();
                self.conclude(source, tree, quick, checked);
            }
            (Some(first), Some(_)) if first.is_drawn => checked.add(
                Fault::error(
                    Code::Layout,
                    first.steps[0].judgement,
                    "this judgement is not above a bar, and is not the conclusion",
                )
                .help("a bar reaches under each of its premises, on the next line"),
            ),
            (_, Some(second)) => checked.add(
                Fault::error(
                    Code::Layout,
                    second.steps[0].judgement,
                    "this step is not a premise of any other, and a proof has one conclusion",
                )
                .help("the conclusion comes first, and each premise is indented under the step that it supports"),
            ),
            (None, _) => checked.add(Fault::warning(Code::Hole, checked.heading, "this proof has no steps yet")),
        }
    }

    /// Checks the derivations of an item with no heading. They are named by number, from `first`.
    pub(in crate::check) fn bare(&mut self, source: &Source, item: Item, first: usize) -> Vec<Checked> {
        let trees = self.trees(source, item.body);
        let whole: Vec<&Tree> = trees.iter().flatten().collect();
        let mut quick = self.fast_path(source, &whole).into_iter();
        let check = |(number, tree): (usize, Result<Tree, Fault>)| {
            let heading = tree.as_ref().map_or_else(|fault| fault.span, |tree| tree.steps[0].judgement);
            let mut checked = Checked::new(item, number.to_string(), heading);
            match tree {
                Ok(tree) => self.conclude(source, tree, quick.next().flatten(), &mut checked),
                Err(fault) => checked.add(fault),
            }
            self.settle(&mut checked);
            checked
        };
        (first..).zip(trees).map(check).collect()
    }

    /// Takes the fast path's theorem for the derivation, or else checks it in the ordinary way.
    fn conclude(&mut self, source: &Source, tree: Tree, quick: Option<Theorem>, checked: &mut Checked) {
        if quick.is_some() {
            checked.steps += tree.steps.len();
            self.warn_if_misleading(source, &tree, checked);
        }
        let theorem = quick.or_else(|| self.derivation(source, tree, checked));
        checked.theorems.extend(theorem);
    }
}

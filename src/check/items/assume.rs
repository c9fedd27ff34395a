//! `assume`: a judgement that is taken on the user's word.

use crate::base::diagnostic::Fault;
use crate::base::source::Source;
use crate::check::scope::Scope;
use crate::kernel::term::Sort;
use crate::syntax::proof::Item;

impl Scope {
    pub(in crate::check) fn assume(&mut self, source: &Source, item: Item, name: String) -> Result<(), Fault> {
        let read = self.read(source, item.body, Sort::JUDGEMENT);
        match read {
            Ok(judgement) => self.facts.assume(name, judgement),
            Err(_) => self.facts.refuse(name.clone(), vec![name]),
        }
        read.map(drop)
    }
}

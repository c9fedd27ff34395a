//! `theorem`: a claim about all phrases of a language.

use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Source;
use crate::check::checked::Checked;
use crate::check::scope::Scope;

impl Scope {
    pub(in crate::check) fn theorem(&mut self, _: &Source, checked: &mut Checked) {
        checked.add(Fault::warning(Code::Hole, checked.heading, "this theorem has not been checked"));
    }
}

//! One file for each kind of item. `Session::item` chooses among them.

mod assume;
mod declaration;
mod def;
pub(super) mod extend;
mod function;
mod given;
mod procedure;
mod program;
mod proof;
mod theorem;
mod trace;

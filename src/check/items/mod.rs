//! One file for each kind of item. `Session::item` chooses among them.

mod assume;
mod declaration;
mod def;
mod given;
mod program;
mod proof;
mod theorem;
mod trace;

//! Help while a proof is being written, for the language server and the playground alike.
//!
//! Nothing is kept between keystrokes but what the [`Checker`] keeps: languages, and Z3's answers.
//! Each question checks the file again as far as the cursor, without waiting for Z3. Places are
//! byte offsets in the text as written.

mod actions;
mod completion;
mod definitions;
mod draft;
mod order;
mod passes;
mod premises;
mod reference;
#[cfg(test)]
mod tests;
pub mod utf16;

pub use actions::Action;
pub use completion::{Completion, Role};
pub use draft::{Draft, Edit, Target, is_definition};
pub use passes::Findings;

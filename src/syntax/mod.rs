//! Reading and writing text: language definitions, proof files, and the phrases in both.

pub mod arrows;
mod connectives;
pub mod definition;
pub mod document;
mod layout;
pub mod phrase;
pub mod program;
pub mod proof;
mod words;

pub use arrows::Arrows;
pub use definition::Definition;
pub use layout::{bar_length, split_at_commas, unbracketed};
use layout::{column_length, columns};
pub use words::{digits, is_word, is_word_char, word_length, words};

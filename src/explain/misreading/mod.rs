//! Why a text is not a phrase, and what was probably meant.

use crate::base::diagnostic::Fault;
use crate::syntax::phrase::{Misreading, Reader};

/// The fault for `text`, which starts at `offset` in its file.
pub fn misread(reader: &mut Reader, misreading: Misreading, text: &str, offset: u32) -> Fault {
    reader.fault(misreading, text, offset)
}

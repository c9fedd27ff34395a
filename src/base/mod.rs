//! What every layer uses: text, messages as data, and the machine that the checker runs on.

pub(crate) mod diagnostic;
pub(crate) mod halt;
pub(crate) mod host;
pub(crate) mod source;

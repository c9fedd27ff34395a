//! What is built on the checker: grading, pictures, reports, and help while typing.

pub(crate) mod assist;
#[cfg(feature = "page")]
pub(crate) mod grade;
pub(crate) mod render;
#[cfg(feature = "page")]
pub(crate) mod report;
#[cfg(feature = "page")]
pub(crate) mod temporary;

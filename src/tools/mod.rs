//! What is built on the checker: grading, pictures, reports, and help while typing.

pub(crate) mod assist;
pub(crate) mod grade;
pub(crate) mod render;
pub(crate) mod report;

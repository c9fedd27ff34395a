//! The integration tests, in one binary so that they link once.

mod command_line;
mod dice;
mod layout;
mod steps;
mod support;
mod while_interpreter;

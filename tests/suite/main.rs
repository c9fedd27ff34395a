//! The integration tests, in one binary so that they link once.

mod book;
mod command_line;
mod dice;
mod grade;
mod help;
mod layout;
mod steps;
mod support;
mod while_interpreter;
mod saved;

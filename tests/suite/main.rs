//! The integration tests, in one binary so that they link once.

mod architecture;
mod assertions;
mod binders;
mod book;
mod calculations;
mod command_line;
mod constructs;
mod copl;
mod counterexamples;
mod definitions;
mod denotations;
mod documents;
#[cfg(unix)]
mod endless;
mod extensions;
mod fast_path;
mod formatting;
mod formulas;
mod grade;
mod help;
mod hoare;
mod hoare_interpreter;
mod imports;
mod languages;
mod layout;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(z3_on_demand)]
mod loading;
mod lsp;
mod maps;
mod matching;
mod messages;
mod optional_parts;
mod patterns;
mod pictures;
mod playground;
mod printed;
mod procedures;
mod program_syntax;
mod properties;
mod reading;
mod released;
mod repeats;
mod restrictions;
mod saved;
mod search;
mod slips;
mod spellings;
mod steps;
mod support;
mod theorems;
mod undecided;
mod used_files;
mod warnings;
mod while_interpreter;

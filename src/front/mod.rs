//! The ways in: the command line, the language server and the playground's server.

pub(crate) mod cli;
pub(crate) mod lsp;
pub(crate) mod serve;

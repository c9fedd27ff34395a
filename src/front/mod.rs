//! The ways in: the command line, the language server and the playground's server.

mod background;
pub(crate) mod cli;
pub(crate) mod lsp;
pub(crate) mod serve;

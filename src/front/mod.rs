//! The ways in: the command line, the language server, the web page and its server.

#[cfg(feature = "cli")]
mod background;
#[cfg(feature = "cli")]
pub(crate) mod cli;
#[cfg(feature = "cli")]
pub(crate) mod lsp;
pub(crate) mod page;
#[cfg(feature = "cli")]
mod publish;
#[cfg(feature = "cli")]
pub(crate) mod serve;
#[cfg(feature = "cli")]
mod site;

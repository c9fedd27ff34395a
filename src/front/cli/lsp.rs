//! `hence lsp`

use super::Stop;
use super::options::Checking;

/// Run the language server, for an editor to talk to on standard input and output
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hence lsp\n\nAn editor starts this itself: see \"Editors\" in the book.")]
pub struct Lsp {
    /// Some editors pass this to every server
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    checking: Checking,
}

impl Lsp {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let was_shut_down = crate::front::lsp::run(self.checking.checker()?)?;
        Ok(u8::from(!was_shut_down))
    }
}

//! `hence lsp`

use super::Stop;
use super::options::Budgets;

/// Run the language server, for an editor to talk to on standard input and output
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hence lsp\n\nAn editor starts this itself: see \"Editors\" in the book.")]
pub struct Lsp {
    /// The language of files that name none: a built-in one, or a .lang file
    #[arg(short, long)]
    language: Option<String>,
    /// Some editors pass this to every server
    #[arg(long, hide = true)]
    stdio: bool,
    #[command(flatten)]
    budgets: Budgets,
}

impl Lsp {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let was_shut_down = crate::lsp::run(self.budgets.checker(self.language.as_deref())?)?;
        Ok(u8::from(!was_shut_down))
    }
}

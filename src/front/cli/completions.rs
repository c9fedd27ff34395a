//! `hence completions`

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Arguments, Stop, print};

/// Print a script that completes hence's commands in a shell
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hence completions bash > ~/.local/share/bash-completion/completions/hence
  hence completions fish > ~/.config/fish/completions/hence.fish
  hence completions zsh > \"${fpath[1]}/_hence\"")]
pub struct Completions {
    /// The shell that will load the script
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Arguments::command(), "hence", &mut script);
        print(&String::from_utf8_lossy(&script))?;
        Ok(0)
    }
}

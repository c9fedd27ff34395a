//! `hence serve`

use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::time::Duration;

use super::options::Checking;
use super::{Stop, print};
use crate::front::serve::{self, Start};

/// A browser keeps work by port, so the same one is tried each time.
const PORT: u16 = 7341;

/// Run the playground: write proofs in a browser, and see them checked and drawn as you type
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  hence serve\n  hence serve homework.proof")]
pub struct Serve {
    /// A proof file to start from, or a .lang file to write proofs in. It is never written to
    file: Option<PathBuf>,
    /// The port on 127.0.0.1, or 0 for any that is free [default: 7341, if it is free]
    #[arg(long, value_name = "N")]
    port: Option<u16>,
    /// The longest that one check may take
    #[arg(long, value_name = "SECONDS", default_value_t = 30, value_parser = clap::value_parser!(u32).range(1..))]
    time_limit: u32,
    #[command(flatten)]
    checking: Checking,
}

impl Serve {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let start = Start::new(self.checking.checker()?, self.file.as_deref())?;
        let bind = |port| TcpListener::bind((Ipv4Addr::LOCALHOST, port));
        let listener = match self.port {
            Some(port) => bind(port).map_err(|why| Stop::Message(format!("cannot listen on port {port}: {why}")))?,
            None => bind(PORT).or_else(|_| bind(0))?,
        };
        print(&format!("The playground is at http://{}/\nCtrl-C stops it.\n", listener.local_addr()?))?;
        serve::run(&listener, start, Duration::from_secs(self.time_limit.into()))?;
        Ok(0)
    }
}

//! `hence refute`

use std::io::{self, Write};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::options::{Budgets, Layout};
use super::setting::Setting;
use super::{COULD_NOT_RUN, Stop, exit_code, print, style};
use crate::base::diagnostic::{Code, Fault, printable};
use crate::base::source::Source;
use crate::check::Verdict;
use crate::explain;
use crate::prove::refute::Coverage;
use crate::tools::render::found;

/// How many instances are tried between two reports of progress.
const REPORTS: u64 = 64;

/// Search for a counterexample to a claim, and print it as a proof file
#[derive(clap::Args)]
#[command(mut_arg("budget", |budget| budget.default_value("100000000").help("The most work for the whole search, in steps that are the same on every machine")))]
#[command(after_help = "Examples:
  hence refute --language exp 'E ->_ch E1 and E ->_ch E2 ==> E1 = E2'
  hence refute --language while 'C1; C2 ~~ C2; C1'

Exit code: 0 if one is found, 3 if none is, 2 if it could not run.")]
pub struct Refute {
    /// A formula, as a theorem states it. Its free variables are universal
    #[arg(allow_hyphen_values = true)]
    formula: String,
    #[command(flatten)]
    setting: Setting,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    budgets: Budgets,
}

impl Refute {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let (mut scope, text) = self.setting.read(&self.budgets)?;
        let source = Source::new("formula", self.formula.as_str());
        let span = source.span(source.text().trim());
        let complain = |fault: Fault| {
            _ = io::stderr().write_all(style(&io::stderr()).diagnostic(&fault.place(&source), "formula").as_bytes());
        };
        let Ok(conjecture) = scope.conjecture(&source, span).map_err(complain) else { return Ok(COULD_NOT_RUN) };
        let bar = ProgressBar::new(scope.limits.budget).with_finish(ProgressFinish::AndClear);
        bar.set_style(
            ProgressStyle::with_template("{bar:30} {percent}%  {msg}").unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        let outcome = scope.context().refute(&conjecture, &mut |Coverage { work, tried, met, .. }| {
            if tried.is_multiple_of(REPORTS) {
                bar.set_position(work);
                bar.set_message(format!("{met} of {tried} instances met the hypotheses"));
            }
        });
        drop(bar);
        match outcome {
            Ok(counterexample) => {
                let (style, symbols) = (self.layout.style.unwrap_or_default(), self.layout.symbols.unwrap_or_default());
                let items = found::counterexample(&mut scope, &source, &counterexample, style, symbols);
                print(&printable(&format!("{text}\n{}", items.map_err(|error| Stop::Message(error.to_string()))?)))?;
                Ok(0)
            }
            Err(coverage) => {
                let fault = Fault::warning(Code::Undecided, span, "no counterexample was found");
                complain(fault.hints(explain::covered(coverage)).help("a larger `--budget` searches for longer"));
                Ok(exit_code(Verdict::Undecided))
            }
        }
    }
}

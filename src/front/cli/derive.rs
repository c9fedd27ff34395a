//! `hence derive`

use std::io::{self, Write};

use super::options::{Budgets, Layout};
use super::setting::Setting;
use super::{COULD_NOT_RUN, Stop, exit_code, print, style};
use crate::base::diagnostic::{Code, Fault, counted, printable};
use crate::base::source::{MAX_BYTES, Source};
use crate::check::{Scope, Solution, Verdict};
use crate::kernel::term::Term;
use crate::tools::render::{TooLarge, found};

/// The most results that `--all` lists.
const ALL: usize = 1000;
/// A list that cannot be whole anyway ends once it has this many bytes.
const ENOUGH: usize = 1 << 20;

/// Search for a derivation, and print it as a proof file
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hence derive --language exp '(1 + 2) * 4 => ?'
  hence derive --language lambda '|- \\f. f 1 + 1 : ?'
  hence derive -l while-par --all --trace '<x := 1 par x := 2, []> ->* ?'

Exit code: 0 if it is found, 1 if there is none, 3 if the search could not
tell, 2 if it could not run.")]
pub struct Derive {
    /// A judgement, with ? for its unknown parts. After ->*, that is a normal form
    #[arg(allow_hyphen_values = true)]
    goal: String,
    #[command(flatten)]
    setting: Setting,
    /// Print a derivation for every result, not just the first
    #[arg(long)]
    all: bool,
    /// Write a trace. The goal is a transition, a run, or a configuration to run to its end
    #[arg(long, conflicts_with = "style")]
    trace: bool,
    #[command(flatten)]
    layout: Layout,
    #[command(flatten)]
    budgets: Budgets,
}

impl Derive {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let (mut scope, mut text) = self.setting.read(&self.budgets)?;
        let source = Source::new("goal", self.goal.as_str());
        let span = source.span(source.text().trim());
        let complain = |fault: Fault| {
            _ = io::stderr().write_all(style(&io::stderr()).diagnostic(&fault.place(&source), "goal").as_bytes());
        };
        let goal = if self.trace { scope.run_goal(&source, span) } else { scope.goal(&source, span) };
        let Ok(goal) = goal.map_err(complain) else { return Ok(COULD_NOT_RUN) };
        let (solutions, mut fault) = scope.solve(&source, span, goal, if self.all { ALL } else { 1 });
        for (number, solution) in (1..).zip(&solutions) {
            let mut name = if self.all { format!("result{number}") } else { "goal".to_owned() };
            while scope.facts.earlier().contains_key(&name) {
                name.push('\'');
            }
            let item = self.item(&mut scope, goal, solution, &name);
            let item = item
                .and_then(|item| if (text.len() + item.len()) as u64 > MAX_BYTES { Err(TooLarge) } else { Ok(item) });
            if number > 1 && (item.is_err() || fault.is_some() && text.len() > ENOUGH) {
                let message = format!("the list stops after {}, since it is so long", counted(number - 1, "result"));
                fault = Some(Fault::warning(Code::Undecided, span, message));
                break;
            }
            text += "\n";
            text += &item.map_err(|error| Stop::Message(error.to_string()))?;
        }
        if !solutions.is_empty() {
            print(&printable(&text))?;
        }
        let verdict =
            fault.as_ref().map(|fault| if solutions.is_empty() { Verdict::given(fault) } else { Verdict::Undecided });
        fault.into_iter().for_each(complain);
        Ok(exit_code(verdict.unwrap_or(Verdict::Valid)))
    }

    fn item(&self, scope: &mut Scope, goal: Term, solution: &Solution, name: &str) -> Result<String, TooLarge> {
        let (language, symbols) = (scope.language.clone(), self.layout.symbols.unwrap_or_default());
        match language.transition(&scope.terms, goal).filter(|_| self.trace) {
            Some(relation) => found::trace(scope, solution, relation, name, symbols),
            None => found::proof(scope, solution, name, self.layout.style.unwrap_or_default(), symbols),
        }
    }
}

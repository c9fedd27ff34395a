//! `hence languages` and `hence rules`

use std::io::{self, Write};
use std::path::Path;

use super::{Stop, print, style};
use crate::base::diagnostic::{nearest, printable, quoted};
use crate::check::Checker;
use crate::syntax::definition::library;
use crate::tools::render::{handout, latex};

/// List the built-in languages
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hence languages")]
pub struct Languages {}

impl Languages {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let languages: Vec<(&str, &str)> = library::languages().collect();
        let width = languages.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        print(&languages.iter().map(|(name, summary)| format!("{name:width$}  {summary}\n")).collect::<String>())?;
        Ok(0)
    }
}

/// Show a language's grammar and rules
#[derive(clap::Args)]
#[command(
    after_help = "Examples:\n  hence rules while\n  hence rules while B-Seq\n  hence rules while --to latex > while.tex"
)]
pub struct Rules {
    /// A built-in language, or a .lang file
    language: String,
    /// Show only the rules with this name
    rule: Option<String>,
    /// Print the definition as it is written
    #[arg(long, conflicts_with = "rule")]
    source: bool,
    /// Show the grammar, and then only what differs from this other language
    #[arg(long, value_name = "LANGUAGE", conflicts_with_all = ["rule", "source", "to"])]
    changes_from: Option<String>,
    /// The kind of output
    #[arg(long, value_enum, default_value_t = Medium::Text, conflicts_with = "source")]
    to: Medium,
    /// With --to latex, print only the figure, for pasting into another document
    #[arg(long, requires = "to")]
    fragment: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Medium {
    Text,
    Latex,
}

impl Rules {
    pub(super) fn run(self) -> Result<u8, Stop> {
        if let Some(source) = library::source(&self.language).filter(|_| self.source) {
            print(source.written())?;
            return Ok(0);
        }
        let checker = Checker::new();
        let language = checker.languages.find(&self.language, Path::new(""))?;
        for warning in &language.warnings {
            writeln!(io::stderr(), "{}", style(&io::stderr()).diagnostic(warning, ""))?;
        }
        if let Some(base) = &self.changes_from {
            let base = checker.languages.find(base, Path::new(""))?;
            print(&printable(&handout::changes(&language, &base)))?;
            return Ok(0);
        }
        let text = match &self.rule {
            None if self.source => {
                language.sources.last().map(|source| source.written().to_owned()).unwrap_or_default()
            }
            None if self.to == Medium::Latex => latex::handout::document(&language, None, self.fragment),
            None => printable(&handout::language(&language)),
            Some(name) if language.rules_named(name).is_empty() => {
                let near = nearest(name, language.figures.iter().map(|figure| figure.name.as_str()));
                let help = near.map(|right| format!("; did you mean `{right}`?")).unwrap_or_default();
                return Err(Stop::Message(format!("{} has no rule {}{help}", language.name, quoted(name))));
            }
            Some(name) if self.to == Medium::Latex => {
                latex::handout::document(&language, Some(language.rules_named(name)), self.fragment)
            }
            Some(name) => printable(&handout::rules(&language, language.rules_named(name))),
        };
        print(&text)?;
        Ok(0)
    }
}

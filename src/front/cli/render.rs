//! `hence render`

use std::io;
use std::path::PathBuf;

use super::options::Checking;
use super::{COULD_NOT_RUN, Stop, complain, input, print, style};
use crate::base::diagnostic::{nearest, quoted};
use crate::tools::render::{Gallery, html, latex, svg, text};

/// Draw the proofs of a file, with wrong steps marked
#[derive(clap::Args)]
#[command(after_help = "Examples:
  hence render homework.proof
  hence render homework.proof --to html > homework.html
  hence render homework.proof --to latex --fragment --only q2

Exit code: 0 if the file is drawn, whatever its verdict, 1 if it has nothing to
draw, 2 if it could not run.")]
pub struct Render {
    /// A proof file, or - for standard input
    file: PathBuf,
    /// The kind of picture
    #[arg(long, value_enum, default_value_t = Medium::Text)]
    to: Medium,
    /// Print only the pictures, for pasting into another document
    #[arg(long)]
    fragment: bool,
    /// Draw only the item with this name; may be repeated
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// Split trees that are wider than about this many characters [default: 100; HTML, on paper: 140]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(20..=1000))]
    width: Option<u16>,
    #[command(flatten)]
    checking: Checking,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Medium {
    Text,
    Latex,
    Html,
    Svg,
}

impl Render {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let (checker, source) = (self.checking.checker()?, input::source(&self.file)?);
        let source = checker.translate(source, self.file.parent());
        let draw = if matches!(self.to, Medium::Html) { Gallery::on_screen } else { Gallery::of };
        let (gallery, report) = draw(&checker, &source, self.file.parent(), &self.only);
        let names = || report.proofs.iter().map(|proof| proof.name.as_str());
        if report.could_not_run
            || gallery.pictures.iter().all(|picture| picture.heading.is_none()) && self.only.is_empty()
        {
            let code = if report.could_not_run { COULD_NOT_RUN } else { 1 };
            return Ok(complain(&style(&io::stderr()).file(&report), code));
        } else if let Some(missing) = self.only.iter().find(|&name| names().all(|own| own != name)) {
            let help = nearest(missing, names()).map(|right| format!("; did you mean `{right}`?")).unwrap_or_default();
            return Err(Stop::Message(format!("{} has no proof {}{help}", source.name(), quoted(missing))));
        }
        let columns = |default: usize| self.width.map_or(default, usize::from);
        print(&match self.to {
            Medium::Text => text::document(&gallery, columns(100), self.fragment),
            Medium::Latex => latex::document(&gallery, columns(latex::COLUMNS), self.fragment),
            Medium::Html => html::document(&gallery, &source, columns(140), self.fragment),
            Medium::Svg => svg::document(&gallery, columns(100), self.fragment),
        })?;
        Ok(0)
    }
}

//! `hence site`

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::options::Budgets;
use super::{Stop, complain, print, style};
use crate::base::diagnostic::{counted, quoted};
use crate::base::halt::Halt;
use crate::front::page::{Assignment, Page};
use crate::front::publish;
use crate::front::site::{self, Built};
use crate::tools::grade::Grader;

/// The greatest whole number that passes through a page unchanged.
const EXACT: u64 = (1 << 53) - 1;

/// Write a course's web page, to put on any static host
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hence site hw1/assignment.toml hw2/assignment.toml --output public")]
pub struct Site {
    /// Each assignment's TOML file, in the order to show them. With none, the site is the playground alone
    assignments: Vec<PathBuf>,
    /// A new or empty folder, or one that this command wrote before
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    #[command(flatten)]
    budgets: Budgets,
}

impl Site {
    pub(super) fn run(self) -> Result<u8, Stop> {
        let Built { folder: built, mut start } = built_site()?;
        let checker = self.budgets.checker(None)?;
        let graders: Vec<Grader> =
            self.assignments.iter().map(|path| Grader::load(&checker, path)).collect::<Result<_, _>>()?;
        for warning in graders.iter().flat_map(Grader::warnings) {
            complain(&style(&std::io::stderr()).diagnostic(&warning, ""), 0);
        }
        if let Ok(output) = self.output.canonicalize()
            && let Some(file) = graders.iter().flat_map(Grader::foreign).find_map(|own| own.strip_prefix(&output).ok())
        {
            let (file, advice) = (self.output.join(file), "give `--output` a folder of its own");
            return Err(Stop::Message(format!("{} would be published with the site; {advice}", file.display())));
        }
        // One sheet may build on the solution to another.
        let secrets: Vec<PathBuf> = graders.iter().flat_map(Grader::secrets).collect();
        let mut course = Vec::new();
        for ((path, grader), key) in self.assignments.iter().zip(&graders).zip(keys(&self.assignments)?) {
            course.push(self.entry(path, grader, &key, grader.public_texts(&secrets)?)?);
        }
        start.remove("course");
        if !course.is_empty() {
            start.insert("course".to_owned(), course.into());
        }
        publish::write(&built, &Value::Object(start).to_string(), &self.output).map_err(Stop::Message)?;
        print(&format!("wrote {}, with {}\n", self.output.display(), counted(graders.len(), "assignment")))?;
        Ok(0)
    }

    /// What the page has of an assignment. Its problems are asked for as the page asks, from the students' files alone.
    fn entry(&self, path: &Path, grader: &Grader, key: &str, files: BTreeMap<String, String>) -> Result<Value, Stop> {
        let mut stem = key.to_owned();
        while files.contains_key(&format!("{stem}.proof")) {
            stem += "-answers";
        }
        let checker = self.budgets.checker(None)?;
        let assignment = Assignment {
            file: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            budget: checker.limits.budget.min(EXACT),
            fuel: checker.limits.fuel.min(EXACT),
            solver_budget: self.budgets.solver_budget,
            policy: grader.editor_policy(),
        };
        let request = json!({ "name": format!("{stem}.proof"), "files": files, "assignment": assignment });
        let mut question = request.clone();
        (question["question"], question["text"]) = (json!("starter"), json!(""));
        let question = serde_json::from_value(question).map_err(std::io::Error::from)?;
        let mut entry = Page::new(checker, PathBuf::from("answers.proof")).answer(question, &Halt::default());
        if let Some(why) = entry["refusal"].as_str() {
            return Err(Stop::Message(format!("{}: with only the files that students get, {why}", path.display())));
        }
        (entry["key"], entry["request"]) = (json!(key), request);
        Ok(entry)
    }
}

fn built_site() -> Result<Built, Stop> {
    let advice = "The wheel and the archive of a release carry it. \
                  In the source, `scripts/site DIR` builds one, for HENCE_SITE to name";
    let built = site::find().ok_or_else(|| Stop::Message(format!("there is no built site to copy. {advice}")))?;
    if built.is_ours() {
        return Ok(built);
    }
    let version = built.version().map_or_else(|| "no known version".to_owned(), |known| format!("hence {known}"));
    let (folder, own) = (built.folder.display(), env!("CARGO_PKG_VERSION"));
    Err(Stop::Message(format!("the site in {folder} is of {version}, but this is hence {own}. {advice}")))
}

/// What browsers keep each assignment's draft under. It depends on nothing but the assignment's own name.
fn keys(assignments: &[PathBuf]) -> Result<Vec<String>, Stop> {
    let mut keys: Vec<String> = Vec::new();
    for path in assignments {
        let stem = path.file_stem().unwrap_or_default();
        let folder = path.with_file_name(".").canonicalize()?;
        let key = folder.file_name().filter(|_| stem == "assignment").unwrap_or(stem).to_string_lossy().into_owned();
        if let Some(first) = keys.iter().position(|own| *own == key) {
            let (first, key) = (assignments[first].display(), quoted(&key));
            let advice = "name each file after its sheet, or call it assignment.toml in a folder of that name";
            return Err(Stop::Message(format!("{first} and {} would both be {key}; {advice}", path.display())));
        }
        keys.push(key);
    }
    Ok(keys)
}

//! `hence site`, with a stand-in for the built site.

use std::collections::BTreeMap;

use super::*;

const VERSION: &str = env!("CARGO_PKG_VERSION");

impl Course {
    fn with_site(self) -> Course {
        self.write("built/start.json", format!(r#"{{"version": "{VERSION}", "checker": "worker"}}"#));
        self.write("built/index.html", "page").write("built/book/old.html", "chapter");
        self
    }

    /// The exit code, and all that is printed.
    fn site(&self, arguments: &str) -> (i32, String) {
        let output = self.command(&format!("site {arguments}")).env("HENCE_SITE", "built").output().unwrap();
        (output.status.code().unwrap(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
    }

    /// The `start.json` of a site that is written to `out`.
    #[track_caller]
    fn published(&self, assignments: &str) -> Value {
        let (code, said) = self.site(format!("{assignments} --output out").trim());
        assert_eq!(code, 0, "{said}");
        serde_json::from_str(&self.read("out/start.json")).unwrap()
    }

    /// The command must fail with these words, and change no file.
    #[track_caller]
    fn refuses_site(&self, arguments: &str, words: &str) {
        let before = self.contents("");
        let (code, said) = self.site(arguments);
        assert!(code == 2 && said.contains(words), "{code} {said}");
        assert_eq!(self.contents(""), before);
    }

    /// Each file and folder below a folder, with its text.
    fn contents(&self, folder: &str) -> BTreeMap<String, String> {
        let root = self.path(folder);
        let entry = |entry: walkdir::DirEntry| {
            let name = entry.path().strip_prefix(&root).unwrap().to_string_lossy().replace('\\', "/");
            (name, fs::read_to_string(entry.path()).unwrap_or_default())
        };
        walkdir::WalkDir::new(&root).min_depth(1).into_iter().map(Result::unwrap).map(entry).collect()
    }
}

fn keys(start: &Value) -> Vec<&str> {
    start["course"].as_array().unwrap().iter().map(|entry| text(&entry["key"])).collect()
}

#[test]
fn nothing_secret_is_in_any_byte() {
    let course = Course::new("").with_site();
    let example = |name: &str| {
        fs::read_to_string(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("examples/course/hw2").join(name)).unwrap()
    };
    let reference = example("reference.lang").replace("H-Swap", "SECRET-Rule");
    course.write("hw/stack.lang", example("stack.lang")).write("hw/swap.lang", example("swap.lang"));
    course.write("hw/SECRET.lang", reference).write("shared/lemmas.proof", "// PUBLIC lemmas\n");
    course.write(
        "hw/SECRET.proof",
        "// SECRET\nproof q1\n  600 + 54 => 654 by B-Add\n    600 => 600 by B-Num\n    54 => 54 by B-Num\n",
    );
    let solution = course.path("hw/SECRET.proof");
    let assignment = format!(
        "# SECRET\ntext = '# PUBLIC prose' # SECRET\n[[problem]]\nname = 'q1'\nlanguage = 'exp'\n\
         prelude = 'use \"../shared/lemmas.proof\"'\ngoal = '600 + 54 => ?'\npartial = true\nsolution = '{}'\n\
         [[problem]]\nname = 'swap'\nlanguage = 'swap.lang'\ndesign = 'SECRET.lang'\n",
        solution.display()
    );
    course.write("hw/assignment.toml", assignment);
    let (code, said) = {
        let mut command = course.command("site --output out");
        let output = command.arg(course.path("hw/assignment.toml")).env("HENCE_SITE", "built").output().unwrap();
        (output.status.code(), String::from_utf8(output.stderr).unwrap())
    };
    assert_eq!((code, &*said), (Some(0), ""));
    let written: String = course.contents("out").into_iter().map(|(name, text)| name + &text).collect();
    let folder = course.0.path().file_name().unwrap().to_str().unwrap();
    for secret in ["SECRET", "654", "n2 :: n1", folder] {
        assert!(!written.contains(secret), "{secret} is in {written}");
    }
    assert!(written.contains("<h4>PUBLIC prose</h4>") && written.contains("PUBLIC lemmas"), "{written}");
    let start: Value = serde_json::from_str(&course.read("out/start.json")).unwrap();
    let names: Vec<&String> = start["course"][0]["request"]["files"].as_object().unwrap().keys().collect();
    assert_eq!(names, ["../shared/lemmas.proof", "assignment.toml", "stack.lang", "swap.lang"]);
}

#[test]
fn a_sheet_may_not_publish_the_solution_to_another() {
    let course = Course::new(&format!("solution = 'right.proof'\n{SUM}")).with_site();
    course.write("right.proof", RIGHT);
    course.write("b.toml", format!("prelude = 'use \"right.proof\"'\n{}", SUM.replace("q1", "q2")));
    course.refuses_site("a.toml b.toml --output out", "right.proof gives an answer away");
    assert_eq!(keys(&course.published("b.toml")), ["b"]);
}

#[test]
fn a_file_that_is_named_by_an_absolute_path_is_refused() {
    let course = Course::new(&SUM.replace("exp", "own.lang")).with_site();
    course.write("base.lang", "language base\nextends exp\n");
    course.write("own.lang", format!("language own\nextends \"{}\"\n", course.path("base.lang").display()));
    course.refuses_site("a.toml --output out", "named by an absolute path");
    course.write("own.lang", "language own\nextends \"base.lang\"\n");
    assert_eq!(keys(&course.published("a.toml")), ["a"]);
}

#[test]
fn an_assignment_keeps_its_key_whatever_else_changes() {
    let course = Course::new(SUM).with_site();
    course.write("one/assignment.toml", SUM).write("two/assignment.toml", SUM).write("one/a.toml", SUM);
    assert_eq!(keys(&course.published("two/assignment.toml")), ["two"]);
    course.write("two/assignment.toml", format!("title = 'Sums'\ntext = 'Add.'\n{SUM}"));
    let start = course.published("a.toml one/assignment.toml one/../two/assignment.toml");
    assert_eq!(keys(&start), ["a", "one", "two"]);
    assert_eq!(start["course"][2]["request"]["name"], "two.proof");
    assert_eq!(start["course"][2]["starter"], course.output("starter two/assignment.toml"));
    course.refuses_site("a.toml one/a.toml --output out", "a.toml and one/a.toml would both be `a`");
}

#[test]
fn a_draft_is_not_named_as_a_file_that_it_uses() {
    let course = Course::new(&format!("prelude = 'use \"a.proof\"'\n{SUM}")).with_site();
    course.write("a.proof", "");
    assert_eq!(course.published("a.toml")["course"][0]["request"]["name"], "a-answers.proof");
}

#[test]
fn a_mistake_in_an_assignment_leaves_the_earlier_site() {
    let course = Course::new(SUM).with_site();
    course.write("b.toml", SUM.replace("points", "ponts"));
    course.refuses_site("a.toml b.toml --output out", "[b.toml:5:1]");
    course.published("a.toml");
    course.refuses_site("a.toml b.toml --output out", "unknown key `ponts`");
}

#[test]
fn writing_again_removes_only_what_is_stale() {
    let course = Course::new(SUM).with_site();
    course.write("out/.git/HEAD", "own").write("out/CNAME", "own");
    assert_eq!(course.published("a.toml")["checker"], "worker");
    assert_eq!(course.read("out/book/old.html"), "chapter");
    fs::remove_dir_all(course.path("built/book")).unwrap();
    course.write("built/index.html", "new page").write("out/notes.html", "own");
    assert_eq!(course.published("").get("course"), None);
    let names: Vec<String> = course.contents("out").into_keys().collect();
    assert_eq!(names, [".git", ".git/HEAD", ".hence-site", "CNAME", "index.html", "notes.html", "start.json"]);
    assert_eq!(course.read("out/index.html"), "new page");
    course.write("built/notes.html", "the site's");
    course.refuses_site("--output out", "is in the way of notes.html");
}

#[test]
fn a_folder_of_other_things_is_left_alone() {
    let course = Course::new(SUM).with_site();
    course.write("notes/index.html", "own");
    course.refuses_site("a.toml --output .", "a.toml would be published with the site");
    course.refuses_site("a.toml --output notes", "neither empty nor a site that hence wrote");
    course.refuses_site("--output a.toml", "cannot write a.toml");
    course.refuses_site("--output built/copy", "cannot be copied into itself");
    assert_eq!(course.site("a.toml --output notes/new/site"), (0, "wrote notes/new/site, with 1 assignment\n".into()));
}

#[test]
fn the_built_site_must_be_there_and_of_this_version() {
    let course = Course::new(SUM);
    course.refuses_site("a.toml --output out", "there is no built site to copy. The wheel and the archive");
    course.write("built/start.json", r#"{"version": "0.0.1"}"#);
    course.refuses_site("a.toml --output out", &format!("is of hence 0.0.1, but this is hence {VERSION}"));
}

//! Finding each student's files, and surviving what they hold.

use super::*;

/// Each student's name, id, lateness and score, and the code of each file that was not read.
fn roll(course: &Course, arguments: &str) -> Vec<String> {
    let line = |student: &Value| {
        let unread = student["diagnostics"].as_array().unwrap().iter().map(|notice| text(&notice["code"]));
        let (score, late) = (student["score"].to_string(), if student["late"] == true { "late" } else { "" });
        let words = [text(&student["name"]), text(&student["id"]), late, &score].into_iter().chain(unread);
        words.filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
    };
    course.students(arguments).iter().map(line).collect()
}

#[test]
fn a_class_is_a_folder_with_an_entry_a_student() {
    let course = Course::new(SUM);
    course.write("class/a.proof", RIGHT).write("class/b/deep/any name", RIGHT).write("class/c/hw.txt", WRONG);
    course.write("class/d.zip", zipped(&[("hw/q.proof", RIGHT.as_bytes())])).write("class/.DS_Store", "\0");
    course.write("class/b/.git/old", WRONG).write("class/b/README.md", "My answers.");
    fs::create_dir(course.path("class/e")).unwrap();
    assert_eq!(roll(&course, "--class class"), ["a 3", "b 3", "c 0", "d 3", "e 0"]);
}

#[test]
fn entries_with_one_stem_stay_two_students() {
    let course = Course::new(SUM);
    course.write("class/j.one", RIGHT).write("class/j.two", WRONG);
    assert_eq!(roll(&course, "--class class"), ["j.one 3", "j.two 0"]);
    course.write("class/j.one.txt", WRONG);
    assert_eq!(roll(&course, "--class class"), ["j.one 3", "j.one.txt 0", "j.two 0"]);
}

#[test]
fn a_class_may_be_zipped_with_or_without_its_folder() {
    let course = Course::new(SUM);
    let (right, wrong) = (RIGHT.as_bytes(), WRONG.as_bytes());
    course.write("flat.zip", zipped(&[("a/hw.proof", right), ("b.txt", wrong)]));
    course.write("deep.zip", zipped(&[("all/a/hw", right), ("all\\b.txt", wrong), ("__MACOSX/all/._a", b"\0")]));
    course.write("lone.zip", zipped(&[("a/hw.proof", right)]));
    assert_eq!(roll(&course, "--class flat.zip"), ["a 3", "b 0"]);
    assert_eq!(roll(&course, "--class deep.zip"), ["a 3", "b 0"]);
    assert_eq!(roll(&course, "--class lone.zip"), ["a 3"]);
}

/// The notes on a zipped class with these paths, whose first file alone is right.
fn legacy_class(paths: &[&[u8]]) -> Vec<String> {
    // The writer takes only text, so each path replaces a placeholder of its length.
    let placeholders: Vec<String> =
        ('A'..).zip(paths).map(|(letter, path)| letter.to_string().repeat(path.len())).collect();
    let answers = std::iter::once(RIGHT).chain(std::iter::repeat(WRONG));
    let mut zip = zipped(&placeholders.iter().map(String::as_str).zip(answers.map(str::as_bytes)).collect::<Vec<_>>());
    for (placeholder, path) in placeholders.iter().zip(paths) {
        while let Some(at) = memchr::memmem::find(&zip, placeholder.as_bytes()) {
            zip[at..at + path.len()].copy_from_slice(path);
        }
    }
    let notes = Course::new(SUM).write("class.zip", zip).notes("--class class.zip");
    notes.iter().map(|row| row.replace("the zip file does not say how this name is encoded, and ", "")).collect()
}

#[test]
fn names_in_a_legacy_code_page_are_decoded_and_noted() {
    use encoding_rs::{BIG5, GBK, IBM866, SHIFT_JIS};
    // In the first three, each name has the byte of `\` at the same place.
    for (encoding, names) in [
        (SHIFT_JIS, ["能登花子", "能見太郎"]),
        (BIG5, ["許志明", "許美玲"]),
        (GBK, ["王錦华", "王錦明"]),
        (IBM866, ["Иванова", "Петров"]),
    ] {
        let guess = encoding.name();
        let mut expected =
            [(names[0], 3), (names[1], 0)].map(|(name, score)| format!("{name} {score} {guess} is a guess"));
        expected.sort();
        for layout in ["NAME/hw.proof", "NAME.proof", "all/NAME/hw.proof", "NAME\\hw.proof", "NAME"] {
            let paths = names.map(|name| encoding.encode(&layout.replace("NAME", name)).0.into_owned());
            if layout.contains('\\') && encoding.is_single_byte() {
                assert_eq!(legacy_class(&[&paths[0], &paths[1]]).len(), 2);
            } else {
                assert_eq!(legacy_class(&[&paths[0], &paths[1]]), expected, "{layout}");
            }
        }
    }
    let western = legacy_class(&[b"M\x81ller\\hw", b"Ren\x82\\hw", b"Smith\\hw"]);
    assert_eq!(western, ["Müller 3 CP437 is a guess", "René 0 CP437 is a guess", "Smith 0"]);
}

#[test]
fn a_wrong_guess_never_makes_two_students_one() {
    for paths in [
        [&b"\x95\\a/hw"[..], b"\x95\\b/hw"],
        [b"\x95\\a.proof", b"\x95\\b.proof"],
        [b"Anna\x95\\a/hw", b"Anna\x95\\b/hw"],
        // Shift-JIS has two codes for this character.
        [b"\x8E\x52\x93\x63\xED\x40/hw", b"\x8E\x52\x93\x63\xFA\x5C/hw"],
        [b"Ren\x82/a", "René/b".as_bytes()],
    ] {
        let students = legacy_class(&paths);
        assert!(students.len() == 2 && students.iter().any(|row| row.contains(" 3 ")), "{students:?}");
    }
    assert!(legacy_class(&[b"??/one", b"??/two", b"other"])[0].contains("several students"));
}

#[test]
fn a_moodle_download_keeps_its_ids() {
    let course = Course::new(SUM);
    let typed = "<p>proof q1</p><p>&nbsp; 1 + 2 =&gt; 3 by B-Add { 1 =&gt; 1 by B-Num; 2 =&gt; 2 by B-Num }</p>";
    let files = [
        ("Student A_11_assignsubmission_file/hw.proof", RIGHT.as_bytes()),
        ("Student A_12_assignsubmission_file_/hw.proof", WRONG.as_bytes()),
        ("Student B_13_assignsubmission_file_q1.txt", &RIGHT.as_bytes()[9..]),
        ("Student C_14_assignsubmission_onlinetext/onlinetext.html", typed.as_bytes()),
        ("Student C_14_assignsubmission_file/notes.txt", b"See the text."),
    ];
    course.write("moodle.zip", zipped(&files));
    for (name, content) in files {
        course.write(&format!("moodle/{name}"), content);
    }
    let expected = ["Student A 11 3", "Student A 12 0", "Student B 13 3", "Student C 14 3"];
    assert_eq!(roll(&course, "--class moodle.zip"), expected);
    assert_eq!(roll(&course, "--class moodle"), expected);
}

#[test]
fn a_canvas_download_is_grouped_by_user() {
    let course = Course::new(SUM);
    let files = [
        ("astudent_21_901_hw.proof", RIGHT.as_bytes()),
        ("astudent_21_902_notes.txt", b"Notes."),
        ("bstudent_LATE_22_903_q1-2.txt", &RIGHT.as_bytes()[9..]),
        ("cstudent_23_904_hw.pdf", b"%PDF-1.7"),
    ];
    course.write("canvas.zip", zipped(&files));
    assert_eq!(roll(&course, "--class canvas.zip"), ["astudent 21 3", "bstudent 22 late 3", "cstudent 23 0 not-text"]);
}

#[test]
fn a_student_gets_the_score_that_the_class_run_gives() {
    let course = Course::new(SUM);
    course.write("class/a/hw.proof", WRONG);
    assert_eq!(course.students("class/a"), course.students("--class class"));
}

#[test]
fn a_file_named_twice_is_handed_in_once() {
    let course = Course::new(SUM);
    course.write("a/hw.proof", RIGHT);
    assert_eq!(roll(&course, "a ./a/hw.proof a/hw.proof"), ["a 3"]);
}

#[test]
fn paths_that_hold_nothing_to_grade_are_refused() {
    let course = Course::new(SUM);
    fs::create_dir(course.path("empty")).unwrap();
    assert!(course.refusal("grade a.toml absent").contains("cannot read absent"));
    assert!(course.refusal("grade a.toml --class empty").contains("holds no submissions"));
    assert!(course.refusal("grade a.toml --class a.toml").contains("a folder or a zip"));
}

#[test]
fn a_huge_or_binary_file_does_not_cost_the_answer_beside_it() {
    let course = Course::new(SUM);
    course.write("class/a/hw.proof", RIGHT).write("class/a/photo", b"\x89PNG").write("class/b.proof", RIGHT);
    fs::File::create(course.path("class/a/big")).unwrap().set_len(17 << 20).unwrap();
    assert_eq!(roll(&course, "--class class"), ["a 3 limit not-text", "b 3"]);
    assert!(course.output("grade a.toml --class class").contains("a: class/a/big: this file was not read"));
}

#[test]
fn a_zip_is_read_under_the_cap_whatever_size_it_claims() {
    let course = Course::new(SUM);
    let honest = zipped(&[("big", &vec![b' '; 17 << 20]), ("hw", RIGHT.as_bytes())]);
    let mut lying = honest.clone();
    for at in 0..lying.len() - 4 {
        if lying[at..at + 4] == (17_u32 << 20).to_le_bytes() {
            lying[at..at + 4].copy_from_slice(&10_u32.to_le_bytes());
        }
    }
    course.write("class/honest.zip", honest).write("class/lying.zip", lying).write("class/torn.zip", "PK\x03\x04");
    assert_eq!(roll(&course, "--class class"), ["honest 3 limit", "lying 3 unreadable", "torn 0 unreadable"]);
}

#[test]
fn zips_inside_zips_end() {
    let course = Course::new(SUM);
    let twice = zipped(&[("in.zip", &zipped(&[("hw", RIGHT.as_bytes())]))]);
    course.write("class/thrice.zip", zipped(&[("in.zip", &twice)])).write("class/twice.zip", twice);
    assert_eq!(roll(&course, "--class class"), ["thrice 0 unreadable", "twice 3"]);
}

#[test]
fn too_many_files_are_not_all_read() {
    let course = Course::new(SUM);
    let names: Vec<String> = (0..5_010).map(|n| n.to_string()).collect();
    let files: Vec<(&str, &[u8])> = names.iter().map(|name| (name.as_str(), &b""[..])).collect();
    course.write("a.zip", zipped(&files));
    assert_eq!(roll(&course, "a.zip"), ["a 0 limit"]);
}

#[test]
fn a_zip_is_never_unpacked() {
    let course = Course::new(SUM);
    course.write("in/a.zip", zipped(&[("../escaped", RIGHT.as_bytes())]));
    assert_eq!(roll(&course, "--class in"), ["a 3"]);
    assert_eq!(walkdir::WalkDir::new(course.path("")).into_iter().count(), 4);
}

#[cfg(unix)]
#[test]
fn links_and_pipes_are_reported_and_never_opened() {
    use std::os::unix::fs::symlink;
    let course = Course::new(SUM);
    course.write("model/hw.proof", RIGHT).write("class/file/x", "").write("class/folder/x", "");
    course.write("class/pipe/hw.proof", RIGHT);
    symlink(course.path("model/hw.proof"), course.path("class/file/hw.proof")).unwrap();
    symlink(course.path("model"), course.path("class/folder/sub")).unwrap();
    symlink(course.path("model"), course.path("class/top")).unwrap();
    assert!(Command::new("mkfifo").arg(course.path("class/pipe/endless")).status().unwrap().success());
    let mut zip = zip::ZipWriter::new(fs::File::create(course.path("class/zip.zip")).unwrap());
    zip.add_symlink("hw.proof", "../model/hw.proof", zip::write::SimpleFileOptions::default()).unwrap();
    zip.finish().unwrap();
    let expected = ["file 0", "folder 0", "pipe 3", "top 0", "zip 0"].map(|line| format!("{line} unreadable"));
    assert_eq!(roll(&course, "--class class"), expected);
}

#[cfg(target_os = "linux")]
#[test]
fn a_name_need_not_be_text() {
    use std::os::unix::ffi::OsStrExt;
    let course = Course::new(SUM);
    course.write("class/a.proof", WRONG);
    for name in [b"b\xFF", b"b\xFE"] {
        fs::write(course.path("class").join(std::ffi::OsStr::from_bytes(name)), RIGHT).unwrap();
    }
    assert_eq!(roll(&course, "--class class"), ["a 0", "b%FE 3", "b%FF 3"]);
    course.write("class/b%FF", WRONG);
    assert_eq!(roll(&course, "--class class"), ["a 0", "b%FE 3", "b%FF 0", "b%FF% 3"]);
}

#[test]
fn the_report_is_the_same_for_any_number_of_jobs() {
    let course = Course::new(SUM);
    for n in 0..40 {
        course.write(&format!("class/{n}.proof"), [RIGHT, WRONG, ""][n % 3]);
    }
    assert_eq!(course.students("--class class --jobs 1"), course.students("--class class --jobs 4"));
}

//! Takes out of an assignment's text what is for the instructor alone.

use std::ops::Range;

use toml::de::{DeTable, DeValue};

use super::fields::Value;

/// The keys that name a secret file, each with a path that stands in for it: the grader must know that there is one.
const SECRET: [(&str, &str); 2] = [("solution", "'withheld/solution.proof'"), ("design", "'withheld/reference.lang'")];

/// Where a string is, and what is to stand there if not itself.
type Quoted = (Range<usize>, Option<&'static str>);

/// A TOML text without its comments and its secret paths. It is empty if the text is not TOML.
pub fn redacted(text: &str) -> String {
    let Ok(table) = DeTable::parse(text) else { return String::new() };
    let mut strings = Vec::new();
    find_in_table(table.get_ref(), &mut strings);
    strings.sort_by_key(|(place, _)| place.start);
    let (mut kept, mut done) = (String::new(), 0);
    for (place, replacement) in strings {
        kept += &without_comments(&text[done..place.start]);
        done = place.end;
        kept += replacement.unwrap_or(&text[place]);
    }
    kept + &without_comments(&text[done..])
}

/// No key of an assignment has a `#`, so outside its strings each one starts a comment.
fn without_comments(text: &str) -> String {
    let lines = text.split('\n').map(|line| line.split_once('#').map_or(line, |(code, _)| code.trim_end()));
    lines.collect::<Vec<_>>().join("\n")
}

fn find_in_table(table: &DeTable, strings: &mut Vec<Quoted>) {
    for (key, value) in table {
        match SECRET.iter().find(|(name, _)| key.get_ref() == name) {
            Some((_, stand_in)) => strings.push((value.span(), Some(stand_in))),
            // Its keys are the problem's own names.
            None if key.get_ref() == "vary" => {
                value.get_ref().as_table().into_iter().flatten().for_each(|(_, values)| find(values, strings));
            }
            None => find(value, strings),
        }
    }
}

fn find(value: &Value, strings: &mut Vec<Quoted>) {
    match value.get_ref() {
        DeValue::String(_) => strings.push((value.span(), None)),
        DeValue::Array(values) => values.iter().for_each(|value| find(value, strings)),
        DeValue::Table(table) => find_in_table(table, strings),
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn comments_and_secret_paths_go_and_strings_stay() {
        let text = "# it's 7\r\nsolution = '/home/7.proof' # \"7\"\ntext = '''\n# Part # 1\n'''\n[[problem]] # 7\n\
                    auto = [ # 7\n'a#', # '7'\n]\n\"design\" = \"7.lang\"\nvary = { design = '1..2' }\n#7";
        let kept = "\nsolution = 'withheld/solution.proof'\ntext = '''\n# Part # 1\n'''\n[[problem]]\n\
                    auto = [\n'a#',\n]\n\"design\" = 'withheld/reference.lang'\nvary = { design = '1..2' }\n";
        assert_eq!(redacted(text), kept);
    }
}

//! Whose each submission is. Where there is any doubt it is nobody's, and a note says why.

use std::collections::{BTreeSet, HashMap};

use super::roster::{Kind, Person, Roster};
use super::{folded, words};
use crate::base::diagnostic::quoted;
use crate::tools::grade::submission::Origin;
use crate::tools::grade::{Student, Submission};

/// Places in a list, by the keys that they are known by.
#[derive(Default)]
pub struct Index(HashMap<String, Vec<usize>>);

impl Index {
    pub fn add(&mut self, key: String, at: usize) {
        if !key.is_empty() {
            self.0.entry(key).or_default().push(at);
        }
    }

    pub fn get(&self, key: &str) -> BTreeSet<usize> {
        self.0.get(key).into_iter().flatten().copied().collect()
    }
}

enum Owner {
    One(usize),
    Group(Vec<usize>),
    /// With the reason.
    Nobody(String),
}

struct Matcher<'a> {
    roster: &'a Roster,
    logins: Index,
    numbers: Index,
    names: Index,
    /// Names without their spaces, as Canvas writes them in a download.
    run_together: Index,
    groups: Index,
}

/// Tells each submission whose it is. A group's becomes one for each member.
pub fn identify(roster: &Roster, submissions: Vec<Submission>) -> Vec<Submission> {
    let matcher = Matcher::new(roster);
    let mut claims = vec![0; roster.people.len()];
    let mut identified = Vec::new();
    for mut submission in submissions {
        match matcher.owner(&mut submission) {
            Owner::Nobody(why) => {
                submission.notes.push(format!("not matched to the roster: {why}"));
                identified.push(submission);
            }
            Owner::One(at) => identified.push(Submission { person: Some(at), ..submission }),
            Owner::Group(members) => {
                let identities: Vec<String> = members.iter().flat_map(|&at| roster.people[at].identities()).collect();
                for at in members {
                    let (name, late) = (roster.people[at].name.clone(), submission.student.late);
                    let student = Student { late, identities: identities.clone(), ..Student::named(name) };
                    let group = Some(submission.student.name.clone());
                    identified.push(Submission { student, group, person: Some(at), ..submission.clone() });
                }
            }
        }
    }
    for at in identified.iter().filter_map(|submission| submission.person) {
        claims[at] += 1;
    }
    for submission in &mut identified {
        let Some(at) = submission.person else { continue };
        let person = &roster.people[at];
        if claims[at] > 1 {
            submission.person = None;
            let (count, name) = (claims[at], quoted(&person.name));
            submission.notes.push(format!("not matched to the roster: {count} submissions could be those of {name}"));
        } else {
            introduce(submission, person);
        }
    }
    identified
}

pub fn introduce(submission: &mut Submission, person: &Person) {
    let student = &mut submission.student;
    student.id = person.id().or(student.id.take());
    for identity in person.identities() {
        if !student.identities.contains(&identity) {
            student.identities.push(identity);
        }
    }
}

impl Matcher<'_> {
    fn new(roster: &Roster) -> Matcher<'_> {
        let [mut logins, mut numbers, mut names, mut run_together, mut groups] = <[Index; 5]>::default();
        for (at, person) in roster.people.iter().enumerate() {
            for login in &person.logins {
                logins.add(folded(login), at);
            }
            for name in &person.spellings {
                names.add(name.clone(), at);
                run_together.add(name.replace(' ', ""), at);
            }
            numbers.add(folded(person.number.as_deref().unwrap_or_default()), at);
            groups.add(words(person.group.as_deref().unwrap_or_default()).replace(' ', ""), at);
        }
        Matcher { roster, logins, numbers, names, run_together, groups }
    }

    fn owner(&self, submission: &mut Submission) -> Owner {
        let Student { name, id, .. } = &submission.student;
        let mut by_login: BTreeSet<usize> =
            submission.logins.iter().flat_map(|login| self.logins.get(&folded(login))).collect();
        match (submission.origin, self.roster.kind) {
            (Origin::Unclear, _) => Owner::Nobody("it is not clear whose it is".to_owned()),
            (Origin::Canvas, _) if name == "anon" => Owner::Nobody("the download is anonymous".to_owned()),
            (Origin::Canvas, Kind::Canvas) => match self.roster.canvas_user(id.as_deref().unwrap_or_default(), name) {
                Some((at, is_own_name)) => {
                    if !is_own_name {
                        let owner = quoted(&self.roster.people[at].name);
                        submission.notes.push(format!("if this is a group's, only {owner} is known to be in it"));
                    }
                    Owner::One(at)
                }
                None => Owner::Nobody("no row has this id".to_owned()),
            },
            (Origin::Canvas, _) => self.only(self.run_together.get(&words(name).replace(' ', ""))),
            (Origin::Moodle, Kind::Worksheet) => self.participant(name, id.as_deref().unwrap_or_default()),
            // The participant number means nothing outside the worksheet. Some sites put a login before the name.
            (Origin::Moodle, _) => {
                let (login, name) = name.rsplit_once('_').unwrap_or(("", name));
                let (by_login, by_name) = (self.logins.get(&folded(login)), self.names.get(&words(name)));
                self.only(if by_login.is_empty() { by_name } else { &by_login & &by_name })
            }
            (Origin::Gradescope, _) if by_login.is_empty() && !submission.logins.is_empty() => {
                // A namesake is told apart by having another email or id.
                let by_name = self.names.get(&words(name));
                match by_name.iter().find(|&&at| !self.roster.people[at].logins.is_empty()) {
                    Some(_) => Owner::Nobody("a row has this name, but neither this email nor this id".to_owned()),
                    None => self.only(by_name),
                }
            }
            (Origin::Plain, kind) if by_login.is_empty() => {
                for key in submission.logins.iter().chain([name]) {
                    by_login.extend(self.logins.get(&folded(key)));
                    if kind != Kind::Worksheet {
                        by_login.extend(self.numbers.get(&folded(key)));
                    }
                }
                self.only(&by_login | &self.names.get(&words(name)))
            }
            _ if by_login.is_empty() => self.only(self.names.get(&words(name))),
            _ => self.only(by_login),
        }
    }

    fn only(&self, found: BTreeSet<usize>) -> Owner {
        match Vec::from_iter(found)[..] {
            [] => Owner::Nobody("no row has this name or id".to_owned()),
            [at] => Owner::One(at),
            ref several => Owner::Nobody(format!("{} rows fit it", several.len())),
        }
    }

    /// The number in Moodle's download is a participant's or a group's, and only the name tells which.
    fn participant(&self, name: &str, number: &str) -> Owner {
        let (people, name) = (&self.roster.people, words(name));
        let numbered = self.numbers.get(number).pop_first();
        let is_named = |&at: &usize| {
            let has_all = |spelling: &String| spelling.split(' ').all(|word| name.split(' ').any(|own| own == word));
            let is_blind = people[at]
                .logins
                .last()
                .is_some_and(|identifier| words(identifier.trim_end_matches(|c: char| c.is_ascii_digit())) == name);
            is_blind || people[at].spellings.iter().any(has_all)
        };
        let members = Vec::from_iter(self.groups.get(&name.replace(' ', "")));
        match (numbered.filter(is_named), &members[..]) {
            (Some(at), []) => Owner::One(at),
            (Some(_), _) => Owner::Nobody("both a student and a group fit it".to_owned()),
            (None, [first, ..]) if members.iter().all(|&at| people[at].group == people[*first].group) => {
                Owner::Group(members)
            }
            (None, [_, ..]) => Owner::Nobody("several groups fit it".to_owned()),
            (None, []) => Owner::Nobody(match numbered {
                Some(at) => format!("participant {number} is {}, so it may be a group's", quoted(&people[at].name)),
                None => "no row has this participant number or group".to_owned(),
            }),
        }
    }
}

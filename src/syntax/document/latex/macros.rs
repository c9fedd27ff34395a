//! Expands the macros that a document defines.
//!
//! A macro that takes more of TeX than substitution is left as it is, and so is unknown inside a tree.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::commands::may_draw;
use super::symbols::{character, is_among};
use super::tokens::{Failure, Kind, Token, characters};
use crate::base::source::{Flaw, Span};

/// How deep braces and environments may nest.
pub const MAX_NESTING: usize = 200;
/// How many tokens may be made for one use of a macro, with all that it leads to, and for the whole document.
pub const USE_BUDGET: usize = 200_000;
pub const BUDGET: usize = 2_000_000;

#[derive(Clone)]
enum Meaning<'a> {
    Macro(Rc<Macro<'a>>),
    /// What `\let` has given another name to.
    Primitive(Kind<'a>),
    Opaque {
        may_draw: bool,
    },
}

#[derive(Default)]
struct Macro<'a> {
    /// The first argument, where it is optional and left out.
    default: Option<Vec<Token<'a>>>,
    /// What must follow the macro's name, and then what ends each argument, if anything does.
    opening: Vec<Kind<'a>>,
    endings: Vec<Vec<Kind<'a>>>,
    body: Vec<Token<'a>>,
}

/// A command, or the beginning or end of an environment.
type Name<'a> = (u8, &'a str);

fn name(kind: Kind<'_>) -> Option<Name<'_>> {
    match kind {
        Kind::Command(name) => Some((0, name)),
        Kind::Begin(name) => Some((1, name)),
        Kind::End(name) => Some((2, name)),
        _ => None,
    }
}

fn is_conditional(command: &str) -> bool {
    command.starts_with("if") && !is_among(command, "iff ifthenelse iftoggle ifdef ifbool ifstrempty ifstrequal")
}

struct Expander<'a> {
    document: &'a str,
    /// What is still to be read, last first. The first `unread` tokens are the document's own.
    input: Vec<Token<'a>>,
    unread: usize,
    meanings: FxHashMap<Name<'a>, Meaning<'a>>,
    /// For each open group, the meanings to restore at its end.
    groups: Vec<Vec<(Name<'a>, Option<Meaning<'a>>)>>,
    /// How many conditionals are open. Both branches of each are read.
    conditionals: usize,
    spent: usize,
    spent_before_use: usize,
    is_global: bool,
    out: Vec<Token<'a>>,
}

pub fn expand<'a>(document: &'a str, mut input: Vec<Token<'a>>) -> Vec<Token<'a>> {
    input.reverse();
    let mut expander = Expander {
        document,
        unread: input.len(),
        input,
        meanings: FxHashMap::default(),
        groups: Vec::new(),
        conditionals: 0,
        spent: 0,
        spent_before_use: 0,
        is_global: false,
        out: Vec::new(),
    };
    expander.run();
    expander.out
}

impl<'a> Expander<'a> {
    fn run(&mut self) {
        loop {
            if self.input.len() <= self.unread {
                (self.unread, self.spent_before_use) = (self.input.len(), self.spent);
            }
            let Some(token) = self.input.pop() else { return };
            let meaning = name(token.kind).and_then(|name| Some((name.1, self.meanings.get(&name)?.clone())));
            match meaning {
                Some((name, Meaning::Macro(own))) => self.call(name, token, &own),
                Some((name, Meaning::Opaque { may_draw: true })) => self.fail(Failure::Opaque(name), token),
                Some((name, Meaning::Opaque { .. })) => self.out.push(Token { kind: Kind::Unknown(name), ..token }),
                Some((_, Meaning::Primitive(kind))) => self.primitive(Token { kind, ..token }),
                _ => self.primitive(token),
            }
            if self.groups.len() > MAX_NESTING {
                return self.fail(Failure::TooDeep, token);
            } else if self.spent > BUDGET {
                return self.fail(Failure::TooLong, token);
            }
        }
    }

    fn fail(&mut self, failure: Failure<'a>, token: Token<'a>) {
        self.out.push(Token { kind: Kind::Failed(failure), ..token });
    }

    fn primitive(&mut self, token: Token<'a>) {
        match token.kind {
            Kind::End("document") => return self.input.clear(),
            Kind::Open | Kind::Begin(_) | Kind::Command("begingroup") => self.groups.push(Vec::new()),
            Kind::Close | Kind::End(_) | Kind::Command("endgroup") => {
                for (name, old) in self.groups.pop().unwrap_or_default().into_iter().rev() {
                    match old {
                        Some(old) => self.meanings.insert(name, old),
                        None => self.meanings.remove(&name),
                    };
                }
            }
            Kind::Command("global") => return self.is_global = true,
            Kind::Command("newif") => {
                self.argument();
                return;
            }
            Kind::Command("iffalse") => return self.skip_branch(token),
            Kind::Command("fi") => self.conditionals = self.conditionals.saturating_sub(1),
            Kind::Command(command) if is_conditional(command) => self.conditionals += 1,
            Kind::Command(command) if is_among(command, DEFINERS) => {
                let start = self.input.len();
                if self.definition(command, token).is_none() && start > 0 && self.input.is_empty() {
                    self.fail(Failure::Arguments(command), token);
                }
                return self.is_global = false;
            }
            _ => {}
        }
        self.out.push(token);
    }

    /// Passes over what follows `\iffalse`.
    fn skip_branch(&mut self, start: Token<'a>) {
        let mut depth = 0;
        while let Some(token) = self.input.pop() {
            match token.kind {
                Kind::Command("fi") if depth == 0 => return,
                Kind::Command("else") if depth == 0 => return self.conditionals += 1,
                Kind::Command("fi") => depth -= 1,
                Kind::Command(own) if is_conditional(own) && !self.meanings.contains_key(&(0, own)) => depth += 1,
                _ => {}
            }
        }
        self.fail(Failure::Arguments("iffalse"), start);
    }

    fn take(&mut self, kind: Kind) -> bool {
        let next = self.input.iter().rposition(|token| token.kind != Kind::Space);
        let found = next.filter(|&at| self.input[at].kind == kind);
        self.input.truncate(found.unwrap_or(self.input.len()));
        found.is_some()
    }

    /// Takes the tokens up to an ending that is outside braces.
    fn until(&mut self, ending: &[Kind]) -> Option<Vec<Token<'a>>> {
        let (mut taken, mut depth): (Vec<Token>, _) = (Vec::new(), 0);
        loop {
            let token = self.input.pop()?;
            taken.push(token);
            if let (0, Some(start)) = (depth, taken.len().checked_sub(ending.len()))
                && taken[start..].iter().map(|token| token.kind).eq(ending.iter().copied())
            {
                taken.truncate(start);
                return Some(taken);
            }
            depth += i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
        }
    }

    fn argument(&mut self) -> Option<Vec<Token<'a>>> {
        while self.take_space() {}
        let first = self.input.pop_if(|token| token.kind != Kind::Close)?;
        if first.kind == Kind::Open { self.until(&[Kind::Close]) } else { Some(vec![first]) }
    }

    fn take_space(&mut self) -> bool {
        self.input.pop_if(|token| token.kind == Kind::Space).is_some()
    }

    fn option(&mut self) -> Option<Vec<Token<'a>>> {
        if self.take(Kind::Char('[')) { self.until(&[Kind::Char(']')]) } else { None }
    }

    fn arguments(&mut self, own: &Macro<'a>) -> Option<Vec<Vec<Token<'a>>>> {
        if !own.opening.iter().all(|&kind| self.take(kind)) {
            return None;
        }
        let mut arguments = Vec::new();
        for ending in &own.endings {
            arguments.push(match &own.default {
                Some(default) if arguments.is_empty() => self.option().unwrap_or_else(|| default.clone()),
                _ if ending.is_empty() => self.argument()?,
                _ => self.until(ending)?,
            });
        }
        Some(arguments)
    }

    /// Puts a macro's text in the input. What is not from an argument is placed at the macro's use.
    fn call(&mut self, name: &'a str, token: Token<'a>, own: &Macro<'a>) {
        let Some(arguments) = self.arguments(own) else { return self.fail(Failure::Arguments(name), token) };
        self.unread = self.unread.min(self.input.len());
        let start = self.input.len();
        let placed = |own: &Token<'a>| Token { place: token.place, ..*own };
        let mut body = own.body.iter().peekable();
        self.spent += 1 + own.body.len() + arguments.iter().map(Vec::len).sum::<usize>();
        while let Some(next) = body.next().filter(|_| self.input.len() - start <= USE_BUDGET) {
            let number = match (next.kind, body.peek().map(|after| after.kind)) {
                (Kind::Char('#'), Some(Kind::Char(c))) => c.to_digit(10).filter(|&digit| digit > 0),
                _ => None,
            };
            if let Some(argument) = number.and_then(|number| arguments.get(number as usize - 1)) {
                let is_default = |own: &Token| own.place.start < token.place.start && number == Some(1);
                self.input.extend(argument.iter().map(|own| if is_default(own) { placed(own) } else { *own }));
                body.next();
            } else {
                self.input.push(placed(next));
                body.next_if(|after| next.kind == Kind::Char('#') && after.kind == next.kind);
            }
        }
        self.input[start..].reverse();
        self.spent += self.input.len() - start;
        if self.spent - self.spent_before_use > USE_BUDGET {
            self.input.truncate(self.unread);
            self.fail(Failure::Endless(name), token);
        }
    }

    fn definition(&mut self, definer: &str, token: Token<'a>) -> Option<()> {
        self.is_global |= definer == "gdef" || definer == "xdef";
        self.take(Kind::Char('*'));
        let named = self.argument()?;
        let first = *named.iter().find(|own| own.kind != Kind::Space)?;
        let mut own = Macro::default();
        if definer.ends_with("environment") {
            let written = self.document.get(first.place.to(named.last()?.place).range())?;
            self.parameters(&mut own);
            own.body = self.argument()?;
            let mut end = Macro { body: self.argument()?, ..Macro::default() };
            own.body.insert(0, Token { kind: Kind::Command("begingroup"), ..token });
            end.body.push(Token { kind: Kind::Command("endgroup"), ..token });
            self.define((1, written), self.meaning(own, false));
            self.define((2, written), self.meaning(end, false));
            return Some(());
        }
        let Kind::Command(command) = first.kind else { return None };
        // With `\makeatletter`, `\my@macro` is one name, which is not that of `\my`.
        let mut is_opaque = self.input.last().is_some_and(|next| next.kind == Kind::Char('@')) || named.len() > 3;
        let is_internal = is_opaque;
        match definer {
            "let" if !is_internal => {
                self.take(Kind::Char('='));
                while self.take_space() {}
                let other = self.input.pop()?.kind;
                let meaning = name(other).and_then(|name| self.meanings.get(&name).cloned());
                self.define((0, command), meaning.unwrap_or(Meaning::Primitive(other)));
                return Some(());
            }
            _ if is_internal && !definer.ends_with("def") => return Some(()),
            "def" | "gdef" | "edef" | "xdef" => self.pattern(&mut own)?,
            "DeclarePairedDelimiter" => {
                let parameter = ['#', '1'].map(|c| Token { kind: Kind::Char(c), ..token });
                own.body = [self.argument()?, parameter.to_vec()].concat();
                own.endings.push(Vec::new());
            }
            _ if definer.ends_with("DocumentCommand") => {
                let letters = characters(&self.argument()?);
                is_opaque = letters.len() > 9 || letters.chars().any(|letter| letter != 'm');
                own.endings = vec![Vec::new(); letters.len()];
            }
            _ => self.parameters(&mut own),
        }
        own.body.extend(self.argument()?);
        if definer == "DeclareMathOperator" {
            let around = |kind| Token { kind, ..token };
            own.body.splice(..0, [around(Kind::Command("operatorname")), around(Kind::Open)]);
            own.body.push(around(Kind::Close));
        }
        // `\edef` keeps what the macros in its text mean now, which may change.
        let is_macro = |token: &Token<'a>| name(token.kind).is_some_and(|name| self.meanings.contains_key(&name));
        is_opaque |= is_among(definer, "edef xdef") && own.body.iter().any(is_macro);
        let is_known = self.meanings.contains_key(&(0, command)) || character(command).is_some();
        if !(is_internal || definer == "providecommand" && is_known) {
            self.define((0, command), self.meaning(own, is_opaque));
        }
        Some(())
    }

    /// Reads `[2][default]`.
    fn parameters(&mut self, own: &mut Macro<'a>) {
        let count = self.option().and_then(|count| characters(&count).parse().ok()).unwrap_or(0usize);
        (own.endings, own.default) = (vec![Vec::new(); count.min(9)], self.option());
    }

    /// Reads the `#1,#2` of a `\def`.
    fn pattern(&mut self, own: &mut Macro<'a>) -> Option<()> {
        while self.take_space() {}
        while let Some(token) = self.input.pop_if(|token| token.kind != Kind::Open) {
            if token.kind == Kind::Char('#') {
                self.input.pop_if(|token| token.kind != Kind::Open);
                own.endings.push(Vec::new());
            } else {
                own.endings.last_mut().unwrap_or(&mut own.opening).push(token.kind);
            }
        }
        own.endings.iter().all(|ending| ending.len() <= 20).then_some(())
    }

    fn meaning(&self, own: Macro<'a>, is_opaque: bool) -> Meaning<'a> {
        let commands =
            || own.body.iter().filter_map(|token| if let Kind::Command(name) = token.kind { Some(name) } else { None });
        let is_program = |command: &str| {
            command.starts_with("if") && command != "iff" && !self.meanings.contains_key(&(0, command))
                || is_among(command, "expandafter csname @ futurelet")
        };
        if is_opaque || commands().any(is_program) {
            let draws = |command| may_draw(command) || self.meanings.get(&(0, command)).is_some_and(Meaning::may_draw);
            return Meaning::Opaque { may_draw: commands().any(draws) };
        }
        Meaning::Macro(Rc::new(own))
    }

    fn define(&mut self, name: Name<'a>, mut meaning: Meaning<'a>) {
        // Which of two definitions holds is not known if a condition chooses.
        if self.conditionals > 0 && (self.meanings.contains_key(&name) || character(name.1).is_some()) {
            let may_draw = meaning.may_draw() || self.meanings.get(&name).is_some_and(Meaning::may_draw);
            meaning = Meaning::Opaque { may_draw };
        }
        let old = self.meanings.insert(name, meaning);
        if let (Some(group), false) = (self.groups.last_mut(), self.is_global) {
            group.push((name, old));
        }
    }
}

const DEFINERS: &str = "newcommand renewcommand providecommand DeclareRobustCommand DeclareMathOperator def gdef edef \
    xdef let newenvironment renewenvironment NewDocumentCommand RenewDocumentCommand DeclareDocumentCommand \
    DeclarePairedDelimiter";

impl Meaning<'_> {
    fn may_draw(&self) -> bool {
        let draws = |kind| matches!(kind, Kind::Command(command) if may_draw(command));
        match self {
            Meaning::Macro(own) => own.body.iter().take(1000).any(|token| draws(token.kind)),
            Meaning::Primitive(kind) => draws(*kind),
            Meaning::Opaque { may_draw } => *may_draw,
        }
    }
}

/// The error for something that could not be expanded.
pub fn flaw(failure: Failure, place: Span) -> Flaw {
    match failure {
        Failure::Endless(name) => {
            Flaw::limit(place, format!("`\\{name}` does not end within the limit of {USE_BUDGET} tokens"))
                .help("a macro may not use itself")
        }
        Failure::TooDeep => Flaw::limit(place, format!("this is nested deeper than the limit of {MAX_NESTING} groups")),
        Failure::TooLong => Flaw::limit(place, format!("the macros give more than the limit of {BUDGET} tokens")),
        Failure::Arguments(name) => Flaw::new(place, format!("`\\{name}` lacks an argument, or its end")),
        Failure::Opaque(name) => Flaw::new(place, format!("`\\{name}` may draw a tree, and cannot be expanded"))
            .help("define it once, with `\\newcommand` and no conditions"),
    }
}

//! Adds the laws of the operations in sight, for each form that their operands are known to have.

use super::{Age, Done, Rank, Reasoner};
use crate::kernel::language::Op;
use crate::kernel::logic::{Kinds, Law, List, Node, Order, Symbol};
use crate::kernel::term::Sort;

const LAW: Age = 10;
/// For a law that can be applied again to what it makes.
const LOOPING_LAW: Age = 250;
/// How many of the names in sight are tried as elements of a set of names.
const NAMES: usize = 8;

impl Reasoner<'_> {
    /// Says whether any was new. The laws of renaming make many terms, so they wait until it `is_thorough`.
    pub(super) fn apply_laws(&mut self, is_thorough: bool) -> bool {
        self.apply_laws_from(0, is_thorough)
    }

    /// The same, for the terms from this place on.
    pub(super) fn apply_laws_from(&mut self, mut at: usize, is_thorough: bool) -> bool {
        let version = self.classes().version();
        while let Some(&node) = self.classes().present().get(at).filter(|_| !self.is_absurd()) {
            self.nodes().spend(1);
            self.unpack(node);
            for (law, cost) in self.laws_of(node, is_thorough) {
                self.add_law(&law, self.notes.ages[at] + cost);
            }
            if let Symbol::Call(function) = self.nodes().symbol(node) {
                self.give_value(function, node);
            }
            at += 1;
            if at.is_multiple_of(64) && self.is_spent() {
                break;
            }
        }
        for atom in self.logic.knowledge().atoms().to_vec().into_iter().filter(|own| own.is_negated()) {
            for (law, cost) in self.laws_of_denial(!atom) {
                self.add_law(&law, self.youngest(atom) + cost);
            }
        }
        self.classes().version() > version
    }

    /// Gives a variable whose sort has only one form, as a configuration's has, that form. It gives the new parts.
    pub fn unpack(&mut self, variable: Node) -> List {
        let n = self.nodes();
        let is_bare = matches!(n.symbol(variable), Symbol::Fixed(_)) && self.classes().form(variable).is_none();
        let is_tuple = |&sort: &Sort| {
            let own = self.cx.language.grammar.sort(sort);
            own.classes.is_empty() && own.alternatives.len() == 1
        };
        let Some(sort) = n.kinds(variable).sorts().filter(|_| is_bare).find(is_tuple) else { return List::new() };
        let law = self.apply(&Law::Forms(variable, sort), self.age(variable), Rank::Law);
        law.map(|law| self.nodes().witnesses(self.nodes().arg(self.cases_of(law), 0)).0).unwrap_or_default()
    }

    fn add_law(&mut self, law: &Law, age: Age) {
        let subject = if let Law::About(own) = *law { Some(own) } else { None };
        if !subject.is_some_and(|own| self.notes.done.contains(&Done::Law(own))) && self.is_young(age) {
            let is_property = subject.is_some_and(|own| self.nodes().symbol(own) == Symbol::Holds);
            self.apply(law, age, if is_property { Rank::Stated } else { Rank::Law });
            self.notes.done.extend(subject.map(Done::Law));
        }
    }

    /// The oldest term with this symbol whose arguments are equal to these, if there is one.
    pub(super) fn find(&self, symbol: Symbol, args: &[Node]) -> Option<Node> {
        let (n, classes) = (self.nodes(), self.classes());
        let is_congruent = |&own: &Node| {
            n.symbol(own) == symbol
                && n.args(own).iter().map(|&arg| classes.root(arg)).eq(args.iter().map(|&arg| classes.root(arg)))
        };
        classes.users(*args.first()?).inspect(|_| n.spend(1)).filter(is_congruent).min_by_key(|&own| classes.place(own))
    }

    /// The forms of a phrase that the laws of names take apart: its constructor, or else how it is computed.
    fn spellings(&self, term: Node) -> List {
        let (n, classes) = (self.nodes(), self.classes());
        let mut all = match classes.form(term) {
            Some(_) => self.shapes(term, |own| matches!(own, Symbol::App(_))),
            None => self.shapes(term, |own| {
                matches!(own, Symbol::Empty(_) | Symbol::Op(Op::Substitute | Op::Update | Op::SetOf))
            }),
        };
        all.retain(|own| n.args(*own).first().is_none_or(|&first| classes.root(first) != classes.root(term)));
        all.truncate(3);
        all
    }

    fn laws_of_substitution(&self, node: Node) -> Vec<(Law, Age)> {
        let (n, classes, symbol) = (self.nodes(), self.classes(), Symbol::Op(Op::Substitute));
        let [body, value, name] = [0, 1, 2].map(|at| n.arg(node, at));
        let about = |body: Node| Law::About(n.make(symbol, &[body, value, name]));
        let plain = classes
            .members(body)
            .filter(|&own| !matches!(n.symbol(own), Symbol::App(_)) && n.symbol(own) != symbol)
            .min_by_key(|&own| classes.place(own));
        let mut laws = self.laws_of_bodies(&[body, value, name]);
        if classes.root(node) == classes.root(body) {
            return laws;
        } else if classes.root(value) == classes.root(name) {
            return vec![(about(plain.unwrap_or(body)), LAW)];
        }
        laws.extend(
            plain
                .filter(|_| classes.form(body).is_none_or(|own| !matches!(n.symbol(own), Symbol::App(_))))
                .map(|own| (about(own), LAW)),
        );
        for spelling in self.spellings(body) {
            match (n.symbol(spelling), &n.args(spelling)[..]) {
                (Symbol::App(_), _) => laws.push((about(spelling), LAW)),
                (own, &[inner, first, old]) if own == symbol && classes.root(first) == classes.root(name) => {
                    laws.push((about(n.make(symbol, &[inner, name, old])), LOOPING_LAW / 2));
                }
                // Two substitutions are swapped only if the other order is in sight.
                (own, &[inner, ..])
                    if own == symbol && (plain.is_none() || self.find(symbol, &[inner, value, name]).is_some()) =>
                {
                    laws.push((about(spelling), LOOPING_LAW));
                }
                _ => {}
            }
        }
        laws
    }

    /// The members of a class that have a form of their own, one of each that differ.
    pub(super) fn shapes(&self, term: Node, is_wanted: impl Fn(Symbol) -> bool) -> List {
        let (n, classes, mut found) = (self.nodes(), self.classes(), List::new());
        let mut members: List = classes.members(term).filter(|&own| is_wanted(n.symbol(own))).collect();
        members.sort_by_key(|&own| classes.place(own));
        let roots = |own: Node| n.args(own).into_iter().map(|arg| classes.root(arg));
        for member in members {
            if !found.iter().any(|&other| n.symbol(other) == n.symbol(member) && roots(other).eq(roots(member))) {
                found.push(member);
            }
        }
        found
    }

    fn laws_of(&self, node: Node, is_thorough: bool) -> Vec<(Law, Age)> {
        let (n, classes) = (self.nodes(), self.classes());
        let (symbol, args) = (n.symbol(node), n.args(node));
        let with = |place: usize, is_wanted: &dyn Fn(Symbol) -> bool| -> Vec<(Law, Age)> {
            let law = |shape: Node| {
                let mut args = args.clone();
                args[place] = shape;
                (Law::About(n.make(symbol, &args)), LAW)
            };
            self.shapes(args[place], is_wanted).into_iter().map(law).collect()
        };
        let own = || vec![(Law::About(node), LAW)];
        let is_built = |own: Symbol| match own {
            Symbol::Op(op) => !op.takes_numbers() && !matches!(op, Op::If | Op::Lookup),
            _ => matches!(own, Symbol::App(_) | Symbol::Empty(_)),
        };
        match symbol {
            Symbol::Op(_) if self.find(symbol, &args).is_some_and(|first| first != node) => Vec::new(),
            Symbol::Op(op) if op.is_arithmetic() => {
                let forms: List = args.iter().map(|&arg| classes.form(arg).unwrap_or(arg)).collect();
                let is_ground = forms.iter().all(|&own| matches!(n.symbol(own), Symbol::Int(_)));
                match is_ground || matches!(op, Op::Divide | Op::Remainder) {
                    true => vec![(Law::About(n.op(op, &forms)), 0)],
                    false => Vec::new(),
                }
            }
            Symbol::Op(Op::Lookup | Op::Size) => with(0, &is_built),
            Symbol::Op(Op::Substitute) => self.laws_of_substitution(node),
            Symbol::Op(Op::IsFree) => {
                let is_absent = classes
                    .kinds(args[0])
                    .name_kind()
                    .is_some_and(|kind| classes.kinds(args[1]).has(Kinds::lacks(kind)));
                let spellings = if is_absent { List::new() } else { self.spellings(args[1]) };
                let laws = spellings.iter().map(|&own| (Law::About(n.make(symbol, &[args[0], own])), LAW));
                if spellings.is_empty() { own() } else { laws.collect() }
            }
            Symbol::Op(Op::FreeNames | Op::Domain) => {
                let names = classes
                    .present()
                    .iter()
                    .filter(|&&own| classes.root(own) == own && classes.kinds(own).has(Kinds::NAME));
                n.spend(classes.present().len() / 4);
                names
                    .take(NAMES)
                    .filter(|&&name| self.find(Symbol::Op(Op::Member), &[name, node]).is_none())
                    .map(|&name| (Law::About(n.op(Op::Member, &[name, node])), LAW))
                    .collect()
            }
            Symbol::Op(Op::Member | Op::Append) => [own(), with(1, &is_built)].concat(),
            Symbol::Op(_) => own(),
            Symbol::Holds
                if classes.said(node) == Some(false)
                    || classes.said(node).is_some() && self.logic.laws().leg(args[0]).is_none() =>
            {
                own()
            }
            Symbol::App(ctor) => {
                let info = n.table.signature.ctor(ctor);
                let mut laws = Vec::new();
                if info.associative {
                    laws.extend([0, 1].into_iter().flat_map(|place| with(place, &|own| own == symbol)));
                } else if let Some(first) = info.binder.and_then(|_| classes.form(node)).filter(|&first| first != node)
                {
                    let differs = |at: usize| classes.root(n.arg(first, at)) != classes.root(args[at]);
                    if info.binder.is_some_and(|own| differs(own.names)) {
                        let both = [n.same(first, node), n.same(node, first)].into_iter().filter(|_| is_thorough);
                        laws.extend(both.map(|own| (Law::About(own), LOOPING_LAW)));
                    } else if (0..args.len()).any(differs) {
                        laws.push((Law::About(n.same(first, node)), LAW));
                    }
                }
                if !n.table.is_unrestricted(ctor) {
                    laws.push((Law::About(n.make(Symbol::Is(Kinds::LEGAL), &[node])), LAW));
                }
                laws
            }
            Symbol::Fixed(_) | Symbol::Int(_)
                if !self.cx.language.restrictions.is_empty()
                    && classes.kinds(node).meets(Kinds::INTEGER | Kinds::NAME) =>
            {
                vec![(Law::About(n.make(Symbol::Is(Kinds::LEGAL), &[node])), LAW)]
            }
            _ => Vec::new(),
        }
    }

    /// For a substitution into the body of a binder, that it is the same in each other spelling of the binder.
    fn laws_of_bodies(&self, args: &[Node]) -> Vec<(Law, Age)> {
        let (n, classes, mut laws) = (self.nodes(), self.classes(), Vec::new());
        for user in classes.users(args[0]) {
            let name = |own: Node| Some(classes.root(n.arg(own, self.logic.laws().binder(own)?.names)));
            if name(user) == Some(classes.root(args[2])) && !classes.kinds(args[1]).has(Kinds::NAME) {
                let others =
                    self.shapes(user, |own| own == n.symbol(user)).into_iter().filter(|&own| name(own) != name(user));
                laws.extend(others.map(|other| (Law::Bodies([user, other, args[1]]), LAW)));
            }
        }
        laws
    }

    /// The laws that may show an atom to hold after all.
    fn laws_of_denial(&self, atom: Node) -> Vec<(Law, Age)> {
        let (n, classes) = (self.nodes(), self.classes());
        let shaped = |term: Node| classes.form(term).unwrap_or(term);
        let about = match (n.symbol(atom), &n.args(atom)[..]) {
            (Symbol::Same, &[a, b]) if classes.kinds(a).meets(classes.kinds(b) & (Kinds::MAP | Kinds::SET)) => {
                vec![(atom, LAW)]
            }
            (Symbol::Same, &[a, b])
                if self.logic.laws().binder(shaped(a)).is_some() && n.symbol(shaped(a)) == n.symbol(shaped(b)) =>
            {
                vec![(n.same(shaped(a), shaped(b)), LOOPING_LAW / 2)]
            }
            (Symbol::Is(kinds), &[term])
                if kinds.has(Kinds::LEGAL)
                    && !self.cx.language.restrictions.is_empty()
                    && !classes.kinds(term).has(Kinds::LEGAL) =>
            {
                vec![(n.make(Symbol::Is(Kinds::LEGAL), &[shaped(term)]), LAW)]
            }
            (Symbol::Below(Order::Phrases), &[part, whole]) => {
                let all = self.shapes(part, |own| own == Symbol::Op(Op::Substitute));
                all.into_iter().map(|own| (n.below(Order::Phrases, own, whole), LAW)).collect()
            }
            _ => Vec::new(),
        };
        about.into_iter().map(|(node, cost)| (Law::About(node), cost)).collect()
    }
}

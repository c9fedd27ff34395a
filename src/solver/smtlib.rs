//! Writes formulas as SMT-LIB.
//!
//! A node that is used twice is named by a `let`, so the text grows with the graph and not with
//! the tree. It depends only on the shape of the formulas: equal questions have equal texts.

use std::fmt::Write;

use num_traits::Signed;
use rustc_hash::{FxHashMap, FxHashSet};

use super::formula::{Callee, Expr, Formulas, Op, Sort};
use super::theory::Theory;
use crate::kernel::term::deeper;

/// The longest text that is sent to Z3.
const LONGEST: usize = 16 << 20;

/// The functions that stand for `x / 0` and `x % 0`.
pub(super) const BY_ZERO: [(Op, &str); 2] = [(Op::DivByZero, "div-by-0"), (Op::ModByZero, "mod-by-0")];

/// Declarations and one assertion of all the `claims`, with every function left uninterpreted.
/// `None` if the text would be too long.
pub(super) fn script(theory: &Theory, claims: &[Expr]) -> Option<String> {
    let mut printer = Printer { theory, text: String::new() };
    printer.declare(claims, &[], &[]);
    printer.assert(claims)?;
    Some(printer.text)
}

/// A whole script that also defines the functions, so that any solver's answer to it is the truth.
pub(super) fn standalone(theory: &mut Theory, claims: &[Expr]) -> Option<String> {
    let callees = theory.callees(claims).into_iter();
    let definitions: Vec<_> = callees.filter_map(|f| Some((f, theory.definition(f)?))).collect();
    let defined: Vec<_> = definitions.iter().map(|&(callee, _)| callee).collect();
    let bodies: Vec<_> = definitions.iter().map(|&(_, (_, body))| body).collect();

    let mut printer = Printer { theory, text: "(set-logic ALL)\n".into() };
    printer.declare(claims, &bodies, &defined);
    for (callee, (parameters, body)) in &definitions {
        printer.define(*callee, parameters, *body)?;
    }
    printer.assert(claims)?;
    Some(printer.text + "(check-sat)\n")
}

/// A variable's name in SMT-LIB, where it can clash with no operator and no other variable.
pub(super) fn variable(formulas: &Formulas, var: Expr) -> String {
    let suffix = match formulas.sort(var) {
        Sort::Int => "",
        Sort::Bool => "?",
        Sort::Array => "*",
        Sort::Matrix => "**",
    };
    format!("${}{suffix}", escaped(formulas.name(var)))
}

fn escaped(name: &str) -> String {
    let mut text = String::new();
    for c in name.chars() {
        match c {
            'a'..='z' | 'A'..='Z' | '0'..='9' | '_' | '!' => text.push(c),
            _ => _ = write!(text, "%{:x}%", u32::from(c)),
        }
    }
    text
}

fn sort(sort: Sort) -> &'static str {
    match sort {
        Sort::Int => "Int",
        Sort::Bool => "Bool",
        Sort::Array => "(Array Int Int)",
        Sort::Matrix => "(Array Int (Array Int Int))",
    }
}

struct Printer<'a> {
    theory: &'a Theory,
    text: String,
}

/// The nodes named so far inside `depth` quantifiers.
struct Scope {
    depth: u32,
    names: FxHashMap<Expr, usize>,
}

impl Printer<'_> {
    /// Declares the variables of `claims`, and the functions of those and of `bodies`.
    fn declare(&mut self, claims: &[Expr], bodies: &[Expr], defined: &[Callee]) {
        let formulas = &self.theory.formulas;
        let mut nodes = formulas.walk(bodies);
        nodes.retain(|&expr| !matches!(formulas.op(expr), Op::Var(..)));
        nodes.extend(formulas.walk(claims));

        let mut declared = FxHashSet::default();
        for expr in nodes {
            let op = formulas.op(expr);
            let parameters = match op {
                Op::Var(..) => Vec::new(),
                Op::DivByZero | Op::ModByZero => vec![Sort::Int],
                Op::Call(callee, _) if !defined.contains(&callee) => self.theory.signature(callee).0,
                _ => continue,
            };
            if declared.insert(op) {
                let parameters = parameters.into_iter().map(sort).collect::<Vec<_>>().join(" ");
                let (name, result) = (self.head(expr, 0), sort(formulas.sort(expr)));
                _ = writeln!(self.text, "(declare-fun {name} ({parameters}) {result})");
            }
        }
    }

    fn define(&mut self, callee: Callee, parameters: &[Expr], body: Expr) -> Option<()> {
        let formulas = &self.theory.formulas;
        let typed = |&var| format!("({} {})", variable(formulas, var), sort(formulas.sort(var)));
        let parameters = parameters.iter().map(typed).collect::<Vec<_>>().join(" ");
        let (name, result) = (self.function(callee), sort(formulas.sort(body)));
        _ = write!(self.text, "(define-fun-rec {name} ({parameters}) {result}");
        self.scope(&[body], 0)?;
        self.text.push_str(")\n");
        Some(())
    }

    fn assert(&mut self, claims: &[Expr]) -> Option<()> {
        self.text.push_str("(assert");
        self.scope(claims, 0)?;
        self.text.push_str(")\n");
        Some(())
    }

    /// The conjunction of `roots`, after a `let` for each node that they share outside quantifiers.
    fn scope(&mut self, roots: &[Expr], depth: u32) -> Option<()> {
        let formulas = &self.theory.formulas;
        let is_open = |expr| !matches!(formulas.op(expr), Op::Forall(_));
        let nodes = formulas.walk_into(roots, is_open);
        let mut uses = FxHashMap::<Expr, usize>::default();
        let arguments = nodes.iter().filter(|&&n| is_open(n)).flat_map(|&n| formulas.node(n).1);
        for &used in roots.iter().chain(arguments) {
            *uses.entry(used).or_default() += 1;
        }

        let gap = if depth == 0 { "\n  " } else { " " };
        let mut scope = Scope { depth, names: FxHashMap::default() };
        for expr in nodes {
            let is_long = formulas.as_int(expr).is_some_and(|value| value.bits() > 64);
            if uses[&expr] > 1 && (is_long || !formulas.node(expr).1.is_empty()) {
                _ = write!(self.text, "{gap}(let ((t{} ", scope.names.len());
                self.expression(expr, &scope)?;
                self.text.push_str("))");
                scope.names.insert(expr, scope.names.len());
            }
        }
        let several = roots.len() > 1;
        if several {
            _ = write!(self.text, "{gap}(and");
        }
        for &root in roots {
            self.text.push_str(gap);
            self.expression(root, &scope)?;
        }
        self.text.extend(std::iter::repeat_n(')', scope.names.len() + usize::from(several)));
        Some(())
    }

    fn expression(&mut self, expr: Expr, scope: &Scope) -> Option<()> {
        let (op, args) = self.theory.formulas.node(expr);
        if self.text.len() > LONGEST {
            return None;
        } else if let Some(name) = scope.names.get(&expr) {
            _ = write!(self.text, "t{name}");
            return Some(());
        }
        let head = self.head(expr, scope.depth);
        if args.is_empty() {
            self.text.push_str(&head);
            return Some(());
        }
        _ = write!(self.text, "({head}");
        if let Op::Forall(_) = op {
            deeper(|| self.scope(args, scope.depth + 1))?;
        } else {
            for &arg in args {
                self.text.push(' ');
                deeper(|| self.expression(arg, scope))?;
            }
        }
        self.text.push(')');
        Some(())
    }

    fn head(&self, expr: Expr, depth: u32) -> std::borrow::Cow<'static, str> {
        let formulas = &self.theory.formulas;
        match formulas.op(expr) {
            Op::Bool(value) => value.to_string().into(),
            Op::Int(index) => match formulas.integer(index) {
                value if value.is_negative() => format!("(- {})", value.magnitude()).into(),
                value => value.to_string().into(),
            },
            Op::Var(..) => variable(formulas, expr).into(),
            Op::Bound(index, _) => format!("k{}", depth - 1 - index).into(),
            Op::Forall(bound) => format!("forall ((k{depth} {}))", sort(bound)).into(),
            Op::Call(callee, _) => self.function(callee).into(),
            Op::Add => "+".into(),
            Op::Sub => "-".into(),
            Op::Mul => "*".into(),
            Op::Div => "div".into(),
            Op::Mod => "mod".into(),
            Op::DivByZero => BY_ZERO[0].1.into(),
            Op::ModByZero => BY_ZERO[1].1.into(),
            Op::Less => "<".into(),
            Op::AtMost => "<=".into(),
            Op::Equal => "=".into(),
            Op::Not => "not".into(),
            Op::And => "and".into(),
            Op::Or => "or".into(),
            Op::Implies => "=>".into(),
            Op::Ite => "ite".into(),
            Op::Select => "select".into(),
            Op::Store => "store".into(),
            Op::Filled => format!("(as const {})", sort(formulas.sort(expr))).into(),
        }
    }

    fn function(&self, callee: Callee) -> String {
        match callee {
            Callee::Builtin(builtin) => format!("builtin.{}", builtin.name()),
            Callee::User(id) => format!("f.{}", escaped(&self.theory.function(id).name)),
        }
    }
}

#[test]
fn a_text_beyond_the_limit_is_given_up() {
    let mut theory = Theory::default();
    let truth = theory.formulas.bool(true);
    let after = |length| Printer { theory: &theory, text: " ".repeat(length) }.assert(&[truth]);
    assert_eq!([after(LONGEST - "(assert\n  ".len()), after(LONGEST)], [Some(()), None]);
}

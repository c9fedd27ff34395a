//! What a question is asked under: the user's functions, and the lemmas and axioms so far.

use super::builtin::Builtin;
use super::formula::{Callee, Expr, Formulas, FunctionId, Op, Sort};

/// A function that does not call itself is written out at each call, if it has at most this many nodes.
const INLINED_SIZE: usize = 1000;

/// Functions and facts, with the arena that they and the questions about them live in.
#[derive(Clone, Debug, Default)]
pub(crate) struct Theory {
    pub(crate) formulas: Formulas,
    functions: Vec<Function>,
    /// Each holds for all values of its free variables.
    facts: Vec<Expr>,
    has_axioms: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Function {
    /// No two functions of a theory have the same one.
    pub name: String,
    pub parameters: Vec<Sort>,
    pub result: Sort,
    /// With the parameters as loose variables. Absent until the function is shown to terminate.
    pub body: Option<Expr>,
    inlined: bool,
}

impl Theory {
    /// Introduces a function of which nothing is known yet, so that its body can call it.
    pub(crate) fn declare(&mut self, name: &str, parameters: Vec<Sort>, result: Sort) -> FunctionId {
        let mut name = name.to_owned();
        while self.functions.iter().any(|function| function.name == name) {
            name.push('!');
        }
        let function = Function { name, parameters, result, body: None, inlined: false };
        self.functions.push(function);
        FunctionId(self.functions.len() - 1)
    }

    /// A call with closed arguments of the right sorts.
    pub(crate) fn call(&mut self, id: FunctionId, args: &[Expr]) -> Expr {
        match *self.function(id) {
            Function { inlined: true, body: Some(body), .. } => self.formulas.instantiate(body, args),
            Function { result, .. } => self.formulas.make(Op::Call(Callee::User(id), result), args),
        }
    }

    /// Takes `statement` on trust, for all values of its free variables.
    pub(crate) fn add_axiom(&mut self, statement: Expr) {
        self.add_lemma(statement);
        self.has_axioms = true;
    }

    /// The caller has shown `statement` valid.
    pub(super) fn add_lemma(&mut self, statement: Expr) {
        self.facts.push(statement);
    }

    /// The caller has shown that the function terminates.
    pub(super) fn set_body(&mut self, id: FunctionId, parameters: &[Expr], body: Expr) {
        let inlined = !self.calls(body, id) && self.formulas.walk(&[body]).len() <= INLINED_SIZE;
        let body = Some(self.formulas.bind(parameters, body));
        let function = &mut self.functions[id.0];
        (function.body, function.inlined) = (body, inlined);
    }

    pub(super) fn calls(&self, root: Expr, id: FunctionId) -> bool {
        let is_call = |expr| matches!(self.formulas.op(expr), Op::Call(Callee::User(f), _) if f == id);
        self.formulas.walk(&[root]).into_iter().any(is_call)
    }

    pub(super) fn function(&self, id: FunctionId) -> &Function {
        &self.functions[id.0]
    }

    pub(super) fn facts(&self) -> &[Expr] {
        &self.facts
    }

    pub(super) fn has_axioms(&self) -> bool {
        self.has_axioms
    }

    pub(super) fn signature(&self, callee: Callee) -> (Vec<Sort>, Sort) {
        match callee {
            Callee::Builtin(builtin) => (builtin.parameters().to_vec(), builtin.result()),
            Callee::User(id) => (self.function(id).parameters.clone(), self.function(id).result),
        }
    }

    /// What the definition of `callee` makes of closed `args`, if it has one.
    pub(super) fn unfold(&mut self, callee: Callee, args: &[Expr]) -> Option<Expr> {
        match callee {
            Callee::Builtin(builtin) => builtin.unfold(&mut self.formulas, args),
            Callee::User(id) => Some(self.formulas.instantiate(self.function(id).body?, args)),
        }
    }

    /// Variables for the parameters of `callee`, and its definition in terms of them.
    pub(super) fn definition(&mut self, callee: Callee) -> Option<(Vec<Expr>, Expr)> {
        let sorts = self.signature(callee).0.into_iter().enumerate();
        let vars: Vec<_> = sorts.map(|(k, sort)| self.formulas.var(&format!("!p{k}"), sort)).collect();
        let body = self.unfold(callee, &vars)?;
        Some((vars, body))
    }

    /// Every function that `roots` call, directly or not, each after the others that it calls.
    pub(super) fn callees(&self, roots: &[Expr]) -> Vec<Callee> {
        let (mut builtins, mut users) = (indexmap::IndexSet::new(), std::collections::BTreeSet::new());
        let mut pending = roots.to_vec();
        while !pending.is_empty() {
            for expr in self.formulas.walk(&std::mem::take(&mut pending)) {
                match self.formulas.op(expr) {
                    Op::Call(Callee::User(id), _) if users.insert(id.0) => {
                        pending.extend(self.function(id).body);
                    }
                    Op::Call(callee @ Callee::Builtin(builtin), _) => {
                        builtins.extend((builtin == Builtin::Permutation).then_some(Callee::Builtin(Builtin::Count)));
                        builtins.insert(callee);
                    }
                    _ => {}
                }
            }
        }
        let users = users.into_iter().map(|index| Callee::User(FunctionId(index)));
        builtins.into_iter().chain(users).collect()
    }
}

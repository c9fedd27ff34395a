//! The solver on formulas in prefix notation. A name that starts with a capital is an array.

use num_bigint::BigInt;

use super::builtin::Builtin;
use super::eval::Evaluator;
use super::formula::{Callee, Expr, Formulas, FunctionId, Op, Sort};
use super::termination::{Definition, Endless};
use super::theory::Theory;
use super::*;

#[derive(Default)]
struct Bench {
    solver: Solver,
    theory: Theory,
    functions: Vec<(String, FunctionId)>,
}

impl Bench {
    fn read(&mut self, text: &str) -> Expr {
        let functions = &self.functions;
        let mut names = |formulas: &mut Formulas, name: &str, args: &[Expr]| match (name, args) {
            ("not", &[a]) => formulas.not(a),
            ("select", &[a, i]) => formulas.select(a, i),
            ("store", &[a, i, v]) => formulas.store(a, i, v),
            ("forall", &[var, body]) => formulas.forall(var, body),
            ("exists", &[var, body]) => formulas.exists(var, body),
            ("all", _) => formulas.all(args.iter().copied()),
            (_, []) if name.starts_with(char::is_uppercase) => formulas.var(name, Sort::Array),
            (_, []) => formulas.var(name, Sort::Int),
            _ => {
                if let Some(builtin) = Builtin::named(name).filter(|_| functions.iter().all(|(own, _)| own != name)) {
                    return builtin.call(formulas, args);
                }
                let (_, id) = functions.iter().find(|(known, _)| known == name).expect(name);
                formulas.make(Op::Call(Callee::User(*id), Sort::Int), args)
            }
        };
        prefix::read(&mut self.theory.formulas, text, &mut names)
    }

    fn define(&mut self, head: &str, body: &str, measure: Option<&str>) -> Result<(), Endless> {
        let (name, parameters) = head.split_once(' ').unwrap();
        let parameters: Vec<_> = parameters.split(' ').map(|name| self.read(name)).collect();
        let sorts = parameters.iter().map(|&var| self.theory.formulas.sort(var)).collect();
        let function = self.theory.declare(name, sorts, Sort::Int);
        self.functions.push((name.into(), function));
        let (body, measure) = (self.read(body), measure.map(|text| self.read(text)));
        self.solver.define(&mut self.theory, function, &Definition { parameters, body, measure })
    }

    fn with_sum() -> Self {
        let mut bench = Self::default();
        let body = "(ite (<= n 0) 0 (+ (sum A (- n 1)) (select A (- n 1))))";
        bench.define("sum A n", body, None).unwrap();
        bench
    }

    fn decide(&mut self, text: &str) -> Decision {
        let goal = self.read(text);
        self.solver.decide(&mut self.theory, goal)
    }

    fn lemma(&mut self, text: &str, induction: &str) -> Decision {
        let (statement, n) = (self.read(text), self.read(induction));
        self.solver.lemma(&mut self.theory, statement, Some(n))
    }

    fn counterexample(&mut self, text: &str) -> String {
        let Decision::Refuted(state) = self.decide(text) else { panic!("{text} is not refuted") };
        let shown = state.values().map(|(var, v)| format!("{} = {v}", self.theory.formulas.name(var)));
        shown.chain(state.divisions_by_zero()).collect::<Vec<_>>().join(", ")
    }
}

#[test]
fn every_definition_and_law_holds_on_a_wide_range() {
    for builtin in Builtin::ALL.into_iter().filter(|builtin| !builtin.reads_a_range()) {
        let mut theory = Theory::default();
        let vars = ["a", "b", "c", "d"].map(|name| theory.formulas.var(name, Sort::Int));
        let (first, second) = (&vars[..builtin.parameters().len()], &vars[2..2 + builtin.parameters().len()]);
        let call = theory.formulas.intern(Op::Call(Callee::Builtin(builtin), builtin.result()), first);
        let body = builtin.unfold(&mut theory.formulas, first).unwrap();
        let mut laws = vec![("its definition", theory.formulas.equal(call, body))];
        for &law in [builtin.laws().basic, builtin.laws().further, builtin.laws().pairs].concat().iter() {
            laws.push((law, laws::state(&mut theory.formulas, law, first, second)));
        }
        for (text, law) in laws {
            holds_throughout(&theory, law, &format!("{builtin:?}: {text}"));
        }
    }
}

fn holds_throughout(theory: &Theory, law: Expr, text: &str) {
    let vars = theory.formulas.variables(law);
    let range: Vec<i64> = match vars.len() {
        ..=2 => (-24..=24).chain([-1000, -97, 36, 60, 64, 97, 128, 255]).collect(),
        _ => (-4..=7).chain([20]).collect(),
    };
    for point in 0..range.len().pow(vars.len() as u32) {
        let mut state = State::default();
        for (place, &var) in vars.iter().enumerate() {
            state.set(var, Value::Int(range[point / range.len().pow(place as u32) % range.len()].into()));
        }
        let mut evaluator = Evaluator::new(theory, &state, 100_000);
        assert_eq!(evaluator.value(law).ok(), Some(Value::Bool(true)), "{text} at {state:?}");
        assert!(evaluator.by_zero.iter().all(|used| used.is_empty()), "{text} divides by zero");
    }
}

#[test]
fn the_laws_of_division_hold_on_a_wide_range() {
    use division::*;
    let mut theory = Theory::default();
    let vars = ["a", "b", "c", "d"].map(|name| theory.formulas.var(name, Sort::Int));
    for text in [QUOTIENT, REMAINDER, FACTOR, RANGE, SUM, DIFFERENCE, NESTED, PLAIN, EXACT] {
        let law = laws::state(&mut theory.formulas, text, &vars[..2], &vars[2..]);
        holds_throughout(&theory, law, text);
    }
}

#[test]
fn built_in_functions_have_their_documented_values() {
    let table: [(Builtin, &[i64], i64); 12] = [
        (Builtin::Gcd, &[0, 0], 0),
        (Builtin::Gcd, &[-12, -18], 6),
        (Builtin::Fact, &[-3], 1),
        (Builtin::Fact, &[10], 3_628_800),
        (Builtin::Pow, &[0, 0], 1),
        (Builtin::Pow, &[5, -2], 1),
        (Builtin::Pow, &[-2, 5], -32),
        (Builtin::Pow, &[-1, i64::MAX], -1),
        (Builtin::Fib, &[-4], -4),
        (Builtin::Fib, &[20], 6765),
        (Builtin::Min, &[-4, 2], -4),
        (Builtin::Abs, &[-4], 4),
    ];
    for (builtin, args, value) in table {
        let args: Vec<BigInt> = args.iter().map(|&arg| arg.into()).collect();
        assert_eq!(builtin.value(&args.iter().collect::<Vec<_>>(), 1000), Some(value.into()));
    }
    assert_eq!(Builtin::Fact.value(&[&1_000_000_000.into()], 1000), None);
}

#[test]
fn true_goals_are_valid() {
    let mut bench = Bench::with_sum();
    for goal in [
        "(=> (< 5 x) (< 3 x))",
        "(=> (= x -7) (all (= (div x 2) -4) (= (mod x 2) 1) (= (div x -2) 4) (= (mod x -2) 1)))",
        "(all (= (div -7 2) -4) (= (mod -7 2) 1) (= (div -7 -2) 4) (= (mod -7 -2) 1))",
        "(=> (= x y) (= (div x 0) (div y 0)))",
        "(=> (= x (+ (* q y) r)) (= x (+ (* (+ q 1) y) (- r y))))",
        "(=> (< 0 y) (= (gcd x y) (gcd y (mod x y))))",
        "(=> (< 0 y) (= (gcd x y) (gcd (mod x y) y)))",
        "(=> (= (gcd x y) g) (= (gcd (- x y) y) g))",
        "(=> (and (< 0 x) (= (* r (fact x)) f)) (= (* (* r x) (fact (- x 1))) f))",
        "(=> (all (< 0 e) (= (mod e 2) 1) (= (* r (pow b e)) p)) (= (* (* r b) (pow (* b b) (div e 2))) p))",
        "(=> (<= 0 i) (= (+ (fib i) (fib (+ i 1))) (fib (+ i 2))))",
        "(=> (= n 7) (= (fact n) 5040))",
        "(=> (and (<= 0 n) (<= n 10)) (<= (fib n) 55))",
        "(= (pow 2 64) (* (pow 2 32) (pow 2 32)))",
        "(=> (and (<= 0 i) (= s (sum A i))) (= (+ s (select A i)) (sum A (+ i 1))))",
        "(= (sum A 4) (+ (+ (select A 0) (select A 1)) (+ (select A 2) (select A 3))))",
        "(=> (forall k (=> (< k i) (= (select A k) (fib k))))
             (forall k (=> (<= k i) (= (select (store A i (fib i)) k) (fib k)))))",
        "(exists y (< x y))",
        "(exists z (= (+ z y) (+ x x)))",
        "(=> (exists q (= x (+ (* q y) r))) (exists q (= x (+ (* q y) (- r y)))))",
        "(=> (all (= x (+ (* q y) r)) (<= 0 r) (< r y)) (and (= q (div x y)) (= r (mod x y))))",
        "(=> (< 0 y) (= (mod (- x y) y) (mod x y)))",
        "(= (mod (* x (+ x 1)) 2) 0)",
    ] {
        assert_eq!(bench.decide(goal), Decision::Valid, "{goal}");
    }
}

#[test]
fn false_goals_get_their_smallest_counterexample() {
    let mut bench = Bench::with_sum();
    for (goal, state) in [
        ("(=> (< 0 x) (< 5 x))", "x = 1"),
        ("(=> (< 1000 x) (< 1001 x))", "x = 1001"),
        ("(= (div x x) 1)", "x = 0, 0 / 0 = 0"),
        ("(= (gcd x x) x)", "x = -1"),
        ("(=> (<= 0 n) (< (fact n) 100))", "n = 5"),
        ("(not (= (fib n) 144))", "n = 12"),
        ("(= (select (store (store A i 1) j 2) i) 1)", "A = [0 ↦ 0], i = 0, j = 0"),
        ("(=> (= n 2) (= (sum A n) (select A 0)))", "n = 2, A = [0 ↦ 0, 1 ↦ 1]"),
        ("(=> (<= 0 x) (exists k (= x (* 2 k))))", "x = 1"),
        (
            "(=> (= n 2) (forall i (forall j (=> (all (<= 0 i) (< i j) (< j n)) (< (select A i) (select A j))))))",
            "n = 2, A = [0 ↦ 0, 1 ↦ 0]",
        ),
    ] {
        let found = bench.counterexample(goal);
        let is_any = goal.starts_with("(= (div") || goal.contains("sum") || goal.contains("store");
        assert!(found == state || is_any && found.len() == state.len(), "{goal}: {found}");
    }
}

#[test]
fn nothing_is_known_of_division_by_zero() {
    let mut bench = Bench::default();
    for goal in ["(= (div 0 0) 0)", "(= (mod x 0) x)", "(<= 0 (mod 1 0))", "(= (div 1 0) (div 2 0))"] {
        assert!(bench.counterexample(goal).contains(" 0 = "), "{goal}");
    }
}

#[test]
fn a_hard_goal_is_undecided() {
    let mut bench = Bench { solver: Solver::default().budget(1), ..Bench::default() };
    let outcome = bench.decide("(=> (and (< 0 x) (< x y)) (< (* x x) (* y y)))");
    assert_eq!(outcome, Decision::Undecided(Reason::Budget));
}

#[test]
fn measures_are_found() {
    for (head, body) in [
        ("up i n", "(ite (< i n) (+ i (up (+ i 1) n)) 0)"),
        ("euclid a b", "(ite (= b 0) a (euclid b (mod a b)))"),
        ("halve n", "(ite (<= n 1) 0 (+ 1 (halve (div n 2))))"),
        ("take a b", "(ite (or (<= a 0) (<= b 0)) 0 (ite (< a b) (take a (- b a)) (take (- a b) b)))"),
        ("ack m n", "(ite (<= m 0) (+ n 1) (ite (<= n 0) (ack (- m 1) 1) (ack (- m 1) (ack m (- n 1)))))"),
    ] {
        assert!(Bench::default().define(head, body, None).is_ok(), "{head}");
    }
}

#[test]
fn endless_functions_are_refused() {
    for body in [
        "(+ (f n) 1)",
        "(ite (= n 0) 1 (* n (f (- n 1))))",
        "(ite (< 0 (f n)) 0 1)",
        "(ite (<= n 0) 0 (f (f (- n 1))))",
        "(ite (and (< 0 n) (forall k (=> (<= k n) (= (f k) 0)))) 1 0)",
        "(ite (or (< 0 n) (= (f (- n 1)) 0)) 1 0)",
    ] {
        assert!(matches!(Bench::default().define("f n", body, None), Err(Endless::NoMeasure(_))), "{body}");
    }
    let define = |measure| Bench::default().define("f n", "(ite (< n 9) (f (+ n 1)) 0)", Some(measure));
    assert!(define("(- 9 n)").is_ok());
    assert!(matches!(define("(- 5 n)"), Err(Endless::Rises(_))));
    assert!(matches!(define("n"), Err(Endless::Rises(_))));
    assert!(matches!(define("(f n)"), Err(Endless::Circular)));
}

#[test]
fn a_lemma_by_induction_serves_later_goals() {
    let mut bench = Bench::with_sum();
    bench.solver = Solver::default().budget(100_000);
    let goal = "(=> (forall k (< 0 (select B k))) (<= m (sum B m)))";
    assert!(matches!(bench.decide(goal), Decision::Undecided(_)));
    assert_eq!(bench.lemma("(=> (forall k (< 0 (select A k))) (<= n (sum A n)))", "n"), Decision::Valid);
    assert_eq!(bench.decide(goal), Decision::Valid);
}

#[test]
fn a_function_has_the_laws_that_an_induction_shows() {
    let mut bench = Bench::with_sum();
    let occurs = "(ite (<= j i) 0 (+ (occurs A i (- j 1) v) (ite (= (select A (- j 1)) v) 1 0)))";
    bench.define("occurs A i j v", occurs, None).unwrap();
    for goal in [
        "(=> (<= p q) (all (<= 0 (occurs B p q x)) (<= (occurs B p q x) (- q p))))",
        "(= (sum (store B m 7) m) (sum B m))",
        "(=> (all (<= 0 k) (< k m)) (= (sum (store B k 0) m) (- (sum B m) (select B k))))",
        "(=> (all (<= p k) (<= k q)) (= (occurs B p q x) (+ (occurs B p k x) (occurs B k q x))))",
    ] {
        assert_eq!(bench.decide(goal), Decision::Valid, "{goal}");
    }
}

#[test]
fn a_conjecture_that_fails_only_far_from_zero_is_no_law() {
    let mut bench = Bench { solver: Solver::default().budget(100_000), ..Bench::default() };
    bench.define("dip n", "(ite (<= n 0) 0 (+ (dip (- n 1)) (ite (= n 1000000) -2000000 1)))", None).unwrap();
    assert_eq!(bench.decide("(<= 0 (dip m))"), Decision::Undecided(Reason::Budget));
}

#[test]
fn a_hunt_meets_hypotheses_that_a_blind_guess_misses() {
    let mut bench = Bench { solver: Solver::with_backend(backend::Absent), ..Bench::with_sum() };
    let known = "(all (= A B) (= s (+ 1000 (sum A j))) (= (+ t s) (* 7 i)) (< 0 i) (< i j)
        (forall k (=> (all (<= 0 k) (< k j)) (<= (select B k) (select B (+ k 1))))))";
    bench.counterexample(&format!("(=> {known} (= (select A 0) (select B j)))"));
    let right = bench.decide(&format!("(=> {known} (<= (select A 0) (select B 1)))"));
    assert!(matches!(right, Decision::Undecided(_)));
}

#[test]
fn z3_answers_a_question_with_recursive_definitions() {
    let mut bench = Bench::with_sum();
    for (total, holds) in [("6", true), ("7", false)] {
        let goal = bench.read(&format!("(=> (all (= n 6) (forall k (= (select A k) 1))) (= (sum A n) {total}))"));
        let claims = [bench.theory.formulas.not(goal)];
        let script = smtlib::standalone(&mut bench.theory, &claims).unwrap();
        let question = backend::Question { script, strategy: backend::Strategy::Recursive, budget: 200_000 };
        let reply = bench.solver.ask(&bench.theory.formulas, &claims, question).unwrap();
        assert_eq!(matches!(reply, cache::Reply::Unsatisfiable), holds);
    }
}

#[test]
fn induction_proves_nothing_false() {
    for statement in ["(<= 0 n)", "(=> (<= 0 n) (< 0 n))", "(=> (<= m n) (< m n))", "(=> (<= n 3) (<= 0 n))"] {
        let mut bench = Bench::default();
        assert!(matches!(bench.lemma(statement, "n"), Decision::Refuted(_)), "{statement}");
        assert!(bench.theory.facts().is_empty());
    }
}

#[test]
fn axioms_are_believed_and_contradictions_noticed() {
    let mut bench = Bench::default();
    let convention = bench.read("(= (div x 0) 0)");
    bench.theory.add_axiom(convention);
    assert!(!bench.solver.is_contradictory(&mut bench.theory));
    assert_eq!(bench.decide("(= (div (+ y 1) 0) 0)"), Decision::Valid);
    assert_eq!(bench.counterexample("(< 0 y)"), "y = 0");

    let absurd = bench.read("(< 0 x)");
    bench.theory.add_axiom(absurd);
    assert!(bench.solver.is_contradictory(&mut bench.theory));
    assert_eq!(bench.decide("(< 0 y)"), Decision::Valid);
}

#[test]
fn unsatisfiable_assertions_are_told_from_rare_ones() {
    let mut bench = Bench::default();
    for (assertion, expected) in [("(and (< x 0) (< 0 x))", true), ("(= x 12345)", false), ("(< 0 x)", false)] {
        let never = bench.read(&format!("(not {assertion})"));
        assert_eq!(bench.solver.shows_quickly(&mut bench.theory, never), expected);
    }
}

#[test]
fn the_text_of_a_question_ignores_what_came_before() {
    let goal = "(=> (and (< (gcd y x) z) (forall k (< (select A k) (+ x y)))) (< (+ x y) (fact z)))";
    let script = |earlier: &str| {
        let mut bench = Bench::default();
        bench.read(earlier);
        let goal = bench.read(goal);
        bench.theory.script(goal).unwrap()
    };
    assert_eq!(script("0"), script("(all (< (fact z) (+ x y)) (= (gcd x y) (select A 3)))"));
}

#[test]
fn deep_and_shared_formulas_stay_small() {
    let mut bench = Bench::default();
    let (x, one) = (bench.read("x"), bench.read("1"));
    let formulas = &mut bench.theory.formulas;
    let doubled = (0..200).fold(x, |e, _| formulas.add(e, e));
    let deep = (0..100_000).fold(x, |e, _| formulas.add(e, one));
    let (shared, long) = (formulas.less(doubled, x), formulas.less(deep, x));
    assert!(bench.theory.script(shared).unwrap().len() < 10_000);
    let bound = bench.theory.formulas.forall(x, long);
    assert!(bench.theory.script(bound).is_some());
    let value = bench.solver.evaluate(&mut bench.theory, long, &State::default());
    assert_eq!(value, Some(Value::Bool(false)));
}

#[test]
fn without_z3_a_true_goal_is_undecided_and_a_small_counterexample_is_still_found() {
    let mut bench = Bench { solver: Solver::with_backend(backend::Absent), ..Bench::default() };
    let outcome = bench.decide("(< x (+ x 1))");
    assert!(matches!(&outcome, Decision::Undecided(Reason::Crash(why)) if why.contains("feature `z3`")), "{outcome:?}");
    assert!(matches!(bench.decide("(< x 1)"), Decision::Refuted(_)));
}

#[test]
fn what_holds_by_its_shape_needs_no_z3() {
    let mut bench = Bench { solver: Solver::with_backend(backend::Absent), ..Bench::default() };
    let w = "(forall A (=> (< 0 (select A x)) (forall k (< k (select A y)))))";
    for goal in [
        format!("(=> (all (=> (< x y) {w}) (=> (not (< x y)) (= x 9)) (< x y)) {w})"),
        format!("(=> (all (=> (< x y) (= x 9)) (=> (not (< x y)) {w}) (<= y x)) {w})"),
        format!("(=> (all (= x z) {w}) (forall v (=> (< 0 v) (all {w} (= z x) (< 0 v)))))"),
        "(=> (all (forall v (=> (< 0 v) (< y v))) (< 0 x)) (< y x))".into(),
        "(=> (all (< (ite (and (< x 1) (< y 1)) x y) z) (< x 1) (< y 1)) (< x z))".into(),
        "(=> (all (< x y) (not (< x y))) (= x 7))".into(),
    ] {
        assert_eq!(bench.decide(&goal), Decision::Valid, "{goal}");
    }
    for goal in [
        "(=> (all (=> (< x y) (= x 9)) (not (< x y))) (= x 9))",
        "(all (=> (< x y) (< x y)) (< x y))",
        "(=> (forall v (=> (< 0 v) (< y v))) (< y x))",
        "(=> (forall v (<= (select A v) (select A v))) (<= (select A x) (select A y)))",
        "(=> (forall v (exists k (< v k))) (exists k (< k k)))",
        "(=> (< 0 x) (forall x (< 0 x)))",
        "(=> (all (< (ite (and (< x 1) (< y 1)) x y) z) (< x 1)) (< x z))",
    ] {
        let goal = bench.read(goal);
        assert!(!shape::is_obvious(&mut bench.theory.formulas, goal));
    }
}

#[test]
fn shared_branches_are_not_taken_apart_one_by_one() {
    let mut bench = Bench::default();
    let mut goal = bench.read("(< 0 y)");
    for k in 0..200 {
        let tests = [format!("(< x{k} 0)"), format!("(not (< x{k} 0))")].map(|test| bench.read(&test));
        let [then, otherwise] = tests.map(|test| bench.theory.formulas.implies(test, goal));
        goal = bench.theory.formulas.and(then, otherwise);
    }
    assert_eq!(shape::residue(&mut bench.theory.formulas, goal), goal);
}

/// Workers that misbehave, played by shell scripts.
#[cfg(unix)]
mod workers {
    use std::os::unix::fs::PermissionsExt;

    use super::*;

    /// The first worker runs `fault`; later ones answer that the goal is valid, and count the times.
    fn outcomes(fault: &str) -> (Decision, Decision, usize) {
        let folder = tempfile::tempdir().unwrap();
        let program = folder.path().join("worker");
        let script = format!(
            "#!/bin/sh\ncd \"$(dirname \"$0\")\"\n[ -e first ] || {{ echo $$ > first; {fault}; }}\n\
             while read -r line; do echo >> asked; echo '\"Unsatisfiable\"'; done\n"
        );
        // Written by a child, so that no other test's child inherits it while it is open.
        let mut write = std::process::Command::new("sh");
        assert!(write.args(["-c", "printf %s \"$1\" > \"$0\""]).arg(&program).arg(script).status().unwrap().success());
        std::fs::set_permissions(&program, std::fs::Permissions::from_mode(0o755)).unwrap();

        let mut bench = Bench { solver: Solver::with_workers(&program).budget(10), ..Bench::default() };
        let first = bench.decide("(< x (+ x 1))");
        let second = bench.decide("(< x (+ x 2))");
        assert_eq!(bench.decide("(< x (+ x 2))"), second);
        let read = |name| std::fs::read_to_string(folder.path().join(name)).unwrap();
        let pid = rustix::process::Pid::from_raw(read("first").trim().parse().unwrap()).unwrap();
        assert!(rustix::process::test_kill_process(pid).is_err(), "the worker was left behind");
        (first, second, read("asked").lines().count())
    }

    #[test]
    fn a_hang_costs_one_goal() {
        assert_eq!(outcomes("exec sleep 600"), (Decision::Undecided(Reason::Clock), Decision::Valid, 1));
    }

    #[test]
    fn running_out_of_memory_costs_one_goal() {
        assert_eq!(outcomes("exit 101"), (Decision::Undecided(Reason::Memory), Decision::Valid, 1));
    }

    #[test]
    fn a_crash_costs_one_goal() {
        for fault in ["kill -KILL $$", "read -r line; echo nonsense; exec sleep 600"] {
            let outcomes = outcomes(fault);
            assert!(matches!(outcomes, (Decision::Undecided(Reason::Crash(_)), Decision::Valid, 1)), "{outcomes:?}");
        }
    }
}

#[test]
fn a_quantifier_that_only_compares_and_indexes_is_evaluated_without_z3() {
    let mut bench = Bench::default();
    for (text, truth) in [
        ("(forall k (or (= k 70) (= (select (store A 70 1) k) (select A k))))", Some(true)),
        ("(forall k (or (= k 69) (= (select (store A 70 1) k) (select A k))))", Some(false)),
        ("(forall k (or (<= k 70) (<= 71 k)))", Some(true)),
        ("(forall k (or (<= k 70) (< 71 k)))", Some(false)),
        ("(forall k (< -70 k))", Some(false)),
        ("(forall k (= (select (store A 70 1) (+ k 9)) 0))", None),
        ("(forall k (not (= (+ (select A k) 70) k)))", None),
        ("(forall k (= (select (store A k 1) 70) 0))", None),
    ] {
        let formula = bench.read(text);
        let value = Evaluator::new(&bench.theory, &State::default(), 10_000).value(formula).ok();
        assert_eq!(value, truth.map(Value::Bool), "{text}");
    }
}

#[test]
fn a_deep_recursion_is_evaluated_as_far_as_its_fuel_goes() {
    let mut bench = Bench::default();
    bench.define("total n", "(ite (<= n 0) 0 (+ n (total (- n 1))))", None).unwrap();
    let total = bench.read("(total 1000)");
    let value = |fuel| Evaluator::new(&bench.theory, &State::default(), fuel).value(total).ok();
    assert_eq!(value(20_000), Some(Value::Int(500_500.into())));
    assert_eq!(value(2_000), None);
}

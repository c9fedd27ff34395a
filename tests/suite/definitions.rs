//! Each guard of the definition loader: a definition that it refuses, and the mended one that it accepts.
//!
//! In a case, `‹wrong¦right›` is where the two differ, and `«…»` is the place that must be blamed.

use hence::{Checker, Diagnostic};

const BASE: &str = "\
language base
syntax
  n : Num = natural
  x : Var = name
  s : State = map Var to Num
  e : Exp ::= n | x | e + e  (left 1)
judgement big  e ⇓ n   computes n
rules
  ----- Num
  n ⇓ n
";

/// Loads the text as `own.lang`, beside `base.lang` and any other files.
fn load(text: &str, others: &[(String, String)]) -> Result<(), Vec<Diagnostic>> {
    let folder = tempfile::tempdir().unwrap();
    let files = others.iter().map(|(name, text)| (name.as_str(), text.as_str()));
    for (name, text) in files.chain([("base.lang", BASE), ("own.lang", text)]) {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    Checker::new().language(folder.path().join("own.lang").to_str().unwrap()).map(drop).map_err(|why| why.diagnostics)
}

/// The case with one side of each `‹wrong¦right›`.
fn version(case: &str, is_mended: bool) -> String {
    let piece = |piece: &str| match piece.split_once('¦') {
        Some((wrong, right)) => if is_mended { right } else { wrong }.to_owned(),
        None => piece.to_owned(),
    };
    case.split(['‹', '›']).map(piece).collect()
}

#[track_caller]
fn whole_file(case: &str, code: &str, words: &str) {
    let (marked, unmarked) = (version(case, false), |text: &str| text.replace(['«', '»'], ""));
    if let Err(faults) = load(&unmarked(&version(case, true)), &[]) {
        panic!("the mended definition is refused: {}", faults[0].message);
    }
    let faults = load(&unmarked(&marked), &[]).expect_err("the wrong definition is accepted");
    let said = format!("{}\n{}", faults[0].message, faults[0].help.as_deref().unwrap_or_default());
    let position = |mark: char| {
        let before = unmarked(&marked[..marked.find(mark).unwrap()]);
        (before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1)
    };
    let Diagnostic { line, column, end_line, end_column, ref file, .. } = faults[0];
    let found = (faults.len(), faults[0].code, (line, column), (end_line, end_column));
    assert_eq!(found, (1, code, position('«'), position('»')), "{said}");
    assert!(file.as_ref().unwrap().ends_with("own.lang") && said.contains(words), "{file:?}: {said}");
}

#[track_caller]
fn extension(case: &str, code: &str, words: &str) {
    whole_file(&format!("language own\nextends \"base.lang\"\n{case}\n"), code, words);
}

#[track_caller]
fn declaration(case: &str, code: &str, words: &str) {
    extension(&format!("syntax\n  {}", case.replace('\n', "\n  ")), code, words);
}

#[track_caller]
fn rule(case: &str, code: &str, words: &str) {
    extension(&format!("rules\n  {}", case.replace('\n', "\n  ")), code, words);
}

#[track_caller]
fn condition(case: &str, code: &str, words: &str) {
    rule(&format!("--- Add  where {case}\nn1 + n2 ⇓ n"), code, words);
}

/// `count` pieces, each with its number for the `#`.
fn numbered(piece: &str, count: usize) -> String {
    (0..count).map(|number| piece.replace('#', &number.to_string())).collect()
}

const SYNTAX: &str = "definition-syntax";
const NAME: &str = "definition-name";
const GRAMMAR: &str = "definition-grammar";
const CONDITION: &str = "definition-condition";
const EXTENDS: &str = "definition-extends";
const LIMIT: &str = "limit";

#[test]
fn files_and_items() {
    whole_file("‹¦language own\n›«extends \"base.lang\"»", SYNTAX, "starts with `language NAME`");
    whole_file("language «own ‹a summary¦\"a summary\"›»\nextends \"base.lang\"", SYNTAX, "language NAME \"summary\"");
    whole_file("language «own»\nsyntax\n  n : Num = natural\n‹¦judgement even  n even›", GRAMMAR, "no judgement");
    extension("‹«language» again¦›", SYNTAX, "one language");
    extension("‹«sintax»¦syntax›\n  b : Bool ::= tt", SYNTAX, "did you mean `syntax`");
    extension("«(*» a remark‹¦ *)›", SYNTAX, "never closed");
}

#[test]
fn extending() {
    whole_file("language own\nextends ‹«whlie»¦while›", EXTENDS, "did you mean `while`");
    whole_file("language own\nextends«»‹¦ while›", EXTENDS, "expected a language's name");
    extension("extends «\"‹nowhere¦base›.lang\"»", EXTENDS, "cannot read");
    extension("extends «\"‹own¦base›.lang\"»", EXTENDS, "cycle");
    extension("remove «‹¦rules ›Num»", SYNTAX, "remove rules");
    extension("remove rules ‹«Nmu»¦Num›", NAME, "did you mean `Num`");
    extension("remove judgement ‹«small»¦big›\njudgement other  e !", NAME, "expected `big`");
    whole_file(
        "language own\nextends expb\nremove rules Ty-LP\nremove function ‹«find»¦lookup›",
        NAME,
        "no inherited function",
    );
    declaration("‹«Expr»¦Exp› += e * e", NAME, "did you mean `Exp`");
    declaration("Exp -= «e ‹*¦+› e»", NAME, "no such alternative");
}

#[test]
fn a_fault_in_an_extended_file_is_placed_there() {
    let middle = [("middle.lang".to_owned(), "language middle\nextends \"base.lang\"\nremove rules Nmu\n".to_owned())];
    let faults = load("language own\nextends \"middle.lang\"", &middle).unwrap_err();
    assert_eq!((faults[0].code, faults[0].line, faults[0].column), (NAME, 3, 14));
    assert!(faults[0].file.as_ref().unwrap().ends_with("middle.lang"));
}

#[test]
fn each_broken_rule_is_reported() {
    let text = "language own\nextends \"base.lang\"\nrules\n  --- A\n  y ⇓ 1\n\n  --- B\n  x ⇓ x\n";
    let faults: Vec<_> = load(text, &[]).unwrap_err().iter().map(|fault| (fault.line, fault.code)).collect();
    assert_eq!(faults, [(5, NAME), (8, SYNTAX)]);
}

#[test]
fn sorts() {
    declaration("«b ‹¦: Bool ›::= tt | ff»", SYNTAX, "`b : Bool ::= true | false`");
    declaration("b : Bool ‹=¦::=› «tt | ff»", SYNTAX, "alternatives follow `::=`");
    declaration("m : Count ‹«::=»¦=› natural", SYNTAX, "`natural` follows `=`");
    declaration("m : Count = «nat»‹¦ural›", SYNTAX, "in full");
    declaration("b : Bool ::= tt | not ‹«Bool»¦b›", SYNTAX, "written `b`, not `Bool`");
    declaration("b : Bool ::= Bool | ‹«Bool»¦\"Bool\"› b", SYNTAX, "double quotes");
    extension("judgement same  e ~ e'\n‹¦rules\n›  «--- Same»\n  e ~ e", SYNTAX, "no `rules` line");
    declaration("b : Bool ::= tt |«» ‹¦\"|\" ›| ff", SYNTAX, "empty");
    declaration("‹«n»¦b› : Bool ::= tt", NAME, "belongs to one sort");
    declaration("b : Bool ::= tt\nc : ‹«Bool»¦Other› ::= ff", NAME, "declared twice");
    declaration("m : Memory = map ‹«Vra»¦Var› to Num", NAME, "did you mean `Var`");
    declaration("Exp += λx. e‹  (binds x in e)¦›\nm : «Memo» = map Exp to Num", GRAMMAR, "keys of a map");
    declaration(
        "b : Box ::= box e\nExp += e * e  (left 2‹, associative¦›)\nm : «Memo» = map Box to Num",
        GRAMMAR,
        "keys",
    );
    declaration("b : «Bool» ::= tt | ‹¦not ›b", GRAMMAR, "cyclic");
    declaration("b : «Bool» ::= not b‹¦ | tt›", GRAMMAR, "has no phrases");
    declaration("l : Row = list of Num\nt : «Table» = list of ‹Row¦Exp›", GRAMMAR, "bare lists");
    declaration("l : Row = list of Num\nb : Both ::= «l ‹¦; ›n»", GRAMMAR, "needs a token");
    declaration("a : Tyvar = name starting with \"‹«ab»¦'›\"", GRAMMAR, "one symbol");
    declaration("operator op ::= ‹«+ +»¦++› | -", SYNTAX, "one token");
    declaration("Exp += if ‹«b1»¦e1› then e2 else e3", NAME, "no sort declares the metavariable `b`");
    declaration("Exp += ‹«k0»¦\"k0\"›", NAME, "put it in double quotes");
}

#[test]
fn attributes() {
    declaration("Exp += e * e  «(left ‹0¦1›)»", GRAMMAR, "from 1 to 100");
    declaration("Exp += e * e  «(left ‹300¦100›)»", GRAMMAR, "from 1 to 100");
    declaration("Exp += e * e  «(left‹¦ 2›)»", SYNTAX, "expected `(left 1)`");
    declaration("Exp += e * e  (‹«lefft»¦left› 2)", SYNTAX, "`(left 2)`");
    declaration("Exp += e * e  ‹«right» 2¦(right 2)›", SYNTAX, "`(right 2)`");
    declaration("Exp += let x = e‹¦1› in e  (binds x in «e»)", GRAMMAR, "several holes");
    declaration("Exp += fun x e  (binds ‹«x1»¦x› in e)", NAME, "no hole `x1`");
    declaration("Exp += fun x n e  (binds ‹«n»¦x› in e)", GRAMMAR, "only a name");
    declaration("Exp += fun x e  (binds «x» in ‹x¦e›)", GRAMMAR, "bound in itself");
    declaration("Exp += «fun x1 x2 e  (binds x1 in e‹, binds x2 in e¦›)»", GRAMMAR, "c : Clause");
    declaration("Exp += fun x e1 e2  (binds x in e1‹, binds «x» in¦› e2)", GRAMMAR, "bound twice");
    declaration("Exp += «two x1 e1 x2 e2  (binds x1 in e1, binds x2 in e2‹, several¦›)»", GRAMMAR, "one binder");
    declaration("Exp += rec x1 x2 : «e1» . e2 end  (binds x1 in ‹¦e1 ›e2, binds x2 in e2)", GRAMMAR, "not in `e1`");
    declaration("Exp += «‹¦e ›- e  (associative)»", GRAMMAR, "between two phrases");
}

#[test]
fn notations_and_tokens() {
    declaration("Exp += «twice e  ‹(associative) ¦›means e + e»", GRAMMAR, "a notation binds");
    declaration("Exp += twice e  means «‹twice¦e +› e»", GRAMMAR, "in terms of itself");
    extension("notation «e ! n‹¦ means e ⇓ n›»", SYNTAX, "notation FORM means JUDGEMENT");
    extension("notation e ! n means «e ⇓ n‹1¦›»", NAME, "`n1` is not one of the form's holes");
    extension("notation e ! ‹«e»¦n› means e ⇓ 1", NAME, "its own name");
    extension("token ‹«⊕»¦+› also plus", NAME, "there is no token `⊕`");
    extension("token «+ ‹¦also ›plus»", SYNTAX, "token TOKEN also");
}

#[test]
fn judgements() {
    extension("judgement «small‹¦  e → e'›»", SYNTAX, "judgement NAME FORM");
    extension("judgement ‹¦small  ›«e» → e'", SYNTAX, "needs a name");
    extension("judgement one  e !\njudgement ‹«one»¦two›  e !!", NAME, "declared twice");
    extension("judgement other  «e ⇓‹¦_2› n»", GRAMMAR, "`big` has this form already");
    extension("judgement small  «e → ‹n¦e'›»   transition", GRAMMAR, "same shape");
    extension("judgement small  e → e'   ‹«transtion»¦transition›", NAME, "did you mean `transition`");
    extension("judgement small  e → e' ‹¦ ›«transition»", SYNTAX, "two spaces");
    extension("judgement small  e → e'   ‹¦transition, ›final «n»", GRAMMAR, "only a `transition`");
    extension("judgement small  e → e'   transition, final ‹«v»¦n›", NAME, "neither a metavariable nor a keyword");
    extension("judgement small  e → e'   transition, final «‹e[n/x]¦n›»", CONDITION, "cannot stand here");
    extension("judgement size  e : n   computes ‹«m»¦n›", NAME, "expected `e` or `n`");
    extension("judgement known  e : n   ‹¦declared, ›requires «e ⇓ n»", GRAMMAR, "only a `declared`");
    extension("judgement known  e : e‹¦'›   declared, requires «e ⇓ 1»", GRAMMAR, "a name of its own");
}

#[test]
fn functions_and_restrictions() {
    extension("function «f‹¦(Num) : Num›»\n  f(n) = n", SYNTAX, "function NAME(Sort, …) : Sort");
    extension("function f(‹«Nmu»¦Num›) : Num\n  f(n) = n", NAME, "did you mean `Num`");
    extension("function «f»(Num) : Num‹¦\n  f(n) = n›", CONDITION, "no equations");
    extension("function f(Num) : Num\n  «‹g¦f›(n) = n»", CONDITION, "expected `f(PATTERN, …) = VALUE`");
    extension("function f(Num) : Num\n  «f»(n‹, n1¦›) = n", CONDITION, "takes 1 argument, not 2");
    extension("function f(Num) : Num\n  f(n) = «n‹1¦›»", CONDITION, "in none of the patterns");
    extension("function f(Exp) : Num\n  «f»(‹e1 + e2¦`e1 + e2`›) = 1", CONDITION, "backquotes");
    extension("function f(Exp) : Num\n  «f»(`e‹[n/x]¦›`) = 1", CONDITION, "cannot hold a substitution");
    extension("restrict «n1 + n2‹¦ where n1 ≠ n2›»", SYNTAX, "restrict PATTERN where CONDITION");
}

#[test]
fn the_layout_of_rules() {
    rule("‹¦--- One\n›«x ⇓ 1»", SYNTAX, "no bar");
    rule("«---‹¦ One›»\nx ⇓ 1", SYNTAX, "no name");
    rule("--- One ‹¦also ›«Uno»\nx ⇓ 1", SYNTAX, "`also` or `where`");
    rule("«--- One»‹¦\nx ⇓ 1›", SYNTAX, "no conclusion");
    rule("--- One\nx ⇓ 1\n‹¦\n›«--- Two»\nx ⇓ 2", SYNTAX, "blank line");
    rule("--- ‹«auto»¦Automatic›\nx ⇓ 1", NAME, "cannot be called");
    rule("--- One also ‹«a;b»¦a-b›\nx ⇓ 1", NAME, "cannot be called");
    rule("e1 ⇓ n  ‹¦ ›«e2» ⇓ n\n--- Same\ne1 + e2 ⇓ n", SYNTAX, "three or more spaces");
}

#[test]
fn the_judgements_of_rules() {
    rule("--- One\n‹«y»¦x› ⇓ 1", NAME, "a metavariable is n, x, s or e");
    rule("--- One\nx ⇓ ‹«x»¦1›", SYNTAX, "`x` stands for a Var");
    rule("--- One\nx ‹«→»¦⇓› 1", SYNTAX, "no alternative or judgement has the token `→`");
    rule("--- Add\nn + 0 ⇓ n‹ «+» 0¦›", SYNTAX, "compute a number after `where`");
    let keyword = "syntax\n  Exp += if c then e‹¦\n  c : Test ::= tt›\nrules\n  --- If\n  if «c1» then n ⇓ n";
    extension(keyword, NAME, "the grammar has it as a keyword");
    let ambiguous = "syntax\n  Exp += e * e‹¦  (left 2)›\nrules\n  --- Zero\n  «e1 * 0 * e2» ⇓ 0";
    extension(ambiguous, GRAMMAR, "can be read in two ways");
}

#[test]
fn metavariables_that_were_meant_to_be_connected() {
    rule("e1 ⇓ n    «e2» ⇓ 0\n--- Add\ne1 + ‹e3¦e2› ⇓ n", NAME, "so is `e3` in the conclusion");
    rule("e1 ⇓ n1    e2 ⇓ n2\n--- Add‹¦  where n = n1 + n2›\ne1 + e2 ⇓ «n»", NAME, "could be any number");
    rule("--- Any‹¦  where n = n›\nx + n1 ⇓ «n»", NAME, "`where n = n`");
    assert!(load("language own\nextends \"base.lang\"\nrules\n  --- Any\n  x ⇓ n", &[]).is_ok());
}

#[test]
fn side_conditions() {
    condition("«n = n1 + ‹n3¦n2›»", CONDITION, "nothing gives `n3` a value");
    condition("n = n1 + ‹«m»¦n2›", NAME, "neither a metavariable nor a keyword");
    condition("«n = n1 +‹¦ n2›»", SYNTAX, "not finished");
    condition("n = n1 ‹«^»¦×› n2", SYNTAX, "does not fit");
    condition("n = ‹«mni»¦min›(n1, n2)", NAME, "did you mean `min`");
    condition("n = «min»(n1‹¦, n2›)", CONDITION, "takes 2 arguments, not 1");
    condition("«n = ‹n1 and n2¦(n1 and n2)›»", CONDITION, "two ways");
    condition("«instance»(n‹¦, n1›)", CONDITION, "`instance(t, s)`");
    condition("«instance»(n‹ + 1¦›, n1)", CONDITION, "needs a pattern");
    condition("«‹¦n = ›n1 + n2»", CONDITION, "true or false");
    condition("«n1 < n2‹¦, n2› < n»", CONDITION, "`a < b, b < c`");
    condition("n = `n1‹ «⇓»¦›`", SYNTAX, "found `⇓`");
    rule("--- Var  where n = ‹«x»¦size(fv(x))› + 1\nx ⇓ n", CONDITION, "never a number");
}

#[test]
fn limits_of_a_grammar() {
    declaration(
        &format!("{}‹last : «Last» = natural¦›", numbered("m#m : Sort# = natural\n", 59)),
        GRAMMAR,
        "at most 63 sorts",
    );
    declaration(
        &format!("{}‹last : «Last» = name¦›", numbered("m#m : Sort# = name\n", 15)),
        GRAMMAR,
        "at most 16 kinds",
    );
    declaration(&format!("Exp += «{}end‹ over¦›»", "go ".repeat(31)), GRAMMAR, "32 parts");
    let tokens = numbered("key# | ", 241);
    extension(
        &format!(
            "syntax
  Exp += {tokens}n
judgement last  e ‹«ends»¦key0›"
        ),
        GRAMMAR,
        "at most 255 tokens, counting the built-in ones",
    );
    let operators = format!("operator op ::= {}zz\n", numbered("key# | ", 39));
    declaration(&format!("{operators}Exp += [op op]\nExp += «‹(op op)¦(op)›»"), GRAMMAR, "at most 2000 productions");
}

#[test]
fn limits_of_rules() {
    let premises = "x ⇓ 1\n".repeat(32);
    rule(&format!("{premises}‹x ⇓ 1\n¦›--- «Many»\nx ⇓ 2"), LIMIT, "at most 32 premises");
    rule(&format!("--- Long\n«‹{}¦›x ⇓ 1»", "x + ".repeat(300)), LIMIT, "at most 1000");
    condition(&format!("«n = ‹{}¦›n1»", "n2 + ".repeat(300)), LIMIT, "at most 1000");
    let (syntax, copies) = ("syntax\n  operator op ::= + | -\n  Exp += e - e  (left 1)", numbered("x op# ", 9));
    extension(&format!("{syntax}\nrules\n  --- Copies\n  {copies}‹x «op9» ¦›x ⇓ 1"), LIMIT, "more than 1000 rules");
}

#[test]
fn limits_of_files() {
    let chain = |length: usize| -> Vec<(String, String)> {
        let parent = |at: usize| if at + 1 == length { "base".to_owned() } else { (at + 1).to_string() };
        (0..length).map(|at| (format!("{at}.lang"), format!("part p\nextends \"{}.lang\"", parent(at)))).collect()
    };
    let own = "language own\nextends \"0.lang\"\n";
    assert!(load(own, &chain(150)).is_ok());
    let fault = &load(own, &chain(250)).unwrap_err()[0];
    assert_eq!((fault.code, fault.line, fault.column), (EXTENDS, 2, 9));
    assert!(load(&format!("{own}// {}", "x".repeat(1_000_000)), &chain(1)).is_ok());
    let fault = &load(&format!("{own}// {}", "x".repeat(1 << 20)), &chain(1)).unwrap_err()[0];
    assert_eq!((fault.code, fault.line), (LIMIT, 1));
}

#[test]
fn a_binder_for_several_names_must_nest() {
    let words = "`several` needs a binder";
    declaration("Exp += «all x. e»  (‹left 2¦binds x in e›, several)", GRAMMAR, words);
    declaration("Exp += «all x. e1 & e2»  (binds x in e1‹ e2¦›, several)", GRAMMAR, words);
    declaration("Exp += «all x. ‹n¦e›»  (binds x in ‹n¦e›, several)", GRAMMAR, words);
}

#[test]
fn the_forms_of_a_binder_with_more_names_go_with_it() {
    let case = "language own\nextends hoare\nsyntax\n  Assn -= ∃x. A | ∃x1, x2. A | «∃x1‹;¦,› x2, x3. A»";
    whole_file(case, "definition-name", "no such alternative");
}

#[test]
fn total_maps_and_notations_for_maps() {
    let grammar = "definition-grammar";
    declaration("t : Total = map Var to Num default ‹«n»¦0›", grammar, "a default is a constant");
    declaration("t : Total = map Var to State default ‹«{}»¦[]›\nState += {} means []", grammar, "a constant");
    declaration(
        "t : «Total» = map Var to Num default 0\n‹Total +=¦r : Result ::= t |› none",
        grammar,
        "no other phrases",
    );
    let several = "(several separated by \",\")";
    declaration(&format!("State += {{x : n}} means ‹«[x ↦ 0]»¦[x ↦ n]›  {several}"), grammar, "one entry of a map");
    declaration("Exp += twice e x means ‹«e[e/x]»¦e + e›", "definition-condition", "cannot stand here");
}

#[test]
fn numerals_need_a_constant_and_a_successor() {
    declaration("u : Unary ::= z | «next ‹e¦u›  (numerals)»", "definition-grammar", "one hole, of its own sort");
}

#[test]
fn a_total_map_has_no_keys_to_list() {
    for test in ["x ∈ dom(t)", "x ∈ t[x ↦ 1]", "size(t) = 0", "t = remove(t, x)"] {
        let rule = format!("rules\n  --- Has   where «{test}»\n  t has x");
        let case = format!("syntax\n  t : Table = map Var to Num‹ default 0¦›\njudgement has  t has x\n{rule}");
        extension(&case, "definition-condition", "a total map");
    }
}

#[test]
fn a_metavariable_settles_the_sort_of_a_phrase() {
    let start = "syntax\n  Exp += []\n  m : Memo = map Var to State\njudgement j  s, m, e at x\nrules\n  --- J   where";
    for test in
        ["s = `[]`", "`[]` ≠ e", "m(x) = `[]`", "m = m[x ↦ `[]`]", "s = (if x = x then `[]` else s)", "e = `e[[]/x]`"]
    {
        extension(&format!("{start} ‹`«[]»` = `[]`¦{test}›\n  s, m, e at x"), "definition-grammar", "two ways");
    }
}

#[test]
fn a_later_notation_leaves_inherited_patterns_alone() {
    let items = "restrict n1 & n2  where n1 ≠ n2\nfunction f(any) : Num\n  f(`n1 & n2`) = n1\n";
    let pairs = format!("language pairs\nextends \"base.lang\"\nsyntax\n  p : Pair ::= n & n\n{items}");
    let own = "language own\nextends \"pairs.lang\"\nsyntax\n  Exp += n1 & n2  means n1 + n2\n";
    let others = [("pairs.lang".to_owned(), pairs)];
    assert!(load(own, &others).is_ok());
    let faults = load(&format!("{own}{items}"), &others).unwrap_err();
    assert_eq!(
        faults.iter().map(|fault| (fault.code, fault.line)).collect::<Vec<_>>(),
        [("definition-grammar", 7), ("definition-grammar", 5)]
    );
}

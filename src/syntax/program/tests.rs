//! Where the reader puts each annotation, and how much work it takes.

use super::{Block, Line, Triple, read};
use crate::base::diagnostic::Fault;
use crate::base::source::{Source, Span};
use crate::syntax::definition::library;
use crate::syntax::phrase::{Reader, Vocabulary};

/// The program, and the effort that reading it took.
fn program(text: &str) -> (Result<Triple, Vec<Fault>>, u64) {
    let language = library::language("hoare").unwrap().unwrap();
    let (mut terms, mut parser) = (language.terms.clone(), language.parser());
    let (grammar, vocabulary, source) = (&language.grammar, &Vocabulary::default(), Source::new("test", text));
    let mut reader = Reader { grammar, parser: &mut parser, terms: &mut terms, vocabulary, unknowns: false };
    let triples = [0, 1].map(|form| language.forms[form].ctor);
    let whole = Span::new(0, text.len());
    let read = read(&mut reader, crate::explain::misread, &source, whole, Span::default(), triples, &mut Vec::new());
    (read, terms.effort() - language.terms.effort())
}

/// Each assertion in braces, and each command as its phrases, its clauses and its blocks.
fn outline(text: &str, block: &Block) -> String {
    let shown = |span: Span| text[span.range()].to_owned();
    let line = |line: &Line| match line {
        Line::Assertion(own) => {
            let assertion = own.assertion.map_or("?".to_owned(), |written| shown(written.span));
            format!("{{{assertion}}}{}", own.justification.map(shown).unwrap_or_default())
        }
        Line::Command(own) => {
            let phrases = own.phrases.iter().map(|phrase| shown(phrase.span));
            let invariants = own.invariants.iter().map(|it| format!("I:{}", shown(it.assertion.unwrap().span)));
            let variant = own.variant.iter().flat_map(|it| &it.components).map(|it| format!("V:{}", shown(it.span)));
            let blocks = own.blocks.iter().map(|block| format!("[{}]", outline(text, block)));
            format!("<{}>", phrases.chain(invariants).chain(variant).chain(blocks).collect::<Vec<_>>().join(" "))
        }
    };
    block.lines.iter().map(line).collect::<Vec<_>>().join(" ")
}

#[test]
fn each_annotation_goes_where_it_is_written() {
    let cases = [
        ("{p} x := 1 {q} y := 2;; {?}; skip; {r}", "<x 1> {q} <y 2> {?} <>"),
        ("{p} while b invariant {i} variant {m, n} do (x := 1; {q}) {r}", "<b I:i V:m V:n [<x 1> {q}]>"),
        ("{p} while b do invariant i decreases m, n\n x := 1 od {r}", "<b I:i V:m V:n [<x 1>]>"),
        ("{p} while (b)\n invariant i\n invariant {j}\n decreases n\n{ x := 1; } {r}", "<(b) I:i I:j V:n [<x 1>]>"),
        ("{p} for i := 0 to n invariant {j} do skip {r}", "<i 0 n I:j [<>]>"),
        ("{p} repeat invariant {j} x := 1; skip {q} until b {r}", "<b I:j [<x 1> <> {q}]>"),
        ("{p} do invariant {j} variant {n} a -> skip {q} [] b -> {s} skip od {r}", "<a b I:j V:n [<> {q}] [{s} <>]>"),
        ("{p} if a then while b do skip {q} else skip {s} {r}", "<a [<b [<> {q}]>] [<>]> {s}"),
        ("{p} if a then while b do skip od {q} else skip {r}", "<a [<b [<>]> {q}] [<>]>"),
        ("{p}\nwhile b do\n  skip\n  {q}\n  {s}\n{t}\n{r}", "<b [<> {q} {s}]> {t}"),
        ("{p}\nwhile a do\n  while b do\n    skip\n    {q}\n  {s}\n{t}\n{r}", "<a [<b [<> {q}]> {s}]> {t}"),
        ("{p} while b do {q} skip {s} {r}", "<b [{q} <> {s}]>"),
        ("{p} while b do {q} skip {s}; skip {r}", "<b [{q} <>]> {s} <>"),
        ("[p] x := a [1] [ q ] y := a[2]\n[q] skip [r]", "<x a [1]> {q} <y a[2]> {q} <>"),
        ("[p] if a -> skip [] b -> skip fi [r]", "<a b [<>] [<>]>"),
        ("{{p}} ->> {{q}} skip {{s}} ->>\n {{r}}", "{q} <> {s}"),
        (
            "(|p|)\n(|q|) Implied\nskip;\n(|s|) Invariant Hyp. ∧ guard\n(|t|) If-statement skip (|r|) Implied",
            "{q}Implied <> {s}Invariant Hyp. ∧ guard {t}If-statement <>",
        ),
        ("{p} {q} Implied xs := 1 {q} Xs := 2 {q} Xs\n := 3 {r}", "{q}Implied <xs 1> {q} <Xs 2> {q} <Xs 3>"),
        ("{p} decreases := 1; x := decreases {q} end := od {r}", "<decreases 1> <x decreases> {q} <end od>"),
        ("{p} while a do if b then skip; skip fi; skip {q} od; skip {r}", "<a [<b [<> <>]> <> {q}]> <>"),
        ("{p} while a do while b do skip end\n skip end {r}", "<a [<b [<>]> <>]>"),
        ("{p} if a then skip; if b then skip fi else skip; skip fi {r}", "<a [<> <b [<>]>] [<> <>]>"),
        ("{p} if a then skip; skip elif b then skip; skip else skip end if {r}", "<a [<> <>] [<b [<> <>] [<>]>]>"),
        ("{p} if (a) { {q} skip } else { skip; {s} } skip {r}", "<(a) [{q} <>] [<> {s}]> <>"),
        ("{p} WHILE b DO {q}\n BEGIN skip; skip END\n{r}", "<b [{q} <> <>]>"),
    ];
    let differs = |(text, expected): (&str, &str)| {
        let found = program(text).0.map(|triple| outline(text, &triple.body));
        (found.as_deref().ok() != Some(expected)).then(|| format!("{text}\n{found:?}\n"))
    };
    let wrong: String = cases.into_iter().filter_map(differs).collect();
    assert!(wrong.is_empty(), "{wrong}");
}

#[test]
fn a_fault_is_at_the_word_to_change() {
    for (text, word) in [("{p} if b then skip; else skip {r}", "else"), ("{p} skip {r} by Skip", "by Skip")] {
        let faults = program(text).0.unwrap_err();
        assert_eq!(faults.iter().map(|fault| &text[fault.span.range()]).collect::<Vec<_>>(), [word]);
    }
}

#[test]
fn a_measure_follows_the_precondition() {
    let triple = program("[p] decreases { m, n } skip [r]").0.unwrap();
    assert_eq!((triple.total, triple.measure.unwrap().components.len()), (true, 2));
}

/// The parser's stacks count as effort once they are out of step with the text.
#[test]
fn the_work_is_in_step_with_the_text() {
    let commands = [
        "x := y;",
        "if x > 0 then x := y;",
        "if x > 0 then x := y\n",
        "if x > 0 then x := y; skip; fi\n",
        "if x > 0 then skip; skip elif x < 0 then skip else skip end;",
        "if (x > 0) { x := y; } else { skip; }\n",
        "while x > 0 do x := y od\n",
    ];
    for command in commands {
        for (ending, is_right) in [("skip", true), ("x := +", false)] {
            let text = format!("{{true}} {} {ending} {{true}}", command.repeat(2_000));
            let (read, effort) = program(&text);
            assert_eq!(
                read.as_ref().err().map(Vec::len),
                (!is_right).then_some(1),
                "{command} {:?}",
                read.as_ref().err()
            );
            assert!(effort < 4 * text.len() as u64, "{command} {effort}");
        }
    }
}

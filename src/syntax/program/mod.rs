//! Annotated programs, as the language's own grammar reads them.
//!
//! The phrase parser reads the commands. Wherever one may start or end, it lets `annotations` take what is written
//! there. `nesting` then gives each annotation to the command or the block that it belongs to.

mod annotations;
mod brackets;
mod mistakes;
mod nesting;
#[cfg(test)]
mod tests;
mod tree;

use self::annotations::Annotations;
pub use self::annotations::CLAUSES;
use self::brackets::Dialect;
pub use self::tree::{Annotation, Block, Command, Line, Measure, Triple, Written};
use crate::base::diagnostic::{Code, Fault};
use crate::base::source::{Source, Span};
use crate::kernel::term::Ctor;
use crate::syntax::phrase::{Describe, Reader};

/// Reads the program in `body`. `triples` are the constructors of the partial and the total triple. A fault of the
/// whole is at `name`. Its holes and the warnings about it are added to `remarks`.
pub fn read(
    reader: &mut Reader,
    describe: Describe,
    source: &Source,
    body: Span,
    name: Span,
    triples: [Ctor; 2],
    remarks: &mut Vec<Fault>,
) -> Result<Triple, Vec<Fault>> {
    let Some(dialect) = Dialect::new(reader, triples) else {
        let fault = Fault::error(Code::Annotation, name, "this language has no annotated programs");
        return Err(vec![fault.help("they need a judgement with a command between two assertions in brackets")]);
    };
    let body = source.span(source.slice(body).trim());
    let (text, from) = (&source.text()[..body.end as usize], body.start as usize);
    let first = dialect.brackets.iter().find(|brackets| text[from..].starts_with(brackets.open));
    let total = first.is_some_and(|brackets| brackets.is_total);
    let mut annotations = Annotations::new(&dialect, describe, text, total);
    let parse = annotations.commands(reader, from);
    let ends = match parse {
        Ok(_) => annotations.take_ends(body, name),
        Err(_) => None,
    };
    let parse = parse.map_err(|stuck| mistakes::recover(reader, &mut annotations, stuck, body, name));
    let triple = match (parse, ends) {
        (Ok(parse), Some(ends)) if annotations.faults.is_empty() => {
            nesting::triple(reader, source, &mut annotations, &parse, ends, remarks)
        }
        _ => None,
    };
    let holes = annotations.holes.iter().map(|&(start, end)| Span { start, end });
    remarks.extend(holes.map(|span| Fault::warning(Code::Hole, span, "this is still to be filled in")));
    remarks.sort_by_key(|remark| remark.span.start);
    triple.filter(|_| annotations.faults.is_empty()).ok_or_else(|| annotations.faults.into_values().collect())
}

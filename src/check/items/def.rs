//! `def`: an abbreviation.

use crate::base::diagnostic::{Code, Fault};
use crate::base::source::Source;
use crate::check::scope::Scope;
use crate::syntax::proof::{Item, headings};

impl Scope {
    /// Defines an abbreviation, and perhaps warns that it may not mean what it seems to.
    pub(in crate::check) fn def(&mut self, source: &Source, item: Item) -> Result<Option<Fault>, Fault> {
        let malformed = || Fault::error(Code::Syntax, item.keyword.to(item.body), "expected `def NAME = PHRASE`");
        let (name, text) = headings::def(source.slice(item.body)).ok_or_else(malformed)?;
        self.is_free_word(source, name)?;
        let span = source.span(text);
        let readings = self.avoids_broken_words(source, span).and_then(|()| {
            let mut reader = self.reader();
            let readings = reader.readings(text).or_else(|misreading| match text.strip_suffix(';') {
                Some(before) if misreading.progress() >= before.len() => reader.readings(before),
                _ => Err(misreading),
            });
            readings.map_err(|misreading| crate::explain::misread(&mut reader, misreading, text, span.start))
        });
        let readings = readings.inspect_err(|_| _ = self.broken.insert(name.to_owned()))?;
        let sort = self.printer().widest_sort(readings[0].1);
        let warning = self.explainer(source, span).misleading(span, sort).or_else(|| {
            let (place, remark) = crate::explain::run_of_letters(&mut self.reader(), text)?;
            Some(Fault::warning(Code::Ambiguous, source.span(place), remark))
        });
        self.broken.remove(name);
        self.vocabulary.define(self.terms.symbol(name), readings);
        Ok(warning)
    }

    pub(super) fn is_free_word(&self, source: &Source, name: &str) -> Result<(), Fault> {
        if self.parser.is_keyword(name) || name.eq_ignore_ascii_case("by") {
            return Err(Fault::error(
                Code::Syntax,
                source.span(name),
                format!("`{name}` is a keyword, so it cannot be a name"),
            ));
        }
        Ok(())
    }
}

//! The answers to an editor's requests.

use std::panic::{AssertUnwindSafe, catch_unwind};

use lsp_server::{ErrorCode, Request, Response};
use lsp_types::request::{self, Request as _};
use lsp_types::*;
use serde_json::Value;

use super::document::Document;
use super::server::Server;
use super::{diagnostics, positions};
use crate::base::halt::Halt;
use crate::tools::assist::{self, Action, Edit, Role};

type Handled<T> = Result<Option<T>, (ErrorCode, String)>;

pub fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(true.into()),
        ..Default::default()
    };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec![" ".into()]),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(true.into()),
        ..Default::default()
    }
}

impl Server {
    pub(super) fn answer(&mut self, Request { id, method, params }: Request, halt: &Halt) -> Response {
        let answer = catch_unwind(AssertUnwindSafe(|| match method.as_str() {
            request::HoverRequest::METHOD => self.call(Server::hover, params, halt),
            request::Completion::METHOD => self.call(Server::completion, params, halt),
            request::GotoDefinition::METHOD => self.call(Server::definition, params, halt),
            request::Formatting::METHOD => self.call(Server::formatting, params, halt),
            request::CodeActionRequest::METHOD => self.call(Server::actions, params, halt),
            _ => Err((ErrorCode::MethodNotFound, format!("hence does not answer {method}"))),
        }));
        match answer.unwrap_or_else(|_| Err((ErrorCode::InternalError, "this is a bug in hence".to_owned()))) {
            Ok(result) => Response::new_ok(id, result),
            Err((code, message)) => Response::new_err(id, code as i32, message),
        }
    }

    fn call<P: serde::de::DeserializeOwned, R: serde::Serialize>(
        &mut self,
        handler: fn(&mut Server, &Document, P) -> Handled<R>,
        params: Value,
        halt: &Halt,
    ) -> Handled<Value> {
        let uri = params.pointer("/textDocument/uri").and_then(Value::as_str);
        let document = uri.and_then(|uri| self.documents.get(uri)).cloned();
        let params = serde_json::from_value(params).map_err(|error| (ErrorCode::InvalidParams, error.to_string()))?;
        // An edit would put the text of a proof file into LaTeX or Markdown, so those get diagnostics only.
        let Some(open) = document.filter(|open| open.draft.source.translation().is_none()) else { return Ok(None) };
        // A copy, so that halting this request halts nothing else.
        let text = open.draft.source.written().to_owned();
        let document = open.with_text(&self.checker, open.version, text, halt);
        let answer = handler(self, &document, params);
        if halt.is_pulled() {
            return Err((ErrorCode::ContentModified, "the request was cancelled, or its text has changed".to_owned()));
        }
        serde_json::to_value(answer?).map(Some).map_err(failure)
    }

    fn hover(&mut self, document: &Document, params: HoverParams) -> Handled<Hover> {
        let at = document.offset(params.text_document_position_params.position);
        Ok(document.draft.explain(at).map(|explanation| Hover {
            contents: HoverContents::Markup(
                self.preformatted(&explanation.figure, "/textDocument/hover/contentFormat"),
            ),
            range: Some(positions::range(&document.draft.source, explanation.range)),
        }))
    }

    fn definition(&mut self, document: &Document, params: GotoDefinitionParams) -> Handled<Vec<Location>> {
        let at = document.offset(params.text_document_position_params.position);
        let Some(explanation) = document.draft.explain(at) else { return Ok(None) };
        let locate = |assist::Target { file, span }| {
            let source = file.as_deref().unwrap_or(&document.draft.source);
            let is_here = source.name() == document.draft.source.name();
            let uri = if is_here { document.uri.clone() } else { self.uri(source).map_err(failure)? };
            let range = source.written_offset(span.start)..source.written_offset(span.end);
            Ok(Location::new(uri, positions::range(source, range)))
        };
        explanation.targets.into_iter().map(locate).collect::<Result<_, _>>().map(Some)
    }

    fn completion(&mut self, document: &Document, params: CompletionParams) -> Handled<Vec<CompletionItem>> {
        let (range, completions) = document.draft.completions(document.offset(params.text_document_position.position));
        let formats = "/textDocument/completion/completionItem/documentationFormat";
        let item = |(rank, completion): (usize, assist::Completion)| CompletionItem {
            kind: Some(match completion.role {
                Role::Rule => CompletionItemKind::FUNCTION,
                Role::Item => CompletionItemKind::REFERENCE,
                Role::Language => CompletionItemKind::MODULE,
                Role::Keyword => CompletionItemKind::KEYWORD,
            }),
            documentation: completion.figure.map(|own| Documentation::MarkupContent(self.preformatted(&own, formats))),
            sort_text: Some(format!("{rank:04}")),
            text_edit: Some(document.edit(Edit { range: range.clone(), text: completion.text.clone() }).into()),
            ..CompletionItem::new_simple(completion.text, completion.summary)
        };
        Ok(Some(completions.into_iter().enumerate().map(item).collect()))
    }

    fn formatting(&mut self, document: &Document, _: DocumentFormattingParams) -> Handled<Vec<TextEdit>> {
        // An error here would get in the way of each save in an editor that formats on saving.
        let (draft, old) = (&document.draft, document.draft.source.written());
        let new = (!draft.is_definition).then(|| draft.format(Default::default()).ok()).flatten();
        Ok(new.map(|text| Vec::from_iter((text != old).then(|| document.edit(Edit { range: 0..old.len(), text })))))
    }

    fn actions(&mut self, document: &Document, params: CodeActionParams) -> Handled<Vec<CodeAction>> {
        self.check_changed();
        let (draft, found) = (&document.draft, self.publisher.current(&document.uri));
        let action = |Action { title, edit, .. }, mended: Option<Diagnostic>| CodeAction {
            title,
            kind: Some(CodeActionKind::QUICKFIX),
            is_preferred: Some(mended.is_some()),
            diagnostics: mended.map(|mended| vec![mended]),
            edit: Some(WorkspaceEdit::new([(document.uri.clone(), vec![document.edit(edit)])].into())),
            ..Default::default()
        };
        let is_near = |own: Range| own.start.line <= params.range.end.line && params.range.start.line <= own.end.line;
        let fixes = found.iter().zip(diagnostics::convert(document, &found)).filter_map(|(diagnostic, sent)| {
            let fix = draft.fix(diagnostic)?;
            let place = positions::range(&draft.source, fix.edit.range.clone());
            (is_near(sent.range) || is_near(place)).then(|| action(fix, Some(sent)))
        });
        let fixes: Vec<CodeAction> = fixes.collect();
        let expansions =
            if draft.is_definition { Vec::new() } else { draft.expansions(document.offset(params.range.start)) };
        let is_wanted = params.context.only.is_none_or(|kinds| kinds.contains(&CodeActionKind::QUICKFIX));
        // The cases of an analysis are a diagnostic's fix too, once the thorough pass has found them.
        let expansions = expansions.into_iter().map(|expansion| action(expansion, None));
        let others: Vec<CodeAction> = expansions.filter(|own| fixes.iter().all(|fix| fix.edit != own.edit)).collect();
        Ok(is_wanted.then(|| [fixes, others].concat()))
    }

    /// Text that keeps its columns, in Markdown if the editor lists that among these `formats`.
    fn preformatted(&self, text: &str, formats: &str) -> MarkupContent {
        let formats = self.capabilities.pointer(formats).and_then(Value::as_array);
        if !formats.is_some_and(|formats| formats.iter().any(|format| format == "markdown")) {
            return MarkupContent { kind: MarkupKind::PlainText, value: text.trim_end().to_owned() };
        }
        let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
        let fence = "`".repeat(longest.max(2) + 1);
        MarkupContent { kind: MarkupKind::Markdown, value: format!("{fence}text\n{}\n{fence}", text.trim_end()) }
    }
}

fn failure(error: impl ToString) -> (ErrorCode, String) {
    (ErrorCode::RequestFailed, error.to_string())
}

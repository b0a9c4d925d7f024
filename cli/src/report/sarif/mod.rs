//! The report for code scanning: SARIF 2.1.0, with one run and a result a line.
//!
//! The results come before the rules that they use, so that none has to be kept.

mod uri;

use std::io::{self, Write};
use std::ops::Range;

use pipetab_core::{Applicability, Code, Diagnostic, Diagnostics, Fix, Location, Severity};
use serde_json::{Value, json};

use super::{Limit, Reporter, Summary, with_help};
use crate::codes;
use crate::failure::Failure;
use crate::input::{Compression, Input};

const START: &str = concat!(
    r#"{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","#,
    r#""runs":[{"columnKind":"unicodeCodePoints","results":["#,
);

#[derive(Default)]
pub(super) struct Sarif {
    /// The codes of the results so far, in the order of first use.
    rules: Vec<Code>,
    notifications: Vec<Value>,
}

impl Reporter for Sarif {
    fn file(&mut self, out: &mut dyn Write, path: &str, found: &Diagnostics) -> io::Result<()> {
        self.input(out, &Input::File(path.into()), found)
    }

    fn input(&mut self, out: &mut dyn Write, input: &Input, found: &Diagnostics) -> io::Result<()> {
        if found.is_empty() {
            return Ok(());
        }
        let artifact = artifact(input);
        // Edits to the unpacked text would ruin an archive.
        let is_editable = input.path().and_then(Compression::of_path).is_none();
        for diagnostic in found.iter() {
            writeln!(out, "{}", if self.rules.is_empty() { START } else { "," })?;
            let mut result = self.result(diagnostic, &artifact);
            if let Some(edits) = diagnostic.fix().filter(|_| is_editable) {
                result["fixes"] = json!([fix(edits, diagnostic.location(), &artifact)]);
            }
            serde_json::to_writer(&mut *out, &result)?;
        }
        if let Some(note) = Limit::MaxErrors.omitted(&input.name(), found) {
            self.notify("warning", &note, Some(input));
        }
        Ok(())
    }

    fn unchecked(
        &mut self,
        _: &mut dyn Write,
        input: Option<&Input>,
        failure: &Failure,
    ) -> io::Result<()> {
        let text = with_help(&failure.to_string(), failure.help().as_deref());
        self.notify("error", &text, input);
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write, summary: &Summary) -> io::Result<()> {
        let tool = json!({"driver": {
            "name": "pipetab",
            "version": env!("CARGO_PKG_VERSION"),
            "rules": Vec::from_iter(self.rules.iter().copied().map(rule)),
        }});
        let invocation = json!({
            "executionSuccessful": summary.unchecked == 0,
            "toolExecutionNotifications": self.notifications,
        });
        let before = if self.rules.is_empty() { START } else { "\n" };
        writeln!(out, "{before}],\n\"tool\":{tool},")?;
        writeln!(out, "\"invocations\":[{invocation}]}}]}}")
    }
}

impl Sarif {
    fn result(&mut self, diagnostic: &Diagnostic, artifact: &Value) -> Value {
        let code = diagnostic.code();
        let known = self.rules.iter().position(|rule| *rule == code);
        let index = known.unwrap_or_else(|| {
            self.rules.push(code);
            self.rules.len() - 1
        });
        let region = match diagnostic.location() {
            Some(at) => region(at.line(), at.column()..at.end_column()),
            // GitHub wants a line even for what concerns the whole file.
            None => json!({"startLine": 1}),
        };
        json!({
            "ruleId": code.as_str(),
            "ruleIndex": index,
            "level": level(code),
            "message": message(&with_help(diagnostic.message(), diagnostic.help())),
            "locations": [{"physicalLocation": {"artifactLocation": artifact, "region": region}}],
        })
    }

    fn notify(&mut self, level: &str, text: &str, input: Option<&Input>) {
        let location = |input| json!({"physicalLocation": {"artifactLocation": artifact(input)}});
        self.notifications.push(json!({
            "level": level,
            "message": message(text),
            "locations": Vec::from_iter(input.map(location)),
        }));
    }
}

fn artifact(input: &Input) -> Value {
    json!({"uri": uri::of(input)})
}

fn level(code: Code) -> &'static str {
    match code.severity() {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info => "note",
    }
}

/// A single brace would start a placeholder.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}")})
}

fn region(line: u64, columns: Range<u64>) -> Value {
    json!({"startLine": line, "startColumn": columns.start, "endLine": line, "endColumn": columns.end})
}

fn rule(code: Code) -> Value {
    let paragraphs = codes::paragraphs(code);
    json!({
        "id": code.as_str(),
        "shortDescription": message(&paragraphs[0]),
        "fullDescription": message(&paragraphs.join(" ")),
        "help": message(&paragraphs.join("\n\n")),
        "defaultConfiguration": {"level": level(code)},
    })
}

fn fix(fix: &Fix, at: Option<&Location>, artifact: &Value) -> Value {
    let replacements = fix.edits().iter().map(|edit| {
        let span = edit.span();
        // More viewers apply columns than bytes, but columns are known only under the caret.
        let deleted = match at.filter(|at| at.span().as_ref() == Some(&span)) {
            Some(at) => region(at.line(), at.column()..at.end_column()),
            None => json!({"byteOffset": span.start, "byteLength": span.end - span.start}),
        };
        json!({"deletedRegion": deleted, "insertedContent": {"text": edit.text()}})
    });
    let description = match fix.applicability() {
        Applicability::Safe => "A safe fix, which `pipetab fix` applies",
        _ => "A guess, which `pipetab fix --unsafe` applies",
    };
    json!({
        "description": message(description),
        "artifactChanges": [{
            "artifactLocation": artifact,
            "replacements": Vec::from_iter(replacements),
        }],
    })
}

//! The report for code scanning: SARIF 2.1.0, with one run and a result a line.
//!
//! The results come before the rules that they use, so that none has to be kept.

mod uri;

use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use pipetab_core::{Applicability, Code, Diagnostic, Diagnostics, Fix, Location, Severity};
use serde_json::{Value, json};

use super::{Layout, Reason, Totals, with_help};
use crate::codes;
use crate::compression::Compression;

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

impl Layout for Sarif {
    fn file(&mut self, out: &mut dyn Write, name: &Path, found: &Diagnostics) -> io::Result<()> {
        let artifact = artifact(name);
        // Edits to the unpacked text would ruin an archive.
        let is_editable = Compression::of_path(name).is_none();
        for diagnostic in found.iter() {
            writeln!(out, "{}", if self.rules.is_empty() { START } else { "," })?;
            let mut result = self.result(diagnostic, &artifact);
            if let Some(edits) = diagnostic.fix().filter(|_| is_editable) {
                result["fixes"] = json!([fix(edits, diagnostic.location(), &artifact)]);
            }
            serde_json::to_writer(&mut *out, &result)?;
        }
        Ok(())
    }

    fn note(&mut self, _: &mut dyn Write, name: &Path, note: String) -> io::Result<Option<String>> {
        self.notify("warning", &note, Some(name));
        Ok(None)
    }

    fn unchecked(
        &mut self,
        _: &mut dyn Write,
        name: Option<&Path>,
        (message, help): Reason<'_>,
    ) -> io::Result<()> {
        self.notify("error", &with_help(message, help), name);
        Ok(())
    }

    fn finish(&mut self, out: &mut dyn Write, totals: &Totals) -> io::Result<()> {
        let tool = json!({"driver": {
            "name": "pipetab",
            "version": env!("CARGO_PKG_VERSION"),
            "rules": Vec::from_iter(self.rules.iter().copied().map(rule)),
        }});
        let invocation = json!({
            "executionSuccessful": totals.unchecked == 0,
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

    fn notify(&mut self, level: &str, text: &str, name: Option<&Path>) {
        let location = |name| json!({"physicalLocation": {"artifactLocation": artifact(name)}});
        self.notifications.push(json!({
            "level": level,
            "message": message(text),
            "locations": Vec::from_iter(name.map(location)),
        }));
    }
}

fn artifact(name: &Path) -> Value {
    json!({"uri": uri::of(name)})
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

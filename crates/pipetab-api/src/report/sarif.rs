//! The report for code scanning: SARIF 2.1.0, with one run and each result on its own line.

use std::env;
use std::ffi::OsStr;
use std::fmt::Write as _;
use std::io::{self, Write};
use std::ops::Range;
use std::path::{Component, Path, Prefix};

use pipetab_core::plumbing::plural;
use pipetab_core::{Applicability, Code, Diagnostic, Diagnostics, Fix, Location, Severity};
use serde_json::{Value, json};

use super::{Layout, Reason, Totals, with_help};
use crate::codes;
use crate::compression::Compression;

const START: &str = concat!(
    r#"{"$schema":"https://json.schemastore.org/sarif-2.1.0.json","version":"2.1.0","#,
    r#""runs":[{"columnKind":"unicodeCodePoints","results":["#,
);

/// GitHub refuses a run with more results.
const MOST_RESULTS: usize = 25_000;

#[derive(Default)]
pub(super) struct Sarif {
    /// The results of each severity, from infos to errors. Each starts with its position in the
    /// report.
    results: [Vec<(u64, Code, String)>; 3],
    seen: u64,
    notifications: Vec<Value>,
}

impl Layout for Sarif {
    fn file(&mut self, _: &mut dyn Write, name: &Path, found: &Diagnostics) -> io::Result<()> {
        let artifact = artifact(name);
        // A fix's offsets refer to the decompressed text, so applying it would corrupt a compressed
        // file.
        let is_editable = Compression::of_path(name).is_none();
        for diagnostic in found.iter() {
            self.seen += 1;
            if self.make_room(diagnostic.severity()) {
                let members = result(diagnostic, &artifact, is_editable).to_string();
                let kept = (self.seen, diagnostic.code(), members);
                self.results[diagnostic.severity() as usize].push(kept);
            }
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
        let mut results = Vec::from_iter(std::mem::take(&mut self.results).into_iter().flatten());
        results.sort_by_key(|(number, ..)| *number);
        let left_out = self.seen - results.len() as u64;
        if left_out > 0 {
            let more = plural(left_out, "more diagnostic");
            let note = format!("{more} not shown, since a run holds at most 25,000 results");
            self.notify("warning", &note, None);
        }
        write!(out, "{START}")?;
        // The codes, in the order of first use.
        let mut rules = Vec::new();
        for (_, code, members) in &results {
            let before = if rules.is_empty() { "" } else { "," };
            let index = rules
                .iter()
                .position(|rule| rule == code)
                .unwrap_or(rules.len());
            rules.extend((index == rules.len()).then_some(*code));
            let members = &members[1..];
            write!(
                out,
                "{before}\n{{\"ruleId\":\"{code}\",\"ruleIndex\":{index},{members}"
            )?;
        }
        let end = if rules.is_empty() { "" } else { "\n" };
        let tool = json!({"driver": {
            "name": "pipetab",
            "version": env!("CARGO_PKG_VERSION"),
            "rules": Vec::from_iter(rules.into_iter().map(rule)),
        }});
        let invocation = json!({
            "executionSuccessful": totals.unchecked == 0,
            "toolExecutionNotifications": self.notifications,
        });
        writeln!(out, "{end}],\n\"tool\":{tool},")?;
        writeln!(out, "\"invocations\":[{invocation}]}}]}}")
    }
}

impl Sarif {
    /// Returns whether another result fits. If the run is full, it drops a less severe result to
    /// make room.
    fn make_room(&mut self, severity: Severity) -> bool {
        let is_full = self.results.iter().map(Vec::len).sum::<usize>() == MOST_RESULTS;
        let mut less_severe = self.results[..severity as usize].iter_mut();
        !is_full || less_severe.any(|results| results.pop().is_some())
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

/// Builds a result without `ruleId` and `ruleIndex`, which `finish` adds.
fn result(diagnostic: &Diagnostic, artifact: &Value, is_editable: bool) -> Value {
    let region = match diagnostic.location() {
        Some(at) => region(at.line(), at.column()..at.end_column()),
        // GitHub requires a line even for a diagnostic about the whole file.
        None => json!({"startLine": 1}),
    };
    let mut result = json!({
        "level": level(diagnostic.severity()),
        "message": message(&with_help(diagnostic.message(), diagnostic.help())),
        "locations": [{"physicalLocation": {"artifactLocation": artifact, "region": region}}],
    });
    if let Some(edits) = diagnostic.fix().filter(|_| is_editable) {
        result["fixes"] = json!([fix(edits, diagnostic.location(), artifact)]);
    }
    result
}

fn artifact(name: &Path) -> Value {
    json!({"uri": of(name)})
}

fn level(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Info => "note",
    }
}

/// Escapes a message, since in SARIF a single brace starts a placeholder and `[a](b)` is a link.
fn message(text: &str) -> Value {
    let mut text = text.replace('{', "{{").replace('}', "}}");
    if text.contains("](") {
        text = text
            .replace('\\', r"\\")
            .replace('[', r"\[")
            .replace(']', r"\]");
    }
    json!({"text": text})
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
        "defaultConfiguration": {"level": level(code.severity())},
    })
}

fn fix(fix: &Fix, at: Option<&Location>, artifact: &Value) -> Value {
    let replacements = fix.edits().iter().map(|edit| {
        let span = edit.span();
        // More viewers support columns than byte offsets, but columns are known only for the
        // diagnostic's own span.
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

/// Returns the URI of `path` relative to the current folder. An absolute path outside that folder
/// becomes a `file:` URI.
fn of(path: &Path) -> String {
    let here = path.is_absolute().then(env::current_dir);
    let inner = here.and_then(|here| path.strip_prefix(here.ok()?).ok());
    uri_of_path(inner.unwrap_or(path))
}

fn uri_of_path(path: &Path) -> String {
    let mut start = if path.has_root() {
        "file:///".to_owned()
    } else {
        String::new()
    };
    let mut segments = Vec::new();
    for part in path.components() {
        match part {
            Component::CurDir | Component::RootDir => {}
            Component::Prefix(prefix) => start = uri_of_prefix(prefix.kind()),
            _ => segments.push(encode(part.as_os_str())),
        }
    }
    start + &segments.join("/")
}

/// Returns the start of the URI for a Windows path. The server of a UNC path becomes the host.
fn uri_of_prefix(prefix: Prefix<'_>) -> String {
    match prefix {
        Prefix::Disk(letter) | Prefix::VerbatimDisk(letter) => {
            format!("file:///{}:/", char::from(letter))
        }
        Prefix::UNC(server, share) | Prefix::VerbatimUNC(server, share) => {
            format!("file://{}/{}/", encode(server), encode(share))
        }
        Prefix::Verbatim(name) | Prefix::DeviceNS(name) => format!("file://./{}/", encode(name)),
    }
}

/// Percent-encodes everything but the unreserved characters of RFC 3986.
fn encode(segment: &OsStr) -> String {
    let mut encoded = String::with_capacity(segment.len());
    for &byte in segment.as_encoded_bytes() {
        if byte.is_ascii_alphanumeric() || b"-._~".contains(&byte) {
            encoded.push(byte.into());
        } else {
            let _ = write!(encoded, "%{byte:02X}");
        }
    }
    encoded
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_server_of_a_unc_path_is_the_host() {
        let (server, share) = (OsStr::new("depot"), OsStr::new("all files"));
        for prefix in [
            Prefix::UNC(server, share),
            Prefix::VerbatimUNC(server, share),
        ] {
            assert_eq!(uri_of_prefix(prefix), "file://depot/all%20files/");
        }
        assert_eq!(uri_of_prefix(Prefix::VerbatimDisk(b'C')), "file:///C:/");
    }
}

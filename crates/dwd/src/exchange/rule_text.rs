//! The DWD text that an import builds. The ordinary reader checks it, and its diagnostics are
//! mapped back to places in the input.

use pipetab_core::plumbing::quote;
use pipetab_core::{Code, Diagnostic, Diagnostics, Severity};

use crate::codes;
use crate::file::metadata::{RULE_ID, VERSION};
use crate::file::record::LineNumber;
use crate::file::{Cell, Document, Row, RowId, Truth, document, write};
use crate::rule::declare::{Declarations, rewritten};

/// A position in the input, which only its [`ImportInput`] can interpret.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct InputPosition(pub(super) usize);

/// The input of an import.
pub(super) trait ImportInput {
    /// A diagnostic that points at `position`.
    fn diagnostic(&self, position: InputPosition, code: Code, message: String) -> Diagnostic;

    /// What a message calls `position`, such as `line 3`.
    fn name(&self, position: InputPosition) -> String;
}

pub(super) struct RuleText<'a> {
    input: &'a dyn ImportInput,
    found: &'a mut Diagnostics,
    text: String,
    /// Where each line of the text came from.
    positions: Vec<InputPosition>,
    failed: bool,
    announced: Vec<Code>,
}

impl<'a> RuleText<'a> {
    pub(super) fn new(input: &'a dyn ImportInput, found: &'a mut Diagnostics) -> Self {
        Self {
            input,
            found,
            text: String::new(),
            positions: Vec::new(),
            failed: false,
            announced: Vec::new(),
        }
    }

    pub(super) fn report(
        &mut self,
        position: InputPosition,
        code: Code,
        message: impl Into<String>,
        help: &str,
    ) {
        self.failed |= code.severity() == Severity::Error;
        let diagnostic = self.input.diagnostic(position, code, message.into());
        self.found.push(match help {
            "" => diagnostic,
            _ => diagnostic.with_help(help),
        });
    }

    /// Like `report`, but only the first time that `code` is used.
    pub(super) fn announce(
        &mut self,
        position: InputPosition,
        code: Code,
        message: impl Into<String>,
        help: &str,
    ) {
        if !self.announced.contains(&code) {
            self.announced.push(code);
            self.report(position, code, message, help);
        }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failed
    }

    pub(super) fn name(&self, position: InputPosition) -> String {
        self.input.name(position)
    }

    fn line(
        &mut self,
        position: InputPosition,
        write: impl FnOnce(&mut String) -> Result<(), String>,
    ) {
        let start = self.text.len();
        match write(&mut self.text) {
            Ok(()) => self.positions.push(position),
            Err(reason) => {
                self.text.truncate(start);
                let help = "reword it; a DWD record is one line, and its fields end at a pipe";
                self.report(position, codes::UNWRITABLE, reason, help);
            }
        }
    }

    pub(super) fn entry(&mut self, position: InputPosition, key: &str, value: &str) {
        self.line(position, |out| write::entry(key, value, out));
    }

    /// Adds a random `rule_id`.
    pub(super) fn fresh_id(&mut self, position: InputPosition) {
        let mut bytes = [0; 16];
        match getrandom::fill(&mut bytes) {
            Ok(()) => {
                let id = uuid::Builder::from_random_bytes(bytes).into_uuid();
                self.entry(position, RULE_ID, &id.to_string());
            }
            Err(error) => {
                let message = format!("the system gives no random bytes for a `rule_id`: {error}");
                self.report(position, codes::NO_RANDOMNESS, message, "");
            }
        }
    }

    /// Adds the version of the format that new rules have.
    pub(super) fn version(&mut self, position: InputPosition) {
        self.entry(position, VERSION, "1.0.0");
    }

    pub(super) fn index(&mut self, position: InputPosition, columns: &[u32]) {
        self.line(position, |out| write::table(columns, &[], &[], out));
    }

    pub(super) fn row(&mut self, position: InputPosition, row: &Row) {
        self.line(position, |out| write::row(row, out));
    }

    /// Adds a row in coordinates form. Its `id` is well-formed.
    pub(super) fn listing(
        &mut self,
        position: InputPosition,
        id: &str,
        label: &str,
        columns: impl IntoIterator<Item = u32>,
    ) {
        let row = Row {
            id: RowId(id.into()),
            label: label.into(),
            columns: columns.into_iter().collect(),
            values: None,
            line: LineNumber::default(),
        };
        self.row(position, &row);
    }

    pub(super) fn cell(&mut self, position: InputPosition, cell: &Cell) {
        self.line(position, |out| write::cell(cell, out));
    }

    /// Reads the truth value in a cell of `scenario`, even if a spreadsheet has turned `01` into
    /// `1`. A blank cell has none.
    pub(super) fn truth(
        &mut self,
        position: InputPosition,
        text: &str,
        scenario: &str,
    ) -> Option<Truth> {
        let text = text.trim();
        // Besides the digits, these are how people write truth values, and how `show` draws them.
        match &*text.to_ascii_lowercase() {
            "" | "-" | "·" => return None,
            "01" | "t" | "true" | "y" | "yes" => return Some(Truth::True),
            "00" | "f" | "false" | "n" | "no" => return Some(Truth::False),
            "10" | "?" | "unknown" => return Some(Truth::Unknown),
            "11" | "b" | "both" => return Some(Truth::Both),
            _ => {}
        }
        let bare = text.strip_prefix('\'').unwrap_or(text);
        let whole = bare
            .split_once('.')
            .filter(|(_, fraction)| fraction.bytes().all(|digit| digit == b'0'));
        let restored = match whole.map_or(bare, |(whole, _)| whole) {
            "0" => Some(Truth::False),
            "1" => Some(Truth::True),
            other => other.parse().ok(),
        };
        let cell = || format!("{} in scenario {}", quote(text), quote(scenario));
        match restored {
            Some(_) if self.announced.contains(&codes::RESTORED_TRUTH_VALUE) => {}
            Some(truth) => self.announce(
                position,
                codes::RESTORED_TRUTH_VALUE,
                format!("{} was read as `{truth}`", cell()),
                "spreadsheets respell `01` and `00`; later ones were read alike, and are not listed",
            ),
            None => self.report(
                position,
                codes::INVALID_TRUTH_VALUE,
                format!("{} is not a truth value", cell()),
                "write `00` or `F`, `01` or `T`, `10` or `?`, `11` or `B`, or leave it blank",
            ),
        }
        restored
    }

    /// Reads the text as a document. Returns `None` after any error, since the text is then
    /// incomplete.
    pub(super) fn read(&mut self) -> Option<Document> {
        if self.failed {
            return None;
        }
        let mut found = Diagnostics::with_limit(usize::MAX);
        let read = document::read(self.text.as_bytes(), &mut found);
        let document = read.expect("reading from memory cannot fail");
        for diagnostic in &found {
            self.trace(diagnostic);
        }
        document
    }

    /// Like `read`, but also applies `declarations`, and returns `None` unless the rule can then be
    /// run.
    pub(super) fn read_declaring(&mut self, declarations: Declarations<'_>) -> Option<Document> {
        let (document, mistakes) = declarations.declare(self.read()?);
        for mistake in &mistakes {
            let position = self.position(mistake.location().map_or(1, |at| at.line()));
            let traced =
                self.input
                    .diagnostic(position, mistake.code(), mistake.message().to_owned());
            self.found.push(rewritten(mistake, traced));
        }
        (!mistakes.has_errors()).then_some(document)
    }

    fn position(&self, line: u64) -> InputPosition {
        let position = self.positions.get((line as usize).saturating_sub(1));
        position.copied().unwrap_or(InputPosition(0))
    }

    fn trace(&mut self, diagnostic: &Diagnostic) {
        let position = self.position(diagnostic.location().map_or(1, |at| at.line()));
        let (code, message) = (diagnostic.code(), diagnostic.message());
        if code == codes::LONG_LINE {
            let message = "the rule has lines of more than the advised 1000 characters";
            let help = "pipetab reads them, but other programs need only support 2000";
            return self.announce(position, code, message, help);
        }
        let earlier = message.rsplit_once(" on line ");
        let message = match earlier.and_then(|(start, line)| Some((start, line.parse().ok()?))) {
            Some((start, line)) => format!("{start} on {}", self.name(self.position(line))),
            None => message.to_owned(),
        };
        let help = diagnostic.help().unwrap_or_default();
        self.report(position, code, message, help);
    }
}

//! The text of a rule in the making. The one reader checks it, and what it finds is traced back to
//! the input.

use pipetab_core::plumbing::quote;
use pipetab_core::{Code, Diagnostic, Diagnostics, Severity};

use crate::metadata::{RULE_ID, VERSION};
use crate::record::LineNumber;
use crate::{Cell, Document, Row, RowId, Truth, codes, document, write};

/// A position in the input, which only its [`Origin`] can interpret.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Spot(pub(super) usize);

/// The input of an import.
pub(super) trait Origin {
    /// A diagnostic that points at `spot`.
    fn diagnostic(&self, spot: Spot, code: Code, message: String) -> Diagnostic;

    /// What a message calls `spot`, such as `line 3`.
    fn name(&self, spot: Spot) -> String;
}

pub(super) struct Draft<'a> {
    origin: &'a dyn Origin,
    found: &'a mut Diagnostics,
    text: String,
    /// Where each line of the text came from.
    spots: Vec<Spot>,
    failed: bool,
    announced: Vec<Code>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(origin: &'a dyn Origin, found: &'a mut Diagnostics) -> Self {
        Self {
            origin,
            found,
            text: String::new(),
            spots: Vec::new(),
            failed: false,
            announced: Vec::new(),
        }
    }

    pub(super) fn report(
        &mut self,
        spot: Spot,
        code: Code,
        message: impl Into<String>,
        help: &str,
    ) {
        self.failed |= code.severity() == Severity::Error;
        let diagnostic = self.origin.diagnostic(spot, code, message.into());
        self.found.push(match help {
            "" => diagnostic,
            _ => diagnostic.with_help(help),
        });
    }

    /// Reports the first use of `code` alone.
    pub(super) fn announce(
        &mut self,
        spot: Spot,
        code: Code,
        message: impl Into<String>,
        help: &str,
    ) {
        if !self.announced.contains(&code) {
            self.announced.push(code);
            self.report(spot, code, message, help);
        }
    }

    pub(super) fn has_failed(&self) -> bool {
        self.failed
    }

    pub(super) fn name(&self, spot: Spot) -> String {
        self.origin.name(spot)
    }

    fn line(&mut self, spot: Spot, write: impl FnOnce(&mut String) -> Result<(), String>) {
        let start = self.text.len();
        match write(&mut self.text) {
            Ok(()) => self.spots.push(spot),
            Err(reason) => {
                self.text.truncate(start);
                let help = "reword it; a DWD record is one line, and its fields end at a pipe";
                self.report(spot, codes::UNWRITABLE, reason, help);
            }
        }
    }

    pub(super) fn entry(&mut self, spot: Spot, key: &str, value: &str) {
        self.line(spot, |out| write::entry(key, value, out));
    }

    /// Adds a random `rule_id`.
    pub(super) fn fresh_id(&mut self, spot: Spot) {
        let mut bytes = [0; 16];
        match getrandom::fill(&mut bytes) {
            Ok(()) => {
                let id = uuid::Builder::from_random_bytes(bytes).into_uuid();
                self.entry(spot, RULE_ID, &id.to_string());
            }
            Err(error) => {
                let message = format!("the system gives no random bytes for a `rule_id`: {error}");
                self.report(spot, codes::NO_RANDOMNESS, message, "");
            }
        }
    }

    /// Adds the version of the format that new rules have.
    pub(super) fn version(&mut self, spot: Spot) {
        self.entry(spot, VERSION, "1.0.0");
    }

    pub(super) fn index(&mut self, spot: Spot, columns: &[u32]) {
        self.line(spot, |out| write::table(columns, &[], &[], out));
    }

    pub(super) fn row(&mut self, spot: Spot, row: &Row) {
        self.line(spot, |out| write::row(row, out));
    }

    /// Adds a row in coordinates form. Its `id` is well-formed.
    pub(super) fn listing(
        &mut self,
        spot: Spot,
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
        self.row(spot, &row);
    }

    pub(super) fn cell(&mut self, spot: Spot, cell: &Cell) {
        self.line(spot, |out| write::cell(cell, out));
    }

    /// The truth value in a cell of `scenario`, also as a spreadsheet leaves it. A blank has none.
    pub(super) fn truth(&mut self, spot: Spot, text: &str, scenario: &str) -> Option<Truth> {
        let text = text.trim();
        if text.is_empty() {
            return None;
        }
        if let Ok(truth) = text.parse() {
            return Some(truth);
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
                spot,
                codes::RESTORED_TRUTH_VALUE,
                format!("{} was read as `{truth}`", cell()),
                "spreadsheets respell `01` and `00`; later ones were read alike, and are not listed",
            ),
            None => self.report(
                spot,
                codes::INVALID_TRUTH_VALUE,
                format!("{} is not a truth value", cell()),
                "write `00` (false), `01` (true), `10` (unknown) or `11` (both), or leave it blank",
            ),
        }
        restored
    }

    /// Reads the text, unless a mistake has left a hole in it.
    pub(super) fn read(&mut self) -> Option<Document> {
        if self.failed {
            return None;
        }
        let mut found = Diagnostics::with_limit(usize::MAX);
        let read = document::read(self.text.as_bytes(), &mut found);
        let document = read.expect("reading from memory cannot fail");
        found
            .into_iter()
            .for_each(|diagnostic| self.trace(&diagnostic));
        document
    }

    fn spot(&self, line: u64) -> Spot {
        let spot = self.spots.get((line as usize).saturating_sub(1));
        spot.copied().unwrap_or(Spot(0))
    }

    fn trace(&mut self, diagnostic: &Diagnostic) {
        let spot = self.spot(diagnostic.location().map_or(1, |at| at.line()));
        let (code, message) = (diagnostic.code(), diagnostic.message());
        if code == codes::LONG_LINE {
            let message = "the rule has lines of more than the advised 1000 characters";
            let help = "pipetab reads them, but other programs need only support 2000";
            return self.announce(spot, code, message, help);
        }
        let earlier = message.rsplit_once(" on line ");
        let message = match earlier.and_then(|(start, line)| Some((start, line.parse().ok()?))) {
            Some((start, line)) => format!("{start} on {}", self.name(self.spot(line))),
            None => message.to_owned(),
        };
        self.report(spot, code, message, diagnostic.help().unwrap_or_default());
    }
}

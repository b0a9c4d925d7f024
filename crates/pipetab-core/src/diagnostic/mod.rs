//! Diagnostics are plain data: a code, a message, a place, help, and perhaps a fix.

mod code;
mod fix;
mod list;
mod message;
mod place;
mod report;
mod wording;

use std::fmt;

pub use code::{Code, CodeSpec, Example, Severity};
pub use fix::{Applicability, Edit, Fix};
pub use list::Diagnostics;
pub use message::{Message, OptionHint, option};
pub use place::{Location, Place};
pub use report::NamedDiagnostic;
pub use wording::{
    did_you_mean, did_you_mean_value, escape_controls, misspelled, nearest, plural, quote,
};

/// One mistake in a file, or one thing that the reader had to assume.
///
/// It holds an excerpt of its source line, so [`miette`] can draw it after the input is gone.
/// Its texts are safe to print: control characters from the input are escaped.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic(Box<Data>);

#[derive(Debug, Clone, PartialEq, Eq)]
struct Data {
    code: Code,
    severity: Severity,
    message: Message,
    place: Option<Place>,
    label: Option<String>,
    help: Option<Message>,
    fix: Option<Fix>,
}

impl Diagnostic {
    /// The kind of mistake.
    pub fn code(&self) -> Code {
        self.0.code
    }

    /// How serious it is. That is the severity of its code, unless a constraint asks for a warning.
    pub fn severity(&self) -> Severity {
        self.0.severity
    }

    /// What is wrong, in one line.
    pub fn message(&self) -> &str {
        self.0.message.as_str()
    }

    /// Where the mistake is. `None` if the input has no lines, or the diagnostic is about all of
    /// it.
    pub fn location(&self) -> Option<&Location> {
        self.0.place.as_ref().map(Place::location)
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_ref().map(Message::as_str)
    }

    /// The edits that would mend it.
    pub fn fix(&self) -> Option<&Fix> {
        self.0.fix.as_ref()
    }

    fn respell_options(&mut self, spell: &dyn Fn(&OptionHint) -> String) {
        let spell = |option: &OptionHint| escape_controls(&spell(option)).into_owned();
        for text in [&mut self.0.message].into_iter().chain(&mut self.0.help) {
            text.respell_options(&spell);
        }
    }
}

/// Construction, for pipetab's own crates.
#[doc(hidden)]
impl Diagnostic {
    pub fn new(code: Code, message: impl Into<Message>) -> Self {
        Self(Box::new(Data {
            code,
            severity: code.severity(),
            message: message.into().printable(),
            place: None,
            label: None,
            help: None,
            fix: None,
        }))
    }

    pub fn at(mut self, place: impl Into<Option<Place>>) -> Self {
        self.0.place = place.into();
        self
    }

    /// Points at the start of `line`, if the input has lines.
    pub fn at_line(self, line: Option<u64>) -> Self {
        self.at(line.map(|line| Place::point(line, 1)))
    }

    /// Makes a new diagnostic at the same place.
    pub fn recast(self, code: Code, message: impl Into<Message>) -> Self {
        let mut new = Self::new(code, message);
        new.0.place = self.0.place;
        new
    }

    /// Lowers its severity to `severity`, if it is higher.
    pub fn at_most(mut self, severity: Severity) -> Self {
        self.0.severity = self.0.severity.min(severity);
        self
    }

    /// Adds the few words that stand beside the caret.
    pub fn with_label(mut self, label: impl Into<String>) -> Self {
        self.0.label = Some(escape_controls(&label.into()).into_owned());
        self
    }

    pub fn with_help(mut self, help: impl Into<Message>) -> Self {
        self.0.help = Some(help.into().printable());
        self
    }

    pub fn with_fix(mut self, fix: Fix) -> Self {
        self.0.fix = Some(fix);
        self
    }

    pub fn without_fix(mut self) -> Self {
        self.0.fix = None;
        self
    }

    /// Adds a fix that replaces the text under the caret.
    pub fn with_replacement(self, applicability: Applicability, text: impl Into<String>) -> Self {
        match self.location().and_then(Location::span) {
            Some(span) => self.with_fix(Fix::new(applicability, [Edit::new(span, text)])),
            None => self,
        }
    }

    /// Adds a safe fix that respells the text under the caret, and help that shows it.
    pub fn with_respelling(self, text: impl Into<String>) -> Self {
        let text = text.into();
        self.with_help(format!("write {}", quote(&text)))
            .with_replacement(Applicability::Safe, text)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

impl std::error::Error for Diagnostic {}

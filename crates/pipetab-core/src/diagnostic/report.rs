//! How a diagnostic presents itself: to miette for drawing, and to serde for JSON and the like.

use std::fmt::{self, Display};

use miette::{LabeledSpan, MietteError, MietteSpanContents, SourceCode, SourceSpan, SpanContents};
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::{Applicability, Code, Diagnostic, Diagnostics, Edit, Fix, Location, Place, Severity};

impl miette::Diagnostic for Diagnostic {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.0.code))
    }

    fn severity(&self) -> Option<miette::Severity> {
        Some(match self.0.severity {
            Severity::Info => miette::Severity::Advice,
            Severity::Warning => miette::Severity::Warning,
            Severity::Error => miette::Severity::Error,
        })
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.0.help.as_ref()?))
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        Some(self.drawable()?)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let caret = self.0.place.as_ref()?.excerpt.as_ref()?.caret.clone();
        let label = LabeledSpan::new_primary_with_span(self.0.label.clone(), caret);
        Some(Box::new(std::iter::once(label)))
    }
}

impl miette::Diagnostic for Diagnostics {
    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        Some(Box::new(self.iter().map(|one| one as _)))
    }
}

impl Diagnostic {
    /// The place, if it has an excerpt to draw.
    fn drawable(&self) -> Option<&Place> {
        self.0
            .place
            .as_ref()
            .filter(|place| place.excerpt.is_some())
    }
}

impl Place {
    /// The whole excerpt, numbered as in the file, whichever span miette asks for.
    fn contents(&self, name: Option<&str>) -> Result<Box<dyn SpanContents<'_> + '_>, MietteError> {
        let data = self.excerpt.as_ref().ok_or(MietteError::OutOfBounds)?;
        let data = data.text.as_bytes();
        let span = SourceSpan::from(0..data.len());
        let from_zero = |n: u64| usize::try_from(n.saturating_sub(1)).unwrap_or(0);
        let line = from_zero(self.location().line());
        let column = from_zero(self.location().column());
        Ok(Box::new(match name {
            Some(name) => MietteSpanContents::new_named(name.into(), data, span, line, column, 1),
            None => MietteSpanContents::new(data, span, line, column, 1),
        }))
    }
}

impl SourceCode for Place {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        self.contents(None)
    }
}

/// A diagnostic together with the name of its file, ready to be drawn.
#[derive(Debug)]
pub struct NamedDiagnostic<'a> {
    /// What to draw.
    pub diagnostic: &'a Diagnostic,
    /// The file's name, already safe to print.
    pub path: &'a str,
}

impl Display for NamedDiagnostic<'_> {
    /// Adds the file and position if there is no excerpt, whose frame would show them.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { diagnostic, path } = self;
        match diagnostic.location() {
            _ if diagnostic.drawable().is_some() => write!(f, "{diagnostic}"),
            Some(location) => write!(f, "{path}:{location}: {diagnostic}"),
            None => write!(f, "{path}: {diagnostic}"),
        }
    }
}

impl std::error::Error for NamedDiagnostic<'_> {}

impl miette::Diagnostic for NamedDiagnostic<'_> {
    fn code(&self) -> Option<Box<dyn Display + '_>> {
        let (severity, code) = (self.diagnostic.severity(), self.diagnostic.code());
        Some(Box::new(format!("{severity}[{code}]")))
    }

    fn severity(&self) -> Option<miette::Severity> {
        miette::Diagnostic::severity(self.diagnostic)
    }

    fn help(&self) -> Option<Box<dyn Display + '_>> {
        miette::Diagnostic::help(self.diagnostic)
    }

    fn source_code(&self) -> Option<&dyn SourceCode> {
        self.diagnostic.drawable().map(|_| self as _)
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        self.diagnostic.labels()
    }
}

impl SourceCode for NamedDiagnostic<'_> {
    fn read_span<'a>(
        &'a self,
        _: &SourceSpan,
        _: usize,
        _: usize,
    ) -> Result<Box<dyn SpanContents<'a> + 'a>, MietteError> {
        let place = self.diagnostic.0.place.as_ref();
        place
            .ok_or(MietteError::OutOfBounds)?
            .contents(Some(self.path))
    }
}

impl Serialize for Code {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl Serialize for Severity {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl Serialize for Diagnostics {
    /// Writes an array of the diagnostics that were kept.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

impl Serialize for Diagnostic {
    /// Writes an object with `line`, `column`, `end_line`, `end_column`, `severity`, `code`,
    /// `message`, `help` and `fix`. A member that the diagnostic lacks is null.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(Some(9))?;
        self.serialize_finding(&mut object)?;
        object.serialize_entry("fix", &self.fix())?;
        object.end()
    }
}

impl Diagnostic {
    /// Adds every member except `fix` to `object`.
    #[doc(hidden)]
    pub fn serialize_finding<M: SerializeMap>(&self, object: &mut M) -> Result<(), M::Error> {
        let at = self.location();
        object.serialize_entry("line", &at.map(Location::line))?;
        object.serialize_entry("column", &at.map(Location::column))?;
        object.serialize_entry("end_line", &at.map(Location::line))?;
        object.serialize_entry("end_column", &at.map(Location::end_column))?;
        object.serialize_entry("severity", &self.severity())?;
        object.serialize_entry("code", &self.code())?;
        object.serialize_entry("message", self.message())?;
        object.serialize_entry("help", &self.help())
    }
}

impl Serialize for Fix {
    /// An object with `applicability`, which is `safe` or `unsafe`, and `edits`.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let applicability = match self.applicability() {
            Applicability::Safe => "safe",
            Applicability::Unsafe => "unsafe",
        };
        let mut object = serializer.serialize_map(Some(2))?;
        object.serialize_entry("applicability", applicability)?;
        object.serialize_entry("edits", self.edits())?;
        object.end()
    }
}

impl Serialize for Edit {
    /// An object with `start` and `end`, in bytes, and `text`.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(Some(3))?;
        object.serialize_entry("start", &self.span().start)?;
        object.serialize_entry("end", &self.span().end)?;
        object.serialize_entry("text", self.text())?;
        object.end()
    }
}

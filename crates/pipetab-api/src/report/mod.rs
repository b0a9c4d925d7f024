//! Showing diagnostics. Each report format has a file of its own.

mod layouts;
mod sarif;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fmt;
use std::io::{self, Write};
use std::path::Path;

use dwd::plumbing::Identity;
use pipetab_core::plumbing::{escape_controls, plural, quote};
use pipetab_core::{Diagnostic, Diagnostics, Severity};

use crate::codes;
use crate::error::Error;
use crate::validate::Validation;

/// How diagnostics are written. It deserializes from its name in lower case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum ReportFormat {
    /// Each mistake with its source line, a caret and a hint.
    Human,
    /// One line for each mistake: `path:line:column: severity[code]: message`.
    Concise,
    /// One JSON array, with an object for each mistake.
    Json,
    /// Annotations for GitHub Actions.
    Github,
    /// SARIF 2.1.0, for code scanning.
    Sarif,
}

/// Renders the diagnostics of the input `name` as a complete report, without colour.
///
/// ```
/// use pipetab::{Input, Options, ReportFormat};
///
/// let checked = pipetab::validate(Input::bytes("t\n|n:i\n|x\n"), &Options::default())?;
/// let report = pipetab::render("t.tdat", checked.diagnostics(), ReportFormat::Concise);
/// assert!(report.starts_with("t.tdat:3:2: error[tdat/invalid-integer]: "));
/// # Ok::<(), pipetab::Error>(())
/// ```
pub fn render(name: impl AsRef<Path>, diagnostics: &Diagnostics, format: ReportFormat) -> String {
    let mut text = Vec::new();
    let mut reporter = Reporter::new(&mut text, format);
    let added = reporter.add_diagnostics(name, diagnostics);
    let written = added.and_then(|_| reporter.finish());
    written.expect("writing to memory cannot fail");
    String::from_utf8_lossy(&text).into_owned()
}

/// Writes one report that covers any number of files, which you add one at a time.
///
/// ```
/// use pipetab::{Input, Options, ReportFormat, Reporter};
///
/// let mut reporter = Reporter::new(std::io::stdout(), ReportFormat::Sarif);
/// for path in ["missing.dtl"] {
///     match pipetab::validate(Input::path(path), &Options::default()) {
///         Ok(validation) => reporter.add(validation)?,
///         Err(error) => reporter.add_error(&error)?,
///     };
/// }
/// assert_eq!(reporter.finish()?.unchecked, 1);
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// The methods fail only if the writer does. A JSON report has no place to say how many diagnostics
/// were left out, so the methods that add a file return that note for you to show.
pub struct Reporter<W> {
    out: W,
    format: ReportFormat,
    layout: Box<dyn Layout>,
    omitted_hint: String,
    rules: SeenRules,
    totals: Totals,
}

impl<W: Write> Reporter<W> {
    /// Starts an empty report. It writes in small pieces, so give it a buffered writer.
    pub fn new(out: W, format: ReportFormat) -> Self {
        Self {
            out,
            format,
            layout: layout(format, false),
            omitted_hint: "`--max-errors 0` shows all".to_owned(),
            rules: SeenRules::default(),
            totals: Totals::default(),
        }
    }

    /// Sets whether the human format uses terminal colours.
    #[must_use]
    pub fn colour(mut self, yes: bool) -> Self {
        if self.format == ReportFormat::Human {
            self.layout = layout(self.format, yes);
        }
        self
    }

    /// Sets the advice that follows the count of omitted diagnostics. The default suits the
    /// command: "`--max-errors 0` shows all".
    #[must_use]
    pub fn omitted_hint(mut self, hint: impl Into<String>) -> Self {
        self.omitted_hint = hint.into();
        self
    }

    /// Adds a file that was checked. If it is a rule with the same id and version as an earlier
    /// file, the report gets a warning. A row of another file that refers to a key which this one
    /// lacks is reported under that other file.
    pub fn add(&mut self, mut file: Validation) -> io::Result<Option<String>> {
        let duplicate = (file.rule.take()).and_then(|rule| self.rules.add(&file.name, rule));
        if let Some(duplicate) = duplicate {
            file.diagnostics.push(duplicate);
        }
        self.totals.checked += 1;
        self.totals.failed += u64::from(!file.passed());
        if file.by_file.is_empty() {
            return self.add_diagnostics(&file.name, &file.diagnostics);
        }
        let mut notes = Vec::new();
        for (name, found) in &file.by_file {
            notes.extend(self.add_diagnostics(name, found)?);
        }
        Ok((!notes.is_empty()).then(|| notes.join("; ")))
    }

    /// Adds a file that could not be checked, with the diagnostics found before the error. Only the
    /// GitHub and SARIF formats write the error itself.
    pub fn add_error(&mut self, error: &Error) -> io::Result<Option<String>> {
        let note = match error.input_name() {
            Some(name) => self.add_diagnostics(name, error.diagnostics())?,
            None => None,
        };
        self.totals.unchecked += 1;
        let text = (error.message(), error.help());
        (self.layout).unchecked(&mut self.out, error.input_name(), text)?;
        Ok(note)
    }

    /// Adds diagnostics that come from anything but [`validate`](crate::validate). Their input does
    /// not count as a file that was checked.
    pub fn add_diagnostics(
        &mut self,
        name: impl AsRef<Path>,
        found: &Diagnostics,
    ) -> io::Result<Option<String>> {
        if found.is_empty() {
            return Ok(None);
        }
        let name = name.as_ref();
        self.totals.count(found);
        self.layout.file(&mut self.out, name, found)?;
        if found.omitted() == 0 {
            return Ok(None);
        }
        let more = plural(found.omitted(), "more diagnostic");
        let (path, hint) = (printable(name), &self.omitted_hint);
        let note = format!("{path}: {more} not shown; {hint}");
        self.layout.note(&mut self.out, name, note)
    }

    /// Flushes the writer.
    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }

    /// Ends the report, and flushes the writer.
    pub fn finish(mut self) -> io::Result<Totals> {
        self.layout.finish(&mut self.out, &self.totals)?;
        self.out.flush().map(|()| self.totals)
    }
}

impl<W> fmt::Debug for Reporter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut reporter = f.debug_struct("Reporter");
        reporter
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}

fn layout(format: ReportFormat, colour: bool) -> Box<dyn Layout> {
    match format {
        ReportFormat::Human => Box::new(layouts::Human::new(colour)),
        ReportFormat::Concise => Box::new(layouts::Concise),
        ReportFormat::Json => Box::new(layouts::Json::default()),
        ReportFormat::Github => Box::new(layouts::Github),
        ReportFormat::Sarif => Box::new(sarif::Sarif::default()),
    }
}

/// A message and its help.
type Reason<'a> = (&'a str, Option<&'a str>);

/// The part of a report that depends on its format.
trait Layout: Send {
    /// Writes the diagnostics of a file.
    fn file(&mut self, out: &mut dyn Write, name: &Path, found: &Diagnostics) -> io::Result<()>;

    /// Writes a note about the last file, or returns the note if the format has no place for it.
    fn note(
        &mut self,
        out: &mut dyn Write,
        name: &Path,
        note: String,
    ) -> io::Result<Option<String>>;

    /// Writes why something could not be checked.
    fn unchecked(&mut self, _: &mut dyn Write, _: Option<&Path>, _: Reason<'_>) -> io::Result<()> {
        Ok(())
    }

    /// Ends the report.
    fn finish(&mut self, _: &mut dyn Write, _: &Totals) -> io::Result<()> {
        Ok(())
    }
}

/// An input's name, with control characters escaped.
fn printable(name: &Path) -> String {
    escape_controls(&name.to_string_lossy()).into_owned()
}

/// A message, with its help on a second line.
fn with_help(message: &str, help: Option<&str>) -> String {
    let message = escape_controls(message);
    match help {
        Some(help) => format!("{message}\nhelp: {}", escape_controls(help)),
        None => message.into_owned(),
    }
}

/// The counts for a whole report. They display as its last line, such as
/// `Checked 2 files: no errors.`
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Totals {
    /// Files that were checked.
    pub checked: u64,
    /// Files that were checked and did not pass.
    pub failed: u64,
    /// Paths that could not be checked, such as a missing file.
    pub unchecked: u64,
    /// Errors, shown or not.
    pub errors: u64,
    /// Warnings, shown or not.
    pub warnings: u64,
}

impl Totals {
    /// Adds the errors and warnings of one file, shown or not.
    fn count(&mut self, found: &Diagnostics) {
        self.errors += found.count(Severity::Error);
        self.warnings += found.count(Severity::Warning);
    }
}

impl fmt::Display for Totals {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Checked {}: ", plural(self.checked, "file"))?;
        match self.errors {
            0 => write!(f, "no errors")?,
            errors => write!(f, "{}", plural(errors, "error"))?,
        }
        if self.warnings > 0 {
            write!(f, ", {}", plural(self.warnings, "warning"))?;
        }
        if self.failed > 0 {
            write!(f, "; {} failed", plural(self.failed, "file"))?;
        }
        if self.unchecked > 0 {
            write!(
                f,
                "; {} could not be checked",
                plural(self.unchecked, "path")
            )?;
        }
        write!(f, ".")
    }
}

/// The first file to have each `rule_id` and version.
#[derive(Default)]
struct SeenRules(HashMap<(Box<str>, Box<str>), String>);

impl SeenRules {
    /// Records the rule in the file `name`, and returns a warning if an earlier file has it too.
    fn add(&mut self, name: &Path, mut rule: Identity) -> Option<Diagnostic> {
        rule.rule_id.make_ascii_lowercase();
        match self.0.entry((rule.rule_id, rule.version)) {
            Entry::Vacant(vacant) => {
                vacant.insert(name.to_string_lossy().into_owned());
                None
            }
            Entry::Occupied(first) => {
                let (other, version) = (first.get(), quote(&first.key().1));
                let message = format!("{other} has the same `rule_id` and version {version}");
                let help = "give this rule a fresh UUID, or another `ruledata_version`";
                let duplicate = Diagnostic::new(codes::DUPLICATE_RULE, message);
                Some(duplicate.at(*rule.place).with_help(help))
            }
        }
    }
}

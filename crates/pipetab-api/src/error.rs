//! The library's error type.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use pipetab_core::plumbing::{Message, SpoolError, StreamError};
use pipetab_core::{Diagnostic, Diagnostics, OptionHint, RowError};
use serde::Serialize;

/// The result of every function of this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed, with advice and the diagnostics found in the input.
///
/// It displays as one line, which includes the first error among its diagnostics.
/// [`render`](crate::render) shows them all.
///
/// ```
/// use pipetab::{ErrorKind, Format, Input, Options};
///
/// let input = Input::bytes("t\n|n:i\n|x\n").name("t.tdat");
/// let error = pipetab::convert(input, Format::Json, Vec::new(), &Options::default()).unwrap_err();
/// assert_eq!(error.kind(), ErrorKind::Invalid);
/// assert!(error.to_string().starts_with("t.tdat was not converted: line 3, column 2: "));
/// assert_eq!(error.diagnostics().iter().len(), 1);
/// ```
pub struct Error(Box<Inner>);

struct Inner {
    kind: ErrorKind,
    message: Message,
    help: Option<Message>,
    input: Option<PathBuf>,
    diagnostics: Diagnostics,
    io: Option<io::Error>,
}

/// The kind of an [`Error`]. `Invalid`, `Unverified` and `Refused` mean that the input is at fault,
/// and the `pipetab` command exits with status 1. For the other kinds it exits with 2.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input has errors, or a value that the output cannot hold. The diagnostics say which.
    Invalid,
    /// A sealed file has been changed, or does not prove what was asked.
    Unverified,
    /// The input may be valid, but it cannot be used in the way that was asked.
    Refused,
    /// The input is encrypted, and no secret was given.
    NeedsSecret,
    /// The options are wrong, or do not fit the input.
    Usage,
    /// The input could not be read.
    Read,
    /// The output could not be written.
    Write,
    /// The temporary folder is missing or full.
    TemporaryFolder,
}

impl Error {
    /// The kind of error.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, without the diagnostics. File names in it are not escaped, so it may
    /// contain control characters.
    pub fn message(&self) -> &str {
        self.0.message.as_str()
    }

    /// Advice on how to fix the problem.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_ref().map(Message::as_str)
    }

    /// The name of the input that the error is about.
    pub fn input_name(&self) -> Option<&Path> {
        self.0.input.as_deref()
    }

    /// The diagnostics found in the input before the call failed, including warnings.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.0.diagnostics
    }

    /// The error of the reader or writer that failed.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_ref()
    }

    /// Changes how options are spelled in the message, the help and the diagnostics. By default
    /// they are spelled as flags of the `pipetab` command, such as `--from`.
    ///
    /// ```
    /// use pipetab::{Input, Options};
    ///
    /// let mut error = pipetab::read(Input::bytes("?"), &Options::default()).unwrap_err();
    /// error.respell_options(|option| format!("Options::{}", option.name()));
    /// assert_eq!(error.help(), Some("name it with `Options::from`"));
    /// ```
    pub fn respell_options(&mut self, spell: impl Fn(&OptionHint) -> String) {
        for text in [&mut self.0.message].into_iter().chain(&mut self.0.help) {
            text.respell_options(&spell);
        }
        self.0.diagnostics.respell_options(spell);
    }
}

/// Constructors, for a program that wants to report its own failures with this type.
impl Error {
    /// An error with no help and no diagnostics.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::of(kind, message.into())
    }

    /// Creates the error for a failure to read `name`. If the cause is a damaged archive, its kind
    /// is [`ErrorKind::Invalid`].
    pub fn read(name: impl AsRef<Path>, error: io::Error) -> Self {
        let name = name.as_ref();
        match error.downcast::<Diagnostic>() {
            Ok(mistake) => Self::invalid(name).with_diagnostics(name, mistake.into()),
            Err(error) => Self::of_io(ErrorKind::Read, "read", name, error).about(name),
        }
    }

    /// Creates the error for a failure to write `name`.
    pub fn write(name: impl AsRef<Path>, error: io::Error) -> Self {
        Self::of_io(ErrorKind::Write, "write", name.as_ref(), error)
    }

    /// Sets the advice on how to fix the problem.
    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        self.advising(help.into())
    }

    /// Adds the diagnostics that were found in the input `name`.
    #[must_use]
    pub fn with_diagnostics(mut self, name: impl AsRef<Path>, mut found: Diagnostics) -> Self {
        found.absorb(std::mem::take(&mut self.0.diagnostics));
        self.0.diagnostics = found;
        self.about(name.as_ref())
    }
}

impl Error {
    pub(crate) fn of(kind: ErrorKind, message: impl Into<Message>) -> Self {
        Self(Box::new(Inner {
            kind,
            message: message.into(),
            help: None,
            input: None,
            diagnostics: Diagnostics::new(),
            io: None,
        }))
    }

    fn of_io(kind: ErrorKind, verb: &str, name: &Path, error: io::Error) -> Self {
        // Keep the system's message, but drop the error number after it.
        let mut reason = error.to_string();
        reason.truncate(reason.find(" (os error ").unwrap_or(reason.len()));
        let mut new = match error.get_ref().is_some_and(|it| it.is::<SpoolError>()) {
            true => Self::of(ErrorKind::TemporaryFolder, reason)
                .advising("make room there, or name another folder in TMPDIR"),
            false => Self::of(kind, format!("cannot {verb} {}: {reason}", name.display())),
        };
        new.0.io = Some(error);
        new
    }

    pub(crate) fn output(error: io::Error) -> Self {
        Self::write("the output", error)
    }

    pub(crate) fn usage(problem: impl Into<Message>, help: impl Into<Message>) -> Self {
        Self::of(ErrorKind::Usage, problem).advising(help)
    }

    /// Creates an error that leaves it to the input's diagnostics to say what is wrong.
    pub(crate) fn invalid(name: &Path) -> Self {
        Self::judging(ErrorKind::Invalid, name, "is invalid")
    }

    /// Creates an error whose message is the input's name followed by `verdict`, as in "a.dtl is
    /// rejected".
    pub(crate) fn judging(kind: ErrorKind, name: &Path, verdict: &str) -> Self {
        Self::of(kind, format!("{} {verdict}", name.display())).about(name)
    }

    pub(crate) fn advising(mut self, help: impl Into<Message>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// The help, with its options still to be spelled.
    pub(crate) fn advice(&self) -> Option<&Message> {
        self.0.help.as_ref()
    }

    fn about(mut self, name: &Path) -> Self {
        self.0.input = Some(name.to_owned());
        self
    }

    /// Creates the error for a stream over the input `name` that stopped early.
    pub(crate) fn of_stream(name: &Path, error: StreamError) -> Self {
        match error {
            StreamError::Io(error) => Self::read(name, error),
            StreamError::Usage { problem, help } => {
                let mut error = Self::of(ErrorKind::Usage, problem);
                error.0.help = help;
                error
            }
        }
    }

    /// This usage error, as a stage returns it.
    pub(crate) fn into_usage(self) -> StreamError {
        debug_assert_eq!(self.kind(), ErrorKind::Usage);
        StreamError::Usage {
            problem: self.0.message,
            help: self.0.help,
        }
    }

    /// Passes its diagnostics through `list`, which may hide their cells.
    pub(crate) fn filtered_by(mut self, mut list: Diagnostics) -> Self {
        list.extend(std::mem::take(&mut self.0.diagnostics));
        self.0.diagnostics = list;
        self
    }

    pub(crate) fn into_diagnostics(self) -> Diagnostics {
        self.0.diagnostics
    }
}

impl From<RowError> for Error {
    fn from(error: RowError) -> Self {
        Self::of(ErrorKind::Refused, error.to_string())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let found = self.diagnostics();
        // With `strict`, the call may have failed on warnings alone.
        match found.has_errors() || (self.kind() == ErrorKind::Invalid && !found.is_empty()) {
            true => write!(f, "{}: {found}", self.message()),
            false => f.write_str(self.message()),
        }
    }
}

impl fmt::Debug for Error {
    /// Keeps the output short enough to read when `main` returns the error.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut error = f.debug_struct("Error");
        error.field("kind", &self.kind());
        error.field("message", &self.to_string());
        if let Some(help) = self.help() {
            error.field("help", &help);
        }
        error.finish_non_exhaustive()
    }
}

impl std::error::Error for Error {}

impl miette::Diagnostic for Error {
    fn help(&self) -> Option<Box<dyn fmt::Display + '_>> {
        Some(Box::new(self.0.help.as_ref()?))
    }

    fn related(&self) -> Option<Box<dyn Iterator<Item = &dyn miette::Diagnostic> + '_>> {
        self.0.diagnostics.related()
    }
}

impl Serialize for Error {
    /// Serializes as an object with `kind`, `message`, `help` and `diagnostics`.
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeStruct;

        let mut object = serializer.serialize_struct("Error", 4)?;
        object.serialize_field("kind", &self.kind())?;
        object.serialize_field("message", self.message())?;
        object.serialize_field("help", &self.help())?;
        object.serialize_field("diagnostics", self.diagnostics())?;
        object.end()
    }
}

/// The error for a format whose Cargo feature is off.
#[cfg(not(all(feature = "parquet", feature = "xlsx", feature = "zstd")))]
pub(crate) fn not_built_in(feature: &str) -> io::Error {
    let reason = format!("this pipetab was built without the `{feature}` feature");
    io::Error::new(io::ErrorKind::Unsupported, reason)
}

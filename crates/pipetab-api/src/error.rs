//! The one error type.

use std::path::{Path, PathBuf};
use std::{fmt, io};

use pipetab_core::plumbing::{Message, SpoolError};
use pipetab_core::{Diagnostic, Diagnostics, OptionHint, RowError};
use serde::Serialize;

/// The result of every function of this library.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why a call failed, with advice and all that was found in the input.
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

/// What kind of thing went wrong. The input is at fault in the first three, for which the command
/// exits with status 1. For the others it exits with 2.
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
    /// What kind of thing went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong, without the diagnostics. It may hold a file's name as it is, control
    /// characters included.
    pub fn message(&self) -> &str {
        self.0.message.as_str()
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_ref().map(Message::as_str)
    }

    /// The name of the input that it is about.
    pub fn input_name(&self) -> Option<&Path> {
        self.0.input.as_deref()
    }

    /// All that was found in the input before the call failed, warnings included.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.0.diagnostics
    }

    /// The error of the reader or writer that failed.
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.io.as_ref()
    }

    /// Rewrites the options that it advises, also in its diagnostics. They start out spelled as
    /// flags of the `pipetab` command.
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

/// For a program that reports its own failures in the same way.
impl Error {
    /// An error with no help and no diagnostics.
    pub fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self::of(kind, message.into())
    }

    /// The error for a failure in reading `name`. A damaged archive is [`ErrorKind::Invalid`].
    pub fn read(name: impl AsRef<Path>, error: io::Error) -> Self {
        let name = name.as_ref();
        match error.downcast::<Diagnostic>() {
            Ok(mistake) => Self::invalid(name).with_diagnostics(name, mistake.into()),
            Err(error) => Self::of_io(ErrorKind::Read, "read", name, error).about(name),
        }
    }

    /// The error for a failure in writing `name`.
    pub fn write(name: impl AsRef<Path>, error: io::Error) -> Self {
        Self::of_io(ErrorKind::Write, "write", name.as_ref(), error)
    }

    /// Sets what to do about it.
    #[must_use]
    pub fn with_help(self, help: impl Into<String>) -> Self {
        self.advising(help.into())
    }

    /// Adds what was found in the input `name`.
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
        // The system's words, without the error number after them.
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

    /// The error for when the input's diagnostics say what is wrong.
    pub(crate) fn invalid(name: &Path) -> Self {
        Self::judging(ErrorKind::Invalid, name, "is invalid")
    }

    /// The error whose message is the input's name followed by `verdict`.
    pub(crate) fn judging(kind: ErrorKind, name: &Path, verdict: &str) -> Self {
        Self::of(kind, format!("{} {verdict}", name.display())).about(name)
    }

    pub(crate) fn advising(mut self, help: impl Into<Message>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    fn about(mut self, name: &Path) -> Self {
        self.0.input = Some(name.to_owned());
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
        // Under `strict`, a warning is the reason.
        match found.has_errors() || (self.kind() == ErrorKind::Invalid && !found.is_empty()) {
            true => write!(f, "{}: {found}", self.message()),
            false => f.write_str(self.message()),
        }
    }
}

impl fmt::Debug for Error {
    /// Short enough to read when `main` returns it.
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
    /// An object with `kind`, `message`, `help` and `diagnostics`.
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

//! Diagnostic codes, and the macro with which each crate declares its registry.

use std::fmt;
use std::hash::{Hash, Hasher};

/// How serious a diagnostic is. Later variants are more serious.
///
/// No level will be added, so a `match` on this enum needs no wildcard arm.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    /// Worth a look, but never a failure.
    Info,
    /// The file was read, on an assumption that the diagnostic states.
    Warning,
    /// The file is invalid.
    Error,
}

impl Severity {
    /// `error`, `warning` or `info`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Info => "info",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// The stable name of a kind of mistake, such as `dtl/enum-mismatch`.
#[derive(Clone, Copy)]
pub struct Code(&'static CodeSpec);

/// One entry of a registry; see [`codes!`](crate::codes).
#[derive(Debug)]
pub struct CodeSpec {
    /// The name, in the form `format/what-is-wrong`.
    pub name: &'static str,
    /// The severity of every diagnostic with this code.
    pub severity: Severity,
    /// The lines of the entry's doc comment.
    pub doc: &'static [&'static str],
    /// An example, or `None` if the mistake cannot be shown in a few lines of text.
    pub example: Option<Example>,
}

/// Two whole files: one that causes this diagnostic and no other, and its corrected version.
#[derive(Debug, Clone, Copy)]
pub struct Example {
    /// The file with the mistake.
    pub bad: &'static str,
    /// The file without it.
    pub good: &'static str,
}

impl Code {
    /// The name, as `format/what-is-wrong`.
    pub fn as_str(self) -> &'static str {
        self.0.name
    }

    /// The severity of every diagnostic with this code. Only a constraint in `pipetab.toml` can
    /// lower it.
    pub fn severity(self) -> Severity {
        self.0.severity
    }

    /// What the mistake is and why it matters, in Markdown. The first paragraph is a summary.
    pub fn explanation(self) -> String {
        let lines = self.0.doc.iter();
        let lines = lines.map(|line| line.strip_prefix(' ').unwrap_or(line));
        lines.collect::<Vec<_>>().join("\n")
    }

    #[doc(hidden)]
    pub const fn new(spec: &'static CodeSpec) -> Self {
        Self(spec)
    }

    #[doc(hidden)]
    pub fn example(self) -> Option<Example> {
        self.0.example
    }
}

impl PartialEq for Code {
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }
}

impl Eq for Code {}

impl Hash for Code {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// Declares a crate's registry: a constant for each code, and `ALL`.
///
/// ```
/// pipetab_core::codes! {
///     /// A cell of an integer column holds something else.
///     INVALID_INTEGER = Error "tdat/invalid-integer",
///         bad "t\n|n:i\n|x\n",
///         good "t\n|n:i\n|1\n";
/// }
///
/// assert_eq!(ALL[0].as_str(), "tdat/invalid-integer");
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! codes {
    ($(
        $(#[doc = $doc:literal])+
        $constant:ident = $severity:ident $name:literal $(, bad $bad:expr, good $good:expr)?;
    )+) => {
        $(
            $(#[doc = $doc])+
            pub(crate) const $constant: $crate::Code = $crate::Code::new(&const { $crate::plumbing::CodeSpec {
                name: $name,
                severity: $crate::Severity::$severity,
                doc: if $crate::plumbing::IS_HOSTED { &[] } else { &[$($doc),+] },
                example: $crate::codes!(@example $($bad, $good)?),
            }});
        )+

        /// Every diagnostic code that this crate reports.
        pub const ALL: &[$crate::Code] = &[$($constant),+];
    };
    (@example) => { None };
    (@example $bad:expr, $good:expr) => {
        match $crate::plumbing::IS_HOSTED {
            true => None,
            false => Some($crate::plumbing::Example { bad: $bad, good: $good }),
        }
    };
}

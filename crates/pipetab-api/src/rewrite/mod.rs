//! Formatting and fixing: the functions that give a file new text.

mod diff;
mod fix;
mod guess;
mod recode;
mod sealed;

use std::fmt;
use std::io::{self, Cursor};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::sync::Arc;

use pipetab_core::{Code, Diagnostics};
use serde::ser::{Serialize, SerializeStruct, Serializer};

pub use guess::Guess;
pub use sealed::is_sealed;

use crate::error::Result;
use crate::format::NativeFormat;
use crate::input::{Bytes, Input};
use crate::job::Job;
use crate::options::Options;

/// Gives a DWD, DTL or TDAT file its canonical layout, keeping every value and comment.
///
/// ```
/// use pipetab::{Input, Options};
///
/// let formatted = pipetab::format(Input::bytes("t\n|n:i  \n|1"), &Options::default())?;
/// assert_eq!(formatted.text(), b"t\n|n:i\n|1\n");
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// If the input cannot be read, or has errors. [`Options::ignore`] does not hide those.
pub fn format(input: Input, options: &Options) -> Result<Rewrite> {
    rewrite(input, options, "format", |old, rewrite, job| {
        let found = old.check(options.empty_diagnostics().ignoring(&[]));
        let found = found.map_err(|error| job.unreadable(error))?;
        let valid = str::from_utf8(&old.bytes)
            .ok()
            .filter(|_| !found.has_errors());
        let Some(text) = valid.and_then(|text| old.format.lay_out(text, options.compact)) else {
            job.found = found;
            return Err(job.invalid());
        };
        rewrite.text = text.into_bytes().into();
        Ok(())
    })
}

/// Mends the mistakes of a DWD, DTL or TDAT file that have one reading, and reports the rest. With
/// [`Options::unsafe_fixes`] it also guesses.
///
/// ```
/// use pipetab::{Input, Options};
///
/// let fixed = pipetab::fix(Input::bytes("t\n|n:i\n|007\n|x\n"), &Options::default())?;
/// assert_eq!(fixed.text(), b"t\n|n:i\n|7\n|x\n");
/// assert!(fixed.diagnostics().has_errors());
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// If the input cannot be read. Mistakes that remain are no error: see [`Rewrite::diagnostics`].
pub fn fix(input: Input, options: &Options) -> Result<Rewrite> {
    rewrite(input, options, "fix", |old, rewrite, job| {
        fix::apply(old, options, rewrite).map_err(|error| job.unreadable(error))
    })
}

/// Reads all of `input`, and unless it is sealed lets `change` fill in the result.
fn rewrite(
    input: Input,
    options: &Options,
    function: &str,
    change: impl FnOnce(&FileText, &mut Rewrite, &mut Job<'_>) -> Result<()>,
) -> Result<Rewrite> {
    let mut job = Job::new(&input.name, options);
    // What keeps a file from being read at all has to be said.
    job.found = job.found.ignoring(&[]);
    let rewritten = job.run(|job| {
        options.forbid_keys(function)?;
        let (format, input) = input.detect_native(options)?;
        let bytes = input.read_whole().map_err(|error| job.unreadable(error))?;
        let old = FileText {
            format,
            bytes: bytes.into(),
            threads: options.thread_count(),
        };
        let mut rewrite = Rewrite::unchanged(job.name.clone(), &old);
        if !rewrite.is_sealed {
            change(&old, &mut rewrite, job)?;
        }
        Ok(rewrite)
    });
    rewritten.map(|(rewrite, _)| rewrite)
}

/// The whole of a file, unpacked, and the means to check it.
#[derive(Debug, Clone)]
struct FileText {
    format: NativeFormat,
    bytes: Arc<[u8]>,
    threads: NonZeroUsize,
}

impl FileText {
    /// The same file with another text.
    fn with_text(&self, text: Vec<u8>) -> Self {
        let bytes = text.into();
        Self { bytes, ..*self }
    }

    /// Adds what `validate` would report.
    fn check(&self, mut found: Diagnostics) -> io::Result<Diagnostics> {
        let bytes: Bytes = Box::new(Cursor::new(Arc::clone(&self.bytes)));
        self.format.check(bytes, self.threads, &mut found)?;
        Ok(found)
    }

    fn is_sealed(&self) -> bool {
        is_sealed(self.format, &String::from_utf8_lossy(&self.bytes))
    }
}

/// What [`format()`] or [`fix()`] made of a file. Saving it is left to you.
///
/// It serializes as `status`, `text`, `fixed`, `guesses`, `unsafe_fixes_left` and `diagnostics`. The
/// text is null if it is not UTF-8.
#[derive(Clone)]
pub struct Rewrite {
    name: PathBuf,
    original: Arc<[u8]>,
    text: Arc<[u8]>,
    is_sealed: bool,
    diagnostics: Diagnostics,
    fixed: Vec<(Code, u64)>,
    guesses: Vec<Guess>,
    unsafe_fixes_left: u64,
}

/// Whether a [`Rewrite`] has new text.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, serde::Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RewriteStatus {
    /// It has.
    Changed,
    /// There was nothing to change.
    Unchanged,
    /// The file was left as it is, since a change could void its proofs.
    Sealed,
}

impl Rewrite {
    fn unchanged(name: PathBuf, old: &FileText) -> Self {
        Self {
            name,
            original: Arc::clone(&old.bytes),
            text: Arc::clone(&old.bytes),
            is_sealed: old.is_sealed(),
            diagnostics: Diagnostics::new(),
            fixed: Vec::new(),
            guesses: Vec::new(),
            unsafe_fixes_left: 0,
        }
    }

    /// Whether there is new text.
    pub fn status(&self) -> RewriteStatus {
        match self.text == self.original {
            _ if self.is_sealed => RewriteStatus::Sealed,
            true => RewriteStatus::Unchanged,
            false => RewriteStatus::Changed,
        }
    }

    /// The text as it was read, after unpacking.
    pub fn original(&self) -> &[u8] {
        &self.original
    }

    /// The text as it should be.
    pub fn text(&self) -> &[u8] {
        &self.text
    }

    /// The changes as a unified diff, which `patch -p0` can apply.
    pub fn diff(&self) -> Vec<u8> {
        diff::unified(&self.name.to_string_lossy(), &self.original, &self.text)
    }

    /// What [`fix()`] left in the new text.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// How many fixes of each code were applied, in the order of the codes' names.
    pub fn fixed(&self) -> &[(Code, u64)] {
        &self.fixed
    }

    /// Each of those fixes that was a guess, in file order.
    pub fn guesses(&self) -> &[Guess] {
        &self.guesses
    }

    /// How many more fixes [`Options::unsafe_fixes`] would apply.
    pub fn unsafe_fixes_left(&self) -> u64 {
        self.unsafe_fixes_left
    }
}

impl fmt::Debug for Rewrite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Rewrite")
            .field("name", &self.name)
            .field("status", &self.status())
            .finish_non_exhaustive()
    }
}

impl Serialize for Rewrite {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fixed = self.fixed.iter();
        let fixed = fixed.map(|(code, count)| serde_json::json!({"code": code, "count": count}));
        let mut object = serializer.serialize_struct("Rewrite", 6)?;
        object.serialize_field("status", &self.status())?;
        object.serialize_field("text", &str::from_utf8(&self.text).ok())?;
        object.serialize_field("fixed", &Vec::from_iter(fixed))?;
        object.serialize_field("guesses", &self.guesses)?;
        object.serialize_field("unsafe_fixes_left", &self.unsafe_fixes_left)?;
        object.serialize_field("diagnostics", &self.diagnostics)?;
        object.end()
    }
}

//! Formatting and fixing: the functions that give a file new text.

mod fix;
mod text;

use std::fmt;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use pipetab_core::plumbing::{Spool, escape_controls};
use pipetab_core::{Code, Diagnostics};
use serde::ser::{Error as _, Serialize, SerializeStruct, Serializer};
use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline, group_diff_ops};
use tdat::plumbing::ColumnWidths;

use self::text::FileText;
use crate::error::{Error, Result};
use crate::format::NativeFormat;
use crate::input::Input;
use crate::job::Job;
use crate::options::Options;

pub use fix::Guess;

/// Gives a DWD, DTL or TDAT file its canonical layout, keeping every value and comment.
///
/// ```
/// use pipetab::{Input, Options};
///
/// let formatted = pipetab::format(Input::bytes("t\n|n:i  \n|1"), &Options::default())?;
/// assert_eq!(formatted.text()?, b"t\n|n:i\n|1\n");
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// If the input cannot be read, or has errors. [`Options::ignore`] does not hide those.
pub fn format(input: Input, options: &Options) -> Result<Rewrite> {
    rewrite(input, options, "format", true, |old, rewrite, job| {
        let (layout, mut new) = (Layout::of(old, job)?, Spool::default());
        let unreadable = |error| job.unreadable(error);
        if !old
            .is_written_by(|out| layout.write(out))
            .map_err(unreadable)?
        {
            layout.write(&mut new).map_err(unreadable)?;
            rewrite.change_to(old.with_text(new));
        }
        Ok(())
    })
}

/// The status that [`format()`] would give. This is quicker, since it keeps no text.
///
/// # Errors
///
/// As for [`format()`].
pub fn check_format(input: Input, options: &Options) -> Result<RewriteStatus> {
    check_layout(input, options).map(|(status, _)| status)
}

/// Like [`check_format`], and also tells whether line endings are among the changes.
pub fn check_layout(input: Input, options: &Options) -> Result<(RewriteStatus, bool)> {
    let mut has_crlf = false;
    let checked = rewrite(input, options, "format", false, |old, rewrite, job| {
        let layout = Layout::of(old, job)?;
        let unreadable = |error| job.unreadable(error);
        if !old
            .is_written_by(|out| layout.write(out))
            .map_err(unreadable)?
        {
            rewrite.status = RewriteStatus::Changed;
            has_crlf = old.has_crlf().map_err(unreadable)?;
        }
        Ok(())
    });
    checked.map(|checked| (checked.status, has_crlf))
}

/// A valid file, and what it takes to lay it out.
struct Layout<'a> {
    file: &'a FileText,
    widths: ColumnWidths,
}

impl<'a> Layout<'a> {
    fn of(file: &'a FileText, job: &mut Job<'_>) -> Result<Self> {
        let found = file.check(job.options.empty_diagnostics().ignoring(&[]));
        let found = found.map_err(|error| job.unreadable(error))?;
        if found.has_errors() {
            job.found = found;
            return Err(job.invalid());
        }
        let widths = match file.format == NativeFormat::Tdat && !job.options.compact {
            true => ColumnWidths::measure(file.bytes.reader(), file.threads),
            false => Ok(ColumnWidths::default()),
        };
        let widths = widths.map_err(|error| job.unreadable(error))?;
        Ok(Self { file, widths })
    }

    fn write(&self, out: &mut (dyn Write + Send)) -> io::Result<()> {
        let (text, threads) = (self.file.bytes.reader(), self.file.threads);
        match self.file.format {
            NativeFormat::Dtl => dtl::plumbing::write_layout(text, threads, out),
            NativeFormat::Tdat => tdat::plumbing::write_layout(text, &self.widths, threads, out),
            NativeFormat::Dwd => {
                let new = dwd::plumbing::format(&io::read_to_string(text)?);
                let changed = || io::Error::other("the file changed while it was being read");
                out.write_all(new.ok_or_else(changed)?.as_bytes())
            }
        }
    }
}

/// Mends the mistakes of a DWD, DTL or TDAT file that have one reading, and reports the rest. With
/// [`Options::unsafe_fixes`] it also guesses.
///
/// ```
/// use pipetab::{Input, Options};
///
/// let fixed = pipetab::fix(Input::bytes("t\n|n:i\n|007\n|x\n"), &Options::default())?;
/// assert_eq!(fixed.text()?, b"t\n|n:i\n|7\n|x\n");
/// assert!(fixed.diagnostics().has_errors());
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// If the input cannot be read. Mistakes that remain are not an error: see [`Rewrite::diagnostics`].
pub fn fix(input: Input, options: &Options) -> Result<Rewrite> {
    rewrite(input, options, "fix", true, |old, rewrite, job| {
        fix::apply(old, options, rewrite).map_err(|error| job.unreadable(error))
    })
}

/// Unless `input` is sealed, lets `change` fill in the result.
fn rewrite(
    input: Input,
    options: &Options,
    function: &str,
    keeps_text: bool,
    change: impl FnOnce(&FileText, &mut Rewrite, &mut Job<'_>) -> Result<()>,
) -> Result<Rewrite> {
    let mut job = Job::new(&input.name, options);
    // What keeps a file from being read at all has to be said.
    job.found = job.found.ignoring(&[]);
    let rewritten = job.run(|job| {
        options.forbid_keys(function)?;
        let (format, input) = input.detect_native(options)?;
        let bytes = input
            .into_rewritable(keeps_text)
            .map_err(|error| job.unreadable(error))?;
        let old = FileText {
            format,
            bytes,
            threads: options.thread_count(),
        };
        let mut rewrite =
            Rewrite::new(job.name.clone(), &old).map_err(|error| job.unreadable(error))?;
        if rewrite.status != RewriteStatus::Sealed {
            change(&old, &mut rewrite, job)?;
        }
        Ok(rewrite)
    });
    rewritten.map(|(rewrite, _)| rewrite)
}

/// What [`format()`] or [`fix()`] made of a file. Saving it is left to you.
///
/// It serializes as `status`, `text`, `fixed`, `guesses`, `unsafe_fixes_left` and `diagnostics`. The
/// text is null if it is not UTF-8.
#[derive(Clone)]
pub struct Rewrite {
    name: PathBuf,
    original: FileText,
    text: FileText,
    status: RewriteStatus,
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
    fn new(name: PathBuf, old: &FileText) -> io::Result<Self> {
        Ok(Self {
            name,
            original: old.clone(),
            text: old.clone(),
            status: match old.is_sealed()? {
                true => RewriteStatus::Sealed,
                false => RewriteStatus::Unchanged,
            },
            diagnostics: Diagnostics::new(),
            fixed: Vec::new(),
            guesses: Vec::new(),
            unsafe_fixes_left: 0,
        })
    }

    fn change_to(&mut self, text: FileText) {
        (self.text, self.status) = (text, RewriteStatus::Changed);
    }

    /// Whether there is new text.
    pub fn status(&self) -> RewriteStatus {
        self.status
    }

    /// Whether `input` has the text that was read. Ask this just before you replace a file.
    pub fn was_made_from(&self, input: Input) -> bool {
        input
            .open()
            .is_ok_and(|now| self.original.equals(now).unwrap_or(false))
    }

    /// Writes the text as it should be, without holding all of it in memory.
    ///
    /// # Errors
    ///
    /// If `out` fails, or the working copy cannot be read.
    pub fn write_text(&self, out: impl Write) -> Result<()> {
        crate::sealing::verify::copy(self.text.bytes.reader(), out, &self.name)
    }

    /// The text as it should be.
    ///
    /// # Errors
    ///
    /// If the working copy cannot be read.
    pub fn text(&self) -> Result<Vec<u8>> {
        self.text
            .to_vec()
            .map_err(|error| Error::read(&self.name, error))
    }

    /// The changes as a unified diff, which `patch -p0` can apply. It takes both texts in memory.
    ///
    /// # Errors
    ///
    /// If a working copy cannot be read.
    pub fn diff(&self) -> Result<Vec<u8>> {
        let old = self
            .original
            .to_vec()
            .map_err(|error| Error::read(&self.name, error))?;
        Ok(unified_diff(
            &self.name.to_string_lossy(),
            &old,
            &self.text()?,
        ))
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
        object.serialize_field(
            "text",
            &String::from_utf8(self.text().map_err(S::Error::custom)?).ok(),
        )?;
        object.serialize_field("fixed", &Vec::from_iter(fixed))?;
        object.serialize_field("guesses", &self.guesses)?;
        object.serialize_field("unsafe_fixes_left", &self.unsafe_fixes_left)?;
        object.serialize_field("diagnostics", &self.diagnostics)?;
        object.end()
    }
}

const CONTEXT_LINES: usize = 3;

/// After this the diff is still right, but no longer the shortest.
const PATIENCE: Duration = Duration::from_secs(1);

fn unified_diff(name: &str, old: &[u8], new: &[u8]) -> Vec<u8> {
    let name = escape_controls(name);
    // Without the tab, `patch` ends the name at its first space.
    let end = if name.contains(' ') { "\t" } else { "" };
    let mut out = format!("--- {name}{end}\n+++ {name}{end}\n").into_bytes();
    let (old, new) = (lines(old), lines(new));
    // WebAssembly has no clock.
    let deadline = cfg!(not(target_family = "wasm")).then(|| Instant::now() + PATIENCE);
    let changes = capture_diff_slices_deadline(Algorithm::Myers, &old, &new, deadline);
    for hunk in group_diff_ops(changes, CONTEXT_LINES) {
        out.extend(format!("{}\n", UnifiedHunkHeader::new(&hunk)).bytes());
        let mut push = |sign, lines: &[&[u8]]| {
            for line in lines {
                push_line(sign, line, &mut out);
            }
        };
        for change in hunk {
            match change.as_tag_tuple() {
                (DiffTag::Equal, kept, _) => push(b' ', &old[kept]),
                (_, removed, added) => {
                    push(b'-', &old[removed]);
                    push(b'+', &new[added]);
                }
            }
        }
    }
    out
}

fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').collect()
}

fn push_line(sign: u8, line: &[u8], out: &mut Vec<u8>) {
    let (content, ending) = match line.strip_suffix(b"\n") {
        Some(content) => (content, "\n"),
        None => (line, "\n\\ No newline at end of file\n"),
    };
    out.push(sign);
    out.extend_from_slice(content);
    out.extend(ending.bytes());
}

//! The formats, and their names.

pub(crate) mod sniff;

use std::fmt;
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::path::Path;
use std::str::FromStr;

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{Source, check, quote};

use crate::compression::Compression;
use crate::error::{Error, ErrorKind};

/// A format that pipetab reads or writes. It can be parsed from any of its [names](Self::names), in
/// any letter case.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// A rule: metadata and a truth table.
    Dwd,
    /// Typed tables, which may be sealed.
    Dtl,
    /// Minimal typed tables.
    Tdat,
    /// JSON.
    Json,
    /// JSON with one row on each line.
    Ndjson,
    /// CSV, with any delimiter.
    Csv,
    /// CSV with tabs.
    Tsv,
    /// An Excel workbook. As input it may also be xls, xlsb or ods.
    Xlsx,
    /// Apache Parquet.
    Parquet,
    /// A DMN model, whose decision table is read as a rule. For input only.
    Dmn,
    /// Markdown tables, for output only.
    Markdown,
    /// A web page, for output only.
    Html,
}

impl Format {
    /// The formats that can be validated, formatted and fixed.
    pub const NATIVE: &[Self] = &[Self::Dwd, Self::Dtl, Self::Tdat];

    /// The formats that can be read.
    pub const READABLE: &[Self] = {
        use Format::*;
        &[Dwd, Dtl, Tdat, Json, Ndjson, Csv, Tsv, Xlsx, Parquet, Dmn]
    };

    /// The formats that can be written.
    pub const WRITABLE: &[Self] = {
        use Format::*;
        &[
            Json, Ndjson, Csv, Tsv, Markdown, Html, Parquet, Xlsx, Dtl, Tdat, Dwd,
        ]
    };

    /// The format's main name, followed by any aliases. Each name is also a file extension.
    pub fn names(self) -> &'static [&'static str] {
        match self {
            Self::Dwd => &["dwd"],
            Self::Dtl => &["dtl"],
            Self::Tdat => &["tdat"],
            Self::Json => &["json"],
            Self::Ndjson => &["ndjson", "jsonl"],
            Self::Csv => &["csv"],
            Self::Tsv => &["tsv"],
            Self::Xlsx => &["xlsx"],
            Self::Parquet => &["parquet"],
            Self::Dmn => &["dmn"],
            Self::Markdown => &["markdown", "md"],
            Self::Html => &["html", "htm"],
        }
    }

    /// Returns the format that the path's extension names. Letter case is ignored, and so is a
    /// final `.gz` or `.zst`.
    ///
    /// ```
    /// use pipetab::Format;
    ///
    /// assert_eq!(Format::of_path("logs/May.JSONL.gz"), Some(Format::Ndjson));
    /// assert_eq!(Format::of_path("notes.txt"), None);
    /// ```
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        Self::named(Compression::inner_extension(path.as_ref())?)
    }

    fn named(name: &str) -> Option<Self> {
        let has_name = |it: &Self| it.names().iter().any(|it| it.eq_ignore_ascii_case(name));
        Self::READABLE
            .iter()
            .chain(Self::WRITABLE)
            .copied()
            .find(has_name)
    }

    /// The format in which to read a file of this name.
    pub(crate) fn of_input_path(path: &Path) -> Option<Self> {
        // Many files named `.xls` are really text, so the content decides their format.
        let extension =
            Compression::inner_extension(path).filter(|it| !it.eq_ignore_ascii_case("xls"));
        let format = extension?.parse().ok();
        format.filter(|format| Self::READABLE.contains(format))
    }

    /// The extension to use when pipetab chooses a file's name.
    pub(crate) fn extension(self) -> &'static str {
        match self {
            Self::Markdown => "md",
            _ => self.names()[0],
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.names()[0])
    }
}

impl FromStr for Format {
    type Err = Error;

    /// Also accepts `xlsm`, `xls`, `xlsb` and `ods`, since one reader handles all workbooks.
    fn from_str(name: &str) -> Result<Self, Error> {
        let is_workbook = ["xlsm", "xls", "xlsb", "ods"]
            .iter()
            .any(|it| it.eq_ignore_ascii_case(name));
        let format = Self::named(name).or(is_workbook.then_some(Self::Xlsx));
        format.ok_or_else(|| {
            Error::new(
                ErrorKind::Usage,
                format!("there is no format {}", quote(name)),
            )
        })
    }
}

/// One of [`Format::NATIVE`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NativeFormat {
    /// DWD.
    Dwd,
    /// DTL.
    Dtl,
    /// TDAT.
    Tdat,
}

impl NativeFormat {
    /// Returns `None` unless `format` is DWD, DTL or TDAT.
    pub fn new(format: Format) -> Option<Self> {
        match format {
            Format::Dwd => Some(Self::Dwd),
            Format::Dtl => Some(Self::Dtl),
            Format::Tdat => Some(Self::Tdat),
            _ => None,
        }
    }

    /// Guesses the format of a file from its first bytes.
    pub fn of_content(start: &[u8]) -> Option<Self> {
        sniff::native(start)
    }

    /// Reads the whole input only to collect its diagnostics.
    pub(crate) fn check(
        self,
        mut bytes: impl Read + Send,
        threads: NonZeroUsize,
        found: &mut Diagnostics,
    ) -> io::Result<()> {
        if let Some(mut source) = self.source(&mut bytes) {
            return Ok(check(&mut source, threads, found)?);
        }
        dwd::plumbing::check(bytes, found).map(drop)
    }

    /// The tables in `bytes`, with every check that needs no key. A rule has none.
    pub(crate) fn source<'a>(
        self,
        bytes: &'a mut (dyn Read + Send),
    ) -> Option<Box<dyn Source + 'a>> {
        match self {
            Self::Dwd => None,
            Self::Dtl => Some(Box::new(dtl_security::plumbing::source(bytes))),
            Self::Tdat => Some(Box::new(tdat::plumbing::scanner(bytes))),
        }
    }
}

impl From<NativeFormat> for Format {
    fn from(format: NativeFormat) -> Self {
        match format {
            NativeFormat::Dwd => Self::Dwd,
            NativeFormat::Dtl => Self::Dtl,
            NativeFormat::Tdat => Self::Tdat,
        }
    }
}

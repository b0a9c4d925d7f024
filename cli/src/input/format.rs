//! The input formats, and the reader of each.

use std::io;
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::LazyLock;

use clap::ValueEnum;
use clap::builder::PossibleValue;
use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{Source, check};

use super::{Bytes, Compression, sniff};

/// One of pipetab's own formats. Its name is also its extension.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Dwd,
    Dtl,
    Tdat,
}

/// A format of other programs, which `validate` does not read. Its name is also its extension.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Foreign {
    Json,
    #[value(alias = "jsonl")]
    Ndjson,
    Csv,
    Tsv,
    #[value(alias = "xlsm")]
    Xlsx,
    Parquet,
}

/// Any format that can be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum AnyFormat {
    Own(Format),
    Foreign(Foreign),
}

impl ValueEnum for AnyFormat {
    fn value_variants<'a>() -> &'a [Self] {
        static ALL: LazyLock<Vec<AnyFormat>> = LazyLock::new(|| {
            let own = Format::value_variants().iter().copied().map(AnyFormat::Own);
            let foreign = Foreign::value_variants().iter().copied();
            own.chain(foreign.map(AnyFormat::Foreign)).collect()
        });
        &ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        match self {
            Self::Own(format) => format.to_possible_value(),
            Self::Foreign(format) => format.to_possible_value(),
        }
    }
}

/// The formats that a command reads, and how to tell which of them an input has.
pub(crate) trait Readable: ValueEnum {
    /// The format that a file starting with these bytes is plausibly meant to have.
    fn of_content(start: &[u8]) -> Option<Self>;

    /// The format that the extension names, in any letter case, and also before `.gz` or `.zst`.
    fn of_path(path: &Path) -> Option<Self> {
        Self::from_str(Compression::inner_extension(path)?, true).ok()
    }

    /// All their names, as `a|b|c`.
    fn names() -> String {
        let values = Self::value_variants()
            .iter()
            .filter_map(Self::to_possible_value);
        Vec::from_iter(values.map(|value| value.get_name().to_owned())).join("|")
    }
}

impl Readable for Format {
    fn of_content(start: &[u8]) -> Option<Self> {
        sniff::format(start)
    }
}

impl Readable for AnyFormat {
    fn of_content(start: &[u8]) -> Option<Self> {
        let foreign = sniff::foreign(start).map(Self::Foreign);
        foreign.or_else(|| sniff::format(start).map(Self::Own))
    }
}

/// What an input holds.
pub(crate) enum Content {
    /// Tables that are still to be read and checked.
    Tables(Box<dyn Source>),
    /// A rule that has been checked.
    Rule(Box<dwd::Document>),
}

impl Format {
    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Dwd => "dwd",
            Self::Dtl => "dtl",
            Self::Tdat => "tdat",
        }
    }

    /// Reads to the end for the diagnostics alone.
    pub(crate) fn check(
        self,
        bytes: Bytes,
        threads: NonZeroUsize,
        diagnostics: &mut Diagnostics,
    ) -> io::Result<()> {
        if self == Self::Dwd {
            return dwd::plumbing::check(bytes, diagnostics).map(drop);
        }
        match self.read(bytes, diagnostics)? {
            Some(Content::Tables(mut source)) => check(&mut source, threads, diagnostics),
            _ => Ok(()),
        }
    }

    /// `text` in its canonical layout, or `None` if it has errors. `compact` leaves TDAT unaligned.
    pub(crate) fn lay_out(self, text: &str, compact: bool) -> Option<String> {
        match self {
            Self::Dwd => dwd::plumbing::format(text),
            Self::Dtl => dtl::plumbing::format(text),
            Self::Tdat => tdat::plumbing::format(text, compact),
        }
    }

    /// Starts reading. `None` means that there is nothing to go on with, and `diagnostics` says why.
    pub(super) fn read(
        self,
        bytes: Bytes,
        diagnostics: &mut Diagnostics,
    ) -> io::Result<Option<Content>> {
        Ok(match self {
            Self::Dwd => {
                dwd::plumbing::read(bytes, diagnostics)?.map(|rule| Content::Rule(Box::new(rule)))
            }
            Self::Dtl => Some(Content::Tables(Box::new(dtl_security::plumbing::source(
                bytes,
            )))),
            Self::Tdat => Some(Content::Tables(Box::new(tdat::plumbing::scanner(bytes)))),
        })
    }
}

//! The input formats, and the reader of each.

use std::io;
use std::num::NonZeroUsize;
use std::path::Path;

use clap::ValueEnum;
use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{Source, check};

use super::{Bytes, Compression};

/// An input format. Its name is also its extension.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(crate) enum Format {
    Dwd,
    Dtl,
    Tdat,
}

/// What an input holds.
pub(crate) enum Content {
    /// Tables that are still to be read and checked.
    Tables(Box<dyn Source>),
    /// A rule that has been checked.
    Rule(Box<dwd::Document>),
}

impl Format {
    /// The format that the extension names, in any letter case, and also before `.gz` or `.zst`.
    pub(super) fn of_path(path: &Path) -> Option<Self> {
        let unpacked = match Compression::of_path(path) {
            Some(_) => Path::new(path.file_stem()?),
            None => path,
        };
        Self::from_str(unpacked.extension()?.to_str()?, true).ok()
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

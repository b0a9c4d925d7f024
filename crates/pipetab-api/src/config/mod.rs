//! `pipetab.toml`: which files a project checks, and how strictly.
//!
//! Nothing here reads it unasked, so that a stray file cannot weaken a conversion or a proof.

mod exclude;
mod parse;

use std::fs;
use std::path::Path;

use pipetab_core::Code;

pub use exclude::Excludes;

use crate::error::{Error, Result};

/// The settings from one `pipetab.toml`. The default applies when there is no such file.
#[derive(Debug, Clone, Default)]
pub struct Config {
    /// The files to leave out.
    pub exclude: Excludes,
    /// The codes to leave out.
    pub ignore: Vec<Code>,
    /// Whether a warning fails a file.
    pub strict: bool,
}

impl Config {
    /// The name of the file.
    pub const FILE_NAME: &str = "pipetab.toml";

    /// Loads the nearest `pipetab.toml` in `folder` or above it, or returns the default if there is
    /// none.
    pub fn discover(folder: &Path) -> Result<Self> {
        let folder = std::path::absolute(folder).map_err(|error| Error::read(folder, error))?;
        for folder in folder.ancestors() {
            let file = folder.join(Self::FILE_NAME);
            // A dangling link counts, so that it is reported.
            if file.symlink_metadata().is_ok() {
                return Self::load(&file);
            }
        }
        Ok(Self::default())
    }

    /// Loads this file.
    pub fn load(file: &Path) -> Result<Self> {
        let text = fs::read_to_string(file).map_err(|error| Error::read(file, error))?;
        parse::parse(file, &text)
    }
}

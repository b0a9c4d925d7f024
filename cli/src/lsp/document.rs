//! A document that the editor has open.

use std::io::Cursor;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use percent_encoding::percent_decode_str;
use pipetab_core::Diagnostics;

use super::protocol::Item;
use super::text::{Encoding, Text};
use crate::config::Config;
use crate::failure::Failure;
use crate::input::{Format, Readable};
use crate::rewrite;

/// How many diagnostics of each severity are shown. Editors slow down with many more.
const SHOWN: usize = 1000;

pub(super) struct Document {
    pub(super) uri: String,
    pub(super) version: Option<i64>,
    pub(super) text: Text,
    /// What the last check found.
    pub(super) found: Diagnostics,
    /// The format that the language id or the extension names.
    named_format: Option<Format>,
    path: Option<PathBuf>,
    config: Config,
}

impl Document {
    pub(super) fn new(item: Item, encoding: Encoding) -> Self {
        let address = item.uri.split(['?', '#']).next().unwrap_or_default();
        let address = percent_decode_str(address).decode_utf8_lossy();
        let by_language = item.language_id.as_deref();
        let by_language = by_language.and_then(|id| Format::from_str(id, true).ok());
        Self {
            named_format: by_language.or_else(|| Format::of_path(Path::new(&*address))),
            path: local_path(&address),
            uri: item.uri,
            version: item.version,
            text: Text::new(item.text, encoding),
            found: Diagnostics::new(),
            config: Config::default(),
        }
    }

    pub(super) fn format(&self) -> Option<Format> {
        let by_content = || Format::of_content(self.text.as_str().as_bytes());
        self.named_format.or_else(by_content)
    }

    /// Its format, unless `pipetab.toml` excludes it.
    fn linted_format(&self) -> Option<Format> {
        let is_excluded = |path: &PathBuf| self.config.excludes(path);
        let excluded = self.path.as_ref().is_some_and(is_excluded);
        self.format().filter(|_| !excluded)
    }

    /// Its format, unless it is excluded, or an edit would break its seal.
    pub(super) fn editable_format(&self) -> Option<Format> {
        let is_open = |format: &Format| !rewrite::is_sealed(*format, self.text.as_str());
        self.linted_format().filter(is_open)
    }

    /// Reads the nearest `pipetab.toml` anew. If that fails, the earlier settings stay.
    pub(super) fn configure(&mut self) -> Result<(), Failure> {
        if let Some(folder) = self.path.as_deref().and_then(Path::parent) {
            self.config = Config::discover(folder)?;
        }
        Ok(())
    }

    pub(super) fn check(&mut self, threads: NonZeroUsize) {
        self.found = Diagnostics::with_limit(SHOWN).ignoring(&self.config.ignore);
        if let Some(format) = self.linted_format() {
            let bytes = Box::new(Cursor::new(self.text.as_str().to_owned()));
            // Memory can always be read, so an error is a mistake in the text.
            if let Err(error) = format.check(bytes, threads, &mut self.found)
                && let Ok(mistake) = error.downcast()
            {
                self.found.push(mistake);
            }
        }
    }
}

/// The file on this computer that a decoded URI names.
fn local_path(address: &str) -> Option<PathBuf> {
    let rest = address.strip_prefix("file:")?;
    let path = rest.strip_prefix("//localhost");
    let path = path.or_else(|| rest.strip_prefix("//")).unwrap_or(rest);
    let below_root = path.strip_prefix('/')?;
    // On Windows the drive comes after that slash.
    Some(if cfg!(windows) { below_root } else { path }.into())
}

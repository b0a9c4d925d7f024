//! A document that the editor has open.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use percent_encoding::percent_decode_str;
use pipetab::plumbing::{NativeFormat, is_sealed};
use pipetab::{Compression, Config, Diagnostics, Format, Input, Options, Result};

use crate::protocol::Item;
use crate::text::{Encoding, Text};

/// How many diagnostics of each severity are shown. Editors slow down with many more.
const SHOWN: usize = 1000;

pub(crate) struct Document {
    pub(crate) uri: String,
    pub(crate) version: Option<i64>,
    pub(crate) text: Text,
    /// What the last check found.
    pub(crate) found: Diagnostics,
    /// The format that the language id or the extension names.
    named_format: Option<NativeFormat>,
    path: Option<PathBuf>,
    config: Config,
    /// Whether `config` excludes it, so that it is neither checked nor edited.
    is_excluded: bool,
}

impl Document {
    pub(crate) fn new(item: Item, encoding: Encoding) -> Self {
        let address = item.uri.split(['?', '#']).next().unwrap_or_default();
        let address = percent_decode_str(address).decode_utf8_lossy();
        let by_language = item
            .language_id
            .and_then(|id| NativeFormat::new(id.parse().ok()?));
        let by_extension = || NativeFormat::new(Format::of_path(&*address)?);
        Self {
            named_format: by_language.or_else(by_extension),
            path: file_path(&address, cfg!(windows)),
            uri: item.uri,
            version: item.version,
            text: Text::new(item.text, encoding),
            found: Diagnostics::new(),
            config: Config::default(),
            is_excluded: false,
        }
    }

    pub(crate) fn format(&self) -> Option<NativeFormat> {
        let by_content = || NativeFormat::of_content(self.text.as_str().as_bytes());
        self.named_format.or_else(by_content)
    }

    /// Its format, unless `pipetab.toml` excludes it.
    fn linted_format(&self) -> Option<NativeFormat> {
        self.format().filter(|_| !self.is_excluded)
    }

    /// Its format, unless it is excluded, or an edit would break its seal.
    pub(crate) fn editable_format(&self) -> Option<NativeFormat> {
        let is_open = |format: &NativeFormat| {
            matches!(is_sealed(*format, self.text.as_str().as_bytes()), Ok(false))
        };
        self.linted_format().filter(is_open)
    }

    /// Reloads the nearest `pipetab.toml`. If it cannot be read, the earlier settings stay.
    pub(crate) fn configure(&mut self) -> Result<()> {
        if let Some(path) = &self.path
            && let Some(folder) = path.parent()
        {
            self.config = Config::discover(folder)?.for_run([path.as_path()]);
            self.is_excluded = self.config.exclude.covers(path);
            self.config.check_globs()?;
        }
        Ok(())
    }

    pub(crate) fn has_constraints(&self) -> bool {
        self.config.has_constraints()
    }

    pub(crate) fn check(&mut self, threads: NonZeroUsize) {
        let check = |format: NativeFormat| {
            let mut options = Options::default();
            options.from = Some(format.into());
            // Each check is a run of its own, since the other files may have changed.
            options.config = Some(self.config.clone().for_run(self.path.as_deref()));
            options.max_errors = SHOWN;
            options.threads = Some(threads);
            let mut input = Input::bytes(self.text.as_str());
            // The text is not compressed, so it must not have a name that says so.
            if let Some(path) = self
                .path
                .as_ref()
                .filter(|path| Compression::of_path(path).is_none())
            {
                input = input.name(path);
            }
            match pipetab::validate(input, &options) {
                Ok(validation) => validation.into_diagnostics(),
                Err(error) => error.diagnostics().clone(),
            }
        };
        self.found = self.linted_format().map(check).unwrap_or_default();
    }
}

/// Converts a decoded `file:` URI to a path. A host in the URI is the server of a UNC path, which
/// only Windows has.
fn file_path(address: &str, is_windows: bool) -> Option<PathBuf> {
    let rest = address.strip_prefix("file:")?;
    let (host, path) = match rest.strip_prefix("//") {
        Some(rest) => rest.split_at(rest.find('/')?),
        None => ("", rest),
    };
    let below_root = path.strip_prefix('/')?;
    let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    Some(match (is_local, is_windows) {
        // On Windows, drop the slash before the drive letter. A path with two slashes is a UNC
        // path.
        (true, true) if !below_root.starts_with('/') => below_root.into(),
        (true, _) => path.into(),
        (false, true) => format!("//{host}{path}").into(),
        (false, false) => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_host_of_a_uri_is_the_server_of_a_unc_path() {
        for (uri, unix, windows) in [
            ("file:///C:/a.dtl", Some("/C:/a.dtl"), "C:/a.dtl"),
            ("file://LOCALHOST/C:/a.dtl", Some("/C:/a.dtl"), "C:/a.dtl"),
            ("file://depot/share/a.dtl", None, "//depot/share/a.dtl"),
            ("file://localhost2/s/a.dtl", None, "//localhost2/s/a.dtl"),
            (
                "file:////depot/s/a.dtl",
                Some("//depot/s/a.dtl"),
                "//depot/s/a.dtl",
            ),
        ] {
            let text = |is_windows| file_path(uri, is_windows).map(PathBuf::into_os_string);
            assert_eq!(text(false), unix.map(Into::into));
            assert_eq!(text(true), Some(windows.into()));
        }
    }
}

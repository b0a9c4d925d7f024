//! `pipetab.toml`: which files a project checks, how strictly, and against which constraints.
//!
//! Nothing here reads it unasked, so that a stray file cannot weaken a conversion or a proof.

mod exclude;
mod files;
mod keys;
mod parse;

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::sync::Arc;
use std::{fmt, fs};

use pipetab_core::Code;

pub use exclude::Excludes;
pub(crate) use files::Files;
pub use keys::config_schema;

use crate::constraints::{Block, Run};
use crate::error::{Error, Result};

/// A `pipetab.toml`, for [`Options::config`](crate::Options::config). The default has no settings.
///
/// [`validate`](crate::validate) checks its constraints, and follows its `ignore` and `strict`.
/// [`append`](crate::append) and [`edit`](crate::edit) write nothing that breaks a constraint. The
/// name of the input says which constraints cover it.
///
/// One that is [loaded](Self::load) finds the other files under its folder. One that is parsed from
/// a text reads nothing from the disk, and knows only the files that you [add](Self::with_file).
///
/// ```
/// use pipetab::{Config, Input, Options};
///
/// let config: Config = r#"
///     [[table]]
///     files = "orders.tdat"
///     references = [{ columns = ["sku"], file = "parts.tdat" }]
/// "#
/// .parse()?;
/// let mut options = Options::default();
/// options.config = Some(config.with_file("parts.tdat", "parts\n|sku:i\n|1\n"));
///
/// let orders = Input::bytes("orders\n|sku:i\n|1\n|2\n").name("orders.tdat");
/// let checked = pipetab::validate(orders, &options)?;
/// let mistake = checked.diagnostics().iter().next().unwrap();
/// assert_eq!(mistake.code().as_str(), "constraint/broken-reference");
/// assert_eq!(mistake.location().unwrap().line(), 4);
/// # Ok::<(), pipetab::Error>(())
/// ```
#[derive(Clone, Default)]
pub struct Config {
    /// The files to leave out.
    #[doc(hidden)]
    pub exclude: Excludes,
    /// The codes to leave out.
    #[doc(hidden)]
    pub ignore: Vec<Code>,
    /// Whether a warning fails a file.
    #[doc(hidden)]
    pub strict: bool,
    /// Where a changed file is written, if not over the input.
    #[doc(hidden)]
    pub destination: Option<PathBuf>,
    pub(crate) blocks: Arc<[Block]>,
    pub(crate) files: Arc<Files>,
    /// What the checks of several files share. Without it, each call reads all that it needs.
    pub(crate) run: Option<Arc<Run>>,
}

impl Config {
    /// Loads this file.
    ///
    /// # Errors
    ///
    /// Fails if it cannot be read, or has a mistake. The message has the line and the column.
    pub fn load(file: impl AsRef<Path>) -> Result<Self> {
        let file = file.as_ref();
        let text = fs::read_to_string(file).map_err(|error| Error::read(file, error))?;
        parse::parse(Some(file), &text)
    }

    /// Adds a file that the constraints name, under its path from `pipetab.toml`. It takes the
    /// place of any file that has that path on the disk.
    #[must_use]
    pub fn with_file(mut self, path: impl AsRef<Path>, bytes: impl Into<Vec<u8>>) -> Self {
        Arc::make_mut(&mut self.files).add(path.as_ref(), bytes.into());
        self
    }
}

/// For pipetab's own command and language server.
#[doc(hidden)]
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

    /// Whether `path` is the `pipetab.toml` of the folder that it governs.
    pub fn is_at(&self, path: &Path) -> bool {
        self.files.names(path).contains(&Self::FILE_NAME.into())
    }

    /// Whether it has a `[[table]]`.
    pub fn has_constraints(&self) -> bool {
        !self.blocks.is_empty()
    }

    /// Prepares for checking each of `paths` once. The keys that several of them refer to are then
    /// read once, and a reference between two of them is reported once. It is left to the caller to
    /// [check the globs](Self::check_globs).
    #[must_use]
    pub fn for_run<'a>(mut self, paths: impl IntoIterator<Item = &'a Path>) -> Self {
        self.run = Some(Arc::new(Run::new(&self, paths)));
        self
    }

    /// Fails if a `[[table]]` matches no file.
    pub fn check_globs(&self) -> Result<()> {
        self.run.clone().unwrap_or_default().check_globs(self)
    }

    /// The columns of the key of a table in the file at `path`.
    pub fn key(&self, path: &Path, table: &str) -> Option<&[String]> {
        let mut blocks = self.blocks_of(path).into_iter();
        blocks.find_map(|block| block.key(table))
    }

    /// Drops the references to other files. While git merges one file, the others are not merged yet.
    #[must_use]
    pub fn without_other_files(mut self) -> Self {
        let mut blocks = self.blocks.to_vec();
        for block in &mut blocks {
            block
                .constraints
                .retain(|it| it.reference().is_none_or(|to| to.file.is_none()));
        }
        self.blocks = blocks.into();
        self
    }

    /// The blocks whose `files` match `path`.
    pub(crate) fn blocks_of(&self, path: &Path) -> Vec<&Block> {
        let names = self.files.names(path);
        let blocks = self.blocks.iter();
        blocks
            .filter(|block| self.files.matches(block, &names))
            .collect()
    }
}

// A panic leaves nothing in it half changed: its caches only ever gain whole entries. Without these,
// `Options` would lose both traits.
impl UnwindSafe for Config {}
impl RefUnwindSafe for Config {}

impl FromStr for Config {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse::parse(None, text)
    }
}

impl fmt::Debug for Config {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut config = f.debug_struct("Config");
        config
            .field("tables", &self.blocks.len())
            .finish_non_exhaustive()
    }
}

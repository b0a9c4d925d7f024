//! The flags of the commands that verify a file and then replace it, such as `edit` and `update`.

use std::path::{Path, PathBuf};

use pipetab::dtl_security::Digest;
use pipetab::{Config, Error, Options, Result, SealModes};

use super::Global;
use super::sealing::SealingFlags;
use crate::input::InputFile;
use crate::keys::{self, IdentityFlag, Purpose, ReadersFlag, SecretFlags};
use crate::options::seal_modes;
use crate::output::{self, Output, PUBLIC};
use crate::walk::ConfigFlags;

#[derive(Debug, clap::Args)]
pub(crate) struct ChangingFlags {
    /// Write to this file and leave FILE unchanged [default: replace FILE on success]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Require FILE to have this digest still, so that your change cannot undo a later one
    #[arg(long, value_name = "DIGEST")]
    base: Option<Digest>,

    #[command(flatten)]
    pub(crate) keys: KeyFlags,
}

// What opens a sealed file and seals it again.
#[derive(Debug, clap::Args)]
pub(crate) struct KeyFlags {
    /// Allow a change that invalidates other people's row signatures, and drop them
    #[arg(long)]
    reseal: bool,

    /// Require every table to be sealed with at least these modes, such as S2,W1
    #[arg(long, value_name = "MODES", value_parser = seal_modes)]
    require: Option<SealModes>,

    #[command(flatten)]
    readers: ReadersFlag,

    #[command(flatten)]
    sealing: SealingFlags,

    #[command(flatten)]
    secrets: SecretFlags,

    #[command(flatten)]
    identity: IdentityFlag,
}

impl KeyFlags {
    /// Loads the keys and secrets. If `purpose` is `Encrypt`, a passphrase has to be typed twice.
    pub(crate) fn options(&self, global: &Global, purpose: Purpose) -> Result<Options> {
        let mut options = self.sealing.options(global)?;
        (options.reseal, options.require) = (self.reseal, self.require);
        options.readers = self.readers.load()?;
        options.identity = self.identity.load(&self.sealing.signing.passphrase)?;
        let mut secrets = self.secrets.all(purpose)?;
        if secrets.is_empty() && options.identity.is_none() {
            secrets.extend(keys::environment_passphrase()?);
        }
        options.secret = secrets.into_iter().map(Into::into).collect();
        Ok(options)
    }

    /// See [`SecretFlags::explain`].
    pub(crate) fn explain(&self, error: Error) -> Error {
        self.secrets.explain(&self.identity, error)
    }

    /// Like `options`, but `PIPETAB_PASSPHRASE` counts only if one of `files` may be sealed.
    pub(crate) fn options_for(&self, global: &Global, files: &[&InputFile]) -> Result<Options> {
        let mut options = self.options(global, Purpose::Decrypt)?;
        if self.secrets.count() == 0 && !files.iter().any(|file| file.may_be_sealed()) {
            options.secret.clear();
        }
        Ok(options)
    }
}

impl ChangingFlags {
    /// See [`KeyFlags::options`].
    pub(crate) fn options(&self, global: &Global, purpose: Purpose) -> Result<Options> {
        self.keys
            .options(global, purpose)
            .map(|options| self.with_base(options))
    }

    pub(crate) fn with_base(&self, mut options: Options) -> Options {
        options.base = self.base;
        options
    }

    /// The path to write to, if the command changes `file`.
    pub(crate) fn destination<'a>(&'a self, file: &'a Path) -> &'a Path {
        self.output.as_deref().unwrap_or(file)
    }

    /// Loads the configuration whose constraints the new text of `file` has to keep.
    pub(crate) fn config(&self, flags: &ConfigFlags, file: &Path) -> Result<Option<Config>> {
        let mut config = flags.load()?;
        config.destination = self.output.clone().filter(|path| path != "-");
        let has_path = file != "-" || config.destination.is_some();
        Ok(has_path.then_some(config))
    }

    /// Opens that path, once no other command is changing it.
    pub(crate) fn output(&self, file: &Path, options: &Options) -> Result<Output> {
        output::open(Some(self.destination(file)), PUBLIC, options)
    }
}

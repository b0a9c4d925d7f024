//! The flags of `edit`, `append` and `rekey`, which all verify a file and then replace it.

use std::path::{Path, PathBuf};

use pipetab::dtl_security::Digest;
use pipetab::{Config, Error, Options, Result, SealModes};

use super::Global;
use super::sealing::SealingFlags;
use crate::keys::{self, IdentityFlag, Purpose, ReadersFlag, SecretFlags};
use crate::options::seal_modes;
use crate::output::{self, Output, PUBLIC};
use crate::walk::ConfigFlags;

#[derive(Debug, clap::Args)]
pub(super) struct ChangingFlags {
    /// Write to this file and leave FILE unchanged [default: replace FILE on success]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Allow a change that invalidates other people's row signatures, and drop them
    #[arg(long)]
    reseal: bool,

    /// Require every table to be sealed with at least these modes, such as S2,W1
    #[arg(long, value_name = "MODES", value_parser = seal_modes)]
    require: Option<SealModes>,

    /// Require FILE to have this digest still, so that your change cannot undo a later one
    #[arg(long, value_name = "DIGEST")]
    base: Option<Digest>,

    #[command(flatten)]
    readers: ReadersFlag,

    #[command(flatten)]
    sealing: SealingFlags,

    #[command(flatten)]
    secrets: SecretFlags,

    #[command(flatten)]
    identity: IdentityFlag,
}

impl ChangingFlags {
    /// Loads the keys and secrets. If `purpose` is `Encrypt`, a passphrase has to be typed twice.
    pub(super) fn options(&self, global: &Global, purpose: Purpose) -> Result<Options> {
        let mut options = self.sealing.options(global)?;
        (options.reseal, options.require) = (self.reseal, self.require);
        (options.base, options.readers) = (self.base, self.readers.load()?);
        options.identity = self.identity.load(&self.sealing.signing.passphrase)?;
        let mut secrets = self.secrets.all(purpose)?;
        if secrets.is_empty() && options.identity.is_none() {
            secrets.extend(keys::environment_passphrase()?);
        }
        options.secret = secrets.into_iter().map(Into::into).collect();
        Ok(options)
    }

    /// See [`SecretFlags::explain`].
    pub(super) fn explain(&self, error: Error) -> Error {
        self.secrets.explain(&self.identity, error)
    }

    /// The path to write to, if the command changes `file`.
    pub(super) fn destination<'a>(&'a self, file: &'a Path) -> &'a Path {
        self.output.as_deref().unwrap_or(file)
    }

    /// Loads the configuration whose constraints the new text of `file` has to keep.
    pub(super) fn config(&self, flags: &ConfigFlags, file: &Path) -> Result<Option<Config>> {
        let mut config = flags.load()?;
        config.destination = self.output.clone().filter(|path| path != "-");
        let has_path = file != "-" || config.destination.is_some();
        Ok(has_path.then_some(config))
    }

    /// Opens that path, once no other command is changing it.
    pub(super) fn output(&self, file: &Path, options: &Options) -> Result<Output> {
        output::open(Some(self.destination(file)), PUBLIC, options)
    }
}

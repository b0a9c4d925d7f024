//! The flags of every command that reads sealed files.

use pipetab::{Error, Options, Result, SealModes};

use super::seal_modes;
use crate::keys::{self, IdentityFlag, KeyPassphraseFlag, ReadersFlag, SecretFlags, TrustFlags};

// Whom to trust, and what to decrypt with.
#[derive(Debug, clap::Args)]
pub(crate) struct ReaderKeyFlags {
    #[command(flatten)]
    trust: TrustFlags,

    #[command(flatten)]
    secrets: SecretFlags,

    #[command(flatten)]
    identity: IdentityFlag,

    #[command(flatten)]
    key_passphrase: KeyPassphraseFlag,
}

impl ReaderKeyFlags {
    /// Loads the keys and the secret, which may mean asking for a passphrase.
    pub(crate) fn apply(&self, options: &mut Options) -> Result<()> {
        options.key = self.trust.wallets()?;
        options.secret = Vec::from_iter(self.secrets.unless(&self.identity)?.map(Into::into));
        options.identity = self.identity.load(&self.key_passphrase)?;
        Ok(())
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct OpeningFlags {
    #[command(flatten)]
    keys: ReaderKeyFlags,

    #[command(flatten)]
    readers: ReadersFlag,

    /// Require every table to be sealed with at least these modes, such as S2,W1
    #[arg(long, value_name = "MODES", value_parser = seal_modes, help_heading = keys::HEADING)]
    require: Option<SealModes>,

    /// Accept a file sealed by `dtl-parser` 1.2, although it cannot prove that its rows are
    /// complete
    #[arg(long, help_heading = keys::HEADING)]
    legacy: bool,
}

impl OpeningFlags {
    /// Whether any flag asks for verification. `PIPETAB_PASSPHRASE` does not count.
    pub(crate) fn are_given(&self) -> bool {
        let opens = self.keys.secrets.count() > 0 || self.keys.identity.is_given();
        opens || self.keys.trust.is_given() || self.readers.is_given() || self.require.is_some()
    }

    /// Loads the keys and the secret, which may mean asking for a passphrase.
    pub(crate) fn apply(&self, options: &mut Options) -> Result<()> {
        options.require = self.require;
        options.readers = self.readers.load()?;
        options.legacy = self.legacy;
        self.keys.apply(options)
    }

    /// See [`SecretFlags::explain`].
    pub(crate) fn explain(&self, error: Error) -> Error {
        self.keys.secrets.explain(&self.keys.identity, error)
    }
}

//! The flags of every command that reads sealed files.

use pipetab::{Error, ErrorKind, Options, Result};

use crate::keys::{self, PASSPHRASE_VARIABLE, Purpose, SecretFlags, TrustFlags};

/// The errors that a secret can cause by being given.
const SECRET_CODES: [&str; 2] = ["dtl/unproven", "dtl/wrong-secret"];

#[derive(Debug, clap::Args)]
pub(crate) struct OpeningFlags {
    #[command(flatten)]
    trust: TrustFlags,

    #[command(flatten)]
    secrets: SecretFlags,

    /// Accept a file of the Python SDK 1.2, which cannot prove that its rows are complete
    #[arg(long, help_heading = keys::HEADING)]
    legacy: bool,
}

impl OpeningFlags {
    /// Whether a flag gives a key or a secret. The environment's passphrase does not count.
    pub(super) fn are_given(&self) -> bool {
        self.trust.is_given() || self.secrets.count() > 0
    }

    /// Loads the keys and the secret, which may mean asking for a passphrase.
    pub(crate) fn apply(&self, options: &mut Options) -> Result<()> {
        options.key = self.trust.wallets()?;
        options.secret = self.secrets.one(Purpose::Decrypt)?.map(Into::into);
        options.legacy = self.legacy;
        Ok(())
    }

    /// Owns up to a secret that the user may not know was given, if that can be why `error` came.
    pub(crate) fn explain(&self, error: Error) -> Error {
        let mut codes = error.diagnostics().into_iter().map(|it| it.code().as_str());
        if error.kind() == ErrorKind::Unverified
            && self.secrets.count() == 0
            && keys::environment_has_passphrase()
            && codes.any(|code| SECRET_CODES.contains(&code))
        {
            return error.with_help(format!(
                "{PASSPHRASE_VARIABLE} is set, and counts as a secret; unset it if the file does not use it"
            ));
        }
        error
    }
}

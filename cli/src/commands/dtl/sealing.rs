//! The flags of every command that writes a sealed file: the signing key and the trusted signers.

use std::path::PathBuf;

use pipetab::dtl_security::Sealed;
use pipetab::{Options, Result};

use super::Global;
use crate::failure::Status;
use crate::input::InputFile;
use crate::keys::{self, SigningFlags};
use crate::output::{self, Output};

#[derive(Debug, clap::Args)]
pub(super) struct SealingFlags {
    /// Require the input to be signed by this key or by your own. Your signature then replaces that
    /// one (repeatable)
    #[arg(long, value_name = "FILE|0xWALLET", help_heading = keys::HEADING)]
    trust: Vec<PathBuf>,

    /// Like --trust, for each key in this file: wallets, OpenSSH or allowed_signers lines, and PEM
    /// blocks
    #[arg(long, value_name = "FILE", help_heading = keys::HEADING)]
    signers: Vec<PathBuf>,

    /// Fail on warnings too, and write nothing
    #[arg(long)]
    strict: bool,

    #[command(flatten)]
    pub(super) signing: SigningFlags,
}

impl SealingFlags {
    /// Loads the keys, which may mean asking for a passphrase.
    pub(super) fn options(&self, global: &Global) -> Result<Options> {
        let mut options = global.options();
        options.strict = self.strict;
        options.trust = keys::wallets("--trust", &self.trust)?;
        options.trust.extend(keys::signers(&self.signers)?);
        options.signing_key = self.signing.key()?.map(Into::into);
        Ok(options)
    }
}

/// Reports the warnings and saves the sealed file, or returns the error if sealing failed.
pub(super) fn conclude(
    outcome: Result<Sealed>,
    input: &InputFile,
    output: Output,
    options: &Options,
) -> Result<Status> {
    let sealed = outcome.map_err(|error| output::naming(output.name(), error))?;
    options.check_warnings(input.name(), sealed.warnings())?;
    input.report(sealed.warnings());
    output.commit()?;
    Ok(Status::Fine)
}

//! What `seal` and `anchor` have in common: a signer, a destination, and the ways to fail.

use std::path::PathBuf;

use pipetab::dtl_security::{SealError, Sealed, Sealer, SigningKey};
use pipetab::{Error, ErrorKind, Result};

use super::Global;
use crate::failure::bad_request;
use crate::input::InputFile;
use crate::keys::{self, SigningFlags};
use crate::output::Output;

#[derive(Debug, clap::Args)]
pub(super) struct SealingFlags {
    /// Write to this file, which may be the input and is replaced only on success
    /// [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// A signer whose file signature yours may replace (repeatable)
    #[arg(long, value_name = "FILE|0xWALLET", help_heading = keys::HEADING)]
    trust: Vec<PathBuf>,

    #[command(flatten)]
    pub(super) signing: SigningFlags,
}

impl SealingFlags {
    pub(super) fn output(&self) -> Result<Output> {
        Output::create(self.output.as_deref())
    }

    pub(super) fn sealer<'a>(
        &self,
        key: Option<&'a SigningKey>,
        global: &Global,
    ) -> Result<Sealer<'a>> {
        let sealer = Sealer::new().threads(global.threads());
        let sealer = key.into_iter().fold(sealer, Sealer::key);
        let trusted = keys::wallets("--trust", &self.trust)?;
        Ok(trusted.into_iter().fold(sealer, Sealer::trust))
    }
}

/// Shows the warnings of a seal, or gives its error.
pub(super) fn conclude(
    outcome: Result<Sealed, SealError>,
    input: &InputFile,
    output: &Output,
) -> Result<()> {
    let sealed = outcome.map_err(|error| match error {
        SealError::Refused(mistakes) => input.refused_for(mistakes, "was not sealed"),
        SealError::Read(error) => Error::read(input.name(), error),
        SealError::Write(error) => output.failed(error),
        SealError::NeedsKey => keys::needs_key(),
        SealError::NeedsSecret => Error::new(ErrorKind::NeedsSecret, error.to_string()),
        error => bad_request(error),
    })?;
    input.report(sealed.warnings());
    Ok(())
}

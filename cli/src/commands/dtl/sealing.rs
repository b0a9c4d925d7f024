//! What `seal` and `anchor` have in common: a signer, a destination, and the ways to fail.

use std::path::PathBuf;

use dtl_security::{SealError, Sealed, Sealer, SigningKey};
use pipetab_core::Diagnostics;

use super::Global;
use crate::failure::Failure;
use crate::input::Input;
use crate::keys::{self, SigningOptions};
use crate::output::Output;

#[derive(Debug, clap::Args)]
pub(super) struct SealingOptions {
    /// Write to this file, which may be the input and is replaced only on success
    /// [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// A signer whose file signature yours may replace (repeatable)
    #[arg(long, value_name = "FILE|0xWALLET", help_heading = keys::HEADING)]
    trust: Vec<PathBuf>,

    #[command(flatten)]
    pub(super) signing: SigningOptions,
}

impl SealingOptions {
    pub(super) fn output(&self, input: &Input) -> Result<Output, Failure> {
        Output::create(self.output.as_deref(), input)
    }

    pub(super) fn sealer<'a>(
        &self,
        key: Option<&'a SigningKey>,
        global: &Global,
    ) -> Result<Sealer<'a>, Failure> {
        let sealer = Sealer::new().threads(global.threads());
        let sealer = key.into_iter().fold(sealer, Sealer::key);
        let trusted = keys::wallets("--trust", &self.trust)?;
        Ok(trusted.into_iter().fold(sealer, Sealer::trust))
    }
}

/// Moves what a seal had to report into `found`.
pub(super) fn conclude(
    outcome: Result<Sealed, SealError>,
    input: &Input,
    output: &Output,
    found: &mut Diagnostics,
) -> Result<(), Failure> {
    match outcome {
        Ok(sealed) => {
            found.absorb(sealed.warnings().clone());
            Ok(())
        }
        Err(SealError::Refused(mistakes)) => {
            found.absorb(mistakes);
            Err(input.rejected("was not sealed"))
        }
        Err(SealError::Read(error)) => Err(input.failed(error, found)),
        Err(SealError::Write(error)) => Err(output.failed(error)),
        Err(SealError::NeedsKey) => Err(Failure::NeedsKey),
        Err(error @ SealError::NeedsSecret) => {
            Err(Failure::usage(error.to_string(), keys::SECRET_HINT))
        }
        Err(error) => Err(Failure::request(error)),
    }
}

//! Verifying a sealed input before any of it is used.

use std::io;
use std::num::NonZeroUsize;

use dtl::plumbing::scanner;
use dtl_security::plumbing::SECRET_CODES;
use dtl_security::{Report, Secret, Verified, Verifier, VerifyError, Wallet};
use pipetab_core::plumbing::{Chunk, Source};
use pipetab_core::{Diagnostic, Diagnostics, Severity};

use crate::codes;
use crate::failure::Failure;
use crate::input::{Bytes, Content, Format, Input};
use crate::keys::{self, Purpose, SecretOptions, TrustOptions};

/// The options of every command that reads sealed files.
#[derive(Debug, clap::Args)]
pub(crate) struct OpeningOptions {
    #[command(flatten)]
    trust: TrustOptions,

    #[command(flatten)]
    secrets: SecretOptions,

    /// Accept a file of the Python SDK 1.2, which cannot prove that its rows are complete
    #[arg(long, help_heading = keys::HEADING)]
    legacy: bool,
}

/// What [`OpeningOptions`] name, loaded.
pub(crate) struct Credentials {
    wallets: Vec<Wallet>,
    secret: Option<Secret>,
    secret_is_from_environment: bool,
    legacy: bool,
}

impl OpeningOptions {
    pub(crate) fn credentials(&self) -> Result<Credentials, Failure> {
        let wallets = self.trust.wallets()?;
        let secret = self.secrets.one(Purpose::Decrypt)?;
        Ok(Credentials {
            wallets,
            secret_is_from_environment: secret.is_some() && self.secrets.count() == 0,
            secret,
            legacy: self.legacy,
        })
    }

    /// What an input of any format holds. Given a key or a secret, that is what was verified.
    pub(crate) fn read(
        &self,
        input: &Input,
        format: Format,
        bytes: Bytes,
        threads: NonZeroUsize,
        found: &mut Diagnostics,
    ) -> Result<Content, Failure> {
        if format == Format::Dtl {
            let credentials = self.credentials()?;
            if credentials.secret.is_some() || self.trust.is_given() {
                let plain = credentials
                    .open(input, bytes, threads, found)?
                    .into_reader();
                return Ok(Content::Tables(Box::new(Reread(scanner(plain)))));
            }
        } else {
            self.forbid_keys(input)?;
        }
        input.read(format, bytes, found)
    }

    /// Refuses a key or a secret for an input that is not DTL.
    pub(crate) fn forbid_keys(&self, input: &Input) -> Result<(), Failure> {
        if self.trust.is_given() || self.secrets.count() > 0 {
            return Err(Failure::usage(
                format!(
                    "{} is not DTL, so no key or secret can vouch for it",
                    input.name()
                ),
                "leave out the key and the secret to read it unverified",
            ));
        }
        Ok(())
    }
}

impl Credentials {
    pub(crate) fn verifier(&self, threads: NonZeroUsize) -> Verifier<'_> {
        let verifier = Verifier::new().legacy(self.legacy).threads(threads);
        let verifier = self.wallets.iter().copied().fold(verifier, Verifier::trust);
        self.secret.iter().fold(verifier, Verifier::secret)
    }

    /// Verifies all of `bytes`, and warns of data that no trusted key stands behind.
    pub(crate) fn open(
        &self,
        input: &Input,
        bytes: Bytes,
        threads: NonZeroUsize,
        found: &mut Diagnostics,
    ) -> Result<Verified, Failure> {
        let verifier = self.verifier(threads);
        let verified = verifier.integrity_only(self.wallets.is_empty()).open(bytes);
        let verified = verified.map_err(|error| self.failed(error, input, found))?;
        found.absorb(verified.report().warnings().clone());
        warn_if_untrusted(verified.report(), found);
        Ok(verified)
    }

    /// As [`failed`], and owns up to a secret that the user may not know was given.
    pub(crate) fn failed(
        &self,
        error: VerifyError,
        input: &Input,
        found: &mut Diagnostics,
    ) -> Failure {
        let mut failure = failed(error, input, found);
        let concerns_secret = |mistake: &Diagnostic| SECRET_CODES.contains(&mistake.code());
        if let Failure::Rejected { help, .. } = &mut failure
            && self.secret_is_from_environment
            && found.iter().any(concerns_secret)
        {
            *help = Some(format!(
                "{} is set, and counts as a secret; unset it if the file does not use it",
                keys::PASSPHRASE_VARIABLE
            ));
        }
        failure
    }
}

/// The failure for an error in verifying `input`, whose diagnostics go to `found`.
pub(crate) fn failed(error: VerifyError, input: &Input, found: &mut Diagnostics) -> Failure {
    match error {
        VerifyError::Io(error) => input.failed(error, found),
        VerifyError::Rejected(mistakes) => {
            found.absorb(mistakes);
            input.rejected("is rejected")
        }
        VerifyError::NeedsSecret => {
            Failure::usage(format!("{} is encrypted", input.name()), keys::SECRET_HINT)
        }
        error => Failure::request(error),
    }
}

fn warn_if_untrusted(report: &Report, found: &mut Diagnostics) {
    if report.is_trusted() {
        return;
    }
    if let Some(signer) = report.signer() {
        let message = format!("the file names the signer {signer}, whom no key has checked");
        let warning = Diagnostic::new(codes::UNCHECKED_SIGNER, message);
        found.push(warning.with_help("give the public key that you trust with `--key`"));
    }
    if !report.anchors().is_empty() {
        found.push(unsigned("the `CHAIN` table"));
    }
}

/// The warning for a `part` of a file that is passed on although anyone could have written it.
pub(crate) fn unsigned(part: &str) -> Diagnostic {
    let message = format!("no trusted signature covers {part}");
    let warning = Diagnostic::new(codes::UNSIGNED_CONTENT, message);
    warning.with_help("only a signature that `--key` checks shows who wrote that part")
}

/// A second reading of a file, whose warnings were reported with their places in the first.
struct Reread<S>(S);

impl<S: Source> Source for Reread<S> {
    fn next_chunk(&mut self, found: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        let chunk = errors_only(found, |found| self.0.next_chunk(found))?;
        Ok(chunk.map(|chunk| {
            Chunk::with_sequel(chunk.bytes(), |found| {
                errors_only(found, |found| chunk.decode(found))
            })
        }))
    }
}

fn errors_only<T>(found: &mut Diagnostics, work: impl FnOnce(&mut Diagnostics) -> T) -> T {
    let mut all = found.fork();
    let outcome = work(&mut all);
    let errors = all
        .into_iter()
        .filter(|it| it.severity() == Severity::Error);
    errors.for_each(|error| found.push(error));
    outcome
}

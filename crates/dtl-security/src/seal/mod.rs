//! Sealing: a pass over the file as it is, a [`plan`], and then its [`body`] and headers anew.

mod body;
mod output;
mod plan;
mod rewrite;
mod secrets;
mod signing;

use std::fs::File;
use std::io::{Read, Write};
use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use dtl::plumbing::{Checksum, NOT_SEALED};
use dtl::{Diagnostic, Diagnostics, Security, Web3};
use pipetab_core::plumbing::Spool;

use crate::proofs::{self, Findings, Purpose};
use crate::{Anchor, Digest, SealError, Secret, SigningKey, Wallet, codes};
use output::SealOutput;
use plan::SealPlan;

/// How to seal a file.
///
/// Sealing a sealed file adds to it: no mode is turned down, nothing is encrypted twice, and row
/// signatures stay. With neither [`security`](Self::security) nor [`web3`](Self::web3), the modes
/// that the file declares apply.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Sealer<'a> {
    modes: Option<(Security, Web3)>,
    key: Option<&'a SigningKey>,
    secrets: Vec<&'a Secret>,
    tables: Vec<String>,
    rows: Vec<RangeInclusive<u64>>,
    chain_id: Option<String>,
    trusted: Vec<Wallet>,
    reseal: bool,
    threads: Option<NonZeroUsize>,
}

/// What sealing did.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Sealed {
    digest: Digest,
    signer: Option<Wallet>,
    warnings: Diagnostics,
}

impl Sealed {
    /// The digest of the sealed file.
    pub fn digest(&self) -> Digest {
        self.digest
    }

    /// Who signed it, if it is signed.
    pub fn signer(&self) -> Option<Wallet> {
        self.signer
    }

    /// What the reader assumed, what is left readable, and which signatures are gone or lacking.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }
}

/// Stops once there is an error.
fn gate(diagnostics: &Diagnostics) -> Result<(), SealError> {
    match diagnostics.has_errors() {
        true => Err(SealError::Refused(diagnostics.clone())),
        false => Ok(()),
    }
}

impl<'a> Sealer<'a> {
    /// A sealer that applies the modes which the file declares.
    pub fn new() -> Self {
        Self::default()
    }

    /// Hashes rows, or encrypts and hashes them.
    pub fn security(mut self, security: Security) -> Self {
        self.modes.get_or_insert_default().0 = security;
        self
    }

    /// Signs the file, or each row and the file.
    pub fn web3(mut self, web3: Web3) -> Self {
        self.modes.get_or_insert_default().1 = web3;
        self
    }

    /// Sets the key to sign with.
    pub fn key(mut self, key: &'a SigningKey) -> Self {
        self.key = Some(key);
        self
    }

    /// Adds a secret that opens the result. If the file is encrypted already, one of the secrets
    /// must open it, and each of the others gets a new slot.
    pub fn secret(mut self, secret: &'a Secret) -> Self {
        self.secrets.push(secret);
        self
    }

    /// Applies the modes to this table, and to no table that is not named so.
    pub fn table(mut self, name: impl Into<String>) -> Self {
        self.tables.push(name.into());
        self
    }

    /// Signs these rows, counting from 1, and no rows that are not named so.
    pub fn rows(mut self, rows: RangeInclusive<u64>) -> Self {
        self.rows.push(rows);
        self
    }

    /// Sets the chain id of the second header. The default is the file's, or `0`.
    pub fn chain_id(mut self, id: impl Into<String>) -> Self {
        self.chain_id = Some(id.into());
        self
    }

    /// Allows the file signature of this wallet to be replaced.
    pub fn trust(mut self, wallet: Wallet) -> Self {
        self.trusted.push(wallet);
        self
    }

    /// Replaces proofs that fail instead of refusing, and drops the row signatures that no longer
    /// hold. You then vouch for the file as it is now.
    pub fn reseal(mut self, yes: bool) -> Self {
        self.reseal = yes;
        self
    }

    /// Sets the most threads to use. The default is one for each core.
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Writes the sealed file. All of `input` is read and checked before `output` is touched.
    ///
    /// # Errors
    ///
    /// See [`SealError`].
    pub fn seal(
        &self,
        input: impl Read + Send,
        mut output: impl Write,
    ) -> Result<Sealed, SealError> {
        self.run(
            None,
            input,
            SealOutput::Spooled {
                lines: Spool::default(),
                out: &mut output,
            },
        )
    }

    /// Does the same without a working copy of the result. `file` must be empty, and is of no use
    /// after an error.
    #[doc(hidden)]
    pub fn seal_into(&self, input: impl Read + Send, file: &File) -> Result<Sealed, SealError> {
        self.run(None, input, SealOutput::Direct(file))
    }

    /// Adds `anchor` to `CHAIN` for the file's digest, and renews the checksum and the file
    /// signature. Modes, tables and rows that were set do not apply.
    ///
    /// # Errors
    ///
    /// See [`SealError`].
    pub fn anchor(
        &self,
        anchor: &Anchor,
        input: impl Read + Send,
        mut output: impl Write,
    ) -> Result<Sealed, SealError> {
        let web3 = if self.key.is_some() {
            Web3::FileSigned
        } else {
            Web3::None
        };
        let renewal = Self {
            modes: Some((Security::None, web3)),
            tables: Vec::new(),
            rows: Vec::new(),
            ..self.clone()
        };
        renewal.run(
            Some(anchor),
            input,
            SealOutput::Spooled {
                lines: Spool::default(),
                out: &mut output,
            },
        )
    }

    fn run(
        &self,
        anchor: Option<&Anchor>,
        input: impl Read + Send,
        mut output: SealOutput<'_>,
    ) -> Result<Sealed, SealError> {
        let threads = self.threads.unwrap_or_else(crate::all_cores);
        let mut diagnostics = Diagnostics::new().ignoring(&[NOT_SEALED]);
        let mut snapshot = Spool::default();
        let watched = Vec::from_iter(self.key.map(SigningKey::wallet));
        let Some(mut findings) = proofs::read(
            snapshot.tee(input),
            Purpose::Seal,
            watched,
            threads,
            &mut diagnostics,
        )?
        else {
            return Err(SealError::Refused(diagnostics));
        };
        gate(&diagnostics)?;
        let intact = self.check_proofs(&findings, &mut diagnostics);
        gate(&diagnostics)?;
        let signatures = findings.state.signatures.take().unwrap_or_default();
        let plan = SealPlan::new(self, &findings, anchor, &mut diagnostics)?;
        gate(&diagnostics)?;
        let keys = secrets::prepare(
            self,
            &plan,
            intact,
            &mut snapshot,
            threads,
            &mut diagnostics,
        )?;
        gate(&diagnostics)?;

        let mut body = body::Body::new(&plan, signatures, output.lines(), threads);
        rewrite::rewrite(
            snapshot,
            &plan,
            keys.file_key(),
            threads,
            &mut body,
            &mut diagnostics,
        )
        .map_err(output::failure)?;
        gate(&diagnostics)?;
        plan.warn_of_clear_text(&mut diagnostics);
        let headers = body.finish(keys).map_err(output::failure)?;
        output
            .complete(&headers.text, headers.at)
            .map_err(output::failure)?;
        Ok(Sealed {
            digest: headers.digest,
            signer: self.key.map(SigningKey::wallet),
            warnings: diagnostics,
        })
    }

    /// Reports what forbids sealing the file as it is, and tells whether all its proofs hold.
    fn check_proofs(&self, findings: &Findings, diagnostics: &mut Diagnostics) -> bool {
        if findings.seal() == Checksum::Legacy {
            let error = Diagnostic::new(
                codes::CANNOT_SEAL,
                "a seal of the Python SDK 1.2 cannot be added to",
            );
            let error = error.at(findings.totals.first.checksum.place.clone());
            diagnostics.push(
                error.with_help(
                    "open the file with `pipetab dtl open --legacy`, and seal the result",
                ),
            );
            return false;
        }
        let mut failures = diagnostics.fork();
        findings.check(&mut failures);
        let intact = !failures.has_errors();
        if !self.reseal {
            diagnostics.absorb(failures);
        } else if let Err(error) = findings.state.keys.check_limit() {
            diagnostics.push(error);
        }
        intact
    }
}

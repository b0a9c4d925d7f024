//! Deciding whether a file proves what its reader needs.

use std::io::{self, Read};
use std::num::NonZeroUsize;

use dtl::plumbing::Checksum;
use dtl::{Diagnostic, Diagnostics, Security, Web3};
use pipetab_core::message;
use pipetab_core::plumbing::{self as core, Message, Place, Spool, option, quote};

use crate::decrypt::{RowKey, unchecked_author};
use crate::proofs::{self, Findings, Purpose, TableState};
use crate::slots::Opener;
use crate::{
    Digest, Identity, Recipient, Report, Secret, Signers, Verified, VerifyError, Wallet, codes,
    readers,
};

/// Checks a file's syntax and every proof that needs no key, in one pass.
///
/// Whoever changes a file can renew those proofs, so this detects accidents, but not forgery.
///
/// # Errors
///
/// Fails only if `input` cannot be read.
pub fn validate(input: impl Read + Send) -> io::Result<Diagnostics> {
    let mut diagnostics = Diagnostics::new();
    core::check(
        &mut proofs::source(input),
        crate::all_cores(),
        &mut diagnostics,
    )?;
    Ok(diagnostics)
}

/// The digest of a file, sealed or not.
///
/// # Errors
///
/// Fails if the file is invalid, or a proof in it does not match.
pub fn digest(input: impl Read + Send) -> Result<Digest, VerifyError> {
    Ok(Verifier::new()
        .read_proofs(input, Purpose::Verify)?
        .0
        .totals
        .digest)
}

/// Verifies a sealed file. Set what the file must prove, then call [`verify`](Self::verify) or
/// [`open`](Self::open).
///
/// It refuses a file whenever it is in doubt. A signed file fails unless you trust its signer. If
/// you trust a key, the file must be signed, and if you give a secret, the file must be encrypted.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Verifier<'a> {
    trusted: Vec<Wallet>,
    secret: Option<&'a Secret>,
    identity: Option<&'a Identity>,
    readers: Option<&'a [Recipient]>,
    required: (Security, Web3),
    all_keys: bool,
    integrity_only: bool,
    legacy: bool,
    threads: Option<NonZeroUsize>,
}

/// Fails if `diagnostics` has an error.
fn gate(diagnostics: Diagnostics) -> Result<Diagnostics, VerifyError> {
    match diagnostics.has_errors() {
        true => Err(VerifyError::Rejected(diagnostics)),
        false => Ok(diagnostics),
    }
}

fn unproven(place: &Place, message: impl Into<String>, help: impl Into<Message>) -> Diagnostic {
    Diagnostic::new(codes::UNPROVEN, message)
        .at(place.clone())
        .with_help(help)
}

impl<'a> Verifier<'a> {
    /// A verifier that accepts only sealed files with no signature.
    pub fn new() -> Self {
        Self::default()
    }

    /// Trusts `wallet`. The file, and each `W2` row, must then be signed by a trusted wallet.
    pub fn trust(mut self, wallet: Wallet) -> Self {
        self.trusted.push(wallet);
        self
    }

    /// Trusts each wallet of a list. The list is never empty, so unlike a loop over
    /// [`trust`](Self::trust), this always requires a signature.
    pub fn signers(mut self, signers: &Signers) -> Self {
        self.trusted.extend(signers.wallets());
        self
    }

    /// Requires every data table to have at least these modes.
    pub fn require(mut self, security: Security, web3: Web3) -> Self {
        self.required = (security, web3);
        self
    }

    /// Requires every trusted wallet to have signed every row. All data tables must then be `W2`,
    /// and the file must have at least one row.
    pub fn all_keys(mut self, yes: bool) -> Self {
        self.all_keys = yes;
        self
    }

    /// Requires the file to be encrypted with this secret, and each row to be valid once decrypted.
    pub fn secret(mut self, secret: &'a Secret) -> Self {
        self.secret = Some(secret);
        self
    }

    /// Requires the file to be encrypted to this identity, and each row to be valid once decrypted.
    /// Anyone can encrypt to an identity, so the report has a warning unless you also trust a
    /// wallet.
    pub fn identity(mut self, identity: &'a Identity) -> Self {
        self.identity = Some(identity);
        self
    }

    /// Requires that nobody else can read the file: it is encrypted, it lists no other recipient,
    /// and it has no slot for a secret other than the one given. Only a trusted signature shows that
    /// the file's list is true.
    pub fn readers(mut self, readers: &'a [Recipient]) -> Self {
        self.readers = Some(readers);
        self
    }

    /// Accepts a signed file whoever signed it. This has no effect if you trust a wallet.
    pub fn integrity_only(mut self, yes: bool) -> Self {
        self.integrity_only = yes;
        self
    }

    /// Also accepts files sealed by `dtl-parser` 1.2, whose rows anyone can drop or reorder.
    pub fn legacy(mut self, yes: bool) -> Self {
        self.legacy = yes;
        self
    }

    /// Sets the most threads to use. The default is one for each core.
    pub fn threads(mut self, threads: NonZeroUsize) -> Self {
        self.threads = Some(threads);
        self
    }

    /// Checks a file, and gives no access to its data. The file could change before you read it
    /// again, so to use the data, call [`open`](Self::open) instead.
    ///
    /// # Errors
    ///
    /// Fails if the file is invalid, has been changed, or does not prove what was asked.
    pub fn verify(&self, input: impl Read + Send) -> Result<Report, VerifyError> {
        if self.decrypts() {
            return self.open(input).map(Verified::into_report);
        }
        let (findings, diagnostics) = self.judge(input, Purpose::Verify)?;
        Ok(self.report(findings, diagnostics))
    }

    /// Checks a file, and only then gives access to its data. The data comes from a private copy of
    /// exactly the bytes that were checked.
    ///
    /// # Errors
    ///
    /// Fails as [`verify`](Self::verify) does, and also if the file is encrypted and no secret or
    /// identity was given.
    pub fn open(&self, input: impl Read + Send) -> Result<Verified, VerifyError> {
        let mut snapshot = Spool::default();
        let (findings, mut diagnostics) = self.judge(snapshot.tee(input), Purpose::Verify)?;
        for table in &findings.state.tables {
            table.report(table.needs_hash_cell, &mut diagnostics, |row| {
                let message = format!("without its `_hash` cell, {row} would not be read as a row");
                Diagnostic::new(codes::MALFORMED_SEAL, message).with_help(
                    "DTL cannot hold it as plain text; `pipetab convert` reads it with that cell",
                )
            });
        }
        if findings.has_ciphertext() && !self.decrypts() {
            return Err(VerifyError::NeedsSecret);
        }
        let key = self.decrypt(&findings, &snapshot, &mut diagnostics)?;
        let report = self.report(findings, gate(diagnostics)?);
        Ok(Verified::new(report, snapshot, key))
    }

    fn decrypts(&self) -> bool {
        self.secret.is_some() || self.identity.is_some()
    }

    fn thread_count(&self) -> NonZeroUsize {
        self.threads.unwrap_or_else(crate::all_cores)
    }

    fn report(&self, findings: Findings, warnings: Diagnostics) -> Report {
        let mut report = Report::new(findings, warnings);
        report.trusted = !self.trusted.is_empty();
        report.decrypted = self.decrypts();
        report.by_secret = self.secret.is_some();
        report
    }

    /// Reads a file whose syntax and proofs must be sound.
    fn read_proofs(
        &self,
        input: impl Read + Send,
        purpose: Purpose,
    ) -> Result<(Findings, Diagnostics), VerifyError> {
        let mut diagnostics = crate::new_diagnostics(self.decrypts());
        let watched = self.trusted.clone();
        let Some(findings) = proofs::read(
            input,
            purpose,
            watched,
            self.thread_count(),
            &mut diagnostics,
        )?
        else {
            return Err(VerifyError::Rejected(diagnostics));
        };
        findings.check(&mut diagnostics);
        Ok((findings, gate(diagnostics)?))
    }

    /// Makes every check that needs no secret.
    pub(crate) fn judge(
        &self,
        input: impl Read + Send,
        purpose: Purpose,
    ) -> Result<(Findings, Diagnostics), VerifyError> {
        let (findings, mut diagnostics) = self.read_proofs(input, purpose)?;
        match self
            .judge_seal(&findings)
            .and_then(|()| self.judge_signer(&findings))
        {
            Err(error) => diagnostics.push(error),
            Ok(()) if findings.seal() == Checksum::Legacy => {}
            Ok(()) => {
                for table in &findings.state.tables {
                    self.judge_rows(table, &mut diagnostics);
                }
            }
        }
        if !diagnostics.has_errors() {
            self.judge_modes(&findings, &mut diagnostics);
            if let Some(allowed) = self.readers {
                readers::check(&findings, allowed, self.secret.as_slice(), &mut diagnostics)?;
            }
        }
        let mut diagnostics = gate(diagnostics)?;
        if self.identity.is_some() && self.secret.is_none() && self.trusted.is_empty() {
            diagnostics.push(unchecked_author("key"));
        }
        Ok((findings, diagnostics))
    }

    fn judge_modes(&self, findings: &Findings, diagnostics: &mut Diagnostics) {
        let (first, tables) = (&findings.totals.first, &findings.state.tables);
        let of_tables = tables.iter().map(|table| {
            let name = format!("table {}", quote(table.name()));
            (name, &table.header.modes, &table.header.place)
        });
        let of_file = (
            "the file".to_owned(),
            first.header.modes(),
            &first.checksum.place,
        );
        let (security, web3) = self.required;
        for (name, modes, place) in of_tables.chain(tables.is_empty().then_some(of_file)) {
            // Whatever it declares, a legacy file has no signature that can be checked.
            let signed = match findings.seal() {
                Checksum::Legacy => Web3::None,
                _ => modes.web3(),
            };
            if modes.security() < security || signed < web3 {
                let has = format!("{},{signed}", modes.security());
                let message = format!("{name} is {has}, but {security},{web3} is required");
                diagnostics.push(unproven(place, message, "it was sealed with weaker modes"));
            }
        }
    }

    fn judge_seal(&self, findings: &Findings) -> Result<(), Diagnostic> {
        let place = &findings.totals.first.checksum.place;
        let (message, help) = match findings.seal() {
            Checksum::Placeholder => (
                "the file is not sealed: its checksum is a placeholder",
                "whatever modes it declares, nothing protects it".into(),
            ),
            Checksum::Legacy if !self.legacy => (
                "the file is in the form of `dtl-parser` 1.2, which cannot prove its rows complete or in order",
                message!["if you expect such a file, accept it with ", option("legacy")],
            ),
            _ if self.decrypts() && !findings.has_ciphertext() => (
                "a secret was given, but nothing in the file is encrypted",
                "anyone could have written this file; if you expect one in the clear, give no secret".into(),
            ),
            // With no mac, only a row can show that the secret is the file's.
            Checksum::Legacy
                if self.secret.is_some()
                    && !findings
                        .state
                        .tables
                        .iter()
                        .any(|table| table.header.encrypted && table.rows > 0) =>
            {
                (
                    "a secret was given, but no row is encrypted",
                    "anyone could have written this file".into(),
                )
            }
            _ if self.all_keys && self.trusted.is_empty() => (
                "all keys must have signed, but none was given",
                message!["name each with ", option("key")],
            ),
            _ if self.all_keys && findings.state.tables.iter().all(|table| table.rows == 0) => (
                "all keys must have signed each row, but the file has no rows",
                "only whoever sealed it last vouches for that".into(),
            ),
            _ => return Ok(()),
        };
        Err(unproven(place, message, help))
    }

    fn judge_signer(&self, findings: &Findings) -> Result<(), Diagnostic> {
        let place = &findings.totals.second.wallet.place;
        let wants_signer = !self.trusted.is_empty();
        if findings.seal() == Checksum::Legacy && findings.declares_signature() {
            let message = "`dtl-parser` 1.2 cuts a signature to half its length, so this one cannot be checked";
            let help = message![
                "with ",
                option("integrity_only"),
                " and no key, the rest is checked"
            ];
            let place = &findings.totals.second.signature.place;
            return if wants_signer || !self.integrity_only {
                Err(unproven(place, message, help))
            } else {
                Ok(())
            };
        }
        let untrusted = |message: String, help: Message| {
            Err(Diagnostic::new(codes::UNTRUSTED_SIGNER, message)
                .at(place.clone())
                .with_help(help))
        };
        match findings
            .signer()
            .filter(|_| findings.seal() == Checksum::Full)
        {
            Some(signer) if self.trusted.contains(&signer) => Ok(()),
            Some(signer) if wants_signer => untrusted(
                format!("the file is signed by {signer}, which is not a key that you gave"),
                "anyone can sign a file; do not take the key to trust from the file itself".into(),
            ),
            Some(signer) if !self.integrity_only => untrusted(
                format!(
                    "the file is signed by {signer}, but no key was given to check that against"
                ),
                message![
                    "give the signer's public key with ",
                    option("key"),
                    ", or check the rest with ",
                    option("integrity_only")
                ],
            ),
            None if wants_signer => Err(unproven(
                place,
                "a key was given, but the file is not signed",
                "anyone could have written this file",
            )),
            _ => Ok(()),
        }
    }

    fn judge_rows(&self, table: &TableState, diagnostics: &mut Diagnostics) {
        if table.header.modes.web3() != Web3::RowSigned {
            if self.all_keys {
                let message = format!(
                    "all keys must have signed each row, but table {} is not W2",
                    quote(table.name())
                );
                diagnostics.push(unproven(
                    &table.header.place,
                    message,
                    "a file signature has only one signer",
                ));
            }
            return;
        }
        let help = "sign them with `pipetab dtl seal --mode W2`";
        table.report(table.outside(&table.signed), diagnostics, |rows| {
            Diagnostic::new(
                codes::MISSING_PROOF,
                format!("there is no signature for {rows}"),
            )
            .with_help(help)
        });
        let mut demand = |who: &str, by: &[fixedbitset::FixedBitSet]| {
            let lacking = table
                .signed
                .ones()
                .filter(|&row| !by.iter().any(|rows| rows.contains(row)));
            table.report(lacking.map(|row| row as u64), diagnostics, |rows| {
                Diagnostic::new(
                    codes::UNTRUSTED_SIGNER,
                    format!("there is no signature by {who} for {rows}"),
                )
                .with_help("others signed there; if you trust them, give their keys too")
            });
        };
        if self.all_keys {
            // Name each key by its number, not its wallet: 64 hex digits that were read as a wallet
            // may really be a private key.
            for (number, rows) in (1..).zip(table.signed_by.chunks(1)) {
                demand(&format!("key {number} of those given"), rows);
            }
        } else if !self.trusted.is_empty() {
            demand("a trusted key", &table.signed_by);
        }
    }

    /// Makes the checks that need the secret or the identity. If either was given, it returns a key
    /// or reports an error.
    fn decrypt(
        &self,
        findings: &Findings,
        snapshot: &Spool,
        diagnostics: &mut Diagnostics,
    ) -> io::Result<Option<RowKey>> {
        let secret = self.secret.map(Opener::Secret);
        let mut key = None;
        for opener in secret
            .into_iter()
            .chain(self.identity.map(Opener::Identity))
        {
            match RowKey::unlock(findings, opener)? {
                Ok(unlocked) => {
                    key = Some(unlocked.check(
                        findings,
                        snapshot,
                        self.thread_count(),
                        diagnostics,
                    )?)
                }
                Err(error) => diagnostics.push(error),
            }
            if diagnostics.has_errors() {
                break;
            }
        }
        Ok(key)
    }
}

//! Sealing: read the file as it is, make a [`plan`], and then write its new [`body`] and headers.

mod body;
mod draft;
mod exposure;
mod guards;
mod merge;
mod output;
mod plan;
mod rekey;
mod revision;
mod rewrite;
mod secrets;
mod sources;
mod unsaved;

use std::fs::File;
use std::io::{Read, Write};
use std::num::NonZeroUsize;
use std::ops::RangeInclusive;

use dtl::{Diagnostics, Security, Web3};
use pipetab_core::plumbing::Spool;

use crate::proofs::{self, Findings, Purpose};
use crate::{Anchor, Digest, Identity, Recipient, SealError, Secret, Signers, SigningKey, Wallet};
pub use merge::{Merging, Protection};
use output::SealOutput;
use plan::{SealPlan, Task};
pub use rekey::Rekey;
pub use revision::Revision;
use secrets::Keys;

/// Seals a file: hashes, encrypts and signs it. Set the options, then call [`seal`](Self::seal).
///
/// Sealing a sealed file adds to it: no mode is lowered, nothing is encrypted twice, and row
/// signatures stay. If you call neither [`security`](Self::security) nor [`web3`](Self::web3), the
/// modes that the file declares apply.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Sealer<'a> {
    modes: Option<(Security, Web3)>,
    key: Option<&'a SigningKey>,
    secrets: Vec<&'a Secret>,
    identity: Option<&'a Identity>,
    recipients: Vec<Recipient>,
    required: (Security, Web3),
    tables: Vec<String>,
    rows: Vec<RangeInclusive<u64>>,
    chain_id: Option<String>,
    trusted: Vec<Wallet>,
    readers: Option<&'a [Recipient]>,
    base: Option<Digest>,
    reseal: bool,
    allow_plaintext: bool,
    threads: Option<NonZeroUsize>,
}

/// What sealing did.
#[derive(Debug, Clone, PartialEq, Eq)]
#[must_use = "its warnings say what was left readable, overridden or dropped"]
pub struct Sealed {
    digest: Digest,
    signer: Option<Wallet>,
    recipients: Vec<String>,
    secret_slots: Vec<String>,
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

    /// The recipients that it is encrypted to.
    pub fn recipients(&self) -> &[String] {
        &self.recipients
    }

    /// The kind of each key slot that is for a secret: `key`, or `argon2id` for a passphrase.
    pub fn secret_slots(&self) -> &[String] {
        &self.secret_slots
    }

    /// The warnings of sealing, such as what the reader assumed, what is left readable, and which
    /// signatures were dropped or are missing.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// Adds the warnings of a check that pipetab's library makes before it writes the file.
    #[doc(hidden)]
    pub fn add_warnings(&mut self, more: Diagnostics) {
        self.warnings.absorb(more);
    }
}

/// Fails if `diagnostics` has an error.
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

    /// Sets the `S` mode, which hashes rows, or encrypts and hashes them.
    pub fn security(mut self, security: Security) -> Self {
        self.modes.get_or_insert_default().0 = security;
        self
    }

    /// Sets the `W` mode, which signs the file, or each row and the file.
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

    /// Sets an identity that opens the file, if it is encrypted already.
    pub fn identity(mut self, identity: &'a Identity) -> Self {
        self.identity = Some(identity);
        self
    }

    /// Adds a recipient whose identity opens the result. If the file already lists other
    /// recipients, you must either trust its signer or add those recipients as well.
    pub fn recipient(mut self, recipient: Recipient) -> Self {
        self.recipients.push(recipient);
        self
    }

    /// Applies the modes only to this table. Call it once for each table that you want. By default
    /// the modes apply to all tables.
    pub fn table(mut self, name: impl Into<String>) -> Self {
        self.tables.push(name.into());
        self
    }

    /// Signs only these rows, counting from 1. Call it once for each range that you want. By
    /// default all rows are signed.
    pub fn rows(mut self, rows: RangeInclusive<u64>) -> Self {
        self.rows.push(rows);
        self
    }

    /// Sets the chain id of the second header. The default is the file's, or `0`.
    pub fn chain_id(mut self, id: impl Into<String>) -> Self {
        self.chain_id = Some(id.into());
        self
    }

    /// Trusts `wallet`. The input must then be signed by a trusted wallet or by the sealer's own
    /// key. Sealing never replaces the file signature of anyone else.
    pub fn trust(mut self, wallet: Wallet) -> Self {
        self.trusted.push(wallet);
        self
    }

    /// Trusts each wallet of a list.
    pub fn signers(mut self, signers: &Signers) -> Self {
        self.trusted.extend(signers.wallets());
        self
    }

    /// Requires every data table to have at least these modes. This applies when a file is revised,
    /// appended to or rekeyed.
    pub fn require(mut self, security: Security, web3: Web3) -> Self {
        self.required = (security, web3);
        self
    }

    /// Requires that nobody else can read a file that is revised or appended to, or the result of
    /// rekeying; see [`Verifier::readers`](crate::Verifier::readers).
    pub fn readers(mut self, readers: &'a [Recipient]) -> Self {
        self.readers = Some(readers);
        self
    }

    /// Requires a file that is revised, appended to or rekeyed to have this digest, so that a text
    /// which was made from that version cannot undo a later change.
    pub fn base(mut self, digest: Digest) -> Self {
        self.base = Some(digest);
        self
    }

    /// Lets an [edit](Revision::edit) put the text of an encrypted row in the clear.
    pub fn allow_plaintext(mut self, yes: bool) -> Self {
        self.allow_plaintext = yes;
        self
    }

    /// Replaces proofs that fail instead of refusing, with a warning for each, and drops the row
    /// signatures that no longer hold. You then vouch for the file as it is now.
    ///
    /// A file that is revised, appended to or rekeyed must still verify. For those operations, this
    /// option allows the change to invalidate the row signatures of others.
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
        self.run(Task::Seal, input, SealOutput::spooled(&mut output))
    }

    /// Like [`seal`](Self::seal), but writes straight to `file`, without a working copy of the
    /// result. `file` must be empty, and must be discarded after an error.
    #[doc(hidden)]
    pub fn seal_into(&self, input: impl Read + Send, file: &File) -> Result<Sealed, SealError> {
        self.run(Task::Seal, input, SealOutput::Direct(file))
    }

    /// Adds `anchor` to `CHAIN` for the file's digest, and renews the checksum and the file
    /// signature. It never adds a first signature. Modes, tables and rows that were set do not
    /// apply.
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
        let renewal = Self {
            modes: Some(Default::default()),
            tables: Vec::new(),
            rows: Vec::new(),
            ..self.clone()
        };
        renewal.run(
            Task::Anchor(anchor),
            input,
            SealOutput::spooled(&mut output),
        )
    }

    fn thread_count(&self) -> NonZeroUsize {
        self.threads.unwrap_or_else(crate::all_cores)
    }

    fn wallet(&self) -> Option<Wallet> {
        self.key.map(SigningKey::wallet)
    }

    /// Whether it was given a way to open an encrypted file.
    fn can_open(&self) -> bool {
        !self.secrets.is_empty() || self.identity.is_some()
    }

    fn has_secrets(&self) -> bool {
        self.can_open() || !self.recipients.is_empty()
    }

    /// Reads a file that must be valid DTL. Its proofs are gathered, but failures are not reported.
    fn read(
        &self,
        input: impl Read + Send,
        diagnostics: &mut Diagnostics,
    ) -> Result<Findings, SealError> {
        self.read_for(Purpose::Revise, input, diagnostics)
    }

    fn read_for(
        &self,
        purpose: Purpose,
        input: impl Read + Send,
        diagnostics: &mut Diagnostics,
    ) -> Result<Findings, SealError> {
        let (watched, threads) = (Vec::from_iter(self.wallet()), self.thread_count());
        let findings = proofs::read(input, purpose, watched, threads, diagnostics)?;
        // What is about to be encrypted is secret, even before the secret has been given.
        let mut tables = findings.iter().flat_map(|it| &it.state.tables);
        if tables.any(|table| table.header.modes.security() == Security::Encrypted) {
            crate::conceal(diagnostics);
        }
        gate(diagnostics)?;
        findings.ok_or_else(|| SealError::Refused(diagnostics.clone()))
    }

    fn run(
        &self,
        task: Task<'_>,
        input: impl Read + Send,
        output: SealOutput<'_>,
    ) -> Result<Sealed, SealError> {
        if self.required != Default::default() {
            let problem = "sealing checks no required modes; verify the file for that";
            return Err(SealError::Request(problem.to_owned()));
        }
        if self.readers.is_some() || self.base.is_some() {
            let problem = "sealing checks neither the readers nor a base; verify the file for that";
            return Err(SealError::Request(problem.to_owned()));
        }
        let encrypts = matches!(self.modes, Some((Security::Encrypted, _)));
        let mut diagnostics = crate::new_diagnostics(encrypts || self.has_secrets());
        let mut snapshot = Spool::default();
        let mut findings = self.read_for(Purpose::Seal, snapshot.tee(input), &mut diagnostics)?;
        let mut overrides = diagnostics.fork();
        let standing = guards::check(self, &findings, &mut overrides, &mut diagnostics);
        gate(&diagnostics)?;
        let signatures = findings.state.signatures.take().unwrap_or_default();
        let plan = SealPlan::new(self, &findings, task, &mut diagnostics)?;
        gate(&diagnostics)?;
        let keys = secrets::prepare(self, &plan, standing, &snapshot, &mut diagnostics)?;
        gate(&diagnostics)?;
        diagnostics.absorb(overrides);
        self.write(&plan, snapshot, signatures, keys, output, diagnostics)
    }

    /// Carries out a plan for the file in `snapshot`. `signatures` holds that file's valid row
    /// signatures.
    fn write(
        &self,
        plan: &SealPlan<'_>,
        snapshot: Spool,
        signatures: Spool,
        keys: Keys,
        mut output: SealOutput<'_>,
        mut diagnostics: Diagnostics,
    ) -> Result<Sealed, SealError> {
        let threads = self.thread_count();
        let mut body = body::Body::new(plan, signatures, output.lines(), threads);
        rewrite::rewrite(
            snapshot,
            plan,
            keys.file_key(),
            threads,
            &mut body,
            &mut diagnostics,
        )
        .map_err(output::failure)?;
        gate(&diagnostics)?;
        plan.warn_of_clear_text(&mut diagnostics);
        let table = keys.table();
        let headers = body.finish(keys).map_err(output::failure)?;
        output
            .complete(&headers.text, headers.at)
            .map_err(output::failure)?;
        Ok(Sealed {
            digest: headers.digest,
            signer: self.wallet(),
            recipients: table.recipients().map(str::to_owned).collect(),
            secret_slots: table.secret_slots(),
            warnings: diagnostics,
        })
    }
}

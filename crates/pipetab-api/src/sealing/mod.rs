//! Sealed files and tokens. This file seals a file, and changes one that is sealed.

pub(crate) mod append;
pub(crate) mod tokens;
pub(crate) mod verify;

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use dtl_security::{Anchor, Rekey, Revision, SealError, Sealed, Sealer};
use pipetab_core::plumbing::{Spool, option};
use pipetab_core::{Diagnostics, message};

use crate::constraints::{Contract, Text};
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Format, NativeFormat};
use crate::input::Input;
use crate::job;
use crate::options::Options;

/// Hashes, encrypts or signs a DTL file, as [`Options::mode`] says. If the file is already sealed,
/// the new seal adds to the old one. The whole input is checked before anything is written to
/// `out`.
///
/// ```
/// use pipetab::dtl_security::Secret;
/// use pipetab::{Input, Options};
///
/// let plain = "@dtlv1.0^dtFN^pPay^c0^s0^w0^none\n@sec^none^0x0^none^0\nPAY|id:i|1|S0|W0|C0\n7\n";
/// let (mut options, mut sealed) = (Options::default(), Vec::new());
/// options.mode = Some("S2".parse()?);
/// options.secret = vec![Secret::generate()?.into()];
/// let outcome = pipetab::seal(Input::bytes(plain), &mut sealed, &options)?;
/// assert_eq!(pipetab::verify(Input::bytes(sealed), &options)?.digest(), outcome.digest());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails with [`ErrorKind::Refused`] if the file is invalid, a hash or signature in it does not
/// match, its signer is not trusted, or sealing would lose something. It also fails if a key or a
/// secret is missing, or is given but would not be used.
pub fn seal(input: Input, mut out: impl Write, options: &Options) -> Result<Sealed> {
    seal_by(input, options, |sealer, bytes| sealer.seal(bytes, &mut out))
}

/// Like [`seal`], but faster, since it writes straight to `file` without a working copy. `file`
/// must be empty.
///
/// # Errors
///
/// Fails as [`seal`] does. Discard `file` after an error.
pub fn seal_to_file(input: Input, file: &File, options: &Options) -> Result<Sealed> {
    seal_by(input, options, |sealer, bytes| {
        sealer.seal_into(bytes, file)
    })
}

fn seal_by(
    input: Input,
    options: &Options,
    mut attempt: impl FnMut(&Sealer<'_>, &mut (dyn Read + Send)) -> Result<Sealed, SealError>,
) -> Result<Sealed> {
    let mut sealer = sealer(options)?;
    if let Some(modes) = options.mode {
        sealer = sealer.security(modes.security).web3(modes.web3);
    }
    for table in options.table.iter().chain(&options.tables) {
        sealer = sealer.table(table);
    }
    for rows in &options.rows {
        sealer = sealer.rows(rows.clone());
    }
    if let Some(id) = &options.chain_id {
        sealer = sealer.chain_id(id);
    }
    for recipient in &options.recipient {
        sealer = sealer.recipient(recipient.clone());
    }
    let (name, mut bytes) = (input.name.clone(), input.open_as(Format::Dtl)?);
    let outcome = match options
        .spare_secret
        .as_ref()
        .filter(|_| !options.decrypts())
    {
        None => attempt(&sealer, &mut bytes),
        // A pipe can be read only once, so both attempts read a copy.
        Some(spare) => {
            let copy = Spool::copy_of(bytes).map_err(|error| Error::read(&name, error))?;
            match attempt(&sealer, &mut copy.read_all()) {
                Err(SealError::NeedsSecret) => attempt(&sealer.secret(spare), &mut copy.read_all()),
                outcome => outcome,
            }
        }
    };
    outcome.map_err(|error| failed(error, &name, "was not sealed"))
}

/// Records the blockchain transaction that published the file's digest in its `CHAIN` table. The
/// checksum and any file signature are renewed, but an unsigned file stays unsigned.
///
/// # Errors
///
/// Fails as [`seal`] does.
pub fn anchor(input: Input, anchor: &Anchor, out: impl Write, options: &Options) -> Result<Sealed> {
    let (name, sealer) = (input.name.clone(), sealer(options)?);
    let outcome = sealer.anchor(anchor, input.open_as(Format::Dtl)?, out);
    outcome.map_err(|error| failed(error, &name, "was not sealed"))
}

/// Verifies a sealed file, and returns an [`Editing`] with which to read and replace its text.
///
/// If [`Options::signing_key`] is set, the file must be signed by that key, or by one in
/// [`Options::trust`] or [`Options::signers`]. The edited file keeps its encryption key, all its
/// secrets and recipients, and each table's modes.
///
/// ```
/// # use pipetab::{Input, Options, dtl_security::Secret};
/// # let plain = "@dtlv1.0^dtFN^pPay^c0^s2^w0^none\n@sec^none^0x0^none^0\nPAY|id:i|1|S0|W0|C0\n7\n";
/// # let (mut options, mut sealed) = (Options::default(), Vec::new());
/// # options.secret = vec![Secret::generate()?.into()];
/// # let _ = pipetab::seal(Input::bytes(plain), &mut sealed, &options)?;
/// let editing = pipetab::edit(Input::bytes(sealed), &options)?;
/// let (mut text, mut changed) = (Vec::new(), Vec::new());
/// editing.write_plain(&mut text)?;
/// text.extend(b"8\n");
/// assert!(editing.save(Input::bytes(text), &mut changed)?.is_some());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// Fails as [`open_sealed`](crate::open_sealed) does, and also if the file is signed and there is
/// no key to sign it again.
pub fn edit(input: Input, options: &Options) -> Result<Editing<'_>> {
    let (name, sealer) = (input.name.clone(), sealer(options)?);
    let revision = sealer.revise(input.open_as(Format::Dtl)?);
    let revision = revision.map_err(|error| failed(error, &name, "was not changed"))?;
    Ok(Editing {
        name,
        revision,
        options,
    })
}

/// A sealed file that has been verified and can now be changed; see [`edit`].
#[derive(Debug)]
pub struct Editing<'a> {
    name: PathBuf,
    revision: Revision<'a>,
    options: &'a Options,
}

impl Editing<'_> {
    /// The warnings from verifying the file, such as that nothing proves who wrote it.
    pub fn warnings(&self) -> &Diagnostics {
        self.revision.warnings()
    }

    /// Writes the file as plain DTL.
    ///
    /// # Errors
    ///
    /// Fails if writing to `out` fails.
    pub fn write_plain(&self, out: impl Write) -> Result<()> {
        verify::copy(self.revision.plain(), out, &self.name)
    }

    /// Writes the file as it was verified, for when [`save`](Self::save) finds no change.
    ///
    /// # Errors
    ///
    /// Fails if writing to `out` fails.
    pub fn write_sealed(&self, out: impl Write) -> Result<()> {
        verify::copy(self.revision.sealed(), out, &self.name)
    }

    /// Makes [`save`](Self::save) refuse a text with wrong row counts, as one that was cut short
    /// has.
    #[must_use]
    pub fn exact_counts(mut self, yes: bool) -> Self {
        self.revision = self.revision.exact_counts(yes);
        self
    }

    /// Writes a text that could not be saved, so that only those who can read the file can read it.
    #[doc(hidden)]
    pub fn seal_unsaved(&self, text: &[u8], out: impl Write) -> Result<()> {
        let sealed = self.revision.seal_unsaved(text, out);
        sealed.map_err(|error| failed(error, &self.name, "has a text that cannot be kept"))
    }

    /// Returns such a text, and whether the file is known to have changed since.
    #[doc(hidden)]
    pub fn open_unsaved(&self, input: Input) -> Result<(Vec<u8>, bool)> {
        let name = input.name.clone();
        let opened = self.revision.open_unsaved(input.open()?);
        opened.map_err(|error| failed(error, &name, "cannot be resumed"))
    }

    /// Seals the plain DTL in `text` as the file's new content, updates its row counts, and writes
    /// it to `out`. If nothing has changed, it writes nothing and returns `None`. Any diagnostics
    /// refer to `text`.
    ///
    /// # Errors
    ///
    /// Fails with [`ErrorKind::Refused`] if `text` has a mistake or breaks a constraint of
    /// [`Options::config`], or if it would invalidate other
    /// people's row signatures and [`Options::reseal`] is not set, or put an encrypted row in the
    /// clear and [`Options::allow_plaintext`] is not. Nothing is written to `out` in that case, and
    /// you can try again with another text.
    pub fn save(&self, text: Input, out: impl Write) -> Result<Option<Sealed>> {
        let name = text.name.clone();
        let Some(contract) = Contract::for_changing(&self.name, self.options)? else {
            return self.seal(text.open_as(Format::Dtl)?, &name, out);
        };
        // One copy is both sealed and checked, so the two cannot differ.
        let bytes = Input::reader(text.open_as(Format::Dtl)?).into_seekable(Format::Dtl);
        let bytes = bytes.map_err(|error| Error::read(&name, error))?;
        let mut result = Spool::default();
        let Some(mut sealed) = self.seal(bytes.reader(), &name, &mut result)? else {
            return Ok(None);
        };
        let text = Text::stored(NativeFormat::Dtl, bytes, &name);
        sealed.add_warnings(contract.check_change(&self.name, text)?);
        verify::copy(result.into_reader(), out, &self.name)?;
        Ok(Some(sealed))
    }

    fn seal(&self, text: impl Read + Send, name: &Path, out: impl Write) -> Result<Option<Sealed>> {
        self.revision.edit(text, out).map_err(|error| {
            failed(
                error,
                name,
                &format!("was not sealed, so {} is unchanged", self.name.display()),
            )
        })
    }
}

/// Verifies a file as [`edit`] does, and encrypts it again with a new key.
///
/// Each [`Options::secret`] opens the result. If the file's signature is trusted, its recipients
/// are kept, plus [`Options::add_recipient`] and minus [`Options::remove_recipient`]. Otherwise you
/// must list them all in [`Options::recipient`].
///
/// # Errors
///
/// Fails as [`edit`] does. It also fails with [`ErrorKind::Usage`] if a secret that was not given
/// would stop opening the file, unless [`Options::drop_other_secrets`] is set.
pub fn rekey(input: Input, out: impl Write, options: &Options) -> Result<Sealed> {
    let mut sealer = sealer(options)?;
    for recipient in &options.recipient {
        sealer = sealer.recipient(recipient.clone());
    }
    let mut change = Rekey::new().drop_other_secrets(options.drop_other_secrets);
    for recipient in &options.add_recipient {
        change = change.add_recipient(recipient.clone());
    }
    for recipient in &options.remove_recipient {
        change = change.remove_recipient(recipient.clone());
    }
    let name = input.name.clone();
    let outcome = sealer.rekey(&change, input.open_as(Format::Dtl)?, out);
    outcome.map_err(|error| failed(error, &name, "was not changed"))
}

/// Builds a sealer from the options that all functions in this module share.
pub(crate) fn sealer(options: &Options) -> Result<Sealer<'_>> {
    if !options.key.is_empty() || options.all_keys {
        return Err(Error::usage(
            "sealing checks neither `key` nor `all_keys`",
            message!["name the signers whom you trust with ", option("trust")],
        ));
    }
    let required = options.require.unwrap_or_default();
    let mut sealer = Sealer::new()
        .require(required.security, required.web3)
        .reseal(options.reseal)
        .allow_plaintext(options.allow_plaintext)
        .threads(options.thread_count());
    for &wallet in &options.trust {
        sealer = sealer.trust(wallet);
    }
    if let Some(signers) = &options.signers {
        sealer = sealer.signers(signers);
    }
    if let Some(key) = &options.signing_key {
        sealer = sealer.key(key);
    }
    if let Some(identity) = &options.identity {
        sealer = sealer.identity(identity);
    }
    if let Some(readers) = &options.readers {
        sealer = sealer.readers(readers);
    }
    if let Some(digest) = options.base {
        sealer = sealer.base(digest);
    }
    for secret in &options.secret {
        sealer = sealer.secret(secret);
    }
    Ok(sealer)
}

/// Converts an error from sealing the input `name`. For a refusal, the message is the name followed
/// by `verdict`.
pub(crate) fn failed(error: SealError, name: &Path, verdict: &str) -> Error {
    let problem = error.to_string();
    match error {
        SealError::Read(error) => Error::read(name, error),
        SealError::Write(error) => Error::output(error),
        SealError::Refused(found) => {
            Error::judging(ErrorKind::Refused, name, verdict).with_diagnostics(name, found)
        }
        SealError::Unverified(found) => {
            let mut error = Error::judging(ErrorKind::Unverified, name, "is rejected");
            if found
                .iter()
                .any(|it| it.code() == dtl_security::plumbing::UNTRUSTED_SIGNER)
            {
                error = error.advising(message![
                    "name the other signers whom you trust with ",
                    option("trust"),
                    " or ",
                    option("signers")
                ]);
            }
            error.with_diagnostics(name, found)
        }
        SealError::NeedsKey => Error::usage(
            "there is no private key to sign with",
            message![
                "name one with ",
                option("signing_key").with_placeholder("FILE"),
                "; `pipetab dtl keygen` makes one"
            ],
        ),
        SealError::NeedsSecret => job::needs_secret(problem),
        SealError::WouldLockOut(_) => Error::usage(
            problem,
            message![
                "give each secret that is to stay, or shut the others out with ",
                option("drop_other_secrets")
            ],
        ),
        _ => Error::new(ErrorKind::Usage, problem),
    }
}

//! Sealing a file, and changing one that is sealed.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use dtl_security::{Anchor, Rekey, Revision, SealError, Sealed, Sealer};
use pipetab_core::plumbing::{Spool, option};
use pipetab_core::{Diagnostics, message};

use crate::error::{Error, ErrorKind, Result};
use crate::format::Format;
use crate::input::Input;
use crate::options::Options;
use crate::{job, sealed};

/// Hashes, encrypts or signs a DTL file, as [`Options::mode`] says. Sealing a sealed file adds to
/// it. All of the input is read and checked before `out` is touched.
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
/// [`ErrorKind::Refused`] if the file is invalid, a proof in it fails, its signer is not trusted, or
/// sealing would lose something. A key or a secret that is missing, or would not be used, is an
/// error too.
pub fn seal(input: Input, mut out: impl Write, options: &Options) -> Result<Sealed> {
    seal_by(input, options, |sealer, bytes| sealer.seal(bytes, &mut out))
}

/// As [`seal`], but faster, since it keeps no working copy of the result.
///
/// # Errors
///
/// As for [`seal`]. `file` has to be empty, and is of no use after an error.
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
    sealer = options
        .table
        .iter()
        .chain(&options.tables)
        .fold(sealer, Sealer::table);
    sealer = options.rows.iter().cloned().fold(sealer, Sealer::rows);
    sealer = options.chain_id.iter().fold(sealer, Sealer::chain_id);
    sealer = options
        .recipient
        .iter()
        .cloned()
        .fold(sealer, Sealer::recipient);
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

/// Records in `CHAIN` the transaction that published the file's digest, and renews its checksum and
/// file signature. It never adds a first signature.
///
/// # Errors
///
/// As for [`seal`].
pub fn anchor(input: Input, anchor: &Anchor, out: impl Write, options: &Options) -> Result<Sealed> {
    let (name, sealer) = (input.name.clone(), sealer(options)?);
    let outcome = sealer.anchor(anchor, input.open_as(Format::Dtl)?, out);
    outcome.map_err(|error| failed(error, &name, "was not sealed"))
}

/// Verifies a sealed file, so that its text can be changed.
///
/// If there is an [`Options::signing_key`], the file has to be signed by that key, one of
/// [`Options::trust`] or one of [`Options::signers`]. The change keeps the file key, every key slot
/// and each table's modes.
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
/// As for [`open_sealed`](crate::open_sealed), and if a signed file is given no key to sign with.
pub fn edit(input: Input, options: &Options) -> Result<Editing<'_>> {
    let (name, sealer) = (input.name.clone(), sealer(options)?);
    let revision = sealer.revise(input.open_as(Format::Dtl)?);
    let revision = revision.map_err(|error| failed(error, &name, "was not changed"))?;
    Ok(Editing { name, revision })
}

/// A verified file that waits for its new text; see [`edit`].
#[derive(Debug)]
pub struct Editing<'a> {
    name: PathBuf,
    revision: Revision<'a>,
}

impl Editing<'_> {
    /// What verifying the file found, such as that nothing shows who wrote it.
    pub fn warnings(&self) -> &Diagnostics {
        self.revision.warnings()
    }

    /// Writes the file as plain DTL.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write_plain(&self, out: impl Write) -> Result<()> {
        sealed::copy(self.revision.plain(), out, &self.name)
    }

    /// Writes the sealed file that has the plain DTL of `text`, with its row counts renewed. If
    /// nothing has changed, it writes nothing and gives `None`. Its diagnostics are about `text`.
    ///
    /// # Errors
    ///
    /// [`ErrorKind::Refused`] if `text` has a mistake, or would void the row signatures of others
    /// without [`Options::reseal`]. `out` is then untouched, and another text can be tried.
    pub fn save(&self, text: Input, out: impl Write) -> Result<Option<Sealed>> {
        let name = text.name.clone();
        let outcome = self.revision.edit(text.open_as(Format::Dtl)?, out);
        outcome.map_err(|error| {
            failed(
                error,
                &name,
                &format!("was not sealed, so {} is unchanged", self.name.display()),
            )
        })
    }
}

/// Verifies a file as [`edit`] does, and encrypts it again under a new file key.
///
/// Each [`Options::secret`] gets a slot. The file's recipients stay if its signature is trusted,
/// with [`Options::add_recipient`] and without [`Options::remove_recipient`]. Otherwise
/// [`Options::recipient`] has to name them.
///
/// # Errors
///
/// As for [`edit`], and [`ErrorKind::Usage`] if the slot of another secret would be lost without
/// [`Options::drop_other_secrets`].
pub fn rekey(input: Input, out: impl Write, options: &Options) -> Result<Sealed> {
    let sealer = options
        .recipient
        .iter()
        .cloned()
        .fold(sealer(options)?, Sealer::recipient);
    let change = Rekey::new().drop_other_secrets(options.drop_other_secrets);
    let change = options
        .add_recipient
        .iter()
        .cloned()
        .fold(change, Rekey::add_recipient);
    let change = options
        .remove_recipient
        .iter()
        .cloned()
        .fold(change, Rekey::remove_recipient);
    let name = input.name.clone();
    let outcome = sealer.rekey(&change, input.open_as(Format::Dtl)?, out);
    outcome.map_err(|error| failed(error, &name, "was not changed"))
}

/// A sealer with the keys and demands that every function here takes.
pub(crate) fn sealer(options: &Options) -> Result<Sealer<'_>> {
    if !options.key.is_empty() || options.all_keys {
        return Err(Error::usage(
            "sealing checks neither `key` nor `all_keys`",
            message!["name the signers whom you trust with ", option("trust")],
        ));
    }
    let required = options.require.unwrap_or_default();
    let sealer = Sealer::new()
        .require(required.security, required.web3)
        .reseal(options.reseal)
        .threads(options.thread_count());
    let sealer = options.trust.iter().copied().fold(sealer, Sealer::trust);
    let sealer = options.signers.iter().fold(sealer, Sealer::signers);
    let sealer = options
        .signing_key
        .iter()
        .fold(sealer, |it, key| it.key(key));
    let sealer = options
        .identity
        .iter()
        .fold(sealer, |it, identity| it.identity(identity));
    Ok(options
        .secret
        .iter()
        .fold(sealer, |it, secret| it.secret(secret)))
}

/// The error for the input `name`. If that is refused, `verdict` follows its name.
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

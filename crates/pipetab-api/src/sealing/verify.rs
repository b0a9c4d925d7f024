//! Verifying a sealed input before any of it is used.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::Path;

use dtl::plumbing::{Checksum, Companion, Dtl, scanner};
use dtl_security::{Digest, Report, Verified, Verifier, VerifyError};
use pipetab_core::plumbing::{Event, Part, Source, Stage, Staged, option};
use pipetab_core::{Diagnostic, Diagnostics, message};

use crate::codes;
use crate::error::{Error, ErrorKind, Result};
use crate::format::{Format, NativeFormat};
use crate::input::{Bytes, Input};
use crate::job::{self, Job};
use crate::options::Options;

/// Verifies a sealed DTL file, and reports what it proves. The file is checked against
/// [`Options::key`], [`Options::signers`], [`Options::secret`], [`Options::identity`] and
/// [`Options::require`].
///
/// The options must match the file. A signed file fails without a trusted key, an unsigned file
/// fails if you give a key, and an unencrypted file fails if you give a secret.
///
/// The file may change after this call. To use its data, give the same options to
/// [`read`](crate::read) or [`convert`](crate::convert) instead.
///
/// # Errors
///
/// Fails with [`ErrorKind::Unverified`] if the file is invalid, has been changed, or does not prove
/// what was asked.
pub fn verify(input: Input, options: &Options) -> Result<Report> {
    let verified = Job::new(&input.name, options).run(|job| {
        let verifier = verifier(options)?.integrity_only(options.integrity_only);
        let report = verifier.verify(input.open_as(Format::Dtl)?);
        report.map_err(|error| failed(error, job))
    });
    verified.map(|(report, _)| report)
}

/// Verifies a sealed DTL file, and writes it as plain DTL with its comments if it passes. Returns
/// the warnings, such as that no key was given to check the signer.
///
/// # Errors
///
/// Fails as [`verify`] does, and with [`ErrorKind::NeedsSecret`] if the file is encrypted and no
/// secret was given.
pub fn open_sealed(input: Input, mut out: impl Write, options: &Options) -> Result<Diagnostics> {
    let opened = Job::new(&input.name, options).run(|job| {
        let verified = open(input.open_as(Format::Dtl)?, job)?;
        if verified.report().has_comments() && !verified.report().is_trusted() {
            job.found.push(unsigned("the comments"));
        }
        copy(verified.into_reader(), &mut out, &job.name)
    });
    opened.map(|((), warnings)| warnings)
}

/// Copies the plain text of the input `name` to `out`. Unlike `io::copy`, it reports whether
/// reading or writing failed.
pub(crate) fn copy(plain: impl Read, mut out: impl Write, name: &Path) -> Result<()> {
    let mut plain = BufReader::with_capacity(64 * 1024, plain);
    loop {
        let block = plain.fill_buf().map_err(|error| Error::read(name, error))?;
        if block.is_empty() {
            return out.flush().map_err(Error::output);
        }
        out.write_all(block).map_err(Error::output)?;
        let length = block.len();
        plain.consume(length);
    }
}

/// Computes the hash that identifies the data of a DTL file. Hashing, signing and anchoring the
/// file do not change it.
///
/// # Errors
///
/// Fails with [`ErrorKind::Unverified`] if the file is invalid, or if a hash or signature in it
/// does not match.
pub fn digest(input: Input) -> Result<Digest> {
    let digest = Job::new(&input.name, &Options::default()).run(|job| {
        let digest = dtl_security::digest(input.open_as(Format::Dtl)?);
        digest.map_err(|error| failed(error, job))
    });
    digest.map(|(digest, _)| digest)
}

/// Verifies the whole file, and then returns its tables.
pub(crate) fn verified_source(bytes: Bytes, job: &mut Job<'_>) -> Result<Box<dyn Source>> {
    let plain = open(bytes, job)?.into_reader();
    Ok(Box::new(Staged::new(
        dtl::plumbing::opened_scanner(plain),
        SecondReading,
    )))
}

/// The error for a key or a secret that was given with an input that is not DTL.
pub(crate) fn not_dtl(job: &Job<'_>) -> Error {
    let name = job.name.display();
    Error::usage(
        format!("{name} is not DTL, so no key or secret can vouch for it"),
        "leave out the key and the secret to read it unverified",
    )
}

fn verifier(options: &Options) -> Result<Verifier<'_>> {
    if !options.trust.is_empty() {
        return Err(Error::usage(
            message![option("trust"), " is for sealing and changing a file"],
            message!["to verify, give those keys as ", option("key")],
        ));
    }
    if options.secret.len() > 1 {
        return Err(Error::usage(
            "opening a file takes one secret",
            "give any one of those that it was sealed with",
        ));
    }
    let required = options.require.unwrap_or_default();
    let mut verifier = Verifier::new()
        .require(required.security, required.web3)
        .legacy(options.legacy)
        .all_keys(options.all_keys)
        .threads(options.thread_count());
    for &wallet in &options.key {
        verifier = verifier.trust(wallet);
    }
    if let Some(signers) = &options.signers {
        verifier = verifier.signers(signers);
    }
    if let Some(identity) = &options.identity {
        verifier = verifier.identity(identity);
    }
    if let Some(readers) = &options.readers {
        verifier = verifier.readers(readers);
    }
    for secret in &options.secret {
        verifier = verifier.secret(secret);
    }
    Ok(verifier)
}

/// Verifies all of `bytes`, and warns about data that no trusted key has signed.
fn open(bytes: impl Read + Send, job: &mut Job<'_>) -> Result<Verified> {
    let verifier = verifier(job.options)?.integrity_only(!job.options.checks_signer());
    let verified = verifier.open(bytes).map_err(|error| failed(error, job))?;
    job.found.absorb(verified.report().warnings().clone());
    warn_if_untrusted(verified.report(), &mut job.found);
    Ok(verified)
}

fn failed(error: VerifyError, job: &Job<'_>) -> Error {
    let name = &job.name;
    match error {
        VerifyError::Io(error) => job.unreadable(error),
        VerifyError::Rejected(mistakes) => {
            Error::judging(ErrorKind::Unverified, name, "is rejected")
                .with_diagnostics(name, mistakes)
        }
        VerifyError::NeedsSecret => job::needs_secret(format!("{} is encrypted", name.display())),
        error => Error::new(ErrorKind::Usage, error.to_string()),
    }
}

fn warn_if_untrusted(report: &Report, found: &mut Diagnostics) {
    if report.is_trusted() {
        return;
    }
    if let Some(signer) = report.signer() {
        let message = format!("the file names the signer {signer}, whom no key has checked");
        let warning = Diagnostic::new(codes::UNCHECKED_SIGNER, message);
        let help = message!["give the public key that you trust with ", option("key")];
        found.push(warning.with_help(help));
    }
    if !report.anchors().is_empty() {
        found.push(unsigned("the `CHAIN` table"));
    }
}

/// The warning for a `part` of a file that is output although anyone could have written it.
fn unsigned(part: &str) -> Diagnostic {
    let message = format!("no trusted signature covers {part}");
    let warning = Diagnostic::new(codes::UNSIGNED_CONTENT, message);
    warning.with_help(message![
        "only a signature that ",
        option("key"),
        " checks shows who wrote that part"
    ])
}

/// Drops the warnings of a file that is read for the second time, since the first pass reported
/// them with their locations.
struct SecondReading;

impl Stage for SecondReading {
    type Pending = ();
    type State = ();

    fn work(&self, events: Vec<Event>, diagnostics: &mut Diagnostics) -> (Vec<Event>, ()) {
        diagnostics.keep_only_errors();
        (events, ())
    }
}

const HASH_DIGITS: usize = 64;
const SIGNATURE_DIGITS: usize = 128;

/// Whether `text` has a checksum, a signature or a row proof that is not a placeholder.
/// Whether they match does not matter: a damaged seal is evidence, too.
pub fn is_sealed(format: NativeFormat, text: impl Read) -> io::Result<bool> {
    if format != NativeFormat::Dtl {
        return Ok(false);
    }
    let mut scanner = scanner(text);
    while let Some((scanned, _)) = scanner.next_unchecked()? {
        let proves_rows = scanned.parts.iter().any(|part| {
            let Part::Rows(table, run) = part else {
                return false;
            };
            let digits = match table.companion {
                Some(Companion::Hashes) => HASH_DIGITS,
                Some(Companion::Signatures) => SIGNATURE_DIGITS,
                _ => return false,
            };
            let mut rows = run.lines(&scanned.block);
            rows.any(|row| ends_in_hex(row.text(), digits))
        });
        if proves_rows || proves_file(scanner.grammar()) {
            return Ok(true);
        }
    }
    Ok(false)
}

fn proves_file(file: &Dtl) -> bool {
    let (first, second) = (file.first_line(), file.second_line());
    first.is_some_and(|line| line.seal != Checksum::Placeholder)
        || second.is_some_and(|line| ends_in_hex(&line.signature.text, SIGNATURE_DIGITS))
}

fn ends_in_hex(text: &str, digits: usize) -> bool {
    let backwards = text.trim_end().bytes().rev();
    backwards.take_while(u8::is_ascii_hexdigit).count() >= digits
}

//! Changing a sealed file: verifying it, and sealing a new text or more rows in its place.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read, Write};

use dtl::plumbing::{Checksum, NOT_SEALED, ROW_COUNT_MISMATCH};
use dtl::{Diagnostic, Diagnostics, Schema};
use pipetab_core::plumbing::{Part, Spool, quote};

use super::draft::Draft;
use super::output::{self, SealOutput};
use super::plan::{SealPlan, Task};
use super::secrets::{self, Keys, Unlocked};
use super::sources::Sources;
use super::{Sealed, Sealer, exposure, gate, guards};
use crate::decrypt::RowKey;
use crate::open::Plaintext;
use crate::proofs::{Findings, Purpose};
use crate::{SealError, Verifier, codes, readers};

/// A file that has been verified and is about to change; see [`Sealer::revise`].
///
/// Every change keeps the file key, each key slot and each table's modes. A table that is new gets
/// the strongest modes of the file.
///
/// ```
/// use dtl_security::{Sealer, Secret, Security};
///
/// let plain = "@dtlv1.0^dtHC^pWard^c0^s0^w0^none\n@sec^none^0x0^none^0\n\
///              BEDS|id:s,pulse:i|1|S0|W0|C0\nB1|72\n";
/// let (secret, mut sealed, mut edited) = (Secret::generate()?, Vec::new(), Vec::new());
/// let sealer = Sealer::new().secret(&secret);
/// let first = sealer.clone().security(Security::Encrypted).seal(plain.as_bytes(), &mut sealed)?;
///
/// let revision = sealer.revise(&sealed[..])?;
/// let text = std::io::read_to_string(revision.plain())? + "B2|64\n";
/// let second = revision.edit(text.as_bytes(), &mut edited)?;
/// assert_ne!(second.unwrap().digest(), first.digest());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Revision<'a> {
    pub(super) sealer: Sealer<'a>,
    pub(super) findings: Findings,
    pub(super) snapshot: Spool,
    /// Present exactly when the file is encrypted.
    pub(super) unlocked: Option<Unlocked<'a>>,
    pub(super) warnings: Diagnostics,
    exact_counts: bool,
}

impl<'a> Sealer<'a> {
    /// Verifies a sealed file, as [`Verifier::open`] does, so that it can be changed. If the sealer
    /// has a key or trusts any, one of those must have signed the file. Each of its secrets must
    /// open the file.
    ///
    /// # Errors
    ///
    /// Fails with [`SealError::Unverified`] if the file does not verify. Fails with
    /// [`SealError::Request`] if modes, tables, rows, a chain id or recipients were set, since a
    /// revision cannot change those.
    pub fn revise(&self, input: impl Read + Send) -> Result<Revision<'a>, SealError> {
        self.forbid_recipients()?;
        let revision = self.verify(input)?;
        let mut errors = revision.warnings.fork();
        if let Some(unlocked) = &revision.unlocked {
            errors.extend(unlocked.newcomers.first().map(|(_, error)| error.clone()));
        }
        if let Some(allowed) = self.readers {
            readers::check(&revision.findings, allowed, &self.secrets, &mut errors)?;
        }
        if errors.has_errors() {
            return Err(SealError::Unverified(errors));
        }
        Ok(revision)
    }

    /// Like [`revise`](Self::revise), but also accepts a file that is not sealed, provided that the
    /// sealer has no key, secret, trusted wallet or required mode. Such a file stays unsealed, and
    /// can only be appended to.
    ///
    /// # Errors
    ///
    /// As for [`revise`](Self::revise).
    pub fn revise_for_append(&self, input: impl Read + Send) -> Result<Revision<'a>, SealError> {
        let demands = self.key.is_some() || !self.trusted.is_empty() || self.has_secrets();
        if demands || self.readers.is_some() || self.required != Default::default() {
            return self.revise(input);
        }
        self.forbid_modes()?;
        let (mut snapshot, mut warnings) = (Spool::default(), crate::new_diagnostics(false));
        let findings = self.read(snapshot.tee(input), &mut warnings)?;
        if findings.seal() != dtl::plumbing::Checksum::Placeholder {
            return self.revise(snapshot.into_reader());
        }
        findings.check(&mut warnings);
        self.check_base(&findings)?;
        if let Some(slot) = findings.state.keys.slots().iter().find(|it| it.holds_key()) {
            let message = "the file has a key slot, but is not sealed";
            let error = Diagnostic::new(codes::CANNOT_SEAL, message).at(slot.place());
            warnings.push(error.with_help("its checksum was damaged; restore it"));
        }
        gate(&warnings)?;
        Ok(Revision {
            sealer: self.clone(),
            findings,
            snapshot,
            unlocked: None,
            warnings,
            exact_counts: false,
        })
    }

    fn check_base(&self, file: &Findings) -> Result<(), SealError> {
        let digest = file.totals.digest;
        if self.base.is_none_or(|base| base == digest) {
            return Ok(());
        }
        let message = format!("the file has changed since that base: its digest is now {digest}");
        let help = "open the file again, and make your change in that text";
        let error = Diagnostic::new(codes::STALE_BASE, message).with_help(help);
        Err(SealError::Refused(error.into()))
    }

    fn forbid_recipients(&self) -> Result<(), SealError> {
        match self.recipients.is_empty() {
            true => Ok(()),
            false => Err(SealError::Request(
                "editing and appending keep the recipients; rekey the file to change them"
                    .to_owned(),
            )),
        }
    }

    fn forbid_modes(&self) -> Result<(), SealError> {
        let picks = !self.tables.is_empty() || !self.rows.is_empty();
        match self.modes.is_some() || picks || self.chain_id.is_some() {
            false => Ok(()),
            true => Err(SealError::Request(
                "a change keeps the modes and the chain id, and signs each row that needs it; seal the file to choose these".to_owned(),
            )),
        }
    }

    /// Verifies a file for a change. Unlike `revise`, it accepts secrets that open no slot.
    pub(super) fn verify(&self, input: impl Read + Send) -> Result<Revision<'a>, SealError> {
        self.forbid_modes()?;
        let threads = self.thread_count();
        // Without a key, a signed file is refused below, with a plainer reason.
        let verifier = Verifier::new().integrity_only(true).threads(threads);
        let verifier = verifier.require(self.required.0, self.required.1);
        let verifier = self
            .trusted
            .iter()
            .copied()
            .chain(self.wallet())
            .fold(verifier, Verifier::trust);
        let verifier = match (self.identity, self.secrets.first()) {
            (Some(identity), _) => verifier.identity(identity),
            (None, first) => first.copied().into_iter().fold(verifier, Verifier::secret),
        };
        let mut snapshot = Spool::default();
        let (findings, mut warnings) = verifier.judge(snapshot.tee(input), Purpose::Revise)?;
        if findings.signer().is_some() && self.key.is_none() {
            return Err(SealError::NeedsKey);
        }
        self.check_base(&findings)?;
        let mut unlocked = None;
        if findings.has_ciphertext() {
            let found = secrets::unlock(self, &findings.state.keys)?;
            let found = found.map_err(|error| SealError::Unverified(error.into()))?;
            RowKey::File(found.key.clone()).check(&findings, &snapshot, threads, &mut warnings)?;
            unlocked = Some(found);
        }
        match warnings.has_errors() {
            true => Err(SealError::Unverified(warnings)),
            false => Ok(Revision {
                sealer: self.clone(),
                findings,
                snapshot,
                unlocked,
                warnings,
                exact_counts: false,
            }),
        }
    }
}

impl Revision<'_> {
    /// The file as plain DTL, as [`Verified::into_reader`](crate::Verified::into_reader) gives it.
    pub fn plain(&self) -> impl Read + Send {
        let key = self
            .unlocked
            .as_ref()
            .map(|it| RowKey::File(it.key.clone()));
        Plaintext::new(self.snapshot.read_all(), key, false)
    }

    /// The file as it was verified, byte for byte.
    pub fn sealed(&self) -> impl Read + Send {
        self.snapshot.read_all()
    }

    /// Makes [`edit`](Self::edit) refuse a text with wrong row counts, as one that was cut short
    /// has. By default it corrects them.
    #[must_use]
    pub fn exact_counts(mut self, yes: bool) -> Self {
        self.exact_counts = yes;
        self
    }

    /// The name and columns of each data table, in file order.
    pub fn tables(&self) -> impl ExactSizeIterator<Item = &Schema> {
        self.findings
            .state
            .tables
            .iter()
            .map(|table| &*table.header.schema)
    }

    /// The warnings from verifying the file.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// Seals the plain DTL in `text` as the new version of the file, and corrects its row counts.
    /// If `text` is what the file already holds, it writes nothing and returns `None`.
    ///
    /// A row that has the same text at the same place keeps its ciphertext, unless its table's
    /// header or row count changes. Row signatures that are still valid stay, and the sealer signs
    /// each row that is left with none.
    ///
    /// # Errors
    ///
    /// Fails with [`SealError::Refused`] if `text` has a mistake, or if the change would invalidate
    /// the row signatures of others without [`Sealer::reseal`]. Without
    /// [`Sealer::allow_plaintext`], it also fails if a new comment, or a new row that is not
    /// encrypted, holds the text of a row that was. You can then call it again.
    pub fn edit(
        &self,
        text: impl Read + Send,
        mut output: impl Write,
    ) -> Result<Option<Sealed>, SealError> {
        if self.findings.seal() == dtl::plumbing::Checksum::Placeholder {
            return Err(SealError::Request("the file is not sealed".to_owned()));
        }
        let (text, findings, mut warnings) = self.read_text(text, self.exact_counts)?;
        if has_same_lines(text.read_all(), self.plain())? {
            return Ok(None);
        }
        let sources = self.as_sources();
        exposure::check(&sources, "", &text, &findings, &mut warnings)?;
        gate(&warnings)?;
        guards::report(&self.findings, &findings, &mut warnings);
        let sealed = self.replace(&sources, &text, &findings, self.kept_keys(), &mut output)?;
        warnings.absorb(sealed.warnings);
        Ok(Some(Sealed { warnings, ..sealed }))
    }

    pub(super) fn as_sources(&self) -> Sources<'_> {
        Sources::new(vec![self], None)
    }

    pub(super) fn kept_keys(&self) -> Keys {
        match &self.unlocked {
            Some(it) => Keys::Unlocked(it.key.clone(), self.findings.state.keys.slots().to_vec()),
            None => Keys::Absent,
        }
    }

    /// Copies and checks a new text, whose row counts may be wrong unless `exact_counts`. Returns
    /// the copy, its findings and its warnings.
    pub(super) fn read_text(
        &self,
        text: impl Read + Send,
        exact_counts: bool,
    ) -> Result<(Spool, Findings, Diagnostics), SealError> {
        let (mut copy, mut found) = (Spool::default(), self.warnings.fork());
        if !exact_counts {
            found = found.ignoring(&[NOT_SEALED, ROW_COUNT_MISMATCH]);
        }
        let findings = self.sealer.read(copy.tee(text), &mut found)?;
        Ok((copy, findings, found))
    }

    /// Seals `text` under `keys`. The warnings cover only the change, and not the verifying.
    pub(super) fn replace(
        &self,
        sources: &Sources<'_>,
        text: &Spool,
        findings: &Findings,
        keys: Keys,
        output: &mut dyn Write,
    ) -> Result<Sealed, SealError> {
        let mut warnings = self.warnings.fork();
        let (draft, keys) = Draft::write(sources, text, findings, keys, &mut warnings)?;
        // The draft's old signatures are checked like those of any other file.
        let sealer = Sealer {
            key: self.sealer.key,
            threads: self.sealer.threads,
            ..Sealer::new()
        };
        let mut found = self.warnings.fork();
        let mut findings = sealer.read(draft.read_all(), &mut found)?;
        let signatures = findings.state.signatures.take().unwrap_or_default();
        let plan = SealPlan::new(&sealer, &findings, Task::Revise, &mut found)?;
        gate(&found)?;
        let sealed = sealer.write(
            &plan,
            draft,
            signatures,
            keys,
            SealOutput::spooled(output),
            found,
        )?;
        Ok(Sealed { warnings, ..sealed })
    }

    /// Puts what verifying found before the warnings of a change.
    pub(super) fn with_warnings(&self, sealed: Sealed) -> Sealed {
        let mut warnings = self.warnings.clone();
        warnings.absorb(sealed.warnings);
        Sealed { warnings, ..sealed }
    }
}

impl fmt::Debug for Revision<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Revision").finish_non_exhaustive()
    }
}

/// Whether two valid files differ at most in line endings and a byte order mark.
pub(super) fn has_same_lines(one: impl Read, other: impl Read) -> io::Result<bool> {
    let (mut one, mut other) = (BufReader::new(one).lines(), BufReader::new(other).lines());
    let mut mark = "\u{feff}";
    loop {
        match (one.next().transpose()?, other.next().transpose()?) {
            (Some(one), Some(other)) if one.strip_prefix(mark).unwrap_or(&one) == other => {
                mark = ""
            }
            ends => return Ok(ends == (None, None)),
        }
    }
}

impl Revision<'_> {
    /// Adds rows to the end of a table. `rows` is a plain DTL file with one table, whose name and
    /// columns must match a table of this file.
    ///
    /// It works like an [`edit`](Self::edit), so earlier row signatures stay. In an encrypted table
    /// they do not, because the table's key depends on its row count. In a file that is not sealed,
    /// only the new lines and the row count change. The warnings include those from verifying.
    ///
    /// # Errors
    ///
    /// Fails as [`edit`](Self::edit) does, and with [`SealError::Request`] if the file has no such
    /// table.
    pub fn append(
        &self,
        rows: impl Read + Send,
        mut output: impl Write,
    ) -> Result<Sealed, SealError> {
        let mut copy = Spool::default();
        let added = Sealer::new().read(copy.tee(rows), &mut self.warnings.fork())?;
        let ([table], [], Checksum::Placeholder) = (
            &added.state.tables[..],
            &added.state.companions[..],
            added.seal(),
        ) else {
            return Err(SealError::Request(
                "the rows have to be one table of plain DTL".to_owned(),
            ));
        };
        let name = table.name();
        if !self.tables().any(|schema| *schema == *table.header.schema) {
            let problem = format!(
                "the file has no data table {} with these columns",
                quote(name)
            );
            return Err(SealError::Request(problem));
        }
        if self.findings.seal() == Checksum::Placeholder {
            let text = insert(&self.snapshot, name, &copy, table.rows)?;
            // Check the whole result, since a token, for example, has rules that span its rows.
            let findings = self
                .sealer
                .read(text.read_all(), &mut self.warnings.fork())?;
            output::deliver(text, &mut output)?;
            let (digest, warnings) = (findings.totals.digest, self.warnings.clone());
            return Ok(Sealed {
                digest,
                signer: None,
                recipients: Vec::new(),
                secret_slots: Vec::new(),
                warnings,
            });
        }
        let text = insert(&Spool::copy_of(self.plain())?, name, &copy, table.rows)?;
        let (text, findings, _) = self.read_text(text.into_reader(), false)?;
        let sealed = self.replace(
            &self.as_sources(),
            &text,
            &findings,
            self.kept_keys(),
            &mut output,
        )?;
        Ok(self.with_warnings(sealed))
    }
}

/// Copies `file`, and adds the `count` rows of the DTL file `rows` to the end of the table `name`.
/// No other byte changes, except the row count.
fn insert(file: &Spool, name: &str, rows: &Spool, count: u64) -> io::Result<Spool> {
    let (mut header, mut last_line) = (None, 0);
    let mut scanner = dtl::plumbing::scanner(file.read_all());
    while let Some((scanned, _)) = scanner.next_unchecked()? {
        for part in scanned.parts {
            match part {
                Part::Table(table, line) if table.schema.name() == name => {
                    (header, last_line) = (Some((table, line)), line);
                }
                Part::Rows(table, run) if table.schema.name() == name => {
                    last_line = run.first_line + run.rows - 1;
                }
                _ => {}
            }
        }
    }
    let (table, header_line) = header.expect("the table was found in this file before");
    let (mut from, mut out) = (BufReader::new(file.read_all()), Spool::default());
    let (mut line, mut ending) = (String::new(), "\n");
    for number in 1..=last_line {
        line.clear();
        from.read_line(&mut line)?;
        if number == header_line {
            let start = table.id.len() + 1;
            let digits = line[start..].bytes().take_while(u8::is_ascii_digit).count();
            let total = table.rows.unwrap_or(0) + count;
            line.replace_range(start..start + digits, &total.to_string());
        }
        match line.ends_with('\n') {
            true => ending = if line.ends_with("\r\n") { "\r\n" } else { "\n" },
            // A CR at the end of the file was read as the line's ending, and has to stay that.
            false if line.ends_with('\r') => line.push('\n'),
            false => line.push_str(ending),
        }
        out.append(line.as_bytes())?;
    }
    let mut scanner = dtl::plumbing::scanner(rows.read_all());
    while let Some((scanned, _)) = scanner.next_unchecked()? {
        line.clear();
        for part in &scanned.parts {
            if let Part::Rows(_, run) = part {
                for row in run.lines(&scanned.block) {
                    // A row that ends in CR needs CRLF, or its CR would be read as part of the line
                    // ending.
                    let ending = if row.text().ends_with('\r') {
                        "\r\n"
                    } else {
                        ending
                    };
                    line.extend([row.text(), ending]);
                }
            }
        }
        out.append(line.as_bytes())?;
    }
    io::copy(&mut from, &mut out)?;
    Ok(out)
}

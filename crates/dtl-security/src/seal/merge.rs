//! Merging sealed files: whom to trust, who may read the result, and under which key. The rows are
//! merged by the caller, as plain text.

use std::collections::HashMap;
use std::fmt;
use std::io::{self, Read, Write};

use dtl::plumbing::{Checksum, TableHeader};
use dtl::{Diagnostic, Diagnostics, Web3};
use pipetab_core::message;
use pipetab_core::plumbing::{Message, Part, escape_controls, option, quote};

use super::secrets::{self, Keys, Unlocked};
use super::sources::{Marks, Sources, file_marks, marks, stronger};
use super::{Revision, Sealed, Sealer, exposure, gate};
use crate::cipher::FileKey;
use crate::{Identity, Recipient, SealError, Signers, codes, readers};

/// How a file says that it is protected. Nothing of this has been verified.
#[derive(Debug, Clone, Copy, Default)]
pub struct Protection {
    /// Whether it has a file signature.
    pub is_signed: bool,
    /// Whether any table is encrypted.
    pub is_encrypted: bool,
}

impl Protection {
    /// What any of `files` claims.
    pub fn of<'f>(files: impl IntoIterator<Item = &'f [u8]>) -> Self {
        let mut found = Self::default();
        for file in files {
            let mut scanner = dtl::plumbing::scanner(file);
            while let Ok(Some((scanned, _))) = scanner.next_unchecked() {
                let is_encrypted = |part: &Part<TableHeader>| matches!(part, Part::Table(table, _) if table.encrypted);
                found.is_encrypted |= scanned.parts.iter().any(is_encrypted);
            }
            let first = scanner.grammar().first_line();
            found.is_signed |= first.is_some_and(|first| first.header.modes().web3() != Web3::None);
        }
        found
    }
}

/// Three versions of a sealed file that have been verified, and whose readers have been merged.
pub struct Merging<'a> {
    base: Option<Revision<'a>>,
    sides: [Revision<'a>; 2],
    /// The side that is the result as it stands, since the other has changed nothing.
    whole: Option<usize>,
    keys: Keys,
    warnings: Diagnostics,
}

impl fmt::Debug for Merging<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Merging").finish_non_exhaustive()
    }
}

/// Someone who can read a version.
#[derive(Clone, PartialEq)]
enum Reader {
    Recipient(String),
    /// The holders of one of the sealer's secrets.
    Secret(usize),
    /// The holders of a secret that was not given. Only its slot can be compared.
    Slot(String),
}

impl<'a> Merging<'a> {
    /// Verifies the base, ours and theirs as [`Sealer::revise`] does. The base may be empty, and
    /// may also be signed by one of `base_signers`. [`Sealer::readers`] applies to the result.
    ///
    /// # Errors
    ///
    /// Fails with the position of the file that is at fault, if it is one alone.
    pub fn new(
        sealer: &Sealer<'a>,
        files: [&[u8]; 3],
        base_signers: Option<&Signers>,
    ) -> Result<Self, (Option<usize>, SealError)> {
        let has_encrypted = Protection::of(files).is_encrypted;
        let verify = |at: usize| {
            let mut sealer = sealer.clone();
            // A side may have encrypted the file. `check_modes` finds one that has undone that.
            if has_encrypted && !Protection::of([files[at]]).is_encrypted {
                (sealer.secrets, sealer.identity) = (Vec::new(), None);
            }
            if at == 0 {
                sealer.required = Marks::default();
                sealer
                    .trusted
                    .extend(base_signers.iter().flat_map(|list| list.wallets()));
            }
            sealer.verify(files[at]).map_err(|error| (Some(at), error))
        };
        let base = if files[0].is_empty() {
            None
        } else {
            Some(verify(0)?)
        };
        let sides = [verify(1)?, verify(2)?];
        for (at, side) in sides.iter().enumerate() {
            check_modes(base.as_ref(), side, &sides[1 - at])
                .map_err(|error| (Some(at + 1), error))?;
        }
        let mut warnings = crate::new_diagnostics(has_encrypted);
        for warning in sides.iter().flat_map(|side| &side.warnings) {
            if !warnings
                .iter()
                .any(|known| known.message() == warning.message())
            {
                let same = Diagnostic::new(warning.code(), warning.message());
                warnings.push(
                    same.with_help(warning.help().unwrap_or_default())
                        .at_most(warning.severity()),
                );
            }
        }
        let whole = (0..2).find(|&side| files[2 - side] == files[0] || files[1] == files[2]);
        let mut merging = Self {
            base,
            sides,
            whole,
            keys: Keys::Absent,
            warnings,
        };
        let mut found = merging.warnings.fork();
        merging.keys = merging
            .merge_keys(sealer, &mut found)
            .map_err(|error| (None, error))?;
        gate(&found).map_err(|error| (None, error))?;
        merging.warnings.absorb(found);
        Ok(merging)
    }

    /// The plain text of the base, ours and theirs.
    ///
    /// # Errors
    ///
    /// Fails if a private copy cannot be read.
    pub fn plain(&self) -> io::Result<[Vec<u8>; 3]> {
        let mut texts = [Vec::new(), Vec::new(), Vec::new()];
        let files = [
            self.base.as_ref(),
            Some(&self.sides[0]),
            Some(&self.sides[1]),
        ];
        for (file, text) in files.into_iter().zip(&mut texts) {
            if let Some(file) = file {
                file.plain().read_to_end(text)?;
            }
        }
        Ok(texts)
    }

    /// Seals the merged plain text, and returns the warnings. Each table gets the stronger modes of
    /// the two sides, and keeps the ciphertexts and row signatures of either that still hold.
    /// `shown` is the text with its conflicts, if someone has settled those by hand.
    ///
    /// # Errors
    ///
    /// Fails as [`Revision::edit`] does.
    pub fn seal(
        &self,
        text: &[u8],
        shown: &str,
        mut output: impl Write,
    ) -> Result<Diagnostics, SealError> {
        let mut warnings = self.warnings.clone();
        if let Some(side) = self.whole.map(|side| &self.sides[side])
            && super::revision::has_same_lines(text, side.plain())?
        {
            io::copy(&mut side.sealed(), &mut output).map_err(SealError::Write)?;
            return Ok(warnings);
        }
        let sources = Sources::new(self.sides.iter().collect(), self.base.as_ref());
        // The list of an encrypted side shows no cell.
        let first = self
            .sides
            .iter()
            .find(|side| side.unlocked.is_some())
            .unwrap_or(&self.sides[0]);
        let (text, findings, mut found) = first.read_text(text, true)?;
        exposure::check(&sources, shown, &text, &findings, &mut found)?;
        gate(&found)?;
        let Sealed { warnings: more, .. } =
            first.replace(&sources, &text, &findings, self.keys.clone(), &mut output)?;
        warnings.absorb(found);
        warnings.absorb(more);
        Ok(warnings)
    }

    fn merge_keys(&self, sealer: &Sealer<'_>, found: &mut Diagnostics) -> Result<Keys, SealError> {
        let versions = Vec::from_iter(self.sides.iter().chain(&self.base));
        for (at, _) in sealer.secrets.iter().enumerate() {
            if !versions
                .iter()
                .any(|it| readers_of(it).contains(&Reader::Secret(at)))
            {
                let mut errors = versions
                    .iter()
                    .flat_map(|it| &it.unlocked)
                    .flat_map(|it| &it.newcomers);
                let error = errors.find(|(secret, _)| std::ptr::eq(*secret, sealer.secrets[at]));
                found
                    .extend(error.map(|(_, error)| Diagnostic::new(error.code(), error.message())));
            }
        }
        if self.sides.iter().all(|side| side.unlocked.is_none()) {
            if let Some(allowed) = sealer.readers {
                readers::check(&self.sides[0].findings, allowed, &[], found)?;
            }
            return Ok(Keys::Absent);
        }
        let merged = self.merge_readers(sealer, found);
        gate(found)?;
        // A side that has drawn a new key may have had a reader in between, whom no version lists.
        // So its old key is out, and if both sides have drawn one, neither is safe for the other.
        let has_key = |file: &Revision<'_>, key: &FileKey| {
            file.unlocked.as_ref().is_some_and(|it| it.key.is(key))
        };
        for (at, side) in self.sides.iter().enumerate() {
            let (Some(Unlocked { key, opened, .. }), other) = (&side.unlocked, &self.sides[1 - at])
            else {
                continue;
            };
            let is_shared = has_key(other, key);
            let is_only_new = match &other.unlocked {
                Some(others) => self
                    .base
                    .as_ref()
                    .is_some_and(|base| has_key(base, &others.key)),
                None => true,
            };
            // Anyone can encrypt a file to a list of recipients, with a key that they then know.
            let is_vouched = sealer.key.is_some() || !opened.is_empty() || other.unlocked.is_none();
            let holders = versions.iter().filter(|file| has_key(file, key));
            let is_private = holders
                .flat_map(|file| readers_of(file))
                .all(|it| merged.contains(&it));
            let own = readers_of(side);
            let has_slots = merged.iter().all(|it| own.contains(it));
            let is_current = is_shared || (is_only_new && is_vouched) || self.whole == Some(at);
            if is_current && is_private && has_slots {
                return Ok(side.kept_keys());
            }
        }
        new_keys(sealer, &merged, found)
    }

    /// A removal wins, and an addition has to be approved.
    fn merge_readers(&self, sealer: &Sealer<'_>, found: &mut Diagnostics) -> Vec<Reader> {
        let base = self.base.as_ref().map(readers_of).unwrap_or_default();
        let (lists, mut merged) = (self.sides.each_ref().map(readers_of), Vec::new());
        for (at, list) in lists.iter().enumerate() {
            // A side that is not encrypted has no rows to hide, and nor has one that is unchanged.
            let hides_rows = self.sides[1 - at].unlocked.is_some() && self.whole != Some(at);
            for reader in list {
                let is_one_sided = !lists[1 - at].contains(reader);
                if merged.contains(reader) || (is_one_sided && base.contains(reader)) {
                    continue;
                }
                merged.push(reader.clone());
                let is_new = is_one_sided && hides_rows;
                found.extend(match (reader, sealer.readers) {
                    (Reader::Recipient(listed), Some(allowed)) => {
                        let is_allowed = listed.parse().is_ok_and(|it| allowed.contains(&it));
                        (!is_allowed).then(|| readers::unlisted(listed))
                    }
                    (Reader::Recipient(listed), None) if is_new => Some(unapproved(
                        format!(
                            "only one side has the recipient {}, who would see the other's rows",
                            escape_controls(listed)
                        ),
                        message![
                            "list everyone who may read the result with ",
                            option("readers")
                        ],
                    )),
                    (Reader::Slot(_), allowed) if is_new || allowed.is_some() => {
                        Some(missing_secret())
                    }
                    _ => None,
                });
            }
        }
        merged
    }
}

fn readers_of(file: &Revision<'_>) -> Vec<Reader> {
    let (table, mut readers) = (&file.findings.state.keys, Vec::new());
    let Some(unlocked) = &file.unlocked else {
        return readers;
    };
    for listed in table.recipients() {
        let spelled = listed
            .parse()
            .map_or_else(|_| listed.to_owned(), |it: Recipient| it.to_string());
        readers.push(Reader::Recipient(spelled));
    }
    for (at, slot) in table
        .slots()
        .iter()
        .enumerate()
        .filter(|(_, slot)| !slot.lists_recipients())
    {
        let opens = |secret| {
            unlocked
                .opened
                .iter()
                .any(|it| it.0 == at && std::ptr::eq(it.1, secret))
        };
        let secret = file.sealer.secrets.iter().position(|&secret| opens(secret));
        readers.push(secret.map_or_else(|| Reader::Slot(slot.to_line()), Reader::Secret));
    }
    readers
}

/// A new file key, with a slot for each of `readers`.
fn new_keys(
    sealer: &Sealer<'_>,
    readers: &[Reader],
    found: &mut Diagnostics,
) -> Result<Keys, SealError> {
    let (mut secrets, mut recipients) = (Vec::new(), Vec::new());
    let own = sealer.identity.map_or(&[][..], Identity::recipients);
    for reader in readers {
        match reader {
            Reader::Secret(at) => secrets.push(sealer.secrets[*at]),
            Reader::Slot(_) => found.push(missing_secret()),
            // Files that have verified with a key are signed by that key or a trusted one.
            Reader::Recipient(listed) => match listed.parse() {
                Ok(it) if sealer.key.is_some() || sealer.readers.is_some() || own.contains(&it) => recipients.push(it),
                Ok(it) => found.push(unapproved(
                    format!("the result needs a new file key, and no signature covers the recipient {it}"),
                    message!["list everyone who may read the result with ", option("readers")],
                )),
                Err(error) => found.push(Diagnostic::new(codes::CANNOT_SEAL, format!("cannot encrypt to {}: {error}", quote(listed)))),
            },
        }
    }
    if readers.is_empty() {
        let message = "the two sides together have removed every reader";
        found.push(
            Diagnostic::new(codes::CANNOT_SEAL, message)
                .with_help("add one on both sides with `pipetab dtl rekey`"),
        );
    }
    gate(found)?;
    let (key, mut slots) = (FileKey::generate()?, Vec::new());
    secrets::add_slots(&key, &mut slots, &secrets, &recipients, found)?;
    Ok(Keys::Unlocked(key, slots))
}

fn unapproved(message: String, help: Message) -> Diagnostic {
    Diagnostic::new(codes::UNLISTED_READER, message).with_help(help)
}

fn missing_secret() -> Diagnostic {
    unapproved(
        "the result would have a key slot that no given secret opens".to_owned(),
        message![
            "give each secret that is to open it with ",
            option("secret")
        ],
    )
}

/// Fails if `side` protects anything less than the base did. With no base, it has to be encrypted
/// if the `other` side is, since nothing else may vouch for its rows.
fn check_modes(
    base: Option<&Revision<'_>>,
    side: &Revision<'_>,
    other: &Revision<'_>,
) -> Result<(), SealError> {
    let mut found = side.warnings.fork();
    let mut refuse = |message: String| {
        let help = "raise them again with `pipetab dtl seal`, or lower them on both sides before they part";
        found.push(Diagnostic::new(codes::CANNOT_SEAL, message).with_help(help));
    };
    let mut compare = |what: String, had: Marks, has: Marks| {
        if stronger(had, has) != has {
            refuse(format!(
                "this side has lowered the modes of {what} from {},{} to {},{}",
                had.0, had.1, has.0, has.1
            ));
        }
    };
    if let Some(base) = base {
        let tables = side.findings.state.tables.iter();
        let modes =
            HashMap::<_, _>::from_iter(tables.map(|it| (it.name(), marks(&it.header.modes))));
        compare(
            "the file".to_owned(),
            file_marks(&base.findings),
            file_marks(&side.findings),
        );
        for table in &base.findings.state.tables {
            if let Some(&has) = modes.get(table.name()) {
                compare(
                    format!("table {}", quote(table.name())),
                    marks(&table.header.modes),
                    has,
                );
            }
        }
    }
    if side.findings.seal() != Checksum::Full {
        refuse("this side is not sealed".to_owned());
    } else if base.unwrap_or(other).unlocked.is_some() && side.unlocked.is_none() {
        refuse(
            "this side has no encrypted table, unlike the version that it is merged with"
                .to_owned(),
        );
    }
    gate(&found)
}

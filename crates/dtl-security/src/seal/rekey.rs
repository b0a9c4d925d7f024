//! Encrypting a file again under a new file key, which is what removes a reader.

use std::io::{Read, Write};

use dtl::{Diagnostic, Diagnostics};
use pipetab_core::plumbing::plural;

use super::guards::Standing;
use super::secrets::{self, Keys};
use super::{Revision, Sealed, Sealer, gate};
use crate::cipher::FileKey;
use crate::{Recipient, SealError, codes, readers};

/// How [`Sealer::rekey`] changes who can read a file.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Rekey {
    added: Vec<Recipient>,
    removed: Vec<Recipient>,
    drop_other_secrets: bool,
}

impl Rekey {
    /// A rekeying that changes no readers, and only gives the file a new key.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a recipient to the list.
    pub fn add_recipient(mut self, recipient: Recipient) -> Self {
        self.added.push(recipient);
        self
    }

    /// Takes a recipient off the list. It is an error if they are not on it.
    pub fn remove_recipient(mut self, recipient: Recipient) -> Self {
        self.removed.push(recipient);
        self
    }

    /// Allows the key slots of secrets that the sealer was not given to be dropped. Those secrets
    /// then no longer open the file.
    pub fn drop_other_secrets(mut self, yes: bool) -> Self {
        self.drop_other_secrets = yes;
        self
    }
}

impl Sealer<'_> {
    /// Verifies a file as [`revise`](Self::revise) does, and encrypts it again under a new file
    /// key.
    ///
    /// Each of the sealer's secrets gets a key slot, and one of them or the identity must open the
    /// file. The listed recipients stay if the file's signature is trusted. If the sealer has
    /// [recipients](Self::recipient), those replace the list. [`readers`](Self::readers) applies
    /// to the result.
    ///
    /// # Errors
    ///
    /// Fails as [`revise`](Self::revise) and [`Revision::edit`] do, and with
    /// [`SealError::WouldLockOut`] if the file has slots for other secrets.
    pub fn rekey(
        &self,
        change: &Rekey,
        input: impl Read + Send,
        mut output: impl Write,
    ) -> Result<Sealed, SealError> {
        let mut revision = self.verify(input)?;
        let Some(unlocked) = &revision.unlocked else {
            return Err(request(
                "the file is not encrypted, so it has no key to change",
            ));
        };
        let mut found = revision.warnings.clone();
        let recipients = recipients(&revision, change, &mut found)?;
        for recipient in &recipients {
            if self
                .readers
                .is_some_and(|allowed| !allowed.contains(recipient))
            {
                found.push(readers::unlisted(&recipient.to_string()));
            }
        }
        gate(&found)?;
        match revision
            .findings
            .state
            .keys
            .count_other_slots(&self.secrets)?
        {
            0 => {}
            lost if change.drop_other_secrets => {
                let message = format!(
                    "dropped {}, for which no secret was given",
                    plural(lost, "key slot")
                );
                found.push(dropped(message));
            }
            lost => return Err(SealError::WouldLockOut(lost)),
        }
        if recipients.is_empty() && self.secrets.is_empty() {
            return Err(request(
                "nobody could open the result; keep a recipient or a secret",
            ));
        }
        if let added @ 1.. = unlocked.newcomers.len() as u64 {
            let secrets = plural(added, "secret");
            let message = format!("{secrets} that did not open the file will now open it");
            found.push(Diagnostic::new(codes::SLOTS_ADDED, message));
        }
        let (key, mut slots) = (FileKey::generate()?, Vec::new());
        secrets::add_slots(&key, &mut slots, &self.secrets, &recipients, &mut found)?;
        gate(&found)?;
        revision.warnings = found;
        let (text, findings, _) = revision.read_text(revision.plain(), false)?;
        let sealed = revision.replace(
            &revision.as_sources(),
            &text,
            &findings,
            Keys::Unlocked(key, slots),
            &mut output,
        )?;
        Ok(revision.with_warnings(sealed))
    }
}

fn request(problem: impl Into<String>) -> SealError {
    SealError::Request(problem.into())
}

fn dropped(message: String) -> Diagnostic {
    Diagnostic::new(codes::SLOTS_DROPPED, message)
        .with_help("earlier copies of the file stay readable to them")
}

/// The recipients of the result.
fn recipients(
    revision: &Revision<'_>,
    change: &Rekey,
    found: &mut Diagnostics,
) -> Result<Vec<Recipient>, SealError> {
    let (sealer, table) = (&revision.sealer, &revision.findings.state.keys);
    let is_among =
        |list: &[Recipient], listed: &str| listed.parse().is_ok_and(|it| list.contains(&it));
    let named = [&sealer.recipients[..], &change.added].concat();
    for removed in &change.removed {
        if named.contains(removed) {
            return Err(request(format!(
                "{removed} is both to stay and to be removed"
            )));
        }
        if !table
            .recipients()
            .any(|listed| listed.parse().as_ref() == Ok(removed))
        {
            return Err(request(format!("{removed} is not a recipient of the file")));
        }
    }
    let is_removed = |listed: &str| is_among(&change.removed, listed);
    if !sealer.recipients.is_empty() {
        for listed in table
            .recipients()
            .filter(|it| !is_removed(it) && !is_among(&named, it))
        {
            found.push(dropped(format!(
                "dropped the recipient {listed}, who was not named"
            )));
        }
        return Ok(named);
    }
    // A file that has verified with a key is signed by that key or a trusted one.
    let standing = sealer.key.map_or(Standing::Intact, |_| Standing::Trusted);
    let kept = secrets::listed_recipients(sealer, table, standing, &named, is_removed, found);
    Ok([kept, named].concat())
}

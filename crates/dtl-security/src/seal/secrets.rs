//! The file key and the key slots of the file that is being written.

use std::io;

use dtl::{Diagnostic, Diagnostics};
use pipetab_core::plumbing::{Spool, option, plural, quote};
use pipetab_core::{limits, message};

use super::Sealer;
use super::guards::{self, Standing};
use super::plan::{SealPlan, TablePlan};
use crate::cipher::FileKey;
use crate::decrypt::{RowKey, unchecked_author};
use crate::profile::Digest;
use crate::slots::{self, KeyTable, Opener, Slot};
use crate::{Identity, Recipient, SealError, Secret, codes};

/// What goes into `DTL_KEYS`.
#[derive(Clone)]
pub(super) enum Keys {
    /// Nothing is encrypted.
    Absent,
    /// The digest does not change, so these rows are kept as they are.
    Unchanged(Vec<Slot>),
    /// The file key and its slots. A new mac is written after them.
    Unlocked(FileKey, Vec<Slot>),
}

impl Keys {
    pub(super) fn file_key(&self) -> Option<&FileKey> {
        match self {
            Self::Unlocked(key, _) => Some(key),
            Self::Absent | Self::Unchanged(_) => None,
        }
    }

    /// Its slots, as a reader would find them.
    pub(super) fn table(&self) -> KeyTable {
        let mut table = KeyTable::default();
        if let Self::Unchanged(slots) | Self::Unlocked(_, slots) = self {
            slots.iter().for_each(|slot| table.push(slot.clone()));
        }
        table
    }

    pub(super) fn into_rows(self, digest: Digest) -> Vec<Slot> {
        match self {
            Self::Absent => Vec::new(),
            Self::Unchanged(rows) => rows,
            Self::Unlocked(key, slots) => {
                slots.into_iter().chain([Slot::mac(&key, digest)]).collect()
            }
        }
    }
}

/// What a sealer's secrets and identity get from the slots of a file.
pub(super) struct Unlocked<'a> {
    pub(super) key: FileKey,
    /// The position of the slot that each secret opens.
    pub(super) opened: Vec<(usize, &'a Secret)>,
    /// The secrets that open none, each with the error that says so.
    pub(super) newcomers: Vec<(&'a Secret, Diagnostic)>,
}

/// Gets the file key. An identity must open the file, and without one, at least one of the secrets
/// must.
pub(super) fn unlock<'a>(
    sealer: &Sealer<'a>,
    table: &KeyTable,
) -> Result<Result<Unlocked<'a>, Diagnostic>, SealError> {
    let (mut keys, mut opened, mut newcomers) = (Vec::new(), Vec::new(), Vec::new());
    if let Some(identity) = sealer.identity {
        match table.unlock(Opener::Identity(identity))? {
            Ok(found) => keys.push(found),
            Err(error) => return Ok(Err(error)),
        }
    }
    for &secret in &sealer.secrets {
        match table.unlock(Opener::Secret(secret))? {
            Ok((at, key)) => {
                opened.push((at, secret));
                keys.push((at, key));
            }
            Err(error) => newcomers.push((secret, error)),
        }
    }
    let Some((_, key)) = keys.first().cloned() else {
        let (_, error) = newcomers.into_iter().next().ok_or(SealError::NeedsSecret)?;
        return Ok(Err(error));
    };
    // Nothing binds a slot to its file, so one can be copied in from another.
    if let Some((at, _)) = keys.iter().find(|(_, other)| !other.is(&key)) {
        let message = "this slot holds another file key than the first that was opened";
        let error = Diagnostic::new(codes::WRONG_SECRET, message).at(table.slots()[*at].place());
        return Ok(Err(error.with_help(
            "one of the two comes from another file, and its secret would not open the result; \
             run `pipetab dtl rekey` with only the secret that opens this file",
        )));
    }
    Ok(Ok(Unlocked {
        key,
        opened,
        newcomers,
    }))
}

/// The recipients that the file lists, except those for which `is_dropped`. The mac does not cover
/// the list, so each must be covered by a trusted signature, be among those `named`, or be the
/// sealer's own.
pub(super) fn listed_recipients(
    sealer: &Sealer<'_>,
    table: &KeyTable,
    standing: Standing,
    named: &[Recipient],
    is_dropped: impl Fn(&str) -> bool,
    diagnostics: &mut Diagnostics,
) -> Vec<Recipient> {
    let own = sealer.identity.map_or(&[][..], Identity::recipients);
    let mut kept = Vec::new();
    for listed in table.recipients().filter(|listed| !is_dropped(listed)) {
        let (code, problem) = match listed.parse() {
            Ok(it) if standing == Standing::Trusted || named.contains(&it) || own.contains(&it) => {
                kept.push(it);
                continue;
            }
            Ok(it) => (
                codes::UNPROVEN,
                format!("no trusted signature covers the recipient {it}"),
            ),
            Err(error) => (
                codes::CANNOT_SEAL,
                format!("cannot encrypt to {}: {error}", quote(listed)),
            ),
        };
        diagnostics.push(Diagnostic::new(code, problem).with_help(message![
            "anyone can add to the list in an unsigned file; name all who are to read it with ",
            option("recipient"),
            ", and use `pipetab dtl rekey` to leave one out"
        ]));
    }
    kept
}

/// Adds a slot for each of `secrets`, and one for all `recipients` in place of any that is there.
pub(super) fn add_slots(
    key: &FileKey,
    slots: &mut Vec<Slot>,
    secrets: &[&Secret],
    recipients: &[Recipient],
    diagnostics: &mut Diagnostics,
) -> io::Result<()> {
    let mut distinct = Vec::new();
    for recipient in recipients {
        if !distinct.contains(recipient) && distinct.len() <= limits::RECIPIENTS {
            distinct.push(recipient.clone());
        }
    }
    if distinct.len() > limits::RECIPIENTS {
        diagnostics.push(slots::too_many_recipients());
        return Ok(());
    }
    if !distinct.is_empty() {
        slots.retain(|slot| !slot.is_for_recipients());
        slots.push(Slot::for_recipients(key, &distinct)?);
    }
    if slots.len() + secrets.len() > limits::KEY_SLOTS {
        let message = format!(
            "the file would have more key slots than the limit of {}",
            limits::KEY_SLOTS
        );
        let help = "seal it with fewer secrets; all recipients together take one slot";
        diagnostics.push(Diagnostic::new(codes::KEY_SLOT_LIMIT, message).with_help(help));
        return Ok(());
    }
    for secret in secrets {
        diagnostics.extend(secret.weakness());
        slots.push(Slot::wrap(key, secret)?);
    }
    Ok(())
}

/// Works out the file key and the key slots of the result. Discard them if `diagnostics` has an
/// error afterwards.
pub(super) fn prepare(
    sealer: &Sealer<'_>,
    plan: &SealPlan<'_>,
    standing: Standing,
    snapshot: &Spool,
    diagnostics: &mut Diagnostics,
) -> Result<Keys, SealError> {
    let table = &plan.findings.state.keys;
    // A damaged checksum or mode makes ciphertext look like plain text. Dropping the slots would
    // then lose the only way to decrypt it.
    if !plan.findings.has_ciphertext()
        && let Some(slot) = table.slots().iter().find(|slot| slot.holds_key())
    {
        let message = "sealing would drop this key slot, since no table counts as encrypted";
        let help = "if rows are still ciphertext, restore the checksum and the `S2` marks; if none is, delete `DTL_KEYS`";
        diagnostics.push(
            Diagnostic::new(codes::CANNOT_SEAL, message)
                .at(slot.place())
                .with_help(help),
        );
        return Ok(Keys::Absent);
    }
    if !plan.has_ciphertext() {
        return Ok(Keys::Absent);
    }
    if !plan.findings.has_ciphertext() {
        if !sealer.has_secrets() {
            return Err(SealError::NeedsSecret);
        }
        let (key, mut slots) = (FileKey::generate()?, Vec::new());
        add_slots(
            &key,
            &mut slots,
            &sealer.secrets,
            &sealer.recipients,
            diagnostics,
        )?;
        return Ok(Keys::Unlocked(key, slots));
    }
    if plan.key.is_some() && standing != Standing::Trusted && sealer.recipients.is_empty() {
        warn_of_recipients(table, standing, diagnostics);
    }
    // Once a proof fails, only the mac could tell whether the data is still the same.
    let is_same = standing != Standing::Changed && !plan.tables.iter().any(TablePlan::encrypts);
    if is_same && !sealer.has_secrets() {
        let rows = table.slots().iter().chain(table.mac());
        return Ok(Keys::Unchanged(rows.cloned().collect()));
    }
    let unlocked = match unlock(sealer, table)? {
        Ok(unlocked) => unlocked,
        Err(error) => {
            diagnostics.push(error);
            return Ok(Keys::Absent);
        }
    };
    if unlocked.opened.is_empty() && standing != Standing::Trusted {
        diagnostics.push(unchecked_author("trust"));
    }
    let key = unlocked.key.clone();
    RowKey::File(key.clone()).check_rows(snapshot, sealer.thread_count(), diagnostics)?;
    match table.check_mac(&key, plan.findings.totals.digest) {
        Ok(()) => {}
        Err(error) if sealer.reseal => diagnostics.push(guards::overridden(error)),
        Err(error) => diagnostics.push(error),
    }
    let mut recipients = Vec::new();
    if !sealer.recipients.is_empty() {
        let named = &sealer.recipients;
        recipients = listed_recipients(sealer, table, standing, named, |_| false, diagnostics);
        recipients.extend_from_slice(named);
    }
    let newcomers = Vec::from_iter(unlocked.newcomers.iter().map(|(secret, _)| *secret));
    let mut slots = table.slots().to_vec();
    add_slots(&key, &mut slots, &newcomers, &recipients, diagnostics)?;
    if !diagnostics.has_errors() {
        note_kept_slots(sealer, table, &unlocked, diagnostics);
    }
    Ok(Keys::Unlocked(key, slots))
}

/// Reports the signing of an unchecked list of recipients, since later commands trust a signed list
/// and encrypt to it.
fn warn_of_recipients(table: &KeyTable, standing: Standing, diagnostics: &mut Diagnostics) {
    let listed = Vec::from_iter(table.recipients());
    // Signed header lines can be put on top of any file.
    if !listed.is_empty() && standing == Standing::Changed {
        let message =
            "the file has been changed, so anyone could have written its list of recipients";
        let help = message!["name each of them with ", option("recipient")];
        diagnostics.push(Diagnostic::new(codes::CANNOT_SEAL, message).with_help(help));
    } else if !listed.is_empty() {
        let message = format!(
            "this signs a list of recipients that no trusted signature covered: {}",
            listed.join(", ")
        );
        let help =
            "anyone could have added to it, and `pipetab dtl rekey` will encrypt to each of them";
        diagnostics.push(Diagnostic::new(codes::UNCHECKED_RECIPIENTS, message).with_help(help));
    }
}

/// Says which slots were kept. A user who leaves out a secret or a recipient may expect that to
/// remove a reader, and it does not.
fn note_kept_slots(
    sealer: &Sealer<'_>,
    table: &KeyTable,
    unlocked: &Unlocked<'_>,
    diagnostics: &mut Diagnostics,
) {
    let is_opened = |at| unlocked.opened.iter().any(|(opened, _)| *opened == at);
    let slots = table.slots().iter().enumerate();
    let slots = slots.filter(|(at, slot)| !slot.is_for_recipients() && !is_opened(*at));
    let own = sealer.identity.map_or(&[][..], Identity::recipients);
    let given = Vec::from_iter(
        own.iter()
            .chain(&sealer.recipients)
            .map(Recipient::to_string),
    );
    let recipients = table
        .recipients()
        .filter(|listed| !given.iter().any(|it| it == listed));
    let others = [
        (slots.count(), "other key slot"),
        (recipients.count(), "other recipient"),
    ];
    let others = others.iter().filter(|(count, _)| *count > 0);
    let others = Vec::from_iter(others.map(|&(count, noun)| plural(count, noun)));
    if !others.is_empty() {
        let message = format!(
            "the file key was kept, with {}, so everyone who could open the file still can",
            others.join(" and ")
        );
        let help = "to remove a reader, run `pipetab dtl rekey`";
        diagnostics.push(Diagnostic::new(codes::SLOTS_KEPT, message).with_help(help));
    }
}

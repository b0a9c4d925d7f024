//! The file key and the key slots of the file that is being written.

use std::num::NonZeroUsize;

use dtl::{Diagnostic, Diagnostics};
use pipetab_core::limits;
use pipetab_core::plumbing::Spool;

use super::Sealer;
use super::plan::{SealPlan, TablePlan};
use crate::cipher::FileKey;
use crate::decrypt::RowKey;
use crate::profile::Digest;
use crate::slots::Slot;
use crate::{SealError, codes};

/// What goes into `DTL_KEYS`.
pub(super) enum Keys {
    /// Nothing is encrypted.
    Absent,
    /// The digest stays, and with it these rows.
    Unchanged(Vec<Slot>),
    /// The slots are followed by a new mac.
    Unlocked(FileKey, Vec<Slot>),
}

impl Keys {
    pub(super) fn file_key(&self) -> Option<&FileKey> {
        match self {
            Self::Unlocked(key, _) => Some(key),
            Self::Absent | Self::Unchanged(_) => None,
        }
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

/// `intact` tells whether the file's proofs all hold. After an error in `diagnostics`, the result
/// is of no use.
pub(super) fn prepare(
    sealer: &Sealer<'_>,
    plan: &SealPlan<'_>,
    intact: bool,
    snapshot: &mut Spool,
    threads: NonZeroUsize,
    diagnostics: &mut Diagnostics,
) -> Result<Keys, SealError> {
    let table = &plan.findings.state.keys;
    // A damaged checksum or mode makes ciphertext pass for text, which only these slots can open.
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
    if sealer.secrets.is_empty() {
        // Once a proof fails, only the mac could tell whether the data is still the same.
        return match intact && !plan.tables.iter().any(TablePlan::encrypts) {
            true => Ok(Keys::Unchanged(
                table.slots().iter().chain(table.mac()).cloned().collect(),
            )),
            false => Err(SealError::NeedsSecret),
        };
    }
    let (key, mut slots, newcomers) = if plan.findings.has_ciphertext() {
        let (mut key, mut refusal, mut newcomers) = (None, None, Vec::new());
        for &secret in &sealer.secrets {
            match table.unlock(secret)? {
                Ok(unlocked) => key = key.or(Some(unlocked)),
                Err(error) => {
                    refusal = refusal.or(Some(error));
                    newcomers.push(secret);
                }
            }
        }
        let Some(key) = key else {
            refusal
                .into_iter()
                .for_each(|error| diagnostics.push(error));
            return Ok(Keys::Absent);
        };
        RowKey::File(key.clone()).check_rows(snapshot, threads, diagnostics)?;
        if let Err(error) = table.check_mac(&key, plan.findings.totals.digest)
            && !sealer.reseal
        {
            diagnostics.push(error);
        }
        (key, table.slots().to_vec(), newcomers)
    } else {
        (FileKey::generate()?, Vec::new(), sealer.secrets.clone())
    };
    if slots.len() + newcomers.len() > limits::KEY_SLOTS {
        let message = format!(
            "the file would have more key slots than the limit of {}",
            limits::KEY_SLOTS
        );
        let help = "seal it with fewer secrets; readers can share one";
        diagnostics.push(Diagnostic::new(codes::KEY_SLOT_LIMIT, message).with_help(help));
        return Ok(Keys::Absent);
    }
    for secret in newcomers {
        slots.push(Slot::wrap(&key, secret)?);
    }
    Ok(Keys::Unlocked(key, slots))
}

//! What is wrong with the proofs of a file.

use std::cell::LazyCell;
use std::collections::HashMap;

use dtl::plumbing::{Checksum, Companion, TableHeader};
use dtl::{Diagnostic, Diagnostics, Modes, Security, Web3};
use pipetab_core::message;
use pipetab_core::plumbing::{Message, Place, option, quote};

use super::running_hashes::Totals;
use super::table_state::{FileState, TableState};
use crate::keys::Signature;
use crate::profile::{self, ALGORITHM, NO_SIGNATURE, NO_WALLET};
use crate::{Wallet, codes};

/// The help for any proof that fails.
fn changed_help() -> Message {
    message![
        "the file was changed after it was sealed; if on purpose, seal it with ",
        option("reseal")
    ]
}

/// Everything that the pass over a file has found.
pub(crate) struct Findings {
    pub(crate) state: FileState,
    pub(crate) totals: Totals,
}

impl TableState {
    /// Reports rows that fail a proof, and tells whether there were any.
    fn check_rows(&self, diagnostics: &mut Diagnostics) -> bool {
        self.report(
            self.altered.ones().map(|row| row as u64),
            diagnostics,
            |rows| {
                Diagnostic::new(
                    codes::HASH_MISMATCH,
                    format!("the hash does not match for {rows}"),
                )
                .with_help(changed_help())
            },
        );
        // A changed row also fails its signatures, and those of all rows after it.
        let first_altered = self.altered.minimum().unwrap_or(usize::MAX);
        let forged = self.forged.ones().take_while(|&row| row < first_altered);
        self.report(forged.map(|row| row as u64), diagnostics, |rows| {
            let error = Diagnostic::new(codes::INVALID_SIGNATURE, format!("a signature is not valid for {rows}"));
            error.with_help("a row signature covers its row, all rows before it, and the table's name and schema")
        });
        let failed = !self.altered.is_clear() || !self.forged.is_clear();
        if let Some(line) = self.stray.filter(|_| !failed) {
            let message = format!(
                "this proof is for a row that table {} lacks, or that has one already",
                quote(self.name())
            );
            diagnostics.push(
                Diagnostic::new(codes::STRAY_PROOF, message)
                    .at(Place::point(line, 1))
                    .with_help(changed_help()),
            );
        }
        failed || self.stray.is_some()
    }

    fn missing(&self, mode: impl std::fmt::Display, proof: &str) -> Diagnostic {
        let message = format!(
            "table {} is marked {mode}, but has no {proof}",
            quote(self.name())
        );
        Diagnostic::new(codes::MISSING_PROOF, message)
            .at(self.header.place.clone())
            .with_help(changed_help())
    }
}

impl Findings {
    pub(crate) fn seal(&self) -> Checksum {
        self.totals.first.seal
    }

    /// The signer that the second header names, whether or not the signature is valid.
    pub(crate) fn signer(&self) -> Option<Wallet> {
        let second = &self.totals.second;
        let real = self.seal() == Checksum::Full
            || Signature::from_field(&second.signature.text).is_some();
        Wallet::from_field(&second.wallet.text).filter(|_| real)
    }

    /// The signer, if the file is sealed and their signature on its headers is valid.
    pub(crate) fn proven_signer(&self) -> Option<Wallet> {
        let mut failures = Diagnostics::with_limit(0);
        self.check_file_signature(&mut failures);
        let holds = self.seal() == Checksum::Full && failures.is_empty();
        self.signer().filter(|_| holds)
    }

    pub(crate) fn has_ciphertext(&self) -> bool {
        self.state.tables.iter().any(|table| table.header.encrypted)
    }

    pub(crate) fn declares_signature(&self) -> bool {
        let tables = self.state.tables.iter().map(|table| &table.header.modes);
        tables
            .chain([self.totals.first.header.modes()])
            .any(|modes| modes.web3() != Web3::None)
    }

    /// Reports each proof that fails, and in a sealed file each that is missing or stray.
    pub(crate) fn check(&self, diagnostics: &mut Diagnostics) {
        let mut explained = false;
        for table in &self.state.tables {
            explained |= table.check_rows(diagnostics);
        }
        if self.seal() != Checksum::Placeholder && !self.totals.intact && !explained {
            let error = Diagnostic::new(
                codes::CHECKSUM_MISMATCH,
                "the checksum does not match the file",
            );
            diagnostics.push(
                error
                    .at(self.totals.first.checksum.place.clone())
                    .with_help(changed_help()),
            );
        }
        match self.seal() {
            Checksum::Placeholder if self.signer().is_some() => {
                self.check_file_signature(diagnostics)
            }
            Checksum::Placeholder => {}
            Checksum::Legacy => self.check_legacy_columns(diagnostics),
            Checksum::Full => {
                if self.check_headers(diagnostics) {
                    self.check_file_signature(diagnostics);
                }
                self.check_companions(diagnostics);
                self.check_completeness(diagnostics);
                self.check_keys(diagnostics);
            }
        }
    }

    /// Warns of what verifying would refuse, although no proof fails.
    pub(super) fn warn(&self, diagnostics: &mut Diagnostics) {
        if self.seal() == Checksum::Legacy {
            let message =
                "`dtl-parser` 1.2 sealed this file, in a form that cannot prove its rows complete";
            let warning = Diagnostic::new(codes::LEGACY_SEAL, message).at(self
                .totals
                .first
                .checksum
                .place
                .clone());
            diagnostics.push(
                warning.with_help("open it with `pipetab dtl open --legacy`, and seal the result"),
            );
        }
        if self.seal() == Checksum::Full && !diagnostics.has_errors() {
            for table in self
                .state
                .tables
                .iter()
                .filter(|table| table.header.modes.web3() == Web3::RowSigned)
            {
                table.warn_if_unsigned(table.outside(&table.signed), diagnostics);
            }
        }
    }

    /// Checks that the headers follow the sealing profile, and returns whether they do.
    fn check_headers(&self, diagnostics: &mut Diagnostics) -> bool {
        let Totals { first, second, .. } = &self.totals;
        let inexact =
            "a header of a sealed file has exactly the grammar's fields, and no comment or padding";
        let (field, message) = match () {
            () if !first.exact => (&first.line, inexact),
            () if !second.exact || !second.line.text.starts_with('@') => (&second.line, inexact),
            () if second.algorithm.text != ALGORITHM => (
                &second.algorithm,
                "the hash algorithm of a sealed file is `blake3`",
            ),
            () => return true,
        };
        diagnostics.push(
            Diagnostic::new(codes::MALFORMED_SEAL, message)
                .at(field.place.clone())
                .with_help(changed_help()),
        );
        false
    }

    fn check_file_signature(&self, diagnostics: &mut Diagnostics) {
        let Totals { first, second, .. } = &self.totals;
        let (wallet, signature) = (&second.wallet.text, &second.signature.text);
        let (code, message) = if wallet == NO_WALLET && signature == NO_SIGNATURE {
            if !self.declares_signature() {
                return;
            }
            (
                codes::MISSING_PROOF,
                "the file declares W1 or W2, but has no signature",
            )
        } else {
            let message = profile::file_message(&first.line.text, wallet, &second.chain_id.text);
            let signed = Wallet::from_field(wallet).zip(Signature::from_field(signature));
            // The signed message is rebuilt from the fields, so the line must hold nothing else.
            let as_written =
                second.line.text == profile::second_line(wallet, signature, &second.chain_id.text);
            if as_written
                && signed.is_some_and(|(wallet, signature)| {
                    wallet.verifies(message.as_bytes(), &signature)
                })
            {
                return;
            }
            (codes::INVALID_SIGNATURE, "the file signature is not valid")
        };
        diagnostics.push(
            Diagnostic::new(code, message)
                .at(second.signature.place.clone())
                .with_help(changed_help()),
        );
    }

    /// The `HASH_` and `SIG_` tables, each with the name of its data table and that table, if any.
    pub(crate) fn row_companions(
        &self,
    ) -> impl Iterator<Item = (&TableHeader, &str, Option<&TableState>)> {
        let tables = &self.state.tables;
        self.subjects()
            .map(|(companion, name, at)| (companion, name, at.map(|at| &tables[at])))
    }

    /// Like [`Self::row_companions`], with the position of each data table.
    fn subjects(&self) -> impl Iterator<Item = (&TableHeader, &str, Option<usize>)> {
        let tables = &self.state.tables;
        let positions = LazyCell::new(|| {
            HashMap::<_, _>::from_iter(tables.iter().map(TableState::name).zip(0..))
        });
        // Companions usually come in the order of their tables. Then no map is needed, whose
        // lookups get slower as a file outgrows the processor's cache.
        let mut latest = 0;
        self.state.companions.iter().filter_map(move |companion| {
            let subject = companion
                .companion?
                .subject(companion.schema.name())
                .filter(|name| !name.is_empty())?;
            let is_subject = |&at: &usize| tables.get(at).is_some_and(|it| it.name() == subject);
            let at = (latest..latest + 2)
                .find(is_subject)
                .or_else(|| positions.get(subject).copied());
            latest = at.unwrap_or(latest);
            Some((&**companion, subject, at))
        })
    }

    fn check_companions(&self, diagnostics: &mut Diagnostics) {
        let mut report = |code, companion: &TableHeader, message: String| {
            diagnostics.push(
                Diagnostic::new(code, message)
                    .at(companion.place.clone())
                    .with_help(changed_help()),
            );
        };
        for (companion, subject, table) in self.row_companions() {
            let is_called_for = |table: &TableState| match companion.companion {
                Some(Companion::Hashes) => table.header.modes.security() != Security::None,
                _ => table.header.modes.web3() == Web3::RowSigned,
            };
            if table.is_some_and(is_called_for) {
                continue;
            }
            let (name, subject) = (quote(companion.schema.name()), quote(subject));
            let message = match table {
                None => format!("there is {name}, but no data table {subject}"),
                Some(_) => format!("the modes of table {subject} do not call for {name}"),
            };
            report(codes::STRAY_PROOF, companion, message);
        }
        for companion in &self.state.companions {
            if companion.own_modes != Modes::default() {
                report(
                    codes::MALFORMED_SEAL,
                    companion,
                    "a companion table is marked `S0|W0|C0`".to_owned(),
                );
            } else if companion.companion == Some(Companion::Keys) && !self.has_ciphertext() {
                report(
                    codes::STRAY_PROOF,
                    companion,
                    "there is `DTL_KEYS`, but no table is marked S2".to_owned(),
                );
            }
        }
    }

    fn check_completeness(&self, diagnostics: &mut Diagnostics) {
        let tables = &self.state.tables;
        let mut present = vec![(false, false); tables.len()];
        for (companion, _, at) in self.subjects() {
            match (companion.companion, at) {
                (Some(Companion::Hashes), Some(at)) => present[at].0 = true,
                (Some(Companion::Signatures), Some(at)) => present[at].1 = true,
                _ => {}
            }
        }
        for (table, (has_hashes, has_signatures)) in tables
            .iter()
            .zip(present)
            .filter(|(table, _)| table.rows > 0)
        {
            let modes = &table.header.modes;
            if modes.security() != Security::None && !has_hashes {
                diagnostics.push(table.missing(modes.security(), "`HASH_` table"));
            } else if modes.security() != Security::None && table.altered.is_clear() {
                table.report(table.outside(&table.hashed), diagnostics, |rows| {
                    Diagnostic::new(codes::MISSING_PROOF, format!("there is no hash for {rows}"))
                        .with_help(changed_help())
                });
            }
            if modes.web3() == Web3::RowSigned && !has_signatures {
                diagnostics.push(table.missing(modes.web3(), "`SIG_` table"));
            }
        }
    }

    fn check_keys(&self, diagnostics: &mut Diagnostics) {
        let keys = &self.state.keys;
        if let Err(error) = keys.check_limit() {
            diagnostics.push(error);
        }
        let encrypted = self
            .state
            .tables
            .iter()
            .find(|table| table.header.encrypted);
        if let Some(table) = encrypted.filter(|_| keys.slots().is_empty() || keys.mac().is_none()) {
            diagnostics.push(table.missing(
                Security::Encrypted,
                "`DTL_KEYS` table with a key slot and one mac",
            ));
        }
    }

    fn check_legacy_columns(&self, diagnostics: &mut Diagnostics) {
        for table in &self.state.tables {
            if table.header.modes.security() == Security::Hashed
                && crate::legacy::id_without_hashes(&table.header).is_none()
            {
                diagnostics.push(table.missing(Security::Hashed, "last column `_hash:s`"));
            }
        }
    }
}

//! What a file has to prove before it is sealed again, and what a new text may not take from it.

use std::collections::HashMap;

use dtl::plumbing::{Checksum, Companion};
use dtl::{Diagnostic, Diagnostics};
use pipetab_core::message;
use pipetab_core::plumbing::{option, plural, quote};

use super::Sealer;
use crate::codes;
use crate::proofs::Findings;

/// How far the file that is being sealed can be trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// A proof fails.
    Changed,
    /// All proofs are valid, but anyone could have made them.
    Intact,
    /// A trusted key, or the sealer's own, signed every line.
    Trusted,
}

/// Reports what forbids sealing the file as it is. Warnings about proofs that resealing overrides
/// go to `overrides`, to be shown only if sealing succeeds.
pub(super) fn check(
    sealer: &Sealer<'_>,
    findings: &Findings,
    overrides: &mut Diagnostics,
    diagnostics: &mut Diagnostics,
) -> Standing {
    if findings.seal() == Checksum::Legacy {
        let message = "a seal of `dtl-parser` 1.2 cannot be added to";
        let help = "open the file with `pipetab dtl open --legacy`, and seal the result";
        let place = findings.totals.first.checksum.place.clone();
        diagnostics.push(
            Diagnostic::new(codes::CANNOT_SEAL, message)
                .at(place)
                .with_help(help),
        );
        return Standing::Changed;
    }
    let mut failures = diagnostics.fork();
    findings.check(&mut failures);
    let intact = !failures.has_errors();
    if !sealer.reseal {
        diagnostics.absorb(failures);
    } else if let Err(error) = findings.state.keys.check_limit() {
        diagnostics.push(error);
    } else {
        if failures.omitted() > 0 {
            let more = plural(failures.omitted(), "further failed proof");
            overrides.push(Diagnostic::new(
                codes::PROOF_OVERRIDDEN,
                format!("resealing overrides {more}"),
            ));
        }
        let has_checksum = failures
            .iter()
            .any(|it| it.code() == codes::CHECKSUM_MISMATCH);
        if findings.seal() == Checksum::Full && !findings.totals.intact && !has_checksum {
            let message =
                "resealing overrides the checksum, so any other line may have changed too";
            let warning = Diagnostic::new(codes::PROOF_OVERRIDDEN, message);
            overrides.push(warning.with_help(
                "whoever changes a row can renew its hash; compare the file with a copy that you trust",
            ));
        }
        overrides.extend(failures.into_iter().map(overridden));
    }
    let signer = findings.proven_signer();
    if signer.is_none() && !sealer.trusted.is_empty() && !diagnostics.has_errors() {
        let message = "a signer is to be trusted, but the file has no valid signature";
        let help = message![
            "anyone could have written it; to vouch for it all the same, leave out ",
            option("trust")
        ];
        let place = findings.totals.second.wallet.place.clone();
        diagnostics.push(
            Diagnostic::new(codes::UNPROVEN, message)
                .at(place)
                .with_help(help),
        );
    }
    warn_of_foreign_signatures(findings, diagnostics);
    match signer {
        _ if !intact => Standing::Changed,
        Some(signer) if sealer.wallet() == Some(signer) || sealer.trusted.contains(&signer) => {
            Standing::Trusted
        }
        _ => Standing::Intact,
    }
}

/// The warning that takes the place of a failed proof.
pub(super) fn overridden(failure: Diagnostic) -> Diagnostic {
    let message = format!("resealing overrides this: {}", failure.message());
    let warning = failure.recast(codes::PROOF_OVERRIDDEN, message);
    warning.with_help("you now vouch for the change; make sure that it is yours")
}

/// Warns of rows in a `SIG_` table that could not be checked, since sealing drops them.
fn warn_of_foreign_signatures(findings: &Findings, diagnostics: &mut Diagnostics) {
    for (companion, _, table) in findings.row_companions() {
        let checked = table.map_or(0, |table| table.checked_signatures);
        let unchecked = companion.rows.unwrap_or(0).saturating_sub(checked);
        if companion.companion == Some(Companion::Signatures) && unchecked > 0 {
            let (rows, name) = (plural(unchecked, "row"), quote(companion.schema.name()));
            let message = format!("sealing drops {rows} of {name}, which cannot be checked");
            let warning = Diagnostic::new(codes::SIGNATURES_DROPPED, message);
            diagnostics.push(warning.at(companion.place.clone()).with_help(
                "they are not pipetab's signatures of a W2 table; to keep them as data, rename the table",
            ));
        }
    }
}

fn row_counts(file: &Findings) -> HashMap<&str, u64> {
    let tables = file.state.tables.iter();
    tables.map(|table| (table.name(), table.rows)).collect()
}

/// Reports the rows, tables and anchors that the new text lacks. Row counts are renewed, so nothing
/// else would show that it was cut short.
pub(super) fn report(old: &Findings, new: &Findings, diagnostics: &mut Diagnostics) {
    let counts = row_counts(new);
    let mut say = |message| diagnostics.push(Diagnostic::new(codes::DATA_REMOVED, message));
    for table in &old.state.tables {
        let (name, had) = (quote(table.name()), plural(table.rows, "row"));
        match counts.get(table.name()) {
            None => say(format!("table {name} is gone, which had {had}")),
            Some(&rows) if rows < table.rows => {
                say(format!("table {name} had {had}, and now has {rows}"))
            }
            Some(_) => {}
        }
    }
    let (had, has) = (old.state.anchors.len(), new.state.anchors.len());
    if has < had {
        say(format!(
            "the file had {}, and now has {has}",
            plural(had, "anchor")
        ));
    }
}

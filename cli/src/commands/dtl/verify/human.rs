//! The human-readable result of `verify`: what is proved, and what is not.

use pipetab::dtl::Security;
use pipetab::dtl_security::{Anchor, Report, TableReport};

use crate::plumbing::{escape_controls, plural, quote};

pub(super) fn account(path: &str, report: &Report) -> String {
    let mut lines = vec![format!("{path}: verified")];
    let mut add = |label: &str, texts: Vec<String>| {
        lines.extend(texts.iter().map(|text| format!("  {label:<12}{text}")));
    };
    add("digest:", vec![report.digest().to_string()]);
    add("table:", report.tables().iter().map(table).collect());
    add("recipient:", report.recipients().to_vec());
    let slots = report.secret_slots().iter();
    add(
        "key slot:",
        slots
            .map(|kind| format!("for {}", secret_of(kind)))
            .collect(),
    );
    let anchors = report.anchors().iter();
    add("anchor:", anchors.map(|it| anchor(it, report)).collect());
    add("proved:", proved(report));
    add("not proved:", not_proved(report));
    let lines = lines.iter().map(|line| escape_controls(line) + "\n");
    lines.collect()
}

/// What opens a key slot of this kind.
pub(crate) fn secret_of(kind: &str) -> String {
    match kind {
        "key" => "a secret key file".to_owned(),
        "argon2id" => "a passphrase".to_owned(),
        other => format!("a secret of the unknown kind {}", quote(other)),
    }
}

fn table(table: &TableReport) -> String {
    let (name, rows) = (quote(table.name()), plural(table.rows(), "row"));
    let signers = table.signers().iter();
    let signers: String = signers
        .map(|(wallet, rows)| format!("; {} signed by {wallet}", plural(*rows, "row")))
        .collect();
    let (security, web3) = (table.security(), table.web3());
    format!("{name}, {rows}, {security} {web3}{signers}")
}

fn anchor(anchor: &Anchor, report: &Report) -> String {
    let subject = match anchor.digest() {
        Some(digest) if digest == report.digest() => "this digest".to_owned(),
        Some(digest) => format!("an earlier digest, {digest}"),
        None => format!("{}, which is not a digest", quote(anchor.target())),
    };
    let block = anchor.block().map(|block| format!(" in block {block}"));
    let (chain, txid, block) = (anchor.chain(), anchor.txid(), block.unwrap_or_default());
    format!("{chain} transaction {txid}{block}, for {subject}")
}

fn has(report: &Report, security: Security) -> bool {
    report.tables().iter().any(|it| it.security() == security)
}

fn proved(report: &Report) -> Vec<String> {
    let has_hashes = has(report, Security::Hashed) || has(report, Security::Encrypted);
    let mut facts = vec![match has_hashes && !report.is_legacy() {
        true => "the checksum and the row hashes match".to_owned(),
        false => "the checksum matches".to_owned(),
    }];
    if let Some(signer) = report.signer().filter(|_| report.is_trusted()) {
        facts.push(format!(
            "the whole file is as the trusted key {signer} signed it"
        ));
    }
    if report.tables().iter().any(|it| !it.signers().is_empty()) {
        facts.push(match report.is_trusted() {
            true => "each row of a W2 table is signed by a trusted key".to_owned(),
            false => "each row signature matches the wallet beside it".to_owned(),
        });
    }
    if report.is_decrypted() {
        facts.push("every encrypted row decrypts, and is valid".to_owned());
        if report.is_opened_by_secret() && !report.is_legacy() {
            facts.push(
                "the data tables come from someone who could open a file under this secret"
                    .to_owned(),
            );
        }
    }
    facts
}

fn not_proved(report: &Report) -> Vec<String> {
    let mut gaps = Vec::new();
    match report.signer() {
        _ if report.is_trusted() => {}
        Some(signer) => gaps.push(format!(
            "who signed it: the file names {signer}, but anyone can sign with a key of their own; \
             give the key that you trust with `--key`"
        )),
        None if report.is_opened_by_secret() && report.is_legacy() => {}
        None if report.is_opened_by_secret() => gaps.push(
            "who wrote it: anyone who can read another file that this secret opens \
             could have written this one"
                .to_owned(),
        ),
        None if report.is_decrypted() => {
            gaps.push("who wrote it: anyone can encrypt to a recipient".to_owned())
        }
        None => gaps.push(
            "who wrote it: hashes have no key, so they catch accidents, not forgers".to_owned(),
        ),
    }
    if !report.recipients().is_empty() && !report.is_trusted() {
        gaps.push("the list of recipients: only a trusted signature covers it".to_owned());
    }
    if report.is_opened_by_secret() && !report.is_trusted() && !report.is_legacy() {
        gaps.push(
            "the comments, `CHAIN`, or that no signature was removed: \
             the secret vouches for the data tables alone"
                .to_owned(),
        );
    }
    if has(report, Security::Encrypted) && !report.is_decrypted() {
        gaps.push("that the ciphertext holds valid rows: it was not decrypted".to_owned());
    }
    if report.is_legacy() {
        gaps.push(
            "that the rows are complete and in order, or any signature: \
             a file sealed by `dtl-parser` 1.2 cannot show these"
                .to_owned(),
        );
    }
    if !report.anchors().is_empty() {
        gaps.push(
            "the anchors: they are recorded, not confirmed, since pipetab contacts no chain"
                .to_owned(),
        );
    }
    gaps
}

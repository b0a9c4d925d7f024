//! The verdict for programs.

use dtl_security::{Anchor, Report, TableReport};
use serde_json::{Value, json};

use super::Verdict;
use crate::report::JsonDiagnostic;

/// One element of the array, on one line.
pub(super) fn entry(verdict: &Verdict) -> String {
    let diagnostics = verdict.diagnostics.iter();
    let diagnostics = diagnostics.map(|it| JsonDiagnostic::new(&verdict.path, it));
    let failure = verdict.outcome.as_ref().err();
    let entry = json!({
        "path": verdict.path,
        "verified": verdict.outcome.is_ok(),
        "proof": verdict.outcome.as_ref().ok().map(proof),
        "failure": failure.map(|failure| json!({
            "status": failure.status() as u8,
            "message": failure.to_string(),
            "help": failure.help(),
        })),
        "diagnostics": diagnostics.collect::<Vec<_>>(),
    });
    entry.to_string()
}

fn proof(report: &Report) -> Value {
    let anchors = report.anchors().iter().map(|it| anchor(it, report));
    json!({
        "digest": report.digest().to_string(),
        "signer": report.signer().map(|wallet| wallet.to_string()),
        "trusted": report.is_trusted(),
        "decrypted": report.is_decrypted(),
        "legacy": report.is_legacy(),
        "tables": report.tables().iter().map(table).collect::<Value>(),
        "anchors": anchors.collect::<Value>(),
    })
}

fn table(table: &TableReport) -> Value {
    let signers = table.signers().iter();
    let signers = signers.map(|(wallet, rows)| json!({"wallet": wallet.to_string(), "rows": rows}));
    json!({
        "name": table.name(),
        "rows": table.rows(),
        "security": table.security().to_string(),
        "web3": table.web3().to_string(),
        "signers": signers.collect::<Value>(),
    })
}

fn anchor(anchor: &Anchor, report: &Report) -> Value {
    json!({
        "target": anchor.target(),
        "chain": anchor.chain(),
        "txid": anchor.txid(),
        "block": anchor.block(),
        "current": anchor.digest() == Some(report.digest()),
    })
}

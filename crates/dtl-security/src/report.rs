//! What verifying a file proved, and its JSON for programs.

use dtl::plumbing::Checksum;
use dtl::{Diagnostics, Security, Web3};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use crate::proofs::Findings;
use crate::{Anchor, Digest, Sealed, Wallet};

/// What a [`Verifier`](crate::Verifier) found in a file that passed.
///
/// The file's checksum, hashes and signatures are all valid. Whether you also know who wrote it
/// depends on what the verifier was given: see [`is_trusted`](Self::is_trusted) and
/// [`is_opened_by_secret`](Self::is_opened_by_secret). If both are false, the file has not been
/// damaged by accident, but it could be a forgery.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Report {
    digest: Digest,
    legacy: bool,
    signer: Option<Wallet>,
    pub(crate) trusted: bool,
    pub(crate) decrypted: bool,
    pub(crate) by_secret: bool,
    recipients: Vec<String>,
    secret_slots: Vec<String>,
    comments: bool,
    tables: Vec<TableReport>,
    anchors: Vec<Anchor>,
    warnings: Diagnostics,
}

/// One data table of a verified file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TableReport {
    name: String,
    rows: u64,
    security: Security,
    web3: Web3,
    signers: Vec<(Wallet, u64)>,
}

impl Report {
    pub(crate) fn new(findings: Findings, warnings: Diagnostics) -> Self {
        let legacy = findings.seal() == Checksum::Legacy;
        let signer = findings.signer().filter(|_| !legacy);
        let recipients = findings
            .state
            .keys
            .recipients()
            .map(str::to_owned)
            .collect();
        let secret_slots = findings.state.keys.secret_slots();
        let tables = findings.state.tables.into_iter().map(|table| TableReport {
            name: table.name().to_owned(),
            rows: table.rows,
            security: table.header.modes.security(),
            web3: table.header.modes.web3(),
            signers: (table.signers.iter())
                .map(|(wallet, rows)| (*wallet, rows.count_ones(..) as u64))
                .collect(),
        });
        Self {
            digest: findings.totals.digest,
            legacy,
            signer,
            trusted: false,
            decrypted: false,
            by_secret: false,
            recipients,
            secret_slots,
            comments: findings.totals.first_comment.is_some(),
            tables: tables.collect(),
            anchors: findings
                .state
                .anchors
                .into_iter()
                .map(|(anchor, _)| anchor)
                .collect(),
            warnings,
        }
    }

    /// The digest of the data.
    pub fn digest(&self) -> Digest {
        self.digest
    }

    /// Whether `dtl-parser` 1.2 sealed the file. If so, nothing shows that its rows are complete
    /// and in order, and no signature was checked.
    pub fn is_legacy(&self) -> bool {
        self.legacy
    }

    /// Who signed the file. Anyone can sign a file, so this alone proves nothing.
    pub fn signer(&self) -> Option<Wallet> {
        self.signer
    }

    /// Whether trusted keys signed the file and each `W2` row. That covers every line.
    pub fn is_trusted(&self) -> bool {
        self.trusted
    }

    /// Whether a secret or an identity opened the file, and each encrypted row is valid.
    pub fn is_decrypted(&self) -> bool {
        self.decrypted
    }

    /// Whether a secret, rather than only an identity, opened the file. If so, the data tables come
    /// from someone who could open this file, or another under the same secret. That guarantee does
    /// not cover comments or anchors.
    pub fn is_opened_by_secret(&self) -> bool {
        self.by_secret
    }

    /// The recipients that the file lists, as written. Anyone could have changed the list unless
    /// the file [`is_trusted`](Self::is_trusted).
    pub fn recipients(&self) -> &[String] {
        &self.recipients
    }

    /// The kind of each key slot that is for a secret: `key`, or `argon2id` for a passphrase.
    pub fn secret_slots(&self) -> &[String] {
        &self.secret_slots
    }

    /// Whether the file has comments outside its rows.
    pub fn has_comments(&self) -> bool {
        self.comments
    }

    /// The data tables, in file order.
    pub fn tables(&self) -> &[TableReport] {
        &self.tables
    }

    /// The rows of `CHAIN`.
    pub fn anchors(&self) -> &[Anchor] {
        &self.anchors
    }

    /// The warnings that were found while reading and verifying the file.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }
}

impl TableReport {
    /// The table's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of its rows.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// How its rows are protected.
    pub fn security(&self) -> Security {
        self.security
    }

    /// Whether its rows are signed.
    pub fn web3(&self) -> Web3 {
        self.web3
    }

    /// The first 64 signers of its rows, trusted or not, each with how many rows they signed.
    pub fn signers(&self) -> &[(Wallet, u64)] {
        &self.signers
    }
}

impl Serialize for Report {
    /// An object with `digest`, `signer`, `trusted`, `decrypted`, `opened_by_secret`, `legacy`,
    /// `tables`, `recipients`, `secret_slots` and `anchors`, which is the `proof` of
    /// `pipetab dtl verify --output-format json`.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        proof(self).serialize(serializer)
    }
}

impl Serialize for Sealed {
    /// An object with `digest`, `signer`, `recipients`, `secret_slots` and `warnings`.
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let signer = self.signer().map(|wallet| wallet.to_string());
        let digest = self.digest().to_string();
        let object = json!({
            "digest": digest,
            "signer": signer,
            "recipients": self.recipients(),
            "secret_slots": self.secret_slots(),
            "warnings": self.warnings(),
        });
        object.serialize(serializer)
    }
}

fn proof(report: &Report) -> Value {
    let anchors = report.anchors().iter().map(|it| anchor(it, report));
    json!({
        "digest": report.digest().to_string(),
        "signer": report.signer().map(|wallet| wallet.to_string()),
        "trusted": report.is_trusted(),
        "decrypted": report.is_decrypted(),
        "opened_by_secret": report.is_opened_by_secret(),
        "legacy": report.is_legacy(),
        "tables": report.tables().iter().map(table).collect::<Value>(),
        "recipients": report.recipients(),
        "secret_slots": report.secret_slots(),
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

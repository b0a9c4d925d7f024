//! What each table is to become, and whether that may be done.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use dtl::plumbing::{Checksum, Companion, TableHeader};
use dtl::{Diagnostic, Diagnostics, Security, Web3};
use pipetab_core::message;
use pipetab_core::plumbing::{Message, Place, TableCount, did_you_mean, option, plural, quote};

use super::Sealer;
use crate::anchor::check_word;
use crate::proofs::{Findings, TableState};
use crate::{Anchor, SealError, SigningKey, codes};

/// What the sealing is for.
#[derive(Clone, Copy)]
pub(super) enum Task<'a> {
    Seal,
    Anchor(&'a Anchor),
    /// Giving a draft its proofs. It keeps its modes, and only rows with no signature are signed.
    Revise,
}

pub(super) struct SealPlan<'a> {
    pub(super) findings: &'a Findings,
    /// The modes of the first header.
    pub(super) security: Security,
    pub(super) web3: Web3,
    pub(super) chain_id: &'a str,
    /// Present exactly when the result is signed.
    pub(super) key: Option<&'a SigningKey>,
    pub(super) anchor: Option<&'a Anchor>,
    /// In file order.
    pub(super) tables: Vec<TablePlan<'a>>,
    /// The line of each table's header.
    lines: Vec<u64>,
}

pub(super) struct TablePlan<'a> {
    pub(super) old: &'a TableState,
    /// The modes that will apply to the table, except a `W1` that it inherits from the first
    /// header.
    pub(super) security: Security,
    pub(super) web3: Web3,
    /// The modes to write in its header.
    pub(super) marks: (Security, Web3),
    /// The rows to sign, if any; an empty list stands for all.
    sign: Option<&'a [RangeInclusive<u64>]>,
    /// Whether a row that others signed is signed too.
    co_signs: bool,
}

impl TablePlan<'_> {
    /// Whether the table is in the clear now, and is to be encrypted.
    pub(super) fn encrypts(&self) -> bool {
        self.security == Security::Encrypted && !self.old.header.encrypted
    }

    /// Whether a row gets a new signature. It does not if it already has a valid one from this
    /// signer.
    pub(super) fn signs(&self, row: u64) -> bool {
        let wanted = |ranges: &[RangeInclusive<u64>]| {
            ranges.is_empty() || ranges.iter().any(|range| range.contains(&row))
        };
        let has_own = !self.encrypts()
            && self
                .old
                .signed_by
                .iter()
                .any(|rows| rows.contains(row as usize));
        let is_due = self.co_signs || !self.old.signed.contains(row as usize);
        self.sign.is_some_and(wanted) && is_due && !has_own
    }

    fn is_signed_after(&self, row: u64) -> bool {
        self.signs(row) || !self.encrypts() && self.old.signed.contains(row as usize)
    }
}

fn request(message: impl Into<String>) -> Result<(), SealError> {
    Err(SealError::Request(message.into()))
}

fn cannot_seal(place: &Place, message: String, help: impl Into<Message>) -> Diagnostic {
    Diagnostic::new(codes::CANNOT_SEAL, message)
        .at(place.clone())
        .with_help(help)
}

impl<'a> SealPlan<'a> {
    pub(super) fn new(
        sealer: &'a Sealer<'_>,
        findings: &'a Findings,
        task: Task<'a>,
        diagnostics: &mut Diagnostics,
    ) -> Result<Self, SealError> {
        let anchor = match task {
            Task::Anchor(anchor) => Some(anchor),
            Task::Seal | Task::Revise => None,
        };
        let sealed = findings.seal() == Checksum::Full;
        let all_tables = sealer.tables.is_empty();
        let tables: Vec<_> = findings
            .state
            .tables
            .iter()
            .map(|old| plan_table(sealer, old, sealed, task))
            .collect();
        let declared = findings.totals.first.header.modes();
        let declared = (declared.security(), declared.web3());
        let (security, web3) = combine(
            sealed.then_some(declared),
            all_tables.then(|| sealer.modes.unwrap_or(declared)),
        );
        let signed = tables.iter().any(|table| table.web3 != Web3::None)
            || sealed && findings.signer().is_some();
        let old_id = &findings.totals.second.chain_id.text;
        let keeps_id =
            sealed && check_word("chain id", old_id).is_ok() || old_id.parse::<u64>().is_ok();
        let plan = Self {
            findings,
            security,
            web3: web3.max(if signed { Web3::FileSigned } else { Web3::None }),
            chain_id: sealer
                .chain_id
                .as_deref()
                .unwrap_or(if keeps_id { old_id } else { "0" }),
            key: sealer.key,
            anchor,
            lines: tables.iter().map(|it| it.old.header.line()).collect(),
            tables,
        };
        plan.check_request(sealer)?;
        plan.check_signatures(sealer, diagnostics);
        plan.check_names(sealer, diagnostics);
        plan.check_table_count(diagnostics);
        plan.check_has_table(diagnostics);
        Ok(plan)
    }

    /// The position of a data table in [`SealPlan::tables`].
    pub(super) fn position(&self, table: &TableHeader) -> Option<usize> {
        self.lines.binary_search(&table.line()).ok()
    }

    pub(super) fn has_ciphertext(&self) -> bool {
        self.tables
            .iter()
            .any(|table| table.security == Security::Encrypted)
    }

    /// Checks the options against the file. One that would have no effect is refused, since
    /// whoever gave it believes in a protection that the file would not have.
    fn check_request(&self, sealer: &Sealer<'_>) -> Result<(), SealError> {
        check_word("chain id", self.chain_id)?;
        if let Some(unknown) = sealer
            .tables
            .iter()
            .find(|name| !self.tables.iter().any(|table| table.old.name() == *name))
        {
            let hint = did_you_mean(unknown, self.tables.iter().map(|table| table.old.name()));
            return request(format!(
                "there is no data table {}{}",
                quote(unknown),
                hint.map_or(String::new(), |hint| format!("; {hint}"))
            ));
        }
        let sealed = self.findings.seal() == Checksum::Full;
        let declares = self
            .tables
            .iter()
            .any(|table| table.old.header.modes.need_proofs());
        let applies = self
            .tables
            .iter()
            .any(|table| table.security != Security::None || table.web3 != Web3::None);
        if self.anchor.is_some() && declares && !sealed {
            return request(
                "the file declares modes but is not sealed; seal it first, since encrypting changes the digest",
            );
        }
        if sealer.modes.is_none() && !applies && !sealed {
            return request("no modes were given, such as S1,W1, and the file declares none");
        }
        let most_rows = self
            .tables
            .iter()
            .filter(|table| table.sign.is_some())
            .map(|table| table.old.rows)
            .max();
        for rows in &sealer.rows {
            match most_rows {
                None => {
                    return request(
                        "rows can be picked only for row signatures, which are mode W2",
                    );
                }
                Some(most) if rows.is_empty() || *rows.start() == 0 || *rows.end() > most => {
                    return request(format!(
                        "there are no rows {} to {}: they count from 1 to {most}",
                        rows.start(),
                        rows.end()
                    ));
                }
                Some(_) => {}
            }
        }
        match (self.web3, self.key) {
            (Web3::None, Some(_)) if self.anchor.is_some() => request(
                "a key was given, but the file is not signed, and anchoring adds no first signature; seal it with W1 first",
            ),
            (Web3::None, Some(_)) => request("a key was given, but no mode signs; add W1 or W2"),
            (Web3::None, None) | (_, Some(_)) => match sealer.secrets.is_empty() {
                _ if sealer.identity.is_some() && !self.findings.has_ciphertext() => request(
                    "an identity was given, but the file is not encrypted yet; give its public key as a recipient",
                ),
                _ if !sealer.has_secrets() || self.has_ciphertext() => Ok(()),
                true => request("a recipient was given, but no mode encrypts; add S2"),
                false => request("a secret was given, but no mode encrypts; add S2"),
            },
            (_, None) => Err(SealError::NeedsKey),
        }
    }

    fn check_signatures(&self, sealer: &Sealer<'_>, diagnostics: &mut Diagnostics) {
        let own = self.key.map(SigningKey::wallet);
        if let Some(signer) = self
            .findings
            .signer()
            .filter(|signer| Some(*signer) != own && !sealer.trusted.contains(signer))
        {
            let error = Diagnostic::new(
                codes::UNTRUSTED_SIGNER,
                format!("this would replace the file signature of {signer}"),
            );
            let help = message![
                "you would vouch for what they signed; if you trust them, give their public key with ",
                option("trust")
            ];
            diagnostics.push(
                error
                    .at(self.findings.totals.second.wallet.place.clone())
                    .with_help(help),
            );
        }
        for table in &self.tables {
            let (name, place) = (|| quote(table.old.name()), &table.old.header.place);
            let voids =
                !table.old.signed.is_clear() && (table.encrypts() || table.web3 != Web3::RowSigned);
            if voids && !sealer.reseal {
                let message = format!(
                    "these modes would void the row signatures of table {}",
                    name()
                );
                diagnostics.push(cannot_seal(
                    place,
                    message,
                    message![
                        "encrypt before signing, or drop them with ",
                        option("reseal")
                    ],
                ));
            } else if voids || table.old.void_signatures > 0 {
                let which = if voids {
                    "all row signatures".to_owned()
                } else {
                    plural(table.old.void_signatures, "row signature")
                };
                let warning = Diagnostic::new(
                    codes::SIGNATURES_DROPPED,
                    format!("dropped {which} of table {}", name()),
                );
                diagnostics.push(
                    warning
                        .at(place.clone())
                        .with_help("they no longer hold; their signers have to sign again"),
                );
            }
            if table.web3 == Web3::RowSigned {
                table.old.warn_if_unsigned(
                    (1..=table.old.rows).filter(|&row| !table.is_signed_after(row)),
                    diagnostics,
                );
            }
        }
    }

    /// The companions that the result will have, each with the name of its data table.
    fn companions(&self) -> impl Iterator<Item = (Companion, &str)> {
        let of_rows = self.tables.iter().flat_map(|table| {
            let name = table.old.name();
            [
                (Companion::Hashes, name, table.security != Security::None),
                (Companion::Signatures, name, table.web3 == Web3::RowSigned),
            ]
        });
        let is_anchored = self.anchor.is_some() || !self.findings.state.anchors.is_empty();
        let of_file = [
            (Companion::Keys, "", self.has_ciphertext()),
            (Companion::Chain, "", is_anchored),
        ];
        let all = of_rows.chain(of_file);
        all.filter_map(|(kind, subject, written)| written.then_some((kind, subject)))
    }

    /// Refuses a file that its companions would take past the reader's limits on tables.
    fn check_table_count(&self, diagnostics: &mut Diagnostics) {
        let of_data = self.tables.iter().map(|table| table.old.name().len());
        let of_companions =
            (self.companions()).map(|(kind, name)| kind.prefix().len() + name.len());
        let count = of_data
            .chain(of_companions)
            .fold(TableCount::default(), TableCount::and);
        if let Some(excess) = count.excess() {
            let message = format!("with its companion tables, {excess}");
            let help = "it could not be read again; split the file, or seal fewer of its tables";
            diagnostics.push(cannot_seal(
                &self.findings.totals.first.line.place,
                message,
                help,
            ));
        }
    }

    fn check_names(&self, sealer: &Sealer<'_>, diagnostics: &mut Diagnostics) {
        let lookalikes = self.tables.iter().filter_map(|table| {
            let subject = |kind: Companion| Some((kind, kind.subject(table.old.name())?));
            Some((Companion::ALL.into_iter().find_map(subject)?, table.old))
        });
        let lookalikes = HashMap::<_, _>::from_iter(lookalikes);
        for (kind, subject) in self.companions() {
            if let Some(taken) = lookalikes.get(&(kind, subject)) {
                let message = format!("a companion table needs the name {}", quote(taken.name()));
                diagnostics.push(cannot_seal(
                    &taken.header.place,
                    message,
                    "rename this table",
                ));
            }
        }
        for (companion, subject, _) in self
            .findings
            .row_companions()
            .filter(|(.., table)| table.is_none() && !sealer.reseal)
        {
            let message = format!(
                "sealing would drop this companion, since there is no table {}",
                quote(subject)
            );
            diagnostics.push(cannot_seal(
                &companion.place,
                message,
                message![
                    "rename it if it is data, or drop it with ",
                    option("reseal")
                ],
            ));
        }
    }

    /// Refuses a file that has only companions which sealing drops, since DTL needs a table.
    fn check_has_table(&self, diagnostics: &mut Diagnostics) {
        let state = &self.findings.state;
        let keeps_none =
            self.tables.is_empty() && state.anchors.is_empty() && self.anchor.is_none();
        if let Some(first) = state.companions.first().filter(|_| keeps_none) {
            let message = "the file has no data table, so no table would be left".to_owned();
            let help = "if this table is data, rename it";
            diagnostics.push(cannot_seal(&first.place, message, help));
        }
    }

    pub(super) fn warn_of_clear_text(&self, diagnostics: &mut Diagnostics) {
        for table in &self.tables {
            if table.old.header.modes.security() > table.security
                && table.old.header.modes.security() == Security::Encrypted
            {
                let message = format!(
                    "table {} declares S2, but is not encrypted",
                    quote(table.old.name())
                );
                let warning = Diagnostic::new(codes::LEFT_IN_THE_CLEAR, message).at(table
                    .old
                    .header
                    .place
                    .clone());
                diagnostics.push(
                    warning.with_help(
                        "the modes or tables that were asked for replace those declared",
                    ),
                );
            }
        }
        if !self.tables.iter().any(TablePlan::encrypts) {
            return;
        }
        let chain = (self.findings.state.companions.iter())
            .find(|table| table.companion == Some(Companion::Chain) && table.rows != Some(0));
        if let Some(chain) = chain {
            let warning =
                Diagnostic::new(codes::LEFT_IN_THE_CLEAR, "anchors are left in the clear");
            diagnostics.push(warning.at(chain.place.clone()).with_help(
                "a digest of the plain data lets anyone test a guess at it; remove any that should be secret",
            ));
        }
        if let Some(comment) = self.findings.totals.first_comment.clone() {
            let warning =
                Diagnostic::new(codes::LEFT_IN_THE_CLEAR, "comments are left in the clear")
                    .at(comment);
            diagnostics.push(
                warning
                    .with_label("the first of them")
                    .with_help("remove any that should be secret"),
            );
        }
    }
}

/// The stronger of the modes that the file is already sealed with, and those that are asked for.
fn combine(kept: Option<(Security, Web3)>, asked: Option<(Security, Web3)>) -> (Security, Web3) {
    let (kept, asked) = (kept.unwrap_or_default(), asked.unwrap_or_default());
    (kept.0.max(asked.0), kept.1.max(asked.1))
}

fn plan_table<'a>(
    sealer: &'a Sealer<'_>,
    old: &'a TableState,
    sealed: bool,
    task: Task<'_>,
) -> TablePlan<'a> {
    let selected = sealer.tables.is_empty() || sealer.tables.iter().any(|name| name == old.name());
    let declared = (old.header.modes.security(), old.header.modes.web3());
    let asked = (selected && matches!(task, Task::Seal)).then(|| sealer.modes.unwrap_or(declared));
    let (security, web3) = combine(sealed.then_some(declared), asked);
    let own = &old.header.own_modes;
    let marks = match asked {
        None if sealed => (own.security(), own.web3()),
        _ => (security, web3),
    };
    let mut plan = TablePlan {
        old,
        security,
        web3,
        marks,
        sign: None,
        co_signs: !matches!(task, Task::Revise),
    };
    // Encrypting invalidates row signatures, so whoever encrypts a `W2` table signs its rows again.
    let signs = asked.is_some_and(|(_, asked)| asked == Web3::RowSigned)
        || web3 == Web3::RowSigned && (plan.encrypts() || !plan.co_signs);
    plan.sign = signs.then_some(&sealer.rows);
    plan
}

//! What a token says.

use dtl::{Document, Row, Table, Timestamp, Value};

use super::Kind;
use crate::Wallet;
use crate::token_kind::{CLAIMS, PERMS, TableSpec, USER};

/// The content of a token that passed every check. Only
/// [`Validation::verify`](super::Validation::verify) makes one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Claims {
    pub(super) kind: Kind,
    pub(super) uid: String,
    pub(super) signer: Wallet,
    pub(super) document: Document,
}

impl Claims {
    /// Which kind of token it was.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// The user whom it is for.
    pub fn uid(&self) -> &str {
        &self.uid
    }

    /// Which of the trusted wallets signed it.
    pub fn signer(&self) -> Wallet {
        self.signer
    }

    /// All its tables, decrypted. Expired rows of `PERMS` are among them.
    pub fn document(&self) -> &Document {
        &self.document
    }
}

/// The fields that decide whether an ID token is valid.
pub(super) struct IdFields {
    pub(super) issuer: String,
    pub(super) audiences: Vec<String>,
    pub(super) not_before: Timestamp<'static>,
    pub(super) expires: Timestamp<'static>,
}

/// A row of `PERMS`.
pub(super) struct Permission {
    pub(super) scope: String,
    resource: String,
    pub(super) expires: Timestamp<'static>,
}

const MET: &str = "the requirements of a token are checked before it is read";

impl IdFields {
    /// `document` must meet the requirements of an ID token.
    pub(super) fn of(document: &Document) -> Self {
        let only_row = |spec| table(document, spec).row(0).expect(MET);
        let (user, claims) = (only_row(&USER), only_row(&CLAIMS));
        let audiences = user.get("aud").expect(MET);
        Self {
            issuer: text(claims, "iss"),
            audiences: audiences
                .as_array()
                .expect(MET)
                .iter()
                .map(Value::to_string)
                .collect(),
            not_before: timestamp(claims, "nbf"),
            expires: timestamp(claims, "exp"),
        }
    }
}

impl Permission {
    /// `document` must meet the requirements of an access token.
    pub(super) fn all(document: &Document) -> impl Iterator<Item = Self> {
        table(document, &PERMS).rows().map(|row| Self {
            scope: text(row, "scope"),
            resource: text(row, "resource"),
            expires: timestamp(row, "exp"),
        })
    }

    pub(super) fn covers(&self, resource: &str) -> bool {
        match self.resource.strip_suffix('*') {
            Some(prefix) => resource.starts_with(prefix),
            None => resource == self.resource,
        }
    }
}

fn table<'a>(document: &'a Document, spec: &TableSpec) -> &'a Table {
    document.table(spec.name).expect(MET)
}

fn text(row: Row<'_>, field: &str) -> String {
    row.get(field).expect(MET).to_string()
}

fn timestamp(row: Row<'_>, field: &str) -> Timestamp<'static> {
    match row.get(field) {
        Some(Value::Timestamp(moment)) => moment.into_owned(),
        _ => unreachable!("{MET}"),
    }
}

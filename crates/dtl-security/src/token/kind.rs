//! The two kinds of token, and the tables that the specification gives each.

use std::fmt;

use dtl::{ElementType, Header, Type};

/// What a token is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// It says who a user is: the tables `USER` and `CLAIMS`.
    Id,
    /// It says what a user may do: the table `PERMS`, and perhaps `LIMITS`.
    Access,
}

pub(super) struct TableSpec {
    pub(super) name: &'static str,
    pub(super) rows: RowCount,
    pub(super) fields: &'static [(&'static str, FieldType)],
}

/// How many rows a table has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RowCount {
    One,
    AtLeastOne,
    /// The table may also be left out.
    Any,
}

#[derive(Clone, Copy)]
pub(super) enum FieldType {
    /// The specification gives no type, so any that reads as text will do.
    Text,
    Texts,
    Integer,
    Timestamp,
    /// With its standard values, which an application may change.
    Enum(&'static [&'static str]),
}

const ROLES: FieldType =
    FieldType::Enum(&["admin", "user", "guest", "moderator", "super", "service"]);
const SCOPES: FieldType = FieldType::Enum(&["read", "write", "admin", "delete", "none"]);

pub(super) const USER: TableSpec = TableSpec {
    name: "USER",
    rows: RowCount::One,
    fields: &[
        ("uid", FieldType::Text),
        ("name", FieldType::Text),
        ("email", FieldType::Text),
        ("role", ROLES),
        ("aud", FieldType::Texts),
    ],
};

pub(super) const CLAIMS: TableSpec = TableSpec {
    name: "CLAIMS",
    rows: RowCount::One,
    fields: &[
        ("uid", FieldType::Text),
        ("iss", FieldType::Text),
        ("iat", FieldType::Timestamp),
        ("exp", FieldType::Timestamp),
        ("nbf", FieldType::Timestamp),
    ],
};

pub(super) const PERMS: TableSpec = TableSpec {
    name: "PERMS",
    rows: RowCount::AtLeastOne,
    fields: &[
        ("uid", FieldType::Text),
        ("scope", SCOPES),
        ("resource", FieldType::Text),
        ("exp", FieldType::Timestamp),
    ],
};

const LIMITS: TableSpec = TableSpec {
    name: "LIMITS",
    rows: RowCount::Any,
    fields: &[
        ("uid", FieldType::Text),
        ("endpoint", FieldType::Text),
        ("rpm", FieldType::Integer),
        ("daily", FieldType::Integer),
    ],
};

impl Kind {
    pub(super) fn of(header: &Header) -> Option<Self> {
        let profile = header.profile();
        let names = (
            header.domain(),
            profile.strip_prefix('p').unwrap_or(profile),
        );
        [Self::Id, Self::Access]
            .into_iter()
            .find(|kind| kind.names() == names)
    }

    pub(super) fn header(self) -> Header {
        let (domain, profile) = self.names();
        Header::new(domain, format!("p{profile}"))
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Id => ("dtID", "DTLAuthID1"),
            Self::Access => ("dtAC", "DTLAuthAC1"),
        }
    }

    pub(super) fn tables(self) -> &'static [TableSpec] {
        match self {
            Self::Id => &[USER, CLAIMS],
            Self::Access => &[PERMS, LIMITS],
        }
    }

    pub(super) fn table(self, name: &str) -> Option<&'static TableSpec> {
        self.tables().iter().find(|table| table.name == name)
    }
}

impl fmt::Display for Kind {
    /// `ID token` or `access token`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Id => "ID token",
            Self::Access => "access token",
        })
    }
}

impl FieldType {
    /// The type that a new token gives the field.
    pub(super) fn standard(self) -> Type {
        match self {
            Self::Text => Type::String,
            Self::Texts => Type::Array(ElementType::String),
            Self::Integer => Type::Integer,
            Self::Timestamp => Type::Timestamp,
            Self::Enum(values) => Type::Enum(values.iter().map(|&value| value.into()).collect()),
        }
    }

    pub(super) fn accepts(self, ty: &Type) -> bool {
        match self {
            Self::Text => matches!(ty, Type::String | Type::Uuid | Type::Enum(_)),
            Self::Enum(_) => matches!(ty, Type::Enum(_)),
            _ => *ty == self.standard(),
        }
    }
}

//! The two kinds of token: the tables that the specification gives each, and what their rows must
//! hold.

use std::fmt;

use dtl::plumbing::{FirstLine, TableHeader};
use dtl::{
    Diagnostic, Diagnostics, Document, ElementType, Header, Row, Schema, Security, Type, Web3,
};
use pipetab_core::plumbing::{Batch, plural, quote};

use crate::codes;

/// What a token is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    /// It says who a user is: the tables `USER` and `CLAIMS`.
    Id,
    /// It says what a user may do: the table `PERMS`, and perhaps `LIMITS`.
    Access,
}

pub(crate) struct TableSpec {
    pub(crate) name: &'static str,
    pub(crate) rows: RowCount,
    pub(crate) fields: &'static [(&'static str, FieldType)],
}

/// How many rows a table has.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum RowCount {
    One,
    AtLeastOne,
    /// The table may also be left out.
    Any,
}

#[derive(Clone, Copy)]
pub(crate) enum FieldType {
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

pub(crate) const USER: TableSpec = TableSpec {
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

pub(crate) const CLAIMS: TableSpec = TableSpec {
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

pub(crate) const PERMS: TableSpec = TableSpec {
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
    pub(crate) fn of(header: &Header) -> Option<Self> {
        let profile = header.profile();
        let names = (
            header.domain(),
            profile.strip_prefix('p').unwrap_or(profile),
        );
        [Self::Id, Self::Access]
            .into_iter()
            .find(|kind| kind.names() == names)
    }

    pub(crate) fn header(self) -> Header {
        let (domain, profile) = self.names();
        Header::new(domain, format!("p{profile}"))
    }

    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Id => ("dtID", "DTLAuthID1"),
            Self::Access => ("dtAC", "DTLAuthAC1"),
        }
    }

    pub(crate) fn tables(self) -> &'static [TableSpec] {
        match self {
            Self::Id => &[USER, CLAIMS],
            Self::Access => &[PERMS, LIMITS],
        }
    }

    pub(crate) fn table(self, name: &str) -> Option<&'static TableSpec> {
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
    pub(crate) fn standard(self) -> Type {
        match self {
            Self::Text => Type::String,
            Self::Texts => Type::Array(ElementType::String),
            Self::Integer => Type::Integer,
            Self::Timestamp => Type::Timestamp,
            Self::Enum(values) => Type::Enum(values.iter().map(|&value| value.into()).collect()),
        }
    }

    pub(crate) fn accepts(self, ty: &Type) -> bool {
        match self {
            Self::Text => matches!(ty, Type::String | Type::Uuid | Type::Enum(_)),
            Self::Enum(_) => matches!(ty, Type::Enum(_)),
            _ => *ty == self.standard(),
        }
    }
}

/// Checks a file that has a token's domain and profile, as its parts go by.
#[derive(Debug)]
pub(crate) struct Requirements {
    kind: Kind,
    found: Vec<&'static str>,
    uid: Option<String>,
    /// Whether a data table is not S2, or not signed.
    unprotected: bool,
}

impl Requirements {
    /// Returns `None` if the header is not that of a token.
    pub(crate) fn for_header(header: &Header) -> Option<Self> {
        Kind::of(header).map(Self::new)
    }

    fn new(kind: Kind) -> Self {
        Self {
            kind,
            found: Vec::new(),
            uid: None,
            unprotected: false,
        }
    }

    /// Checks the values of a whole document, and gives its uid.
    pub(crate) fn check(kind: Kind, document: &Document) -> Result<String, Diagnostics> {
        let (mut this, mut diagnostics) = (Self::new(kind), Diagnostics::new());
        for table in document.tables() {
            diagnostics.extend(this.schema_errors(table.schema(), Some(table.len() as u64)));
            this.check_rows(table.schema(), table.rows(), &mut diagnostics);
        }
        diagnostics.extend(this.missing_tables());
        this.uid
            .filter(|_| !diagnostics.has_errors())
            .ok_or(diagnostics)
    }

    pub(crate) fn table(&mut self, header: &TableHeader, diagnostics: &mut Diagnostics) {
        if header.companion.is_some() {
            return;
        }
        self.unprotected |=
            header.modes.security() != Security::Encrypted || header.modes.web3() == Web3::None;
        let errors = self.schema_errors(&header.schema, header.rows);
        // The reader has already said what is wrong with an unsound header.
        for error in errors.into_iter().filter(|_| header.sound) {
            diagnostics.push(error.at(header.place.clone()));
        }
    }

    pub(crate) fn rows(&mut self, batch: &Batch, diagnostics: &mut Diagnostics) {
        self.check_rows(batch.schema(), batch.rows(), diagnostics);
    }

    pub(crate) fn finish(&mut self, first: &FirstLine, diagnostics: &mut Diagnostics) {
        let place = &first.line.place;
        for error in self.missing_tables() {
            diagnostics.push(error.at(place.clone()));
        }
        if self.unprotected && first.seal != dtl::plumbing::Checksum::Placeholder {
            let message = format!("this {} is sealed, but not as S2 and W1", self.kind);
            let warning = Diagnostic::new(codes::TOKEN_MODES, message).at(place.clone());
            diagnostics.push(warning.with_help("encrypt every table, and sign the file"));
        }
    }

    fn schema_errors(&mut self, schema: &Schema, rows: Option<u64>) -> Vec<Diagnostic> {
        let Some(spec) = self.kind.table(schema.name()) else {
            return Vec::new();
        };
        if !self.found.contains(&spec.name) {
            self.found.push(spec.name);
        }
        let (kind, table) = (self.kind, spec.name);
        let mut errors = Vec::new();
        for &(name, wanted) in spec.fields {
            let (code, message) = match schema.column(name) {
                Some(column) if wanted.accepts(column.ty()) => continue,
                Some(column) => (
                    codes::TOKEN_FIELD_TYPE,
                    format!(
                        "`{name}` in `{table}` is {}, but an {kind} needs {}",
                        column.ty().noun(),
                        wanted.standard().noun()
                    ),
                ),
                None => (
                    codes::TOKEN_MISSING_FIELD,
                    format!("`{table}` has no field `{name}`, which an {kind} needs"),
                ),
            };
            let help = format!("declare `{name}:{}`", wanted.standard());
            errors.push(Diagnostic::new(code, message).with_help(help));
        }
        let (rows, needed) = match (spec.rows, rows) {
            (RowCount::One, Some(rows @ (0 | 2..))) => (rows, "exactly one"),
            (RowCount::AtLeastOne, Some(0)) => (0, "at least one"),
            _ => return errors,
        };
        let message = format!(
            "`{table}` has {}, but an {kind} needs {needed}",
            plural(rows, "row")
        );
        let error = Diagnostic::new(codes::TOKEN_ROW_COUNT, message);
        errors.push(error.with_help("issue one token for each user"));
        errors
    }

    fn check_rows<'a>(
        &mut self,
        schema: &Schema,
        rows: impl Iterator<Item = Row<'a>>,
        diagnostics: &mut Diagnostics,
    ) {
        let spec = self.kind.table(schema.name());
        let required: Vec<_> = (spec.map_or(&[][..], |spec| spec.fields).iter())
            .filter_map(|&(name, _)| Some((name, schema.position(name)?)))
            .collect();
        let single = spec.is_some_and(|spec| spec.rows == RowCount::One);
        let uid = schema.position("uid");
        for row in rows {
            let mut report = |code, problem: String, help: &str| {
                let message = format!("row {} of {} {problem}", row.number(), quote(schema.name()));
                let error = Diagnostic::new(code, message).with_help(help);
                diagnostics.push(error.at_line(row.line()));
            };
            for &(name, column) in &required {
                if row.cells().is_null(column) {
                    let help = "give it a value: no required field of a token is empty";
                    report(codes::TOKEN_NULL_FIELD, format!("has no `{name}`"), help);
                }
            }
            // A second user in a one-row table has already been reported as an extra row.
            let surplus = single && row.number() > 1;
            let value = uid.and_then(|uid| row.get(uid));
            if let Some(value) = value.filter(|value| !value.is_null() && !surplus) {
                let here = value.to_string();
                let first = self.uid.get_or_insert_with(|| here.clone());
                if here != *first {
                    let problem = "has another uid than the first in the token".to_owned();
                    report(
                        codes::TOKEN_MIXED_UID,
                        problem,
                        "issue one token for each user",
                    );
                }
            }
        }
    }

    fn missing_tables(&self) -> impl Iterator<Item = Diagnostic> {
        let missing =
            |spec: &&TableSpec| spec.rows != RowCount::Any && !self.found.contains(&spec.name);
        self.kind.tables().iter().filter(missing).map(|spec| {
            let fields: Vec<_> = spec.fields.iter().map(|&(name, _)| name).collect();
            let message = format!("an {} needs the table `{}`", self.kind, spec.name);
            Diagnostic::new(codes::TOKEN_MISSING_TABLE, message)
                .with_help(format!("add it, with the fields {}", fields.join(", ")))
        })
    }
}
